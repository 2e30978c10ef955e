//! A histogram counts how a picture's values are spread between 0 and 1.

use glam::Vec4;

pub struct Histogram {
    /// One list for a scalar, and otherwise one for each of three channels. The end bins also hold all beyond them.
    pub channels: Vec<[u32; Self::BINS]>,
}

impl Histogram {
    pub const BINS: usize = 64;

    /// Clear pixels do not count.
    pub fn of(pixels: &[Vec4], is_scalar: bool) -> Self {
        let channel = |channel: usize| {
            let mut bins = [0; Self::BINS];
            for value in pixels.iter().filter(|pixel| pixel.w > 0.0).map(|pixel| pixel[channel]) {
                bins[((value * Self::BINS as f32) as usize).min(Self::BINS - 1)] += 1;
            }
            bins
        };
        Self { channels: (0..if is_scalar { 1 } else { 3 }).map(channel).collect() }
    }
}

#[test]
fn values_fall_into_their_bins_and_the_rest_into_the_ends() {
    let pixels = [-3.0, 0.26, 0.26, 1.0, 9.0].map(|value| Vec4::new(value, 0.5, 0.0, 1.0));
    let Histogram { channels } = Histogram::of(&[&pixels[..], &[Vec4::ZERO]].concat(), false);
    assert_eq!([channels[0][0], channels[0][16], channels[0][63], channels[1][32], channels[2][0]], [1, 2, 2, 5, 5]);
}
