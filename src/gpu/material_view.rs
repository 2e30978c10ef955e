//! Draws a material's maps on a lit shape.

use std::sync::Arc;

use glam::Vec4;
use wgpu::util::DeviceExt;

use super::device::{Layout, TEXTURE, UNIFORM, texture_descriptor, view_of};
use super::{Gpu, GpuError};
use crate::base::Size;
use crate::base::mesh::{Mesh, Shape, Vertex};
use crate::compile::View;
use crate::schema::{Channel, shaders};

const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;

pub struct MaterialView {
    gpu: Gpu,
    layout: Layout,
    surface: wgpu::RenderPipeline,
    backdrop: wgpu::RenderPipeline,
    mesh: Option<Uploaded>,
}

struct Uploaded {
    shape: Shape,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    count: u32,
}

impl MaterialView {
    pub fn new(gpu: &Gpu) -> Self {
        let own = include_str!("../../shaders/material_view.wgsl");
        let shared =
            [&shaders::ALPHA, &shaders::SAMPLE, &shaders::COLOR, &shaders::STUDIO].map(|shader| &*shader.source);
        let module = gpu.module(shared.concat() + own);
        let layout =
            gpu.layout(wgpu::ShaderStages::VERTEX_FRAGMENT, [UNIFORM].into_iter().chain([TEXTURE; Channel::COUNT]));
        let pipeline = |vertex, fragment, buffers: &[Option<wgpu::VertexBufferLayout>]| {
            let compilation_options = wgpu::PipelineCompilationOptions::default();
            let target = wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..COLOR.into() };
            gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: None,
                layout: Some(&layout.pipeline),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some(vertex),
                    compilation_options: compilation_options.clone(),
                    buffers,
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(fragment),
                    compilation_options,
                    targets: &[Some(target)],
                }),
                primitive: wgpu::PrimitiveState {
                    cull_mode: (!buffers.is_empty()).then_some(wgpu::Face::Back),
                    ..Default::default()
                },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                    stencil: wgpu::StencilState::default(),
                    bias: wgpu::DepthBiasState::default(),
                }),
                multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
                multiview_mask: None,
                cache: None,
            })
        };
        let vertices = wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x2, 4 => Float32],
        };
        let (surface, backdrop) =
            (pipeline("place", "paint", &[Some(vertices)]), pipeline("cover", "paint_backdrop", &[]));
        Self { gpu: gpu.clone(), layout, surface, backdrop, mesh: None }
    }

    fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    }

    fn upload(&self, shape: Shape) -> Uploaded {
        let detail = if shape == Shape::Plane { 192 } else { 96 };
        let mesh = Mesh::of(shape, if self.gpu.is_software() { detail } else { 3 * detail });
        Uploaded {
            shape,
            vertices: self.buffer(bytemuck::cast_slice(&mesh.vertices), wgpu::BufferUsages::VERTEX),
            indices: self.buffer(bytemuck::cast_slice(&mesh.indices), wgpu::BufferUsages::INDEX),
            count: mesh.indices.len() as u32,
        }
    }

    /// `maps` has one texture for each channel.
    pub fn draw(
        &mut self,
        maps: &[Arc<wgpu::Texture>],
        depth: f32,
        shape: Shape,
        view: &View,
        size: Size,
    ) -> Result<wgpu::Texture, GpuError> {
        let mesh = self.mesh.take().filter(|mesh| mesh.shape == shape).unwrap_or_else(|| self.upload(shape));
        // A channel that is the same everywhere has a single pixel.
        let largest = maps.iter().max_by_key(|map| map.width() * map.height());
        let map_aspect = largest.map_or(1.0, |map| map.width() as f32 / map.height() as f32);
        let stage = [
            view.camera.position().extend(size.width as f32 / size.height as f32),
            view.light.direction().extend(depth * shape.repeat_width()),
            Vec4::new(view.channel.map_or(-1.0, |channel| channel as usize as f32), map_aspect, 0.0, 0.0),
        ];
        let stage = self.buffer(bytemuck::cast_slice(&stage), wgpu::BufferUsages::UNIFORM);
        let maps: Vec<_> = maps.iter().map(|map| view_of(map)).collect();
        let resources =
            [stage.as_entire_binding()].into_iter().chain(maps.iter().map(wgpu::BindingResource::TextureView));
        let bindings = self.gpu.bind(&self.layout.group, resources);
        let attachment = wgpu::TextureUsages::RENDER_ATTACHMENT;
        let multisampled = |format| {
            let descriptor =
                wgpu::TextureDescriptor { sample_count: SAMPLES, ..texture_descriptor(size, format, attachment) };
            view_of(&self.gpu.device.create_texture(&descriptor))
        };
        let result = self.gpu.texture(
            size,
            COLOR,
            attachment | wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC,
        );
        self.gpu.run(|encoder| {
            let store = wgpu::StoreOp::Discard;
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &multisampled(COLOR),
                    depth_slice: None,
                    resolve_target: Some(&view_of(&result)),
                    ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store },
                })],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &multisampled(DEPTH),
                    depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store }),
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            pass.set_bind_group(0, &bindings, &[]);
            pass.set_pipeline(&self.backdrop);
            pass.draw(0..3, 0..1);
            pass.set_pipeline(&self.surface);
            pass.set_vertex_buffer(0, mesh.vertices.slice(..));
            pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..mesh.count, 0, 0..1);
        })?;
        self.mesh = Some(mesh);
        Ok(result)
    }
}
