//! A [`PatchLayout`] divides the output among overlapping patches.

use crate::base::Size;

/// The cells along one side of the output. A patch covers its cell and the first `border` pixels of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Division {
    pub length: usize,
    pub count: usize,
    pub border: usize,
    pub tile: bool,
}

impl Division {
    /// Cells shrink a little where `length` is no multiple of them, so that the last one meets the first exactly.
    fn new(length: u32, patch: u32, border: u32, tile: bool) -> Self {
        let fitting = length.div_ceil(patch - border);
        // A lone patch would have to match itself.
        let count = if tile { fitting.max(2).min(length) } else { fitting };
        let border = border.min(length / count);
        Self { length: length as usize, count: count as usize, border: border as usize, tile }
    }

    pub fn start(self, cell: usize) -> usize {
        cell * self.length / self.count
    }

    pub fn step(self, cell: usize) -> usize {
        self.start(cell + 1) - self.start(cell)
    }

    pub fn before(self, cell: usize) -> Option<usize> {
        cell.checked_sub(1).or(self.tile.then_some(self.count - 1))
    }

    pub fn after(self, cell: usize) -> Option<usize> {
        if cell + 1 < self.count { Some(cell + 1) } else { self.tile.then_some(0) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PatchLayout {
    pub columns: Division,
    pub rows: Division,
}

impl PatchLayout {
    /// `border` is at most half of `patch`.
    pub fn new(size: Size, patch: u32, border: u32, tile: bool) -> Self {
        let divide = |length| Division::new(length, patch, border, tile);
        Self { columns: divide(size.width), rows: divide(size.height) }
    }

    pub fn cells(self) -> Size {
        Size::new(self.columns.count as u32, self.rows.count as u32)
    }

    /// The size of the largest patch.
    pub fn patch(self) -> Size {
        let side = |division: Division| (division.length.div_ceil(division.count) + division.border) as u32;
        Size::new(side(self.columns), side(self.rows))
    }
}
