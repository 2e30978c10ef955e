//! Triangles for export.

use glam::{Vec2, Vec3, Vec4};

/// An indexed list of triangles, anticlockwise seen from the front. Every other list has one entry a vertex.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Linear, with alpha 1.
    pub colors: Vec<Vec4>,
    /// On the terrain, into the ground's maps. On a blade, across it and from root to tip.
    pub uvs: Vec<Vec2>,
    pub indices: Vec<u32>,
}

impl Mesh {
    /// The triangles of a grid of vertices that are stored row by row.
    pub(crate) fn grid_indices(columns: u32, rows: u32) -> impl Iterator<Item = u32> {
        let corners = (1..rows).flat_map(move |row| (1..columns).map(move |column| (row - 1) * columns + column - 1));
        corners.flat_map(move |at| [at, at + columns, at + 1, at + 1, at + columns, at + columns + 1])
    }
}
