//! The `kaleidoscope` node mirrors one wedge of its input round the centre. It reads the input at a coordinate from
//! `space.wgsl`.

use crate::nodes::parts::rearranged;
use crate::nodes::prelude::*;

const COUNT: Param = Param::integer("count", 6, "Pairs of wedges.").slider(1.0, 16.0).limit(1.0, 1024.0);
const ROTATION: Param = Param::number("rotation", 0.0, "Which wedge is taken, in degrees clockwise from the top.")
    .slider(-180.0, 180.0)
    .unit(Unit::Degrees);

pub const DEFINITION: Definition = Definition {
    kind: "kaleidoscope",
    category: Category::Space,
    help: "One wedge of the input, mirrored round the centre.",
    synonyms: &["symmetry", "radial", "mandala", "rosette"],
    params: &[INPUT, COUNT, ROTATION],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([rearranged(cx, "kaleidoscope", &[cx.field(&COUNT), cx.phase(&ROTATION, 360.0)])])
}
