//! The `threshold` node makes a mask of where its input is above a level. It is one `smoothstep` formula.

use crate::nodes::prelude::*;

const LEVEL: Param = Param::number("level", 0.5, "Where the output is halfway.");
const SOFTNESS: Param =
    Param::number("softness", 0.0, "The range of inputs over which it passes from 0 to 1.").not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "threshold",
    category: Category::Adjust,
    help: "1 where the input is above a level, and 0 below.",
    synonyms: &["step", "smoothstep", "cutoff", "mask", "histogram scan"],
    params: &[INPUT, LEVEL, SOFTNESS],
    handles: Handles::Levels(&LevelParams { input: &INPUT, levels: &[LEVEL], gamma: None }),
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let template = "smoothstep(-0.5, 0.5, ($0 - $1) / max($2, 1e-12))";
    fields([cx.formula(FieldType::Scalar, template, &[INPUT, LEVEL, SOFTNESS].map(|param| cx.scalar(&param)))])
}
