//! Every decoder gives a [`Decoded`]. That becomes a picture by being turned upright, given straight alpha and, if it
//! holds colour, converted from the file's encoding.

use glam::{Vec3, Vec4};
use image::metadata::Orientation;
use rayon::prelude::*;

use super::encoding::ColorEncoding;
use super::{ColorSpace, LoadedImage};
use crate::base::{FieldType, Picture, Pixels, Size, color};

/// Larger 8-bit images stay bytes.
const FLOAT_AREA_LIMIT: usize = 4096 * 4096;

/// What a file's fourth channel means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alpha {
    Opaque,
    Straight,
    /// The stored numbers have been multiplied by it.
    Premultiplied,
    /// Colours have been multiplied by it, and data has not. That is EXR's way.
    PremultipliedColor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageContent {
    Color,
    /// Its three colour channels are the same.
    Grey,
    /// Grey that is never a colour.
    Heights,
}

pub struct Decoded {
    /// As stored, before `orientation`.
    pub size: Size,
    /// The stored pixel with a row-major index. Integers are shares of their largest value.
    pub pixel: Box<dyn Fn(usize) -> Vec4 + Send + Sync>,
    pub content: ImageContent,
    pub alpha: Alpha,
    pub encoding: ColorEncoding,
    /// Whether a byte for each channel holds it.
    pub is_bytes: bool,
    pub orientation: Orientation,
    pub warnings: Vec<String>,
}

impl Decoded {
    /// An upright, opaque picture in sRGB.
    pub fn new(size: Size, pixel: impl Fn(usize) -> Vec4 + Send + Sync + 'static) -> Self {
        Self {
            size,
            pixel: Box::new(pixel),
            content: ImageContent::Color,
            alpha: Alpha::Opaque,
            encoding: ColorEncoding::SRGB,
            is_bytes: false,
            orientation: Orientation::NoTransforms,
            warnings: Vec::new(),
        }
    }

    /// For the formats that are always decoded to RGBA, this finds out which channels are in use.
    pub fn narrowed(mut self) -> Self {
        let pixels = || (0..self.size.area()).into_par_iter().map(&self.pixel);
        if pixels().all(|pixel| pixel.w == 1.0) {
            self.alpha = Alpha::Opaque;
        }
        if pixels().all(|pixel| pixel.x == pixel.y && pixel.y == pixel.z) {
            self.content = ImageContent::Grey;
        }
        self
    }

    pub fn into_image(self, space: ColorSpace) -> LoadedImage {
        let ty = match self.content {
            ImageContent::Heights => FieldType::Scalar,
            _ if space == ColorSpace::Srgb => FieldType::Color,
            _ if self.alpha != Alpha::Opaque => FieldType::Vector4,
            ImageContent::Grey => FieldType::Scalar,
            ImageContent::Color => FieldType::Vector,
        };
        let size = self.upright_size();
        let values = (0..size.area()).into_par_iter().map(|index| self.straight(self.stored_index(index), ty));
        let is_color = ty == FieldType::Color;
        let pixels = if ty == FieldType::Scalar {
            Pixels::Scalar(values.map(|value| value.x).collect())
        } else if self.is_bytes && size.area() > FLOAT_AREA_LIMIT {
            let mut bytes: Vec<[u8; 4]> = values.map(to_bytes).collect();
            if is_color && !self.encoding.is_srgb() {
                bytes.par_chunks_mut(RUN).for_each(|run| convert_to_srgb(run, &self.encoding));
            }
            Pixels::Bytes(bytes)
        } else {
            let mut values: Vec<Vec4> = values.collect();
            if is_color {
                values.par_chunks_mut(RUN).for_each(|run| self.encoding.linearize(run));
            }
            Pixels::Rgba(values)
        };
        LoadedImage { picture: Picture { size, ty, pixels }, warnings: self.warnings }
    }

    fn straight(&self, index: usize, ty: FieldType) -> Vec4 {
        let pixel = (self.pixel)(index);
        match self.alpha {
            Alpha::Opaque => pixel.with_w(1.0),
            Alpha::Straight => pixel,
            Alpha::PremultipliedColor if ty != FieldType::Color => pixel,
            Alpha::Premultiplied | Alpha::PremultipliedColor if pixel.w > 0.0 => {
                (pixel / pixel.w.min(1.0)).with_w(pixel.w)
            }
            Alpha::Premultiplied | Alpha::PremultipliedColor => pixel,
        }
    }

    fn upright_size(&self) -> Size {
        use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
        match self.orientation {
            Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH => Size::new(self.size.height, self.size.width),
            _ => self.size,
        }
    }

    /// Where a pixel of the upright picture is stored.
    fn stored_index(&self, index: usize) -> usize {
        if self.orientation == Orientation::NoTransforms {
            return index;
        }
        let upright_width = self.upright_size().width as usize;
        let (x, y) = (index % upright_width, index / upright_width);
        let (right, bottom) = (self.size.width as usize - 1, self.size.height as usize - 1);
        let (column, row) = match self.orientation {
            Orientation::NoTransforms => (x, y),
            Orientation::FlipHorizontal => (right - x, y),
            Orientation::FlipVertical => (x, bottom - y),
            Orientation::Rotate180 => (right - x, bottom - y),
            Orientation::Rotate90 => (y, bottom - x),
            Orientation::Rotate270 => (right - y, x),
            Orientation::Rotate90FlipH => (y, x),
            Orientation::Rotate270FlipH => (right - y, bottom - x),
        };
        row * self.size.width as usize + column
    }
}

/// How many pixels are converted at a time.
const RUN: usize = 4096;

pub fn grey(value: f32) -> Vec4 {
    Vec3::splat(value).extend(1.0)
}

pub fn from_bytes(bytes: [u8; 4]) -> Vec4 {
    Vec4::from_array(bytes.map(f32::from)) / 255.0
}

fn to_bytes(value: Vec4) -> [u8; 4] {
    value.to_array().map(|channel| (channel * 255.0 + 0.5) as u8)
}

fn convert_to_srgb(run: &mut [[u8; 4]], encoding: &ColorEncoding) {
    let mut values: Vec<Vec4> = run.iter().copied().map(from_bytes).collect();
    encoding.linearize(&mut values);
    for (bytes, value) in run.iter_mut().zip(values) {
        *bytes = color::to_srgb8(value);
    }
}
