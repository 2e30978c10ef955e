//! These functions fill grids by rows, and blur, halve, double and resample them, all in parallel.

use std::ops::{Add, Mul, Range, Sub};

use rayon::prelude::*;

use crate::base::{Grid, Size};

/// Less work than this is not worth handing to another thread.
const PIXELS_PER_TASK: usize = 8192;

/// A value that filters can mix.
pub trait Sample:
    Copy + Default + Send + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self>
{
}
impl<T: Copy + Default + Send + Sync + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>> Sample for T {}

/// What lies beyond the edge of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterEdge {
    Mirror,
    Wrap,
}

impl FilterEdge {
    pub fn of_output(tile: bool) -> Self {
        if tile { Self::Wrap } else { Self::Mirror }
    }

    /// The index from 0 to `length - 1` that stands for `index`.
    #[inline]
    pub fn fold(self, index: isize, length: usize) -> usize {
        if (index as usize) < length {
            return index as usize;
        }
        match self {
            Self::Wrap => index.rem_euclid(length as isize) as usize,
            Self::Mirror => {
                let phase = index.rem_euclid(2 * length as isize) as usize;
                phase.min(2 * length - 1 - phase)
            }
        }
    }

    /// The index `step` away from `index`, unless that is beyond an edge that does not wrap.
    #[inline]
    pub fn neighbour(self, index: usize, step: isize, length: usize) -> Option<usize> {
        match index.wrapping_add_signed(step) {
            inside if inside < length => Some(inside),
            outside => (self == Self::Wrap).then(|| self.fold(outside as isize, length)),
        }
    }

    pub fn pad<T: Copy>(self, row: &[T], margin: usize) -> Vec<T> {
        let beyond = |index: isize| row[self.fold(index, row.len())];
        let mut padded = Vec::with_capacity(row.len() + 2 * margin);
        padded.extend((-(margin as isize)..0).map(beyond));
        padded.extend_from_slice(row);
        padded.extend((row.len() as isize..(row.len() + margin) as isize).map(beyond));
        padded
    }
}

#[inline]
pub fn width<T>(grid: &Grid<T>) -> usize {
    grid.size.width as usize
}

#[inline]
pub fn height<T>(grid: &Grid<T>) -> usize {
    grid.size.height as usize
}

pub fn size_of_sides(width: usize, height: usize) -> Size {
    Size::new(width as u32, height as u32)
}

#[inline]
pub fn row<T>(grid: &Grid<T>, y: usize) -> &[T] {
    &grid.cells[y * width(grid)..][..width(grid)]
}

#[inline]
pub fn folded_row<T>(grid: &Grid<T>, y: isize, edge: FilterEdge) -> &[T] {
    row(grid, edge.fold(y, height(grid)))
}

pub fn copy_rows<T: Copy>(grid: &Grid<T>, rows: Range<usize>) -> Grid<T> {
    let cells = grid.cells[rows.start * width(grid)..rows.end * width(grid)].to_vec();
    Grid { size: size_of_sides(width(grid), rows.len()), cells }
}

pub fn update_rows<T: Send>(grid: &mut Grid<T>, update: impl Fn(usize, &mut [T]) + Sync) {
    let width = width(grid).max(1);
    let rows = grid.cells.par_chunks_mut(width).enumerate().with_min_len(PIXELS_PER_TASK.div_ceil(width));
    rows.for_each(|(y, row)| update(y, row));
}

pub fn filled<T: Copy + Send + Sync>(size: Size, value: T) -> Grid<T> {
    // Touching fresh memory is a good part of the work, so that is shared out too.
    Grid { size, cells: (0..size.area()).into_par_iter().with_min_len(8 * PIXELS_PER_TASK).map(|_| value).collect() }
}

pub fn from_rows<T: Copy + Default + Send + Sync>(size: Size, fill: impl Fn(usize, &mut [T]) + Sync) -> Grid<T> {
    let mut grid = filled(size, T::default());
    update_rows(&mut grid, fill);
    grid
}

pub fn from_fn<T: Copy + Default + Send + Sync>(size: Size, value: impl Fn(usize, usize) -> T + Sync) -> Grid<T> {
    from_rows(size, |y, row| row.iter_mut().enumerate().for_each(|(x, cell)| *cell = value(x, y)))
}

pub fn map<T: Copy + Sync, U: Send>(grid: &Grid<T>, convert: impl Fn(T) -> U + Sync) -> Grid<U> {
    let cells = grid.cells.par_iter().with_min_len(PIXELS_PER_TASK).map(|&cell| convert(cell)).collect();
    Grid { size: grid.size, cells }
}

pub fn update_with<T: Send, U: Copy + Sync>(grid: &mut Grid<T>, other: &Grid<U>, update: impl Fn(&mut T, U) + Sync) {
    update_rows(grid, |y, cells| cells.iter_mut().zip(row(other, y)).for_each(|(cell, &other)| update(cell, other)));
}

pub fn transposed<T: Copy + Default + Send + Sync>(grid: &Grid<T>) -> Grid<T> {
    from_fn(Size::new(grid.size.height, grid.size.width), |x, y| grid.cells[x * width(grid) + y])
}

/// The grid read from `start` on, wrapping round.
pub fn rolled<T: Copy + Default + Send + Sync>(grid: &Grid<T>, [left, top]: [usize; 2]) -> Grid<T> {
    from_rows(grid.size, |y, cells| {
        cells.copy_from_slice(row(grid, (top + y) % height(grid)));
        cells.rotate_left(left % width(grid));
    })
}

/// The grid with `margin` more cells on every side.
pub fn padded<T: Copy + Default + Send + Sync>(grid: &Grid<T>, margin: usize, edge: FilterEdge) -> Grid<T> {
    from_rows(size_of_sides(width(grid) + 2 * margin, height(grid) + 2 * margin), |y, cells| {
        cells.copy_from_slice(&edge.pad(folded_row(grid, y as isize - margin as isize, edge), margin));
    })
}

#[inline]
pub fn add_scaled<T: Sample>(sum: &mut [T], values: &[T], weight: f32) {
    for (sum, &value) in sum.iter_mut().zip(values) {
        *sum = *sum + value * weight;
    }
}

/// A binomial blur with its taps `spacing` apart. The top and bottom are mirrored.
pub fn blur<T: Sample>(grid: &Grid<T>, spacing: usize, left_and_right: FilterEdge) -> Grid<T> {
    let mix = |out: &mut [T], taps: [&[T]; 5]| {
        let [a, b, c, d, e] = taps.map(|tap| &tap[..out.len()]);
        for (x, out) in out.iter_mut().enumerate() {
            *out = (a[x] + e[x]) * 0.0625 + (b[x] + d[x]) * 0.25 + c[x] * 0.375;
        }
    };
    from_rows(grid.size, |y, out| {
        let rows =
            [-2, -1, 0, 1, 2].map(|tap| folded_row(grid, y as isize + tap * spacing as isize, FilterEdge::Mirror));
        mix(out, rows);
        let line = left_and_right.pad(out, 2 * spacing);
        mix(out, [0, 1, 2, 3, 4].map(|tap| &line[tap * spacing..]));
    })
}

pub fn half_size(size: Size) -> Size {
    Size::new(size.width.div_ceil(2), size.height.div_ceil(2))
}

pub fn level_size(size: Size, level: usize) -> Size {
    Size::new(size.width.div_ceil(1 << level), size.height.div_ceil(1 << level))
}

/// The next coarser level. Each pixel lies at the middle of its four children.
pub fn reduce<T: Sample>(grid: &Grid<T>) -> Grid<T> {
    reduce_within(grid, FilterEdge::Mirror)
}

pub fn reduce_within<T: Sample>(grid: &Grid<T>, edge: FilterEdge) -> Grid<T> {
    let mix = |[a, b, c, d, e, f]: [T; 6]| (a + f) * (1.0 / 32.0) + (b + e) * (5.0 / 32.0) + (c + d) * (10.0 / 32.0);
    from_rows(half_size(grid.size), |y, out| {
        let [a, b, c, d, e, f] = [-2, -1, 0, 1, 2, 3].map(|tap| folded_row(grid, 2 * y as isize + tap, edge));
        let line: Vec<T> = (0..width(grid)).map(|x| mix([a[x], b[x], c[x], d[x], e[x], f[x]])).collect();
        let line = edge.pad(&line, 3);
        for (out, taps) in out.iter_mut().zip(line[1..].windows(6).step_by(2)) {
            *out = mix([taps[0], taps[1], taps[2], taps[3], taps[4], taps[5]]);
        }
    })
}

/// Adds `weight` times `coarse`, enlarged, to the next finer level.
pub fn add_expanded<T: Sample>(fine: &mut Grid<T>, coarse: &Grid<T>, weight: f32, edge: FilterEdge) {
    update_rows(fine, |y, out| {
        let far = folded_row(coarse, (y / 2) as isize + if y % 2 == 0 { -1 } else { 1 }, edge);
        let mixed = row(coarse, y / 2).iter().zip(far).map(|(&near, &far)| (near * 0.75 + far * 0.25) * weight);
        let line = edge.pad(&mixed.collect::<Vec<T>>(), 1);
        for (x, out) in out.iter_mut().enumerate() {
            *out = *out + line[x / 2 + 1] * 0.75 + line[x / 2 + 2 * (x % 2)] * 0.25;
        }
    });
}

struct FilterTap {
    index: usize,
    weight: f32,
}

/// A tent filter that is wide enough for the coarser of two lengths.
fn tent(to_index: usize, from: usize, to: usize) -> Vec<FilterTap> {
    let scale = from as f32 / to as f32;
    let center = (to_index as f32 + 0.5) * scale - 0.5;
    let radius = scale.max(1.0);
    let tap = |index: isize| FilterTap {
        index: FilterEdge::Mirror.fold(index, from),
        weight: (1.0 - (index as f32 - center).abs() / radius).max(0.0),
    };
    let mut taps: Vec<FilterTap> = ((center - radius).ceil() as isize..=(center + radius) as isize).map(tap).collect();
    let total: f32 = taps.iter().map(|tap| tap.weight).sum();
    for tap in &mut taps {
        tap.weight /= total;
    }
    taps
}

pub fn resample<T: Sample>(grid: &Grid<T>, size: Size) -> Grid<T> {
    let across: Vec<_> = (0..size.width as usize).map(|x| tent(x, width(grid), size.width as usize)).collect();
    from_rows(size, |y, out| {
        let mut line = vec![T::default(); width(grid)];
        for tap in tent(y, height(grid), size.height as usize) {
            add_scaled(&mut line, row(grid, tap.index), tap.weight);
        }
        for (out, taps) in out.iter_mut().zip(&across) {
            *out = taps.iter().fold(T::default(), |sum, tap| sum + line[tap.index] * tap.weight);
        }
    })
}
