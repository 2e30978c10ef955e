//! Installing a scene puts it on the device, and keeps whatever is the same as in the last one. The maps are loaded
//! first, and then the meshes and the plants. Last, the uniforms are written, and the bounds of the tiles and the
//! canopies are baked.

use std::collections::BTreeSet;

use bytemuck::Zeroable;
use glam::{UVec2, Vec2, Vec3, Vec4};
use strum::VariantArray;
use wgpu::CommandEncoder;

use super::Runtime;
use super::bands::LodBand;
use super::commands::InstallCommand;
use super::layout::{PYRAMID_ENTRIES, SceneUniforms, SpeciesUniforms, TileGrid, WORKGROUP};
use super::maps::DeviceMap;
use super::pipelines::{ComputeProgram, MapFormat, RenderProgram};
use super::recording::Recording;
use super::resources::{Binding, Resource, ResourceOwner};
use super::species::{DeviceSpecies, MOST_LEAF_AREA};
use super::variant::ShaderVariant;
use crate::base::mesh::Bounds;
use crate::grass::scene::{MeshId, PlacedMesh, check_densities};
use crate::grass::{MapKind, Quantity, Scene, SceneError, Species, Terrain};

const CANOPY_SIDES: std::ops::RangeInclusive<u32> = 128..=1024;
const TERRAIN_SHADOW_SIDE: u32 = 384;
/// The least side of a quad of the drawn ground follows the terrain's texels, within this range.
const FINEST_QUADS: std::ops::RangeInclusive<f32> = 0.06..=4.0;

fn binding_of(kind: MapKind) -> Binding {
    match kind {
        MapKind::Density => Binding::DensityMap,
        MapKind::Height => Binding::HeightMap,
        MapKind::Width => Binding::WidthMap,
        MapKind::Bend => Binding::BendMap,
        MapKind::LeanDirection => Binding::LeanDirectionMap,
        MapKind::Lean => Binding::LeanMap,
        MapKind::Variation => Binding::VariationMap,
        MapKind::Clumping => Binding::ClumpingMap,
        MapKind::Color => Binding::ColorMap,
    }
}

impl Runtime {
    /// Takes another scene, and keeps whatever is the same. It submits and waits only if a map or a species has
    /// changed. The pool is left as it is, so the caller must empty it if the tiles are laid out anew.
    pub(in crate::grass) fn set_scene(&mut self, queue: &wgpu::Queue, scene: &Scene) -> Result<(), SceneError> {
        scene.validate()?;
        let is_same_sward = self.is_installed
            && (&scene.ground, &scene.species) == (&self.scene.ground, &self.scene.species)
            && (&scene.meshes, &scene.props) == (&self.scene.meshes, &self.scene.props);
        let is_same = is_same_sward && scene.wind.strength == self.scene.wind.strength;
        if !is_same {
            let maps = self.load_maps(queue, scene)?;
            let density = |species| {
                let summary = maps.get(Species::map(species, MapKind::Density), Quantity::Density).summary;
                (species, summary.mean.x, summary.greatest)
            };
            check_densities(scene.species.iter().map(density))?;
            self.use_variant(ShaderVariant::of(scene))?;
            self.maps = maps;
        }
        self.scene = Scene {
            ground: scene.ground.clone(),
            species: scene.species.clone(),
            meshes: scene.meshes.clone(),
            props: scene.props.clone(),
            wind: scene.wind.clone(),
            atmosphere: scene.atmosphere.clone(),
            debug: scene.debug,
            object_lists: scene.object_lists,
            ..Scene::bare()
        };
        if is_same {
            return Ok(());
        }
        self.set_shared_maps();
        if !is_same_sward {
            let mut encoder = self.resources.device.create_command_encoder(&Default::default());
            let earlier = std::mem::take(&mut self.scene_meshes);
            self.install_meshes(&mut encoder, scene, &earlier);
            let layouts =
                self.scene_meshes.surfaces.iter().map(|table| table.as_ref().map(|it| it.layout).unwrap_or_default());
            self.species = scene
                .species
                .iter()
                .zip(layouts)
                .map(|(it, layout)| DeviceSpecies::new(scene, it, &self.maps, layout))
                .collect();
            self.install_plants(&mut encoder, scene, &earlier);
            self.install_species(&mut encoder);
            queue.submit([encoder.finish()]);
            self.terrain_shadow_sun = None;
            self.is_installed = true;
        }
        self.rebind();
        Ok(())
    }

    /// Whether any species has blades with a length and a width.
    pub(in crate::grass) fn has_blades(&self) -> bool {
        let has_extent =
            |own: &DeviceSpecies| [MapKind::Height, MapKind::Width].iter().all(|&it| own.summary(it).greatest > 0.0);
        self.species.iter().zip(&self.scene.species).any(|(own, species)| own.blades(species) > 0 && has_extent(own))
    }

    pub(in crate::grass) fn species_with_masks_for_densities(&self) -> Vec<usize> {
        let looks_like_mask = |&index: &usize| {
            let species = &self.scene.species[index];
            let peak = self.species[index].summary(MapKind::Density).greatest;
            species.parts.is_empty() && !species.density.is_constant() && peak > 0.0 && peak <= 1.0
        };
        (0..self.species.len()).filter(looks_like_mask).collect()
    }

    /// The mean length of a blade, over all species.
    pub(in crate::grass) fn sward_height(&self) -> f32 {
        let species = self.species.iter().zip(&self.scene.species);
        let total: f32 = species.map(|(own, it)| own.blades(it) as f32 * own.summary(MapKind::Height).mean.x).sum();
        total / self.blades_total.max(1) as f32
    }

    fn set_map(&mut self, binding: Binding, owner: ResourceOwner, map: &DeviceMap) {
        self.resources.set_texture(binding, owner, &map.view);
        let pyramid = match binding {
            Binding::TerrainMap => Binding::TerrainPyramid,
            Binding::DensityMap => Binding::DensityPyramid,
            Binding::HeightMap => Binding::HeightPyramid,
            _ => return,
        };
        if let Some(view) = &map.pyramid {
            self.resources.set_texture(pyramid, owner, view);
        }
    }

    fn set_shared_maps(&mut self) {
        let Scene { ground, wind, .. } = &self.scene;
        let maps = [
            (Binding::TerrainMap, self.maps.get(&ground.height, Quantity::Elevation)),
            (Binding::GroundColor, self.maps.get(&ground.material.color, Quantity::GroundColor)),
            (Binding::GroundRoughness, self.maps.get(&ground.material.roughness, Quantity::Roughness)),
            (Binding::GroundNormal, self.maps.get(&ground.material.normal, Quantity::GroundColor)),
            (Binding::WindMap, self.maps.get(&wind.strength, Quantity::WindStrength)),
        ];
        let shadow_side = if ground.height.is_constant() { 1 } else { TERRAIN_SHADOW_SIDE };
        self.resources.reserve_target(
            Binding::TerrainShadow,
            ResourceOwner::Shared,
            shadow_side,
            MapFormat::Half.into(),
        );
        for (binding, map) in maps {
            self.set_map(binding, ResourceOwner::Shared, &map);
        }
    }

    /// Uploads the uniforms of the scene and its species, and bakes the bounds of their tiles and the canopy.
    pub(super) fn install_species(&mut self, encoder: &mut CommandEncoder) {
        let count = self.species.len();
        self.resources.forget(|_, owner| matches!(owner, ResourceOwner::Species(index) if index >= count));
        let mut uniforms = Vec::new();
        self.region_count = 0;
        for index in 0..count {
            let own = self.species[index].uniforms(&self.scene.species[index], index, self.region_count);
            self.region_count += own.grid.region_count();
            let owner = ResourceOwner::Species(index);
            for &kind in MapKind::VARIANTS {
                self.set_map(binding_of(kind), owner, &self.species[index].map(kind).device.clone());
            }
            self.resources.reserve(Binding::Species, owner, 1);
            self.write(encoder, Binding::Species, owner, own);
            uniforms.push(own);
        }
        let scene = self.scene_uniforms(&uniforms);
        self.write(encoder, Binding::Scene, ResourceOwner::Shared, scene);
        self.plain_height = scene.plain_height;
        self.blades_total = self.species.iter().zip(&self.scene.species).map(|(own, it)| own.blades(it)).sum();
        self.reserve_buffers();

        let owners: Vec<ResourceOwner> = (0..count).map(ResourceOwner::Species).collect();
        let workgroups = UVec2::new(PYRAMID_ENTRIES.div_ceil(WORKGROUP), 1);
        let measures =
            owners.iter().map(|&owner| self.dispatch(ComputeProgram::MeasureSquares, owner, workgroups)).collect();
        self.run(encoder, InstallCommand::Compute(Recording(measures)));
        let is_canopy = |binding| matches!(binding, Binding::CanopyColor | Binding::CanopyShape);
        self.resources.forget(|binding, owner| is_canopy(binding) && owner != ResourceOwner::Shared);
        let surfaces: BTreeSet<Option<MeshId>> = self.scene.species.iter().map(|it| it.surface).chain([None]).collect();
        for surface in surfaces {
            self.bake_canopy(encoder, surface);
        }
    }

    /// The terrain has one canopy, and so has each surface.
    fn bake_canopy(&mut self, encoder: &mut CommandEncoder, surface: Option<MeshId>) {
        let shown = [MapKind::Density, MapKind::Height, MapKind::Color, MapKind::LeanDirection, MapKind::Lean];
        let side_of = |index: usize| {
            let follows_terrain = surface.is_none() && self.scene.species[index].is_selective();
            let sides = shown.map(|kind| self.species[index].map(kind).device.size().longer_side());
            sides.into_iter().chain(follows_terrain.then(|| self.scene.ground.height.size().longer_side()))
        };
        let sides = self.scene.species_on(surface).flat_map(side_of);
        let side = sides.fold(*CANOPY_SIDES.start(), u32::max).min(*CANOPY_SIDES.end());
        let owners: Vec<ResourceOwner> = self.scene.species_on(surface).map(ResourceOwner::Species).collect();
        let holders = if surface.is_some() { &owners[..] } else { &[ResourceOwner::Shared] };
        let targets = [Binding::CanopyColor, Binding::CanopyShape].map(|binding| {
            let view = self.resources.reserve_target(binding, holders[0], side, MapFormat::FourHalves.into());
            for &holder in holders {
                self.resources.set_texture(binding, holder, &view);
            }
            Resource::Texture(view)
        });
        self.bake(encoder, RenderProgram::Canopy, targets.into(), None, &owners);
    }

    fn scene_uniforms(&self, species: &[SpeciesUniforms]) -> SceneUniforms {
        let terrain = Terrain::of(&self.scene);
        let heights = self.maps.get(&terrain.map, Quantity::Elevation).summary;
        let fields = species.iter().filter(|it| it.grid.has_surface == 0);
        let canopy_size = fields.clone().fold(terrain.size, |size, it| size.max(it.grid.size));
        let reach = |index: usize| self.species[index].summary(MapKind::Height).greatest * species[index].grid.stretch;
        let margin = (0..species.len()).map(reach).fold(0.0, f32::max) + 2.0 + 0.05 * canopy_size.max_element();
        let corner = |side: f32, height: f32| Vec3::new(side * canopy_size.x, height, side * canopy_size.y);
        let land = Bounds { low: corner(-0.5, heights.least), high: corner(0.5, heights.greatest) };
        let around = |land: Bounds, placed: &PlacedMesh| land.union(placed.mesh.bounds().transformed(placed.transform));
        let grass_bounds = terrain.meshes.iter().filter(|placed| placed.is_surface).fold(land, around);
        let receivers = terrain.meshes.iter().fold(land, around);
        let leaves = |grid: &TileGrid| grid.leaf_area.min(MOST_LEAF_AREA) * grid.size.element_product();
        let ground = &self.scene.ground;
        let texel = terrain.size.min_element() / terrain.map.size().longer_side() as f32;
        let uniforms = SceneUniforms {
            grids: std::array::from_fn(|index| species.get(index).map_or(TileGrid::zeroed(), |it| it.grid)),
            bands: LodBand::all().map(LodBand::uniforms),
            receivers_center: receivers.center(),
            plain_height: terrain.plain_height,
            receivers_half: receivers.size() / 2.0 + margin,
            terrain_size: terrain.size,
            canopy_size,
            terrain_range: Vec2::new(grass_bounds.low.y, grass_bounds.high.y),
            is_flat: terrain.map.is_constant().into(),
            finest_quad: texel.clamp(*FINEST_QUADS.start(), *FINEST_QUADS.end()),
            species_count: species.len() as u32,
            region_count: self.region_count,
            clump_size: Species::default().clump_size,
            prop_count: self.scene.obstacles().count() as u32,
            leaf_area: fields.map(|it| leaves(&it.grid)).sum::<f32>() / canopy_size.element_product(),
            ground_repeat: ground.material.repeat,
            soil_color: self.maps.get(&ground.material.color, Quantity::GroundColor).summary.mean.truncate(),
            soil_roughness: self.maps.get(&ground.material.roughness, Quantity::Roughness).summary.mean.x,
            soil_normal: self.maps.get(&ground.material.normal, Quantity::GroundColor).summary.mean.truncate(),
            soil_texel: terrain.size.x
                / (ground.material.color.size().width as f32 * ground.material.repeat.abs()).max(1.0),
            ..Zeroable::zeroed()
        };
        let Some(dominant) = species.iter().max_by(|a, b| leaves(&a.grid).total_cmp(&leaves(&b.grid))) else {
            return uniforms;
        };
        let mean = |kind| self.species[dominant.grid.index as usize].summary(kind).mean.x;
        SceneUniforms {
            dominant: dominant.grid.index,
            sward_color: Vec4::from((dominant.mean_color, mean(MapKind::Bend))),
            tip: dominant.tip,
            sward_height: dominant.grid.mean_height,
            variation: mean(MapKind::Variation),
            clumping: mean(MapKind::Clumping),
            clump_size: dominant.clump_size,
            wind_yield: dominant.wind_yield,
            ..uniforms
        }
    }
}
