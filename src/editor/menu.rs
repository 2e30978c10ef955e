//! The menu bar holds the menus, and beside them the tabs of the documents.

use std::path::PathBuf;

use eframe::egui::{self, Button, Panel, RichText, Ui};

use super::command::Command;
use super::documents::Documents;
use super::fonts::Fonts;
use super::preferences::Preferences;
use super::widgets::labelled;

pub struct MenuBar<'a> {
    pub documents: &'a mut Documents,
    pub preferences: &'a mut Preferences,
    pub fonts: &'a mut Fonts,
    /// What is clicked is added to these.
    pub commands: &'a mut Vec<Command>,
}

impl MenuBar<'_> {
    /// Returns a recent file that is to be opened.
    pub fn show(mut self, ui: &mut Ui) -> Option<PathBuf> {
        let bar = |ui: &mut Ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            let recent = self.menus(ui);
            ui.separator();
            egui::ScrollArea::horizontal().show(ui, |ui| self.tabs(ui));
            recent
        };
        Panel::top("menu").show(ui, |ui| egui::MenuBar::new().ui(ui, bar).inner).inner
    }

    fn menus(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        use Command::*;
        let mut recent = None;
        ui.menu_button("File", |ui| {
            self.items(ui, &[&[New, Open, Gallery]]);
            ui.add_enabled_ui(!self.preferences.recent.is_empty(), |ui| {
                ui.menu_button("Open Recent", |ui| recent = self.recent_files(ui))
            });
            let exports = [ExportImage, ExportToEngine, RepeatExport];
            self.items(ui, &[&[Recover], &[Save, SaveAs], &[ImportImage], &exports, &[Close, Quit]]);
        });
        ui.menu_button("Edit", |ui| {
            self.items(ui, &[&[Undo, Redo], &[Cut, Copy, Paste, Duplicate, Delete, Dissolve], &[SelectAll, Find]]);
        });
        ui.menu_button("Node", |ui| {
            let groups = [Group, Ungroup, Enter, Leave];
            self.items(ui, &[&[AddNode, Rename, Bypass, Variations], &[Frame, Arrange], &groups, &[SaveToLibrary]]);
        });
        ui.menu_button("View", |ui| {
            self.items(ui, &[&[Fit, Pin, Play, NextTab], &[MaterialLayout, GrassLayout, ResetLayout, Maximize], &[]]);
            ui.checkbox(&mut self.preferences.shows_times, "Node Times");
            ui.checkbox(&mut self.preferences.shows_minimap, "Show Minimap");
            egui::widgets::global_theme_preference_buttons(ui);
            ui.separator();
            egui::gui_zoom::zoom_menu_buttons(ui);
        });
        ui.menu_button("Help", |ui| self.items(ui, &[&[Shortcuts, Gallery]]));
        recent
    }

    /// Groups of items, with a line between them.
    fn items(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        let tab = self.documents.current();
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for &command in *group {
                if command.menu_item(ui, tab.allows(command)) {
                    self.commands.push(command);
                }
            }
        }
    }

    fn recent_files(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let mut chosen = None;
        for path in &self.preferences.recent {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            self.fonts.ensure(ui.ctx(), &name);
            if ui.button(format!("Open {name}")).on_hover_text(path.display().to_string()).clicked() {
                chosen = Some(path.clone());
            }
        }
        chosen
    }

    fn tabs(&mut self, ui: &mut Ui) {
        let mut clicked = None;
        let mut closed = None;
        let current = self.documents.current().id;
        for tab in self.documents.tabs() {
            ui.spacing_mut().item_spacing.x = 4.0;
            let label = ui.selectable_label(tab.id == current, tab.open.marked_title());
            if label.clicked() && clicked.is_none() {
                clicked = Some(tab.id);
            }
            ui.spacing_mut().item_spacing.x = 10.0;
            let cross = ui.add(Button::new(RichText::new("🗙").small().weak()).frame(false));
            let cross = labelled(cross, &format!("Close {}", tab.open.title()));
            if (cross.clicked() || label.middle_clicked()) && closed.is_none() {
                closed = Some(tab.id);
            }
        }
        if let Some(id) = clicked {
            self.documents.show(id);
        }
        if let Some(id) = closed {
            self.documents.begin_closing(id);
        }
        let open = &mut self.documents.current_mut().open;
        for depth in 0..open.level.0.len() {
            if depth == 0 {
                ui.separator();
            }
            let Some(group) = open.level.0.get(depth).cloned() else { break };
            if ui.button(format!("⬆ {group}")).on_hover_text("Leave this group").clicked() {
                open.level.0.truncate(depth);
                open.select([group]);
            }
        }
    }
}
