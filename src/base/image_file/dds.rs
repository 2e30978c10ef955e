//! DirectDraw surfaces are read at their full size. The faces of a cube map and the slices of an array or a volume are
//! layers.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use dds::header::{AlphaMode, ParseOptions};
use dds::{Channels, ColorFormat, DataLayout, Decoder, Format, ImageViewMut, Precision, TextureArrayKind};
use glam::Vec4;

use super::decoded::{Alpha, Decoded, from_bytes};
use super::encoding::ColorEncoding;
use super::{DecodeFailure, TRUNCATED, check_size, layers};

const FACES: [&str; 6] = ["+x", "-x", "+y", "-y", "+z", "-z"];
/// Direct3D allows no more slices.
const LAYER_LIMIT: usize = 2048 * FACES.len();

pub fn decode(path: &Path, wanted: &str) -> Result<Decoded, DecodeFailure> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    let faulty = |error: dds::DecodingError| format!("the DDS cannot be decoded: {error}");
    let mut decoder =
        Decoder::new_with_options(BufReader::new(file), &ParseOptions::new_permissive(Some(length))).map_err(faulty)?;
    let extent = decoder.main_size();
    let size = check_size(extent.width, extent.height)?;
    let layer = layers::choose(&layer_names(decoder.layout())?, wanted, None)?;
    for _ in 0..layer {
        decoder.skip_surface().map_err(faulty)?;
        if !decoder.layout().is_volume() {
            decoder.skip_mipmaps().map_err(faulty)?;
        }
    }
    if decoder.surface_info().is_none_or(|surface| surface.data_len() > length) {
        return Err(TRUNCATED.into());
    }

    let format = decoder.format();
    let native = decoder.native_color();
    let is_bytes = native.precision == Precision::U8;
    let color = if is_bytes { ColorFormat::RGBA_U8 } else { ColorFormat::RGBA_F32 };
    let mut bytes = vec![0; size.area() * usize::from(color.bytes_per_pixel())];
    let target = ImageViewMut::new(&mut bytes, extent, color).ok_or(TRUNCATED)?;
    decoder.read_surface(target).map_err(faulty)?;
    let stored = move |index: usize| match is_bytes {
        true => from_bytes(bytes.as_chunks().0[index]),
        false => Vec4::from_array(bytemuck::cast::<[u8; 16], _>(bytes.as_chunks().0[index])),
    };
    let is_normal_map = matches!(format, Format::BC5_UNORM | Format::BC5_SNORM);
    let pixel = move |index: usize| if is_normal_map { with_normal_z(stored(index)) } else { stored(index) };
    let alpha = match (decoder.header().alpha_mode(), format) {
        // The decoder has already divided these by their alpha.
        (_, Format::BC2_UNORM_PREMULTIPLIED_ALPHA | Format::BC3_UNORM_PREMULTIPLIED_ALPHA) => Alpha::Straight,
        (AlphaMode::Premultiplied, _) => Alpha::Premultiplied,
        (AlphaMode::Opaque, _) => Alpha::Opaque,
        _ if matches!(native.channels, Channels::Rgba | Channels::Alpha) => Alpha::Straight,
        _ => Alpha::Opaque,
    };
    // Most tools write sRGB colours without choosing an sRGB format, so only floats count as linear.
    let encoding = if native.precision == Precision::F32 { ColorEncoding::LINEAR } else { ColorEncoding::SRGB };
    Ok(Decoded { alpha, encoding, is_bytes, ..Decoded::new(size, pixel) }.narrowed())
}

/// BC5 holds a normal's x and y, and leaves it to the reader to work out z.
fn with_normal_z(pixel: Vec4) -> Vec4 {
    let slope = 2.0 * pixel.truncate().truncate() - 1.0;
    pixel.with_z(0.5 + 0.5 * (1.0 - slope.length_squared()).max(0.0).sqrt())
}

fn layer_names(layout: DataLayout) -> Result<Vec<String>, DecodeFailure> {
    let count = match layout {
        DataLayout::Texture(_) => 1,
        DataLayout::Volume(volume) => volume.main().depth() as usize,
        DataLayout::TextureArray(array) => array.len(),
    };
    if count == 0 || count > LAYER_LIMIT {
        return Err(format!("it has {count} layers, and must have 1 to {LAYER_LIMIT}").into());
    }
    let is_cube = layout.texture_array().is_some_and(|array| array.kind() == TextureArrayKind::CubeMaps);
    Ok(match count {
        6 if is_cube => FACES.map(str::to_owned).into(),
        _ => (1..=count).map(|number| format!("slice {number}")).collect(),
    })
}
