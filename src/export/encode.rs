//! Rows of floats become the bytes of a picture file in two stages. [`FileLayout::pack`] converts them to the file's
//! channels and depth, and [`encode`] hands the packed rows to the encoder of the format.

use std::io::{self, Seek, Write};
use std::sync::LazyLock;

use image::codecs::{jpeg::JpegEncoder, openexr::OpenExrEncoder, tga::TgaEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder};
use rayon::prelude::*;
use tiff::encoder::{TiffEncoder, TiffValue, colortype};
use tiff::tags::{ExtraSamples, Tag};

use super::padding::{self, Padder, PixelBytes};
use super::{Depth, PictureFormat};
use crate::base::{FieldType, Size, color};

#[derive(Clone, Copy, Debug)]
pub struct FileLayout {
    pub format: PictureFormat,
    pub depth: Depth,
    pub size: Size,
    pub ty: FieldType,
    pub alpha: bool,
    /// Of a PNG.
    pub compression: png::Compression,
}

/// sRGB bytes for linear values in 65,535 steps, which is 20 times finer than the darkest step between two bytes.
static SRGB8: LazyLock<Vec<u8>> = LazyLock::new(|| {
    (0..=u16::MAX).map(|step| (color::linear_to_srgb(f32::from(step) / 65535.0) * 255.0).round() as u8).collect()
});

impl FileLayout {
    fn channels(&self) -> usize {
        match self.ty {
            FieldType::Scalar if self.format != PictureFormat::Exr => 1,
            _ => 3 + usize::from(self.alpha),
        }
    }

    fn pixel_bytes(&self) -> usize {
        self.channels() * if self.format == PictureFormat::Exr { 4 } else { self.depth.bytes() }
    }

    pub fn bytes(&self) -> usize {
        self.size.area() * self.pixel_bytes()
    }

    /// Whether these rows hold transparency that the file could keep, but this layout does not.
    pub fn would_lose_alpha(&self, floats: &[f32]) -> bool {
        let could_have = self.ty > FieldType::Vector && !self.alpha && self.format != PictureFormat::Jpeg;
        could_have && floats.as_chunks::<4>().0.iter().any(|pixel| pixel[3] < 0.999_99)
    }

    /// An EXR's clear pixels are black by definition, and a JPEG has none.
    pub fn can_be_padded(&self) -> bool {
        self.ty == FieldType::Color && !matches!(self.format, PictureFormat::Exr | PictureFormat::Jpeg)
    }

    pub fn needs_padding(&self, floats: &[f32]) -> bool {
        self.can_be_padded() && floats.as_chunks().0.iter().any(padding::lacks_color)
    }

    pub fn padder(&self) -> Padder {
        Padder::new(self.size, PixelBytes { color: 3 * self.depth.bytes(), all: self.pixel_bytes() })
    }

    /// The pixels in the file's channels and depth.
    pub fn pack(&self, floats: &[f32]) -> Vec<u8> {
        let is_color = self.ty == FieldType::Color;
        let srgb8: &[u8] = if is_color { &SRGB8 } else { &[] };
        let word = |value: f32, is_curved: bool| {
            ((if is_curved { color::linear_to_srgb(value) } else { value }) * 65535.0 + 0.5) as u16
        };
        match (self.format, self.depth) {
            (PictureFormat::Exr, _) if is_color && self.alpha => {
                let premultiplied = floats.as_chunks().0.iter().flat_map(|&[red, green, blue, alpha]| {
                    let weight = alpha.clamp(0.0, 1.0);
                    [red * weight, green * weight, blue * weight, alpha]
                });
                self.pack_with(&premultiplied.collect::<Vec<_>>(), |value, _| value.to_ne_bytes())
            }
            (PictureFormat::Exr, _) => self.pack_with(floats, |value, _| value.to_ne_bytes()),
            (PictureFormat::Png, Depth::Sixteen) => {
                self.pack_with(floats, |value, rgb| word(value, rgb && is_color).to_be_bytes())
            }
            (_, Depth::Sixteen) => self.pack_with(floats, |value, rgb| word(value, rgb && is_color).to_ne_bytes()),
            (_, Depth::Eight) => self.pack_with(floats, |value, rgb| {
                [if rgb && is_color { srgb8[usize::from(word(value, false))] } else { (value * 255.0 + 0.5) as u8 }]
            }),
        }
    }

    /// `sample` is told whether its value is a colour channel, and not alpha. Its casts clamp, and turn NaN to 0.
    fn pack_with<const N: usize>(&self, floats: &[f32], sample: impl Fn(f32, bool) -> [u8; N] + Sync) -> Vec<u8> {
        const RUN: usize = 16_384;
        let (stored, channels) = (self.ty.stored_channels(), self.channels());
        let mut bytes = vec![0; floats.len() / stored * channels * N];
        let samples = bytes.as_chunks_mut::<N>().0;
        samples.par_chunks_mut(RUN * channels).zip(floats.par_chunks(RUN * stored)).for_each(|(samples, floats)| {
            for (samples, pixel) in samples.chunks_exact_mut(channels).zip(floats.chunks_exact(stored)) {
                for (channel, slot) in samples.iter_mut().enumerate() {
                    *slot = sample(pixel[channel.min(stored - 1)], channel < 3);
                }
            }
        });
        bytes
    }

    /// For the formats other than PNG and TIFF.
    fn color_type(&self) -> ExtendedColorType {
        match (self.channels(), self.format) {
            (1, _) => ExtendedColorType::L8,
            (3, PictureFormat::Exr) => ExtendedColorType::Rgb32F,
            (3, _) => ExtendedColorType::Rgb8,
            (_, PictureFormat::Exr) => ExtendedColorType::Rgba32F,
            _ => ExtendedColorType::Rgba8,
        }
    }
}

/// Writes packed rows. PNG is written as they come; the other formats need all. It fails if the rows end too soon.
pub fn encode(layout: FileLayout, bands: impl Iterator<Item = Vec<u8>>, mut out: impl Write + Seek) -> io::Result<()> {
    let Size { width, height } = layout.size;
    let copy_to = |target: &mut dyn Write| {
        let mut copied = 0;
        for band in bands {
            target.write_all(&band)?;
            copied += band.len();
        }
        if copied == layout.bytes() { Ok(()) } else { Err(io::Error::from(io::ErrorKind::UnexpectedEof)) }
    };
    if layout.format == PictureFormat::Png {
        let mut writer = png_encoder(layout, &mut out).write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 18)?;
        copy_to(&mut stream)?;
        stream.finish()?;
        writer.finish()?;
        return out.flush();
    }
    let mut bytes = Vec::with_capacity(layout.bytes());
    copy_to(&mut bytes)?;
    let ty = layout.color_type();
    let written = match layout.format {
        PictureFormat::Jpeg => JpegEncoder::new_with_quality(&mut out, 95).write_image(&bytes, width, height, ty),
        PictureFormat::Tiff => return write_tiff(layout, &bytes, out).map_err(io::Error::other),
        // The encoder's runs cross from row to row, which strict readers refuse.
        PictureFormat::Tga => TgaEncoder::new(&mut out).disable_rle().write_image(&bytes, width, height, ty),
        PictureFormat::WebP => WebPEncoder::new_lossless(&mut out).write_image(&bytes, width, height, ty),
        PictureFormat::Exr | PictureFormat::Png => OpenExrEncoder::new(&mut out).write_image(&bytes, width, height, ty),
    };
    written.map_err(io::Error::other)?;
    out.flush()
}

/// The `image` crate would leave out the tag that says what a fourth channel is.
fn write_tiff(layout: FileLayout, bytes: &[u8], mut out: impl Write + Seek) -> tiff::TiffResult<()> {
    fn write<C: colortype::ColorType>(size: Size, bytes: &[u8], out: impl Write + Seek) -> tiff::TiffResult<()>
    where
        C::Inner: bytemuck::Pod,
        [C::Inner]: TiffValue,
    {
        let mut encoder = TiffEncoder::new(out)?;
        let mut image = encoder.new_image::<C>(size.width, size.height)?;
        if C::BITS_PER_SAMPLE.len() == 4 {
            image.encoder().write_tag(Tag::ExtraSamples, ExtraSamples::UnassociatedAlpha.to_u16())?;
        }
        match bytemuck::try_cast_slice(bytes) {
            Ok(samples) => image.write_data(samples),
            Err(_) => image.write_data(&bytemuck::pod_collect_to_vec(bytes)),
        }
    }
    let write = match (layout.channels(), layout.depth) {
        (1, Depth::Eight) => write::<colortype::Gray8>,
        (1, Depth::Sixteen) => write::<colortype::Gray16>,
        (3, Depth::Eight) => write::<colortype::RGB8>,
        (3, Depth::Sixteen) => write::<colortype::RGB16>,
        (_, Depth::Eight) => write::<colortype::RGBA8>,
        (_, Depth::Sixteen) => write::<colortype::RGBA16>,
    };
    write(layout.size, bytes, &mut out)?;
    Ok(out.flush()?)
}

fn png_encoder<W: Write>(layout: FileLayout, out: W) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, layout.size.width, layout.size.height);
    encoder.set_color(match layout.channels() {
        1 => png::ColorType::Grayscale,
        3 => png::ColorType::Rgb,
        _ => png::ColorType::Rgba,
    });
    encoder.set_depth(if layout.depth == Depth::Sixteen { png::BitDepth::Sixteen } else { png::BitDepth::Eight });
    encoder.set_compression(layout.compression);
    if layout.ty == FieldType::Color {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    encoder
}
