//! This tool edits the points of a collider's path, on the ground of a scene.

use eframe::egui::{Pos2, Ui};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::{Availability, PanelCamera, Space, Tool, ToolContext, ViewContent};
use crate::editor::curve_editor::{self, CurveProjection};
use crate::editor::open_graph::OpenGraph;
use crate::graph::{Name, Node};
use crate::grass::{Ray, Terrain};
use crate::nodes::{self, collider};
use crate::schema::{Constant, Param};

/// Near the horizon a pixel spans kilometres.
const FARTHEST_STEP: f32 = 50.0;

pub struct GroundPath;

/// The spline and the collider of the path, if one of the two is active.
fn selected(open: &OpenGraph) -> Option<(Name, &Node)> {
    let active = open.active.as_ref()?;
    let mut colliders = open.graph().nodes.iter().filter(|(_, node)| node.is(&nodes::COLLIDER));
    colliders.find_map(|(name, node)| {
        let (spline, _) = open.graph().nodes.get_key_value(node.wires.get(&*collider::PATH.name)?.node.as_str())?;
        (active == name || active == spline).then(|| (spline.clone(), &**node))
    })
}

impl Tool for GroundPath {
    fn availability(&self, showing: &ViewContent, open: &OpenGraph) -> Availability {
        if showing.is_scene() && selected(open).is_some() { Availability::Overlay } else { Availability::None }
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let (Space::Scene { scene, camera }, Some((name, body))) = (context.space, selected(context.open)) else {
            return;
        };
        let Some(controls) = context.open.graph().node(&name).and_then(curve_editor::controls_of) else { return };
        let is_on = |param: &Param| matches!(body.value(param), Some(Constant::Toggle(true)));
        let area = context.response;
        let field = is_on(&collider::PATH_ON_FIELD).then_some(scene.ground.size);
        let ground = GroundProjection {
            panel_camera: PanelCamera { camera, panel: area.rect },
            terrain: Terrain::of(scene),
            field,
            follows_terrain: field.is_some() || is_on(&collider::ON_GROUND),
        };
        if let Some(controls) = curve_editor::show(ui, area.id.with("path"), area, &ground, &controls) {
            context.open.edit_node(&name, |node| curve_editor::store(node, &controls));
        }
    }
}

struct GroundProjection {
    panel_camera: PanelCamera,
    terrain: Terrain,
    /// The field's extent, if the points are its s and t.
    field: Option<Vec2>,
    follows_terrain: bool,
}

impl GroundProjection {
    fn in_world(&self, point: Vec3) -> Vec3 {
        let place = self.field.map_or(point.xz(), |extent| (point.xy() - 0.5) * extent);
        Vec3::new(place.x, if self.follows_terrain { self.terrain.top(place) } else { point.y }, place.y)
    }
}

impl CurveProjection for GroundProjection {
    fn screen(&self, point: Vec3) -> Option<Pos2> {
        self.panel_camera.project(self.in_world(point))
    }

    /// It keeps its height above the terrain.
    fn moved(&self, point: Vec3, pointer: Pos2) -> Option<Vec3> {
        let from = self.in_world(point);
        let ray = self.panel_camera.ray(pointer);
        let lift = from.y - self.terrain.top(from.xz());
        let under = self.terrain.intersect(Ray { origin: ray.origin - Vec3::Y * lift, ..ray })?;
        let place = from.xz() + (under.xz() - from.xz()).clamp_length_max(FARTHEST_STEP);
        Some(match self.field {
            Some(extent) => (place / extent + 0.5).extend(point.z),
            None if self.follows_terrain => Vec3::new(place.x, point.y, place.y),
            None => Vec3::new(place.x, self.terrain.top(place) + lift, place.y),
        })
    }

    fn corners(&self, spline: &crate::curve::Spline) -> Vec<(Vec3, f32)> {
        // Even a straight piece must bend with the terrain.
        const PIECES: u16 = 240;
        (0..=PIECES).map(|index| f32::from(index) / f32::from(PIECES)).map(|u| (spline.position(u), u)).collect()
    }
}
