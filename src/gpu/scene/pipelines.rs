//! Every pipeline of the scene. They are made once, and depend on nothing in it.

use wgpu::{BindGroupLayout, CompareFunction, RenderPipeline, ShaderModule, TextureFormat};

use super::layout::prelude;

pub(super) const COLOR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(super) const SAMPLES: u32 = 4;

macro_rules! shader {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../../shaders/grass/", $name, ".wgsl"))),*)
    };
}

#[derive(Clone, Copy, Debug, strum::VariantArray, strum::IntoStaticStr)]
pub(super) enum Shader {
    Grow,
    Solve,
    Cover,
    Relief,
    Blades,
    Objects,
    Ground,
    Sky,
}

impl Shader {
    pub fn source(self) -> String {
        let own = match self {
            Self::Grow => shader!("blade", "grow"),
            Self::Solve => shader!("blade", "solve"),
            Self::Cover => shader!("blade", "cover"),
            Self::Relief => shader!("relief"),
            Self::Blades => shader!("light", "blades"),
            Self::Objects => shader!("light", "objects"),
            Self::Ground => shader!("light", "ground"),
            Self::Sky => shader!("light", "sky"),
        };
        prelude() + shader!("math", "land") + own
    }

    fn compile(self, device: &wgpu::Device) -> ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(self.source().into());
        device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(self.into()), source })
    }
}

/// A kind of binding.
#[derive(Clone, Copy)]
enum Slot {
    Uniform,
    Read,
    Write,
    Filtered,
    Exact,
    Depth,
    Sampler,
    Comparison,
}

fn layout(device: &wgpu::Device, slots: &[Slot]) -> BindGroupLayout {
    use wgpu::{BindingType, BufferBindingType, SamplerBindingType, ShaderStages, TextureSampleType};
    let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let view_dimension = wgpu::TextureViewDimension::D2;
    let texture = |sample_type| BindingType::Texture { sample_type, view_dimension, multisampled: false };
    let entry = |(&slot, binding)| {
        let ty = match slot {
            Slot::Uniform => buffer(BufferBindingType::Uniform),
            Slot::Read => buffer(BufferBindingType::Storage { read_only: true }),
            Slot::Write => buffer(BufferBindingType::Storage { read_only: false }),
            Slot::Filtered => texture(TextureSampleType::Float { filterable: true }),
            Slot::Exact => texture(TextureSampleType::Float { filterable: false }),
            Slot::Depth => texture(TextureSampleType::Depth),
            Slot::Sampler => BindingType::Sampler(SamplerBindingType::Filtering),
            Slot::Comparison => BindingType::Sampler(SamplerBindingType::Comparison),
        };
        let drawing = if matches!(slot, Slot::Write) { ShaderStages::NONE } else { ShaderStages::VERTEX_FRAGMENT };
        wgpu::BindGroupLayoutEntry { binding, visibility: ShaderStages::COMPUTE | drawing, ty, count: None }
    };
    let entries: Vec<_> = slots.iter().zip(0..).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

pub(super) struct Layouts {
    pub land: BindGroupLayout,
    pub species: BindGroupLayout,
    pub grow: BindGroupLayout,
    pub solve: BindGroupLayout,
    pub light: BindGroupLayout,
    /// The part of `light` that drawing the shadow map needs.
    pub casting: BindGroupLayout,
    pub blades: BindGroupLayout,
    pub objects: BindGroupLayout,
    pub ground: BindGroupLayout,
}

impl Layouts {
    fn new(device: &wgpu::Device) -> Self {
        use Slot::{Comparison, Depth, Exact, Filtered, Read, Sampler, Uniform, Write};
        Self {
            land: layout(device, &[Uniform, Exact, Filtered, Sampler, Sampler]),
            species: layout(device, &[&[Uniform, Read, Exact][..], &[Filtered; 8]].concat()),
            grow: layout(device, &[Uniform, Read, Read, Write, Write, Filtered, Filtered]),
            solve: layout(device, &[Uniform, Read, Read, Read, Write, Write, Write]),
            light: layout(device, &[&[Uniform, Depth, Comparison][..], &[Filtered; 6]].concat()),
            casting: layout(device, &[Uniform]),
            blades: layout(device, &[Uniform, Read]),
            objects: layout(device, &[Read, Read]),
            ground: layout(device, &[Read]),
        }
    }
}

/// What a render pipeline draws into, with the entry point that colours it.
#[derive(Clone, Copy)]
enum Output {
    Picture(&'static str),
    Shadow,
    /// Adds to a number of maps.
    Maps(&'static str, usize),
}

pub(super) struct Pipelines {
    pub layouts: Layouts,
    pub grow: wgpu::ComputePipeline,
    pub enlist: wgpu::ComputePipeline,
    pub solve: wgpu::ComputePipeline,
    pub cover: RenderPipeline,
    pub relief: RenderPipeline,
    pub blades: RenderPipeline,
    pub blade_shadows: RenderPipeline,
    pub objects: RenderPipeline,
    pub object_shadows: RenderPipeline,
    pub ground: RenderPipeline,
    pub sky: RenderPipeline,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        use Output::{Maps, Picture, Shadow};
        let layouts = Layouts::new(device);
        let Layouts { land, species, light, casting, .. } = &layouts;
        let compute = |shader: Shader, entry, own| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry),
                layout: Some(&pipeline_layout(device, &[land, species, own])),
                module: &shader.compile(device),
                entry_point: Some(entry),
                compilation_options: Default::default(),
                cache: None,
            })
        };
        let [cover, relief, blades, objects, ground, sky] =
            [Shader::Cover, Shader::Relief, Shader::Blades, Shader::Objects, Shader::Ground, Shader::Sky]
                .map(|shader| shader.compile(device));
        let draw = |module, vertex, output, groups: &[&BindGroupLayout]| render(device, module, vertex, output, groups);
        Self {
            grow: compute(Shader::Grow, "grow", &layouts.grow),
            enlist: compute(Shader::Solve, "enlist", &layouts.solve),
            solve: compute(Shader::Solve, "solve", &layouts.solve),
            cover: draw(&cover, "corner", Maps("add_species", 2), &[land, species]),
            relief: draw(&relief, "corner", Maps("sun_over_terrain", 1), &[land]),
            blades: draw(&blades, "blade_vertex", Picture("blade_pixel"), &[land, light, &layouts.blades]),
            blade_shadows: draw(&blades, "blade_shadow", Shadow, &[land, casting, &layouts.blades]),
            objects: draw(&objects, "object_vertex", Picture("object_pixel"), &[land, light, &layouts.objects]),
            object_shadows: draw(&objects, "object_shadow", Shadow, &[land, casting, &layouts.objects]),
            ground: draw(&ground, "ground_vertex", Picture("ground_pixel"), &[land, light, &layouts.ground]),
            sky: draw(&sky, "sky_vertex", Picture("sky_pixel"), &[land, light]),
            layouts,
        }
    }
}

fn pipeline_layout(device: &wgpu::Device, groups: &[&BindGroupLayout]) -> wgpu::PipelineLayout {
    let groups: Vec<_> = groups.iter().copied().map(Some).collect();
    let descriptor = wgpu::PipelineLayoutDescriptor { label: None, bind_group_layouts: &groups, immediate_size: 0 };
    device.create_pipeline_layout(&descriptor)
}

fn render(
    device: &wgpu::Device,
    module: &ShaderModule,
    vertex: &str,
    output: Output,
    groups: &[&BindGroupLayout],
) -> RenderPipeline {
    let one = wgpu::BlendFactor::One;
    let add = wgpu::BlendComponent { src_factor: one, dst_factor: one, operation: wgpu::BlendOperation::Add };
    let blend = Some(wgpu::BlendState { color: add, alpha: add });
    let adding = wgpu::ColorTargetState { blend, ..COLOR_FORMAT.into() };
    let (fragment, targets, compare, samples) = match output {
        Output::Picture(entry) => {
            (Some(entry), vec![Some(COLOR_FORMAT.into())], Some(CompareFunction::GreaterEqual), SAMPLES)
        }
        Output::Shadow => (None, Vec::new(), Some(CompareFunction::Less), 1),
        Output::Maps(entry, count) => (Some(entry), vec![Some(adding); count], None, 1),
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(vertex),
        layout: Some(&pipeline_layout(device, groups)),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: compare.map(|compare| wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        fragment: fragment.map(|entry| wgpu::FragmentState {
            module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            targets: &targets,
        }),
        multiview_mask: None,
        cache: None,
    })
}
