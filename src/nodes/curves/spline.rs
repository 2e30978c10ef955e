//! The `spline` node builds a curve from its control points on the CPU. It adds no terms to the program.

use std::sync::Arc;

use crate::curve::{Basis, Controls, CurveError};
use crate::nodes::prelude::*;
use crate::schema::Curve;

pub const BASIS: Param = Param::choice::<Basis>(
    "basis",
    Basis::CatmullRom as usize,
    "A B-spline passes near its points, and a Bézier curve through every third. The others pass through all.",
);
pub const POINTS: Param = Param::new(
    "points",
    ParamType::Points(&[[0.1, 0.7], [0.35, 0.3], [0.65, 0.7], [0.9, 0.3]]),
    "Two or three numbers each. Bézier takes 3n + 1 points, or 3n when closed.",
);
pub const TANGENTS: Param =
    Param::new("tangents", ParamType::Points(&[]), "For the Hermite basis: one for each point.");
pub const CLOSED: Param = Param::toggle("closed", false, "Join the last point to the first.");
pub const CLAMP_ENDS: Param = Param::toggle(
    "clamp_ends",
    false,
    "For a B-spline: take each end point three times, so that the curve reaches it.",
);

pub const DEFINITION: Definition = Definition {
    kind: "spline",
    category: Category::Curve,
    help: "A curve in 2D or 3D. Its parameter runs from 0 to 1, with an equal share for each segment.",
    synonyms: &["curve", "bezier", "path", "catmull-rom", "hermite", "keyframes", "animation"],
    params: &[BASIS, POINTS, TANGENTS, CLOSED, CLAMP_ENDS],
    outputs: &[Port::new("curve", PortType::Curve, "The curve.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let controls = Controls {
        basis: cx.choice(&BASIS),
        points: cx.points(&POINTS).to_vec(),
        tangents: cx.points(&TANGENTS).to_vec(),
        closed: cx.toggle(&CLOSED),
        clamp_ends: cx.toggle(&CLAMP_ENDS),
    };
    let spline = controls.spline().map_err(|error| match error {
        CurveError::TangentCount { .. } => NodeError::at(&TANGENTS, error),
        _ => NodeError::at(&POINTS, error),
    })?;
    let key = KeyBuilder::default().with_numbers(&spline.segments).with(spline.closed).key();
    Ok(vec![Value::Curve(Arc::new(Curve { controls, spline, key }))])
}
