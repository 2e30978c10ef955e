//! The straight pieces of a line are sorted into a grid, by the cells in which each can be the nearest. The unit square
//! is quartered again and again, and each quarter keeps only the pieces that may still be the nearest in it.

use glam::{IVec2, Vec2, Vec4};
use rayon::prelude::*;

/// In half cells: allows for rounding, and for a width that changes along a piece.
const SLACK: f32 = 0.05;
/// The four corners of a square about the origin, one in each lane.
const CORNERS: Points = Points { x: Vec4::new(-1.0, 1.0, -1.0, 1.0), y: Vec4::new(-1.0, -1.0, 1.0, 1.0) };
/// Below this many cells to a side, the quarters of a cell go to different threads.
const SHARED_LEVELS: i32 = 8;

#[derive(Clone, Copy)]
pub struct CurvePiece {
    pub ends: [Vec2; 2],
    pub radii: Vec2,
    /// The share of the curve's length at each end.
    pub along: Vec2,
}

#[derive(Clone, Copy)]
struct Points {
    x: Vec4,
    y: Vec4,
}

impl Points {
    fn corners(center: Vec2, half: f32) -> Self {
        Self { x: CORNERS.x * half + center.x, y: CORNERS.y * half + center.y }
    }
}

/// Where four points are, seen from a piece.
struct PointOffsets {
    /// From the edge of the line, as `stroke_nearest` measures it.
    distance: Vec4,
    /// The direction in which that grows.
    away: Points,
}

impl CurvePiece {
    pub fn shifted(self, by: IVec2) -> Self {
        Self { ends: self.ends.map(|end| end + by.as_vec2()), ..self }
    }

    fn point_offsets(&self, points: Points) -> PointOffsets {
        let x = points.x - self.ends[0].x;
        let y = points.y - self.ends[0].y;
        let span = self.ends[1] - self.ends[0];
        let share = ((x * span.x + y * span.y) / span.length_squared().max(1e-20)).clamp(Vec4::ZERO, Vec4::ONE);
        let (x, y) = (x - share * span.x, y - share * span.y);
        let length = (x * x + y * y).sqrt();
        let scale = length.max(Vec4::splat(1e-12)).recip();
        let radius = self.radii.x + (self.radii.y - self.radii.x) * share;
        PointOffsets { distance: length - radius, away: Points { x: x * scale, y: y * scale } }
    }
}

/// A square of a grid that has `level` of them to a side.
#[derive(Clone, Copy)]
struct GridCell {
    place: IVec2,
    level: i32,
}

impl GridCell {
    fn half(self) -> f32 {
        0.5 / self.level as f32
    }

    fn center(self) -> Vec2 {
        (self.place.as_vec2() + 0.5) / self.level as f32
    }

    fn quarter(self, index: usize) -> Self {
        Self { place: self.place * 2 + IVec2::new(index as i32 % 2, index as i32 / 2), level: self.level * 2 }
    }
}

/// The lists of some cells, one after another.
#[derive(Default)]
struct CellLists {
    /// Each cell's place in the grid, and how many entries it has.
    cells: Vec<[usize; 2]>,
    entries: Vec<Vec4>,
}

/// A grid over the unit square.
pub struct Cells {
    /// A power of two, above `SHARED_LEVELS`.
    pub side: usize,
    /// Pieces farther than this from a cell are left out of it.
    pub reach: f32,
}

impl Cells {
    /// A table like [`super::tables::indexed`]'s, with two entries for a piece.
    pub fn table(&self, pieces: &[CurvePiece]) -> Vec<Vec4> {
        let parts = self.sort_shared(pieces, GridCell { place: IVec2::ZERO, level: 1 });
        let entry_count: usize = parts.iter().map(|it| it.entries.len()).sum();
        let mut table = Vec::with_capacity(1 + self.side.pow(2) + entry_count);
        table.push(Vec4::splat(self.side as f32));
        table.resize(1 + self.side.pow(2), Vec4::ZERO);
        for part in parts {
            let mut start = table.len();
            for [index, length] in part.cells {
                table[1 + index] = Vec4::new(start as f32, (start + length) as f32, 0.0, 0.0);
                start += length;
            }
            table.extend(part.entries);
        }
        table
    }

    fn sort_shared(&self, pieces: &[CurvePiece], cell: GridCell) -> Vec<CellLists> {
        if cell.level < SHARED_LEVELS {
            let quarters = self.quarter_masks(pieces, cell, &mut Vec::new()).collect::<Vec<_>>();
            let sort = |index| {
                let kept = pieces.iter().zip(&quarters).filter(|(_, mask)| **mask >> index & 1 == 1);
                self.sort_shared(&kept.map(|(piece, _)| *piece).collect::<Vec<_>>(), cell.quarter(index))
            };
            return (0..4).into_par_iter().flat_map_iter(sort).collect();
        }
        let mut lists = CellLists::default();
        self.sort(pieces, cell, &mut Vec::new(), &mut lists);
        vec![lists]
    }

    /// Halves a cell again and again.
    fn sort(&self, pieces: &[CurvePiece], cell: GridCell, scratch: &mut Vec<PointOffsets>, lists: &mut CellLists) {
        if pieces.is_empty() {
            return;
        }
        let quarters: Vec<u32> = self.quarter_masks(pieces, cell, scratch).collect();
        let mut kept = Vec::with_capacity(pieces.len());
        for index in 0..4 {
            kept.clear();
            kept.extend(pieces.iter().zip(&quarters).filter(|(_, mask)| **mask >> index & 1 == 1).map(|it| *it.0));
            let quarter = cell.quarter(index);
            if quarter.level < self.side as i32 {
                self.sort(&kept, quarter, scratch, lists);
            } else {
                lists.cells.push([quarter.place.y as usize * self.side + quarter.place.x as usize, 2 * kept.len()]);
                let entries =
                    |it: &CurvePiece| [Vec4::from((it.ends[0], it.ends[1])), Vec4::from((it.radii, it.along))];
                lists.entries.extend(kept.iter().flat_map(entries));
            }
        }
    }

    /// For each piece, a bit for each quarter of the cell in which no other is nearer throughout.
    fn quarter_masks(
        &self,
        pieces: &[CurvePiece],
        cell: GridCell,
        point_offsets: &mut Vec<PointOffsets>,
    ) -> impl Iterator<Item = u32> {
        let half = cell.half() / 2.0;
        let centers = Points::corners(cell.center(), half);
        point_offsets.clear();
        point_offsets.extend(pieces.iter().map(|piece| piece.point_offsets(centers)));
        let (mut least, mut best) = (Vec4::INFINITY, Vec4::ZERO);
        for (index, offsets) in point_offsets.iter().enumerate() {
            best = Vec4::select(offsets.distance.cmplt(least), Vec4::splat(index as f32), best);
            least = least.min(offsets.distance);
        }
        // Distance is convex: it is never below its tangent plane, and is greatest at a corner of the cell.
        let at_corners = [0, 1, 2, 3].map(|quarter| {
            let corners = Points::corners(cell.quarter(quarter).center(), half);
            pieces.get(best[quarter] as usize).map_or(Vec4::ZERO, |best| best.point_offsets(corners).distance)
        });
        let to_beat = glam::Mat4::from_cols_array_2d(&at_corners.map(Vec4::into)).transpose();
        let to_beat = [0, 1, 2, 3].map(|corner| to_beat.col(corner) + SLACK * half);
        let reach = Vec4::splat(self.reach);
        point_offsets.iter().map(move |PointOffsets { distance, away }| {
            let (x, y) = (away.x * half, away.y * half);
            let planes = [distance - x - y, distance + x - y, distance - x + y, distance + x + y];
            let may_win = planes.iter().zip(to_beat).fold(0, |mask, (plane, best)| mask | plane.cmple(best).bitmask());
            may_win & (distance - x.abs() - y.abs()).cmple(reach).bitmask()
        })
    }
}
