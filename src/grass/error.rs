//! These errors say what went wrong with a scene, its pack or its rendering.

use std::path::PathBuf;

use super::pack::PackError;
use super::scene::InvalidScene;
use crate::base::{Cancelled, Size};

/// What went wrong. Its text names the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(crate) SceneError);

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum SceneError {
    #[error(transparent)]
    Invalid(#[from] InvalidScene),
    #[error(transparent)]
    Pack(#[from] PackError),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("a frame of {size} was asked for, and each side must be from 1 to {limit} pixels")]
    FrameSize { size: Size, limit: u32 },
    #[error("{seconds:.0} seconds of collisions would have to be simulated, and the limit is {limit}")]
    RunTooLong { seconds: f64, limit: f64 },
    #[error("the grass has no blades: its size, density, height or width is 0")]
    NoBlades,
    /// A caller of the runtime has passed something that it cannot use.
    #[error("{0}")]
    Argument(String),
    #[error("the graphics device failed: {0}")]
    Device(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl SceneError {
    pub fn device(error: impl std::fmt::Display) -> Self {
        Self::Device(error.to_string())
    }
}

impl Error {
    pub(super) fn of(cause: impl Into<SceneError>) -> Self {
        Self(cause.into())
    }

    pub(super) fn argument(message: impl Into<String>) -> Self {
        Self(SceneError::Argument(message.into()))
    }
}
