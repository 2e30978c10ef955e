//! The `transform` node.

use glam::{Affine3A, Mat3};

use super::parts::rotation;
use super::prelude::*;

const TRANSLATE: Param = Param::vector("translate", [0.0, 0.0, 0.0], "How far to move it.").slider(-1.0, 1.0);
const ROTATE: Param =
    Param::new("rotate", ParamType::Angles, "In degrees. One number turns it clockwise in the picture.");
const SCALE: Param =
    Param::vector("scale", [1.0, 1.0, 1.0], "2 makes it twice as large, and ½ repeats a tiling input twice.")
        .slider(0.0, 4.0);
const PIVOT: Param = Param::vector("pivot", [0.5, 0.5, 0.0], "The point that turning and scaling leave in place.");

pub const DEFINITION: Definition = Definition {
    kind: "transform",
    category: Category::Space,
    help: "The input scaled, turned and then moved.",
    synonyms: &["move", "rotate", "scale", "translate", "offset", "repeat", "mapping"],
    params: &[INPUT, TRANSLATE, ROTATE, SCALE, PIVOT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let input = cx.field(&INPUT);
    let settings = [cx.vector(&TRANSLATE), rotation::angles(cx, &ROTATE), cx.vector(&SCALE), cx.vector(&PIVOT)];
    let [Some(translate), Some(angles), Some(scale), Some(pivot)] = settings.map(|field| cx.known_value(field)) else {
        let args: Vec<Field> = [cx.coordinate()].into_iter().chain(settings).collect();
        let source = cx.call(FieldType::Vector, &shaders::SPACE, "undo_transform", &args);
        return fields([cx.at(input, source, Motion::Unknown)]);
    };
    let shrink = scale.truncate().map(|factor| if factor.abs() < 1e-6 { 1e6 } else { factor.recip() });
    let undo = Mat3::from_diagonal(shrink) * rotation::matrix(angles).transpose();
    let offset = pivot.truncate() - undo * (translate + pivot).truncate();
    fields([cx.mapped(input, Affine3A::from_mat3_translation(undo, offset))])
}
