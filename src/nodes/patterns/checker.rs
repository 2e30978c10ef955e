//! The `checker` node makes a chequerboard, with a shader function that is averaged over each pixel.

use crate::nodes::parts::{PATTERNS, averaged_pattern, whole_count};
use crate::nodes::prelude::*;

const COUNT: Param = Param::pair("count", [4.0, 4.0], "Pairs of squares across and down, rounded to whole numbers.")
    .slider(1.0, 64.0)
    .limit(1.0, 16384.0)
    .steady();

pub const DEFINITION: Definition = Definition {
    kind: "checker",
    category: Category::Pattern,
    help: "A chequerboard of 0 and 1.",
    synonyms: &["chess", "grid", "squares"],
    params: &[COUNT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let count = cx.pair(&COUNT).round();
    let tap = Tap { shader: &PATTERNS, body: "return checker(p, span, $0);", args: &[whole_count(cx, &COUNT)] };
    fields([averaged_pattern(cx, FieldType::Scalar, 4.0 * count, count.recip(), &tap)])
}
