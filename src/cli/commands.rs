//! Each function here carries out one command: `render`, `export`, `check`, `compile`, `train` or `examples`. Those
//! that work on one graph first load it and apply the `--set` assignments.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::{ExportArguments, GraphChoice, Render, TrainArguments};
use super::progress::while_showing;
use super::{CommandFailure, CommandResult, print, report};
use crate::base::image_file::{self, ColorSpace};
use crate::base::{Files, Job, files};
use crate::compile::{self, Lowered, Origin, Request, StudioView};
use crate::examples;
use crate::export::{Engine, ExportError, ExportOptions, Exporter, MapEncoding, PictureFormat, Sequence, numbered};
use crate::gpu::Gpu;
use crate::graph::Document;
use crate::grass::{Scene, is_pack};
use crate::schema::Setting;
use crate::synthesis::{Layer, LayerKind, TrainingSet};

impl GraphChoice {
    pub fn request(&self) -> Result<Request, CommandFailure> {
        if is_pack(&self.file) && (self.node.is_some() || !self.assignments.is_empty()) {
            return Err(CommandFailure::Usage("a pack has no nodes, so --node and --set need its graph".to_owned()));
        }
        let mut document = if is_pack(&self.file) { Document::default() } else { Document::load(&self.file)? };
        let origin = Origin::of_file(&self.file);
        let files = Files::default();
        for assignment in &self.assignments {
            compile::assign(&mut document.graph, &origin, &files, &assignment.address, &assignment.value)?;
        }
        Ok(Request { document: Arc::new(document), origin, node: self.node.clone(), size: self.size, time: self.time })
    }
}

/// Runs an export with a progress bar, and reports the adapter and any warnings.
fn with_exporter<T>(
    label: &str,
    work: impl FnOnce(&mut Exporter) -> Result<T, ExportError>,
) -> Result<T, CommandFailure> {
    let gpu = Gpu::headless()?;
    let job = Job::default();
    report("adapter", &gpu.name);
    let mut exporter = Exporter::new(&gpu, job.clone());
    let result = while_showing(&job, label, || work(&mut exporter));
    report("warning", &exporter.warnings.join("\n"));
    Ok(result?)
}

pub fn render(render: &Render) -> CommandResult {
    PictureFormat::of(&render.output, render.depth).map_err(CommandFailure::Usage)?;
    if render.frames.is_some() && numbered(&render.output, 0).is_none() {
        return Err(CommandFailure::Usage(
            "with --frames, the output's name must hold #### for the frame's number".to_owned(),
        ));
    }
    let request = render.graph.request()?;
    let view = StudioView { shape: render.shape, sky: render.sky, channel: render.channel, ..StudioView::default() };
    with_exporter("Rendering", |exporter| {
        let Some(frames) = render.frames.clone() else {
            return exporter.picture(&request, view, &render.output, render.depth);
        };
        exporter.sequence(&request, view, &render.output, render.depth, &Sequence { frames, fps: render.fps }).map(drop)
    })
}

pub fn export(export: &ExportArguments) -> CommandResult {
    if export.frames.is_some() && export.target != Engine::Usd {
        return Err(CommandFailure::Usage("only --target usd takes --frames".to_owned()));
    }
    let maps = MapEncoding { format: export.format, depth: export.depth };
    maps.check(export.target).map_err(CommandFailure::Usage)?;
    let request = export.graph.request()?;
    let ExportArguments { blades, duration, tufts, levels, fps, .. } = *export;
    let sequence = export.frames.clone().map(|frames| Sequence { frames, fps });
    let options = ExportOptions { maps, blades, duration, sequence, tufts, levels };
    let written =
        with_exporter("Exporting", |exporter| exporter.export(&request, export.target, &export.output, options))?;
    print(&written.iter().map(|path| format!("{}\n", path.display())).collect::<String>())
}

fn faults_of(path: &Path) -> String {
    if is_pack(path) {
        return Scene::load(path).err().map(|error| error.to_string()).unwrap_or_default();
    }
    match Document::load(path) {
        Ok(document) => {
            let lowered = Lowered::new(&document.graph, &Origin::of_file(path), Setting::default(), &Files::default());
            lowered.faults().to_string()
        }
        Err(error) => error.to_string(),
    }
}

pub fn check(paths: &[PathBuf]) -> CommandResult {
    let faults: Vec<String> = paths.iter().map(|path| faults_of(path)).filter(|faults| !faults.is_empty()).collect();
    if faults.is_empty() { Ok(()) } else { Err(CommandFailure::Fault(faults.join("\n"))) }
}

pub fn compile(graph: &GraphChoice) -> CommandResult {
    let prepared = graph.request()?.prepare(Setting::default(), &Files::default())?;
    print(&prepared.subject(StudioView::of_whole(&prepared.value))?.plan().to_string())
}

pub fn train(train: &TrainArguments) -> CommandResult {
    let job = Job::default();
    let parts = train.images.len() + 1;
    let library = while_showing(&job, "Training", || {
        let mut set = TrainingSet::default();
        for (index, path) in train.images.iter().enumerate() {
            let picture = image_file::read(path, ColorSpace::Srgb)?.to_grid();
            let added = set.add(Layer { picture: &picture, kind: LayerKind::Colour }, &job.part(index, parts));
            added.map_err(|error| CommandFailure::Fault(format!("{}: {error}", path.display())))?;
        }
        Ok::<_, CommandFailure>(set.train(train.clusters, &job.part(parts - 1, parts))?)
    })?;
    let folder = files::folder_of(&train.output);
    std::fs::create_dir_all(folder).map_err(files::WriteError::at(folder))?;
    Ok(files::write_atomically(&train.output, library.to_ron().as_bytes())?)
}

pub fn examples(folder: Option<&Path>) -> CommandResult {
    let Some(folder) = folder else {
        let list: String = examples::all().iter().map(|it| format!("{:<20} {}\n", it.name, it.summary())).collect();
        return print(&list);
    };
    for kept in examples::write_into(folder)? {
        report("warning", &format!("{} differs from the example, and is left as it is", kept.display()));
    }
    Ok(())
}
