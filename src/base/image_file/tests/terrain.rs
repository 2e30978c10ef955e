//! The files of GIS and terrain tools must keep their heights, and the places without data must be filled or clear.

use super::*;
use crate::base::Grid;

/// How far the heights are from the plane that the surveys of 20×18 pixels show, at the worst.
fn distance_from_plane(picture: &Picture, metres: f32) -> f32 {
    assert_eq!((picture.size, picture.ty), (Size::new(20, 18), FieldType::Scalar));
    let plane = |index: usize| 400.0 + 0.5 * (index % 20) as f32 + 0.25 * (index / 20) as f32;
    (0..360).map(|index| (picture.value(index).x * metres - plane(index)).abs()).max_by(f32::total_cmp).unwrap()
}

#[test]
fn the_tiffs_of_gis_tools_keep_their_heights() {
    for variant in ["big", "zstd", "lerc", "lzma", "overviews"] {
        let image = read_with(&fixture(&format!("survey_{variant}.tif")), DATA).unwrap();
        assert_eq!((distance_from_plane(&image.picture, 1.0), image.warnings), (0.0, vec![]), "{variant}");
    }
    assert_eq!(read(&fixture("twelve_bits.tif"), ColorSpace::Data).unwrap().value(0).x, 0.2);
}

#[test]
fn the_ground_runs_on_where_a_survey_has_no_data() {
    for (mark, metres) in [("value", 1.0), ("least", 1.0), ("nan", 1.0), ("mask", 1.0), ("int16", 32767.0 / 4.0)] {
        let image = read_with(&fixture(&format!("void_{mark}.tif")), DATA).unwrap();
        assert!(distance_from_plane(&image.picture, metres) < 0.01, "{mark}");
        assert_mentions(&image.warnings.concat(), &["no data for 25 "]);
    }
    // This void is in a corner, where the slope cannot be known.
    assert!(distance_from_plane(&read(&fixture("void_sparse.tif"), ColorSpace::Data).unwrap(), 1.0) < 1.5);
}

#[test]
fn a_large_void_is_bridged_without_a_step() {
    let size = Size::new(301, 200);
    let plane = |index: usize| 0.1 * (index % 301) as f32;
    let is_lake = |index: usize| (index % 301).abs_diff(150).pow(2) + (index / 301).abs_diff(100).pow(2) < 80 * 80;
    let cells = (0..size.area()).map(|index| if is_lake(index) { f32::NAN } else { plane(index) }).collect();
    let mut heights = Grid { size, cells };
    voids::fill(&mut heights).unwrap();
    assert!(heights.cells.iter().enumerate().all(|(index, height)| (height - plane(index)).abs() < 0.6));
    assert!(heights.cells.chunks(301).all(|row| row.array_windows().all(|[a, b]| (0.0..0.2).contains(&(b - a)))));
    assert!(voids::fill(&mut Grid { size: Size::square(1), cells: vec![f32::NAN] }).is_err());
}

#[test]
fn an_orthophoto_is_clear_where_it_has_no_data() {
    let picture = read(&fixture("orthophoto.tif"), ColorSpace::Data).unwrap();
    assert_near(picture.value(359) * 255.0, [200.0, 100.0, 50.0, 255.0], 2.0);
    assert_eq!(picture.value(8 * 20 + 8).w, 0.0);
    let picture = read(&fixture("orthophoto_webp.tif"), ColorSpace::Data).unwrap();
    assert_near(picture.value(0) * 255.0, [200.0, 100.0, 50.0, 255.0], 1e-4);
    assert_eq!([358, 359].map(|index| picture.value(index).w), [1.0, 0.0]);
}

#[test]
fn a_raw_heightmap_is_heights_in_any_of_its_layouts() {
    let hills = |width: usize, height: usize| -> Vec<f32> {
        let hill = |x: f32, y: f32| 0.5 + 0.3 * (x / 7.0).sin() * (y / 9.0).cos();
        (0..width * height).map(|index| hill((index % width) as f32, (index / width) as f32)).collect()
    };
    let word = |height: f32| (height * 65535.0).round() as u16;
    let little = |height: f32| word(height).to_le_bytes().to_vec();
    let big = |height: f32| word(height).to_be_bytes().to_vec();
    let byte = |height: f32| vec![(height * 255.0).round() as u8];
    let float = |height: f32| height.to_le_bytes().to_vec();
    for (name, width, height, sample, tolerance) in [
        ("a.r16", 33, 33, &little as &dyn Fn(f32) -> Vec<u8>, 1e-5),
        ("a.RAW", 64, 64, &little, 1e-5),
        ("hills_65x33.r16", 65, 33, &little, 1e-5),
        ("tile_2x2.r16", 33, 33, &little, 1e-5),
        ("a.raw", 33, 33, &big, 1e-5),
        ("a.raw", 33, 33, &byte, 0.002),
        ("a.raw", 64, 64, &byte, 0.002),
        ("a.raw", 33, 33, &float, 0.0),
        ("a.r32", 33, 33, &float, 0.0),
    ] {
        let expected = hills(width, height);
        let bytes: Vec<u8> = expected.iter().copied().flat_map(sample).collect();
        let picture = read_bytes(name, &bytes, COLOR).unwrap().picture;
        assert_eq!((picture.size, picture.ty), (Size::new(width as u32, height as u32), FieldType::Scalar), "{name}");
        assert!(
            expected.iter().enumerate().all(|(index, it)| (picture.value(index).x - it).abs() <= tolerance),
            "{name}"
        );
    }
    assert_mentions(&read_bytes("a.r16", &[0; 30], DATA).unwrap_err(), &["30 bytes", "RAW", "size in its name"]);
    // These heights begin as a BMP does.
    assert_eq!(read_bytes("a.r16", &b"BM".repeat(4), DATA).unwrap().picture.value(3).x, 19778.0 / 65535.0);
}

#[test]
#[ignore = "needs SWARD_TEST_DATA"]
fn a_lidar_survey_has_its_heights_in_metres() {
    let heights = read(&test_data().join("terrain/dem.tif"), ColorSpace::Data).unwrap().to_grid();
    let (lowest, highest) =
        heights.cells.iter().fold((Vec4::MAX, Vec4::MIN), |(low, high), it| (low.min(*it), high.max(*it)));
    assert_eq!((heights.size, lowest.x.round(), highest.x.round()), (Size::square(400), 380.0, 411.0));
}
