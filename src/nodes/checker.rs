//! The `checker` node.

use super::parts::{PATTERNS, pattern, whole_count};
use super::prelude::*;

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

fn lower(cx: &Lowering) -> Lowered {
    fields([pattern(cx, FieldType::Scalar, &PATTERNS, "checker", &[whole_count(cx, &COUNT), cx.pixel_width()])])
}
