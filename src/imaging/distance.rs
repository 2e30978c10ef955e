//! The exact distance to a mask's outline is found by Felzenszwalb and Huttenlocher's lower envelope of parabolas.
//!
//! The outline is the points where the mask crosses ½ between two neighbouring pixels. They lie between the pixels'
//! centres, so a bevel of a smooth mask shows no steps.

use rayon::prelude::*;

use super::{Border, MASK_LEVEL, Plane};
use crate::base::{Cancelled, Job, Size};

/// The distance where there is no outline. No two points of the unit square are as far apart.
const FAR: f32 = 2.0;

/// In texture units, and negative inside the mask.
pub fn signed(mask: &Plane, border: Border, job: &Job) -> Result<Vec<f32>, Cancelled> {
    let turned = transposed(mask);
    let to_row_crossings = transposed(&squared_to_row_crossings(mask, border, job)?);
    let mut distances = squared_to_row_crossings(&turned, border, job)?.values.into_owned();
    let others = to_row_crossings.values.par_iter().zip(&*mask.values);
    distances.par_iter_mut().zip(others).for_each(|(distance, (&other, &value))| {
        *distance = distance.min(other).sqrt().min(FAR) * if value > MASK_LEVEL { -1.0 } else { 1.0 };
    });
    Ok(distances)
}

/// The squared distance to the nearest crossing that lies within a row. The result is transposed.
fn squared_to_row_crossings(mask: &Plane, border: Border, job: &Job) -> Result<Plane<'static>, Cancelled> {
    let mut along_rows = vec![0.0; mask.size.area()];
    let rows = along_rows.par_chunks_mut(mask.width()).enumerate();
    rows.for_each(|(y, squares)| within_row(mask.row(y), border, squares));
    let mut columns = transposed(&Plane { size: mask.size, values: along_rows.into() });
    let lines = columns.values.to_mut().par_chunks_mut(mask.height());
    lines.try_for_each_init(Vec::new, |envelope, line| {
        lower_envelope(line, border, envelope);
        job.proceed()
    })?;
    Ok(columns)
}

fn within_row(row: &[f32], border: Border, squares: &mut [f32]) {
    let length = row.len();
    let crossing = |x: usize| {
        let (here, next) = (row[x], row[border.index(x as i64 + 1, length)]);
        let share = || Some((MASK_LEVEL - here) / (next - here)).filter(|it| it.is_finite()).unwrap_or(0.5);
        ((here > MASK_LEVEL) != (next > MASK_LEVEL)).then(|| x as f32 + share())
    };
    let mut crossings: Vec<f32> = (0..length).filter_map(crossing).collect();
    let (before, after) = match (crossings.first(), crossings.last(), border) {
        (Some(first), Some(last), Border::Wrap) => (last - length as f32, first + length as f32),
        _ => (f32::NEG_INFINITY, f32::INFINITY),
    };
    crossings.insert(0, before);
    crossings.push(after);
    let mut next = 1;
    for (x, square) in squares.iter_mut().enumerate() {
        while crossings[next] < x as f32 {
            next += 1;
        }
        let pixels = (crossings[next] - x as f32).min(x as f32 - crossings[next - 1]);
        *square = (pixels / length as f32).powi(2);
    }
}

/// One parabola of an envelope, in pixels.
struct Parabola {
    apex: f64,
    height: f64,
    /// Where it becomes the lowest.
    start: f64,
}

/// Replaces each value by the least sum of a value and its squared distance along the line.
fn lower_envelope(line: &mut [f32], border: Border, envelope: &mut Vec<Parabola>) {
    let length = line.len();
    let scale = (length * length) as f64;
    // A copy beyond an end can be the lowest only if it is nearer than that end's own value.
    let reach = |end: f32| match border {
        Border::Wrap => (end.sqrt().min(0.5) * length as f32) as i64 + 1,
        Border::Clamp => 0,
    };
    envelope.clear();
    for index in -reach(line[0])..length as i64 + reach(line[length - 1]) {
        let apex = index as f64;
        let height = f64::from(line[border.index(index, length)]) * scale;
        if height.is_infinite() {
            continue;
        }
        let mut start = f64::NEG_INFINITY;
        while let Some(last) = envelope.last() {
            start = 0.5 * ((height - last.height) / (apex - last.apex) + apex + last.apex);
            if start > last.start {
                break;
            }
            envelope.pop();
        }
        envelope.push(Parabola { apex, height, start });
    }
    if envelope.is_empty() {
        return;
    }
    let mut lowest = 0;
    for (index, value) in line.iter_mut().enumerate() {
        while envelope.get(lowest + 1).is_some_and(|next| next.start < index as f64) {
            lowest += 1;
        }
        let Parabola { apex, height, .. } = envelope[lowest];
        *value = (((index as f64 - apex).powi(2) + height) / scale) as f32;
    }
}

fn transposed(plane: &Plane) -> Plane<'static> {
    // So many columns share a line of the cache.
    const BLOCK: usize = 16;
    let height = plane.height();
    let mut values = vec![0.0; plane.size.area()];
    values.par_chunks_mut(BLOCK * height).enumerate().for_each(|(block, columns)| {
        for top in (0..height).step_by(BLOCK) {
            for (x, column) in (block * BLOCK..).zip(columns.chunks_mut(height)) {
                for (y, value) in (top..).zip(column[top..].iter_mut().take(BLOCK)) {
                    *value = plane.values[y * plane.width() + x];
                }
            }
        }
    });
    Plane { size: Size::new(plane.size.height, plane.size.width), values: values.into() }
}
