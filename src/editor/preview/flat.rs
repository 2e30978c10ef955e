//! The flat view: pan, zoom, tiling, and the value under the pointer.

use eframe::egui::{Align2, Color32, Rect, Response, Ui, Vec2, vec2};
use glam::Vec4;

use super::{Parts, caption};
use crate::base::{FieldType, color};
use crate::editor::background::previewer::{Content, Picture};
use crate::editor::canvas::Scroll;
use crate::editor::theme;

pub struct FlatView {
    pub is_tiled: bool,
    pub fits_range: bool,
    /// 1 fits the panel.
    zoom: f32,
    pan: Vec2,
}

impl Default for FlatView {
    fn default() -> Self {
        Self { is_tiled: false, fits_range: true, zoom: 1.0, pan: Vec2::ZERO }
    }
}

impl FlatView {
    /// Returns where the unit square is on the screen. Unless it is zoomed, it leaves a `margin` of the panel free.
    pub fn show(&mut self, ui: &Ui, response: &Response, picture: &Picture, margin: f32, parts: &mut Parts) -> Rect {
        let panel = response.rect;
        self.navigate(ui, response);
        let (repeats, shape) = (if self.is_tiled { 3.0 } else { 1.0 }, vec2(picture.aspect, 1.0));
        let size = shape * (panel.shrink(margin).size().max(Vec2::splat(1.0)) / shape).min_elem() * self.zoom / repeats;
        let square = Rect::from_center_size(panel.center() + self.pan, size);
        let (whole, painter) = (square.scale_from_center(repeats), ui.painter_at(panel));
        if !matches!(picture.content, Content::Field(FieldType::Scalar | FieldType::Vector)) {
            theme::checkerboard(&painter, whole, 16.0);
        }
        let is_crisp = self.zoom > 1.0 && size.x > 5.0 * picture.texture.width() as f32;
        painter.image(
            parts.screen.texture(picture, is_crisp),
            whole,
            theme::WHOLE_TEXTURE.scale_from_center(repeats),
            Color32::WHITE,
        );
        if let Some(range) = picture.stretched {
            caption(
                ui,
                panel,
                Align2::LEFT_TOP,
                &format!("Black is {:.2} and white {:.2}", range.x, range.y),
                Color32::WHITE,
            );
        }
        if let Some(pointer) = response.hover_pos().filter(|pointer| whole.contains(*pointer)) {
            let at = glam::Vec2::from(<[f32; 2]>::from((pointer - square.min) / size)).rem_euclid(glam::Vec2::ONE);
            parts.previewer.probe(at);
            let value = parts.results.probed.map_or_else(String::new, |value| describe(value, &picture.content));
            caption(
                ui,
                panel,
                Align2::LEFT_BOTTOM,
                &format!("s {:.3}  t {:.3}    {value}", at.x, at.y),
                Color32::WHITE,
            );
        }
        square
    }

    fn navigate(&mut self, ui: &Ui, response: &Response) {
        self.pan += response.drag_delta();
        if let Some(pointer) = response.hover_pos() {
            let (scroll, pivot) = (Scroll::read(ui), pointer - response.rect.center());
            let factor = (self.zoom * scroll.zoom).clamp(0.2, 256.0) / self.zoom;
            (self.zoom, self.pan) = (self.zoom * factor, pivot + (self.pan - pivot) * factor + scroll.pan);
        }
        if response.double_clicked() {
            (self.zoom, self.pan) = (1.0, Vec2::ZERO);
        }
    }
}

fn describe(value: Vec4, content: &Content) -> String {
    match content {
        Content::Field(FieldType::Scalar) => format!("{:.4}", value.x),
        Content::Field(FieldType::Color) => {
            format!("{}  ({:.3}, {:.3}, {:.3})", color::to_hex(value), value.x, value.y, value.z)
        }
        _ => format!("({:.3}, {:.3}, {:.3})", value.x, value.y, value.z),
    }
}
