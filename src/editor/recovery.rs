//! The editor recovers from a lost graphics device. A window cannot move to a new one, so the documents are autosaved
//! and a new process takes them over.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::background::autosave::EmergencySave;
use crate::gpu::Gpu;

/// Set for the process that takes over.
const RESUMING: &str = "SWARD_RESUMING";
/// A device that is lost again within this time will not work at the next try either.
const SECOND_LOSS: Duration = Duration::from_secs(20);

pub fn is_resuming() -> bool {
    std::env::var_os(RESUMING).is_some()
}

struct Watched {
    gpu: Gpu,
    documents: EmergencySave,
    since: Instant,
}

#[derive(Clone, Default)]
pub struct DeviceRecovery(Arc<OnceLock<Watched>>);

impl DeviceRecovery {
    pub fn watch(&self, gpu: &Gpu, documents: EmergencySave) {
        self.0.set(Watched { gpu: gpu.clone(), documents, since: Instant::now() }).ok();
    }

    fn lost(&self) -> Option<&Watched> {
        self.0.get().filter(|watched| watched.gpu.check_alive().is_err())
    }

    /// If the device is lost, this puts every document on disk and returns true.
    pub fn save_if_lost(&self) -> bool {
        let Some(watched) = self.lost() else { return false };
        // `restart` reports a failure.
        watched.documents.complete().ok();
        true
    }

    /// Starts the next process, if the device is lost.
    pub fn restart(&self) -> Option<Result<(), String>> {
        let Watched { documents, since, .. } = self.lost()?;
        let kept = match documents.complete() {
            Ok(()) => "Your work is offered at the next start".to_owned(),
            Err(cause) => format!("The last autosave failed: {cause}"),
        };
        if is_resuming() && since.elapsed() < SECOND_LOSS {
            return Some(Err(format!("the graphics device was lost again. {kept}")));
        }
        let successor =
            std::env::current_exe().and_then(|it| std::process::Command::new(it).env(RESUMING, "1").spawn());
        let failed = |error| format!("the graphics device was lost, and Sward could not restart: {error}. {kept}");
        Some(successor.map(drop).map_err(failed))
    }

    /// egui panics when it draws on a lost device, and wgpu again while that unwinds, which would abort the process.
    pub fn intercept_panics(&self) {
        let recovery = self.clone();
        let usual = std::panic::take_hook();
        let interface = std::thread::current().id();
        std::panic::set_hook(Box::new(move |panic| {
            if std::thread::current().id() != interface {
                return usual(panic);
            }
            let Some(outcome) = recovery.restart() else {
                return usual(panic);
            };
            if let Err(message) = &outcome {
                eprintln!("error: {message}");
            }
            std::process::exit(outcome.is_err().into())
        }));
    }
}
