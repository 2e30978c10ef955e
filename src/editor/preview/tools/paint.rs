//! The paint tool paints over the selected field, flat or on a model.

use eframe::egui::{self, Color32, Pos2, Stroke, Ui};
use glam::Vec3;
use strum::VariantArray;

use super::brush::{BrushPoint, BrushSettings, PointerTracker, SurfaceStroke};
use super::{Availability, PanelCamera, Space, Tool, ToolContext, ViewContent, handle};
use crate::base::mesh::SharedMesh;
use crate::compile::{Fit, StudioView};
use crate::editor::background::previewer::PreviewContent;
use crate::editor::background::viewport::Viewport;
use crate::editor::open_graph::OpenGraph;
use crate::editor::painting::ActiveStroke;
use crate::editor::widgets::{drop_down, labelled};
use crate::graph::Wire;
use crate::grass::{Camera, Ray};
use crate::nodes;
use crate::paint::Ink;

/// The size is in per cent of the picture's width.
const PER_CENT: f32 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
enum PaintMode {
    Grey,
    Colour,
    Direction,
    Erase,
    Smooth,
}

pub struct Paint {
    mode: PaintMode,
    grey: f32,
    settings: BrushSettings,
    tracker: PointerTracker,
    surface_stroke: Option<SurfaceStroke>,
    /// That of the last model, since it takes a look at every vertex.
    fit: Option<(SharedMesh, Fit)>,
}

impl Default for Paint {
    fn default() -> Self {
        let settings = BrushSettings { size: 8.0, hardness: 0.5, opacity: 1.0, color: [200, 60, 40] };
        Self {
            mode: PaintMode::Grey,
            grey: 1.0,
            settings,
            tracker: PointerTracker::default(),
            surface_stroke: None,
            fit: None,
        }
    }
}

/// The output that is painted over. On a model that is only ever a `paint` node's.
fn source(showing: &ViewContent, open: &OpenGraph) -> Option<Wire> {
    match showing.content? {
        PreviewContent::Field(_) if showing.viewport == Viewport::Flat => {
            let target = showing.target?;
            let name = target.node.within(&open.level)?;
            let node = open.graph().node(name)?;
            // A result has no readers, so it is what goes into it that is painted.
            if node.is(&nodes::OUTPUT) {
                return node.wires.values().next().cloned();
            }
            let port = (target.output > 0).then(|| open.interface_at(&target.node).outputs.get(target.output).cloned());
            Some(Wire { node: name.to_string(), port: port.flatten().map(|port| port.name.to_string()) })
        }
        PreviewContent::Material { model: Some(model), .. } if !model.uvs.is_empty() => {
            open.active_node().filter(|(_, node)| node.is(&nodes::PAINT)).map(|(name, _)| Wire::from_first_of(name))
        }
        _ => None,
    }
}

impl Paint {
    fn ink(&self) -> Ink {
        match self.mode {
            PaintMode::Grey => Ink::Value(self.grey),
            PaintMode::Colour => Ink::Color(self.settings.linear_color()),
            PaintMode::Direction => Ink::Comb(1.0),
            PaintMode::Erase => Ink::Erase,
            PaintMode::Smooth => Ink::Smooth,
        }
    }

    /// The place under a point of the screen, and the points of the screen that the picture's width spans there.
    fn brush_point(&mut self, point: Pos2, context: &ToolContext) -> Option<(BrushPoint, f32)> {
        match (context.space, context.showing.content?) {
            (Space::Flat { square }, _) => Some((
                BrushPoint { uv: context.in_picture(point), position: Vec3::ZERO, uv_scale: 1.0 },
                square.width(),
            )),
            (Space::Studio { view }, PreviewContent::Material { model: Some(model), .. }) => {
                self.fit.take_if(|(known, _)| known != model);
                let fit = self.fit.get_or_insert_with(|| (model.clone(), Fit::of(model))).1;
                let panel = context.response.rect;
                let half_height = StudioView::SPREAD * (panel.height() / panel.width()).max(1.0);
                let fov = 2.0 * half_height.atan().to_degrees();
                let camera = Camera { eye: view.camera.position(), target: Vec3::ZERO, fov };
                let seen = PanelCamera { camera, panel }.ray(point);
                let ray = Ray { origin: seen.origin / fit.scale + fit.center, ..seen };
                let brush_point = BrushPoint::on_mesh(model, ray)?;
                let brush_point = BrushPoint {
                    uv: (brush_point.uv * view.tiling).fract(),
                    uv_scale: brush_point.uv_scale * view.tiling,
                    ..brush_point
                };
                let focal = panel.height() / (2.0 * half_height);
                Some((brush_point, focal / (brush_point.uv_scale * brush_point.position.distance(ray.origin))))
            }
            _ => None,
        }
    }

    fn begin(&self, context: &mut ToolContext) -> Option<SurfaceStroke> {
        let aspect = if let Space::Flat { square } = context.space { square.aspect_ratio() } else { 1.0 };
        let source = source(&context.showing, context.open)?;
        let node = context.open.ensure_painter_after(source, (aspect * 1000.0).round() / 1000.0)?;
        let drawing = ActiveStroke::new(node, self.settings.brush(self.ink(), PER_CENT));
        Some(SurfaceStroke::new(drawing, matches!(context.space, Space::Studio { .. })))
    }
}

impl Tool for Paint {
    fn availability(&self, showing: &ViewContent, open: &OpenGraph) -> Availability {
        let help = "Paint over this field. The first stroke adds a paint node";
        if source(showing, open).is_some() { Availability::Button { label: "Paint", help } } else { Availability::None }
    }

    fn options(&mut self, ui: &mut Ui, _: &ViewContent, _: &OpenGraph) {
        drop_down(ui, "What the brush does", &format!("{:?}", self.mode), |ui| {
            for &mode in PaintMode::VARIANTS {
                ui.selectable_value(&mut self.mode, mode, format!("{mode:?}"));
            }
        });
        match self.mode {
            PaintMode::Grey => {
                let field = egui::DragValue::new(&mut self.grey).range(0.0..=1.0).speed(0.01);
                labelled(ui.add(field), "Brush grey");
            }
            PaintMode::Colour => self.settings.color_button(ui),
            PaintMode::Direction | PaintMode::Erase | PaintMode::Smooth => {}
        }
        self.settings.menu(ui, 0.1..=100.0, "%");
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        self.settings.take_keys(ui, context);
        for point in self.tracker.way(ui, context) {
            let brush_point = self.brush_point(point, context).map(|(brush_point, _)| brush_point);
            if self.surface_stroke.is_none() && brush_point.is_some() {
                self.surface_stroke = self.begin(context);
            }
            if let Some(surface_stroke) = &mut self.surface_stroke {
                surface_stroke.go_to(brush_point, self.tracker.pressure(), context.open);
            }
        }
        if !self.tracker.is_down() {
            self.surface_stroke = None;
        }
        let Some(pointer) = context.pointer() else { return };
        if let Some((_, width)) = self.brush_point(pointer, context) {
            let radius = width * self.settings.size * PER_CENT / 2.0;
            let ring = handle::circle().map(|it| pointer + egui::vec2(it.x, it.y) * radius).collect();
            handle::line(ui, context.response.rect, ring, Stroke::new(1.0, Color32::WHITE));
        }
    }
}
