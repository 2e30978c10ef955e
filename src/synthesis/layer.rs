//! Pictures are compared and blended in a working space. A [`Layer`] converts them on their way in and out.

use std::borrow::Cow;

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

impl LayerKind {
    #[inline]
    pub(super) fn to_working(self, pixel: Vec4) -> Vec4 {
        let pixel = finite(pixel);
        match self {
            Self::Data => pixel,
            // A gamma of 2 is close to sRGB's, and costs one instruction each way.
            Self::Colour => with_opaque_alpha(pixel.abs().sqrt().copysign(pixel)) * pixel.w.clamp(0.0, 1.0),
        }
    }

    #[inline]
    fn out_of_working(self, pixel: Vec4) -> Vec4 {
        let root = self.straight(pixel);
        if self == Self::Colour { (root * root.abs()).with_w(pixel.w) } else { pixel }
    }

    /// A working pixel without the weight of its alpha.
    #[inline]
    pub(super) fn straight(self, pixel: Vec4) -> Vec4 {
        if self == Self::Colour { pixel / pixel.w.max(1e-6) } else { pixel }
    }

    /// The change of tone between two working pixels. A colour's counts as far as both show.
    #[inline]
    pub(super) fn step(self, from: Vec4, to: Vec4) -> Vec4 {
        if self == Self::Colour { (to * from.w - from * to.w).with_w(0.0) } else { to - from }
    }

    /// A working pixel with its tone changed by `step`.
    #[inline]
    pub(super) fn shifted(self, pixel: Vec4, step: Vec4) -> Vec4 {
        pixel + if self == Self::Colour { step * pixel.w } else { step }
    }
}

/// An exemplar or one of its companion maps. Values that are not finite count as zero.
#[derive(Clone, Copy, Debug)]
pub struct Layer<'a> {
    pub picture: &'a Grid<Vec4>,
    pub kind: LayerKind,
}

impl<'a> Layer<'a> {
    pub(super) fn check_size(self) -> Result<(), SynthesisError> {
        let size = self.picture.size;
        if size.area() == 0 || size.longer_side() > MAX_INPUT_SIDE {
            Err(SynthesisError::InputSize(size))
        } else {
            Ok(())
        }
    }

    pub(super) fn working(self) -> Result<Grid<Vec4>, SynthesisError> {
        self.check_size()?;
        Ok(map(self.picture, |pixel| self.kind.to_working(pixel)))
    }

    pub(super) fn working_at(self, size: Size) -> Result<Grid<Vec4>, SynthesisError> {
        let working = self.working()?;
        Ok(if working.size == size { working } else { resample(&working, size) })
    }

    /// The picture itself, resampled if it is not of `size`.
    pub(super) fn fitted_to(self, size: Size) -> Result<Cow<'a, Grid<Vec4>>, SynthesisError> {
        if self.picture.size == size {
            return Ok(Cow::Borrowed(self.picture));
        }
        Ok(Cow::Owned(self.restore(self.working_at(size)?)))
    }

    /// Turns a picture made from this layer back from the working space, and clips what overshoots the layer's range.
    pub(super) fn restore(self, working: Grid<Vec4>) -> Grid<Vec4> {
        ChannelRanges::of(&self.picture.cells, None, self.kind).restore(working, self.kind)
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

/// The range of each channel of a picture, outside the working space.
#[derive(Clone, Copy, Debug)]
pub(super) struct ChannelRanges {
    pub least: Vec4,
    pub most: Vec4,
}

impl ChannelRanges {
    const EMPTY: Self = Self { least: Vec4::INFINITY, most: Vec4::NEG_INFINITY };

    /// Only the pixels that are `counted` do. The colour of a clear pixel never does.
    pub fn of(pixels: &[Vec4], counted: Option<&[bool]>, kind: LayerKind) -> Self {
        const RUN: usize = 1 << 14;
        let point = |(index, &pixel): (usize, &Vec4)| match finite(pixel) {
            _ if counted.is_some_and(|counted| !counted[index]) => Self::EMPTY,
            pixel if kind == LayerKind::Colour && pixel.w <= 0.0 => {
                Self { least: Vec4::INFINITY.with_w(pixel.w), most: Vec4::NEG_INFINITY.with_w(pixel.w) }
            }
            pixel => Self { least: pixel, most: pixel },
        };
        let of_run =
            |(run, pixels): (usize, &[Vec4])| (run * RUN..).zip(pixels).map(point).fold(Self::EMPTY, Self::union);
        let Self { least, most } = pixels.par_chunks(RUN).enumerate().map(of_run).reduce(|| Self::EMPTY, Self::union);
        // A picture that is all clear has no colours.
        Self { least: finite(least), most: finite(most) }
    }

    /// Turns a picture back from the working space, and clips what overshoots.
    pub fn restore(self, mut working: Grid<Vec4>, kind: LayerKind) -> Grid<Vec4> {
        update_rows(&mut working, |_, row| {
            for pixel in row {
                *pixel = kind.out_of_working(*pixel).clamp(self.least, self.most);
            }
        });
        working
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
