//! The `vector` node gives its parameter as a vector.

use crate::nodes::prelude::*;

const VALUE: Param = Param::vector("value", [0.0, 0.0, 0.0], "The vector.").slider(-1.0, 1.0);

pub const DEFINITION: Definition = Definition {
    kind: "vector",
    category: Category::Value,
    help: "Three numbers.",
    synonyms: &["constant"],
    params: &[VALUE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([cx.vector(&VALUE)])
}
