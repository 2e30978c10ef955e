//! Draws a material's maps on a lit shape or mesh.

mod geometry;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec4;
use wgpu::util::DeviceExt;

use super::device::{Layout, TEXTURE, UNIFORM, texture_descriptor, view_of};
use super::{Gpu, GpuError};
use crate::base::Size;
use crate::compile::{Support, View};
use crate::ir::shaders;
use crate::schema::Channel;
use geometry::{CAP_START, Geometry, Mapping};

const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;
/// The channels, a panorama and its blurred copies.
const MAPS: usize = Channel::COUNT + 2;

pub struct MaterialView {
    gpu: Gpu,
    layout: Layout,
    /// They are made when they are first needed.
    pipelines: BTreeMap<Variant, Pipelines>,
    geometry: Option<Geometry>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Variant {
    mapping: Mapping,
    has_panorama: bool,
    shows_channel: bool,
}

struct Pipelines {
    surface: wgpu::RenderPipeline,
    /// For a sphere.
    caps: Option<wgpu::RenderPipeline>,
    backdrop: wgpu::RenderPipeline,
}

impl Pipelines {
    fn new(gpu: &Gpu, layout: &Layout, Variant { mapping, has_panorama, shows_channel }: Variant) -> Self {
        let own = include_str!("../../shaders/material_view.wgsl");
        let shared =
            [&shaders::ALPHA, &shaders::SAMPLE, &shaders::COLOR, &shaders::STUDIO, &shaders::SKIES, &shaders::BOX];
        let shared = shared.map(|shader| &*shader.source).concat();
        let flags = format!("const HAS_PANORAMA = {has_panorama};\nconst SHOWS_CHANNEL = {shows_channel};\n");
        let module = gpu.module(format!("{flags}const CAP_START = {CAP_START};\n{shared}{own}"));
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
                    cull_mode: (!buffers.is_empty() && matches!(mapping, Mapping::Shape | Mapping::Sphere))
                        .then_some(wgpu::Face::Back),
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
        let surface = match mapping {
            Mapping::Shape | Mapping::Uvs => pipeline("place", "paint", mapping.buffers()),
            Mapping::Sphere => pipeline("place_on_sphere", "paint", mapping.buffers()),
            Mapping::Triplanar => pipeline("place_without_uvs", "paint_triplanar", mapping.buffers()),
        };
        let caps = (mapping == Mapping::Sphere).then(|| pipeline("place_on_sphere", "paint_cap", mapping.buffers()));
        Self { surface, caps, backdrop: pipeline("cover", "paint_backdrop", &[]) }
    }
}

impl MaterialView {
    pub fn new(gpu: &Gpu) -> Self {
        let layout = gpu.layout(wgpu::ShaderStages::VERTEX_FRAGMENT, [UNIFORM].into_iter().chain([TEXTURE; MAPS]));
        Self { gpu: gpu.clone(), layout, pipelines: BTreeMap::new(), geometry: None }
    }

    fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    }

    /// `maps` has one texture for each channel, and then those of a panorama, if there is one.
    pub fn draw(
        &mut self,
        maps: &[Arc<wgpu::Texture>],
        depth: f32,
        support: &Support,
        view: &View,
        size: Size,
    ) -> Result<wgpu::Texture, GpuError> {
        let known = self.geometry.take().filter(|geometry| geometry.support == *support);
        let geometry = known.unwrap_or_else(|| Geometry::new(&self.gpu, support));
        let variant = Variant {
            mapping: geometry.mapping,
            has_panorama: maps.len() == MAPS,
            shows_channel: view.channel.is_some(),
        };
        self.pipelines.entry(variant).or_insert_with(|| Pipelines::new(&self.gpu, &self.layout, variant));
        // A channel that is the same everywhere has a single pixel.
        let largest = maps[..Channel::COUNT].iter().max_by_key(|map| map.width() * map.height());
        let map_aspect = largest.map_or(1.0, |map| map.width() as f32 / map.height() as f32);
        // A model's UVs span the maps, whatever their shape.
        let map_aspect = if geometry.mapping == Mapping::Uvs { 1.0 } else { map_aspect };
        let repeat_width = if let Support::Shape(shape) = support { shape.repeat_width() / view.tiling } else { 0.0 };
        let channel = view.channel.map_or(0.0, |channel| channel as usize as f32);
        let stage = [
            view.camera.position().extend(size.width as f32 / size.height as f32),
            view.light.direction().extend(depth * repeat_width),
            Vec4::new(channel, map_aspect, view.tiling, view.light.angles.x - View::default().light.angles.x),
            geometry.center.extend(geometry.scale),
            Vec4::X * geometry.box_scale,
        ];
        let stage = self.buffer(bytemuck::cast_slice(&stage), wgpu::BufferUsages::UNIFORM);
        // Without a panorama the shader reads none, but something must be bound.
        let maps: Vec<_> = maps.iter().cycle().take(MAPS).map(|map| view_of(map)).collect();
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
            pass.set_pipeline(&self.pipelines[&variant].backdrop);
            pass.draw(0..3, 0..1);
            geometry.draw(&mut pass, &self.pipelines[&variant].surface, self.pipelines[&variant].caps.as_ref());
        })?;
        self.geometry = Some(geometry);
        Ok(result)
    }
}
