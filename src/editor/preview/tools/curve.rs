//! This tool edits the points of the selected spline, over the texture in which it is drawn.

use eframe::egui::Ui;
use eframe::egui::emath::RectTransform;

use super::{Availability, Space, Tool, ToolContext, ViewContent};
use crate::editor::background::viewport::Viewport;
use crate::editor::curve_editor::{self, CurvePlane, CurveViewport};
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::nodes;

pub struct CurvePoints;

impl Tool for CurvePoints {
    fn availability(&self, showing: &ViewContent, open: &OpenGraph) -> Availability {
        let is_drawn = open.active_node().is_some_and(|(name, node)| {
            node.is(&nodes::SPLINE) && curve_editor::drawn_by(open.graph(), name).is_some()
        });
        if showing.viewport == Viewport::Flat && is_drawn { Availability::Overlay } else { Availability::None }
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let (Space::Flat { square }, Some((name, node))) = (context.space, context.open.active_node()) else { return };
        let name = name.clone();
        let Some(controls) = curve_editor::controls_of(node) else { return };
        let frame = CurveViewport {
            plane: CurvePlane::Texture,
            to_screen: RectTransform::from_to(theme::WHOLE_TEXTURE, square),
        };
        let area = context.response;
        if let Some(controls) = curve_editor::show(ui, area.id.with("curve"), area, &frame, &controls) {
            context.open.edit_node(&name, |node| curve_editor::store(node, &controls));
        }
    }
}
