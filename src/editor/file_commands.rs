//! These commands open, save, close and recover documents. They ask the questions on the way, and act on the replies.

use std::path::{Path, PathBuf};

use eframe::egui::{self, ViewportCommand};

use super::background::autosave::{Draft, DraftId, RecoverableDrafts};
use super::dialogs::{DialogOutcome, Dialogs, FilePurpose};
use super::documents::{Closing, Documents};
use super::export_form::ExportRequest;
use super::preferences::Preferences;
use super::question::{Question, Reply};
use super::session::{StoredTab, TabOrigin};
use super::status::Status;
use crate::base::files;
use crate::examples;
use crate::library::Personal;
use crate::schema::Literal;

/// The parts of the editor that files concern.
pub struct FileCommands<'a> {
    pub documents: &'a mut Documents,
    pub dialogs: &'a mut Dialogs,
    pub preferences: &'a mut Preferences,
    pub status: &'a mut Status,
    pub personal: &'a Personal,
    pub ctx: &'a egui::Context,
}

impl FileCommands<'_> {
    pub fn pick_file(&mut self, purpose: FilePurpose) {
        let title = self.documents.current().open.title();
        self.dialogs.pick_file(purpose, self.documents.likely_folder(), title.trim_end_matches(".ron"), self.ctx);
    }

    /// Returns whether it is now in view.
    pub fn open(&mut self, path: &Path) -> bool {
        if let Err(error) = self.documents.open_file(path) {
            self.dialogs.fail(error);
            return false;
        }
        self.preferences.remember_file(path);
        true
    }

    /// A file that has gone since is only mentioned, since the artist has not asked for it now.
    pub fn reopen(&mut self, tabs: Vec<StoredTab>) {
        let mut shown = None;
        for stored in tabs {
            let outcome = match &stored.provenance {
                TabOrigin::File(path) => self.documents.open_file(path).map_err(|error| error.to_string()),
                TabOrigin::Example(name) => {
                    let example = examples::all().into_iter().find(|example| example.name == name);
                    match example {
                        Some(example) => {
                            self.documents.open_example(&example);
                            Ok(())
                        }
                        None => Err(format!("{name} is no example")),
                    }
                }
            };
            match outcome {
                Ok(()) => {
                    if stored.is_shown {
                        shown = Some(self.documents.current().id);
                    }
                    stored.apply_to(self.documents.current_mut());
                }
                Err(cause) => self.status.report(Err(format!("A document of last time is not reopened: {cause}"))),
            }
        }
        if let Some(id) = shown {
            self.documents.show(id);
        }
    }

    /// Returns whether they hold anything that their files do not.
    pub fn offer(&mut self, recoverable: RecoverableDrafts) -> bool {
        let has_unsaved_work = !recoverable.drafts.iter().all(Draft::is_in_its_file);
        if has_unsaved_work {
            self.dialogs.ask(Question::Recover(recoverable))
        } else {
            recoverable.remove()
        }
        has_unsaved_work
    }

    /// Saves at once, or asks what must be asked first.
    pub fn save(&mut self, id: DraftId) {
        let Some(tab) = self.documents.get_mut(id) else { return };
        match tab.open.origin.file.clone() {
            None => self.pick_file(FilePurpose::SaveAs(id)),
            Some(path) if tab.open.changed_on_disk() => {
                self.dialogs.ask(Question::Overwrite { id, path, reason: "has been changed by another program" });
            }
            Some(path) => self.write(id, &path),
        }
    }

    fn write(&mut self, id: DraftId, path: &Path) {
        let Some(tab) = self.documents.get_mut(id) else { return };
        let gathered = tab.open.gather_files(self.personal, files::folder_of(path));
        match gathered.and_then(|()| Ok(tab.open.save_as(path)?)) {
            Ok(()) => {
                self.preferences.remember_file(path);
                if let Some(export) = tab.unsaved_export.take() {
                    self.preferences.remember_export(path, export);
                }
                self.status.say(format!("Saved {}", path.display()));
            }
            Err(error) => {
                self.documents.stop_closing();
                self.dialogs.fail(format!("{error}. Your work is still here, and any old file is whole."));
            }
        }
    }

    /// Shows the dialog that is open, and goes on closing documents when there is none. Returns an export whose place
    /// has just been picked.
    pub fn show_dialogs(&mut self) -> Option<ExportRequest> {
        let mut export = None;
        match self.dialogs.show(self.ctx, &self.documents.current().open.title()) {
            DialogOutcome::Waiting => return None,
            DialogOutcome::Cancelled => self.documents.stop_closing(),
            DialogOutcome::Picked(purpose, path) => export = self.use_picked(purpose, path),
            DialogOutcome::Answered(question, reply) => self.act_on(question, reply),
            DialogOutcome::NoneOpen => match self.documents.go_on_closing() {
                Closing::None => return None,
                Closing::Unsaved(id) => self.dialogs.ask(Question::Unsaved(id)),
                Closing::Closed => {}
                Closing::Quit => self.ctx.send_viewport_cmd(ViewportCommand::Close),
            },
        }
        self.ctx.request_repaint();
        export
    }

    fn use_picked(&mut self, purpose: FilePurpose, path: PathBuf) -> Option<ExportRequest> {
        match purpose {
            FilePurpose::Open => _ = self.open(&path),
            FilePurpose::SaveAs(id) if path.extension().is_some() => self.write(id, &path),
            // The dialog has asked about the name without its extension only.
            FilePurpose::SaveAs(id) => match path.with_extension("ron") {
                path if path.exists() => self.dialogs.ask(Question::Overwrite { id, path, reason: "already exists" }),
                path => self.write(id, &path),
            },
            FilePurpose::Param { node, param, .. } => {
                let open = &mut self.documents.current_mut().open;
                let reference = Literal::text(files::reference_from(&open.origin.folder, &path));
                open.edit(|graph| graph.node_mut(&node).map(|node| node.set(&param, reference)));
            }
            FilePurpose::ImportImage(at) => self.documents.current_mut().open.add_file(&path, at),
            FilePurpose::Export(settings) => return Some(ExportRequest { settings, path }),
        }
        None
    }

    fn act_on(&mut self, question: Question, reply: Reply) {
        match (question, reply) {
            (_, Reply::Cancel) | (Question::Failure(_), _) => self.documents.stop_closing(),
            (Question::Unsaved(id), Reply::Yes) => self.save(id),
            (Question::Unsaved(id), Reply::No) => self.documents.discard(id),
            (Question::Overwrite { id, path, .. }, Reply::Yes) => self.write(id, &path),
            (Question::Overwrite { id, .. }, Reply::No) => self.pick_file(FilePurpose::SaveAs(id)),
            (Question::Recover(recoverable), Reply::Yes) => self.documents.restore(recoverable),
            (Question::Recover(recoverable), Reply::No) => recoverable.remove(),
        }
    }
}
