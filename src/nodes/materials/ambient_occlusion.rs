//! The `ambient_occlusion` node darkens the hollows of a height field. A formula compares the height with three
//! Gaussian blurs of it.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

const HEIGHT: Param = Param::input("height", PortType::Field, "The height, from 0 to 1.");
const RADIUS: Param = Param::number("radius", 0.03, "How far away higher ground still shades, in texture units.")
    .slider(0.0, 0.2)
    .limit(0.0001, 0.5)
    .steady()
    .unit(Unit::Tiles);
const STRENGTH: Param = Param::number("strength", 1.0, "How dark hollows get.").slider(0.0, 4.0).not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "ambient_occlusion",
    category: Category::Material,
    help: "How much light reaches each point of a height field: 1 in the open, and less in hollows.",
    synonyms: &["ao", "cavity", "shadow", "occlusion"],
    params: &[HEIGHT, RADIUS, STRENGTH],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let height = cx.scalar(&HEIGHT);
    let radius = cx.number(&RADIUS);
    let [wide, middle, narrow] =
        [1.0, 0.35, 0.12].map(|share| filters::gaussian(cx, height, Vec2::splat(radius * share)));
    let template = "exp(-$4 * dot(max(vec3f($1, $2, $3) - $0, vec3f(0)), vec3f(0.5, 0.7, 1.0)))";
    fields([cx.formula(FieldType::Scalar, template, &[height, wide, middle, narrow, cx.scalar(&STRENGTH)])])
}
