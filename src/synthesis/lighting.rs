//! Evening out the slow changes of brightness that lamps and lenses leave in a photograph.

use glam::{DMat3, DVec3, Vec4};

use super::filter::{from_fn, height, map, resample, row, update_with, width};
use super::layer::{LayerKind, luma};
use crate::base::{Grid, Size};

/// Lighting is measured on a grid of at most this side.
const SURVEY_SIDE: u32 = 32;
/// The standard deviation of what counts as one neighbourhood, as a fraction of the picture's side.
const REACH: f64 = 0.1;
/// Keeps black from being raised to noise.
const MOST_GAIN: f32 = 4.0;

/// Takes `amount` of the unevenness out of a working picture: colour is scaled, as light scales it, and data shifted.
pub fn even_out(picture: &mut Grid<Vec4>, kind: LayerKind, amount: f32) {
    if amount == 0.0 {
        return;
    }
    let survey = Size::new(picture.size.width.min(SURVEY_SIDE), picture.size.height.min(SURVEY_SIDE));
    let survey = resample(picture, survey);
    let survey = if kind == LayerKind::Data { map(&survey, |pixel| pixel.with_w(1.0)) } else { survey };
    let total: Vec4 = survey.cells.iter().sum();
    let mean = luma(total) / total.w.max(1e-6);
    let trend = from_fn(Size::square(2 * SURVEY_SIDE), |x, y| {
        let [x, y] = [x, y].map(|index| (index as f64 + 0.5) / f64::from(2 * SURVEY_SIDE));
        local_brightness(&survey, x, y).unwrap_or(mean)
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
fn local_brightness(survey: &Grid<Vec4>, at_x: f64, at_y: f64) -> Option<f32> {
    let offsets =
        |count: usize, at: f64| (0..count).map(move |index| ((index as f64 + 0.5) / count as f64 - at) / REACH);
    let bell = |offset: f64| (-0.5 * offset * offset).exp();
    let columns: Vec<[f64; 2]> = offsets(width(survey), at_x).map(|dx| [dx, bell(dx)]).collect();
    let (mut normal, mut right) = (DMat3::ZERO, DVec3::ZERO);
    for (y, dy) in offsets(height(survey), at_y).enumerate().filter(|(_, dy)| dy.abs() < 4.0) {
        let row_weight = bell(dy);
        for (&pixel, &[dx, weight]) in row(survey, y).iter().zip(&columns) {
            let basis = DVec3::new(1.0, dx, dy) * weight * row_weight;
            normal += DMat3::from_cols(basis, basis * dx, basis * dy) * f64::from(pixel.w);
            right += basis * f64::from(luma(pixel));
        }
    }
    let coverage = normal.x_axis.x;
    // A little reluctance to tilt keeps the plane defined on a single row of pixels.
    let steadied = normal + DMat3::from_diagonal(DVec3::new(0.0, 0.01, 0.01) * coverage);
    (coverage > 1e-6).then(|| (steadied.inverse() * right).x as f32)
}
