//! The two painting tools share what is here: the brush's settings, the pointer's way, and places on a surface.

use eframe::egui::{self, Event, Key, Pos2, Ui};
use glam::{Vec2, Vec3, Vec4};

use super::ToolContext;
use crate::base::color;
use crate::base::mesh::SharedMesh;
use crate::editor::open_graph::OpenGraph;
use crate::editor::painting::ActiveStroke;
use crate::editor::widgets::{labelled, settings_menu};
use crate::grass::Ray;
use crate::paint::{Brush, Dab, Ink};

/// The pointer's way is followed in steps of this many points, so that a stroke keeps to a curved surface.
const STEP: f32 = 5.0;
/// A step in UVs that is this many times as long as the way on the mesh has crossed a seam.
const SEAM: f32 = 4.0;
const SIZE_STEP: f32 = 1.25;

#[derive(Clone, Copy)]
pub struct BrushSettings {
    pub size: f32,
    pub hardness: f32,
    pub opacity: f32,
    /// In sRGB.
    pub color: [u8; 3],
}

impl BrushSettings {
    pub fn brush(&self, ink: Ink, size_scale: f32) -> Brush {
        Brush { ink, size: (self.size * size_scale).min(4.0), hardness: self.hardness, opacity: self.opacity }
    }

    pub fn linear_color(&self) -> Vec4 {
        let [red, green, blue] = self.color;
        color::from_srgb8([red, green, blue, u8::MAX])
    }

    pub fn color_button(&mut self, ui: &mut Ui) {
        labelled(ui.color_edit_button_srgb(&mut self.color), "Brush colour");
    }

    /// `sizes` are in `unit`.
    pub fn menu(&mut self, ui: &mut Ui, sizes: std::ops::RangeInclusive<f32>, unit: &str) {
        settings_menu(ui, "Brush", |ui| {
            ui.add(egui::Slider::new(&mut self.size, sizes.clone()).logarithmic(true).suffix(unit).text("Size"))
                .on_hover_text("The keys [ and ] change it too");
            ui.add(egui::Slider::new(&mut self.hardness, 0.0..=1.0).text("Hardness"));
            ui.add(egui::Slider::new(&mut self.opacity, 0.0..=1.0).text("Opacity"));
        });
        self.size = self.size.clamp(*sizes.start(), *sizes.end());
    }

    pub fn take_keys(&mut self, ui: &Ui, context: &ToolContext) {
        for (key, factor) in [(Key::OpenBracket, SIZE_STEP.recip()), (Key::CloseBracket, SIZE_STEP)] {
            if context.response.hovered() && ui.input(|input| input.key_pressed(key)) {
                self.size *= factor;
            }
        }
    }
}

/// Follows the pointer while the button is down.
#[derive(Default)]
pub struct PointerTracker {
    last: Option<Pos2>,
    /// Only a pen or a finger gives one.
    force: Option<f32>,
}

impl PointerTracker {
    pub fn is_down(&self) -> bool {
        self.last.is_some()
    }

    pub fn pressure(&self) -> f32 {
        self.force.filter(|&force| force > 0.0).map_or(1.0, |force| force.min(1.0))
    }

    /// The points that it has passed since the last frame.
    pub fn way(&mut self, ui: &Ui, context: &ToolContext) -> Vec<Pos2> {
        let is_down = context.is_pressed(ui);
        let is_ending = self.is_down() || context.response.clicked();
        if !is_down && !is_ending {
            return Vec::new();
        }
        let mut corners = Vec::new();
        ui.input(|input| {
            corners.extend(input.pointer.press_origin().filter(|_| !self.is_down()));
            let mut was_pressed = self.is_down();
            for event in &input.events {
                match *event {
                    Event::PointerButton { pos, pressed, .. } => {
                        corners.push(pos);
                        was_pressed = pressed;
                    }
                    Event::PointerMoved(point) if was_pressed => corners.push(point),
                    Event::Touch { force, .. } => self.force = force,
                    _ => {}
                }
            }
        });
        let mut way = Vec::new();
        for corner in corners {
            let from = self.last.replace(corner).unwrap_or(corner);
            let steps = (from.distance(corner) / STEP).ceil().max(1.0) as u16;
            way.extend((1..=steps).map(|step| from.lerp(corner, f32::from(step) / f32::from(steps))));
        }
        if !is_down {
            *self = Self::default();
        }
        way
    }
}

/// A place on what is painted.
#[derive(Clone, Copy)]
pub struct BrushPoint {
    pub uv: Vec2,
    pub position: Vec3,
    /// How far the UVs go for a unit of length there.
    pub uv_scale: f32,
}

impl BrushPoint {
    /// A mesh without UVs is painted from above.
    pub fn on_mesh(mesh: &SharedMesh, ray: Ray) -> Option<Self> {
        let hit = mesh.rays().hit(ray.origin, ray.direction, f32::MAX)?;
        let position = ray.origin + ray.direction * hit.distance;
        if mesh.uvs.is_empty() {
            let bounds = mesh.bounds();
            return Some(Self {
                uv: bounds.uv_from_above(position),
                position,
                uv_scale: bounds.size().x.max(1e-9).recip(),
            });
        }
        let [a, b, c] = mesh.corners(hit.triangle).map(|corner| corner - position);
        let areas = Vec3::new(b.cross(c).length(), c.cross(a).length(), a.cross(b).length());
        let uv = mesh.blend(&mesh.uvs, hit.triangle, areas / areas.element_sum());
        let [first, second, third] = mesh.triangles()[hit.triangle].map(|index| mesh.uvs[index as usize]);
        let uv_scale = ((second - first).perp_dot(third - first).abs() / areas.element_sum()).sqrt();
        (uv.is_finite() && uv_scale.is_normal()).then_some(Self { uv: uv.rem_euclid(Vec2::ONE), position, uv_scale })
    }
}

/// A stroke on a surface. It breaks where the pointer leaves that, or crosses a seam of its UVs.
pub struct SurfaceStroke {
    drawing: ActiveStroke,
    last: Option<BrushPoint>,
    has_seams: bool,
}

impl SurfaceStroke {
    pub fn new(drawing: ActiveStroke, has_seams: bool) -> Self {
        Self { drawing, last: None, has_seams }
    }

    pub fn go_to(&mut self, point: Option<BrushPoint>, pressure: f32, open: &mut OpenGraph) {
        let jumps = |from: BrushPoint, to: BrushPoint| {
            from.uv.distance(to.uv) > SEAM * from.position.distance(to.position) * from.uv_scale.max(to.uv_scale) + 1e-4
        };
        let ends = self.last.zip(point);
        self.last = point;
        if ends.is_none_or(|(from, to)| self.has_seams && jumps(from, to)) {
            self.drawing.lift();
        }
        if let Some(point) = point {
            self.drawing.add(Dab { at: point.uv, pressure }, open);
        }
    }
}
