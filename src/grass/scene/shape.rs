//! The curve of a blade is kept as the angle of each segment from the vertical, so that bending it in any way leaves
//! its length alone. Its outline is a width at each knot.

use glam::{Vec2, Vec4};

use super::Species;

/// The points along a blade, root and tip included.
pub(crate) const KNOTS: usize = 16;
pub(crate) const SEGMENTS: usize = KNOTS - 1;

/// The angle of each type at a bend of 1, where `along` runs 0..1: upright, arching, nodding and splayed.
pub(crate) fn droop(along: f32) -> Vec4 {
    Vec4::new(
        0.15 + 0.9 * along * along,
        0.25 + 2.2 * along.powf(1.4),
        0.2 + 0.4 * along + 3.0 * along.powi(3),
        0.8 + 1.4 * along,
    )
}

/// A species' own curve and outline.
pub(crate) struct BladeShape {
    /// Of the segment that ends at each knot, in radians.
    pub pitch: [f32; KNOTS],
    /// At each knot, as a share of the blade's width.
    pub width: [f32; KNOTS],
}

impl BladeShape {
    pub fn of(species: &Species) -> Self {
        let along = |knot: usize| knot as f32 / SEGMENTS as f32;
        let line = species.blade.as_deref().unwrap_or_default();
        let pitch = std::array::from_fn(|knot| {
            let segment = point_by_length(line, along(knot.max(1))) - point_by_length(line, along(knot.max(1) - 1));
            if segment == Vec2::ZERO { 0.0 } else { segment.x.atan2(segment.y) }
        });
        let width = std::array::from_fn(|knot| match species.profile.as_deref() {
            Some(widths @ [_, ..]) => {
                let at = along(knot) * (widths.len() - 1) as f32;
                let [from, to] = [at.floor(), at.ceil()].map(|index| widths[index as usize].clamp(0.0, 4.0));
                from + (to - from) * at.fract()
            }
            _ => (0.7 + 1.2 * along(knot)).min(1.0) * (1.0 - along(knot).powf(2.6)),
        });
        Self { pitch, width }
    }

    /// The area of a blade of length and width 1 that is drawn through some of its knots, and ends in a point.
    pub fn area(&self, knots: &[usize]) -> f32 {
        let width = |knot: usize| if knot == SEGMENTS { 0.0 } else { self.width[knot] };
        let strip = |pair: &[usize]| (width(pair[0]) + width(pair[1])) / 2.0 * (pair[1] - pair[0]) as f32;
        knots.windows(2).map(strip).sum::<f32>() / SEGMENTS as f32
    }
}

fn point_by_length(line: &[Vec2], share: f32) -> Vec2 {
    let mut left = share * line.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>();
    for pair in line.windows(2) {
        let length = pair[0].distance(pair[1]);
        if left < length {
            return pair[0].lerp(pair[1], left / length);
        }
        left -= length;
    }
    line.last().copied().unwrap_or_default()
}
