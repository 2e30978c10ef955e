//! These tests choose among the layers of EXR and DDS files, and check their pixels, their alpha and the messages.

use ::dds::header::{AlphaMode, Dx10Header, DxgiFormat, Header};

use super::*;

fn layer(name: &str, layer: &str) -> Result<LoadedImage, ImageError> {
    read_with(&fixture(name), ReadOptions { layer, ..COLOR })
}

fn first_pixel(name: &str, wanted: &str) -> Vec4 {
    layer(name, wanted).unwrap().picture.value(0)
}

#[test]
fn an_exrs_main_layer_is_its_finished_picture_with_straight_alpha() {
    assert_near(first_pixel("passes.exr", ""), [0.8, 0.4, 0.2, 0.5], 1e-6);
    assert_near(first_pixel("parts_with_beauty.exr", ""), [0.6, 0.6, 0.6, 1.0], 1e-6);
    assert_near(read(&fixture("passes.exr"), ColorSpace::Data).unwrap().value(0), [0.4, 0.2, 0.1, 0.5], 1e-6);
}

#[test]
fn a_layer_is_found_by_its_name_or_its_end_and_has_only_its_own_alpha() {
    for wanted in ["View.AO", "AO", "ao"] {
        assert_near(first_pixel("passes.exr", wanted), [0.25, 0.25, 0.25, 1.0], 0.0);
    }
    assert_near(first_pixel("passes.exr", "Normal"), [0.0, -1.0, 0.5, 1.0], 0.0);
    assert_near(first_pixel("passes.exr", "Depth"), [7.0, 7.0, 7.0, 1.0], 0.0);
    assert_near(first_pixel("passes.exr", "Combined.A"), [0.5, 0.5, 0.5, 1.0], 0.0);
    assert_near(first_pixel("parts.exr", "specular"), [0.6, 0.6, 0.6, 1.0], 0.0);
    assert_near(first_pixel("bands.tif", "4"), [4.0, 4.0, 4.0, 1.0], 0.0);
    assert_near(first_pixel("pages.tif", "height"), color::from_srgb8([153, 153, 153, 255]).into(), 1e-6);
}

#[test]
fn a_message_lists_the_layers_where_the_choice_is_open_or_wrong() {
    for (name, wanted, parts) in [
        ("parts.exr", "", &["several layers", "\"diffuse\", \"specular\""][..]),
        ("passes.exr", "Mist", &["\"Mist\"", "\"View.AO\", \"View.Combined\", \"View.Depth\", \"View.Normal\""]),
        ("bands.tif", "", &["\"band 1\"", "\"band 5\""]),
        ("plain.gif", "top", &["GIF", "must be empty"]),
    ] {
        let error = layer(name, wanted).unwrap_err();
        assert!(error.concerns_layer);
        assert_mentions(&error.to_string(), parts);
    }
    let pages = layer("pages.tif", "").unwrap();
    assert_near(pages.picture.value(0), color::from_srgb8([51, 51, 51, 255]).into(), 1e-6);
    assert_mentions(&pages.warnings.concat(), &["\"rough\", \"height\""]);
}

#[test]
fn an_exrs_pixels_lie_where_its_windows_say() {
    let picture = read(&fixture("cropped.exr"), ColorSpace::Data).unwrap();
    assert_eq!(picture.pixels, crate::base::Pixels::Scalar(vec![0.0, 0.0, 0.0, 0.0, 3.0, 3.0, 0.0, 3.0, 3.0]));
}

fn dds_file(header: Header, pixels: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    header.write(&mut bytes).unwrap();
    [&bytes, pixels].concat()
}

#[test]
fn a_cube_maps_faces_are_its_layers() {
    let header = Header::from(Dx10Header::new_cube_map(2, 2, DxgiFormat::R8_UNORM)).with_mipmaps();
    // Each face has four pixels, and then one in its smaller level.
    let pixels: Vec<u8> = (0..6).flat_map(|face| [51 * face, 51 * face, 51 * face, 51 * face, 7]).collect();
    let bytes = dds_file(header, &pixels);
    assert_mentions(&read_bytes("a.dds", &bytes, DATA).unwrap_err(), &["\"+x\", \"-x\""]);
    let face = read_bytes("a.dds", &bytes, ReadOptions { layer: "-y", ..DATA }).unwrap().picture;
    assert_eq!((face.ty, face.value(0).x), (FieldType::Scalar, 0.6));
}

#[test]
fn a_dds_has_the_alpha_that_its_header_names() {
    for (mode, expected) in [
        (AlphaMode::Straight, [0.2, 0.0, 0.0, 0.4]),
        (AlphaMode::Premultiplied, [0.5, 0.0, 0.0, 0.4]),
        (AlphaMode::Opaque, [0.2, 0.0, 0.0, 1.0]),
    ] {
        let header = Dx10Header::new_image(1, 1, DxgiFormat::R8G8B8A8_UNORM).with_alpha_mode(mode);
        let bytes = dds_file(header.into(), &[51, 0, 0, 102]);
        assert_near(read_bytes("a.dds", &bytes, DATA).unwrap().picture.value(0), expected, 1e-6);
    }
}
