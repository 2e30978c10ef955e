//! The view of a grass scene: its camera, its tools and its counters.

use eframe::egui::{self, Align2, Color32, Key, PointerButton, Pos2, Rect, Response, Stroke, Ui};
use glam::{Quat, Vec2, Vec3};

use super::caption;
use super::pushing::Pushing;
use crate::base::Size;
use crate::compile::Target;
use crate::editor::background::previewer::{Previewer, Throw};
use crate::editor::canvas::Scroll;
use crate::editor::open_graph::OpenGraph;
use crate::grass::{Camera, DebugView, FrameReport, Scene, Terrain};
use crate::nodes;
use crate::schema::{Category, Literal};

const THROW_SPEED: f32 = 9.0;
const ROUTE_POINTS: u32 = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tool {
    Look,
    Push,
    Throw,
}

pub struct SceneView {
    /// Where the artist has moved to, until that is stored or reset.
    pub camera: Option<Camera>,
    /// Where the camera was put to keep it above the ground. It follows the terrain until the artist moves it.
    raised: Option<Camera>,
    pub debug: DebugView,
    pub pushing: Pushing,
    tool: Tool,
}

impl Default for SceneView {
    fn default() -> Self {
        Self { camera: None, raised: None, debug: DebugView::None, pushing: Pushing::default(), tool: Tool::Look }
    }
}

impl SceneView {
    pub fn toolbar(&mut self, ui: &mut Ui, open: &mut OpenGraph, own_camera: Camera, target: Option<&Target>) {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.selectable_value(&mut self.tool, Tool::Look, "Look")
            .on_hover_text("Drag to orbit. Hold the right button and use W, A, S, D, Q and E to fly");
        ui.selectable_value(&mut self.tool, Tool::Push, "Push")
            .on_hover_text("Move a prop, or drag a collider through the grass. Where there is neither, drag a ball");
        ui.selectable_value(&mut self.tool, Tool::Throw, "Throw").on_hover_text("Click to throw a ball");
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let views = [
                (DebugView::None, "plain"),
                (DebugView::LodBands, "LOD bands"),
                (DebugView::ActiveTiles, "active tiles"),
            ];
            egui::ComboBox::from_id_salt("debug")
                .width(70.0)
                .selected_text(views[self.debug as usize].1)
                .show_ui(ui, |ui| views.map(|(view, label)| ui.selectable_value(&mut self.debug, view, label)));
            if self.camera.is_none() {
                return;
            }
            if ui.button("⟲").on_hover_text("Go back to the scene's camera").clicked() {
                self.camera = None;
            }
            let mut scenes = open.graph().nodes.iter().filter(|(_, node)| node.is(&nodes::SCENE)).map(|(name, _)| name);
            // A grass field, a wind or an object on its own is not seen through a scene's camera.
            let shown = target.and_then(|target| target.node.within(&open.level));
            let is_part = shown
                .and_then(|name| open.graph().node(name)?.definition())
                .is_some_and(|it| it.category == Category::Grass);
            let name = scenes.clone().find(|&name| shown == Some(name)).or(scenes.next().filter(|_| !is_part)).cloned();
            let Some(name) = name else { return };
            let ends = [nodes::scene::EYE, nodes::scene::TARGET];
            let is_wired = ends.iter().any(|end| open.graph().nodes[&name].wires.contains_key(&*end.name));
            let button = egui::Button::new(if ui.available_width() < 100.0 { "Store" } else { "Store Camera" });
            let button = ui.add_enabled(!is_wired, button).on_hover_text("Write this view into the scene");
            if button.on_disabled_hover_text("A wire moves the scene's eye or target").clicked() {
                let camera = self.camera.take().unwrap_or(own_camera);
                open.edit_node(&name, |node| {
                    for (param, point) in [(nodes::scene::EYE, camera.eye), (nodes::scene::TARGET, camera.target)] {
                        node.set(&param, millimetres(point));
                    }
                });
            }
        });
    }

    /// A new scene has the default camera, which knows nothing of its terrain. If that buries it, or the grass grows on
    /// meshes, the view starts where it sees them.
    pub fn keep_above_ground(&mut self, scene: &Scene, own_camera: Camera) {
        let terrain = Terrain::of(scene);
        let is_new = (own_camera.eye, own_camera.target) == (Camera::default().eye, Camera::default().target);
        if is_new && (terrain.buries(own_camera.eye) || !terrain.is_present) && self.camera == self.raised {
            self.raised = Some(Camera { fov: own_camera.fov, ..scene.first_view() });
            self.camera = self.raised;
        } else if self.camera.is_none() || self.camera == self.raised {
            (self.camera, self.raised) = (None, None);
        }
    }

    /// Returns whether the time must run, for something that the artist did to show.
    pub fn show(
        &mut self,
        ui: &Ui,
        response: &Response,
        open: &mut OpenGraph,
        scene: &Scene,
        report: &FrameReport,
        previewer: &Previewer,
    ) -> bool {
        let camera = self.camera.unwrap_or(scene.camera.at(0.0));
        let moved = self.steer(ui, response, camera);
        if moved != camera {
            self.camera = Some(moved);
        }
        caption(ui, response.rect, Align2::LEFT_TOP, &describe(report), Color32::WHITE);
        let terrain = Terrain::of(scene);
        if terrain.buries(camera.eye) {
            caption(
                ui,
                response.rect,
                Align2::CENTER_BOTTOM,
                "The camera is under the ground: raise its eye",
                Color32::WHITE,
            );
        }
        show_routes(ui, response.rect, open, scene, camera);
        let size = response.rect.size();
        if self.tool == Tool::Push {
            show_handles(ui, response.rect, scene, camera);
        }

        let ray = response.interact_pointer_pos().or(response.hover_pos()).map(|pointer| {
            let at = (pointer - response.rect.min) / size;
            camera.ray(Vec2::new(at.x, at.y), Size::new(size.x as u32, size.y as u32))
        });
        let is_pushing = self.pushing.update(ui, response, ray.filter(|_| self.tool == Tool::Push), open, scene);
        let thrown = ray.filter(|_| self.tool == Tool::Throw && response.clicked());
        thrown.iter().for_each(|ray| {
            previewer.throw(Throw {
                origin: ray.origin + ray.direction * 0.8,
                velocity: ray.direction * THROW_SPEED + Vec3::Y * 1.5,
            })
        });
        is_pushing || thrown.is_some()
    }

    fn steer(&self, ui: &Ui, response: &Response, mut camera: Camera) -> Camera {
        let mut drag = Vec2::new(response.drag_delta().x, response.drag_delta().y);
        let scroll = if response.hovered() { Scroll::read(ui) } else { Scroll { pan: egui::Vec2::ZERO, zoom: 1.0 } };
        let sight = camera.target - camera.eye;
        let (forward, distance) = (sight.normalize_or(Vec3::NEG_Z), sight.length().max(0.01));
        let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
        let turned = |by: Vec2| {
            let pitch = (forward.y.asin() - by.y * 0.005).clamp(-1.5, 1.5) - forward.y.asin();
            Quat::from_rotation_y(-by.x * 0.005) * Quat::from_axis_angle(right, pitch) * sight
        };
        let (is_flying, is_shifted) = ui.input(|input| {
            (response.is_pointer_button_down_on() && input.pointer.secondary_down(), input.modifiers.shift)
        });
        let mut travel = Vec3::ZERO;
        if is_flying {
            let axis =
                |plus, minus| ui.input(|input| f32::from(input.key_down(plus)) - f32::from(input.key_down(minus)));
            let heading =
                forward * axis(Key::W, Key::S) + right * axis(Key::D, Key::A) + Vec3::Y * axis(Key::E, Key::Q);
            travel = heading * ui.input(|input| input.stable_dt).min(0.1) * if is_shifted { 16.0 } else { 4.0 };
            camera.target = if drag == Vec2::ZERO { camera.target } else { camera.eye + turned(drag) };
            ui.ctx().request_repaint();
        } else if response.dragged_by(PointerButton::Middle) || is_shifted {
            travel = (right.cross(forward) * drag.y - right * drag.x) * distance * 0.0015;
        } else {
            drag = if self.tool == Tool::Look { drag } else { Vec2::ZERO } + Vec2::new(scroll.pan.x, scroll.pan.y);
            if drag != Vec2::ZERO || scroll.zoom != 1.0 {
                camera.eye = camera.target - turned(drag) * (distance / scroll.zoom).clamp(0.1, 5000.0) / distance;
            }
        }
        Camera { eye: camera.eye + travel, target: camera.target + travel, ..camera }
    }
}

/// Draws the path of each collider that is selected, or whose curve is.
fn show_routes(ui: &Ui, rect: Rect, open: &OpenGraph, scene: &Scene, camera: Camera) {
    let (terrain, size) = (Terrain::of(scene), Size::new(rect.width() as u32, rect.height() as u32));
    let on_screen = |point| camera.project(point, size).map(|at| rect.lerp_inside(at.to_array()));
    for (name, node) in open.graph().nodes.iter().filter(|(_, node)| node.is(&nodes::COLLIDER)) {
        let Some(curve) = node.wires.get(&*nodes::collider::PATH.name) else { continue };
        if !open.selection.iter().any(|selected| selected == name || **selected == *curve.node) {
            continue;
        }
        let path = open.level.child(name).to_string();
        let Some(collider) = scene.colliders.iter().find(|collider| collider.name == path) else { continue };
        let points: Vec<Option<Pos2>> = collider.route(ROUTE_POINTS, &terrain).map(on_screen).collect();
        for in_front in points.split(Option::is_none) {
            for stroke in [Stroke::new(4.0, Color32::from_black_alpha(110)), Stroke::new(1.5, Color32::WHITE)] {
                ui.painter_at(rect).line(in_front.iter().flatten().copied().collect(), stroke);
            }
        }
    }
}

/// Marks the origin of each prop, to show that it can be moved.
fn show_handles(ui: &Ui, rect: Rect, scene: &Scene, camera: Camera) {
    let size = Size::new(rect.width() as u32, rect.height() as u32);
    for at in scene.obstacles().filter_map(|prop| camera.project(prop.position, size)) {
        ui.painter_at(rect).circle(
            rect.lerp_inside(at.to_array()),
            5.0,
            Color32::WHITE,
            Stroke::new(1.5, Color32::from_black_alpha(160)),
        );
    }
}

/// A point as it is written into the document.
pub fn millimetres(point: Vec3) -> Literal {
    Literal::numbers(&((point * 1000.0).round() / 1000.0).to_array())
}

fn describe(report: &FrameReport) -> String {
    let counters = report.counters;
    let short = |count: u64| match count {
        1_000_000.. => format!("{:.2} M", count as f64 / 1e6),
        10_000.. => format!("{} k", count / 1000),
        _ => count.to_string(),
    };
    let (total, drawn, tiles) =
        (short(counters.blades_total), short(counters.blades_drawn.into()), counters.tiles_active);
    let pool = if counters.pool_full { " (pool full)" } else { "" };
    format!(
        "{total} blades · {drawn} drawn · {tiles} tiles{pool} · simulate {:.0} ms · draw {:.0} ms",
        report.simulate_ms, report.draw_ms
    )
}
