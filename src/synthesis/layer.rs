//! Pictures on their way in and out, and the working space in which they are compared and blended.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::error::{MAX_INPUT_SIDE, SynthesisError};
use super::filter::{map, resample, update_rows};
use crate::base::{Grid, Size};

/// Sums of squares of values up to this stay finite.
const LARGEST_VALUE: f32 = 1e12;

/// What a picture's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LayerKind {
    /// Linear light with straight alpha. It is matched and blended as the eye sees it, and weighted by alpha.
    Colour,
    /// Normals, roughness or height, in any range. The numbers are blended as they are.
    Data,
}

/// An exemplar or one of its companion maps. Values that are not finite count as zero.
#[derive(Clone, Copy, Debug)]
pub struct Layer<'a> {
    pub picture: &'a Grid<Vec4>,
    pub kind: LayerKind,
}

impl Layer<'_> {
    pub(super) fn working(self) -> Result<Grid<Vec4>, SynthesisError> {
        let size = self.picture.size;
        if size.area() == 0 || size.longer_side() > MAX_INPUT_SIDE {
            return Err(SynthesisError::InputSize(size));
        }
        Ok(match self.kind {
            LayerKind::Data => map(self.picture, finite),
            LayerKind::Colour => map(self.picture, |pixel| {
                let pixel = finite(pixel);
                // A gamma of 2 is close to sRGB's, and costs one instruction each way.
                with_opaque_alpha(pixel.abs().sqrt().copysign(pixel)) * pixel.w.clamp(0.0, 1.0)
            }),
        })
    }

    pub(super) fn working_at(self, size: Size) -> Result<Grid<Vec4>, SynthesisError> {
        let working = self.working()?;
        Ok(if working.size == size { working } else { resample(&working, size) })
    }

    /// Turns a picture made from this layer back from the working space, and clips what overshoots the layer's range.
    pub(super) fn restore(self, mut working: Grid<Vec4>) -> Grid<Vec4> {
        let bounds = Bounds::of(&self.picture.cells, self.kind);
        update_rows(&mut working, |_, row| {
            for pixel in row {
                if self.kind == LayerKind::Colour {
                    let root = *pixel / pixel.w.max(1e-6);
                    *pixel = (root * root.abs()).with_w(pixel.w);
                }
                *pixel = pixel.clamp(bounds.least, bounds.most);
            }
        });
        working
    }
}

#[inline]
fn finite(pixel: Vec4) -> Vec4 {
    let limit = Vec4::splat(LARGEST_VALUE);
    Vec4::select(pixel.abs().cmplt(Vec4::INFINITY), pixel, Vec4::ZERO).clamp(-limit, limit)
}

#[inline]
fn with_opaque_alpha(pixel: Vec4) -> Vec4 {
    pixel * Vec4::new(1.0, 1.0, 1.0, 0.0) + Vec4::W
}

struct Bounds {
    least: Vec4,
    most: Vec4,
}

impl Bounds {
    const EMPTY: Self = Self { least: Vec4::INFINITY, most: Vec4::NEG_INFINITY };

    /// The colour of a clear pixel does not count.
    fn of(pixels: &[Vec4], kind: LayerKind) -> Self {
        let point = |&pixel: &Vec4| match finite(pixel) {
            pixel if kind == LayerKind::Colour && pixel.w <= 0.0 => {
                Self { least: Vec4::INFINITY.with_w(pixel.w), most: Vec4::NEG_INFINITY.with_w(pixel.w) }
            }
            pixel => Self { least: pixel, most: pixel },
        };
        let runs = pixels.par_chunks(1 << 14).map(|run| run.iter().map(point).fold(Self::EMPTY, Self::union));
        let Self { least, most } = runs.reduce(|| Self::EMPTY, Self::union);
        // A picture that is all clear has no colours.
        Self { least: finite(least), most: finite(most) }
    }

    fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

/// The brightness of a working pixel.
#[inline]
pub(super) fn luma(pixel: Vec4) -> f32 {
    pixel.truncate().dot(Vec3::new(0.3, 0.55, 0.15))
}

/// The centre and spread of some pixels.
#[derive(Clone, Copy)]
pub(super) struct Moments {
    pub mean: Vec4,
    /// Summed over the channels.
    pub variance: f32,
}

impl Moments {
    pub fn of(pixels: &[Vec4]) -> Self {
        let count = pixels.len().max(1) as f64;
        let mean = (pixels.iter().map(|pixel| pixel.as_dvec4()).sum::<glam::DVec4>() / count).as_vec4();
        let variance = pixels.iter().map(|pixel| f64::from(pixel.distance_squared(mean))).sum::<f64>() / count;
        Self { mean, variance: variance as f32 }
    }
}
