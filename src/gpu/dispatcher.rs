//! The dispatcher makes the pipeline of one pass, binds its resources, and submits it. It does so whole, or in bands
//! that each take about the same short time.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec2;

use super::bands::{Bands, ZONES};
use super::device::view_of;
use super::pipelines::{Executable, Pipeline, Pipelines};
use super::shader_module::Named;
use super::{Gpu, GpuError, RunError};
use crate::base::{FieldType, Job, Size, Window};
use crate::compile::{EntryPoint, RESULT, ShaderWork, Stage, UNIFORMS, input_name};

const BAND_BYTES: u64 = size_of::<Band>() as u64;
/// The bands of a fragment shader are whole multiples of so many rows.
const BAND_STEP: u32 = EntryPoint::FOOTPRINT.height;

/// The struct of `band.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Band {
    start: Vec2,
    window: Vec2,
}

/// It fills the top left of `result` with a window of the pass's picture.
#[derive(Clone, Copy)]
pub struct Dispatch<'a> {
    pub work: &'a ShaderWork,
    pub inputs: &'a [Arc<wgpu::Texture>],
    pub result: &'a wgpu::Texture,
    pub ty: FieldType,
    pub window: Window,
}

impl Dispatch<'_> {
    fn band_step(&self) -> u32 {
        match self.work.stage {
            Stage::Fragment { .. } => BAND_STEP,
            Stage::Compute { footprint } => footprint.height,
        }
    }

    fn band_from(&self, row: u32) -> Band {
        Band { start: Vec2::new(0.0, row as f32), window: Vec2::new(self.window.left as f32, self.window.top as f32) }
    }

    fn steps(&self) -> u32 {
        self.window.size.height.div_ceil(self.band_step())
    }
}

/// A dispatch whose numbers have been sent.
struct BoundPass<'a> {
    dispatch: Dispatch<'a>,
    executable: Executable,
    bindings: wgpu::BindGroup,
    target: wgpu::TextureView,
}

pub struct Dispatcher {
    gpu: Gpu,
    pub pipelines: Pipelines,
    uniforms: wgpu::Buffer,
    /// Those of a compute shader's submission, which are copied into the uniforms one by one.
    bands: wgpu::Buffer,
    /// How long one submission should take.
    band_time: Duration,
}

impl Dispatcher {
    pub fn new(gpu: &Gpu, band_time: Duration) -> Self {
        let buffer = |size, usage| {
            let usage = usage | wgpu::BufferUsages::COPY_DST;
            gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
        };
        Self {
            gpu: gpu.clone(),
            pipelines: Pipelines::default(),
            uniforms: buffer(wgpu::Limits::default().max_uniform_buffer_binding_size, wgpu::BufferUsages::UNIFORM),
            bands: buffer(ZONES as u64 * BAND_BYTES, wgpu::BufferUsages::COPY_SRC),
            band_time,
        }
    }

    /// Makes the pipeline unless it is known.
    pub fn prepare(&self, dispatch: Dispatch) -> Result<Pipeline, GpuError> {
        if let Some(pipeline) = self.pipelines.get(dispatch.work) {
            return Ok(pipeline);
        }
        let pipeline = self.pipelines.create(&self.gpu, dispatch.work, dispatch.ty)?;
        // Some drivers finish compiling at the first use, which must not count as the shader's time.
        let one_pixel = Dispatch { window: Window::whole(Size::square(1)), ..dispatch };
        let submission = self.submit(&self.bind(one_pixel, pipeline.clone()), std::slice::from_ref(&(0..1)));
        self.gpu.wait_for(submission)?;
        Ok(pipeline)
    }

    /// For a dispatch that is known to be short. It does not wait.
    pub fn submit_whole(&self, dispatch: Dispatch) -> Result<wgpu::SubmissionIndex, GpuError> {
        let bound = self.bind(dispatch, self.prepare(dispatch)?);
        Ok(self.submit(&bound, std::slice::from_ref(&(0..dispatch.steps()))))
    }

    /// Returns when the result is complete.
    pub fn run_in_bands(&self, dispatch: Dispatch, job: &Job) -> Result<(), RunError> {
        let bound = self.bind(dispatch, self.prepare(dispatch)?);
        let mut bands = Bands::new(dispatch.steps(), dispatch.window.size.width * dispatch.band_step(), self.band_time);
        loop {
            let submission = bands.next_submission();
            if submission.is_empty() {
                return Ok(());
            }
            job.proceed()?;
            let start = Instant::now();
            self.gpu.wait_for(self.submit(&bound, &submission))?;
            bands.record(start.elapsed());
        }
    }

    fn bind<'a>(&self, dispatch: Dispatch<'a>, Pipeline { executable, module }: Pipeline) -> BoundPass<'a> {
        let target = view_of(dispatch.result);
        let names: Vec<String> = (0..dispatch.inputs.len()).map(input_name).collect();
        let views: Vec<_> = dispatch.inputs.iter().map(|input| view_of(input)).collect();
        let mut resources = vec![Named::buffer(UNIFORMS, &self.uniforms), Named::texture(RESULT, &target)];
        resources.extend(names.iter().zip(&views).map(|(name, view)| Named::texture(name, view)));
        let bindings = module.bind(&self.gpu, &resources);
        let band = dispatch.band_from(0);
        let uniforms = [bytemuck::bytes_of(&band), bytemuck::cast_slice(&dispatch.work.numbers)].concat();
        self.gpu.queue.write_buffer(&self.uniforms, 0, &uniforms);
        BoundPass { dispatch, executable, bindings, target }
    }

    /// The bands are counted in the dispatch's steps.
    fn submit(&self, bound: &BoundPass, bands: &[Range<u32>]) -> wgpu::SubmissionIndex {
        self.gpu.submit(|encoder| match (&bound.executable, bound.dispatch.work.stage) {
            (Executable::Compute(pipeline), Stage::Compute { footprint }) => {
                self.record_compute(encoder, bound, pipeline, footprint, bands);
            }
            (Executable::Render(pipeline), _) => record_draws(encoder, bound, pipeline, bands),
            (Executable::Compute(pipeline), Stage::Fragment { .. }) => {
                self.record_compute(encoder, bound, pipeline, EntryPoint::FOOTPRINT, bands)
            }
        })
    }

    fn record_compute(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        bound: &BoundPass,
        pipeline: &wgpu::ComputePipeline,
        footprint: Size,
        bands: &[Range<u32>],
    ) {
        let places: Vec<Band> =
            bands.iter().map(|band| bound.dispatch.band_from(band.start * footprint.height)).collect();
        self.gpu.queue.write_buffer(&self.bands, 0, bytemuck::cast_slice(&places));
        let columns = bound.dispatch.window.size.width.div_ceil(footprint.width);
        for (band, index) in bands.iter().zip(0..) {
            encoder.copy_buffer_to_buffer(&self.bands, index * BAND_BYTES, &self.uniforms, 0, BAND_BYTES);
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bound.bindings, &[]);
            pass.dispatch_workgroups(columns, band.end - band.start, 1);
        }
    }
}

fn record_draws(
    encoder: &mut wgpu::CommandEncoder,
    bound: &BoundPass,
    pipeline: &wgpu::RenderPipeline,
    bands: &[Range<u32>],
) {
    let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
    let target = wgpu::RenderPassColorAttachment { view: &bound.target, depth_slice: None, resolve_target: None, ops };
    let mut pass = encoder
        .begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(target)], ..Default::default() });
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, &bound.bindings, &[]);
    let size = bound.dispatch.window.size;
    for band in bands {
        let top = band.start * BAND_STEP;
        let bottom = size.height.min(band.end * BAND_STEP);
        pass.set_scissor_rect(0, top, size.width, bottom - top);
        pass.draw(0..3, 0..1);
    }
}
