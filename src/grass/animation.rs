//! Parts of a scene that change with the time. Such a part is the same value in every frame, so that one run of the
//! simulation serves them all.

use std::fmt;
use std::sync::Arc;

use crate::base::Key;

/// Sets a part's numbers to what they are at a time, in seconds.
#[derive(Clone)]
pub struct Animation<T> {
    key: Key,
    pose: Arc<dyn Fn(T, f32) -> T + Send + Sync>,
}

impl<T> Animation<T> {
    /// Equal keys must stand for equal animations.
    pub fn new(key: Key, pose: impl Fn(T, f32) -> T + Send + Sync + 'static) -> Self {
        Self { key, pose: Arc::new(pose) }
    }

    pub fn posed(&self, part: T, time: f32) -> T {
        (self.pose)(part, time)
    }
}

impl<T> PartialEq for Animation<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T> fmt::Debug for Animation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key.fmt(f)
    }
}
