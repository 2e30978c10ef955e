//! This module puts the mesh of the 3D view on the device, and draws its triangles.

use glam::{Vec2, Vec3, Vec4};
use wgpu::util::DeviceExt;

use crate::base::mesh::{Mesh, Shape};
use crate::compile::{Fit, Support};
use crate::gpu::Gpu;

/// The height on the unit sphere at which a cap begins to show, and the one from which it hides all.
pub const CAP_START: f32 = 0.8;
const CAP_SOLID: f32 = 0.83;

/// How a mesh's vertices are read, and its triangles painted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mapping {
    /// By its UVs, and only from the front.
    Shape,
    /// The same, with a flat cap over each pole.
    Sphere,
    Uvs,
    Triplanar,
}

const fn list<T>(attribute: &[wgpu::VertexAttribute]) -> Option<wgpu::VertexBufferLayout<'_>> {
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<T>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: attribute,
    })
}

/// A buffer for each list of a mesh.
static LISTS: [Option<wgpu::VertexBufferLayout>; 5] = [
    list::<Vec3>(&wgpu::vertex_attr_array![0 => Float32x3]),
    list::<Vec3>(&wgpu::vertex_attr_array![1 => Float32x3]),
    list::<Vec4>(&wgpu::vertex_attr_array![2 => Float32x4]),
    list::<Vec2>(&wgpu::vertex_attr_array![3 => Float32x2]),
    list::<f32>(&wgpu::vertex_attr_array![4 => Float32]),
];

impl Mapping {
    pub fn buffers(self) -> &'static [Option<wgpu::VertexBufferLayout<'static>>] {
        if self == Self::Triplanar { &LISTS[..2] } else { &LISTS }
    }
}

pub struct Geometry {
    pub support: Support,
    pub mapping: Mapping,
    pub center: Vec3,
    pub scale: f32,
    /// From the view's units to lengths of the mesh.
    pub box_scale: f32,
    lists: Vec<wgpu::Buffer>,
    indices: wgpu::Buffer,
    count: u32,
}

impl Geometry {
    pub fn new(gpu: &Gpu, support: &Support) -> Self {
        let mesh = match support {
            Support::Mesh(mesh) => mesh,
            Support::Shape(shape) => {
                let detail = if *shape == Shape::Plane { 192 } else { 96 };
                let mesh = Mesh::of(*shape, if gpu.is_software() { detail } else { 3 * detail });
                let mapping = if *shape == Shape::Sphere { Mapping::Sphere } else { Mapping::Shape };
                return Self::upload(gpu, support, &mesh, mapping);
            }
        };
        let bounds = mesh.bounds();
        let has_uvs = !mesh.uvs.is_empty();
        let Fit { center, scale } = Fit::of(mesh);
        let uploaded = match has_uvs {
            true => Self::upload(gpu, support, mesh.textured(), Mapping::Uvs),
            false => Self::upload(gpu, support, mesh, Mapping::Triplanar),
        };
        Self { center, scale, box_scale: (scale * bounds.size().max_element()).recip(), ..uploaded }
    }

    fn upload(gpu: &Gpu, support: &Support, mesh: &Mesh, mapping: Mapping) -> Self {
        let buffer = |contents: &[u8], usage| {
            gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        };
        // A model is not displaced, because it would tear at its seams.
        let mut freedom = mesh.freedom.clone();
        freedom.resize(mesh.positions.len(), 0.0);
        let lists: [&[u8]; 5] = [
            bytemuck::cast_slice(&mesh.positions),
            bytemuck::cast_slice(&mesh.normals),
            bytemuck::cast_slice(&mesh.tangents),
            bytemuck::cast_slice(&mesh.uvs),
            bytemuck::cast_slice(&freedom),
        ];
        Self {
            support: support.clone(),
            mapping,
            center: Vec3::ZERO,
            scale: 1.0,
            box_scale: 1.0,
            lists: lists[..mapping.buffers().len()]
                .iter()
                .map(|list| buffer(list, wgpu::BufferUsages::VERTEX))
                .collect(),
            indices: buffer(bytemuck::cast_slice(&mesh.indices), wgpu::BufferUsages::INDEX),
            count: mesh.indices.len() as u32,
        }
    }

    pub fn draw(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        surface: &wgpu::RenderPipeline,
        caps: Option<&wgpu::RenderPipeline>,
    ) {
        for (list, slot) in self.lists.iter().zip(0..) {
            pass.set_vertex_buffer(slot, list.slice(..));
        }
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.set_pipeline(surface);
        let Some(caps) = caps else { return pass.draw_indexed(0..self.count, 0, 0..1) };
        // A sphere's quads run row by row from its top, and it has twice as many columns as rows.
        let rows = (self.count / 12).isqrt();
        let rows_above = |height: f32| height.acos() / std::f32::consts::PI * rows as f32;
        let [hidden, capped] =
            [rows_above(CAP_SOLID).floor(), rows_above(CAP_START).ceil()].map(|it| it as u32 * 12 * rows);
        pass.draw_indexed(hidden..self.count - hidden, 0, 0..1);
        pass.set_pipeline(caps);
        pass.draw_indexed(0..capped, 0, 0..1);
        pass.draw_indexed(self.count - capped..self.count, 0, 0..1);
    }
}
