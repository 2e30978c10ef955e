//! The `sdf_repeat` node repeats the middle of its input in a grid or on a ring. It reads the input at a coordinate
//! from `sdf.wgsl`.

use crate::nodes::parts::{SDF, rearranged_by, whole_count};
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum RepeatLayout {
    Grid,
    Ring,
}

const LAYOUT: Param =
    Param::choice::<RepeatLayout>("layout", RepeatLayout::Ring as usize, "On a ring the copies turn to face outward.");
const COUNT: Param =
    Param::pair("count", [6.0, 6.0], "Copies across and down, rounded to whole numbers. A ring takes the first.")
        .slider(1.0, 32.0)
        .limit(1.0, 4096.0)
        .steady();
const RADIUS: Param = Param::number("radius", 0.3, "The radius of the ring.").slider(0.0, 0.5);

pub const DEFINITION: Definition = Definition {
    kind: "sdf_repeat",
    category: Category::Shape,
    help: "Repeats what is in the middle of the input, in a grid or on a ring. The copies keep their size, so a signed \
           distance stays one.",
    synonyms: &["array", "circle repeat", "radial", "gear", "grid"],
    params: &[INPUT, LAYOUT, COUNT, RADIUS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let count = whole_count(cx, &COUNT);
    fields([match cx.choice(&LAYOUT) {
        RepeatLayout::Grid => rearranged_by(cx, &SDF, "sdf_grid", &[count]),
        RepeatLayout::Ring => rearranged_by(cx, &SDF, "sdf_ring", &[cx.component(count, 0), cx.scalar(&RADIUS)]),
    }])
}
