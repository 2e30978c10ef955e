//! Inpainting makes a hole in a picture anew from the rest of it. The search makes an atlas of the hole's surroundings,
//! fills the hole with a collage of large pieces, and mends its rim with smaller ones. The composition copies those
//! pixels and levels the seams.
//!
//! Only the hole and its neighbourhood are ever read, so the cost follows the hole and not the picture.

use glam::Vec4;
use rayon::prelude::*;

use super::atlas::{Atlas, Exemplar};
use super::candidates::ExemplarPixel;
use super::collage::{Collage, CollageCanvas, PixelState, Scale};
use super::error::{MAX_INPUT_SIDE, SynthesisError};
use super::filter::{FilterEdge, from_fn, height, map, row, size_of_sides, width};
use super::layer::{Layer, LayerKind};
use super::level::PyramidLevel;
use super::random::Generator;
use super::regularity::Regularity;
use super::source_map::SourceMap;
use crate::base::{Grid, Job, Size};

/// Pieces come from at least this many pixels round the hole, and from further round a thick one.
const LEAST_REACH: usize = 224;
/// The steps at the rim are levelled with this many pixels round the hole.
const LEVELLING_MARGIN: usize = 8;
/// A picture tiles if the step across its edges is at most this many times the steps beside them.
const TILING_STEP: f32 = 1.6;
/// The sides of the pieces that mend the rim of the hole, in turn.
const RIM_PIECES: [usize; 2] = [20, 5];

/// A picture that is read pixel by pixel, so that a large one need not be converted whole.
#[derive(Clone, Copy)]
pub struct LazyLayer<'a> {
    pub size: Size,
    pub kind: LayerKind,
    /// Takes the index of a pixel, counted row by row.
    pub pixel: &'a (dyn Fn(usize) -> Vec4 + Sync),
}

/// What a picture is to the plan that fills it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PictureRole {
    /// The one that was searched.
    Input,
    /// A map of the same size, which follows it.
    Companion,
}

/// A run of columns or of rows, which may wrap round the picture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct WrappedRange {
    start: usize,
    length: usize,
    /// The picture's side.
    whole: usize,
}

impl WrappedRange {
    /// The shortest that has all the `marked` lines. There is at least one.
    fn covering(marked: &[bool], edge: FilterEdge) -> Self {
        let whole = marked.len();
        let lines: Vec<usize> = (0..whole).filter(|&line| marked[line]).collect();
        let plain = Self { start: lines[0], length: lines[lines.len() - 1] + 1 - lines[0], whole };
        let round_gap = |pair: &[usize]| Self { start: pair[1], length: pair[0] + whole + 1 - pair[1], whole };
        let wrapping = lines.windows(2).map(round_gap).filter(|_| edge == FilterEdge::Wrap);
        [plain].into_iter().chain(wrapping).min_by_key(|range| range.length).unwrap_or(plain)
    }

    fn widened(self, margin: usize, edge: FilterEdge) -> Self {
        let Self { start, length, whole } = self;
        match edge {
            FilterEdge::Wrap if length + 2 * margin >= whole => Self { start: 0, length: whole, whole },
            FilterEdge::Wrap => Self { start: (start + whole - margin) % whole, length: length + 2 * margin, whole },
            FilterEdge::Mirror => {
                let first = start.saturating_sub(margin);
                Self { start: first, length: (start + length + margin).min(whole) - first, whole }
            }
        }
    }

    #[inline]
    fn line(self, step: usize) -> usize {
        let line = self.start + step;
        if line < self.whole { line } else { line - self.whole }
    }
}

/// A rectangle of the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Crop {
    columns: WrappedRange,
    rows: WrappedRange,
}

impl Crop {
    fn widened(self, margin: usize, edge: FilterEdge) -> Self {
        Self { columns: self.columns.widened(margin, edge), rows: self.rows.widened(margin, edge) }
    }

    fn size(self) -> Size {
        size_of_sides(self.columns.length, self.rows.length)
    }

    /// What lies beyond it, in a picture with this `edge`. One that is smaller than the picture has a margin, so that
    /// nothing reaches its edge.
    fn edge(self, edge: FilterEdge) -> FilterEdge {
        let is_whole = |range: WrappedRange| range.length == range.whole;
        if is_whole(self.columns) || is_whole(self.rows) { edge } else { FilterEdge::Mirror }
    }

    /// Where it starts in a crop that holds it.
    fn corner_in(self, outer: Self) -> [usize; 2] {
        let offset = |inner: WrappedRange, outer: WrappedRange| (inner.start + inner.whole - outer.start) % inner.whole;
        [offset(self.columns, outer.columns), offset(self.rows, outer.rows)]
    }

    /// The index in the picture of one of the crop's pixels.
    #[inline]
    fn index(self, x: usize, y: usize) -> usize {
        self.rows.line(y) * self.columns.whole + self.columns.line(x)
    }

    fn read<T: Copy + Default + Send + Sync>(self, pixel: impl Fn(usize) -> T + Sync) -> Grid<T> {
        from_fn(self.size(), |x, y| pixel(self.index(x, y)))
    }
}

/// Where each pixel of the hole comes from.
#[derive(Debug)]
pub struct InpaintPlan {
    /// The hole with a margin, and the part of the picture that pieces come from.
    canvas: Crop,
    surroundings: Crop,
    atlas: Atlas,
    map: SourceMap,
    /// The greatest distance from a pixel of the hole to the rest, in pixels.
    depth: usize,
}

impl InpaintPlan {
    /// Fills the hole, which is where `mask` is above ½. It has a value for each pixel. Without a hole there is no plan.
    pub fn search(input: LazyLayer, mask: &[f32], seed: u64, job: &Job) -> Result<Option<Self>, SynthesisError> {
        if input.size.area() == 0 || input.size.longer_side() > MAX_INPUT_SIDE {
            return Err(SynthesisError::InputSize(input.size));
        }
        job.proceed()?;
        let in_hole = |index: usize| mask[index] > 0.5;
        let [columns, rows] = marked_lines(mask, input.size.width as usize);
        if !rows.contains(&true) {
            return Ok(None);
        }
        let edge = if tiles(input, in_hole) { FilterEdge::Wrap } else { FilterEdge::Mirror };
        let bounds =
            Crop { columns: WrappedRange::covering(&columns, edge), rows: WrappedRange::covering(&rows, edge) };
        let hole_with_rim = bounds.widened(1, edge);
        let depth = distances(&hole_with_rim.read(in_hole)).cells.into_iter().max().unwrap_or(1) as usize;
        let shorter_side = input.size.width.min(input.size.height) as usize;

        let surroundings = bounds.widened(LEAST_REACH.max(2 * depth), edge);
        let usable = surroundings.read(|index| f32::from(!in_hole(index)));
        let layer = Layer { picture: &surroundings.read(input.pixel), kind: input.kind };
        let atlas = Atlas::new(&[Exemplar { layer, mask: Some(&usable) }]).map_err(|error| match error {
            SynthesisError::NothingUsable => SynthesisError::NothingAroundHole,
            error => error,
        })?;

        let scale = Scale::for_pieces_of(depth.max(RIM_PIECES[0]).min(shorter_side / 4)).fitted_to(&atlas.usable);
        let canvas = bounds.widened(scale.window() / 2, edge);
        let picture = canvas.read(|index| input.kind.to_working((input.pixel)(index)));
        let distances = distances(&canvas.read(in_hole));
        let states = map(&distances, |distance| if distance == 0 { PixelState::Fixed } else { PixelState::Unwanted });
        let regularity = Regularity::find(&atlas, picture.size, false).starting_at(canvas.corner_in(surroundings));
        let level = PyramidLevel::new(&atlas.picture, &atlas.usable, None);
        let collage_canvas = CollageCanvas { picture, states, edge: canvas.edge(edge), regularity };
        let mut collage = Collage::new(&atlas, &level, collage_canvas, scale, Generator::new(seed));
        let from_the_rim = |pixel: ExemplarPixel| distances.cells[pixel.index(width(&distances))];
        collage.pass(scale, from_the_rim, &job.part(0, 2))?;
        // Large pieces carry the structure across the hole, but only small ones can fit its rim closely.
        let rim_scales = RIM_PIECES.map(Scale::for_pieces_of).into_iter().filter(|&rim_scale| rim_scale < scale);
        for (index, rim_scale) in rim_scales.enumerate() {
            collage.reopen(|index| distances.cells[index] == 1);
            collage.pass(rim_scale, from_the_rim, &job.part(3 + index, 6))?;
        }
        collage.complete(&job.part(5, 6))?;
        job.set_progress(1.0);
        let searched = canvas;
        let sources = collage.into_map().sources;
        let canvas = bounds.widened(LEVELLING_MARGIN.min(scale.window() / 2), edge);
        let [left, top] = canvas.corner_in(searched);
        let source = |x: usize, y: usize| row(&sources, (top + y) % height(&sources))[(left + x) % width(&sources)];
        let map = SourceMap { sources: from_fn(canvas.size(), source), edge: canvas.edge(edge) };
        Ok(Some(Self { canvas, surroundings, atlas, map, depth }))
    }

    /// Calls `write` with the index and the new value of each pixel of the hole.
    pub fn compose(
        &self,
        layer: LazyLayer,
        role: PictureRole,
        job: &Job,
        mut write: impl FnMut(usize, Vec4),
    ) -> Result<(), SynthesisError> {
        let read_atlas =
            || self.atlas.companion(&[Layer { picture: &self.surroundings.read(layer.pixel), kind: layer.kind }]);
        let companion = (role == PictureRole::Companion).then(read_atlas).transpose()?;
        let atlas = companion.as_ref().unwrap_or(&self.atlas);
        let mut picture = self.canvas.read(|index| layer.kind.to_working((layer.pixel)(index)));
        self.map.copy_onto(&mut picture, atlas);
        let is_kept = map(&self.map.sources, |source| source == ExemplarPixel::NONE);
        let levels = self.depth.max(8).ilog2().min(8);
        self.map.level(&mut picture, atlas, levels, Some(&is_kept), job)?;
        atlas.hold_to_palette(&mut picture);
        let picture = atlas.restore(picture);
        for (at, (&pixel, &is_kept)) in ExemplarPixel::all(picture.size).zip(picture.cells.iter().zip(&is_kept.cells)) {
            if !is_kept {
                write(self.canvas.index(at.x.into(), at.y.into()), pixel);
            }
        }
        job.set_progress(1.0);
        Ok(())
    }

    /// The memory that the plan holds.
    pub fn bytes(&self) -> usize {
        self.atlas.bytes() + self.map.bytes()
    }
}

/// Which columns and which rows have a pixel of the hole.
fn marked_lines(mask: &[f32], width: usize) -> [Vec<bool>; 2] {
    // A fold has no early exit, and so compiles to vector instructions.
    let has_hole = |line: &[f32]| line.iter().fold(false, |found, &value| found | (value > 0.5));
    let rows: Vec<bool> = mask.par_chunks(width).map(has_hole).collect();
    let mut columns = vec![false; width];
    for (line, _) in mask.chunks(width).zip(&rows).filter(|(_, is_marked)| **is_marked) {
        for (is_marked, &value) in columns.iter_mut().zip(line) {
            *is_marked |= value > 0.5;
        }
    }
    [columns, rows]
}

/// Whether the picture shows no seam where it wraps, as far as the hole leaves its edges to judge by.
fn tiles(input: LazyLayer, in_hole: impl Fn(usize) -> bool) -> bool {
    let (wide, tall) = (input.size.width as usize, input.size.height as usize);
    let step = |a: usize, b: usize| {
        let [a, b] = [a, b].map(|index| input.kind.to_working((input.pixel)(index)));
        a.distance(b)
    };
    let is_seamless = |lines: &mut dyn Iterator<Item = [usize; 4]>| {
        let (mut across, mut beside) = (0.0, 0.0);
        for [before_last, last, first, second] in lines.filter(|line| !line.iter().any(|&index| in_hole(index))) {
            across += step(last, first);
            beside += step(before_last, last).midpoint(step(first, second));
        }
        across <= TILING_STEP * beside
    };
    wide.min(tall) >= 4
        && is_seamless(&mut (0..tall).map(|y| [wide - 2, wide - 1, 0, 1].map(|x| y * wide + x)))
        && is_seamless(&mut (0..wide).map(|x| [tall - 2, tall - 1, 0, 1].map(|y| y * wide + x)))
}

/// For each pixel, the number of steps across and down to the nearest one outside the hole.
fn distances(hole: &Grid<bool>) -> Grid<u32> {
    let far = hole.size.width + hole.size.height;
    let mut distances = map(hole, |in_hole| if in_hole { far } else { 0 });
    let stride = width(hole);
    // The second sweep is the first one on the picture turned round.
    for _ in 0..2 {
        for y in 0..height(hole) {
            let mut left = far;
            for x in 0..stride {
                let above = y.checked_sub(1).map_or(far, |y| row(&distances, y)[x]);
                let distance = &mut distances.cells[y * stride + x];
                *distance = (*distance).min(left.min(above) + 1);
                left = *distance;
            }
        }
        distances.cells.reverse();
    }
    distances
}
