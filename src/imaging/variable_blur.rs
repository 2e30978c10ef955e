//! This Gaussian blur has a different standard deviation at each pixel.
//!
//! The picture is blurred to levels whose variance doubles, each from the last and with no more pixels than it needs.
//! A pixel mixes the two levels round its own variance. The first, large levels are nearly all of the cost.

use glam::Vec2;
use rayon::prelude::*;

use super::{Border, Plane};
use crate::base::{Cancelled, Job, Size};

/// The deviation of the first level, in pixels.
const FIRST_DEVIATION: f32 = 0.5;
/// How many texels a level keeps for each standard deviation.
const TEXELS_PER_DEVIATION: f32 = 1.2;
/// The widest blur, in texture units.
pub const DEVIATION_LIMIT: f32 = 0.5;

/// `deviations` has the size of `plane`, and is in texture units.
pub fn blur(plane: &Plane, deviations: &Plane, border: Border, job: &Job) -> Result<Vec<f32>, Cancelled> {
    let variance_of = |deviation: f32| if deviation > 0.0 { deviation.min(DEVIATION_LIMIT).powi(2) } else { 0.0 };
    let widest = deviations.values.par_iter().map(|&it| variance_of(it)).reduce(|| 0.0, f32::max);
    let first = (FIRST_DEVIATION / plane.size.longer_side() as f32).powi(2);
    let sharp = Plane { size: plane.size, values: (*plane.values).into() };
    let mut levels = vec![BlurLevel::new(sharp, 0.0, Vec2::ZERO, plane.size, border)];
    while let Some(last) = levels.last().filter(|last| last.variance <= widest) {
        job.proceed()?;
        levels.push(last.blurred_to(first.max(2.0 * last.variance), plane.size, border));
    }
    let mut result = vec![0.0; plane.size.area()];
    result.par_chunks_mut(plane.width()).enumerate().try_for_each(|(y, row)| {
        let mut lower = 0;
        for (x, (value, &deviation)) in row.iter_mut().zip(deviations.row(y)).enumerate() {
            let variance = variance_of(deviation);
            if !(levels[lower].variance..levels[lower + 1].variance).contains(&variance) {
                lower = levels.partition_point(|level| level.variance <= variance) - 1;
            }
            let (narrow, wide) = (&levels[lower], &levels[lower + 1]);
            // A blur's effect goes by the logarithm of its width, except within a pixel.
            let share = if lower == 0 { variance / wide.variance } else { (variance / narrow.variance).log2() };
            *value = narrow.at(x, y) * (1.0 - share) + wide.at(x, y) * share;
        }
        job.proceed()
    })?;
    Ok(result)
}

struct BlurLevel<'a> {
    plane: Plane<'a>,
    /// The blur that a reader sees, in squared texture units.
    variance: f32,
    /// The part of it that is in the texels, across and down. The spline that enlarges them adds the rest.
    stored_variance: Vec2,
    /// For each column and each row of the whole picture.
    columns: Vec<SplineTaps>,
    rows: Vec<SplineTaps>,
}

impl<'a> BlurLevel<'a> {
    fn new(plane: Plane<'a>, variance: f32, stored_variance: Vec2, whole: Size, border: Border) -> Self {
        let taps = |from, to| (0..to).map(|index| SplineTaps::new(index, from, to, border)).collect();
        let (columns, rows) = (taps(plane.size.width, whole.width), taps(plane.size.height, whole.height));
        Self { plane, variance, stored_variance, columns, rows }
    }

    fn blurred_to(&self, variance: f32, whole: Size, border: Border) -> BlurLevel<'static> {
        let texels = Vec2::splat((TEXELS_PER_DEVIATION / variance.sqrt()).ceil().max(4.0)).min(whole.as_vec2());
        let spline_variance = Vec2::select(texels.cmplt(whole.as_vec2()), texels.powf(-2.0) / 3.0, Vec2::ZERO);
        let stored_variance = (variance - spline_variance).max(self.stored_variance);
        let deviation = (stored_variance - self.stored_variance).map(f32::sqrt);
        let size = Size::new(texels.x as u32, texels.y as u32);
        BlurLevel::new(resampled(&self.plane, size, deviation, border), variance, stored_variance, whole, border)
    }

    fn at(&self, x: usize, y: usize) -> f32 {
        let (column, row) = (&self.columns[x], &self.rows[y]);
        let across = |y: usize| {
            let values = self.plane.row(y);
            glam::Vec4::from_array(column.indices.map(|x| values[x]))
        };
        let [a, b, c, d] = row.indices;
        glam::Mat4::from_cols(across(a), across(b), across(c), across(d)).mul_vec4(row.weights).dot(column.weights)
    }
}

/// The texels of a level that make one pixel, along one axis.
struct SplineTaps {
    indices: [usize; 4],
    weights: glam::Vec4,
}

impl SplineTaps {
    fn new(index: u32, texels: u32, pixels: u32, border: Border) -> Self {
        if texels == pixels {
            return Self { indices: [index as usize; 4], weights: glam::Vec4::X };
        }
        let position = source_position(index, texels, pixels);
        let t = position - position.floor();
        let s = 1.0 - t;
        let weights = [s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t];
        let indices = [-1, 0, 1, 2].map(|step| border.index(position.floor() as i64 + step, texels as usize));
        Self { indices, weights: glam::Vec4::from_array(weights) / 6.0 }
    }
}

/// Where the centre of one of `to` pixels lies among `from` texels.
fn source_position(index: u32, from: u32, to: u32) -> f32 {
    ((f64::from(index) + 0.5) * f64::from(from) / f64::from(to) - 0.5) as f32
}

struct BlurTap {
    index: usize,
    weight: f32,
}

/// For each of `to` pixels, its taps among `from` texels.
fn gaussian_taps(from: u32, to: u32, deviation: f32, border: Border) -> Vec<Vec<BlurTap>> {
    let deviation = deviation * from as f32;
    let taps = |pixel| {
        // Samples of so narrow a Gaussian would have less than its variance.
        if from == to && deviation < 0.58 {
            let side = deviation * deviation / 2.0;
            let tap =
                |step: i64, weight| BlurTap { index: border.index(i64::from(pixel) + step, from as usize), weight };
            return vec![tap(-1, side), tap(0, 1.0 - 2.0 * side), tap(1, side)];
        }
        let deviation = deviation.max(0.2);
        let position = source_position(pixel, from, to);
        let reach = (3.5 * deviation).max(0.5);
        let texels = (position - reach).ceil() as i64..=(position + reach).floor() as i64;
        let weight = |texel: i64| (-0.5 * ((texel as f32 - position) / deviation).powi(2)).exp();
        let total: f32 = texels.clone().map(weight).sum();
        texels
            .map(|texel| BlurTap { index: border.index(texel, from as usize), weight: weight(texel) / total })
            .collect()
    };
    (0..to).map(taps).collect()
}

fn resampled(plane: &Plane, size: Size, deviation: Vec2, border: Border) -> Plane<'static> {
    let across = gaussian_taps(plane.size.width, size.width, deviation.x, border);
    let down = gaussian_taps(plane.size.height, size.height, deviation.y, border);
    let mut values = vec![0.0; size.area()];
    values.par_chunks_mut(size.width as usize).zip(&down).for_each(|(row, taps)| {
        let mut sums = vec![0.0; plane.width()];
        for tap in taps {
            for (sum, value) in sums.iter_mut().zip(plane.row(tap.index)) {
                *sum += tap.weight * value;
            }
        }
        for (value, taps) in row.iter_mut().zip(&across) {
            *value = taps.iter().map(|tap| tap.weight * sums[tap.index]).sum();
        }
    });
    Plane { size, values: values.into() }
}
