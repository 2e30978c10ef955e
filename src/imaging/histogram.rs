//! The range and the quantiles say how a picture's values are spread. Values that are not finite do not count.

use glam::Vec2;
use rayon::prelude::*;

use super::Plane;
use crate::base::{FieldType, Picture};

/// The most pixels that are sorted to find quantiles.
const SAMPLE_LIMIT: usize = 1 << 18;

/// The least and the greatest value of any channel but alpha. Clear pixels do not count.
pub fn range(picture: &Picture) -> Option<Vec2> {
    let pixels = (0..picture.size.area()).into_par_iter().map(|index| picture.value(index));
    let seen = pixels.filter(|pixel| pixel.is_finite() && (picture.ty != FieldType::Color || pixel.w > 0.0));
    let ranges = seen.map(|pixel| Vec2::new(pixel.truncate().min_element(), pixel.truncate().max_element()));
    ranges.reduce_with(|a, b| Vec2::new(a.x.min(b.x), a.y.max(b.y)))
}

/// `count` values from the least to the greatest, with an equal share of the pixels between each and the next.
pub fn quantiles(plane: &Plane, count: usize) -> Vec<f32> {
    let stride = plane.values.len().div_ceil(SAMPLE_LIMIT);
    // Steps of the golden ratio pick from each stride, so that the samples fall in step with no pattern.
    let pick = |(index, run): (usize, &[f32])| {
        let share = (index as f64 * 0.618_033_988_75).fract();
        run[(share * run.len() as f64) as usize]
    };
    let mut samples: Vec<f32> = plane.values.chunks(stride).enumerate().map(pick).filter(|it| it.is_finite()).collect();
    samples.par_sort_unstable_by(f32::total_cmp);
    let last = samples.len().saturating_sub(1);
    (0..count).map(|index| samples.get(index * last / (count - 1)).copied().unwrap_or(0.0)).collect()
}
