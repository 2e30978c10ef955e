//! Every pipeline of the runtime is listed here, with its entry points and what it draws into. They are made once for
//! each variant of the shaders, and are then bound to their resources.

use std::collections::BTreeMap;

use strum::VariantArray;
use wgpu::{PrimitiveTopology, TextureFormat};

use super::Config;
use super::resources::{BoundResource, ResourceOwner, Resources};
use super::shaders::{BindingSlot, Shaders};
use super::variant::ShaderVariant;

pub(in crate::grass) const SHADOW_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// A compute shader, by its entry point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(in crate::grass) enum ComputeProgram {
    ReduceTexels,
    ReduceLevels,
    MeasureSquares,
    BeginStep,
    RequestTiles,
    AssignSlots,
    QueueBlades,
    Solve,
    SetUpCasters,
    SetUpView,
    PlaceGround,
    TraceHorizon,
    SelectRegions,
    SelectTiles,
    AllocateKnots,
    Grow,
    GrowCasters,
}

/// How a map is kept on the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::VariantArray)]
pub(in crate::grass) enum MapFormat {
    Float,
    Half,
    TwoHalves,
    FourHalves,
}

impl From<MapFormat> for TextureFormat {
    fn from(format: MapFormat) -> Self {
        match format {
            MapFormat::Float => Self::R32Float,
            MapFormat::Half => Self::R16Float,
            MapFormat::TwoHalves => Self::Rg16Float,
            MapFormat::FourHalves => Self::Rgba16Float,
        }
    }
}

/// A render pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grass) enum RenderProgram {
    Convert(MapFormat),
    Halve(MapFormat),
    Canopy,
    TerrainShadow,
    BladeShadows,
    ColliderShadows,
    CallerShadows,
    Colliders,
    NearBlades,
    FarBlades,
    Ground,
    /// For ground that is the same everywhere.
    PlainGround,
    Sky,
    PropShadows,
    CutOutShadows,
    Props,
    /// The meshes that grass grows on.
    Surfaces,
    PlantShadows,
    CallerPlantShadows,
    /// Heads, leaves and pictured blades.
    Plants,
    /// Scattered meshes.
    Solids,
}

/// What a render pipeline draws into.
pub(in crate::grass) enum Attachments {
    Map(MapFormat),
    /// It adds to both maps of the canopy.
    Canopy,
    OwnShadowMap,
    CallerShadowMap,
    Picture,
}

pub(in crate::grass) struct Stages {
    pub vertex: &'static str,
    pub fragment: Option<&'static str>,
    pub target: Attachments,
}

impl RenderProgram {
    /// The programs that may draw a frame.
    pub fn of_frame(config: &Config) -> impl Iterator<Item = Self> {
        let wanted = [
            (Self::ColliderShadows, config.draws_colliders),
            (Self::BladeShadows, true),
            (Self::CallerShadows, config.shadow_map.is_some()),
            (Self::Colliders, config.draws_colliders),
            (Self::NearBlades, true),
            (Self::FarBlades, true),
            (Self::Ground, config.draws_ground),
            (Self::PlainGround, config.draws_ground),
            (Self::Sky, config.draws_sky),
        ];
        wanted.into_iter().filter_map(|(program, is_wanted)| is_wanted.then_some(program))
    }

    /// The programs that draw the parts of meshes.
    fn of_parts(config: &Config, variant: ShaderVariant) -> impl Iterator<Item = Self> {
        let is_wanted = move |&program: &Self| {
            variant != ShaderVariant::Plain && (program != Self::Surfaces || variant.has_surfaces())
        };
        let all = [Self::PropShadows, Self::CutOutShadows, Self::Props, Self::Surfaces];
        config.draws_ground.then_some(all).into_iter().flatten().filter(is_wanted)
    }

    /// The programs that draw the parts of plants.
    fn of_plants(config: &Config, variant: ShaderVariant) -> impl Iterator<Item = Self> {
        let for_caller = config.shadow_map.is_some().then_some(Self::CallerPlantShadows);
        let all = [Self::PlantShadows, Self::Plants, Self::Solids].into_iter().chain(for_caller);
        all.filter(move |_| variant != ShaderVariant::Plain)
    }

    /// Whether its vertices make a strip of triangles, and not a list.
    pub fn is_strip(self) -> bool {
        matches!(self, Self::Ground | Self::PlainGround)
    }

    pub fn stages(self) -> Stages {
        let over_map = |fragment, target| Stages { vertex: "screen_vertex", fragment: Some(fragment), target };
        let depth_only = |vertex, target| Stages { vertex, fragment: None, target };
        let cut_out = |vertex, target| Stages { vertex, fragment: Some("cut_out_shadow"), target };
        let lit = |vertex, fragment| Stages { vertex, fragment: Some(fragment), target: Attachments::Picture };
        match self {
            Self::Convert(format) => over_map("convert_texel", Attachments::Map(format)),
            Self::Halve(format) => over_map("halve_texel", Attachments::Map(format)),
            Self::Canopy => over_map("add_species", Attachments::Canopy),
            Self::TerrainShadow => over_map("trace_terrain_shadow", Attachments::Map(MapFormat::Half)),
            Self::BladeShadows => depth_only("blade_shadow", Attachments::OwnShadowMap),
            Self::ColliderShadows => depth_only("collider_shadow", Attachments::OwnShadowMap),
            Self::CallerShadows => depth_only("blade_caller_shadow", Attachments::CallerShadowMap),
            Self::Colliders => lit("collider_vertex", "collider_pixel"),
            Self::NearBlades => lit("blade_vertex", "blade_pixel"),
            Self::FarBlades => lit("far_blade_vertex", "far_blade_pixel"),
            Self::PlainGround => lit("ground_vertex", "plain_ground_pixel"),
            Self::Ground => lit("ground_vertex", "ground_pixel"),
            Self::PropShadows => depth_only("prop_shadow", Attachments::OwnShadowMap),
            Self::CutOutShadows => cut_out("prop_shadow", Attachments::OwnShadowMap),
            Self::PlantShadows => cut_out("plant_shadow", Attachments::OwnShadowMap),
            Self::CallerPlantShadows => cut_out("plant_caller_shadow", Attachments::CallerShadowMap),
            Self::Plants => lit("plant_vertex", "plant_pixel"),
            Self::Solids => lit("solid_vertex", "prop_pixel"),
            Self::Props => lit("prop_vertex", "prop_pixel"),
            Self::Surfaces => lit("surface_vertex", "surface_pixel"),
            Self::Sky => lit("sky_vertex", "sky_pixel"),
        }
    }
}

/// A pipeline with the layout of its one bind group.
struct Reflected<P> {
    pipeline: P,
    layout: wgpu::BindGroupLayout,
    slots: Vec<BindingSlot>,
}

/// Which pipeline it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grass) enum PipelineId {
    Kernel(ComputeProgram),
    Program(RenderProgram),
}

/// A pipeline with its resources.
pub(in crate::grass) struct BoundPipeline<P> {
    pub id: PipelineId,
    pub entries: Vec<BoundResource>,
    pipeline: P,
    group: wgpu::BindGroup,
}

impl<P: Clone> Reflected<P> {
    fn bind(&self, id: PipelineId, resources: &Resources, owners: &[ResourceOwner]) -> BoundPipeline<P> {
        let entries = resources.entries(&self.slots, owners);
        BoundPipeline { id, pipeline: self.pipeline.clone(), group: resources.bind(&self.layout, &entries), entries }
    }
}

impl BoundPipeline<wgpu::ComputePipeline> {
    pub fn set(&self, pass: &mut wgpu::ComputePass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
    }
}

impl BoundPipeline<wgpu::RenderPipeline> {
    pub fn set(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
    }
}

pub(super) struct GrassPipelines {
    kernels: Vec<Reflected<wgpu::ComputePipeline>>,
    programs: BTreeMap<RenderProgram, Reflected<wgpu::RenderPipeline>>,
}

impl GrassPipelines {
    pub fn new(device: &wgpu::Device, shaders: &Shaders, config: &Config, variant: ShaderVariant) -> Self {
        let conversions = MapFormat::VARIANTS.iter().map(|&format| RenderProgram::Convert(format));
        let bakes = [
            RenderProgram::Halve(MapFormat::Half),
            RenderProgram::Halve(MapFormat::FourHalves),
            RenderProgram::Canopy,
            RenderProgram::TerrainShadow,
        ];
        let of_meshes = RenderProgram::of_parts(config, variant).chain(RenderProgram::of_plants(config, variant));
        let programs = conversions.chain(bakes).chain(RenderProgram::of_frame(config)).chain(of_meshes);
        Self {
            kernels: ComputeProgram::VARIANTS.iter().map(|&kernel| compute(device, shaders, kernel)).collect(),
            programs: programs.map(|program| (program, render(device, shaders, config, program))).collect(),
        }
    }

    pub fn kernel(
        &self,
        kernel: ComputeProgram,
        resources: &Resources,
        owners: &[ResourceOwner],
    ) -> BoundPipeline<wgpu::ComputePipeline> {
        self.kernels[kernel as usize].bind(PipelineId::Kernel(kernel), resources, owners)
    }

    pub fn program(
        &self,
        program: RenderProgram,
        resources: &Resources,
        owners: &[ResourceOwner],
    ) -> BoundPipeline<wgpu::RenderPipeline> {
        self.programs[&program].bind(PipelineId::Program(program), resources, owners)
    }
}

fn compute(device: &wgpu::Device, shaders: &Shaders, kernel: ComputeProgram) -> Reflected<wgpu::ComputePipeline> {
    let entry: &str = kernel.into();
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(entry),
        layout: None,
        module: &shaders.module,
        entry_point: Some(entry),
        compilation_options: Default::default(),
        cache: None,
    });
    Reflected { layout: pipeline.get_bind_group_layout(0), slots: shaders.slots(&[entry]), pipeline }
}

fn depth_state(format: TextureFormat, compare: wgpu::CompareFunction) -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format,
        depth_write_enabled: Some(true),
        depth_compare: Some(compare),
        stencil: Default::default(),
        bias: Default::default(),
    }
}

impl Attachments {
    pub fn colors(&self, config: &Config) -> Vec<Option<wgpu::ColorTargetState>> {
        match self {
            Self::Map(format) => vec![Some(TextureFormat::from(*format).into())],
            Self::Canopy => {
                let one = wgpu::BlendFactor::One;
                let add = wgpu::BlendComponent { src_factor: one, dst_factor: one, ..Default::default() };
                let blend = Some(wgpu::BlendState { color: add, alpha: add });
                vec![Some(wgpu::ColorTargetState { blend, ..TextureFormat::from(MapFormat::FourHalves).into() }); 2]
            }
            Self::OwnShadowMap | Self::CallerShadowMap => Vec::new(),
            Self::Picture => vec![Some(config.color_format.into())],
        }
    }

    fn depth(&self, config: &Config) -> Option<wgpu::DepthStencilState> {
        match self {
            Self::Map(_) | Self::Canopy => None,
            Self::OwnShadowMap => Some(depth_state(SHADOW_FORMAT, wgpu::CompareFunction::Less)),
            Self::CallerShadowMap => {
                config.shadow_map.as_ref().map(|map| depth_state(map.view.texture().format(), map.direction.compare()))
            }
            Self::Picture => Some(depth_state(config.depth_format, config.depth_direction.compare())),
        }
    }
}

fn render(
    device: &wgpu::Device,
    shaders: &Shaders,
    config: &Config,
    program: RenderProgram,
) -> Reflected<wgpu::RenderPipeline> {
    let Stages { vertex, fragment, target } = program.stages();
    let module = &shaders.module;
    let targets = target.colors(config);
    let count = if matches!(target, Attachments::Picture) { config.sample_count } else { 1 };
    let topology = if program.is_strip() { PrimitiveTopology::TriangleStrip } else { PrimitiveTopology::TriangleList };
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: fragment.or(Some(vertex)),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: wgpu::PrimitiveState { topology, ..Default::default() },
        depth_stencil: target.depth(config),
        multisample: wgpu::MultisampleState { count, ..Default::default() },
        fragment: fragment.map(|entry| wgpu::FragmentState {
            module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            targets: &targets,
        }),
        multiview_mask: None,
        cache: None,
    });
    let slots = shaders.slots(&[vertex, fragment.unwrap_or(vertex)]);
    Reflected { layout: pipeline.get_bind_group_layout(0), slots, pipeline }
}
