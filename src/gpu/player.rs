//! Each device has one grass player. It is made on first use, and again after a failure of the device.

use std::sync::Mutex;
use std::time::Duration;

use super::{Gpu, Pace, RunError};
use crate::base::lock;
use crate::grass::{Player, SceneError};
use crate::ir::{GrassDevice, Product, TaskError};

pub struct LazyPlayer {
    gpu: Gpu,
    /// About how long one submission may take.
    submission: Duration,
    player: Mutex<Option<Player>>,
}

impl LazyPlayer {
    pub fn new(gpu: &Gpu, pace: Pace) -> Self {
        let submission = Duration::from_millis(match pace {
            // Each window of a picture selects its blades anew, and in software many windows treble the time.
            Pace::Interactive if gpu.is_software() => 600,
            Pace::Interactive => 60,
            Pace::Batch => 500,
        });
        Self { gpu: gpu.clone(), submission, player: Mutex::new(None) }
    }

    pub fn with<T, E: From<RunError>>(&self, work: impl FnOnce(&mut Player) -> Result<T, E>) -> Result<T, E> {
        let mut slot = lock(&self.player);
        let result = self.gpu.guarded(|| {
            let player = match slot.take() {
                Some(player) => player,
                None => Player::new(&self.gpu.device, &self.gpu.queue, self.submission).map_err(RunError::from)?,
            };
            work(slot.insert(player))
        });
        result.inspect_err(|_| *slot = None).map_err(RunError::from)?
    }
}

impl GrassDevice for LazyPlayer {
    fn bake(&self, work: &dyn Fn(&mut Player) -> Result<Product, SceneError>) -> Result<Product, TaskError> {
        match self.with(|player| Ok::<_, RunError>(work(player))) {
            Ok(Ok(product)) => Ok(product),
            Ok(Err(SceneError::Cancelled(cancelled))) => Err(cancelled.into()),
            Ok(Err(error)) => Err(TaskError::Failed(error.to_string())),
            Err(error) => Err(TaskError::Failed(error.to_string())),
        }
    }
}
