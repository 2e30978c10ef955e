//! A stroke is a brush and the points that it passes. It is read and written as one line of text:
//! `paint 1 size 0.05 hardness 0.5 opacity 1: 0.1,0.2 0.3,0.25,0.8`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use glam::{Vec2, Vec4};

use crate::base::text::excerpt;
use crate::base::{FieldType, color};

/// No number of a stroke is larger.
const LARGEST: f32 = 1e6;
const SETTINGS: &str = "size, hardness and opacity";

/// What a stroke does to the picture under it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Value(f32),
    Color(Vec4),
    /// The way in which the brush moves, as a vector of this length.
    Comb(f32),
    Add(f32),
    /// Brings down whatever is above this.
    Cut(f32),
    /// Brings the base back.
    Erase,
    Smooth,
}

impl Ink {
    /// The narrowest type that can hold it.
    pub fn ty(self) -> FieldType {
        match self {
            Self::Color(_) => FieldType::Color,
            Self::Comb(_) => FieldType::Vector,
            _ => FieldType::Scalar,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Brush {
    pub ink: Ink,
    /// Its diameter, as a share of the picture's width.
    pub size: f32,
    /// The share of its radius within which it has its full strength.
    pub hardness: f32,
    pub opacity: f32,
}

/// A point that the brush passes.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Dab {
    pub at: Vec2,
    /// From 0 to 1. It scales the brush's size.
    pub pressure: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub brush: Brush,
    pub dabs: Vec<Dab>,
}

impl Hash for Stroke {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Brush { ink, size, hardness, opacity } = self.brush;
        let value = match ink {
            Ink::Value(it) | Ink::Comb(it) | Ink::Add(it) | Ink::Cut(it) => Vec4::splat(it),
            Ink::Color(color) => color,
            Ink::Erase | Ink::Smooth => Vec4::ZERO,
        };
        std::mem::discriminant(&ink).hash(state);
        bytemuck::bytes_of(&[value, Vec4::new(size, hardness, opacity, 0.0)]).hash(state);
        bytemuck::cast_slice::<Dab, u8>(&self.dabs).hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StrokeError {
    #[error("it needs a colon between its brush and its points")]
    NoColon,
    #[error("\"{0}\" is not one of paint, comb, add, cut, erase and smooth")]
    UnknownInk(String),
    #[error("\"{0}\" is not one of {SETTINGS}")]
    UnknownSetting(String),
    #[error("its {what} is \"{found}\", and must be a number from {least} to {most}")]
    BadNumber { what: &'static str, found: String, least: f32, most: f32 },
    #[error("\"{0}\" is not a colour such as #80c040")]
    BadColor(String),
    #[error("\"{0}\" is not a point such as 0.5,0.25")]
    BadPoint(String),
    #[error("it has no points")]
    NoPoints,
}

fn number(what: &'static str, word: Option<&str>, least: f32, most: f32) -> Result<f32, StrokeError> {
    let word = word.unwrap_or_default();
    let value = word.parse().ok().filter(|value| (least..=most).contains(value));
    value.ok_or_else(|| StrokeError::BadNumber { what, found: excerpt(word).to_string(), least, most })
}

fn read_ink<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<Ink, StrokeError> {
    let value = |word| number("value", word, -LARGEST, LARGEST);
    Ok(match words.next().unwrap_or_default() {
        "paint" => match words.next() {
            Some(hex) if hex.starts_with('#') => {
                Ink::Color(color::parse_hex(hex).ok_or_else(|| StrokeError::BadColor(excerpt(hex).to_string()))?)
            }
            word => Ink::Value(value(word)?),
        },
        "comb" => Ink::Comb(value(words.next())?),
        "add" => Ink::Add(value(words.next())?),
        "cut" => Ink::Cut(value(words.next())?),
        "erase" => Ink::Erase,
        "smooth" => Ink::Smooth,
        other => return Err(StrokeError::UnknownInk(excerpt(other).to_string())),
    })
}

fn read_dab(word: &str) -> Result<Dab, StrokeError> {
    let bad_point = || StrokeError::BadPoint(excerpt(word).to_string());
    let mut parts = word.splitn(3, ',');
    let mut coordinate = || number("point", parts.next(), -LARGEST, LARGEST).map_err(|_| bad_point());
    let at = Vec2::new(coordinate()?, coordinate()?);
    let pressure = match parts.next() {
        Some(word) => number("pressure", Some(word), 0.0, 1.0)?,
        None => 1.0,
    };
    Ok(Dab { at, pressure })
}

impl FromStr for Stroke {
    type Err = StrokeError;

    fn from_str(line: &str) -> Result<Self, StrokeError> {
        let (settings, points) = line.split_once(':').ok_or(StrokeError::NoColon)?;
        let mut words = settings.split_ascii_whitespace();
        let mut brush = Brush { ink: read_ink(&mut words)?, size: 0.1, hardness: 0.5, opacity: 1.0 };
        while let Some(setting) = words.next() {
            match setting {
                "size" => brush.size = number("size", words.next(), 0.0, 4.0)?,
                "hardness" => brush.hardness = number("hardness", words.next(), 0.0, 1.0)?,
                "opacity" => brush.opacity = number("opacity", words.next(), 0.0, 1.0)?,
                other => return Err(StrokeError::UnknownSetting(excerpt(other).to_string())),
            }
        }
        let dabs: Vec<Dab> = points.split_ascii_whitespace().map(read_dab).collect::<Result<_, _>>()?;
        if dabs.is_empty() { Err(StrokeError::NoPoints) } else { Ok(Self { brush, dabs }) }
    }
}

/// Five decimals are finer than a pixel of any picture.
fn rounded(value: f32) -> f32 {
    ((f64::from(value) * 1e5).round() / 1e5) as f32
}

impl fmt::Display for Stroke {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Brush { ink, size, hardness, opacity } = self.brush;
        match ink {
            Ink::Value(value) => write!(f, "paint {}", rounded(value)),
            Ink::Color(value) => write!(f, "paint {}", color::to_hex(value)),
            Ink::Comb(length) => write!(f, "comb {}", rounded(length)),
            Ink::Add(amount) => write!(f, "add {}", rounded(amount)),
            Ink::Cut(level) => write!(f, "cut {}", rounded(level)),
            Ink::Erase => write!(f, "erase"),
            Ink::Smooth => write!(f, "smooth"),
        }?;
        write!(f, " size {} hardness {} opacity {}:", rounded(size), rounded(hardness), rounded(opacity))?;
        for Dab { at, pressure } in &self.dabs {
            write!(f, " {},{}", rounded(at.x), rounded(at.y))?;
            if *pressure < 1.0 {
                write!(f, ",{pressure:.2}")?;
            }
        }
        Ok(())
    }
}
