//! Data moves to and from the device within the caller's encoder, through staging buffers that are used again.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use bytemuck::Pod;
use wgpu::util::StagingBelt;
use wgpu::{BufferUsages, CommandEncoder};

use crate::grass::SceneError;

/// Enough for a frame's uniforms and some hundred colliders.
const CHUNK_BYTES: u64 = 32 << 10;
/// A reading is left out while this many are under way.
const MOST_PENDING: usize = 8;

/// Unlike the queue's own writes, these take effect in the order of the encoder's other commands.
pub(super) struct Uploader {
    belt: StagingBelt,
    /// All that has been sent so far.
    pub bytes: u64,
}

impl Uploader {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { belt: StagingBelt::new(device.clone(), CHUNK_BYTES), bytes: 0 }
    }

    pub fn write<T: Pod>(&mut self, encoder: &mut CommandEncoder, target: &wgpu::Buffer, items: &[T]) {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        let Some(size) = wgpu::BufferSize::new(bytes.len() as u64) else { return };
        self.belt.write_buffer(encoder, target, 0, size).copy_from_slice(bytes);
        // The caller may submit at any time from now on.
        self.belt.finish_and_recall_on_submit(encoder);
        self.bytes += size.get();
    }
}

/// Reads the starts of some buffers once the device has got that far, without waiting for it.
pub(in crate::grass) struct Readback {
    device: wgpu::Device,
    bytes: u64,
    free: Vec<wgpu::Buffer>,
    pending: VecDeque<StagingBuffer>,
}

struct StagingBuffer {
    buffer: wgpu::Buffer,
    /// Whether the buffer could be mapped, once that is known.
    is_mapped: Arc<OnceLock<bool>>,
}

impl StagingBuffer {
    /// An encoder that is dropped takes the callback with it.
    fn is_over(&self) -> bool {
        Arc::strong_count(&self.is_mapped) == 1
    }
}

impl Readback {
    /// Each reading takes `bytes` in all.
    pub fn new(device: &wgpu::Device, bytes: u64) -> Self {
        Self { device: device.clone(), bytes, free: Vec::new(), pending: VecDeque::new() }
    }

    /// `copy` records what fills the staging buffer.
    pub fn record(&mut self, encoder: &mut CommandEncoder, copy: impl FnOnce(&mut CommandEncoder, &wgpu::Buffer)) {
        if self.pending.len() >= MOST_PENDING {
            return;
        }
        let buffer = self.free.pop().unwrap_or_else(|| {
            self.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("grass readback"),
                size: self.bytes,
                usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
                mapped_at_creation: false,
            })
        });
        copy(encoder, &buffer);
        let is_mapped = Arc::new(OnceLock::new());
        let notice = Arc::clone(&is_mapped);
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| {
            notice.get_or_init(|| result.is_ok());
        });
        self.pending.push_back(StagingBuffer { buffer, is_mapped });
    }

    /// Hands each reading that has arrived to `take`, the oldest first.
    pub fn collect(&mut self, mut take: impl FnMut(&[u8])) {
        while let Some(StagingBuffer { buffer, is_mapped }) = self.pending.pop_front_if(|reading| reading.is_over()) {
            if is_mapped.get() == Some(&true) {
                if let Ok(bytes) = buffer.get_mapped_range(..) {
                    take(&bytes);
                }
                buffer.unmap();
            }
            self.free.push(buffer);
        }
    }

    /// To be called once the device has finished every submission with a reading. The callbacks may still be running
    /// on another thread that polled it.
    pub fn settle(&self) {
        while !self.pending.iter().all(StagingBuffer::is_over) {
            self.device.poll(wgpu::PollType::Poll).ok();
            std::thread::yield_now();
        }
    }
}

pub(in crate::grass) fn wait(device: &wgpu::Device, submission: wgpu::SubmissionIndex) -> Result<(), SceneError> {
    let until = wgpu::PollType::Wait { submission_index: Some(submission), timeout: None };
    device.poll(until).map(drop).map_err(SceneError::device)
}

/// Submits an encoder, waits for it, and returns the `count` items that `copy` has put into a staging buffer.
pub(in crate::grass) fn submit_and_read<T: Pod>(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    mut encoder: CommandEncoder,
    count: usize,
    copy: impl FnOnce(&mut CommandEncoder, &wgpu::Buffer),
) -> Result<Vec<T>, SceneError> {
    let mut readback = Readback::new(device, (count * size_of::<T>()) as u64);
    readback.record(&mut encoder, copy);
    let submission = queue.submit([encoder.finish()]);
    wait(device, submission)?;
    readback.settle();
    let mut items = None;
    readback
        .collect(|bytes| items = Some(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()));
    items.ok_or_else(|| SceneError::device("a buffer could not be read back"))
}
