//! Curves are written as lists for `curves.wgsl` to read. For drawing, a curve is flattened and its pieces are sorted
//! into cells, so that a pixel looks at a few of them however long the curve is.

use glam::{IVec2, Vec2, Vec4};

use super::cells::{Cells, CurvePiece};
use super::{CurveFunction, Spline};

/// Under half a pixel at 4096², and the test of flatness errs on the safe side.
const TOLERANCE: f32 = 1e-4;
const LONGEST_PIECE: f32 = 0.25;
const PIECE_LIMIT: usize = 1_000_000;
/// Keeps the nearest piece known far enough out to antialias a picture of 128 pixels.
const LEAST_REACH: f32 = 0.004;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the curve is too long to draw: it needs more than {PIECE_LIMIT} straight pieces")]
pub struct TooLong;

#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub width: f32,
    /// How far outside the line the nearest piece must be known.
    pub reach: f32,
    pub wrap: bool,
}

impl Pen {
    /// How far outside the line its table does know the nearest piece.
    pub fn known_reach(self) -> f32 {
        self.reach.max(LEAST_REACH)
    }
}

/// A header, four control points for each segment, and then the arc lengths, if any.
pub fn segments(spline: &Spline, lengths: &[f32]) -> Vec<Vec4> {
    let header = Vec4::new(spline.segments.len() as f32, f32::from(spline.closed), lengths.len() as f32, 0.0);
    let points = spline.segments.iter().flat_map(|segment| segment.0).map(|point| point.extend(0.0));
    [header].into_iter().chain(points).chain(lengths.iter().copied().map(Vec4::splat)).collect()
}

/// A header with `side`, the start and end of each list, and then the lists.
pub fn indexed(side: usize, lists: &[Vec<Vec4>]) -> Vec<Vec4> {
    let mut table = Vec::with_capacity(1 + lists.len() + lists.iter().map(Vec::len).sum::<usize>());
    table.push(Vec4::splat(side as f32));
    let mut start = 1 + lists.len();
    for list in lists {
        table.push(Vec4::new(start as f32, (start + list.len()) as f32, 0.0, 0.0));
        start += list.len();
    }
    for list in lists {
        table.extend_from_slice(list);
    }
    table
}

fn pieces(spline: &Spline, radius: impl Fn(f32) -> f32, fewest: f32) -> Result<Vec<CurvePiece>, TooLong> {
    let corners: Vec<Vec2> =
        spline.flatten(TOLERANCE).take(PIECE_LIMIT + 1).map(|corner| corner.position.truncate()).collect();
    let total: f32 = corners.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>().max(1e-12);
    if corners.len() as f32 + total / LONGEST_PIECE > PIECE_LIMIT as f32 {
        return Err(TooLong);
    }
    let mut pieces = Vec::new();
    let mut behind = 0.0;
    for pair in corners.windows(2) {
        let length = pair[0].distance(pair[1]);
        let parts = (length / LONGEST_PIECE.min(total / fewest)).ceil().max(1.0);
        for part in 0..parts as u32 {
            let shares = Vec2::new(part as f32, part as f32 + 1.0) / parts;
            let along = (behind + shares * length) / total;
            let point = |share: f32| if share < 1.0 { pair[0].lerp(pair[1], share) } else { pair[1] };
            pieces.push(CurvePiece { ends: shares.to_array().map(point), radii: along.map(&radius), along });
        }
        behind += length;
    }
    Ok(pieces)
}

/// The whole shifts that bring some of the box from `min` to `max` into the unit square.
fn shifts(min: Vec2, max: Vec2) -> impl Iterator<Item = IVec2> {
    let (first, last) = (min.floor().as_ivec2(), max.floor().as_ivec2());
    (first.y..=last.y).flat_map(move |y| (first.x..=last.x).map(move |x| -IVec2::new(x, y)))
}

/// For each cell of a grid, the pieces that can be the nearest to some point in it, two entries each.
pub fn nearest(spline: &Spline, profile: Option<&CurveFunction>, pen: Pen) -> Result<Vec<Vec4>, TooLong> {
    let radius = |along: f32| pen.width / 2.0 * profile.map_or(1.0, |profile| profile.at(along).clamp(0.0, 4.0));
    let mut pieces = pieces(spline, radius, if profile.is_some() { 256.0 } else { 1.0 })?;
    let reach = pen.known_reach();
    if pen.wrap {
        let copies = pieces.iter().flat_map(|&piece| {
            // Past half a period, another copy of the same piece is always nearer.
            let [a, b] = piece.ends;
            let margin = (piece.radii.max_element() + reach).min(0.5);
            shifts(a.min(b) - margin, a.max(b) + margin).map(move |shift| piece.shifted(shift))
        });
        pieces = copies.collect();
    }
    let side = if pieces.len() > 2000 { 256 } else { 128 };
    Ok(Cells { side, reach }.table(&pieces))
}

/// For each of some rows, the pieces of a closed curve that cross it, one entry each.
pub fn rows(spline: &Spline, wrap: bool) -> Result<Vec<Vec4>, TooLong> {
    const ROWS: usize = 1024;
    let pieces = pieces(spline, |_| 0.0, 1.0)?;
    let ends = || pieces.iter().flat_map(|piece| piece.ends);
    let (min, max) = (ends().fold(Vec2::MAX, Vec2::min), ends().fold(Vec2::MIN, Vec2::max));
    if wrap && (max - min + 2.0).element_product() * pieces.len() as f32 > 4.0 * PIECE_LIMIT as f32 {
        return Err(TooLong);
    }
    let mut lists = vec![Vec::new(); ROWS];
    for shift in if wrap { shifts(min, max) } else { shifts(Vec2::ZERO, Vec2::ZERO) } {
        for [a, b] in pieces.iter().map(|piece| piece.shifted(shift).ends) {
            let [first, last] = [a.y.min(b.y), a.y.max(b.y)].map(|y| (y * ROWS as f32).floor() as isize);
            for row in first.max(0)..=last.min(ROWS as isize - 1) {
                lists[row as usize].push(Vec4::from((a, b)));
            }
        }
    }
    Ok(indexed(ROWS, &lists))
}
