//! What each command does.

use eframe::egui::{self, ViewportCommand};

use super::app::App;
use super::command::Command;
use super::documents::Errand;
use super::gallery::Gallery;
use super::tab::Tab;
use super::variations::Variations;
use crate::base::files;
use crate::compile::Target;
use crate::graph::shipped;
use crate::nodes;
use crate::schema::{Constant, Files};

impl App {
    pub fn execute(&mut self, command: Command, ctx: &egui::Context) {
        let Tab { open, canvas, preview, target, id, .. } = self.documents.current_mut();
        let id = *id;
        match command {
            Command::New => self.new_document(),
            Command::Open => self.documents.ask(Errand::Open, ctx),
            Command::Gallery => self.gallery = Some(Gallery::new(self.documents.examples_folder())),
            Command::Recover => {
                if !self.documents.offer(self.documents.orphans()) {
                    self.status.say("There is no unsaved work to recover".to_owned());
                }
            }
            Command::Save => self.save_document(id, ctx),
            Command::SaveAs => self.documents.ask(Errand::SaveAs(id), ctx),
            Command::ImportImage => {
                let at = canvas.insertion_point(ctx);
                self.documents.ask(Errand::ImportImage(at), ctx);
            }
            Command::ExportImage | Command::ExportToEngine | Command::RepeatExport => self.begin_export(command, ctx),
            Command::NextTab => self.documents.show_next(),
            Command::Close => self.documents.begin_closing(vec![id], false),
            Command::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),
            Command::Undo | Command::Redo => {
                if command == Command::Undo {
                    open.history.undo()
                } else {
                    open.history.redo()
                }
                open.forget_what_is_gone();
            }
            Command::Copy | Command::Cut => {
                open.copied_text().into_iter().for_each(|text| ctx.copy_text(text));
                if command == Command::Cut {
                    open.delete();
                }
            }
            Command::Paste => ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Duplicate => open.duplicate(),
            Command::Delete => open.delete(),
            Command::Dissolve => open.dissolve(),
            Command::SelectAll => open.select(open.graph().nodes.keys().cloned().collect::<Vec<_>>()),
            Command::AddNode => canvas.offer_nodes(ctx),
            Command::Find => canvas.find_node(ctx),
            Command::Rename if open.active.is_some() => self.inspector.begin_rename(),
            Command::Rename => self.status.report(Err("Select one node first".to_owned())),
            Command::Variations => self.variations = Some(Variations::default()),
            Command::Bypass => open.toggle_bypass(),
            Command::Frame => open.frame_selection(canvas.insertion_point(ctx)),
            Command::Arrange => {
                open.arrange();
                canvas.fit();
            }
            Command::Group => self.status.report(open.group()),
            Command::Ungroup => self.status.report(open.ungroup()),
            Command::SaveToLibrary => self.save_to_library(),
            Command::Enter => self.enter_subgraph(),
            Command::Leave if open.level.0.is_empty() => {
                let caller = self.documents.current().caller.and_then(|caller| self.documents.index_of(caller));
                self.documents.shown = caller.unwrap_or(self.documents.shown);
            }
            Command::Leave => {
                let group = open.level.0.pop();
                open.select(group);
            }
            Command::Fit => canvas.fit(),
            Command::Pin => {
                let wanted = open.active.as_ref().map(|name| open.level.child(name));
                let other = wanted
                    .filter(|node| target.as_ref().is_some_and(|shown| shown.node != *node))
                    .map(Target::first_of);
                preview.pinned = if preview.pinned.is_some() { other } else { target.clone() };
            }
            Command::Play => preview.timeline.is_playing ^= true,
            Command::Shortcuts => self.shows_shortcuts ^= true,
        }
    }

    fn save_to_library(&mut self) {
        let open = &self.documents.current().open;
        let Some((name, node)) = open.active_node().filter(|_| open.selection.len() == 1) else {
            return self.status.report(Err("Select one node first. To save several, group them".to_owned()));
        };
        match self.library.personal.save(name, node, &open.origin.folder) {
            Ok(file) => self.status.say(format!("Saved {}. The search finds it by that name", file.display())),
            Err(error) => self.status.report(Err(format!("\"{name}\" is not saved: {error}"))),
        }
    }

    /// A group opens in place, and a graph file in a tab of its own. A shipped kind becomes a group first.
    fn enter_subgraph(&mut self) {
        let open = &mut self.documents.current_mut().open;
        let Some((name, node)) = open.active_node() else { return };
        match node.value(&nodes::subgraph::PATH) {
            _ if node.graph.is_some() => {
                open.level = open.level.child(name);
                open.select([]);
            }
            _ if shipped::find(&node.kind).is_some() => {
                let (name, kind, folder) = (name.clone(), node.kind.clone(), open.origin.folder.clone());
                open.edit_node(&name, |node| drop(node.embed(&folder, &Files::default())));
                open.level = open.level.child(&name);
                open.select([]);
                self.status.say(format!("This is now your own copy of {kind}. Undo brings back the original"));
            }
            Some(Constant::Text(reference)) if node.is(&nodes::SUBGRAPH) && !reference.is_empty() => {
                let file = files::follow_reference(&open.origin.folder, &reference);
                let caller = self.documents.current().id;
                self.open_file(&file);
                self.documents.current_mut().caller = Some(caller);
            }
            _ => self.status.report(Err("Select a group or a subgraph first".to_owned())),
        }
    }
}
