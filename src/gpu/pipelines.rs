//! The pipelines of passes, by their source.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::device::{TEXTURE, UNIFORM};
use super::{Gpu, GpuError, loops};
use crate::base::{Key, lock};
use crate::compile::{ShaderWork, Stage};

const PIPELINE_LIMIT: usize = 512;

#[derive(Clone)]
pub enum Program {
    Render(wgpu::RenderPipeline),
    Compute(wgpu::ComputePipeline),
}

#[derive(Clone)]
pub struct Pipeline {
    pub program: Program,
    pub layout: wgpu::BindGroupLayout,
}

/// Its clones share their pipelines, so they must all serve one device.
#[derive(Clone, Default)]
pub struct Pipelines(Arc<Mutex<Cache>>);

#[derive(Default)]
struct Cache {
    known: BTreeMap<Key, Entry>,
    clock: u64,
    created: usize,
}

struct Entry {
    pipeline: Pipeline,
    last_used: u64,
}

impl Pipelines {
    pub fn get(&self, work: &ShaderWork) -> Option<Pipeline> {
        let Cache { known, clock, .. } = &mut *lock(&self.0);
        let entry = known.get_mut(&work.source_key)?;
        *clock += 1;
        entry.last_used = *clock;
        Some(entry.pipeline.clone())
    }

    /// One that does not compile is never kept. Others can use the cache meanwhile.
    pub fn create(
        &self,
        gpu: &Gpu,
        work: &ShaderWork,
        format: wgpu::TextureFormat,
        inputs: usize,
    ) -> Result<Pipeline, GpuError> {
        let source = work.source();
        let pipeline = gpu.guarded(|| match work.stage {
            Stage::Fragment { .. } if loops::has_many(&source) => {
                compute_pipeline(gpu, loops::as_compute(&source, format, inputs), format, inputs)
            }
            Stage::Fragment { .. } => render_pipeline(gpu, source, format, inputs),
            Stage::Compute { .. } => compute_pipeline(gpu, source, format, inputs),
        })?;
        let Cache { known, clock, created } = &mut *lock(&self.0);
        let oldest = known.iter().min_by_key(|(_, entry)| entry.last_used).map(|(key, _)| *key);
        if let Some(oldest) = oldest.filter(|_| known.len() >= PIPELINE_LIMIT) {
            known.remove(&oldest);
        }
        known.insert(work.source_key, Entry { pipeline: pipeline.clone(), last_used: *clock });
        *created += 1;
        Ok(pipeline)
    }

    #[cfg(test)]
    pub fn created(&self) -> usize {
        lock(&self.0).created
    }
}

fn render_pipeline(gpu: &Gpu, source: String, format: wgpu::TextureFormat, inputs: usize) -> Pipeline {
    let layout = gpu.layout(wgpu::ShaderStages::FRAGMENT, [UNIFORM].into_iter().chain(vec![TEXTURE; inputs]));
    let module = gpu.module(source);
    let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&layout.pipeline),
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: Some("cover_target"),
            compilation_options: wgpu::PipelineCompilationOptions::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: Some("main"),
            compilation_options: wgpu::PipelineCompilationOptions::default(),
            targets: &[Some(format.into())],
        }),
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState::default(),
        multiview_mask: None,
        cache: None,
    });
    Pipeline { program: Program::Render(pipeline), layout: layout.group }
}

fn compute_pipeline(gpu: &Gpu, source: String, format: wgpu::TextureFormat, inputs: usize) -> Pipeline {
    let (access, view_dimension) = (wgpu::StorageTextureAccess::WriteOnly, wgpu::TextureViewDimension::D2);
    let result = wgpu::BindingType::StorageTexture { access, format, view_dimension };
    let layout =
        gpu.layout(wgpu::ShaderStages::COMPUTE, [UNIFORM].into_iter().chain(vec![TEXTURE; inputs]).chain([result]));
    let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(&layout.pipeline),
        module: &gpu.module(source),
        entry_point: Some("main"),
        compilation_options: wgpu::PipelineCompilationOptions::default(),
        cache: None,
    });
    Pipeline { program: Program::Compute(pipeline), layout: layout.group }
}
