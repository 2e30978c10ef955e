//! Patterns and drawings are tested against supersampling and against their true areas, at any scale and shape of
//! pixel.

use std::f64::consts::PI;

use glam::Vec4;

use crate::base::{Grid, Size};
use crate::testing::*;

const SOURCES: &str = r#""p": (kind: "coordinate"), "disc": (kind: "shape"), "white": (kind: "number", params: {"value": 1}),
    "line": (kind: "spline"), "noise": (kind: "gradient_noise", params: {"octaves": 1, "count": 2}),
    "loop": (kind: "spline", params: {"closed": true, "points": [(0.5, 0.5), (0.9, 0.2), (0.8, 0.8), (0.2, 0.9), (0.1, 0.3)]}),"#;

/// Each node with an edge or a period, and the outputs to compare.
const PATTERNS: &[(&str, &[&str])] = &[
    (r#"kind: "shape", params: {"size": (0.9, 0.1), "rotation": 20}"#, &["value", "dome"]),
    (r#"kind: "shape", params: {"outline": "square", "size": 1.2, "rotation": 30}"#, &["value"]),
    (r#"kind: "shape", params: {"outline": "polygon", "softness": 0.6}"#, &["value"]),
    (r#"kind: "shape", params: {"outline": "star"}"#, &["value"]),
    (r#"kind: "shape", params: {"outline": "leaf"}"#, &["value"]),
    (r#"kind: "bricks", params: {"rounding": 0.02}"#, &["mask", "height"]),
    (r#"kind: "bricks", params: {"bond": "stack", "mortar": 0.002, "bevel": 0}"#, &["mask", "height"]),
    (r#"kind: "bricks", params: {"bond": "random"}"#, &["mask"]),
    (r#"kind: "bricks", params: {"bond": "flemish"}"#, &["mask"]),
    (r#"kind: "bricks", params: {"bond": "english"}"#, &["mask"]),
    (r#"kind: "bricks", params: {"bond": "basket", "rows": 2}"#, &["mask"]),
    (r#"kind: "bricks", params: {"bond": "herringbone", "rows": 2}"#, &["mask"]),
    (r#"kind: "bricks", params: {"bond": "uneven", "rows": 5}"#, &["mask"]),
    (r#"kind: "bricks", params: {"bond": "paving", "rows": 4}"#, &["mask"]),
    (r#"kind: "weave", params: {"count": 4, "width": 0.6}"#, &["mask", "height"]),
    (r#"kind: "tile_sampler", params: {"count": (3, 2), "rotation": 20}, wires: {"input": "disc"}"#, &["value"]),
    (r#"kind: "hexagons", params: {"rows": 3}"#, &["mask", "height"]),
    (r#"kind: "checker""#, &["value"]),
    (r#"kind: "stripes", params: {"count": (5, 5), "width": 0.1}"#, &["value"]),
    (r#"kind: "stripes", params: {"count": (0, 3), "softness": 0.5}"#, &["value"]),
    (r#"kind: "waves", params: {"count": (5, 2)}"#, &["value"]),
    (r#"kind: "waves", params: {"profile": "triangle"}"#, &["value"]),
    (r#"kind: "waves", params: {"profile": "saw", "count": (5, 2)}"#, &["value"]),
    (r#"kind: "waves", params: {"profile": "bounce"}"#, &["value"]),
    (r#"kind: "gradient", params: {"style": "radial"}"#, &["value"]),
    (r#"kind: "gradient", params: {"angle": 30}"#, &["value"]),
    (r#"kind: "stroke", wires: {"curve": "line"}"#, &["mask", "dome"]),
    (r#"kind: "stroke", params: {"width": 0.004, "reach": 0}, wires: {"curve": "loop", "profile": "line"}"#, &["mask"]),
    (r#"kind: "fill", wires: {"curve": "loop"}"#, &["mask"]),
    (r#"kind: "scatter", params: {"count": 9, "size": 0.3}, wires: {"input": "disc"}"#, &["value"]),
    (r#"kind: "curve_scatter", params: {"count": 4}, wires: {"curve": "line", "input": "white"}"#, &["value"]),
];

/// `x` is `output` of the pattern, through the node `mover`.
fn moved(pattern: &str, output: &str, mover: &str) -> String {
    format!(
        r#"{SOURCES} "pattern": ({pattern}), "x": ({})"#,
        mover.replace("INPUT", &format!(r#""input": "pattern.{output}""#))
    )
}

fn transform(params: &str) -> String {
    format!(r#"kind: "transform", params: {{{params}}}, wires: {{INPUT}}"#)
}

/// The mean of 8×8 pixels of a larger render for each pixel.
fn supersampled(nodes: &str, size: Size) -> Grid<Vec4> {
    let fine = render_at(nodes, "x", Size::new(size.width * 8, size.height * 8));
    let block = |index: u32| {
        let (left, top) = (index % size.width * 8, index / size.width * 8);
        (0..64).map(|tap| at(&fine, left + tap % 8, top + tap / 8)).sum::<Vec4>() / 64.0
    };
    Grid { size, cells: (0..size.width * size.height).map(block).collect() }
}

/// What is wrong with a render, if it is far from supersampling in its pixels or in its mean.
fn mismatch(nodes: &str, size: Size) -> Option<String> {
    let (found, expected) = (render_at(nodes, "x", size), supersampled(nodes, size));
    let errors =
        found.cells.iter().zip(&expected.cells).map(|(found, expected)| f64::from((found.x - expected.x).abs()));
    let (error, bias) = (errors.sum::<f64>() / size.area() as f64, mean(&found) - mean(&expected));
    let is_right = error < 0.05 && bias.abs() < 0.025;
    (!is_right)
        .then(|| format!("{} at {size}: off by {error:.3}, and by {bias:.3} in the mean", &nodes[SOURCES.len()..]))
}

#[track_caller]
fn assert_none(faults: impl Iterator<Item = String>) {
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_pattern_matches_supersampling_at_any_scale() {
    let views = [
        (r#""scale": 1"#, Size::square(40)),
        (r#""scale": 1"#, Size::new(96, 12)),
        (r#""scale": 6, "pivot": (0.4, 0.34, 0)"#, Size::square(24)),
        (r#""scale": 0.125"#, Size::square(56)),
        (r#""scale": (0.1, 2, 1), "rotate": 25"#, Size::new(24, 40)),
        (r#""scale": 0.023, "rotate": 10"#, Size::square(16)),
    ];
    let outputs = PATTERNS.iter().flat_map(|(pattern, outputs)| outputs.iter().map(move |output| (pattern, output)));
    assert_none(outputs.flat_map(|(pattern, output)| {
        views.iter().filter_map(move |(params, size)| mismatch(&moved(pattern, output, &transform(params)), *size))
    }));
}

#[test]
fn the_footprint_follows_every_change_of_coordinates() {
    let movers = [
        r#"kind: "mirror", params: {"axis": "both"}, wires: {INPUT}"#,
        r#"kind: "kaleidoscope", params: {"count": 5, "rotation": 20}, wires: {INPUT}"#,
        r#"kind: "polar", wires: {INPUT}"#,
        r#"kind: "polar", params: {"inverse": true}, wires: {INPUT}"#,
        r#"kind: "displace", params: {"amount": (-3, 0.8, 0)}, wires: {INPUT, "by": "p"}"#,
        r#"kind: "warp", params: {"strength": 0.05}, wires: {INPUT, "by": "noise"}"#,
        r#"kind: "transform", wires: {INPUT, "scale": "noise"}"#,
        r#"kind: "forward_difference", params: {"u": (4, 1, 0), "v": (0, 0.3, 1)}, wires: {INPUT}"#,
    ];
    let pattern = r#"kind: "stripes", params: {"count": (9, 4), "width": 0.2}"#;
    assert_none(movers.into_iter().filter_map(|mover| mismatch(&moved(pattern, "value", mover), Size::new(64, 48))));
}

#[test]
fn a_phase_that_varies_changes_the_pixel_of_bands() {
    for kind in ["stripes", "waves"] {
        let nodes = format!(
            r#""e": (kind: "expression", params: {{"code": "-29.0 * p.x - 7.0 * p.y"}}), "plain": (kind: "{kind}", params: {{"count": (30, 7)}}),
            "bent": (kind: "{kind}", params: {{"count": (1, 0)}}, wires: {{"phase": "e"}})"#
        );
        assert!(largest_difference(&render(&nodes, "plain", 50), &render(&nodes, "bent", 50)) < 1e-3, "{kind}");
    }
}

#[test]
fn a_pattern_far_finer_than_a_pixel_is_its_mean() {
    let outputs = PATTERNS.iter().map(|(pattern, outputs)| (pattern, outputs[0]));
    assert_none(outputs.filter_map(|(pattern, output)| {
        let expected = mean(&render(&moved(pattern, output, &transform("")), "x", 256));
        let shrunk = render(&moved(pattern, output, &transform(r#""scale": 0.0013"#)), "x", 8);
        let error = shrunk.cells.iter().map(|pixel| (f64::from(pixel.x) - expected).abs()).sum::<f64>() / 64.0;
        (error > 0.04).then(|| format!("{pattern}: off by {error:.3}"))
    }));
}

/// How many pixels of the middle row and of the middle column are neither 0 nor 1.
fn grey_pixels(picture: &Grid<Vec4>) -> [usize; 2] {
    let Size { width, height } = picture.size;
    let is_grey = |pixel: &Vec4| (0.03..0.97).contains(&pixel.x);
    [
        (0..width).map(|x| at(picture, x, height / 2)).filter(is_grey).count(),
        (0..height).map(|y| at(picture, width / 2, y)).filter(is_grey).count(),
    ]
}

#[test]
fn an_edge_is_one_pixel_wide() {
    let disc = r#"kind: "shape", params: {"size": 0.1}"#;
    let wired = r#"kind: "transform", wires: {INPUT, "scale": "eight"}), "eight": (kind: "expression", params: {"code": "8.0 + 0.0 * p.x"}"#;
    let displaced = r#"kind: "displace", params: {"amount": 0.875}, wires: {INPUT, "by": "p"}"#;
    for mover in [&transform(r#""scale": 8"#), wired, displaced] {
        assert_eq!(grey_pixels(&render(&moved(disc, "value", mover), "x", 256)), [2, 2], "{mover}");
    }
    let square = moved(r#"kind: "shape", params: {"outline": "square"}"#, "value", &transform(""));
    assert_eq!(grey_pixels(&render_at(&square, "x", Size::new(512, 64))), [2, 2]);

    let dot = r#"kind: "spline", params: {"points": [(0.5, 0.5), (0.5, 0.5)]}"#;
    let copy = format!(
        r#"kind: "curve_scatter", params: {{"count": 1, "size": 0.1, "size_variation": 0, "tone_variation": 0}},
        wires: {{"curve": "dot", "input": "disc"}}), "dot": ({dot}"#
    );
    let [across, down] = grey_pixels(&render(&moved(&copy, "value", &transform(r#""scale": 8"#)), "x", 256));
    assert!((2..=4).contains(&across) && (2..=4).contains(&down), "{across}, {down}");
}

#[test]
fn an_enlarged_drawing_is_drawn_again() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.svg");
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><rect width="100" height="100"/>
        <circle cx="50" cy="50" r="5" fill="white"/></svg>"#;
    std::fs::write(&file, svg).unwrap();
    let image = format!(r#"kind: "image", params: {{"path": {file:?}}}"#);
    let picture = render(&moved(&image, "value", &transform(r#""scale": 8"#)), "x", 64);
    assert!(at(&picture, 32, 32).x > 0.99 && grey_pixels(&picture).iter().all(|&count| count <= 2));
}

#[test]
fn a_jump_in_a_displacement_blurs_nothing() {
    let nodes = r#""tiles": (kind: "bricks", params: {"bond": "stack", "columns": 4, "rows": 4}),
        "bands": (kind: "stripes", params: {"count": (0, 2)}),
        "x": (kind: "displace", params: {"amount": (0, 0.5, 0), "middle": 0}, wires: {"input": "bands", "by": "whole"}),
        "many": (kind: "math", params: {"op": "multiply", "b": 5}, wires: {"a": "tiles.random"}),
        "whole": (kind: "math", params: {"op": "floor"}, wires: {"a": "many"})"#;
    assert!(largest_difference(&render(nodes, "x", 32), &render(nodes, "bands", 32)) < 1e-3);
}

#[test]
fn a_thin_line_keeps_its_area_at_any_slant() {
    for (x, y) in [(0.9, 0.7), (0.9, 0.2), (0.8, 0.9), (0.1, 0.9)] {
        let nodes = format!(
            r#""c": (kind: "spline", params: {{"points": [(0.1, 0.2), ({x}, {y})]}}),
            "x": (kind: "stroke", params: {{"width": 0.001}}, wires: {{"curve": "c"}})"#
        );
        let area = 0.001 * f64::hypot(x - 0.1, y - 0.2);
        for size in [Size::square(256), Size::new(200, 30)] {
            for (output, expected) in [("x", area), ("x.dome", area * PI / 4.0)] {
                let share = mean(&render_at(&nodes, output, size)) / expected;
                assert!((share - 1.0).abs() < 0.04, "{output} to ({x}, {y}) at {size}: {share}");
            }
        }
    }
}

#[test]
fn small_things_keep_their_areas() {
    let sliver = r#"kind: "fill", wires: {"curve": "c"}), "c": (kind: "spline", params: {"basis": "bezier", "points":
        [(0.1, 0.2), (0.1, 0.2), (0.9, 0.5), (0.9, 0.5), (0.9, 0.5), (0.9, 0.504), (0.9, 0.504)]}"#;
    for (pattern, area) in [
        (r#"kind: "shape", params: {"size": 0.004}"#, PI * 0.002 * 0.002),
        (r#"kind: "shape", params: {"size": 0.02}"#, PI * 0.01 * 0.01),
        (r#"kind: "shape", params: {"outline": "square", "size": (0.8, 0.001), "rotation": 45}"#, 0.0008),
        (r#"kind: "stripes", params: {"count": (8, 8), "width": 0.01, "phase": 0.03}"#, 0.01),
        (sliver, 0.8 * 0.002),
    ] {
        for side in [64, 101] {
            let share = mean(&render(&format!(r#""x": ({pattern})"#), "x", side)) / area;
            assert!((share - 1.0).abs() < 0.08, "{pattern} at {side}: {share}");
        }
    }
}

#[test]
fn joints_are_as_wide_as_their_mortar() {
    let tiles =
        |kind: &str, mortar: f64| format!(r#""x": (kind: "{kind}", params: {{"mortar": {mortar}, "bevel": 0}})"#);
    for output in ["x.mask", "x.height"] {
        let joints = |kind| 1.0 - mean(&render(&tiles(kind, 0.002), output, 128));
        assert!((joints("bricks") - (1.0 - 0.992 * 0.98)).abs() < 5e-4, "{output}");
        assert!((joints("hexagons") - (1.0 - 0.986 * 0.986)).abs() < 1e-3, "{output}");
        for kind in ["bricks", "hexagons"] {
            assert_follows(&render(&tiles(kind, 0.0), output, 125), 1e-5, |_| 1.0);
        }
    }
}

#[test]
fn shapes_that_touch_show_no_line() {
    let squares =
        moved(r#"kind: "shape", params: {"outline": "square", "size": 1}"#, "value", &transform(r#""scale": 0.3"#));
    assert_follows(&render(&squares, "x", 50), 0.01, |_| 1.0);
    // The curve goes round twice, and its inner turn lies within the outer.
    let spiral = r#""c": (kind: "spline", params: {"closed": true, "points": [(0.95, 0.5), (0.5, 0.95), (0.05, 0.5), (0.5, 0.1),
        (0.7, 0.5), (0.5, 0.7), (0.3, 0.5), (0.5, 0.2)]}), "x": (kind: "fill", wires: {"curve": "c"})"#;
    let filled = render(spiral, "x", 64);
    assert!((8..56).all(|x| at(&filled, x, 32).x == 1.0));
}

#[test]
fn a_stored_field_is_as_sharp_as_its_readers_need() {
    // So many readings make the compiler store the disc and interpolate it.
    let link = |k: usize| {
        format!(
            r#""moved {k}": (kind: "transform", params: {{"translate": (0.000001, 0, 0)}}, wires: {{"input": "n{k}"}}),
            "n{}": (kind: "blend", wires: {{"a": "n{k}", "b": "moved {k}"}}),"#,
            k + 1
        )
    };
    let nodes = format!(
        r#""n0": (kind: "shape", params: {{"size": 0.1}}), {} "x": (kind: "transform", params: {{"scale": 4}}, wires: {{"input": "n6"}})"#,
        (0..6).map(link).collect::<String>()
    );
    assert!(plan(&request(&nodes, "x", 64)).passes.len() > 1);
    assert!(grey_pixels(&render(&nodes, "x", 64)).iter().all(|count| (2..=4).contains(count)));
}
