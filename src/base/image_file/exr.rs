//! EXR files without R, G and B, such as a height map in one channel.

use std::path::Path;

use exr::prelude::{MetaData, read_first_flat_layer_from_file};

use super::samples::Samples;
use super::{Decoded, Failure, check_size};

pub fn decode_other(path: &Path) -> Result<Decoded, Failure> {
    for header in MetaData::read_from_file(path, false)?.headers {
        check_size(header.layer_size.0.try_into()?, header.layer_size.1.try_into()?)?;
    }
    let layer = read_first_flat_layer_from_file(path)?.layer_data;
    let list = &layer.channel_data.list;
    // A renderer puts its pass's name before the channel's.
    let named = |wanted: &str| list.iter().find(|it| it.name.to_string().rsplit('.').next() == Some(wanted));
    let triple = |names: [&str; 3]| names.into_iter().map(named).collect::<Option<Vec<_>>>();
    let others: Vec<_> = list.iter().filter(|it| !it.name.eq("A")).collect();
    let Some(mut channels) =
        triple(["R", "G", "B"]).or(triple(["X", "Y", "Z"])).or((others.len() == 1).then_some(others))
    else {
        let names: Vec<String> = list.iter().map(|it| it.name.to_string()).collect();
        return Err(format!("it has the channels {}, and needs R, G and B, or only one", names.join(", ")).into());
    };
    channels.extend(named("A"));
    let size = check_size(layer.size.0 as u32, layer.size.1 as u32)?;
    let pixel = |index| channels.iter().map(move |it| it.sample_data.value_by_flat_index(index).to_f32());
    let values = (0..size.area()).flat_map(pixel).collect();
    Samples { size, channels: channels.len(), values, is_encoded: false }.into_decoded()
}
