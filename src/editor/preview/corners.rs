//! The four corner handles of a `perspective_crop`, which lie over the photograph that it reads.

use eframe::egui::emath::RectTransform;
use eframe::egui::{Color32, CursorIcon, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, WidgetInfo, WidgetType, vec2};
use glam::Vec2;

use crate::compile::Target;
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::graph::{Name, Node};
use crate::nodes::{self, perspective_crop};
use crate::schema::{Constant, Literal, Param};
use crate::synthesis::Quad;

const REACH: f32 = 12.0;
/// The grid has this many squares along each side. Its lines should run with those in the photograph.
const GRID: usize = 4;
/// With Shift, a handle moves this share of the pointer's way.
const FINE_PACE: f32 = 0.15;

/// The selected node, if it is a crop with a photograph.
pub struct Crop {
    name: Name,
    pub photograph: Target,
}

impl Crop {
    pub fn selected(open: &OpenGraph) -> Option<Self> {
        let (name, node) = open.active_node().filter(|(_, node)| node.is(&nodes::PERSPECTIVE_CROP))?;
        let wire = node.wires.get(&*perspective_crop::PHOTOGRAPH.name)?;
        let (source_name, source) = open.graph().nodes.get_key_value(wire.node.as_str())?;
        let output = source.definition()?.interface().output_index(wire.port.as_deref()).unwrap_or(0);
        Some(Self { name: name.clone(), photograph: Target { node: open.level.child(source_name), output } })
    }

    /// `square` is where the photograph lies on the screen, and `area` is the panel.
    pub fn show(&self, ui: &Ui, area: &Response, square: Rect, open: &mut OpenGraph) {
        let Some(node) = open.graph().node(&self.name) else { return };
        let params = perspective_crop::CORNERS;
        let corners = params.each_ref().map(|param| corner_of(node, param));
        // A wired corner is not where its own value says.
        let [Some(a), Some(b), Some(c), Some(d)] = corners else { return };
        let corners = [a, b, c, d];
        let to_screen = RectTransform::from_to(theme::WHOLE_TEXTURE, square);
        let on_screen = |point: Vec2| to_screen * Pos2::new(point.x, point.y);
        outline(ui, area.rect, corners, on_screen);

        for (index, param) in params.iter().enumerate() {
            let response = handle(ui, area, on_screen(corners[index]), param);
            let pace = if ui.input(|input| input.modifiers.shift) { FINE_PACE } else { 1.0 };
            if response.drag_started() {
                ui.data_mut(|data| data.insert_temp(response.id, corners[index]));
            }
            if !response.dragged() {
                continue;
            }
            // The pointer's own way is kept, so that a handle that was held back meets the pointer again.
            let step = response.drag_delta() * pace / square.size();
            let wanted = ui.data_mut(|data| {
                let wanted = data.get_temp_mut_or(response.id, corners[index]);
                *wanted += Vec2::new(step.x, step.y);
                *wanted
            });
            let mut moved = corners;
            moved[index] = (wanted.clamp(Vec2::ZERO, Vec2::ONE) * 1e4).round() / 1e4;
            if moved != corners && (Quad::new(moved).is_some() || Quad::new(corners).is_none()) {
                open.edit_node(&self.name, |node| node.set(param, Literal::numbers(&moved[index].to_array())));
            }
        }
    }
}

fn corner_of(node: &Node, param: &Param) -> Option<Vec2> {
    let Constant::Numeric(value, _) = node.value(param)? else { return None };
    (!node.wires.contains_key(&*param.name)).then(|| Vec2::new(value.x, value.y))
}

fn outline(ui: &Ui, panel: Rect, corners: [Vec2; 4], on_screen: impl Fn(Vec2) -> Pos2) {
    let painter = ui.painter_at(panel);
    let line = |ends: [Vec2; 2], width: f32, color: Color32| {
        let ends = ends.map(&on_screen);
        painter.add(Shape::line_segment(ends, Stroke::new(width + 1.5, Color32::from_black_alpha(90))));
        painter.add(Shape::line_segment(ends, Stroke::new(width, color)));
    };
    let quad = Quad::new(corners);
    if let Some(quad) = quad {
        for share in (1..GRID).map(|index| index as f32 / GRID as f32) {
            let color = Color32::from_white_alpha(150);
            line([0.0, 1.0].map(|end| quad.place(Vec2::new(share, end))), 1.0, color);
            line([0.0, 1.0].map(|end| quad.place(Vec2::new(end, share))), 1.0, color);
        }
    }
    let color = if quad.is_some() { theme::ACCENT } else { theme::FAULT };
    (0..4).for_each(|index| line([corners[index], corners[(index + 1) % 4]], 1.8, color));
}

/// A ring, so that the point under it stays in view.
fn handle(ui: &Ui, area: &Response, center: Pos2, param: &Param) -> Response {
    let rect = Rect::from_center_size(center, vec2(2.0 * REACH, 2.0 * REACH)).intersect(area.rect);
    let response = ui.interact(rect, area.id.with(&param.name), Sense::DRAG).on_hover_cursor(CursorIcon::Grab);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("Corner {}", param.name)));
    let color = if response.hovered() || response.dragged() { theme::ACCENT } else { Color32::WHITE };
    let painter = ui.painter_at(area.rect);
    painter.circle_stroke(center, 6.0, Stroke::new(4.0, Color32::from_black_alpha(170)));
    painter.circle_stroke(center, 7.0, Stroke::new(2.0, color));
    response
}
