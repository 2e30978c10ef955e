//! The 2D view shows a picture flat, and lets the artist pan, zoom and tile it.

use eframe::egui::{Align2, Color32, PointerButton, Rect, Response, Ui, Vec2, vec2};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::caption::caption;
use super::screen::Screen;
use crate::base::FieldType;
use crate::compile::{StudioView, Target};
use crate::editor::background::previewer::{PreviewContent, PreviewPicture, ViewRequest};
use crate::editor::scroll::Scroll;
use crate::editor::theme;
use crate::editor::widgets::drop_down;
use crate::schema::Channel;

/// Handles at a photograph's own corners need room round it.
const CORNER_MARGIN: f32 = 16.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct FlatView {
    /// Of a material. Without one it is the base colour.
    pub channel: Option<Channel>,
    /// Whether a selected crop shows its photograph with the corner handles, and not its result.
    pub shows_corners: bool,
    is_tiled: bool,
    fits_range: bool,
    /// 1 fits the panel.
    zoom: f32,
    pan: Vec2,
}

impl Default for FlatView {
    fn default() -> Self {
        Self { channel: None, shows_corners: true, is_tiled: false, fits_range: true, zoom: 1.0, pan: Vec2::ZERO }
    }
}

impl FlatView {
    pub fn request(&self, target: Target) -> ViewRequest {
        let view = StudioView { channel: self.channel, ..StudioView::default() };
        ViewRequest { target, view, fits_range: self.fits_range, ..ViewRequest::default() }
    }

    pub fn toolbar(&mut self, ui: &mut Ui, content: Option<&PreviewContent>, has_crop: bool, resolution: &mut u32) {
        if has_crop {
            ui.selectable_value(&mut self.shows_corners, true, "Corners")
                .on_hover_text("Drag each handle to a corner of a rectangle in the photograph. Shift moves it finely");
            ui.selectable_value(&mut self.shows_corners, false, "Result");
        }
        if let Some(PreviewContent::Material { .. }) = content {
            let shown = self.channel.unwrap_or(Channel::BaseColor);
            let name = |it: Channel| it.name().replace('_', " ");
            drop_down(ui, "Channel in 2D", &name(shown), |ui| {
                for &channel in Channel::VARIANTS {
                    if ui.selectable_label(channel == shown, name(channel)).clicked() {
                        self.channel = Some(channel);
                    }
                }
            });
        }
        drop_down(ui, "Resolution", &format!("{resolution}²"), |ui| {
            for side in [256, 512, 1024, 2048, 4096] {
                ui.selectable_value(resolution, side, format!("{side}²"));
            }
        });
        ui.toggle_value(&mut self.is_tiled, "3×3").on_hover_text("Repeat the picture, to see how it tiles");
        if let Some(PreviewContent::Field(FieldType::Scalar)) = content {
            ui.toggle_value(&mut self.fits_range, "Range")
                .on_hover_text("Stretch a scalar that leaves 0..1 to fit. Exports are never stretched");
        }
    }

    /// Returns where the unit square is on the screen. Unless `is_free`, a tool has the drags of the left button.
    pub fn show(
        &mut self,
        ui: &Ui,
        response: &Response,
        picture: &PreviewPicture,
        screen: &mut Screen,
        has_corners: bool,
        is_free: bool,
    ) -> Rect {
        let panel = response.rect;
        self.navigate(ui, response, is_free);
        let repeats = if self.is_tiled { 3.0 } else { 1.0 };
        let shape = vec2(picture.aspect, 1.0);
        let room = panel.shrink(if has_corners { CORNER_MARGIN } else { 0.0 }).size().max(Vec2::splat(1.0));
        let size = shape * (room / shape).min_elem() * self.zoom / repeats;
        let square = Rect::from_center_size(panel.center() + self.pan, size);
        let whole = square.scale_from_center(repeats);
        let painter = ui.painter_at(panel);
        if !matches!(picture.content, PreviewContent::Field(FieldType::Scalar | FieldType::Vector)) {
            theme::checkerboard(&painter, whole, 16.0);
        }
        let is_crisp = self.zoom > 1.0 && size.x > 5.0 * picture.texture.width() as f32;
        let repeated = theme::WHOLE_TEXTURE.scale_from_center(repeats);
        painter.image(screen.texture(picture, is_crisp), whole, repeated, Color32::WHITE);
        if let Some(range) = picture.stretched {
            let text = format!("Black is {:.2} and white {:.2}", range.x, range.y);
            caption(ui, panel, Align2::LEFT_TOP, &text, Color32::WHITE);
        }
        square
    }

    fn navigate(&mut self, ui: &Ui, response: &Response, is_free: bool) {
        if is_free || !response.dragged_by(PointerButton::Primary) {
            self.pan += response.drag_delta();
        }
        if let Some(pointer) = response.hover_pos() {
            let scroll = Scroll::read(ui);
            let pivot = pointer - response.rect.center();
            let factor = (self.zoom * scroll.zoom).clamp(0.2, 256.0) / self.zoom;
            self.zoom *= factor;
            self.pan = pivot + (self.pan - pivot) * factor + scroll.pan;
        }
        if is_free && response.double_clicked() {
            self.zoom = 1.0;
            self.pan = Vec2::ZERO;
        }
    }
}
