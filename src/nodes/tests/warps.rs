//! The nodes that read their input at another place are tested against where that place should be.

use glam::{DVec2, Vec3Swizzles, Vec4Swizzles};

use crate::base::{Grid, Size};
use crate::testing::*;

/// The node reads the coordinate, so its result is the place that it read.
fn moved(kind: &str, params: &str, wires: &str, code: &str) -> Grid<glam::Vec4> {
    let nodes = format!(
        r#""p": (kind: "coordinate"), "e": (kind: "expression", params: {{"code": "{code}"}}),
        "x": (kind: "{kind}", params: {{{params}}}, wires: {{"input": "p", {wires}}})"#
    );
    render_at(&nodes, "x", Size::new(45, 35))
}

#[track_caller]
fn assert_reads(picture: &Grid<glam::Vec4>, tolerance: f64, place: impl Fn(DVec2) -> Option<DVec2>) {
    for (p, found) in points(picture) {
        let expected = place(p.xy());
        assert!(
            expected.is_none_or(|it| it.distance(found.xy().as_dvec2()) < tolerance),
            "at {p}: {found}, not {expected:?}"
        );
    }
}

#[test]
fn remap_reads_where_it_is_told() {
    let found = moved("remap", "", r#""at": "e""#, "vec3f(p.y * p.y, 3.0 - p.x, 0.0)");
    assert_reads(&found, 1e-5, |p| Some(DVec2::new(p.y * p.y, 3.0 - p.x)));
}

#[test]
fn a_directional_warp_pushes_each_way() {
    let pushed =
        |params: &str| moved("directional_warp", &format!(r#""amount": 0.2, {params}"#), r#""by": "e""#, "p.x");
    assert_reads(&pushed(r#""angle": 90"#), 1e-5, |p| Some(p - DVec2::Y * 0.2 * p.x));
    assert_reads(&pushed(r#""directions": 3"#), 1e-5, Some);
    assert_reads(&pushed(r#""directions": 4, "mode": "maximum""#), 1e-5, |p| Some(p + 0.2 * p.x));
    assert_reads(&pushed(r#""directions": 2, "mode": "minimum""#), 1e-5, |p| Some(p - DVec2::X * 0.2 * p.x));
}

#[test]
fn a_vector_warp_follows_the_flow_round_its_bends() {
    // The flow turns the picture round its middle, by a radian for each unit of `amount`.
    let whirl = "vec3f(0.5 + 0.5 * vec2f(0.5 - p.y, p.x - 0.5), 0.0)";
    let found = moved("vector_warp", r#""amount": 1.5, "steps": 128"#, r#""by": "e""#, whirl);
    let inner = |p: DVec2| Some(p - 0.5).filter(|offset| offset.length() < 0.45);
    assert_reads(&found, 0.005, |p| Some(0.5 + DVec2::from_angle(-1.5).rotate(inner(p)?)));
    // Turned by a right angle, it flows to the middle.
    let found = moved("vector_warp", r#""amount": -0.5, "turn": 90, "steps": 128"#, r#""by": "e""#, whirl);
    assert_reads(&found, 0.002, |p| Some(0.5 + inner(p)? * (-0.5_f64).exp()));
}

#[test]
fn crop_and_pad_fit_the_margins() {
    let margins = r#""left": 0.2, "right": 0.4, "top": 0, "bottom": 0.2"#;
    let (corner, size) = (DVec2::new(0.2, 0.0), DVec2::new(0.4, 0.8));
    assert_reads(&moved("crop", margins, "", "0.0"), 1e-5, |p| Some(corner + p * size));
    for (wires, background) in [("", 0.0), (r#""background": "e""#, 7.0)] {
        assert_reads(&moved("pad", margins, wires, "7.0"), 1e-4, |p| {
            let inside = (p - corner) / size;
            Some(if inside.abs_diff_eq(DVec2::splat(0.5), 0.5) { inside } else { DVec2::splat(background) })
        });
    }
    let nothing =
        r#""n": (kind: "checker"), "x": (kind: "crop", params: {"left": 0.6, "right": 0.4}, wires: {"input": "n"})"#;
    assert_mentions(&faults(nothing), &["parameter \"right\"", "leave nothing"]);
}

#[test]
fn an_atlas_cell_is_counted_row_by_row() {
    for index in [5, 11] {
        let found = moved("atlas_cell", &format!(r#""columns": 3, "rows": 2, "index": {index}"#), "", "0.0");
        assert_reads(&found, 1e-5, |p| Some((p + DVec2::new(2.0, 1.0)) / DVec2::new(3.0, 2.0)));
    }
}
