//! The history provides undo and redo. Any change to a document is recorded as the nodes that it replaced, so no edit
//! needs an inverse.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Document, Name, Node, NodeGraph};

const STEP_LIMIT: usize = 1000;

/// Edits that follow each other with the same gesture are one step, such as all those of one drag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gesture(pub u64);

/// Names one state of a document. Undoing an edit returns to the revision before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u64);

struct UndoStep {
    /// The nodes as they are on the other side of the step. `None` where there is no such node.
    nodes: Vec<(Name, Option<Arc<Node>>)>,
    revision: Revision,
}

pub struct History {
    document: Arc<Document>,
    revision: Revision,
    revisions_made: u64,
    undo: VecDeque<UndoStep>,
    redo: Vec<UndoStep>,
    /// The gesture of the last edit, and the document before that gesture.
    open: Option<(Gesture, Arc<Document>)>,
}

impl History {
    pub fn new(document: Document) -> Self {
        Self {
            document: Arc::new(document),
            revision: Revision(0),
            revisions_made: 0,
            undo: VecDeque::new(),
            redo: Vec::new(),
            open: None,
        }
    }

    pub fn document(&self) -> &Arc<Document> {
        &self.document
    }

    pub fn revision(&self) -> Revision {
        self.revision
    }

    /// An edit that changes nothing leaves no step.
    pub fn edit<T>(&mut self, gesture: Option<Gesture>, change: impl FnOnce(&mut NodeGraph) -> T) -> T {
        let mut changed = Document::clone(&self.document);
        let result = change(&mut changed.graph);
        if replaced(&self.document.graph, &changed.graph).is_empty() {
            return result;
        }
        let before = std::mem::replace(&mut self.document, Arc::new(changed));
        let continued = self.open.take().filter(|(open, _)| Some(*open) == gesture).map(|(_, start)| start);
        let continued_step = if continued.is_some() { self.undo.pop_back() } else { None };
        let revision = continued_step.map_or(self.revision, |step| step.revision);
        let start = continued.unwrap_or(before);
        self.undo.push_back(UndoStep { nodes: replaced(&start.graph, &self.document.graph), revision });
        if self.undo.len() > STEP_LIMIT {
            self.undo.pop_front();
        }
        self.open = gesture.map(|gesture| (gesture, start));
        self.redo.clear();
        self.revisions_made += 1;
        self.revision = Revision(self.revisions_made);
        result
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(step) = self.undo.pop_back() {
            let back = self.cross(step);
            self.redo.push(back);
        }
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.redo.pop() {
            let back = self.cross(step);
            self.undo.push_back(back);
        }
    }

    /// Changes every node of every state alike, as when the file moves and its paths must follow.
    pub fn rewrite(&mut self, change: impl Fn(&mut Arc<Node>)) {
        self.open = None;
        Arc::make_mut(&mut self.document).graph.nodes.values_mut().for_each(&change);
        let steps = self.undo.iter_mut().chain(&mut self.redo);
        steps.flat_map(|step| &mut step.nodes).filter_map(|(_, node)| node.as_mut()).for_each(change);
    }

    /// Applies a step, and returns the one that leads back.
    fn cross(&mut self, mut step: UndoStep) -> UndoStep {
        self.open = None;
        let nodes = &mut Arc::make_mut(&mut self.document).graph.nodes;
        for (name, other) in &mut step.nodes {
            *other = match other.take() {
                Some(node) => nodes.insert(name.clone(), node),
                None => nodes.remove(name),
            };
        }
        std::mem::swap(&mut self.revision, &mut step.revision);
        step
    }
}

/// What `before` holds wherever `after` differs.
fn replaced(before: &NodeGraph, after: &NodeGraph) -> Vec<(Name, Option<Arc<Node>>)> {
    let mut result = Vec::new();
    let mut new = after.nodes.iter().peekable();
    for (name, old) in &before.nodes {
        while let Some((added, _)) = new.next_if(|(other, _)| *other < name) {
            result.push((added.clone(), None));
        }
        if new.next_if(|(other, _)| *other == name).is_none_or(|(_, node)| !Arc::ptr_eq(old, node) && old != node) {
            result.push((name.clone(), Some(Arc::clone(old))));
        }
    }
    result.extend(new.map(|(added, _)| (added.clone(), None)));
    result
}
