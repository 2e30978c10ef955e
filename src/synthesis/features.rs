//! A [`Feature`] describes what a place in a pyramid looks like, as a vector that can be compared and clustered.
//!
//! Libraries store these vectors: a change to their meaning needs a new library version.

use glam::Vec4;

use super::filter::{FilterEdge, from_fn, map, padded, row, update_rows};
use super::layer::luma;
use super::pyramid::{OrientedFilter, Pyramid, band_pass};
use crate::base::Grid;

/// Levels 1 to this have features. Level 0 is nobody's parent and needs none.
pub const TOP_LEVEL: usize = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Feature {
    /// The band's brightness, two colour differences and alpha.
    pub tone: Vec4,
    /// Laplacian: edges and lines, across and down. Steerable: the four oriented bands.
    pub shape: Vec4,
}

impl Feature {
    #[inline]
    pub fn distance_squared(self, other: Self) -> f32 {
        let (tone, shape) = (self.tone - other.tone, self.shape - other.shape);
        (tone * tone + shape * shape).element_sum()
    }
}

/// The features of the Gaussian level `fine`, scaled to a mean square length of 1 so that a library or a threshold
/// suits exemplars of any contrast.
pub fn features(fine: &Grid<Vec4>, coarse: &Grid<Vec4>, pyramid: Pyramid) -> Grid<Feature> {
    let band = band_pass(fine.clone(), coarse);
    let shapes = match pyramid {
        Pyramid::Laplacian => edges_and_lines(&map(fine, luma)),
        Pyramid::Steerable => {
            let brightness = map(&band, luma);
            let bands = OrientedFilter::basis().map(|filter| filter.analyse(&brightness));
            // Each band holds a small share of the energy, yet orientation should count as much as tone.
            from_fn(band.size, |x, y| 3.0 * Vec4::from_array(std::array::from_fn(|index| row(&bands[index], y)[x])))
        }
    };
    let mut features = from_fn(band.size, |x, y| {
        let pixel = row(&band, y)[x];
        let brightness = luma(pixel);
        let tone = Vec4::new(brightness, pixel.x - brightness, pixel.z - brightness, pixel.w);
        Feature { tone, shape: row(&shapes, y)[x] }
    });
    let energy: f64 = features.cells.iter().map(|cell| f64::from(cell.distance_squared(Feature::default()))).sum();
    let scale = 1.0 / ((energy / band.size.area() as f64).sqrt() as f32).max(1e-5);
    update_rows(&mut features, |_, row| {
        for cell in row {
            *cell = Feature { tone: cell.tone * scale, shape: cell.shape * scale };
        }
    });
    features
}

fn edges_and_lines(brightness: &Grid<f32>) -> Grid<Vec4> {
    let around = padded(brightness, 1, FilterEdge::Mirror);
    from_fn(brightness.size, |x, y| {
        let (above, middle, below) = (row(&around, y)[x + 1], row(&around, y + 1), row(&around, y + 2)[x + 1]);
        let (left, center, right) = (middle[x], middle[x + 1], middle[x + 2]);
        0.5 * Vec4::new(right - left, below - above, center - 0.5 * (left + right), center - 0.5 * (above + below))
    })
}
