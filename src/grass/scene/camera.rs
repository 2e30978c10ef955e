//! A scene has a camera of its own, which is always level. It gives the projection, and the ray through any point of a
//! picture.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Quat, Vec2, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use crate::base::Size;

const NEAR: f32 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct Camera {
    pub eye: Vec3,
    pub target: Vec3,
    /// The vertical field of view, in degrees.
    pub fov: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { eye: Vec3::new(0.0, 1.3, 5.2), target: Vec3::new(0.0, 0.35, 0.0), fov: 45.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
}

/// The ray through the middle of a picture, one metre deep, and the ways from its end to the picture's edges.
struct ImagePlane {
    forward: Vec3,
    right: Vec3,
    up: Vec3,
}

impl Camera {
    fn image_plane(&self, picture: Size) -> ImagePlane {
        let forward = (self.target - self.eye).normalize_or(Vec3::NEG_Z);
        let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
        let half_height = (self.fov.clamp(0.1, 170.0).to_radians() / 2.0).tan();
        let aspect = picture.width.max(1) as f32 / picture.height.max(1) as f32;
        ImagePlane { forward, right: right * half_height * aspect, up: right.cross(forward) * half_height }
    }

    /// From offsets from the eye to clip space. Depth falls from 1 to 0 at infinity, which floats resolve best.
    pub(in crate::grass) fn projection(&self, picture: Size) -> Mat4 {
        let ImagePlane { forward, right, up } = self.image_plane(picture);
        let [x, y] = [right, up].map(|axis| (axis / axis.length_squared()).extend(0.0));
        Mat4::from_cols(x, y, Vec4::W * NEAR, forward.extend(0.0)).transpose()
    }

    /// The ray through a point of a picture, which runs 0..1 with y down. Its direction has length 1.
    pub fn ray(&self, at: Vec2, picture: Size) -> Ray {
        let ImagePlane { forward, right, up } = self.image_plane(picture);
        let direction = forward + right * (2.0 * at.x - 1.0) + up * (1.0 - 2.0 * at.y);
        Ray { origin: self.eye, direction: direction.normalize() }
    }

    /// The point of a picture whose ray meets `point`, unless that is behind the camera.
    pub fn project(&self, point: Vec3, picture: Size) -> Option<Vec2> {
        let clip = self.projection(picture) * (point - self.eye).extend(1.0);
        (clip.w > NEAR).then(|| Vec2::new(clip.x, -clip.y) / (2.0 * clip.w) + 0.5)
    }

    /// Turns a camera that looks along -z, with y up, into this one.
    pub fn rotation(&self) -> Quat {
        let ImagePlane { forward, right, up } = self.image_plane(Size::square(1));
        Quat::from_rotation_axes(right.normalize(), up.normalize(), -forward)
    }

    /// One that shows all of a box, from the front and a little above.
    pub fn framing(bounds: crate::base::mesh::Bounds) -> Self {
        let distance = 1.3 * bounds.size().length() + 1.0;
        Self { eye: bounds.center() + Vec3::new(0.0, 0.4, 0.92) * distance, target: bounds.center(), ..Self::default() }
    }

    /// The same view from higher up, by the height of the ground under the eye.
    pub fn raised_onto(self, terrain: &super::Terrain) -> Self {
        let lift = Vec3::Y * terrain.height(Vec2::new(self.eye.x, self.eye.z));
        Self { eye: self.eye + lift, target: self.target + lift, ..self }
    }
}
