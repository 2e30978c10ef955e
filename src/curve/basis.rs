//! A curve's control points are in one of five bases. [`Controls`] checks their number and converts them to Bézier
//! segments.

use glam::Vec3;

use super::cubic::Cubic;
use super::{Spline, natural};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Basis {
    Hermite,
    Bezier,
    BSpline,
    CatmullRom,
    Natural,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CurveError {
    #[error("this curve needs at least {needed} points, and has {found}")]
    TooFewPoints { needed: usize, found: usize },
    #[error("an open B-spline needs at least 4 points, or 2 with clamp_ends, and has {0}")]
    TooFewForBSpline(usize),
    #[error("an open Bézier curve needs 3n + 1 points (4, 7, 10, …), and has {0}")]
    OpenBezierCount(usize),
    #[error("a closed Bézier curve needs 3n points (3, 6, 9, …), and has {0}")]
    ClosedBezierCount(usize),
    #[error("a Hermite curve needs one tangent for each point: it has {points} points and {tangents} tangents")]
    TangentCount { points: usize, tangents: usize },
}

/// A curve as the artist gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct Controls {
    pub basis: Basis,
    pub points: Vec<Vec3>,
    /// Read by the Hermite basis only.
    pub tangents: Vec<Vec3>,
    pub closed: bool,
    /// Whether an open B-spline takes each end point three times, and so reaches it.
    pub clamp_ends: bool,
}

impl Controls {
    pub fn spline(&self) -> Result<Spline, CurveError> {
        self.check()?;
        let segments = match self.basis {
            Basis::Hermite => self.interpolate(&self.tangents),
            Basis::CatmullRom => self.interpolate(&self.catmull_rom_tangents()),
            Basis::Natural if self.closed => self.interpolate(&natural::closed_tangents(&self.points)),
            Basis::Natural => self.interpolate(&natural::open_tangents(&self.points)),
            Basis::Bezier => (0..self.points.len() as isize / 3).map(|i| Cubic(self.four_from(3 * i))).collect(),
            Basis::BSpline => {
                let count = self.points.len() as isize;
                let firsts = match (self.closed, self.clamp_ends) {
                    (true, _) => 0..count,
                    (false, true) => -2..count - 1,
                    (false, false) => 0..count - 3,
                };
                firsts.map(|first| Cubic::b_spline(self.four_from(first))).collect()
            }
        };
        Ok(Spline { segments, closed: self.closed })
    }

    fn check(&self) -> Result<(), CurveError> {
        let found = self.points.len();
        match self.basis {
            Basis::Bezier if self.closed && (found == 0 || !found.is_multiple_of(3)) => {
                Err(CurveError::ClosedBezierCount(found))
            }
            Basis::Bezier if !self.closed && (found < 4 || found % 3 != 1) => Err(CurveError::OpenBezierCount(found)),
            Basis::BSpline if !self.closed && !self.clamp_ends && found < 4 => Err(CurveError::TooFewForBSpline(found)),
            _ if found < 2 => Err(CurveError::TooFewPoints { needed: 2, found }),
            Basis::Hermite if self.tangents.len() != found => {
                Err(CurveError::TangentCount { points: found, tangents: self.tangents.len() })
            }
            _ => Ok(()),
        }
    }

    /// The point at `index`, which wraps round a closed curve and stops at the ends of an open one.
    fn point(&self, index: isize) -> Vec3 {
        let count = self.points.len() as isize;
        self.points[if self.closed { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize]
    }

    fn four_from(&self, first: isize) -> [Vec3; 4] {
        [0, 1, 2, 3].map(|step| self.point(first + step))
    }

    /// Half the span between a point's neighbours. An open end takes the whole step to its one neighbour.
    pub fn catmull_rom_tangents(&self) -> Vec<Vec3> {
        let last = self.points.len() as isize - 1;
        let share = |i: isize| if !self.closed && (i == 0 || i == last) { 1.0 } else { 0.5 };
        (0..=last).map(|i| (self.point(i + 1) - self.point(i - 1)) * share(i)).collect()
    }

    fn interpolate(&self, tangents: &[Vec3]) -> Vec<Cubic> {
        let count = self.points.len();
        let segment = |i: usize| {
            let next = if i + 1 == count { 0 } else { i + 1 };
            Cubic::hermite(self.points[i], tangents[i], self.points[next], tangents[next])
        };
        (0..if self.closed { count } else { count - 1 }).map(segment).collect()
    }

    /// One period of the curve continued by phantom points: copies of its points a `period` to the left and
    /// right, so that as a function of x it restarts smoothly. A last point at or past the period's end becomes
    /// the first point of the next.
    pub fn looped_spline(&self, period: f32) -> Result<Spline, CurveError> {
        /// Enough copies that the natural spline's ends no longer show.
        const PHANTOMS: isize = 16;
        let mut looped = Self { closed: false, clamp_ends: true, ..self.clone() };
        looped.check()?;
        let (first, last) = (self.points[0], self.point_from_end(0));
        let shift = Vec3::X * period.max(last.x - first.x);
        if first.x + period <= last.x + 1e-4 {
            looped.points.truncate(self.points.len() - if self.basis == Basis::Bezier { 2 } else { 1 });
            looped.tangents.pop();
        } else if self.basis == Basis::Bezier {
            looped.points.push(2.0 * last - self.point_from_end(1));
        }
        match self.basis {
            Basis::Bezier => looped.points.extend([2.0 * first - self.points[1] + shift, first + shift]),
            Basis::Hermite => {
                looped.points.push(first + shift);
                looped.tangents.push(self.tangents[0]);
            }
            Basis::BSpline | Basis::CatmullRom | Basis::Natural => {
                let count = looped.points.len() as isize;
                let phantom = |i: isize| self.points[i.rem_euclid(count) as usize] + shift * i.div_euclid(count) as f32;
                looped.points = (-PHANTOMS..=count + PHANTOMS).map(phantom).collect();
                let start = PHANTOMS as usize + usize::from(self.basis == Basis::BSpline);
                let segments = looped.spline()?.segments[start..start + count as usize].to_vec();
                return Ok(Spline { segments, closed: false });
            }
        }
        looped.spline()
    }

    fn point_from_end(&self, steps: usize) -> Vec3 {
        self.points[self.points.len() - 1 - steps]
    }
}
