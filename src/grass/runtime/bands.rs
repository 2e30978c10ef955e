//! Each band of LOD draws blades with its own number of segments. The bands' knots are chosen here, and the indices
//! that draw them are built.

use glam::Vec4;

use super::layout::{BandUniforms, SpeciesBand};
use crate::grass::scene::{BladeShape, SEGMENTS};
use crate::grass::{KNOTS, Mesh};

pub(super) const BANDS: usize = 6;
/// The bands whose blades are shadowed for each pixel.
pub(super) const NEAR_BANDS: usize = 4;
/// The blades of one instance. Adapters are slow with instances of a few vertices.
pub(super) const GROUP_BLADES: u32 = 256;
/// A vertex's index is this times its band, plus its place in its group.
pub(super) const BAND_VERTICES: u32 = GROUP_BLADES * 2 * KNOTS as u32;

const POINTED_BANDS: std::ops::Range<usize> = 3..5;
/// A part of the outline that is this many times as wide as any knot of a band needs a knot of its own.
const SWELLING: f32 = 1.5;
/// The most by which blades are widened to make up for the corners that fewer knots cut off their outline.
const MOST_WIDENING: f32 = 2.5;
const LEAST_PIXELS: [f32; BANDS] = [270.0, 125.0, 75.0, 48.0, 12.0, 0.0];
const TINTS: [Vec4; BANDS] = [
    Vec4::new(0.8, 0.05, 0.05, 0.8),
    Vec4::new(0.8, 0.5, 0.02, 0.8),
    Vec4::new(0.05, 0.6, 0.1, 0.8),
    Vec4::new(0.02, 0.55, 0.55, 0.8),
    Vec4::new(0.03, 0.12, 0.8, 0.8),
    Vec4::new(0.5, 0.08, 0.7, 0.8),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LodBand(pub usize);

impl LodBand {
    pub const FINEST: Self = Self(0);
    pub const SEVEN_SEGMENTS: Self = Self(1);
    pub const FOUR_SEGMENTS: Self = Self(2);
    pub const TWO_SEGMENTS: Self = Self(4);

    pub(super) fn all() -> [Self; BANDS] {
        std::array::from_fn(Self)
    }

    /// About how long its blades are on the screen, in pixels.
    pub(super) fn usual_pixels(self) -> f32 {
        self.0.checked_sub(1).map_or(f32::INFINITY, |finer| LEAST_PIXELS[finer])
    }

    /// The knots that are usually drawn. They lie closer toward the tip, where blades curve most.
    pub fn knots(self) -> &'static [usize] {
        const ALL: [usize; KNOTS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        [&ALL[..], &[0, 3, 5, 7, 9, 11, 13, 15], &[0, 5, 9, 12, 15], &[0, 7, 12, 15], &[0, 9, 15], &[0, 15]][self.0]
    }

    /// Whether its blades start in a point. They are so small that this does not show, and it spares their longest
    /// triangle. The last band's only triangle needs its base.
    fn has_pointed_root(self) -> bool {
        POINTED_BANDS.contains(&self.0)
    }

    /// The triangles of one blade, over two vertices a knot. A point uses only one of its two.
    pub fn triangles(self) -> impl Iterator<Item = u32> {
        Mesh::strip_indices(self.knots().len() as u32 - 1).skip(if self.has_pointed_root() { 3 } else { 0 })
    }

    /// The usual knots, unless they miss a swelling of the outline, such as a flower. The nearest then moves onto it.
    pub(in crate::grass) fn knots_for(self, shape: &BladeShape) -> Vec<usize> {
        let mut knots = self.knots().to_vec();
        let widest = (1..SEGMENTS).max_by(|&a, &b| shape.width[a].total_cmp(&shape.width[b])).unwrap_or(0);
        let is_missed = knots.iter().all(|&knot| SWELLING * shape.width[knot] < shape.width[widest]);
        let last = knots.len() - 1;
        let nearest = knots[1..last].iter_mut().min_by_key(|knot| knot.abs_diff(widest));
        if is_missed && let Some(nearest) = nearest {
            *nearest = widest;
        }
        knots
    }

    /// The factor on the width that keeps the area of a blade which is drawn through some of its knots.
    pub(in crate::grass) fn widening(shape: &BladeShape, knots: &[usize]) -> f32 {
        ((shape.area(Self::FINEST.knots()) + 1e-9) / (shape.area(knots) + 1e-9)).min(MOST_WIDENING)
    }

    /// How a species is drawn in it.
    pub(super) fn of_species(self, shape: &BladeShape) -> SpeciesBand {
        let knots = self.knots_for(shape);
        let root_width = if self.has_pointed_root() { 0.0 } else { 1.0 };
        // What a pointed root lacks lies deep in the shade, so making up for it would only brighten the sward.
        let widening = Self::widening(shape, &knots);
        SpeciesBand { knot_mask: knots.iter().map(|knot| 1 << knot).sum(), widening, root_width, padding: 0.0 }
    }

    pub(super) fn uniforms(self) -> BandUniforms {
        let earlier_indices: usize = Self::all()[..self.0].iter().map(|band| band.triangles().count()).sum();
        BandUniforms {
            tint: TINTS[self.0],
            knot_count: self.knots().len() as u32,
            triangle_count: self.triangles().count() as u32 / 3,
            least_pixels: LEAST_PIXELS[self.0],
            first_index: earlier_indices as u32 * GROUP_BLADES,
        }
    }
}

/// For each band in turn, the triangles of a group of blades.
pub(super) fn blade_indices() -> Vec<u16> {
    let group = |band: LodBand| {
        let blade = move |blade: u32| {
            let first_vertex = band.0 as u32 * BAND_VERTICES + blade * 2 * band.knots().len() as u32;
            band.triangles().map(move |index| (first_vertex + index) as u16)
        };
        (0..GROUP_BLADES).flat_map(blade)
    };
    LodBand::all().into_iter().flat_map(group).collect()
}
