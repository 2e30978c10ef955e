//! Terrain tools and game engines write heightmaps without a header: grey samples, row by row from the top. The reader
//! lists the layouts that fit the file's name and length, takes the usual one unless that makes noise, and fills any
//! voids.

use std::path::Path;

use super::decoded::{Decoded, ImageContent, grey};
use super::{DecodeFailure, check_size, format, voids};
use crate::base::{Grid, Size};

#[derive(Clone, Copy, PartialEq, Eq)]
enum RawSample {
    Word,
    BigEndianWord,
    Byte,
    Float,
}

impl RawSample {
    /// What a file of this name may hold, the most usual first.
    fn candidates(path: &Path) -> &'static [Self] {
        match format::extension(path).as_str() {
            "raw" => &[Self::Word, Self::BigEndianWord, Self::Byte, Self::Float],
            "r16" => &[Self::Word, Self::BigEndianWord],
            "r8" => &[Self::Byte],
            "r32" => &[Self::Float],
            _ => &[],
        }
    }

    fn bytes(self) -> u64 {
        match self {
            Self::Byte => 1,
            Self::Word | Self::BigEndianWord => 2,
            Self::Float => 4,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Word => "16-bit",
            Self::BigEndianWord => "big-endian 16-bit",
            Self::Byte => "8-bit",
            Self::Float => "32-bit float",
        }
    }

    fn at(self, bytes: &[u8], index: usize) -> f32 {
        match self {
            Self::Word => f32::from(u16::from_le_bytes(bytes.as_chunks().0[index])) / 65535.0,
            Self::BigEndianWord => f32::from(u16::from_be_bytes(bytes.as_chunks().0[index])) / 65535.0,
            Self::Byte => f32::from(bytes[index]) / 255.0,
            Self::Float => f32::from_le_bytes(bytes.as_chunks().0[index]),
        }
    }
}

/// One way to read a file.
#[derive(Clone, Copy)]
struct RawLayout {
    sample: RawSample,
    size: Size,
}

impl RawLayout {
    /// The mean step between neighbours, as a share of the range. Terrain that is misread is noise, with about ⅓.
    fn roughness(self, bytes: &[u8]) -> f32 {
        let heights = (0..self.size.area()).map(|index| f64::from(self.sample.at(bytes, index)));
        let (least, greatest) =
            heights.clone().fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
        // Bytes that are misread as floats have absurd sizes.
        if self.sample == RawSample::Float && !(1e-6..1e6).contains(&greatest.max(-least)) {
            return f32::INFINITY;
        }
        let steps: f64 = heights.clone().zip(heights.skip(1)).map(|(a, b)| (a - b).abs()).sum();
        (steps / self.size.area() as f64 / (greatest - least).max(f64::MIN_POSITIVE)) as f32
    }
}

pub fn has_extension(path: &Path) -> bool {
    !RawSample::candidates(path).is_empty()
}

pub fn decode(path: &Path) -> Result<Decoded, DecodeFailure> {
    let layouts = layouts(path, std::fs::metadata(path)?.len())?;
    let bytes = std::fs::read(path)?;
    let usual = layouts[0];
    if (bytes.len() as u64) < usual.size.area() as u64 * usual.sample.bytes() {
        return Err(super::TRUNCATED.into());
    }
    let RawLayout { sample, size } = smoother(&layouts, &bytes).unwrap_or(usual);
    let mut heights = Grid { size, cells: (0..size.area()).map(|index| sample.at(&bytes, index)).collect() };
    let guess = (sample != usual.sample).then(|| {
        let (taken, usual) = (sample.description(), usual.sample.description());
        format!("the heightmap is read as {taken} at {size}, because as {usual} it would be noise")
    });
    let filled = voids::fill(&mut heights)?;
    let warnings = guess.into_iter().chain(filled).collect();
    Ok(Decoded {
        content: ImageContent::Heights,
        warnings,
        ..Decoded::new(size, move |index| grey(heights.cells[index]))
    })
}

/// The layouts that fill the file exactly, of which there is at least one.
fn layouts(path: &Path, length: u64) -> Result<Vec<RawLayout>, DecodeFailure> {
    let fitting = |sides: &dyn Fn(u64) -> [u64; 2]| -> Vec<(RawSample, [u64; 2])> {
        let all = RawSample::candidates(path).iter().map(|&sample| (sample, sides(length / sample.bytes())));
        all.filter(|(sample, [width, height])| width.saturating_mul(*height).saturating_mul(sample.bytes()) == length)
            .collect()
    };
    let named = size_in_name(path).map(|sides| fitting(&|_| sides)).filter(|found| !found.is_empty());
    let found = named.unwrap_or_else(|| fitting(&|count| [count.isqrt(); 2]));
    let checked =
        found.into_iter().map(|(sample, [width, height])| Ok(RawLayout { sample, size: check_size(width, height)? }));
    let (good, bad): (Vec<Result<_, DecodeFailure>>, Vec<_>) = checked.partition(Result::is_ok);
    if good.is_empty() && bad.is_empty() {
        let advice = "If it is not square, put its size in its name, as in hills_1025x513.r16";
        return Err(format!("its {length} bytes make no square RAW heightmap. {advice}").into());
    }
    let outcomes = if good.is_empty() { bad } else { good };
    outcomes.into_iter().collect()
}

/// The last "1025x513" in the file's name.
fn size_in_name(path: &Path) -> Option<[u64; 2]> {
    let stem = path.file_stem()?.to_string_lossy().to_lowercase();
    stem.rsplit(|letter: char| !letter.is_ascii_digit() && letter != 'x').find_map(|word| {
        let (width, height) = word.trim_matches('x').split_once('x')?;
        Some([width.parse().ok()?, height.parse().ok()?])
    })
}

/// Another layout than the first, if the first makes noise and that one clearly does not.
fn smoother(layouts: &[RawLayout], bytes: &[u8]) -> Option<RawLayout> {
    const NOISE: f32 = 0.1;
    let (usual, others) = layouts.split_first().filter(|(_, others)| !others.is_empty())?;
    let roughness = usual.roughness(bytes);
    others.iter().copied().find(|other| roughness > NOISE && other.roughness(bytes) < roughness / 4.0)
}
