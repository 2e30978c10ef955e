//! The `shape` node draws one shape in the middle of the unit square, as a mask and a dome. Each outline is a function
//! of `shape.wgsl` that is averaged over each pixel.

use crate::nodes::parts::{PATTERNS, pattern};
use crate::nodes::prelude::*;

static SHAPE: Shader = shader!("shape", PATTERNS);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum ShapeOutline {
    Circle,
    Square,
    Polygon,
    Star,
    Leaf,
}

const OUTLINE: Param = Param::choice::<ShapeOutline>("outline", ShapeOutline::Circle as usize, "Which shape.");
const SIZE: Param = Param::pair("size", [0.8, 0.8], "Its width and height.")
    .limit(0.0, 4.0)
    .unit(Unit::Tiles)
    .parts(ComponentNames::Sides);
const SIDES: Param =
    Param::integer("sides", 5, "Of a polygon, or points of a star.").slider(3.0, 12.0).limit(3.0, 256.0);
const INNER: Param =
    Param::number("inner", 0.5, "How deep a star is cut: its inner radius relative to the outer.").range(0.01, 1.0);
const ROTATION: Param =
    Param::number("rotation", 0.0, "In degrees clockwise.").slider(-180.0, 180.0).unit(Unit::Degrees);
const SOFTNESS: Param =
    Param::number("softness", 0.0, "How much of the radius fades out. At 1 the shape is a peak.").range(0.0, 1.0);

pub const DEFINITION: Definition = Definition {
    kind: "shape",
    category: Category::Pattern,
    help: "One shape in the middle of the unit square: 1 inside and 0 outside.",
    synonyms: &["circle", "polygon", "star", "square", "leaf", "disc", "dot"],
    params: &[OUTLINE, SIZE, SIDES, INNER, ROTATION, SOFTNESS],
    handles: Handles::Frame(&FrameParams { position: None, pivot: None, rotation: &ROTATION, size: &SIZE }),
    outputs: &[Port::field("value", "The antialiased mask."), Port::field("dome", "A rounded height over the shape.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.vector(&SIZE);
    let rotation = cx.phase(&ROTATION, 360.0);
    let center = cx.coordinate();
    let span = cx.pixel_span();
    let detail = pattern(cx, FieldType::Vector4, &SHAPE, "shape_detail", &[span, size, rotation]);
    let outline = cx.function_for::<ShapeOutline>("shape", &OUTLINE);
    let body = format!(
        "let tap = shape_tap(p, span, $0, $1);\n    return shape_surface(tap, {outline}(tap.point, $2, $3), $4);"
    );
    let args = [size, rotation, cx.field(&SIDES), cx.scalar(&INNER), cx.scalar(&SOFTNESS)];
    let tap = Tap { shader: &SHAPE, body: &body, args: &args };
    let mean = cx.averaged(FieldType::Vector, Footprint { center, span, detail }, &tap);
    let mean = cx.repeating(mean, cx.all_repeat(&args));
    let surface = pattern(cx, FieldType::Vector, &SHAPE, "shape_nearby", &[span, size, rotation, mean]);
    fields([cx.component(surface, 0), cx.component(surface, 1)])
}
