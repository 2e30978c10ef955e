//! The `sdf_outline` node gives the signed distance of one or more lines along a shape's outline. It is lowered to two
//! formulas.

use crate::nodes::prelude::*;

const DISTANCE: Param = Param::input("input", PortType::Field, "A signed distance.");
const WIDTH: Param = Param::number("width", 0.03, "The width of a line, in texture units.")
    .slider(0.0, 0.2)
    .not_negative()
    .unit(Unit::Tiles);
const OFFSET: Param = Param::number("offset", 0.0, "Moves the line outward, or below 0 inward.").slider(-0.2, 0.2);
const LINES: Param = Param::integer("lines", 1, "Further lines follow inward.").slider(1.0, 12.0).limit(1.0, 1000.0);
const SPACING: Param = Param::number("spacing", 0.06, "From one line to the next.").slider(0.0, 0.2).not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "sdf_outline",
    category: Category::Shape,
    help: "The signed distance of a line along a shape's outline, or of several, one within the other.",
    synonyms: &["ring", "annular", "onion", "contour", "stroke shape", "concentric"],
    params: &[DISTANCE, WIDTH, OFFSET, LINES, SPACING],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let [distance, width, offset, lines, spacing] = [DISTANCE, WIDTH, OFFSET, LINES, SPACING].map(|it| cx.scalar(&it));
    let inward = cx.formula(FieldType::Scalar, "$0 - $1", &[offset, distance]);
    let template = "abs($0 - $1 * clamp(round($0 / max($1, 1e-9)), 0.0, $2 - 1.0)) - 0.5 * $3";
    fields([cx.formula(FieldType::Scalar, template, &[inward, spacing, lines, width])])
}
