//! The `polar` node bends its input round the centre, or unbends it. It reads the input at a coordinate from
//! `space.wgsl`.

use crate::nodes::parts::rearranged;
use crate::nodes::prelude::*;

const INVERSE: Param = Param::toggle("inverse", false, "Unroll a round input instead.");

pub const DEFINITION: Definition = Definition {
    kind: "polar",
    category: Category::Space,
    help: "Bends the input round the centre, with its top edge in the middle, or unbends it.",
    synonyms: &["circular", "radial", "ring", "cartesian"],
    params: &[INPUT, INVERSE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let function = if cx.toggle(&INVERSE) { "from_polar" } else { "to_polar" };
    fields([rearranged(cx, function, &[])])
}
