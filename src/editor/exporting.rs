//! The export dialog, and the export that runs behind the editor on a device of its own.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread::JoinHandle;

use eframe::egui::{self, DragValue, Ui};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::app::App;
use super::background::autosave::DraftId;
use super::background::previewer::Content;
use super::command::Command;
use super::documents::Errand;
use super::open_graph::absolute;
use crate::base::{Job, Size};
use crate::compile::{Request, Target, View};
use crate::export::{Depth, Engine, ExportError, Exporter};
use crate::gpu::Gpu;
use crate::graph::Graph;
use crate::schema::{Channel, RENDER_SIDE_LIMIT};

#[derive(Clone, Serialize, Deserialize)]
pub struct Settings {
    /// An image, if none.
    pub engine: Option<Engine>,
    /// As `--node` takes it.
    node: String,
    channel: Option<Channel>,
    size: Size,
    depth: Depth,
}

/// What Ctrl+E repeats.
#[derive(Clone, Serialize, Deserialize)]
pub struct Export {
    pub settings: Settings,
    pub path: PathBuf,
}

struct Exported {
    files: Vec<PathBuf>,
    warnings: Vec<String>,
}

struct Running {
    job: Job,
    outcome: Receiver<Result<Exported, ExportError>>,
    thread: Option<JoinHandle<()>>,
}

impl Drop for Running {
    /// Waiting lets a cancelled export remove its unfinished files.
    fn drop(&mut self) {
        self.job.cancel();
        self.thread.take().map(JoinHandle::join);
    }
}

#[derive(Default)]
pub struct Exports {
    dialog: Option<Settings>,
    last: BTreeMap<DraftId, Export>,
    running: Option<Running>,
}

impl Exports {
    pub fn has_dialog(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn show_progress(&self, ui: &mut Ui) {
        if let Some(Running { job, .. }) = &self.running {
            if ui.small_button("Cancel Export").clicked() {
                job.cancel();
            }
            ui.add(egui::ProgressBar::new(job.progress()).desired_width(160.0).desired_height(16.0).text("Exporting"));
        }
    }
}

impl App {
    pub fn begin_export(&mut self, command: Command, ctx: &egui::Context) {
        let tab = self.documents.current();
        let remembered = tab.open.origin.file.as_deref().and_then(|file| self.preferences.exports.get(&absolute(file)));
        let last = self.exports.last.get(&tab.id).or(remembered).cloned();
        if self.exports.is_running() {
            return self.status.report(Err("An export is still running".to_owned()));
        } else if let (Command::RepeatExport, Some(export)) = (command, last.clone()) {
            return self.run_export(export, ctx);
        }
        let is_image = command == Command::ExportImage;
        let result = tab.result().filter(|_| !is_image).cloned().map(Target::first_of);
        let Some(target) = result.or(tab.target.clone()) else {
            return self.status.report(Err("There is nothing to export yet".to_owned()));
        };
        let is_scene =
            matches!(self.previewer.results().picture.map(|picture| picture.content), Some(Content::Scene { .. }));
        let (size, engine) =
            if is_scene { (Size::new(1920, 1080), Engine::Gltf) } else { (Size::square(2048), Engine::Maps) };
        let last = last.map(|last| last.settings);
        self.exports.dialog = Some(Settings {
            engine: (!is_image).then(|| last.as_ref().and_then(|last| last.engine).unwrap_or(engine)),
            node: name_of(&target, &tab.open.history.document().graph),
            channel: tab.preview.channel(),
            size: last.as_ref().map_or(size, |last| last.size),
            depth: last.map_or(Depth::Eight, |last| last.depth),
        });
    }

    pub fn export_dialog(&mut self, ctx: &egui::Context) {
        self.finish_export();
        let Some(mut settings) = self.exports.dialog.take() else { return };
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(18.0);
        let modal = egui::Modal::new(egui::Id::new("export")).frame(frame).show(ctx, |ui| form(ui, &mut settings));
        let is_confirmed =
            ctx.input(|input| input.key_pressed(egui::Key::Enter)) && ctx.memory(|memory| memory.focused().is_none());
        match modal.inner.or(is_confirmed.then_some(true)) {
            Some(true) => self.documents.ask(Errand::Export(settings), ctx),
            None if !modal.should_close() => self.exports.dialog = Some(settings),
            _ => {}
        }
    }

    pub fn run_export(&mut self, Export { settings, path }: Export, ctx: &egui::Context) {
        let tab = self.documents.current();
        let path =
            if settings.engine.is_none() && path.extension().is_none() { path.with_extension("png") } else { path };
        let mut origin = tab.open.origin.clone();
        origin.file.get_or_insert_with(|| origin.folder.join(format!("{}.ron", tab.open.draft_name)));
        let document = Arc::clone(tab.open.history.document());

        let request = Request {
            document,
            origin,
            node: Some(settings.node.clone()),
            size: Some(settings.size),
            time: tab.preview.timeline.time,
        };
        let export = Export { settings: settings.clone(), path: absolute(&path) };
        // The preferences are text.
        if let Some(graph) =
            tab.open.origin.file.as_deref().map(absolute).filter(|it| it.to_str().and(export.path.to_str()).is_some())
        {
            self.preferences.exports.insert(graph, export.clone());
        }
        self.exports.last.insert(tab.id, export);
        let ((sender, outcome), job, ctx) = (mpsc::channel(), Job::default(), ctx.clone());
        let handle = job.clone();
        let thread = super::background::spawn("export", move || {
            let result = Gpu::headless().map_err(ExportError::from).and_then(|gpu| {
                let mut exporter = Exporter::new(&gpu, handle);
                let view = View { channel: settings.channel, ..View::default() };
                let files = match settings.engine {
                    Some(engine) => exporter.export(&request, engine, &path, Exporter::BLADE_BUDGET),
                    None => exporter.picture(&request, view, &path, settings.depth).map(|()| vec![path]),
                }?;
                Ok(Exported { files, warnings: exporter.warnings })
            });
            sender.send(result).ok();
            ctx.request_repaint();
        });
        self.exports.running = Some(Running { job, outcome, thread });
    }

    fn finish_export(&mut self) {
        let Some(running) = &self.exports.running else { return };
        match running.outcome.try_recv() {
            Err(TryRecvError::Empty) => return,
            Err(TryRecvError::Disconnected) => self.documents.fail("The export stopped with an internal error."),
            Ok(Err(error)) if error.is_cancelled() => self.status.say("The export was cancelled".to_owned()),
            Ok(Err(error)) => self.documents.fail(format!("The export failed: {error}")),
            Ok(Ok(Exported { files, warnings })) => {
                let more = if files.len() > 1 { format!(" and {} more", files.len() - 1) } else { String::new() };
                let warning = warnings.first().map_or_else(String::new, |warning| format!(". Note: {warning}"));
                self.status
                    .say(format!("Exported {}{more}{warning}", files.first().cloned().unwrap_or_default().display()));
            }
        }
        self.exports.running = None;
    }
}

fn name_of(target: &Target, root: &Graph) -> String {
    let node = target.node.0.split_last().and_then(|(name, level)| root.level(level)?.node(name));
    match node.and_then(|node| node.definition()?.outputs.get(target.output)) {
        Some(port) if target.output > 0 => format!("{}.{}", target.node, port.name),
        _ => target.node.to_string(),
    }
}

/// Returns whether to go on, once that is decided.
fn form(ui: &mut Ui, settings: &mut Settings) -> Option<bool> {
    ui.set_width(440.0);
    ui.heading(format!("Export \"{}\"", settings.node));
    ui.add_space(8.0);
    if let Some(chosen) = &mut settings.engine {
        ui.horizontal_wrapped(|ui| {
            Engine::VARIANTS.iter().for_each(|&engine| drop(ui.selectable_value(chosen, engine, engine.to_string())))
        });
        ui.weak(
            clap::ValueEnum::to_possible_value(chosen)
                .and_then(|value| Some(value.get_help()?.to_string()))
                .unwrap_or_default(),
        );
    } else {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut settings.depth, Depth::Eight, "8 bits");
            ui.selectable_value(&mut settings.depth, Depth::Sixteen, "16 bits");
        });
        ui.weak("The file's extension picks the format: PNG, TIFF, JPEG, TGA, WebP or EXR");
    }
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        for side in [512, 1024, 2048, 4096] {
            ui.selectable_value(&mut settings.size, Size::square(side), side.to_string());
        }
        ui.separator();
        ui.add(DragValue::new(&mut settings.size.width).range(1..=RENDER_SIDE_LIMIT));
        ui.label("×");
        ui.add(DragValue::new(&mut settings.size.height).range(1..=RENDER_SIDE_LIMIT));
    });
    ui.add_space(12.0);
    ui.horizontal(|ui| {
        [(true, "Export…"), (false, "Cancel")]
            .into_iter()
            .filter(|(_, label)| ui.button(*label).clicked())
            .last()
            .map(|it| it.0)
    })
    .inner
}
