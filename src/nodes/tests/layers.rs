//! These tests cover coats on a material, and the weathering that is made of them.

use glam::Vec4;

use crate::base::{Files, Grid};
use crate::schema::{Channel, ChannelOrigin, Setting};
use crate::testing::*;

const BELOW: &str = r#""ramp": (kind: "gradient"), "tiles": (kind: "bricks", params: {"columns": 2, "rows": 3, "mortar": 0.06, "bevel": 0.03}),
    "m": (kind: "material", params: {"base_color": (0.1, 0.2, 0.9), "roughness": 0.2}, wires: {"height": "tiles"}),
    "s": (kind: "split_material", wires: {"material": "x"}),"#;

fn on_material(kind: &str, params: &str, wires: &str) -> String {
    format!(r#"{BELOW} "x": (kind: "{kind}", params: {{{params}}}, wires: {{"material": "m", {wires}}})"#)
}

#[test]
fn a_layer_changes_only_what_it_should() {
    let nodes = on_material(
        "material_layer",
        r#""base_color": (0.9, 0, 0, 0.5), "roughness": 1, "thickness": 0.5"#,
        r#""mask": "ramp""#,
    ) + r#", "sum": (kind: "weighted_sum", params: {"a_weight": 1}, wires: {"a": "tiles", "b": "ramp"}),
        "normals": (kind: "normal_map", wires: {"height": "sum"})"#;
    assert_follows(&render(&nodes, "s.base_color", 9), 1e-6, |p| 0.1 + 0.4 * p.x);
    assert_follows(&render(&nodes, "s.roughness", 9), 1e-6, |p| 0.2 + 0.8 * p.x);
    for [found, expected] in [["s.height", "sum"], ["s.normal", "normals"]] {
        assert!(largest_difference(&render(&nodes, found, 33), &render(&nodes, expected, 33)) < 1e-5, "{found}");
    }
    let prepared = request(&nodes, "x", 8).prepare(Setting::default(), &Files::default()).unwrap();
    let untouched = [Channel::Metallic, Channel::Occlusion, Channel::Emission, Channel::Opacity];
    assert_eq!(
        untouched.map(|channel| prepared.value.as_material().unwrap().origin_of(channel)),
        [ChannelOrigin::Constant; 4]
    );
}

#[test]
fn a_layer_keeps_or_hides_the_normal_maps_own_detail() {
    for (hiding, expected) in [(0, 0.8), (1, 0.5)] {
        let nodes = format!(
            r#""lean": (kind: "vector", params: {{"value": (0.8, 0.5, 0.9)}}), "m": (kind: "material", wires: {{"normal": "lean"}}),
            "x": (kind: "material_layer", params: {{"hiding": {hiding}}}, wires: {{"material": "m"}}),
            "s": (kind: "split_material", wires: {{"material": "x"}})"#
        );
        assert_follows(&render(&nodes, "s.normal", 4), 1e-5, |_| expected);
    }
}

/// The mean of `picture` where `wanted` holds for the height of the tiles.
fn mean_where(picture: &Grid<Vec4>, wanted: fn(f32) -> bool) -> f32 {
    let heights = render(&on_material("material_layer", "", ""), "tiles", picture.size.width);
    let values: Vec<f32> =
        picture.cells.iter().zip(&heights.cells).filter(|(_, h)| wanted(h.x)).map(|it| it.0.x).collect();
    values.iter().sum::<f32>() / values.len() as f32
}

#[test]
fn weathering_goes_where_it_belongs() {
    let cover = |kind| render(&on_material(kind, "", ""), "x.cover", 96);
    for kind in ["dirt", "rust", "moss", "snow", "water", "dust"] {
        let cover = cover(kind);
        assert!(
            mean_where(&cover, |height| height == 0.0) > 1.5 * mean_where(&cover, |height| height == 1.0),
            "{kind}"
        );
    }
    let wear = cover("edge_wear");
    assert!(mean_where(&wear, |height| (0.7..1.0).contains(&height)) > 4.0 * mean_where(&wear, |height| height == 0.0));
    // The first course spans rows 3 to 29, so leaks from its upper joint reach its top before its bottom.
    let leaks = cover("leaks");
    let rows = |first: u32| {
        (0..3).flat_map(move |course| (0..96).map(move |x| (x, first + 32 * course))).map(|(x, y)| at(&leaks, x, y).x)
    };
    assert!(rows(7).sum::<f32>() > 2.0 * rows(25).sum::<f32>());
    assert!((mean(&cover("peeling_paint")) - 0.6).abs() < 0.08);
}

#[test]
fn weathering_that_is_masked_out_leaves_the_colour() {
    for kind in ["dirt", "edge_wear", "rust", "moss", "snow", "water", "dust", "leaks"] {
        let colors = render(&on_material(kind, r#""mask": 0"#, ""), "s.base_color", 48);
        assert!(colors.cells.iter().all(|color| color.abs_diff_eq(Vec4::new(0.1, 0.2, 0.9, 1.0), 1e-3)), "{kind}");
    }
}

#[test]
fn water_stands_level() {
    let nodes = on_material("water", r#""level": 0.4"#, "");
    let [found, ground] = ["s.height", "tiles"].map(|node| render(&nodes, node, 64));
    assert!(found.cells.iter().zip(&ground.cells).all(|(found, ground)| (found.x - ground.x.max(0.4)).abs() < 0.005));
}
