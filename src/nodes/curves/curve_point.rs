//! The `curve_point` node gives a point on a curve, and the direction there. They are worked out on the CPU if `u` is
//! the same everywhere, and otherwise shader functions read a table of the segments.

use crate::curve::{ArcLength, tables};
use crate::nodes::parts::CURVES;
use crate::nodes::prelude::*;

const CURVE: Param = Param::input("curve", PortType::Curve, "The curve.");
const U: Param =
    Param::number("u", 0.5, "From 0 to 1. Beyond that it stops at the ends, or goes round a closed curve.").prominent();
const BY_LENGTH: Param = Param::toggle("by_length", false, "Let `u` be the share of the length, for an even speed.");

pub const DEFINITION: Definition = Definition {
    kind: "curve_point",
    category: Category::Curve,
    help: "A point on a curve, and the direction there.",
    synonyms: &["evaluate", "sample curve", "follow path", "tangent"],
    params: &[CURVE, U, BY_LENGTH],
    outputs: &[Port::field("position", "The point."), Port::field("tangent", "The direction, with length 1.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let curve = cx.curve(&CURVE);
    let by_length = cx.toggle(&BY_LENGTH);
    let u = if curve.spline.closed { cx.phase(&U, 1.0) } else { cx.scalar(&U) };
    if let Some(u) = cx.folded(u) {
        let u = if by_length { ArcLength::of(&curve.spline).parameter(u.x) } else { u.x };
        return fields([curve.spline.position(u), curve.spline.direction(u)].map(|vector| cx.vector_of(vector)));
    }
    let table = cx.table(Key::of((DEFINITION.kind, curve.key, by_length)), move || {
        let lengths = if by_length { ArcLength::of(&curve.spline).lengths } else { Vec::new() };
        Ok(tables::segments(&curve.spline, &lengths))
    });
    let u = cx.call(FieldType::Scalar, &CURVES, "curve_parameter", &[table, u]);
    let on_curve = |function| cx.call(FieldType::Vector, &CURVES, function, &[table, u]);
    fields([on_curve("curve_position"), on_curve("curve_direction")])
}
