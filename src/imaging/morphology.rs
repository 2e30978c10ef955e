//! Dilation and erosion take the greatest or least value within a disc round each pixel.
//!
//! A disc of pixels is a convex polygon, and that is the Minkowski sum of half its sides. A side of n lattice steps
//! takes log₂ n comparisons of two shifted pictures. Rows stream through all the comparisons while they are in the
//! cache, so a disc of radius r costs a few times r^⅔ vector operations for each pixel.

use std::collections::VecDeque;

use glam::{I64Vec2, UVec2};
use rayon::prelude::*;

use super::{Border, Plane};
use crate::base::{Cancelled, Job};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    Greatest,
    Least,
}

/// `radii` are the disc's, in pixels across and down.
pub fn over_disc(
    plane: &Plane,
    radii: UVec2,
    extreme: Extreme,
    border: Border,
    job: &Job,
) -> Result<Vec<f32>, Cancelled> {
    // The least value is the negative of the greatest negative.
    let sign = if extreme == Extreme::Greatest { 1.0 } else { -1.0 };
    let width = plane.width();
    let reach = radii.as_i64vec2();
    let shifts = shifts_of_disc(reach);
    let padded_row = |y: i64| {
        let row = plane.row(border.index(y, plane.height()));
        let beyond = |x: i64| sign * row[border.index(x, width)];
        let mut values = Vec::with_capacity(width + 2 * reach.x as usize);
        values.extend((-reach.x..0).map(beyond));
        values.extend(row.iter().map(|value| sign * value));
        values.extend((width as i64..width as i64 + reach.x).map(beyond));
        ShrinkingRow { values, start: 0 }
    };
    let band_height = plane.height().div_ceil(rayon::current_num_threads()).max(reach.y as usize);
    let mut result = vec![0.0; plane.size.area()];
    result.par_chunks_mut(band_height * width).enumerate().try_for_each(|(band, rows)| {
        let mut stages: Vec<ComparisonStage> =
            shifts.iter().map(|&shift| ComparisonStage { shift, waiting: VecDeque::new() }).collect();
        let first = (band * band_height) as i64 - reach.y;
        let finished = (first..).filter_map(|y| stages.iter_mut().try_fold(padded_row(y), |row, it| it.push(row)));
        for (target, row) in rows.chunks_mut(width).zip(finished) {
            job.proceed()?;
            for (target, value) in target.iter_mut().zip(&row.values[row.start..]) {
                *target = sign * value;
            }
        }
        Ok(())
    })?;
    Ok(result)
}

/// A row that loses values at its ends with each comparison.
#[derive(Clone)]
struct ShrinkingRow {
    values: Vec<f32>,
    start: usize,
}

/// Compares a picture with itself shifted, one row at a time.
struct ComparisonStage {
    shift: I64Vec2,
    waiting: VecDeque<ShrinkingRow>,
}

impl ComparisonStage {
    /// Gives nothing until the row that is `shift` further down has come.
    fn push(&mut self, row: ShrinkingRow) -> Option<ShrinkingRow> {
        self.waiting.push_back(row);
        let mut upper = match self.shift.y as usize {
            0 => self.waiting.back()?.clone(),
            rows if self.waiting.len() > rows => self.waiting.pop_front()?,
            _ => return None,
        };
        let lower = self.waiting.back()?;
        let (left, right) = ((-self.shift.x).max(0) as usize, self.shift.x.max(0) as usize);
        upper.start += left;
        upper.values.truncate(upper.values.len() - right);
        for (kept, &other) in upper.values[upper.start..].iter_mut().zip(&lower.values[lower.start + right..]) {
            *kept = if other > *kept { other } else { *kept };
        }
        if self.shift.y == 0 {
            self.waiting.clear();
        }
        Some(upper)
    }
}

/// Shifts whose sums, each taken or left out, are the pixels of the disc. None points up.
fn shifts_of_disc(radii: I64Vec2) -> Vec<I64Vec2> {
    let corners = quarter_hull(radii);
    let slanted = corners.windows(2).map(|pair| pair[1] - pair[0]).filter(|side| side.x != 0);
    let upright = corners.iter().take_while(|corner| corner.x == radii.x).last().map_or(0, |corner| corner.y);
    let level = corners.last().map_or(0, |corner| corner.x);
    let sides = slanted.flat_map(|side| [side, side * I64Vec2::new(-1, 1)]);
    let mut shifts = Vec::new();
    for side in sides.chain([I64Vec2::new(2 * level, 0), I64Vec2::new(0, 2 * upright)]) {
        let steps = greatest_common_divisor(side.x.abs(), side.y);
        let mut covered = 0;
        while covered < steps {
            let more = (covered + 1).min(steps - covered);
            shifts.push(side / steps * more);
            covered += more;
        }
    }
    shifts
}

/// The corners of the disc's convex hull, from its right end to its bottom row.
fn quarter_hull(radii: I64Vec2) -> Vec<I64Vec2> {
    // Half a pixel more gives the disc flat ends, whose sides fill the gaps between the steps of the others.
    let outer = radii.as_dvec2() + 0.5;
    let mut corners: Vec<I64Vec2> = Vec::new();
    for y in 0..=radii.y {
        let next = I64Vec2::new((outer.x * (1.0 - (y as f64 / outer.y).powi(2)).sqrt()) as i64, y);
        while let [.., before, last] = corners[..]
            && (last - before).perp_dot(next - last) <= 0
        {
            corners.pop();
        }
        corners.push(next);
    }
    corners
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
