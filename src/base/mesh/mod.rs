//! [`Mesh`] is the one type of triangle mesh that previews, bakes, scenes and exports share.
//!
//! `shapes` makes the built-in ones, and `flower` those of plants. `file` reads a model, and `repair` gives it what it
//! lacks. `rays` traces rays against a mesh, `simplify` makes it coarser, and `bake` turns its form into maps over
//! its UVs.

pub mod bake;
pub mod file;
pub mod flower;
mod model;
mod rays;
mod repair;
mod shapes;
mod simplify;
#[cfg(test)]
pub mod tests;

use glam::{Affine3A, Quat, Vec2, Vec3, Vec4};

pub use model::{Model, ModelPart, SharedMesh};
pub use shapes::Shape;

/// An indexed list of triangles, anticlockwise seen from the front. Every other list has one entry for each position,
/// or none at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Along growing s. `normal × tangent`, times w, is up in the picture.
    pub tangents: Vec<Vec4>,
    /// t runs down the picture, as in glTF. On a blade they run across it, and from root to tip.
    pub uvs: Vec<Vec2>,
    /// Linear.
    pub colors: Vec<Vec4>,
    /// How far a height map may move it, from 0 to 1. It falls to 0 at a crease, which would otherwise tear.
    pub freedom: Vec<f32>,
    /// The share of the sky's light that arrives.
    pub occlusion: Vec<f32>,
    /// How far the wind may move it, from 0 to 1, and a phase from 0 to 1.
    pub wind: Vec<Vec2>,
    pub indices: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct SurfacePoint {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Option<Vec2>,
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: Vec3::MAX, high: Vec3::MIN };

    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { low: point, high: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Where a point lies in it, seen from above, from 0 to 1 along x and z.
    pub fn uv_from_above(self, point: Vec3) -> Vec2 {
        let share = (point - self.low) / self.size().max(Vec3::splat(1e-9));
        Vec2::new(share.x, share.z)
    }

    /// The box round this one, once it has been moved.
    pub fn transformed(self, transform: Affine3A) -> Self {
        let corner = |bits: u32| {
            Vec3::select(glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0), self.high, self.low)
        };
        Self::of((0..8).map(|bits| transform.transform_point3(corner(bits))))
    }

    pub fn center(self) -> Vec3 {
        self.low.midpoint(self.high)
    }

    pub fn size(self) -> Vec3 {
        (self.high - self.low).max(Vec3::ZERO)
    }
}

impl Mesh {
    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles()[triangle].map(|index| self.positions[index as usize])
    }

    /// A triangle's normal, as long as its area.
    pub fn area_vector(&self, triangle: usize) -> Vec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) / 2.0
    }

    pub fn area(&self) -> f64 {
        (0..self.triangles().len()).map(|triangle| f64::from(self.area_vector(triangle).length())).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.positions.iter().copied())
    }

    /// One of its lists within a triangle, where its corners have these weights.
    pub fn blend<T>(&self, values: &[T], triangle: usize, weights: Vec3) -> T
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f32, Output = T>,
    {
        let [first, second, third] = self.triangles()[triangle].map(|index| values[index as usize]);
        first * weights.x + second * weights.y + third * weights.z
    }

    /// So many points that are spread evenly over its area.
    pub fn even_points(&self, count: usize) -> impl Iterator<Item = SurfacePoint> {
        /// The steps of a sequence that fills a square evenly.
        const EVEN_STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
        let share = count as f64 / self.area();
        let mut covered = 0.0;
        let mut placed = 0;
        (0..self.triangles().len()).flat_map(move |triangle| {
            covered += f64::from(self.area_vector(triangle).length());
            let first = placed;
            placed = ((covered * share).round() as usize).min(count);
            (first..placed).map(move |index| {
                let at = Vec2::from_array(EVEN_STEPS.map(|step| (index as f64 * step).fract() as f32));
                let at = if at.element_sum() > 1.0 { 1.0 - at } else { at };
                let weights = at.extend(1.0 - at.element_sum());
                SurfacePoint {
                    position: self.blend(&self.positions, triangle, weights),
                    normal: self.blend(&self.normals, triangle, weights).normalize_or(Vec3::Y),
                    uv: (!self.uvs.is_empty()).then(|| self.blend(&self.uvs, triangle, weights)),
                }
            })
        })
    }

    /// Moves it. A mirror turns its triangles round too, so that their fronts stay outside.
    pub fn transform(&mut self, transform: Affine3A) {
        let for_normals = transform.matrix3.inverse().transpose();
        let sign = transform.matrix3.determinant().signum();
        for position in &mut self.positions {
            *position = transform.transform_point3(*position);
        }
        for normal in &mut self.normals {
            *normal = (for_normals * *normal).normalize_or(*normal);
        }
        for tangent in &mut self.tangents {
            let turned = transform.transform_vector3(tangent.truncate()).normalize_or(tangent.truncate());
            *tangent = turned.extend(tangent.w * sign);
        }
        if sign < 0.0 {
            for triangle in self.indices.as_chunks_mut::<3>().0 {
                triangle.swap(1, 2);
            }
        }
    }

    /// A mesh of these vertices, in this order, with no triangles yet.
    pub fn select(&self, vertices: &[u32]) -> Self {
        fn pick<T: Copy>(values: &[T], vertices: &[u32]) -> Vec<T> {
            if values.is_empty() { Vec::new() } else { vertices.iter().map(|&index| values[index as usize]).collect() }
        }
        Self {
            positions: pick(&self.positions, vertices),
            normals: pick(&self.normals, vertices),
            tangents: pick(&self.tangents, vertices),
            uvs: pick(&self.uvs, vertices),
            colors: pick(&self.colors, vertices),
            freedom: pick(&self.freedom, vertices),
            occlusion: pick(&self.occlusion, vertices),
            wind: pick(&self.wind, vertices),
            indices: Vec::new(),
        }
    }

    /// A mesh of these triangles, with only the vertices that they use.
    pub fn with_triangles(&self, indices: &[u32]) -> Self {
        let mut used = indices.to_vec();
        used.sort_unstable();
        used.dedup();
        let indices = indices.iter().map(|index| used.partition_point(|other| other < index) as u32).collect();
        Self { indices, ..self.select(&used) }
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        self.indices.as_chunks().0
    }

    /// Adds another mesh that has the same lists. Its positions go through `place`, and its normals through `turn`.
    pub fn append(&mut self, other: &Self, place: impl Fn(Vec3) -> Vec3, turn: Quat) {
        let base = self.positions.len() as u32;
        self.positions.extend(other.positions.iter().map(|&position| place(position)));
        self.normals.extend(other.normals.iter().map(|&normal| turn * normal));
        self.tangents.extend(other.tangents.iter().map(|tangent| (turn * tangent.truncate()).extend(tangent.w)));
        self.freedom.extend(&other.freedom);
        self.colors.extend(&other.colors);
        self.uvs.extend(&other.uvs);
        self.occlusion.extend(&other.occlusion);
        self.wind.extend(&other.wind);
        self.indices.extend(other.indices.iter().map(|index| base + index));
    }

    /// The triangles of a strip over two vertices a knot, whose last knot uses only the first of its two.
    pub fn strip_indices(segments: u32) -> impl Iterator<Item = u32> {
        let quads = (0..segments).flat_map(|segment| [0, 1, 2, 2, 1, 3].map(|corner| 2 * segment + corner));
        quads.take(6 * segments as usize - 3)
    }

    /// The triangles of a grid of vertices that are stored row by row.
    pub fn grid_indices(columns: u32, rows: u32) -> impl Iterator<Item = u32> {
        let corners = (1..rows).flat_map(move |row| (1..columns).map(move |column| (row - 1) * columns + column - 1));
        corners.flat_map(move |at| [at, at + columns, at + 1, at + 1, at + columns, at + columns + 1])
    }
}
