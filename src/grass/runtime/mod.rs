//! The runtime holds a scene on a device, and records its steps and frames.
//!
//! The shaders do all the work, and this module only feeds them. `install` puts a scene on the device, with the help of
//! `maps`, `species` and `props`. `step` and `frame` then upload the time, the colliders and the view, and play the
//! fixed lists of dispatches in `recording`. `resources` finds what each pipeline binds by its name in the shaders.

mod bands;
mod buffers;
mod collider;
pub(super) mod commands;
mod config;
mod counters;
mod daylight;
mod edit;
pub(super) mod frame;
mod install;
pub(super) mod layout;
mod maps;
mod mesh_table;
pub(super) mod meshes;
pub(super) mod pipelines;
pub(super) mod plants;
mod props;
pub(super) mod recording;
pub(super) mod resources;
pub(super) mod shaders;
mod species;
pub(super) mod step;
pub(super) mod transfer;
pub(super) mod variant;
pub(super) mod view;
mod wgsl;
pub(super) mod wind;

use std::collections::BTreeMap;
use std::ops::Range;

use glam::Vec3;

pub(crate) use bands::LodBand;
pub use collider::Collider;
pub(super) use collider::LEAST_RADIUS;
pub(super) use config::{Capacity, MOST_KNOTS};
pub use config::{Config, DepthDirection, ShadowMap};
pub use counters::Counters;
pub(super) use counters::{DeviceCounters, ListCounters};
pub(crate) use daylight::Daylight;
pub use edit::MapPatch;
pub(crate) use meshes::ColliderSolid;
pub(super) use species::TILE_BLADES;
pub use view::View;
pub(super) use view::{BakeRegion, SHADOW_TEXELS_PER_PIXEL};

use super::{Error, Scene, SceneError};
use commands::InstallCommand;
use layout::ColliderInstance;
use maps::DeviceMaps;
use meshes::{COLLIDER_MESHES, Meshes};
use pipelines::{BoundPipeline, GrassPipelines, RenderProgram};
use props::{DeviceMeshes, PartDraw};
use recording::Recording;
use resources::Resources;
use shaders::Shaders;
use species::DeviceSpecies;
use step::Clock;
use transfer::{Readback, Uploader};
use variant::ShaderVariant;

/// A scene on your device.
///
/// In each frame, call [`step`](Self::step) and [`prepare`](Self::prepare) with your encoder, and then
/// [`draw`](Self::draw) in your pass. Submit every encoder that you have passed, in order.
///
/// The scene's own colliders and rigid bodies are not played: in a game, the colliders are yours.
pub struct Runtime {
    config: Config,
    capacity: Capacity,
    pub(super) resources: Resources,
    pub(super) variant: ShaderVariant,
    pipelines: GrassPipelines,
    /// Those of the variants that earlier scenes needed.
    spare_pipelines: BTreeMap<ShaderVariant, (Shaders, GrassPipelines)>,
    pub(super) recordings: Recordings,
    pub(super) meshes: Meshes,
    uploader: Uploader,
    readback: Readback,
    /// If there is one, it keeps the commands that have put the scene on the device.
    pub(super) journal: Option<Vec<InstallCommand>>,

    /// Without its objects and its camera.
    scene: Scene,
    is_installed: bool,
    maps: DeviceMaps,
    species: Vec<DeviceSpecies>,
    scene_meshes: DeviceMeshes,
    region_count: u32,
    pub(super) plain_height: f32,
    /// The way to the sun for which the terrain's shadows are baked.
    terrain_shadow_sun: Option<Vec3>,

    clock: Clock,
    /// Kept only for its memory.
    instances: Vec<ColliderInstance>,
    /// The instances of each collider mesh.
    drawn_colliders: [Range<u32>; COLLIDER_MESHES],

    counted: DeviceCounters,
    blades_total: u64,
    frame_upload_bytes: u64,
    memory_bytes: u64,
}

/// All that a step and a frame run, with its resources bound.
#[derive(Default)]
pub(super) struct Recordings {
    pub step: Recording,
    pub casters: Recording,
    pub view: Recording,
    pub programs: BTreeMap<RenderProgram, BoundPipeline<wgpu::RenderPipeline>>,
    pub parts: Vec<PartDraw>,
    pub plants: Vec<plants::PlantDraw>,
}

impl Runtime {
    /// Compiles the shaders and uploads the scene. Only this call submits to the queue and waits for the device,
    /// which needs wgpu's default limits and no optional feature.
    ///
    /// It fails if the scene has too many blades, or if the device cannot do what the configuration asks for.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, scene: &Scene, config: &Config) -> Result<Self, Error> {
        config.validate(device)?;
        let mut runtime = with_error_scopes(device, || Self::without_scene(device, config, ShaderVariant::of(scene)))?;
        with_error_scopes(device, || runtime.set_scene(queue, scene))?;
        runtime.uploader.bytes = 0;
        Ok(runtime)
    }

    /// It must be given a scene before anything else is asked of it.
    pub(super) fn without_scene(
        device: &wgpu::Device,
        config: &Config,
        variant: ShaderVariant,
    ) -> Result<Self, SceneError> {
        let shaders = Shaders::new(device, config, variant)?;
        let mut runtime = Self {
            config: config.clone(),
            capacity: config.capacity(),
            variant,
            pipelines: GrassPipelines::new(device, &shaders, config, variant),
            spare_pipelines: BTreeMap::new(),
            resources: Resources::new(device, shaders),
            recordings: Recordings::default(),
            meshes: Meshes::new(device),
            uploader: Uploader::new(device),
            readback: Readback::new(device, size_of::<DeviceCounters>() as u64),
            journal: None,
            scene: Scene::bare(),
            is_installed: false,
            maps: DeviceMaps::default(),
            species: Vec::new(),
            scene_meshes: DeviceMeshes::default(),
            region_count: 0,
            plain_height: 0.0,
            terrain_shadow_sun: None,
            clock: Clock::default(),
            instances: Vec::new(),
            drawn_colliders: Default::default(),
            counted: DeviceCounters::default(),
            blades_total: 0,
            frame_upload_bytes: 0,
            memory_bytes: 0,
        };
        runtime.create_fixed_resources();
        Ok(runtime)
    }

    /// Everything must be bound anew after this.
    fn use_variant(&mut self, variant: ShaderVariant) -> Result<(), SceneError> {
        if variant == self.variant {
            return Ok(());
        }
        let (shaders, pipelines) = match self.spare_pipelines.remove(&variant) {
            Some(spare) => spare,
            None => {
                let shaders = Shaders::new(&self.resources.device, &self.config, variant)?;
                let pipelines = GrassPipelines::new(&self.resources.device, &shaders, &self.config, variant);
                (shaders, pipelines)
            }
        };
        let earlier_shaders = std::mem::replace(&mut self.resources.shaders, shaders);
        let earlier_pipelines = std::mem::replace(&mut self.pipelines, pipelines);
        self.spare_pipelines.insert(self.variant, (earlier_shaders, earlier_pipelines));
        self.variant = variant;
        Ok(())
    }

    /// Binds every pipeline anew, after a resource has been replaced.
    fn rebind(&mut self) {
        let species = self.species.len();
        let pipelines = &self.pipelines;
        let resources = &self.resources;
        let programs = RenderProgram::of_frame(&self.config).chain([RenderProgram::TerrainShadow]);
        let bind = |program: RenderProgram| (program, pipelines.program(program, resources, &[program.owner()]));
        self.recordings = Recordings {
            step: Recording::of_step(species, pipelines, resources),
            casters: Recording::of_casters(species, pipelines, resources),
            view: Recording::of_view(species, pipelines, resources),
            programs: programs.map(bind).collect(),
            parts: self.part_draws(),
            plants: self.plant_draws(),
        };
        self.memory_bytes = resources.bytes();
    }
}

impl std::fmt::Debug for Runtime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Runtime").field("config", &self.config).finish_non_exhaustive()
    }
}

/// Turns what the device objects to into an error, where wgpu would otherwise panic.
fn with_error_scopes<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T, SceneError>) -> Result<T, Error> {
    let filters = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::OutOfMemory];
    let scopes = filters.map(|filter| device.push_error_scope(filter));
    let result = work();
    // Every scope must be popped, and the innermost first.
    let mut errors = Vec::new();
    for scope in scopes.into_iter().rev() {
        if let Some(error) = pollster::block_on(scope.pop()) {
            errors.push(error);
        }
    }
    match errors.first() {
        Some(error) => Err(Error(SceneError::device(error))),
        None => result.map_err(Error),
    }
}
