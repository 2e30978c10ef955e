//! The `levels` node stretches one range of values onto another, with a function of `adjust.wgsl`.

use crate::nodes::parts::adjust;
use crate::nodes::prelude::*;

const FROM_LOW: Param = Param::number("from_low", 0.0, "This input becomes `to_low`.");
const FROM_HIGH: Param = Param::number("from_high", 1.0, "This input becomes `to_high`.");
const GAMMA: Param = Param::number("gamma", 1.0, "Above 1 lifts the middle, and below 1 lowers it.")
    .slider(0.1, 4.0)
    .limit(0.001, 1000.0);
const TO_LOW: Param = Param::number("to_low", 0.0, "The output at `from_low`.");
const TO_HIGH: Param = Param::number("to_high", 1.0, "The output at `from_high`.");
const CLAMP: Param = Param::toggle("clamp", true, "Keep the output between `to_low` and `to_high`.");

pub const DEFINITION: Definition = Definition {
    kind: "levels",
    category: Category::Adjust,
    help: "Stretches one range of values onto another.",
    synonyms: &["contrast", "brightness", "gamma", "map range", "tones"],
    params: &[INPUT, FROM_LOW, FROM_HIGH, GAMMA, TO_LOW, TO_HIGH, CLAMP],
    handles: Handles::Levels(&LevelParams { input: &INPUT, levels: &[FROM_LOW, FROM_HIGH], gamma: Some(&GAMMA) }),
    sections: &[Section { title: "From", first: &FROM_LOW }, Section { title: "To", first: &TO_LOW }],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let settings = [FROM_LOW, FROM_HIGH, GAMMA, TO_LOW, TO_HIGH, CLAMP].map(|param| cx.scalar(&param));
    fields([adjust(cx, cx.field(&INPUT), "levels", &settings)])
}
