//! The CPU runs forward differences with the widest vector instructions that it has.
//!
//! Rows go in groups of as many as a register has lanes. First each lane walks its own row from wall to wall and
//! records one polynomial for each span, so set-up is vectorised though the rows meet their walls at different
//! places. Then each row is filled in order, the lanes now being neighbouring pixels.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::MIX_FACTORS;
use super::polynomial::{self, Arithmetic, NoiseCell, PolynomialShape};
use super::scan::{Scan, ScanAxis, ScanOctave};
use crate::base::{Cancelled, Job};

/// Restarting after this many additions bounds their drift.
const MOST_ADDITIONS: usize = 64;
const ROWS_PER_TASK: usize = 32;

/// Fills `pixels`, which holds whole rows of the scan.
pub fn fill(scan: &Scan, pixels: &mut [f32], job: &Job) -> Result<(), Cancelled> {
    fill_with(Level::new(), scan, pixels, job)
}

pub(super) fn fill_with(level: Level, scan: &Scan, pixels: &mut [f32], job: &Job) -> Result<(), Cancelled> {
    let bands = pixels.par_chunks_mut(scan.line_length as usize * ROWS_PER_TASK).enumerate();
    bands.try_for_each_init(Vec::new, |spans, (index, pixels)| {
        job.proceed()?;
        let band = ScanBand { scan, first_row: index * ROWS_PER_TASK, pixels, spans };
        match (scan.shape.moving_axes, scan.shape.fade_degree) {
            (1, 1) => band.fill::<1, 1, 4>(level),
            (1, 3) => band.fill::<1, 3, 4>(level),
            (1, _) => band.fill::<1, 5, 6>(level),
            (_, 1) => band.fill::<3, 1, 4>(level),
            (2, 3) => band.fill::<2, 3, 7>(level),
            (_, 3) => band.fill::<3, 3, 10>(level),
            _ => band.fill::<3, 5, 16>(level),
        }
        Ok(())
    })
}

#[derive(Clone, Copy)]
struct Lanes<S>(S);

impl<S: Simd> Arithmetic for Lanes<S> {
    type Number = S::f32s;

    #[inline(always)]
    fn constant(self, value: f32) -> S::f32s {
        S::f32s::splat(self.0, value)
    }

    #[inline(always)]
    fn subtract(self, a: S::f32s, b: S::f32s) -> S::f32s {
        a - b
    }

    #[inline(always)]
    fn multiply(self, a: S::f32s, b: S::f32s) -> S::f32s {
        a * b
    }

    #[inline(always)]
    fn multiply_add(self, a: S::f32s, b: S::f32s, c: S::f32s) -> S::f32s {
        a.mul_add(b, c)
    }
}

struct ScanBand<'a> {
    scan: &'a Scan,
    first_row: usize,
    pixels: &'a mut [f32],
    /// For each span: its length and then its terms, each as one register's worth of rows.
    spans: &'a mut Vec<f32>,
}

impl ScanBand<'_> {
    fn fill<const MOVING: usize, const FADE: usize, const TERMS: usize>(self, level: Level) {
        dispatch!(level, simd => self.fill_groups::<_, TERMS>(simd, PolynomialShape { moving_axes: MOVING, fade_degree: FADE }));
    }

    #[inline(always)]
    fn fill_groups<S: Simd, const TERMS: usize>(self, simd: S, shape: PolynomialShape) {
        let lanes = S::f32s::LEN;
        let width = self.scan.line_length as usize;
        let numbering = S::f32s::from_fn(simd, |lane| lane as f32);
        for (group, pixels) in self.pixels.chunks_mut(width * lanes).enumerate() {
            let rows = numbering + (self.first_row + group * lanes) as f32;
            record_spans::<S, TERMS>(Lanes(simd), shape, self.scan, rows, self.spans);
            let mut at = 0;
            for row in 0..pixels.len() / width {
                for span in self.spans.chunks_exact((TERMS + 1) * lanes) {
                    let length = span[row] as usize;
                    if length == 0 {
                        break;
                    }
                    let mut terms = [numbering; TERMS];
                    for k in 0..TERMS {
                        terms[k] = S::f32s::splat(simd, span[(k + 1) * lanes + row]);
                    }
                    fill_span(Lanes(simd), terms, numbering * (1.0 / lanes as f32), &mut pixels[at..], length);
                    at += length;
                }
            }
        }
    }
}

/// The polynomials' variable counts registers, not pixels.
#[inline(always)]
fn record_spans<S: Simd, const TERMS: usize>(
    math: Lanes<S>,
    shape: PolynomialShape,
    scan: &Scan,
    rows: S::f32s,
    spans: &mut Vec<f32>,
) {
    let unit = S::f32s::LEN as f32;
    let [constant, by_row, by_row_squared, by_step, by_both, by_step_squared] = scan.quadric;
    let row_value = (rows * by_row_squared + by_row) * rows + constant;
    let row_slope = rows * by_both + by_step;
    let longest = scan.longest_span.min(unit * MOST_ADDITIONS as f32);
    let mut step = math.constant(0.0);
    spans.clear();
    while step.simd_lt(scan.line_length as f32).any_true() {
        let mut terms = [math.constant(0.0); TERMS];
        terms[0] = (step * by_step_squared + row_slope).mul_add(step, row_value);
        terms[1] = (step * (2.0 * by_step_squared) + row_slope) * unit;
        terms[2] = math.constant(by_step_squared * unit * unit);
        let left = math.constant(scan.line_length as f32) - step;
        let mut to_wall = left;
        for octave in &scan.octaves {
            let cell = enter_cell(math, shape, octave, rows, step, &mut to_wall);
            polynomial::add_cell(math, shape, &cell, &mut terms);
        }
        // Noise is continuous, so a pixel exactly on a wall may go with either cell. A coordinate beyond float range
        // gives NaN, which `max_precise` drops.
        let length = (to_wall.floor() + 1.0).min(longest).max_precise(1.0).min(left);
        spans.extend_from_slice(length.as_slice());
        for term in &terms {
            spans.extend_from_slice(term.as_slice());
        }
        step += length;
    }
}

#[inline(always)]
fn enter_cell<S: Simd>(
    math: Lanes<S>,
    shape: PolynomialShape,
    octave: &ScanOctave,
    rows: S::f32s,
    step: S::f32s,
    to_wall: &mut S::f32s,
) -> NoiseCell<S::f32s> {
    let zero = math.constant(0.0);
    let amplitude = math.constant(octave.amplitude);
    let mut cell = NoiseCell { corners: [zero; 8], within: [zero; 3], stride: [zero; 3], fade: [zero; 6], amplitude };
    let mut hashes = [S::u32s::splat(math.0, octave.seed); 8];
    for (index, axis) in octave.axes.iter().enumerate() {
        let position = step.mul_add(axis.per_step, rows.mul_add(axis.per_line, axis.start));
        let floor = position.floor();
        cell.within[index] = position - floor;
        if index + shape.moving_axes >= 3 {
            // A step of more than a cell ends the span at once, and its powers could overflow.
            cell.stride[index] = math.constant(axis.per_step.clamp(-1.0, 1.0) * S::f32s::LEN as f32);
            *to_wall = to_wall.min((cell.within[index] - axis.wall).abs() * axis.steps_per_cell);
        }
        let [lower, upper] = wall_hashes(math, axis, floor);
        for corner in 0..1 << index {
            hashes[corner + (1 << index)] = hashes[corner] + upper;
            hashes[corner] += lower;
        }
    }
    for (corner, mut hash) in cell.corners.iter_mut().zip(hashes) {
        hash = (hash ^ (hash >> 16)) * MIX_FACTORS[0];
        hash = (hash ^ (hash >> 15)) * MIX_FACTORS[1];
        *corner = (hash >> 8).cast_signed().to_float();
    }
    for (lanes, term) in cell.fade.iter_mut().zip(octave.fade) {
        *lanes = math.constant(term);
    }
    cell
}

#[inline(always)]
fn wall_hashes<S: Simd>(math: Lanes<S>, axis: &ScanAxis, floor: S::f32s) -> [S::u32s; 2] {
    let lower = ((floor + 0.5) * axis.inverse_period).floor().mul_add(-axis.period, floor);
    let lower_hash = lower.to_int::<S::i32s>().cast_unsigned() * axis.hash_factor;
    let wraps = lower.simd_eq(axis.period - 1.0);
    [lower_hash, wraps.select(S::u32s::splat(math.0, 0), lower_hash + axis.hash_factor)]
}

/// Writes whole registers, past `length` if need be: the next span overwrites the excess.
#[inline(always)]
fn fill_span<S: Simd, const TERMS: usize>(
    math: Lanes<S>,
    mut terms: [S::f32s; TERMS],
    offsets: S::f32s,
    pixels: &mut [f32],
    length: usize,
) {
    let lanes = S::f32s::LEN;
    let registers = length.div_ceil(lanes);
    if registers < TERMS {
        // So short a span does not repay setting up the differences.
        let mut x = offsets;
        for register in 0..registers {
            let mut value = terms[TERMS - 1];
            for from_top in 1..TERMS {
                value = value.mul_add(x, terms[TERMS - 1 - from_top]);
            }
            store::<S>(value, &mut pixels[register * lanes..]);
            x += 1.0;
        }
        return;
    }
    polynomial::shift(math, &mut terms, TERMS - 1, offsets);
    polynomial::to_differences(math, &mut terms, TERMS - 1);
    for register in 0..registers {
        store::<S>(terms[0], &mut pixels[register * lanes..]);
        for k in 0..TERMS - 1 {
            terms[k] += terms[k + 1];
        }
    }
}

#[inline(always)]
fn store<S: Simd>(value: S::f32s, pixels: &mut [f32]) {
    match pixels.get_mut(..S::f32s::LEN) {
        Some(whole) => value.store_slice(whole),
        None => store_part(value.to_array().as_ref(), pixels),
    }
}

#[cold]
fn store_part(values: &[f32], pixels: &mut [f32]) {
    pixels.copy_from_slice(&values[..pixels.len()]);
}
