//! The `fill` node gives the mask of the area inside a curve, and the distance from its outline. A shader function
//! finds them in two tables from the CPU, one of the nearest pieces and one of rows.

use crate::curve::tables::{self, Pen};
use crate::nodes::parts::drawing::{self, CurveTable};
use crate::nodes::prelude::*;

const CURVE: Param = Param::input("curve", PortType::Curve, "Its x and y are s and t.");
const REACH: Param = Param::number("reach", 0.02, "How far from the outline `distance` is exact.")
    .slider(0.0, 0.25)
    .limit(0.0, 2.0)
    .steady();
const WRAP: Param = Param::toggle("wrap", true, "What leaves one edge of the texture comes back at the other.");

pub const DEFINITION: Definition = Definition {
    kind: "fill",
    category: Category::Curve,
    help: "Fills a curve. An open one is closed by a straight line.",
    synonyms: &["polygon", "shape", "area", "region"],
    params: &[CURVE, REACH, WRAP],
    outputs: &[
        Port::field("mask", "1 wherever the curve winds round, antialiased."),
        Port::field("distance", "From the outline, negative inside, and within `reach` of 0."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let curve = drawing::closed(cx.curve(&CURVE));
    let wrap = cx.toggle(&WRAP);
    let pen = Pen { width: 0.0, reach: cx.number(&REACH), wrap };
    let line = CurveTable::new(cx, curve.clone(), None, pen);
    let rows = cx.table(Key::of((DEFINITION.kind, curve.key, wrap)), move || Ok(tables::rows(&curve.spline, wrap)?));
    let filled = line.filled(rows);
    let distance = cx.formula(FieldType::Scalar, "clamp($0.y, -$1, $1)", &[filled, cx.scalar_of(pen.reach)]);
    fields([cx.component(filled, 0), distance])
}
