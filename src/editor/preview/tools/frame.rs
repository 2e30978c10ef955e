//! These handles move, turn and size whatever node declares a [`FrameParams`]: transforms, shapes and gradients.

use eframe::egui::emath::RectTransform;
use eframe::egui::{Color32, Pos2, Response, Stroke, Ui};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::handle::{self, handle};
use super::{Availability, Space, Tool, ToolContext, ViewContent};
use crate::base::FieldType;
use crate::editor::background::viewport::Viewport;
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::graph::Node;
use crate::schema::{Constant, FrameParams, Handles, Literal, Param, ParamType};

/// With Ctrl, an angle is a multiple of this.
const SNAP_DEGREES: f32 = 15.0;
/// The distance of the handle that turns, in points.
const TURN_ARM: f32 = 46.0;
const CORNERS: [(Vec2, &str); 4] = [
    (Vec2::new(0.0, 0.0), "Size top left"),
    (Vec2::new(1.0, 0.0), "Size top right"),
    (Vec2::new(1.0, 1.0), "Size bottom right"),
    (Vec2::new(0.0, 1.0), "Size bottom left"),
];

#[derive(Default)]
pub struct FrameHandles {
    /// From the pointer to the handle that it holds, so that a drag begins without a jump.
    grab_offset: Vec2,
}

fn params_of(open: &OpenGraph) -> Option<&'static FrameParams> {
    if let Handles::Frame(params) = open.active_node()?.1.definition()?.handles { Some(params) } else { None }
}

/// `None` if it is wired, and so is not what its own value says.
fn value_of(node: &Node, param: &Param) -> Option<(Vec3, FieldType)> {
    let Constant::Numeric(value, ty) = node.value(param)? else { return None };
    (!node.wires.contains_key(&*param.name)).then_some((value.truncate(), ty))
}

/// The unit square, scaled and turned about a pivot that is then put at the centre.
#[derive(Clone, Copy)]
struct SquareTransform {
    center: Vec2,
    pivot: Vec2,
    degrees: f32,
    size: Vec2,
}

impl SquareTransform {
    fn of(node: &Node, params: &FrameParams) -> Option<Self> {
        let planar =
            |param: Option<&Param>| param.map_or(Some(Vec2::splat(0.5)), |it| Some(value_of(node, it)?.0.xy()));
        let (position, pivot) = (planar(params.position)?, planar(params.pivot)?);
        let center = if params.pivot.is_some() { position + pivot } else { position };
        Some(Self {
            center,
            pivot,
            degrees: value_of(node, params.rotation)?.0.z,
            size: value_of(node, params.size)?.0.xy(),
        })
    }

    fn axis(self) -> Vec2 {
        Vec2::from_angle(self.degrees.to_radians())
    }

    fn place(self, point: Vec2) -> Vec2 {
        self.center + self.axis().rotate((point - self.pivot) * self.size)
    }

    /// The size at which `corner` comes to lie at `point`.
    fn size_for(self, corner: Vec2, point: Vec2) -> Vec2 {
        let arm = corner - self.pivot;
        let local = Vec2::from_angle(-self.degrees.to_radians()).rotate(point - self.center);
        Vec2::select(arm.abs().cmpgt(Vec2::splat(1e-3)), local / arm, self.size)
    }
}

impl FrameHandles {
    /// Where the handle is being dragged to, in the unit square.
    fn drag(&mut self, ui: &Ui, response: &Response, at: Vec2, context: &ToolContext) -> Option<Vec2> {
        let pointer = response.interact_pointer_pos().filter(|_| response.dragged())?;
        if response.drag_started() {
            let pressed_at = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
            self.grab_offset = at - context.in_picture(pressed_at);
        }
        (response.drag_delta() != eframe::egui::Vec2::ZERO).then(|| context.in_picture(pointer) + self.grab_offset)
    }
}

impl Tool for FrameHandles {
    fn availability(&self, showing: &ViewContent, open: &OpenGraph) -> Availability {
        if showing.viewport == Viewport::Flat && params_of(open).is_some() {
            Availability::Overlay
        } else {
            Availability::None
        }
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let (Space::Flat { square }, Some(params)) = (context.space, params_of(context.open)) else { return };
        let Some((name, node)) = context.open.active_node() else { return };
        let name = name.clone();
        let Some(before) = SquareTransform::of(node, params) else { return };
        let area = context.response;
        let to_screen = RectTransform::from_to(theme::WHOLE_TEXTURE, square);
        let on_screen = |point: Vec2| to_screen * Pos2::new(point.x, point.y);
        // A handle stays within the panel, so that it can be reached when its corner is out of view.
        let reachable = |point: Vec2| area.rect.shrink(7.0).clamp(on_screen(point));
        let modifiers = ui.input(|input| input.modifiers);
        let is_line = matches!(params.size.ty, ParamType::Number(_));
        let ends = [(Vec2::new(0.0, 0.5), "Size start"), (Vec2::new(1.0, 0.5), "Size end")];
        let corners = if is_line { &ends[..] } else { &CORNERS[..] };
        let outline = corners.iter().chain(corners.first()).map(|&(corner, _)| on_screen(before.place(corner)));
        handle::line(ui, area.rect, outline.collect(), Stroke::new(1.5, theme::ACCENT));

        let mut changes: Vec<(&Param, Vec2)> = Vec::new();
        for &(corner, label) in corners {
            let response = handle(ui, area, reachable(before.place(corner)), label);
            let Some(point) = self.drag(ui, &response, before.place(corner), context) else { continue };
            let size = before.size_for(corner, point);
            let in_proportion = before.size * size.length() / before.size.length().max(1e-6);
            changes.push((params.size, if modifiers.shift { in_proportion } else { size }));
        }
        let arm = before.center + before.axis() * TURN_ARM / square.width();
        handle::line(ui, area.rect, vec![on_screen(before.center), on_screen(arm)], Stroke::new(1.0, Color32::WHITE));
        let turn = handle(ui, area, reachable(arm), "Turn");
        if let Some(point) = self.drag(ui, &turn, arm, context) {
            let step = if modifiers.command { SNAP_DEGREES } else { 0.1 };
            let degrees = ((point - before.center).to_angle().to_degrees() / step).round() * step;
            changes.push((params.rotation, Vec2::splat(degrees)));
        }
        if let Some(position) = params.position
            && let Some(point) =
                self.drag(ui, &handle(ui, area, reachable(before.center), "Move"), before.center, context)
        {
            changes.push((position, if params.pivot.is_some() { point - before.pivot } else { point }));
        }
        for (param, value) in changes {
            context.open.edit_node(&name, |node| store(node, param, value));
        }
    }
}

/// What the picture does not show of a parameter stays as it is.
fn store(node: &mut Node, param: &Param, value: Vec2) {
    let Some((before, ty)) = value_of(node, param) else { return };
    let rounded = (value * 1e3).round() / 1e3 + 0.0;
    let value = rounded.map(|it| it.clamp(param.limit.min as f32, param.limit.max as f32));
    let literal = match param.ty {
        ParamType::Pair(_) => Literal::numbers(&value.to_array()),
        ParamType::Vector(_) => Literal::numbers(&value.extend(before.z).to_array()),
        ParamType::Angles if ty != FieldType::Scalar => Literal::numbers(&before.with_z(value.x).to_array()),
        _ => Literal::number(value.x),
    };
    node.set(param, literal);
}
