//! For a spline, the inspector shows the curve editor over a grid, and lists the points as numbers.

use eframe::egui::emath::RectTransform;
use eframe::egui::{self, Align2, Color32, FontId, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use glam::DVec3;

use super::number::{self, Range};
use crate::curve::Controls;
use crate::editor::curve_editor::{self, CurvePlane, CurveViewport};
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::editor::widgets::labelled;
use crate::graph::{Name, Node, NodeGraph};
use crate::nodes::{self, spline};
use crate::schema::{ComponentNames, Constant};

pub fn show(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node, time: f64) {
    let Some(controls) = curve_editor::controls_of(node) else { return };
    let id = ui.id().with(("plot", name));
    let mut plane =
        ui.data(|data| data.get_temp(id)).unwrap_or_else(|| CurvePlane::likely(open.graph(), name, &controls));
    ui.horizontal(|ui| {
        for (choice, label) in
            [(CurvePlane::Texture, "y down"), (CurvePlane::Plot, "y up"), (CurvePlane::Ground, "x and z")]
        {
            if ui.selectable_value(&mut plane, choice, label).clicked() {
                ui.data_mut(|data| data.insert_temp(id, plane));
            }
        }
    });
    let height = (ui.clip_rect().height() - 110.0).clamp(120.0, 240.0);
    let area = ui.allocate_response(vec2(ui.available_width(), height), Sense::CLICK);
    let area = labelled(area, "Curve");
    // The view follows the points, but not under a drag, which would chase it.
    let held: Option<Rect> = ui.data(|data| data.get_temp(id)).filter(|_| ui.input(|input| input.pointer.any_down()));
    let bounds = held.unwrap_or_else(|| {
        let bounds = plane.bounds(&controls);
        let square =
            Rect::from_center_size(bounds.center(), area.rect.size() * (bounds.size() / area.rect.size()).max_elem());
        if plane == CurvePlane::Plot { bounds } else { square }
    });
    ui.data_mut(|data| data.insert_temp(id, bounds));
    let frame = CurveViewport { plane, to_screen: RectTransform::from_to(bounds, area.rect) };
    let painter = ui.painter_at(area.rect);
    let unit = frame.to_screen.transform_rect(theme::WHOLE_TEXTURE);
    painter.rect_filled(area.rect, 4.0, Color32::from_gray(30));
    painter.rect(unit, 0.0, Color32::from_gray(40), Stroke::new(1.0, Color32::from_gray(70)), StrokeKind::Middle);
    grid(&painter, frame);
    if let Some(x) = playhead(open.graph(), name, time).filter(|_| plane == CurvePlane::Plot) {
        painter.vline((frame.to_screen * pos2(x, 0.0)).x, area.rect.y_range(), Stroke::new(1.5, theme::ACCENT));
    }
    let dragged = curve_editor::show(ui, id, &area, &frame, &controls);
    if let Some(controls) = dragged.or(numbers(ui, &controls)) {
        open.edit_node(name, |node| curve_editor::store(node, &controls));
    }
}

/// Lines at round numbers, with those numbers along the edges.
fn grid(painter: &egui::Painter, CurveViewport { plane, to_screen }: CurveViewport) {
    let area = *to_screen.to();
    let stroke = Stroke::new(1.0, Color32::from_white_alpha(14));
    let label = |at, align, value: f32| {
        let rounded = (value * 100.0).round() / 100.0 + 0.0;
        painter.text(at, align, rounded.to_string(), FontId::proportional(10.0), Color32::GRAY)
    };
    for x in ticks(to_screen.from().x_range(), to_screen.scale().x) {
        let at = (to_screen * pos2(x, 0.0)).x;
        painter.vline(at, area.y_range(), stroke);
        label(pos2(at + 2.0, area.bottom()), Align2::LEFT_BOTTOM, x);
    }
    let shown = |y: f32| if plane == CurvePlane::Plot { 1.0 - y } else { y };
    let (top, bottom) = (shown(to_screen.from().top()), shown(to_screen.from().bottom()));
    for y in ticks(egui::Rangef::new(top, bottom).as_positive(), to_screen.scale().y) {
        let at = (to_screen * pos2(0.0, shown(y))).y;
        painter.hline(area.x_range(), at, stroke);
        label(pos2(area.left() + 2.0, at), Align2::LEFT_BOTTOM, y);
    }
}

/// Multiples of 1, 2 or 5 times a power of ten, at least 36 points apart.
fn ticks(range: egui::Rangef, points_per_unit: f32) -> impl Iterator<Item = f32> {
    let least = 36.0 / points_per_unit;
    let power = 10.0_f32.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|it| it * power).find(|&step| step >= least).unwrap_or(10.0 * power);
    (0..64).map(move |index| ((range.min / step).ceil() + index as f32) * step).take_while(move |&it| it <= range.max)
}

/// The x at which a `time` node reads this curve now, if one does.
fn playhead(graph: &NodeGraph, curve: &Name, time: f64) -> Option<f32> {
    let remaps = graph.nodes.values().filter(|node| node.is(&nodes::CURVE_REMAP));
    let readers = remaps.filter(|node| node.wires.get("curve").is_some_and(|wire| wire.node == **curve));
    let clock = readers.filter_map(|node| graph.node(&node.wires.get("input")?.node)).find(|it| it.is(&nodes::TIME))?;
    let Constant::Numeric(speed, _) = clock.value(&nodes::time::SPEED)? else { return None };
    Some(time as f32 * speed.x)
}

fn numbers(ui: &mut Ui, controls: &Controls) -> Option<Controls> {
    let mut edited = controls.clone();
    egui::CollapsingHeader::new(format!("{} points", controls.points.len())).id_salt("points").show(ui, |ui| {
        for (kind, list) in [("Point", &mut edited.points), ("Tangent", &mut edited.tangents)] {
            for (index, point) in list.iter_mut().enumerate().take(100) {
                let mut values = point.as_dvec3().to_array();
                let range = Range::of(&spline::POINTS, false);
                if number::edit_all(ui, &format!("{kind} {index}"), &mut values, range, ComponentNames::Axes) {
                    *point = DVec3::from(values).as_vec3();
                }
            }
        }
    });
    (edited != *controls).then_some(edited)
}
