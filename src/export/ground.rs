//! The maps of a scene's ground, as pictures.

use glam::Vec4;

use super::picture::png_of;
use super::{Depth, ExportError};
use crate::base::FieldType;
use crate::grass::{Ground, Map, Quantity};

/// The most quads along an exported terrain.
pub const TERRAIN_CELLS: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum GroundMap {
    Color,
    Roughness,
    Normal,
}

impl GroundMap {
    pub fn file_name(self, stem: &str) -> String {
        let channel = match self {
            Self::Color => "base_color",
            Self::Roughness => "roughness",
            Self::Normal => "normal",
        };
        format!("{stem}_ground_{channel}.png")
    }

    pub fn ty(self) -> FieldType {
        match self {
            Self::Color => FieldType::Color,
            Self::Roughness => FieldType::Scalar,
            Self::Normal => FieldType::Vector,
        }
    }

    pub fn of(self, ground: &Ground) -> &Map {
        match self {
            Self::Color => &ground.color,
            Self::Roughness => &ground.roughness,
            Self::Normal => &ground.normal,
        }
    }

    /// The ground is never clear, whatever the alpha of its colour.
    pub fn texel(self, ground: &Ground, x: u32, y: u32) -> Vec4 {
        let quantity = if self == Self::Roughness { Quantity::Roughness } else { Quantity::GroundColor };
        self.of(ground).texel(x, y, quantity).with_w(1.0)
    }

    /// Its value, if that is the same everywhere.
    pub fn constant(self, ground: &Ground) -> Option<Vec4> {
        self.of(ground).is_constant().then(|| self.texel(ground, 0, 0))
    }

    pub fn png(self, ground: &Ground) -> Result<Vec<u8>, ExportError> {
        png_of(self.of(ground).size(), self.ty(), Depth::Eight, |at| self.texel(ground, at.x, at.y))
    }
}
