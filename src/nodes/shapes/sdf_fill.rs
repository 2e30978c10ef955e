//! The `sdf_fill` node draws a signed distance as a mask and a rounded height, with a function of `sdf.wgsl`.

use crate::nodes::parts::SDF;
use crate::nodes::prelude::*;

const DISTANCE: Param = Param::input("input", PortType::Field, "A signed distance.");
const GROW: Param = Param::number("grow", 0.0, "Moves the outline outward, or below 0 inward.").slider(-0.1, 0.1);
const SOFTNESS: Param =
    Param::number("softness", 0.0, "The width over which the mask fades.").slider(0.0, 0.2).not_negative();
const BEVEL: Param =
    Param::number("bevel", 0.05, "How far in from the outline the height reaches 1.").slider(0.0, 0.2).not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "sdf_fill",
    category: Category::Shape,
    help: "Draws a signed distance, as a mask and as a rounded height.",
    synonyms: &["sdf show", "sdf to mask", "draw shape", "render sdf"],
    params: &[DISTANCE, GROW, SOFTNESS, BEVEL],
    outputs: &[
        Port::field("mask", "1 inside, antialiased."),
        Port::field("height", "0 outside, rising over the bevel to 1."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let distance = cx.formula(FieldType::Scalar, "$0 - $1", &[cx.scalar(&DISTANCE), cx.scalar(&GROW)]);
    let args = [distance, cx.pixel_span(), cx.scalar(&SOFTNESS), cx.scalar(&BEVEL)];
    let surface = cx.call(FieldType::Vector, &SDF, "sdf_surface", &args);
    fields([cx.component(surface, 0), cx.component(surface, 1)])
}
