//! The tools draw these handles and lines over a picture. They all have a dark edge, so that they show on any colour.

use eframe::egui::{Color32, CursorIcon, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2};

use crate::editor::theme;
use crate::editor::widgets::labelled;

const REACH: f32 = 11.0;

/// A ring, so that the point under it stays in view.
pub fn handle(ui: &Ui, area: &Response, center: Pos2, label: &str) -> Response {
    let rect = Rect::from_center_size(center, Vec2::splat(2.0 * REACH)).intersect(area.rect);
    let response = ui.interact(rect, area.id.with(label), Sense::DRAG).on_hover_cursor(CursorIcon::Grab);
    let color = if response.hovered() || response.dragged() { theme::ACCENT } else { Color32::WHITE };
    let painter = ui.painter_at(area.rect);
    painter.circle_stroke(center, 4.5, Stroke::new(4.0, Color32::from_black_alpha(170)));
    painter.circle_stroke(center, 5.5, Stroke::new(2.0, color));
    labelled(response, label)
}

pub fn line(ui: &Ui, panel: Rect, points: Vec<Pos2>, stroke: Stroke) {
    let painter = ui.painter_at(panel);
    painter.add(Shape::line(points.clone(), Stroke::new(stroke.width + 1.8, Color32::from_black_alpha(110))));
    painter.add(Shape::line(points, stroke));
}

/// Points round the unit circle, of which the last is the first again.
pub fn circle() -> impl Iterator<Item = glam::Vec2> {
    const SIDES: u8 = 48;
    (0..=SIDES).map(|side| glam::Vec2::from_angle(std::f32::consts::TAU * f32::from(side) / f32::from(SIDES)))
}
