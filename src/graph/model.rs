//! These types hold the document's data: names, wires, nodes and the graph that they form.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use glam::Vec2;

use crate::schema::{Definition, Literal};

/// The name of a node within its graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Name(Arc<str>);

impl From<String> for Name {
    fn from(text: String) -> Self {
        Self::like(&text)
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        name.0.to_string()
    }
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("a node's name must not be empty, or hold \".\" or \"=\"")]
pub struct BadName;

impl Name {
    pub fn new(text: &str) -> Result<Self, BadName> {
        if text.is_empty() || text.contains(['.', '=']) { Err(BadName) } else { Ok(Self(text.into())) }
    }

    /// The nearest valid name.
    pub fn like(text: &str) -> Self {
        Self::new(&text.replace(['.', '='], "_")).unwrap_or_else(|_| Self("node".into()))
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A node's name after those of the subgraphs that hold it. The empty path is the document's own graph.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct NodePath(pub Vec<Name>);

impl NodePath {
    pub fn parse(text: &str) -> Self {
        Self(text.split('.').map(Name::like).collect())
    }

    pub fn child(&self, name: &Name) -> Self {
        Self(self.0.iter().chain([name]).cloned().collect())
    }

    /// The node of the graph at `level` that is, or holds, this one.
    pub fn within(&self, level: &Self) -> Option<&Name> {
        self.0.strip_prefix(level.0.as_slice())?.first()
    }
}

impl fmt::Display for NodePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("."))
    }
}

/// Where a wire comes from. The node need not exist.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Wire {
    pub node: String,
    /// The first output, if none.
    pub port: Option<String>,
}

impl Wire {
    pub fn parse(text: &str) -> Self {
        match text.split_once('.') {
            Some((node, port)) => Self { node: node.to_owned(), port: Some(port.to_owned()) },
            None => Self { node: text.to_owned(), port: None },
        }
    }

    pub fn from_first_of(node: &Name) -> Self {
        Self { node: node.to_string(), port: None }
    }
}

impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.port {
            Some(port) => write!(f, "{}.{port}", self.node),
            None => f.write_str(&self.node),
        }
    }
}

/// A position in a file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// Where the parts of a node stood in its file. It takes no part in comparing nodes.
#[derive(Clone, Debug, Default)]
pub struct Places {
    pub kind: Option<Place>,
    pub params: BTreeMap<String, Place>,
    pub wires: BTreeMap<String, Place>,
}

impl PartialEq for Places {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    pub kind: String,
    pub params: BTreeMap<String, Literal>,
    pub wires: BTreeMap<String, Wire>,
    /// A bypassed node passes its first wired input on.
    pub bypass: bool,
    /// What a group holds.
    pub graph: Option<NodeGraph>,
    pub position: Option<Vec2>,
    pub comment: String,
    pub places: Places,
}

impl Node {
    pub fn of(definition: &Definition) -> Self {
        Self { kind: definition.kind.to_owned(), ..Self::default() }
    }

    pub fn at(self, position: Vec2) -> Self {
        Self { position: Some(position.round()), ..self }
    }

    pub fn definition(&self) -> Option<&'static Definition> {
        super::shipped::definition_of(&self.kind)
    }

    pub fn is(&self, definition: &Definition) -> bool {
        self.kind == definition.kind
    }

    pub fn place_on_canvas(&self) -> Vec2 {
        self.position.unwrap_or_default()
    }
}

/// Nodes are shared between versions of a graph, so that a copy is cheap and a change is found by address.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NodeGraph {
    pub nodes: BTreeMap<Name, Arc<Node>>,
}

impl NodeGraph {
    pub fn node(&self, name: &str) -> Option<&Node> {
        self.nodes.get(name).map(Arc::as_ref)
    }

    pub fn node_mut(&mut self, name: &str) -> Option<&mut Node> {
        self.nodes.get_mut(name).map(Arc::make_mut)
    }

    /// The graph inside the group at `path`.
    pub fn level(&self, path: &[Name]) -> Option<&Self> {
        path.iter().try_fold(self, |graph, name| graph.node(name)?.graph.as_ref())
    }

    pub fn level_mut(&mut self, path: &[Name]) -> Option<&mut Self> {
        path.iter().try_fold(self, |graph, name| graph.node_mut(name)?.graph.as_mut())
    }

    /// All the nodes, each after those that it reads. Only a wire that closes a cycle points ahead.
    pub fn in_flow_order(&self) -> Vec<&Name> {
        let mut order = Vec::with_capacity(self.nodes.len());
        let mut entered: HashSet<&str> = HashSet::with_capacity(self.nodes.len());
        let mut stack = Vec::new();
        for (name, node) in &self.nodes {
            if entered.insert(name) {
                stack.push((name, node.wires.values()));
            }
            while let Some((name, wires)) = stack.last_mut() {
                let mut sources = wires.filter_map(|wire| self.nodes.get_key_value(wire.node.as_str()));
                match sources.find(|(source, _)| entered.insert(source)) {
                    Some((source, node)) => stack.push((source, node.wires.values())),
                    None => {
                        order.push(*name);
                        stack.pop();
                    }
                }
            }
        }
        order
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    /// The comments that belong to no node.
    pub comment: String,
    pub graph: NodeGraph,
}
