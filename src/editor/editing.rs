//! The commands that change a graph. Each is one step of the history.

use std::collections::BTreeSet;
use std::path::Path;

use glam::Vec2;

use super::canvas::Ruler;
use super::open_graph::{OpenGraph, place_new_nodes};
use crate::base::files;
use crate::graph::{self, Document, Graph, Name, Node};
use crate::nodes;
use crate::schema::Literal;

const DUPLICATE_OFFSET: Vec2 = Vec2::new(40.0, 40.0);

impl OpenGraph {
    /// The selection as a graph file. Its paths are absolute, so that they hold in any document.
    pub fn copied_text(&self) -> Option<String> {
        let mut graph = self.graph().excerpt(&self.selection);
        graph.drop_loose_wires();
        let absolute = |reference: &str| {
            files::resolved(&files::follow_reference(&self.origin.folder, reference)).to_string_lossy().into_owned()
        };
        graph.nodes.values_mut().for_each(|node| Node::change_paths(node, &absolute));
        (!graph.nodes.is_empty()).then(|| Document { comment: String::new(), graph }.to_string())
    }

    pub fn paste(&mut self, text: &str, at: Vec2) -> Result<(), String> {
        let mut pasted =
            Document::parse(text).map_err(|error| format!("The clipboard holds no nodes ({error})"))?.graph;
        let folder = &self.origin.folder;
        pasted.nodes.values_mut().for_each(|node| Node::move_paths(node, folder, folder));
        place_new_nodes(&mut pasted, &Ruler::new(folder));
        let offset = at - pasted.corner();
        self.add_copies(pasted, offset);
        Ok(())
    }

    /// The copies read what the originals read.
    pub fn duplicate(&mut self) {
        self.add_copies(self.graph().excerpt(&self.selection), DUPLICATE_OFFSET);
    }

    fn add_copies(&mut self, copies: Graph, offset: Vec2) {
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
            names.iter().for_each(|name| graph.node_mut(name).into_iter().for_each(|node| node.bypass = bypass))
        });
    }

    pub fn rename(&mut self, old: &Name, wish: &str) {
        if let Some(new) = self.history.edit(None, |root| root.rename(&self.level.0, old, wish)) {
            if self.selection.remove(old) {
                self.selection.insert(new.clone());
            }
            self.active = self.active.take().map(|active| if active == *old { new } else { active });
        }
    }

    pub fn frame_selection(&mut self, otherwise_at: Vec2) {
        let frame = Ruler::new(&self.origin.folder)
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
        let ruler = Ruler::new(&self.origin.folder);
        self.edit(|graph| {
            let framed = ruler.frames_with_contents(graph);
            graph::arrange(graph, &names, &|node| ruler.rect(node).height());
            for (name, members) in framed.iter().filter(|(_, members)| !members.is_disjoint(&names)) {
                if let Some((fitted, frame)) = ruler.frame_around(&graph.excerpt(members)).zip(graph.node_mut(name)) {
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

    /// Adds the node that reads a model or an image.
    pub fn add_file(&mut self, file: &Path, at: Vec2) {
        let (definition, path) = match crate::base::mesh::file::is_model(file) {
            true => (&nodes::MESH, nodes::mesh::PATH),
            false => (&nodes::IMAGE, nodes::image::PATH),
        };
        let mut node = Node::of(definition).at(at);
        node.set(&path, Literal::Text(files::reference_from(&self.origin.folder, file)));
        let name = self.edit(|graph| Some(graph.add(&file.file_stem().unwrap_or_default().to_string_lossy(), node)));
        self.select(name);
    }
}
