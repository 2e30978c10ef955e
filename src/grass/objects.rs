//! Objects at an instant. Spheres, capsules and boxes are all one shape: a box grown by a radius.

use glam::{EulerRot, Mat3, Quat, Vec3, Vec3Swizzles};

use super::camera::Bounds;
use super::{Collider, ColliderShape, Ray, Terrain};

/// The fixed rate of the simulation.
pub(crate) const STEPS_PER_SECOND: f64 = 60.0;
/// How much of a box's least half side is rounded off.
const BEVEL: f32 = 0.08;
pub(crate) const LEAST_RADIUS: f32 = 1e-3;

/// What is held and moved from outside the scene, such as by the mouse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hand {
    Ball {
        centre: Vec3,
        radius: f32,
    },
    /// The collider at this index. A new position for it is a move through the grass, and starts no new run.
    Collider(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Object {
    pub position: Vec3,
    /// Where it was a step earlier.
    pub previous: Vec3,
    pub rotation: Quat,
    /// Half the sides of the inner box.
    pub core: Vec3,
    pub radius: f32,
    pub color: Vec3,
    /// A rigid body, which is drawn with a stripe that shows it rolling.
    pub rolls: bool,
}

impl Object {
    pub fn ball(position: Vec3, previous: Vec3, radius: f32, color: Vec3) -> Self {
        Self {
            position,
            previous,
            rotation: Quat::IDENTITY,
            core: Vec3::ZERO,
            radius: radius.max(LEAST_RADIUS),
            color,
            rolls: false,
        }
    }

    /// Half the sides of the bounds of the inner box.
    pub fn core_extent(&self) -> Vec3 {
        Mat3::from_quat(self.rotation).abs() * self.core
    }

    /// Boxes that hold the inner box all through the last step. A long move gets many, so that they stay tight.
    pub fn swept_cores(&self, spacing: f32) -> impl Iterator<Item = Bounds> {
        let (start, travel) = (self.previous, self.position - self.previous);
        let pieces = (travel.length() / spacing).ceil().clamp(1.0, 1024.0);
        let half = self.core_extent() + travel.abs() / (2.0 * pieces);
        (0..pieces as u32).map(move |piece| Bounds::around(start + travel * (piece as f32 + 0.5) / pieces, half))
    }
}

impl Collider {
    /// The object, as if it had stood there before.
    pub(crate) fn at_step(&self, step: u64, terrain: &Terrain) -> Object {
        let time = step as f64 / STEPS_PER_SECOND;
        let Some(animation) = &self.animation else { return self.at_time(time, terrain) };
        animation.posed(self.clone(), time as f32).at_time(time, terrain)
    }

    /// How far along a ray it meets the collider, as that stands at the start.
    pub fn hit(&self, ray: Ray, terrain: &Terrain) -> Option<f32> {
        let object = self.at_step(0, terrain);
        let gap = |along: f32| {
            let local = object.rotation.inverse() * (ray.origin + ray.direction * along - object.position);
            (local.abs() - object.core).max(Vec3::ZERO).length() - object.radius
        };
        let along = (0..64).fold(0.0, |along, _| along + gap(along).max(0.0));
        (gap(along) < 0.1 * object.radius && gap(0.0) > 0.0).then_some(along)
    }

    /// Where its centre passes, at `count` even steps from the start of its path to the end.
    pub fn route(&self, count: u32, terrain: &Terrain) -> impl Iterator<Item = Vec3> {
        let timed = Self { duration: (count - 1) as f32, ..self.clone() };
        (0..count).filter(|_| self.path.is_some()).map(move |step| timed.at_time(step.into(), terrain).position)
    }

    fn at_time(&self, time: f64, terrain: &Terrain) -> Object {
        let progress = if self.duration > 0.0 { (time / f64::from(self.duration)) as f32 } else { 1.0 };
        let progress = progress.clamp(0.0, 1.0);
        let position = self.point(progress);
        let heading = (self.point(progress + 0.01) - self.point(progress - 0.01)).xz();
        let yaw = if heading.length_squared() > 0.0 { heading.x.atan2(heading.y) } else { 0.0 };
        let turn = self.rotation.map(f32::to_radians);
        let rotation = Quat::from_euler(EulerRot::YZX, yaw + turn.y, turn.z, turn.x);
        let radius = self.radius.max(LEAST_RADIUS);
        let (core, radius) = match self.shape {
            ColliderShape::Sphere => (Vec3::ZERO, radius),
            ColliderShape::Capsule => (Vec3::X * self.length.max(0.0) / 2.0, radius),
            ColliderShape::Box => {
                let half = (self.proportions * radius).max(Vec3::splat(LEAST_RADIUS));
                (half - half.min_element() * BEVEL, half.min_element() * BEVEL)
            }
        };

        let object = Object { position, previous: position, rotation, core, radius, color: Vec3::ONE, rolls: false };
        if self.on_ground { rest_on(object, terrain) } else { object }
    }

    fn point(&self, progress: f32) -> Vec3 {
        let Some(path @ [_, ..]) = self.path.as_deref() else { return self.position };
        let at = progress.clamp(0.0, 1.0) * (path.len() - 1) as f32;
        path[at as usize].lerp(path[at.ceil() as usize], at.fract())
    }
}

/// Tilts an object to the slope under it, and sets it down.
fn rest_on(object: Object, terrain: &Terrain) -> Object {
    let (at, span) = (object.position.xz(), object.core.max_element() + object.radius);
    let rise = |axis: glam::Vec2| terrain.height(at + axis * span) - terrain.height(at - axis * span);
    let normal = Vec3::new(-rise(glam::Vec2::X), 2.0 * span, -rise(glam::Vec2::Y)).normalize();
    let height = terrain.height(at) + (object.core_extent().y + object.radius) / normal.y;
    let rotation = Quat::from_rotation_arc(Vec3::Y, normal) * object.rotation;
    Object { position: object.position.with_y(height), rotation, ..object }
}
