//! A shader declares its resources once, in its own text. The layout is read from there, and the host binds each
//! resource by its name.

use naga::{AddressSpace, ImageClass, TypeInner};

use super::{Gpu, GpuError};

/// The sampler of `sample.wgsl`. It is bound for any shader that declares it.
const REPEATING_SAMPLER: &str = "repeating";

/// What is bound to one of a shader's variables.
pub struct Named<'a> {
    pub name: &'a str,
    pub resource: wgpu::BindingResource<'a>,
}

impl<'a> Named<'a> {
    pub fn buffer(name: &'a str, buffer: &'a wgpu::Buffer) -> Self {
        Self { name, resource: buffer.as_entire_binding() }
    }

    pub fn texture(name: &'a str, view: &'a wgpu::TextureView) -> Self {
        Self { name, resource: wgpu::BindingResource::TextureView(view) }
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    entry: wgpu::BindGroupLayoutEntry,
}

/// All of its resources are in group 0, and all of its pipelines share one layout.
#[derive(Clone)]
pub struct ShaderModule {
    pub module: wgpu::ShaderModule,
    pub pipeline_layout: wgpu::PipelineLayout,
    group_layout: wgpu::BindGroupLayout,
    variables: Vec<Variable>,
}

pub fn parse(source: &str) -> Result<naga::Module, GpuError> {
    #[cfg(test)]
    crate::testing::assert_portable(source);
    naga::front::wgsl::parse_str(source).map_err(|error| GpuError::Failed(error.emit_to_string(source)))
}

fn binding_type(module: &naga::Module, variable: &naga::GlobalVariable) -> wgpu::BindingType {
    let view_dimension = wgpu::TextureViewDimension::D2;
    match module.types[variable.ty].inner {
        _ if variable.space == AddressSpace::Uniform => {
            let ty = wgpu::BufferBindingType::Uniform;
            wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
        }
        TypeInner::Sampler { .. } => wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering),
        TypeInner::Image { class: ImageClass::Storage { format, .. }, .. } => {
            let format = match format {
                naga::StorageFormat::R32Float => wgpu::TextureFormat::R32Float,
                _ => wgpu::TextureFormat::Rgba32Float,
            };
            wgpu::BindingType::StorageTexture { access: wgpu::StorageTextureAccess::WriteOnly, format, view_dimension }
        }
        _ => {
            // Many adapters cannot filter 32-bit floats.
            let sample_type = wgpu::TextureSampleType::Float { filterable: false };
            wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }
        }
    }
}

impl ShaderModule {
    pub fn new(gpu: &Gpu, parsed: naga::Module) -> Self {
        let is_compute = parsed.entry_points.iter().any(|entry| entry.stage == naga::ShaderStage::Compute);
        let visibility = if is_compute { wgpu::ShaderStages::COMPUTE } else { wgpu::ShaderStages::VERTEX_FRAGMENT };
        let describe = |(_, variable): (_, &naga::GlobalVariable)| {
            let binding = variable.binding?.binding;
            let ty = binding_type(&parsed, variable);
            let entry = wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            Some(Variable { name: variable.name.clone()?, entry })
        };
        let variables: Vec<Variable> = parsed.global_variables.iter().filter_map(describe).collect();
        let entries: Vec<_> = variables.iter().map(|variable| variable.entry).collect();
        let device = &gpu.device;
        let group_layout =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        let pipeline_layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&group_layout)],
            ..Default::default()
        });
        let source = wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(parsed));
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        Self { module, pipeline_layout, group_layout, variables }
    }

    /// A resource that the shader does not declare is left out. One that it lacks is an error of the device.
    pub fn bind(&self, gpu: &Gpu, resources: &[Named]) -> wgpu::BindGroup {
        let sampler = Named { name: REPEATING_SAMPLER, resource: wgpu::BindingResource::Sampler(&gpu.sampler) };
        let find = |variable: &Variable| {
            let named = resources.iter().chain([&sampler]).find(|named| named.name == variable.name)?;
            Some(wgpu::BindGroupEntry { binding: variable.entry.binding, resource: named.resource.clone() })
        };
        let entries: Vec<_> = self.variables.iter().filter_map(find).collect();
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout: &self.group_layout, entries: &entries };
        gpu.device.create_bind_group(&descriptor)
    }

    /// A pipeline whose one triangle, from the entry point `cover_target`, covers a target of this format.
    pub fn covering_pipeline(&self, gpu: &Gpu, fragment: &str, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&self.pipeline_layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some("cover_target"),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(fragment),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                targets: &[Some(format.into())],
            }),
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: None,
            multisample: wgpu::MultisampleState::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}
