//! The `frame` node is a titled box behind other nodes on the canvas. It has no outputs, and lowers to nothing.

use crate::nodes::prelude::*;

pub const SIZE: Param = Param::pair("size", [400.0, 300.0], "Its width and height on the canvas.")
    .slider(100.0, 2000.0)
    .limit(40.0, 1000000.0)
    .fixed();
pub const COLOR: Param = Param::color("color", 0x5a7fa8, "Its tint.").fixed();

pub const DEFINITION: Definition = Definition {
    kind: "frame",
    category: Category::Graph,
    help: "A titled box behind nodes, which shows its comment and moves them along.",
    synonyms: &["comment", "note", "backdrop", "box"],
    params: &[SIZE, COLOR],
    outputs: &[],
    ..NODE
};
