//! A file's colours must be converted from the encoding that it states.

use std::io::Cursor;

use ::tiff::encoder::{TiffEncoder, colortype};
use ::tiff::tags::Tag;

use super::*;

const STORED: [u8; 3] = [153, 102, 51];

fn png_with(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().unwrap();
    for (name, data) in chunks {
        writer.write_chunk(png::chunk::ChunkType(**name), data).unwrap();
    }
    writer.write_image_data(&STORED).unwrap();
    writer.finish().unwrap();
    bytes
}

fn color_of(bytes: &[u8]) -> Vec4 {
    read_bytes("a", bytes, COLOR).unwrap().picture.value(0)
}

/// By the published matrix from linear Rec. 2020.
fn from_rec_2020([red, green, blue]: [f32; 3]) -> [f32; 4] {
    [
        1.6605 * red - 0.5876 * green - 0.0728 * blue,
        -0.1246 * red + 1.1329 * green - 0.0083 * blue,
        -0.0182 * red - 0.1006 * green + 1.1187 * blue,
        1.0,
    ]
}

#[test]
fn a_png_has_the_encoding_that_its_chunks_state() {
    let (linear, srgb) = ([0.6, 0.4, 0.2, 1.0], color::from_srgb8([153, 102, 51, 255]).into());
    let gamma = |inverse: u32| inverse.to_be_bytes();
    assert_near(color_of(&png_with(&[(b"gAMA", &gamma(100_000))])), linear, 1e-6);
    assert_near(color_of(&png_with(&[(b"gAMA", &gamma(50_000))])), [0.36, 0.16, 0.04, 1.0], 1e-6);
    assert_near(color_of(&png_with(&[(b"gAMA", &gamma(45_455))])), srgb, 1e-6);
    assert_near(color_of(&png_with(&[(b"gAMA", &gamma(100_000)), (b"sRGB", &[0])])), srgb, 1e-6);
    let white_red_green_blue = [31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600].map(u32::to_be_bytes).concat();
    let wide = png_with(&[(b"gAMA", &gamma(100_000)), (b"cHRM", &white_red_green_blue)]);
    assert_near(color_of(&wide), from_rec_2020([0.6, 0.4, 0.2]), 3e-4);
    assert_near(read_bytes("a", &wide, DATA).unwrap().picture.value(0), linear, 1e-6);
    let by_code_points = png_with(&[(b"cICP", &[9, 8, 0, 1]), (b"sRGB", &[0])]);
    assert_near(color_of(&by_code_points), from_rec_2020([0.6, 0.4, 0.2]), 3e-4);
    // The PQ signals 0.6, 0.4 and 0.2 are 244.0, 32.45 and 2.429 nits, and paper is 203.
    let hdr = color_of(&png_with(&[(b"cICP", &[1, 16, 0, 1])]));
    assert_near(hdr * Vec4::new(203.0, 203.0, 203.0, 1.0), [244.0, 32.45, 2.429, 1.0], 0.2);
}

#[test]
fn a_linear_qoi_is_not_linearized_again() {
    let mut bytes = fs::read(fixture("straight.qoi")).unwrap();
    bytes[13] = 0;
    assert_near(color_of(&bytes), color::from_srgb8([10, 20, 30, 255]).into(), 1e-6);
    bytes[13] = 1;
    assert_near(color_of(&bytes) * 255.0, [10.0, 20.0, 30.0, 255.0], 1e-4);
}

#[test]
fn floats_are_converted_from_their_primaries_and_keep_their_range() {
    // The published matrix from ACEScg, times (2, 1, ½).
    let expected = [3.4101 - 0.6218 - 0.0416, -0.2605 + 1.1408 - 0.0053, -0.0480 - 0.1290 + 0.5765, 1.0];
    assert_near(read(&fixture("acescg.exr"), ColorSpace::Srgb).unwrap().value(0), expected, 1e-3);
    assert_near(read(&fixture("acescg.exr"), ColorSpace::Data).unwrap().value(0), [2.0, 1.0, 0.5, 1.0], 0.0);
    let hdr = b"#?RGBE\nPRIMARIES= .708 .292 .17 .797 .131 .046 .3127 .329\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x82";
    assert_near(color_of(hdr), from_rec_2020([2.0, 1.0, 0.5]), 1e-3);
}

#[test]
fn a_float_tiff_follows_its_profile_beyond_white() {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<colortype::RGB32Float>(1, 1).unwrap();
    image.encoder().write_tag(Tag::IccProfile, &ColorProfile::new_srgb().encode().unwrap()[..]).unwrap();
    image.write_data(&[0.5, 1.2, 0.0]).unwrap();
    assert_near(color_of(bytes.get_ref()), [0.214, color::srgb_to_linear(1.2), 0.0, 1.0], 0.005);
}

#[test]
fn a_cameras_adobe_rgb_is_known_without_a_profile() {
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 100);
    encoder.set_exif_metadata(b"II*\0\x08\0\0\0\x01\0\x01\0\x02\0\x04\0\0\0R03\0\0\0\0\0".to_vec()).unwrap();
    encoder.write_image(&STORED, 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    let [red, green, blue] = [0.6_f32, 0.4, 0.2].map(|stored| stored.powf(2.2));
    // The published matrix from linear Adobe RGB.
    let expected = [1.3984 * red - 0.3984 * green, green, 1.0429 * blue - 0.0429 * green, 1.0];
    assert_near(color_of(&bytes), expected, 0.008);
}
