//! The preview panel: what it shows, its toolbar, and the view that suits the picture.

mod corners;
mod flat;
mod pushing;
mod scene;
mod screen;
mod timeline;
mod toolbar;

use eframe::egui::{self, Align2, Color32, FontId, PointerButton, Rect, Response, RichText, Sense, Ui, vec2};
use glam::Vec2;

pub use screen::Screen;

use super::background::Source;
use super::background::autosave::DraftId;
use super::background::previewer::{Content, Order, Picture, Previewer, Results};
use super::canvas::Scroll;
use super::open_graph::OpenGraph;
use super::{curve_editor, theme};
use crate::base::Size;
use crate::base::mesh::Shape;
use crate::compile::{Orbit, Target, View};
use crate::graph::{Graph, NodePath};
use crate::nodes;
use crate::schema::{Category, Channel, PortType};
use corners::Crop;
use flat::FlatView;
use scene::SceneView;
use timeline::Timeline;

pub struct Preview {
    pub pinned: Option<Target>,
    pub timeline: Timeline,
    /// The output that was picked, and of which node.
    output: Target,
    /// Its shape is a material's.
    view: View,
    field_shape: Option<Shape>,
    /// Whether a selected crop shows its photograph with the corner handles, and not its result.
    shows_corners: bool,
    flat: FlatView,
    scene: SceneView,
    frame: Size,
}

/// The panel's share of the editor.
pub struct Parts<'a> {
    pub previewer: &'a mut Previewer,
    pub screen: &'a mut Screen,
    pub results: &'a Results,
    pub resolution: &'a mut u32,
}

impl Default for Preview {
    fn default() -> Self {
        Self {
            pinned: None,
            timeline: Timeline::default(),
            output: Target::default(),
            view: View { shape: Some(Shape::Mesh), ..View::default() },
            field_shape: None,
            shows_corners: true,
            flat: FlatView::default(),
            scene: SceneView::default(),
            frame: Size::square(256),
        }
    }
}

/// The result of the level, if it has one, or else of the document.
pub fn result_of(open: &OpenGraph) -> Option<NodePath> {
    let first = |graph: &Graph, level: &NodePath| {
        // A new document's output is still unwired when a material has been added beside it.
        let results = graph.results();
        results.iter().find(|(_, node)| !node.wires.is_empty()).or(results.first()).map(|(name, _)| level.child(name))
    };
    first(open.graph(), &open.level).or_else(|| first(&open.history.document().graph, &NodePath::default()))
}

impl Preview {
    /// The pinned node, or the active one, or the result. A curve is shown over what it helps to make.
    pub fn target(&mut self, open: &OpenGraph, result: Option<&NodePath>) -> Option<Target> {
        let root = &open.history.document().graph;
        let node_at = |path: &NodePath| path.0.split_last().and_then(|(name, level)| root.level(level)?.node(name));
        self.pinned.take_if(|pinned| node_at(&pinned.node).is_none());
        let active = open.active_node().and_then(|(name, node)| {
            let is_curve = node
                .definition()
                .and_then(|known| known.outputs.first())
                .is_some_and(|port| port.ty == PortType::Curve);
            let result_is_flat =
                result.and_then(node_at).is_some_and(|result| !result.is(&nodes::SCENE) && !result.wires.is_empty());
            match node {
                _ if is_curve => curve_editor::drawn_by(open.graph(), name).filter(|_| !result_is_flat),
                _ if node.is(&nodes::FRAME) => None,
                _ => Some(name),
            }
        });
        let node = active.map(|name| open.level.child(name)).or(result.cloned());
        self.pinned
            .clone()
            .or(self.crop(open).map(|crop| crop.photograph))
            .or(node.map(|node| if node == self.output.node { self.output.clone() } else { Target::first_of(node) }))
    }

    /// Whether the artist has moved away from the scene's camera.
    pub fn has_own_camera(&self) -> bool {
        self.scene.camera.is_some()
    }

    pub fn channel(&self) -> Option<Channel> {
        self.view.channel
    }

    /// The crop whose corners are being placed. They show unless something else than its photograph is pinned.
    fn crop(&self, open: &OpenGraph) -> Option<Crop> {
        let is_in_view = |crop: &Crop| self.pinned.as_ref().is_none_or(|pinned| *pinned == crop.photograph);
        Crop::selected(open).filter(|crop| self.shows_corners && is_in_view(crop))
    }

    fn edits_curve(open: &OpenGraph) -> bool {
        open.active_node()
            .is_some_and(|(name, node)| node.is(&nodes::SPLINE) && curve_editor::drawn_by(open.graph(), name).is_some())
    }

    pub fn order(
        &self,
        document: DraftId,
        open: &OpenGraph,
        source: Source,
        target: Option<Target>,
        resolution: u32,
    ) -> Order {
        let is_forced_flat = Self::edits_curve(open) || self.crop(open).is_some();
        let view = View { shape: self.view.shape.filter(|_| !is_forced_flat), ..self.view };
        let (camera, debug, drag) = (self.scene.camera, self.scene.debug, self.scene.pushing.drag);
        let field_shape = self.field_shape.filter(|_| !is_forced_flat);
        Order {
            document,
            source,
            target,
            view,
            field_shape,
            resolution,
            frame: self.frame,
            camera,
            debug,
            drag,
            fits_range: self.flat.fits_range,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, open: &mut OpenGraph, target: Option<&Target>, mut parts: Parts) {
        let picture = parts.results.picture.as_ref();
        self.header(ui, open, target, parts.resolution);
        ui.horizontal(|ui| match picture.map(|picture| &picture.content) {
            Some(Content::Scene { camera, .. }) => self.scene.toolbar(ui, open, *camera, target),
            _ if self.pinned.is_none() && Crop::selected(open).is_some() => self.crop_toolbar(ui),
            content => self.toolbar(ui, content, picture.is_none_or(|it| it.is_flat)),
        });
        if self.timeline.is_playing
            || picture.is_some_and(|it| it.is_animated || matches!(it.content, Content::Scene { .. }))
        {
            egui::Panel::bottom("timeline")
                .frame(egui::Frame::new().inner_margin(vec2(0.0, 4.0)))
                .show_separator_line(false)
                .show(ui, |ui| self.timeline.show(ui));
        }
        let response = ui.allocate_response(ui.available_size().max(vec2(16.0, 16.0)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "Preview"));
        let pixels = (response.rect.size() * ui.pixels_per_point()).min(vec2(3840.0, 3840.0));
        self.frame = Size::new(pixels.x as u32, pixels.y as u32);
        let painter = ui.painter_at(response.rect);
        painter.rect_filled(response.rect, 0.0, theme::backdrop(ui.visuals()));
        match picture {
            Some(picture) => self.picture(ui, &response, open, picture, &mut parts),
            None if target.is_none() => {
                caption(ui, response.rect, Align2::CENTER_CENTER, "Select a node to see it", Color32::GRAY)
            }
            None => {}
        }
        let shown = target.and_then(|target| open.graph().node(target.node.within(&open.level)?)?.definition());
        if picture.is_some() && shown.is_some_and(|it| it.category == Category::Grass && it.kind != nodes::SCENE.kind) {
            let text = "Shown on its own. Pin the scene to see it there";
            caption(
                ui,
                response.rect.with_max_y(response.rect.bottom() - 30.0),
                Align2::CENTER_BOTTOM,
                text,
                Color32::LIGHT_GRAY,
            );
        }
        if let Some(obstacle) = &parts.results.obstacle {
            painter.rect_filled(response.rect, 0.0, Color32::from_black_alpha(120));
            caption(ui, response.rect, Align2::CENTER_CENTER, obstacle, Color32::from_rgb(255, 170, 160));
        }
    }

    fn picture(
        &mut self,
        ui: &mut Ui,
        response: &Response,
        open: &mut OpenGraph,
        picture: &Picture,
        parts: &mut Parts,
    ) {
        if picture.is_flat {
            let crop = self.crop(open);
            // Handles at the photograph's own corners need room round it.
            let margin = if crop.is_some() { 16.0 } else { 0.0 };
            let square = self.flat.show(ui, response, picture, margin, parts);
            if let Some(crop) = crop {
                crop.show(ui, response, square, open);
            }
            let curve = open.active_node().filter(|_| Self::edits_curve(open));
            if let Some((name, controls)) =
                curve.and_then(|(name, node)| Some((name.clone(), curve_editor::controls_of(node)?)))
            {
                let to_screen = egui::emath::RectTransform::from_to(theme::WHOLE_TEXTURE, square);
                let frame = curve_editor::Frame { plane: curve_editor::Plane::Texture, to_screen };
                if let Some(controls) = curve_editor::show(ui, response.id.with("curve"), response, frame, &controls) {
                    open.edit_node(&name, |node| curve_editor::store(node, &controls));
                }
            }
            return;
        }
        let size = vec2(picture.aspect, 1.0) * (response.rect.size() / vec2(picture.aspect, 1.0)).max_elem();
        let whole = Rect::from_center_size(response.rect.center(), size);
        ui.painter_at(response.rect).image(
            parts.screen.texture(picture, false),
            whole,
            theme::WHOLE_TEXTURE,
            Color32::WHITE,
        );
        match &picture.content {
            Content::Scene { scene, camera, report } => {
                self.scene.keep_above_ground(scene, *camera);
                self.timeline.is_playing |= self.scene.show(ui, response, open, scene, report, parts.previewer);
                self.scene.pushing.drag.take_if(|_| !self.timeline.is_playing);
            }
            Content::Field(_) | Content::Material { .. } | Content::Mesh => self.orbit(ui, response),
        }
    }

    fn header(&mut self, ui: &mut Ui, open: &OpenGraph, target: Option<&Target>, resolution: &mut u32) {
        ui.horizontal(|ui| {
            let pin = ui
                .selectable_label(self.pinned.is_some(), "📌")
                .on_hover_text("Keep showing this while you select other nodes (P)");
            pin.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, "Pin"));
            if pin.clicked() {
                self.pinned = target.cloned().filter(|_| self.pinned.is_none());
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                egui::ComboBox::from_id_salt("resolution").width(60.0).selected_text(format!("{resolution}²")).show_ui(
                    ui,
                    |ui| {
                        [256, 512, 1024, 2048, 4096]
                            .map(|side| ui.selectable_value(resolution, side, format!("{side}²")))
                    },
                );
                let Some(target) = target else { return };
                let root = &open.history.document().graph;
                let node = target.node.0.split_last().and_then(|(name, level)| root.level(level)?.node(name));
                let outputs = node.and_then(|node| node.definition()).map_or(&[][..], |definition| definition.outputs);
                let mut output = target.output;
                if outputs.len() > 1
                    && egui::ComboBox::from_id_salt("output")
                        .show_index(ui, &mut output, outputs.len(), |i| &*outputs[i].name)
                        .changed()
                {
                    self.output = Target { output, ..target.clone() };
                    self.pinned = self.pinned.take().map(|_| self.output.clone());
                }
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    ui.add(egui::Label::new(RichText::new(format!("Showing {}", target.node)).strong()).truncate())
                });
            });
        });
    }

    fn crop_toolbar(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.selectable_value(&mut self.shows_corners, true, "Corners")
            .on_hover_text("Drag each handle to a corner of a rectangle in the photograph. Shift moves it finely");
        ui.selectable_value(&mut self.shows_corners, false, "Result");
    }

    fn orbit(&mut self, ui: &Ui, response: &Response) {
        let turn = |orbit: &mut Orbit, by: Vec2| {
            orbit.angles += by * 0.008;
            orbit.angles.y = orbit.angles.y.clamp(-1.5, 1.5);
        };
        let drag = Vec2::new(-response.drag_delta().x, response.drag_delta().y);
        if response.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
            turn(&mut self.view.camera, drag);
        } else {
            turn(&mut self.view.light, -drag);
        }
        if response.hovered() {
            let scroll = Scroll::read(ui);
            turn(&mut self.view.camera, Vec2::new(-scroll.pan.x, scroll.pan.y));
            self.view.camera.distance = (self.view.camera.distance / scroll.zoom).clamp(1.6, 12.0);
        }
        if response.double_clicked() {
            self.view = View { camera: View::default().camera, light: View::default().light, ..self.view };
        }
    }
}

/// Text on a dark plate over the picture.
fn caption(ui: &Ui, panel: Rect, align: Align2, text: &str, color: Color32) {
    let painter = ui.painter_at(panel);
    let galley = painter.layout(text.to_owned(), FontId::proportional(12.5), color, panel.width() - 40.0);
    let rect = align.align_size_within_rect(galley.size(), panel.shrink(11.0));
    painter.rect_filled(rect.expand(5.0), 4.0, Color32::from_black_alpha(170));
    painter.galley(rect.min, galley, color);
    ui.interact(rect, ui.id().with(("caption", align)), Sense::hover())
        .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, text));
}
