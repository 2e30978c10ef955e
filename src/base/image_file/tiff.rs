//! The TIFF layouts that the `image` crate lacks: grey floats, grey with alpha, palettes and the like.

use std::fs::File;
use std::io::{BufReader, Cursor};
use std::path::Path;

use glam::Vec3;
use image::metadata::Orientation;
use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::{ExtraSamples, PhotometricInterpretation, Tag};

use super::samples::Samples;
use super::{ColorProfile, Decoded, Failure, check_size};
use crate::base::Size;

type Reader = Decoder<Cursor<Vec<u8>>>;

/// Whether the colours have been multiplied by their alpha.
pub fn is_premultiplied(path: &Path) -> Result<bool, Failure> {
    let extra = Decoder::new(BufReader::new(File::open(path)?))?.find_tag_unsigned_vec::<u16>(Tag::ExtraSamples)?;
    Ok(extra.is_some_and(|kinds| kinds.first() == Some(&ExtraSamples::AssociatedAlpha.to_u16())))
}

pub fn decode_other(path: &Path) -> Result<Decoded, Failure> {
    let mut reader = Decoder::new(Cursor::new(std::fs::read(path)?))?;
    let (width, height) = reader.dimensions()?;
    let size = check_size(width, height)?;
    let has_palette = reader.find_tag_unsigned(Tag::PhotometricInterpretation)?
        == Some(PhotometricInterpretation::RGBPalette.to_u16());
    let mut reader = if has_palette { relabelled_as_grey(reader)? } else { reader }.with_limits(Limits::unlimited());
    let layout = reader.colortype()?;
    let is_known = matches!(layout, ColorType::Gray(_) | ColorType::RGB(_) | ColorType::RGBA(_) | ColorType::YCbCr(8));
    if !is_known && !matches!(layout, ColorType::Multiband { num_samples: 2, .. }) {
        return Err(format!("its pixels are {layout:?}. Save it as grey, RGB or RGBA").into());
    }
    let mut samples = read_samples(&mut reader, size, layout)?;
    if has_palette {
        look_up(&mut samples, &reader.get_tag_u16_vec(Tag::ColorMap)?)?;
    } else if layout == ColorType::YCbCr(8) {
        samples.values.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = from_ycbcr(*pixel));
    }
    let profile = reader.get_tag_u8_vec(Tag::IccProfile).ok().and_then(|it| ColorProfile::new_from_slice(&it).ok());
    let mut decoded = Decoded { profile, ..samples.into_decoded()? };
    if let Some(orientation) = reader.find_tag_unsigned(Tag::Orientation)?.and_then(Orientation::from_exif) {
        decoded.image.apply_orientation(orientation);
    }
    Ok(decoded)
}

/// The `tiff` crate refuses a palette, but reads its indices if the file's directory calls them grey.
fn relabelled_as_grey(mut reader: Reader) -> Result<Reader, Failure> {
    let directory = reader.ifd_pointer().map_or(0, |pointer| pointer.0 as usize);
    let mut bytes = std::mem::take(reader.inner().get_mut());
    let is_little_endian = bytes.starts_with(b"II");
    // An entry is its tag, its type, a count of four bytes, and its value.
    let entry = |value: PhotometricInterpretation| {
        let words = [
            Tag::PhotometricInterpretation.to_u16(),
            3,
            is_little_endian.into(),
            (!is_little_endian).into(),
            value.to_u16(),
        ];
        words.map(|word| if is_little_endian { word.to_le_bytes() } else { word.to_be_bytes() }).concat()
    };
    let (palette, grey) = (entry(PhotometricInterpretation::RGBPalette), entry(PhotometricInterpretation::BlackIsZero));
    let entries = bytes.get_mut(directory + 2..).unwrap_or_default();
    let found = entries.chunks_exact_mut(12).find(|entry| entry.starts_with(&palette));
    found.ok_or("its palette cannot be read. Save it as RGB")?[..grey.len()].copy_from_slice(&grey);
    Ok(Decoder::new(Cursor::new(bytes))?)
}

/// Integers become shares of their largest value.
fn read_samples(reader: &mut Reader, size: Size, layout: ColorType) -> Result<Samples, Failure> {
    fn scaled<T: Copy + Into<f64>>(values: &[T], largest: T) -> Vec<f32> {
        values.iter().map(|&value| (value.into() / largest.into()) as f32).collect()
    }
    let (mut stored, bits, channels) =
        (DecodingResult::U8(Vec::new()), layout.bit_depth(), layout.num_samples().into());
    let planes = reader.read_image_to_buffer(&mut stored)?.planes;
    let values = match &stored {
        DecodingResult::U8(bytes) if [1, 2, 4].contains(&bits) && channels == 1 => {
            scaled(&unpacked(bytes, size.width as usize, bits.into()), (1 << bits) - 1)
        }
        DecodingResult::U8(values) if bits == 8 => scaled(values, u8::MAX),
        DecodingResult::U16(values) if bits == 16 => scaled(values, u16::MAX),
        DecodingResult::U32(values) if bits == 32 => scaled(values, u32::MAX),
        DecodingResult::I8(values) => scaled(values, i8::MAX),
        DecodingResult::I16(values) => scaled(values, i16::MAX),
        DecodingResult::I32(values) => scaled(values, i32::MAX),
        DecodingResult::F16(values) => scaled(values, half::f16::ONE),
        DecodingResult::F32(values) => scaled(values, 1.0),
        DecodingResult::F64(values) => scaled(values, 1.0),
        _ => return Err(format!("its samples have {bits} bits. Save it with 8, 16 or 32").into()),
    };
    let interleaved = |index: usize| values.get(index % channels * size.area() + index / channels).copied();
    let values = if planes > 1 { (0..size.area() * channels).map_while(interleaved).collect() } else { values };
    Ok(Samples { size, channels, values, is_encoded: matches!(stored, DecodingResult::U8(_) | DecodingResult::U16(_)) })
}

/// Each row begins a new byte.
fn unpacked(bytes: &[u8], width: usize, bits: usize) -> Vec<u8> {
    let sample = |row: &[u8], x: usize| row[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1 << bits) - 1);
    bytes.chunks_exact((width * bits).div_ceil(8)).flat_map(|row| (0..width).map(move |x| sample(row, x))).collect()
}

/// The palette has all its reds, then its greens, then its blues.
fn look_up(samples: &mut Samples, palette: &[u16]) -> Result<(), Failure> {
    let count = palette.len() / 3;
    if count == 0 || samples.channels != 1 || !samples.is_encoded {
        return Err("its palette does not fit its pixels".into());
    }
    let color = |share: &f32| {
        let index = (share * (count - 1) as f32).round() as usize;
        [0, 1, 2].map(|channel| f32::from(palette[channel * count + index]) / f32::from(u16::MAX))
    };
    (samples.values, samples.channels) = (samples.values.iter().flat_map(color).collect(), 3);
    Ok(())
}

/// With the weights of Rec. 601 over the full range, as JPEG has them.
fn from_ycbcr([luma, blue, red]: [f32; 3]) -> [f32; 3] {
    const MIDDLE: f32 = 128.0 / 255.0;
    let chroma =
        Vec3::new(0.0, -0.344_136, 1.772) * (blue - MIDDLE) + Vec3::new(1.402, -0.714_136, 0.0) * (red - MIDDLE);
    (luma + chroma).to_array()
}
