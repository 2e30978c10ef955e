//! The `bevel` node raises a mask into a height with sloping sides. A CPU task finds the signed distance. A shader
//! applies the radius and the cross-section, so changing those does not repeat the task. A blur may then round the
//! creases.

use crate::imaging::{distance, map_channels};
use crate::nodes::curve_remap;
use crate::nodes::parts::{drawing, filters, native};
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum BevelShape {
    Straight,
    Round,
    Smooth,
    Cove,
}

impl BevelShape {
    fn template(self) -> &'static str {
        match self {
            Self::Straight => "$0",
            Self::Round => "$0 * (2.0 - $0)",
            Self::Smooth => "$0 * $0 * (3.0 - 2.0 * $0)",
            Self::Cove => "$0 * $0",
        }
    }
}

const MASK: Param = Param::input("mask", PortType::Field, "What is above ½ is raised.");
const RADIUS: Param =
    Param::number("radius", 0.03, "The width of the slope, in texture units. Below 0 it lies outside the mask.")
        .slider(-0.2, 0.2)
        .unit(Unit::Tiles);
const SHAPE: Param = Param::choice::<BevelShape>("shape", BevelShape::Straight as usize, "The slope's cross-section.");
const PROFILE: Param = Param::optional_input(
    "profile",
    PortType::Curve,
    "A cross-section in place of `shape`: its x runs from 0 at the foot to 1 at the top, and its y is the height.",
);
const SMOOTHING: Param = Param::number("smoothing", 0.0, "Rounds the creases, in texture units.")
    .slider(0.0, 0.02)
    .limit(0.0, 0.5)
    .steady()
    .unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "bevel",
    category: Category::Filter,
    help: "Raises a mask into a height with sloping sides. It wraps round the edges, and costs the same at any radius.",
    synonyms: &["chamfer", "inflate", "extrude", "profile", "mask to sdf", "signed distance"],
    params: &[MASK, RADIUS, SHAPE, PROFILE, SMOOTHING],
    outputs: &[
        Port::field("height", "0 at the foot of the slope, and 1 at its top."),
        Port::field("distance", "From the mask's outline, in texture units, and negative inside."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let border = native::border(cx);
    let exact = native::filtered(cx, Key::of((DEFINITION.kind, border)), [cx.scalar(&MASK)], move |[mask], job| {
        Ok(map_channels(mask, |plane| distance::signed(plane, border, job))?)
    });
    let distance = cx.picture(exact);
    let template = "saturate(f32($1 < 0.0) - $0 / max(abs($1), 1e-9))";
    let mut rise = cx.formula(FieldType::Scalar, template, &[distance, cx.scalar(&RADIUS)]);
    rise = match cx.optional_curve(&PROFILE) {
        Some(profile) => curve_remap::look_up(cx, drawing::profile(&profile), rise),
        None => cx.formula(FieldType::Scalar, cx.choice::<BevelShape>(&SHAPE).template(), &[rise]),
    };
    let smoothing = cx.number(&SMOOTHING);
    let height = if smoothing > 0.0 { filters::gaussian(cx, rise, Vec2::splat(smoothing)) } else { rise };
    fields([height, distance])
}
