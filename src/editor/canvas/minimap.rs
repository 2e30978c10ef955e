//! The minimap shows the whole graph in a corner of the canvas, while part of it is out of view. A click or a drag on
//! it moves the view.

use std::sync::{Arc, Weak};

use eframe::egui::emath::{RectTransform, TSTransform};
use eframe::egui::{Mesh, Rect, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, vec2};

use crate::editor::node_layout::{GraphLayout, Look};
use crate::editor::theme;
use crate::editor::widgets::labelled;

const LARGEST: Vec2 = vec2(170.0, 110.0);
/// Of the panel's width and height.
const LARGEST_SHARE: f32 = 0.28;
const MARGIN: f32 = 10.0;

/// It is drawn anew only when the graph or the panel changes.
#[derive(Default)]
pub struct Minimap(Option<MinimapMesh>);

struct MinimapMesh {
    layout: Weak<GraphLayout>,
    panel: Rect,
    /// Round all the nodes.
    bounds: Rect,
    to_map: RectTransform,
    mesh: Arc<Mesh>,
}

impl MinimapMesh {
    fn new(layout: &Arc<GraphLayout>, panel: Rect) -> Self {
        let bounds = layout.nodes.iter().map(|placed| placed.rect).reduce(Rect::union).unwrap_or(Rect::ZERO);
        let room = LARGEST.min(panel.size() * LARGEST_SHARE).max(Vec2::splat(1.0));
        let units_per_point = (bounds.expand(60.0).size() / room).max_elem();
        let covered = Rect::from_center_size(bounds.center(), room * units_per_point);
        let to_map = RectTransform::from_to(covered, Rect::from_min_size(panel.max - room - Vec2::splat(MARGIN), room));
        let mut mesh = Mesh::default();
        for placed in &layout.nodes {
            let color =
                placed.node.definition().map_or(theme::FAULT, |definition| theme::category(definition.category));
            let color = if placed.look == Look::Frame { color.gamma_multiply(0.3) } else { color };
            let rect = to_map.transform_rect(placed.rect);
            mesh.add_colored_rect(Rect::from_min_size(rect.min, rect.size().max(Vec2::splat(1.0))), color);
        }
        Self { layout: Arc::downgrade(layout), panel, bounds, to_map, mesh: Arc::new(mesh) }
    }
}

impl Minimap {
    /// `view` goes from canvas units to points from the panel's corner.
    pub fn show(&mut self, ui: &Ui, layout: &Arc<GraphLayout>, view: &mut TSTransform, panel: Rect) {
        self.0.take_if(|drawing| drawing.panel != panel || drawing.layout.as_ptr() != Arc::as_ptr(layout));
        let MinimapMesh { bounds, to_map, mesh, .. } = self.0.get_or_insert_with(|| MinimapMesh::new(layout, panel));
        let id = ui.id().with("minimap");
        let in_view = view.inverse() * panel.translate(-panel.min.to_vec2());
        if (layout.nodes.is_empty() || in_view.contains_rect(*bounds)) && !ui.ctx().is_being_dragged(id) {
            return;
        }
        let map = *to_map.to();
        let visuals = ui.visuals();
        let response = labelled(ui.interact(map, id, Sense::CLICK | Sense::DRAG), "Minimap");
        ui.painter().rect(map, 4.0, visuals.panel_fill.gamma_multiply(0.9), visuals.window_stroke, StrokeKind::Outside);
        ui.painter().add(Shape::Mesh(Arc::clone(mesh)));
        let outline = Stroke::new(1.0, visuals.strong_text_color());
        ui.painter_at(map).rect_stroke(to_map.transform_rect(in_view), 0.0, outline, StrokeKind::Inside);
        if let Some(pointer) = response.interact_pointer_pos() {
            let wanted = to_map.inverse() * map.clamp(pointer);
            view.translation = panel.size() / 2.0 - wanted.to_vec2() * view.scaling;
            ui.ctx().request_repaint();
        }
    }
}
