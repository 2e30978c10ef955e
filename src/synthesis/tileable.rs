//! A photograph is made to tile by laying a strip from its interior over each pair of opposite edges, and joining it on
//! both sides. Nothing is moved or scaled, and the middle of the picture stays as it is.

use glam::Vec4;
use rayon::prelude::*;

use super::error::{SynthesisError, check_range, check_same_exemplar};
use super::filter::{FilterEdge, copy_rows, height, row, transposed, width};
use super::layer::Layer;
use super::levelling::StepLimits;
use super::lighting::even_out;
use super::seam::{Blend, PatchPixels, join};
use crate::base::{Cancelled, Grid, Job, Size};

/// A strip's fit is measured on about this many rows and columns.
const ROWS_COMPARED: usize = 96;
const COLUMNS_COMPARED: usize = 192;

/// All that the search depends on, besides the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TileableSettings {
    /// How far in from each edge the picture may change, as a fraction of its side, from 0.01 to 0.25.
    pub overlap: f32,
    /// How much of the uneven lighting is taken out, from 0 to 1.
    pub even_lighting: f32,
}

impl Default for TileableSettings {
    fn default() -> Self {
        Self { overlap: 0.1, even_lighting: 0.0 }
    }
}

/// Which strips cover the edges.
#[derive(Clone, Debug, PartialEq)]
pub struct TileablePlan {
    size: Size,
    even_lighting: f32,
    left_and_right: SeamOverlap,
    top_and_bottom: SeamOverlap,
}

impl TileablePlan {
    /// Finds the strips that best fit the edges.
    pub fn search(input: Layer, settings: &TileableSettings, job: &Job) -> Result<Self, SynthesisError> {
        check_range("overlap", settings.overlap, 0.01..=0.25)?;
        check_range("even_lighting", settings.even_lighting, 0.0..=1.0)?;
        let mut picture = input.working()?;
        even_out(&mut picture, input.kind, settings.even_lighting);
        let top_and_bottom = SeamOverlap::find(&picture, settings.overlap, job)?;
        job.set_progress(0.5);
        let left_and_right = SeamOverlap::find(&transposed(&picture), settings.overlap, job)?;
        job.set_progress(1.0);
        Ok(Self { size: picture.size, even_lighting: settings.even_lighting, left_and_right, top_and_bottom })
    }

    /// Builds the output for the input, or for a `companion` map with the input's seams, at the input's size.
    /// A companion keeps its own lighting.
    pub fn compose(
        &self,
        input: Layer,
        companion: Option<Layer>,
        blend: Blend,
        job: &Job,
    ) -> Result<Grid<Vec4>, SynthesisError> {
        check_same_exemplar(self.size, input.picture.size)?;
        let mut pixels = PatchPixels {
            exemplar: input.working()?,
            companion: companion.map(|companion| companion.working_at(self.size)).transpose()?,
        };
        even_out(&mut pixels.exemplar, input.kind, self.even_lighting);
        job.proceed()?;
        pixels = pixels.map(transposed);
        self.left_and_right.lay(&mut pixels, blend, FilterEdge::Mirror, job)?;
        job.set_progress(0.5);
        pixels = pixels.map(transposed);
        self.top_and_bottom.lay(&mut pixels, blend, FilterEdge::Wrap, job)?;
        job.set_progress(1.0);
        Ok(companion.unwrap_or(input).restore(pixels.into_output()))
    }

    /// The memory that the plan holds.
    pub fn bytes(&self) -> usize {
        size_of_val(self)
    }
}

/// The `overlap` rows above row `middle` go over the bottom of the picture, and as many from there down over its top.
#[derive(Clone, Copy, Debug, PartialEq)]
struct SeamOverlap {
    middle: usize,
    overlap: usize,
}

impl SeamOverlap {
    fn find(picture: &Grid<Vec4>, fraction: f32, job: &Job) -> Result<Self, Cancelled> {
        let rows = height(picture);
        let overlap = ((rows as f32 * fraction).round() as usize).max(2).min(rows / 4);
        let stride = width(picture).div_ceil(COLUMNS_COMPARED);
        let thinned: Vec<Vec<Vec4>> =
            (0..rows).into_par_iter().map(|y| row(picture, y).iter().step_by(stride).copied().collect()).collect();
        let difference = |a: usize, b: usize| {
            let squares = thinned[a].iter().zip(&thinned[b]).map(|(&a, &b)| (a - b) * (a - b));
            f64::from(squares.sum::<Vec4>().element_sum())
        };
        let misfit = |middle: usize| -> f64 {
            let compared = (0..overlap).step_by(overlap.div_ceil(ROWS_COMPARED).max(1));
            compared.map(|y| difference(middle + y, y) + difference(middle - 1 - y, rows - 1 - y)).sum()
        };
        // The strip keeps clear of the rows that it replaces, or it would show twice side by side.
        let clearance = (2 * overlap).min(rows * 3 / 8).max(overlap);
        let middles = (clearance..rows - clearance + 1).into_par_iter();
        let misfits: Vec<f64> =
            middles.map(|middle| job.proceed().map(|()| misfit(middle))).collect::<Result<_, _>>()?;
        let best = (0..misfits.len()).min_by(|&a, &b| misfits[a].total_cmp(&misfits[b])).unwrap_or_default();
        Ok(Self { middle: clearance + best, overlap })
    }

    fn lay(self, pixels: &mut PatchPixels, blend: Blend, ends: FilterEdge, job: &Job) -> Result<(), Cancelled> {
        let Self { middle, overlap } = self;
        let last = height(&pixels.exemplar) - overlap;
        let strip = |start: usize| pixels.map(|picture| copy_rows(picture, start..start + overlap));
        let (mut top, mut bottom) = (strip(middle), strip(last));
        let (top_joined, bottom_joined) = rayon::join(
            || join(&mut top, &strip(0), blend, StepLimits::NONE, ends, job),
            || join(&mut bottom, &strip(middle - overlap), blend, StepLimits::NONE, ends, job),
        );
        top_joined.and(bottom_joined)?;
        for (strip, start) in [(top, 0), (bottom, last)] {
            pixels.update_from(&strip, |picture, strip| {
                picture.cells[start * width(strip)..][..strip.cells.len()].copy_from_slice(&strip.cells);
            });
        }
        Ok(())
    }
}
