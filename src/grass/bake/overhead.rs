//! The overhead bake draws a whole field from straight above, as texels that tile. It chooses a level of detail and a
//! budget of blades that suit the picture, rasterises the blades, and then scales their heights and pads the gaps.

use glam::{Affine3A, Mat3, Vec2, Vec3, Vec3Swizzles};

use super::plot;
use super::raster::{BakedTexel, RasterProjection, rasterize};
use super::typical::TypicalSpecies;
use crate::base::{Grid, Job, Size};
use crate::grass::{LodBand, Mesh, Player, Scene, SceneError, Species, Thinning};

/// The most knots that are drawn, which bounds the memory and the time.
const MOST_KNOTS: u32 = 1 << 21;
/// More blades than this on each texel add nothing that widening the others does not.
const MOST_BLADES_PER_TEXEL: u32 = 2;
/// A small picture still keeps this many, so that it has the colour of a large one.
const LEAST_BUDGET: u32 = 20_000;
/// A segment may be this many texels long before its corners show.
const SEGMENT_TEXELS: f32 = 8.0;
/// Up to this many texels, each gets three samples a side. Beyond, it gets two.
const FINELY_SAMPLED: usize = 1 << 20;
/// The share of the blades' vertices that lie below the height which counts as 1.
const TOP_QUANTILE: f32 = 0.998;

pub(super) fn samples_for(size: Size) -> u32 {
    if size.area() <= FINELY_SAMPLED { 3 } else { 2 }
}

/// Rays that fall on a ground of `extent`, and travel `slant` along z for each metre that they fall.
pub(super) fn from_above<'a>(extent: Vec2, slant: f32, size: Size) -> RasterProjection<'a> {
    let across = Mat3::from_cols(Vec3::X / extent.x, Vec3::new(0.0, slant / extent.y, 1.0), Vec3::Y / extent.y);
    RasterProjection {
        to_picture: Affine3A::from_mat3_translation(across, Vec3::new(0.5, 0.5, 0.0)),
        to_view: Mat3::from_cols(Vec3::X, Vec3::Z, Vec3::NEG_Y),
        size,
        samples: samples_for(size),
        wraps: true,
        texture: None,
    }
}

fn top_of(mesh: &Mesh) -> f32 {
    let mut heights: Vec<f32> = mesh.positions.iter().map(|position| position.y).collect();
    let rank = (heights.len() as f32 * TOP_QUANTILE) as usize;
    if rank < heights.len() { *heights.select_nth_unstable_by(rank, f32::total_cmp).1 } else { 0.0 }
}

impl Player {
    /// The blades over the scene's ground, as if that were level. Heights run from 0 there to about 1 at the top.
    pub(crate) fn bake_overhead(
        &mut self,
        scene: &Scene,
        size: Size,
        job: &Job,
    ) -> Result<Grid<BakedTexel>, SceneError> {
        let extent = scene.ground.size;
        let longest = TypicalSpecies::of_scene(scene)?.iter().flatten().map(TypicalSpecies::height).fold(0.0, f32::max);
        let wrapping = |species: &Species| Species { wraps: true, ..species.clone() };
        let tile = plot(extent, scene.species.iter().map(wrapping).collect(), &scene.meshes);
        let wanted = (MOST_BLADES_PER_TEXEL * size.area() as u32).max(LEAST_BUDGET);
        let blades = self.blade_count(&tile)?.min(wanted.into());
        let segments = longest * (size.as_vec2() / extent).max_element() / SEGMENT_TEXELS;
        let suits = |band: &LodBand| {
            let knots = band.knots().len();
            segments > (knots / 2) as f32 && blades * knots as u64 <= MOST_KNOTS.into()
        };
        let band = [LodBand::FINEST, LodBand::SEVEN_SEGMENTS].into_iter().find(suits).unwrap_or(LodBand::FOUR_SEGMENTS);
        let thinning = Thinning { band, budget: wanted.min(MOST_KNOTS / band.knots().len() as u32) };

        let mut mesh = Mesh::default();
        self.blades(&tile, 0.0, thinning, &job.part(0, 2), |knots, plant| {
            // A species that is wider than the ground would come round twice.
            if knots[0].position.xz().abs().cmple(extent / 2.0).all() {
                mesh.add_plant(knots, plant, Vec3::ZERO);
            }
            Ok::<_, SceneError>(())
        })?;
        let mut texels = rasterize(&mesh, from_above(extent, 0.0, size), job)?;
        let top = top_of(&mesh).max(1e-9);
        for texel in &mut texels.cells {
            texel.height = (texel.height / top).clamp(0.0, 1.0);
        }
        super::raster::pad(&mut texels);
        Ok(texels)
    }
}
