//! A normal map that is moved must be the normal map of the moved height.

use glam::Vec4;

use crate::base::{Grid, Size};
use crate::testing::*;

const HILL: &str = r#""hill": (kind: "expression", params: {"code": "exp(-50.0 * (p.x - 0.45) * (p.x - 0.45) - 90.0 * (p.y - 0.42) * (p.y - 0.42))"}),
    "normals": (kind: "normal_map", params: {"strength": 0.1}, wires: {"height": "hill"}),
    "swapped": (kind: "expression", params: {"code": "p.yxz"}),
    "line": (kind: "spline"), "angle": (kind: "expression", params: {"code": "70.0 + 0.0 * p.x"}),"#;

/// The normals after `mover`, and those of the height after it. `source` is what it reads instead of "normals".
fn both_ways(more: &str, source: &str, mover: &str) -> [Grid<Vec4>; 2] {
    let reading = |input: &str| mover.replace("INPUT", &format!(r#""input": "{input}""#));
    let nodes = format!(
        r#"{HILL} {more} "found": ({}), "height": ({}),
        "expected": (kind: "normal_map", params: {{"strength": 0.1}}, wires: {{"height": "height"}})"#,
        reading(source),
        reading("hill")
    );
    ["found", "expected"].map(|node| render(&nodes, node, 128))
}

/// The share of the steep pixels that lean another way than expected. A stretch skews a slope and not a normal, so they
/// may differ a little.
fn share_astray([found, expected]: &[Grid<Vec4>; 2]) -> f32 {
    let lean = |pixel: &Vec4| pixel.truncate().truncate() - 0.5;
    let pairs = found.cells.iter().map(lean).zip(expected.cells.iter().map(lean));
    let steep: Vec<_> = pairs.filter(|(_, expected)| expected.length() > 0.1).collect();
    assert!(steep.len() > 200);
    let astray = steep.iter().filter(|(found, expected)| found.normalize_or_zero().dot(expected.normalize()) < 0.8);
    astray.count() as f32 / steep.len() as f32
}

#[test]
fn normals_turn_and_mirror_with_the_picture() {
    for mover in [
        r#"kind: "transform", params: {"rotate": 90}, wires: {INPUT}"#,
        r#"kind: "transform", params: {"rotate": -33, "scale": (-1, 1, 1)}, wires: {INPUT}"#,
        r#"kind: "transform", params: {"rotate": (180, 0, 0)}, wires: {INPUT}"#,
        r#"kind: "transform", wires: {INPUT, "rotate": "angle"}"#,
        r#"kind: "forward_difference", params: {"u": (0, 1, 0), "v": (1, 0, 0)}, wires: {INPUT}"#,
    ] {
        let [found, expected] = both_ways("", "normals", mover);
        assert!(largest_difference(&found, &expected) < 0.005, "{mover}");
    }
}

#[test]
fn normals_lean_the_right_way_when_bent_or_scattered() {
    for mover in [
        r#"kind: "mirror", params: {"axis": "both", "position": 0.9}, wires: {INPUT}"#,
        r#"kind: "kaleidoscope", params: {"count": 3, "rotation": -70}, wires: {INPUT}"#,
        r#"kind: "tile_sampler", params: {"count": 2, "mirror": 0.5, "rotation_variation": 180, "mode": "add"}, wires: {INPUT}"#,
        r#"kind: "sdf_repeat", params: {"count": 3, "radius": 0.25}, wires: {INPUT}"#,
        r#"kind: "remap", wires: {INPUT, "at": "swapped"}"#,
        r#"kind: "polar", wires: {INPUT}"#,
        r#"kind: "polar", params: {"inverse": true}, wires: {INPUT}"#,
        r#"kind: "scatter", params: {"count": 5, "size": 0.5, "mode": "add"}, wires: {INPUT}"#,
        r#"kind: "scatter", params: {"count": 3, "size": 0.4, "jitter": 0}, wires: {INPUT}"#,
        r#"kind: "curve_scatter", params: {"count": 3, "size": 0.25, "spread": 60, "mode": "over"}, wires: {INPUT, "curve": "line"}"#,
    ] {
        let astray = share_astray(&both_ways("", "normals", mover));
        assert!(astray < 0.07, "{mover}: {astray}");
    }
}

#[test]
fn a_normal_map_stays_one_through_filters_and_blends() {
    for between in [
        r#"kind: "blur", params: {"radius": 0.002}, wires: {"input": "normals"}"#,
        r#"kind: "directional_blur", params: {"length": 0.01}, wires: {"input": "normals"}"#,
        r#"kind: "slope_blur", params: {"strength": 0.0001}, wires: {"input": "normals", "by": "hill"}"#,
        r#"kind: "blend", params: {"b": 0.5}, wires: {"a": "normals"}"#,
        r#"kind: "fuse", wires: {"a": "normals", "b": "normals"}"#,
        r#"kind: "normal_blend", wires: {"base": "normals", "detail": "normals"}"#,
        r#"kind: "make_tileable", params: {"exemplar_size": 64}, wires: {"input": "normals"}"#,
        r#"kind: "transform", params: {"rotate": 360}, wires: {"input": "normals"}"#,
    ] {
        let turn = r#"kind: "transform", params: {"rotate": 90}, wires: {INPUT}"#;
        assert_eq!(share_astray(&both_ways(&format!(r#""between": ({between}),"#), "between", turn)), 0.0, "{between}");
    }
    let companion = r#""t": (kind: "make_tileable", params: {"exemplar_size": 64}, wires: {"input": "hill", "normal": "normals"}),"#;
    let turn = r#"kind: "transform", params: {"rotate": 90}, wires: {INPUT}"#;
    assert_eq!(share_astray(&both_ways(companion, "t.normal", turn)), 0.0);
}

#[test]
fn other_vectors_do_not_turn() {
    let nodes = format!(
        r#"{HILL} "p": (kind: "coordinate"), "still": (kind: "displace", params: {{"amount": 0}}, wires: {{"input": "p", "by": "normals"}}),
        "x": (kind: "transform", params: {{"rotate": 90}}, wires: {{"input": "still"}})"#
    );
    assert_follows(&render(&nodes, "x", 8), 1e-6, |p| p.y);
}

#[test]
fn scattered_normals_lie_on_a_level_surface() {
    let nodes = format!(r#"{HILL} "x": (kind: "scatter", params: {{"count": 1}}, wires: {{"input": "normals"}})"#);
    let unit_and_up = |pixel: &Vec4| ((pixel.truncate() * 2.0 - 1.0).length() - 1.0).abs() < 1e-4 && pixel.z > 0.5;
    assert!(render(&nodes, "x", 64).cells.iter().all(unit_and_up));
}

#[test]
fn a_round_cone_is_as_steep_across_as_down_in_a_wide_picture() {
    let nodes = r#""cone": (kind: "shape", params: {"size": (0.4, 0.8), "softness": 1}),
        "x": (kind: "normal_map", params: {"strength": 0.1}, wires: {"height": "cone"})"#;
    let normals = render_at(nodes, "x", Size::new(257, 129));
    let slope = |normal: Vec4| (normal.truncate().truncate() - 0.5).length() / (normal.z - 0.5);
    for (x, y) in [(150, 64), (128, 86)] {
        assert!((slope(at(&normals, x, y)) - 0.1 / 0.2).abs() < 0.015, "at ({x}, {y})");
    }
}

#[test]
fn blended_normals_are_those_of_the_summed_heights() {
    let nodes = format!(
        r#"{HILL} "wave": (kind: "expression", params: {{"code": "sin(6.283185 * p.x)"}}),
        "detail": (kind: "normal_map", params: {{"strength": 0.1}}, wires: {{"height": "wave"}}),
        "blended": (kind: "normal_blend", params: {{"amount": 0.3}}, wires: {{"base": "normals", "detail": "detail"}}),
        "sum": (kind: "expression", params: {{"code": "a + 0.3 * b"}}, wires: {{"a": "hill", "b": "wave"}}),
        "whole": (kind: "normal_map", params: {{"strength": 0.1}}, wires: {{"height": "sum"}})"#
    );
    assert!(largest_difference(&render(&nodes, "blended", 32), &render(&nodes, "whole", 32)) < 1e-4);
}
