//! The player draws a scene into multisampled colour and depth textures, and its last pass resolves them into the
//! picture. They are kept from frame to frame while the size stays the same.

use std::sync::Arc;

use wgpu::{CommandEncoder, LoadOp, StoreOp, TextureFormat, TextureUsages, TextureView};

use crate::base::Size;
use crate::grass::runtime::resources::{describe, whole_view};

pub(super) const COLOR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(super) const SAMPLES: u32 = 4;

/// Where a pass stands among those that draw one picture.
#[derive(Clone, Copy)]
pub(super) struct PassOrder {
    /// It clears the samples.
    pub is_first: bool,
    /// It resolves them into the picture.
    pub is_last: bool,
}

pub(super) struct Targets {
    size: Size,
    color: TextureView,
    depth: TextureView,
    /// It is drawn into again only once nobody else holds it.
    pub picture: Arc<wgpu::Texture>,
    picture_view: TextureView,
}

fn picture(device: &wgpu::Device, size: Size) -> wgpu::Texture {
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
    device.create_texture(&describe("scene", size, COLOR_FORMAT, usage))
}

impl Targets {
    /// Takes what it can of earlier ones.
    pub fn new(device: &wgpu::Device, size: Size, earlier: Option<Self>) -> Self {
        let samples = |format| {
            let descriptor = describe("scene samples", size, format, TextureUsages::RENDER_ATTACHMENT);
            whole_view(&device.create_texture(&wgpu::TextureDescriptor { sample_count: SAMPLES, ..descriptor }))
        };
        let (color, depth) = match earlier.filter(|earlier| earlier.size == size) {
            Some(earlier) if Arc::strong_count(&earlier.picture) == 1 => return earlier,
            Some(earlier) => (earlier.color, earlier.depth),
            None => (samples(COLOR_FORMAT), samples(DEPTH_FORMAT)),
        };
        let picture = picture(device, size);
        Self { size, color, depth, picture_view: whole_view(&picture), picture: Arc::new(picture) }
    }

    pub fn begin_pass<'a>(
        &self,
        encoder: &'a mut CommandEncoder,
        order: PassOrder,
        timestamp_writes: Option<wgpu::RenderPassTimestampWrites>,
    ) -> wgpu::RenderPass<'a> {
        let store = if order.is_last { StoreOp::Discard } else { StoreOp::Store };
        let (color_load, depth_load) = if order.is_first {
            (LoadOp::Clear(wgpu::Color::BLACK), LoadOp::Clear(0.0))
        } else {
            (LoadOp::Load, LoadOp::Load)
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("scene"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: order.is_last.then_some(&self.picture_view),
                ops: wgpu::Operations { load: color_load, store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations { load: depth_load, store }),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..Default::default()
        })
    }
}
