//! A collage replaces the unwanted pixels of a picture with irregular pieces of an atlas.
//!
//! The picture is divided into cells. For each cell that has unwanted pixels, `search` finds the place in the atlas whose
//! surroundings are most like the cell's, and `cut` decides how far beyond the cell that piece reaches. Passes with ever
//! smaller cells mend what the larger ones could not.

mod cut;
mod misfit;
mod search;
mod texel;

use glam::Vec4;
use rayon::prelude::*;

use super::atlas::Atlas;
use super::candidates::ExemplarPixel;
use super::filter::{FilterEdge, filled, height, map, row, width};
use super::level::PyramidLevel;
use super::random::Generator;
use super::region::SummedRegion;
use super::regularity::Regularity;
use super::source_map::SourceMap;
use crate::base::{Cancelled, Grid, Job, Size, Window};

use cut::Side;
use search::{Neighbourhood, SourceIndex};
use texel::{SearchTexel, TexelEncoding};

/// How many places a cell tries: so many for each of its pixels, or its share of those for a whole pass if that is more.
const CANDIDATES_PER_PIXEL: usize = 1;
const CANDIDATES_PER_PASS: usize = 8_000;
const MOST_CANDIDATES: usize = 1536;
/// A candidate is compared with the guide on up to this many of the unwanted pixels.
const GUIDE_PROBES: usize = 12;
/// Being out of step with a regular pattern counts as so much misfit with the guide.
const OUT_OF_STEP: f32 = 0.2;

/// What may happen to a pixel of the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PixelState {
    /// It stays as it is.
    #[default]
    Fixed,
    /// It is replaced where that hides a seam.
    Free,
    /// It must be replaced, and says nothing of what belongs there.
    Unwanted,
}

/// The size of a pass's pieces: a power of two, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(usize);

impl Scale {
    pub const SMALLEST: Self = Self(1);
    const LARGEST: Self = Self(64);

    /// The largest whose pieces are no wider than `pixels`, or else the smallest.
    pub fn for_pieces_of(pixels: usize) -> Self {
        Self(1 << (pixels / Self::SMALLEST.piece()).max(1).ilog2()).min(Self::LARGEST)
    }

    /// The largest up to this one whose pieces have room to differ within `usable`.
    pub fn fitted_to(self, usable: &SummedRegion) -> Self {
        let has_room = |scale: Self| usable.has_room(Window::whole(usable.size()), scale.piece() as u32);
        if self == Self::SMALLEST || has_room(self) { self } else { self.halved().fitted_to(usable) }
    }

    pub fn halved(self) -> Self {
        Self(self.0.div_ceil(2))
    }

    fn cell(self) -> usize {
        3 * self.0
    }

    /// The side of the square that a piece is cut from. It has its cell in the middle.
    pub fn piece(self) -> usize {
        5 * self.0
    }

    /// The side of the square that is compared. It has the piece in the middle.
    pub fn window(self) -> usize {
        8 * self.0
    }

    /// How far the window reaches beyond the piece on the left and above.
    fn margin(self) -> usize {
        3 * self.0 / 2
    }
}

/// One cell of a pass.
#[derive(Clone, Copy)]
struct CollageCell {
    corner: ExemplarPixel,
    scale: Scale,
}

impl CollageCell {
    fn piece_corner(self) -> [isize; 2] {
        [self.corner.x, self.corner.y].map(|start| start as isize - self.scale.0 as isize)
    }

    fn window_corner(self) -> [isize; 2] {
        self.piece_corner().map(|start| start - self.scale.margin() as isize)
    }
}

/// What is to be laid on one cell.
struct CollagePiece {
    /// The corner of its window in the atlas.
    window: [isize; 2],
    scale: Scale,
    pixels: Vec<CopiedPixel>,
}

struct CopiedPixel {
    pixel: ExemplarPixel,
    source: ExemplarPixel,
}

/// The picture that pieces are laid on.
pub struct CollageCanvas {
    /// In the working space.
    pub picture: Grid<Vec4>,
    pub states: Grid<PixelState>,
    pub edge: FilterEdge,
    /// Keeps the pieces in step with a regular pattern.
    pub regularity: Regularity,
}

pub struct Collage<'a> {
    level: &'a PyramidLevel<'a>,
    regularity: Regularity,
    index: SourceIndex,
    texels: Grid<SearchTexel>,
    states: Grid<PixelState>,
    map: SourceMap,
    generator: Generator,
}

impl<'a> Collage<'a> {
    /// `level` is the atlas's finest. No pass may be of a larger scale than `largest`.
    pub fn new(
        atlas: &Atlas,
        level: &'a PyramidLevel<'a>,
        canvas: CollageCanvas,
        largest: Scale,
        generator: Generator,
    ) -> Self {
        let CollageCanvas { picture, states, edge, regularity } = canvas;
        let encoding = TexelEncoding::for_atlas(atlas);
        let texels = encoding.encode(&picture, &map(&states, |state| state != PixelState::Unwanted));
        let index = SourceIndex::new(&encoding.encode(level.picture, level.usable.members()), largest);
        let map = SourceMap { sources: filled(picture.size, ExemplarPixel::NONE), edge };
        Self { level, regularity, index, texels, states, map, generator }
    }

    pub fn into_map(self) -> SourceMap {
        self.map
    }

    /// Lays one piece on each cell that has unwanted pixels. Cells of a lower `rank` come first.
    pub fn pass(&mut self, scale: Scale, rank: impl Fn(ExemplarPixel) -> u32, job: &Job) -> Result<(), Cancelled> {
        let mut cells = self.cells(scale);
        let last = ExemplarPixel::new(width(&self.states) - 1, height(&self.states) - 1);
        let half = scale.cell() as u16 / 2;
        cells.sort_by_key(|it| {
            rank(ExemplarPixel { x: last.x.min(it.corner.x + half), y: last.y.min(it.corner.y + half) })
        });
        let share = CANDIDATES_PER_PASS / cells.len().max(1);
        let candidates = share.max(CANDIDATES_PER_PIXEL * scale.cell().pow(2)).min(MOST_CANDIDATES);
        self.generator = self.generator.fork(0);
        let mut done = 0;
        for batch in self.batches(&cells, scale) {
            let pieces = batch.par_iter().map(|&cell| job.proceed().map(|()| self.piece(cell, candidates)));
            for piece in pieces.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
                self.paste(piece);
            }
            done += batch.len();
            job.set_progress(done as f32 / cells.len() as f32);
        }
        Ok(())
    }

    /// Groups cells that can be searched at once. Each comes after all the earlier ones whose pieces reach its window.
    fn batches(&self, cells: &[CollageCell], scale: Scale) -> Vec<Vec<CollageCell>> {
        const REACH: usize = 2;
        let stride = width(&self.states) / scale.cell() + 1 + 2 * REACH;
        // For each cell, the first batch that it may join.
        let mut earliest = vec![0; stride * (height(&self.states) / scale.cell() + 1 + 2 * REACH)];
        let mut batches: Vec<Vec<CollageCell>> = Vec::new();
        for &cell in cells {
            let [x, y] = [cell.corner.x, cell.corner.y].map(|start| usize::from(start) / scale.cell());
            let batch = earliest[(y + REACH) * stride + x + REACH];
            batches.resize_with(batches.len().max(batch + 1), Vec::new);
            batches[batch].push(cell);
            for line in earliest.chunks_mut(stride).skip(y).take(2 * REACH + 1) {
                for earliest in &mut line[x..=x + 2 * REACH] {
                    *earliest = (batch + 1).max(*earliest);
                }
            }
        }
        batches
    }

    /// Repeats the smallest pass until nothing is unwanted. Without a guide, each of its pieces covers its anchor.
    pub fn complete(&mut self, job: &Job) -> Result<(), Cancelled> {
        while self.states.cells.contains(&PixelState::Unwanted) {
            self.pass(Scale::SMALLEST, |_| 0, job)?;
        }
        Ok(())
    }

    /// Makes the pixels for which `is_unwanted` holds unwanted again, so that the next pass replaces them.
    pub fn reopen(&mut self, is_unwanted: impl Fn(usize) -> bool) {
        for (index, state) in self.states.cells.iter_mut().enumerate() {
            if is_unwanted(index) {
                *state = PixelState::Unwanted;
            }
        }
    }

    /// The grid of cells starts at the first row and the first column that have unwanted pixels.
    fn cells(&self, scale: Scale) -> Vec<CollageCell> {
        let first_in = |states: &[PixelState]| states.iter().position(|&state| state == PixelState::Unwanted);
        let firsts: Vec<_> = self.states.cells.chunks(width(&self.states)).map(first_in).collect();
        let Some(&left) = firsts.iter().flatten().min() else { return Vec::new() };
        let Some(top) = firsts.iter().position(Option::is_some) else { return Vec::new() };
        let rows = (top..height(&self.states)).step_by(scale.cell());
        let columns = (left..width(&self.states)).step_by(scale.cell());
        let cells =
            rows.flat_map(|y| columns.clone().map(move |x| CollageCell { corner: ExemplarPixel::new(x, y), scale }));
        cells.filter(|&cell| self.unwanted_in(cell).next().is_some()).collect()
    }

    fn unwanted_in(&self, cell: CollageCell) -> impl Iterator<Item = ExemplarPixel> {
        let [left, top] = [cell.corner.x, cell.corner.y].map(usize::from);
        (top..height(&self.states).min(top + cell.scale.cell())).flat_map(move |y| {
            let states = (left..).zip(&row(&self.states, y)[left..]).take(cell.scale.cell());
            states.filter(|(_, state)| **state == PixelState::Unwanted).map(move |(x, _)| ExemplarPixel::new(x, y))
        })
    }

    /// The piece for a cell, unless those of its neighbours have covered it.
    fn piece(&self, cell: CollageCell, candidates: usize) -> Option<CollagePiece> {
        let unwanted: Vec<ExemplarPixel> = self.unwanted_in(cell).collect();
        if unwanted.is_empty() {
            return None;
        }
        let window = self.find(cell, &unwanted, candidates);
        Some(self.cut_out(cell, window))
    }

    /// The columns or the rows of the picture that a square covers, where it has them.
    fn lines(&self, corner: [isize; 2], side: usize) -> [Vec<Option<usize>>; 2] {
        let lengths = [width(&self.states), height(&self.states)];
        [0, 1].map(|axis| {
            // A square that is wider than a wrapping picture would cover some pixels twice.
            let edge = if side > lengths[axis] { FilterEdge::Mirror } else { self.map.edge };
            (0..side as isize).map(|step| edge.neighbour(0, corner[axis] + step, lengths[axis])).collect()
        })
    }

    /// The corner of the window in the atlas that is most like the cell's.
    fn find(&self, cell: CollageCell, unwanted: &[ExemplarPixel], candidates: usize) -> [isize; 2] {
        // Each candidate is drawn as a source for this pixel.
        let anchor = unwanted[unwanted.len() / 2];
        let [left, top] = cell.window_corner();
        let [columns, rows] = self.lines([left, top], cell.scale.window());
        let neighbourhood = Neighbourhood::new(cell.scale, &columns, &rows, &self.texels, &self.states);
        let to_window = |source: ExemplarPixel, pixel: ExemplarPixel| {
            [source.x as isize - pixel.x as isize + left, source.y as isize - pixel.y as isize + top]
        };
        let mut generator = self.generator.fork(1 + cell.corner.index(width(&self.states)));
        let windows: Vec<[isize; 2]> = (0..candidates)
            .map(|_| self.level.draw(anchor, &mut generator))
            .map(|source| self.regularity.snap_if(source, anchor, |snapped| self.level.suits(snapped, anchor)))
            .map(|source| to_window(source, anchor))
            .collect();
        // The piece that lies there already may be the only one that is in step with a regular pattern.
        let present = self.map.sources.cells[anchor.index(width(&self.states))];
        let present = (present != ExemplarPixel::NONE).then(|| to_window(present, anchor));

        let probes: Vec<ExemplarPixel> =
            unwanted.iter().copied().step_by(unwanted.len().div_ceil(GUIDE_PROBES) | 1).collect();
        let guide_misfit = |[x, y]: [isize; 2]| {
            let Some(guide) = &self.level.guide else { return 0.0 };
            let misfit = |&pixel: &ExemplarPixel| match pixel.moved(x - left, y - top) {
                source if self.level.usable.contains(source) => guide.misfit(source, pixel),
                _ => 1.0,
            };
            probes.iter().map(misfit).sum::<f32>() / probes.len() as f32
        };
        let violation = |[x, y]: [isize; 2], pixel_size: usize| {
            let is_in_step = self.regularity.is_in_step(anchor.moved(x - left, y - top), anchor, pixel_size);
            guide_misfit([x, y]) + if is_in_step { 0.0 } else { OUT_OF_STEP }
        };
        self.index.best(&neighbourhood, &windows, present, self.level.usable, violation, generator.fork(1))
    }

    /// The piece that a window of the atlas gives for a cell.
    fn cut_out(&self, cell: CollageCell, window: [isize; 2]) -> CollagePiece {
        let side = cell.scale.piece();
        let margin = cell.scale.margin() as isize;
        let [columns, rows] = self.lines(cell.piece_corner(), side);
        let size = Size::square(side as u32);
        let pixel_at = |at: ExemplarPixel| {
            columns[usize::from(at.x)].zip(rows[usize::from(at.y)]).map(|(x, y)| ExemplarPixel::new(x, y))
        };
        let source_at = |at: ExemplarPixel| at.moved(window[0] + margin, window[1] + margin);
        let stride = width(&self.states);

        let mut sides = Vec::with_capacity(size.area());
        let mut differences = Vec::with_capacity(size.area());
        for at in ExemplarPixel::all(size) {
            let Some(pixel) = pixel_at(at) else {
                sides.push(Side::Outside);
                differences.push(0);
                continue;
            };
            let source = source_at(at);
            let state = self.states.cells[pixel.index(stride)];
            let suits = self.level.suits(source, pixel);
            let is_on_rim = at.x.min(at.y) == 0 || usize::from(at.x.max(at.y)) == side - 1;
            sides.push(match state {
                PixelState::Unwanted if suits => Side::New,
                PixelState::Unwanted => Side::Outside,
                PixelState::Free if suits && !is_on_rim => Side::Undecided,
                PixelState::Free | PixelState::Fixed => Side::Old,
            });
            let is_compared = suits && state != PixelState::Unwanted;
            let old = self.texels.cells[pixel.index(stride)];
            differences.push(if is_compared { old.difference(self.index.texel(source)) } else { 0 });
        }
        let mut sides = Grid { size, cells: sides };
        cut::divide(&mut sides, &Grid { size, cells: differences });

        let taken = ExemplarPixel::all(size).zip(sides.cells).filter(|(_, side)| *side == Side::New);
        let copied = taken.filter_map(|(at, _)| Some(CopiedPixel { pixel: pixel_at(at)?, source: source_at(at) }));
        CollagePiece { window, scale: cell.scale, pixels: copied.collect() }
    }

    fn paste(&mut self, piece: CollagePiece) {
        for CopiedPixel { pixel, source } in piece.pixels {
            let index = pixel.index(width(&self.states));
            self.map.sources.cells[index] = source;
            self.texels.cells[index] = self.index.texel(source);
            self.states.cells[index] = PixelState::Free;
        }
        self.index.note_use(piece.window, piece.scale);
    }
}
