//! Levelling removes the steps in tone where pieces of an exemplar meet.
//!
//! A step that is like most others along the seams is a change of tone, and is spread over the pieces on both sides.
//! A far larger one is a feature that a seam has cut. Spreading that would leave its ghost, so it stays.

use glam::Vec4;

use super::atlas::Atlas;
use super::filter::{
    FilterEdge, add_expanded, filled, folded_row, from_fn, from_rows, map, reduce_within, row, update_rows, update_with,
};
use super::layer::LayerKind;
use crate::base::{Cancelled, Grid, Job};

/// A step of this many times the median is levelled by half.
const OUTLIER: f32 = 3.0;
/// The weights of the Jacobi relaxations on each level. They are Chebyshev's for the finer half of the spectrum.
const RELAXATIONS: [f32; 2] = [0.5617, 1.3895];

/// The least and the most that may count as the largest change of tone.
#[derive(Clone, Copy)]
pub struct StepLimits {
    least: f32,
    most: f32,
}

impl StepLimits {
    /// For a picture whose light may differ by any amount from side to side.
    pub const NONE: Self = Self { least: 1e-10, most: f32::INFINITY };

    /// For pieces of an atlas. The eye judges a step in colour against white, and one in data against the data's range.
    pub fn for_atlas(atlas: &Atlas) -> Self {
        let range = atlas.palette.extent().max(if atlas.kind == LayerKind::Colour { 1.0 } else { 1e-9 });
        Self { least: 0.1 * range, most: 0.25 * range }
    }
}

/// Tells changes of tone from cut features.
#[derive(Clone, Copy)]
pub struct StepFilter {
    /// The step that is levelled by half.
    limit: f32,
}

impl StepFilter {
    pub fn for_steps(steps: impl Iterator<Item = Vec4>, limits: StepLimits) -> Self {
        let mut squares: Vec<f32> = steps.map(Vec4::length_squared).collect();
        let middle = squares.len() / 2;
        let median = if squares.is_empty() { 0.0 } else { *squares.select_nth_unstable_by(middle, f32::total_cmp).1 };
        Self { limit: (OUTLIER * median.sqrt()).clamp(limits.least, limits.most) }
    }

    /// The share of a step that is to be levelled.
    #[inline]
    pub fn share(self, step: Vec4) -> f32 {
        (1.5 - step.length() / self.limit).clamp(0.0, 1.0)
    }
}

/// The offsets that level the steps, over about 2^`levels` pixels. `outflow` has the sum of the steps from each pixel to
/// its four neighbours. This is Poisson's equation, solved from coarse to fine.
pub fn offsets(outflow: &Grid<Vec4>, levels: u32, edge: FilterEdge, job: &Job) -> Result<Grid<Vec4>, Cancelled> {
    job.proceed()?;
    let mut solution = filled(outflow.size, Vec4::ZERO);
    if levels > 0 && outflow.size.longer_side() > 2 {
        // A coarser pixel has four times the area, and so four times the outflow.
        let coarse = offsets(&reduce_within(outflow, edge), levels - 1, edge, job)?;
        add_expanded(&mut solution, &coarse, 4.0, edge);
    }
    let mut next = filled(outflow.size, Vec4::ZERO);
    for weight in RELAXATIONS {
        job.proceed()?;
        relax(&solution, outflow, weight, edge, &mut next);
        std::mem::swap(&mut solution, &mut next);
    }
    Ok(solution)
}

fn relax(solution: &Grid<Vec4>, outflow: &Grid<Vec4>, weight: f32, edge: FilterEdge, next: &mut Grid<Vec4>) {
    update_rows(next, |y, out| {
        let [above, below] = [-1, 1].map(|dy| &folded_row(solution, y as isize + dy, edge)[..out.len()]);
        let line = edge.pad(row(solution, y), 1);
        let outflow = &row(outflow, y)[..out.len()];
        for (x, (out, line)) in out.iter_mut().zip(line.windows(3)).enumerate() {
            let balanced = 0.25 * ((line[0] + line[2]) + (above[x] + below[x]) + outflow[x]);
            *out = line[1] + weight * (balanced - line[1]);
        }
    });
}

/// Changes `offsets` smoothly so that they are zero on the `pinned` pixels.
pub fn pin(offsets: &mut Grid<Vec4>, pinned: &Grid<bool>) {
    let weights = map(pinned, f32::from);
    let known = from_fn(offsets.size, |x, y| row(offsets, y)[x] * row(&weights, y)[x]);
    update_with(offsets, &extended(known, &weights), |offset, extended| *offset -= extended);
}

/// Pull-push interpolation: fills in `values`, which are multiplied by their `weights`, wherever those are below 1.
fn extended(values: Grid<Vec4>, weights: &Grid<f32>) -> Grid<Vec4> {
    if values.size.area() == 1 {
        return map(&values, |value| value / weights.cells[0].max(1e-12));
    }
    let mut coarse = reduce_within(&values, FilterEdge::Mirror);
    let mut coarse_weights = reduce_within(weights, FilterEdge::Mirror);
    // A pixel that is partly known counts as more, so that values come from near by.
    let gains = map(&coarse_weights, |weight| 1.0 / weight.max(0.5));
    update_with(&mut coarse, &gains, |value, gain| *value *= gain);
    update_with(&mut coarse_weights, &gains, |weight, gain| *weight *= gain);
    let mut guessed = filled(values.size, Vec4::ZERO);
    add_expanded(&mut guessed, &extended(coarse, &coarse_weights), 1.0, FilterEdge::Mirror);
    from_rows(values.size, |y, out| {
        for (x, out) in out.iter_mut().enumerate() {
            *out = row(&values, y)[x] + row(&guessed, y)[x] * (1.0 - row(weights, y)[x]);
        }
    })
}
