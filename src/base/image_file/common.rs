//! The `image` crate decodes the common formats. This file calls it, and reads the statements in them that it passes
//! over, such as a colour encoding or the meaning of a TGA's fourth channel.

use std::io::Cursor;
use std::path::Path;

use glam::Vec4;
use image::codecs::{hdr::HdrDecoder, tga::TgaDecoder};
use image::metadata::Orientation;
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};

use super::decoded::{Alpha, Decoded, ImageContent};
use super::encoding::{ColorEncoding, Primaries};
use super::{BYTE_LIMIT, DecodeFailure, TRUNCATED, check_size};

pub fn decode(path: &Path, format: ImageFormat) -> Result<Decoded, DecodeFailure> {
    decode_bytes(&std::fs::read(path)?, format)
}

pub fn decode_bytes(bytes: &[u8], format: ImageFormat) -> Result<Decoded, DecodeFailure> {
    if format == ImageFormat::Jpeg && !jpeg_is_complete(bytes) {
        return Err(TRUNCATED.into());
    }
    if format == ImageFormat::Hdr {
        return decode_hdr(bytes);
    }
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(BYTE_LIMIT);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    let mut decoder = reader.into_decoder()?;
    let profile = decoder.icc_profile().ok().flatten().and_then(|profile| ColorEncoding::of_profile(&profile));
    let stated = match format {
        ImageFormat::Png => png_encoding(bytes, profile),
        ImageFormat::Jpeg => profile.or_else(|| exif_encoding(&decoder.exif_metadata().ok()??)),
        ImageFormat::Qoi => (bytes.get(QOI_COLOR_SPACE) == Some(&1)).then_some(ColorEncoding::LINEAR),
        _ => profile,
    };
    let mut decoded = decode_with(decoder)?;
    decoded.encoding = stated.unwrap_or(decoded.encoding);
    Ok(match format {
        ImageFormat::Gif => decoded.narrowed(),
        ImageFormat::Tga => with_tga_statements(decoded, bytes),
        _ => decoded,
    })
}

/// Where a QOI header has 1 if the picture is linear.
const QOI_COLOR_SPACE: usize = 13;

fn decode_with(mut decoder: impl ImageDecoder) -> Result<Decoded, DecodeFailure> {
    let (width, height) = decoder.dimensions();
    let size = check_size(width, height)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let image = DynamicImage::from_decoder(decoder)?;
    let layout = image.color();
    let is_float = matches!(layout, ColorType::Rgb32F | ColorType::Rgba32F);
    Ok(Decoded {
        content: if layout.has_color() { ImageContent::Color } else { ImageContent::Grey },
        alpha: if layout.has_alpha() { Alpha::Straight } else { Alpha::Opaque },
        encoding: if is_float { ColorEncoding::LINEAR } else { ColorEncoding::SRGB },
        is_bytes: layout.bytes_per_pixel() == layout.channel_count(),
        orientation,
        ..Decoded::new(size, move |index| pixel(image.as_bytes(), layout, index))
    })
}

fn pixel(bytes: &[u8], layout: ColorType, index: usize) -> Vec4 {
    let channels = usize::from(layout.channel_count());
    let sample = |channel: usize| {
        let at = index * channels + channel;
        match usize::from(layout.bytes_per_pixel()) / channels {
            1 => f32::from(bytes[at]) / 255.0,
            2 => f32::from(u16::from_ne_bytes(bytes.as_chunks().0[at])) / 65535.0,
            _ => f32::from_ne_bytes(bytes.as_chunks().0[at]),
        }
    };
    let color = if layout.has_color() { [0, 1, 2].map(sample) } else { [sample(0); 3] };
    glam::Vec3::from_array(color).extend(if layout.has_alpha() { sample(channels - 1) } else { 1.0 })
}

/// The JPEG decoder fills missing data with grey, so the end marker is looked for here. Segments are skipped by
/// their length, because an embedded thumbnail has an end marker of its own.
fn jpeg_is_complete(bytes: &[u8]) -> bool {
    let mut at = 2;
    loop {
        match bytes.get(at..).unwrap_or_default() {
            [] => return false,
            [0xff, 0xd9, ..] => return true,
            [0xff, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => {
                at += 2 + usize::from(u16::from_be_bytes([*high, *low]))
            }
            _ => at += 1,
        }
    }
}

/// A camera that is set to Adobe RGB embeds no profile. It writes "R03" as the interoperability index instead.
fn exif_encoding(exif: &[u8]) -> Option<ColorEncoding> {
    const ENTRIES: [&[u8; 12]; 2] = [b"\x01\0\x02\0\x04\0\0\0R03\0", b"\0\x01\0\x02\0\0\0\x04R03\0"];
    let is_adobe_rgb = exif.array_windows().any(|entry| ENTRIES.contains(&entry));
    is_adobe_rgb.then(|| ColorEncoding::of_power(563.0 / 256.0).with_primaries(Primaries::ADOBE_RGB))
}

/// The chunks count in the order that the PNG standard gives: cICP, iCCP, sRGB, and then gAMA with cHRM.
fn png_encoding(bytes: &[u8], profile: Option<ColorEncoding>) -> Option<ColorEncoding> {
    let Ok(reader) = png::Decoder::new(Cursor::new(bytes)).read_info() else { return profile };
    let info = reader.info();
    let points = info.coding_independent_code_points;
    let by_points = points.and_then(|it| ColorEncoding::of_code_points(it.color_primaries, it.transfer_function));
    if by_points.is_some() || profile.is_some() || info.srgb.is_some() {
        return by_points.or(profile);
    }
    let encoding =
        info.gama_chunk.map_or(ColorEncoding::SRGB, |gamma| ColorEncoding::of_gamma(gamma.into_value().recip()));
    let Some(png::SourceChromaticities { white, red, green, blue }) = info.chrm_chunk else { return Some(encoding) };
    let xy = [red.0, red.1, green.0, green.1, blue.0, blue.1, white.0, white.1];
    Some(encoding.with_primaries(Primaries::new(xy.map(png::ScaledFloat::into_value))))
}

fn decode_hdr(bytes: &[u8]) -> Result<Decoded, DecodeFailure> {
    // Only the lenient decoder takes the older signature.
    let decoder = HdrDecoder::new_nonstrict(bytes)?;
    let attributes = decoder.metadata().custom_attributes;
    let primaries = attributes.iter().find(|(key, _)| key == "PRIMARIES").and_then(|(_, text)| {
        let numbers: Vec<f32> = text.split_whitespace().map_while(|number| number.parse().ok()).collect();
        numbers.try_into().ok().map(Primaries::new)
    });
    let encoding = primaries.map_or(ColorEncoding::LINEAR, |primaries| ColorEncoding::LINEAR.with_primaries(primaries));
    Ok(Decoded { encoding, ..decode_with(decoder)? })
}

/// TGA has no signature, so a header that makes sense is all there is to go by.
pub fn has_tga_header(head: &[u8]) -> bool {
    let is_plausible = matches!(head, [_, 0 | 1, 1..=3 | 9..=11, ..]);
    is_plausible && TgaDecoder::new(Cursor::new(head)).is_ok()
}

/// The extension area of TGA 2.0 gives a gamma, and says what the fourth channel is.
fn with_tga_statements(mut decoded: Decoded, bytes: &[u8]) -> Decoded {
    const DESCRIPTOR: usize = 17;
    const GAMMA: usize = 478;
    const ATTRIBUTES_TYPE: usize = 494;
    let footer = bytes.strip_suffix(b"TRUEVISION-XFILE.\0").and_then(<[u8]>::last_chunk::<8>);
    let offset = footer.map_or(0, |footer| u32::from_le_bytes(footer.as_chunks().0[0]) as usize);
    let area = bytes.get(offset..=offset + ATTRIBUTES_TYPE).filter(|_| offset > 0);
    if let Some(area) = area {
        let word = |at: usize| f32::from(u16::from_le_bytes([area[at], area[at + 1]]));
        decoded.encoding = ColorEncoding::of_gamma(word(GAMMA) / word(GAMMA + 2));
    }
    if decoded.alpha == Alpha::Straight {
        // Some writers count no alpha bits and still mean their alpha, so padding is known by being all zero.
        let has_no_alpha_bits = bytes[DESCRIPTOR] & 0x0f == 0;
        let is_padding = has_no_alpha_bits && (0..decoded.size.area()).all(|index| (decoded.pixel)(index).w == 0.0);
        decoded.alpha = match area.map(|area| area[ATTRIBUTES_TYPE]) {
            Some(4) => Alpha::Premultiplied,
            Some(0 | 1) => Alpha::Opaque,
            _ if is_padding => Alpha::Opaque,
            _ => Alpha::Straight,
        };
    }
    decoded
}
