//! Pixels move to and from textures through two small buffers, which are kept.

use std::ops::Range;

use glam::Vec4;
use half::f16;

use super::device::{extent, size_of_texture};
use super::{Gpu, GpuError};
use crate::base::{FieldType, Picture, Pixels, Size, Window, color};

const BUFFER_BYTES: u64 = 4 << 20;

pub struct Transfer {
    gpu: Gpu,
    outgoing: wgpu::Buffer,
    incoming: wgpu::Buffer,
}

pub fn format_of(picture: &Picture) -> wgpu::TextureFormat {
    match picture.pixels {
        Pixels::Scalar(_) => wgpu::TextureFormat::R32Float,
        Pixels::Rgba(_) => wgpu::TextureFormat::Rgba32Float,
        Pixels::Bytes(_) if picture.ty == FieldType::Color => wgpu::TextureFormat::Rgba8UnormSrgb,
        Pixels::Bytes(_) => wgpu::TextureFormat::Rgba8Unorm,
    }
}

/// Some whole rows of a window, as they lie in a buffer.
struct Strip<'a> {
    texture: wgpu::TexelCopyTextureInfo<'a>,
    /// Counted from the window's top.
    rows: Range<usize>,
    size: Size,
    row_bytes: usize,
    stride: usize,
}

impl Strip<'_> {
    fn cover(texture: &wgpu::Texture, window: Window) -> impl Iterator<Item = Strip<'_>> {
        let row_bytes = (window.size.width * texture.format().block_copy_size(None).unwrap_or(0)) as usize;
        let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let per_strip = BUFFER_BYTES as usize / stride;
        (0..window.size.height as usize).step_by(per_strip).map(move |first| {
            let rows = first..(first + per_strip).min(window.size.height as usize);
            let origin = wgpu::Origin3d { x: window.left, y: window.top + first as u32, z: 0 };
            let size = Size::new(window.size.width, rows.len() as u32);
            Strip {
                texture: wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                rows,
                size,
                row_bytes,
                stride,
            }
        })
    }

    fn in_buffer<'b>(&self, buffer: &'b wgpu::Buffer) -> wgpu::TexelCopyBufferInfo<'b> {
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(self.stride as u32), ..Default::default() };
        wgpu::TexelCopyBufferInfo { buffer, layout }
    }
}

fn failed(error: impl ToString) -> GpuError {
    GpuError::Failed(error.to_string())
}

impl Transfer {
    pub fn new(gpu: &Gpu) -> Self {
        let buffer = |usage| {
            gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: BUFFER_BYTES,
                usage,
                mapped_at_creation: false,
            })
        };
        Self {
            outgoing: buffer(wgpu::BufferUsages::MAP_WRITE | wgpu::BufferUsages::COPY_SRC),
            incoming: buffer(wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST),
            gpu: gpu.clone(),
        }
    }

    fn map(&self, buffer: &wgpu::Buffer, mode: wgpu::MapMode) -> Result<(), GpuError> {
        let (sender, receiver) = std::sync::mpsc::channel();
        buffer.map_async(mode, .., move |result| drop(sender.send(result)));
        self.gpu.device.poll(wgpu::PollType::Poll).map_err(failed)?;
        // Another thread's poll may be the one that runs the callback.
        let result = receiver.try_recv().or_else(|_| {
            self.gpu.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
            receiver.recv().map_err(failed)
        });
        result?.map_err(failed)
    }

    pub fn upload(&self, picture: &Picture, texture: &wgpu::Texture) -> Result<(), GpuError> {
        for strip in Strip::cover(texture, Window::whole(picture.size)) {
            self.map(&self.outgoing, wgpu::MapMode::Write)?;
            let mut mapped = self.outgoing.get_mapped_range_mut(..).map_err(failed)?;
            for (index, row) in strip.rows.clone().enumerate() {
                let bytes = &picture.bytes()[row * strip.row_bytes..][..strip.row_bytes];
                mapped.slice(index * strip.stride..index * strip.stride + bytes.len()).copy_from_slice(bytes);
            }
            drop(mapped);
            self.outgoing.unmap();
            let source = strip.in_buffer(&self.outgoing);
            self.gpu.run(|encoder| encoder.copy_buffer_to_texture(source, strip.texture, extent(strip.size)))?;
        }
        Ok(())
    }

    /// Copies a window into `floats`, whose rows lie `pitch` floats apart. A pixel is one float if the texture has
    /// one channel, and otherwise four.
    pub fn read(
        &self,
        texture: &wgpu::Texture,
        window: Window,
        floats: &mut [f32],
        pitch: usize,
    ) -> Result<(), GpuError> {
        for strip in Strip::cover(texture, window) {
            let target = strip.in_buffer(&self.incoming);
            self.gpu.run(|encoder| encoder.copy_texture_to_buffer(strip.texture, target, extent(strip.size)))?;
            self.map(&self.incoming, wgpu::MapMode::Read)?;
            let mapped = self.incoming.get_mapped_range(..).map_err(failed)?;
            for (row, bytes) in strip.rows.zip(mapped.chunks(strip.stride)) {
                decode_row(texture.format(), &bytes[..strip.row_bytes], &mut floats[row * pitch..]);
            }
            drop(mapped);
            self.incoming.unmap();
        }
        Ok(())
    }

    pub fn picture(&self, texture: &wgpu::Texture, ty: FieldType) -> Result<Picture, GpuError> {
        let size = size_of_texture(texture);
        let mut pixels = match ty {
            FieldType::Scalar => Pixels::Scalar(vec![0.0; size.area()]),
            _ => Pixels::Rgba(vec![Vec4::ZERO; size.area()]),
        };
        let floats: &mut [f32] = match &mut pixels {
            Pixels::Scalar(values) => values,
            Pixels::Rgba(values) => bytemuck::cast_slice_mut(values),
            Pixels::Bytes(_) => &mut [],
        };
        self.read(texture, Window::whole(size), floats, size.width as usize * ty.stored_channels())?;
        Ok(Picture { size, ty, pixels })
    }
}

fn decode_row(format: wgpu::TextureFormat, bytes: &[u8], floats: &mut [f32]) {
    match format {
        wgpu::TextureFormat::Rgba16Float => {
            floats
                .iter_mut()
                .zip(bytes.as_chunks().0)
                .for_each(|(float, bits)| *float = f16::from_le_bytes(*bits).into());
        }
        wgpu::TextureFormat::Rgba8Unorm => {
            floats.iter_mut().zip(bytes).for_each(|(float, &byte)| *float = f32::from(byte) / 255.0);
        }
        wgpu::TextureFormat::Rgba8UnormSrgb => {
            let pixels = floats.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks().0);
            pixels.for_each(|(pixel, bytes)| *pixel = color::from_srgb8(*bytes).to_array());
        }
        _ => bytemuck::cast_slice_mut(floats)[..bytes.len()].copy_from_slice(bytes),
    }
}
