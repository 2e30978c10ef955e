//! The bands of LOD: the numbers of segments with which blades are drawn, and the indices that draw them.

use glam::Vec4;

use super::layout::BandUniforms;
use crate::grass::KNOTS;

pub(super) const BANDS: usize = 6;
/// The bands whose blades are shadowed for each pixel.
pub(super) const NEAR_BANDS: usize = 4;
/// The blades of one instance. Adapters are slow with instances of a few vertices.
pub(super) const GROUP_BLADES: u32 = 256;
/// A vertex's index is this times its band, plus its place in its group.
pub(super) const BAND_VERTICES: u32 = GROUP_BLADES * 2 * KNOTS as u32;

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
pub(in crate::grass) struct Band(pub usize);

impl Band {
    pub const FINEST: Self = Self(0);

    pub(super) fn all() -> [Self; BANDS] {
        std::array::from_fn(Self)
    }

    /// The knots that are drawn. They lie closer toward the tip, where blades curve most.
    pub fn knots(self) -> &'static [usize] {
        const ALL: [usize; KNOTS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        [&ALL[..], &[0, 3, 5, 7, 9, 11, 13, 15], &[0, 5, 9, 12, 15], &[0, 7, 12, 15], &[0, 9, 15], &[0, 15]][self.0]
    }

    /// The triangles of one blade, over two vertices a knot. The tip uses only its first.
    pub fn triangles(self) -> impl Iterator<Item = u32> {
        let segments = self.knots().len() as u32 - 1;
        let quads = (0..segments).flat_map(|segment| [0, 1, 2, 2, 1, 3].map(|corner| 2 * segment + corner));
        quads.take(6 * segments as usize - 3)
    }

    pub(super) fn uniforms(self) -> BandUniforms {
        let earlier_indices: usize = Self::all()[..self.0].iter().map(|band| band.triangles().count()).sum();
        BandUniforms {
            tint: TINTS[self.0],
            knot_count: self.knots().len() as u32,
            knot_mask: self.knots().iter().map(|knot| 1 << knot).sum(),
            least_pixels: LEAST_PIXELS[self.0],
            first_index: earlier_indices as u32 * GROUP_BLADES,
        }
    }
}

/// For each band in turn, the triangles of a group of blades.
pub(super) fn blade_indices() -> Vec<u16> {
    let group = |band: Band| {
        let blade = move |blade: u32| {
            let first_vertex = band.0 as u32 * BAND_VERTICES + blade * 2 * band.knots().len() as u32;
            band.triangles().map(move |index| (first_vertex + index) as u16)
        };
        (0..GROUP_BLADES).flat_map(blade)
    };
    Band::all().into_iter().flat_map(group).collect()
}
