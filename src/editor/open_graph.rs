//! An [`OpenGraph`] is one open document, with its history, its file, and what is selected in it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::node_layout::NodeMeasurer;
use crate::base::files::{self, WriteError};
use crate::base::{Files, Key};
use crate::compile::{Origin, Target};
use crate::graph::{self, Document, Gesture, History, Name, Node, NodeGraph, NodePath, ReadError, Revision};
use crate::library::{Personal, SaveError};
use crate::nodes;
use crate::schema::Interface;

pub struct OpenGraph {
    pub history: History,
    /// Its paths are absolute.
    pub origin: Origin,
    /// What it is called until it has a file.
    pub draft_name: String,
    /// `None` if no state in the history is on disk.
    pub saved: Option<Revision>,
    /// Stands for the file's bytes when they were last read or written.
    pub on_disk: Option<Key>,
    /// The group that the canvas shows.
    pub level: NodePath,
    pub selection: BTreeSet<Name>,
    /// The node in the inspector.
    pub active: Option<Name>,
    /// Nodes that the canvas is to bring into view.
    pub to_reveal: BTreeSet<Name>,
    /// For the interfaces of subgraphs.
    files: Files,
    /// Changes with each press of a mouse button or a key, so that one drag is one step.
    pub gesture: Gesture,
    /// The latest state that differs from the one before in more than layout.
    meaning: Arc<Document>,
    meaning_of: Option<Revision>,
}

fn key_of_file(path: &Path) -> Option<Key> {
    std::fs::read(path).ok().map(Key::of)
}

impl OpenGraph {
    pub fn new(mut document: Document, origin: Origin, draft_name: &str) -> Self {
        place_new_nodes(&mut document.graph, &NodeMeasurer::new(&origin.folder));
        let history = History::new(document);
        Self {
            saved: Some(history.revision()),
            meaning: Arc::clone(history.document()),
            meaning_of: None,
            history,
            origin,
            draft_name: draft_name.to_owned(),
            on_disk: None,
            level: NodePath::default(),
            selection: BTreeSet::new(),
            active: None,
            to_reveal: BTreeSet::new(),
            files: Files::default(),
            gesture: Gesture(0),
        }
    }

    pub fn load(path: &Path) -> Result<Self, ReadError> {
        let path = absolute(path);
        let document = Document::load(&path)?;
        Ok(Self { on_disk: key_of_file(&path), ..Self::new(document, Origin::of_file(&path), "") })
    }

    pub fn title(&self) -> String {
        let name = self.origin.file.as_ref().and_then(|file| file.file_name());
        name.map_or_else(|| self.draft_name.clone(), |name| name.to_string_lossy().into_owned())
    }

    /// With a dot if it has unsaved changes.
    pub fn marked_title(&self) -> String {
        format!("{}{}", self.title(), if self.is_dirty() { " •" } else { "" })
    }

    pub fn is_dirty(&self) -> bool {
        self.saved != Some(self.history.revision())
    }

    /// Whether saving would overwrite what another program has written.
    pub fn changed_on_disk(&self) -> bool {
        self.origin.file.as_deref().and_then(key_of_file).is_some_and(|now| Some(now) != self.on_disk)
    }

    /// In another folder, relative paths are rewritten. If writing fails, nothing changes.
    pub fn save_as(&mut self, path: &Path) -> Result<(), WriteError> {
        let origin = Origin::of_file(&absolute(path));
        let has_moved = files::resolved(&origin.folder) != files::resolved(&self.origin.folder);
        let old_folder = self.origin.folder.clone();
        let move_paths = |node: &mut Arc<Node>| Node::move_paths(node, &old_folder, &origin.folder);
        let mut document = Document::clone(self.history.document());
        if has_moved {
            document.graph.nodes.values_mut().for_each(move_paths);
        }
        let text = document.to_string();
        // A link to the graph stays a link.
        files::write_atomically(&files::resolved(path), text.as_bytes())?;
        if has_moved {
            self.history.rewrite(move_paths);
            self.meaning = Arc::clone(self.history.document());
            self.meaning_of = None;
        }
        self.saved = Some(self.history.revision());
        self.on_disk = Some(Key::of(text.into_bytes()));
        self.origin = origin;
        Ok(())
    }

    /// Copies the files that it reads from the personal library into `target`, and reads them there from now on.
    pub fn gather_files(&mut self, library: &Personal, target: &Path) -> Result<(), SaveError> {
        let folder = self.origin.folder.clone();
        let copies = library.gather(&self.history.document().graph, &folder, target)?;
        if !copies.is_empty() {
            let copied =
                |old: &str| copies.get(old).map_or(old.to_owned(), |copy| files::reference_from(&folder, copy));
            self.history.rewrite(|node| Node::change_paths(node, &copied));
            self.meaning = Arc::clone(self.history.document());
            self.meaning_of = None;
        }
        Ok(())
    }

    /// The graph that the canvas shows.
    pub fn graph(&self) -> &NodeGraph {
        let root = &self.history.document().graph;
        root.level(&self.level.0).unwrap_or(root)
    }

    pub fn node_at(&self, path: &NodePath) -> Option<&Node> {
        let (name, level) = path.0.split_last()?;
        self.history.document().graph.level(level)?.node(name)
    }

    /// It is empty if the node or its kind is unknown.
    pub fn interface_at(&self, path: &NodePath) -> Interface {
        let interface = self.node_at(path).and_then(|node| graph::interface_of(node, &self.origin.folder, &self.files));
        interface.unwrap_or_default()
    }

    /// What is wired to a parameter of a node of the level.
    pub fn source_of(&self, node: &Node, param: &str) -> Option<Target> {
        let wire = node.wires.get(param)?;
        let node = self.level.child(self.graph().nodes.get_key_value(wire.node.as_str())?.0);
        Some(Target { output: self.interface_at(&node).output_index(wire.port.as_deref())?, node })
    }

    /// The result of the level, if it has one, or else of the document. An `output` without a wire is none yet.
    pub fn result(&self) -> Option<NodePath> {
        let first = |graph: &NodeGraph, level: &NodePath| {
            let mut results = graph.results();
            results.retain(|(_, node)| !node.is(&nodes::OUTPUT) || !node.wires.is_empty());
            results
                .iter()
                .find(|(_, node)| !node.wires.is_empty())
                .or(results.first())
                .map(|(name, _)| level.child(name))
        };
        first(self.graph(), &self.level).or_else(|| first(&self.history.document().graph, &NodePath::default()))
    }

    /// One step of the history.
    pub fn edit<T: Default>(&mut self, change: impl FnOnce(&mut NodeGraph) -> T) -> T {
        self.edit_level(None, change)
    }

    /// Part of the step that the current press of the mouse began.
    pub fn edit_in_gesture<T: Default>(&mut self, change: impl FnOnce(&mut NodeGraph) -> T) -> T {
        self.edit_level(Some(self.gesture), change)
    }

    pub fn edit_node(&mut self, name: &Name, change: impl FnOnce(&mut Node)) {
        self.edit_in_gesture(|graph| graph.node_mut(name).map(change));
    }

    fn edit_level<T: Default>(&mut self, gesture: Option<Gesture>, change: impl FnOnce(&mut NodeGraph) -> T) -> T {
        let result = self.history.edit(gesture, |root| root.level_mut(&self.level.0).map(change).unwrap_or_default());
        self.forget_what_is_gone();
        result
    }

    /// Leaves a group, or deselects a node, that an edit or an undo has removed.
    pub fn forget_what_is_gone(&mut self) {
        let document = Arc::clone(self.history.document());
        while document.graph.level(&self.level.0).is_none() {
            self.level.0.pop();
        }
        let graph = document.graph.level(&self.level.0).unwrap_or(&document.graph);
        self.selection.retain(|name| graph.nodes.contains_key(name));
        self.active.take_if(|name| !graph.nodes.contains_key(name));
    }

    pub fn select(&mut self, names: impl IntoIterator<Item = Name>) {
        self.selection = names.into_iter().collect();
        self.active = self.selection.first().filter(|_| self.selection.len() == 1).cloned();
    }

    pub fn active_node(&self) -> Option<(&Name, &Node)> {
        self.active.as_ref().and_then(|name| Some((name, self.graph().node(name)?)))
    }

    /// The document to render. It stays the same while nodes are only moved.
    pub fn meaning(&mut self) -> Arc<Document> {
        let document = self.history.document();
        let revision = self.history.revision();
        let last_checked = self.meaning_of.replace(revision);
        if last_checked != Some(revision) && !document.graph.means_the_same_as(&self.meaning.graph) {
            self.meaning = Arc::clone(document);
        }
        Arc::clone(&self.meaning)
    }
}

pub fn absolute(path: &Path) -> PathBuf {
    files::resolved(files::folder_of(path)).join(path.file_name().unwrap_or_default())
}

/// Arranges the nodes that have no position, below those that have.
pub fn place_new_nodes(graph: &mut NodeGraph, measurer: &NodeMeasurer) {
    let groups: Vec<Name> =
        graph.nodes.iter().filter(|(_, node)| node.graph.is_some()).map(|(name, _)| name.clone()).collect();
    for name in &groups {
        if let Some(inner) = graph.node_mut(name).and_then(|node| node.graph.as_mut()) {
            place_new_nodes(inner, measurer);
        }
    }
    let unplaced: BTreeSet<Name> =
        graph.nodes.iter().filter(|(_, node)| node.position.is_none()).map(|(name, _)| name.clone()).collect();
    if unplaced.is_empty() {
        return;
    }
    let bottom = graph
        .nodes
        .values()
        .filter_map(|node| Some(node.position?.y + measurer.rect(node).height() + 40.0))
        .reduce(f32::max);
    graph.shift(&unplaced, glam::Vec2::Y * bottom.unwrap_or(0.0));
    graph::arrange(graph, &unplaced, &|node| measurer.rect(node).height());
}
