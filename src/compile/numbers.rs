//! The numbers of a pass are uniforms. They are packed four to a vector, so that as many as possible fit into its
//! varyings.

use glam::Vec4;

use crate::base::FieldType;

/// The channels of a vector, in WGSL.
const CHANNELS: [&str; 4] = ["x", "y", "z", "w"];

#[derive(Clone, Copy)]
struct FreeChannel {
    vector: usize,
    channel: usize,
}

/// Where a number goes depends only on the types before it, so a new value never changes a shader's text.
#[derive(Default)]
pub struct PackedNumbers {
    vectors: Vec<Vec4>,
    /// The channels that hold nothing yet. The last is the next to be taken.
    free: Vec<FreeChannel>,
}

impl PackedNumbers {
    /// Returns the WGSL that reads the value back from the array `numbers`.
    pub fn add(&mut self, value: Vec4, ty: FieldType) -> String {
        if ty == FieldType::Scalar
            && let Some(FreeChannel { vector, channel }) = self.free.pop()
        {
            self.vectors[vector][channel] = value.x;
            return format!("numbers[{vector}].{}", CHANNELS[channel]);
        }
        let vector = self.vectors.len();
        let taken = ty.channels();
        self.vectors.push(Vec4::from_array(std::array::from_fn(|it| if it < taken { value[it] } else { 0.0 })));
        self.free.extend((taken..CHANNELS.len()).rev().map(|channel| FreeChannel { vector, channel }));
        format!("numbers[{vector}]{}", ty.swizzle())
    }

    pub fn into_vectors(self) -> Vec<Vec4> {
        self.vectors
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scalars_fill_the_gaps_that_vectors_leave() {
        let mut numbers = PackedNumbers::default();
        let types = [FieldType::Vector, FieldType::Color, FieldType::Scalar, FieldType::Scalar, FieldType::Scalar];
        let texts: Vec<_> =
            types.into_iter().zip(1u8..).map(|(ty, k)| numbers.add(Vec4::splat(k.into()), ty)).collect();
        assert_eq!(texts, ["numbers[0].xyz", "numbers[1]", "numbers[0].w", "numbers[2].x", "numbers[2].y"]);
        let vectors = [Vec4::new(1.0, 1.0, 1.0, 3.0), Vec4::splat(2.0), Vec4::new(4.0, 5.0, 0.0, 0.0)];
        assert_eq!(numbers.into_vectors(), vectors);
    }
}
