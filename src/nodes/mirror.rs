//! The `mirror` node.

use super::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Axis {
    S,
    T,
    Both,
}

const AXIS: Param = Param::choice::<Axis>("axis", Axis::S as usize, "Which coordinate is folded.");
const POSITION: Param = Param::number("position", 0.5, "The line of the input that lands in the middle.");

pub const DEFINITION: Definition = Definition {
    kind: "mirror",
    category: Category::Space,
    help: "Half of the input and its reflection.",
    synonyms: &["symmetry", "flip", "reflect"],
    params: &[INPUT, AXIS, POSITION],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let axis: Axis = cx.choice(&AXIS);
    let folded = cx.vector_of(Vec3::new(f32::from(axis != Axis::T), f32::from(axis != Axis::S), 0.0));
    let source =
        cx.call(FieldType::Vector, &shaders::SPACE, "mirror", &[cx.coordinate(), folded, cx.scalar(&POSITION)]);
    fields([cx.at(cx.field(&INPUT), source, Motion::Unknown)])
}
