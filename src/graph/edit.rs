//! These edits change one graph, and keep its wires in step with its nodes. Those that set a node's values and move its
//! paths are here too.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use glam::Vec2;

use super::{Name, Node, NodeGraph, Wire};
use crate::base::files;
use crate::nodes;
use crate::schema::{Constant, Literal, Param};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WireRefusal {
    #[error("A node cannot read itself")]
    Itself,
    #[error("That wire would close a cycle: \"{source_node}\" already depends on \"{reader}\"")]
    Cycle { source_node: String, reader: Name },
}

impl Node {
    /// The parameter's own value or default, unless the file holds one that it cannot take.
    pub fn value(&self, param: &Param) -> Option<Constant> {
        param.resolve(self.params.get(&*param.name)).ok()
    }

    /// Sets a parameter, or leaves it out if that means the same.
    pub fn set(&mut self, param: &Param, value: Literal) {
        if param.default().is_some_and(|default| default == value) {
            self.params.remove(&*param.name);
        } else {
            self.params.insert(param.name.to_string(), value);
        }
    }

    /// Keeps the node's paths pointing at the same files from another folder.
    pub fn move_paths(node: &mut Arc<Self>, from: &Path, to: &Path) {
        Self::change_paths(node, &|reference| files::reference_from(to, &files::follow_reference(from, reference)));
    }

    /// Changes the node's paths, and those in its group.
    pub fn change_paths(node: &mut Arc<Self>, change: &dyn Fn(&str) -> String) {
        for &param in nodes::PATH_PARAMS {
            if let Some(Literal::Text(reference)) = node.params.get(param).filter(|value| **value != Literal::text(""))
            {
                let moved = change(reference);
                Arc::make_mut(node).params.insert(param.to_owned(), Literal::text(moved));
            }
        }
        if node.graph.is_some() {
            let inner = Arc::make_mut(node).graph.iter_mut().flat_map(|graph| graph.nodes.values_mut());
            for node in inner {
                Self::change_paths(node, change);
            }
        }
    }
}

impl NodeGraph {
    /// `wanted`, or that with a number if it is taken.
    pub fn free_name(&self, wanted: &str) -> Name {
        let wanted = Name::like(wanted);
        let stem = wanted
            .rsplit_once('_')
            .filter(|(_, number)| number.parse::<u32>().is_ok())
            .map_or(&*wanted, |split| split.0);
        let numbered = (2_u64..).map(|number| Name::like(&format!("{stem}_{number}")));
        let mut candidates = [wanted.clone()].into_iter().chain(numbered);
        candidates.find(|name| !self.nodes.contains_key(name)).unwrap_or(wanted.clone())
    }

    pub fn add(&mut self, wanted: &str, node: Node) -> Name {
        let name = self.free_name(wanted);
        self.nodes.insert(name.clone(), Arc::new(node));
        name
    }

    /// Replaces each wire for which `change` gives `Some`: with another, or with none.
    pub(super) fn rewire(&mut self, mut change: impl FnMut(&Wire) -> Option<Option<Wire>>) {
        for node in self.nodes.values_mut() {
            let changes: Vec<_> =
                node.wires.iter().filter_map(|(param, wire)| Some((param.clone(), change(wire)?))).collect();
            for (param, replacement) in changes {
                let wires = &mut Arc::make_mut(node).wires;
                match replacement {
                    Some(wire) => wires.insert(param, wire),
                    None => wires.remove(&param),
                };
            }
        }
    }

    pub fn remove(&mut self, names: &BTreeSet<Name>) {
        self.nodes.retain(|name, _| !names.contains(name));
        self.rewire(|wire| names.contains(wire.node.as_str()).then_some(None));
    }

    /// Removes the nodes, and lets their readers read what they read: their first wired input.
    pub fn remove_and_reconnect(&mut self, names: &BTreeSet<Name>) {
        for name in names {
            let Some(node) = self.nodes.remove(name) else { continue };
            let params = node.definition().map_or(&[][..], |definition| definition.params);
            let first = params.iter().find_map(|param| node.wires.get(&*param.name)).or(node.wires.values().next());
            self.rewire(|wire| (wire.node == **name).then(|| first.cloned()));
        }
    }

    /// Renames a node of the graph at `level`. If it is a port of its group, the group's wires and value follow.
    pub fn rename(&mut self, level: &[Name], old: &Name, wanted: &str) -> Option<Name> {
        let graph = self.level_mut(level)?;
        let node = graph.nodes.remove(old)?;
        let (is_input, is_output) = (node.is(&nodes::INPUT), node.is(&nodes::OUTPUT));
        let new = graph.free_name(wanted);
        graph.nodes.insert(new.clone(), node);
        graph.rewire(|wire| (wire.node == **old).then(|| Some(Wire { node: new.to_string(), ..wire.clone() })));
        if let Some((group, outer)) = level.split_last() {
            let outer = self.level_mut(outer)?;
            let reads_old = |wire: &Wire| is_output && wire.node == **group && wire.port.as_deref() == Some(old);
            outer.rewire(|wire| reads_old(wire).then(|| Some(Wire { port: Some(new.to_string()), ..wire.clone() })));
            if let Some(group) = outer.node_mut(group).filter(|_| is_input) {
                rename_key(&mut group.params, old, &new);
                rename_key(&mut group.wires, old, &new);
            }
        }
        Some(new)
    }

    pub fn check_wire(&self, source: &str, reader: &Name) -> Result<(), WireRefusal> {
        if source == &**reader {
            return Err(WireRefusal::Itself);
        }
        let mut seen = BTreeSet::new();
        let mut pending = vec![source];
        while let Some(name) = pending.pop() {
            if name == &**reader {
                return Err(WireRefusal::Cycle { source_node: source.to_owned(), reader: reader.clone() });
            }
            let wires = self.node(name).into_iter().flat_map(|node| node.wires.values());
            for wire in wires {
                if seen.insert(wire.node.as_str()) {
                    pending.push(&wire.node);
                }
            }
        }
        Ok(())
    }

    pub fn connect(&mut self, wire: Wire, reader: &Name, param: &str) -> Result<(), WireRefusal> {
        self.check_wire(&wire.node, reader)?;
        if let Some(node) = self.node_mut(reader) {
            node.wires.insert(param.to_owned(), wire);
        }
        Ok(())
    }

    pub fn disconnect(&mut self, reader: &str, param: &str) -> Option<Wire> {
        self.node_mut(reader)?.wires.remove(param)
    }

    pub fn shift(&mut self, names: &BTreeSet<Name>, by: Vec2) {
        for name in names {
            if let Some(node) = self.node_mut(name) {
                node.position = Some(node.place_on_canvas() + by);
            }
        }
    }

    /// The named nodes, with their wires to the rest.
    pub fn excerpt(&self, names: &BTreeSet<Name>) -> Self {
        Self {
            nodes: names.iter().filter_map(|name| Some((name.clone(), Arc::clone(self.nodes.get(name)?)))).collect(),
        }
    }

    /// Takes out the wires from nodes that the graph does not have.
    pub fn drop_loose_wires(&mut self) {
        let names: BTreeSet<Name> = self.nodes.keys().cloned().collect();
        self.rewire(|wire| (!names.contains(wire.node.as_str())).then_some(None));
    }

    /// Adds the nodes of `other` under free names, and returns the new name of each.
    pub fn merge(&mut self, mut other: Self, offset: Vec2) -> BTreeMap<Name, Name> {
        let mut names = BTreeMap::new();
        for old in other.nodes.keys() {
            // A placeholder keeps the name taken until the node itself replaces it.
            let new = self.add(old, Node::default());
            names.insert(old.clone(), new);
        }
        other.rewire(|wire| {
            names.get(wire.node.as_str()).map(|new| Some(Wire { node: new.to_string(), ..wire.clone() }))
        });
        for (old, node) in other.nodes {
            let position = node.place_on_canvas() + offset;
            self.nodes.insert(names[&old].clone(), Arc::new(Arc::unwrap_or_clone(node).at(position)));
        }
        names
    }

    /// Whether both give the same pictures: they differ at most in layout and comments.
    pub fn means_the_same_as(&self, other: &Self) -> bool {
        let same = |a: &Node, b: &Node| {
            (&a.kind, &a.params, &a.wires, a.bypass, &a.graph) == (&b.kind, &b.params, &b.wires, b.bypass, &b.graph)
        };
        let mut pairs = self.nodes.iter().zip(&other.nodes);
        self.nodes.len() == other.nodes.len()
            && pairs.all(|(a, b)| a.0 == b.0 && (Arc::ptr_eq(a.1, b.1) || same(a.1, b.1)))
    }

    /// The top left corner of the nodes' positions.
    pub fn corner(&self) -> Vec2 {
        self.nodes.values().map(|node| node.place_on_canvas()).reduce(Vec2::min).unwrap_or_default()
    }
}

fn rename_key<T>(map: &mut BTreeMap<String, T>, old: &str, new: &str) {
    if let Some(value) = map.remove(old) {
        map.insert(new.to_owned(), value);
    }
}
