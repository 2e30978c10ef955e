//! Compute pipelines by their source, and dispatching one in bands that each take about the same short time.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec4;

use super::device::{TEXTURE, UNIFORM, view_of};
use super::{Gpu, GpuError, RunError};
use crate::base::{Job, Key};
use crate::compile::ShaderWork;
use crate::grass::Window;

const PIPELINE_LIMIT: usize = 512;
/// The first band of a pipeline whose speed is not known yet.
const FIRST_BAND_PIXELS: f64 = 32_768.0;

struct Pipeline {
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    band_pixels: f64,
    last_used: u64,
}

pub struct Pipelines {
    gpu: Gpu,
    known: BTreeMap<Key, Pipeline>,
    numbers: wgpu::Buffer,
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
        Self { gpu: gpu.clone(), known: BTreeMap::new(), numbers, band_time, dispatches: 0, created: 0 }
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
            Pipeline { pipeline, layout: layout.group, band_pixels: FIRST_BAND_PIXELS, last_used: self.dispatches }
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
        self.gpu.queue.write_buffer(&self.numbers, size_of::<Vec4>() as u64, bytemuck::cast_slice(&work.numbers));

        let (size, footprint) = (window.size, work.footprint);
        let mut top = 0;
        while top < size.height {
            job.proceed()?;
            let rows = ((pipeline.band_pixels / f64::from(size.width)) as u32).clamp(1, size.height - top);
            let groups = rows.div_ceil(footprint.height);
            let band = Vec4::new(0.0, top as f32, window.left as f32, window.top as f32);
            self.gpu.queue.write_buffer(&self.numbers, 0, bytemuck::bytes_of(&band));
            let start = Instant::now();
            self.gpu.run(|encoder| {
                let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
                pass.set_pipeline(&pipeline.pipeline);
                pass.set_bind_group(0, &bindings, &[]);
                pass.dispatch_workgroups(size.width.div_ceil(footprint.width), groups, 1);
            })?;
            top += groups * footprint.height;
            // A small band says little, since its time is mostly overhead, so it may only raise the estimate.
            let pixels = f64::from(size.width * groups * footprint.height);
            let speed_up = self.band_time.div_duration_f64(start.elapsed()).min(8.0);
            let estimate = (pixels * speed_up).max(FIRST_BAND_PIXELS / 8.0);
            pipeline.band_pixels = if speed_up < 1.0 { estimate } else { estimate.max(pipeline.band_pixels) };
        }
        Ok(())
    }
}
