//! A node declares units, sections and handles for the editor alone. None of them changes a picture.

use super::Param;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Degrees,
    Metres,
    MetresPerSecond,
    PerSquareMetre,
    Seconds,
    Pixels,
    /// Widths of the texture.
    Tiles,
}

impl Unit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Degrees => "°",
            Self::Metres => "m",
            Self::MetresPerSecond => "m/s",
            Self::PerSquareMetre => "/m²",
            Self::Seconds => "s",
            Self::Pixels => "px",
            Self::Tiles => "tiles",
        }
    }

    #[cfg(feature = "editor")]
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Degrees => "In degrees.",
            Self::Metres => "In metres.",
            Self::MetresPerSecond => "In metres a second.",
            Self::PerSquareMetre => "For each square metre.",
            Self::Seconds => "In seconds.",
            Self::Pixels => "In pixels.",
            Self::Tiles => "In tiles: 1 is the width of the whole texture.",
        }
    }
}

/// What the numbers of a pair or a vector are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComponentNames {
    Axes,
    /// The two level axes of a scene.
    Ground,
    Sides,
    Range,
}

impl ComponentNames {
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Axes => &["x", "y", "z"],
            Self::Ground => &["x", "z"],
            Self::Sides => &["w", "h"],
            Self::Range => &["min", "max"],
        }
    }
}

/// The parameters from `first` up to the next section fold together.
#[derive(Debug)]
pub struct Section {
    pub title: &'static str,
    pub first: &'static Param,
}

/// The parameters that can be dragged over a picture.
#[derive(Clone, Copy, Debug)]
pub enum Handles {
    None,
    Frame(&'static FrameParams),
    Levels(&'static LevelParams),
}

/// They place the unit square in the 2D view.
#[derive(Debug)]
pub struct FrameParams {
    /// The centre, or with a pivot how far that moves. Without one, the frame stays in the middle.
    pub position: Option<&'static Param>,
    pub pivot: Option<&'static Param>,
    pub rotation: &'static Param,
    /// A single number is the length of a line.
    pub size: &'static Param,
}

/// They are values on the histogram of an input.
#[derive(Debug)]
pub struct LevelParams {
    pub input: &'static Param,
    pub levels: &'static [Param],
    /// It bends the range between two levels.
    pub gamma: Option<&'static Param>,
}
