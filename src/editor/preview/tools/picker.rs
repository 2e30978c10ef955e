//! The eyedropper picks a colour with a click, or a gradient with a drag across a picture. It asks the preview's thread
//! for the values, and applies them when they arrive.

use eframe::egui::{Align2, Color32, CursorIcon, Key, Pos2, Stroke, Ui};
use glam::{Vec2, Vec4};

use super::{Availability, Tool, ToolContext, ViewContent, handle};
use crate::base::{FieldType, color};
use crate::editor::background::previewer::{PreviewContent, Probe};
use crate::editor::open_graph::OpenGraph;
use crate::editor::picking::PickTarget;
use crate::editor::preview::caption::caption;

const GRADIENT_SAMPLES: u16 = 49;

#[derive(Default)]
pub struct ColorPicker {
    /// Where the drag began.
    start: Option<Pos2>,
    /// What the preview's thread is being asked to read.
    asked: Option<Probe>,
}

impl Tool for ColorPicker {
    fn availability(&self, showing: &ViewContent, _: &OpenGraph) -> Availability {
        if showing.is_picking { Availability::Exclusive } else { Availability::None }
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let Some(picking) = context.effects.picking.clone() else { return };
        let response = context.response.clone();
        let is_gradient = picking.wanted == PickTarget::Gradient;
        let action = if is_gradient { "Drag across the colours" } else { "Click a colour" };
        let text = format!("{action} for {}. You can select another node first. Esc cancels", picking.node);
        caption(ui, response.rect, Align2::CENTER_BOTTOM, &text, Color32::WHITE);
        if response.hovered() {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        }
        if response.drag_started() {
            self.start = ui.input(|input| input.pointer.press_origin());
        }
        let ends = self.start.zip(response.interact_pointer_pos());
        if let Some((start, end)) = ends.filter(|_| is_gradient) {
            handle::line(ui, response.rect, vec![start, end], Stroke::new(1.5, Color32::WHITE));
        }
        let points: Option<Vec<Pos2>> = match ends {
            Some((start, end)) if is_gradient && response.drag_stopped() => {
                let share = |index: u16| f32::from(index) / f32::from(GRADIENT_SAMPLES - 1);
                Some((0..GRADIENT_SAMPLES).map(|index| start.lerp(end, share(index))).collect())
            }
            _ if !is_gradient && (response.clicked() || response.drag_stopped()) => {
                context.pointer().map(|it| vec![it])
            }
            _ => None,
        };
        if let Some(points) = points {
            let points = points.into_iter().map(|point| context.in_picture(point).rem_euclid(Vec2::ONE)).collect();
            self.start = None;
            self.asked = Some(Probe { viewport: context.showing.viewport, points });
        }
        if let Some(probe) = &self.asked {
            context.previewer.probe(probe.clone());
        }
        let answer = context.results.probed.as_ref().filter(|(probe, _)| Some(probe) == self.asked.as_ref());
        if let Some((_, values)) = answer {
            let colors: Vec<Vec4> = values.iter().map(|&value| as_shown(value, context.showing.content)).collect();
            picking.apply(&colors, context.open);
        }
        if answer.is_some() || ui.input(|input| input.key_pressed(Key::Escape)) {
            *self = Self::default();
            context.effects.picking = None;
            ui.ctx().request_repaint();
        }
    }
}

/// Data goes to the screen as it is, so its colour there is its numbers read as sRGB.
fn as_shown(value: Vec4, content: Option<&PreviewContent>) -> Vec4 {
    match content {
        Some(PreviewContent::Field(FieldType::Scalar)) => Vec4::splat(color::srgb_to_linear(value.x)).with_w(1.0),
        Some(PreviewContent::Field(FieldType::Vector | FieldType::Vector4)) => {
            value.map(color::srgb_to_linear).with_w(1.0)
        }
        _ => value,
    }
}
