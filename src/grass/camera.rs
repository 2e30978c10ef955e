//! The camera, and the part of space that it sees.

use glam::{Mat4, Vec2, Vec3, Vec4};

use crate::base::Size;

const NEAR: f32 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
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
pub struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
}

/// A rectangle of pixels within a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub left: u32,
    pub top: u32,
    pub size: Size,
}

impl Window {
    pub(crate) fn whole(size: Size) -> Self {
        Self { left: 0, top: 0, size }
    }
}

impl Camera {
    /// The ray through a point of a picture, which runs 0..1 with y down. Its direction has length 1.
    pub fn ray(&self, at: Vec2, picture: Size) -> Ray {
        let view = View::new(self, picture, Window::whole(picture));
        let direction = view.centre + view.right * (2.0 * at.x - 1.0) + view.up * (1.0 - 2.0 * at.y);
        Ray { origin: self.eye, direction: direction.normalize() }
    }

    /// The point of a picture whose ray meets `point`, unless that is behind the camera.
    pub fn project(&self, point: Vec3, picture: Size) -> Option<Vec2> {
        let clip = View::new(self, picture, Window::whole(picture)).projection() * (point - self.eye).extend(1.0);
        (clip.w > NEAR).then(|| Vec2::new(clip.x, -clip.y) / (2.0 * clip.w) + 0.5)
    }
}

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    pub fn around(centre: Vec3, half: Vec3) -> Self {
        Self { low: centre - half, high: centre + half }
    }

    pub fn grown(self, margin: f32) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn centre(self) -> Vec3 {
        (self.low + self.high) / 2.0
    }

    pub fn half(self) -> Vec3 {
        (self.high - self.low) / 2.0
    }

    pub fn distance(self, other: Self) -> f32 {
        (self.low - other.high).max(other.low - self.high).max(Vec3::ZERO).length()
    }
}

/// A camera looking through a window of a picture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub eye: Vec3,
    pub forward: Vec3,
    /// The ray through the middle of the window, one metre deep.
    pub centre: Vec3,
    /// From that ray's end to the window's right edge.
    pub right: Vec3,
    /// From that ray's end to the window's top edge.
    pub up: Vec3,
    /// The pixels that one metre spans at a depth of one metre.
    pub focal: f32,
}

impl View {
    pub fn new(camera: &Camera, picture: Size, window: Window) -> Self {
        let forward = (camera.target - camera.eye).normalize_or(Vec3::NEG_Z);
        let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
        let up = right.cross(forward);
        let half = |size: Size| Vec2::new(size.width.max(1) as f32, size.height.max(1) as f32) / 2.0;
        let focal = half(picture).y / (camera.fov.clamp(0.1, 170.0).to_radians() / 2.0).tan();
        let offset = (Vec2::new(window.left as f32, window.top as f32) + half(window.size) - half(picture)) / focal;
        let extent = half(window.size) / focal;
        let centre = forward + right * offset.x - up * offset.y;
        Self { eye: camera.eye, forward, centre, right: right * extent.x, up: up * extent.y, focal }
    }

    /// From offsets from the eye to clip space. Depth falls from 1 to 0 at infinity, which floats resolve best.
    pub fn projection(&self) -> Mat4 {
        let [x, y] = self.clip_axes().map(|axis| axis.extend(0.0));
        Mat4::from_cols(x, y, Vec4::W * NEAR, self.forward.extend(0.0)).transpose()
    }

    pub fn frustum(&self) -> Frustum {
        let [x, y] = self.clip_axes();
        let normals = [self.forward + x, self.forward - x, self.forward + y, self.forward - y, self.forward];
        Frustum { eye: self.eye, normals, sweep: Vec3::ZERO }
    }

    fn clip_axes(&self) -> [Vec3; 2] {
        [self.right, self.up].map(|axis| (axis - self.forward * axis.dot(self.centre)) / axis.length_squared())
    }
}

/// The pyramid that a view sees, as planes through the eye.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frustum {
    eye: Vec3,
    normals: [Vec3; 5],
    sweep: Vec3,
}

impl Frustum {
    /// Also takes in whatever would enter it on moving by `sweep`, as a shadow does.
    pub fn swept(self, sweep: Vec3) -> Self {
        Self { sweep, ..self }
    }

    /// False only if all of the box is out of sight.
    pub fn may_see(&self, bounds: Bounds) -> bool {
        let (centre, half) = (bounds.centre() - self.eye, bounds.half());
        self.normals.iter().all(|it| it.dot(centre) + it.abs().dot(half) + it.dot(self.sweep).max(0.0) >= 0.0)
    }
}
