//! Triangles for export.

use glam::{Quat, Vec2, Vec3, Vec4};

/// An indexed list of triangles, anticlockwise seen from the front. Every other list has one entry a vertex,
/// unless it says that it may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Linear, with alpha 1.
    pub colors: Vec<Vec4>,
    /// On the terrain, into the ground's maps. On a blade, across it and from root to tip.
    pub uvs: Vec<Vec2>,
    /// The share of the sky's light that arrives. Only blades have it.
    pub occlusion: Vec<f32>,
    /// How far the wind may move it, from 0 to 1, and a phase from 0 to 1. Only tufts have it.
    pub wind: Vec<Vec2>,
    pub indices: Vec<u32>,
}

impl Mesh {
    pub(crate) fn triangles(&self) -> &[[u32; 3]] {
        self.indices.as_chunks().0
    }

    /// Adds another mesh that has the same lists. Its positions go through `place`, and its normals through `turn`.
    pub(crate) fn append(&mut self, other: &Self, place: impl Fn(Vec3) -> Vec3, turn: Quat) {
        let base = self.positions.len() as u32;
        self.positions.extend(other.positions.iter().map(|&position| place(position)));
        self.normals.extend(other.normals.iter().map(|&normal| turn * normal));
        self.colors.extend(&other.colors);
        self.uvs.extend(&other.uvs);
        self.occlusion.extend(&other.occlusion);
        self.wind.extend(&other.wind);
        self.indices.extend(other.indices.iter().map(|index| base + index));
    }

    /// The triangles of a strip over two vertices a knot, whose last knot uses only the first of its two.
    pub(crate) fn strip_indices(segments: u32) -> impl Iterator<Item = u32> {
        let quads = (0..segments).flat_map(|segment| [0, 1, 2, 2, 1, 3].map(|corner| 2 * segment + corner));
        quads.take(6 * segments as usize - 3)
    }

    /// The triangles of a grid of vertices that are stored row by row.
    pub(crate) fn grid_indices(columns: u32, rows: u32) -> impl Iterator<Item = u32> {
        let corners = (1..rows).flat_map(move |row| (1..columns).map(move |column| (row - 1) * columns + column - 1));
        corners.flat_map(move |at| [at, at + columns, at + 1, at + 1, at + columns, at + columns + 1])
    }
}
