//! The `stroke` node draws a curve as a line. The CPU makes a table of its pieces, in which a shader function finds the
//! one nearest to each pixel.

use crate::curve::tables::Pen;
use crate::nodes::parts::drawing::CurveTable;
use crate::nodes::prelude::*;

const CURVE: Param = Param::input("curve", PortType::Curve, "Its x and y are s and t.");
const WIDTH: Param =
    Param::number("width", 0.04, "In texture units.").slider(0.0, 0.25).limit(0.0, 2.0).steady().unit(Unit::Tiles);
const PROFILE: Param = Param::optional_input(
    "profile",
    PortType::Curve,
    "Scales the width: its x runs from 0 to 1 along the line, and its y is the factor.",
);
const REACH: Param = Param::number("reach", 0.02, "How far outside the line the other outputs are exact.")
    .slider(0.0, 0.25)
    .limit(0.0, 2.0)
    .steady();
const WRAP: Param = Param::toggle("wrap", true, "What leaves one edge of the texture comes back at the other.");

pub const DEFINITION: Definition = Definition {
    kind: "stroke",
    category: Category::Curve,
    help: "Draws a curve as a line.",
    synonyms: &["line", "draw", "path", "brush", "vine"],
    params: &[CURVE, WIDTH, PROFILE, REACH, WRAP],
    outputs: &[
        Port::field("mask", "1 on the line, antialiased."),
        Port::field("distance", "From the line's edge, negative inside, and at most `reach`."),
        Port::field("along", "From 0 at the start to 1 at the end, by length."),
        Port::field("across", "From 0 at the left edge to 1 at the right."),
        Port::field("dome", "A rounded height over the line."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let curve = cx.curve(&CURVE);
    let profile = cx.optional_curve(&PROFILE);
    let pen = Pen { width: cx.number(&WIDTH), reach: cx.number(&REACH), wrap: cx.toggle(&WRAP) };
    let line = CurveTable::new(cx, curve, profile, pen);
    let surface = line.surface();
    let place = line.place();
    let distance = cx.formula(FieldType::Scalar, "min($0.x, $1)", &[place, cx.scalar_of(pen.reach)]);
    fields([
        cx.component(surface, 0),
        distance,
        cx.component(place, 1),
        cx.component(place, 2),
        cx.component(surface, 1),
    ])
}
