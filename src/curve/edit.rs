//! An artist changes a curve by hand through these methods. They set joints, move, insert and remove points, and
//! convert between bases.

use glam::Vec3;

use super::{Basis, Controls};

/// How the two handles of a Bézier anchor are tied. It is read from where they are, so files need not store it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    Corner,
    /// G¹: in one line.
    Aligned,
    /// C¹: in one line, and equally long.
    Mirrored,
}

impl Controls {
    /// Whether a point is a Bézier handle, and not a point that the curve passes through or near.
    pub fn is_handle(&self, index: usize) -> bool {
        self.basis == Basis::Bezier && !index.is_multiple_of(3)
    }

    fn step(&self, index: usize, by: isize) -> Option<usize> {
        let moved = index as isize + by;
        let count = self.points.len() as isize;
        (self.closed || (0..count).contains(&moved)).then(|| moved.rem_euclid(count) as usize)
    }

    /// The anchor that a Bézier point is, or belongs to.
    pub fn anchor_of(&self, index: usize) -> usize {
        if self.is_handle(index) { (index + 1) / 3 * 3 % self.points.len() } else { index }
    }

    /// The handles before and after a Bézier anchor, if it has both.
    fn handles(&self, anchor: usize) -> Option<[usize; 2]> {
        Some([self.step(anchor, -1)?, self.step(anchor, 1)?]).filter(|_| self.basis == Basis::Bezier)
    }

    pub fn joint(&self, anchor: usize) -> Option<Joint> {
        let [before, after] = self.handles(anchor)?.map(|handle| self.points[handle] - self.points[anchor]);
        Some(match (before + after).length() {
            gap if gap <= 0.01 * after.length() => Joint::Mirrored,
            _ if before.normalize_or_zero().dot(after.normalize_or_zero()) < -0.9995 => Joint::Aligned,
            _ => Joint::Corner,
        })
    }

    /// A corner points its handles at the neighbouring anchors.
    pub fn set_joint(&mut self, anchor: usize, joint: Joint) {
        let Some(handles) = self.handles(anchor) else { return };
        let center = self.points[anchor];
        let [before, after] = handles.map(|handle| self.points[handle] - center);
        let direction = (after - before).normalize_or(Vec3::X);
        let offsets = match joint {
            Joint::Corner => {
                [-3, 3].map(|by| self.step(anchor, by).map_or(Vec3::ZERO, |other| (self.points[other] - center) / 3.0))
            }
            Joint::Aligned => [-direction * before.length(), direction * after.length()],
            Joint::Mirrored => [-1.0, 1.0].map(|side| side * direction * (before.length() + after.length()) / 2.0),
        };
        self.points[handles[0]] = center + offsets[0];
        self.points[handles[1]] = center + offsets[1];
    }

    /// An anchor takes its handles along, and a handle turns its partner as `joint` says.
    pub fn move_point(&mut self, index: usize, to: Vec3, joint: Joint) {
        let anchor = self.anchor_of(index);
        let by = to - self.points[index];
        self.points[index] = to;
        if !self.is_handle(index) {
            let handles = [-1, 1].map(|side| self.step(index, side).filter(|_| self.basis == Basis::Bezier));
            for handle in handles.into_iter().flatten() {
                self.points[handle] += by;
            }
        } else if let Some(pair) = self.handles(anchor)
            && let Some(other) = pair.into_iter().find(|&handle| handle != index)
        {
            let center = self.points[anchor];
            let length = self.points[other].distance(self.points[anchor]);
            match joint {
                Joint::Corner => {}
                Joint::Aligned => self.points[other] = center + (center - to).normalize_or_zero() * length,
                Joint::Mirrored => self.points[other] = 2.0 * center - to,
            }
        }
    }

    /// Adds a point at parameter `u`, and returns its index. A Bézier curve keeps its shape.
    pub fn insert(&mut self, u: f32) -> Option<usize> {
        let spline = self.spline().ok()?;
        let at = spline.locate(u);
        let segment = spline.segments[at.segment];
        let count = self.points.len();
        if self.basis == Basis::Bezier {
            let [before, after] = segment.split(at.t);
            let first = 3 * at.segment + 1;
            self.points.splice(first..first + 2, [before.0[1], before.0[2], after.0[0], after.0[1], after.0[2]]);
            return Some(first + 2);
        }
        let index = match (self.basis, self.closed, self.clamp_ends) {
            (Basis::BSpline, true, _) => (at.segment + 1) % count + 1,
            (Basis::BSpline, false, true) => at.segment.clamp(1, count - 1),
            (Basis::BSpline, false, false) => at.segment + 2,
            _ => at.segment + 1,
        };
        self.points.insert(index, segment.position(at.t));
        if self.basis == Basis::Hermite {
            self.tangents.insert(index, segment.velocity(at.t) / 2.0);
        }
        Some(index)
    }

    /// Removes a point, with its handles. It stays if the rest would be no curve.
    pub fn remove(&mut self, index: usize) {
        let mut rest = self.clone();
        let anchor = self.anchor_of(index);
        let last = self.points.len() - 1;
        match self.basis {
            Basis::Bezier if self.closed && anchor == 0 => {
                rest.points.pop();
                rest.points.drain(..2);
                rest.points.rotate_left(usize::from(last > 2));
            }
            Basis::Bezier => {
                let first = anchor.saturating_sub(1).min(last - 2);
                rest.points.drain(first..first + 3);
            }
            _ => drop(rest.points.remove(anchor)),
        }
        if self.basis == Basis::Hermite {
            rest.tangents.remove(anchor);
        }
        if rest.spline().is_ok() {
            *self = rest;
        }
    }

    /// The same points in another basis, or open or closed. Hermite and Bézier keep the shape too.
    pub fn converted(&self, basis: Basis, closed: bool) -> Self {
        let stride = if self.basis == Basis::Bezier { 3 } else { 1 };
        let points: Vec<Vec3> = self.points.iter().copied().step_by(stride).collect();
        let clamp_ends = self.clamp_ends || basis == Basis::BSpline && points.len() < 4;
        let mut result = Self { basis, points, tangents: Vec::new(), closed, clamp_ends };
        if !matches!(basis, Basis::Hermite | Basis::Bezier) || result.points.is_empty() {
            return result;
        }
        let mut leaving = result.catmull_rom_tangents();
        let mut arriving = leaving.clone();
        let shape = self.spline().ok().filter(|_| self.basis != Basis::BSpline).map_or_else(Vec::new, |it| it.segments);
        let count = leaving.len();
        for (index, segment) in shape.iter().enumerate() {
            leaving[index] = segment.velocity(0.0);
            arriving[(index + 1) % count] = segment.velocity(1.0);
        }
        if !self.closed && !shape.is_empty() {
            arriving[0] = leaving[0];
            leaving[count - 1] = arriving[count - 1];
        }
        if basis == Basis::Hermite {
            result.tangents = leaving.iter().zip(&arriving).map(|(a, b)| (a + b) / 2.0).collect();
            return result;
        }
        let anchors = std::mem::take(&mut result.points);
        for index in 0..count - usize::from(!closed) {
            let next = (index + 1) % count;
            result.points.extend([
                anchors[index],
                anchors[index] + leaving[index] / 3.0,
                anchors[next] - arriving[next] / 3.0,
            ]);
        }
        if !closed {
            result.points.extend(anchors.last());
        }
        result
    }
}
