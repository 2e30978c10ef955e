//! A map's texels are turned into bytes that compress well, and nothing is lost that the runtime would keep.
//!
//! Each channel is a byte that counts the low bits which are zero in all its floats, and then four planes of bytes.
//! Those hold, lowest byte first, by how much each float's other bits differ from what its neighbours predict.

use half::f16;

use crate::base::Size;
use crate::grass::Quantity;
use crate::grass::scene::DeviceEncoding;

const PLANES: usize = size_of::<u32>();

fn channel_bytes(size: Size) -> usize {
    1 + PLANES * size.area()
}

pub(super) fn encoded_bytes(size: Size, quantity: Quantity) -> usize {
    channel_bytes(size) * quantity.channels()
}

/// The value on the plane through the neighbours to the left, above, and above to the left.
fn predict(words: &[u32], index: usize, width: usize) -> u32 {
    let (has_left, has_above) = (!index.is_multiple_of(width), index >= width);
    let left = if has_left { words[index - 1] } else { 0 };
    let above = if has_above { words[index - width] } else { 0 };
    let corner = if has_left && has_above { words[index - width - 1] } else { 0 };
    left.wrapping_add(above).wrapping_sub(corner)
}

/// Makes small differences of either sign small numbers.
fn zigzag(difference: u32) -> u32 {
    (difference << 1) ^ ((difference as i32 >> 31) as u32)
}

fn unzigzag(code: u32) -> u32 {
    (code >> 1) ^ (code & 1).wrapping_neg()
}

fn kept_bits(value: f32, quantity: Quantity) -> u32 {
    let clean = quantity.clean(value);
    if quantity.encoding() == DeviceEncoding::Half { f16::from_f32(clean).to_f32().to_bits() } else { clean.to_bits() }
}

pub(in crate::grass) fn encode(values: &[f32], size: Size, quantity: Quantity) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(encoded_bytes(size, quantity));
    for channel in 0..quantity.channels() {
        let own = values.iter().skip(channel).step_by(quantity.channels());
        let mut words: Vec<u32> = own.map(|&value| kept_bits(value, quantity)).collect();
        let shift = words.iter().fold(1 << 31, |all, word| all | word).trailing_zeros();
        for word in &mut words {
            *word >>= shift;
        }
        let code = |index: usize| zigzag(words[index].wrapping_sub(predict(&words, index, size.width as usize)));
        let codes: Vec<u32> = (0..words.len()).map(code).collect();
        bytes.push(shift as u8);
        for plane in 0..PLANES {
            bytes.extend(codes.iter().map(|code| code.to_le_bytes()[plane]));
        }
    }
    bytes
}

/// `bytes` must have the length that [`encoded_bytes`] gives.
pub(super) fn decode(bytes: &[u8], size: Size, quantity: Quantity) -> Vec<f32> {
    let area = size.area();
    let channels = quantity.channels();
    let mut values = vec![0.0; area * channels];
    let mut words = vec![0; area];
    for (channel, bytes) in bytes.chunks_exact(channel_bytes(size)).enumerate() {
        let shift = u32::from(bytes[0]);
        let planes = &bytes[1..];
        for index in 0..area {
            let code = u32::from_le_bytes(std::array::from_fn(|plane| planes[plane * area + index]));
            words[index] = predict(&words, index, size.width as usize).wrapping_add(unzigzag(code));
            values[index * channels + channel] = f32::from_bits(words[index].wrapping_shl(shift));
        }
    }
    values
}
