//! The artist's own library is a folder of graph files.
//!
//! A file of one node is that node, and any other graph is a group. The images and fonts that saved nodes read are
//! copied into the folder, and from there to beside each document that uses them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{ItemOrigin, LibraryItem};
use crate::base::files::{self, WriteError};
use crate::base::{Files, Key, text};
use crate::graph::{DEPTH_LIMIT, Document, Name, Node, NodeGraph};
use crate::nodes;

/// The folder for copied files, in the library and beside a document.
const FILES_FOLDER: &str = "library_files";
const STEM_LIMIT: usize = 60;

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("{0}")]
    Subgraph(String),
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: std::io::Error },
    #[error(transparent)]
    Write(#[from] WriteError),
}

pub struct Personal {
    folder: PathBuf,
    items: Vec<LibraryItem>,
    /// Why each file that gave no item did not.
    pub faults: Vec<String>,
}

impl Personal {
    pub(super) fn new(folder: PathBuf) -> Self {
        let mut personal = Self { folder: files::resolved(&folder), items: Vec::new(), faults: Vec::new() };
        personal.refresh();
        personal
    }

    pub fn items(&self) -> &[LibraryItem] {
        &self.items
    }

    /// Reads the folder again.
    pub fn refresh(&mut self) {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let is_graph = |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ron"));
        self.items.clear();
        self.faults.clear();
        for path in entries.filter(is_graph).collect::<BTreeSet<_>>() {
            match self.load(&path) {
                Ok(item) => self.items.push(item),
                Err(fault) => self.faults.push(fault),
            }
        }
    }

    fn load(&self, path: &Path) -> Result<LibraryItem, String> {
        let Document { comment, graph } = Document::load(path).map_err(|error| error.to_string())?;
        let mut node = match graph.nodes.values().next() {
            Some(only) if graph.nodes.len() == 1 => Arc::clone(only),
            _ => Arc::new(Node { graph: Some(graph), comment, ..Node::of(&nodes::GROUP) }),
        };
        embed_subgraphs(&mut node, &self.folder, 0).map_err(|cause| format!("{}: {cause}", path.display()))?;
        Node::change_paths(&mut node, &|it| files::follow_reference(&self.folder, it).to_string_lossy().into_owned());
        let node = Node { wires: BTreeMap::new(), position: None, ..Arc::unwrap_or_clone(node) };
        let unknown = format!("{}: unknown kind \"{}\"", path.display(), text::excerpt(&node.kind));
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let help = node.comment.clone();
        LibraryItem::new(ItemOrigin::Personal, &name, &help, node).ok_or(unknown)
    }

    /// Saves a node of a graph in `folder`, without its wires. It never replaces another item, and returns its file.
    pub fn save(&mut self, name: &Name, node: &Node, folder: &Path) -> Result<PathBuf, SaveError> {
        let mut node = Arc::new(Node { wires: BTreeMap::new(), position: None, bypass: false, ..node.clone() });
        embed_subgraphs(&mut node, folder, 0).map_err(SaveError::Subgraph)?;
        let mut graph = NodeGraph { nodes: [(name.clone(), node)].into() };
        let copies = copy_files(&graph, folder, |_| true, &self.folder)?;
        let copied = |reference: &str| files::reference_from(&self.folder, &copies[reference]);
        for node in graph.nodes.values_mut() {
            Node::change_paths(node, &copied);
        }
        let text = Document { comment: String::new(), graph }.to_string();
        let path = self.free_file(name, &text);
        write_with_folders(&path, text.as_bytes())?;
        self.refresh();
        Ok(path)
    }

    /// A file that does not exist, or that already holds `text`.
    fn free_file(&self, name: &str, text: &str) -> PathBuf {
        let is_safe = |letter: char| letter.is_alphanumeric() || " -_".contains(letter);
        let stem: String = name.trim().chars().take(STEM_LIMIT).map(|it| if is_safe(it) { it } else { '_' }).collect();
        let stem = if stem.is_empty() { "node" } else { &stem };
        let mut path = self.folder.join(format!("{stem}.ron"));
        for number in 2_u64.. {
            if !path.exists() || fs::read(&path).is_ok_and(|held| held == text.as_bytes()) {
                break;
            }
            path = self.folder.join(format!("{stem} {number}.ron"));
        }
        path
    }

    /// Copies into `target` the library's files that a graph in `folder` reads. Returns the copy for each reference.
    pub fn gather(
        &self,
        graph: &NodeGraph,
        folder: &Path,
        target: &Path,
    ) -> Result<BTreeMap<String, PathBuf>, SaveError> {
        let own = files::resolved(&self.folder);
        copy_files(graph, folder, |file| file.is_file() && files::resolved(file).starts_with(&own), target)
    }
}

/// Turns each `subgraph` in a node into a group, so that the node needs no other graph file.
fn embed_subgraphs(node: &mut Arc<Node>, folder: &Path, depth: usize) -> Result<(), String> {
    if depth > DEPTH_LIMIT {
        return Err(format!("subgraphs are nested deeper than the limit of {DEPTH_LIMIT}"));
    }
    let node = Arc::make_mut(node);
    if node.is(&nodes::SUBGRAPH) {
        node.embed(folder, &Files::default())?;
    }
    if let Some(graph) = &mut node.graph {
        for inner in graph.nodes.values_mut() {
            embed_subgraphs(inner, folder, depth + 1)?;
        }
    }
    Ok(())
}

/// Each copy is in a folder named after its content, so that files of one name never replace each other.
fn copy_files(
    graph: &NodeGraph,
    folder: &Path,
    is_wanted: impl Fn(&Path) -> bool,
    target: &Path,
) -> Result<BTreeMap<String, PathBuf>, SaveError> {
    let references = RefCell::new(BTreeSet::new());
    for node in graph.nodes.values() {
        Node::change_paths(&mut Arc::clone(node), &|reference| {
            references.borrow_mut().insert(reference.to_owned());
            reference.to_owned()
        });
    }
    let mut copies = BTreeMap::new();
    for reference in references.into_inner() {
        let path = files::follow_reference(folder, &reference);
        if is_wanted(&path) {
            let bytes = fs::read(&path).map_err(|cause| SaveError::Read { path: path.clone(), cause })?;
            let content = format!("{:012x}", Key::of(&bytes).0 >> 80);
            let copy = target.join(FILES_FOLDER).join(content).join(path.file_name().unwrap_or_default());
            // The artist may have painted on an earlier copy.
            if !copy.is_file() {
                write_with_folders(&copy, &bytes)?;
            }
            copies.insert(reference, copy);
        }
    }
    Ok(copies)
}

fn write_with_folders(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    fs::create_dir_all(files::folder_of(path)).map_err(WriteError::at(path))?;
    files::write_atomically(path, contents)
}
