//! The `remap` node reads its input at the coordinate that another field gives. The Jacobian is measured from
//! neighbouring pixels.

use crate::nodes::prelude::*;

const AT: Param = Param::input("at", PortType::Field, "Where to read the input: its x, y and z are s, t and r.");

pub const DEFINITION: Definition = Definition {
    kind: "remap",
    category: Category::Space,
    help: "The input, read where another field says. With a pattern's `local` it fits the input into each tile, and \
           with a region's `center` it gives the region one value.",
    synonyms: &["uv", "custom uv", "lookup", "sample at", "map coordinates"],
    params: &[INPUT, AT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let at = cx.vector(&AT);
    fields([cx.at(cx.field_under(&INPUT, None), at, Motion::Unknown, || cx.measured_jacobian(at, cx.size()))])
}
