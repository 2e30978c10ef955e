//! Draws a frame: the shadow map, then objects, blades from near to far, the ground and the sky.
//!
//! The ground and the sky are costly per pixel, so they come last, when the depth test hides most of them.

use wgpu::{BindGroup, LoadOp, TextureView};

use super::device::{Gpu, color_attachment, view};
use super::framing::Framing;
use super::growth::{Grown, Work};
use super::layout::GROUP_BLADES;
use super::pipelines::{COLOR_FORMAT, DEPTH_FORMAT, SAMPLES};
use super::props::Moulds;
use super::{SceneError, Shot};
use crate::base::Size;
use crate::grass::Mesh;
use crate::grass::lod::Band;

pub(super) struct Painter {
    /// For each band, the triangles of a group of blades.
    blade_indices: [wgpu::Buffer; Band::COUNT],
    moulds: Moulds,
    compared: wgpu::Sampler,
    color: Option<TextureView>,
    depth: Option<TextureView>,
    shadow: Option<TextureView>,
    /// Off only to prove that culling changes nothing.
    pub culls: bool,
}

/// Attachments that are drawn into over many submissions.
struct Canvas<'a> {
    work: &'a Work<'a>,
    color: Option<&'a TextureView>,
    depth: &'a TextureView,
    light: BindGroup,
}

#[derive(Clone, Copy)]
enum Coat<'a> {
    /// Clears to a depth.
    First(f32),
    Middle,
    /// Resolves the samples into a texture.
    Last(&'a TextureView),
}

impl Canvas<'_> {
    fn paint(&self, coat: Coat<'_>, draw: impl FnOnce(&mut wgpu::RenderPass<'_>)) {
        let (color_load, depth_load, resolve_target) = match coat {
            Coat::First(depth) => (LoadOp::Clear(wgpu::Color::BLACK), LoadOp::Clear(depth), None),
            Coat::Middle => (LoadOp::Load, LoadOp::Load, None),
            Coat::Last(target) => (LoadOp::Load, LoadOp::Load, Some(target)),
        };
        let attach =
            |view| Some(wgpu::RenderPassColorAttachment { resolve_target, ..color_attachment(view, color_load) });
        let color = self.color.map(attach);
        self.work.gpu.submit(|encoder| {
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: color.as_slice(),
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: self.depth,
                    depth_ops: Some(wgpu::Operations { load: depth_load, store: wgpu::StoreOp::Store }),
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            pass.set_bind_group(0, &self.work.stage.land_group, &[]);
            pass.set_bind_group(1, &self.light, &[]);
            draw(&mut pass);
        });
    }
}

impl Painter {
    pub fn new(gpu: &Gpu) -> Self {
        let indices = |band: Band| {
            let vertices = 2 * band.knots().len() as u32;
            let blade = |blade| band.triangles().map(move |index| (blade * vertices + index) as u16);
            let indices: Vec<_> = (0..GROUP_BLADES).flat_map(blade).collect();
            gpu.upload("blade indices", &indices, wgpu::BufferUsages::INDEX)
        };
        let compared = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        });
        let (blade_indices, moulds) = (Band::all().map(indices), Moulds::new(gpu));
        Self { blade_indices, moulds, compared, color: None, depth: None, shadow: None, culls: true }
    }

    /// The finished picture, and the number of blades drawn into it.
    pub fn draw(&mut self, work: &Work<'_>, shot: &Shot) -> Result<(wgpu::Texture, u32), SceneError> {
        let Work { gpu, pipelines, stage, growth, .. } = *work;
        let framing = Framing::new(stage, shot, self.culls);
        let size = shot.window().size;
        let color = reuse(gpu, &mut self.color, size, COLOR_FORMAT, SAMPLES);
        let depth = reuse(gpu, &mut self.depth, size, DEPTH_FORMAT, SAMPLES);
        let shadow = reuse(gpu, &mut self.shadow, Size::square(framing.shadow.pixels as u32), DEPTH_FORMAT, 1);
        let [columns, rows] = [0, 1].map(|axis| stage.terrain.grid_lines(stage.scene.camera.eye, axis));
        let sight = gpu.uniform("sight", &framing.sight(work.moment.seconds, columns.len() as u32));
        let props = self.moulds.cast(gpu, pipelines, &work.simulation.objects(stage.scene, work.moment), &framing.view);
        let knots =
            gpu.bind(&pipelines.layouts.blades, [&growth.batch, &growth.knots].map(|it| it.as_entire_binding()));
        let draw_blades = |canvas: &Canvas<'_>, pipeline, grown: Grown| {
            canvas.paint(Coat::Middle, |pass| {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(2, &knots, &[]);
                pass.set_index_buffer(self.blade_indices[grown.band.0].slice(..), wgpu::IndexFormat::Uint16);
                let indices = grown.band.triangles().count() as u32 * GROUP_BLADES;
                pass.draw_indexed(0..indices, 0, 0..grown.blades.div_ceil(GROUP_BLADES));
            });
            Ok::<_, SceneError>(())
        };

        let light = gpu.bind(&pipelines.layouts.casting, [sight.as_entire_binding()]);
        let canvas = Canvas { work, color: None, depth: &shadow, light };
        canvas.paint(Coat::First(1.0), |pass| props.draw(pass, &pipelines.object_shadows));
        for species in 0..stage.stands.len() {
            work.grow(species, &framing.casting(species), None, |it| {
                draw_blades(&canvas, &pipelines.blade_shadows, it)
            })?;
        }

        let shadows = [sight.as_entire_binding(), view(&shadow), wgpu::BindingResource::Sampler(&self.compared)];
        let maps = [&stage.relief, &stage.cover.color, &stage.cover.shape].into_iter().chain(&stage.ground);
        let light = gpu.bind(&pipelines.layouts.light, shadows.into_iter().chain(maps.map(view)));
        let canvas = Canvas { work, color: Some(&color), depth: &depth, light };
        gpu.queue.write_buffer(&growth.count, 0, bytemuck::bytes_of(&0_u32));
        canvas.paint(Coat::First(0.0), |pass| props.draw(pass, &pipelines.objects));
        for species in 0..stage.stands.len() {
            work.grow(species, &framing.seen(species), None, |it| draw_blades(&canvas, &pipelines.blades, it))?;
        }

        let triangles: Vec<_> = Mesh::grid_indices(columns.len() as u32, rows.len() as u32).collect();
        let indices = gpu.upload("ground indices", &triangles, wgpu::BufferUsages::INDEX);
        let lines = gpu.storage("ground grid", &[columns, rows].concat());
        let picture = gpu.target("scene", size, COLOR_FORMAT, 1);
        canvas.paint(Coat::Last(&picture), |pass| {
            pass.set_pipeline(&pipelines.ground);
            pass.set_bind_group(2, &gpu.bind(&pipelines.layouts.ground, [lines.as_entire_binding()]), &[]);
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..triangles.len() as u32, 0, 0..1);
            pass.set_pipeline(&pipelines.sky);
            pass.draw(0..3, 0..1);
        });
        Ok((picture.texture().clone(), gpu.read::<u32>(&growth.count, 1)?[0]))
    }
}

fn reuse(
    gpu: &Gpu,
    kept: &mut Option<TextureView>,
    size: Size,
    format: wgpu::TextureFormat,
    samples: u32,
) -> TextureView {
    kept.take_if(|view| Size::new(view.texture().width(), view.texture().height()) != size);
    kept.get_or_insert_with(|| gpu.target("scene attachment", size, format, samples)).clone()
}
