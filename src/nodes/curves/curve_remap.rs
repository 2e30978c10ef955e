//! The `curve_remap` node reads a curve as a function of x. An input that is the same everywhere is looked up on the
//! CPU, and any other by a shader function in a table of the segments.

use crate::curve::{CurveFunction, Extension, tables};
use crate::ir::shortest_decimal;
use crate::nodes::parts::CURVES;
use crate::nodes::prelude::*;

const CURVE: Param = Param::input("curve", PortType::Curve, "The curve.");
const X: Param = Param::input("input", PortType::Field, "The x to look up.");
const WRAP: Param = Param::toggle(
    "wrap",
    false,
    "Repeat the curve, bent so that each repeat starts smoothly. Otherwise it holds its end values.",
);
const PERIOD: Param =
    Param::number("period", 0.0, "The length of one repeat. At 0 the last point ends it, and takes the first one's y.")
        .slider(0.0, 10.0)
        .not_negative()
        .steady();

pub const DEFINITION: Definition = Definition {
    kind: "curve_remap",
    category: Category::Curve,
    help: "The curve's y where its x is the input. The curve is kept a function: where x would run backward, it waits. With the time as input, it animates.",
    synonyms: &["tone curve", "animate", "keyframes", "ease", "lookup", "profile"],
    params: &[CURVE, X, WRAP, PERIOD],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let curve = cx.curve(&CURVE);
    let function = if cx.toggle(&WRAP) {
        let looped = curve.controls.looped_spline(cx.number(&PERIOD)).map_err(|error| NodeError::at(&CURVE, error))?;
        CurveFunction::new(looped, Extension::Repeat)
    } else {
        CurveFunction::new(curve.spline.clone(), Extension::Hold)
    };
    let input = function.period().map_or_else(|| cx.scalar(&X), |period| cx.phase(&X, shortest_decimal(period)));
    fields([look_up(cx, function, input)])
}

pub fn look_up(cx: &Lowering, function: CurveFunction, input: Field) -> Field {
    if let Some(x) = cx.folded(input) {
        return cx.scalar_of(function.at(x.x));
    }
    let key = KeyBuilder::default().with(DEFINITION.kind).with_numbers(&function.spline.segments).key();
    let repeats = function.extension == Extension::Repeat;
    let table = cx.table(key, move || Ok(tables::segments(&function.spline, &[])));
    cx.call(FieldType::Scalar, &CURVES, "curve_function", &[table, input, cx.flag_of(repeats)])
}
