//! Compute pipelines by their source, and dispatching one in bands that each take about the same short time.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec4;

use super::bands::{Bands, ZONES};
use super::device::{TEXTURE, UNIFORM, view_of};
use super::{Gpu, GpuError, RunError};
use crate::base::Window;
use crate::base::{Job, Key};
use crate::compile::ShaderWork;

const PIPELINE_LIMIT: usize = 512;
const ORIGIN_BYTES: u64 = size_of::<Vec4>() as u64;

struct Pipeline {
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    last_used: u64,
}

pub struct Pipelines {
    gpu: Gpu,
    known: BTreeMap<Key, Pipeline>,
    numbers: wgpu::Buffer,
    /// The first of the numbers, for each band of a submission.
    origins: wgpu::Buffer,
    /// How long one submission should take.
    band_time: Duration,
    dispatches: u64,
    pub created: usize,
}

impl Pipelines {
    pub fn new(gpu: &Gpu, band_time: Duration) -> Self {
        let numbers = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: wgpu::Limits::default().max_uniform_buffer_binding_size,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let origins = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: ZONES as u64 * ORIGIN_BYTES,
            usage: wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        Self { gpu: gpu.clone(), known: BTreeMap::new(), numbers, origins, band_time, dispatches: 0, created: 0 }
    }

    /// Makes the pipeline unless it is known. One that does not compile is never kept.
    pub fn prepare(&mut self, work: &ShaderWork, format: wgpu::TextureFormat, inputs: usize) -> Result<(), GpuError> {
        if self.known.contains_key(&work.source_key) {
            return Ok(());
        }
        let pipeline = self.gpu.guarded(|| {
            let (access, view_dimension) = (wgpu::StorageTextureAccess::WriteOnly, wgpu::TextureViewDimension::D2);
            let own = [UNIFORM, wgpu::BindingType::StorageTexture { access, format, view_dimension }];
            let layout = self.gpu.layout(wgpu::ShaderStages::COMPUTE, own.into_iter().chain(vec![TEXTURE; inputs]));
            let pipeline = self.gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: Some(&layout.pipeline),
                module: &self.gpu.module(work.source()),
                entry_point: Some("main"),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                cache: None,
            });
            Pipeline { pipeline, layout: layout.group, last_used: self.dispatches }
        })?;
        let oldest = self.known.iter().min_by_key(|(_, pipeline)| pipeline.last_used).map(|(key, _)| *key);
        if let Some(oldest) = oldest.filter(|_| self.known.len() >= PIPELINE_LIMIT) {
            self.known.remove(&oldest);
        }
        self.known.insert(work.source_key, pipeline);
        self.created += 1;
        Ok(())
    }

    /// Fills the top left of `result` with a window of the pass's picture.
    pub fn dispatch(
        &mut self,
        work: &ShaderWork,
        inputs: &[Arc<wgpu::Texture>],
        result: &wgpu::Texture,
        window: Window,
        job: &Job,
    ) -> Result<(), RunError> {
        self.prepare(work, result.format(), inputs.len())?;
        let Some(pipeline) = self.known.get_mut(&work.source_key) else { return Ok(()) };
        self.dispatches += 1;
        pipeline.last_used = self.dispatches;
        let views: Vec<_> = [result].into_iter().chain(inputs.iter().map(Arc::as_ref)).map(view_of).collect();
        let resources =
            [self.numbers.as_entire_binding()].into_iter().chain(views.iter().map(wgpu::BindingResource::TextureView));
        let bindings = self.gpu.bind(&pipeline.layout, resources);
        self.gpu.queue.write_buffer(&self.numbers, ORIGIN_BYTES, bytemuck::cast_slice(&work.numbers));

        let (size, footprint) = (window.size, work.footprint);
        let mut bands =
            Bands::new(size.height.div_ceil(footprint.height), size.width * footprint.height, self.band_time);
        loop {
            let submission = bands.next_submission();
            if submission.is_empty() {
                return Ok(());
            }
            job.proceed()?;
            let origin =
                |row: u32| Vec4::new(0.0, (row * footprint.height) as f32, window.left as f32, window.top as f32);
            let origins: Vec<Vec4> = submission.iter().map(|band| origin(band.start)).collect();
            self.gpu.queue.write_buffer(&self.origins, 0, bytemuck::cast_slice(&origins));
            let start = Instant::now();
            self.gpu.run(|encoder| {
                for (band, index) in submission.iter().zip(0..) {
                    encoder.copy_buffer_to_buffer(&self.origins, index * ORIGIN_BYTES, &self.numbers, 0, ORIGIN_BYTES);
                    let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
                    pass.set_pipeline(&pipeline.pipeline);
                    pass.set_bind_group(0, &bindings, &[]);
                    pass.dispatch_workgroups(size.width.div_ceil(footprint.width), band.end - band.start, 1);
                }
            })?;
            bands.record(start.elapsed());
        }
    }
}
