//! This search finds the window of the atlas that is most like a cell's neighbourhood.
//!
//! Many candidates are compared at a coarse level. Ever fewer go on to the finer levels, and at each they move to where
//! they fit best.

use rayon::prelude::*;

use super::misfit::WeightedWindow;
use super::texel::{CONTRAST, SearchTexel};
use super::{PixelState, Scale};
use crate::base::{Grid, Size};
use crate::synthesis::candidates::ExemplarPixel;
use crate::synthesis::filter::{filled, from_rows, height, row, size_of_sides, width};
use crate::synthesis::random::Generator;
use crate::synthesis::region::SummedRegion;

/// The side of a window at the level where the search starts.
const COARSE_SIDE: usize = 16;
/// How many candidates go on from that level. Half as many go on from each of the others.
const SURVIVORS: usize = 8;
/// Candidates are compared in runs of this many, each of which may go to another thread.
const RUN: usize = 768;
/// Weights on the differences: of fixed and of free pixels under the piece, and of any pixel beyond it.
const FIXED_WEIGHT: u8 = 6;
const FREE_WEIGHT: u8 = 3;
const CONTEXT_WEIGHT: u8 = 2;
/// The error of a piece that goes wholly against the rules, or that is wholly unusable.
const FORBIDDEN: f32 = 16.0 * CONTRAST * CONTRAST;
/// How much worse than the best a candidate may be and still win, so that seeds differ.
const VARIETY: f32 = 0.1;
/// The cost of each earlier use of a place, and the side of the squares in which uses are counted.
const REUSE_COST: f32 = 0.3;
const USE_BIN: usize = 8;

/// The window round a cell, at one level.
struct LevelWindow {
    side: usize,
    texels: Vec<SearchTexel>,
    /// One for each byte of the texels.
    weights: Vec<[u8; 4]>,
}

impl LevelWindow {
    fn halved(&self) -> Self {
        let side = self.side / 2;
        let mut texels = vec![SearchTexel::default(); side * side];
        let mut weights = vec![[0; 4]; side * side];
        for (y, (texels, weights)) in texels.chunks_exact_mut(side).zip(weights.chunks_exact_mut(side)).enumerate() {
            let (upper, lower) = self.texels[2 * y * self.side..][..2 * self.side].split_at(self.side);
            halve_rows(upper, lower, texels);
            // A pixel that is only partly known cannot be compared with a whole one, so the least weight counts.
            let (upper, lower) = self.weights[2 * y * self.side..][..2 * self.side].split_at(self.side);
            let pairs = upper.as_chunks::<2>().0.iter().zip(lower.as_chunks::<2>().0);
            for (weight, (upper, lower)) in weights.iter_mut().zip(pairs) {
                *weight = [upper[0][0].min(upper[1][0]).min(lower[0][0].min(lower[1][0])); 4];
            }
        }
        Self { side, texels, weights }
    }

    /// The sum of the squared weights.
    fn total_weight(&self) -> f32 {
        self.weights.iter().map(|weight| u32::from(weight[0]).pow(2)).sum::<u32>().max(1) as f32
    }
}

/// Fills a row with the means of the squares of four texels in two rows of twice its length.
fn halve_rows(upper: &[SearchTexel], lower: &[SearchTexel], means: &mut [SearchTexel]) {
    // Two bytes are summed at once, each with room for its carry.
    const ALTERNATE: u32 = 0x00ff_00ff;
    for ((mean, upper), lower) in means.iter_mut().zip(upper.as_chunks::<2>().0).zip(lower.as_chunks::<2>().0) {
        let words = [upper[0], upper[1], lower[0], lower[1]].map(|texel| u32::from_le_bytes(texel.0));
        let mean_of = |shift: u32| {
            let sum: u32 = words.iter().map(|word| (word >> shift) & ALTERNATE).sum();
            (((sum + 0x0002_0002) / 4) & ALTERNATE) << shift
        };
        *mean = SearchTexel((mean_of(0) | mean_of(8)).to_le_bytes());
    }
}

/// The window round a cell, from the finest level to the one where the search starts.
pub struct Neighbourhood {
    scale: Scale,
    levels: Vec<LevelWindow>,
}

impl Neighbourhood {
    /// `columns` and `rows` are those of the picture that the window covers.
    pub fn new(
        scale: Scale,
        columns: &[Option<usize>],
        rows: &[Option<usize>],
        texels: &Grid<SearchTexel>,
        states: &Grid<PixelState>,
    ) -> Self {
        let side = scale.window();
        let piece = scale.margin()..scale.margin() + scale.piece();
        let mut finest =
            LevelWindow { side, texels: vec![SearchTexel::default(); side * side], weights: vec![[0; 4]; side * side] };
        for (y, picture_y) in rows.iter().enumerate().filter_map(|(y, row)| Some((y, (*row)?))) {
            let (texels, states) = (row(texels, picture_y), row(states, picture_y));
            for (x, picture_x) in columns.iter().enumerate().filter_map(|(x, column)| Some((x, (*column)?))) {
                let weight = match states[picture_x] {
                    PixelState::Unwanted => 0,
                    _ if !piece.contains(&x) || !piece.contains(&y) => CONTEXT_WEIGHT,
                    PixelState::Fixed => FIXED_WEIGHT,
                    PixelState::Free => FREE_WEIGHT,
                };
                finest.texels[y * side + x] = texels[picture_x];
                finest.weights[y * side + x] = [weight; 4];
            }
        }
        let levels = std::iter::successors(Some(finest), |finer| (finer.side > COARSE_SIDE).then(|| finer.halved()));
        let mut levels: Vec<LevelWindow> = levels.collect();
        // Among scattered unwanted pixels, coarse levels have nothing left to compare.
        if let Some(last) = levels.iter().rposition(|level| level.total_weight() > 1.0) {
            levels.truncate(last + 1);
        }
        Self { scale, levels }
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    /// In pixels of the level that is being searched, and of the padded atlas.
    corner: [usize; 2],
    error: f32,
}

/// The atlas, ready to be searched.
pub struct SourceIndex {
    /// Padded, so that a window may reach beyond the atlas.
    levels: Vec<Grid<SearchTexel>>,
    padding: usize,
    uses: Grid<f32>,
    simd: fearless_simd::Level,
}

impl SourceIndex {
    pub fn new(texels: &Grid<SearchTexel>, largest: Scale) -> Self {
        let padding = largest.window();
        let padded = size_of_sides(width(texels) + 2 * padding, height(texels) + 2 * padding);
        let finest = from_rows(padded, |y, line: &mut [SearchTexel]| {
            if let Some(y) = y.checked_sub(padding).filter(|&y| y < height(texels)) {
                line[padding..][..width(texels)].copy_from_slice(row(texels, y));
            }
        });
        let mut levels = vec![finest];
        while largest.window() >> (levels.len() - 1) > COARSE_SIDE {
            levels.push(halved(&levels[levels.len() - 1]));
        }
        let bins = size_of_sides(width(&levels[0]).div_ceil(USE_BIN), height(&levels[0]).div_ceil(USE_BIN));
        Self { levels, padding, uses: filled(bins, 0.0), simd: fearless_simd::Level::new() }
    }

    #[inline]
    pub fn texel(&self, source: ExemplarPixel) -> SearchTexel {
        row(&self.levels[0], usize::from(source.y) + self.padding)[usize::from(source.x) + self.padding]
    }

    /// Makes the cell of a window dearer for later pieces.
    pub fn note_use(&mut self, window: [isize; 2], scale: Scale) {
        let start = window.map(|start| start.wrapping_add_unsigned(self.padding + scale.margin() + scale.0) as usize);
        let [columns, rows] = start.map(|start| start / USE_BIN..(start + scale.cell()).div_ceil(USE_BIN));
        let stride = width(&self.uses);
        for y in rows {
            for uses in &mut self.uses.cells[y * stride..][columns.clone()] {
                *uses += 1.0;
            }
        }
    }

    /// The best of `windows` and `present`, or a window near one of them. All are given by their corners in the atlas.
    /// `violation` says from 0 to 1 how far a window goes against the rules, when it is known to within so many pixels.
    pub fn best(
        &self,
        neighbourhood: &Neighbourhood,
        windows: &[[isize; 2]],
        present: Option<[isize; 2]>,
        usable: &SummedRegion,
        violation: impl Fn([isize; 2], usize) -> f32 + Sync,
        generator: Generator,
    ) -> [isize; 2] {
        let in_atlas =
            |corner: [usize; 2], level: usize| corner.map(|it| (it << level) as isize - self.padding as isize);
        let at_level =
            |window: [isize; 2], level: usize| window.map(|it| (it + self.padding as isize) as usize >> level);
        let scale = neighbourhood.scale;
        let scorer = |level: usize| {
            let target = &neighbourhood.levels[level];
            let total_weight = target.total_weight();
            let target = WeightedWindow { side: target.side, texels: &target.texels, weights: &target.weights };
            let energy =
                target.misfit(&vec![SearchTexel::default(); target.side], 0, f32::INFINITY, self.simd) / total_weight;
            let violation = &violation;
            move |corner: [usize; 2], to_beat: f32| {
                let window = in_atlas(corner, level);
                let unusable = |inset: usize, side: usize| {
                    let count = usable.count(window.map(|it| it + inset as isize), Size::square(side as u32));
                    1.0 - count as f32 / (side * side) as f32
                };
                // An unusable pixel has the mean colour, which is nearer to any other than a real one would be.
                let mut penalty = FORBIDDEN * unusable(scale.margin(), scale.piece());
                if penalty < to_beat {
                    penalty += energy * unusable(0, scale.window()) + FORBIDDEN * violation(window, 1 << level);
                }
                if penalty >= to_beat {
                    return Candidate { corner, error: penalty };
                }
                let source = &self.levels[level];
                let [x, y] = corner.map(|start| ((start << level) + scale.window() / 2) / USE_BIN);
                let reuse = 1.0 + REUSE_COST * row(&self.uses, y)[x];
                let stride = width(source);
                let limit = (to_beat - penalty) / reuse * total_weight;
                let found = &source.cells[corner[1] * stride + corner[0]..];
                let misfit = target.misfit(found, stride, limit, self.simd) / total_weight;
                Candidate { corner, error: (misfit + 1.0) * reuse + penalty }
            }
        };

        let top = neighbourhood.levels.len() - 1;
        let scorers: Vec<_> = (0..=top).map(scorer).collect();
        let score = &scorers[top];
        let best_of = |windows: &[[isize; 2]]| {
            let mut best: Vec<Candidate> = Vec::with_capacity(SURVIVORS + 1);
            for &window in windows {
                let to_beat = best.get(SURVIVORS - 1).map_or(f32::INFINITY, |worst| worst.error);
                keep_best(&mut best, score(at_level(window, top), to_beat));
            }
            best
        };
        let mut candidates = Vec::with_capacity(SURVIVORS + 1);
        for candidate in windows.par_chunks(RUN).map(best_of).collect::<Vec<_>>().into_iter().flatten() {
            keep_best(&mut candidates, candidate);
        }
        // The smallest pieces stay where they were drawn, which is what makes sure that they cover their anchors.
        if scale == Scale::SMALLEST {
            return in_atlas(candidates[0].corner, 0);
        }
        for level in (0..=top).rev() {
            let count = (SURVIVORS >> (top - level)).max(2);
            let doubling = usize::from(level < top);
            let starts = candidates.iter().take(count).map(|it| it.corner.map(|start| start << doubling));
            let starts: Vec<_> = starts.chain(present.map(|window| at_level(window, level))).collect();
            candidates.clear();
            for start in starts {
                let limit = [width(&self.levels[level]), height(&self.levels[level])];
                let limit = limit.map(|side| side - neighbourhood.levels[level].side);
                keep_best(&mut candidates, descend(start, limit, scorers[level]));
            }
        }
        let varied = |(index, it): (usize, &Candidate)| {
            (it.error * (1.0 + VARIETY * generator.fork(index).fraction()), it.corner)
        };
        let chosen = candidates.iter().enumerate().map(varied).min_by(|a, b| a.0.total_cmp(&b.0));
        chosen.map_or(windows[0], |(_, corner)| in_atlas(corner, 0))
    }
}

/// Keeps `best` sorted, free of duplicates and no longer than [`SURVIVORS`].
fn keep_best(best: &mut Vec<Candidate>, candidate: Candidate) {
    let place = best.partition_point(|other| other.error <= candidate.error);
    if place < SURVIVORS && best.iter().all(|other| other.corner != candidate.corner) {
        best.insert(place, candidate);
        best.truncate(SURVIVORS);
    }
}

/// Moves a corner by up to two pixels along each axis in turn, for as long as that lowers its error.
fn descend(start: [usize; 2], limit: [usize; 2], score: impl Fn([usize; 2], f32) -> Candidate) -> Candidate {
    let mut best = score([start[0].min(limit[0]), start[1].min(limit[1])], f32::INFINITY);
    for axis in 0..2 {
        for direction in [1, -1] {
            let from = best.corner;
            for _ in 0..2 {
                let mut corner = best.corner;
                corner[axis] = corner[axis].saturating_add_signed(direction).min(limit[axis]);
                let moved = score(corner, best.error);
                if moved.error >= best.error {
                    break;
                }
                best = moved;
            }
            if best.corner != from {
                break;
            }
        }
    }
    best
}

/// The last row or column of an odd side is padding, and is dropped.
fn halved(texels: &Grid<SearchTexel>) -> Grid<SearchTexel> {
    let size = size_of_sides(width(texels) / 2, height(texels) / 2);
    from_rows(size, |y, means| halve_rows(row(texels, 2 * y), row(texels, 2 * y + 1), means))
}
