//! An OpenEXR file's parts and its channels' names make its layers. The reader groups the channels, chooses a layer,
//! and keeps only that one in memory.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use exr::block::lines::LineRef;
use exr::block::reader::{ChunksReader, Reader};
use exr::meta::attribute::{AttributeValue, Chromaticities, SampleType, Text};
use exr::meta::header::Header;
use glam::Vec4;

use super::decoded::{Alpha, Decoded, ImageContent, grey};
use super::encoding::{ColorEncoding, Primaries};
use super::{DecodeFailure, check_size, layers};
use crate::base::Size;

/// The channels that belong together, by the last word of their names, in lower case.
const GROUPS: &[&[&str]] = &[
    &["r", "g", "b"],
    &["red", "green", "blue"],
    &["x", "y", "z"],
    &["u", "v", "w"],
    &["r", "g"],
    &["u", "v"],
    &["x", "y"],
];
/// What renderers call the finished picture.
const MAIN_NAMES: &[&str] = &["combined", "beauty", "rgba", "rgb", "c"];

#[derive(Clone)]
struct ExrLayer {
    name: String,
    part: usize,
    /// One to three indices into the part's channels.
    channels: Vec<usize>,
    alpha: Option<usize>,
    /// Whether neither its part nor its channels have a name of their own.
    is_unnamed: bool,
}

pub fn decode(path: &Path, wanted: &str) -> Result<Decoded, DecodeFailure> {
    let reader = exr::block::read(BufReader::new(File::open(path)?), false)?;
    let layer = choose(reader.headers(), wanted)?;
    let header = &reader.headers()[layer.part];
    let window = header.shared_attributes.display_window.size;
    let size = check_size(window.0, window.1)?;
    check_size(header.layer_size.0, header.layer_size.1)?;
    let encoding =
        primaries(header).map_or(ColorEncoding::LINEAR, |primaries| ColorEncoding::LINEAR.with_primaries(primaries));
    let count = layer.channels.len();
    let has_alpha = layer.alpha.is_some();
    let planes = read_planes(reader, &layer, size)?;
    let pixel = move |index: usize| {
        let sample = |plane: usize| planes[plane][index];
        let color = match count {
            1 => grey(sample(0)),
            2 => Vec4::new(sample(0), sample(1), 0.0, 1.0),
            _ => Vec4::new(sample(0), sample(1), sample(2), 1.0),
        };
        if has_alpha { color.with_w(sample(count)) } else { color }
    };
    Ok(Decoded {
        content: if count == 1 { ImageContent::Grey } else { ImageContent::Color },
        alpha: if has_alpha { Alpha::PremultipliedColor } else { Alpha::Opaque },
        encoding,
        ..Decoded::new(size, pixel)
    })
}

fn choose(headers: &[Header], wanted: &str) -> Result<ExrLayer, DecodeFailure> {
    let flat_parts = || headers.iter().enumerate().filter(|(_, header)| !header.deep);
    let mut all: Vec<ExrLayer> = flat_parts().flat_map(|(part, header)| layers_of(part, header)).collect();
    if all.is_empty() {
        return Err("it is a deep EXR, which Sward does not read. Flatten it first".into());
    }
    let names: Vec<String> = all.iter().map(|layer| layer.name.clone()).collect();
    let error = match layers::choose(&names, wanted, main_layer(&all)) {
        Ok(index) => return Ok(all.swap_remove(index)),
        Err(error) => error,
    };
    // A single channel can be named too, though the list would be too long with them.
    let mut channels: Vec<ExrLayer> = flat_parts().flat_map(|(part, header)| channels_of(part, header)).collect();
    let names: Vec<String> = channels.iter().map(|layer| layer.name.clone()).collect();
    match layers::choose(&names, wanted, None) {
        Ok(index) => Ok(channels.swap_remove(index)),
        Err(_) => Err(error.into()),
    }
}

/// The one layer that the file marks as its picture, if there is one.
fn main_layer(all: &[ExrLayer]) -> Option<usize> {
    let ends_in = |layer: &ExrLayer, words: &[&str]| words.contains(&last_word(&layer.name).as_str());
    let tests: [&dyn Fn(&ExrLayer) -> bool; 4] = [
        &|layer| layer.is_unnamed && (layer.channels.len() > 1 || layer.name == "Y"),
        &|layer| layer.name == "Composite.Combined",
        &|layer| ends_in(layer, MAIN_NAMES),
        &|layer| !ends_in(layer, &["z", "depth"]),
    ];
    tests.into_iter().find_map(|test| {
        let passing: Vec<usize> = (0..all.len()).filter(|&index| test(&all[index])).collect();
        (passing.len() == 1).then(|| passing[0])
    })
}

fn last_word(name: &str) -> String {
    name.rsplit('.').next().unwrap_or_default().to_lowercase()
}

/// Each channel as a grey layer, named with its part.
fn channels_of(part: usize, header: &Header) -> Vec<ExrLayer> {
    let part_name = header.own_attributes.layer_name.as_ref().map(Text::to_string).unwrap_or_default();
    let layer = |(index, channel): (usize, &exr::meta::attribute::ChannelDescription)| {
        let own = channel.name.to_string();
        let is_complete = part_name.is_empty() || own.starts_with(&format!("{part_name}."));
        let name = if is_complete { own } else { format!("{part_name}.{own}") };
        ExrLayer { is_unnamed: !name.contains('.'), name, part, channels: vec![index], alpha: None }
    };
    header.channels.list.iter().enumerate().map(layer).collect()
}

fn layers_of(part: usize, header: &Header) -> Vec<ExrLayer> {
    let mut by_prefix: BTreeMap<String, Vec<ExrLayer>> = BTreeMap::new();
    for channel in channels_of(part, header) {
        let prefix = channel.name.rsplit_once('.').map_or("", |(prefix, _)| prefix);
        by_prefix.entry(prefix.to_owned()).or_default().push(channel);
    }
    by_prefix.into_iter().flat_map(|(prefix, channels)| grouped(&prefix, channels)).collect()
}

/// Joins the channels of one prefix that belong together. The others stay layers of their own.
fn grouped(prefix: &str, mut rest: Vec<ExrLayer>) -> Vec<ExrLayer> {
    let find = |rest: &[ExrLayer], word: &str| rest.iter().position(|channel| last_word(&channel.name) == word);
    let take = |rest: &mut Vec<ExrLayer>, word: &str| find(rest, word).map(|index| rest.remove(index));
    let group = GROUPS.iter().find(|group| group.iter().all(|word| find(&rest, word).is_some()));
    let is_alpha = |channel: &ExrLayer| ["a", "alpha"].contains(&last_word(&channel.name).as_str());
    let others = rest.iter().filter(|channel| !is_alpha(channel)).count();
    let members: Vec<ExrLayer> = match group {
        Some(group) => group.iter().filter_map(|word| take(&mut rest, word)).collect(),
        None if others == 1 => rest.extract_if(.., |channel| !is_alpha(channel)).collect(),
        None => take(&mut rest, "y").into_iter().collect(),
    };
    let Some(first) = members.first() else { return rest };
    let alpha = take(&mut rest, "a").or_else(|| take(&mut rest, "alpha"));
    let name = match prefix {
        "" if members.len() == 1 => first.name.clone(),
        "" => members.iter().chain(&alpha).map(|channel| channel.name.as_str()).collect(),
        _ => prefix.to_owned(),
    };
    let channels = members.iter().map(|channel| channel.channels[0]).collect();
    rest.insert(0, ExrLayer { name, channels, alpha: alpha.map(|channel| channel.channels[0]), ..first.clone() });
    rest
}

/// The layer's channels and then its alpha, each over the display window. They are zero outside the data window.
fn read_planes(reader: Reader<BufReader<File>>, layer: &ExrLayer, size: Size) -> Result<Vec<Vec<f32>>, DecodeFailure> {
    let header = reader.headers()[layer.part].clone();
    let offset = header.own_attributes.layer_position - header.shared_attributes.display_window.position;
    let wanted: Vec<usize> = layer.channels.iter().copied().chain(layer.alpha).collect();
    let mut planes: Vec<Vec<f32>> = wanted.iter().map(|_| vec![0.0; size.area()]).collect();
    let chunks = reader
        .filter_chunks(false, |_, tile, block| block.layer == layer.part && tile.is_largest_resolution_level())?;
    chunks.decompress_sequential(false, |_, block| {
        for line in block.lines(&header.channels) {
            let Some(plane) = wanted.iter().position(|&channel| channel == line.location.channel) else { continue };
            let y = line.location.position.y() as i64 + i64::from(offset.y());
            let left = line.location.position.x() as i64 + i64::from(offset.x());
            let samples = samples_of(&line, header.channels.list[line.location.channel].sample_type)?;
            for (x, sample) in (left..).zip(samples) {
                if (0..size.width.into()).contains(&x) && (0..size.height.into()).contains(&y) {
                    planes[plane][(y * i64::from(size.width) + x) as usize] = sample;
                }
            }
        }
        Ok(())
    })?;
    Ok(planes)
}

fn samples_of(line: &LineRef, ty: SampleType) -> exr::error::Result<Vec<f32>> {
    match ty {
        SampleType::F16 => line.read_samples::<half::f16>().map(|sample| sample.map(f32::from)).collect(),
        SampleType::F32 => line.read_samples::<f32>().collect(),
        SampleType::U32 => line.read_samples::<u32>().map(|sample| sample.map(|whole| whole as f32)).collect(),
    }
}

fn primaries(header: &Header) -> Option<Primaries> {
    if let Some(Chromaticities { red, green, blue, white }) = header.shared_attributes.chromaticities {
        return Some(Primaries::new([red.0, red.1, green.0, green.1, blue.0, blue.1, white.0, white.1]));
    }
    // Newer renderers name the colour space instead.
    let key = Text::from("colorInteropID");
    let name = header.own_attributes.other.get(&key).or(header.shared_attributes.other.get(&key));
    let AttributeValue::Text(name) = name? else { return None };
    match name.to_string().as_str() {
        "lin_ap0_scene" => Some(Primaries::ACES_AP0),
        "lin_ap1_scene" => Some(Primaries::ACES_AP1),
        "lin_adobergb_scene" => Some(Primaries::ADOBE_RGB),
        "lin_p3d65_scene" => Some(Primaries::DISPLAY_P3),
        "lin_rec2020_scene" => Some(Primaries::REC_2020),
        _ => None,
    }
}
