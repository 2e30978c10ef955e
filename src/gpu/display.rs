//! The presenter turns a result into a texture that the window can draw at any zoom. The pixels never leave the GPU.

use super::device::{size_of_texture, texture_descriptor, view_of};
use super::shader_module::{Named, ShaderModule, parse};
use super::{Gpu, GpuError, Rendered};
use crate::base::{FieldType, Size};
use crate::ir::shaders;

/// Holds sRGB numbers, which is what egui expects of a texture that is not marked so.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const RANGE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Float;
const USAGE: wgpu::TextureUsages = wgpu::TextureUsages::RENDER_ATTACHMENT
    .union(wgpu::TextureUsages::TEXTURE_BINDING)
    .union(wgpu::TextureUsages::COPY_SRC);

pub struct Presenter {
    gpu: Gpu,
    module: ShaderModule,
    scalar: wgpu::RenderPipeline,
    stretched: wgpu::RenderPipeline,
    measure: wgpu::RenderPipeline,
    data: wgpu::RenderPipeline,
    color: wgpu::RenderPipeline,
    halve: wgpu::RenderPipeline,
}

impl Presenter {
    pub fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let source = [&shaders::COLOR.source, &shaders::COVER.source, include_str!("../../shaders/display.wgsl")];
        let module = ShaderModule::new(gpu, parse(&source.concat())?);
        let pipeline = |fragment, format| module.covering_pipeline(gpu, fragment, format);
        let fragments = ["show_scalar", "show_stretched", "show_data", "show_color", "halve"];
        let [scalar, stretched, data, color, halve] = fragments.map(|fragment| pipeline(fragment, FORMAT));
        let measure = pipeline("measure", RANGE_FORMAT);
        Ok(Self { gpu: gpu.clone(), module, scalar, stretched, measure, data, color, halve })
    }

    /// One texel, whose x and y are 0 and 1, widened to hold a scalar's values.
    pub fn measure(&self, rendered: &Rendered) -> Result<Rendered, GpuError> {
        self.gpu.guarded(|| {
            let texture = self.gpu.texture(Size::square(1), RANGE_FORMAT, USAGE);
            let source = view_of(&rendered.texture);
            self.draw(&self.measure, &source, &source, &view_of(&texture))?;
            Ok(Rendered { texture: texture.into(), ty: FieldType::Vector4, report: None })
        })?
    }

    /// `range` comes from [`Self::measure`]. `halvings` is how many smaller copies to make.
    pub fn present(
        &self,
        rendered: &Rendered,
        range: Option<&Rendered>,
        halvings: u32,
    ) -> Result<wgpu::Texture, GpuError> {
        let size = size_of_texture(&rendered.texture);
        let mip_level_count = 1 + halvings.min(size.longer_side().ilog2());
        let mut pipeline = match rendered.ty {
            FieldType::Scalar if range.is_some() => &self.stretched,
            FieldType::Scalar => &self.scalar,
            FieldType::Vector | FieldType::Vector4 => &self.data,
            FieldType::Color => &self.color,
        };
        self.gpu.guarded(|| {
            let descriptor = wgpu::TextureDescriptor { mip_level_count, ..texture_descriptor(size, FORMAT, USAGE) };
            let texture = self.gpu.device.create_texture(&descriptor);
            let mut source = view_of(&rendered.texture);
            for base_mip_level in 0..mip_level_count {
                let level =
                    wgpu::TextureViewDescriptor { base_mip_level, mip_level_count: Some(1), ..Default::default() };
                let target = texture.create_view(&level);
                self.draw(pipeline, &source, &view_of(&range.unwrap_or(rendered).texture), &target)?;
                source = target;
                pipeline = &self.halve;
            }
            Ok(texture)
        })?
    }

    fn draw(
        &self,
        pipeline: &wgpu::RenderPipeline,
        source: &wgpu::TextureView,
        range: &wgpu::TextureView,
        view: &wgpu::TextureView,
    ) -> Result<(), GpuError> {
        self.gpu.run(|encoder| {
            let ops = wgpu::Operations::default();
            let target = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
            let descriptor = wgpu::RenderPassDescriptor { color_attachments: &[Some(target)], ..Default::default() };
            let mut pass = encoder.begin_render_pass(&descriptor);
            pass.set_pipeline(pipeline);
            let resources = [Named::texture("source", source), Named::texture("range", range)];
            pass.set_bind_group(0, &self.module.bind(&self.gpu, &resources), &[]);
            pass.draw(0..3, 0..1);
        })
    }
}
