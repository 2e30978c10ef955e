//! A [`DeviceSpecies`] is a species on the device. It holds the species' maps, lays out its grid of tiles, and works
//! out the numbers that its shaders need.

use glam::{UVec2, Vec2, Vec3, Vec4};
use strum::VariantArray;

use super::bands::{BANDS, LodBand};
use super::layout::{SpeciesUniforms, TileGrid};
use super::maps::{DeviceMap, DeviceMaps, Summary};
use super::mesh_table::TableLayout;
use super::plants::{PICTURED_BANDS, PlantSummary};
use super::wind::OCTAVE_TURN;
use crate::grass::random::{hash, noise};
use crate::grass::scene::{BladeShape, SEGMENTS, area, droop};
use crate::grass::{MapKind, PartForm, Quantity, STEPS_PER_SECOND, Scene, Species};

pub(in crate::grass) const TILE_BLADES: u32 = 64;
/// A region is a square of tiles that one workgroup walks. This is its level in the quadtree.
pub(super) const REGION_LEVEL: u32 = 6;
/// The share by which a blade's length and width stray from the mean at a variation of 1.
pub(super) const BLADE_SPREAD: f32 = 0.6;
/// The share by which a clump's height strays at a clumping of 1.
pub(super) const CLUMP_SPREAD: f32 = 0.5;
/// The share of the way to its clump's centre that a root moves at a clumping of 1. It goes with the cube.
pub(super) const CLUMP_PULL: f32 = 0.8;
/// More layers of leaves than this shade the ground no further.
pub(super) const MOST_LEAF_AREA: f32 = 30.0;
/// A tile's place must fit 16 bits each way.
const MOST_TILES_ACROSS: f64 = u16::MAX as f64;
/// On a surface, its number must fit a tile's key.
const MOST_SURFACE_LEVEL: u32 = 13;
/// The places at which the density is read, where the ground's form has a say in it.
const COUNTED_SITES: u32 = 1 << 14;

/// A map of a species, as the runtime holds it.
#[derive(Clone)]
pub(super) struct SpeciesMap {
    pub device: DeviceMap,
    /// Until it is changed in part, its texture may serve other species too.
    pub is_own: bool,
}

pub(super) struct DeviceSpecies {
    /// In the order of [`MapKind`].
    maps: Vec<SpeciesMap>,
    /// Over all of where it is sown.
    mean_density: f32,
    surface: TableLayout,
    plant: PlantSummary,
}

impl DeviceSpecies {
    pub fn new(scene: &Scene, species: &Species, maps: &DeviceMaps, surface: TableLayout) -> Self {
        let map = |&kind: &MapKind| SpeciesMap { device: maps.get(species.map(kind), kind.quantity()), is_own: false };
        let mean_density = if species.is_selective() && !species.density.values().is_empty() {
            let sites = scene.sites(species, COUNTED_SITES);
            let total: f64 = sites.iter().map(|&site| f64::from(species.density_at(site, &[]))).sum();
            (total / f64::from(COUNTED_SITES)) as f32
        } else {
            map(&MapKind::Density).device.summary.mean.x
        };
        let plant = PlantSummary::of(scene, species, maps);
        Self { maps: MapKind::VARIANTS.iter().map(map).collect(), mean_density, surface, plant }
    }

    pub fn map(&self, kind: MapKind) -> &SpeciesMap {
        &self.maps[kind as usize]
    }

    pub fn set_map(&mut self, kind: MapKind, map: SpeciesMap) {
        self.maps[kind as usize] = map;
    }

    pub fn summary(&self, kind: MapKind) -> Summary {
        self.map(kind).device.summary
    }

    pub fn blades(&self, species: &Species) -> u64 {
        (area(species.size) * f64::from(self.mean_density)).round() as u64
    }

    /// The length of the blades for which levels of detail are made.
    pub fn usual_length(&self) -> f32 {
        self.summary(MapKind::Height).greatest * (1.0 + BLADE_SPREAD * self.summary(MapKind::Variation).greatest)
    }

    /// A solid hides the ground by itself, and is no part of the canopy.
    fn head_area(&self, species: &Species) -> f32 {
        if species.is_solid() { 0.0 } else { self.plant.area }
    }

    fn grid(&self, species: &Species, shape: &BladeShape, index: usize, first_region: u32) -> TileGrid {
        let [density, height, width] = [MapKind::Density, MapKind::Height, MapKind::Width].map(|it| self.summary(it));
        let size = species.size.max(Vec2::splat(1e-6));
        let has_surface = species.surface.is_some();
        let counts =
            if has_surface { surface_tile_counts(size, density.greatest) } else { tile_counts(size, density.greatest) };
        let tile_size = size / counts.as_vec2();
        let spread = 1.0 + BLADE_SPREAD * self.summary(MapKind::Variation).greatest;
        let clumping = self.summary(MapKind::Clumping).greatest;
        let mean_density = if self.blades(species) == 0 { 0.0 } else { self.mean_density };
        let stretch = spread * (1.0 + CLUMP_SPREAD * clumping);
        let (scale, greatest_scale) =
            if species.is_solid() { (height.mean.x, height.greatest * stretch) } else { (1.0, spread) };
        let blade_width = width.greatest * spread * shape.width.into_iter().fold(0.0, f32::max);
        let blade_area = height.mean.x * width.mean.x * shape.area(LodBand::FINEST.knots());
        TileGrid {
            size,
            tile_size,
            counts,
            // Species with the same seed must not grow from the same roots.
            seed: hash(hash(species.seed).wrapping_add(index as u32)),
            root_level: counts.max_element().next_power_of_two().ilog2(),
            index: index as u32,
            first_region,
            full_density: TILE_BLADES as f32 / tile_size.element_product(),
            drift: CLUMP_PULL * clumping.powi(3) * clump_cell(species).max_element(),
            stretch,
            // Culling allows for three times this width.
            max_width: blade_width.max(self.plant.reach * greatest_scale / 2.0),
            mean_width: width.mean.x,
            mean_height: height.mean.x,
            leaf_area: mean_density * (blade_area + self.head_area(species)),
            has_lod: species.lod.into(),
            has_surface: has_surface.into(),
            head_size: self.plant.area.sqrt() * scale,
        }
    }

    pub fn uniforms(&self, species: &Species, index: usize, first_region: u32) -> SpeciesUniforms {
        let shape = BladeShape::of(species);
        let area = shape.area(LodBand::FINEST.knots());
        let stiffness = species.stiffness.clamp(0.0, 1.0);
        // A blade swings at between 1 and 4 Hz. Some damping always remains, or its tile would never be released.
        let swing = std::f32::consts::TAU * 4.0_f32.powf(stiffness) / STEPS_PER_SECOND as f32;
        let damping_ratio = 0.06 + 0.94 * species.damping.clamp(0.0, 1.0).powf(1.5);
        let grid = self.grid(species, &shape, index, first_region);
        SpeciesUniforms {
            grid,
            tip: species.tip_color.with_w(species.tip_amount).map(|channel| Quantity::Color.clean(channel)),
            mean_color: self.summary(MapKind::Color).mean.truncate(),
            area,
            clump_size: clump_size(species),
            has_palette: species.color_is_palette.into(),
            wind_yield: 1.4 - 0.8 * stiffness,
            spring: swing * swing,
            inertia: (-2.0 * damping_ratio * swing).exp(),
            recovery: species.recovery.max(0.0),
            clump_counts: if species.wraps { clump_counts(species) } else { Vec2::ZERO },
            clump_cell: clump_cell(species),
            clump_share: if species.wraps { clump_counts(species).recip() } else { Vec2::ZERO },
            least_rise: species.least_rise(),
            upright: species.upright.clamp(0.0, 1.0),
            first_vertex: self.surface.first_vertex,
            first_patch: self.surface.first_patch,
            patch_depth: self.surface.patch_depth,
            hidden_bands: match species.parts.iter().any(|part| part.form == PartForm::Blade) {
                _ if species.is_solid() => BANDS as u32,
                true => PICTURED_BANDS,
                false => 0,
            },
            has_parts: (!species.parts.is_empty()).into(),
            is_solid: species.is_solid().into(),
            head_color: self.plant.color,
            head_area: self.head_area(species),
            part_reach: self.plant.reach,
            padding: 0.0,
            more_padding: UVec2::ZERO,
            outline: std::array::from_fn(|knot| Vec4::new(shape.pitch[knot], shape.width[knot], 0.0, 0.0)),
            droop: std::array::from_fn(|knot| droop((knot as f32 - 0.5).max(0.0) / SEGMENTS as f32)),
            bands: LodBand::all().map(|band| band.of_species(&shape)),
        }
    }
}

impl Species {
    /// The factor on the colour at an x and z, as `lushness` of `canopy.wgsl` gives it. The host must hold the maps.
    pub(crate) fn lushness(&self, at: Vec2) -> Vec3 {
        let next_octave = |at: Vec2| OCTAVE_TURN.as_vec2().rotate(at) + 17.3;
        let drift = next_octave(at / (14.0 * clump_size(self)));
        let amount = self.sample(MapKind::Variation, at).x * (noise(drift) + 0.6 * noise(next_octave(drift)) - 0.8);
        1.0 + amount * Vec3::new(0.95, 0.72, 0.45)
    }
}

impl TileGrid {
    pub(super) fn region_count(&self) -> u32 {
        (((self.counts - 1) >> REGION_LEVEL) + 1).element_product()
    }
}

fn clump_size(species: &Species) -> f32 {
    species.clump_size.clamp(0.01, 100.0)
}

/// A field that wraps holds a whole number of clumps each way.
fn clump_counts(species: &Species) -> Vec2 {
    (species.size / clump_size(species)).round().max(Vec2::ONE)
}

/// The sides of the cell in which a clump has its centre.
fn clump_cell(species: &Species) -> Vec2 {
    let fitted = species.size.max(Vec2::splat(1e-6)) / clump_counts(species);
    if species.wraps { fitted } else { Vec2::splat(clump_size(species)) }
}

/// A surface's tiles fill a whole quadtree.
fn surface_tile_counts(size: Vec2, peak_density: f32) -> UVec2 {
    let needed = area(size) * f64::from(peak_density) / f64::from(TILE_BLADES);
    UVec2::splat(1 << ((needed.log2() / 2.0).ceil() as u32).min(MOST_SURFACE_LEVEL))
}

/// The coarsest grid whose tiles hold `peak_density`. They are about square, unless the field is a mere line.
fn tile_counts(size: Vec2, peak_density: f32) -> UVec2 {
    let needed = area(size) * f64::from(peak_density) / f64::from(TILE_BLADES);
    let for_squares = (needed * f64::from(size.x / size.y)).sqrt().min(needed).round();
    let across = for_squares.max((needed / MOST_TILES_ACROSS).ceil()).clamp(1.0, MOST_TILES_ACROSS);
    UVec2::new(across as u32, (needed / across).ceil().max(1.0) as u32)
}
