//! Text files are read in the encodings that editors write, and names are matched as people type them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// The most bytes that a graph or a library may hold.
pub const TEXT_LIMIT: u64 = 256 << 20;

#[derive(Debug, thiserror::Error)]
pub enum TextError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("the file is larger than the limit of {} MiB", TEXT_LIMIT >> 20)]
    TooLarge,
    #[error(
        "line {line} is not valid UTF-8: the encoding looks like a legacy code page such as Windows-1252. \
         Save the file as UTF-8"
    )]
    LegacyEncoding { line: usize },
    #[error("the file's encoding looks like {0}, but it is not valid {0}. Save the file as UTF-8")]
    Malformed(&'static str),
    #[error("the file's encoding is UTF-32. Save it as UTF-8")]
    Utf32,
}

pub fn read(path: &Path) -> Result<String, TextError> {
    let file = File::open(path)?;
    if file.metadata()?.len() > TEXT_LIMIT {
        return Err(TextError::TooLarge);
    }
    let mut bytes = Vec::new();
    // A pipe or a device has no length to go by.
    let length = file.take(TEXT_LIMIT + 1).read_to_end(&mut bytes)?;
    if length as u64 > TEXT_LIMIT {
        return Err(TextError::TooLarge);
    }
    decode(bytes)
}

pub fn decode(bytes: Vec<u8>) -> Result<String, TextError> {
    let marked = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(TextError::Utf32),
        // Without a mark, UTF-16 shows by the zero half of its first ASCII character.
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => Encoding::for_bom(&bytes),
    };
    match marked {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .map(String::from)
            .ok_or(TextError::Malformed(encoding.name())),
        None => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            TextError::LegacyEncoding { line: valid.split(|&byte| byte == b'\n').count() }
        }),
    }
}

/// A kind, parameter or choice as Sward spells it: `" Noise Octave"` is `noise_octave`.
pub fn canonical(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join("_").replace('-', "_").to_lowercase()
}

/// `"; did you mean …?"` if one of the `known` names is close to `typed`, or else nothing.
pub fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed: String = canonical(typed).chars().take(64).collect();
    let scored = known.into_iter().map(|name| (strsim::jaro_winkler(&typed, name), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((similarity, name)) if similarity > 0.75 => format!("; did you mean \"{name}\"?"),
        _ => String::new(),
    }
}

/// At most 60 characters of `text`, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unicode_encodings_give_the_same_text() {
        let text = "(草 é)";
        let marked = format!("\u{feff}{text}");
        for source in [text, &marked] {
            assert_eq!(decode(source.into()).unwrap(), text);
            assert_eq!(decode(source.encode_utf16().flat_map(u16::to_le_bytes).collect()).unwrap(), text);
            assert_eq!(decode(source.encode_utf16().flat_map(u16::to_be_bytes).collect()).unwrap(), text);
        }
    }

    #[test]
    fn a_code_page_is_named_with_its_line() {
        let message = decode(b"(\n\"caf\xe9\")".to_vec()).unwrap_err().to_string();
        assert!(message.contains("line 2") && message.contains("Windows-1252"), "{message}");
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(suggestion("frequncy", ["gain", "frequency"]), "; did you mean \"frequency\"?");
        assert_eq!(suggestion("zzz", ["gain", "frequency"]), "");
    }
}
