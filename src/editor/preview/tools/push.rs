//! The push tool drags a prop or a collider, or else a ball, through the grass.

use eframe::egui::{Align2, Color32, CursorIcon, Stroke, Ui};
use glam::{Vec3, Vec3Swizzles};

use super::{Availability, PanelCamera, Space, Tool, ToolContext, ViewContent, millimetres};
use crate::editor::open_graph::OpenGraph;
use crate::editor::preview::caption::caption;
use crate::graph::Name;
use crate::grass::{Ray, Scene, SceneDrag, Terrain};
use crate::nodes::collider::PATH;
use crate::nodes::{collider, prop};

/// How long the time runs on after a push, for the blades to rise.
const RECOVERY_SECONDS: f64 = 1.5;
const BALL_RADIUS: f32 = 0.3;
/// Near the horizon a pixel spans kilometres.
const FARTHEST_DRAG: f32 = 200.0;

#[derive(Clone, Copy)]
enum Held {
    Collider(usize),
    /// One that stands on the ground follows it by itself.
    Prop {
        is_on_ground: bool,
    },
}

/// An object under the pointer, as it was when the button went down.
struct GrabbedObject {
    node: Name,
    held: Held,
    /// As its node has it.
    position: Vec3,
    /// The point of its surface that is held.
    point: Vec3,
}

#[derive(Default)]
pub struct Push {
    grabbed: Option<GrabbedObject>,
}

impl Tool for Push {
    fn availability(&self, showing: &ViewContent, _: &OpenGraph) -> Availability {
        let help = "Move a prop, or drag a collider through the grass. Where there is neither, drag a ball";
        if showing.is_scene() { Availability::Button { label: "Push", help } } else { Availability::None }
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let Space::Scene { scene, camera } = context.space else { return };
        let panel = context.response.rect;
        let terrain = Terrain::of(scene);
        let panel_camera = PanelCamera { camera, panel };
        for origin in scene.obstacles().filter_map(|prop| panel_camera.project(prop.position)) {
            ui.painter_at(panel).circle(origin, 5.0, Color32::WHITE, Stroke::new(1.5, Color32::from_black_alpha(160)));
        }
        let ray = context.pointer().map(|pointer| panel_camera.ray(pointer));
        let is_down = context.is_pressed(ui);
        if !is_down || ui.input(|input| input.pointer.primary_pressed()) {
            let found = ray.and_then(|ray| GrabbedObject::find(ray, context.open, scene, &terrain));
            if let Some(Err(reason)) = &found {
                caption(ui, panel, Align2::CENTER_BOTTOM, reason, Color32::WHITE);
            }
            self.grabbed = found.and_then(Result::ok);
        }
        context.effects.drag.take_if(|drag| matches!(drag, SceneDrag::Ball { .. }));
        if self.grabbed.is_some() {
            ui.ctx().set_cursor_icon(if is_down { CursorIcon::Grabbing } else { CursorIcon::Grab });
        }
        let Some(ray) = ray.filter(|_| is_down) else { return };
        context.effects.drag = match &self.grabbed {
            Some(grabbed) => {
                if let Some(position) = grabbed.dragged_to(ray, &terrain).filter(|_| context.response.dragged()) {
                    let param =
                        if matches!(grabbed.held, Held::Collider(_)) { collider::POSITION } else { prop::POSITION };
                    context.open.edit_node(&grabbed.node, |node| node.set(&param, millimetres(position)));
                }
                let Held::Collider(index) = grabbed.held else { return };
                Some(SceneDrag::Collider(index))
            }
            None => terrain
                .intersect(ray)
                .map(|point| SceneDrag::Ball { center: point + Vec3::Y * BALL_RADIUS * 0.9, radius: BALL_RADIUS }),
        };
        context.effects.timeline.play_briefly(RECOVERY_SECONDS);
    }
}

impl GrabbedObject {
    /// The nearest object on the ray, or why that cannot be dragged.
    fn find(ray: Ray, open: &OpenGraph, scene: &Scene, terrain: &Terrain) -> Option<Result<Self, String>> {
        struct Hit<'a> {
            along: f32,
            name: &'a str,
            held: Held,
            position: Vec3,
        }
        let colliders = scene.colliders.iter().enumerate().filter_map(|(index, it)| {
            Some(Hit {
                along: it.hit(ray, terrain)?,
                name: &it.name,
                held: Held::Collider(index),
                position: it.position.at(0.0),
            })
        });
        let props = terrain.meshes.iter().filter(|placed| !placed.is_surface).filter_map(|placed| {
            let prop = &scene.props[placed.prop];
            let held = Held::Prop { is_on_ground: prop.lift.is_some() };
            let position = prop.position - Vec3::Y * prop.lift.unwrap_or(0.0);
            Some(Hit { along: placed.hit(ray)?, name: &prop.name, held, position })
        });
        let Hit { along, name: path, held, position } =
            colliders.chain(props).min_by(|a, b| a.along.total_cmp(&b.along))?;
        let here = open.graph().nodes.iter().find(|(name, _)| open.level.child(name).to_string() == path);
        let point = ray.origin + ray.direction * along;
        Some(match here {
            None => Err(format!("To drag \"{path}\", go to the graph that it is in")),
            Some((name, node))
                if [PATH, collider::POSITION].iter().any(|param| node.wires.contains_key(&*param.name)) =>
            {
                Err(format!("\"{name}\" is moved by a wire"))
            }
            Some((name, _)) => Ok(Self { node: name.clone(), held, position, point }),
        })
    }

    /// It follows the pointer over the terrain, at the height above it that it had.
    fn dragged_to(&self, ray: Ray, terrain: &Terrain) -> Option<Vec3> {
        let lift = self.point.y - terrain.top(self.point.xz());
        let under = terrain.intersect(Ray { origin: ray.origin - Vec3::Y * lift, ..ray })?;
        let moved = self.position.xz() + (under.xz() - self.point.xz()).clamp_length_max(FARTHEST_DRAG);
        let rise = match self.held {
            Held::Prop { is_on_ground: true } => 0.0,
            _ => terrain.top(moved) - terrain.top(self.position.xz()),
        };
        Some(Vec3::new(moved.x, self.position.y + rise, moved.y))
    }
}
