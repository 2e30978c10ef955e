//! [`Documents`] holds the open documents, keeps their autosaves up to date, and knows which of them are being closed.
//! It asks the artist nothing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::background::autosave::{Autosave, Draft, DraftId, Provenance, RecoverableDrafts};
use super::open_graph::OpenGraph;
use super::session::StoredTab;
use super::tab::Tab;
use crate::base::{Key, files};
use crate::compile::Origin;
use crate::examples::{self, Example};
use crate::graph::{Document, Node, ReadError, Revision};
use crate::nodes;

pub struct Documents {
    /// Never empty once the editor has started.
    tabs: Vec<Tab>,
    shown: usize,
    tabs_made: u64,
    pub autosave: Autosave,
    /// The revision that each document's autosave holds, and the one that was saved then.
    autosaved: BTreeMap<DraftId, (Revision, Option<Revision>)>,
    data_folder: PathBuf,
    closing: Vec<DraftId>,
    /// While the editor quits, the documents that have been closed for that. The next start opens them again.
    quitting: Option<Vec<StoredTab>>,
}

/// What closing has come to.
pub enum Closing {
    None,
    /// This document is now in view, and must be saved or dropped first.
    Unsaved(DraftId),
    Closed,
    Quit,
}

impl Documents {
    /// `on_failure` is called when an autosave fails.
    pub fn new(data_folder: &Path, on_failure: impl Fn() + Send + 'static) -> Self {
        Self {
            tabs: Vec::new(),
            shown: 0,
            tabs_made: 0,
            autosave: Autosave::new(data_folder.join("autosave"), on_failure),
            autosaved: BTreeMap::new(),
            data_folder: data_folder.to_owned(),
            closing: Vec::new(),
            quitting: None,
        }
    }

    pub fn tabs(&self) -> &[Tab] {
        &self.tabs
    }

    pub fn current(&self) -> &Tab {
        &self.tabs[self.shown]
    }

    pub fn current_mut(&mut self) -> &mut Tab {
        &mut self.tabs[self.shown]
    }

    fn index_of(&self, id: DraftId) -> Option<usize> {
        self.tabs.iter().position(|tab| tab.id == id)
    }

    pub fn get_mut(&mut self, id: DraftId) -> Option<&mut Tab> {
        self.tabs.iter_mut().find(|tab| tab.id == id)
    }

    pub fn show(&mut self, id: DraftId) {
        self.shown = self.index_of(id).unwrap_or(self.shown);
    }

    pub fn show_next(&mut self) {
        self.shown = (self.shown + 1) % self.tabs.len();
    }

    pub fn add(&mut self, open: OpenGraph) {
        self.tabs_made += 1;
        self.tabs.push(Tab::new(DraftId(self.tabs_made), open));
        self.shown = self.tabs.len() - 1;
    }

    pub fn add_blank(&mut self) {
        let mut document = Document::default();
        document.graph.add("out", Node::of(&nodes::OUTPUT).at(glam::Vec2::ZERO));
        let names = ["untitled".to_owned()].into_iter().chain((2_u32..).map(|number| format!("untitled {number}")));
        let name = names.into_iter().find(|name| self.tabs.iter().all(|tab| tab.open.title() != *name));
        self.add(OpenGraph::new(document, Origin::in_folder(&working_folder()), &name.unwrap_or_default()));
    }

    /// A file that is open already comes into view.
    pub fn open_file(&mut self, path: &Path) -> Result<(), ReadError> {
        let is_same = |tab: &Tab| {
            tab.open.origin.file.as_deref().is_some_and(|file| files::resolved(file) == files::resolved(path))
        };
        match self.tabs.iter().position(is_same) {
            Some(index) => self.shown = index,
            None => self.add(OpenGraph::load(path)?),
        }
        Ok(())
    }

    /// Each version has its own, so that a graph saved from an example keeps the files that it was made with.
    pub fn examples_folder(&self) -> PathBuf {
        let folder = self.data_folder.join(concat!("examples-", env!("CARGO_PKG_VERSION")));
        // If this fails, the nodes that need the files say so.
        examples::write_into(&folder).ok();
        folder
    }

    pub fn open_example(&mut self, example: &Example) {
        // A test reads each example, so none is empty for a fault.
        let document = Document::parse(example.text).unwrap_or_default();
        self.add(OpenGraph::new(document, Origin::in_folder(&self.examples_folder()), example.name));
        self.current_mut().example = Some(example.name);
    }

    /// That of the document in view, or else of the last one with a file.
    pub fn likely_folder(&self) -> PathBuf {
        let saved = self.tabs.iter().chain([self.current()]).filter(|tab| tab.open.origin.file.is_some());
        saved.map(|tab| tab.open.origin.folder.clone()).next_back().unwrap_or_else(working_folder)
    }

    pub fn begin_closing(&mut self, id: DraftId) {
        self.closing = vec![id];
        self.quitting = None;
    }

    pub fn stop_closing(&mut self) {
        self.closing = Vec::new();
        self.quitting = None;
    }

    /// If not, closing the unsaved documents begins.
    pub fn may_quit(&mut self) -> bool {
        self.closing = self.tabs.iter().filter(|tab| tab.open.is_dirty()).map(|tab| tab.id).collect();
        if !self.closing.is_empty() {
            self.quitting = Some(Vec::new());
        }
        self.closing.is_empty()
    }

    /// Takes the next step.
    pub fn go_on_closing(&mut self) -> Closing {
        let Some(&id) = self.closing.first() else {
            return if self.quitting.is_some() { Closing::Quit } else { Closing::None };
        };
        if self.get_mut(id).is_some_and(|tab| tab.open.is_dirty()) {
            self.show(id);
            return Closing::Unsaved(id);
        }
        self.discard(id);
        Closing::Closed
    }

    pub fn discard(&mut self, id: DraftId) {
        self.closing.retain(|other| *other != id);
        let Some(index) = self.index_of(id) else { return };
        let tab = self.tabs.remove(index);
        if let Some(closed) = &mut self.quitting {
            closed.extend(StoredTab::of(&tab, index == self.shown));
        }
        self.shown = self.shown.saturating_sub(usize::from(index <= self.shown));
        if self.tabs.is_empty() {
            self.add_blank();
        }
    }

    /// What the next start opens.
    pub fn stored(&self) -> Vec<StoredTab> {
        let open = self.tabs.iter().enumerate().filter_map(|(index, tab)| StoredTab::of(tab, index == self.shown));
        open.chain(self.quitting.iter().flatten().cloned()).collect()
    }

    /// Tells the autosave of every document that has changed, come or gone.
    pub fn autosave(&mut self) {
        let kept: BTreeMap<DraftId, &OpenGraph> = self.tabs.iter().map(|tab| (tab.id, &tab.open)).collect();
        self.autosaved.retain(|id, _| {
            let is_open = kept.contains_key(id);
            if !is_open {
                self.autosave.keep(*id, None);
            }
            is_open
        });
        for (id, open) in kept {
            let state = (open.history.revision(), open.saved);
            if self.autosaved.insert(id, state) != Some(state) {
                let Origin { file, folder } = open.origin.clone();
                let on_disk = open.on_disk.map(|key| format!("{:x}", key.0));
                let provenance = Provenance { title: open.title(), file, folder, on_disk, is_dirty: open.is_dirty() };
                self.autosave.keep(id, Some(Draft { document: Arc::clone(open.history.document()), provenance }));
            }
        }
    }

    pub fn recoverable(&self) -> RecoverableDrafts {
        RecoverableDrafts::find(&self.data_folder.join("autosave"))
    }

    pub fn restore(&mut self, recoverable: RecoverableDrafts) {
        for Draft { document, provenance } in &recoverable.drafts {
            let origin = Origin { file: provenance.file.clone(), folder: provenance.folder.clone() };
            self.tabs.retain(|tab| origin.file.is_none() || tab.open.origin.file != origin.file || tab.open.is_dirty());
            let mut open = OpenGraph::new(Document::clone(document), origin, &provenance.title);
            open.on_disk = provenance.on_disk.as_ref().and_then(|hex| u128::from_str_radix(hex, 16).ok()).map(Key);
            open.saved = open.saved.filter(|_| !provenance.is_dirty);
            self.add(open);
        }
        // The old copies go only when the new ones are safe.
        self.autosave();
        if self.autosave.flush() {
            recoverable.remove();
        }
    }
}

fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_else(|_| std::env::temp_dir())
}
