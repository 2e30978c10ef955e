//! The `invert` node is the formula for one minus its input. It leaves alpha alone.

use crate::nodes::prelude::*;

pub const DEFINITION: Definition = Definition {
    kind: "invert",
    category: Category::Adjust,
    help: "One minus the input. A colour keeps its alpha.",
    synonyms: &["negative", "one minus", "flip"],
    params: &[INPUT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([cx.keeping_alpha(cx.field(&INPUT), |input| cx.formula(input.ty, "1.0 - $0", &[input]))])
}
