//! Lamps and lenses leave slow changes of brightness in a photograph. They are measured by fitting planes to a small
//! copy, and then evened out.

use glam::{DMat3, DVec3, Vec4};

use super::filter::{from_fn, height, map, resample, row, update_with, width};
use super::layer::{LayerKind, luma};
use crate::base::{Grid, Size};

/// Lighting is measured on a grid of at most this side.
const ESTIMATE_SIDE: u32 = 32;
/// The standard deviation of what counts as one neighbourhood, as a fraction of the picture's side.
const REACH: f64 = 0.1;
/// Keeps black from being raised to noise.
const MOST_GAIN: f32 = 4.0;

/// Takes `amount` of the unevenness out of a working picture: colour is scaled, as light scales it, and data shifted.
pub fn even_out(picture: &mut Grid<Vec4>, kind: LayerKind, amount: f32) {
    if amount == 0.0 {
        return;
    }
    let size = Size::new(picture.size.width.min(ESTIMATE_SIDE), picture.size.height.min(ESTIMATE_SIDE));
    let reduced = resample(picture, size);
    let reduced = if kind == LayerKind::Data { map(&reduced, |pixel| pixel.with_w(1.0)) } else { reduced };
    let total: Vec4 = reduced.cells.iter().sum();
    let mean = luma(total) / total.w.max(1e-6);
    let trend = from_fn(Size::square(2 * ESTIMATE_SIDE), |x, y| {
        let [x, y] = [x, y].map(|index| (index as f64 + 0.5) / f64::from(2 * ESTIMATE_SIDE));
        local_brightness(&reduced, x, y).unwrap_or(mean)
    });
    let colour = Vec4::new(1.0, 1.0, 1.0, 0.0);
    match kind {
        LayerKind::Colour => {
            let gain = |local: f32| (mean.max(1e-6) / local.max(1e-6)).clamp(1.0 / MOST_GAIN, MOST_GAIN).powf(amount);
            let gains = resample(&map(&trend, gain), picture.size);
            update_with(picture, &gains, |pixel, gain| *pixel *= colour * gain + Vec4::W);
        }
        LayerKind::Data => {
            let trend = resample(&trend, picture.size);
            update_with(picture, &trend, |pixel, local| *pixel += colour * (amount * (mean - local)));
        }
    }
}

/// Fits a plane to the opaque surroundings of a point. A blur would fall short of a slope at the picture's edges, which
/// is where it matters.
fn local_brightness(reduced: &Grid<Vec4>, at_x: f64, at_y: f64) -> Option<f32> {
    let offsets =
        |count: usize, at: f64| (0..count).map(move |index| ((index as f64 + 0.5) / count as f64 - at) / REACH);
    let gaussian = |offset: f64| (-0.5 * offset * offset).exp();
    let columns: Vec<[f64; 2]> = offsets(width(reduced), at_x).map(|dx| [dx, gaussian(dx)]).collect();
    let (mut normal, mut right) = (DMat3::ZERO, DVec3::ZERO);
    for (y, dy) in offsets(height(reduced), at_y).enumerate().filter(|(_, dy)| dy.abs() < 4.0) {
        let row_weight = gaussian(dy);
        for (&pixel, &[dx, weight]) in row(reduced, y).iter().zip(&columns) {
            let basis = DVec3::new(1.0, dx, dy) * weight * row_weight;
            normal += DMat3::from_cols(basis, basis * dx, basis * dy) * f64::from(pixel.w);
            right += basis * f64::from(luma(pixel));
        }
    }
    let coverage = normal.x_axis.x;
    // A small penalty on tilt keeps the plane defined on a single row of pixels.
    let regularised = normal + DMat3::from_diagonal(DVec3::new(0.0, 0.01, 0.01) * coverage);
    (coverage > 1e-6).then(|| (regularised.inverse() * right).x as f32)
}
