//! Copies of the pool at earlier steps, so that going back in time need not start from zero.

use wgpu::BufferUsages;

use super::device::Gpu;
use super::solver::SLOT_BYTES;
use crate::grass::pool::Pool;

/// Enough for one copy of a full pool.
const BUDGET_BYTES: usize = 72 << 20;
const MAX_CHECKPOINTS: usize = 64;
const LEAST_INTERVAL: u64 = 30;

/// The state after a step.
pub(super) struct Checkpoint {
    pub step: u64,
    pool: Pool,
    strains: Option<wgpu::Buffer>,
}

impl Checkpoint {
    /// Writes the knots back, and returns the tiles that they belong to.
    pub fn restore(&self, gpu: &Gpu, strains: &wgpu::Buffer) -> Pool {
        if let Some(copy) = &self.strains {
            gpu.submit(|encoder| encoder.copy_buffer_to_buffer(copy, 0, strains, 0, copy.size()));
        }
        self.pool.clone()
    }
}

/// Evenly spaced over the run so far. When they outgrow their budget, every other one is dropped.
pub(super) struct Checkpoints {
    kept: Vec<Checkpoint>,
    interval: u64,
}

impl Default for Checkpoints {
    fn default() -> Self {
        Self { kept: Vec::new(), interval: LEAST_INTERVAL }
    }
}

impl Checkpoints {
    /// Keeps the state after a step, if one is due.
    pub fn offer(&mut self, gpu: &Gpu, step: u64, pool: &Pool, strains: &wgpu::Buffer) {
        let is_due = |this: &Self| {
            step.is_multiple_of(this.interval) && step > this.kept.last().map_or(0, |checkpoint| checkpoint.step)
        };
        let is_short = |this: &Self| this.bytes() + bytes(pool) > BUDGET_BYTES || this.kept.len() >= MAX_CHECKPOINTS;
        while is_due(self) && is_short(self) {
            self.interval *= 2;
            self.kept.retain(|checkpoint| checkpoint.step.is_multiple_of(self.interval));
        }
        if is_due(self) {
            let strains = (pool.slots_spanned() > 0).then(|| {
                let size = pool.slots_spanned() as usize * SLOT_BYTES;
                let copy = gpu.buffer("grass checkpoint", size, BufferUsages::COPY_SRC | BufferUsages::COPY_DST);
                gpu.submit(|encoder| encoder.copy_buffer_to_buffer(strains, 0, &copy, 0, copy.size()));
                copy
            });
            self.kept.push(Checkpoint { step, pool: pool.clone(), strains });
        }
    }

    /// The last one that is not after a step.
    pub fn latest(&self, step: u64) -> Option<&Checkpoint> {
        self.kept.iter().rfind(|checkpoint| checkpoint.step <= step)
    }

    pub fn bytes(&self) -> usize {
        self.kept.iter().map(|checkpoint| bytes(&checkpoint.pool)).sum()
    }
}

fn bytes(pool: &Pool) -> usize {
    pool.slots_spanned() as usize * SLOT_BYTES + pool.bytes()
}
