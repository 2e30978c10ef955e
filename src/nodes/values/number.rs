//! The `number` node gives its parameter as a scalar.

use crate::nodes::prelude::*;

const VALUE: Param = Param::number("value", 0.0, "The number.");

pub const DEFINITION: Definition = Definition {
    kind: "number",
    category: Category::Value,
    help: "One number.",
    synonyms: &["constant", "scalar", "float", "value"],
    params: &[VALUE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([cx.scalar(&VALUE)])
}
