//! A [`LevelMapping`] says which pixel of a coarser output level each pixel descends from.
//!
//! A level with an odd side has one pixel fewer than its parents have children. A picture that does not tile drops
//! the last. In one that tiles, that would put a seam all along the edge, so each line drops one at a seam of its own.

use glam::Vec4;

use super::candidates::ExemplarPixel;
use super::filter::{FilterEdge, add_expanded, filled, height, row, size_of_sides, update_rows, width};
use crate::base::{Grid, Size};

pub struct LevelMapping {
    pub size: Size,
    edge: FilterEdge,
    /// For each row of parents, the column of children that is dropped, and likewise for each column.
    dropped_columns: Option<Vec<usize>>,
    dropped_rows: Option<Vec<usize>>,
}

impl LevelMapping {
    pub fn new(parents: &Grid<ExemplarPixel>, size: Size, edge: FilterEdge) -> Self {
        let (wide, tall) = (width(parents), height(parents));
        let source = |x: usize, y: usize| row(parents, y)[x];
        let in_row = |y| 2 * central_seam(wide, |x| source(x - 1, y).moved(1, 0) != source(x, y));
        let in_column = |x| 2 * central_seam(tall, |y| source(x, y - 1).moved(0, 1) != source(x, y));
        let drops = |side: u32| edge == FilterEdge::Wrap && side % 2 == 1;
        Self {
            size,
            edge,
            dropped_columns: drops(size.width).then(|| (0..tall).map(in_row).collect()),
            dropped_rows: drops(size.height).then(|| (0..wide).map(in_column).collect()),
        }
    }

    /// Where pixel `x`, `y` would be if none were dropped. Half of that is its parent.
    #[inline]
    pub fn among_children(&self, x: usize, y: usize) -> [usize; 2] {
        let past = |dropped: &Option<Vec<usize>>, line: usize, at: usize| {
            usize::from(dropped.as_ref().is_some_and(|dropped| at >= dropped[line / 2]))
        };
        [x + past(&self.dropped_columns, y, x), y + past(&self.dropped_rows, x, y)]
    }

    /// Adds the picture of the parent level to that of this one.
    pub fn add_parents(&self, fine: &mut Grid<Vec4>, coarse: &Grid<Vec4>) {
        if self.dropped_columns.is_none() && self.dropped_rows.is_none() {
            return add_expanded(fine, coarse, 1.0, self.edge);
        }
        let mut children = filled(size_of_sides(2 * width(coarse), 2 * height(coarse)), Vec4::ZERO);
        add_expanded(&mut children, coarse, 1.0, self.edge);
        update_rows(fine, |y, pixels| {
            for (x, pixel) in pixels.iter_mut().enumerate() {
                let [x, y] = self.among_children(x, y);
                *pixel += row(&children, y)[x];
            }
        });
    }
}

/// The seam nearest to the middle of a line, or the middle if it has none.
fn central_seam(length: usize, seam_before: impl Fn(usize) -> bool) -> usize {
    (1..length).filter(|&at| seam_before(at)).min_by_key(|at| at.abs_diff(length / 2)).unwrap_or(length / 2)
}
