//! A [`Collider`] is a solid at an instant. Spheres, capsules and boxes are all one shape: a box grown by a radius.

use glam::{Mat3, Quat, Vec3};

use super::layout::ColliderInstance;
use crate::grass::Quantity;

pub(in crate::grass) const LEAST_RADIUS: f32 = 1e-3;
/// How much of a box's least half side is rounded off.
const BEVEL: f32 = 0.08;
const DEFAULT_COLOR: Vec3 = Vec3::new(0.8, 0.78, 0.72);
/// Beyond this, the squares of distances lose all precision.
const MAX_COORDINATE: f32 = 1e7;

/// A solid that pushes blades aside, where it is in this frame.
///
/// Its `id` is any number that it keeps from frame to frame. The runtime follows it by that, so that a fast one
/// flattens all that lies on its way. To move it without a trail, give it a new one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Collider {
    pub(in crate::grass) id: u64,
    pub(in crate::grass) position: Vec3,
    /// Where it was a step earlier.
    pub(in crate::grass) previous: Vec3,
    pub(in crate::grass) rotation: Quat,
    /// Half the sides of the inner box.
    pub(in crate::grass) core: Vec3,
    pub(in crate::grass) radius: f32,
    pub(in crate::grass) color: Vec3,
    /// A stripe shows a ball rolling.
    pub(in crate::grass) is_striped: bool,
}

impl Collider {
    /// A ball.
    pub fn sphere(id: u64, center: [f32; 3], radius: f32) -> Self {
        Self { id, ..Self::ball(center.into(), radius, DEFAULT_COLOR) }
    }

    /// All that is within `radius` of the line between two points.
    pub fn capsule(id: u64, start: [f32; 3], end: [f32; 3], radius: f32) -> Self {
        let half = (Vec3::from(end) - Vec3::from(start)) / 2.0;
        let rotation = Quat::from_rotation_arc(Vec3::X, half.normalize_or(Vec3::X));
        let center = Vec3::from(start) + half;
        Self { rotation, core: Vec3::X * half.length(), ..Self::sphere(id, center.into(), radius) }
    }

    /// A box with slightly rounded edges. `rotation` is a quaternion: x, y, z and w.
    pub fn cuboid(id: u64, center: [f32; 3], half_sides: [f32; 3], rotation: [f32; 4]) -> Self {
        let half = Vec3::from(half_sides).max(Vec3::splat(LEAST_RADIUS));
        let radius = half.min_element() * BEVEL;
        let rotation = Quat::from_vec4(glam::Vec4::from(rotation).normalize_or(glam::Vec4::W));
        Self { rotation, core: half - radius, radius, ..Self::sphere(id, center, radius) }
    }

    pub(in crate::grass) fn ball(position: Vec3, radius: f32, color: Vec3) -> Self {
        Self {
            id: 0,
            position,
            previous: position,
            rotation: Quat::IDENTITY,
            core: Vec3::ZERO,
            radius: radius.max(LEAST_RADIUS),
            color,
            is_striped: false,
        }
    }

    /// Half the sides of the bounds of the inner box.
    pub(in crate::grass) fn core_extent(&self) -> Vec3 {
        Mat3::from_quat(self.rotation).abs() * self.core
    }

    pub(super) fn is_usable(&self) -> bool {
        let is_within = |vector: Vec3| vector.abs().cmple(Vec3::splat(MAX_COORDINATE)).all();
        is_within(self.position) && is_within(self.core + self.radius) && self.rotation.is_finite()
    }

    pub(super) fn instance(&self) -> ColliderInstance {
        let trail = self.previous - self.position;
        let is_fast = trail.length() > (self.core.min_element() + self.radius) / 2.0;
        let byte = |channel: f32| (Quantity::Color.clean(channel).sqrt() * 255.0).round() as u8;
        ColliderInstance {
            rotation: self.rotation.into(),
            position: self.position,
            radius: self.radius,
            core: self.core,
            color: u32::from_le_bytes(self.color.extend(1.0).to_array().map(byte)),
            trail: if is_fast { trail } else { Vec3::ZERO },
            is_striped: self.is_striped.into(),
        }
    }
}
