//! The manifest describes the runtime's resources and commands in WebGPU's terms. It lists the commands that install
//! the scene, then the dispatches and draws of a step and a frame, and numbers each resource and pipeline as it comes
//! up. `web/manifest.d.ts` has the same types for the page.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DVec2, UVec2, Vec2};
use serde::Serialize;
use wgpu::TextureFormat;

use super::layouts::{self, TypeLayout};
use super::tracks::Tracks;
use super::{ByteRange, Data, Floats};
use crate::base::Size;
use crate::grass::runtime::commands::{InstallCommand, PYRAMID_ROW_BYTES};
use crate::grass::runtime::frame::{Draws, SHADOW_PROGRAMS};
use crate::grass::runtime::layout::{BAND_ARGUMENTS, GROUND_ARGUMENTS};
use crate::grass::runtime::meshes::ColliderMesh;
use crate::grass::runtime::pipelines::{Attachments, BoundPipeline, PipelineId, RenderProgram, Stages};
use crate::grass::runtime::recording::{BoundWorkgroups, Recording, arguments_offset};
use crate::grass::runtime::resources::{Binding, Resource, ResourceOwner, SamplerKind};
use crate::grass::runtime::{SHADOW_TEXELS_PER_PIXEL, shaders, step, view, wind};
use crate::grass::scene::MAX_COLLIDERS;
use crate::grass::{Config, Quantity, Runtime, STEPS_PER_SECOND, Scene, Terrain};

/// The page's script refuses a scene that another version has written.
const VERSION: u32 = 1;

/// An index into a list of the manifest.
type Index = usize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Manifest {
    version: u32,
    shader: String,
    layouts: BTreeMap<String, TypeLayout>,
    constants: Constants,
    buffers: Vec<Buffer>,
    textures: Vec<WebTexture>,
    pipelines: Vec<WebPipeline>,
    install: Vec<WebCommand>,
    step: Vec<WebDispatch>,
    /// It is played whenever the sun has moved.
    terrain_shadow: WebCommand,
    casters: Vec<WebDispatch>,
    shadows: Vec<Draw>,
    view: Vec<WebDispatch>,
    picture: Vec<Draw>,
    inputs: Inputs,
    terrain: Option<Floats>,
    tracks: Tracks,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Constants {
    steps_per_second: f64,
    most_steps: u64,
    most_colliders: usize,
    cloud_size: f64,
    frequency_step: f64,
    octave_turn: DVec2,
    gust_cells: DVec2,
    gust_change: f64,
    haze_height: f32,
    orthographic_lens: f32,
    shadow_texels_per_pixel: f32,
    plain_height: f32,
    has_terrain: bool,
    size: Vec2,
    /// The mean length of a blade, over all species.
    blade_length: f32,
    uses_lists: bool,
    debug: u32,
}

/// What the page writes to or draws with by itself.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Inputs {
    view: Index,
    stepping: Index,
    stepped_colliders: Index,
    drawn_colliders: Index,
    indices: Index,
    shadow_map: Index,
    ball_indices: Range<u32>,
    box_indices: Range<u32>,
}

#[derive(Serialize)]
struct Buffer {
    size: u64,
    usage: u32,
}

#[derive(Serialize)]
struct WebTexture {
    width: u32,
    height: u32,
    levels: u32,
    format: &'static str,
    usage: u32,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum WebPipeline {
    Compute { entry: &'static str },
    Render { vertex: &'static str, fragment: Option<&'static str>, is_strip: bool, target: RenderTarget },
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum RenderTarget {
    Maps { formats: Vec<&'static str>, adds: bool },
    ShadowMap,
    Picture,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Reference {
    Buffer { index: Index },
    Texture { index: Index, level: Option<u32> },
    Sampler { sampler: SamplerKind },
}

#[derive(Serialize)]
struct PipelineCall {
    pipeline: Index,
    /// By their numbers in the bind group.
    bindings: BTreeMap<u32, Reference>,
}

#[derive(Serialize)]
struct WebDispatch {
    call: PipelineCall,
    workgroups: WebWorkgroups,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum WebWorkgroups {
    Fixed { counts: UVec2 },
    Indirect { buffer: Index, offset: u64 },
}

/// The kinds are also the layers that a page can leave out.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Draw {
    Blades {
        call: PipelineCall,
        buffer: Index,
        offsets: Vec<u64>,
    },
    Plants {
        call: PipelineCall,
        buffer: Index,
        offsets: Vec<u64>,
    },
    Ground {
        call: PipelineCall,
        buffer: Index,
        offset: u64,
    },
    Colliders {
        call: PipelineCall,
    },
    /// It belongs to the layer of the ground.
    Part {
        call: PipelineCall,
        vertices: u32,
    },
    Sky {
        call: PipelineCall,
    },
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum WebCommand {
    Write { buffer: Index, bytes: ByteRange },
    Fill { buffer: Index, bytes: ByteRange },
    Upload { texture: Index, texels: Floats },
    Compute { dispatches: Vec<WebDispatch> },
    Bake { targets: Vec<Reference>, calls: Vec<PipelineCall> },
    Copy { buffer: Index, texture: Index, bytes_per_row: u32 },
}

fn format_name(format: TextureFormat) -> &'static str {
    match format {
        TextureFormat::R16Float => "r16float",
        TextureFormat::Rg16Float => "rg16float",
        TextureFormat::Rgba16Float => "rgba16float",
        TextureFormat::R32Float => "r32float",
        TextureFormat::Rgba32Float => "rgba32float",
        TextureFormat::Depth32Float => "depth32float",
        other => unreachable!("the runtime makes no texture of {other:?}"),
    }
}

/// The place of an item in a list, to which it is added if it is new.
fn index_in<T: PartialEq + Clone>(list: &mut Vec<T>, item: &T) -> Index {
    if let Some(index) = list.iter().position(|known| known == item) {
        return index;
    }
    list.push(item.clone());
    list.len() - 1
}

/// Numbers the resources and pipelines as the commands come to them.
struct ManifestBuilder<'a> {
    runtime: &'a Runtime,
    buffers: Vec<wgpu::Buffer>,
    textures: Vec<wgpu::Texture>,
    pipelines: Vec<PipelineId>,
}

impl ManifestBuilder<'_> {
    fn buffer(&mut self, buffer: &wgpu::Buffer) -> Index {
        index_in(&mut self.buffers, buffer)
    }

    fn named_buffer(&mut self, binding: Binding, owner: ResourceOwner) -> Index {
        self.buffer(self.runtime.buffer(binding, owner))
    }

    fn texture(&mut self, view: &wgpu::TextureView) -> Index {
        index_in(&mut self.textures, view.texture())
    }

    fn reference(&mut self, resource: &Resource) -> Reference {
        match resource {
            Resource::Buffer(buffer) => Reference::Buffer { index: self.buffer(buffer) },
            Resource::Texture(view) => Reference::Texture { index: self.texture(view), level: None },
            Resource::Level(view, level) => Reference::Texture { index: self.texture(view), level: Some(*level) },
            Resource::Sampler(_, kind) => Reference::Sampler { sampler: *kind },
        }
    }

    fn call<P>(&mut self, bound: &BoundPipeline<P>) -> PipelineCall {
        let bindings = bound.entries.iter().map(|entry| (entry.number, self.reference(&entry.resource))).collect();
        PipelineCall { pipeline: index_in(&mut self.pipelines, &bound.id), bindings }
    }

    fn dispatches(&mut self, recording: &Recording) -> Vec<WebDispatch> {
        let mut dispatches = Vec::new();
        for dispatch in &recording.0 {
            let workgroups = match &dispatch.workgroups {
                BoundWorkgroups::Fixed(counts) => WebWorkgroups::Fixed { counts: *counts },
                BoundWorkgroups::Indirect { buffer, offset } => {
                    WebWorkgroups::Indirect { buffer: self.buffer(buffer), offset: *offset }
                }
            };
            dispatches.push(WebDispatch { call: self.call(&dispatch.kernel), workgroups });
        }
        dispatches
    }

    fn draws(&mut self, program: RenderProgram) -> Vec<Draw> {
        let recordings = &self.runtime.recordings;
        let buffer = self.named_buffer(Binding::Arguments, program.owner());
        let mut call = || self.call(&recordings.programs[&program]);
        match program.draws() {
            Draws::Blades(bands) => {
                let offsets = bands.map(|it| arguments_offset(BAND_ARGUMENTS + it as u32)).collect();
                vec![Draw::Blades { call: call(), buffer, offsets }]
            }
            Draws::Ground => vec![Draw::Ground { call: call(), buffer, offset: arguments_offset(GROUND_ARGUMENTS) }],
            Draws::Colliders => vec![Draw::Colliders { call: call() }],
            Draws::Screen => vec![Draw::Sky { call: call() }],
            Draws::Plants => {
                let plants = recordings.plants.iter().filter(|plant| plant.program == program);
                let draws = plants.map(|plant| Draw::Plants {
                    call: self.call(&plant.bound),
                    buffer,
                    offsets: plant.sets().map(arguments_offset).collect(),
                });
                draws.collect()
            }
            Draws::Parts => {
                let parts = recordings.parts.iter().filter(|part| part.program == program);
                parts.map(|part| Draw::Part { call: self.call(&part.bound), vertices: part.vertices }).collect()
            }
        }
    }

    /// While a scene is installed, every bake covers the whole of its targets.
    fn command(&mut self, command: &InstallCommand, data: &mut Data) -> WebCommand {
        match command {
            InstallCommand::Write { buffer, bytes } => {
                WebCommand::Write { buffer: self.buffer(buffer), bytes: data.add(bytes) }
            }
            InstallCommand::Fill { buffer, bytes } => {
                WebCommand::Fill { buffer: self.buffer(buffer), bytes: data.add(bytes) }
            }
            InstallCommand::Upload { texture, map, quantity } => WebCommand::Upload {
                texture: self.texture(texture),
                texels: data.add_floats(map.values(), map.size(), *quantity),
            },
            InstallCommand::Compute(recording) => WebCommand::Compute { dispatches: self.dispatches(recording) },
            InstallCommand::Bake { targets, draws, .. } => WebCommand::Bake {
                targets: targets.iter().map(|target| self.reference(target)).collect(),
                calls: draws.iter().map(|draw| self.call(draw)).collect(),
            },
            InstallCommand::CopyPyramid { buffer, texture } => WebCommand::Copy {
                buffer: self.buffer(buffer),
                texture: self.texture(texture),
                bytes_per_row: PYRAMID_ROW_BYTES,
            },
        }
    }

    fn inputs(&mut self) -> Inputs {
        let (meshes, resources) = (&self.runtime.meshes, &self.runtime.resources);
        Inputs {
            view: self.named_buffer(Binding::View, ResourceOwner::Shared),
            stepping: self.named_buffer(Binding::Stepping, ResourceOwner::Step),
            stepped_colliders: self.named_buffer(Binding::Colliders, ResourceOwner::Step),
            drawn_colliders: self.named_buffer(Binding::Colliders, ResourceOwner::Shared),
            indices: self.buffer(&meshes.indices),
            shadow_map: self.texture(resources.texture(Binding::ShadowMap)),
            ball_indices: meshes.collider_ranges[ColliderMesh::Ball as usize].clone(),
            box_indices: meshes.collider_ranges[ColliderMesh::Box as usize].clone(),
        }
    }
}

impl WebPipeline {
    fn new(id: PipelineId, config: &Config) -> Self {
        let program = match id {
            PipelineId::Kernel(kernel) => return Self::Compute { entry: kernel.into() },
            PipelineId::Program(program) => program,
        };
        let Stages { vertex, fragment, target } = program.stages();
        let target = match target {
            Attachments::Map(_) | Attachments::Canopy => {
                let colors: Vec<_> = target.colors(config).into_iter().flatten().collect();
                let formats = colors.iter().map(|color| format_name(color.format)).collect();
                RenderTarget::Maps { formats, adds: colors.iter().any(|color| color.blend.is_some()) }
            }
            Attachments::OwnShadowMap | Attachments::CallerShadowMap => RenderTarget::ShadowMap,
            Attachments::Picture => RenderTarget::Picture,
        };
        Self::Render { vertex, fragment, is_strip: program.is_strip(), target }
    }
}

impl Constants {
    fn new(runtime: &Runtime, scene: &Scene) -> Self {
        Self {
            steps_per_second: STEPS_PER_SECOND,
            most_steps: step::MOST_STEPS,
            most_colliders: MAX_COLLIDERS,
            cloud_size: wind::CLOUD_SIZE,
            frequency_step: wind::FREQUENCY_STEP,
            octave_turn: wind::OCTAVE_TURN,
            gust_cells: wind::GUST_CELLS,
            gust_change: wind::GUST_CHANGE,
            haze_height: view::HAZE_HEIGHT,
            orthographic_lens: view::ORTHOGRAPHIC_LENS,
            shadow_texels_per_pixel: SHADOW_TEXELS_PER_PIXEL,
            plain_height: runtime.plain_height,
            has_terrain: scene.ground.is_present,
            size: scene.ground.size.max(Vec2::splat(1e-3)),
            blade_length: runtime.sward_height(),
            uses_lists: scene.object_lists,
            debug: scene.debug as u32,
        }
    }
}

/// The top of the terrain and the surfaces, over the extent of the ground.
fn tops_of(scene: &Scene, data: &mut Data) -> Floats {
    const SIDE: u32 = 256;
    let terrain = Terrain::of(scene);
    let top = |index: u32| {
        let uv = (UVec2::new(index % SIDE, index / SIDE).as_vec2() + 0.5) / SIDE as f32;
        terrain.top((uv - 0.5) * terrain.size)
    };
    let tops: Vec<f32> = (0..SIDE * SIDE).map(top).collect();
    data.add_floats(&tops, Size::square(SIDE), Quantity::Elevation)
}

impl Manifest {
    /// The runtime must have kept a journal of installing the scene.
    pub fn new(runtime: &Runtime, config: &Config, scene: &Scene, tracks: Tracks, data: &mut Data) -> Self {
        let mut builder = ManifestBuilder { runtime, buffers: Vec::new(), textures: Vec::new(), pipelines: Vec::new() };
        let recordings = &runtime.recordings;
        let meshes = &runtime.meshes;
        let inputs = builder.inputs();
        let points = builder.named_buffer(Binding::ColliderMesh, ResourceOwner::Shared);
        let mut install = vec![
            WebCommand::Write { buffer: inputs.indices, bytes: data.add(bytemuck::cast_slice(&meshes.index_values)) },
            WebCommand::Write { buffer: points, bytes: data.add(bytemuck::cast_slice(&meshes.collider_points)) },
        ];
        // Without a terrain, a page still needs to know what its pointer rests on.
        let has_surfaces = scene.species.iter().any(|species| species.surface.is_some());
        let tops = if has_surfaces { Some(tops_of(scene, data)) } else { None };
        let mut terrain = None;
        for command in runtime.journal.iter().flatten() {
            let described = builder.command(command, data);
            if let (InstallCommand::Upload { quantity: Quantity::Elevation, .. }, WebCommand::Upload { texels, .. }) =
                (command, &described)
            {
                terrain = Some(*texels);
            }
            install.push(described);
        }
        let shadow_target = Resource::Texture(runtime.resources.texture(Binding::TerrainShadow).clone());
        let terrain_shadow = WebCommand::Bake {
            targets: vec![builder.reference(&shadow_target)],
            calls: vec![builder.call(&recordings.programs[&RenderProgram::TerrainShadow])],
        };
        let [step, casters, view] =
            [&recordings.step, &recordings.casters, &recordings.view].map(|it| builder.dispatches(it));
        let shadows = SHADOW_PROGRAMS.into_iter().flat_map(|program| builder.draws(program)).collect();
        let picture = runtime.picture_programs().flat_map(|program| builder.draws(program)).collect();
        let texture = |texture: &wgpu::Texture| WebTexture {
            width: texture.width(),
            height: texture.height(),
            levels: texture.mip_level_count(),
            format: format_name(texture.format()),
            usage: texture.usage().bits(),
        };
        Self {
            version: VERSION,
            shader: shaders::common_source(runtime.variant),
            layouts: layouts::of_written_structs(&runtime.resources.shaders.parsed),
            constants: Constants::new(runtime, scene),
            buffers: builder.buffers.iter().map(|it| Buffer { size: it.size(), usage: it.usage().bits() }).collect(),
            textures: builder.textures.iter().map(texture).collect(),
            pipelines: builder.pipelines.iter().map(|&id| WebPipeline::new(id, config)).collect(),
            install,
            step,
            terrain_shadow,
            casters,
            shadows,
            view,
            picture,
            inputs,
            terrain: tops.or(terrain),
            tracks,
        }
    }
}
