//! Placement counts how much each part of the exemplar has been used, so that all of it appears and nothing repeats
//! within sight.

use crate::base::{Grid, Size};
use crate::synthesis::candidates::ExemplarPixel;
use crate::synthesis::filter::{filled, width};

/// Bins along the side of a patch.
const BINS: u32 = 4;
/// The cost of one use more than the average.
const OVERUSE_COST: f32 = 0.1;
/// The cost of the same patch within sight.
const REPEAT_COST: f32 = 0.4;

pub struct UsageCounts {
    uses: Grid<f32>,
    total: f64,
    bin: u16,
    patch: Size,
}

impl UsageCounts {
    pub fn new(room: Size, patch: Size) -> Self {
        let bin = patch.longer_side().div_ceil(BINS);
        let bins = Size::new(room.width.div_ceil(bin), room.height.div_ceil(bin));
        Self { uses: filled(bins, 0.0), total: 0.0, bin: bin as u16, patch }
    }

    fn bin_of(&self, corner: ExemplarPixel) -> ExemplarPixel {
        ExemplarPixel { x: corner.x / self.bin, y: corner.y / self.bin }
    }

    pub fn add(&mut self, corner: ExemplarPixel) {
        let reach = BINS as isize - 1;
        let shared = |offset: isize| 1.0 - offset.abs() as f32 / BINS as f32;
        for dy in -reach..=reach {
            for dx in -reach..=reach {
                let bin = self.bin_of(corner).moved(dx, dy);
                if bin.within(self.uses.size) {
                    let index = bin.index(width(&self.uses));
                    self.uses.cells[index] += shared(dx) * shared(dy);
                    self.total += f64::from(shared(dx) * shared(dy));
                }
            }
        }
    }

    /// A factor on a patch's error.
    pub fn cost(&self, corner: ExemplarPixel, nearby: &[ExemplarPixel]) -> f32 {
        let mean = (self.total / self.uses.size.area() as f64) as f32;
        let excess = self.uses.cells[self.bin_of(corner).index(width(&self.uses))] - mean;
        let shared = |a: u16, b: u16, side: u32| side.saturating_sub(u32::from(a.abs_diff(b)));
        let area = |other: &ExemplarPixel| {
            shared(corner.x, other.x, self.patch.width) * shared(corner.y, other.y, self.patch.height)
        };
        let repeat = nearby.iter().map(area).max().unwrap_or(0) as f32 / self.patch.area() as f32;
        (1.0 + OVERUSE_COST * excess).clamp(0.7, 1.5) * (1.0 + REPEAT_COST * repeat)
    }
}
