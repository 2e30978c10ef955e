//! The gallery shows the built-in examples with their pictures, and lets the artist pick one.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Align2, FontId, Rect, Response, Sense, Stroke, StrokeKind, Ui, vec2};

use super::background::DocumentSnapshot;
use super::background::thumbnails::{ThumbnailRequest, Thumbnails};
use super::theme;
use crate::base::Key;
use crate::compile::{Origin, Target};
use crate::examples::{self, Example};
use crate::graph::Document;

pub const TILE: f32 = 150.0;

pub struct Gallery {
    entries: Vec<(Example, DocumentSnapshot)>,
}

pub enum GalleryChoice {
    Open(Example),
    Dismissed,
}

impl GalleryChoice {
    pub fn example(self) -> Option<Example> {
        if let Self::Open(example) = self { Some(example) } else { None }
    }
}

impl Gallery {
    /// `folder` holds the files that the examples use.
    pub fn new(folder: PathBuf) -> Self {
        let entry = |example: Example| {
            let document = Arc::new(Document::parse(example.text).ok()?);
            let source = DocumentSnapshot { document, origin: Origin::in_folder(&folder), time: 0.0, files_changed: 0 };
            Some((example, source))
        };
        Self { entries: examples::all().into_iter().filter_map(entry).collect() }
    }

    pub fn show(&self, ctx: &egui::Context, thumbnails: &mut Thumbnails) -> Option<GalleryChoice> {
        let room = ctx.content_rect().size() - vec2(120.0, 160.0);
        let modal = egui::Modal::new(egui::Id::new("gallery"))
            .frame(egui::Frame::popup(&ctx.global_style()).inner_margin(18.0))
            .show(ctx, |ui| {
                ui.spacing_mut().item_spacing = vec2(10.0, 10.0);
                ui.set_width((room.x / (TILE + 10.0)).floor().clamp(1.0, 7.0) * (TILE + 10.0));
                ui.heading("Examples");
                let mut picked = None;
                egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
                    ui.horizontal_wrapped(|ui| {
                        for (example, source) in &self.entries {
                            let label = example.name.replace('_', " ");
                            let response =
                                tile(ui, thumbnails, Key::of(("example", example.name)), source, None, &label);
                            let response = response.on_hover_text(example.summary());
                            if response.clicked() && picked.is_none() {
                                picked = Some(*example);
                            }
                        }
                    });
                });
                picked
            });
        modal.inner.map(GalleryChoice::Open).or(modal.should_close().then_some(GalleryChoice::Dismissed))
    }
}

/// A picture of a graph with a line of text, as a button.
pub fn tile(
    ui: &mut Ui,
    thumbnails: &mut Thumbnails,
    slot: Key,
    source: &DocumentSnapshot,
    target: Option<Target>,
    label: &str,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(TILE, TILE + 22.0), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, label));
    if !ui.is_rect_visible(rect) {
        return response;
    }
    let picture = Rect::from_min_size(rect.min, vec2(TILE, TILE));
    let painter = ui.painter();

    let side = (TILE * ui.pixels_per_point().clamp(1.5, 2.0)) as u32;
    thumbnails.paint(ui, picture, ThumbnailRequest { slot, source: source.clone(), target, side });
    painter.text(
        rect.center_bottom(),
        Align2::CENTER_BOTTOM,
        label,
        FontId::proportional(13.0),
        ui.visuals().text_color(),
    );
    if response.hovered() || response.has_focus() {
        painter.rect_stroke(picture, 0.0, Stroke::new(2.0, theme::ACCENT), StrokeKind::Inside);
    }
    response
}
