//! This tool drags the four corners of a `perspective_crop`. Their handles lie over the photograph that it reads.

use eframe::egui::emath::RectTransform;
use eframe::egui::{Color32, Pos2, Rect, Stroke, Ui};
use glam::Vec2;

use super::handle::{self, handle};
use super::{Availability, Space, Tool, ToolContext, ViewContent};
use crate::compile::Target;
use crate::editor::background::viewport::Viewport;
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::graph::Node;
use crate::nodes::{self, perspective_crop};
use crate::schema::{Constant, Literal, Param};
use crate::synthesis::Quad;

/// The grid has this many squares along each side. Its lines should run with those in the photograph.
const GRID: usize = 4;
/// With Shift, a handle moves this share of the pointer's way.
const FINE_PACE: f32 = 0.15;

/// What the active node reads, if it is a crop.
pub fn photograph_of_crop(open: &OpenGraph) -> Option<Target> {
    let (_, node) = open.active_node().filter(|(_, node)| node.is(&nodes::PERSPECTIVE_CROP))?;
    open.source_of(node, &perspective_crop::PHOTOGRAPH.name)
}

pub struct Corners;

impl Tool for Corners {
    fn availability(&self, showing: &ViewContent, open: &OpenGraph) -> Availability {
        let is_in_view = showing.viewport == Viewport::Flat
            && photograph_of_crop(open).is_some_and(|it| Some(&it) == showing.target);
        if is_in_view { Availability::Overlay } else { Availability::None }
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let (Space::Flat { square }, Some((name, node))) = (context.space, context.open.active_node()) else { return };
        let name = name.clone();
        let area = context.response;
        let params = perspective_crop::CORNERS;
        let corners = params.each_ref().map(|param| corner_of(node, param));
        // A wired corner is not where its own value says.
        let [Some(a), Some(b), Some(c), Some(d)] = corners else { return };
        let corners = [a, b, c, d];
        let to_screen = RectTransform::from_to(theme::WHOLE_TEXTURE, square);
        let on_screen = |point: Vec2| to_screen * Pos2::new(point.x, point.y);
        outline(ui, area.rect, corners, on_screen);

        for (index, param) in params.iter().enumerate() {
            let response = handle(ui, area, on_screen(corners[index]), &format!("Corner {}", param.name));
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
                context.open.edit_node(&name, |node| node.set(param, Literal::numbers(&moved[index].to_array())));
            }
        }
    }
}

fn corner_of(node: &Node, param: &Param) -> Option<Vec2> {
    let Constant::Numeric(value, _) = node.value(param)? else { return None };
    (!node.wires.contains_key(&*param.name)).then(|| Vec2::new(value.x, value.y))
}

fn outline(ui: &Ui, panel: Rect, corners: [Vec2; 4], on_screen: impl Fn(Vec2) -> Pos2) {
    let line = |ends: [Vec2; 2], width: f32, color: Color32| {
        handle::line(ui, panel, ends.map(&on_screen).into(), Stroke::new(width, color));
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
    for index in 0..4 {
        line([corners[index], corners[(index + 1) % 4]], 1.8, color);
    }
}
