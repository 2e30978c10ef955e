//! The inspector's text fields select their text when they get the focus, and report it when they are left.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{self, TextEdit, Ui};

use crate::editor::widgets::labelled;

pub fn select_all(field: &egui::Response, text: &str) {
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(&field.ctx, field.id);
}

/// A text field that reports its text when it is left, and not at each key.
pub fn text_on_commit(ui: &mut Ui, label: &str, current: String, width: f32) -> Option<String> {
    let id = ui.id().with(("typed", label));
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| current.clone());
    let response =
        labelled(ui.add_sized([width, ui.spacing().interact_size.y], TextEdit::singleline(&mut text)), label);
    if response.gained_focus() {
        select_all(&response, &text);
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let is_committed =
        response.lost_focus() && text != current && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    is_committed.then_some(text)
}
