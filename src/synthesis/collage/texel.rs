//! The search encodes pixels in four bytes, which are several times as fast to compare as floats.

use glam::{Vec3, Vec4};

use crate::base::Grid;
use crate::synthesis::atlas::Atlas;
use crate::synthesis::filter::{from_rows, height, row};
use crate::synthesis::layer::{Moments, luma};

/// Steps of a byte in one standard deviation of the atlas.
pub const CONTRAST: f32 = 32.0;
/// The weight of the grain, beside that of a colour channel.
const GRAIN_WEIGHT: f32 = 1.5;

/// Three colour channels and the grain, which is how much a pixel differs from its neighbours. Grain does not average
/// out at coarse levels, so rough and smooth places of one colour stay unlike there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(4))]
pub struct SearchTexel(pub [u8; 4]);

impl Default for SearchTexel {
    /// The mean colour of the atlas.
    fn default() -> Self {
        Self([128, 128, 128, 0])
    }
}

impl SearchTexel {
    /// The sum of the differences in colour.
    #[inline]
    pub fn difference(self, other: Self) -> u16 {
        (0..3).map(|channel| u16::from(self.0[channel].abs_diff(other.0[channel]))).sum()
    }
}

pub struct TexelEncoding {
    mean: Vec4,
    gain: f32,
}

impl TexelEncoding {
    pub fn for_atlas(atlas: &Atlas) -> Self {
        let Moments { mean, variance } = Moments::of(&atlas.sample(1 << 12));
        Self { mean, gain: CONTRAST / variance.sqrt().max(1e-6) }
    }

    /// Only the pixels that are `known` count.
    pub fn encode(&self, picture: &Grid<Vec4>, known: &Grid<bool>) -> Grid<SearchTexel> {
        from_rows(picture.size, |y, texels: &mut [SearchTexel]| {
            let next_y = if y + 1 < height(picture) { y + 1 } else { y.saturating_sub(1) };
            let [pixels, next_pixels] = [y, next_y].map(|y| row(picture, y));
            let [is_known, is_next_known] = [y, next_y].map(|y| row(known, y));
            for (x, texel) in texels.iter_mut().enumerate().filter(|(x, _)| is_known[*x]) {
                let next_x = if x + 1 < pixels.len() { x + 1 } else { x.saturating_sub(1) };
                let across = if is_known[next_x] { pixels[next_x] - pixels[x] } else { Vec4::ZERO };
                let down = if is_next_known[x] { next_pixels[x] - pixels[x] } else { Vec4::ZERO };
                let grain = GRAIN_WEIGHT * self.gain * luma(across.abs() + down.abs());
                let centred = (pixels[x] - self.mean) * self.gain;
                // Alpha goes into one channel, so that clear and black differ.
                let colour = centred.truncate() + Vec3::Z * centred.w + 128.5;
                *texel = SearchTexel(colour.extend(grain).to_array().map(|value| value as u8));
            }
        })
    }
}
