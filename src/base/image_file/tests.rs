//! These tests read the files in `tests/fixtures`, which Pillow, tifffile, GDAL, ImageMagick and OpenEXR wrote.

mod encodings;
mod formats;
mod layers;
mod terrain;

use std::fs::{self, File};

use glam::Vec4;
use image::{ImageBuffer, ImageEncoder, ImageFormat, Luma, Rgb, RgbImage};
use moxcms::ColorProfile;

use super::*;
use crate::base::{FieldType, color};
use crate::testing::{assert_mentions, project_file, test_data};

fn fixture(name: &str) -> PathBuf {
    project_file("tests/fixtures/images").join(name)
}

/// Reads these bytes from a file of this name.
fn read_bytes(name: &str, bytes: &[u8], options: ReadOptions) -> Result<LoadedImage, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    let failed = |error: ImageError| error.cause;
    read_with(&folder.path().join(name), options).map_err(failed)
}

const COLOR: ReadOptions = ReadOptions::new(ColorSpace::Srgb);
const DATA: ReadOptions = ReadOptions::new(ColorSpace::Data);

#[track_caller]
fn assert_near(found: Vec4, expected: [f32; 4], tolerance: f32) {
    assert!(found.abs_diff_eq(expected.into(), tolerance), "{found} is not {expected:?}");
}

fn gradient() -> RgbImage {
    RgbImage::from_fn(64, 48, |x, y| Rgb([x as u8 * 4, y as u8 * 5, 128]))
}

#[test]
fn every_format_is_known_by_its_content() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wrong.GIF");
    let expected = color::from_srgb8([40, 100, 128, 255]);
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tiff, ImageFormat::Tga, ImageFormat::Bmp] {
        gradient().save_with_format(&path, format).unwrap();
        let found = read(&path, ColorSpace::Srgb).unwrap().value(20 * 64 + 10);
        assert!(found.abs_diff_eq(expected, 0.01), "{format:?}: {found}");
    }
    for format in [ImageFormat::Hdr, ImageFormat::OpenExr] {
        ImageBuffer::from_pixel(2, 2, Rgb([4.0f32, 0.5, 0.25])).save_with_format(&path, format).unwrap();
        assert_eq!(read(&path, ColorSpace::Srgb).unwrap().value(0), Vec4::new(4.0, 0.5, 0.25, 1.0), "{format:?}");
    }
}

#[test]
fn grey_data_is_a_scalar_with_all_sixteen_bits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("height.png");
    ImageBuffer::from_fn(3, 1, |x, _| Luma([30_000 + x as u16])).save(&path).unwrap();
    let picture = read(&path, ColorSpace::Data).unwrap();
    assert_eq!(picture.ty, FieldType::Scalar);
    assert_eq!([0, 1, 2].map(|i| (picture.value(i).x * 65535.0).round()), [30_000.0, 30_001.0, 30_002.0]);
}

#[test]
fn a_truncated_image_is_an_error_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["png", "jpg", "tiff", "tga", "bmp", "webp", "gif", "qoi", "ppm"] {
        let path = folder.path().join(format!("cut.{extension}"));
        gradient().save(&path).unwrap();
        let bytes = fs::read(&path).unwrap();
        fs::write(&path, &bytes[..bytes.len() * 3 / 4]).unwrap();
        let message = read(&path, ColorSpace::Srgb).map(drop).expect_err(extension).to_string();
        assert!(message.contains(&format!("cut.{extension}")), "{message}");
    }
}

#[test]
fn display_p3_is_converted_as_colour_but_not_as_data() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("phone.png");
    let mut encoder = image::codecs::png::PngEncoder::new(File::create(&path).unwrap());
    encoder.set_icc_profile(ColorProfile::new_display_p3().encode().unwrap()).unwrap();
    encoder.write_image(&[200, 100, 50], 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    let p3 = color::from_srgb8([200, 100, 50, 255]);
    // The published matrix from linear Display P3 to linear sRGB.
    let expected = Vec4::new(
        1.2249 * p3.x - 0.2247 * p3.y,
        -0.0420 * p3.x + 1.0419 * p3.y,
        -0.0197 * p3.x - 0.0786 * p3.y + 1.0979 * p3.z,
        1.0,
    );
    let found = read(&path, ColorSpace::Srgb).unwrap().value(0);
    assert!(found.abs_diff_eq(expected, 2e-3), "{found} is not {expected}");
    assert_eq!((read(&path, ColorSpace::Data).unwrap().value(0).x * 255.0).round(), 200.0);
}

#[test]
fn an_oversized_image_is_refused_with_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.png");
    RgbImage::new(IMAGE_SIDE_LIMIT + 1, 1).save(&path).unwrap();
    assert!(read(&path, ColorSpace::Srgb).unwrap_err().to_string().contains("16384"));
}

#[test]
#[ignore = "needs SWARD_TEST_DATA"]
fn pngsuite_gives_its_expected_values() {
    let suite = test_data().join("pngsuite");
    let files: Vec<_> = fs::read_dir(suite.join("png")).unwrap().map(|entry| entry.unwrap().path()).collect();
    let files: Vec<_> = files.into_iter().filter(|path| path.extension().is_some_and(|e| e == "png")).collect();
    assert_eq!(files.len(), 161);
    for path in files {
        let json = suite.join("json").join(path.with_extension("json").file_name().unwrap());
        let expected: Vec<f32> = serde_json::from_slice(&fs::read(json).unwrap()).unwrap();
        let full = if fs::read(&path).unwrap()[24] == 16 { 65535.0 } else { 255.0 };
        let picture = read(&path, ColorSpace::Data).unwrap();
        assert_eq!(picture.size.area() * 4, expected.len());
        for (index, pixel) in expected.chunks(4).enumerate() {
            assert_eq!((picture.value(index) * full).round(), Vec4::from_slice(pixel), "{}", path.display());
        }
    }
}

#[test]
#[ignore = "needs SWARD_TEST_DATA"]
fn the_eight_exif_orientations_give_one_picture() {
    let load = |n| read(&test_data().join(format!("exif/Landscape_{n}.jpg")), ColorSpace::Data).unwrap();
    let upright = load(1);
    let Size { width, height } = upright.size;
    let outside_digit = |i: &usize| (*i as u32 % width).abs_diff(width / 2) > width / 8;
    for orientation in 2..=8 {
        let picture = load(orientation);
        assert_eq!(picture.size, upright.size);
        let differences = (0..upright.size.area()).filter(outside_digit).map(|i| picture.value(i) - upright.value(i));
        let mean = differences.map(|d| f64::from(d.length())).sum::<f64>() / f64::from(width * height);
        assert!(mean < 0.04, "orientation {orientation} differs by {mean}");
    }
}

#[test]
fn progressive_grey_and_cmyk_jpegs_have_their_colour() {
    for (name, expected) in [("progressive", [200, 100, 50]), ("grey", [128; 3]), ("cmyk", [200, 100, 50])] {
        let path = project_file(&format!("tests/fixtures/{name}.jpg"));
        let found = color::to_srgb8(read(&path, ColorSpace::Srgb).unwrap().value(0));
        assert!(found.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 3), "{name}: {found:?}");
    }
}

/// In each, the last of 3×2 pixels has the value given here.
#[test]
fn less_common_tiff_and_exr_layouts_have_their_values() {
    let (orange, grey) = (Vec4::new(200.0, 100.0, 50.0, 255.0) / 255.0, |v: f32| Vec4::new(v, v, v, 1.0));
    let cases = [
        ("float.tif", FieldType::Scalar, grey(-2.5)),
        ("signed.tif", FieldType::Scalar, grey(-0.5)),
        ("half_planar.tif", FieldType::Vector, Vec4::new(4.0, 0.5, 0.25, 1.0)),
        ("grey_alpha.tif", FieldType::Vector4, grey(0.2).with_w(0.6)),
        ("palette.tif", FieldType::Vector, orange),
        ("palette_4_bit.tif", FieldType::Vector, orange),
        ("ycbcr.tif", FieldType::Vector, orange),
        ("premultiplied.tif", FieldType::Vector4, Vec4::new(1.0, 0.5, 0.0, 128.0 / 255.0)),
        ("height.exr", FieldType::Scalar, grey(-2.5)),
        ("pass.exr", FieldType::Vector, Vec4::new(4.0, 0.5, 0.25, 1.0)),
    ];
    for (name, ty, expected) in cases {
        let picture = read(&project_file(&format!("tests/fixtures/{name}")), ColorSpace::Data).unwrap();
        assert_eq!((picture.size, picture.ty), (Size::new(3, 2), ty), "{name}");
        assert!(
            picture.value(5).abs_diff_eq(expected, 0.006) && picture.value(4) != expected,
            "{name}: {}",
            picture.value(5)
        );
    }
}
