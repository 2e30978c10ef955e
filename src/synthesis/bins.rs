//! [`Bins`] is a coarse three-dimensional histogram. For any value, it finds a like one among those that it was made
//! from.

use std::sync::atomic::{AtomicU32, Ordering};

use glam::{Vec3, Vec3A};

const UNKNOWN: u32 = u32::MAX;

#[derive(Debug)]
pub struct Bins {
    least: Vec3A,
    side: u32,
    cells_per_unit: f32,
    /// The first value that fell into each occupied cell.
    representatives: Vec<Vec3A>,
    /// For each cell, the index of the nearest representative. Few empty cells are ever asked for, so theirs are found
    /// on demand.
    nearest: Vec<AtomicU32>,
}

impl Bins {
    /// `values` lie in the cube of side `extent` above `least`, which is divided into `side`³ cells.
    pub fn new(values: impl Iterator<Item = Vec3>, least: Vec3, extent: f32, side: u32) -> Self {
        let nearest = (0..side.pow(3)).map(|_| AtomicU32::new(UNKNOWN)).collect();
        let cells_per_unit = side as f32 / extent.max(1e-12);
        let mut bins = Self { least: least.into(), side, cells_per_unit, representatives: Vec::new(), nearest };
        values.map(Vec3A::from).for_each(|value| {
            let cell = bins.index_of(bins.cell_of(value));
            let nearest = bins.nearest[cell].get_mut();
            if *nearest == UNKNOWN {
                *nearest = bins.representatives.len() as u32;
                bins.representatives.push(value);
            }
        });
        bins
    }

    /// How many cells are occupied.
    pub fn len(&self) -> usize {
        self.representatives.len()
    }

    #[inline]
    fn cell_of(&self, value: Vec3A) -> Vec3A {
        ((value - self.least) * self.cells_per_unit).clamp(Vec3A::ZERO, Vec3A::splat(self.side as f32 - 0.5))
    }

    #[inline]
    fn index_of(&self, cell: Vec3A) -> usize {
        let [x, y, z] = cell.to_array().map(|coordinate| u32::from(coordinate as u8));
        ((z * self.side + y) * self.side + x) as usize
    }

    /// The number of the occupied cell that is nearest to that of `value`.
    #[inline]
    pub fn nearest(&self, value: Vec3) -> usize {
        let cell = self.cell_of(value.into());
        let known = &self.nearest[self.index_of(cell)];
        if known.load(Ordering::Relaxed) == UNKNOWN {
            known.store(self.search(cell), Ordering::Relaxed);
        }
        known.load(Ordering::Relaxed) as usize
    }

    #[cold]
    fn search(&self, cell: Vec3A) -> u32 {
        let center = self.least + (cell.floor() + 0.5) / self.cells_per_unit;
        let distances = self.representatives.iter().map(|value| value.distance_squared(center));
        (0..).zip(distances).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
    }

    /// A value like `value`, or `value` itself if there are none.
    #[inline]
    pub fn like(&self, value: Vec3) -> Vec3 {
        self.representatives.get(self.nearest(value)).map_or(value, |&like| like.into())
    }
}
