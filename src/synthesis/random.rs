//! These random numbers depend on a seed and a place, never on the order in which threads get there.

/// A SplitMix64 stream.
#[derive(Clone, Copy)]
pub struct Generator(u64);

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self(Self(seed).next_bits())
    }

    /// An independent stream for one part of the work.
    #[inline]
    pub fn fork(self, part: usize) -> Self {
        Self(Self(self.0 ^ (part as u64).wrapping_mul(0xd134_2543_de82_ef95)).next_bits())
    }

    #[inline]
    fn next_bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// From 0 to `count - 1`, for counts that fit 32 bits.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        (((self.next_bits() >> 32) * count as u64) >> 32) as usize
    }

    /// From 0 up to 1.
    pub fn fraction(&mut self) -> f32 {
        (self.next_bits() >> 40) as f32 / (1 << 24) as f32
    }

    /// All of `items` if they are few, and otherwise one from each of `most` equal runs.
    pub fn sample<T: Copy>(&mut self, items: &[T], most: usize) -> Vec<T> {
        if items.len() <= most {
            return items.to_vec();
        }
        let start = |run: usize| run * items.len() / most;
        (0..most).map(|run| items[start(run) + self.below(start(run + 1) - start(run))]).collect()
    }
}
