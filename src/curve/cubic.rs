//! A [`Cubic`] is one Bézier segment, which can be evaluated, split and measured.

use glam::Vec3;

/// The four control points.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Cubic(pub [Vec3; 4]);

impl Cubic {
    pub fn hermite(start: Vec3, start_tangent: Vec3, end: Vec3, end_tangent: Vec3) -> Self {
        Self([start, start + start_tangent / 3.0, end - end_tangent / 3.0, end])
    }

    pub fn b_spline([a, b, c, d]: [Vec3; 4]) -> Self {
        Self([(a + 4.0 * b + c) / 6.0, (2.0 * b + c) / 3.0, (b + 2.0 * c) / 3.0, (b + 4.0 * c + d) / 6.0])
    }

    pub fn position(&self, t: f32) -> Vec3 {
        let [a, b, c, d] = self.0;
        let s = 1.0 - t;
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    pub fn velocity(&self, t: f32) -> Vec3 {
        let [a, b, c, d] = self.0;
        let s = 1.0 - t;
        3.0 * ((b - a) * (s * s) + (c - b) * (2.0 * s * t) + (d - c) * (t * t))
    }

    pub fn acceleration(&self, t: f32) -> Vec3 {
        let [a, b, c, d] = self.0;
        6.0 * (a - 2.0 * b + c).lerp(b - 2.0 * c + d, t)
    }

    /// The unit tangent. Where the curve stands still, the first derivative that is not zero gives it.
    pub fn direction(&self, t: f32) -> Vec3 {
        let leaving = self.acceleration(t) * if t < 1.0 { 1.0 } else { -1.0 };
        let candidates = [self.velocity(t), leaving, self.0[3] - self.0[0]];
        candidates.into_iter().find(|v| v.length_squared() > 1e-12).map_or(Vec3::X, Vec3::normalize)
    }

    /// De Casteljau's construction: the parts before and after `t`.
    pub fn split(&self, t: f32) -> [Self; 2] {
        let [a, b, c, d] = self.0;
        let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
        let (abc, bcd) = (ab.lerp(bc, t), bc.lerp(cd, t));
        let on_curve = abc.lerp(bcd, t);
        [Self([a, ab, abc, on_curve]), Self([on_curve, bcd, cd, d])]
    }

    /// Whether the chord is within `tolerance` of the curve.
    ///
    /// This is the test of the control polygon's length against the chord's, without its division by a chord
    /// that may be zero: a polygon of length L stays inside the ellipse whose foci are the chord's ends, and that
    /// reaches √(L² − chord²)/2 from the chord.
    pub fn is_flat(&self, tolerance: f32) -> bool {
        let [a, b, c, d] = self.0.map(|point| point.as_dvec3());
        let polygon = a.distance(b) + b.distance(c) + c.distance(d);
        polygon * polygon - a.distance_squared(d) <= 4.0 * f64::from(tolerance).powi(2)
    }

    /// The length from `from` to `to`, by three-point Gauss-Legendre quadrature. It suits short spans.
    pub fn length_between(&self, from: f32, to: f32) -> f32 {
        let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
        let speed = |x: f32| self.velocity(middle + half * x).length();
        let node = 0.6_f32.sqrt();
        half * (5.0 * speed(-node) + 8.0 * speed(0.0) + 5.0 * speed(node)) / 9.0
    }
}
