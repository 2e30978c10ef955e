//! [`Exports`] takes an export from start to finish. It opens the form or repeats the last settings, runs the export on
//! a thread behind the editor, and then reports the outcome.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread::JoinHandle;

use eframe::egui;

use super::background::previewer::{PreviewContent, Previewer, Results};
use super::command::Command;
use super::export_form::{ExportForm, ExportRequest, ExportSettings, default_foliage_side};
use super::open_graph::{OpenGraph, absolute};
use super::preferences::Preferences;
use super::tab::Tab;
use crate::base::{Job, Size};
use crate::compile::{Request, StudioView, Target};
use crate::export::{self, Depth, Engine, ExportError, Exporter, Extent, numbered};
use crate::gpu::Gpu;
use crate::graph::NodePath;
use crate::schema::PortType;

/// A texture up to this size is exported on the window's device, whose pipelines it can use. A larger one or a scene
/// gets a device of its own, so that running out of memory cannot take the window with it.
const SHARED_DEVICE_SIZE: Size = Size::square(4096);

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
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

#[derive(Default)]
pub struct Exports {
    form: Option<ExportForm>,
    running: Option<Running>,
}

impl Exports {
    pub fn has_dialog(&self) -> bool {
        self.form.is_some()
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn job(&self) -> Option<&Job> {
        self.running.as_ref().map(|running| &running.job)
    }

    /// Opens the form, or else returns the export that is to be repeated.
    pub fn begin(
        &mut self,
        command: Command,
        tab: &Tab,
        preferences: &Preferences,
        results: &Results,
    ) -> Result<Option<ExportRequest>, String> {
        if self.is_running() {
            return Err("An export is still running".to_owned());
        }
        let file = tab.open.origin.file.as_deref();
        let last = file.map_or(tab.unsaved_export.as_ref(), |file| preferences.last_export(file));
        if let Some(last) = last.filter(|it| command == Command::RepeatExport && has_node(&tab.open, &it.settings.node))
        {
            return Ok(Some(last.clone()));
        }
        let last = last.map(|last| &last.settings);
        let is_image = command == Command::ExportImage
            || command == Command::RepeatExport && last.is_some_and(|last| last.engine.is_none());
        self.form = Some(new_form(tab, last, is_image, results)?);
        Ok(None)
    }

    /// Returns the settings once they are confirmed.
    pub fn show_form(&mut self, ctx: &egui::Context) -> Option<ExportSettings> {
        let mut form = self.form.take()?;
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(18.0);
        let modal = egui::Modal::new(egui::Id::new("export")).frame(frame).show(ctx, |ui| form.show(ui));
        let is_confirmed =
            ctx.input(|input| input.key_pressed(egui::Key::Enter)) && ctx.memory(|memory| memory.focused().is_none());
        match modal.inner.or(is_confirmed.then_some(true)) {
            Some(true) => return Some(form.settings),
            None if !modal.should_close() => self.form = Some(form),
            _ => {}
        }
        None
    }

    pub fn run(
        &mut self,
        ExportRequest { settings, path }: ExportRequest,
        tab: &mut Tab,
        preferences: &mut Preferences,
        previewer: &Previewer,
        ctx: &egui::Context,
    ) {
        let path =
            if settings.engine.is_none() && path.extension().is_none() { path.with_extension("png") } else { path };
        let path = if settings.sequence.is_some() { with_frame_number(path) } else { path };
        let mut origin = tab.open.origin.clone();
        origin.file.get_or_insert_with(|| origin.folder.join(format!("{}.ron", tab.open.draft_name)));
        let request = Request {
            document: Arc::clone(tab.open.history.document()),
            origin,
            node: Some(settings.node.clone()),
            size: Some(settings.pixels()),
            time: if settings.frames().is_some() { 0.0 } else { tab.preview.timeline().time },
        };
        let export = ExportRequest { settings: settings.clone(), path: absolute(&path) };
        match &tab.open.origin.file {
            Some(graph) => preferences.remember_export(graph, export),
            None => tab.unsaved_export = Some(export),
        }
        let (sender, outcome) = mpsc::channel();
        let job = Job::default();
        let ctx = ctx.clone();
        let can_share = !settings.is_scene && settings.pixels().area() <= SHARED_DEVICE_SIZE.area();
        let handle = job.clone();
        let shared = can_share.then(|| previewer.device());
        let thread = super::background::spawn("export", move || {
            let exporter = match shared {
                Some((gpu, pipelines)) => Ok(Exporter::beside_window(&gpu, pipelines, handle)),
                None => Gpu::headless().map(|gpu| Exporter::new(&gpu, handle)).map_err(ExportError::from),
            };
            let exported = exporter.and_then(|exporter| write(exporter, &request, &settings, path));
            sender.send(exported).ok();
            ctx.request_repaint();
        });
        self.running = Some(Running { job, outcome, thread });
    }

    /// What there is to say of an export that has just ended.
    pub fn take_outcome(&mut self) -> Option<Result<String, String>> {
        let outcome = match self.running.as_ref()?.outcome.try_recv() {
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Err("The export stopped with an internal error.".to_owned()),
            Ok(Err(error)) if error.is_cancelled() => Ok("The export was cancelled".to_owned()),
            Ok(Err(error)) => Err(format!("The export failed: {error}")),
            Ok(Ok(Exported { files, warnings })) => {
                let more = if files.len() > 1 { format!(" and {} more", files.len() - 1) } else { String::new() };
                let warning = warnings.first().map_or_else(String::new, |warning| format!(". Note: {warning}"));
                Ok(format!("Exported {}{more}{warning}", files.first().cloned().unwrap_or_default().display()))
            }
        };
        self.running = None;
        Some(outcome)
    }
}

fn write(
    mut exporter: Exporter,
    request: &Request,
    settings: &ExportSettings,
    path: PathBuf,
) -> Result<Exported, ExportError> {
    let view = StudioView { channel: settings.channel, ..StudioView::default() };
    let files = match (settings.engine, &settings.sequence) {
        (Some(engine), _) => exporter.export(request, engine, &path, settings.options.clone()),
        (None, Some(sequence)) => exporter.sequence(request, view, &path, settings.depth, sequence),
        (None, None) => exporter.picture(request, view, &path, settings.depth).map(|()| vec![path]),
    }?;
    Ok(Exported { files, warnings: exporter.warnings })
}

/// An image is of what the 2D view shows, or else the 3D view. Any other export is of the result.
fn new_form(tab: &Tab, last: Option<&ExportSettings>, is_image: bool, results: &Results) -> Result<ExportForm, String> {
    let result = tab.result().filter(|_| !is_image).cloned().map(Target::first_of);
    let target = result.or_else(|| tab.preview.shown_target().cloned()).ok_or("There is nothing to export yet")?;
    let ty = results.report.types.get(&target).copied().unwrap_or(PortType::Field);
    let content = export::ExportContent::of(ty).or(is_image.then_some(export::ExportContent::Scene));
    let content = content.ok_or_else(|| format!("\"{}\" gives {ty}, which no engine takes by itself", target.node))?;
    let is_scene = content == export::ExportContent::Scene;
    let extent = results.views.spatial.picture.as_ref().and_then(|picture| match &picture.content {
        PreviewContent::Scene { scene, report, .. } => Some(Extent::of(scene, report.counters.blades_total)),
        _ => None,
    });
    let (shape, engine) = if is_scene {
        (Size::new(1920, 1080), Engine::Gltf)
    } else {
        (results.report.own_sizes.get(&target).copied().unwrap_or(Size::square(2048)), Engine::Maps)
    };
    let node = name_of(&target, &tab.open);
    let timeline = tab.preview.timeline();
    let last_engine = last.and_then(|last| last.engine).filter(|it| it.takes(content));
    let settings = ExportSettings {
        engine: (!is_image).then_some(last_engine.unwrap_or(engine)),
        channel: tab.preview.channel(),
        size: last.filter(|last| last.node == node).map_or(shape, |last| last.size),
        depth: last.map_or(Depth::Eight, |last| last.depth),
        node,
        sequence: None,
        options: last.map(|last| last.options.clone()).unwrap_or_default(),
        foliage_side: last.map_or_else(default_foliage_side, |last| last.foliage_side),
        is_scene,
    };
    let seconds = (is_scene || results.is_animated()).then_some([timeline.time, timeline.length]);
    Ok(ExportForm {
        settings,
        content,
        extent,
        shape,
        seconds,
        has_own_camera: is_scene && tab.preview.has_own_camera(),
    })
}

fn with_frame_number(path: PathBuf) -> PathBuf {
    let [stem, extension] = [path.file_stem(), path.extension()].map(|it| it.unwrap_or_default().to_string_lossy());
    if numbered(&path, 0).is_some() { path.clone() } else { path.with_file_name(format!("{stem}_####.{extension}")) }
}

/// Whether a name from [`name_of`] still means a node.
fn has_node(open: &OpenGraph, name: &str) -> bool {
    let is_there = |name: &str| open.node_at(&NodePath::parse(name)).is_some();
    is_there(name) || name.rsplit_once('.').is_some_and(|(node, _)| is_there(node))
}

fn name_of(target: &Target, open: &OpenGraph) -> String {
    match open.interface_at(&target.node).outputs.get(target.output) {
        Some(port) if target.output > 0 => format!("{}.{}", target.node, port.name),
        _ => target.node.to_string(),
    }
}
