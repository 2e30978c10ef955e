//! The `output` node marks the result of a graph, or one output of a subgraph. It passes on what is wired to it.

use crate::nodes::prelude::*;

pub const VALUE: Param = Param::input("value", PortType::Any, "The result.");

pub const DEFINITION: Definition = Definition {
    kind: "output",
    category: Category::Graph,
    help: "The result of a graph, or one output of a subgraph.",
    synonyms: &["result", "export", "final"],
    params: &[VALUE],
    outputs: &[Port::new("value", PortType::Any, "What is wired to it.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    Ok(cx.wired(&VALUE).cloned().into_iter().collect())
}
