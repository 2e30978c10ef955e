//! The work that puts a scene on the device is data, a series of [`InstallCommand`]s. The runtime plays each command at
//! once. For the web page it also keeps them in a journal, which the page plays again.

use wgpu::CommandEncoder;

use super::Runtime;
use super::layout::PYRAMID_SIDE;
use super::pipelines::BoundPipeline;
use super::recording::Recording;
use super::resources::{Binding, Resource, ResourceOwner};
use crate::base::Window;
use crate::grass::{Map, Quantity};

/// A row of a pyramid's entries, which are four floats each.
pub(in crate::grass) const PYRAMID_ROW_BYTES: u32 = PYRAMID_SIDE * size_of::<glam::Vec4>() as u32;

pub(in crate::grass) enum InstallCommand {
    Write {
        buffer: wgpu::Buffer,
        bytes: Vec<u8>,
    },
    /// The buffer has been made with these bytes, so only a journal has a use for this.
    Fill {
        buffer: wgpu::Buffer,
        bytes: Vec<u8>,
    },
    /// The texture has been made with the map's texels, so only a journal has a use for this.
    Upload {
        texture: wgpu::TextureView,
        map: Map,
        quantity: Quantity,
    },
    Compute(Recording),
    /// Draws over the targets once with each pipeline. What lies outside the window stays. Without one, the targets
    /// are cleared first.
    Bake {
        targets: Vec<Resource>,
        window: Option<Window>,
        draws: Vec<BoundPipeline<wgpu::RenderPipeline>>,
    },
    CopyPyramid {
        buffer: wgpu::Buffer,
        texture: wgpu::TextureView,
    },
}

impl Runtime {
    pub(super) fn run(&mut self, encoder: &mut CommandEncoder, command: InstallCommand) {
        match &command {
            InstallCommand::Write { buffer, bytes } => self.uploader.write(encoder, buffer, bytes),
            InstallCommand::Fill { .. } => {}
            InstallCommand::Upload { map, .. } => self.uploader.bytes += size_of_val(map.values()) as u64,
            InstallCommand::Compute(recording) => recording.play(encoder, None),
            InstallCommand::Bake { targets, window, draws } => bake(encoder, targets, *window, draws),
            InstallCommand::CopyPyramid { buffer, texture } => {
                let layout =
                    wgpu::TexelCopyBufferLayout { bytes_per_row: Some(PYRAMID_ROW_BYTES), ..Default::default() };
                let rows = wgpu::TexelCopyBufferInfo { buffer, layout };
                let texture = texture.texture();
                encoder.copy_buffer_to_texture(rows, texture.as_image_copy(), texture.size());
            }
        }
        if let Some(journal) = &mut self.journal {
            journal.push(command);
        }
    }

    pub(super) fn write<T: bytemuck::Pod>(
        &mut self,
        encoder: &mut CommandEncoder,
        binding: Binding,
        owner: ResourceOwner,
        value: T,
    ) {
        let buffer = self.resources.buffer(binding, owner).clone();
        self.run(encoder, InstallCommand::Write { buffer, bytes: bytemuck::bytes_of(&value).to_vec() });
    }
}

fn bake(
    encoder: &mut CommandEncoder,
    targets: &[Resource],
    window: Option<Window>,
    draws: &[BoundPipeline<wgpu::RenderPipeline>],
) {
    let load = window.map_or(wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT), |_| wgpu::LoadOp::Load);
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    let attach = |view| wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
    let attachments: Vec<_> = targets.iter().map(|target| target.view().map(attach)).collect();
    let descriptor = wgpu::RenderPassDescriptor { color_attachments: &attachments, ..Default::default() };
    let mut pass = encoder.begin_render_pass(&descriptor);
    if let Some(Window { left, top, size }) = window {
        pass.set_scissor_rect(left, top, size.width, size.height);
    }
    for draw in draws {
        draw.set(&mut pass);
        pass.draw(0..3, 0..1);
    }
}
