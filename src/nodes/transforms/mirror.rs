//! The `mirror` node shows half of its input and the reflection of that. It reads the input at a coordinate that
//! `space.wgsl` folds.

use glam::DAffine3;

use crate::nodes::parts::pattern;
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum MirrorAxis {
    S,
    T,
    Both,
}

const AXIS: Param = Param::choice::<MirrorAxis>("axis", MirrorAxis::S as usize, "Which coordinate is folded.");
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

fn lower(cx: &Lowering) -> NodeResult {
    let axis: MirrorAxis = cx.choice(&AXIS);
    let folded = cx.vector_of(Vec3::new(f32::from(axis != MirrorAxis::T), f32::from(axis != MirrorAxis::S), 0.0));
    let position = cx.scalar(&POSITION);
    // A line before the middle or past the end brings in what lies beyond the unit square.
    let stays_inside = cx.known_value(position).is_some_and(|position| (0.5..=1.0).contains(&position.x));
    let input = cx.field_under(&INPUT, stays_inside.then_some(DAffine3::IDENTITY));
    let source = cx.call(FieldType::Vector, &shaders::SPACE, "mirror", &[cx.coordinate(), folded, position]);
    let jacobian =
        || cx.planar_jacobian(pattern(cx, FieldType::Vector4, &shaders::SPACE, "mirror_jacobian", &[folded]));
    let repeats = cx.all_repeat(&[position]) && (axis == MirrorAxis::Both || cx.all_repeat(&[input]));
    fields([cx.repeating(cx.at(input, source, Motion::Unknown, jacobian), repeats)])
}
