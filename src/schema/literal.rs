//! A [`Literal`] is a value as it stands in a graph file, before any node has said what it means. It is parsed from RON
//! and written back as RON, even where it is not understood.

use std::fmt::{self, Write};
use std::sync::Arc;

use glam::{Vec3, Vec4};
use ron::value::RawValue;

use crate::base::color;
use crate::ir::shortest_decimal;

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Bool(bool),
    Integer(i64),
    Float(f64),
    /// It is shared, so that each step of the history holds no second copy of a long list of strokes.
    Text(Arc<str>),
    Tuple(Vec<Literal>),
    List(Vec<Literal>),
    /// Any other RON, kept as it was written so that it is saved back unharmed.
    Verbatim(String),
}

impl Literal {
    /// `text` as RON, or as a string if it is a bare word or no RON at all.
    pub fn from_argument(text: &str) -> Self {
        match RawValue::from_ron(text).map(Self::from_raw) {
            Ok(Self::Verbatim(_)) | Err(_) => Self::text(text),
            Ok(literal) => literal,
        }
    }

    pub fn from_raw(raw: &RawValue) -> Self {
        let raw = raw.trim();
        let text = raw.get_ron();
        let items = |raws: Vec<&RawValue>| raws.into_iter().map(Self::from_raw).collect();
        let parsed = match text.as_bytes() {
            [b'(', ..] => raw.into_rust::<Elements>().ok().map(|tuple| Self::Tuple(items(tuple.0))),
            [b'[', ..] => raw.into_rust().ok().map(|list| Self::List(items(list))),
            [b'"', ..] | [b'r', b'"' | b'#', ..] => raw.into_rust::<String>().ok().map(Self::text),
            b"true" | b"false" => Some(Self::Bool(text == "true")),
            _ => {
                let plain = text.parse().map(Self::Integer).or_else(|_| text.parse().map(Self::Float)).ok();
                let as_ron = || raw.into_rust().map(Self::Integer).or_else(|_| raw.into_rust().map(Self::Float)).ok();
                plain.or_else(as_ron)
            }
        };
        parsed.unwrap_or_else(|| Self::Verbatim(text.to_owned()))
    }

    /// The shortest decimal that reads back as `number`.
    pub fn number(number: f32) -> Self {
        Self::Float(shortest_decimal(number))
    }

    pub fn numbers(numbers: &[f32]) -> Self {
        Self::Tuple(numbers.iter().copied().map(Self::number).collect())
    }

    pub fn text(text: impl Into<Arc<str>>) -> Self {
        Self::Text(text.into())
    }

    /// Hex where that loses nothing.
    pub fn color(value: Vec4) -> Self {
        let hex = color::to_hex(value);
        match color::parse_hex(&hex) {
            Some(back) if back.abs_diff_eq(value, 1e-6) => Self::text(hex),
            _ => Self::numbers(&value.to_array()),
        }
    }

    /// Pairs if all the points are flat, else triples.
    pub fn points(points: &[Vec3]) -> Self {
        let dimensions = if points.iter().all(|point| point.z == 0.0) { 2 } else { 3 };
        Self::List(points.iter().map(|point| Self::numbers(&point.to_array()[..dimensions])).collect())
    }

    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    /// A string, or a word that lacks its quotes.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Verbatim(word) if word.chars().all(|c| c.is_alphanumeric() || c == '_') => Some(word),
            _ => None,
        }
    }

    /// Round and square brackets mean the same.
    pub fn as_items(&self) -> Option<&[Self]> {
        match self {
            Self::Tuple(items) | Self::List(items) => Some(items),
            _ => None,
        }
    }

    /// Writes `text` as a RON string, leaving every script readable.
    pub fn quote(text: &str, out: &mut impl Write) -> fmt::Result {
        out.write_char('"')?;
        for character in text.chars() {
            match character {
                '"' | '\\' => write!(out, "\\{character}")?,
                _ if character.is_control() => write!(out, "{}", character.escape_unicode())?,
                _ => out.write_char(character)?,
            }
        }
        out.write_char('"')
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sequence = |open: char, items: &[Self], close: char| {
            f.write_char(open)?;
            for (index, item) in items.iter().enumerate() {
                write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
            }
            f.write_char(close)
        };
        match self {
            Self::Tuple(items) => sequence('(', items, ')'),
            Self::List(items) => sequence('[', items, ']'),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Text(text) => Self::quote(text, f),
            Self::Verbatim(text) => f.write_str(text),
        }
    }
}

/// A tuple of any length.
struct Elements<'a>(Vec<&'a RawValue>);

impl<'de> serde::Deserialize<'de> for Elements<'de> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(0, Elements(Vec::new()))
    }
}

impl<'de> serde::de::Visitor<'de> for Elements<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tuple")
    }

    fn visit_seq<A: serde::de::SeqAccess<'de>>(mut self, mut sequence: A) -> Result<Self, A::Error> {
        while let Some(element) = sequence.next_element()? {
            self.0.push(element);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arguments_are_ron_or_bare_words() {
        assert_eq!(Literal::from_argument("1_000"), Literal::Integer(1000));
        assert_eq!(Literal::from_argument(" (1, /* y */ 2.5e0,)").to_string(), "(1, 2.5)");
        assert_eq!(Literal::from_argument("r\"a\\b\""), Literal::text("a\\b"));
        for word in ["linear", "#ff0000", "maps/石 1.png", "a * b"] {
            assert_eq!(Literal::from_argument(word), Literal::text(word));
        }
    }
}
