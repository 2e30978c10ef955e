//! Each pixel chooses among its candidates so that it agrees with its neighbours.
//!
//! Drawing a candidate blindly, as De Bonet does, shreds whatever is larger than a pixel. Here a pixel that continues
//! its neighbours stays, and a pixel at a seam takes whatever best fits its surroundings: one of its candidates, or the
//! continuation of a neighbour. Seams thus leave the pyramid's square blocks and settle where they show least.

use glam::Vec4;
use rayon::prelude::*;

use super::candidates::{ExemplarPixel, ParentMatches};
use super::filter::{FilterEdge, folded_row, from_fn, from_rows, height, padded, row, width};
use super::layer::Moments;
use super::level::PyramidLevel;
use super::level_mapping::LevelMapping;
use super::random::Generator;
use super::regularity::Regularity;
use crate::base::{Cancelled, Grid, Job, Size};

const REACH: usize = 2;
const WINDOW: usize = 2 * REACH + 1;
/// A candidate opens new seams, so it must fit this much better than a continuation.
const JUMP_COST: f32 = 2.0;
/// The cost of each nearby pixel with the same source. Such a source fits well, but shows as a repetition.
const REUSE_COST: f32 = 2.0;
const REUSE_REACH: isize = 5;
/// The side of the pieces that the top level starts from.
const PIECE: usize = 5;
/// The length of seam that is moved as one.
const STRETCH: usize = 7;
/// How often a piece of the top level is drawn in search of one that is wholly usable.
const PIECE_DRAWS: usize = 16;
/// The error of a source that goes wholly against the guide, in variances of the level for each pixel of the window.
const GUIDE_COST: f32 = 24.0;

/// Where a pixel's candidates come from.
#[derive(Clone, Copy)]
pub enum Pool<'a> {
    /// The top level has no parents to respect: this many draws from anywhere.
    Anywhere(usize),
    /// With so many further draws from anywhere for a pixel that does not follow the guide.
    ChildrenOf(&'a ParentMatches, &'a LevelMapping, usize),
}

/// One level of the exemplar, ready to be compared with the output.
pub struct Chooser<'a> {
    level: &'a PyramidLevel<'a>,
    /// The error for each unit of misfit with the guide.
    guide_cost: f32,
    size: Size,
    padded: Grid<Vec4>,
    edge: FilterEdge,
    regularity: Regularity,
}

struct SourceChange {
    index: usize,
    source: ExemplarPixel,
}

/// What one sweep over a level works from.
struct CoherenceSweep<'a> {
    sources: &'a Grid<ExemplarPixel>,
    pool: Pool<'a>,
    /// A factor on the error of each place of the exemplar.
    crowding: Option<&'a [f32]>,
}

impl<'a> Chooser<'a> {
    pub fn new(level: &'a PyramidLevel<'a>, edge: FilterEdge, regularity: Regularity) -> Self {
        let variance = Moments::of(&Generator::new(0).sample(&level.picture.cells, 1 << 12)).variance;
        let guide_cost = GUIDE_COST * (WINDOW * WINDOW) as f32 * variance.max(1e-12);
        let padded = padded(level.picture, REACH, FilterEdge::Mirror);
        Self { level, guide_cost, size: level.picture.size, padded, edge, regularity }
    }

    #[inline]
    fn snap(&self, source: ExemplarPixel, x: usize, y: usize) -> ExemplarPixel {
        let pixel = ExemplarPixel::new(x, y);
        self.regularity.snap_if(source, pixel, |snapped| self.level.suits(snapped, pixel))
    }

    /// A top level of pieces from all over the exemplar, laid like bricks.
    pub fn scatter(&self, size: Size, generator: Generator) -> Grid<ExemplarPixel> {
        let piece = PIECE.min(self.size.width.min(self.size.height).div_ceil(2) as usize);
        let to_middle = (piece / 2) as isize;
        from_fn(size, |x, y| {
            // No row of pieces starts at the edge, where its seam would be looked for first.
            let down = (y + piece / 2) % size.height as usize;
            let mut piece_row = generator.fork(down / piece);
            let along = (x + piece_row.below(size.width as usize)) % size.width as usize;
            let mut generator = piece_row.fork(along / piece);

            let [dx, dy] = [along, down].map(|at| (at % piece) as isize - to_middle);
            let fold = |at: isize, side: u32| FilterEdge::Wrap.fold(at, side as usize);
            let middle = ExemplarPixel::new(fold(x as isize - dx, size.width), fold(y as isize - dy, size.height));
            let usable_area = |source: &ExemplarPixel| {
                let corner = [source.x, source.y].map(|at| at as isize - to_middle);
                self.level.usable.count(corner, Size::square(piece as u32))
            };
            let draws = (0..PIECE_DRAWS).map(|_| self.level.draw(middle, &mut generator));
            let source = draws.max_by_key(usable_area).unwrap_or_default().moved(dx, dy);
            let pixel = ExemplarPixel::new(x, y);
            let source = if self.level.suits(source, pixel) {
                source
            } else {
                self.level.draw(pixel, &mut generator.fork(y).fork(x))
            };
            self.snap(source, x, y)
        })
    }

    /// The next finer level, in which each pixel continues its parent. Stretches of each seam are moved by a pixel at
    /// random, or seams would gather on the coarse levels' grid lines, of which the output's edge is one.
    pub fn inherit(
        &self,
        parents: &Grid<ExemplarPixel>,
        level_mapping: &LevelMapping,
        generator: Generator,
    ) -> Grid<ExemplarPixel> {
        let inherited = |x: usize, y: usize| {
            let [x, y] = level_mapping.among_children(x, y);
            row(parents, y / 2)[x / 2].child(x, y, self.size)
        };
        let (wide, tall) = (level_mapping.size.width as usize, level_mapping.size.height as usize);
        from_rows(level_mapping.size, |y, sources| {
            for (stretch, sources) in sources.chunks_mut(STRETCH).enumerate() {
                let mut generator = generator.fork(y / STRETCH).fork(stretch);
                let [dx, dy] = [(); 2].map(|()| generator.below(3) as isize - 1);
                for (x, source) in (stretch * STRETCH..).zip(sources) {
                    let neighbour = self.edge.neighbour(x, dx, wide).zip(self.edge.neighbour(y, dy, tall));
                    let continued = neighbour.map(|(x, y)| inherited(x, y).moved(-dx, -dy));
                    let chosen = continued.filter(|&source| self.level.usable.contains(source));
                    *source = self.snap(chosen.unwrap_or_else(|| inherited(x, y)), x, y);
                }
            }
        })
    }

    /// Lets every pixel at a seam choose again. With `spread`, places that are much used, or used nearby, cost more: smooth
    /// places fit anywhere, and would otherwise take over.
    pub fn sweep(
        &self,
        sources: &mut Grid<ExemplarPixel>,
        pool: Pool,
        spread: bool,
        generator: Generator,
        job: &Job,
    ) -> Result<(), Cancelled> {
        // Adjacent pixels never choose at once, or they would swap sides for ever.
        for (turn, [first_x, first_y]) in [[0, 0], [1, 1], [1, 0], [0, 1]].into_iter().enumerate() {
            let crowding = spread.then(|| self.crowding(sources));
            let sweep = CoherenceSweep { sources, pool, crowding: crowding.as_deref() };
            let rows = (first_y..height(sources)).into_par_iter().step_by(2).with_min_len(4);
            let changes =
                rows.map(|y| job.proceed().map(|()| self.sweep_row(&sweep, first_x, y, generator.fork(turn))));
            for change in changes.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
                sources.cells[change.index] = change.source;
            }
        }
        Ok(())
    }

    fn crowding(&self, sources: &Grid<ExemplarPixel>) -> Vec<f32> {
        let mut uses = vec![0.0f32; self.size.area()];
        for source in &sources.cells {
            uses[source.index(self.size.width as usize)] += 1.0;
        }
        let fair_share = sources.size.area() as f32 / self.level.usable.count([0, 0], self.size) as f32;
        uses.into_iter().map(|uses| ((uses + 2.0) / (fair_share + 2.0)).sqrt()).collect()
    }

    fn sweep_row(&self, sweep: &CoherenceSweep, first_x: usize, y: usize, generator: Generator) -> Vec<SourceChange> {
        let rows: [&[ExemplarPixel]; WINDOW] =
            std::array::from_fn(|dy| folded_row(sweep.sources, (y + dy) as isize - REACH as isize, self.edge));
        let width = width(sweep.sources);
        let mut generator = generator.fork(y);
        let mut changes = Vec::new();
        for x in (first_x..width).step_by(2) {
            let column = |dx: isize| self.edge.fold(x as isize + dx, width);
            let current = rows[REACH][x];
            let continues = rows[REACH][column(-1)] == current.moved(-1, 0)
                && rows[REACH][column(1)] == current.moved(1, 0)
                && rows[REACH - 1][x] == current.moved(0, -1)
                && rows[REACH + 1][x] == current.moved(0, 1);
            if continues && self.guide_draws(sweep.pool, current, ExemplarPixel::new(x, y)) == 0 {
                continue;
            }
            let columns = [column(-2), column(-1), x, column(1), column(2)];
            let mut around = [[current; WINDOW]; WINDOW];
            for (around, row) in around.iter_mut().zip(rows) {
                for (source, column) in around.iter_mut().zip(columns) {
                    *source = row[column];
                }
            }
            let source = self.choose(sweep, &around, ExemplarPixel::new(x, y), &mut generator);
            if source != current {
                changes.push(SourceChange { index: y * width + x, source });
            }
        }
        changes
    }

    /// How many places from anywhere a pixel tries because its source goes against the guide.
    #[inline]
    fn guide_draws(&self, pool: Pool, source: ExemplarPixel, pixel: ExemplarPixel) -> usize {
        let (Pool::Anywhere(draws) | Pool::ChildrenOf(_, _, draws)) = pool;
        if draws == 0 || self.level.suits(source, pixel) { 0 } else { draws }
    }

    fn choose(
        &self,
        sweep: &CoherenceSweep,
        around: &[[ExemplarPixel; WINDOW]; WINDOW],
        pixel: ExemplarPixel,
        generator: &mut Generator,
    ) -> ExemplarPixel {
        let stride = width(&self.padded);
        let centred = &self.padded.cells[REACH * stride + REACH..];
        let mut wanted = [[Vec4::ZERO; WINDOW]; WINDOW];
        for (wanted, source) in wanted.as_flattened_mut().iter_mut().zip(around.as_flattened()) {
            *wanted = centred[source.index(stride)];
        }
        let mut best = around[REACH][REACH];
        let mut least = f32::INFINITY;
        let mut consider = |source: ExemplarPixel, cost: f32| {
            let crowding = sweep.crowding.map_or(1.0, |crowding| crowding[source.index(self.size.width as usize)]);
            let error = self.mismatch(&wanted, source) * cost * crowding;
            let guide_error =
                self.level.guide.as_ref().map_or(0.0, |guide| self.guide_cost * guide.misfit(source, pixel));
            if error + guide_error < least {
                let error = error * (1.0 + REUSE_COST * self.reuse_count(sweep, pixel, source) as f32) + guide_error;
                if error < least {
                    best = source;
                    least = error;
                }
            }
        };
        let mut tried = [around[REACH][REACH]; 5];
        consider(tried[0], 1.0);
        for (index, [dx, dy]) in (1..).zip([[-1, 0], [1, 0], [0, -1], [0, 1]]) {
            let source = around[REACH.wrapping_add_signed(dy)][REACH.wrapping_add_signed(dx)].moved(-dx, -dy);
            if !tried.contains(&source) && self.level.usable.contains(source) {
                tried[index] = source;
                consider(source, 1.0);
            }
        }
        let (x, y) = (usize::from(pixel.x), usize::from(pixel.y));
        let mut jump = |source: ExemplarPixel| consider(self.snap(source, x, y), JUMP_COST);
        let draws = match sweep.pool {
            Pool::Anywhere(draws) => draws,
            Pool::ChildrenOf(parent_matches, level_mapping, _) => {
                let [x, y] = level_mapping.among_children(x, y);
                for parent in parent_matches.at(x / 2, y / 2) {
                    let corner = generator.below(4);
                    jump(parent.child(corner, corner / 2, self.size));
                }
                self.guide_draws(sweep.pool, around[REACH][REACH], pixel)
            }
        };
        for _ in 0..draws {
            jump(self.level.draw(pixel, generator));
        }
        best
    }

    /// How many other pixels near `pixel` are copied from `source`.
    fn reuse_count(&self, sweep: &CoherenceSweep, pixel: ExemplarPixel, source: ExemplarPixel) -> usize {
        if sweep.crowding.is_none() {
            return 0;
        }
        let (x, y) = (pixel.x as isize, pixel.y as isize);
        let in_row = |dy: isize| {
            let row = folded_row(sweep.sources, y + dy, self.edge);
            (-REUSE_REACH..=REUSE_REACH)
                .filter(|&dx| row[self.edge.fold(x + dx, row.len())] == source && [dx, dy] != [0, 0])
                .count()
        };
        (-REUSE_REACH..=REUSE_REACH).map(in_row).sum()
    }

    /// Leaves out the middle pixel, which would always vote for the present choice.
    #[inline]
    fn mismatch(&self, wanted: &[[Vec4; WINDOW]; WINDOW], source: ExemplarPixel) -> f32 {
        let stride = width(&self.padded);
        let corner = &self.padded.cells[source.index(stride)..];
        let mut sum = Vec4::ZERO;
        for (dy, wanted) in wanted.iter().enumerate() {
            let found = &corner[dy * stride..][..WINDOW];
            let square = |dx: usize| (found[dx] - wanted[dx]) * (found[dx] - wanted[dx]);
            sum += (square(0) + square(1)) + (square(3) + square(4)) + if dy == REACH { Vec4::ZERO } else { square(2) };
        }
        sum.element_sum()
    }
}
