//! Long work holds a [`Job`], through which it reports its progress and is paused or cancelled.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Duration;

const PAUSE_STEP: Duration = Duration::from_millis(5);

/// The work was abandoned because nobody wants its result any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// A handle shared between a piece of work and whoever waits for it.
#[derive(Clone, Debug, Default)]
pub struct Job {
    state: Arc<JobState>,
    /// The span of the whole progress that this handle reports, if not all of it.
    part: Option<ProgressRange>,
}

#[derive(Clone, Copy, Debug)]
struct ProgressRange {
    start: f32,
    length: f32,
}

#[derive(Debug, Default)]
struct JobState {
    cancelled: AtomicBool,
    paused: AtomicBool,
    progress_bits: AtomicU32,
}

impl Job {
    pub fn cancel(&self) {
        self.state.cancelled.store(true, Ordering::Relaxed);
    }

    /// While it is paused, [`Self::proceed`] does not return unless it is cancelled.
    #[cfg(feature = "editor")]
    pub fn set_paused(&self, is_paused: bool) {
        self.state.paused.store(is_paused, Ordering::Relaxed);
    }

    /// Work calls this often, and gives up on an error.
    pub fn proceed(&self) -> Result<(), Cancelled> {
        while self.state.paused.load(Ordering::Relaxed) && !self.state.cancelled.load(Ordering::Relaxed) {
            std::thread::sleep(PAUSE_STEP);
        }
        if self.state.cancelled.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// A handle for one of `count` equal parts of this work.
    pub fn part(&self, index: usize, count: usize) -> Self {
        let whole = self.span();
        let share = 1.0 / count as f32;
        let part =
            ProgressRange { start: whole.start + whole.length * share * index as f32, length: whole.length * share };
        Self { state: Arc::clone(&self.state), part: Some(part) }
    }

    fn span(&self) -> ProgressRange {
        self.part.unwrap_or(ProgressRange { start: 0.0, length: 1.0 })
    }

    pub fn set_progress(&self, fraction: f32) {
        let fraction = self.span().start + self.span().length * fraction;
        self.state.progress_bits.store(fraction.to_bits(), Ordering::Relaxed);
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        f32::from_bits(self.state.progress_bits.load(Ordering::Relaxed))
    }
}
