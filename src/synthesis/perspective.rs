//! A [`Quad`] is a rectangle as a camera sees it at a slant. Its homography and its aspect give the rectangle that it
//! really is.

use glam::{Mat3, Vec2, Vec3};

use crate::base::Size;

/// The focal length of a phone's main camera, in lengths of the picture's longer side.
const USUAL_FOCAL_LENGTH: f32 = 0.75;
/// How far from a right angle, in radians, carefully placed corners may still be.
const CORNER_ERROR: f32 = 0.02;

/// A convex outline in a picture's unit square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quad([Vec2; 4]);

impl Quad {
    /// The corners are the top left, top right, bottom right and bottom left. Their outline must be convex.
    pub fn new(corners: [Vec2; 4]) -> Option<Self> {
        let side = |index: usize| corners[(index + 1) % 4] - corners[index % 4];
        let turns = [0, 1, 2, 3].map(|index| side(index).perp_dot(side(index + 1)));
        let is_convex = turns.iter().all(|&turn| turn > 1e-7) || turns.iter().all(|&turn| turn < -1e-7);
        is_convex.then_some(Self(corners))
    }

    /// The homography that takes the unit square to the outline (Heckbert).
    pub fn homography(self) -> Mat3 {
        let [a, b, c, d] = self.0;
        let skew = a - b + c - d;
        let to_b = b - c;
        let to_d = d - c;
        let tilt = Vec2::new(skew.perp_dot(to_d), to_b.perp_dot(skew)) / to_b.perp_dot(to_d);
        Mat3::from_cols((b - a + tilt.x * b).extend(tilt.x), (d - a + tilt.y * d).extend(tilt.y), a.extend(1.0))
    }

    /// Where a point of the rectangle's unit square lies in the picture.
    pub fn place(self, point: Vec2) -> Vec2 {
        let homogeneous = self.homography() * point.extend(1.0);
        homogeneous.truncate() / homogeneous.z
    }

    /// The rectangle's real width over its height, in a picture of `size` from a camera that looks at its middle.
    ///
    /// The rectangle's right angles give the focal length (Zhang and He). They give none where two sides are parallel in
    /// the picture, so the estimate is drawn toward a phone's.
    pub fn aspect(self, size: Size) -> f32 {
        let scale = size.as_vec2() / (USUAL_FOCAL_LENGTH * size.longer_side() as f32);
        let direction = |axis: Vec3| ((axis.truncate() - 0.5 * axis.z) * scale).extend(axis.z);
        let [across, down] = [self.homography().x_axis, self.homography().y_axis].map(direction);
        let lengths = across.length() * down.length();
        let in_depth = across.z * down.z / lengths;
        let in_plane = across.truncate().dot(down.truncate()) / lengths;
        let prior = CORNER_ERROR * CORNER_ERROR;
        let zoom = ((prior - in_depth * in_plane) / (prior + in_depth * in_depth)).clamp(0.25, 16.0).sqrt();
        let length = |side: Vec3| side.with_z(side.z * zoom).length();
        length(across) / length(down)
    }

    /// How many pixels of a picture of `size` it covers.
    pub fn area(self, size: Size) -> f32 {
        let [a, b, c, d] = self.0;
        0.5 * (c - a).perp_dot(d - b).abs() * size.area() as f32
    }
}
