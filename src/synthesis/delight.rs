//! Delighting takes uneven light and cast shadows out of a photograph.
//!
//! Light multiplies the surface's colour, so in logarithms it adds. It is taken to be whatever is larger than the surface's
//! features. A blur would leave a halo along each shadow, so the estimate is a median, which keeps slopes and edges. A wide
//! median rounds the corners of a shadow, so a narrow one takes over near its edges.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};

use super::error::{SynthesisError, check_range};
use super::filter::{FilterEdge, Sample, blur, from_fn, from_rows, height, map, resample, row, update_with, width};
use super::layer::{Layer, LayerKind, luma};
use crate::base::{Cancelled, Grid, Job, Size};

/// The light is estimated on a grid of at most this side.
const ESTIMATE_SIDE: u32 = 256;
/// Keeps the logarithm of black finite, as a share of the mean brightness.
const BLACK_LEVEL: f32 = 0.02;
/// A median is of one pixel and this many pairs round it, and is found by so many bisections.
const TAP_PAIRS: usize = 30;
const BISECTIONS: usize = 10;
/// The radius of the narrow median, as a share of the wide one's.
const NARROW: f32 = 0.2;
/// A shadow's edge is a step of at least this many times the surface's own variation.
const EDGE_CONTRAST: f32 = 4.5;
/// The share of a picture that is taken to be darker than it should be.
const SHADED_SHARE: f32 = 0.6;
/// A place counts as shade, and loses its tint, as its logarithm falls short by up to this much.
const FULL_SHADE: f32 = 0.15;
/// The most that a working value is scaled by, which is four stops of light.
const MOST_GAIN: f32 = 4.0;

/// All that the result depends on, besides the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DelightSettings {
    /// How much of the unevenness is taken out, from 0 to 1.
    pub amount: f32,
    /// The width of the largest thing that belongs to the surface, as a share of the picture's longer side.
    pub feature_size: f32,
    /// How much of the colour cast in the shade is taken out, from 0 to 1.
    pub shadow_tint: f32,
}

/// The picture as it would look in even light. Its numbers are taken as linear light, even if they are data.
pub fn delight(input: &Grid<Vec4>, settings: &DelightSettings, job: &Job) -> Result<Grid<Vec4>, SynthesisError> {
    check_range("amount", settings.amount, 0.0..=1.0)?;
    check_range("feature_size", settings.feature_size, 0.01..=1.0)?;
    check_range("shadow_tint", settings.shadow_tint, 0.0..=1.0)?;
    let shrink = input.size.longer_side().div_ceil(ESTIMATE_SIDE).max(1);
    let size = Size::new(input.size.width.div_ceil(shrink), input.size.height.div_ceil(shrink));
    let reduced = Layer { picture: input, kind: LayerKind::Colour }.working_at(size)?;
    let light = estimate_light(&logarithms(&reduced), settings.feature_size * size.longer_side() as f32, job)?;
    let mut output = resample(&gains(&light, settings), input.size);
    update_with(&mut output, input, |gain, pixel| *gain = (pixel * *gain * *gain).with_w(pixel.w));
    job.set_progress(1.0);
    Ok(output)
}

/// Each is multiplied by its alpha, which stays in w, so that clear pixels have no say in any filter.
fn logarithms(reduced: &Grid<Vec4>) -> Grid<Vec4> {
    let total: Vec4 = reduced.cells.iter().sum();
    let black = (BLACK_LEVEL * luma(total) / total.w.max(1e-6)).max(1e-6);
    map(reduced, |pixel| (unweighted(pixel).max(Vec3::ZERO) + black).ln().extend(1.0) * pixel.w)
}

#[inline]
fn unweighted(value: Vec4) -> Vec3 {
    value.truncate() / value.w.max(1e-6)
}

fn brightness(value: Vec4) -> f32 {
    luma(value) / value.w.max(1e-6)
}

fn smoothed<T: Sample>(grid: &Grid<T>, times: usize) -> Grid<T> {
    (0..times).fold(grid.clone(), |grid, step| blur(&grid, 1 << step, FilterEdge::Mirror))
}

/// What is left of the `logarithms` without the features under about `radius` pixels.
fn estimate_light(logarithms: &Grid<Vec4>, radius: f32, job: &Job) -> Result<Grid<Vec4>, Cancelled> {
    let softened = smoothed(logarithms, 1);
    let wide = median_filter(&softened, radius, &job.part(0, 3))?;
    let mut light = median_filter(&wide, radius / 3.0, &job.part(1, 3))?;
    let narrow = median_filter(&softened, NARROW * radius, &job.part(2, 3))?;

    let broad = smoothed(&map(&light, brightness), 2);
    let mut variation = map(&smoothed(logarithms, 2), brightness);
    update_with(&mut variation, &broad, |variation, broad| *variation = (*variation - broad).abs());
    let threshold = EDGE_CONTRAST * quantile(variation.cells, 0.5) + 0.03;
    let edges = from_fn(broad.size, |x, y| {
        let at = |dx: isize, dy: isize| {
            let line = row(&broad, FilterEdge::Mirror.fold(y as isize + dy, height(&broad)));
            line[FilterEdge::Mirror.fold(x as isize + dx, width(&broad))]
        };
        let step = 0.25 * radius * Vec2::new(at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)).length();
        (step / threshold - 1.0).clamp(0.0, 1.0)
    });
    let near_edges = smoothed(&edges, (NARROW * radius).max(1.0).log2() as usize + 1);
    let mut correction = narrow;
    update_with(&mut correction, &light, |narrow, wide| *narrow -= wide);
    update_with(&mut correction, &near_edges, |correction, nearness| *correction *= (4.0 * nearness).min(1.0));
    update_with(&mut light, &correction, |light, correction| *light += correction);
    Ok(light)
}

/// The factor for each working pixel.
fn gains(light: &Grid<Vec4>, settings: &DelightSettings) -> Grid<Vec4> {
    let visible = || light.cells.iter().copied().filter(|light| light.w > 0.5);
    let level = quantile(visible().map(brightness).collect(), SHADED_SHARE);
    let tint = |light: Vec4| unweighted(light) - brightness(light);
    let lit = || visible().filter(|&light| brightness(light) >= level);
    let median_tint = |channel: usize| quantile(lit().map(|it| tint(it)[channel]).collect(), 0.5);
    let usual_tint = Vec3::from_array([0, 1, 2].map(median_tint));
    map(light, |light| {
        let lack = level - brightness(light);
        // A change of colour in full light belongs to the surface, as where moss gives way to soil.
        let shade = (lack / FULL_SHADE).clamp(0.0, 1.0);
        let change = lack + (usual_tint - tint(light)) * shade * settings.shadow_tint;
        let gain = (change * settings.amount * light.w).exp();
        gain.clamp(Vec3::splat(1.0 / MOST_GAIN), Vec3::splat(MOST_GAIN)).extend(1.0)
    })
}

fn quantile(mut values: Vec<f32>, share: f32) -> f32 {
    let rank = (values.len().saturating_sub(1) as f32 * share) as usize;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(rank, f32::total_cmp).1 }
}

/// The weighted median of each channel over a disc. Its weight is 1, or 0 where the whole disc is clear.
fn median_filter(values: &Grid<Vec4>, radius: f32, job: &Job) -> Result<Grid<Vec4>, Cancelled> {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    // Taps in opposite pairs, and a border that continues flat, keep a slope as it is right up to the picture's edge.
    let spiral = (0..TAP_PAIRS).map(|index| {
        let distance = radius * ((index as f32 + 0.5) / TAP_PAIRS as f32).sqrt();
        (Vec2::from_angle(index as f32 * GOLDEN_ANGLE) * distance).round().as_ivec2()
    });
    let offsets: Vec<_> = spiral.flat_map(|offset| [offset, -offset]).chain([glam::IVec2::ZERO]).collect();
    let straight = map(values, |value| unweighted(value).extend(value.w));
    let medians = from_rows(values.size, |y, medians| {
        let mut taps = vec![Vec4::ZERO; offsets.len()];
        for (x, median) in medians.iter_mut().enumerate().take_while(|_| job.proceed().is_ok()) {
            for (tap, offset) in taps.iter_mut().zip(&offsets) {
                let line = row(&straight, y.saturating_add_signed(offset.y as isize).min(height(values) - 1));
                *tap = line[x.saturating_add_signed(offset.x as isize).min(line.len() - 1)];
            }
            *median = weighted_median(&taps);
        }
    });
    job.set_progress(1.0);
    job.proceed().map(|()| medians)
}

/// Each tap has its weight in w. Bisection finds all three channels at once.
fn weighted_median(taps: &[Vec4]) -> Vec4 {
    let half_weight = 0.5 * taps.iter().map(|tap| tap.w).sum::<f32>();
    if half_weight < 1e-3 {
        return Vec4::ZERO;
    }
    let bounds = (Vec4::INFINITY, Vec4::NEG_INFINITY);
    let (mut low, mut high) = taps.iter().fold(bounds, |(low, high), &tap| (low.min(tap), high.max(tap)));
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        let below: Vec4 = taps.iter().map(|tap| Vec4::select(tap.cmplt(middle), tap.wwww(), Vec4::ZERO)).sum();
        let is_higher = below.cmplt(Vec4::splat(half_weight));
        low = Vec4::select(is_higher, middle, low);
        high = Vec4::select(is_higher, high, middle);
    }
    low.midpoint(high).with_w(1.0)
}
