//! The form that asks how to export.

use eframe::egui::{DragValue, Ui};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::base::Size;
use crate::export::{Depth, Engine, Sequence};
use crate::schema::{Channel, RENDER_SIDE_LIMIT};

#[derive(Clone, Serialize, Deserialize)]
pub struct Settings {
    /// An image, if none.
    pub engine: Option<Engine>,
    /// As `--node` takes it.
    pub node: String,
    pub channel: Option<Channel>,
    pub size: Size,
    pub depth: Depth,
    /// In place of one image at the present time.
    pub sequence: Option<Sequence>,
}

pub struct Form {
    pub settings: Settings,
    /// The proportions that the preset sizes keep.
    pub shape: Size,
    /// For what moves: the timeline's time and its length.
    pub seconds: Option<[f64; 2]>,
    /// Whether the preview's camera has left the scene's.
    pub has_own_camera: bool,
}

impl Form {
    /// Returns whether to go on, once that is decided.
    pub fn show(&mut self, ui: &mut Ui) -> Option<bool> {
        ui.set_width(440.0);
        ui.heading(format!("Export \"{}\"", self.settings.node));
        ui.add_space(8.0);
        self.format(ui);
        ui.add_space(6.0);
        self.size(ui);
        self.time(ui);
        if self.has_own_camera && self.settings.engine.is_none() {
            let text = "This shows the scene's camera, not the preview's. To export the view, use Store Camera first";
            ui.colored_label(ui.visuals().warn_fg_color, text);
        }
        ui.add_space(12.0);
        let choices = [(true, "Export…"), (false, "Cancel")];
        ui.horizontal(|ui| choices.into_iter().filter(|(_, label)| ui.button(*label).clicked()).last().map(|it| it.0))
            .inner
    }

    fn format(&mut self, ui: &mut Ui) {
        if let Some(chosen) = &mut self.settings.engine {
            ui.horizontal_wrapped(|ui| {
                Engine::VARIANTS
                    .iter()
                    .for_each(|&engine| drop(ui.selectable_value(chosen, engine, engine.to_string())))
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

    fn size(&mut self, ui: &mut Ui) {
        let size = &mut self.settings.size;
        ui.horizontal(|ui| {
            for side in [512, 1024, 2048, 4096] {
                let scaled = |length: u32| (length * side).div_ceil(self.shape.longer_side());
                ui.selectable_value(
                    size,
                    Size::new(scaled(self.shape.width), scaled(self.shape.height)),
                    side.to_string(),
                );
            }
            ui.separator();
            ui.add(DragValue::new(&mut size.width).range(1..=RENDER_SIDE_LIMIT));
            ui.label("×");
            ui.add(DragValue::new(&mut size.height).range(1..=RENDER_SIDE_LIMIT));
        });
    }

    fn time(&mut self, ui: &mut Ui) {
        let Some([now, length]) = self.seconds.filter(|_| self.settings.engine.is_none()) else { return };
        let (mut is_whole, mut fps) =
            (self.settings.sequence.is_some(), self.settings.sequence.as_ref().map_or(24.0, |it| it.fps));
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            ui.selectable_value(&mut is_whole, false, format!("At {now:.2} s"));
            ui.selectable_value(&mut is_whole, true, "Whole timeline");
            if is_whole {
                ui.add(DragValue::new(&mut fps).range(1.0..=240.0).max_decimals(3).suffix(" fps"));
                ui.weak(format!("{} numbered files", (length * fps).ceil()));
            }
        });
        // The timeline's end is the start of its loop again, so it gets no frame.
        self.settings.sequence =
            is_whole.then(|| Sequence { frames: 0..=((length * fps).ceil() as u32).max(1) - 1, fps });
    }
}
