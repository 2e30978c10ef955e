//! Blurs, distances, occlusion, fusion and the shrinking of images are tested against theory and their own properties.

use std::f64::consts::{PI, TAU};

use crate::testing::*;

/// `x` filters a wave of two periods along s.
fn on_wave(kind: &str, params: &str, input: &str) -> String {
    format!(
        r#""w": (kind: "waves", params: {{"count": (2, 0)}}), "x": (kind: "{kind}", params: {{{params}}}, wires: {{"{input}": "w"}})"#
    )
}

fn wave(gain: f64) -> impl Fn(glam::DVec3) -> f64 {
    move |p| 0.5 - 0.5 * gain * (2.0 * TAU * p.x).cos()
}

#[test]
fn blurs_damp_a_wave_as_theory_says_at_any_size() {
    for side in [100, 512] {
        for radius in [0.0, 0.015, 0.1] {
            let gain = (-2.0 * (PI * 2.0 * radius).powi(2)).exp();
            assert_follows(
                &render(&on_wave("blur", &format!(r#""radius": {radius}"#), "input"), "x", side),
                2e-3,
                wave(gain),
            );
        }
        let smeared = |params| render(&on_wave("directional_blur", params, "input"), "x", side);
        assert_follows(&smeared(r#""length": 0.25"#), 3e-3, wave(2.0 / PI));
        assert_follows(&smeared(r#""length": 0.25, "angle": 90"#), 1e-4, wave(1.0));
    }
}

#[test]
fn a_blur_takes_no_colour_from_what_is_transparent() {
    let nodes = r#""e": (kind: "expression", params: {"code": "select(vec4f(1, 0, 0, 1), vec4f(0, 1, 0, 0), p.x > 0.5)"}),
        "x": (kind: "blur", params: {"radius": 0.1}, wires: {"input": "e"})"#;
    let edge = at(&render(nodes, "x", 32), 16, 0);
    assert!(edge.y < 1e-6 && (edge.x - 1.0).abs() < 1e-5 && (0.3..0.5).contains(&edge.w), "{edge}");
}

#[test]
fn distance_is_euclidean_and_wraps() {
    let nodes = r#""dot": (kind: "shape", params: {"size": 0.2}), "corner": (kind: "transform", params: {"translate": (0.45, 0.45, 0)}, wires: {"input": "dot"}),
        "x": (kind: "distance", params: {"radius": 1}, wires: {"mask": "corner"})"#;
    assert_follows(&render(nodes, "x", 128), 0.008, |p| {
        (((p.truncate() + 0.55).fract() - 0.5).length() - 0.1).max(0.0)
    });
}

#[test]
fn slope_blur_carries_the_input_down_the_slope() {
    let nodes = r#""p": (kind: "coordinate"), "x": (kind: "slope_blur", params: {"strength": 0.1, "mode": "maximum"}, wires: {"input": "p.s", "by": "p.s"})"#;
    assert!((at(&render(nodes, "x", 64), 16, 5).x - (16.5 / 64.0 + 0.1)).abs() < 1e-4);
}

#[test]
fn hollows_are_occluded_and_ridges_are_convex() {
    let of = |kind, params| render(&on_wave(kind, params, "height"), "x", 64);
    let (occlusion, curvature) = (of("ambient_occlusion", r#""radius": 0.1"#), of("curvature", r#""radius": 0.03"#));
    assert!(at(&occlusion, 0, 0).x < 0.9 && at(&occlusion, 16, 0).x == 1.0);
    assert!(at(&curvature, 0, 0).x < 0.4 && at(&curvature, 16, 0).x > 0.6);
}

#[test]
fn scattered_copies_keep_their_area_across_the_edges() {
    let nodes = r#""dot": (kind: "shape", params: {"size": 0.9}),
        "x": (kind: "scatter", params: {"count": 40, "size": 0.2, "size_variation": 0, "tone_variation": 0, "mode": "add"}, wires: {"input": "dot"})"#;
    assert!((mean(&render(nodes, "x", 256)) / (40.0 * PI * 0.09 * 0.09) - 1.0).abs() < 0.01);
}

fn fused(a: &str, b: &str, params: &str) -> String {
    format!(r#""a": {a}, "b": {b}, "x": (kind: "fuse", params: {{{params}}}, wires: {{"a": "a", "b": "b"}})"#)
}

#[test]
fn fusing_keeps_a_picture_and_obeys_the_mask() {
    let (noise, cells) = (r#"(kind: "gradient_noise")"#, r#"(kind: "voronoi")"#);
    for method in ["feather", "spline", "fusion", "weighted_fusion"] {
        for (b, mask, expected) in [(noise, 0.3, "a"), (cells, 0.0, "a"), (cells, 1.0, "b")] {
            let nodes = fused(noise, b, &format!(r#""method": "{method}", "mask": {mask}, "levels": 8"#));
            assert!(
                largest_difference(&render(&nodes, "x", 75), &render(&nodes, expected, 75)) < 1e-5,
                "{method} at {mask}"
            );
        }
    }
}

#[test]
fn fusion_keeps_a_feature_that_feathering_halves() {
    let peak = |method: &str| {
        let nodes = fused(
            r#"(kind: "shape", params: {"size": 0.04})"#,
            r#"(kind: "number")"#,
            &format!(r#""method": "{method}", "levels": 7"#),
        );
        at(&render(&nodes, "x", 128), 64, 64).x
    };
    assert!((peak("feather") - 0.5).abs() < 1e-5 && peak("fusion") > 0.95 && peak("weighted_fusion") > 0.95);
}

#[test]
fn companions_follow_the_exemplar() {
    for (kind, input) in
        [("patch_synthesis", "exemplar"), ("cluster_synthesis", "exemplar"), ("make_tileable", "input")]
    {
        let size = if input == "input" { "" } else { r#", "size": 160"# };
        let nodes = format!(
            r#""n": (kind: "voronoi"), "x": (kind: "{kind}", params: {{"exemplar_size": 100{size}}}, wires: {{"{input}": "n", "height": "n"}})"#
        );
        assert!(largest_difference(&render(&nodes, "x", 50), &render(&nodes, "x.height", 50)) < 1e-4, "{kind}");
    }
}

#[test]
fn fusion_stays_within_the_overlap() {
    for method in ["feather", "fusion", "weighted_fusion"] {
        let nodes = format!(
            r#""a": (kind: "gradient_noise"), "b": (kind: "voronoi"), "m": (kind: "gradient", params: {{"size": 0.2}}),
            "x": (kind: "fuse", params: {{"method": "{method}", "levels": 8}}, wires: {{"a": "a", "b": "b", "mask": "m"}})"#
        );
        let [a, b, fused] = ["a", "b", "x"].map(|node| render(&nodes, node, 64));
        for (x, side) in [(0, &a), (24, &a), (40, &b), (63, &b)] {
            assert!((0..64).all(|y| at(&fused, x, y).abs_diff_eq(at(side, x, y), 1e-6)), "{method} at column {x}");
        }
    }
}

#[test]
fn a_spline_wraps_only_where_its_mask_does() {
    let joined = |mask: &str| {
        let nodes = format!(
            r#""a": (kind: "number", params: {{"value": 0}}), "b": (kind: "number", params: {{"value": 1}}), "m": (kind: "expression", params: {{"code": "{mask}"}}),
            "x": (kind: "fuse", params: {{"method": "spline", "levels": 6}}, wires: {{"a": "a", "b": "b", "mask": "m"}})"#
        );
        render(&nodes, "x", 128)
    };
    let halves = joined("step(0.5, p.x)");
    assert!(at(&halves, 0, 0).x == 0.0 && at(&halves, 127, 9).x == 1.0 && at(&halves, 62, 9).x > 0.2);
    // The same band, across the edge and half a picture on.
    let [across, inside] = ["step(fract(p.x + 0.25), 0.28125)", "step(fract(p.x + 0.75), 0.28125)"].map(joined);
    assert!((0..128).all(|x| (at(&across, x, 0).x - at(&inside, (x + 64) % 128, 0).x).abs() < 1e-5));
}

#[test]
fn a_shrunk_image_is_the_mean_of_the_pixels_that_it_covers() {
    let folder = tempfile::tempdir().unwrap();
    let level = |x: u32, y: u32| ((x * x * 37 + y * y * y * 11 + x * y * 5) % 256) as u8;
    image::GrayImage::from_fn(64, 64, |x, y| [level(x, y)].into()).save(folder.path().join("a.png")).unwrap();
    let nodes = format!(
        r#""i": (kind: "image", params: {{"path": {:?}, "color_space": "data"}}),
        "t": (kind: "transform", params: {{"scale": (0.25, 0.5, 1), "pivot": (0, 0, 0)}}, wires: {{"input": "i"}})"#,
        folder.path().join("a.png")
    );
    for (node, side, [across, down]) in [("i", 64, [1, 1]), ("i", 16, [4, 4]), ("i", 8, [8, 8]), ("t", 32, [8, 4])] {
        assert_follows(&render(&nodes, node, side), 1e-5, |p| {
            let [left, top] = [(p.x, across), (p.y, down)].map(|(at, count)| (at * f64::from(side)) as u32 * count);
            let levels = (0..across * down).map(|i| level((left + i % across) % 64, (top + i / across) % 64));
            levels.map(f64::from).sum::<f64>() / f64::from(255 * across * down)
        });
    }
}

#[test]
fn a_shrunk_image_takes_no_colour_from_what_is_transparent() {
    let folder = tempfile::tempdir().unwrap();
    let pixel = |x, _| if x % 8 < 2 { [255, 0, 0, 255] } else { [0, 255, 0, 0] }.into();
    image::RgbaImage::from_fn(16, 16, pixel).save(folder.path().join("a.png")).unwrap();
    let nodes = format!(r#""i": (kind: "image", params: {{"path": {:?}}})"#, folder.path().join("a.png"));
    assert!(at(&render(&nodes, "i", 2), 1, 1).abs_diff_eq(glam::vec4(1.0, 0.0, 0.0, 0.25), 1e-5));
}
