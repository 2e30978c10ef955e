//! These commands change a graph. Each is one step of the history.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use glam::Vec2;

use super::node_layout::{HEADER, NodeMeasurer, ROW};
use super::open_graph::{OpenGraph, place_new_nodes};
use super::wire_end::WireEnd;
use crate::base::Files;
use crate::base::files;
use crate::base::text::canonical;
use crate::graph::{self, Document, NODE_WIDTH, Name, Node, NodeGraph, shipped};
use crate::library::{ItemOrigin, LibraryItem, Personal};
use crate::nodes;
use crate::schema::{Constant, Literal, Param};

/// What entering the active node has come to.
pub enum Entered {
    Group,
    /// A shipped kind has become a group.
    CopyOf(String),
    /// It has a file, which is to be opened.
    File(PathBuf),
}

impl OpenGraph {
    /// The selection as a graph file. Its paths are absolute, so that they hold in any document.
    pub fn copied_text(&self) -> Option<String> {
        let mut graph = self.graph().excerpt(&self.selection);
        graph.drop_loose_wires();
        let absolute = |reference: &str| {
            files::resolved(&files::follow_reference(&self.origin.folder, reference)).to_string_lossy().into_owned()
        };
        for node in graph.nodes.values_mut() {
            Node::change_paths(node, &absolute);
        }
        (!graph.nodes.is_empty()).then(|| Document { comment: String::new(), graph }.to_string())
    }

    pub fn paste(&mut self, text: &str, at: Vec2) -> Result<(), String> {
        let mut pasted =
            Document::parse(text).map_err(|error| format!("The clipboard holds no nodes ({error})"))?.graph;
        let folder = &self.origin.folder;
        for node in pasted.nodes.values_mut() {
            Node::move_paths(node, folder, folder);
        }
        place_new_nodes(&mut pasted, &NodeMeasurer::new(folder));
        let offset = at - pasted.corner();
        self.add_copies(pasted, offset);
        Ok(())
    }

    /// The copies read what the originals read.
    pub fn duplicate(&mut self) {
        let copies = self.graph().excerpt(&self.selection);
        let offset = NodeMeasurer::new(&self.origin.folder).way_to_free_place(&copies, self.graph());
        let originals = self.selection.clone();
        self.add_copies(copies, offset);
        self.to_reveal = &originals | &self.selection;
    }

    fn add_copies(&mut self, copies: NodeGraph, offset: Vec2) {
        let names = self.edit(|graph| graph.merge(copies, offset));
        self.select(names.into_values());
    }

    pub fn delete(&mut self) {
        let names = self.selection.clone();
        self.edit(|graph| graph.remove(&names));
    }

    pub fn dissolve(&mut self) {
        let names = self.selection.clone();
        self.edit(|graph| graph.remove_and_reconnect(&names));
    }

    pub fn toggle_bypass(&mut self) {
        let names = self.selection.clone();
        let bypass = names.iter().any(|name| self.graph().node(name).is_some_and(|node| !node.bypass));
        self.edit(|graph| {
            for name in &names {
                if let Some(node) = graph.node_mut(name) {
                    node.bypass = bypass;
                }
            }
        });
    }

    pub fn rename(&mut self, old: &Name, wanted: &str) {
        if let Some(new) = self.history.edit(None, |root| root.rename(&self.level.0, old, wanted)) {
            if self.selection.remove(old) {
                self.selection.insert(new.clone());
            }
            self.active = self.active.take().map(|active| if active == *old { new } else { active });
        }
    }

    pub fn frame_selection(&mut self, otherwise_at: Vec2) {
        let frame = NodeMeasurer::new(&self.origin.folder)
            .frame_around(&self.graph().excerpt(&self.selection))
            .unwrap_or_else(|| Node::of(&nodes::FRAME).at(otherwise_at));
        let name = self.edit(|graph| Some(graph.add(nodes::FRAME.kind, frame)));
        self.select(name);
    }

    /// The selection, or everything if that is one node at most.
    pub fn arrange(&mut self) {
        let names: BTreeSet<Name> = if self.selection.len() > 1 {
            self.selection.clone()
        } else {
            self.graph().nodes.keys().cloned().collect()
        };
        let measurer = NodeMeasurer::new(&self.origin.folder);
        self.edit(|graph| {
            let framed = measurer.frames_with_contents(graph);
            graph::arrange(graph, &names, &|node| measurer.rect(node).height());
            for (name, members) in framed.iter().filter(|(_, members)| !members.is_disjoint(&names)) {
                if let Some((fitted, frame)) = measurer.frame_around(&graph.excerpt(members)).zip(graph.node_mut(name))
                {
                    frame.position = fitted.position;
                    frame.params.extend(fitted.params);
                }
            }
        });
    }

    pub fn group(&mut self) -> Result<(), String> {
        let names = self.selection.clone();
        let group = self.edit(|graph| Some(graph.group(&names))).transpose()?;
        self.select(group);
        Ok(())
    }

    pub fn ungroup(&mut self) -> Result<(), String> {
        let names = self.selection.clone();
        let freed: Vec<BTreeSet<Name>> =
            self.edit(|graph| names.iter().filter_map(|name| graph.ungroup(name)).collect());
        if freed.is_empty() {
            return Err("Select a group first".to_owned());
        }
        self.select(freed.into_iter().flatten());
        Ok(())
    }

    /// A `wire_end` is wired to the new node, whose port then lies at `at`.
    pub fn add_item(&mut self, item: &LibraryItem, at: Vec2, wire_end: Option<&WireEnd>) {
        let beside = if matches!(wire_end, Some(WireEnd::Input { .. })) { NODE_WIDTH } else { 0.0 };
        let below = if wire_end.is_some() { HEADER + ROW / 2.0 } else { 0.0 };
        let node = item.node(&self.origin.folder).at(at - Vec2::new(beside, below));
        let name = self.edit(|graph| {
            let wanted = if item.item_origin == ItemOrigin::Preset { canonical(&item.name) } else { item.name.clone() };
            let name = graph.add(&wanted, node);
            // A new node has no other wire, so this one closes no cycle.
            if let Some(wire_end) = wire_end
                && let Some(partner) = wire_end.partner(&item.interface, &name)
            {
                wire_end.join(&partner, graph).ok();
            }
            // A material or a scene is a result itself, and takes over from a new document's unused output.
            let results = graph.results();
            if let ([a, b], true) = (&results[..], item.definition.kind != nodes::OUTPUT.kind) {
                let unused = [a, b].into_iter().find(|(_, node)| node.is(&nodes::OUTPUT) && node.wires.is_empty());
                let unused = unused.filter(|_| *a.0 == name || *b.0 == name).map(|(name, _)| (*name).clone());
                graph.remove(&unused.into_iter().collect());
            }
            Some(name)
        });
        self.select(name);
        self.to_reveal = self.selection.clone();
    }

    /// The new node covers no other.
    pub fn add_item_near(&mut self, item: &LibraryItem, at: Vec2) {
        self.add_item(item, self.free_place(item.node(&self.origin.folder), at), None);
    }

    /// The place near `at` where a new node covers no other.
    pub fn free_place(&self, node: Node, at: Vec2) -> Vec2 {
        let mut alone = NodeGraph::default();
        alone.add("new", node.at(at));
        at + NodeMeasurer::new(&self.origin.folder).way_to_free_place(&alone, self.graph())
    }

    pub fn expose(&mut self, name: &Name, param: &Param) {
        let input = self.edit(|graph| graph.expose(name, param));
        self.to_reveal = input.into_iter().chain([name.clone()]).collect();
    }

    /// Returns what to tell the artist.
    pub fn save_to_library(&self, library: &mut Personal) -> Result<String, String> {
        let only = self.active_node().filter(|_| self.selection.len() == 1);
        let (name, node) = only.ok_or("Select one node first. To save several, group them")?;
        let file = library.save(name, node, &self.origin.folder);
        let file = file.map_err(|error| format!("\"{name}\" is not saved: {error}"))?;
        Ok(format!("Saved {}. The search finds it by that name", file.display()))
    }

    /// A group opens in place. A shipped kind becomes a group first.
    pub fn enter(&mut self) -> Result<Entered, String> {
        let refusal = || "Select a group or a subgraph first".to_owned();
        let (name, node) = self.active_node().map(|(name, node)| (name.clone(), node.clone())).ok_or_else(refusal)?;
        let entered = match node.value(&nodes::subgraph::PATH) {
            _ if node.graph.is_some() => Entered::Group,
            _ if shipped::find(&node.kind).is_some() => {
                let folder = self.origin.folder.clone();
                self.edit(|graph| graph.node_mut(&name).map(|node| node.embed(&folder, &Files::default())));
                Entered::CopyOf(node.kind)
            }
            Some(Constant::Text(reference)) if node.is(&nodes::SUBGRAPH) && !reference.is_empty() => {
                return Ok(Entered::File(files::follow_reference(&self.origin.folder, &reference)));
            }
            _ => return Err(refusal()),
        };
        self.level = self.level.child(&name);
        self.select([]);
        Ok(entered)
    }

    /// Adds the node that reads a model or an image.
    pub fn add_file(&mut self, file: &Path, at: Vec2) {
        let (definition, path) = match crate::base::mesh::file::is_model(file) {
            true => (&nodes::MESH, nodes::mesh::PATH),
            false => (&nodes::IMAGE, nodes::image::PATH),
        };
        let mut node = Node::of(definition).at(self.free_place(Node::of(definition), at));
        node.set(&path, Literal::text(files::reference_from(&self.origin.folder, file)));
        let name = self.edit(|graph| Some(graph.add(&file.file_stem().unwrap_or_default().to_string_lossy(), node)));
        self.select(name);
        self.to_reveal = self.selection.clone();
    }
}
