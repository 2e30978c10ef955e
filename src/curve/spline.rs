//! A [`Spline`] is a chain of Bézier segments. It is evaluated by one parameter, or flattened to a polyline.

use glam::Vec3;

use super::cubic::Cubic;

/// Its parameter u runs from 0 to 1, with an equal share for each segment. There is at least one.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    pub segments: Vec<Cubic>,
    pub closed: bool,
}

/// A place on a spline.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    pub segment: usize,
    pub t: f32,
}

/// A corner of the polyline that stands for a spline.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub position: Vec3,
    pub u: f32,
}

impl Spline {
    /// Past 0 and 1, u goes round a closed curve and stops at the ends of an open one.
    pub fn locate(&self, u: f32) -> Location {
        let u = if self.closed { u - u.floor() } else { u.clamp(0.0, 1.0) };
        let scaled = u * self.segments.len() as f32;
        let segment = (scaled as usize).min(self.segments.len() - 1);
        Location { segment, t: scaled - segment as f32 }
    }

    pub fn position(&self, u: f32) -> Vec3 {
        let at = self.locate(u);
        self.segments[at.segment].position(at.t)
    }

    /// The unit tangent.
    pub fn direction(&self, u: f32) -> Vec3 {
        let at = self.locate(u);
        self.segments[at.segment].direction(at.t)
    }

    /// A polyline within `tolerance` of the curve, by halving each segment until its parts are flat.
    pub fn flatten(&self, tolerance: f32) -> impl Iterator<Item = Corner> {
        let share = 1.0 / self.segments.len() as f32;
        let rest = self.segments.iter().enumerate().flat_map(move |(index, segment)| {
            let mut corners = Vec::new();
            subdivide(segment, (index + 1) as f32 * share, share, tolerance, 0, &mut corners);
            corners
        });
        [Corner { position: self.segments[0].0[0], u: 0.0 }].into_iter().chain(rest)
    }

    /// The open curve with a straight line back to its start.
    pub fn closed_by_line(&self) -> Self {
        let (end, start) = (self.position(1.0), self.position(0.0));
        Self {
            segments: self.segments.iter().copied().chain([Cubic([end, end, start, start])]).collect(),
            closed: true,
        }
    }
}

fn subdivide(part: &Cubic, end_u: f32, share: f32, tolerance: f32, depth: u32, corners: &mut Vec<Corner>) {
    /// Bounds the work where rounding keeps a huge curve from ever looking flat.
    const DEPTH_LIMIT: u32 = 10;
    if depth == DEPTH_LIMIT || part.is_flat(tolerance) {
        corners.push(Corner { position: part.0[3], u: end_u });
    } else {
        let [before, after] = part.split(0.5);
        subdivide(&before, end_u - share / 2.0, share / 2.0, tolerance, depth + 1, corners);
        subdivide(&after, end_u, share / 2.0, tolerance, depth + 1, corners);
    }
}
