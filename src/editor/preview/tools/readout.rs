//! The readout shows the place and the value under the pointer in the 2D view.

use eframe::egui::{Align2, Color32, Ui};
use glam::{Vec2, Vec4};

use super::{Availability, Tool, ToolContext, ViewContent};
use crate::base::{FieldType, color};
use crate::editor::background::previewer::{PreviewContent, Probe};
use crate::editor::background::viewport::Viewport;
use crate::editor::open_graph::OpenGraph;
use crate::editor::preview::caption::caption;

pub struct Readout;

impl Tool for Readout {
    fn availability(&self, showing: &ViewContent, _: &OpenGraph) -> Availability {
        if showing.viewport == Viewport::Flat { Availability::Overlay } else { Availability::None }
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let (Some(pointer), Some(content)) = (context.response.hover_pos(), context.showing.content) else { return };
        let at = context.in_picture(pointer).rem_euclid(Vec2::ONE);
        context.previewer.probe(Probe { viewport: Viewport::Flat, points: vec![at] });
        let value = context.results.probed.as_ref().and_then(|(_, values)| values.first());
        let value = value.map_or_else(String::new, |&value| describe(value, content));
        let text = format!("s {:.3}  t {:.3}    {value}", at.x, at.y);
        caption(ui, context.response.rect, Align2::LEFT_BOTTOM, &text, Color32::WHITE);
    }
}

fn describe(value: Vec4, content: &PreviewContent) -> String {
    match content {
        PreviewContent::Field(FieldType::Scalar) => format!("{:.4}", value.x),
        PreviewContent::Field(FieldType::Color) => {
            format!("{}  ({:.3}, {:.3}, {:.3})", color::to_hex(value), value.x, value.y, value.z)
        }
        _ => format!("({:.3}, {:.3}, {:.3})", value.x, value.y, value.z),
    }
}
