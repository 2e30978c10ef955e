//! The meshes and instances with which objects are drawn.

use std::ops::Range;

use glam::{Vec3, Vec4};

use super::device::Gpu;
use super::layout::Prop;
use super::pipelines::Pipelines;
use crate::grass::Mesh;
use crate::grass::objects::Object;

/// Where the faces of the mould in `objects.wgsl` are cut. A sphere has no flat part, so -1 stands for its middle.
const BALL_CUTS: [f32; 11] = [-2.0, -1.8, -1.6, -1.4, -1.2, -1.0, 1.2, 1.4, 1.6, 1.8, 2.0];
/// Flat parts are cut as well, because the shadow map bends straight lines.
const BOX_CUTS: [f32; 17] =
    [-2.0, -1.8, -1.6, -1.4, -1.2, -1.0, -0.67, -0.33, 0.0, 0.33, 0.67, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0];

pub(super) struct Moulds {
    points: wgpu::Buffer,
    indices: wgpu::Buffer,
    /// The indices for spheres, and for everything else.
    ranges: [Range<u32>; 2],
}

/// The objects of one frame.
pub(super) struct Props<'a> {
    moulds: &'a Moulds,
    group: wgpu::BindGroup,
    /// The instances for each of the moulds' ranges.
    instances: [Range<u32>; 2],
}

impl Moulds {
    pub fn new(gpu: &Gpu) -> Self {
        let (mut points, mut indices) = (Vec::new(), Vec::new());
        let ranges = [&BALL_CUTS[..], &BOX_CUTS].map(|cuts| {
            let start = indices.len() as u32;
            for (axis, side) in (0..3).flat_map(|axis| [(axis, -2.0), (axis, 2.0)]) {
                let (base, count) = (points.len() as u32, cuts.len() as u32);
                indices.extend(Mesh::grid_indices(count, count).map(|index| base + index));
                let [normal, across, down] = [0, 1, 2].map(|turn| Vec4::AXES[(axis + turn) % 3]);
                points.extend(
                    cuts.iter().flat_map(|&v| cuts.iter().map(move |&u| normal * side + across * u + down * v)),
                );
            }
            start..indices.len() as u32
        });
        let indices = gpu.upload("mould indices", &indices, wgpu::BufferUsages::INDEX);
        Self { points: gpu.storage("mould", &points), indices, ranges }
    }

    pub fn cast(&self, gpu: &Gpu, pipelines: &Pipelines, objects: &[Object]) -> Props<'_> {
        let (balls, others): (Vec<&Object>, Vec<_>) = objects.iter().partition(|object| object.core == Vec3::ZERO);
        let prop = |object: &&Object| Prop {
            rotation: object.rotation.into(),
            position: object.position,
            radius: object.radius,
            core: object.core,
            is_striped: object.rolls.into(),
            color: object.color,
            padding: 0.0,
        };
        let props = gpu.storage("props", &balls.iter().chain(&others).map(prop).collect::<Vec<_>>());
        let group = gpu.bind(&pipelines.layouts.objects, [props.as_entire_binding(), self.points.as_entire_binding()]);
        Props { moulds: self, group, instances: [0..balls.len() as u32, balls.len() as u32..objects.len() as u32] }
    }
}

impl Props<'_> {
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, pipeline: &wgpu::RenderPipeline) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(2, &self.group, &[]);
        pass.set_index_buffer(self.moulds.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (indices, instances) in self.moulds.ranges.iter().zip(&self.instances).filter(|(_, it)| !it.is_empty()) {
            pass.draw_indexed(indices.clone(), 0, instances.clone());
        }
    }
}
