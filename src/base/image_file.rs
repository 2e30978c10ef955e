//! Reading image files: any depth and layout, upright, and in linear sRGB if they hold colour.

mod exr;
mod samples;
mod tiff;

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use glam::Vec4;
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions, curve_from_gamma};
use rayon::prelude::*;

use super::{FieldType, Picture, Pixels, Size, color, contain_panic};

/// The longest side of an image.
pub const IMAGE_SIDE_LIMIT: u32 = 16_384;
/// Larger 8-bit images stay bytes.
const FLOAT_AREA_LIMIT: usize = 4096 * 4096;
pub const IMAGE_EXTENSIONS: &[&str] = &["png", "jpg", "jpeg", "tif", "tiff", "tga", "bmp", "webp", "hdr", "exr"];

/// How the numbers in an image file are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ColorSpace {
    Srgb,
    Data,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot read the image {}: {cause}", path.display())]
pub struct ImageError {
    path: PathBuf,
    cause: String,
}

type Failure = Box<dyn std::error::Error>;

pub fn read(path: &Path, space: ColorSpace) -> Result<Picture, ImageError> {
    let attempt = || decode(path).map(|decoded| decoded.into_picture(space)).map_err(|cause| cause.to_string());
    contain_panic(attempt).flatten().map_err(|cause| ImageError { path: path.to_owned(), cause })
}

struct Decoded {
    image: DynamicImage,
    profile: Option<ColorProfile>,
    /// Whether its colour channels are all the same.
    is_grey: bool,
    is_premultiplied: bool,
}

fn decode(path: &Path) -> Result<Decoded, Failure> {
    let mut file = BufReader::new(File::open(path)?);
    // The content decides. TGA alone has no signature, so it is the last guess.
    let format = ImageReader::new(&mut file).with_guessed_format()?.format();
    if format == Some(ImageFormat::Jpeg) && !jpeg_is_complete(&mut file)? {
        return Err("the file is truncated".into());
    }
    let mut reader = ImageReader::with_format(file, format.unwrap_or(ImageFormat::Tga));
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(5 << 30);
    reader.limits(limits);
    let decoded = match (reader.into_decoder(), format) {
        (Ok(decoder), _) => decode_with(decoder)?,
        (Err(_), Some(ImageFormat::Tiff)) => tiff::decode_other(path)?,
        (Err(_), Some(ImageFormat::OpenExr)) => exr::decode_other(path)?,
        (Err(error), Some(_)) => return Err(error.into()),
        (Err(_), None) => return Err("it is no PNG, JPEG, TIFF, TGA, BMP, WebP, HDR or EXR file".into()),
    };
    Ok(Decoded { is_premultiplied: format == Some(ImageFormat::Tiff) && tiff::is_premultiplied(path)?, ..decoded })
}

fn decode_with(mut decoder: impl ImageDecoder) -> Result<Decoded, Failure> {
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    let profile = decoder.icc_profile().ok().flatten().and_then(|bytes| ColorProfile::new_from_slice(&bytes).ok());
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder)?;
    if let Ok(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    Ok(Decoded { profile, ..Decoded::of(image) })
}

fn check_size(width: u32, height: u32) -> Result<Size, Failure> {
    if width.max(height) > IMAGE_SIDE_LIMIT || width.min(height) == 0 {
        return Err(format!("it is {width}×{height}, and a side must be 1 to {IMAGE_SIDE_LIMIT} pixels").into());
    }
    Ok(Size::new(width, height))
}

/// The JPEG decoder fills missing data with grey, so the end marker is looked for here. Segments are skipped by
/// their length, because an embedded thumbnail has an end marker of its own.
fn jpeg_is_complete(file: &mut BufReader<File>) -> std::io::Result<bool> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    file.rewind()?;
    let mut at = 2;
    loop {
        match bytes.get(at..).unwrap_or_default() {
            [] => return Ok(false),
            [0xff, 0xd9, ..] => return Ok(true),
            [0xff, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => {
                at += 2 + usize::from(u16::from_be_bytes([*high, *low]))
            }
            _ => at += 1,
        }
    }
}

impl Decoded {
    fn of(image: DynamicImage) -> Self {
        Self { is_grey: !image.color().has_color(), image, profile: None, is_premultiplied: false }
    }

    fn into_picture(self, space: ColorSpace) -> Picture {
        let size = Size::new(self.image.width(), self.image.height());
        let layout = self.image.color();
        let ty = match space {
            ColorSpace::Srgb => FieldType::Color,
            ColorSpace::Data if layout.has_alpha() => FieldType::Vector4,
            ColorSpace::Data if self.is_grey => FieldType::Scalar,
            ColorSpace::Data => FieldType::Vector,
        };
        let is_float = matches!(layout, ColorType::Rgb32F | ColorType::Rgba32F);
        let is_bytes = layout.bytes_per_pixel() == layout.channel_count();
        let profile = self.profile.filter(|_| ty == FieldType::Color);
        let pixels = if ty == FieldType::Scalar && layout.has_color() {
            Pixels::Scalar(self.image.into_rgb32f().pixels().map(|pixel| pixel[0]).collect())
        } else if ty == FieldType::Scalar {
            Pixels::Scalar(self.image.to_luma32f().into_raw())
        } else if is_bytes && !self.is_premultiplied && size.area() > FLOAT_AREA_LIMIT {
            let mut bytes: Vec<[u8; 4]> = bytemuck::pod_collect_to_vec(&self.image.into_rgba8().into_raw());
            if let Some(linearize) = profile.and_then(|profile| linearizer(&profile)) {
                bytes.par_chunks_mut(4096).for_each(|run| convert_bytes(run, &linearize));
            }
            Pixels::Bytes(bytes)
        } else {
            let mut values: Vec<Vec4> = bytemuck::pod_collect_to_vec(&self.image.into_rgba32f().into_raw());
            if self.is_premultiplied {
                values.par_iter_mut().filter(|v| v.w > 0.0).for_each(|v| *v = (*v / v.w).with_w(v.w));
            }
            if let Some(linearize) = profile.filter(|_| !is_float).and_then(|profile| linearizer(&profile)) {
                values.par_chunks_mut(4096).for_each(&linearize);
            } else if ty == FieldType::Color && !is_float {
                values.par_iter_mut().for_each(|v| *v = v.truncate().map(color::srgb_to_linear).extend(v.w));
            }
            Pixels::Rgba(values)
        };
        Picture { size, ty, pixels }
    }
}

/// A function that takes pixels encoded by `profile` to linear sRGB, unless the profile is of no use.
fn linearizer(profile: &ColorProfile) -> Option<impl Fn(&mut [Vec4]) + Sync + use<>> {
    let mut source = profile.clone();
    match profile.color_space {
        DataColorSpace::Rgb => {}
        DataColorSpace::Gray => source = srgb_with_curve(profile.gray_trc.clone()?),
        // The decoder has already turned CMYK into RGB.
        _ => return None,
    }
    let linear = srgb_with_curve(curve_from_gamma(1.0));
    let transform =
        source.create_transform_f32(Layout::Rgba, &linear, Layout::Rgba, TransformOptions::default()).ok()?;
    Some(move |run: &mut [Vec4]| {
        let encoded = run.to_vec();
        if transform.transform(bytemuck::cast_slice(&encoded), bytemuck::cast_slice_mut(run)).is_ok() {
            run.iter_mut().for_each(|pixel| *pixel = pixel.clamp(Vec4::ZERO, Vec4::ONE));
        }
    })
}

fn srgb_with_curve(curve: moxcms::ToneReprCurve) -> ColorProfile {
    let mut profile = ColorProfile::new_srgb();
    profile.cicp = None;
    profile.red_trc = Some(curve.clone());
    profile.green_trc = Some(curve.clone());
    profile.blue_trc = Some(curve);
    profile
}

fn convert_bytes(run: &mut [[u8; 4]], linearize: &impl Fn(&mut [Vec4])) {
    let mut values: Vec<Vec4> = run.iter().map(|bytes| Vec4::from_array(bytes.map(f32::from)) / 255.0).collect();
    linearize(&mut values);
    for (bytes, value) in run.iter_mut().zip(values) {
        *bytes = color::to_srgb8(value);
    }
}

#[cfg(test)]
mod tests;
