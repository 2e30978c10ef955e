//! The `color` node gives its parameter as a colour.

use crate::nodes::prelude::*;

const VALUE: Param = Param::color("value", 0x808080, "The colour.");

pub const DEFINITION: Definition = Definition {
    kind: "color",
    category: Category::Value,
    help: "One colour.",
    synonyms: &["constant", "uniform", "colour", "rgb"],
    params: &[VALUE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([cx.color(&VALUE)])
}
