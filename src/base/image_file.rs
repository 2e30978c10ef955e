//! Image files of any depth and layout are read into pictures that are upright, and in linear sRGB if they hold colour.
//!
//! `format` recognises a file. The format's module decodes it, and reports what the file says of itself: its layers,
//! its alpha and its colour encoding. `decoded` then applies those statements in one way for all formats.

mod common;
mod dds;
mod decoded;
mod encoding;
mod exr;
mod format;
mod layers;
mod psd;
mod raw;
mod svg;
mod tiff;
mod voids;

use std::path::{Path, PathBuf};

use super::{Picture, Size, contain_panic};
use decoded::Decoded;
use format::ImageFileFormat;

/// The longest side of an image.
pub const IMAGE_SIDE_LIMIT: u32 = 16_384;
/// The most memory that a decoder may ask for at once.
const BYTE_LIMIT: u64 = 5 << 30;
pub const IMAGE_EXTENSIONS: &[&str] = &[
    "png", "jpg", "jpeg", "tif", "tiff", "tga", "bmp", "webp", "hdr", "exr", "gif", "psd", "psb", "dds", "qoi", "pbm",
    "pgm", "ppm", "pnm", "pam", "svg", "svgz", "raw", "r8", "r16", "r32",
];

/// How the numbers in an image file are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ColorSpace {
    /// Colour, which is sRGB unless the file says otherwise.
    Srgb,
    Data,
}

/// What is wanted of a file.
#[derive(Clone, Copy, Debug, Hash)]
pub struct ReadOptions<'a> {
    pub space: ColorSpace,
    /// Empty for the file's main picture.
    pub layer: &'a str,
    /// The pixels of a drawing, which has none of its own. Without them it gets the size that it names.
    pub drawing_size: Option<Size>,
}

impl ReadOptions<'_> {
    pub const fn new(space: ColorSpace) -> Self {
        Self { space, layer: "", drawing_size: None }
    }
}

#[derive(Debug)]
pub struct LoadedImage {
    pub picture: Picture,
    /// What was left out, filled in or guessed.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot read the image {}: {cause}", path.display())]
pub struct ImageError {
    path: PathBuf,
    cause: String,
    /// Whether another `layer` would mend it.
    pub concerns_layer: bool,
}

type DecodeFailure = Box<dyn std::error::Error + Send + Sync>;

/// The file's main picture.
pub fn read(path: &Path, space: ColorSpace) -> Result<Picture, ImageError> {
    read_with(path, ReadOptions::new(space)).map(|image| image.picture)
}

pub fn read_with(path: &Path, options: ReadOptions) -> Result<LoadedImage, ImageError> {
    let attempt = || decode(path, options).map(|decoded| decoded.into_image(options.space));
    let result = contain_panic(attempt).unwrap_or_else(|panic| Err(panic.into()));
    result.map_err(|cause| ImageError {
        path: path.to_owned(),
        concerns_layer: cause.is::<layers::LayerError>(),
        cause: cause.to_string(),
    })
}

/// A PNG, JPEG or WebP that lies within another file.
pub fn read_embedded(bytes: &[u8], space: ColorSpace) -> Result<Picture, DecodeFailure> {
    use image::ImageFormat::{Jpeg, Png, WebP};
    let format = image::guess_format(bytes).ok().filter(|format| matches!(format, Png | Jpeg | WebP));
    let format = format.ok_or("it is no PNG, JPEG or WebP")?;
    let decoded = common::decode_bytes(bytes, format)?;
    Ok(decoded.into_image(space).picture)
}

/// Whether the file holds shapes, which can be drawn at any size.
pub fn is_drawing(path: &Path) -> bool {
    matches!(ImageFileFormat::of(path), Ok(ImageFileFormat::Svg))
}

fn decode(path: &Path, options: ReadOptions) -> Result<Decoded, DecodeFailure> {
    let layer = options.layer.trim();
    let format = ImageFileFormat::of(path)?;
    let decoded = match format {
        ImageFileFormat::Exr => exr::decode(path, layer),
        ImageFileFormat::Tiff => tiff::decode(path, layer),
        ImageFileFormat::Dds => dds::decode(path, layer),
        _ if !layer.is_empty() => Err(layers::LayerError::Unlayered(format.name()).into()),
        ImageFileFormat::Psd => psd::decode(path),
        ImageFileFormat::Raw => raw::decode(path),
        ImageFileFormat::Svg => svg::decode(path, options.drawing_size),
        ImageFileFormat::Common(format) => common::decode(path, format),
    };
    // A heightmap has no header, so its first heights can look like another format's signature.
    decoded.or_else(|error| match raw::has_extension(path) && layer.is_empty() {
        true => raw::decode(path).map_err(|_| error),
        false => Err(error),
    })
}

fn check_size(width: impl TryInto<u32>, height: impl TryInto<u32>) -> Result<Size, DecodeFailure> {
    let size = Size::new(width.try_into().unwrap_or(u32::MAX), height.try_into().unwrap_or(u32::MAX));
    if size.longer_side() > IMAGE_SIDE_LIMIT || size.area() == 0 {
        return Err(format!("it is {size}, and a side must be 1 to {IMAGE_SIDE_LIMIT} pixels").into());
    }
    Ok(size)
}

const TRUNCATED: &str = "the file is truncated";

#[cfg(test)]
mod tests;
