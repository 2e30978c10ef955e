//! A command shows its progress as a bar on standard error, but only if that is a terminal.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::Job;

const STEPS: u64 = 1000;

/// Follows the job's progress while `work` runs. Work that ends at once shows no bar.
pub fn while_showing<T>(job: &Job, label: &str, work: impl FnOnce() -> T) -> T {
    let (finished, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {eta}");
            let bar = ProgressBar::new(STEPS)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_message(label.to_owned());
            while waiting.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((job.progress() * STEPS as f32) as u64);
            }
            bar.finish_and_clear();
        });
        let _finished = finished;
        work()
    })
}
