//! Several panels share these small widgets.

use eframe::egui::{self, Response, Ui};

/// Gives a widget the name by which screen readers and tests know it.
pub fn labelled(response: Response, label: &str) -> Response {
    let [x0, y0, x1, y1] =
        [response.rect.left(), response.rect.top(), response.rect.right(), response.rect.bottom()].map(f64::from);
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_label(label);
        node.set_bounds(egui::accesskit::Rect { x0, y0, x1, y1 });
    });
    response
}

/// A button that shows what is chosen, and opens a menu. Unlike a combo box, it wraps in a narrow toolbar.
pub fn drop_down(ui: &mut Ui, label: &str, chosen: &str, items: impl FnOnce(&mut Ui)) {
    labelled(ui.menu_button(format!("{chosen} ⏷"), items).response, label).on_hover_text(label);
}

/// A menu that stays open while its settings are changed.
pub fn settings_menu(ui: &mut Ui, title: &str, settings: impl FnOnce(&mut Ui)) -> Response {
    let config =
        egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    egui::containers::menu::MenuButton::new(title).config(config).ui(ui, settings).0
}
