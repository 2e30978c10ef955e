//! The `transform` node scales, turns and moves its input. If its parameters are the same everywhere, it is lowered to
//! an affine map in double precision. Otherwise a shader function finds the coordinate to read.

use glam::{DAffine3, DMat3, DVec4};

use crate::nodes::parts::rotation;
use crate::nodes::prelude::*;

const TRANSLATE: Param =
    Param::vector("translate", [0.0, 0.0, 0.0], "How far to move it.").slider(-1.0, 1.0).unit(Unit::Tiles);
const ROTATE: Param =
    Param::new("rotate", ParamType::Angles, "In degrees. One number turns it clockwise in the picture.");
const SCALE: Param =
    Param::vector("scale", [1.0, 1.0, 1.0], "2 makes it twice as large, and ½ repeats a tiling input twice.")
        .slider(0.0, 4.0);
const PIVOT: Param =
    Param::vector("pivot", [0.5, 0.5, 0.0], "The point that turning and scaling leave in place.").unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "transform",
    category: Category::Space,
    help: "The input scaled, turned and then moved.",
    synonyms: &["move", "rotate", "scale", "translate", "offset", "repeat", "mapping"],
    params: &[INPUT, TRANSLATE, ROTATE, SCALE, PIVOT],
    handles: Handles::Frame(&FrameParams {
        position: Some(&TRANSLATE),
        pivot: Some(&PIVOT),
        rotation: &ROTATE,
        size: &SCALE,
    }),
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let settings = [cx.vector(&TRANSLATE), rotation::angles(cx, &ROTATE), cx.vector(&SCALE), cx.vector(&PIVOT)];
    let steady = settings.map(|field| cx.steady_value(field).map(DVec4::truncate));
    let [Some(translate), Some(angles), Some(scale), Some(pivot)] = steady else {
        let args = [&[cx.coordinate()], &settings[..]].concat();
        let source = cx.call(FieldType::Vector, &shaders::SPACE, "undo_transform", &args);
        let jacobian = || cx.measured_jacobian(source, cx.size());
        return fields([cx.at(cx.field_under(&INPUT, None), source, Motion::Unknown, jacobian)]);
    };
    let shrink = scale.map(|factor| if factor.abs() < 1e-6 { 1e6 } else { factor.recip() });
    let undo = DMat3::from_diagonal(shrink) * rotation::matrix(angles).transpose();
    let map = DAffine3::from_mat3_translation(undo, pivot - undo * (translate + pivot));
    fields([cx.mapped(cx.field_under(&INPUT, Some(map)), map)])
}
