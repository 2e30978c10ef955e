//! The library panel lists the library by category, with pictures. An item is dragged to the canvas, or added by a
//! click.

use eframe::egui::{self, Align2, DragAndDrop, FontId, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use strum::VariantArray;

use super::background::thumbnails::Thumbnails;
use super::catalog::{self, CatalogEntry, DraggedItem, LARGE_PICTURE};
use super::theme;
use super::widgets::labelled;
use crate::library::{ItemOrigin, Library, LibraryItem};
use crate::schema::Category;

const LEAST_TILE: f32 = 68.0;
const GAP: f32 = 5.0;
const NAME_HEIGHT: f32 = 27.0;

#[derive(Default)]
pub struct LibraryPanel {
    query: String,
    has_pointer: bool,
}

impl LibraryPanel {
    /// Returns an item that was clicked.
    pub fn show<'a>(
        &mut self,
        ui: &mut Ui,
        library: &'a mut Library,
        thumbnails: &mut Thumbnails,
    ) -> Option<&'a LibraryItem> {
        // The artist may have put files into the folder meanwhile.
        let has_pointer = ui.rect_contains_pointer(ui.max_rect());
        if !std::mem::replace(&mut self.has_pointer, has_pointer) && has_pointer {
            library.personal.refresh();
        }
        let library = &*library;
        let first_request = thumbnails.request_count();
        let mut clicked = None;
        egui::Frame::new().inner_margin(6.0).show(ui, |ui| {
            let field = egui::TextEdit::singleline(&mut self.query).hint_text("Search").desired_width(f32::INFINITY);
            labelled(ui.add(field), "Search the library");
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                clicked = match self.query.trim() {
                    "" => categories(ui, library, thumbnails),
                    query => {
                        let found = catalog::search(library.items().map(CatalogEntry::of_item).collect(), query);
                        tiles(ui, &found, thumbnails)
                    }
                };
            });
        });
        thumbnails.work_in_order_from(first_request);
        clicked
    }
}

fn categories<'a>(ui: &mut Ui, library: &'a Library, thumbnails: &mut Thumbnails) -> Option<&'a LibraryItem> {
    let mut section = |title: &str, is_open: bool, holds: &dyn Fn(&LibraryItem) -> bool| {
        let header = egui::CollapsingHeader::new(title).default_open(is_open).show_unindented(ui, |ui| {
            let entries: Vec<_> = library.items().filter(|item| holds(item)).map(CatalogEntry::of_item).collect();
            tiles(ui, &entries, thumbnails)
        });
        labelled(header.header_response, &format!("Category {title}"));
        header.body_returned.flatten()
    };
    let has_own = !library.personal.items().is_empty();
    let mut clicked =
        has_own.then(|| section("My library", true, &|item| item.item_origin == ItemOrigin::Personal)).flatten();
    for &category in Category::VARIANTS {
        let holds =
            |item: &LibraryItem| item.item_origin != ItemOrigin::Personal && item.definition.category == category;
        clicked = section(category.into(), category == Category::Noise, &holds).or(clicked);
    }
    clicked
}

fn tiles<'a>(ui: &mut Ui, entries: &[CatalogEntry<'a>], thumbnails: &mut Thumbnails) -> Option<&'a LibraryItem> {
    let width = ui.available_width() + GAP;
    let columns = (width / (LEAST_TILE + GAP)).floor().max(1.0);
    let side = (width / columns - GAP).floor().max(16.0);
    let mut clicked = None;
    for row in entries.chunks(columns as usize) {
        let (_, strip) = ui.allocate_space(vec2(ui.available_width(), side + NAME_HEIGHT));
        for (entry, column) in row.iter().zip(0_u8..).filter(|_| ui.is_rect_visible(strip)) {
            let corner = strip.min + Vec2::X * f32::from(column) * (side + GAP);
            if tile(ui, entry, Rect::from_min_size(corner, vec2(side, strip.height())), thumbnails) {
                clicked = entry.item;
            }
        }
    }
    clicked
}

/// Returns whether it was clicked.
fn tile(ui: &Ui, entry: &CatalogEntry, rect: Rect, thumbnails: &mut Thumbnails) -> bool {
    let response = ui.interact(rect, ui.id().with((entry.group, &entry.name)), Sense::CLICK | Sense::DRAG);
    let response = labelled(response, &format!("Add {}", entry.name));
    let picture = rect.with_max_y(rect.top() + rect.width());
    ui.painter().rect_filled(picture, 0.0, entry.color.gamma_multiply(0.25));
    entry.paint(ui, picture, thumbnails);
    let color = ui.visuals().text_color();
    let mut name =
        egui::text::LayoutJob::simple(entry.name.replace('_', " "), FontId::proportional(11.0), color, rect.width());
    name.wrap.max_rows = 2;
    name.halign = egui::Align::Center;
    ui.painter().galley(picture.center_bottom() + vec2(0.0, 1.0), ui.painter().layout_job(name), color);
    if response.hovered() || response.dragged() {
        ui.painter().rect_stroke(picture, 0.0, Stroke::new(2.0, theme::ACCENT), StrokeKind::Inside);
    }
    if let Some(item) = entry.item.filter(|_| response.drag_started()) {
        DragAndDrop::set_payload(ui.ctx(), DraggedItem::of(item));
    }
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let painter = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
        let plate = Rect::from_center_size(pointer, vec2(140.0, 26.0));
        painter.rect_filled(plate, 4.0, entry.color);
        painter.text(pointer, Align2::CENTER_CENTER, &entry.name, FontId::proportional(13.5), egui::Color32::WHITE);
    }
    let response = response.on_hover_ui(|ui| {
        ui.set_max_width(340.0);
        ui.strong(&entry.name);
        catalog::about(ui, Some(entry), LARGE_PICTURE / 4.0, thumbnails);
    });
    response.clicked()
}
