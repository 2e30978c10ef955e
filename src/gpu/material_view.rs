//! The material view draws a material's maps on a lit shape or mesh, in front of a backdrop.

mod geometry;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use glam::Vec3;
use strum::VariantArray;
use wgpu::util::DeviceExt;

use super::device::{size_of_texture, texture_descriptor, view_of};
use super::shader_module::{Named, ShaderModule, parse};
use super::{Gpu, GpuError};
use crate::base::Size;
use crate::compile::{StudioView, Support};
use crate::ir::shaders;
use crate::schema::Channel;
use geometry::{CAP_START, Geometry, Mapping};

const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;
/// The maps that follow the channels, if there is a panorama.
const SKY_MAPS: [&str; 2] = ["sharp_sky", "blurred_sky"];

/// The struct of `material_view.wgsl`, where its fields are explained.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Uniforms {
    eye: Vec3,
    aspect: f32,
    light: Vec3,
    displacement: f32,
    channel: f32,
    map_aspect: f32,
    tiling: f32,
    sky_turn: f32,
    center: Vec3,
    scale: f32,
    box_scale: f32,
    padding: Vec3,
}

impl Uniforms {
    fn new(maps: &[Arc<wgpu::Texture>], depth: f32, geometry: &Geometry, view: &StudioView, size: Size) -> Self {
        // A channel that is the same everywhere has a single pixel.
        let largest = maps[..Channel::COUNT].iter().max_by_key(|map| map.width() * map.height());
        let map_aspect = largest.map_or(1.0, |map| map.width() as f32 / map.height() as f32);
        let repeat_width = match geometry.support {
            Support::Shape(shape) => shape.repeat_width() / view.tiling,
            Support::Mesh(_) => 0.0,
        };
        Self {
            eye: view.camera.position(),
            aspect: size.width as f32 / size.height as f32,
            light: view.light.direction(),
            displacement: depth * repeat_width,
            channel: view.channel.map_or(0.0, |channel| channel as usize as f32),
            // A model's UVs span the maps, whatever their shape.
            map_aspect: if geometry.mapping == Mapping::Uvs { 1.0 } else { map_aspect },
            tiling: view.tiling,
            sky_turn: view.light.angles.x - StudioView::default().light.angles.x,
            center: geometry.center,
            scale: geometry.scale,
            box_scale: geometry.box_scale,
            padding: Vec3::ZERO,
        }
    }
}

pub struct MaterialView {
    gpu: Gpu,
    /// They are made when they are first needed.
    pipelines: BTreeMap<MaterialVariant, MaterialPipelines>,
    geometry: Option<Geometry>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MaterialVariant {
    mapping: Mapping,
    has_panorama: bool,
    has_emission_map: bool,
    shows_channel: bool,
}

struct MaterialPipelines {
    module: ShaderModule,
    surface: wgpu::RenderPipeline,
    /// For a sphere.
    caps: Option<wgpu::RenderPipeline>,
    backdrop: wgpu::RenderPipeline,
}

impl MaterialPipelines {
    fn new(gpu: &Gpu, variant: MaterialVariant) -> Result<Self, GpuError> {
        let MaterialVariant { mapping, has_panorama, has_emission_map, shows_channel } = variant;
        let own = include_str!("../../shaders/material_view.wgsl");
        let shared =
            [&shaders::ALPHA, &shaders::SAMPLE, &shaders::COLOR, &shaders::STUDIO, &shaders::SKIES, &shaders::BOX];
        let shared = shared.map(|shader| &*shader.source).concat();
        let constants = format!(
            "const HAS_PANORAMA = {has_panorama};\nconst HAS_EMISSION_MAP = {has_emission_map};\n\
             const SHOWS_CHANNEL = {shows_channel};\nconst CAP_START = {CAP_START};\n"
        );
        let module = ShaderModule::new(gpu, parse(&format!("{constants}{shared}{own}"))?);
        let pipeline = |vertex, fragment, buffers: &[Option<wgpu::VertexBufferLayout>]| {
            let compilation_options = wgpu::PipelineCompilationOptions::default();
            let target = wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..COLOR.into() };
            gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: None,
                layout: Some(&module.pipeline_layout),
                vertex: wgpu::VertexState {
                    module: &module.module,
                    entry_point: Some(vertex),
                    compilation_options: compilation_options.clone(),
                    buffers,
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module.module,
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
        let backdrop = pipeline("cover", "paint_backdrop", &[]);
        Ok(Self { module, surface, caps, backdrop })
    }
}

impl MaterialView {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), pipelines: BTreeMap::new(), geometry: None }
    }

    fn bind(&self, module: &ShaderModule, maps: &[Arc<wgpu::Texture>], uniforms: &Uniforms) -> wgpu::BindGroup {
        let contents = bytemuck::bytes_of(uniforms);
        let usage = wgpu::BufferUsages::UNIFORM;
        let buffer =
            self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage });
        let channels = Channel::VARIANTS.iter().map(|channel| format!("{}_map", channel.name()));
        let names: Vec<String> = channels.chain(SKY_MAPS.map(str::to_owned)).collect();
        // Without a panorama the shader reads none, but something must be bound.
        let views: Vec<_> = maps.iter().cycle().take(names.len()).map(|map| view_of(map)).collect();
        let mut resources = vec![Named::buffer("uniforms", &buffer)];
        resources.extend(names.iter().zip(&views).map(|(name, view)| Named::texture(name, view)));
        module.bind(&self.gpu, &resources)
    }

    /// `maps` has one texture for each channel, and then those of a panorama, if there is one.
    pub fn draw(
        &mut self,
        maps: &[Arc<wgpu::Texture>],
        depth: f32,
        support: &Support,
        view: &StudioView,
        size: Size,
    ) -> Result<wgpu::Texture, GpuError> {
        let known = self.geometry.take().filter(|geometry| geometry.support == *support);
        let geometry = known.unwrap_or_else(|| Geometry::new(&self.gpu, support));
        let variant = MaterialVariant {
            mapping: geometry.mapping,
            has_panorama: maps.len() > Channel::COUNT,
            has_emission_map: size_of_texture(&maps[Channel::Emission as usize]).area() > 1,
            shows_channel: view.channel.is_some(),
        };
        if let Entry::Vacant(entry) = self.pipelines.entry(variant) {
            entry.insert(MaterialPipelines::new(&self.gpu, variant)?);
        }
        let pipelines = &self.pipelines[&variant];
        let bindings = self.bind(&pipelines.module, maps, &Uniforms::new(maps, depth, &geometry, view, size));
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
            pass.set_pipeline(&pipelines.backdrop);
            pass.draw(0..3, 0..1);
            geometry.draw(&mut pass, &pipelines.surface, pipelines.caps.as_ref());
        })?;
        self.geometry = Some(geometry);
        Ok(result)
    }
}
