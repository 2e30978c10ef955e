//! A colour is edited with a swatch, a hex field and a picker. Hue, saturation and value are those of sRGB, as in paint
//! programs.

use eframe::egui::ecolor::{hsv_from_rgb, rgb_from_hsv};
use eframe::egui::{self, Color32, Rect, Sense, Stroke, Ui, vec2};
use glam::{Vec2, Vec4};

use super::number::{self, Range};
use super::text::text_on_commit;
use crate::base::color;
use crate::editor::theme;
use crate::editor::widgets::labelled;
use crate::schema::ParamBounds;

const PICKER_WIDTH: f32 = 230.0;
/// How finely a picker's colours are interpolated.
const CELLS: u32 = 12;

pub enum Edited {
    Color(Vec4),
    WantsEyedropper,
}

/// Hue, saturation, value and alpha, each from 0 to 1.
#[derive(Clone, Copy)]
struct Hsva(Vec4);

impl Hsva {
    fn of(bytes: [u8; 4]) -> Self {
        let [red, green, blue, alpha] = bytes.map(|byte| f32::from(byte) / 255.0);
        let (hue, saturation, value) = hsv_from_rgb([red, green, blue]);
        Self(Vec4::new(hue, saturation, value, alpha))
    }

    fn bytes(self) -> [u8; 4] {
        let [red, green, blue] = rgb_from_hsv((self.0.x, self.0.y, self.0.z));
        [red, green, blue, self.0.w].map(|channel| (channel * 255.0).round() as u8)
    }

    fn shown(self) -> Color32 {
        let [red, green, blue, alpha] = self.bytes();
        Color32::from_rgba_unmultiplied(red, green, blue, alpha)
    }
}

pub fn field(ui: &mut Ui, label: &str, value: Vec4) -> Option<Edited> {
    let width = (ui.available_width() / 4.0).clamp(18.0, 40.0);
    let picked = swatch(ui, label, value, width);
    let typed = hex(ui, label, value, ui.available_width().clamp(20.0, 84.0));
    picked.or(typed.map(Edited::Color))
}

fn hex(ui: &mut Ui, label: &str, value: Vec4, width: f32) -> Option<Vec4> {
    let typed = text_on_commit(ui, label, color::to_hex(value), width)?;
    let digits = typed.trim().trim_start_matches('#');
    // As in CSS, f80 is short for ff8800.
    let repeats = if digits.len() <= 4 { 2 } else { 1 };
    let expanded: String = digits.chars().flat_map(|it| std::iter::repeat_n(it, repeats)).collect();
    color::parse_hex(&format!("#{expanded}"))
}

/// Its picker opens beside the inspector, where it hides none of the other parameters.
fn swatch(ui: &mut Ui, label: &str, value: Vec4, width: f32) -> Option<Edited> {
    let (rect, response) = ui.allocate_exact_size(vec2(width, ui.spacing().interact_size.y), Sense::click());
    let response = labelled(response, &format!("Pick {label}"));
    let bytes = color::to_srgb8(value);
    theme::checkerboard(ui.painter(), rect, rect.height() / 2.0);
    let outline = ui.style().interact(&response).fg_stroke;
    ui.painter().rect(rect, 2.0, theme::shown(value), outline, egui::StrokeKind::Inside);
    let popup = egui::Popup::from_toggle_button_response(&response)
        .anchor(rect.with_min_x(ui.clip_rect().left()))
        .align(egui::RectAlign::LEFT_START)
        .align_alternatives(&[egui::RectAlign::LEFT, egui::RectAlign::LEFT_END, egui::RectAlign::BOTTOM_START])
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let shown = popup.show(|ui| {
        // A grey has no hue to read back, so the picker's own numbers are kept while they give the same bytes.
        let kept = ui.data(|data| data.get_temp::<Hsva>(response.id)).filter(|it| it.bytes() == bytes);
        let mut hsva = kept.unwrap_or(Hsva::of(bytes));
        ui.set_width(PICKER_WIDTH);
        picker(ui, &mut hsva);
        ui.data_mut(|data| data.insert_temp(response.id, hsva));
        let moved = (hsva.bytes() != bytes).then(|| Edited::Color(color::from_srgb8(hsva.bytes())));
        let last_row = ui.horizontal(|ui| {
            let typed = hex(ui, "Hex", value, 100.0).map(Edited::Color);
            let is_clicked = ui.button("Eyedropper").on_hover_text("Click a colour in the 2D or the 3D view").clicked();
            if is_clicked {
                ui.close();
            }
            is_clicked.then_some(Edited::WantsEyedropper).or(typed)
        });
        last_row.inner.or(moved)
    });
    shown?.inner
}

fn picker(ui: &mut Ui, Hsva(hsva): &mut Hsva) {
    let now = *hsva;
    let shade = |at: Vec2| Vec4::new(now.x, at.x, 1.0 - at.y, 1.0);
    if let Some(at) = pad(ui, "Saturation and value", 150.0, Vec2::new(now.y, 1.0 - now.z), shade) {
        (hsva.y, hsva.z) = (at.x, 1.0 - at.y);
    }
    if let Some(at) = pad(ui, "Hue strip", 16.0, Vec2::new(now.x, 0.5), |at| Vec4::ONE.with_x(at.x)) {
        hsva.x = at.x;
    }
    if let Some(at) = pad(ui, "Alpha strip", 16.0, Vec2::new(now.w, 0.5), |at| now.with_w(at.x)) {
        hsva.w = at.x;
    }
    egui::Grid::new("numbers").num_columns(2).show(ui, |ui| {
        let rows = [("Hue °", 360.0), ("Saturation %", 100.0), ("Value %", 100.0), ("Alpha %", 100.0)];
        for (index, (name, most)) in rows.into_iter().enumerate() {
            let mut number = (f64::from(hsva[index]) * most).round();
            let bounds = ParamBounds { min: 0.0, max: most };
            ui.label(name);
            let range = Range { slider: bounds, limit: bounds, is_whole: true };
            if number::edit(ui, name.split(' ').next().unwrap_or(name), &mut number, range, PICKER_WIDTH - 90.0) {
                hsva[index] = (number / most) as f32;
            }
            ui.end_row();
        }
    });
}

/// A rectangle of colours with a mark at `chosen`. Returns the place that is being pressed, in its unit square.
fn pad(ui: &mut Ui, label: &str, height: f32, chosen: Vec2, color_at: impl Fn(Vec2) -> Vec4) -> Option<Vec2> {
    let (rect, response) = ui.allocate_exact_size(vec2(PICKER_WIDTH, height), Sense::CLICK | Sense::DRAG);
    let place = |at: Vec2| Rect::lerp_inside(&rect, at.to_array());
    let mut mesh = egui::Mesh::default();
    for (row, column) in (0..=CELLS).flat_map(|row| (0..=CELLS).map(move |column| (row, column))) {
        let at = Vec2::new(column as f32, row as f32) / CELLS as f32;
        let index = row * (CELLS + 1) + column;
        mesh.colored_vertex(place(at), Hsva(color_at(at)).shown());
        if row < CELLS && column < CELLS {
            mesh.add_triangle(index, index + 1, index + CELLS + 1);
            mesh.add_triangle(index + 1, index + CELLS + 2, index + CELLS + 1);
        }
    }
    theme::checkerboard(ui.painter(), rect, 8.0);
    ui.painter().add(mesh);
    ui.painter().circle_stroke(place(chosen), 4.0, Stroke::new(3.5, Color32::BLACK));
    ui.painter().circle_stroke(place(chosen), 5.0, Stroke::new(1.5, Color32::WHITE));
    let at = (labelled(response, label).interact_pointer_pos()? - rect.min) / rect.size();
    Some(Vec2::new(at.x, at.y).clamp(Vec2::ZERO, Vec2::ONE))
}
