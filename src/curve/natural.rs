//! Tridiagonal solves find, in linear time, the tangents that make an interpolating spline C².

use glam::Vec3;

/// Past this many points the influence of one on another is below float precision: it falls by 2 − √3 a point.
const REACH: usize = 16;

/// An open spline has no second derivative at its ends.
pub fn open_tangents(points: &[Vec3]) -> Vec<Vec3> {
    solve(points.len(), |i| points[i])
}

/// The cyclic system equals the open one over the loop repeated without end. Since influence dies within
/// [`REACH`], a short run-in on both sides gives the same floats as solving it outright.
pub fn closed_tangents(points: &[Vec3]) -> Vec<Vec3> {
    let count = points.len();
    let mut tangents = solve(count + 2 * REACH, |i| points[(i + REACH * (count - 1)) % count]);
    tangents.truncate(REACH + count);
    tangents.drain(..REACH);
    tangents
}

/// The Thomas algorithm on rows (2, 1), (1, 4, 1), …, (1, 2).
fn solve(count: usize, point: impl Fn(usize) -> Vec3) -> Vec<Vec3> {
    let last = count - 1;
    let mut pivots: Vec<f32> = Vec::with_capacity(count);
    let mut tangents: Vec<Vec3> = Vec::with_capacity(count);
    for i in 0..count {
        let diagonal = if i == 0 || i == last { 2.0 } else { 4.0 };
        let right_side = 3.0 * (point((i + 1).min(last)) - point(i.saturating_sub(1)));
        let pivot = 1.0 / (diagonal - pivots.last().unwrap_or(&0.0));
        tangents.push((right_side - tangents.last().unwrap_or(&Vec3::ZERO)) * pivot);
        pivots.push(pivot);
    }
    for i in (0..last).rev() {
        tangents[i] = tangents[i] - pivots[i] * tangents[i + 1];
    }
    tangents
}
