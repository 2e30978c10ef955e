//! TIFF and BigTIFF are read as painting programs and GIS tools write them, with pages and bands as layers. The reader
//! chooses a layer, reads its samples, colour encoding and mask, and then makes a picture of one band or of all. If
//! `tiff_reader` fails, the `image` crate is tried.

mod blocks;
mod samples;

use std::path::Path;

use glam::{Vec3, Vec4};
use image::ImageFormat;
use image::metadata::Orientation;
use rayon::prelude::*;
use tiff_reader::{ColorModel, ExtraSample, Ifd, OpenOptions, TagValue, TiffFile};

use super::decoded::{Alpha, Decoded, ImageContent, grey};
use super::encoding::{ColorEncoding, Primaries};
use super::{BYTE_LIMIT, DecodeFailure, check_size, common, layers, voids};
use crate::base::{Grid, Size};
use samples::Samples;

const SUBFILE_TYPE: u16 = 254;
const ORIENTATION: u16 = 274;
const PAGE_NAME: u16 = 285;
const TRANSFER_FUNCTION: u16 = 301;
const WHITE_POINT: u16 = 318;
const PRIMARY_CHROMATICITIES: u16 = 319;
const ICC_PROFILE: u16 = 34675;
const GDAL_NODATA: u16 = 42113;
const DNG_VERSION: u16 = 50706;

/// The bits of `SUBFILE_TYPE`.
const REDUCED: u32 = 1;
const MASK: u32 = 4;

struct TiffLayer {
    name: String,
    /// An index into the file's directories.
    page: usize,
    /// Without one, it is the page's colour and alpha.
    band: Option<usize>,
}

pub fn decode(path: &Path, wanted: &str) -> Result<Decoded, DecodeFailure> {
    decode_layer(path, wanted).or_else(|error| {
        // The `image` crate knows fax compression, and forgives some careless writers.
        let is_worth_trying = wanted.is_empty() && error.is::<tiff_reader::TiffError>();
        let other = is_worth_trying.then(|| common::decode(path, ImageFormat::Tiff).ok()).flatten();
        other.ok_or_else(|| samples::explained(error))
    })
}

fn decode_layer(path: &Path, wanted: &str) -> Result<Decoded, DecodeFailure> {
    let decode_output_bytes = usize::try_from(BYTE_LIMIT).unwrap_or(usize::MAX);
    let file = TiffFile::open_with_options(path, OpenOptions { decode_output_bytes, ..OpenOptions::default() })?;
    if file.ifd(0)?.tag(DNG_VERSION).is_some() {
        return Err("its format is DNG camera raw, which Sward does not read. Convert it to PNG, TIFF or EXR".into());
    }
    let (layer, warning) = choose(&file, wanted)?;
    let ifd = file.ifd(layer.page)?;
    let size = check_size(ifd.width(), ifd.height())?;
    let samples = Samples::read(&file, ifd)?;
    let encoding = encoding(ifd, &samples);
    let is_bytes = samples.is_bytes();
    let mask = mask(&file, layer.page, size)?;
    let colors = color_bands(ifd)?;
    let alpha = alpha(ifd)?;
    let decoded = match layer.band {
        Some(band) => one_band(&samples, band, mask, size)?,
        None if colors == 1 && alpha == Alpha::Opaque => one_band(&samples, 0, mask, size)?,
        None => all_bands(samples, colors, alpha, mask, size),
    };
    let orientation = number(ifd, ORIENTATION).and_then(|code| Orientation::from_exif(code as u8));
    Ok(Decoded {
        encoding,
        is_bytes,
        orientation: orientation.unwrap_or(Orientation::NoTransforms),
        warnings: warning.into_iter().chain(decoded.warnings).collect(),
        ..decoded
    })
}

fn value(ifd: &Ifd, tag: u16) -> Option<&TagValue> {
    ifd.tag(tag).map(|tag| &tag.value)
}

fn number(ifd: &Ifd, tag: u16) -> Option<u32> {
    value(ifd, tag)?.as_u32()
}

/// The layer, and a warning if it was taken only for being the first.
fn choose(file: &TiffFile, wanted: &str) -> Result<(TiffLayer, Option<String>), DecodeFailure> {
    let is_page = |&index: &usize| number(&file.ifds()[index], SUBFILE_TYPE).unwrap_or(0) & (REDUCED | MASK) == 0;
    let mut pages: Vec<usize> = (0..file.ifd_count()).filter(is_page).collect();
    if pages.is_empty() {
        pages.push(0);
    }
    let mut all = Vec::new();
    for (&page, number) in pages.iter().zip(1..) {
        let ifd = file.ifd(page)?;
        let own_name = value(ifd, PAGE_NAME).and_then(TagValue::as_str).filter(|name| !name.is_empty());
        let name = own_name.map_or_else(|| format!("page {number}"), str::to_owned);
        let prefix = if pages.len() > 1 { format!("{name}.") } else { String::new() };
        let bands = plain_bands(ifd);
        let band = |band: usize| TiffLayer { name: format!("{prefix}band {}", band + 1), page, band: Some(band) };
        // Three plain bands are shown as red, green and blue by GIS tools too.
        let has_whole = bands.len() <= 1 || bands.len() == 3 || bands.start > 0;
        if has_whole {
            all.push(TiffLayer { name, page, band: None });
        }
        if bands != (0..1) {
            all.extend(bands.map(band));
        }
    }
    let names: Vec<String> = all.iter().map(|layer| layer.name.clone()).collect();
    let first_bands = plain_bands(file.ifd(pages[0])?);
    let is_ambiguous = first_bands.start == 0 && first_bands.len() > 3;
    let index = layers::choose(&names, wanted, (!is_ambiguous).then_some(0))?;
    let is_guess = wanted.is_empty() && (pages.len() > 1 || all[index].band.is_some());
    Ok((all.swap_remove(index), is_guess.then(|| layers::first_was_taken(&names))))
}

/// How many bands a page has once it is decoded.
fn band_count(ifd: &Ifd) -> usize {
    ifd.decoded_raster_layout().map_or(ifd.samples_per_pixel().into(), |layout| layout.samples_per_pixel)
}

/// The bands that are neither colour nor alpha, as they are numbered once the page is decoded.
fn plain_bands(ifd: &Ifd) -> std::ops::Range<usize> {
    let count = band_count(ifd);
    let is_grey = matches!(ifd.color_model(), Ok(ColorModel::Grayscale { .. }));
    let has_alpha = alpha(ifd).is_ok_and(|alpha| alpha != Alpha::Opaque);
    let first = match (is_grey, has_alpha) {
        (true, false) => 0,
        (true, true) => 2,
        (false, false) => 3,
        (false, true) => 4,
    };
    first.min(count)..count
}

/// One for grey, or three.
fn color_bands(ifd: &Ifd) -> Result<usize, DecodeFailure> {
    match ifd.color_model()? {
        ColorModel::Separated { .. } => Err("it is separated into inks other than CMYK. Save it as RGB".into()),
        ColorModel::Grayscale { .. } if plain_bands(ifd) == (0..3) => Ok(3),
        ColorModel::Grayscale { .. } | ColorModel::TransparencyMask => Ok(1),
        _ => Ok(3),
    }
}

/// What the band after the colours is.
fn alpha(ifd: &Ifd) -> Result<Alpha, DecodeFailure> {
    let count = band_count(ifd);
    let is_grey = matches!(ifd.color_model()?, ColorModel::Grayscale { .. });
    Ok(match ifd.extra_samples()?.first() {
        Some(ExtraSample::AssociatedAlpha) => Alpha::Premultiplied,
        Some(ExtraSample::UnassociatedAlpha) => Alpha::Straight,
        // Some writers leave the tag out.
        None if count == if is_grey { 2 } else { 4 } => Alpha::Straight,
        _ => Alpha::Opaque,
    })
}

/// The directory after a page in which GDAL marks the pixels that have data.
fn mask(file: &TiffFile, page: usize, size: Size) -> Result<Option<Samples>, DecodeFailure> {
    let mut companions =
        file.ifds()[page + 1..].iter().take_while(|ifd| number(ifd, SUBFILE_TYPE).unwrap_or(0) & (REDUCED | MASK) != 0);
    let is_mask = |ifd: &&Ifd| number(ifd, SUBFILE_TYPE) == Some(MASK) && Size::new(ifd.width(), ifd.height()) == size;
    companions.find(is_mask).map(|ifd| Samples::read(file, ifd)).transpose()
}

fn is_masked(mask: Option<&Samples>, index: usize) -> bool {
    mask.is_some_and(|mask| mask.share(index, 0) == 0.0)
}

/// Where a grey picture has no data, it is filled.
fn one_band(samples: &Samples, band: usize, mask: Option<Samples>, size: Size) -> Result<Decoded, DecodeFailure> {
    let height = |index: usize| {
        let is_void = samples.is_no_data(index, band) || is_masked(mask.as_ref(), index);
        if is_void { f32::NAN } else { samples.share(index, band) }
    };
    let mut heights = Grid { size, cells: (0..size.area()).into_par_iter().map(height).collect() };
    let warnings = voids::fill(&mut heights)?.into_iter().collect();
    Ok(Decoded { content: ImageContent::Grey, warnings, ..Decoded::new(size, move |index| grey(heights.cells[index])) })
}

/// Where a picture with colour or alpha has no data, it is clear.
fn all_bands(samples: Samples, colors: usize, alpha: Alpha, mask: Option<Samples>, size: Size) -> Decoded {
    let may_have_voids = mask.is_some() || samples.has_no_data_value();
    let pixel = move |index: usize| {
        if is_masked(mask.as_ref(), index) || (0..colors).all(|band| samples.is_no_data(index, band)) {
            return Vec4::ZERO;
        }
        let color = Vec3::from_array([0, 1, 2].map(|band| samples.share(index, band % colors)));
        color.extend(if alpha == Alpha::Opaque { 1.0 } else { samples.share(index, colors) })
    };
    let has_voids = may_have_voids && (0..size.area()).into_par_iter().any(|index| pixel(index).w == 0.0);
    Decoded {
        content: if colors == 1 { ImageContent::Grey } else { ImageContent::Color },
        alpha: if has_voids && alpha == Alpha::Opaque { Alpha::Straight } else { alpha },
        ..Decoded::new(size, pixel)
    }
}

fn encoding(ifd: &Ifd, samples: &Samples) -> ColorEncoding {
    let of_profile =
        if samples.is_display_referred() { ColorEncoding::of_profile } else { ColorEncoding::of_float_profile };
    if let Some(encoding) = value(ifd, ICC_PROFILE).and_then(TagValue::as_bytes).and_then(of_profile) {
        return encoding;
    }
    let table = value(ifd, TRANSFER_FUNCTION).and_then(TagValue::as_u16_slice);
    // There is one table, or one for each channel.
    let table = table.map(|table| if table.len() % 3 == 0 { &table[..table.len() / 3] } else { table });
    let usual = if samples.is_display_referred() { ColorEncoding::SRGB } else { ColorEncoding::LINEAR };
    let encoding = table.and_then(ColorEncoding::of_table).unwrap_or(usual);
    let fractions = |tag| value(ifd, tag).and_then(TagValue::as_rational_slice).unwrap_or_default();
    let points = fractions(PRIMARY_CHROMATICITIES).iter().chain(fractions(WHITE_POINT));
    let xy: Vec<f32> = points.map(|&[above, below]| above as f32 / below as f32).collect();
    match xy.try_into() {
        Ok(xy) => encoding.with_primaries(Primaries::new(xy)),
        Err(_) => encoding,
    }
}
