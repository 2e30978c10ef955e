//! Dragging a collider, or else a ball, through the grass.

use eframe::egui::{Align2, Color32, CursorIcon, Response, Ui};
use glam::{Vec3, Vec3Swizzles};

use crate::editor::open_graph::OpenGraph;
use crate::graph::Name;
use crate::grass::{Drag, Ray, Scene, Terrain};
use crate::nodes::collider::{PATH, POSITION};

const BALL_RADIUS: f32 = 0.3;
/// Near the horizon a pixel spans kilometres.
const FARTHEST_DRAG: f32 = 200.0;

/// A collider under the pointer, as it was when the button went down.
struct Grip {
    node: Name,
    index: usize,
    position: Vec3,
    /// The point of its surface that is held.
    point: Vec3,
}

#[derive(Default)]
pub struct Pushing {
    /// A collider stays in it after a drag while the time runs, or its last move could clear the trail.
    pub drag: Option<Drag>,
    grip: Option<Grip>,
}

impl Pushing {
    /// Returns whether something is being dragged.
    pub fn update(
        &mut self,
        ui: &Ui,
        response: &Response,
        ray: Option<Ray>,
        open: &mut OpenGraph,
        scene: &Scene,
    ) -> bool {
        let terrain = Terrain::of(scene);
        let is_down = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        if !is_down || ui.input(|input| input.pointer.primary_pressed()) {
            let found = ray.and_then(|ray| Grip::find(ray, open, scene, &terrain));
            if let Some(Err(reason)) = &found {
                super::caption(ui, response.rect, Align2::CENTER_BOTTOM, reason, Color32::WHITE);
            }
            self.grip = found.and_then(Result::ok);
        }
        self.drag.take_if(|drag| matches!(drag, Drag::Ball { .. }));
        if self.grip.is_some() {
            ui.ctx().set_cursor_icon(if is_down { CursorIcon::Grabbing } else { CursorIcon::Grab });
        }
        let Some(ray) = ray.filter(|_| is_down) else { return false };
        self.drag = match &self.grip {
            Some(grip) => {
                if let Some(position) = grip.dragged_to(ray, &terrain).filter(|_| response.dragged()) {
                    open.edit_node(&grip.node, |node| node.set(&POSITION, super::scene::millimetres(position)));
                }
                Some(Drag::Collider(grip.index))
            }
            None => terrain
                .intersect(ray)
                .map(|point| Drag::Ball { center: point + Vec3::Y * BALL_RADIUS * 0.9, radius: BALL_RADIUS }),
        };
        true
    }
}

impl Grip {
    /// The nearest collider on the ray, or why that cannot be dragged.
    fn find(ray: Ray, open: &OpenGraph, scene: &Scene, terrain: &Terrain) -> Option<Result<Self, String>> {
        let hits = scene.colliders.iter().enumerate().filter_map(|(index, it)| Some((index, it.hit(ray, terrain)?)));
        let (index, along) = hits.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let collider = &scene.colliders[index];
        let here = open.graph().nodes.iter().find(|(name, _)| open.level.child(name).to_string() == collider.name);
        let point = ray.origin + ray.direction * along;
        Some(match here {
            None => Err(format!("To drag \"{}\", go to the graph that it is in", collider.name)),
            Some((name, node)) if [PATH, POSITION].iter().any(|param| node.wires.contains_key(&*param.name)) => {
                Err(format!("\"{name}\" is moved by a wire"))
            }
            Some((name, _)) => Ok(Self { node: name.clone(), index, position: collider.position.at(0.0), point }),
        })
    }

    /// It follows the pointer over the terrain, at the height above it that it had.
    fn dragged_to(&self, ray: Ray, terrain: &Terrain) -> Option<Vec3> {
        let lift = self.point.y - terrain.height(self.point.xz());
        let under = terrain.intersect(Ray { origin: ray.origin - Vec3::Y * lift, ..ray })?;
        let moved = self.position.xz() + (under.xz() - self.point.xz()).clamp_length_max(FARTHEST_DRAG);
        Some(Vec3::new(moved.x, self.position.y + terrain.height(moved) - terrain.height(self.position.xz()), moved.y))
    }
}
