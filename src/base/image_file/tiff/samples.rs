//! [`Samples`] holds the numbers of one TIFF directory, whatever their type and compression, and knows which of them
//! mean "no data".

use tiff_reader::{ColorModel, Ifd, RasterLayout, TagValue, TiffError, TiffFile};

use super::super::{DecodeFailure, voids};
use super::blocks::{self, Blocks, LZMA, WEBP};
use super::{GDAL_NODATA, value};

const UNSIGNED: u16 = 1;
const SIGNED: u16 = 2;
const FLOAT: u16 = 3;

pub struct Samples {
    layout: RasterLayout,
    /// Pixel by pixel, in this machine's byte order.
    bytes: Vec<u8>,
    /// The stored value of 1.
    full: f64,
    is_inverted: bool,
    no_data: Option<f64>,
    blocks: Blocks,
}

impl Samples {
    /// Palettes, CMYK, YCbCr and Lab become RGB.
    pub fn read(file: &TiffFile, ifd: &Ifd) -> Result<Self, DecodeFailure> {
        let model = ifd.color_model()?;
        let blocks = Blocks::of(ifd)?;
        let is_plain =
            matches!(model, ColorModel::Grayscale { .. } | ColorModel::Rgb { .. } | ColorModel::TransparencyMask);
        let half_floats = half_float_layout(ifd);
        let layout = match half_floats {
            Some(layout) => layout,
            None if is_plain => ifd.raster_layout()?,
            None => ifd.decoded_raster_layout()?,
        };
        let is_webp_with_alpha = ifd.compression() == WEBP && layout.samples_per_pixel == 4;
        let is_read_here = half_floats.is_some() || ifd.compression() == LZMA || is_webp_with_alpha;
        let bytes = match is_plain {
            true if is_read_here => blocks::read(file, ifd.compression(), &layout, &blocks)?,
            true => file.read_image_bytes_from_ifd(ifd)?,
            false => file.read_decoded_image_bytes_from_ifd(ifd)?,
        };
        let bits = i32::from(layout.bits_per_sample);
        let full = match layout.sample_format {
            FLOAT => 1.0,
            SIGNED => 2_f64.powi(bits - 1) - 1.0,
            _ => 2_f64.powi(bits) - 1.0,
        };
        // In a palette the value is an index, which the colours no longer show.
        let text =
            value(ifd, GDAL_NODATA).and_then(TagValue::as_str).filter(|_| !matches!(model, ColorModel::Palette { .. }));
        let no_data = text.and_then(|text| text.trim_matches([' ', '\0']).parse().ok());
        let is_inverted = matches!(model, ColorModel::Grayscale { white_is_zero: true, .. });
        Ok(Self { layout, bytes, full, is_inverted, no_data, blocks })
    }

    pub fn is_bytes(&self) -> bool {
        self.layout.sample_format == UNSIGNED && self.layout.bytes_per_sample == 1
    }

    /// Whether these are the small unsigned integers in which colours are sRGB.
    pub fn is_display_referred(&self) -> bool {
        self.layout.sample_format == UNSIGNED && self.layout.bytes_per_sample <= 2
    }

    pub fn has_no_data_value(&self) -> bool {
        self.no_data.is_some()
    }

    fn stored(&self, index: usize, band: usize) -> f64 {
        fn nth<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
            bytes.as_chunks().0[at]
        }
        let bytes = &self.bytes[..];
        let at = index * self.layout.samples_per_pixel + band;
        match (self.layout.sample_format, self.layout.bytes_per_sample) {
            (FLOAT, 2) => half::f16::from_ne_bytes(nth(bytes, at)).into(),
            (FLOAT, 4) => f32::from_ne_bytes(nth(bytes, at)).into(),
            (FLOAT, _) => f64::from_ne_bytes(nth(bytes, at)),
            (SIGNED, 1) => i8::from_ne_bytes(nth(bytes, at)).into(),
            (SIGNED, 2) => i16::from_ne_bytes(nth(bytes, at)).into(),
            (SIGNED, 4) => i32::from_ne_bytes(nth(bytes, at)).into(),
            (SIGNED, _) => i64::from_ne_bytes(nth(bytes, at)) as f64,
            (_, 1) => bytes[at].into(),
            (_, 2) => u16::from_ne_bytes(nth(bytes, at)).into(),
            (_, 4) => u32::from_ne_bytes(nth(bytes, at)).into(),
            _ => u64::from_ne_bytes(nth(bytes, at)) as f64,
        }
    }

    /// An integer as a share of its largest value, and a float as it is.
    pub fn share(&self, index: usize, band: usize) -> f32 {
        let share = (self.stored(index, band) / self.full) as f32;
        if self.is_inverted && band == 0 { 1.0 - share } else { share }
    }

    pub fn is_no_data(&self, index: usize, band: usize) -> bool {
        let Some(no_data) = self.no_data else { return false };
        let stored = self.stored(index, band);
        // The tag is text, with fewer or more digits than the samples have.
        let is_marked = match self.layout.sample_format {
            FLOAT => stored as f32 == no_data as f32 || voids::is_void(stored as f32),
            _ => stored == no_data,
        };
        is_marked || self.blocks.is_absent(index % self.layout.width, index / self.layout.width, band)
    }
}

/// `tiff_reader` describes these only with a version of `half` that is older than Sward's.
fn half_float_layout(ifd: &Ifd) -> Option<RasterLayout> {
    let is_half =
        ifd.bits_per_sample().ok()?.iter().all(|&bits| bits == 16) && ifd.sample_format().ok()?.contains(&FLOAT);
    is_half.then(|| RasterLayout {
        width: ifd.width() as usize,
        height: ifd.height() as usize,
        samples_per_pixel: ifd.samples_per_pixel().into(),
        bits_per_sample: 16,
        bytes_per_sample: 2,
        sample_format: FLOAT,
        planar_configuration: ifd.planar_configuration(),
        predictor: ifd.predictor(),
    })
}

/// Names the format, and an unknown compression.
pub fn explained(error: DecodeFailure) -> DecodeFailure {
    let code = match error.downcast_ref() {
        Some(TiffError::UnsupportedCompression(code)) => code,
        Some(other) => return format!("the TIFF cannot be decoded: {other}").into(),
        None => return error,
    };
    let name = match code {
        2..=4 => "CCITT fax".to_owned(),
        6 => "old-style JPEG".to_owned(),
        32909 => "PixarLog".to_owned(),
        34676 | 34677 => "SGI LogLuv".to_owned(),
        33003..=33005 | 34712 => "JPEG 2000".to_owned(),
        &LZMA => "LZMA".to_owned(),
        50002 | 52546 => "JPEG XL".to_owned(),
        _ => format!("method {code}"),
    };
    format!("it is a TIFF compressed with {name}, which Sward does not read. Save it with Deflate or LZW").into()
}
