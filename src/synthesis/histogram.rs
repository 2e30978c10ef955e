//! Histogram matching bends each channel of a picture toward the exemplar's distribution, by a tone curve.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::filter::update_rows;
use super::random::Generator;
use crate::base::Grid;

pub const SAMPLES: usize = 32768;
const KNOTS: usize = 256;
/// A shift of this share of a channel's range is halved, and larger ones fade away. They do not mend a tone: they
/// mean that the output has more of one thing and less of another, and would repaint the one as the other.
const LARGEST_SHIFT: f32 = 0.04;

/// A sample of each channel but alpha, in rising order.
pub struct Distribution(Vec<Vec<f32>>);

impl Distribution {
    pub fn of(pixels: &[Vec4]) -> Self {
        let sorted = |channel: usize| {
            let mut values: Vec<f32> = pixels.iter().map(|pixel| pixel[channel]).collect();
            values.sort_unstable_by(f32::total_cmp);
            values
        };
        Self((0..3).into_par_iter().map(sorted).collect())
    }

    /// Bends each channel of a working picture to this distribution.
    pub fn impose(&self, picture: &mut Grid<Vec4>) {
        let found = Self::of(&Generator::new(0).sample(&picture.cells, SAMPLES));
        let curve = |channel: usize| ToneCurve::between(&found.0[channel], &self.0[channel]);
        let curves: [ToneCurve; 3] = std::array::from_fn(curve);
        update_rows(picture, |_, row| {
            for pixel in row {
                let shifts = Vec3::from_array(std::array::from_fn(|channel| curves[channel].shift(pixel[channel])));
                *pixel += shifts.extend(0.0);
            }
        });
    }
}

/// The mean shift that matching by rank gives to the values near each knot. Matching by rank alone would tear a flat
/// area into speckles wherever its share of the picture differs from the exemplar's.
struct ToneCurve {
    least: f32,
    knots_per_unit: f32,
    shifts: [f32; KNOTS + 1],
}

impl ToneCurve {
    fn between(found: &[f32], wanted: &[f32]) -> Self {
        let (least, most) = (found[0], found[found.len() - 1]);
        let largest_shift = LARGEST_SHIFT * (wanted[wanted.len() - 1] - wanted[0]);
        let knots_per_unit = (KNOTS - 1) as f32 / (most - least).max(1e-4);
        let mut curve = Self { least, knots_per_unit, shifts: [0.0; KNOTS + 1] };
        let mut weights = [0.0; KNOTS + 1];
        for (rank, &value) in found.iter().enumerate() {
            let shift = wanted[(2 * rank + 1) * wanted.len() / (2 * found.len())] - value;
            let shift = shift / (1.0 + (shift / largest_shift.max(1e-12)).clamp(-1e3, 1e3).powi(4));
            let position = curve.position(value);
            let knot = position as usize;
            for (knot, weight) in [(knot, 1.0 - position.fract()), (knot + 1, position.fract())] {
                curve.shifts[knot] += weight * shift;
                weights[knot] += weight;
            }
        }
        let mut last = 0.0;
        for (shift, weight) in curve.shifts.iter_mut().zip(weights) {
            last = if weight > 0.0 { *shift / weight } else { last };
            *shift = last;
        }
        curve
    }

    #[inline]
    fn position(&self, value: f32) -> f32 {
        ((value - self.least) * self.knots_per_unit).clamp(0.0, (KNOTS - 1) as f32)
    }

    #[inline]
    fn shift(&self, value: f32) -> f32 {
        let position = self.position(value);
        let knot = position as u8;
        let (low, high) = (self.shifts[usize::from(knot)], self.shifts[usize::from(knot) + 1]);
        low + (high - low) * (position - f32::from(knot))
    }
}
