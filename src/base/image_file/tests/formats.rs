//! Each format must give the values and the alpha that were written, and a damaged or unsupported file must cause no
//! panic.

use std::io::Write;

use super::*;

/// In each, the last of 3×2 pixels has the value given here.
#[test]
fn other_programs_files_have_their_values() {
    let orange = [200.0 / 255.0, 100.0 / 255.0, 50.0 / 255.0, 1.0];
    let translucent = Vec4::from(orange).with_w(0.6).into();
    let deep_grey = decoded::grey(30_001.0 / 65535.0).into();
    for (name, ty, expected, tolerance) in [
        ("plain.gif", FieldType::Vector, orange, 1e-6),
        ("straight.qoi", FieldType::Vector4, translucent, 1e-6),
        ("binary.ppm", FieldType::Vector, orange, 1e-6),
        ("text.pgm", FieldType::Scalar, deep_grey, 1e-6),
        ("straight.dds", FieldType::Vector4, translucent, 1e-6),
        ("fax.tif", FieldType::Scalar, [1.0; 4], 1e-6),
        ("rgb.psd", FieldType::Vector, orange, 1e-6),
        ("large.psb", FieldType::Vector, orange, 1e-6),
        ("alpha.psd", FieldType::Vector4, translucent, 1e-6),
        ("grey_16.psd", FieldType::Scalar, deep_grey, 1e-6),
        ("cmyk.psd", FieldType::Vector, orange, 0.004),
    ] {
        let picture = read(&fixture(name), ColorSpace::Data).unwrap();
        assert_eq!((picture.size, picture.ty), (Size::new(3, 2), ty), "{name}");
        assert!(picture.value(5).abs_diff_eq(expected.into(), tolerance), "{name}: {}", picture.value(5));
        assert!(!picture.value(4).abs_diff_eq(expected.into(), 0.1), "{name}");
    }
    assert_eq!(read(&fixture("bc1.dds"), ColorSpace::Srgb).unwrap().value(15), Vec4::new(1.0, 0.0, 0.0, 1.0));
    // A normal whose x is 0.6 has a z of 0.8.
    assert_near(read(&fixture("bc5.dds"), ColorSpace::Data).unwrap().value(0), [0.8, 0.5, 0.9, 1.0], 0.003);
}

#[test]
fn a_damaged_file_is_read_or_refused_without_a_panic() {
    for path in fs::read_dir(fixture("")).unwrap().map(|entry| entry.unwrap().path()) {
        let (bytes, name) = (fs::read(&path).unwrap(), path.file_name().unwrap().to_str().unwrap());
        for eighths in 0..8 {
            let cut = bytes.len() * eighths / 8;
            let mut changed = bytes.clone();
            changed[cut] ^= 0x5a;
            for damaged in [&bytes[..cut], &changed] {
                let message = read_bytes(name, damaged, COLOR).err().unwrap_or_default();
                assert!(!message.contains("internal error"), "{name} at {cut}: {message}");
            }
        }
    }
}

#[test]
fn what_is_not_read_is_refused_by_the_name_of_its_format() {
    for (file, start, name) in [
        ("a.png", &b"\0\0\0\x1cftypavif"[..], "AVIF"),
        ("a.jpg", b"\0\0\0\x18ftypheic", "HEIC"),
        ("a", b"\xff\x0a", "JPEG XL"),
        ("a", b"\0\0\0\x0cjP  \r\n", "JPEG 2000"),
        ("a.dds", b"\xabKTX 20\xbb", "KTX2"),
        ("a", b"gimp xcf v011", "XCF"),
        ("a.ai", b"%PDF-1.7", "PDF"),
        ("a.NEF", b"MM\0*", "camera raw"),
        ("a.raw", b"IIU\0", "camera raw"),
        ("a.txt", b"ncols 4\n", "Esri ASCII grid"),
        ("a.hgt", b"\x01\x90\x01\x91", "SRTM"),
        ("a.png", b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        ("a.txt", b"Dear reader", "no PNG, JPEG"),
    ] {
        assert_mentions(&read_bytes(file, &[start, &[0; 64]].concat(), COLOR).unwrap_err(), &[name]);
    }
    // The compression is the value of the directory's entry with tag 259.
    let mut tiff = fs::read(fixture("pages.tif")).unwrap();
    let entry = tiff.windows(4).position(|bytes| bytes == [3, 1, 3, 0]).unwrap();
    tiff[entry + 8..entry + 10].copy_from_slice(&50002_u16.to_le_bytes());
    assert_mentions(&read_bytes("a.tif", &tiff, COLOR).unwrap_err(), &["TIFF", "JPEG XL"]);
}

/// A document of one pixel with these 8-bit channels, laid out by Adobe's specification.
fn psd(mode: u8, channels: &[u8], resources: &[u8], layer_count: i16) -> Vec<u8> {
    let head = [b"8BPS\0\x01\0\0\0\0\0\0\0", &[channels.len() as u8][..], b"\0\0\0\x01\0\0\0\x01\0\x08\0", &[mode]];
    let resources = [&(resources.len() as u32).to_be_bytes(), resources].concat();
    let layers = [&b"\0\0\0\x06\0\0\0\x02"[..], &layer_count.to_be_bytes()].concat();
    [&head.concat(), &[0; 4][..], &resources, &layers, &[0, 0], channels].concat()
}

#[test]
fn a_psds_fourth_channel_is_what_the_file_says() {
    let value = |bytes: Vec<u8>| read_bytes("a.psd", &bytes, DATA).map(|image| image.picture.value(0));
    // Pure red at an opacity of 0.2, over white.
    let stored = [255, 204, 204, 51];
    assert_near(value(psd(3, &stored, &[], -1)).unwrap(), [1.0, 0.0, 0.0, 0.2], 1e-5);
    assert_near(value(psd(3, &stored, &[], 1)).unwrap(), [1.0, 0.8, 0.8, 1.0], 1e-5);
    let selection = b"8BIM\x04\x1d\0\0\0\0\0\x04\0\0\0\x03";
    assert_near(value(psd(3, &stored, selection, 0)).unwrap(), [1.0, 0.8, 0.8, 1.0], 1e-5);
    let no_composite = b"8BIM\x04\x21\0\0\0\0\0\x05\0\0\0\x01\0\0";
    assert_mentions(&value(psd(3, &stored, no_composite, 1)).unwrap_err(), &["Maximize Compatibility"]);
    assert_mentions(&value(psd(9, &stored, &[], 1)).unwrap_err(), &["PSD", "Lab"]);
}

#[test]
fn a_tgas_fourth_channel_is_what_the_file_says() {
    let value = |alpha_bits: u8, alpha: u8, attributes_type: Option<u8>| {
        let mut bytes = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 32, alpha_bits, 0, 0, 51, alpha];
        if let Some(attributes_type) = attributes_type {
            bytes.extend([0xef, 1].into_iter().chain([0; 492]).chain([attributes_type]));
            bytes.extend(b"\x16\0\0\0\0\0\0\0TRUEVISION-XFILE.\0");
        }
        read_bytes("a.tga", &bytes, DATA).unwrap().picture.value(0)
    };
    assert_near(value(8, 102, None), [0.2, 0.0, 0.0, 0.4], 1e-6);
    assert_near(value(8, 102, Some(4)), [0.5, 0.0, 0.0, 0.4], 1e-6);
    assert_near(value(8, 102, Some(1)), [0.2, 0.0, 0.0, 1.0], 1e-6);
    assert_near(value(0, 0, None), [0.2, 0.0, 0.0, 1.0], 1e-6);
}

fn svg(content: &str) -> Vec<u8> {
    format!("<?xml version='1.0'?>\n<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 4 2'>{content}</svg>").into()
}

#[test]
fn an_svg_is_drawn_at_the_size_that_is_asked_for_with_straight_alpha() {
    let plain = svg("<rect width='1' height='2' fill='#f80' opacity='0.6'/>");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&plain).unwrap();
    for bytes in [packed.finish().unwrap(), plain] {
        let options = ReadOptions { drawing_size: Some(Size::new(400, 8)), ..DATA };
        let picture = read_bytes("a", &bytes, options).unwrap().picture;
        assert_eq!(picture.size, Size::new(400, 8));
        assert_near(picture.value(7 * 400 + 99), [1.0, 136.0 / 255.0, 0.0, 0.6], 0.004);
        assert_eq!(picture.value(7 * 400 + 100).w, 0.0);
    }
}

#[test]
fn an_svg_reads_nothing_outside_itself_and_says_what_it_leaves_out() {
    let link = format!("<image href='{}' width='4' height='2'/>", fixture("plain.gif").display());
    let image = read_bytes("a.svg", &svg(&format!("{link}<text y='2'>A</text>")), COLOR).unwrap();
    assert!(image.picture.to_grid().cells.iter().all(|pixel| pixel.w == 0.0));
    assert_mentions(&image.warnings.concat(), &["links to other images", "Convert it to paths"]);
    let escaped: String = fs::read(fixture("plain.gif")).unwrap().iter().map(|byte| format!("%{byte:02x}")).collect();
    let embedded = format!("<image href='data:image/gif,{escaped}' width='4' height='2'/>");
    let image = read_bytes("a.svg", &svg(&embedded), COLOR).unwrap();
    assert!(image.warnings.is_empty() && image.picture.value(1).w > 0.9);
}

#[test]
fn every_orientation_agrees_with_the_image_crate() {
    for code in 1..=8 {
        let orientation = image::metadata::Orientation::from_exif(code).unwrap();
        let mut expected = image::DynamicImage::from(ImageBuffer::from_fn(3, 2, |x, y| Luma([(3 * y + x) as u8])));
        expected.apply_orientation(orientation);
        let decoded = Decoded { orientation, ..Decoded::new(Size::new(3, 2), |index| decoded::grey(index as f32)) };
        let picture = decoded.into_image(ColorSpace::Data).picture;
        let found: Vec<u8> = (0..6).map(|index| picture.value(index).x as u8).collect();
        assert_eq!((picture.size.width, &found[..]), (expected.width(), expected.as_bytes()), "{code}");
    }
}
