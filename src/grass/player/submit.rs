//! A [`Submitter`] submits work, and measures what it takes on the host and on the device.

use std::time::{Duration, Instant};

use wgpu::{BufferUsages, CommandEncoder, ComputePassTimestampWrites, RenderPassTimestampWrites};

use crate::grass::SceneError;
use crate::grass::runtime::transfer::{Readback, wait};

const START: u32 = 0;
const END: u32 = 1;
const TIMESTAMP_BYTES: u64 = 2 * size_of::<u64>() as u64;

/// What some submissions took.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cost {
    /// The host's time to record them.
    pub recording: Duration,
    pub device: Duration,
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.recording += other.recording;
        self.device += other.device;
    }
}

/// Marks the first and the last pass of a submission, on a device that has timestamps.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks<'a>(Option<&'a wgpu::QuerySet>);

impl<'a> Marks<'a> {
    pub fn first_pass(self) -> Option<ComputePassTimestampWrites<'a>> {
        self.only_pass().map(|writes| ComputePassTimestampWrites { end_of_pass_write_index: None, ..writes })
    }

    pub fn only_pass(self) -> Option<ComputePassTimestampWrites<'a>> {
        self.0.map(|query_set| ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(START),
            end_of_pass_write_index: Some(END),
        })
    }

    pub fn last_pass(self) -> Option<RenderPassTimestampWrites<'a>> {
        self.0.map(|query_set| RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(END),
        })
    }
}

struct Timestamps {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readback: Readback,
}

pub(super) struct Submitter {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    timestamps: Option<Timestamps>,
}

impl Submitter {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let timestamps = device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Timestamps {
            queries: device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: END + 1,
            }),
            resolved: device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("timestamps"),
                size: TIMESTAMP_BYTES,
                usage: BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
                mapped_at_creation: false,
            }),
            readback: Readback::new(device, TIMESTAMP_BYTES),
        });
        Self { device: device.clone(), queue: queue.clone(), timestamps }
    }

    pub fn encoder(&self) -> CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Submits what `record` records, and does not wait.
    pub fn submit(&self, record: impl FnOnce(&mut CommandEncoder)) {
        let mut encoder = self.encoder();
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }

    /// Submits what `record` records, and waits for it. The device's time is what the host waited.
    pub fn run(&self, record: impl FnOnce(&mut CommandEncoder)) -> Result<Cost, SceneError> {
        let start = Instant::now();
        let mut encoder = self.encoder();
        record(&mut encoder);
        let commands = encoder.finish();
        let recording = start.elapsed();
        let submission = self.queue.submit([commands]);
        wait(&self.device, submission)?;
        Ok(Cost { recording, device: start.elapsed() - recording })
    }

    /// As [`Self::run`], but the device's time comes from its own clock if it has one. `record` must set both marks.
    pub fn run_timed(&mut self, record: impl FnOnce(&mut CommandEncoder, Marks)) -> Result<Cost, SceneError> {
        let Some(mut timestamps) = self.timestamps.take() else {
            return self.run(|encoder| record(encoder, Marks::default()));
        };
        let Timestamps { queries, resolved, readback } = &mut timestamps;
        let mut cost = self.run(|encoder| {
            record(encoder, Marks(Some(queries)));
            encoder.resolve_query_set(queries, START..END + 1, resolved, 0);
            readback.record(encoder, |encoder, staging| encoder.copy_buffer_to_buffer(resolved, 0, staging, 0, None));
        })?;
        readback.settle();
        readback.collect(|bytes| {
            let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(bytes);
            let nanoseconds = end.wrapping_sub(start) as f64 * f64::from(self.queue.get_timestamp_period());
            // A clock that jumps or stands still tells less than the wait does.
            let measured = Duration::from_nanos(nanoseconds as u64);
            if !measured.is_zero() && measured < cost.device {
                cost.device = measured;
            }
        });
        self.timestamps = Some(timestamps);
        Ok(cost)
    }
}
