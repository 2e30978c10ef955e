//! The outputs that all tile patterns have.

use crate::nodes::prelude::*;

pub static TILES: Shader = shader!("tiles", shaders::HASH);

pub const OUTPUTS: &[Port] = &[
    Port::field("height", "0 in the joints, rising over the bevel to 1."),
    Port::field("mask", "1 on a tile, and 0 in the joints."),
    Port::field("random", "One number from 0 to 1 for each tile."),
    Port::field("randoms", "Three such numbers."),
    Port::field("local", "Coordinates from 0 to 1 over each tile, with s along its length."),
];

/// `edge` is the distance inward from the tile's edge.
pub fn outputs(cx: &Lowering, edge: Field, bevel: Field, random: Field, local: Field) -> Lowered {
    let pixel = cx.pixel_width();
    let height = cx.call(FieldType::Scalar, &TILES, "tile_height", &[edge, bevel, pixel]);
    let mask = cx.formula(FieldType::Scalar, "saturate(0.5 + $0 / $1)", &[edge, pixel]);
    fields([height, mask, cx.component(random, 0), random, local])
}
