//! A node can write a pass itself, as a native [`Task`] for the CPU or as a compute [`Kernel`]. A task's result is a
//! [`Product`], which may be a picture or any other data.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex};

use glam::Vec4;

use super::{Field, Note, Severity, Shader, TermId};
use crate::base::{Cancelled, Job, Key, Picture, Pixels, Size, lock};
use crate::grass::{Player, SceneError};

/// A whole compute shader with the bindings of a pass: `uniforms`, which are a `Band` and then its numbers, and `result`.
#[derive(Clone, Debug)]
pub struct Kernel {
    pub libraries: Vec<Shader>,
    pub source: String,
    pub numbers: Vec<Vec4>,
    /// The pixels that one workgroup fills.
    pub footprint: Size,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum TaskError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("{0}")]
    Failed(String),
}

/// The result of a task.
#[derive(Clone)]
pub struct Product {
    content: Arc<dyn Any + Send + Sync>,
    pub bytes: usize,
    /// Stands for the content. The executor sets it when it hands the product on.
    pub key: Key,
    pub notes: Vec<Note>,
}

impl Product {
    pub fn new(content: impl Any + Send + Sync, bytes: usize) -> Self {
        Self { content: Arc::new(content), bytes, key: Key::default(), notes: Vec::new() }
    }

    pub fn picture(picture: impl Into<Arc<Picture>>) -> Self {
        let picture = picture.into();
        Self { bytes: picture.bytes().len(), content: picture, key: Key::default(), notes: Vec::new() }
    }

    pub fn with_warnings(self, warnings: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        let notes = warnings.into_iter().map(|warning| Note { severity: Severity::Warning, text: warning.to_string() });
        Self { notes: notes.collect(), ..self }
    }

    pub fn with_remark(self, text: String) -> Self {
        Self { notes: vec![Note { severity: Severity::Remark, text }], ..self }
    }

    pub fn content<T: Any>(&self) -> Result<&T, TaskError> {
        self.content
            .downcast_ref()
            .ok_or_else(|| TaskError::Failed("internal error: a task got another's input".into()))
    }
}

/// Keeps the memory of one dropped picture, since fresh pages cost more than filling them.
#[derive(Default)]
pub struct Scratch(Mutex<Vec<f32>>);

impl Scratch {
    /// `length` floats with any values.
    pub fn take(&self, length: usize) -> Vec<f32> {
        let spare = std::mem::take(&mut *lock(&self.0));
        if spare.len() == length { spare } else { vec![0.0; length] }
    }

    pub fn recycle(&self, product: Product) {
        let unshared = product.content.downcast::<Picture>().ok().and_then(Arc::into_inner);
        if let Some(Picture { pixels: Pixels::Scalar(values), .. }) = unshared {
            *lock(&self.0) = values;
        }
    }
}

pub struct TaskInput<'a> {
    /// One for each of the task's inputs. A raster is a [`Picture`].
    pub products: &'a [Product],
    pub job: &'a Job,
    pub scratch: &'a Scratch,
    pub grass: &'a dyn GrassDevice,
}

/// Lends a task the grass player of the device that it runs beside.
pub trait GrassDevice {
    fn bake(&self, work: &dyn Fn(&mut Player) -> Result<Product, SceneError>) -> Result<Product, TaskError>;
}

type TaskFunction = dyn Fn(&TaskInput) -> Result<Product, TaskError> + Send + Sync;

/// Work for the CPU. It runs off the interface's thread, and its result is cached.
#[derive(Clone)]
pub struct Task {
    /// Stands for all that `run` depends on, apart from its inputs.
    pub key: Key,
    pub inputs: Vec<TermId>,
    pub run: Arc<TaskFunction>,
}

impl Task {
    pub fn new(
        key: Key,
        inputs: &[Field],
        run: impl Fn(&TaskInput) -> Result<Product, TaskError> + Send + Sync + 'static,
    ) -> Self {
        Self { key, inputs: inputs.iter().map(|input| input.term).collect(), run: Arc::new(run) }
    }
}

impl fmt::Debug for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Task").field("key", &self.key).finish_non_exhaustive()
    }
}
