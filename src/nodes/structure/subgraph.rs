//! The `subgraph` node uses another graph file by reference. Like a group, it is flattened by the compiler and has no
//! lowering of its own.

use crate::nodes::prelude::*;
use crate::schema::FileKind;

pub const PATH: Param = Param::new("path", ParamType::Path(FileKind::Graph), "The graph file, relative to this one.");

pub const DEFINITION: Definition = Definition {
    kind: "subgraph",
    category: Category::Graph,
    help: "Another graph file, used by reference like a group, so that a fix reaches every user of it.",
    synonyms: &["include", "import", "library", "reference", "instance"],
    params: &[PATH],
    outputs: &[],
    ..NODE
};
