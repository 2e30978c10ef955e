//! Rays are traced against a mesh through a bounding volume hierarchy.

use std::time::Duration;

use glam::Vec3;
use obvhs::BvhBuildParams;
use obvhs::cwbvh::CwBvh;
use obvhs::cwbvh::builder::build_cwbvh;
use obvhs::ray::{Ray, RayHit};
use obvhs::triangle::Triangle;

use super::Mesh;

pub struct Rays {
    hierarchy: CwBvh,
    /// In the hierarchy's order.
    triangles: Vec<Triangle>,
}

pub struct TriangleHit {
    pub distance: f32,
    pub triangle: usize,
}

fn ray(origin: Vec3, direction: Vec3, reach: f32) -> Ray {
    Ray::new(origin.to_array().into(), direction.to_array().into(), 0.0, reach)
}

impl Rays {
    pub(super) fn new(mesh: &Mesh) -> Self {
        let triangle = |index: usize| {
            let [v0, v1, v2] = mesh.corners(index).map(|corner| corner.to_array().into());
            Triangle { v0, v1, v2 }
        };
        let triangles: Vec<Triangle> = (0..mesh.triangles().len()).map(triangle).collect();
        let hierarchy = build_cwbvh(&triangles, BvhBuildParams::very_fast_build(), &mut Duration::default());
        let triangles = hierarchy.primitive_indices.iter().map(|&index| triangles[index as usize]).collect();
        Self { hierarchy, triangles }
    }

    /// How far a ray gets before it meets either side of a triangle, if it does within `reach`. Its direction has
    /// length 1.
    pub fn distance(&self, origin: Vec3, direction: Vec3, reach: f32) -> Option<f32> {
        self.hit(origin, direction, reach).map(|hit| hit.distance)
    }

    pub fn hit(&self, origin: Vec3, direction: Vec3, reach: f32) -> Option<TriangleHit> {
        let ray = ray(origin, direction, reach);
        let mut hit = RayHit::none();
        let is_hit = self.hierarchy.ray_traverse(ray, &mut hit, |ray, index| self.triangles[index].intersect(ray));
        is_hit.then(|| TriangleHit {
            distance: hit.t,
            triangle: self.hierarchy.primitive_indices[hit.primitive_id as usize] as usize,
        })
    }

    /// The same, but it stops at any triangle.
    pub fn is_blocked(&self, origin: Vec3, direction: Vec3, reach: f32) -> bool {
        let ray = ray(origin, direction, reach);
        !self.hierarchy.ray_traverse_miss(ray, |ray, index| self.triangles[index].intersect(ray))
    }
}
