//! The `curvature` node shows how a height field bends. A formula takes the difference between the height and a
//! Gaussian blur of it.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

const HEIGHT: Param = Param::input("height", PortType::Field, "The height, from 0 to 1.");
const RADIUS: Param = Param::number("radius", 0.005, "The size of the bends to find, in texture units.")
    .slider(0.0, 0.05)
    .limit(0.0001, 0.5)
    .steady()
    .unit(Unit::Tiles);
const STRENGTH: Param = Param::number("strength", 4.0, "The contrast.").slider(0.0, 20.0);

pub const DEFINITION: Definition = Definition {
    kind: "curvature",
    category: Category::Material,
    help: "How a height field bends: above ½ on ridges and edges, and below in creases.",
    synonyms: &["edges", "wear", "convex", "cavity"],
    params: &[HEIGHT, RADIUS, STRENGTH],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let height = cx.scalar(&HEIGHT);
    let around = filters::gaussian(cx, height, Vec2::splat(cx.number(&RADIUS)));
    fields([cx.formula(FieldType::Scalar, "saturate(0.5 + ($0 - $1) * $2)", &[height, around, cx.scalar(&STRENGTH)])])
}
