//! Colour is linear inside Sward. These functions convert at its borders.

use glam::{Vec3, Vec4};

/// Rec. 709 weights, by which a colour becomes a scalar.
pub const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

pub fn srgb_to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

pub fn linear_to_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

pub fn from_srgb8([red, green, blue, alpha]: [u8; 4]) -> Vec4 {
    let encoded = Vec3::new(red.into(), green.into(), blue.into()) / 255.0;
    encoded.map(srgb_to_linear).extend(f32::from(alpha) / 255.0)
}

pub fn to_srgb8(color: Vec4) -> [u8; 4] {
    let encoded = color.truncate().map(linear_to_srgb).extend(color.w);
    encoded.to_array().map(|channel| (channel * 255.0).round() as u8)
}

/// Reads `#rrggbb` or `#rrggbbaa`.
pub fn parse_hex(text: &str) -> Option<Vec4> {
    let digits = text.trim().strip_prefix('#').filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
    let number = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some(from_srgb8((number << 8 | 0xff).to_be_bytes())),
        8 => Some(from_srgb8(number.to_be_bytes())),
        _ => None,
    }
}

pub fn to_hex(color: Vec4) -> String {
    let number = u32::from_be_bytes(to_srgb8(color));
    if number & 0xff == 0xff { format!("#{:06x}", number >> 8) } else { format!("#{number:08x}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_a_trip_through_linear() {
        for byte in 0..=255 {
            let bytes = [byte, 255 - byte, 128, byte];
            assert_eq!(to_srgb8(from_srgb8(bytes)), bytes);
        }
    }

    #[test]
    fn hex_is_srgb() {
        let grey = parse_hex("#808080").unwrap();
        assert!((grey.x - 0.215_860_5).abs() < 1e-6);
        assert_eq!(to_hex(grey), "#808080");
        assert_eq!(to_hex(parse_hex(" #FF000080").unwrap()), "#ff000080");
        assert_eq!([parse_hex("#+12345"), parse_hex("808080"), parse_hex("#80808")], [None; 3]);
    }
}
