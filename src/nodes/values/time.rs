//! The `time` node gives the time in seconds, multiplied by a speed. It is lowered to a number that keeps its digits
//! when it is large.

use crate::ir::shortest_decimal;
use crate::nodes::prelude::*;

pub const SPEED: Param = Param::number("speed", 1.0, "Multiplies the time.").slider(0.0, 4.0).steady();

pub const DEFINITION: Definition = Definition {
    kind: "time",
    category: Category::Value,
    help: "The time in seconds. Put it through a `curve_remap` to animate any parameter.",
    synonyms: &["animation", "clock", "frame", "seconds"],
    params: &[SPEED],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([cx.number_of(cx.time() * shortest_decimal(cx.number(&SPEED)))])
}
