//! Laplacian and steerable pyramids split a picture into bands, and rebuild one from their rearranged coefficients.

use std::f32::consts::PI;

use glam::Vec4;

use super::filter::{FilterEdge, Sample, add_expanded, filled, folded_row, reduce, update_rows, update_with};
use crate::base::{Cancelled, Grid, Job};

/// How a picture is split into bands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Pyramid {
    /// One band for each octave.
    #[default]
    Laplacian,
    /// Four oriented bands for each octave, and what they leave over.
    Steerable,
}

/// `picture` at level 0, and its halvings up to level `top`.
pub(super) fn gaussian_levels(picture: Grid<Vec4>, top: usize) -> Vec<Grid<Vec4>> {
    let mut levels = vec![picture];
    for level in 0..top {
        levels.push(reduce(&levels[level]));
    }
    levels
}

/// What `fine` has that the next level lacks.
pub(super) fn band_pass(mut fine: Grid<Vec4>, coarse: &Grid<Vec4>) -> Grid<Vec4> {
    add_expanded(&mut fine, coarse, -1.0, FilterEdge::Mirror);
    fine
}

/// A Gaussian's third derivative along one direction. Four of them steer to any other direction.
pub(super) struct OrientedFilter([[f32; 5]; 5]);

impl OrientedFilter {
    pub fn basis() -> [Self; 4] {
        [0.0, 0.25, 0.5, 0.75].map(|turn| Self::at_angle(turn * PI))
    }

    pub fn at_angle(angle: f32) -> Self {
        // Binomial derivatives of order 0 to 3. The gain brings the basis's summed power to about 1 at its peak.
        const DERIVATIVES: [[f32; 5]; 4] = [
            [1.0, 4.0, 6.0, 4.0, 1.0],
            [-2.0, -4.0, 0.0, 4.0, 2.0],
            [4.0, 0.0, -8.0, 0.0, 4.0],
            [-8.0, 16.0, 0.0, -16.0, 8.0],
        ];
        const GAIN: f32 = 1.0 / 800.0;
        let (sin, cos) = angle.sin_cos();
        let weights = [sin * sin * sin, 3.0 * cos * sin * sin, 3.0 * cos * cos * sin, cos * cos * cos];
        let tap = |x: usize, y: usize| -> f32 {
            (0..4).map(|order| GAIN * weights[order] * DERIVATIVES[order][x] * DERIVATIVES[3 - order][y]).sum()
        };
        Self(std::array::from_fn(|y| std::array::from_fn(|x| tap(x, y))))
    }

    fn add_response<T: Sample>(&self, sum: &mut Grid<T>, source: &Grid<T>, weight: f32, edge: FilterEdge) {
        let taps = self.0.map(|taps| taps.map(|tap| tap * weight));
        update_rows(sum, |y, out| {
            let lines = [-2, -1, 0, 1, 2].map(|dy| edge.pad(folded_row(source, y as isize + dy, edge), 2));
            for (x, out) in out.iter_mut().enumerate() {
                let window = |dy: usize| &lines[dy][x..x + 5];
                // The kernel is odd, so opposite taps share one product.
                let pair = |dx: usize, dy: usize| (window(dy)[dx] - window(4 - dy)[4 - dx]) * taps[dy][dx];
                let line = |dy: usize| (pair(0, dy) + pair(1, dy)) + (pair(2, dy) + pair(3, dy)) + pair(4, dy);
                *out = *out + (line(0) + line(1)) + (pair(0, 2) + pair(1, 2));
            }
        });
    }

    pub fn analyse<T: Sample>(&self, band: &Grid<T>) -> Grid<T> {
        let mut oriented = filled(band.size, T::default());
        self.add_response(&mut oriented, band, 1.0, FilterEdge::Mirror);
        oriented
    }

    /// Adds the transposed filter's response, which for an odd kernel is the negated one.
    fn synthesise(&self, sum: &mut Grid<Vec4>, oriented: &Grid<Vec4>, edge: FilterEdge) {
        self.add_response(sum, oriented, -1.0, edge);
    }
}

/// Where an output takes its coefficients from.
pub(super) trait Arrangement {
    /// The output's band, from the exemplar's.
    fn gather(&self, level: usize, band: &Grid<Vec4>) -> Grid<Vec4>;
    /// Adds the output of the level above `level`, enlarged.
    fn add_parents(&self, level: usize, fine: &mut Grid<Vec4>, coarse: &Grid<Vec4>);
}

impl Pyramid {
    /// Splits `picture` into bands, rearranges each, and sums them again.
    /// Bands are made one at a time, so that no whole pyramid is ever held.
    pub(super) fn rebuild(
        self,
        picture: Grid<Vec4>,
        top: usize,
        edge: FilterEdge,
        arrangement: &impl Arrangement,
        job: &Job,
    ) -> Result<Grid<Vec4>, Cancelled> {
        let mut levels = gaussian_levels(picture, top);
        let mut coarse = levels.remove(top);
        let mut result = arrangement.gather(top, &coarse);
        for (level, fine) in levels.into_iter().enumerate().rev() {
            job.proceed()?;
            let next_coarse = (level > 0).then(|| fine.clone());
            let band = band_pass(fine, &coarse);
            let mut detail = match self {
                Self::Laplacian => arrangement.gather(level, &band),
                Self::Steerable => rebuild_oriented(&band, edge, |band| arrangement.gather(level, band), job)?,
            };
            arrangement.add_parents(level, &mut detail, &result);
            result = detail;
            coarse = next_coarse.unwrap_or(coarse);
            job.set_progress(0.8 / (1 << (2 * level)) as f32);
        }
        Ok(result)
    }
}

/// Small kernels are no tight frame, so what they fail to return is kept as a band of its own.
fn rebuild_oriented(
    band: &Grid<Vec4>,
    edge: FilterEdge,
    rearrange: impl Fn(&Grid<Vec4>) -> Grid<Vec4>,
    job: &Job,
) -> Result<Grid<Vec4>, Cancelled> {
    let mut result = rearrange(band);
    let mut returned = filled(band.size, Vec4::ZERO);
    for filter in OrientedFilter::basis() {
        job.proceed()?;
        let oriented = filter.analyse(band);
        filter.synthesise(&mut returned, &oriented, FilterEdge::Mirror);
        job.proceed()?;
        filter.synthesise(&mut result, &rearrange(&oriented), edge);
    }
    update_with(&mut result, &rearrange(&returned), |sum, returned| *sum -= returned);
    Ok(result)
}
