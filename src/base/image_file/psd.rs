//! Of a Photoshop document (PSD or PSB), Sward reads the composite: the flattened picture that is saved after its
//! layers.
//!
//! The crates for this format misread 16-bit, grey or uncompressed composites, so its few sections are walked here.

use std::path::Path;

use glam::Vec3;

use super::decoded::{Alpha, Decoded, ImageContent};
use super::encoding::ColorEncoding;
use super::{DecodeFailure, TRUNCATED, check_size};
use crate::base::Size;

const ICC_PROFILE: u64 = 1039;
const TRANSPARENT_INDEX: u64 = 1047;
const ALPHA_IDENTIFIERS: u64 = 1053;
const VERSION_INFO: u64 = 1057;
/// TIFF's number for the same run-length coding.
const PACKBITS: u16 = 32773;

#[derive(Clone, Copy, PartialEq, Eq)]
enum PsdColorMode {
    Bitmap,
    Grey,
    Indexed,
    Rgb,
    Cmyk,
}

impl PsdColorMode {
    fn of(code: u64) -> Result<Self, DecodeFailure> {
        let refused = |name: &str| Err(format!("it is a PSD in {name} mode. Convert it to RGB or greyscale").into());
        match code {
            0 => Ok(Self::Bitmap),
            // A duotone is stored as its grey original.
            1 | 8 => Ok(Self::Grey),
            2 => Ok(Self::Indexed),
            3 => Ok(Self::Rgb),
            4 => Ok(Self::Cmyk),
            7 => refused("multichannel"),
            9 => refused("Lab"),
            _ => refused("an unknown"),
        }
    }

    fn channels(self) -> usize {
        match self {
            Self::Bitmap | Self::Grey | Self::Indexed => 1,
            Self::Rgb => 3,
            Self::Cmyk => 4,
        }
    }
}

/// What is left of a section. Its numbers are big-endian.
#[derive(Clone, Copy)]
struct PsdSection<'a>(&'a [u8]);

impl<'a> PsdSection<'a> {
    fn take(&mut self, length: u64) -> Result<&'a [u8], DecodeFailure> {
        Ok(self.0.split_off(..usize::try_from(length)?).ok_or(TRUNCATED)?)
    }

    fn number(&mut self, bytes: u64) -> Result<u64, DecodeFailure> {
        Ok(self.take(bytes)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// A section that begins with its length, in so many bytes.
    fn section(&mut self, length_bytes: u64) -> Result<Self, DecodeFailure> {
        let length = self.number(length_bytes)?;
        self.take(length).map(Self)
    }

    /// Looks through the section of image resources.
    fn resource(mut self, wanted: u64) -> Option<Self> {
        loop {
            self.take(4).ok()?;
            let id = self.number(2).ok()?;
            // The name and the data are each padded to an even length.
            let name_length = self.number(1).ok()?;
            self.take(name_length | 1).ok()?;
            let data = self.section(4).ok()?;
            if id == wanted {
                return Some(data);
            }
            self.take(data.0.len() as u64 % 2).ok()?;
        }
    }
}

struct PsdHeader {
    /// A PSB has longer lengths.
    is_large: bool,
    channels: usize,
    size: Size,
    bits: usize,
    mode: PsdColorMode,
}

impl PsdHeader {
    fn read(file: &mut PsdSection) -> Result<Self, DecodeFailure> {
        file.take(4)?;
        let is_large = file.number(2)? == 2;
        file.take(6)?;
        let channels = file.number(2)? as usize;
        let height = file.number(4)?;
        let width = file.number(4)?;
        let size = check_size(width, height)?;
        let bits = file.number(2)? as usize;
        let mode = PsdColorMode::of(file.number(2)?)?;
        let depths: &[usize] = match mode {
            PsdColorMode::Bitmap => &[1],
            PsdColorMode::Indexed => &[8],
            _ => &[8, 16, 32],
        };
        if channels < mode.channels() || !depths.contains(&bits) {
            return Err(format!("the PSD has {channels} channels of {bits} bits, which do not fit its mode").into());
        }
        Ok(Self { is_large, channels, size, bits, mode })
    }

    fn length_bytes(&self) -> u64 {
        if self.is_large { 8 } else { 4 }
    }

    fn row_bytes(&self) -> usize {
        (self.size.width as usize * self.bits).div_ceil(8)
    }

    fn sample(&self, plane: &[u8], index: usize) -> f32 {
        match self.bits {
            1 => {
                let (x, y) = (index % self.size.width as usize, index / self.size.width as usize);
                f32::from(!plane[y * self.row_bytes() + x / 8] >> (7 - x % 8) & 1)
            }
            8 => f32::from(plane[index]) / 255.0,
            16 => f32::from(u16::from_be_bytes(plane.as_chunks().0[index])) / 65535.0,
            _ => f32::from_be_bytes(plane.as_chunks().0[index]),
        }
    }
}

pub fn decode(path: &Path) -> Result<Decoded, DecodeFailure> {
    let bytes = std::fs::read(path)?;
    let mut file = PsdSection(&bytes);
    let header = PsdHeader::read(&mut file)?;
    let palette = file.section(4)?.0.to_vec();
    let resources = file.section(4)?;
    let layers = file.section(header.length_bytes())?;
    if resources.resource(VERSION_INFO).is_some_and(|info| info.0.get(4) == Some(&0)) {
        return Err("the PSD has no composite picture. Save it with Maximize Compatibility on".into());
    }
    if header.mode == PsdColorMode::Indexed && palette.len() < 3 * 256 {
        return Err("the PSD's palette is incomplete".into());
    }
    let PsdHeader { size, bits, mode, .. } = header;
    let has_alpha = header.channels > mode.channels() && extra_channel_is_transparency(&header, layers, resources);
    let planes = read_planes(file, &header, mode.channels() + usize::from(has_alpha))?;
    let clear_index = resources.resource(TRANSPARENT_INDEX).and_then(|mut index| index.number(2).ok());
    let clear_index = clear_index.filter(|_| mode == PsdColorMode::Indexed);

    let stored = move |index: usize| {
        let sample = |channel: usize| header.sample(&planes[channel], index);
        let color = match mode {
            PsdColorMode::Bitmap | PsdColorMode::Grey => Vec3::splat(sample(0)),
            PsdColorMode::Indexed => {
                let entry = usize::from(planes[0][index]);
                Vec3::from_array([0, 256, 512].map(|start| palette[start + entry].into())) / 255.0
            }
            PsdColorMode::Rgb => Vec3::from_array([0, 1, 2].map(sample)),
            // Inks are stored as the light that they leave.
            PsdColorMode::Cmyk => Vec3::from_array([0, 1, 2].map(sample)) * sample(3),
        };
        let is_clear = clear_index.is_some_and(|clear| clear == u64::from(planes[0][index]));
        color.extend(if has_alpha { sample(mode.channels()) } else { f32::from(!is_clear) })
    };
    // Photoshop lays the composite over white. Other writers do not, which shows in colours too dark for that.
    let is_over_white = has_alpha && (0..size.area()).map(&stored).all(|it| it.truncate().min_element() > 0.99 - it.w);
    let pixel = move |index: usize| match stored(index) {
        pixel if is_over_white && pixel.w > 0.0 && pixel.w < 1.0 => {
            ((pixel.truncate() - (1.0 - pixel.w)) / pixel.w).max(Vec3::ZERO).extend(pixel.w)
        }
        pixel => pixel,
    };
    let profile = resources.resource(ICC_PROFILE).map_or(&[][..], |profile| profile.0);
    Ok(Decoded {
        content: if matches!(mode, PsdColorMode::Bitmap | PsdColorMode::Grey) {
            ImageContent::Grey
        } else {
            ImageContent::Color
        },
        alpha: if has_alpha || clear_index.is_some() { Alpha::Straight } else { Alpha::Opaque },
        encoding: match bits {
            32 => ColorEncoding::linear_with_primaries_of(profile),
            _ => ColorEncoding::of_profile(profile).unwrap_or(ColorEncoding::SRGB),
        },
        is_bytes: bits <= 8,
        ..Decoded::new(size, pixel)
    })
}

/// The channel after the colours may instead be a saved selection or a spot colour.
fn extra_channel_is_transparency(header: &PsdHeader, mut layers: PsdSection, resources: PsdSection) -> bool {
    let layer_count = layers.section(header.length_bytes()).and_then(|mut info| info.number(2)).unwrap_or(0) as i16;
    if layer_count != 0 {
        return layer_count < 0;
    }
    // Deep documents keep their layers in tagged blocks, with one of these before them if there is transparency.
    const MARKS: [&[u8; 8]; 6] = [b"8BIMMtrn", b"8BIMMt16", b"8BIMMt32", b"8B64Mtrn", b"8B64Mt16", b"8B64Mt32"];
    let is_marked = layers.0.array_windows().any(|window| MARKS.contains(&window));
    let first_identifier = resources.resource(ALPHA_IDENTIFIERS).and_then(|mut list| list.number(4).ok());
    is_marked || first_identifier.is_none_or(|identifier| identifier == 0)
}

/// The first `count` channels of the composite.
fn read_planes(mut data: PsdSection, header: &PsdHeader, count: usize) -> Result<Vec<Vec<u8>>, DecodeFailure> {
    let rows = u64::from(header.size.height);
    let plane_bytes = header.row_bytes() * rows as usize;
    match data.number(2)? {
        0 => (0..count).map(|_| Ok(data.take(plane_bytes as u64)?.to_vec())).collect(),
        1 => {
            let length_bytes = header.length_bytes() / 2;
            let mut row_lengths = PsdSection(data.take(header.channels as u64 * rows * length_bytes)?);
            let unpack = |channel: usize| {
                let length = (0..rows).map(|_| row_lengths.number(length_bytes)).sum::<Result<u64, _>>()?;
                let plane = tiff_reader::filters::decompress(PACKBITS, data.take(length)?, channel, None, plane_bytes);
                let whole = plane.ok().filter(|plane| plane.len() == plane_bytes);
                whole.ok_or_else(|| "the PSD's pixels are damaged".into())
            };
            (0..count).map(unpack).collect()
        }
        _ => Err("the PSD's composite is ZIP-compressed, which Sward does not read. Save it as PNG or TIFF".into()),
    }
}
