//! The `sdf_shape` node gives the signed distance from a shape's outline. Each outline is a function of `sdf.wgsl`.

use crate::nodes::parts::{SDF, pattern};
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum SdfOutline {
    Ellipse,
    Box,
    Capsule,
    Diamond,
    Polygon,
    Star,
    Cross,
}

const OUTLINE: Param = Param::choice::<SdfOutline>("outline", SdfOutline::Ellipse as usize, "Which shape.");
const SIZE: Param = Param::pair("size", [0.6, 0.6], "Its width and height. A polygon or a star takes the smaller.")
    .limit(0.0, 4.0)
    .unit(Unit::Tiles)
    .parts(ComponentNames::Sides);
const CENTER: Param = Param::pair("center", [0.5, 0.5], "Where it is.").unit(Unit::Tiles);
const ROTATION: Param =
    Param::number("rotation", 0.0, "In degrees clockwise.").slider(-180.0, 180.0).unit(Unit::Degrees);
const ROUNDING: Param =
    Param::number("rounding", 0.0, "The radius of its corners.").slider(0.0, 0.25).not_negative().unit(Unit::Tiles);
const SIDES: Param =
    Param::integer("sides", 6, "Of a polygon, or points of a star.").slider(3.0, 12.0).limit(3.0, 256.0);
const INNER: Param =
    Param::number("inner", 0.4, "A star's inner radius, or the width of a cross's arms, relative to its size.")
        .range(0.0, 1.0);

pub const DEFINITION: Definition = Definition {
    kind: "sdf_shape",
    category: Category::Shape,
    help: "The distance from a shape's outline, negative inside. Join such shapes with `sdf_combine`, and draw them \
           with `sdf_fill`. It tiles.",
    synonyms: &["signed distance", "circle", "rounded box", "rectangle", "line", "hexagon", "star"],
    params: &[OUTLINE, SIZE, CENTER, ROTATION, ROUNDING, SIDES, INNER],
    handles: Handles::Frame(&FrameParams { position: Some(&CENTER), pivot: None, rotation: &ROTATION, size: &SIZE }),
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let outline = cx.function_for::<SdfOutline>("sdf", &OUTLINE);
    let size = cx.vector(&SIZE);
    let place = pattern(cx, FieldType::Vector, &SDF, "sdf_place", &[cx.vector(&CENTER), cx.phase(&ROTATION, 360.0)]);
    let rounding =
        cx.formula(FieldType::Scalar, "max(min($0, 0.5 * min($1.x, $1.y)), 0.0)", &[cx.scalar(&ROUNDING), size]);
    let template = format!("{outline}($0.xy, max(0.5 * $1.xy - $2, vec2f(0)), $3, $4) - $2");
    let args = [place, size, rounding, cx.field(&SIDES), cx.scalar(&INNER)];
    fields([cx.formula_in(FieldType::Scalar, &SDF, template, &args)])
}
