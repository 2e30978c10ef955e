//! The open documents and their files: opening, saving, closing and recovering, and the questions on the way.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::{self, ViewportCommand};

use super::app::{App, Launch};
use super::background::autosave::{Autosave, Draft, DraftId, Orphans, Provenance};
use super::export_form::Settings;
use super::exporting::Export;
use super::file_dialog::{Answer, Mode, Picker, Query, SystemDialogs};
use super::inspector::Browse;
use super::open_graph::{OpenGraph, absolute};
use super::question::{Question, Reply};
use super::tab::Tab;
use crate::base::image_file::IMAGE_EXTENSIONS;
use crate::base::{Key, files};
use crate::compile::Origin;
use crate::examples::{self, Example};
use crate::export::Format;
use crate::graph::{Document, Node, Revision};
use crate::nodes;
use crate::schema::{FileKind, Literal};

const RECENT_LIMIT: usize = 12;
/// A killed editor holds its autosaves until the system has finished with it.
const SECOND_LOOK: Duration = Duration::from_secs(3);
const FIRST_EXAMPLE: &str = "marble";

/// What a file is being picked for.
pub enum Errand {
    Open,
    SaveAs(DraftId),
    Param(Browse),
    /// With the place for its node.
    ImportImage(glam::Vec2),
    Export(Settings),
}

pub struct Documents {
    /// Never empty once the editor has started.
    pub tabs: Vec<Tab>,
    pub shown: usize,
    tabs_made: u64,
    pub autosave: Autosave,
    /// The revision that each document's autosave holds, and the one that was saved then.
    autosaved: BTreeMap<DraftId, (Revision, Option<Revision>)>,
    data_folder: PathBuf,
    system_dialogs: Option<SystemDialogs>,
    picker: Option<(Picker, Errand)>,
    questions: Vec<Question>,
    /// The documents still to be closed, and whether the editor then quits.
    closing: Vec<DraftId>,
    is_quitting: bool,
    /// When to look again for the work of an editor that was still there at the start.
    second_look: Option<Instant>,
}

impl Documents {
    pub fn new(launch: &Launch, cc: &eframe::CreationContext) -> Self {
        let ctx = cc.egui_ctx.clone();
        Self {
            tabs: Vec::new(),
            shown: 0,
            tabs_made: 0,
            autosave: Autosave::new(launch.data_folder.join("autosave"), move || ctx.request_repaint()),
            autosaved: BTreeMap::new(),
            data_folder: launch.data_folder.clone(),
            system_dialogs: launch.system_dialogs.then(|| SystemDialogs::of_window(cc)),
            picker: None,
            questions: Vec::new(),
            closing: Vec::new(),
            is_quitting: false,
            second_look: None,
        }
    }

    pub fn current(&self) -> &Tab {
        &self.tabs[self.shown]
    }

    pub fn current_mut(&mut self) -> &mut Tab {
        &mut self.tabs[self.shown]
    }

    pub fn index_of(&self, id: DraftId) -> Option<usize> {
        self.tabs.iter().position(|tab| tab.id == id)
    }

    pub fn show_next(&mut self) {
        self.shown = (self.shown + 1) % self.tabs.len();
    }

    pub fn add(&mut self, open: OpenGraph) {
        self.tabs_made += 1;
        self.tabs.push(Tab::new(DraftId(self.tabs_made), open));
        self.shown = self.tabs.len() - 1;
    }

    pub fn has_dialog(&self) -> bool {
        self.picker.is_some() || !self.questions.is_empty()
    }

    pub fn fail(&mut self, message: impl ToString) {
        self.questions.push(Question::Failure(message.to_string()));
    }

    /// Each version has its own, so that a graph saved from an example keeps the files that it was made with.
    pub fn examples_folder(&self) -> PathBuf {
        let folder = self.data_folder.join(concat!("examples-", env!("CARGO_PKG_VERSION")));
        // If this fails, the nodes that need the files say so.
        examples::write_into(&folder).ok();
        folder
    }

    pub fn open_example(&mut self, example: &Example) {
        match Document::parse(example.text) {
            Ok(document) => {
                self.add(OpenGraph::new(document, Origin::in_folder(&self.examples_folder()), example.name))
            }
            Err(error) => self.fail(error),
        }
    }

    pub fn ask(&mut self, errand: Errand, ctx: &egui::Context) {
        let open = &self.current().open;
        let saved_folders = self.tabs.iter().chain([self.current()]).filter(|tab| tab.open.origin.file.is_some());
        let folder = saved_folders.map(|tab| tab.open.origin.folder.clone()).next_back().unwrap_or_else(working_folder);
        let stem = open.title().trim_end_matches(".ron").to_owned();
        let (title, mode, extensions): (_, _, &[&str]) = match &errand {
            Errand::Open | Errand::Param(Browse { kind: FileKind::Graph, .. }) => {
                ("Open a Graph", Mode::Open, &["ron"])
            }
            Errand::SaveAs(_) => ("Save the Graph", Mode::Save(format!("{stem}.ron")), &["ron"]),
            Errand::Param(Browse { kind: FileKind::Image, .. }) => ("Choose an Image", Mode::Open, IMAGE_EXTENSIONS),
            Errand::Param(Browse { kind: FileKind::Mesh, .. }) => {
                ("Choose a Model", Mode::Open, crate::base::mesh::file::EXTENSIONS)
            }
            Errand::ImportImage(_) => ("Import an Image", Mode::Open, IMAGE_EXTENSIONS),
            Errand::Param(Browse { kind: FileKind::Font, .. }) => ("Choose a Font", Mode::Open, &["ttf", "otf", "ttc"]),
            Errand::Param(Browse { kind: FileKind::Library, .. }) => ("Choose a Cluster Library", Mode::Open, &[]),
            Errand::Export(Settings { engine: None, .. }) => {
                ("Export the Image", Mode::Save(format!("{stem}.png")), Format::EXTENSIONS)
            }
            Errand::Export(_) => ("Export into a Folder", Mode::Folder, &[]),
        };
        self.picker =
            Some((Picker::open(Query { title, mode, folder, extensions }, self.system_dialogs.as_ref(), ctx), errand));
    }

    pub fn begin_closing(&mut self, ids: Vec<DraftId>, is_quitting: bool) {
        (self.closing, self.is_quitting) = (ids, is_quitting);
    }

    fn stop_closing(&mut self) {
        self.begin_closing(Vec::new(), false);
    }

    /// If not, the questions that stand in the way begin.
    pub fn may_quit(&mut self) -> bool {
        let dirty: Vec<DraftId> = self.tabs.iter().filter(|tab| tab.open.is_dirty()).map(|tab| tab.id).collect();
        let is_clean = dirty.is_empty();
        self.begin_closing(dirty, !is_clean);
        is_clean
    }

    /// Tells the autosave of every document that has changed, come or gone.
    pub fn autosave(&mut self) {
        let kept: BTreeMap<DraftId, &OpenGraph> = self.tabs.iter().map(|tab| (tab.id, &tab.open)).collect();
        self.autosaved.retain(|id, _| {
            kept.contains_key(id) || {
                self.autosave.keep(*id, None);
                false
            }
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

    pub fn orphans(&self) -> Orphans {
        Orphans::find(&self.data_folder.join("autosave"))
    }

    /// Returns whether they hold anything that their files do not.
    pub fn offer(&mut self, orphans: Orphans) -> bool {
        let has_news = !orphans.drafts.iter().all(Draft::is_in_its_file);
        if has_news {
            self.questions.push(Question::Recover(orphans))
        } else {
            orphans.remove()
        }
        has_news
    }

    fn restore(&mut self, orphans: Orphans) {
        for Draft { document, provenance } in &orphans.drafts {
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
            orphans.remove();
        }
    }
}

fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_else(|_| std::env::temp_dir())
}

impl App {
    pub fn open_first(&mut self, launch: &Launch) {
        launch.files.iter().for_each(|file| self.open_file(file));
        if launch.resuming {
            self.documents.restore(self.documents.orphans());
            self.status
                .report(Err("The graphics device was lost, so Sward has restarted with your documents".to_owned()));
        } else {
            let orphans = self.documents.orphans();
            let may_appear = orphans.are_others_running && orphans.drafts.is_empty();
            self.documents.second_look = may_appear.then(|| Instant::now() + SECOND_LOOK);
            self.documents.offer(orphans);
        }
        if let Some(example) =
            examples::all().iter().find(|example| example.name == FIRST_EXAMPLE && self.documents.tabs.is_empty())
        {
            self.documents.open_example(example);
        }
        if self.documents.tabs.is_empty() {
            self.new_document();
        }
    }

    pub fn new_document(&mut self) {
        let mut document = Document::default();
        document.graph.add("out", Node::of(&nodes::OUTPUT).at(glam::Vec2::ZERO));
        let names = ["untitled".to_owned()].into_iter().chain((2_u32..).map(|number| format!("untitled {number}")));
        let name = names.into_iter().find(|name| self.documents.tabs.iter().all(|tab| tab.open.title() != *name));
        self.documents.add(OpenGraph::new(document, Origin::in_folder(&working_folder()), &name.unwrap_or_default()));
    }

    pub fn open_file(&mut self, path: &Path) {
        let is_same = |tab: &Tab| {
            tab.open.origin.file.as_deref().is_some_and(|file| files::resolved(file) == files::resolved(path))
        };
        if let Some(index) = self.documents.tabs.iter().position(is_same) {
            self.documents.shown = index;
            return;
        }
        match OpenGraph::load(path) {
            Ok(open) => {
                self.documents.add(open);
                self.remember(path);
            }
            Err(error) => self.documents.fail(error),
        }
    }

    fn remember(&mut self, path: &Path) {
        let (recent, path) = (&mut self.preferences.recent, absolute(path));
        recent.retain(|known| *known != path);
        // The preferences are text.
        recent.splice(..0, path.to_str().map(PathBuf::from));
        recent.truncate(RECENT_LIMIT);
        self.preferences.exports.retain(|graph, _| recent.contains(graph));
    }

    /// Saves at once, or asks what must be asked first.
    pub fn save_document(&mut self, id: DraftId, ctx: &egui::Context) {
        let Some(open) = self.documents.index_of(id).map(|index| &self.documents.tabs[index].open) else { return };
        match open.origin.file.clone() {
            None => self.documents.ask(Errand::SaveAs(id), ctx),
            Some(path) if open.changed_on_disk() => {
                self.documents.questions.push(Question::Overwrite {
                    id,
                    path,
                    reason: "has been changed by another program",
                });
            }
            Some(path) => self.write(id, &path),
        }
    }

    fn write(&mut self, id: DraftId, path: &Path) {
        let Some(index) = self.documents.index_of(id) else { return };
        let open = &mut self.documents.tabs[index].open;
        let gathered = open.gather_files(&self.library.personal, files::folder_of(path));
        match gathered.and_then(|()| Ok(open.save_as(path)?)) {
            Ok(()) => {
                self.remember(path);
                let export =
                    self.exports.of_unsaved.remove(&id).filter(|it| it.path.to_str().and(path.to_str()).is_some());
                self.preferences.exports.extend(export.map(|export| (absolute(path), export)));
                self.status.say(format!("Saved {}", path.display()));
            }
            Err(error) => {
                self.documents.stop_closing();
                self.documents.fail(format!("{error}. Your work is still here, and any old file is whole."));
            }
        }
    }

    /// Shows the picker or the question that is open, and goes on closing documents when there is none.
    pub fn document_dialogs(&mut self, ctx: &egui::Context) {
        if self.documents.second_look.take_if(|due| *due <= Instant::now()).is_some() {
            self.documents.offer(self.documents.orphans());
        } else if let Some(due) = self.documents.second_look {
            ctx.request_repaint_after(due.saturating_duration_since(Instant::now()));
        }
        if let Some((mut picker, errand)) = self.documents.picker.take() {
            match picker.update(ctx) {
                Answer::Waiting => return self.documents.picker = Some((picker, errand)),
                Answer::Cancelled => self.documents.stop_closing(),
                Answer::Picked(path) => self.use_picked(errand, path, ctx),
            }
        } else if let Some(question) = self.documents.questions.pop() {
            match question.put(&self.documents.current().open.title(), ctx) {
                Some(reply) => self.act_on(question, reply, ctx),
                None => return self.documents.questions.push(question),
            }
        } else if let Some(&id) = self.documents.closing.first() {
            match self.documents.index_of(id) {
                Some(index) if self.documents.tabs[index].open.is_dirty() => {
                    self.documents.shown = index;
                    self.documents.questions.push(Question::Unsaved(id));
                }
                _ => self.drop_document(id),
            }
        } else if std::mem::take(&mut self.documents.is_quitting) {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        } else {
            return;
        }
        ctx.request_repaint();
    }

    fn drop_document(&mut self, id: DraftId) {
        let documents = &mut self.documents;
        documents.closing.retain(|other| *other != id);
        documents.shown = documents
            .shown
            .saturating_sub(usize::from(documents.index_of(id).is_some_and(|index| index <= documents.shown)));
        documents.tabs.retain(|tab| tab.id != id);
        if documents.tabs.is_empty() {
            self.new_document();
        }
    }

    fn use_picked(&mut self, errand: Errand, path: PathBuf, ctx: &egui::Context) {
        match errand {
            Errand::Open => self.open_file(&path),
            Errand::SaveAs(id) if path.extension().is_some() => self.write(id, &path),
            // The dialog has asked about the name without its extension only.
            Errand::SaveAs(id) => match path.with_extension("ron") {
                path if path.exists() => {
                    self.documents.questions.push(Question::Overwrite { id, path, reason: "already exists" })
                }
                path => self.write(id, &path),
            },
            Errand::Param(Browse { node, param, .. }) => {
                let open = &mut self.documents.current_mut().open;
                let reference = Literal::Text(files::reference_from(&open.origin.folder, &path));
                open.edit(|graph| graph.node_mut(&node).map(|node| node.set(&param, reference)));
            }
            Errand::ImportImage(at) => self.documents.current_mut().open.add_file(&path, at),
            Errand::Export(settings) => self.run_export(Export { settings, path }, ctx),
        }
    }

    fn act_on(&mut self, question: Question, reply: Reply, ctx: &egui::Context) {
        match (question, reply) {
            (_, Reply::Cancel) | (Question::Failure(_), _) => self.documents.stop_closing(),
            (Question::Unsaved(id), Reply::Yes) => self.save_document(id, ctx),
            (Question::Unsaved(id), Reply::No) => self.drop_document(id),
            (Question::Overwrite { id, path, .. }, Reply::Yes) => self.write(id, &path),
            (Question::Overwrite { id, .. }, Reply::No) => self.documents.ask(Errand::SaveAs(id), ctx),
            (Question::Recover(orphans), Reply::Yes) => self.documents.restore(orphans),
            (Question::Recover(orphans), Reply::No) => orphans.remove(),
        }
    }
}
