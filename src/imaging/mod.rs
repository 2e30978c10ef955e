//! These whole-picture algorithms run on the CPU, because their cost on a GPU would grow with a radius or with the
//! shape of a mask.
//!
//! Each works on one channel at a time, measures in texture units, and gives the same result on any number of threads.

pub mod distance;
pub mod histogram;
pub mod morphology;
pub mod regions;
pub mod variable_blur;

use std::borrow::Cow;

use rayon::prelude::*;

use crate::base::{Cancelled, Picture, Pixels, Size};

/// A mask is set where it is above this.
pub const MASK_LEVEL: f32 = 0.5;

/// What lies beyond a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Border {
    Wrap,
    Clamp,
}

impl Border {
    /// The index that stands for one that may lie outside `0..length`.
    fn index(self, index: i64, length: usize) -> usize {
        match self {
            _ if (0..length as i64).contains(&index) => index as usize,
            Self::Wrap => index.rem_euclid(length as i64) as usize,
            Self::Clamp => index.clamp(0, length as i64 - 1) as usize,
        }
    }
}

/// One channel of a picture, row by row from the top.
#[derive(Clone, Debug)]
pub struct Plane<'a> {
    pub size: Size,
    pub values: Cow<'a, [f32]>,
}

impl<'a> Plane<'a> {
    pub fn of(picture: &'a Picture, channel: usize) -> Self {
        let values = match &picture.pixels {
            Pixels::Scalar(values) => Cow::Borrowed(&values[..]),
            _ => (0..picture.size.area()).into_par_iter().map(|index| picture.value(index)[channel]).collect(),
        };
        Self { size: picture.size, values }
    }

    fn width(&self) -> usize {
        self.size.width as usize
    }

    fn height(&self) -> usize {
        self.size.height as usize
    }

    fn row(&self, y: usize) -> &[f32] {
        &self.values[y * self.width()..][..self.width()]
    }
}

/// A picture like `picture`, with `filter` applied to each of its channels.
pub fn map_channels(
    picture: &Picture,
    filter: impl Fn(&Plane) -> Result<Vec<f32>, Cancelled>,
) -> Result<Picture, Cancelled> {
    let pixels = if picture.ty.channels() == 1 {
        Pixels::Scalar(filter(&Plane::of(picture, 0))?)
    } else {
        let mut cells = vec![glam::Vec4::ONE; picture.size.area()];
        for channel in 0..picture.ty.channels() {
            let values = filter(&Plane::of(picture, channel))?;
            cells.par_iter_mut().zip(values).for_each(|(cell, value)| cell[channel] = value);
        }
        Pixels::Rgba(cells)
    };
    Ok(Picture { size: picture.size, ty: picture.ty, pixels })
}
