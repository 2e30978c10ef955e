//! A spline's curve editor in the inspector, with its points as numbers.

use eframe::egui::emath::RectTransform;
use eframe::egui::{self, Align2, Color32, FontId, Rect, Sense, Stroke, StrokeKind, Ui, vec2};
use glam::DVec3;

use super::labelled;
use super::number::{self, Range};
use crate::curve::Controls;
use crate::editor::curve_editor::{self, Frame, Plane};
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::graph::{Name, Node};
use crate::nodes::spline;

pub fn show(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node) {
    let Some(controls) = curve_editor::controls_of(node) else { return };
    let id = ui.id().with(("plot", name));
    let mut plane = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| Plane::likely(open.graph(), name, &controls));
    ui.horizontal(|ui| {
        for (choice, label) in [(Plane::Texture, "y down"), (Plane::Plot, "y up"), (Plane::Ground, "x and z")] {
            if ui.selectable_value(&mut plane, choice, label).clicked() {
                ui.data_mut(|data| data.insert_temp(id, plane));
            }
        }
    });
    let area = ui.allocate_response(vec2(ui.available_width(), ui.available_width().min(240.0)), Sense::CLICK);
    let area = labelled(area, "Curve");
    // The view follows the points, but not under a drag, which would chase it.
    let held: Option<Rect> = ui.data(|data| data.get_temp(id)).filter(|_| ui.input(|input| input.pointer.any_down()));
    let bounds = held.unwrap_or_else(|| {
        let bounds = plane.bounds(&controls);
        let square =
            Rect::from_center_size(bounds.center(), area.rect.size() * (bounds.size() / area.rect.size()).max_elem());
        if plane == Plane::Plot { bounds } else { square }
    });
    ui.data_mut(|data| data.insert_temp(id, bounds));
    let frame = Frame { plane, to_screen: RectTransform::from_to(bounds, area.rect) };
    let (painter, unit) = (ui.painter_at(area.rect), frame.to_screen.transform_rect(theme::WHOLE_TEXTURE));
    painter.rect_filled(area.rect, 4.0, Color32::from_gray(30));
    painter.rect(unit, 0.0, Color32::from_gray(40), Stroke::new(1.0, Color32::from_gray(70)), StrokeKind::Middle);
    let (zero, one) = if plane == Plane::Plot { (unit.left_bottom(), unit.right_top()) } else { (unit.min, unit.max) };
    for (at, text) in [(zero, "0"), (one, "1")] {
        painter.text(
            at + (at - unit.center()).normalized() * 8.0,
            Align2::CENTER_CENTER,
            text,
            FontId::proportional(10.0),
            Color32::GRAY,
        );
    }
    let dragged = curve_editor::show(ui, id, &area, frame, &controls);
    if let Some(controls) = dragged.or(numbers(ui, &controls)) {
        open.edit_node(name, |node| curve_editor::store(node, &controls));
    }
}

fn numbers(ui: &mut Ui, controls: &Controls) -> Option<Controls> {
    let mut edited = controls.clone();
    egui::CollapsingHeader::new(format!("{} points", controls.points.len())).id_salt("points").show(ui, |ui| {
        for (kind, list) in [("Point", &mut edited.points), ("Tangent", &mut edited.tangents)] {
            for (index, point) in list.iter_mut().enumerate().take(100) {
                let mut values = point.as_dvec3().to_array();
                if number::edit_all(ui, &format!("{kind} {index}"), &mut values, Range::of(&spline::POINTS, false)) {
                    *point = DVec3::from(values).as_vec3();
                }
            }
        }
    });
    (edited != *controls).then_some(edited)
}
