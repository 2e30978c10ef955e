//! These threads work behind the interface. Each is told what is wanted now, and drops whatever was wanted before.

pub mod autosave;
pub mod histogram;
mod prepare;
pub mod previewer;
mod refine;
pub mod report;
pub mod thumbnails;
pub mod viewport;

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use eframe::egui;
use thread_priority::{ThreadPriority, set_current_thread_priority};

use crate::base::{Files, LARGE_STACK, lock};
use crate::compile::{Lowered, Origin};
use crate::graph::Document;
use crate::schema::Setting;

/// A document as it is to be rendered.
#[derive(Clone)]
pub struct DocumentSnapshot {
    pub document: Arc<Document>,
    pub origin: Origin,
    pub time: f64,
    /// Counts the times that a file which it reads has changed.
    pub files_changed: u64,
}

impl PartialEq for DocumentSnapshot {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.document, &other.document)
            && (&self.origin, self.time, self.files_changed) == (&other.origin, other.time, other.files_changed)
    }
}

impl DocumentSnapshot {
    fn lower(&self, setting: Setting, files: &Files) -> Lowered {
        Lowered::new(&self.document.graph, &self.origin, Setting { time: self.time, ..setting }, files)
    }
}

/// Starts a thread that yields to the interface. On Linux the threads that it starts do too, such as those of a
/// software adapter.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    let thread = std::thread::Builder::new().name(name.to_owned()).stack_size(LARGE_STACK);
    let yielding = || {
        set_current_thread_priority(ThreadPriority::Min).ok();
        work();
    };
    thread.spawn(yielding).ok()
}

/// Asks for one frame. egui's plain request gives two, and a software adapter takes their time from the preview.
pub fn request_frame(ctx: &egui::Context) {
    ctx.request_repaint_after(Duration::from_nanos(1));
}

/// Makes the threads that run native tasks yield to the interface.
pub fn lower_pool_priority() {
    rayon::ThreadPoolBuilder::new()
        .start_handler(|_| drop(set_current_thread_priority(ThreadPriority::Min)))
        .build_global()
        .ok();
}

/// State that two threads share, and a way for one to wake the other.
#[derive(Default)]
struct Monitor<T> {
    state: Mutex<T>,
    changed: Condvar,
}

impl<T> Monitor<T> {
    fn lock(&self) -> MutexGuard<'_, T> {
        lock(&self.state)
    }

    fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }

    /// Returns when `is_ready`, or else after `timeout`.
    fn wait(&self, timeout: Duration, mut is_ready: impl FnMut(&T) -> bool) -> MutexGuard<'_, T> {
        self.changed
            .wait_timeout_while(self.lock(), timeout, |state| !is_ready(state))
            .unwrap_or_else(PoisonError::into_inner)
            .0
    }
}
