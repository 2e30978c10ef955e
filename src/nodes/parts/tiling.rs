//! All tile patterns have the same outputs, which are declared here and averaged over each pixel.

use super::averaged_pattern;
use crate::nodes::prelude::*;

pub static TILES: Shader = shader!("tiles", shaders::HASH, shaders::FOOTPRINT);
/// The same file, for the functions that smooth joints. Their results are worth storing.
pub static SURFACES: Shader = shader!("tiles", shaders::HASH, shaders::FOOTPRINT).heavy();

pub const OUTPUTS: &[Port] = &[
    Port::field("height", "0 in the joints, rising over the bevel to 1."),
    Port::field("mask", "1 on a tile, and 0 in the joints."),
    Port::field("random", "One number from 0 to 1 for each tile."),
    Port::field("randoms", "Three such numbers."),
    Port::field("local", "Coordinates from 0 to 1 over each tile, with s along its length."),
];

/// The taps across a tile that keep the area of its joints.
const TAPS_PER_TILE: f32 = 6.0;

/// How tiles lie in the unit square.
pub struct TileLayout {
    /// How many of the smallest would fit across and down.
    pub tiles: Vec2,
    /// After how far their joints have the same mean again.
    pub period: Vec2,
}

/// `surface` gives the height and the mask, and `random` three numbers for the tile.
pub fn outputs(cx: &Lowering, layout: &TileLayout, surface: &Tap, random: &Tap, local: Field) -> NodeResult {
    let surface = averaged_pattern(cx, FieldType::Vector, layout.tiles * TAPS_PER_TILE, layout.period, surface);
    // A tile keeps its own numbers up to its edge, until it is smaller than a pixel.
    let random = cx.averaged_if_finer(FieldType::Vector, layout.tiles, Edge::Repeat, random);
    fields([cx.component(surface, 0), cx.component(surface, 1), cx.component(random, 0), random, local])
}
