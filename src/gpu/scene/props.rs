//! The meshes and instances with which objects are drawn.

use std::ops::Range;

use glam::{FloatExt, Vec3, Vec4};
use strum::VariantArray;

use super::device::Gpu;
use super::layout::Prop;
use super::pipelines::Pipelines;
use crate::grass::Mesh;
use crate::grass::camera::View;
use crate::grass::objects::Object;

/// A ball whose radius on screen is fewer pixels than this needs few triangles.
const SMALL_BALL: f32 = 16.0;
const MOULDS: usize = Mould::VARIANTS.len();

#[derive(Clone, Copy, PartialEq, strum::VariantArray)]
enum Mould {
    SmallBall,
    Ball,
    Box,
}

impl Mould {
    fn of(object: &Object, view: &View) -> Self {
        let is_small = object.radius * view.focal < SMALL_BALL * object.position.distance(view.eye);
        match (object.core == Vec3::ZERO, is_small) {
            (true, true) => Self::SmallBall,
            (true, false) => Self::Ball,
            (false, _) => Self::Box,
        }
    }

    /// Where each face of the cube in `objects.wgsl` is cut. A box's flat parts are cut as well, because the shadow
    /// map bends straight lines.
    fn cuts(self) -> Vec<f32> {
        let (round, flat) = match self {
            Self::SmallBall => (2, 0),
            Self::Ball => (6, 0),
            Self::Box => (6, 6),
        };
        let span =
            |start: f32, end: f32, cuts: u32| (1..=cuts).map(move |cut| start.lerp(end, cut as f32 / cuts as f32));
        [-2.0]
            .into_iter()
            .chain(span(-2.0, -1.0, round))
            .chain(span(-1.0, 1.0, flat))
            .chain(span(1.0, 2.0, round))
            .collect()
    }
}

pub(super) struct Moulds {
    points: wgpu::Buffer,
    indices: wgpu::Buffer,
    /// The indices of each mould.
    ranges: [Range<u32>; MOULDS],
}

/// The objects of one frame.
pub(super) struct Props<'a> {
    moulds: &'a Moulds,
    group: wgpu::BindGroup,
    /// The instances for each mould.
    instances: [Range<u32>; MOULDS],
}

impl Moulds {
    pub fn new(gpu: &Gpu) -> Self {
        let (mut points, mut indices) = (Vec::new(), Vec::new());
        let ranges = std::array::from_fn(|mould| {
            let (start, cuts) = (indices.len() as u32, Mould::VARIANTS[mould].cuts());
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

    pub fn cast(&self, gpu: &Gpu, pipelines: &Pipelines, objects: &[Object], view: &View) -> Props<'_> {
        let prop = |object: &Object| Prop {
            rotation: object.rotation.into(),
            position: object.position,
            radius: object.radius,
            core: object.core,
            is_striped: object.rolls.into(),
            color: object.color,
            padding: 0.0,
        };
        let mut props = Vec::new();
        let instances = std::array::from_fn(|mould| {
            let start = props.len() as u32;
            props.extend(objects.iter().filter(|it| Mould::of(it, view) == Mould::VARIANTS[mould]).map(prop));
            start..props.len() as u32
        });
        let props = gpu.storage("props", &props);
        let group = gpu.bind(&pipelines.layouts.objects, [props.as_entire_binding(), self.points.as_entire_binding()]);
        Props { moulds: self, group, instances }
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
