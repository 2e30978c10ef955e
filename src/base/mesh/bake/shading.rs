//! Two maps come from rays: occlusion says how open a point is to the sky, and thickness how thick the mesh is behind
//! it.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::layout::{Point, UvLayout};
use crate::base::{Cancelled, Grid, Job};

/// Rays start this share of the mesh's size off its surface, or farther where its coordinates are too coarse for that.
const LIFT: f32 = 2e-5;
/// The sine of the angle within which thickness is measured.
const THICKNESS_CONE: f32 = 0.35;
const GOLDEN_TURN: f32 = 0.618_034;

#[derive(Clone, Copy, Debug)]
pub struct Tracing {
    /// For each texel.
    pub rays: u32,
    /// What is farther away casts no shade. It is a share of the longest side of the mesh.
    pub reach: f32,
}

/// Directions round +z that are dense in proportion to its cosine, out to a sine. They lie on a spiral, which each
/// texel turns and shifts in its own way, so that what error is left looks like fine grain.
struct Spiral {
    headings: Vec<Vec2>,
    widest: f32,
}

impl Spiral {
    fn new(rays: u32, widest: f32) -> Self {
        Self {
            headings: (0..rays).map(|ray| Vec2::from_angle(TAU * (ray as f32 * GOLDEN_TURN).fract())).collect(),
            widest,
        }
    }

    /// The mean of a function of the direction. No direction passes through the face.
    fn mean(&self, normal: Vec3, face_normal: Vec3, texel: usize, value: impl Fn(Vec3) -> f32) -> f32 {
        let bits = xxhash_rust::xxh3::xxh3_64(&(texel as u64).to_le_bytes());
        let [spin, shift] = [bits as u16, (bits >> 16) as u16].map(|part| f32::from(part) / 65536.0);
        let spin = Vec2::from_angle(TAU * spin);
        let count = self.headings.len() as f32;
        let (across, up) = normal.any_orthonormal_pair();
        let values = self.headings.iter().zip(0_u16..).map(|(heading, ray)| {
            let sine = ((f32::from(ray) + shift) / count).sqrt() * self.widest;
            let flat = spin.rotate(*heading) * sine;
            let direction = across * flat.x + up * flat.y + normal * (1.0 - sine * sine).sqrt();
            value(direction - face_normal * 2.0 * direction.dot(face_normal).min(0.0))
        });
        values.sum::<f32>() / count
    }
}

fn longest_side(layout: &UvLayout) -> f32 {
    layout.mesh.bounds().size().max_element()
}

fn lifted(point: Point, side: f32, size: f32) -> Vec3 {
    let lift = (LIFT * size).max(4.0 * f32::EPSILON * point.position.abs().max_element());
    point.position + point.face_normal * side * lift
}

/// The share of an even sky's light that arrives.
pub fn occlusion(layout: &UvLayout, tracing: Tracing, job: &Job) -> Result<Grid<f32>, Cancelled> {
    let rays = layout.mesh.rays();
    let size = longest_side(layout);
    let spiral = Spiral::new(tracing.rays, 1.0);
    layout.map_points(job, |point, texel| {
        let origin = lifted(point, 1.0, size);
        let is_open = |direction| f32::from(!rays.is_blocked(origin, direction, tracing.reach * size));
        spiral.mean(point.normal, point.face_normal, texel, is_open)
    })
}

/// The way through to the other side, as a share of the longest side of the mesh. It is 1 where there is none.
pub fn thickness(layout: &UvLayout, tracing: Tracing, job: &Job) -> Result<Grid<f32>, Cancelled> {
    let rays = layout.mesh.rays();
    let size = longest_side(layout);
    let spiral = Spiral::new(tracing.rays.div_ceil(4), THICKNESS_CONE);
    layout.map_points(job, |point, texel| {
        let origin = lifted(point, -1.0, size);
        let way = |direction| rays.distance(origin, direction, size).map_or(1.0, |distance| distance / size);
        spiral.mean(-point.normal, -point.face_normal, texel, way)
    })
}
