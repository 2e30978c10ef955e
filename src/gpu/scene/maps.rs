//! Maps as textures: cleaned, uploaded once, and kept while a scene uses them.

use glam::{Vec2, Vec4};
use wgpu::{TextureFormat, TextureView};

use super::device::Gpu;
use crate::base::Size;
use crate::grass::Map;
use crate::grass::map::{Quantity, clean_color};
use crate::grass::survey::Recent;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Encoding {
    Exact(Quantity),
    Half(Quantity),
    Direction,
    Color,
    TiledColor,
    TiledShare,
}

pub(super) struct Maps {
    gpu: Gpu,
    textures: Recent<(u128, Encoding), TextureView>,
}

impl Maps {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), textures: Recent::default() }
    }

    /// Lets go of whatever has not been asked for since the last call.
    pub fn sweep(&mut self) {
        self.textures.sweep();
    }

    /// In full precision, which the shader must filter itself.
    pub fn exact(&mut self, map: &Map<f32>, quantity: Quantity) -> TextureView {
        self.textures.get((map.key(), Encoding::Exact(quantity)), || {
            let cells: Vec<_> = map.cells().iter().map(|&value| quantity.clean(value)).collect();
            self.gpu.picture(map.size(), TextureFormat::R32Float, 1, bytemuck::cast_slice(&cells))
        })
    }

    pub fn scalar(&mut self, map: &Map<f32>, quantity: Quantity) -> TextureView {
        self.textures.get((map.key(), Encoding::Half(quantity)), || {
            let cells: Vec<_> = map.cells().iter().map(|&value| half(quantity.clean(value))).collect();
            self.gpu.picture(map.size(), TextureFormat::R16Float, 1, bytemuck::cast_slice(&cells))
        })
    }

    /// Degrees as vectors, which unlike angles can be filtered.
    pub fn direction(&mut self, map: &Map<f32>) -> TextureView {
        self.textures.get((map.key(), Encoding::Direction), || {
            let vector = |&degrees| Vec2::from_angle(Quantity::Angle.clean(degrees).to_radians()).to_array().map(half);
            let cells: Vec<_> = map.cells().iter().map(vector).collect();
            self.gpu.picture(map.size(), TextureFormat::Rg16Float, 1, bytemuck::cast_slice(&cells))
        })
    }

    pub fn color(&mut self, map: &Map<Vec4>) -> TextureView {
        self.textures.get((map.key(), Encoding::Color), || {
            let cells: Vec<_> = map.cells().iter().map(|&color| clean_color(color).to_array().map(half)).collect();
            self.gpu.picture(map.size(), TextureFormat::Rgba16Float, 1, bytemuck::cast_slice(&cells))
        })
    }

    /// With mip levels, for the ground.
    pub fn tiled_color(&mut self, map: &Map<Vec4>) -> TextureView {
        let cells = || map.cells().iter().map(|&color| clean_color(color)).collect();
        self.textures.get((map.key(), Encoding::TiledColor), || with_mips(&self.gpu, map.size(), cells()))
    }

    pub fn tiled_share(&mut self, map: &Map<f32>) -> TextureView {
        let cells = || map.cells().iter().map(|&value| Vec4::splat(Quantity::Share.clean(value))).collect();
        self.textures.get((map.key(), Encoding::TiledShare), || with_mips(&self.gpu, map.size(), cells()))
    }

    pub fn bytes(&self) -> usize {
        self.textures.values().map(texture_bytes).sum()
    }
}

pub(super) fn texture_bytes(view: &TextureView) -> usize {
    let texture = view.texture();
    let level = |level| {
        texture.format().theoretical_memory_footprint(texture.size().mip_level_size(level, texture.dimension()))
    };
    (0..texture.mip_level_count()).map(level).sum::<u64>() as usize
}

fn with_mips(gpu: &Gpu, full: Size, mut cells: Vec<Vec4>) -> TextureView {
    let levels = full.longer_side().ilog2() + 1;
    let (mut size, mut halves) = (full, Vec::new());
    for _ in 0..levels {
        halves.extend(cells.iter().map(|cell| cell.to_array().map(half)));
        let cell = |x: u32, y: u32| cells[(y.min(size.height - 1) * size.width + x.min(size.width - 1)) as usize];
        let smaller = Size::new((size.width / 2).max(1), (size.height / 2).max(1));
        let mean = |index: u32| {
            let (x, y) = (index % smaller.width * 2, index / smaller.width * 2);
            (cell(x, y) + cell(x + 1, y) + cell(x, y + 1) + cell(x + 1, y + 1)) / 4.0
        };
        (cells, size) = ((0..smaller.area() as u32).map(mean).collect(), smaller);
    }
    gpu.picture(full, TextureFormat::Rgba16Float, levels, bytemuck::cast_slice(&halves))
}

/// The nearest half float to a value within their range.
#[inline]
fn half(value: f32) -> u16 {
    const LEAST_NORMAL: f32 = 1.0 / (1 << 14) as f32;
    let sign = (value.to_bits() >> 16) & 0x8000;
    let magnitude = if value.abs() < LEAST_NORMAL {
        (value.abs() * (1 << 24) as f32 + 0.5) as u32
    } else {
        (value.abs().to_bits() - ((127 - 15) << 23) + (1 << 12)) >> 13
    };
    (sign | magnitude) as u16
}
