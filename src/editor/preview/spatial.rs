//! The 3D view shows a material or a field on a shape, a mesh, or a grass scene. It keeps the settings and the camera
//! for those, and draws their toolbar.

use eframe::egui::{self, Align2, Color32, Rect, Response, Ui, vec2};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::camera;
use super::caption::caption;
use super::screen::Screen;
use super::tools::{Space, millimetres};
use crate::base::Size;
use crate::base::mesh::Shape;
use crate::compile::{Sky, StudioView, Target};
use crate::editor::background::previewer::{PreviewContent, PreviewPicture, ViewRequest};
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::editor::widgets::{drop_down, labelled, settings_menu};
use crate::grass::{Camera, DebugView, FrameReport, Scene, SceneDrag, Terrain};
use crate::nodes;
use crate::schema::{Category, Channel};

const LARGEST_FRAME: f32 = 3840.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct SpatialView {
    view: StudioView,
    is_carved: bool,
    /// Where the artist has moved to in a scene, until that is stored or reset.
    camera: Option<Camera>,
    /// Where the camera was put to keep it above the ground. It follows the terrain until the artist moves it.
    raised: Option<Camera>,
    #[serde(skip)]
    debug: DebugView,
    #[serde(skip)]
    frame: Option<Size>,
}

impl Default for SpatialView {
    fn default() -> Self {
        let view = StudioView { shape: Some(Shape::Mesh), ..StudioView::default() };
        Self { view, is_carved: false, camera: None, raised: None, debug: DebugView::None, frame: None }
    }
}

impl SpatialView {
    pub fn has_own_camera(&self) -> bool {
        self.camera.is_some()
    }

    pub fn set_frame(&mut self, pixels: egui::Vec2) {
        let pixels = pixels * (LARGEST_FRAME / pixels.max_elem()).min(1.0);
        self.frame = Some(Size::new(pixels.x.max(1.0) as u32, pixels.y.max(1.0) as u32));
    }

    pub fn request(&self, target: Target, drag: Option<SceneDrag>) -> ViewRequest {
        let Self { view, is_carved, camera, debug, frame, .. } = *self;
        ViewRequest { target, view, is_carved, frame, camera, debug, drag, fits_range: false }
    }

    pub fn toolbar(
        &mut self,
        ui: &mut Ui,
        content: Option<&PreviewContent>,
        open: &mut OpenGraph,
        target: Option<&Target>,
    ) {
        match content {
            Some(PreviewContent::Scene { .. }) => {
                self.debug_views(ui);
                self.camera_buttons(ui, open, target);
            }
            Some(&PreviewContent::Material { has_mesh, has_sky, .. }) => {
                self.shapes(ui, |shape| has_mesh || shape != Shape::Mesh);
                self.channels(ui);
                self.lighting(ui, has_sky);
            }
            Some(PreviewContent::Mesh) => self.lighting(ui, false),
            Some(PreviewContent::Wrapped | PreviewContent::Carved | PreviewContent::Field(_)) => {
                let is_carved = self.is_carved;
                self.shapes(ui, |shape| shape != Shape::Mesh && !(is_carved && shape == Shape::Plane));
                let solid = ui.toggle_value(&mut self.is_carved, "Solid");
                if solid.on_hover_text("Cut the shape out of the field, as from a block of marble").clicked() {
                    self.view.shape = self.view.shape.filter(|&shape| shape != Shape::Plane).or(Some(Shape::Cube));
                }
                if !is_carved {
                    self.lighting(ui, false);
                }
            }
            None => {}
        }
    }

    fn shapes(&mut self, ui: &mut Ui, is_offered: impl Fn(Shape) -> bool) {
        let chosen = self.view.shape.unwrap_or(Shape::Mesh);
        let shown = if is_offered(chosen) { chosen } else { chosen.built_in() };
        drop_down(ui, "Shape", &format!("{shown:?}"), |ui| {
            for shape in Shape::VARIANTS.iter().copied().filter(|&shape| is_offered(shape)) {
                if ui.selectable_label(shown == shape, format!("{shape:?}")).clicked() {
                    // While the sphere only stands in for a mesh, one that is wired later shows at once.
                    let stands_in = shape == Shape::Sphere && !is_offered(Shape::Mesh);
                    self.view.shape = Some(if stands_in { Shape::Mesh } else { shape });
                }
            }
        });
    }

    fn channels(&mut self, ui: &mut Ui) {
        let name = |channel: Option<Channel>| channel.map_or("lit".to_owned(), |it| it.name().replace('_', " "));
        drop_down(ui, "Channel in 3D", &name(self.view.channel), |ui| {
            for channel in [None].into_iter().chain(Channel::VARIANTS.iter().copied().map(Some)) {
                ui.selectable_value(&mut self.view.channel, channel, name(channel));
            }
        });
    }

    fn lighting(&mut self, ui: &mut Ui, has_sky: bool) {
        let button = settings_menu(ui, "☀", |ui| self.light_menu(ui, has_sky));
        labelled(button, "Light and tiling").on_hover_text("Light and tiling");
    }

    fn light_menu(&mut self, ui: &mut Ui, has_sky: bool) {
        let shown = if self.view.sky == Sky::Own && !has_sky { Sky::Studio } else { self.view.sky };
        for &sky in Sky::VARIANTS {
            let label = if sky == Sky::Own { "Wired sky".to_owned() } else { format!("{sky:?}") };
            let choice = ui.add_enabled(has_sky || sky != Sky::Own, egui::RadioButton::new(shown == sky, label));
            if choice.on_disabled_hover_text("Wire an HDR or EXR image to the material's sky").clicked() {
                // A sky that is wired later then shows at once.
                self.view.sky = if sky == Sky::Studio && !has_sky { Sky::Own } else { sky };
            }
        }
        ui.separator();
        let mut degrees = self.view.light.angles.x.to_degrees().rem_euclid(360.0).round();
        if ui.add(egui::Slider::new(&mut degrees, 0.0..=359.0).integer().suffix("°").text("Turn")).changed() {
            self.view.light.angles.x = degrees.to_radians();
        }
        ui.add(egui::Slider::new(&mut self.view.tiling, 1.0..=16.0).integer().suffix("×").text("Tiling"));
    }

    fn debug_views(&mut self, ui: &mut Ui) {
        let views =
            [(DebugView::None, "plain"), (DebugView::LodBands, "LOD bands"), (DebugView::ActiveTiles, "active tiles")];
        drop_down(ui, "Colour the blades by", views[self.debug as usize].1, |ui| {
            for (view, label) in views {
                ui.selectable_value(&mut self.debug, view, label);
            }
        });
    }

    /// They are always there, so that the toolbar keeps its height while the camera moves.
    fn camera_buttons(&mut self, ui: &mut Ui, open: &mut OpenGraph, target: Option<&Target>) {
        let back = labelled(ui.add_enabled(self.camera.is_some(), egui::Button::new("⟲")), "Reset Camera");
        if back.on_hover_text("Go back to the scene's camera").clicked() {
            self.camera = None;
        }
        let mut scenes = open.graph().nodes.iter().filter(|(_, node)| node.is(&nodes::SCENE)).map(|(name, _)| name);
        // A grass field, a wind or an object on its own is not seen through a scene's camera.
        let shown = target.and_then(|target| target.node.within(&open.level));
        let is_part = shown
            .and_then(|name| open.graph().node(name)?.definition())
            .is_some_and(|it| it.category == Category::Grass);
        let shown_scene = scenes.clone().find(|&name| shown == Some(name));
        let name = shown_scene.or(scenes.next().filter(|_| !is_part)).cloned();
        let Some(name) = name else { return };
        let ends = [nodes::scene::EYE, nodes::scene::TARGET];
        let is_wired = ends.iter().any(|end| open.graph().nodes[&name].wires.contains_key(&*end.name));
        let button = ui.add_enabled(!is_wired && self.camera.is_some(), egui::Button::new("Store Camera"));
        let reason = if is_wired { "A wire moves the scene's eye or target" } else { "Move the camera first" };
        let button = button.on_hover_text("Write this view into the scene").on_disabled_hover_text(reason);
        if button.clicked()
            && let Some(camera) = self.camera.take()
        {
            open.edit_node(&name, |node| {
                node.set(&nodes::scene::EYE, millimetres(camera.eye));
                node.set(&nodes::scene::TARGET, millimetres(camera.target));
            });
        }
    }

    /// A new scene has the default camera, which knows nothing of its terrain. If that buries it, or the grass grows on
    /// meshes, the view starts where it sees them.
    fn keep_above_ground(&mut self, scene: &Scene, own_camera: Camera) {
        let terrain = Terrain::of(scene);
        let is_new = (own_camera.eye, own_camera.target) == (Camera::default().eye, Camera::default().target);
        if is_new && (terrain.buries(own_camera.eye) || !terrain.is_present) && self.camera == self.raised {
            self.raised = Some(Camera { fov: own_camera.fov, ..scene.first_view() });
            self.camera = self.raised;
        } else if self.camera.is_none() || self.camera == self.raised {
            self.camera = None;
            self.raised = None;
        }
    }

    /// Unless `is_free`, a tool has the drags of the left button.
    pub fn show<'a>(
        &mut self,
        ui: &Ui,
        response: &Response,
        picture: &'a PreviewPicture,
        screen: &mut Screen,
        is_free: bool,
    ) -> Space<'a> {
        let panel = response.rect;
        let shape = vec2(picture.aspect, 1.0);
        let whole = Rect::from_center_size(panel.center(), shape * (panel.size() / shape).max_elem());
        ui.painter_at(panel).image(screen.texture(picture, false), whole, theme::WHOLE_TEXTURE, Color32::WHITE);
        let PreviewContent::Scene { scene, camera: own_camera, report } = &picture.content else {
            camera::orbit(ui, response, &mut self.view, is_free);
            return Space::Studio { view: self.view };
        };
        self.keep_above_ground(scene, *own_camera);
        let camera = self.camera.unwrap_or(*own_camera);
        let moved = camera::navigated(ui, response, camera, is_free);
        if moved != camera {
            self.camera = Some(moved);
        }
        caption(ui, panel, Align2::LEFT_TOP, &describe(report), Color32::WHITE);
        if Terrain::of(scene).buries(camera.eye) {
            caption(ui, panel, Align2::CENTER_CENTER, "The camera is under the ground: raise its eye", Color32::WHITE);
        }
        Space::Scene { scene, camera }
    }
}

fn describe(report: &FrameReport) -> String {
    let counters = report.counters;
    let short = |count: u64| match count {
        1_000_000.. => format!("{:.2} M", count as f64 / 1e6),
        10_000.. => format!("{} k", count / 1000),
        _ => count.to_string(),
    };
    let total = short(counters.blades_total);
    let drawn = short(counters.blades_drawn.into());
    let tiles = counters.tiles_active;
    let pool = if counters.pool_full { " (pool full)" } else { "" };
    format!(
        "{total} blades · {drawn} drawn · {tiles} tiles{pool} · simulate {:.0} ms · draw {:.0} ms",
        report.simulate_ms, report.draw_ms
    )
}
