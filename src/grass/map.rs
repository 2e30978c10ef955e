//! Values that vary over a field, and the ranges to which they are cleaned.

use std::fmt;
use std::sync::Arc;

use glam::{Vec2, Vec4};

use crate::base::{Grid, Size};

/// A grid stretched over a field, with values at the pixel centres. Cheap to clone, and compared by key alone.
#[derive(Clone)]
pub struct Map<T> {
    grid: Arc<Grid<T>>,
    key: u128,
}

impl<T: bytemuck::Pod> Map<T> {
    /// Maps with the same `key` must hold the same values. An empty or ragged grid counts as zero.
    pub fn new(grid: Arc<Grid<T>>, key: u128) -> Self {
        let is_whole = !grid.cells.is_empty() && grid.cells.len() == grid.size.area();
        if is_whole { Self { grid, key } } else { Self::constant(T::zeroed()) }
    }

    /// The same value everywhere.
    pub fn constant(value: T) -> Self {
        let key = xxhash_rust::xxh3::xxh3_128(bytemuck::bytes_of(&value));
        Self { grid: Arc::new(Grid { size: Size::square(1), cells: vec![value] }), key }
    }

    pub(crate) fn key(&self) -> u128 {
        self.key
    }

    pub(crate) fn size(&self) -> Size {
        self.grid.size
    }

    pub(crate) fn cells(&self) -> &[T] {
        &self.grid.cells
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.grid.cells.len() == 1
    }

    /// `count` pixels, spread evenly over the map.
    pub(crate) fn scatter(&self, count: u32) -> impl Iterator<Item = T> {
        let Size { width, height } = self.size();
        (0..count).map(move |index| {
            let at = super::patch::even_point(index);
            self.cell((at.x * width as f32) as u32, (at.y * height as f32) as u32)
        })
    }

    fn cell(&self, x: u32, y: u32) -> T {
        let Size { width, height } = self.size();
        self.grid.cells[y.min(height - 1) as usize * width as usize + x.min(width - 1) as usize]
    }
}

impl Map<f32> {
    /// The bilinear value at `uv`, which runs 0..1 over the map.
    pub(crate) fn sample(&self, uv: Vec2, quantity: Quantity) -> f32 {
        let size = Vec2::new(self.size().width as f32, self.size().height as f32);
        let at = (uv * size - 0.5).max(Vec2::ZERO).min(size - 1.0);
        let (corner, share) = (at.as_uvec2(), at.fract());
        let row = |y| {
            let [left, right] = [corner.x, corner.x + 1].map(|x| quantity.clean(self.cell(x, y)));
            left + (right - left) * share.x
        };
        let top = row(corner.y);
        top + (row(corner.y + 1) - top) * share.y
    }
}

impl<T> PartialEq for Map<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T> fmt::Debug for Map<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Map({}, {:032x})", self.grid.size, self.key)
    }
}

/// What a scalar map measures, which decides the values that make sense in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Density,
    /// The length or width of a blade.
    Length,
    Elevation,
    Bend,
    Angle,
    Share,
    WindStrength,
}

impl Quantity {
    /// The nearest sensible value. What is not finite counts as zero.
    #[inline]
    pub fn clean(self, value: f32) -> f32 {
        let (low, high) = match self {
            Self::Density => (0.0, f32::MAX),
            Self::Length => (0.0, 100.0),
            Self::Elevation => (-1e4, 1e4),
            Self::Bend => (0.0, 2.0),
            Self::Angle => (f32::MIN, f32::MAX),
            Self::Share => (0.0, 1.0),
            Self::WindStrength => (0.0, 100.0),
        };
        if value.is_finite() { value.clamp(low, high) } else { 0.0 }
    }
}

/// A colour that a surface can have.
#[inline]
pub(crate) fn clean_color(color: Vec4) -> Vec4 {
    Vec4::select(color.is_finite_mask(), color, Vec4::ZERO).clamp(Vec4::ZERO, Vec4::ONE)
}
