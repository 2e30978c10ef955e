//! The `reroute` node is a point that a wire passes through. It hands the value on, and adds no terms.

use crate::nodes::prelude::*;

pub const THROUGH: Param = Param::input("input", PortType::Any, "Anything.");

pub const DEFINITION: Definition = Definition {
    kind: "reroute",
    category: Category::Graph,
    help: "A point that a wire passes through, to keep the canvas tidy.",
    synonyms: &["dot", "knot", "elbow"],
    params: &[THROUGH],
    outputs: &[Port::new("value", PortType::Any, "What is wired to it.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    Ok(cx.wired(&THROUGH).cloned().into_iter().collect())
}
