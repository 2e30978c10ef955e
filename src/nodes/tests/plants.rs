//! These tests cover heads, leaves, pictured blades and scattered meshes.

use glam::Vec4;

use crate::base::Grid;
use crate::testing::*;

/// Straight stems half a metre tall, each with a red disc that is 10 cm wide.
const FLOWERS: &str = r##""h": (kind: "flower_head", params: {"petals": 1, "length": 0.0001, "center_width": 0.1,
        "center_height": 0.001, "center_color": "#ff0000"}),
    "g": (kind: "grass_field", wires: {"head": "h"}, params: {"size": 8, "density": 10, "height": 0.5, "width": 0.001,
        "bend": 0, "variation": 0, "clumping": 0, "ground": "#0000ff", "color": "#00ff00", "tip_amount": 0})"##;
/// The share of the ground under those discs, which have ten sides.
const COVER: f32 = 10.0 * 0.00735;

fn from_above(nodes: &str, height: f32, span: f32) -> Grid<Vec4> {
    let fov = 2.0 * (span / 2.0 / height).atan().to_degrees();
    let view = format!(
        r#""s": (kind: "scene", wires: {{"grass": "g"}}, params: {{"eye": (0, {height}, 0.001), "target": (0, 0, 0),
            "fov": {fov}, "haze": 0, "clouds": 0, "sun_elevation": 60}})"#
    );
    render(&format!("{nodes}, {view}"), "s", 256)
}

fn red_share(picture: &Grid<Vec4>) -> f32 {
    let red = |pixel: &Vec4| (pixel.x - pixel.y).max(0.0);
    let full = picture.cells.iter().map(red).fold(0.0, f32::max);
    picture.cells.iter().map(red).sum::<f32>() / full.max(0.1) / picture.cells.len() as f32
}

#[test]
fn heads_cover_their_area_in_the_picture_and_in_a_bake_and_tint_the_far_ground() {
    let (near, far) = (from_above(FLOWERS, 30.0, 3.0), from_above(FLOWERS, 30.0, 7.0));
    for found in [red_share(&near), red_share(&far)] {
        assert!((found / COVER - 1.0).abs() < 0.3, "{found}");
    }
    let baked = render(&format!(r#"{FLOWERS}, "t": (kind: "grass_texture", wires: {{"grass": "g"}})"#), "t", 256);
    let found = baked.cells.iter().map(|pixel| pixel.x).sum::<f32>() / baked.cells.len() as f32;
    assert!((found / COVER - 1.0).abs() < 0.2, "{found}");

    // From here no plant is drawn.
    let wide = FLOWERS.replace(r#""size": 8"#, r#""size": 400"#);
    let redness =
        |nodes: &str| from_above(nodes, 300.0, 300.0).cells.iter().map(|it| it.x - it.y).sum::<f32>() / 65536.0;
    assert!(redness(&wide) > redness(&wide.replace("#ff0000", "#00ff00")) + 0.02);
}

#[test]
fn heads_cast_shadows_and_go_down_with_trampled_stems() {
    let is_shaded = |pixel: &&Vec4| pixel.x < 0.1;
    let darkest = |picture: &Grid<Vec4>| {
        let ground: Vec<f32> = picture.cells.iter().filter(is_shaded).map(|pixel| pixel.z).collect();
        let mean = ground.iter().sum::<f32>() / ground.len() as f32;
        ground.iter().filter(|&&blue| blue < 0.92 * mean).count() as f32 / picture.cells.len() as f32
    };
    let bare = FLOWERS.replace(r#"wires: {"head": "h"},"#, "");
    assert!(darkest(&from_above(FLOWERS, 3.0, 2.0)) > darkest(&from_above(&bare, 3.0, 2.0)) + COVER / 3.0);

    let mean_row = |lean: f32| {
        let view = r#""s": (kind: "scene", wires: {"grass": "g"}, params: {"eye": (0, 1.8, 2.5), "target": (0, 0.3, 0), "haze": 0})"#;
        let nodes = FLOWERS.replace(r#""size": 8"#, &format!(r#""size": 1.5, "lean": {lean}, "lean_direction": 90"#));
        let picture = render(&format!("{nodes}, {view}"), "s", 192);
        let rows: Vec<f64> =
            points(&picture).filter(|(_, it)| it.x > 2.0 * it.y.max(it.z)).map(|(at, _)| at.y).collect();
        rows.iter().sum::<f64>() / rows.len() as f64
    };
    assert!(mean_row(1.0) > mean_row(0.0) + 0.08);
}

#[test]
fn a_blade_takes_its_outline_and_its_colours_from_its_material() {
    let blades = |size: f32| {
        format!(
            r##""shape": (kind: "shape", params: {{"size": ({size}, 1.0)}}), "t": (kind: "gradient"),
            "halves": (kind: "color_ramp", wires: {{"input": "t"}}, params: {{"stops": [(0.49, "#ff0000"), (0.51, "#ff00ff")]}}),
            "m": (kind: "material", wires: {{"base_color": "halves", "opacity": "shape"}}),
            "g": (kind: "grass_field", wires: {{"blade_material": "m"}}, params: {{"size": 3, "density": 6, "lean": 1, "height": 0.5,
                "width": 0.06, "bend": 0, "variation": 0, "clumping": 0, "tip_amount": 0, "ground": "#000000"}})"##
        )
    };
    let count = |size: f32| {
        let picture = from_above(&blades(size), 1.5, 1.0);
        let leaves = picture.cells.iter().filter(|pixel| pixel.x > 3.0 * pixel.y + 0.02);
        let magenta = leaves.clone().filter(|pixel| pixel.z > 0.3 * pixel.x).count();
        (leaves.count() as f32, magenta as f32)
    };
    let ((whole, magenta), (narrow, _)) = (count(1.0), count(0.5));
    assert!(
        (0.4..0.65).contains(&(narrow / whole)) && (0.3..0.7).contains(&(magenta / whole)),
        "{whole} {magenta} {narrow}"
    );
}

#[test]
fn scattered_meshes_follow_their_density_and_stand_still_in_the_wind() {
    let stones = r##""h": (kind: "flower_head", params: {"petals": 1, "length": 0.0001, "center_width": 2,
            "center_height": 0.1, "center_color": "#ff0000"}),
        "x": (kind: "gradient"), "right": (kind: "threshold", wires: {"input": "x"}),
        "g": (kind: "scatter_meshes", wires: {"mesh": "h", "mask": "right"},
            params: {"size": 8, "density": 10, "length": 0.1, "variation": 0, "sink": 0, "ground": "#0000ff"})"##;
    let picture = from_above(stones, 30.0, 4.0);
    assert!((red_share(&picture) / (COVER / 2.0) - 1.0).abs() < 0.3, "{}", red_share(&picture));
    assert!(points(&picture).all(|(at, pixel)| at.x > 0.47 || pixel.x < pixel.z));

    let windy = format!(
        r#"{stones}, "w": (kind: "wind", params: {{"strength": 1}}),
        "s": (kind: "scene", wires: {{"grass": "g", "wind": "w"}}, params: {{"clouds": 0}})"#
    );
    let [before, after] = [0.0, 0.7].map(|time| pixels(&crate::compile::Request { time, ..request(&windy, "s", 96) }));
    assert!(largest_difference(&before, &after) < 0.02);
}

#[test]
fn a_mask_in_the_density_gets_a_hint() {
    let folder = tempfile::tempdir().unwrap();
    let warnings = |input: &str| {
        let nodes = format!(
            r#""x": (kind: "gradient"), "g": (kind: "grass_field", wires: {{"{input}": "x"}}, params: {{"size": 2}})"#
        );
        with_exporter(|exporter| {
            let path = folder.path().join("grass.png");
            exporter
                .picture(&request(&nodes, "g", 16), Default::default(), &path, crate::export::Depth::Eight)
                .unwrap();
            format!("{:?}", std::mem::take(&mut exporter.warnings))
        })
    };
    assert_mentions(&warnings("density"), &["wire it to `mask`"]);
    assert!(!warnings("mask").contains("`mask`"));
}
