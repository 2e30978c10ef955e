//! The game's own meshes are boxes with rounded edges. Its sun lights them, and its map shadows them.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Quat, Vec3, Vec4};
use sward::grass::wgpu;
use wgpu::util::DeviceExt;

use crate::{DEPTH_FORMAT, SAMPLES};

/// The length of `solids` in `solids.wgsl`.
const MOST_SOLIDS: usize = 16;
/// The quads along each side of a face of the mesh.
const QUADS: u32 = 15;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Lighting {
    to_screen: Mat4,
    to_shadow_map: Mat4,
    to_sun: Vec4,
    sun: Vec4,
    ambient: Vec4,
}

impl Lighting {
    pub fn new(to_screen: Mat4, to_shadow_map: Mat4, to_sun: Vec3, sun: Vec3, ambient: Vec3) -> Self {
        let [to_sun, sun, ambient] = [to_sun, sun, ambient].map(|vector| vector.extend(0.0));
        Self { to_screen, to_shadow_map, to_sun, sun, ambient }
    }
}

/// All that is within a radius of a box.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Solid {
    placement: Mat4,
    /// Half the sides of the box, and the radius.
    shape: Vec4,
    color: Vec4,
}

impl Solid {
    pub fn new(center: Vec3, rotation: Quat, core: Vec3, radius: f32, color: Vec3) -> Self {
        let placement = Mat4::from_rotation_translation(rotation, center);
        Self { placement, shape: core.extend(radius), color: color.extend(1.0) }
    }
}

/// The triangles of a sphere. Their number is odd each way, so that its eighths can be moved apart.
fn sphere() -> Vec<Vec3> {
    let mut corners = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
        let [normal, across, down] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
        let cut = |index: u32| 2.0 * index as f32 / QUADS as f32 - 1.0;
        for quad in 0..QUADS * QUADS {
            let point =
                |[x, y]: [u32; 2]| normal * side + across * cut(quad % QUADS + x) + down * cut(quad / QUADS + y);
            corners.extend([[0, 0], [1, 0], [0, 1], [0, 1], [1, 0], [1, 1]].map(|corner| point(corner).normalize()));
        }
    }
    corners
}

struct Program {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
}

impl Program {
    /// Without a colour format it draws depth alone.
    fn new(
        device: &wgpu::Device,
        format: Option<wgpu::TextureFormat>,
        resources: &[wgpu::BindingResource<'_>],
    ) -> Self {
        let module = &device.create_shader_module(wgpu::include_wgsl!("solids.wgsl"));
        let targets = [format.map(Into::into)];
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(if format.is_some() { "on_screen" } else { "in_shadow_map" }),
                compilation_options: Default::default(),
                buffers: &[Some(wgpu::VertexBufferLayout {
                    array_stride: size_of::<Vec3>() as u64,
                    step_mode: wgpu::VertexStepMode::Vertex,
                    attributes: &wgpu::vertex_attr_array![0 => Float32x3],
                })],
            },
            primitive: Default::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: format.map_or(1, |_| SAMPLES), ..Default::default() },
            fragment: format.map(|_| wgpu::FragmentState {
                module,
                entry_point: Some("shade"),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        });
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = resources.iter().cloned().zip(0..).map(entry).collect();
        let layout = &pipeline.get_bind_group_layout(0);
        Self {
            group: device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries }),
            pipeline,
        }
    }
}

pub struct Solids {
    mesh: wgpu::Buffer,
    uniforms: wgpu::Buffer,
    lit: Program,
    shadows: Program,
    count: u32,
}

impl Solids {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat, shadow_map: &wgpu::TextureView) -> Self {
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        };
        let zeros = [0; size_of::<Lighting>() + MOST_SOLIDS * size_of::<Solid>()];
        let uniforms = buffer(&zeros, wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST);
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::GreaterEqual),
            ..Default::default()
        });
        let resources = [
            uniforms.as_entire_binding(),
            wgpu::BindingResource::TextureView(shadow_map),
            wgpu::BindingResource::Sampler(&sampler),
        ];
        let (lit, shadows) =
            (Program::new(device, Some(format), &resources), Program::new(device, None, &resources[..1]));
        Self {
            mesh: buffer(bytemuck::cast_slice(&sphere()), wgpu::BufferUsages::VERTEX),
            uniforms,
            lit,
            shadows,
            count: 0,
        }
    }

    pub fn upload(&mut self, queue: &wgpu::Queue, lighting: &Lighting, solids: &[Solid]) {
        queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(lighting));
        queue.write_buffer(&self.uniforms, size_of::<Lighting>() as u64, bytemuck::cast_slice(solids));
        self.count = solids.len() as u32;
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(pass, &self.lit);
    }

    pub fn draw_shadows(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(pass, &self.shadows);
    }

    fn draw_with(&self, pass: &mut wgpu::RenderPass<'_>, program: &Program) {
        pass.set_pipeline(&program.pipeline);
        pass.set_bind_group(0, &program.group, &[]);
        pass.set_vertex_buffer(0, self.mesh.slice(..));
        pass.draw(0..(self.mesh.size() / size_of::<Vec3>() as u64) as u32, 0..self.count);
    }
}
