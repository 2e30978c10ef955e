//! A picture as plain numbers, for the layouts that the `image` crate does not read.

use image::{DynamicImage, ImageBuffer};

use super::{Decoded, Failure};
use crate::base::Size;

pub struct Samples {
    pub size: Size,
    /// Grey, grey and alpha, colour, or colour and alpha.
    pub channels: usize,
    /// Pixel by pixel.
    pub values: Vec<f32>,
    /// Whether they were unsigned integers of at most 16 bits, which as colours are sRGB.
    pub is_encoded: bool,
}

impl Samples {
    pub fn into_decoded(self) -> Result<Decoded, Failure> {
        let Self { size: Size { width, height }, channels, values, is_encoded } = self;
        let values = match channels {
            1 => values.iter().flat_map(|&grey| [grey; 3]).collect(),
            2 => values.as_chunks().0.iter().flat_map(|&[grey, alpha]| [grey, grey, grey, alpha]).collect(),
            _ => values,
        };
        let has_alpha = channels % 2 == 0;
        let image = if has_alpha {
            ImageBuffer::from_raw(width, height, values).map(DynamicImage::ImageRgba32F)
        } else {
            ImageBuffer::from_raw(width, height, values).map(DynamicImage::ImageRgb32F)
        };
        let image = match image.ok_or("it has too few samples for its size")? {
            image if is_encoded && has_alpha => image.into_rgba16().into(),
            image if is_encoded => image.into_rgb16().into(),
            image => image,
        };
        Ok(Decoded { is_grey: channels <= 2, ..Decoded::of(image) })
    }
}
