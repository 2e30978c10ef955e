//! The `stripes` node makes bands of 0 and 1, with a shader function that `parts::bands` averages over each pixel.

use crate::nodes::parts::{PATTERNS, bands};
use crate::nodes::prelude::*;

const COUNT: Param = Param::pair(
    "count",
    [8.0, 0.0],
    "How many stripes cross the top edge and the left edge, rounded to whole numbers. Both together slant them.",
)
.slider(-32.0, 32.0)
.limit(-16384.0, 16384.0)
.steady();
const WIDTH: Param = Param::number("width", 0.5, "The share that is 1.").range(0.0, 1.0);
const SOFTNESS: Param = Param::number("softness", 0.0, "Blurs the edges.").range(0.0, 1.0);
const PHASE: Param =
    Param::number("phase", 0.0, "Shifts them, in stripes. Wire a noise here to bend them.").prominent();

pub const DEFINITION: Definition = Definition {
    kind: "stripes",
    category: Category::Pattern,
    help: "Bands of 0 and 1.",
    synonyms: &["lines", "bars", "bands"],
    params: &[COUNT, WIDTH, SOFTNESS, PHASE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let body = "return stripes(p.x, abs(span.xz), $0, $1);";
    let args = [cx.scalar(&WIDTH), cx.scalar(&SOFTNESS)];
    fields([bands::averaged(cx, &COUNT, &PHASE, 2.0, &Tap { shader: &PATTERNS, body, args: &args })])
}
