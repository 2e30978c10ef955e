//! The `white_noise` node gives each small square its own random numbers, with a function of `patterns.wgsl`.

use crate::nodes::parts::{PATTERNS, pattern, whole_count};
use crate::nodes::prelude::*;

const COUNT: Param = Param::pair("count", [256.0, 256.0], "Squares across and down, rounded to whole numbers.")
    .slider(1.0, 1024.0)
    .limit(1.0, 32768.0)
    .steady();

pub const DEFINITION: Definition = Definition {
    kind: "white_noise",
    category: Category::Noise,
    help: "An independent random value in each small square.",
    synonyms: &["random", "grain", "static", "speckle"],
    params: &[COUNT, SEED],
    outputs: &[Port::field("value", "From 0 to 1."), Port::field("randoms", "Three such numbers.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let random =
        pattern(cx, FieldType::Vector, &PATTERNS, "white_noise", &[whole_count(cx, &COUNT), cx.seed_field(&SEED)]);
    fields([cx.component(random, 0), random])
}
