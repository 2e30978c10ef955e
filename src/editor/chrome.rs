//! What surrounds the panels: menus, tabs, the status bar, and the windows that float above.

use std::time::{Duration, Instant};

use eframe::egui::{self, Align, Button, Layout, Panel, RichText, Ui, ViewportCommand};
use strum::VariantArray;

use super::app::App;
use super::background::previewer::Results;
use super::command::{Command, GESTURES};
use super::system::{self, System};
use crate::graph::NodePath;

const MESSAGE_LIFE: Duration = Duration::from_secs(8);

/// The last thing that the editor had to say. It goes at the first frame after its time.
#[derive(Default)]
pub struct Status {
    message: Option<Message>,
    window_title: String,
}

struct Message {
    text: String,
    is_refusal: bool,
    since: Instant,
}

impl Status {
    pub fn say(&mut self, text: String) {
        self.message = Some(Message { text, is_refusal: false, since: Instant::now() });
    }

    pub fn report(&mut self, outcome: Result<(), String>) {
        self.message = outcome.err().map(|text| Message { text, is_refusal: true, since: Instant::now() });
    }
}

impl App {
    /// Groups of items, with a line between them.
    fn items(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        let open = &self.documents.current().open;
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for &command in *group {
                let is_enabled = match command {
                    Command::Undo => open.history.can_undo(),
                    Command::Redo => open.history.can_redo(),
                    Command::Leave => !open.level.0.is_empty() || self.documents.current().caller.is_some(),
                    Command::Rename | Command::Enter | Command::Variations | Command::SaveToLibrary => {
                        open.active.is_some()
                    }
                    Command::Cut | Command::Copy | Command::Duplicate | Command::Delete => !open.selection.is_empty(),
                    Command::Dissolve | Command::Bypass | Command::Group | Command::Ungroup => {
                        !open.selection.is_empty()
                    }
                    _ => true,
                };
                let response =
                    ui.add_enabled(is_enabled, Button::new(command.label()).shortcut_text(&command.keys(ui.ctx())[0]));
                response
                    .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, is_enabled, command.label()));
                self.commands.extend(response.clicked().then_some(command));
            }
        }
    }

    pub fn menu_bar(&mut self, ui: &mut Ui) {
        use Command::*;
        Panel::top("menu").show(ui, |ui| {
            egui::MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 7.0;
                ui.menu_button("File", |ui| {
                    self.items(ui, &[&[New, Open, Gallery]]);
                    ui.add_enabled_ui(!self.preferences.recent.is_empty(), |ui| {
                        ui.menu_button("Open Recent", |ui| self.recent_files(ui))
                    });
                    self.items(
                        ui,
                        &[
                            &[Recover],
                            &[Save, SaveAs],
                            &[ImportImage],
                            &[ExportImage, ExportToEngine, RepeatExport],
                            &[Close, Quit],
                        ],
                    );
                });
                ui.menu_button("Edit", |ui| {
                    self.items(
                        ui,
                        &[&[Undo, Redo], &[Cut, Copy, Paste, Duplicate, Delete, Dissolve], &[SelectAll, Find]],
                    )
                });
                ui.menu_button("Node", |ui| {
                    self.items(
                        ui,
                        &[
                            &[AddNode, Rename, Bypass, Variations],
                            &[Frame, Arrange],
                            &[Group, Ungroup, Enter, Leave],
                            &[SaveToLibrary],
                        ],
                    );
                });
                ui.menu_button("View", |ui| {
                    self.items(ui, &[&[Fit, Pin, Play, NextTab], &[]]);
                    ui.checkbox(&mut self.preferences.shows_times, "Node Times");
                    egui::widgets::global_theme_preference_buttons(ui);
                    ui.separator();
                    egui::gui_zoom::zoom_menu_buttons(ui);
                });
                ui.menu_button("Help", |ui| self.items(ui, &[&[Shortcuts, Gallery]]));
                ui.separator();
                egui::ScrollArea::horizontal().show(ui, |ui| self.tabs(ui));
            });
        });
        let open = &self.documents.current().open;
        let title = format!("{}{} – Sward", open.title(), if open.is_dirty() { " •" } else { "" });
        if title != self.status.window_title {
            self.fonts.ensure(ui.ctx(), &title);
            ui.ctx().send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.status.window_title = title;
        }
    }

    fn recent_files(&mut self, ui: &mut Ui) {
        for path in self.preferences.recent.clone() {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            self.fonts.ensure(ui.ctx(), &name);
            if ui.button(format!("Open {name}")).on_hover_text(path.display().to_string()).clicked() {
                self.open_file(&path);
            }
        }
    }

    fn tabs(&mut self, ui: &mut Ui) {
        let mut closed = None;
        for (index, tab) in self.documents.tabs.iter().enumerate() {
            let title = format!("{}{}", tab.open.title(), if tab.open.is_dirty() { " •" } else { "" });
            ui.spacing_mut().item_spacing.x = 4.0;
            let label = ui.selectable_label(index == self.documents.shown, title);
            self.documents.shown = if label.clicked() { index } else { self.documents.shown };
            ui.spacing_mut().item_spacing.x = 10.0;
            let cross = ui.add(Button::new(RichText::new("🗙").small().weak()).frame(false));
            cross.widget_info(|| {
                egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Close {}", tab.open.title()))
            });
            closed = closed.or((cross.clicked() || label.middle_clicked()).then_some(tab.id));
        }
        closed.into_iter().for_each(|id| self.documents.begin_closing(vec![id], false));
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

    pub fn status_bar(&mut self, ui: &mut Ui, results: &Results) {
        self.status.message.take_if(|message| message.since.elapsed() > MESSAGE_LIFE);
        let bar = |ui: &mut Ui| {
            ui.label(RichText::new(&self.gpu.name).small().weak());
            self.exports.show_progress(ui);
            if let Some((node, progress)) = self.previewer.task() {
                ui.add(
                    egui::ProgressBar::new(progress).desired_width(160.0).desired_height(16.0).text(node.to_string()),
                );
            } else if !self.previewer.is_idle() {
                ui.label(RichText::new("Rendering…").small());
            }
            self.fault_count(ui, &results.report.faulty);
            let (error, plain) = (ui.visuals().error_fg_color, ui.visuals().text_color());
            let text = match (self.documents.autosave.failure(), &self.status.message) {
                (_, Some(message)) => {
                    RichText::new(&message.text).color(if message.is_refusal { error } else { plain })
                }
                (Some(failure), _) => RichText::new(format!("Autosave is failing: {failure}")).color(error),
                (None, None) => RichText::new("Space adds a node · F fits the view · F1 lists the shortcuts").weak(),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(text).truncate()));
        };
        Panel::bottom("status")
            .exact_size(26.0)
            .show(ui, |ui| ui.with_layout(Layout::right_to_left(Align::Center), bar));
    }

    /// Each click goes to the next faulty node.
    fn fault_count(&mut self, ui: &mut Ui, faulty: &[NodePath]) {
        let text = format!("⚠ {} faulty node{}", faulty.len(), if faulty.len() == 1 { "" } else { "s" });
        if faulty.is_empty()
            || !ui.add(Button::new(RichText::new(text).color(ui.visuals().error_fg_color)).frame(false)).clicked()
        {
            return;
        }
        let tab = self.documents.current_mut();
        let here: Vec<_> = faulty.iter().filter_map(|path| path.within(&tab.open.level)).collect();
        let next = here.iter().rposition(|name| tab.open.active.as_ref() == Some(name)).map_or(0, |index| index + 1);
        tab.open.select(here.get(next).or(here.first()).map(|&name| name.clone()));
        tab.canvas.fit();
    }

    pub fn windows(&mut self, ctx: &egui::Context, files_changed: u64) {
        if ctx.input(|input| input.key_pressed(egui::Key::Escape)) && !ctx.any_popup_open() {
            (self.shows_shortcuts, self.variations) = (false, None);
        }
        shortcut_sheet(ctx, &mut self.shows_shortcuts);
        let canvas_wishes = self.thumbnails.wish_count();
        let tab = self.documents.current_mut();
        self.variations.take_if(|variations| !variations.show(ctx, tab, &mut self.thumbnails, files_changed));
        if let Some(choice) = self.gallery.as_ref().and_then(|gallery| gallery.show(ctx, &mut self.thumbnails)) {
            self.gallery = None;
            choice.example().into_iter().for_each(|example| self.documents.open_example(&example));
        }
        self.thumbnails.serve_in_order_from(canvas_wishes);
        self.export_dialog(ctx);
        self.document_dialogs(ctx);
    }
}

fn shortcut_sheet(ctx: &egui::Context, is_open: &mut bool) {
    let window = egui::Window::new("Keys and Mouse").open(is_open).collapsible(false).resizable(false);
    window.pivot(egui::Align2::CENTER_CENTER).default_pos(ctx.content_rect().center()).show(ctx, |ui| {
        let keys: Vec<[String; 2]> = Command::VARIANTS
            .iter()
            .map(|it| [it.label().trim_end_matches('…').to_owned(), it.keys(ctx).join(", ")])
            .collect();
        let adding_images = ["Add an image", System::THIS.advice_on_images(system::has_wayland())];
        let gestures: Vec<[String; 2]> =
            GESTURES.iter().chain([&adding_images]).map(|row| row.map(str::to_owned)).collect();
        let room = ctx.content_rect().size() - egui::vec2(40.0, 80.0);
        let area = egui::ScrollArea::both()
            .max_width(room.x)
            .max_height(room.y)
            .min_scrolled_width(room.x)
            .min_scrolled_height(room.y);
        area.show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (index, column) in keys.chunks(keys.len().div_ceil(2)).chain([&gestures[..]]).enumerate() {
                    egui::Grid::new(index).striped(true).show(ui, |ui| {
                        for [action, how] in column {
                            ui.label(action);
                            ui.strong(how);
                            ui.end_row();
                        }
                    });
                    ui.add_space(16.0);
                }
            })
        });
    });
}
