//! The indices that draw blades and the meshes that draw colliders are built here, and share one index buffer. Exports
//! get a collider's mesh from [`ColliderSolid`].

use std::ops::Range;

use glam::{FloatExt, Quat, Vec3, Vec4};
use strum::VariantArray;
use wgpu::util::DeviceExt;

use super::Collider;
use super::bands::blade_indices;
use crate::grass::Mesh;

/// A ball whose radius on screen is fewer pixels than this needs few triangles.
const SMALL_BALL: f32 = 16.0;
pub(super) const COLLIDER_MESHES: usize = ColliderMesh::VARIANTS.len();

#[derive(Clone, Copy, PartialEq, strum::VariantArray)]
pub(in crate::grass) enum ColliderMesh {
    SmallBall,
    Ball,
    Box,
}

impl ColliderMesh {
    /// `pixels_per_metre` is how large the collider looks.
    pub fn of(collider: &Collider, pixels_per_metre: f32) -> Self {
        match (collider.core == Vec3::ZERO, collider.radius * pixels_per_metre < SMALL_BALL) {
            (true, true) => Self::SmallBall,
            (true, false) => Self::Ball,
            (false, _) => Self::Box,
        }
    }

    /// A box's flat parts are cut as well, because the shadow map bends straight lines.
    fn cuts(self) -> Vec<f32> {
        match self {
            Self::SmallBall => cuts(2, 0),
            Self::Ball => cuts(6, 0),
            Self::Box => cuts(6, 6),
        }
    }
}

/// Where each face of the cube in `colliders.wgsl` is cut, for so many quads along a round part and a flat one.
fn cuts(round: u32, flat: u32) -> Vec<f32> {
    let span = |start: f32, end: f32, cuts: u32| (1..=cuts).map(move |cut| start.lerp(end, cut as f32 / cuts as f32));
    let mut cuts = vec![-2.0];
    cuts.extend(span(-2.0, -1.0, round));
    cuts.extend(span(-1.0, 1.0, flat));
    cuts.extend(span(1.0, 2.0, round));
    cuts
}

/// That cube. It has only positions.
fn cube(cuts: &[f32]) -> Mesh {
    let mut mesh = Mesh::default();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
        let base = mesh.positions.len() as u32;
        let count = cuts.len() as u32;
        mesh.indices.extend(Mesh::grid_indices(count, count).map(|index| base + index));
        let [normal, down, across] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
        for &v in cuts {
            mesh.positions.extend(cuts.iter().map(|&u| (2.0 * normal + across * u) * side + down * v));
        }
    }
    mesh
}

/// The shape of a collider: a box that is grown by a radius.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct ColliderSolid {
    pub rotation: Quat,
    pub position: Vec3,
    /// Half the sides of the inner box.
    pub core: Vec3,
    pub radius: f32,
    /// Linear.
    pub color: Vec3,
    padding: [f32; 2],
}

impl ColliderSolid {
    pub fn of(collider: &Collider) -> Self {
        let Collider { rotation, position, core, radius, color, .. } = *collider;
        Self { rotation, position, core, radius, color, padding: [0.0; 2] }
    }

    /// Round its own centre, and not turned.
    pub fn mesh(&self) -> Mesh {
        let cube = cube(&cuts(4, 1));
        let mut mesh = Mesh { indices: cube.indices, ..Mesh::default() };
        for point in cube.positions {
            let inner = point.clamp(Vec3::NEG_ONE, Vec3::ONE);
            let outward = ((point - inner) * std::f32::consts::FRAC_PI_4).map(f32::tan).normalize();
            mesh.positions.push(inner * self.core + outward * self.radius);
            mesh.normals.push(outward);
        }
        mesh
    }
}

pub(in crate::grass) struct Meshes {
    /// Those of the blades, and then those of the colliders, 16 bits each.
    pub indices: wgpu::Buffer,
    pub index_values: Vec<u16>,
    pub collider_points: Vec<Vec4>,
    /// The indices of each collider mesh.
    pub collider_ranges: [Range<u32>; COLLIDER_MESHES],
}

impl Meshes {
    pub fn new(device: &wgpu::Device) -> Self {
        let mut points = Vec::new();
        let mut indices = blade_indices();
        let collider_ranges = std::array::from_fn(|mesh| {
            let (start, base) = (indices.len() as u32, points.len() as u32);
            let cube = cube(&ColliderMesh::VARIANTS[mesh].cuts());
            indices.extend(cube.indices.iter().map(|index| (base + index) as u16));
            points.extend(cube.positions.iter().map(|point| point.extend(0.0)));
            start..indices.len() as u32
        });
        let buffer = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("grass indices"),
            contents: bytemuck::cast_slice(&indices),
            usage: wgpu::BufferUsages::INDEX | wgpu::BufferUsages::COPY_DST,
        });
        Self { indices: buffer, index_values: indices, collider_points: points, collider_ranges }
    }
}
