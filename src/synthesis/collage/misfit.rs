//! The misfit of two squares of texels is their weighted squared difference. It is summed in the CPU's widest vectors.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i16x16, i32x8, u8x32};

use super::texel::SearchTexel;

/// The sum is compared with its limit after so many rows.
const ROWS_PER_CHECK: usize = 4;

/// A square whose side is a multiple of 8.
#[derive(Clone, Copy)]
pub struct WeightedWindow<'a> {
    pub side: usize,
    pub texels: &'a [SearchTexel],
    /// One for each byte of the texels, up to 6. They multiply the differences before those are squared.
    pub weights: &'a [[u8; 4]],
}

impl WeightedWindow<'_> {
    /// Compares it with the rows of `other`, which start `stride` apart. It may stop early once the sum passes `limit`.
    /// The sum is the same on every CPU.
    #[inline]
    pub fn misfit(self, other: &[SearchTexel], stride: usize, limit: f32, level: Level) -> f32 {
        dispatch!(level, simd => self.sum(simd, other, stride, limit)) as f32
    }

    #[inline(always)]
    fn sum<S: Simd>(self, simd: S, other: &[SearchTexel], stride: usize, limit: f32) -> u64 {
        let mut total = 0;
        let rows = self.texels.chunks_exact(self.side).zip(self.weights.chunks_exact(self.side));
        let mut sums = i32x8::splat(simd, 0);
        for (y, (texels, weights)) in rows.enumerate() {
            let [ours, theirs]: [&[u8]; 2] = [texels, &other[y * stride..][..self.side]].map(bytemuck::cast_slice);
            let runs = ours.as_chunks::<32>().0.iter().zip(theirs.as_chunks::<32>().0);
            for ((ours, theirs), weights) in runs.zip(weights.as_flattened().as_chunks::<32>().0) {
                let (ours, theirs) = (u8x32::from_slice(simd, ours), u8x32::from_slice(simd, theirs));
                let difference = ours.max(theirs) - ours.min(theirs);
                let (low, high) = simd.widening_mul_u8x32(difference, u8x32::from_slice(simd, weights));
                let (low, high): (i16x16<S>, i16x16<S>) = (low.bitcast(), high.bitcast());
                sums = sums + simd.pairwise_dot_product_i16x16(low, low) + simd.pairwise_dot_product_i16x16(high, high);
            }
            // Four rows of the widest window just fit 32 bits without a sign.
            if y % ROWS_PER_CHECK == ROWS_PER_CHECK - 1 {
                total += sums.as_slice().iter().map(|&sum| u64::from(sum as u32)).sum::<u64>();
                sums = i32x8::splat(simd, 0);
                if total as i64 as f32 > limit {
                    break;
                }
            }
        }
        total
    }
}
