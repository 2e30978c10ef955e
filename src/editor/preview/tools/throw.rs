//! With this tool, a click throws a ball into a scene.

use eframe::egui::Ui;
use glam::Vec3;

use super::{Availability, PanelCamera, Space, Tool, ToolContext, ViewContent};
use crate::editor::background::previewer;
use crate::editor::open_graph::OpenGraph;

const SPEED: f32 = 9.0;
const LOFT: f32 = 1.5;
/// How far in front of the eye the ball starts.
const ARM_LENGTH: f32 = 0.8;
/// Long enough for the ball to land and roll.
const FLIGHT_SECONDS: f64 = 3.0;

pub struct ThrowTool;

impl Tool for ThrowTool {
    fn availability(&self, showing: &ViewContent, _: &OpenGraph) -> Availability {
        if showing.is_scene() {
            Availability::Button { label: "Throw", help: "Click to throw a ball" }
        } else {
            Availability::None
        }
    }

    fn show(&mut self, _: &mut Ui, context: &mut ToolContext) {
        let (Space::Scene { camera, .. }, Some(pointer)) = (context.space, context.pointer()) else { return };
        if context.response.clicked() {
            let ray = PanelCamera { camera, panel: context.response.rect }.ray(pointer);
            let origin = ray.origin + ray.direction * ARM_LENGTH;
            let velocity = ray.direction * SPEED + Vec3::Y * LOFT;
            context.previewer.throw(previewer::ThrowRequest { origin, velocity });
            context.effects.timeline.play_briefly(FLIGHT_SECONDS);
        }
    }
}
