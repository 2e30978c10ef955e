//! The pipelines of passes are compiled here, and kept by their source.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::shader_module::{ShaderModule, parse};
use super::store::format_for;
use super::{Gpu, GpuError, loops};
use crate::base::{FieldType, Key, lock};
use crate::compile::{EntryPoint, ShaderWork, Stage};

const PIPELINE_LIMIT: usize = 512;

#[derive(Clone)]
pub enum Executable {
    Render(wgpu::RenderPipeline),
    Compute(wgpu::ComputePipeline),
}

#[derive(Clone)]
pub struct Pipeline {
    pub executable: Executable,
    pub module: ShaderModule,
}

/// Its clones share their pipelines, so they must all serve one device.
#[derive(Clone, Default)]
pub struct Pipelines(Arc<Mutex<Cache>>);

#[derive(Default)]
struct Cache {
    known: BTreeMap<Key, CachedPipeline>,
    clock: u64,
    created: usize,
}

struct CachedPipeline {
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
    pub fn create(&self, gpu: &Gpu, work: &ShaderWork, ty: FieldType) -> Result<Pipeline, GpuError> {
        let pipeline = gpu.guarded(|| compile(gpu, work, ty))??;
        let Cache { known, clock, created } = &mut *lock(&self.0);
        let oldest = known.iter().min_by_key(|(_, entry)| entry.last_used).map(|(key, _)| *key);
        if let Some(oldest) = oldest.filter(|_| known.len() >= PIPELINE_LIMIT) {
            known.remove(&oldest);
        }
        known.insert(work.source_key, CachedPipeline { pipeline: pipeline.clone(), last_used: *clock });
        *created += 1;
        Ok(pipeline)
    }

    #[cfg(test)]
    pub fn created(&self) -> usize {
        lock(&self.0).created
    }
}

fn compile(gpu: &Gpu, work: &ShaderWork, ty: FieldType) -> Result<Pipeline, GpuError> {
    // The position takes one of the variables.
    let varyings = if gpu.is_software() { gpu.device.limits().max_inter_stage_shader_variables - 1 } else { 0 };
    let parsed = parse(&work.source(EntryPoint::Fragment { varyings: varyings as usize }))?;
    Ok(match work.stage {
        Stage::Fragment { .. } if loops::has_many(&parsed) => {
            compute_pipeline(gpu, parse(&work.source(EntryPoint::Compute(ty)))?)
        }
        Stage::Fragment { .. } => {
            let module = ShaderModule::new(gpu, parsed);
            Pipeline { executable: Executable::Render(module.covering_pipeline(gpu, "main", format_for(ty))), module }
        }
        Stage::Compute { .. } => compute_pipeline(gpu, parsed),
    })
}

fn compute_pipeline(gpu: &Gpu, parsed: naga::Module) -> Pipeline {
    let module = ShaderModule::new(gpu, parsed);
    let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(&module.pipeline_layout),
        module: &module.module,
        entry_point: Some("main"),
        compilation_options: wgpu::PipelineCompilationOptions::default(),
        cache: None,
    });
    Pipeline { executable: Executable::Compute(pipeline), module }
}
