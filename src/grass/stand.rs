//! A stand: a field made ready for use, with its tiles and with bounds on where its blades can be.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};

use super::camera::Bounds;
use super::lod::Band;
use super::map::Quantity;
use super::patch::hash;
use super::shape::BladeShape;
use super::survey::{Survey, Surveys};
use super::tiles::TileGrid;
use super::{GrassField, InvalidScene, Scene, Terrain};

/// The share by which a blade's length and width stray from the mean at a variation of 1.
pub(crate) const BLADE_SPREAD: f32 = 0.6;
/// The share by which a clump's height strays at a clumping of 1.
pub(crate) const CLUMP_SPREAD: f32 = 0.5;
/// The share of the way to its clump's centre that a root moves at a clumping of 1. It goes with the cube.
pub(crate) const CLUMP_PULL: f32 = 0.8;

pub(crate) struct Stand {
    pub grid: TileGrid,
    pub shape: BladeShape,
    pub blades: u64,
    pub lod: bool,
    pub mean_height: f32,
    pub mean_width: f32,
    pub max_width: f32,
    /// The mean area of blades over a square metre of ground.
    pub leaf_area: f32,
    pub clump_size: f32,
    /// How far clumping can move a root out of its tile.
    pub drift: f32,
    /// The most by which a blade is longer than the height map says.
    stretch: f32,
    density: Arc<Survey>,
    height: Arc<Survey>,
    elevation: Arc<Survey>,
    terrain_size: Vec2,
}

/// What is known about the blades of a square of tiles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plot {
    pub roots: Bounds,
    /// No blade is longer.
    pub reach: f32,
    /// No blade of a higher rank grows.
    pub fill: f32,
}

impl Stand {
    /// Checks a scene and makes a stand of each of its fields.
    pub fn all(scene: &Scene, surveys: &mut Surveys) -> Result<Vec<Self>, InvalidScene> {
        surveys.sweep();
        let densities: Vec<_> = scene.fields.iter().map(|it| surveys.of(&it.density, Quantity::Density)).collect();
        scene.validate_surveyed(densities.iter().map(Arc::as_ref))?;
        let terrain = Terrain::of(scene);
        Ok(scene.fields.iter().zip(0..).map(|(field, index)| Self::new(field, index, &terrain, surveys)).collect())
    }

    fn new(field: &GrassField, index: u32, terrain: &Terrain, surveys: &mut Surveys) -> Self {
        let density = surveys.of(&field.density, Quantity::Density);
        let height = surveys.of(&field.height, Quantity::Length);
        let width = surveys.of(&field.width, Quantity::Length);
        let spread = 1.0 + BLADE_SPREAD * surveys.of(&field.variation, Quantity::Share).range.high;
        let clumping = surveys.of(&field.clumping, Quantity::Share).range.high;
        let shape = BladeShape::of(field);
        let clump_size = field.clump_size.clamp(0.01, 100.0);
        let blades = (super::limits::area(field.size) * f64::from(density.mean)).round() as u64;
        let peak = if blades == 0 { 0.0 } else { density.range.high };
        Self {
            // Species with the same seed must not grow from the same roots.
            grid: TileGrid::new(field.size, peak, hash(hash(field.seed).wrapping_add(index))),
            blades,
            lod: field.lod,
            mean_height: height.mean,
            mean_width: width.mean,
            max_width: width.range.high * spread * shape.width.into_iter().fold(0.0, f32::max),
            leaf_area: density.mean.min(peak) * height.mean * width.mean * shape.area(Band::FINEST.knots()),
            shape,
            clump_size,
            drift: CLUMP_PULL * clumping.powi(3) * clump_size,
            stretch: spread * (1.0 + CLUMP_SPREAD * clumping),
            density,
            height,
            elevation: surveys.of(&terrain.map, Quantity::Elevation),
            terrain_size: terrain.size,
        }
    }

    pub fn whole(&self) -> Plot {
        self.plot(UVec2::ZERO, self.grid.root().level)
    }

    pub fn plot(&self, at: UVec2, level: u32) -> Plot {
        let [low, high] = self.grid.corners(at, level);
        let edge = self.grid.size / 2.0;
        let (low, high) = ((low - self.drift).max(-edge), (high + self.drift).min(edge));
        let over = |survey: &Survey, size: Vec2| survey.range_over(low / size + 0.5, high / size + 0.5);
        let is_on_map = low.abs().max(high.abs()).cmple(self.terrain_size / 2.0).all();
        let ground = if is_on_map { over(&self.elevation, self.terrain_size) } else { self.elevation.range };
        let density = if self.blades == 0 { 0.0 } else { over(&self.density, self.grid.size).high };
        Plot {
            roots: Bounds { low: Vec3::new(low.x, ground.low, low.y), high: Vec3::new(high.x, ground.high, high.y) },
            // The maps reach the device as half floats, which may round up.
            reach: over(&self.height, self.grid.size).high * self.stretch * 1.002,
            fill: density / self.grid.full_density(),
        }
    }
}
