//! The `group` node holds a graph. It has no lowering of its own, because the compiler flattens that graph first.

use crate::nodes::prelude::*;

pub const DEFINITION: Definition = Definition {
    kind: "group",
    category: Category::Graph,
    help: "A graph inside a node. Its `input` nodes are this node's parameters, and its results are this node's outputs.",
    synonyms: &["subgraph", "fold", "macro"],
    outputs: &[],
    ..NODE
};
