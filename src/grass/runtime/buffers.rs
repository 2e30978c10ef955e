//! The runtime makes its samplers here, and the buffers of fixed size that a frame and a step work in. Some are made
//! once, and the others again when the scene or the capacity changes.

use wgpu::util::DeviceExt;

use super::layout::{ARGUMENT_SETS, HORIZON_RINGS, HORIZON_SECTORS, KNOT_WORDS, PYRAMID_ENTRIES, REGION_BLOCKS};
use super::pipelines::SHADOW_FORMAT;
use super::resources::{Binding, Resource, ResourceOwner, SamplerKind};
use super::species::TILE_BLADES;
use super::{Capacity, DepthDirection, Runtime};
use crate::grass::KNOTS;
use crate::grass::scene::{MAX_COLLIDERS, MAX_SPECIES};

/// The regions that one list can draw from. All those of the largest even field fit twice.
const MOST_REGIONS: u32 = 4096;
/// How many pairs of a collider and a tile a step can look at.
const MOST_REQUESTS: u32 = 1 << 16;
/// The entries of the tile table. It holds every request and every slot, and is then about half full.
const TABLE_ENTRIES: u32 = 2 * MOST_REQUESTS;

impl Runtime {
    /// Makes what depends on neither the scene nor the capacity.
    pub(super) fn create_fixed_resources(&mut self) {
        let resources = &mut self.resources;
        let device = resources.device.clone();
        let is_reversed = self.config.shadow_map.as_ref().is_some_and(|map| map.direction == DepthDirection::Reversed);
        let samplers = [
            (Binding::Clamped, SamplerKind::Clamped),
            (Binding::Repeated, SamplerKind::Repeated),
            (Binding::ShadowSampler, SamplerKind::Shadow),
            (Binding::CallerShadowSampler, if is_reversed { SamplerKind::ReversedShadow } else { SamplerKind::Shadow }),
        ];
        for (binding, kind) in samplers {
            resources.set(binding, ResourceOwner::Shared, Resource::sampler(&device, kind));
        }
        let points = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("collider mesh"),
            contents: bytemuck::cast_slice(&self.meshes.collider_points),
            usage: wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST,
        });
        resources.set(Binding::ColliderMesh, ResourceOwner::Shared, Resource::Buffer(points));

        let single = [Binding::Scene, Binding::View, Binding::Stepping, Binding::Conversion, Binding::Frame];
        for binding in single.into_iter().chain([Binding::GroundGrid, Binding::MeshTable, Binding::Plants]) {
            resources.reserve(binding, ResourceOwner::Shared, 1);
        }
        for (owner, uniforms) in [(ResourceOwner::Shared, Binding::View), (ResourceOwner::Step, Binding::Stepping)] {
            let buffer = resources.buffer(uniforms, owner).clone();
            resources.set(Binding::Wind, owner, Resource::Buffer(buffer));
            resources.reserve(Binding::Colliders, owner, MAX_COLLIDERS as u32);
        }
        for list in [ResourceOwner::View, ResourceOwner::Casters] {
            for binding in [Binding::Selection, Binding::Batches, Binding::BladeCounters] {
                resources.reserve(binding, list, 1);
            }
        }
        for owner in [ResourceOwner::View, ResourceOwner::Casters, ResourceOwner::Step] {
            resources.reserve(Binding::Arguments, owner, ARGUMENT_SETS);
        }
        resources.reserve(Binding::SolverArguments, ResourceOwner::Shared, MAX_SPECIES as u32);
        resources.reserve(Binding::Horizon, ResourceOwner::Shared, HORIZON_SECTORS * HORIZON_RINGS);
        resources.reserve(Binding::Regions, ResourceOwner::Shared, MOST_REGIONS);
        resources.reserve(Binding::Blocks, ResourceOwner::Shared, MOST_REGIONS * REGION_BLOCKS);
        resources.reserve(Binding::Pool, ResourceOwner::Shared, TABLE_ENTRIES);
        resources.reserve(Binding::TileTable, ResourceOwner::Shared, TABLE_ENTRIES);
        resources.reserve(Binding::ColliderLists, ResourceOwner::Shared, MOST_REQUESTS);
    }

    /// Makes what depends on them. A buffer whose size stays keeps its contents.
    pub(super) fn reserve_buffers(&mut self) {
        let Capacity { view_knots, caster_knots, pool_tiles, shadow_size } = self.capacity;
        let resources = &mut self.resources;
        // The squares of a surface keep their extents too.
        let pyramids = self.species.len() as u32 * if self.variant.has_surfaces() { 2 } else { 1 };
        resources.reserve(Binding::TileBounds, ResourceOwner::Shared, pyramids * PYRAMID_ENTRIES);
        resources.reserve(Binding::Claims, ResourceOwner::Shared, self.region_count.max(MOST_REGIONS * REGION_BLOCKS));
        resources.reserve(Binding::Knots, ResourceOwner::View, view_knots * KNOT_WORDS);
        resources.reserve(Binding::Knots, ResourceOwner::Casters, caster_knots * KNOT_WORDS);
        resources.reserve(Binding::Slots, ResourceOwner::Shared, pool_tiles);
        resources.reserve(Binding::KnotStates, ResourceOwner::Shared, pool_tiles * TILE_BLADES * KNOTS as u32);
        resources.reserve(Binding::SolverQueue, ResourceOwner::Shared, pool_tiles * TILE_BLADES);
        let own = resources.reserve_target(Binding::ShadowMap, ResourceOwner::Shared, shadow_size, SHADOW_FORMAT);
        // Without a map of the caller's, the shaders never read this one, but something must be bound.
        let callers = self.config.shadow_map.as_ref().map_or(&own, |map| &map.view);
        resources.set_texture(Binding::CallerShadowMap, ResourceOwner::Shared, callers);
    }

    pub(in crate::grass) fn capacity(&self) -> Capacity {
        self.capacity
    }

    /// The pool must be empty if its size changes.
    pub(in crate::grass) fn resize(&mut self, capacity: Capacity) {
        let has_changed = self.capacity != capacity;
        self.capacity = capacity;
        if has_changed && self.is_installed {
            self.reserve_buffers();
            self.rebind();
        }
    }

    pub(in crate::grass) fn buffer(&self, binding: Binding, owner: ResourceOwner) -> &wgpu::Buffer {
        self.resources.buffer(binding, owner)
    }

    /// How each species lies in tiles.
    pub(in crate::grass) fn tilings(&self) -> Vec<Tiling> {
        let mut first_region = 0;
        let mut tilings = Vec::new();
        for (index, (own, species)) in self.species.iter().zip(&self.scene.species).enumerate() {
            let grid = own.uniforms(species, index, first_region).grid;
            first_region += grid.region_count();
            let blocks = grid.first_region * REGION_BLOCKS..first_region * REGION_BLOCKS;
            tilings.push(Tiling { tiles: grid.counts, blocks, blades: own.blades(species) });
        }
        tilings
    }
}

pub(in crate::grass) struct Tiling {
    pub tiles: glam::UVec2,
    /// Counted through all species, with those that only fill up a region.
    pub blocks: std::ops::Range<u32>,
    pub blades: u64,
}
