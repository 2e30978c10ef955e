//! The export dialog, and the export that runs behind the editor on a device of its own.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread::JoinHandle;

use eframe::egui::{self, Ui};
use serde::{Deserialize, Serialize};

use super::app::App;
use super::background::autosave::DraftId;
use super::background::previewer::{Content, Results};
use super::command::Command;
use super::documents::Errand;
use super::export_form::{Form, Settings, default_foliage_side};
use super::open_graph::absolute;
use crate::base::{Job, Size};
use crate::compile::{Request, Target, View};
use crate::export::{self, Depth, Engine, ExportError, Exporter, Extent, numbered};
use crate::gpu::Gpu;
use crate::graph::{Graph, NodePath};
use crate::schema::PortType;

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
    dialog: Option<Form>,
    /// The last export of each document without a file. The preferences have those of the others.
    pub of_unsaved: BTreeMap<DraftId, Export>,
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
        let root = &tab.open.history.document().graph;
        let last = match &tab.open.origin.file {
            Some(file) => self.preferences.exports.get(&absolute(file)),
            None => self.exports.of_unsaved.get(&tab.id),
        };
        let repeated = last.filter(|last| command == Command::RepeatExport && has_node(root, &last.settings.node));
        if self.exports.is_running() {
            return self.status.report(Err("An export is still running".to_owned()));
        } else if let Some(export) = repeated {
            return self.run_export(export.clone(), ctx);
        }
        let last = last.map(|last| &last.settings);
        let is_image = command == Command::ExportImage
            || command == Command::RepeatExport && last.is_some_and(|last| last.engine.is_none());
        let result = tab.result().filter(|_| !is_image).cloned().map(Target::first_of);
        let Some(target) = result.or(tab.target.clone()) else {
            return self.status.report(Err("There is nothing to export yet".to_owned()));
        };
        let Results { picture, report, .. } = self.previewer.results();
        let ty = report.types.get(&target).copied().unwrap_or(PortType::Field);
        let Some(content) = export::Content::of(ty).or(is_image.then_some(export::Content::Scene)) else {
            return self.status.report(Err(format!("\"{}\" gives {ty}, which no engine takes by itself", target.node)));
        };
        let is_scene = content == export::Content::Scene;
        let extent = picture.as_ref().and_then(|picture| match &picture.content {
            Content::Scene { scene, report, .. } => Some(Extent::of(scene, report.counters.blades_total)),
            _ => None,
        });
        let own_size = report.own_sizes.get(&target).copied();
        let (shape, engine) = if is_scene {
            (Size::new(1920, 1080), Engine::Gltf)
        } else {
            (own_size.unwrap_or(Size::square(2048)), Engine::Maps)
        };
        let (node, timeline) = (name_of(&target, root), &tab.preview.timeline);
        let settings = Settings {
            engine: (!is_image)
                .then(|| last.and_then(|last| last.engine).filter(|it| it.takes(content)).unwrap_or(engine)),
            channel: tab.preview.channel(),
            size: last.filter(|last| last.node == node).map_or(shape, |last| last.size),
            depth: last.map_or(Depth::Eight, |last| last.depth),
            node,
            sequence: None,
            scene: last.map(|last| last.scene.clone()).unwrap_or_default(),
            foliage_side: last.map_or_else(default_foliage_side, |last| last.foliage_side),
        };
        let seconds =
            (is_scene || picture.is_some_and(|it| it.is_animated)).then_some([timeline.time, timeline.length]);
        self.exports.dialog = Some(Form {
            settings,
            content,
            extent,
            shape,
            seconds,
            has_own_camera: is_scene && tab.preview.has_own_camera(),
        });
    }

    pub fn export_dialog(&mut self, ctx: &egui::Context) {
        self.finish_export();
        let Some(mut form) = self.exports.dialog.take() else { return };
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(18.0);
        let modal = egui::Modal::new(egui::Id::new("export")).frame(frame).show(ctx, |ui| form.show(ui));
        let is_confirmed =
            ctx.input(|input| input.key_pressed(egui::Key::Enter)) && ctx.memory(|memory| memory.focused().is_none());
        match modal.inner.or(is_confirmed.then_some(true)) {
            Some(true) => self.documents.ask(Errand::Export(form.settings), ctx),
            None if !modal.should_close() => self.exports.dialog = Some(form),
            _ => {}
        }
    }

    pub fn run_export(&mut self, Export { settings, path }: Export, ctx: &egui::Context) {
        let tab = self.documents.current();
        let path =
            if settings.engine.is_none() && path.extension().is_none() { path.with_extension("png") } else { path };
        let path = if settings.sequence.is_some() { with_frame_number(path) } else { path };
        let mut origin = tab.open.origin.clone();
        origin.file.get_or_insert_with(|| origin.folder.join(format!("{}.ron", tab.open.draft_name)));
        let document = Arc::clone(tab.open.history.document());

        let request = Request {
            document,
            origin,
            node: Some(settings.node.clone()),
            size: Some(settings.pixels()),
            time: if settings.frames().is_some() { 0.0 } else { tab.preview.timeline.time },
        };
        let export = Export { settings: settings.clone(), path: absolute(&path) };
        match tab.open.origin.file.as_deref().map(absolute) {
            // The preferences are text.
            Some(graph) if graph.to_str().and(export.path.to_str()).is_none() => {}
            Some(graph) => _ = self.preferences.exports.insert(graph, export),
            None => _ = self.exports.of_unsaved.insert(tab.id, export),
        }
        let ((sender, outcome), job, ctx) = (mpsc::channel(), Job::default(), ctx.clone());
        let handle = job.clone();
        let thread = super::background::spawn("export", move || {
            let result = Gpu::headless().map_err(ExportError::from).and_then(|gpu| {
                let mut exporter = Exporter::new(&gpu, handle);
                let view = View { channel: settings.channel, ..View::default() };
                let files = match (settings.engine, &settings.sequence) {
                    (Some(engine), _) => exporter.export(&request, engine, &path, settings.scene.clone()),
                    (None, Some(sequence)) => exporter.sequence(&request, view, &path, settings.depth, sequence),
                    (None, None) => exporter.picture(&request, view, &path, settings.depth).map(|()| vec![path]),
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

fn with_frame_number(path: PathBuf) -> PathBuf {
    let [stem, extension] = [path.file_stem(), path.extension()].map(|it| it.unwrap_or_default().to_string_lossy());
    if numbered(&path, 0).is_some() { path.clone() } else { path.with_file_name(format!("{stem}_####.{extension}")) }
}

/// Whether a name from [`name_of`] still means a node.
fn has_node(root: &Graph, name: &str) -> bool {
    let is_there = |name: &str| {
        NodePath::parse(name)
            .0
            .split_last()
            .is_some_and(|(name, level)| root.level(level).is_some_and(|it| it.node(name).is_some()))
    };
    is_there(name) || name.rsplit_once('.').is_some_and(|(node, _)| is_there(node))
}

fn name_of(target: &Target, root: &Graph) -> String {
    let node = target.node.0.split_last().and_then(|(name, level)| root.level(level)?.node(name));
    match node.and_then(|node| node.definition()?.outputs.get(target.output)) {
        Some(port) if target.output > 0 => format!("{}.{}", target.node, port.name),
        _ => target.node.to_string(),
    }
}
