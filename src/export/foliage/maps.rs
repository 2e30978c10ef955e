//! These pictures lie over the whole ground. They say where each species grows, how tall and in what colour, and they
//! hold the ground's material and its heights. A species that grows on a mesh also gets a list of points.

use glam::{UVec2, Vec2, Vec3, Vec4};

use crate::base::{FieldType, Size};
use crate::export::ground::GroundMap;
use crate::export::picture::png_of;
use crate::export::{Depth, ExportError};
use crate::grass::{Clearance, Map, MapKind, Quantity, Scene, Species, Terrain, Tufts};

/// The most samples along each side of a pixel, where a map is finer than the picture.
const MOST_SAMPLES: f32 = 4.0;
/// How fast the soil darkens with the silhouettes of the tufts above it.
const SOIL_SHADE: f32 = 0.55;
/// The sides of a heightmap that Unity's terrain takes are one more than a power of two in this range.
const TERRAIN_CELLS: std::ops::RangeInclusive<u32> = 32..=4096;

/// The mean of a function of 0..1 over a pixel. The function has so many `texels` across the picture.
fn pixel_mean(pixel: UVec2, size: Size, texels: Vec2, value: impl Fn(Vec2) -> Vec4) -> Vec4 {
    let counts = (texels / size.as_vec2()).ceil().clamp(Vec2::ONE, Vec2::splat(MOST_SAMPLES)).as_uvec2();
    let within = |index: u32| (UVec2::new(index % counts.x, index / counts.x).as_vec2() + 0.5) / counts.as_vec2();
    let samples = (0..counts.element_product()).map(|index| value((pixel.as_vec2() + within(index)) / size.as_vec2()));
    samples.sum::<Vec4>() / counts.element_product() as f32
}

fn greatest(map: &Map, quantity: Quantity) -> f32 {
    map.values().iter().map(|&value| quantity.clean(value)).fold(0.0, f32::max)
}

/// What keeps grass from growing where its density would have it.
pub struct GrowthLimits {
    terrain: Terrain,
    clearances: Vec<Clearance>,
}

impl GrowthLimits {
    pub fn of(scene: &Scene) -> Self {
        Self { terrain: Terrain::of(scene), clearances: scene.clearances() }
    }
}

/// A species with its tufts, and the values that are white in its maps.
pub struct SpeciesMaps<'a> {
    pub species: &'a Species,
    pub tufts: Option<&'a Tufts>,
    pub peak_density: f32,
    pub peak_height: f32,
    growth_limits: &'a GrowthLimits,
}

impl<'a> SpeciesMaps<'a> {
    pub fn new(species: &'a Species, tufts: Option<&'a Tufts>, growth_limits: &'a GrowthLimits) -> Self {
        let peak_density = greatest(&species.density, Quantity::Density);
        let peak_height = greatest(&species.height, Quantity::Length);
        Self { species, tufts, peak_density, peak_height, growth_limits }
    }

    /// On the terrain, that leaves out steep slopes and props.
    fn density(&self, at: Vec2) -> f32 {
        let species = self.species;
        let GrowthLimits { terrain, clearances } = self.growth_limits;
        match species.surface.is_none() && (species.is_selective() || !clearances.is_empty()) {
            true => species.density_at(species.site_on(terrain, at), clearances),
            false => species.sample(MapKind::Density, at).x,
        }
    }

    /// Where its tufts stand on a mesh, as lines of text. There are at most `limit`.
    pub fn points(&self, scene: &Scene, limit: u32) -> Option<String> {
        /// Steps of the golden ratio keep an even share of any run of sites.
        const GOLDEN_STEP: f64 = 0.618_033_988_749_895;
        let species = self.species;
        let tufts = self.tufts.filter(|_| species.surface.is_some())?;
        let count = (species.size.element_product() * self.peak_density / tufts.blades).round() as u32;
        let mut text = "x,y,z,up_x,up_y,up_z,height_scale\n".to_owned();
        for (index, site) in scene.sites(species, count.min(limit)).into_iter().enumerate() {
            let rank = ((index as f64 + 0.5) * GOLDEN_STEP).fract() as f32;
            if rank * self.peak_density < species.density_at(site, &self.growth_limits.clearances) {
                let up = site.normal.lerp(Vec3::Y, species.upright).normalize_or(site.normal);
                let scale = species.height.sample(site.uv, Quantity::Length).x / tufts.height;
                let numbers = site.position.to_array().into_iter().chain(up.to_array()).chain([scale]);
                let columns: Vec<String> = numbers.map(|number| format!("{number:.4}")).collect();
                text += &columns.join(",");
                text.push('\n');
            }
        }
        Some(text)
    }

    /// With the drifts of lusher and drier grass. A palette has no place, so its mean stands everywhere.
    fn color(&self, at: Vec2) -> Vec3 {
        let plain = match self.tufts {
            Some(tufts) if self.species.color_is_palette => tufts.color,
            _ => self.species.sample(MapKind::Color, at).truncate(),
        };
        plain * self.species.lushness(at)
    }

    /// Of the density, the height or the colour, over the terrain or the UVs of its surface.
    pub fn png(&self, kind: MapKind, size: Size) -> Result<Vec<u8>, ExportError> {
        let extent = if self.species.surface.is_some() { self.species.size } else { self.growth_limits.terrain.size };
        let white = if kind == MapKind::Density { self.peak_density } else { self.peak_height }.max(f32::MIN_POSITIVE);
        let value = |uv: Vec2| match kind {
            MapKind::Color => self.color((uv - 0.5) * extent).extend(1.0),
            MapKind::Density => Vec4::splat(self.density((uv - 0.5) * extent) / white),
            _ => self.species.sample(kind, (uv - 0.5) * extent) / white,
        };
        let ty = if kind == MapKind::Color { FieldType::Color } else { FieldType::Scalar };
        png_of(size, ty, Depth::Eight, |pixel| pixel_mean(pixel, size, self.species.map(kind).size().as_vec2(), value))
    }
}

/// The tufts of all species at a place.
struct TuftCover {
    /// The share of the ground that they hide from some way off.
    cover: f32,
    color: Vec3,
}

fn tuft_cover_at(species: &[SpeciesMaps], at: Vec2) -> TuftCover {
    let (mut silhouettes, mut color) = (0.0, Vec3::ZERO);
    for own in species {
        let Some(tufts) = own.tufts.filter(|_| own.species.surface.is_none()) else { continue };
        let density = own.density(at);
        let height = own.species.sample(MapKind::Height, at).x;
        let weight = density / tufts.blades * tufts.silhouette * height / tufts.height;
        silhouettes += weight;
        color += weight * tufts.ground_color * own.color(at) / tufts.color.max(Vec3::splat(1e-4));
    }
    TuftCover { cover: 1.0 - (-silhouettes).exp(), color: color / silhouettes.max(f32::MIN_POSITIVE) }
}

/// A map of the ground. Under a closed sward it looks like that, so that nothing shows where an engine drops the tufts.
pub fn ground(scene: &Scene, species: &[SpeciesMaps], map: GroundMap, size: Size) -> Result<Vec<u8>, ExportError> {
    let ground = &scene.ground;
    let texels = map.of(&ground.material).size().as_vec2();
    let soil_at = |uv: Vec2| {
        let texel = ((uv * ground.material.repeat).fract_gl() * texels).as_uvec2();
        map.texel(&ground.material, texel.x, texel.y)
    };
    png_of(size, map.ty(), Depth::Eight, |pixel| {
        let soil = pixel_mean(pixel, size, texels * ground.material.repeat.abs(), soil_at).truncate();
        let sward = tuft_cover_at(species, ((pixel.as_vec2() + 0.5) / size.as_vec2() - 0.5) * ground.size);
        // In an open sward the tufts themselves are seen, and the soil between them must stay soil.
        let share = sward.cover.powi(3);
        let value = match map {
            GroundMap::Color => (soil * (1.0 - sward.cover).powf(SOIL_SHADE)).lerp(sward.color, share),
            GroundMap::Roughness => soil.lerp(Vec3::ONE, share),
            GroundMap::Normal => soil.lerp(Vec3::new(0.5, 0.5, 1.0), share),
        };
        value.extend(1.0)
    })
}

/// The terrain at the corners of a square grid, from its lowest point to its highest.
pub struct Heightmap {
    pub side: u32,
    pub lowest: f32,
    pub highest: f32,
    heights: Vec<f32>,
}

impl Heightmap {
    pub fn new(scene: &Scene, size: Size) -> Self {
        let cells = (size.longer_side() - 1).next_power_of_two().clamp(*TERRAIN_CELLS.start(), *TERRAIN_CELLS.end());
        let terrain = Terrain::of(scene);
        let side = cells + 1;
        let corner = |index: u32| UVec2::new(index % side, index / side).as_vec2() / cells as f32 - 0.5;
        let heights: Vec<f32> = (0..side * side).map(|index| terrain.height(corner(index) * terrain.size)).collect();
        let lowest = heights.iter().copied().fold(f32::MAX, f32::min);
        let highest = heights.iter().copied().fold(lowest, f32::max);
        Self { side, lowest, highest, heights }
    }

    fn share(&self, index: u32) -> f32 {
        (self.heights[index as usize] - self.lowest) / (self.highest - self.lowest).max(f32::MIN_POSITIVE)
    }

    pub fn png(&self) -> Result<Vec<u8>, ExportError> {
        png_of(Size::square(self.side), FieldType::Scalar, Depth::Sixteen, |at| {
            Vec4::splat(self.share(at.y * self.side + at.x))
        })
    }

    /// Little-endian words, with no header.
    pub fn raw(&self) -> Vec<u8> {
        let word = |index| (self.share(index) * f32::from(u16::MAX) + 0.5) as u16;
        (0..self.side * self.side).map(word).flat_map(u16::to_le_bytes).collect()
    }
}
