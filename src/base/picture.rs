//! A [`Picture`] holds pixels in main memory, and its [`FieldType`] says what they mean.

use std::borrow::Cow;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::{Grid, Size, color};

/// What a field gives at each point. A later type can hold any earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FieldType {
    /// One number.
    Scalar,
    /// Three numbers that are data.
    Vector,
    /// Four numbers that are data, such as a packed map.
    Vector4,
    /// Linear light with straight alpha.
    Color,
}

impl FieldType {
    pub(crate) fn wgsl(self) -> &'static str {
        match self {
            Self::Scalar => "f32",
            Self::Vector => "vec3f",
            Self::Vector4 | Self::Color => "vec4f",
        }
    }

    /// A value of this type, in WGSL.
    pub(crate) fn literal(self, value: Vec4) -> String {
        let parts: Vec<String> = value.to_array()[..self.channels()].iter().map(|part| format!("{part:?}")).collect();
        format!("{}({})", self.wgsl(), parts.join(", "))
    }

    /// What takes this type out of four channels, in WGSL.
    pub(crate) fn swizzle(self) -> &'static str {
        match self {
            Self::Scalar => ".x",
            Self::Vector => ".xyz",
            Self::Vector4 | Self::Color => "",
        }
    }

    pub(crate) fn channels(self) -> usize {
        if self == Self::Vector { 3 } else { self.stored_channels() }
    }

    /// How many floats one pixel takes in a picture or a texture.
    pub(crate) fn stored_channels(self) -> usize {
        if self == Self::Scalar { 1 } else { 4 }
    }

    /// Converts a value held in four floats: a scalar fills x, y and z, and w is 1 where the type has none.
    pub(crate) fn convert(self, value: Vec4, to: Self) -> Vec4 {
        match (self, to) {
            (Self::Scalar, _) => value,
            (Self::Color, Self::Scalar) => Vec3::splat(value.truncate().dot(color::LUMINANCE)).extend(1.0),
            (_, Self::Scalar) => Vec3::splat(value.truncate().element_sum() / 3.0).extend(1.0),
            (_, Self::Vector) => value.with_w(1.0),
            _ => value,
        }
    }
}

/// The storage of a [`Picture`], row by row from the top.
#[derive(Clone, Debug, PartialEq)]
pub enum Pixels {
    Scalar(Vec<f32>),
    Rgba(Vec<Vec4>),
    /// A large 8-bit image, kept at a quarter of the memory. A colour is sRGB.
    Bytes(Vec<[u8; 4]>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: Size,
    pub ty: FieldType,
    pub pixels: Pixels,
}

impl Picture {
    /// The row length of a table, which `table.wgsl` relies on.
    const TABLE_WIDTH: usize = 2048;
    /// The entries that fit a table on any adapter.
    pub const TABLE_LIMIT: usize = Self::TABLE_WIDTH * 4096;

    pub fn from_grid(grid: Grid<Vec4>, ty: FieldType) -> Self {
        let pixels = match ty {
            FieldType::Scalar => Pixels::Scalar(grid.cells.par_iter().map(|cell| cell.x).collect()),
            _ => Pixels::Rgba(grid.cells),
        };
        Self { size: grid.size, ty, pixels }
    }

    /// Lays a list out as a picture, so that a shader can index it.
    pub fn table(mut entries: Vec<Vec4>) -> Self {
        let rows = entries.len().div_ceil(Self::TABLE_WIDTH).max(1);
        entries.resize(rows * Self::TABLE_WIDTH, Vec4::ZERO);
        let size = Size::new(Self::TABLE_WIDTH as u32, rows as u32);
        Self { size, ty: FieldType::Vector4, pixels: Pixels::Rgba(entries) }
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.pixels {
            Pixels::Scalar(values) => bytemuck::cast_slice(values),
            Pixels::Rgba(values) => bytemuck::cast_slice(values),
            Pixels::Bytes(values) => bytemuck::cast_slice(values),
        }
    }

    /// The pixel with this row-major index, as four floats.
    pub fn value(&self, index: usize) -> Vec4 {
        match &self.pixels {
            Pixels::Scalar(values) => Vec3::splat(values[index]).extend(1.0),
            Pixels::Rgba(values) => values[index],
            Pixels::Bytes(values) if self.ty == FieldType::Color => color::from_srgb8(values[index]),
            Pixels::Bytes(values) => Vec4::from_array(values[index].map(f32::from)) / 255.0,
        }
    }

    /// The opposite of [`Self::value`].
    pub fn set(&mut self, index: usize, value: Vec4) {
        match &mut self.pixels {
            Pixels::Scalar(values) => values[index] = value.x,
            Pixels::Rgba(values) => values[index] = value,
            Pixels::Bytes(values) if self.ty == FieldType::Color => values[index] = color::to_srgb8(value),
            Pixels::Bytes(values) => values[index] = value.to_array().map(|channel| (channel * 255.0).round() as u8),
        }
    }

    /// Touching fresh memory is most of the work of a copy, so this shares it among the threads.
    pub fn parallel_clone(&self) -> Self {
        let pixels = match &self.pixels {
            Pixels::Scalar(values) => Pixels::Scalar(values.par_iter().copied().collect()),
            Pixels::Rgba(values) => Pixels::Rgba(values.par_iter().copied().collect()),
            Pixels::Bytes(values) => Pixels::Bytes(values.par_iter().copied().collect()),
        };
        Self { pixels, ..*self }
    }

    /// The floats of so many pixels at a time: one for a scalar, and otherwise four.
    pub fn bands(&self, pixels: usize) -> impl Iterator<Item = Cow<'_, [f32]>> {
        (0..self.size.area()).step_by(pixels).map(move |start| {
            let range = start..(start + pixels).min(self.size.area());
            match &self.pixels {
                Pixels::Scalar(values) => Cow::Borrowed(&values[range]),
                Pixels::Rgba(values) => Cow::Borrowed(bytemuck::cast_slice(&values[range])),
                Pixels::Bytes(_) => range.flat_map(|index| self.value(index).to_array()).collect(),
            }
        })
    }

    pub fn to_grid(&self) -> Grid<Vec4> {
        Grid { size: self.size, cells: (0..self.size.area()).into_par_iter().map(|i| self.value(i)).collect() }
    }

    /// A box-filtered copy with no side longer than `limit`, unless the picture itself fits. Colours count by their
    /// alpha.
    pub fn shrunk_to(&self, limit: u32) -> Option<Self> {
        let factor = self.size.longer_side().div_ceil(limit);
        if factor <= 1 {
            return None;
        }
        let size = Size::new(self.size.width.div_ceil(factor), self.size.height.div_ceil(factor));
        let span = |start: u32, end: u32| start * factor..((start + 1) * factor).min(end);
        let mean = |index: usize| {
            let columns = span(index as u32 % size.width, self.size.width);
            let rows = span(index as u32 / size.width, self.size.height);
            let count = (columns.len() * rows.len()) as f32;
            let row = |y: u32| columns.clone().map(move |x| self.value((y * self.size.width + x) as usize));
            let plain = rows.clone().flat_map(row).sum::<Vec4>() / count;
            if self.ty != FieldType::Color || plain.w == 1.0 || plain.w <= 0.0 {
                return plain;
            }
            let weighted = rows.flat_map(row).map(|color| color * color.w).sum::<Vec4>();
            (weighted / (count * plain.w)).with_w(plain.w)
        };
        let cells = (0..size.area()).into_par_iter().map(mean).collect();
        Some(Self::from_grid(Grid { size, cells }, self.ty))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_averages_boxes() {
        let pixels = Pixels::Scalar(vec![0.0, 1.0, 5.0, 2.0, 3.0, 7.0]);
        let picture = Picture { size: Size::new(3, 2), ty: FieldType::Scalar, pixels };
        assert_eq!(picture.shrunk_to(2).unwrap().pixels, Pixels::Scalar(vec![1.5, 6.0]));
        assert_eq!(picture.shrunk_to(3), None);
    }

    #[test]
    fn shrinking_takes_no_colour_from_what_is_clear() {
        let pixels = Pixels::Rgba(vec![Vec4::new(1.0, 0.0, 0.0, 0.5), Vec4::new(0.0, 1.0, 0.0, 0.0)]);
        let picture = Picture { size: Size::new(2, 1), ty: FieldType::Color, pixels };
        assert_eq!(picture.shrunk_to(1).unwrap().value(0), Vec4::new(1.0, 0.0, 0.0, 0.25));
    }
}
