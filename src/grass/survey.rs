//! The mean of a map, and bounds on its values over any rectangle in constant time.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::Map;
use super::map::Quantity;

/// The most blocks along a side of the finest level.
const FINEST_SIDE: u32 = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f32,
    pub high: f32,
}

impl Interval {
    const EMPTY: Self = Self { low: f32::INFINITY, high: f32::NEG_INFINITY };

    #[inline]
    fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// The ranges of square blocks of pixels.
struct Level {
    size: UVec2,
    blocks: Vec<Interval>,
}

impl Level {
    /// Joins blocks of 2^`shift` cells a side.
    fn gather(size: UVec2, shift: u32, cell: impl Fn(usize) -> Interval) -> Self {
        let coarse = ((size - 1) >> shift) + 1;
        let mut blocks = vec![Interval::EMPTY; coarse.element_product() as usize];
        for y in 0..size.y {
            for x in 0..size.x {
                let block = &mut blocks[((y >> shift) * coarse.x + (x >> shift)) as usize];
                *block = block.union(cell(y as usize * size.x as usize + x as usize));
            }
        }
        Self { size: coarse, blocks }
    }
}

/// A pyramid of minima and maxima over a cleaned map.
pub(crate) struct Survey {
    pub mean: f32,
    pub range: Interval,
    pixels: Vec2,
    finest_shift: u32,
    levels: Vec<Level>,
}

impl Survey {
    pub fn new(map: &Map<f32>, quantity: Quantity) -> Self {
        let (size, cells) = (UVec2::new(map.size().width, map.size().height), map.cells());
        let finest_shift = size.max_element().div_ceil(FINEST_SIDE).next_power_of_two().ilog2();
        let mut level = Level::gather(size, finest_shift, |index| {
            let value = quantity.clean(cells[index]);
            Interval { low: value, high: value }
        });
        let mut levels = Vec::new();
        while level.blocks.len() > 1 {
            let coarser = Level::gather(level.size, 1, |index| level.blocks[index]);
            levels.push(std::mem::replace(&mut level, coarser));
        }
        let sum: f64 = cells.iter().map(|&value| f64::from(quantity.clean(value))).sum();
        let mean = (sum / cells.len() as f64) as f32;
        Self { mean, range: level.blocks[0], pixels: size.as_vec2(), finest_shift, levels }
    }

    /// Bounds every bilinear sample between two corners, which run 0..1 over the map.
    pub fn range_over(&self, low: Vec2, high: Vec2) -> Interval {
        if self.levels.is_empty() {
            return self.range;
        }
        let pixel = |at: Vec2| at.max(Vec2::ZERO).min(self.pixels - 1.0).as_uvec2() >> self.finest_shift;
        let (first, last) = (pixel(low * self.pixels - 0.5), pixel(high * self.pixels + 0.5));
        // At this level the rectangle meets at most three blocks each way.
        let shift = (last - first).max_element().div_ceil(2).next_power_of_two().ilog2();
        let Some(level) = self.levels.get(shift as usize) else { return self.range };
        let mut range = Interval::EMPTY;
        for y in first.y >> shift..(last.y >> shift) + 1 {
            for x in first.x >> shift..(last.x >> shift) + 1 {
                range = range.union(level.blocks[(y * level.size.x + x) as usize]);
            }
        }
        range
    }

    pub fn bytes(&self) -> usize {
        self.levels.iter().map(|level| size_of_val(level.blocks.as_slice())).sum()
    }
}

/// Keeps what was asked for since the last sweep, and so lets go of what a scene no longer uses.
pub(crate) struct Recent<K, V> {
    used: BTreeMap<K, V>,
    unused: BTreeMap<K, V>,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { used: BTreeMap::new(), unused: BTreeMap::new() }
    }
}

impl<K: Ord + Copy, V: Clone> Recent<K, V> {
    pub fn get(&mut self, key: K, make: impl FnOnce() -> V) -> V {
        self.used.entry(key).or_insert_with(|| self.unused.remove(&key).unwrap_or_else(make)).clone()
    }

    pub fn sweep(&mut self) {
        self.unused = std::mem::take(&mut self.used);
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.used.values().chain(self.unused.values())
    }
}

pub(crate) type Surveys = Recent<(u128, Quantity), Arc<Survey>>;

impl Surveys {
    pub fn of(&mut self, map: &Map<f32>, quantity: Quantity) -> Arc<Survey> {
        self.get((map.key(), quantity), || Arc::new(Survey::new(map, quantity)))
    }
}
