//! These methods give a mesh what it lacks: normals, tangents, UVs, or shorter edges.

use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::Mesh;

/// Faces that meet at a sharper angle than this, in degrees, keep an edge between them.
const CREASE: f32 = 50.0;
/// Where more faces than this meet, as at a pole, all of them are smoothed together.
const MOST_COMPARED: usize = 64;

impl Mesh {
    /// The same triangles, in which corners share a vertex only if they did and have the same value. Returns the value
    /// of each new vertex too.
    pub(super) fn split_by<T: Copy + PartialEq>(&self, corners: &[T]) -> (Self, Vec<T>) {
        const NONE: u32 = u32::MAX;
        // The copies of each vertex make a linked list.
        let mut latest = vec![NONE; self.positions.len()];
        let mut earlier = Vec::new();
        let mut sources = Vec::new();
        let mut values = Vec::<T>::new();
        let place = |(&vertex, &value): (&u32, &T)| {
            let mut copy = latest[vertex as usize];
            for _ in 0..MOST_COMPARED {
                if copy == NONE {
                    break;
                } else if values[copy as usize] == value {
                    return copy;
                }
                copy = earlier[copy as usize];
            }
            earlier.push(latest[vertex as usize]);
            latest[vertex as usize] = values.len() as u32;
            sources.push(vertex);
            values.push(value);
            latest[vertex as usize]
        };
        let indices = self.indices.iter().zip(corners).map(place).collect();
        (Self { indices, ..self.select(&sources) }, values)
    }

    /// With normals that are smooth wherever faces meet at a flat angle, across seams of the UVs too.
    pub(super) fn with_normals(&self) -> Self {
        let faces: Vec<Vec3> = (0..self.triangles().len()).map(|it| self.area_vector(it).normalize_or_zero()).collect();
        let weighted = |corner: u32| {
            let (triangle, first) = (corner as usize / 3, corner as usize % 3);
            let [here, next, last] = [0, 1, 2].map(|turn| self.corners(triangle)[(first + turn) % 3]);
            if faces[triangle] == Vec3::ZERO {
                Vec3::ZERO
            } else {
                faces[triangle] * (next - here).angle_between(last - here)
            }
        };
        // Adding zero makes the two zeros of floats one.
        let place =
            |corner: &u32| (self.positions[self.indices[*corner as usize] as usize] + 0.0).to_array().map(f32::to_bits);
        let mut order: Vec<u32> = (0..self.indices.len() as u32).collect();
        order.par_sort_unstable_by_key(|corner| (place(corner), *corner));
        let least = CREASE.to_radians().cos();
        let mut normals = vec![Vec3::Y; order.len()];
        let mut weights = Vec::new();
        for meeting in order.chunk_by(|a, b| place(a) == place(b)) {
            weights.clear();
            weights.extend(meeting.iter().map(|&corner| (faces[corner as usize / 3], weighted(corner))));
            let all: Vec3 = weights.iter().map(|(_, weighted)| weighted).sum();
            for (&corner, (own, _)) in meeting.iter().zip(&weights) {
                let alike =
                    || weights.iter().filter(|(face, _)| face.dot(*own) >= least).map(|(_, weighted)| weighted).sum();
                let sum = if meeting.len() > MOST_COMPARED || *own == Vec3::ZERO { all } else { alike() };
                normals[corner as usize] = sum.normalize_or(own.normalize_or(Vec3::Y));
            }
        }
        let (mesh, normals) = self.split_by(&normals);
        Self { normals, ..mesh }
    }

    /// With the tangents of MikkTSpace, which is what bakers and engines assume. It must have normals and UVs.
    pub fn with_tangents(&self) -> Self {
        let mut space = TangentSpace { mesh: self, corners: vec![Vec4::ZERO; self.indices.len()] };
        bevy_mikktspace::generate_tangents(&mut space).ok();
        // A triangle without area in the picture has no direction of its own.
        for (tangent, &vertex) in space.corners.iter_mut().zip(&self.indices) {
            if !tangent.truncate().is_normalized() {
                *tangent = self.normals[vertex as usize].any_orthonormal_vector().extend(1.0);
            }
        }
        let (mesh, tangents) = self.split_by(&space.corners);
        Self { tangents, ..mesh }
    }

    /// With each triangle projected along the axis that it faces most. The longest side of its box is one repeat.
    pub fn with_box_uvs(&self) -> Self {
        let bounds = self.bounds();
        let project = |triangle: usize| {
            let corners = self.corners(triangle).map(|corner| (corner - bounds.center()) / bounds.size().max_element());
            corners.map(|corner| box_uv(corner, self.area_vector(triangle)))
        };
        let corner_uvs: Vec<Vec2> = (0..self.triangles().len()).flat_map(project).collect();
        let (mesh, uvs) = self.split_by(&corner_uvs);
        Self { uvs, tangents: Vec::new(), ..mesh }
    }

    /// The least length, from `wanted` up, to which its edges can be cut without adding more than about `budget`
    /// triangles. Slivers count for the many that halving makes of them.
    pub fn affordable_edge(&self, wanted: f32, budget: f32) -> f32 {
        let longest = |triangle: usize| {
            let [a, b, c] = self.corners(triangle);
            a.distance(b).max(b.distance(c)).max(c.distance(a))
        };
        let added = |edge: f32| {
            let cut = (0..self.triangles().len()).into_par_iter().filter(|&triangle| longest(triangle) > edge);
            cut.map(|it| (longest(it) / edge).powf(1.6) + 4.0 * self.area_vector(it).length() / (edge * edge))
                .sum::<f32>()
        };
        // Far from the origin, a shorter edge could not be halved.
        let bounds = self.bounds();
        let farthest = bounds.low.abs().max(bounds.high.abs()).max_element();
        let mut edge = wanted.max(64.0 * f32::EPSILON * farthest).max(1e-12);
        while added(edge) > budget {
            edge *= 1.5;
        }
        edge
    }

    /// With no edge longer than `longest`. Neighbours halve the edge that they share alike, so no crack opens.
    pub fn subdivided(&self, longest: f32) -> Self {
        let Self { positions, normals, uvs, colors, .. } = self.clone();
        let mut mesh = Self { positions, normals, uvs, colors, ..Self::default() };
        let mut middles = HashMap::new();
        for &whole in self.triangles() {
            let mut pending = vec![whole];
            while let Some(mut triangle) = pending.pop() {
                let length = |from: u32, to: u32| mesh.positions[from as usize].distance(mesh.positions[to as usize]);
                let lengths =
                    Vec3::from_array(std::array::from_fn(|edge| length(triangle[edge], triangle[(edge + 1) % 3])));
                if lengths.max_element() <= longest {
                    mesh.indices.extend(triangle);
                    continue;
                }
                triangle.rotate_left(lengths.max_position());
                let [from, to, apex] = triangle;
                let edge = MeshEdge(from.min(to), from.max(to));
                let middle = *middles.entry(edge).or_insert_with(|| mesh.add_middle(from, to));
                pending.extend([[middle, to, apex], [from, middle, apex]]);
            }
        }
        mesh
    }

    fn add_middle(&mut self, from: u32, to: u32) -> u32 {
        fn add<T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f32, Output = T>>(
            values: &mut Vec<T>,
            ends: [u32; 2],
        ) {
            if !values.is_empty() {
                values.push((values[ends[0] as usize] + values[ends[1] as usize]) * 0.5);
            }
        }
        add(&mut self.positions, [from, to]);
        add(&mut self.normals, [from, to]);
        add(&mut self.uvs, [from, to]);
        add(&mut self.colors, [from, to]);
        self.positions.len() as u32 - 1
    }
}

/// The lesser and the greater of its vertices.
#[derive(PartialEq, Eq, Hash)]
struct MeshEdge(u32, u32);

/// Where a point lies on the side of a box that a normal faces, seen from outside. `box_side` of the shaders agrees.
fn box_uv(point: Vec3, normal: Vec3) -> Vec2 {
    let side = normal.signum();
    0.5 + match normal.abs().max_position() {
        0 => Vec2::new(-point.z * side.x, -point.y),
        1 => Vec2::new(point.x, point.z * side.y),
        _ => Vec2::new(point.x * side.z, -point.y),
    }
}

struct TangentSpace<'a> {
    mesh: &'a Mesh,
    corners: Vec<Vec4>,
}

impl bevy_mikktspace::Geometry for TangentSpace<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.triangles().len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.corners(face)[corner].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.mesh.triangles()[face][corner] as usize].into()
    }

    /// MikkTSpace's v runs up the picture.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.mesh.uvs[self.mesh.triangles()[face][corner] as usize];
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, tangent: Option<bevy_mikktspace::TangentSpace>, face: usize, corner: usize) {
        self.corners[3 * face + corner] = tangent.map_or(Vec4::ZERO, |tangent| tangent.tangent_encoded().into());
    }
}
