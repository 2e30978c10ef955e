//! The export form asks how to export. It shows the settings that the chosen target has, and estimates the size of the
//! files.

use std::path::PathBuf;

use eframe::egui::{DragValue, Grid, Ui};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::base::Size;
use crate::export::{Depth, Engine, ExportContent, ExportOptions, Extent, PictureFormat, Sequence, estimate};
use crate::grass::{LEVELS, MAX_RUN};
use crate::schema::{Channel, RENDER_SIDE_LIMIT};

#[derive(Clone, Serialize, Deserialize)]
pub struct ExportSettings {
    /// An image, if none.
    pub engine: Option<Engine>,
    /// As `--node` takes it.
    pub node: String,
    pub channel: Option<Channel>,
    pub size: Size,
    pub depth: Depth,
    /// In place of one image at the present time.
    pub sequence: Option<Sequence>,
    #[serde(default)]
    pub options: ExportOptions,
    /// Foliage has square maps, whatever the shape of the scene's picture.
    #[serde(default = "default_foliage_side")]
    pub foliage_side: u32,
    #[serde(default)]
    pub is_scene: bool,
}

/// What Ctrl+E repeats.
#[derive(Clone, Serialize, Deserialize)]
pub struct ExportRequest {
    pub settings: ExportSettings,
    pub path: PathBuf,
}

const SIDES: [u32; 4] = [512, 1024, 2048, 4096];

pub fn default_foliage_side() -> u32 {
    SIDES[1]
}

impl ExportSettings {
    pub fn pixels(&self) -> Size {
        if self.engine == Some(Engine::Foliage) { Size::square(self.foliage_side) } else { self.size }
    }

    /// Those of the timeline, if the export takes all of it.
    pub fn frames(&self) -> Option<&Sequence> {
        match self.engine {
            None => self.sequence.as_ref(),
            Some(Engine::Usd) => self.options.sequence.as_ref(),
            Some(_) => None,
        }
    }
}

/// To two digits, since it is only an estimate.
fn rounded_bytes(bytes: f64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB")];
    let (scale, unit) = units.into_iter().find(|(scale, _)| bytes >= *scale).unwrap_or((1e3, "kB"));
    let amount = (bytes / scale).max(1.0);
    if amount < 10.0 {
        return format!("{amount:.1} {unit}");
    }
    let step = 10_f64.powf(amount.log10().floor() - 1.0);
    format!("{:.0} {unit}", (amount / step).round() * step)
}

pub struct ExportForm {
    pub settings: ExportSettings,
    pub content: ExportContent,
    /// That of the scene in the preview, if there is one.
    pub extent: Option<Extent>,
    /// The proportions that the preset sizes keep.
    pub shape: Size,
    /// For what moves: the timeline's time and its length.
    pub seconds: Option<[f64; 2]>,
    /// Whether the preview's camera has left the scene's.
    pub has_own_camera: bool,
}

impl ExportForm {
    /// Returns whether to go on, once that is decided.
    pub fn show(&mut self, ui: &mut Ui) -> Option<bool> {
        ui.set_width(480.0);
        ui.heading(format!("Export \"{}\"", self.settings.node));
        ui.add_space(8.0);
        self.format(ui);
        ui.add_space(6.0);
        Grid::new("export settings").num_columns(2).spacing([12.0, 8.0]).show(ui, |ui| self.rows(ui));
        self.estimate(ui);
        if self.has_own_camera && self.settings.engine.is_none() {
            let text = "This shows the scene's camera, not the 3D view's. To export the view, use Store Camera first";
            ui.colored_label(ui.visuals().warn_fg_color, text);
        }
        ui.add_space(12.0);
        let choices = [(true, "Export…"), (false, "Cancel")];
        let mut decision = None;
        ui.horizontal(|ui| {
            for (goes_on, label) in choices {
                if ui.button(label).clicked() {
                    decision = Some(goes_on);
                }
            }
        });
        decision
    }

    fn format(&mut self, ui: &mut Ui) {
        if let Some(chosen) = &mut self.settings.engine {
            ui.horizontal_wrapped(|ui| {
                for &engine in Engine::VARIANTS.iter().filter(|engine| engine.takes(self.content)) {
                    ui.selectable_value(chosen, engine, engine.to_string());
                }
            });
            let help = clap::ValueEnum::to_possible_value(chosen).and_then(|value| Some(value.get_help()?.to_string()));
            ui.weak(help.unwrap_or_default());
        } else {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.settings.depth, Depth::Eight, "8 bits");
                ui.selectable_value(&mut self.settings.depth, Depth::Sixteen, "16 bits");
            });
            ui.weak("The file's extension picks the format: PNG, TIFF, JPEG, TGA, WebP or EXR");
        }
    }

    /// The settings that the chosen target has.
    fn rows(&mut self, ui: &mut Ui) {
        match (self.settings.engine, self.content) {
            (None, _) => {
                self.size(ui, "Size");
                time(ui, &mut self.settings.sequence, self.seconds, "numbered files");
            }
            (Some(Engine::Shader | Engine::Curves), _) => {}
            (Some(engine), ExportContent::Surface) => {
                self.size(ui, "Size");
                self.maps(ui, engine);
            }
            (Some(Engine::Foliage), _) => self.foliage(ui),
            (Some(Engine::Grass), _) => self.duration(ui),
            (Some(Engine::Web), _) => {
                self.duration(ui);
                self.size(ui, "Still picture");
            }
            (Some(Engine::Usd), _) => {
                self.blades(ui);
                time(ui, &mut self.settings.options.sequence, self.seconds, "frames");
            }
            (Some(_), ExportContent::Scene) => self.blades(ui),
        }
    }

    fn size(&mut self, ui: &mut Ui, label: &str) {
        let size = &mut self.settings.size;
        row(ui, label, |ui| {
            for side in SIDES {
                let scaled = |length: u32| (length * side).div_ceil(self.shape.longer_side());
                let preset = Size::new(scaled(self.shape.width), scaled(self.shape.height));
                ui.selectable_value(size, preset, side.to_string());
            }
            ui.separator();
            ui.add(DragValue::new(&mut size.width).range(1..=RENDER_SIDE_LIMIT));
            ui.label("×");
            ui.add(DragValue::new(&mut size.height).range(1..=RENDER_SIDE_LIMIT));
        });
    }

    fn maps(&mut self, ui: &mut Ui, engine: Engine) {
        let maps = &mut self.settings.options.maps;
        let formats = engine.map_formats();
        if !formats.contains(&maps.format) {
            maps.format = PictureFormat::default();
        }
        row(ui, "Format", |ui| {
            for &format in formats {
                ui.selectable_value(&mut maps.format, format, format.extension().to_uppercase());
            }
        });
        if !maps.format.holds(Depth::Sixteen) || maps.format == PictureFormat::Exr {
            maps.depth = None;
            return;
        }
        row(ui, "Depth", |ui| {
            ui.selectable_value(&mut maps.depth, None, "As needed")
                .on_hover_text("16 bits for heights and normals, and 8 for the rest");
            ui.selectable_value(&mut maps.depth, Some(Depth::Eight), "8 bits");
            ui.selectable_value(&mut maps.depth, Some(Depth::Sixteen), "16 bits");
        });
    }

    fn blades(&mut self, ui: &mut Ui) {
        row(ui, "Blades", |ui| {
            let budget = DragValue::new(&mut self.settings.options.blades).range(1..=ExportOptions::MOST_BLADES);
            ui.add(budget.speed(1000.0).prefix("at most "));
            ui.weak("If there are more, fewer and wider ones stand for them");
        });
    }

    fn duration(&mut self, ui: &mut Ui) {
        row(ui, "Animation", |ui| {
            ui.add(
                DragValue::new(&mut self.settings.options.duration).range(0.0..=MAX_RUN).max_decimals(1).suffix(" s"),
            );
            ui.weak("The wind blows on after that");
        });
    }

    fn foliage(&mut self, ui: &mut Ui) {
        let ExportSettings { options: scene, foliage_side, .. } = &mut self.settings;
        row(ui, "Maps", |ui| {
            for side in SIDES {
                ui.selectable_value(foliage_side, side, side.to_string());
            }
        });
        row(ui, "Tufts", |ui| {
            ui.add(DragValue::new(&mut scene.tufts).range(1..=ExportOptions::MOST_TUFTS).speed(0.05));
            ui.weak("for each species");
        });
        row(ui, "Levels of detail", |ui| {
            let names: [&str; LEVELS] = ["Blades", "+ fewer blades", "+ cards"];
            for (levels, name) in (1..).zip(names) {
                ui.selectable_value(&mut scene.levels, levels, name);
            }
        });
    }

    fn estimate(&self, ui: &mut Ui) {
        let ExportSettings { engine: Some(engine), options, .. } = &self.settings else { return };
        let Some(extent) = self.extent.or((self.content == ExportContent::Surface).then(Extent::default)) else {
            return;
        };
        ui.add_space(6.0);
        let bytes = estimate(*engine, self.content, self.settings.pixels(), extent, options);
        ui.label(format!("About {}", rounded_bytes(bytes)));
    }
}

fn row(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui)) {
    ui.label(label);
    ui.horizontal(add);
    ui.end_row();
}

/// `seconds` are the timeline's time and its length. `noun` says what its frames become.
fn time(ui: &mut Ui, sequence: &mut Option<Sequence>, seconds: Option<[f64; 2]>, noun: &str) {
    let Some([now, length]) = seconds else { return };
    let (mut is_whole, mut fps) = (sequence.is_some(), sequence.as_ref().map_or(24.0, |it| it.fps));
    row(ui, "Time", |ui| {
        ui.selectable_value(&mut is_whole, false, format!("At {now:.2} s"));
        ui.selectable_value(&mut is_whole, true, "Whole timeline");
        if is_whole {
            ui.add(DragValue::new(&mut fps).range(1.0..=240.0).max_decimals(3).suffix(" fps"));
            ui.weak(format!("{} {noun}", (length * fps).ceil()));
        }
    });
    // The timeline's end is the start of its loop again, so it gets no frame.
    *sequence = is_whole.then(|| Sequence { frames: 0..=((length * fps).ceil() as u32).max(1) - 1, fps });
}
