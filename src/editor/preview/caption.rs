//! A caption is text on a dark plate over a picture.

use eframe::egui::{self, Align2, Color32, FontId, Rect, Sense, Ui};

pub fn caption(ui: &Ui, panel: Rect, align: Align2, text: &str, color: Color32) {
    let painter = ui.painter_at(panel);
    let galley = painter.layout(text.to_owned(), FontId::proportional(12.0), color, (panel.width() - 24.0).max(40.0));
    let rect = align.align_size_within_rect(galley.size(), panel.shrink(9.0));
    painter.rect_filled(rect.expand(4.0), 4.0, Color32::from_black_alpha(170));
    painter.galley(rect.min, galley, color);
    ui.interact(rect, ui.id().with(("caption", align)), Sense::hover())
        .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, text));
}
