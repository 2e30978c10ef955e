//! For remapping and animation, a curve is read as y of x.

use super::Spline;

/// What a function gives beyond its first and last x.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extension {
    Hold,
    Repeat,
}

/// A spline whose x never runs backward.
pub struct CurveFunction {
    pub spline: Spline,
    pub extension: Extension,
}

impl CurveFunction {
    /// Takes a curve drawn from right to left in reverse. Where x would turn back, the handles are shortened,
    /// which keeps their slopes.
    pub fn new(mut spline: Spline, extension: Extension) -> Self {
        spline.closed = false;
        if spline.position(1.0).x < spline.position(0.0).x {
            spline.segments.reverse();
            for segment in &mut spline.segments {
                segment.0.reverse();
            }
        }
        let mut reached = f32::NEG_INFINITY;
        for segment in &mut spline.segments {
            let [mut start, first, second, mut end] = segment.0;
            let (mut leaving, mut arriving) = (first - start, end - second);
            start.x = start.x.max(reached);
            end.x = end.x.max(start.x);
            reached = end.x;
            leaving.x = leaving.x.max(0.0);
            arriving.x = arriving.x.max(0.0);
            // The longest pair of handles for which dx/dt touches zero but stays above it.
            let needed = leaving.x + arriving.x - (leaving.x * arriving.x).sqrt();
            let room = if needed > end.x - start.x { (end.x - start.x) / needed } else { 1.0 };
            segment.0 = [start, start + leaving * room, end - arriving * room, end];
        }
        Self { spline, extension }
    }

    /// The length of one repeat, if it repeats.
    pub fn period(&self) -> Option<f32> {
        let segments = &self.spline.segments;
        let length = segments[segments.len() - 1].0[3].x - segments[0].0[0].x;
        (self.extension == Extension::Repeat && length > 0.0).then_some(length)
    }

    pub fn at(&self, x: f32) -> f32 {
        let segments = &self.spline.segments;
        let first = segments[0].0[0].x;
        let x = self.period().map_or(x, |period| first + (x - first).rem_euclid(period));
        let index = segments.partition_point(|segment| segment.0[3].x < x).min(segments.len() - 1);
        let segment = &segments[index];
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..24 {
            let middle = (low + high) / 2.0;
            if segment.position(middle).x < x {
                low = middle;
            } else {
                high = middle;
            }
        }
        segment.position(if low == 0.0 { low } else { high }).y
    }
}
