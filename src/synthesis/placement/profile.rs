//! A profile is the mean brightness of a patch's columns or rows.
//!
//! A boundary zone that falls between two lines of grout says nothing of where the next line is due. The profile of a
//! neighbour's continuation does. In a texture without such lines profiles are nearly flat, and change little.

use glam::Vec4;

use super::Axis;
use crate::base::{Grid, Size};
use crate::synthesis::candidates::ExemplarPixel;
use crate::synthesis::filter::{height, map, row, size_of_sides, transposed, width};

/// For each axis, the mean over a patch's extent at right angles to it. Rows of these grids run along the axis.
pub struct Profiles {
    means: [Grid<f32>; 2],
    patch: Size,
}

/// As much of a continuation's profile as lies inside the exemplar.
pub struct Expected {
    pub axis: Axis,
    start: usize,
    values: Vec<f32>,
}

impl Profiles {
    pub fn new(bytes: &Grid<[u8; 4]>, patch: Size) -> Self {
        // Scaled so that a difference in grey counts as it does in a boundary zone.
        let brightness = map(bytes, |[r, g, b, _]| (f32::from(r) + f32::from(g) + f32::from(b)) / 3f32.sqrt());
        let (across, down) = rayon::join(
            || running_means(&brightness, patch.height as usize),
            || running_means(&transposed(&brightness), patch.width as usize),
        );
        Self { means: [across, down], patch }
    }

    pub fn expected(&self, axis: Axis, [x, y]: [isize; 2]) -> Expected {
        let (along, line, length) = match axis {
            Axis::Across => (x, y, self.patch.width),
            Axis::Down => (y, x, self.patch.height),
        };
        let line = row(&self.means[axis as usize], line as usize);
        let [from, to] = [along, along + length as isize].map(|end| end.clamp(0, line.len() as isize) as usize);
        Expected { axis, start: (from as isize - along) as usize, values: line[from..to].to_vec() }
    }

    /// The variance of the difference, so that a change of overall tone costs nothing.
    pub fn misfit(&self, expected: &Expected, corner: ExemplarPixel) -> f32 {
        let (along, line) = if expected.axis == Axis::Across { (corner.x, corner.y) } else { (corner.y, corner.x) };
        let line = row(&self.means[expected.axis as usize], usize::from(line));
        let found = line.get(usize::from(along) + expected.start..).unwrap_or_default();
        let (mut sum, mut squares) = (Vec4::ZERO, Vec4::ZERO);
        for (found, expected) in found.chunks_exact(4).zip(expected.values.chunks_exact(4)) {
            let difference = Vec4::from_slice(found) - Vec4::from_slice(expected);
            sum += difference;
            squares += difference * difference;
        }
        let count = (expected.values.len() / 4 * 4).max(1) as f32;
        (squares.element_sum() / count - (sum.element_sum() / count).powi(2)).max(0.0)
    }
}

/// Row `y` is the mean of the `span` rows from `y` down.
fn running_means(grid: &Grid<f32>, span: usize) -> Grid<f32> {
    let size = size_of_sides(width(grid), height(grid) - span + 1);
    let mut cells = Vec::with_capacity(size.area());
    let mut sums = vec![0.0f64; width(grid)];
    for y in 0..height(grid) {
        for (sum, &value) in sums.iter_mut().zip(row(grid, y)) {
            *sum += f64::from(value);
        }
        if y + 1 >= span {
            cells.extend(sums.iter().map(|&sum| sum as f32 / span as f32));
            for (sum, &value) in sums.iter_mut().zip(row(grid, y + 1 - span)) {
                *sum -= f64::from(value);
            }
        }
    }
    Grid { size, cells }
}
