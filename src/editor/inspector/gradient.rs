//! The gradient editor shows the stops under a bar. A click on the bar adds a stop, a drag moves one, and a right click
//! removes it.

use eframe::egui::{self, Color32, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};
use glam::Vec4;

use super::color::{self, Edited};
use super::number::{self, Range};
use super::values::ValueChange;
use crate::editor::picking::{PickTarget, gradient_literal};
use crate::editor::theme;
use crate::editor::widgets::labelled;
use crate::schema::{GradientStop, Param, ParamBounds};

const BAR_HEIGHT: f32 = 30.0;
const MARKER: egui::Vec2 = vec2(11.0, 16.0);

fn color_at(sorted: &[GradientStop], position: f32) -> Vec4 {
    let after = sorted.partition_point(|stop| stop.position <= position);
    let (a, b) = (sorted[after.saturating_sub(1)], sorted[after.min(sorted.len() - 1)]);
    a.color.lerp(b.color, ((position - a.position) / (b.position - a.position).max(1e-9)).clamp(0.0, 1.0))
}

/// The stops keep their order in the list while they move, so that one drag changes one line of the file.
pub fn edit(ui: &mut Ui, mut stops: Vec<GradientStop>) -> Option<ValueChange> {
    let before = stops.clone();
    let id = ui.id().with("selected stop");
    let mut selected = ui.data(|data| data.get_temp(id)).unwrap_or(0_usize).min(stops.len() - 1);
    let mut sorted = stops.clone();
    // What was typed belongs to the stop that was selected then, even if this frame's press selects another.
    let typed_for = selected;
    sorted.sort_by(|a, b| a.position.total_cmp(&b.position));

    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), BAR_HEIGHT + MARKER.y), Sense::hover());
    let bar = area.with_max_y(area.top() + BAR_HEIGHT).shrink2(vec2(MARKER.x / 2.0, 0.0));
    let position_of = |x: f32| (((x - bar.left()) / bar.width()).clamp(0.0, 1.0) * 1000.0).round() / 1000.0;
    paint_bar(ui, bar, &sorted);
    let response =
        labelled(ui.interact(bar, id.with("bar"), Sense::CLICK), "Gradient").on_hover_text("Click to add a stop");
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let position = position_of(pointer.x);
        selected = stops.iter().position(|stop| stop.position > position).unwrap_or(stops.len());
        let color = crate::base::color::from_srgb8(crate::base::color::to_srgb8(color_at(&sorted, position)));
        stops.insert(selected, GradientStop { position, color });
    }
    let mut removed = None;
    let mut wanted = None;
    for (index, stop) in stops.iter_mut().enumerate() {
        let tip = pos2(bar.left() + bar.width() * stop.position.clamp(0.0, 1.0), bar.bottom());
        let marker = Rect::from_min_size(tip - vec2(MARKER.x / 2.0, 0.0), MARKER);
        let response =
            labelled(ui.interact(marker, id.with(index), Sense::CLICK | Sense::DRAG), &format!("Stop {index}"));
        if let Some(pointer) = response.interact_pointer_pos() {
            selected = index;
            if response.dragged() {
                stop.position = position_of(pointer.x);
            }
        }
        if response.secondary_clicked() && removed.is_none() {
            removed = Some(index);
        }
        let outline = if index == selected { Stroke::new(2.0, theme::ACCENT) } else { Stroke::new(1.0, Color32::GRAY) };
        let shoulder = marker.top() + 5.0;
        let corners = vec![
            tip,
            pos2(marker.right(), shoulder),
            marker.right_bottom(),
            marker.left_bottom(),
            pos2(marker.left(), shoulder),
        ];
        ui.painter().add(Shape::convex_polygon(corners, theme::shown(stop.color.with_w(1.0)), outline));
    }
    ui.horizontal(|ui| {
        let stop = &mut stops[typed_for];
        let limit = ParamBounds { min: -Param::LARGEST, max: Param::LARGEST };
        let mut position = f64::from(stop.position);
        let range = Range { slider: ParamBounds { min: 0.0, max: 1.0 }, limit, is_whole: false };
        if number::edit(ui, "Stop position", &mut position, range, 46.0) {
            stop.position = position as f32;
        }
        if labelled(ui.button("🗑"), "Remove stop").on_hover_text("Remove this stop").clicked() {
            removed = Some(selected);
        }
        match color::field(ui, "Stop colour", stop.color) {
            Some(Edited::Color(color)) => stop.color = color,
            Some(Edited::WantsEyedropper) => wanted = Some(PickTarget::Stop(typed_for)),
            None => {}
        }
    });
    if ui.button("Pick from Picture").on_hover_text("Drag across the 2D or the 3D view to take its colours").clicked() {
        wanted = Some(PickTarget::Gradient);
    }
    if let Some(index) = removed.filter(|_| stops.len() > 1) {
        stops.remove(index);
    }
    ui.data_mut(|data| data.insert_temp(id, selected));
    wanted.map(ValueChange::Pick).or_else(|| (stops != before).then(|| ValueChange::Value(gradient_literal(&stops))))
}

fn paint_bar(ui: &Ui, bar: Rect, sorted: &[GradientStop]) {
    theme::checkerboard(ui.painter(), bar, BAR_HEIGHT / 4.0);
    let mut mesh = egui::Mesh::default();
    let columns = bar.width().max(1.0) as u32;
    for column in 0..=columns {
        let share = column as f32 / columns as f32;
        let x = bar.left() + bar.width() * share;
        let color = theme::shown(color_at(sorted, share));
        mesh.colored_vertex(pos2(x, bar.top()), color);
        mesh.colored_vertex(pos2(x, bar.bottom()), color);
        if let Some(first) = (2 * column).checked_sub(2) {
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first + 1, first + 2, first + 3);
        }
    }
    ui.painter().add(mesh);
}
