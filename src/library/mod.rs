//! The library lists all that an artist can add to a graph: the kinds of node, their presets, and what the artist has
//! saved.
//!
//! Each is a [`LibraryItem`], which is a node ready to be copied into a document. So a document never refers to a
//! preset or to the personal folder, and opens whole anywhere.

mod personal;
mod presets;
pub mod reference;
mod sample;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec2;

pub use self::personal::{Personal, SaveError};
use crate::base::Files;
use crate::graph::{self, Document, Node, NodeGraph, Wire, shipped};
use crate::nodes;
use crate::schema::{Definition, Interface, PortType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemOrigin {
    Kind,
    Preset,
    Personal,
}

pub struct LibraryItem {
    pub item_origin: ItemOrigin,
    pub name: String,
    pub help: String,
    pub definition: &'static Definition,
    pub interface: Interface,
    /// Its paths are absolute.
    node: Arc<Node>,
    sample: OnceCell<Option<Arc<Document>>>,
}

impl LibraryItem {
    /// The node that a sample is to be shown at.
    pub const RESULT: &str = "sample";

    /// `None` if the node's kind is unknown.
    fn new(item_origin: ItemOrigin, name: &str, help: &str, node: Node) -> Option<Self> {
        let interface = graph::interface_of(&node, Path::new(""), &Files::default())?;
        // A plant that is built as a group belongs with the grass.
        let is_plant = node.graph.is_some() && interface.outputs.first().is_some_and(|port| port.ty == PortType::Grass);
        let definition = if is_plant { &nodes::GRASS_FIELD } else { node.definition()? };
        Some(Self {
            item_origin,
            name: name.to_owned(),
            help: if help.is_empty() { definition.help } else { help }.to_owned(),
            definition,
            interface,
            node: Arc::new(node),
            sample: OnceCell::new(),
        })
    }

    /// The node, for a graph in `folder`.
    pub fn node(&self, folder: &Path) -> Node {
        let mut node = Arc::clone(&self.node);
        Node::move_paths(&mut node, folder, folder);
        Arc::unwrap_or_clone(node)
    }

    /// A graph that shows what the item does, if a picture can.
    pub fn sample(&self) -> Option<&Arc<Document>> {
        self.sample.get_or_init(|| sample::of(&self.node, &self.interface).map(Arc::new)).as_ref()
    }
}

pub struct Library {
    pub personal: Personal,
    built_in: OnceCell<Vec<LibraryItem>>,
}

impl Library {
    /// `folder` holds the artist's own items. It need not exist.
    pub fn new(folder: PathBuf) -> Self {
        Self { personal: Personal::new(folder), built_in: OnceCell::new() }
    }

    /// The kinds, then the presets, then the artist's own.
    pub fn items(&self) -> impl Iterator<Item = &LibraryItem> {
        let built_in = self.built_in.get_or_init(|| {
            let kind = |definition: &Definition| {
                LibraryItem::new(ItemOrigin::Kind, definition.kind, "", starting_node(definition))
            };
            shipped::kinds().into_iter().filter_map(kind).chain(presets::all()).collect()
        });
        built_in.iter().chain(self.personal.items())
    }

    /// The settings that can be given to a node of this kind, built in or saved.
    pub fn presets(&self, kind: &str) -> impl Iterator<Item = &LibraryItem> {
        self.items().filter(move |item| {
            item.item_origin != ItemOrigin::Kind && item.node.kind == kind && item.node.graph.is_none()
        })
    }
}

/// A new group passes one input on, so that it works from the start.
fn starting_node(definition: &Definition) -> Node {
    let mut node = Node::of(definition);
    if node.is(&nodes::GROUP) {
        let mut inner = NodeGraph::default();
        let input = inner.add("in", Node::of(&nodes::INPUT).at(Vec2::ZERO));
        let wires = [(nodes::output::VALUE.name.to_string(), Wire::from_first_of(&input))].into();
        inner.add("out", Node { wires, ..Node::of(&nodes::OUTPUT) }.at(Vec2::X * 500.0));
        node.graph = Some(inner);
    }
    node
}

#[cfg(test)]
mod tests;
