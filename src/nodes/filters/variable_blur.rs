//! The `variable_blur` node is a Gaussian blur whose radius follows a field. The input and the radii are rendered, and
//! a CPU task blurs them.

use crate::imaging::variable_blur::{self, DEVIATION_LIMIT};
use crate::imaging::{Plane, map_channels};
use crate::nodes::parts::{filters, native};
use crate::nodes::prelude::*;

const RADIUS: Param = Param::number("radius", 0.01, "The standard deviation, in texture units.")
    .slider(0.0, 0.1)
    .limit(0.0, DEVIATION_LIMIT as f64)
    .prominent()
    .unit(Unit::Tiles);
const MASK: Param =
    Param::number("mask", 1.0, "Multiplies the radius: 0 leaves a place sharp, and 1 blurs it fully.").prominent();

pub const DEFINITION: Definition = Definition {
    kind: "variable_blur",
    category: Category::Filter,
    help: "A Gaussian blur whose radius follows a field. It wraps round the edges, and costs the same at any radius.",
    synonyms: &["non-uniform blur", "masked blur", "depth of field", "soften"],
    params: &[INPUT, MASK, RADIUS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let radius = cx.formula(FieldType::Scalar, "$0 * $1", &[RADIUS, MASK].map(|it| cx.scalar(&it)));
    let border = native::border(cx);
    let blur = |[input]: [Field; 1]| {
        let key = Key::of((DEFINITION.kind, border));
        cx.picture(native::filtered(cx, key, [input, radius], move |[input, radii], job| {
            Ok(map_channels(input, |plane| variable_blur::blur(plane, &Plane::of(radii, 0), border, job))?)
        }))
    };
    fields([filters::weighted_by_alpha(cx, [cx.field(&INPUT)], blur)])
}
