//! Checkpoints are copies of the pool at earlier steps, so that going back in time need not start from zero.

use wgpu::{BufferUsages, CommandEncoder};

use super::submit::Submitter;
use crate::grass::runtime::DeviceCounters;
use crate::grass::runtime::resources::{Binding, ResourceOwner};
use crate::grass::{Runtime, SceneError};

/// Enough for one copy of a full pool.
const BUDGET_BYTES: u64 = 72 << 20;
const MAX_CHECKPOINTS: usize = 64;
const LEAST_INTERVAL: u64 = 30;

/// The start of one of the pool's buffers.
struct BufferPrefix {
    binding: Binding,
    bytes: u64,
}

/// What a step takes over from the one before. The table of tiles is made anew from the slots.
fn prefixes(runtime: &Runtime, counters: DeviceCounters) -> [BufferPrefix; 3] {
    let whole = |binding| runtime.buffer(binding, ResourceOwner::Shared).size();
    let slot_bytes = whole(Binding::KnotStates) / u64::from(runtime.capacity().pool_tiles);
    [
        BufferPrefix { binding: Binding::Pool, bytes: size_of_val(&counters.pool) as u64 },
        BufferPrefix { binding: Binding::Slots, bytes: whole(Binding::Slots) },
        BufferPrefix { binding: Binding::KnotStates, bytes: slot_bytes * u64::from(counters.pool.slots_spanned) },
    ]
}

/// The state after a step.
pub(super) struct Checkpoint {
    pub step: u64,
    prefixes: [BufferPrefix; 3],
    /// The prefixes, one after another.
    copy: wgpu::Buffer,
}

impl Checkpoint {
    fn transfer(&self, mut copy: impl FnMut(&BufferPrefix, u64)) {
        let mut offset = 0;
        for prefix in &self.prefixes {
            copy(prefix, offset);
            offset += prefix.bytes;
        }
    }

    /// The pool must be empty. A step must follow before anything is drawn.
    pub fn restore(&self, encoder: &mut CommandEncoder, runtime: &Runtime) {
        self.transfer(|prefix, offset| {
            encoder.copy_buffer_to_buffer(
                &self.copy,
                offset,
                runtime.buffer(prefix.binding, ResourceOwner::Shared),
                0,
                prefix.bytes,
            );
        });
    }
}

/// They are evenly spaced over the run so far. When they outgrow their budget, every other one is dropped.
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
    fn is_due(&self, step: u64) -> bool {
        step.is_multiple_of(self.interval) && step > self.kept.last().map_or(0, |checkpoint| checkpoint.step)
    }

    /// Keeps the state after a step, if one is due.
    pub fn offer(
        &mut self,
        gpu: &Submitter,
        runtime: &Runtime,
        step: u64,
        counters: DeviceCounters,
    ) -> Result<(), SceneError> {
        let prefixes = prefixes(runtime, counters);
        let size = prefixes.iter().map(|prefix| prefix.bytes).sum();
        while self.is_due(step) && (self.bytes() + size > BUDGET_BYTES || self.kept.len() >= MAX_CHECKPOINTS) {
            self.interval *= 2;
            self.kept.retain(|checkpoint| checkpoint.step.is_multiple_of(self.interval));
        }
        if !self.is_due(step) {
            return Ok(());
        }
        let label = Some("grass checkpoint");
        let usage = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let copy = gpu.device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false });
        let checkpoint = Checkpoint { step, prefixes, copy };
        gpu.run(|encoder| {
            checkpoint.transfer(|prefix, offset| {
                let source = runtime.buffer(prefix.binding, ResourceOwner::Shared);
                encoder.copy_buffer_to_buffer(source, 0, &checkpoint.copy, offset, prefix.bytes);
            });
        })?;
        self.kept.push(checkpoint);
        Ok(())
    }

    /// The last one that is before a step.
    pub fn before(&self, step: u64) -> Option<&Checkpoint> {
        self.kept.iter().rfind(|checkpoint| checkpoint.step < step)
    }

    pub fn bytes(&self) -> u64 {
        self.kept.iter().map(|checkpoint| checkpoint.copy.size()).sum()
    }
}
