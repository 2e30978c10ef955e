//! The nodes that read, stroke and fill curves are tested against the CPU's curves, and against known distances and
//! areas.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, Vec3, vec3};
use strum::VariantArray;

use crate::base::Size;
use crate::compile::Request;
use crate::curve::{ArcLength, Basis, Controls, CurveFunction, Extension};
use crate::schema::Literal;
use crate::testing::*;

fn circle(center: DVec2, radius: f64) -> String {
    let points: Vec<Vec3> = (0..32)
        .map(|i| (center + DVec2::from_angle(f64::from(i) / 32.0 * TAU) * radius).as_vec2().extend(0.0))
        .collect();
    format!(
        r#""c": (kind: "spline", params: {{"basis": "natural", "closed": true, "points": {}}}),"#,
        Literal::points(&points)
    )
}

#[test]
fn the_gpu_agrees_with_the_cpu() {
    let points: Vec<Vec3> = (0..7).map(|i| vec3(i as f32 / 6.0, (i * i % 5) as f32 / 4.0, (i % 3) as f32)).collect();
    for &basis in Basis::VARIANTS {
        let controls = Controls {
            basis,
            points: points.clone(),
            tangents: vec![vec3(0.2, 1.0, 0.0); 7],
            closed: false,
            clamp_ends: false,
        };
        let nodes = format!(
            r#""p": (kind: "coordinate"), "c": (kind: "spline", params: {{"basis": "{}", "points": {}, "tangents": {}}}),
            "at": (kind: "curve_point", wires: {{"curve": "c", "u": "p.s"}}), "even": (kind: "curve_point", params: {{"by_length": true}}, wires: {{"curve": "c", "u": "p.s"}}),
            "y": (kind: "curve_remap", wires: {{"curve": "c", "input": "p.s"}})"#,
            <&str>::from(basis),
            Literal::points(&points),
            Literal::points(&controls.tangents),
        );
        let spline = controls.spline().unwrap();
        let (lengths, function) = (ArcLength::of(&spline), CurveFunction::new(spline.clone(), Extension::Hold));
        let expectations: [(&str, &dyn Fn(f32) -> Vec3); 4] = [
            ("at", &|u| spline.position(u)),
            ("at.tangent", &|u| spline.direction(u)),
            ("even", &|u| spline.position(lengths.parameter(u))),
            ("y", &|x| Vec3::splat(function.at(x))),
        ];
        for (node, expected) in expectations {
            for (p, found) in crate::testing::points(&pixels(&request_for(document(&nodes), node, Size::new(100, 1)))) {
                assert!(found.truncate().abs_diff_eq(expected(p.x as f32), 2e-4), "{basis:?} {node} at {p}");
            }
        }
    }
}

#[test]
fn a_stroked_circle_has_its_distances_and_wraps() {
    let nodes = circle(DVec2::new(0.9, 0.5), 0.3)
        + r#""x": (kind: "stroke", params: {"width": 0.1, "reach": 0.08}, wires: {"curve": "c"})"#;
    let offset = |p: glam::DVec3| (p.truncate() - DVec2::new(0.9, 0.5) + 1.5).fract() - 0.5;
    assert_follows(&render(&nodes, "x.distance", 200), 2e-4, |p| ((offset(p).length() - 0.3).abs() - 0.05).min(0.08));
    assert!((mean(&render(&nodes, "x", 200)) - TAU * 0.3 * 0.1).abs() < 5e-4);
    let (along, across) = (render(&nodes, "x.along", 200), render(&nodes, "x.across", 200));
    for ((p, along), across) in
        points(&along).zip(across.cells).filter(|((p, _), _)| (offset(*p).length() - 0.3).abs() < 0.045)
    {
        assert!((f64::from(along.x) - (offset(p).to_angle() / TAU).rem_euclid(1.0)).abs() < 2e-3, "{p}");
        assert!((f64::from(across.x) - (0.5 - (offset(p).length() - 0.3) / 0.1)).abs() < 2e-3, "{p}");
    }
}

#[test]
fn a_profile_tapers_a_stroke() {
    let nodes = r#""c": (kind: "spline", params: {"points": [(0.1, 0.5), (0.9, 0.5)]}), "taper": (kind: "spline", params: {"points": [(0, 0), (0.5, 1), (1, 0)], "basis": "hermite", "tangents": [(0.5, 1), (0.5, 0), (0.5, -1)]}),
        "x": (kind: "stroke", params: {"width": 0.1}, wires: {"curve": "c", "profile": "taper"})"#;
    let picture = render(nodes, "x", 200);
    let width = |x| (0..200).map(|y| at(&picture, x, y).x).sum::<f32>() / 200.0;
    assert!((width(100) - 0.1).abs() < 2e-3 && (width(60) - 0.0625).abs() < 3e-3 && width(10) == 0.0);
}

#[test]
fn a_filled_circle_has_its_area_across_a_corner() {
    for center in [0.5, 0.05] {
        let nodes = circle(DVec2::splat(center), 0.3) + r#""x": (kind: "fill", wires: {"curve": "c"})"#;
        assert!((mean(&render(&nodes, "x", 200)) - PI * 0.09).abs() < 3e-4);
    }
}

#[test]
fn copies_stand_evenly_along_a_curve() {
    let nodes = circle(DVec2::splat(0.5), 0.3)
        + r#""dot": (kind: "shape"), "x": (kind: "curve_scatter", params: {"count": 4, "size": 0.1, "tone_variation": 0}, wires: {"curve": "c", "input": "dot"})"#;
    let picture = render(&nodes, "x", 100);
    assert_eq!(
        [(80, 50), (50, 80), (20, 50), (50, 20), (71, 71)].map(|(x, y)| at(&picture, x, y).x),
        [1.0, 1.0, 1.0, 1.0, 0.0]
    );
}

#[test]
fn degenerate_curves_draw_sensibly() {
    let draw = |points: &str, kind: &str| {
        try_pixels(&request(
            &format!(
                r#""c": (kind: "spline", params: {{"basis": "bezier", "points": {points}}}), "x": (kind: "{kind}", wires: {{"curve": "c"}})"#
            ),
            "x",
            128,
        ))
    };
    let (dot, cusp) =
        ("[(0.5, 0.5), (0.5, 0.5), (0.5, 0.5), (0.5, 0.5)]", "[(0.1, 0.1), (0.9, 0.9), (0.1, 0.9), (0.9, 0.1)]");
    assert!((mean(&draw(dot, "stroke").unwrap()) - PI * 0.02 * 0.02).abs() < 1e-4);
    assert!(
        (0.0..1e-3).contains(&mean(&draw(dot, "fill").unwrap()))
            && (0.03..0.09).contains(&mean(&draw(cusp, "stroke").unwrap()))
    );
    assert_mentions(&draw("[(0, 0), (inf, 0), (0, 0), (1, 1)]", "stroke").unwrap_err(), &["not a finite number"]);
    assert_mentions(&draw("[(0, 0), (1e9, 0), (0, 1e9), (1, 1)]", "stroke").unwrap_err(), &["too long to draw"]);
}

#[test]
fn a_wrapped_curve_animates_any_parameter_in_a_loop() {
    let nodes = r#""t": (kind: "time"), "keys": (kind: "spline", params: {"points": [(0, 0.01), (1, 0.05), (2, 0.02)]}),
        "swell": (kind: "curve_remap", params: {"wrap": true, "period": 3}, wires: {"curve": "keys", "input": "t"}),
        "n": (kind: "checker"), "x": (kind: "blur", wires: {"input": "n", "radius": "swell"})"#;
    let frame = |node, time| pixels(&Request { time, ..request(nodes, node, 32) });
    assert!((frame("swell", 1.0).cells[0].x - 0.05).abs() < 1e-6);
    assert!(
        largest_difference(&frame("x", 0.5), &frame("x", 6.5)) < 1e-4
            && largest_difference(&frame("x", 0.5), &frame("x", 1.0)) > 0.05
    );
}

#[test]
fn binning_loses_no_piece_of_a_tangled_stroke() {
    let corners: Vec<Vec3> = (0..40).map(|i| (vec3(0.755, 0.414, 0.0) * (i * i) as f32).fract()).collect();
    let straight: Vec<Vec3> = corners.iter().flat_map(|&corner| [corner; 3]).skip(1).take(118).collect();
    let nodes = format!(
        r#""c": (kind: "spline", params: {{"basis": "bezier", "points": {}}}),
        "x": (kind: "stroke", params: {{"width": 0.01, "reach": 1, "wrap": false}}, wires: {{"curve": "c"}})"#,
        Literal::points(&straight)
    );
    assert_follows(&render(&nodes, "x.distance", 300), 1e-5, |p| {
        let distance = |[a, b]: [glam::DVec3; 2]| {
            p.distance(a.lerp(b, ((p - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)))
        };
        corners.windows(2).map(|pair| distance([pair[0].as_dvec3(), pair[1].as_dvec3()])).fold(f64::MAX, f64::min)
            - 0.005
    });
}
