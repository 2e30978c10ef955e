//! The document consists of nodes, their values and their wires. This module also has its RON form, and its edits with
//! their history.
//!
//! A [`Document`] holds whatever a file said, understood or not, so that saving never loses anything. The compiler
//! finds its faults.

mod arrange;
mod edit;
mod group;
mod history;
mod lexer;
mod model;
mod read;
pub mod shipped;
mod subgraph;
mod write;

pub use arrange::{NODE_WIDTH, arrange};
pub use history::{Gesture, History, Revision};
pub use model::{Document, Name, Node, NodeGraph, NodePath, Place, Wire};
pub use read::ReadError;
pub use subgraph::{SubgraphContents, choices_of, interface_of, open_subgraph};

/// The format that this build writes.
pub const FORMAT_VERSION: i64 = 1;
/// The most nodes in a graph, counting those in each use of a subgraph.
pub const NODE_LIMIT: usize = 200_000;
/// How deep subgraphs may nest.
pub const DEPTH_LIMIT: usize = 32;

#[cfg(test)]
mod tests;
