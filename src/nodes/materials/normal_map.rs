//! The `normal_map` node makes the normals of a height field. It takes the slope from the neighbouring pixels, and a
//! shader function encodes it.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

const HEIGHT: Param = Param::input("height", PortType::Field, "The height, from 0 to 1.");
const STRENGTH: Param =
    Param::number("strength", 0.03, "The distance between heights 0 and 1, in widths of the texture.")
        .slider(0.0, 0.2)
        .unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "normal_map",
    category: Category::Material,
    help: "The normals of a height field, encoded 0..1, in the OpenGL convention: green is up in the picture.",
    synonyms: &["bump", "height to normal", "normals"],
    params: &[HEIGHT, STRENGTH],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([filters::normal(cx, cx.scalar(&HEIGHT), cx.scalar(&STRENGTH))])
}
