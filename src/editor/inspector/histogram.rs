//! The inspector draws the histogram of a field, with a handle for each parameter that is a level on it.

use eframe::egui::{self, Color32, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::InspectorContext;
use crate::base::Key;
use crate::compile::Target;
use crate::editor::background::histogram::Histogram;
use crate::editor::background::thumbnails::ThumbnailRequest;
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::editor::widgets::labelled;
use crate::graph::{Name, Node};
use crate::schema::{Constant, Handles, Literal, Param};

const HEIGHT: f32 = 64.0;
const MARKER: egui::Vec2 = vec2(13.0, 13.0);
/// The side of the picture that is counted.
const SAMPLED_SIDE: u32 = 110;

/// For a node that declares levels, this is the histogram of its input.
pub fn show_with_handles(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node, parts: &mut InspectorContext) {
    let Some(Handles::Levels(levels)) = node.definition().map(|definition| definition.handles) else { return };
    let chart = chart(ui, open.source_of(node, &levels.input.name), parts);
    let number = |param: &Param| match node.value(param) {
        Some(Constant::Numeric(value, _)) if !node.wires.contains_key(&*param.name) => Some(value.x),
        _ => None,
    };
    let mut set = |param: &Param, value: f32| {
        let value = ((value * 1e3).round() / 1e3).clamp(param.limit.min as f32, param.limit.max as f32);
        open.edit_node(name, |node| node.set(param, Literal::number(value)));
    };
    ui.add_space(MARKER.y);
    // The gamma's handle is at the input that comes out halfway.
    if let (Some(gamma), [low, high]) = (levels.gamma, levels.levels)
        && let [Some(low), Some(high), Some(exponent)] = [low, high, gamma].map(number)
        && let Some(level) = marker(ui, chart, gamma, low + (high - low) * 0.5_f32.powf(exponent), Color32::GRAY)
        && high != low
    {
        set(gamma, -((level - low) / (high - low)).clamp(0.002, 0.93).log2());
    }
    for (param, color) in levels.levels.iter().rev().zip([Color32::WHITE, Color32::BLACK]) {
        if let Some(level) = number(param).and_then(|level| marker(ui, chart, param, level, color)) {
            set(param, level);
        }
    }
}

/// For any other node that gives a field, it is that of its output, and is folded at first.
pub fn show_of_output(ui: &mut Ui, open: &OpenGraph, name: &Name, node: &Node, parts: &mut InspectorContext) {
    let target = Target::first_of(open.level.child(name));
    let has_handles = node.definition().is_some_and(|definition| matches!(definition.handles, Handles::Levels(_)));
    if parts.report.signals.contains_key(&target) && !has_handles {
        let header = egui::CollapsingHeader::new(egui::RichText::new("Histogram").strong());
        let section = header.show_unindented(ui, |ui| chart(ui, Some(target), parts));
        labelled(section.header_response, "Section Histogram");
    }
}

/// Returns the rectangle that spans 0 to 1.
fn chart(ui: &mut Ui, target: Option<Target>, parts: &mut InspectorContext) -> Rect {
    let (area, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
    let rect = area.shrink2(vec2(MARKER.x / 2.0, 0.0));
    ui.painter().rect_filled(rect, 0.0, Color32::from_gray(28));
    let slot = Key::of(("histogram", parts.document, &target));
    let request = target.map(|target| ThumbnailRequest {
        slot,
        source: parts.source.clone(),
        target: Some(target),
        side: SAMPLED_SIDE,
    });
    let Some(histogram) = request.and_then(|request| parts.thumbnails.histogram(request)) else { return rect };
    ui.interact(rect, response.id.with("bins"), Sense::hover())
        .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "Histogram from 0 to 1"));
    // The ends of a mask would dwarf all between them.
    let tallest = histogram.channels.iter().flat_map(|bins| &bins[1..Histogram::BINS - 1]).max().copied().unwrap_or(0);
    let colors: &[Color32] = match histogram.channels.len() {
        1 => &[Color32::from_gray(175)],
        _ => &[
            Color32::from_rgb_additive(150, 20, 20),
            Color32::from_rgb_additive(15, 130, 15),
            Color32::from_rgb_additive(15, 30, 150),
        ],
    };
    let mut mesh = egui::Mesh::default();
    for (bins, &color) in histogram.channels.iter().zip(colors) {
        for (index, &count) in bins.iter().enumerate() {
            let [left, right] = [index, index + 1].map(|edge| edge as f32 / Histogram::BINS as f32);
            let top = 1.0 - (0.92 * count as f32 / tallest.max(1) as f32).min(1.0);
            mesh.add_colored_rect(
                Rect::from_min_max(rect.lerp_inside([left, top]), rect.lerp_inside([right, 1.0])),
                color,
            );
        }
    }
    ui.painter().add(mesh);
    rect
}

/// Returns the level to which it is being dragged.
fn marker(ui: &Ui, chart: Rect, param: &Param, level: f32, color: Color32) -> Option<f32> {
    let tip = chart.lerp_inside([level.clamp(0.0, 1.0), 1.0]);
    let rect = Rect::from_min_size(tip - vec2(MARKER.x / 2.0, 0.0), MARKER);
    let response = ui.interact(rect, ui.id().with(("level", &param.name)), Sense::CLICK | Sense::DRAG);
    let response = labelled(response, &format!("Handle {}", param.name)).on_hover_text(param.name.replace('_', " "));
    let outline = if response.hovered() || response.dragged() { theme::ACCENT } else { Color32::from_gray(170) };
    ui.painter().line_segment([pos2(tip.x, chart.top()), tip], Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.7)));
    ui.painter().add(Shape::convex_polygon(
        vec![tip, rect.right_bottom(), rect.left_bottom()],
        color,
        Stroke::new(1.0, outline),
    ));
    let pointer = response.interact_pointer_pos().filter(|_| response.dragged())?;
    Some(egui::remap_clamp(pointer.x, chart.x_range(), 0.0..=1.0))
}
