//! The `gradient` node makes a linear, mirrored, radial or angular gradient. Each style is a shader function that is
//! averaged over each pixel.

use crate::nodes::parts::PATTERNS;
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum GradientStyle {
    Linear,
    Mirrored,
    Radial,
    Angular,
}

const STYLE: Param = Param::choice::<GradientStyle>(
    "style",
    GradientStyle::Linear as usize,
    "`mirrored` and `radial` meet themselves at the edges. `linear` and `angular` jump from 1 to 0.",
);
const ANGLE: Param = Param::number("angle", 0.0, "The direction, in degrees clockwise from the right.")
    .slider(-180.0, 180.0)
    .unit(Unit::Degrees);
const CENTER: Param =
    Param::pair("center", [0.5, 0.5], "Where a radial or angular gradient starts, and a linear one is halfway.")
        .unit(Unit::Tiles);
const SIZE: Param =
    Param::number("size", 1.0, "The length or diameter over which it runs.").slider(0.0, 2.0).unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "gradient",
    category: Category::Pattern,
    help: "A gradient from 0 to 1 over the unit square, repeating outside it.",
    synonyms: &["linear", "radial", "ramp", "circular", "angular"],
    params: &[STYLE, ANGLE, CENTER, SIZE],
    handles: Handles::Frame(&FrameParams { position: Some(&CENTER), pivot: None, rotation: &ANGLE, size: &SIZE }),
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let args = [cx.phase(&ANGLE, 360.0), cx.vector(&CENTER), cx.scalar(&SIZE)];
    let edge = cx.edge();
    let point = if edge == Edge::Repeat { "p" } else { "clamp(p, vec3f(0.0), vec3f(0.999999))" };
    let body = format!("return {}({point}, $0, $1, $2);", cx.function_for::<GradientStyle>("gradient", &STYLE));
    // Its jumps stay sharp until it is only a few pixels wide, because it often serves as a coordinate.
    let footprint = cx.footprint(Vec2::splat(8.0), Vec2::splat(edge.period()));
    let mean = cx.averaged(FieldType::Scalar, footprint, &Tap { shader: &PATTERNS, body: &body, args: &args });
    fields([cx.repeating(mean, edge == Edge::Repeat && cx.all_repeat(&args))])
}
