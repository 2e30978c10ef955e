//! A scene's collider is placed here for a given time. It follows its path or its position, takes its shape and its
//! rotation, and is then set down on the ground if it rests there.

use glam::{EulerRot, Quat, Vec2, Vec3, Vec3Swizzles};

use crate::grass::runtime::LEAST_RADIUS;
use crate::grass::scene::Ray;
use crate::grass::{Collider, ColliderShape, KinematicBody, Terrain};

/// The share of a path over which its heading is measured, to either side.
const HEADING_SPAN: f32 = 0.01;
/// The steps along a ray in which it is taken to a collider's surface.
const MARCHING_STEPS: usize = 64;
const STEEPEST_DROP: f32 = 4.0;

impl KinematicBody {
    /// The collider, as if it had stood there before. `shift` moves it from its position.
    pub(in crate::grass) fn at(&self, seconds: f64, shift: Vec3, terrain: &Terrain) -> Collider {
        let progress = if self.duration > 0.0 { (seconds / f64::from(self.duration)) as f32 } else { 1.0 };
        self.placed(seconds, progress.clamp(0.0, 1.0), shift, terrain)
    }

    /// How far along a ray it meets the collider, as that stands at the start.
    pub fn hit(&self, ray: Ray, terrain: &Terrain) -> Option<f32> {
        let collider = self.at(0.0, Vec3::ZERO, terrain);
        let gap = |along: f32| {
            let local = collider.rotation.inverse() * (ray.origin + ray.direction * along - collider.position);
            (local.abs() - collider.core).max(Vec3::ZERO).length() - collider.radius
        };
        let along = (0..MARCHING_STEPS).fold(0.0, |along, _| along + gap(along).max(0.0));
        (gap(along) < 0.1 * collider.radius && gap(0.0) > 0.0).then_some(along)
    }

    fn placed(&self, seconds: f64, progress: f32, shift: Vec3, terrain: &Terrain) -> Collider {
        let point = |progress: f32| self.path_point(progress).unwrap_or_else(|| self.position.at(seconds) + shift);
        let heading = (point(progress + HEADING_SPAN) - point(progress - HEADING_SPAN)).xz();
        let yaw = if heading.length_squared() > 0.0 { heading.x.atan2(heading.y) } else { 0.0 };
        let form = self.form.at(seconds);
        let turn = form.rotation.map(f32::to_radians);
        let position = point(progress);
        let radius = form.radius.max(LEAST_RADIUS);
        let ball = Collider::ball(position, radius, Vec3::ONE);
        let shaped = match self.shape {
            ColliderShape::Sphere => ball,
            ColliderShape::Capsule => Collider { core: Vec3::X * form.length.max(0.0) / 2.0, ..ball },
            ColliderShape::Box => {
                Collider::cuboid(0, position.into(), (form.proportions * radius).into(), Quat::IDENTITY.into())
            }
        };
        let turned = Collider { rotation: Quat::from_euler(EulerRot::YZX, yaw + turn.y, turn.z, turn.x), ..shaped };
        if self.on_ground { rest_on(turned, terrain) } else { turned }
    }

    fn path_point(&self, progress: f32) -> Option<Vec3> {
        let path = self.path.as_deref().filter(|path| !path.is_empty())?;
        let at = progress.clamp(0.0, 1.0) * (path.len() - 1) as f32;
        let point = |index: f32| path[(index as usize).min(path.len() - 1)];
        Some(point(at).lerp(point(at.ceil()), at.fract()))
    }
}

/// Tilts a collider to the slope under it, and sets it down.
fn rest_on(collider: Collider, terrain: &Terrain) -> Collider {
    let at = collider.position.xz();
    let span = collider.core.max_element() + collider.radius;
    // Past the edge of a mesh the ground drops away, which must not tip the collider over.
    let near = |offset: Vec2| terrain.top(at + offset).max(terrain.top(at) - STEEPEST_DROP * span);
    let rise = |axis: Vec2| near(axis * span) - near(-axis * span);
    let normal = Vec3::new(-rise(Vec2::X), 2.0 * span, -rise(Vec2::Y)).normalize();
    let height = terrain.top(at) + (collider.core_extent().y + collider.radius) / normal.y;
    let position = collider.position.with_y(height);
    let tilt = Quat::from_rotation_arc(Vec3::Y, normal);
    Collider { position, previous: position, rotation: tilt * collider.rotation, ..collider }
}
