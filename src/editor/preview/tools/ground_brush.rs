//! The ground brush paints straight onto the ground of a scene. A stroke first finds the species and the parameters
//! that its action concerns, and their `paint` nodes. It then adds dabs to those as the pointer moves.

use eframe::egui::{self, Align2, Color32, Stroke, Ui};
use glam::{Vec3, Vec3Swizzles};
use strum::VariantArray;

use super::brush::{BrushPoint, BrushSettings, PointerTracker, SurfaceStroke};
use super::{Availability, PanelCamera, Space, Tool, ToolContext, ViewContent, handle};
use crate::editor::background::previewer::PreviewContent;
use crate::editor::open_graph::OpenGraph;
use crate::editor::painting::{ActiveStroke, PaintTarget};
use crate::editor::preview::caption::caption;
use crate::editor::widgets::{drop_down, labelled};
use crate::graph::{Name, NodePath};
use crate::grass::{Ray, Scene, SceneDrag, Species, Terrain};
use crate::nodes::grass_field::{COLOR, HEIGHT, LEAN, LEAN_DIRECTION, MASK, PALETTE, TERRAIN};
use crate::paint::{Ink, PaintArea};
use crate::schema::Param;

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
enum Action {
    Grow,
    Mow,
    Comb,
    Tint,
    Sculpt,
}

/// What a stroke does to one parameter of a species.
struct PaintedParam {
    param: Param,
    ink: Ink,
    /// One that only undoes paint has nothing to do where there is none.
    adds_node: bool,
}

/// A stroke into one node.
struct SpeciesStroke {
    species: Species,
    surface_stroke: SurfaceStroke,
}

pub struct GroundBrush {
    action: Action,
    /// All of them, if none.
    species: Option<Name>,
    /// The height that mowing leaves, how far combing goes, and how much sculpting raises.
    stubble: f32,
    lean: f32,
    rise: f32,
    settings: BrushSettings,
    tracker: PointerTracker,
    strokes: Option<Vec<SpeciesStroke>>,
}

impl Default for GroundBrush {
    fn default() -> Self {
        let settings = BrushSettings { size: 1.0, hardness: 0.6, opacity: 1.0, color: [160, 150, 70] };
        Self {
            action: Action::Mow,
            species: None,
            stubble: 0.0,
            lean: 0.8,
            rise: 0.2,
            settings,
            tracker: PointerTracker::default(),
            strokes: None,
        }
    }
}

/// The node on the canvas that a species comes from. That may be a group.
fn node_of(species: &Species, open: &OpenGraph) -> Option<Name> {
    NodePath::parse(&species.name).0.strip_prefix(&open.level.0[..])?.first().cloned()
}

fn brush_point_on(species: &Species, scene: &Scene, ray: Ray, ground: Option<Vec3>) -> Option<BrushPoint> {
    match species.surface {
        Some(surface) => BrushPoint::on_mesh(scene.mesh(surface), ray),
        None => ground.filter(|_| species.size.min_element() > 0.0).map(|position| BrushPoint {
            uv: position.xz() / species.size + 0.5,
            position,
            uv_scale: species.size.x.recip(),
        }),
    }
}

impl GroundBrush {
    /// With Ctrl held, a stroke takes back what its action has done.
    fn layers(&self, takes_back: bool, smooths: bool) -> Vec<PaintedParam> {
        let layer = |param: Param, ink| match (takes_back, smooths) {
            (true, _) => PaintedParam { param, ink: Ink::Erase, adds_node: false },
            (_, true) => PaintedParam { param, ink: Ink::Smooth, adds_node: true },
            _ => PaintedParam { param, ink, adds_node: true },
        };
        match self.action {
            Action::Grow => {
                vec![layer(MASK, Ink::Value(1.0)), PaintedParam { param: HEIGHT, ink: Ink::Erase, adds_node: false }]
            }
            Action::Mow if self.stubble == 0.0 => vec![layer(MASK, Ink::Value(0.0))],
            Action::Mow => vec![layer(HEIGHT, Ink::Cut(self.stubble))],
            Action::Comb => vec![layer(LEAN, Ink::Comb(self.lean))],
            Action::Tint => vec![layer(COLOR, Ink::Color(self.settings.linear_color()))],
            Action::Sculpt => vec![layer(TERRAIN, Ink::Add(self.rise))],
        }
    }

    /// Each node comes once. The first species on the terrain gives it its form.
    fn targets<'a>(&self, scene: &'a Scene, open: &OpenGraph) -> Vec<(Name, &'a Species)> {
        let named = scene.species.iter().filter_map(|species| Some((node_of(species, open)?, species)));
        if self.action == Action::Sculpt {
            return named.filter(|(_, species)| species.surface.is_none()).take(1).collect();
        }
        let mut targets: Vec<(Name, &Species)> = Vec::new();
        for (name, species) in named {
            // A mower leaves stones where they are, unless they are asked for by name.
            let is_wanted = self.species.as_ref().map_or(!species.is_solid(), |wanted| *wanted == name);
            if is_wanted && targets.iter().all(|(known, _)| *known != name) {
                targets.push((name, species));
            }
        }
        targets
    }

    /// The node's own parameter of that name, if painting it would show.
    fn paintable(name: &Name, wanted: &Param, open: &OpenGraph) -> Option<Param> {
        let has_palette = open.graph().node(name)?.wires.contains_key(&*PALETTE.name);
        let own = open.interface_at(&open.level.child(name)).param(&wanted.name).cloned();
        own.filter(|_| !(has_palette && wanted.name == COLOR.name))
    }

    fn begin(
        &self,
        ui: &Ui,
        scene: &Scene,
        ray: Ray,
        ground: Option<Vec3>,
        open: &mut OpenGraph,
    ) -> Vec<SpeciesStroke> {
        let modifiers = ui.input(|input| input.modifiers);
        let mut strokes = Vec::new();
        for (name, species) in self.targets(scene, open) {
            let Some(brush_point) = brush_point_on(species, scene, ray, ground) else { continue };
            for PaintedParam { param, ink, adds_node } in self.layers(modifiers.command, modifiers.shift) {
                let Some(value) = Self::paintable(&name, &param, open) else { continue };
                let angle = Self::paintable(&name, &LEAN_DIRECTION, open).filter(|_| param.name == LEAN.name);
                let canvas = PaintArea { aspect: species.size.x / species.size.y, wraps: false };
                let node = match adds_node {
                    true => open.ensure_painter(&name, PaintTarget { value: &value, angle: angle.as_ref() }, canvas),
                    false => open.painter_of(&name, &value),
                };
                let Some(node) = node else { continue };
                let drawing = ActiveStroke::new(node, self.settings.brush(ink, brush_point.uv_scale));
                let surface_stroke = SurfaceStroke::new(drawing, species.surface.is_some());
                strokes.push(SpeciesStroke { species: species.clone(), surface_stroke });
            }
        }
        strokes
    }

    fn species_menu(&mut self, ui: &mut Ui, scene: &Scene, open: &OpenGraph) {
        const ALL: &str = "all plants";
        let mut names: Vec<Name> = scene.species.iter().filter_map(|species| node_of(species, open)).collect();
        names.dedup();
        self.species.take_if(|chosen| !names.contains(chosen));
        let chosen = self.species.as_deref().unwrap_or(ALL).to_owned();
        drop_down(ui, "Species", &chosen, |ui| {
            ui.selectable_value(&mut self.species, None, ALL);
            for name in &names {
                ui.selectable_value(&mut self.species, Some(name.clone()), &**name);
            }
        });
    }
}

impl Tool for GroundBrush {
    fn availability(&self, showing: &ViewContent, _: &OpenGraph) -> Availability {
        let help = "Grow, mow, comb, tint or sculpt. Hold Ctrl to erase, and Shift to smooth";
        if showing.is_scene() { Availability::Button { label: "Paint", help } } else { Availability::None }
    }

    fn options(&mut self, ui: &mut Ui, showing: &ViewContent, open: &OpenGraph) {
        for &action in Action::VARIANTS {
            ui.selectable_value(&mut self.action, action, format!("{action:?}"));
        }
        if let Some(PreviewContent::Scene { scene, .. }) = showing.content.filter(|_| self.action != Action::Sculpt) {
            self.species_menu(ui, scene, open);
        }
        let mut amount = |value: &mut f32, range, words: [&str; 2], label: &str| {
            let field = egui::DragValue::new(value).range(range).speed(0.01).prefix(words[0]).suffix(words[1]);
            labelled(ui.add(field), label).on_hover_text(label);
        };
        match self.action {
            Action::Grow => {}
            Action::Mow => {
                amount(&mut self.stubble, 0.0..=5.0, ["to ", " m"], "The height that is left. At 0 nothing is")
            }
            Action::Comb => amount(&mut self.lean, 0.0..=1.0, ["lean ", ""], "At 1 the blades lie nearly flat"),
            Action::Sculpt => amount(&mut self.rise, -10.0..=10.0, ["by ", " m"], "Below 0 it digs"),
            Action::Tint => self.settings.color_button(ui),
        }
        self.settings.menu(ui, 0.02..=100.0, " m");
    }

    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let Space::Scene { scene, camera } = context.space else { return };
        let panel_camera = PanelCamera { camera, panel: context.response.rect };
        let terrain = Terrain::of(scene);
        context.effects.drag = Some(SceneDrag::Brush);
        self.settings.take_keys(ui, context);
        for ray in self.tracker.way(ui, context).into_iter().map(|point| panel_camera.ray(point)) {
            let ground = terrain.intersect(ray);
            if self.strokes.is_none() && ground.is_some() {
                self.strokes = Some(self.begin(ui, scene, ray, ground, context.open));
            }
            for SpeciesStroke { species, surface_stroke } in self.strokes.iter_mut().flatten() {
                let brush_point = brush_point_on(species, scene, ray, ground);
                surface_stroke.go_to(brush_point, self.tracker.pressure(), context.open);
            }
        }
        if !self.tracker.is_down() {
            self.strokes = None;
        }

        let Some(center) = context.pointer().and_then(|pointer| terrain.intersect(panel_camera.ray(pointer))) else {
            return;
        };
        let on_ring = |way: glam::Vec2| {
            let at = center.xz() + way * self.settings.size / 2.0;
            panel_camera.project(Vec3::new(at.x, center.y + terrain.height(at) - terrain.height(center.xz()), at.y))
        };
        let ring = handle::circle().filter_map(on_ring).collect();
        handle::line(ui, panel_camera.panel, ring, Stroke::new(1.5, Color32::WHITE));
        let param = self.layers(false, false).swap_remove(0).param;
        let targets = self.targets(scene, context.open);
        if !targets.iter().any(|(name, _)| Self::paintable(name, &param, context.open).is_some()) {
            let text = format!("No species on this canvas has a `{}` that can be painted", param.name);
            caption(ui, panel_camera.panel, Align2::CENTER_BOTTOM, &text, Color32::WHITE);
        }
    }
}
