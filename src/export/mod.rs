//! The [`Exporter`] writes pictures, and it writes materials and scenes in the forms that engines read.
//!
//! Every file is written beside its target and takes its place only when the whole export has succeeded.

mod curves;
mod encode;
mod encoder;
mod engine;
#[cfg(any(feature = "editor", test))]
mod estimate;
mod foliage;
mod glb;
mod gltf;
mod godot;
mod ground;
mod map_encoding;
mod maps;
mod padding;
mod picture;
mod scene;
mod sequence;
mod shader;
mod shader_names;
mod usd;
mod web;

use std::path::{Path, PathBuf};

pub use engine::{Engine, ExportContent, ExportOptions};
#[cfg(any(feature = "editor", test))]
pub use estimate::{Extent, estimate};
pub use map_encoding::MapEncoding;
pub use picture::{Depth, PictureFormat};
pub use sequence::{Sequence, numbered};

use crate::base::files::{AtomicFile, WriteError};
use crate::base::{Cancelled, Files, Job, Size};
use crate::compile::{Fault, Faults, NodeNote, Prepared, Request};
use crate::gpu::{Gpu, GpuError, GpuRenderer, Pace, RunError};
use crate::grass::SceneError;
use crate::ir::Severity;
use crate::schema::{Setting, Value};

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error(transparent)]
    Graph(#[from] Faults),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The request cannot be met, whatever the graph holds.
    #[error("{0}")]
    Unsuitable(String),
}

impl ExportError {
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Run(RunError::Cancelled(_)))
    }
}

impl From<Fault> for ExportError {
    fn from(fault: Fault) -> Self {
        Self::Graph(fault.into())
    }
}

impl From<GpuError> for ExportError {
    fn from(error: GpuError) -> Self {
        Self::Run(error.into())
    }
}

impl From<SceneError> for ExportError {
    fn from(error: SceneError) -> Self {
        Self::Run(error.into())
    }
}

impl From<Cancelled> for ExportError {
    fn from(cancelled: Cancelled) -> Self {
        Self::Run(cancelled.into())
    }
}

/// Keeps pipelines, results and loaded files from one export to the next.
pub struct Exporter {
    pub renderer: GpuRenderer,
    pub files: Files,
    pub job: Job,
    /// Whether it will be asked for the same graph again, as a program that renders variants does.
    pub is_reused: bool,
    /// What the artist should know, though the export went through. Each stands once.
    pub warnings: Vec<String>,
}

impl Exporter {
    pub fn new(gpu: &Gpu, job: Job) -> Self {
        Self {
            renderer: GpuRenderer::new(gpu, Pace::Batch),
            files: Files::default(),
            job,
            is_reused: false,
            warnings: Vec::new(),
        }
    }

    /// For the device of a window, which it never keeps waiting for long, and whose pipelines it shares.
    #[cfg(feature = "editor")]
    pub fn beside_window(gpu: &Gpu, pipelines: crate::gpu::Pipelines, job: Job) -> Self {
        let mut renderer = GpuRenderer::new(gpu, Pace::Interactive);
        *renderer.executor.pipelines() = pipelines;
        Self { renderer, files: Files::default(), job, is_reused: false, warnings: Vec::new() }
    }

    pub fn prepare(&mut self, request: &Request) -> Result<Prepared, Faults> {
        let setting = self.renderer.gpu().setting(Setting::default().size, 0.0);
        let prepared = request.prepare(setting, &self.files)?;
        let is_animated = prepared.lowered.nodes().any(|node| node.outcome.reads_time);
        // A scene's maps are evaluated one by one, and often share their sources.
        let is_scene = !matches!(prepared.value, Value::Field(_) | Value::Material(_));
        self.renderer.executor.keeps_intermediates = self.is_reused || is_animated || is_scene;
        for fault in prepared.lowered.faults().0 {
            self.warn(format!("{fault} (the result does not depend on it)"));
        }
        for node in prepared.lowered.nodes() {
            let notes = node.outcome.notes.iter().map(|note| NodeNote { node: node.path.clone(), note: note.clone() });
            self.collect_warnings(notes);
        }
        Ok(prepared)
    }

    fn collect_warnings(&mut self, notes: impl IntoIterator<Item = NodeNote>) {
        for NodeNote { node, note } in notes.into_iter().filter(|it| it.note.severity == Severity::Warning) {
            self.warn(Fault::of_node(&node, note.text).to_string());
        }
    }

    fn warn(&mut self, warning: String) {
        /// Keeps a graph of many faults from flooding the output.
        const WARNING_LIMIT: usize = 50;
        if self.warnings.len() < WARNING_LIMIT && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// A file that is complete, and waits for the others of its export.
struct Pending {
    file: AtomicFile,
    path: PathBuf,
}

impl Pending {
    fn create(path: PathBuf) -> Result<Self, WriteError> {
        let file = AtomicFile::create(&path).map_err(WriteError::at(&path))?;
        Ok(Self { file, path })
    }

    fn with_bytes(path: PathBuf, bytes: &[u8]) -> Result<Self, WriteError> {
        let pending = Self::create(path)?;
        pending.file.write_all(bytes).map_err(WriteError::at(&pending.path))?;
        Ok(pending)
    }

    fn commit_all(files: Vec<Self>) -> Result<Vec<PathBuf>, WriteError> {
        AtomicFile::commit_all(files.into_iter().map(|pending| pending.file).collect())
    }
}

/// The folder of an export. It is made only when the first file is, so an export that is refused leaves none.
#[derive(Clone, Copy)]
struct Folder<'a>(&'a Path);

impl Folder<'_> {
    fn path(self, name: &str) -> Result<PathBuf, WriteError> {
        std::fs::create_dir_all(self.0).map_err(WriteError::at(self.0))?;
        Ok(self.0.join(name))
    }

    fn file(self, name: &str, bytes: &[u8]) -> Result<Pending, WriteError> {
        Pending::with_bytes(self.path(name)?, bytes)
    }
}

fn size_of(prepared: &Prepared) -> Size {
    prepared.lowered.setting.size
}

#[cfg(test)]
mod tests;
