//! The `blur` node is a Gaussian blur. It is lowered to the passes of `parts::gaussian`, with colours weighted by
//! alpha.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

const RADIUS: Param = Param::pair("radius", [0.01, 0.01], "The standard deviation across and down, in texture units.")
    .slider(0.0, 0.1)
    .limit(0.0, 0.5)
    .steady()
    .unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "blur",
    category: Category::Filter,
    help: "A Gaussian blur that wraps round the edges. Its cost does not grow with the radius.",
    synonyms: &["gaussian", "soften", "smooth"],
    params: &[INPUT, RADIUS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let radius = cx.pair(&RADIUS);
    fields([filters::weighted_by_alpha(cx, [cx.field(&INPUT)], |[input]| filters::gaussian(cx, input, radius))])
}
