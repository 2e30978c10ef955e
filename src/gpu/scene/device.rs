//! The few things that the scene's passes ask of wgpu, each in one call.

use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::SceneError;
use crate::base::Size;

#[derive(Clone)]
pub(super) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Gpu {
    pub fn buffer(&self, label: &str, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
        let descriptor =
            wgpu::BufferDescriptor { label: Some(label), size: bytes as u64, usage, mapped_at_creation: false };
        self.device.create_buffer(&descriptor)
    }

    /// A buffer that holds `items`, or one zeroed item, since an empty buffer cannot be bound.
    pub fn upload<T: Pod>(&self, label: &str, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
        let placeholder = [T::zeroed()];
        let contents = bytemuck::cast_slice(if items.is_empty() { &placeholder } else { items });
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some(label), contents, usage })
    }

    pub fn uniform<T: Pod>(&self, label: &str, value: &T) -> wgpu::Buffer {
        self.upload(label, std::slice::from_ref(value), BufferUsages::UNIFORM)
    }

    pub fn storage<T: Pod>(&self, label: &str, items: &[T]) -> wgpu::Buffer {
        self.upload(label, items, BufferUsages::STORAGE)
    }

    /// A texture to draw into. With one sample it can also be read.
    pub fn target(&self, label: &str, size: Size, format: wgpu::TextureFormat, samples: u32) -> wgpu::TextureView {
        let reading = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
        let usage = TextureUsages::RENDER_ATTACHMENT | if samples == 1 { reading } else { TextureUsages::empty() };
        let descriptor = wgpu::TextureDescriptor { sample_count: samples, usage, ..describe(label, size, format) };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    /// A texture that holds `bytes`: its mip levels, one after another.
    pub fn picture(&self, size: Size, format: wgpu::TextureFormat, levels: u32, bytes: &[u8]) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor { mip_level_count: levels, ..describe("grass map", size, format) };
        let texture = self.device.create_texture_with_data(&self.queue, &descriptor, Default::default(), bytes);
        texture.create_view(&Default::default())
    }

    /// Binds resources in order, from binding 0.
    pub fn bind<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = resources.into_iter().zip(0..).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> wgpu::SubmissionIndex {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()])
    }

    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<(), SceneError> {
        let until = wgpu::PollType::Wait { submission_index: Some(submission), timeout: None };
        self.device.poll(until).map(drop).map_err(SceneError::device)
    }

    /// The first `count` items of a buffer, once all work so far is done.
    pub fn read<T: Pod>(&self, source: &wgpu::Buffer, count: usize) -> Result<Vec<T>, SceneError> {
        let bytes = count * size_of::<T>();
        let staging = self.buffer("grass readback", bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        self.submit(|encoder| encoder.copy_buffer_to_buffer(source, 0, &staging, 0, bytes as u64));
        let (sender, receiver) = std::sync::mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(SceneError::device)?;
        receiver.recv().map_err(SceneError::device)?.map_err(SceneError::device)?;
        let mapped = staging.get_mapped_range(..).map_err(SceneError::device)?;
        let mut items = vec![T::zeroed(); count];
        bytemuck::cast_slice_mut(&mut items).copy_from_slice(&mapped);
        Ok(items)
    }
}

fn describe(label: &str, size: Size, format: wgpu::TextureFormat) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

pub(super) fn view(texture: &wgpu::TextureView) -> BindingResource<'_> {
    BindingResource::TextureView(texture)
}

pub(super) fn color_attachment(
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
) -> wgpu::RenderPassColorAttachment<'_> {
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }
}

/// A pass that is ready to be dispatched.
pub(super) fn compute_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    pipeline: &wgpu::ComputePipeline,
    groups: [&wgpu::BindGroup; 3],
) -> wgpu::ComputePass<'a> {
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(pipeline);
    groups.into_iter().zip(0..).for_each(|(group, index)| pass.set_bind_group(index, group, &[]));
    pass
}
