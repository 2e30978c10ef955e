//! A table of arc lengths lets a point travel along a curve at constant speed.

use glam::Vec3;

use super::Spline;

/// The length of a spline up to evenly spaced values of its parameter.
pub struct ArcLength<'a> {
    spline: &'a Spline,
    /// From 0 to the whole length.
    pub lengths: Vec<f32>,
}

impl<'a> ArcLength<'a> {
    pub fn of(spline: &'a Spline) -> Self {
        let steps = (4096 / spline.segments.len()).max(8);
        let mut sum = 0.0_f64;
        let mut lengths = vec![0.0];
        for segment in &spline.segments {
            for i in 0..steps {
                sum += f64::from(segment.length_between(i as f32 / steps as f32, (i + 1) as f32 / steps as f32));
                lengths.push(sum as f32);
            }
        }
        Self { spline, lengths }
    }

    pub fn total(&self) -> f32 {
        self.lengths[self.lengths.len() - 1]
    }

    /// The parameter at which `fraction` of the length lies behind.
    pub fn parameter(&self, fraction: f32) -> f32 {
        let fraction = if self.spline.closed { fraction - fraction.floor() } else { fraction.clamp(0.0, 1.0) };
        let wanted = fraction * self.total();
        let steps = self.lengths.len() - 1;
        let step = self.lengths.partition_point(|&length| length <= wanted).clamp(1, steps) - 1;
        let within = (wanted - self.lengths[step]) / (self.lengths[step + 1] - self.lengths[step]).max(1e-20);
        (step as f32 + within) / steps as f32
    }

    /// `count` points at equal distances, from end to end.
    pub fn even_points(&self, count: usize) -> Vec<Vec3> {
        (0..count).map(|i| self.spline.position(self.parameter(i as f32 / (count - 1) as f32))).collect()
    }
}
