//! Tests and benchmarks judge pictures by these statistics, which share no code with the methods that they judge.
//!
//! Pictures are in linear light. All statistics are taken on sRGB-encoded values, as an artist sees them.

use glam::{Vec3, Vec4};

use crate::base::Grid;

/// A picture as the screen shows it.
pub struct DisplayedPicture {
    width: usize,
    height: usize,
    pixels: Vec<Vec3>,
}

impl DisplayedPicture {
    pub fn new(picture: &Grid<Vec4>) -> Self {
        let encode = |v: f32| if v <= 0.003_130_8 { 12.92 * v } else { 1.055 * v.powf(1.0 / 2.4) - 0.055 };
        let pixels = picture.cells.iter().map(|pixel| pixel.truncate().map(encode)).collect();
        Self { width: picture.size.width as usize, height: picture.size.height as usize, pixels }
    }

    /// Wraps round.
    pub fn at(&self, x: usize, y: usize) -> Vec3 {
        self.pixels[y % self.height * self.width + x % self.width]
    }

    /// The earth mover's distance between the histograms, averaged over red, green and blue. White is 1.
    pub fn histogram_distance(&self, other: &Self) -> f32 {
        const QUANTILES: usize = 1000;
        let quantiles = |picture: &Self, channel: usize| {
            let mut values: Vec<f32> = picture.pixels.iter().map(|pixel| pixel[channel]).collect();
            values.sort_unstable_by(f32::total_cmp);
            (0..QUANTILES).map(move |index| values[(2 * index + 1) * values.len() / (2 * QUANTILES)])
        };
        let pairs = (0..3).flat_map(|channel| quantiles(self, channel).zip(quantiles(other, channel)));
        mean(pairs.map(|(a, b)| (a - b).abs()))
    }

    /// The standard deviation of the colours.
    pub fn contrast(&self) -> f32 {
        let center = Vec3::from_array([0, 1, 2].map(|channel| mean(self.pixels.iter().map(|pixel| pixel[channel]))));
        mean(self.pixels.iter().map(|pixel| pixel.distance_squared(center) / 3.0)).sqrt()
    }

    /// The root mean square of each octave of a Haar pyramid, finest first. Each octave is taken at every offset, so
    /// that a seam on a power of two counts no more than another.
    pub fn band_energies(&self, bands: usize) -> Vec<f32> {
        let mut means = self.pixels.clone();
        let mut width = self.width;
        let mut height = self.height;
        let band = |band: usize| {
            let (span, stride) = (1 << band, width);
            (width, height) = (width.saturating_sub(span), height.saturating_sub(span));
            let starts = || (0..height).flat_map(|y| (0..width).map(move |x| y * stride + x));
            let corners = |start: usize| [0, span, span * stride, span * stride + span].map(|step| means[start + step]);
            let coarser: Vec<Vec3> = starts().map(|start| corners(start).iter().sum::<Vec3>() / 4.0).collect();
            let energy = mean(starts().zip(&coarser).map(|(start, &center)| means[start].distance_squared(center)));
            means = coarser;
            (energy / 3.0).sqrt()
        };
        (0..bands).map(band).collect()
    }

    /// The mean step across the edges where the picture wraps, over the mean step inside it, for the worse of the two
    /// edges. A seamless picture gives about 1.
    pub fn seam_strength(&self) -> f32 {
        let across = |x: usize| mean((0..self.height).map(|y| self.at(x, y).distance(self.at(x + 1, y))));
        let down = |y: usize| mean((0..self.width).map(|x| self.at(x, y).distance(self.at(x, y + 1))));
        let sides = across(self.width - 1) / mean((0..self.width - 1).map(across));
        sides.max(down(self.height - 1) / mean((0..self.height - 1).map(down)))
    }
}

pub fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    (sum / count) as f32
}
