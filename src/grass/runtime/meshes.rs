//! The indices that draw blades, and the meshes that draw colliders.

use std::ops::Range;

use glam::{FloatExt, Vec3, Vec4};
use strum::VariantArray;
use wgpu::util::DeviceExt;

use super::Collider;
use super::bands::blade_indices;
use crate::grass::Mesh;

/// A ball whose radius on screen is fewer pixels than this needs few triangles.
const SMALL_BALL: f32 = 16.0;
pub(super) const COLLIDER_MESHES: usize = ColliderMesh::VARIANTS.len();

#[derive(Clone, Copy, PartialEq, strum::VariantArray)]
pub(super) enum ColliderMesh {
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

    /// Where each face of the cube in `colliders.wgsl` is cut. A box's flat parts are cut as well, because the shadow
    /// map bends straight lines.
    fn cuts(self) -> Vec<f32> {
        let (round, flat) = match self {
            Self::SmallBall => (2, 0),
            Self::Ball => (6, 0),
            Self::Box => (6, 6),
        };
        let span =
            |start: f32, end: f32, cuts: u32| (1..=cuts).map(move |cut| start.lerp(end, cut as f32 / cuts as f32));
        let mut cuts = vec![-2.0];
        cuts.extend(span(-2.0, -1.0, round));
        cuts.extend(span(-1.0, 1.0, flat));
        cuts.extend(span(1.0, 2.0, round));
        cuts
    }
}

pub(super) struct Meshes {
    /// Those of the blades, and then those of the colliders, 16 bits each.
    pub indices: wgpu::Buffer,
    pub collider_points: Vec<Vec4>,
    /// The indices of each collider mesh.
    pub collider_ranges: [Range<u32>; COLLIDER_MESHES],
}

impl Meshes {
    pub fn new(device: &wgpu::Device) -> Self {
        let (mut points, mut indices) = (Vec::new(), blade_indices());
        let collider_ranges = std::array::from_fn(|mesh| {
            let (start, cuts) = (indices.len() as u32, ColliderMesh::VARIANTS[mesh].cuts());
            for (axis, side) in (0..3).flat_map(|axis| [(axis, -2.0), (axis, 2.0)]) {
                let (base, count) = (points.len() as u32, cuts.len() as u32);
                indices.extend(Mesh::grid_indices(count, count).map(|index| (base + index) as u16));
                let [normal, across, down] = [0, 1, 2].map(|turn| Vec4::AXES[(axis + turn) % 3]);
                for &v in &cuts {
                    points.extend(cuts.iter().map(|&u| normal * side + across * u + down * v));
                }
            }
            start..indices.len() as u32
        });
        let indices = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("grass indices"),
            contents: bytemuck::cast_slice(&indices),
            usage: wgpu::BufferUsages::INDEX,
        });
        Self { indices, collider_points: points, collider_ranges }
    }
}
