//! A mesh that is small on the screen can take a coarser form: one with clustered vertices, or two crossed triangles.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Vec2, Vec3, Vec4};

use super::{Bounds, Mesh};

/// With fewer cells along its longest side than this, clustering leaves nothing of a mesh.
const LEAST_CELLS: f32 = 2.5;
/// A form that keeps less of the area than this has lost its thin parts.
const LEAST_AREA: f64 = 0.3;
/// The corners of a triangle that covers about as much as the ellipse in a box from −½ to ½.
const OUTLINE: [Vec2; 3] = [Vec2::new(-0.62, -0.4), Vec2::new(0.62, -0.4), Vec2::new(0.0, 0.75)];

impl Mesh {
    /// Without the detail that is finer than `cell`, by Rossignac and Borrel's vertex clustering. It must have normals
    /// and UVs. `None` if too little of it would be left.
    pub fn simplified(&self, cell: f32) -> Option<Self> {
        let bounds = self.bounds();
        if bounds.size().max_element() < LEAST_CELLS * cell {
            return None;
        }
        let cell_of = |position: Vec3| ((position - bounds.low) / cell).floor().as_ivec3().to_array();
        let mut sums: BTreeMap<[i32; 3], Vec4> = BTreeMap::new();
        for &position in &self.positions {
            *sums.entry(cell_of(position)).or_default() += position.extend(1.0);
        }
        let mut seen = BTreeSet::new();
        let is_kept = |corners: &&[u32; 3]| {
            let mut cells = corners.map(|index| cell_of(self.positions[index as usize]));
            cells.sort_unstable();
            cells[0] != cells[1] && cells[1] != cells[2] && seen.insert(cells)
        };
        let corners: Vec<u32> = self.triangles().iter().filter(is_kept).flatten().copied().collect();
        let mut mesh = self.with_triangles(&corners);
        for position in &mut mesh.positions {
            let sum = sums[&cell_of(*position)];
            *position = sum.truncate() / sum.w;
        }
        (mesh.area() > LEAST_AREA * self.area()).then_some(mesh)
    }

    /// Two crossed triangles with the spread of its surface and its mean colour. It must have UVs.
    pub fn impostor(&self) -> Self {
        let bounds = self.spread();
        let mut mesh = Self::default();
        let mut axes = Vec3::AXES;
        axes.sort_by(|a, b| b.dot(bounds.size()).total_cmp(&a.dot(bounds.size())));
        let [longest, middle, shortest] = axes;
        let uv = self.blend(&self.uvs, self.largest_triangle(), Vec3::splat(1.0 / 3.0));
        let color = self.mean_color();
        for across in [middle, shortest] {
            for corner in OUTLINE {
                let offset = (across * corner.x + longest * corner.y) * bounds.size();
                mesh.indices.push(mesh.positions.len() as u32);
                mesh.positions.push(bounds.center() + offset);
                mesh.normals.push(across.cross(longest));
                mesh.uvs.push(uv);
                mesh.colors.push(color);
            }
        }
        mesh
    }

    /// The box that holds most of its surface, so that a few bristles do not widen it.
    fn spread(&self) -> Bounds {
        const SAMPLES: usize = 256;
        let points: Vec<Vec3> = self.even_points(SAMPLES).map(|point| point.position).collect();
        let count = points.len().max(1) as f32;
        let mean = points.iter().sum::<Vec3>() / count;
        let variance = points.iter().map(|point| (point - mean) * (point - mean)).sum::<Vec3>() / count;
        // A disc's radius is twice its standard deviation.
        let half = (2.0 * variance.map(f32::sqrt)).min(self.bounds().size() / 2.0);
        Bounds { low: mean - half, high: mean + half }
    }

    fn largest_triangle(&self) -> usize {
        let area = |triangle: &usize| self.area_vector(*triangle).length_squared();
        (0..self.triangles().len()).max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(0)
    }

    /// Of its vertex colours over its area. It is white without any.
    pub fn mean_color(&self) -> Vec4 {
        let area = self.area() as f32;
        if self.colors.is_empty() || !area.is_normal() {
            return Vec4::ONE;
        }
        let weighted = |triangle: usize| {
            self.blend(&self.colors, triangle, Vec3::splat(1.0 / 3.0)) * self.area_vector(triangle).length()
        };
        (0..self.triangles().len()).map(weighted).sum::<Vec4>() / area
    }
}
