//! Noises, patterns, arithmetic, blends, transforms and expressions are tested against their formulas.

use std::f64::consts::TAU;

use glam::{DVec3, Mat3, Vec3, Vec4, vec3};

use crate::base::{Size, color};
use crate::compile::Request;
use crate::noise::{Interpolation, OctaveSeries, reference};
use crate::testing::*;

const P: &str = r#""p": (kind: "coordinate"),"#;

fn one(kind: &str, params: &str, wires: &str) -> String {
    format!(r#"{P} "x": (kind: "{kind}", params: {{{params}}}, wires: {{{wires}}})"#)
}

fn value(nodes: &str, node: &str) -> Vec4 {
    render(nodes, node, 1).cells[0]
}

#[test]
fn quadric_follows_its_formula() {
    let nodes =
        one("quadric", r#""a": 1, "b": 2, "c": 3, "d": 4, "e": 5, "f": 6, "g": 7, "h": 8, "i": 9, "j": 10"#, "")
            + r#", "deep": (kind: "transform", params: {"translate": (0, 0, -0.3)}, wires: {"input": "x"})"#;
    assert_follows(
        &pixels(&request_for(document(&nodes), "deep", Size::new(7, 5))),
        2e-5,
        |DVec3 { x: s, y: t, .. }| {
            let r = 0.3;
            s * s
                + 4.0 * s * t
                + 6.0 * s * r
                + 8.0 * s
                + 5.0 * t * t
                + 12.0 * t * r
                + 14.0 * t
                + 8.0 * r * r
                + 18.0 * r
                + 10.0
        },
    );
}

#[test]
fn noise_follows_its_formula() {
    for (interpolation, rotation) in
        [(Interpolation::Linear, 0.0f32), (Interpolation::Smooth, 25.0), (Interpolation::Quintic, 0.0)]
    {
        let params = format!(
            r#""base": 2, "amplitude": 0.7, "frequency": (3, 2.5, 1), "phase": (0.2, -4, 0.6), "rotation": {rotation}, "octaves": 3,
               "gain": 0.6, "seed": 5, "interpolation": "{}""#,
            <&str>::from(interpolation)
        );
        let series = OctaveSeries {
            amplitude: 0.7,
            frequency: vec3(3.0, 2.5, 1.0),
            phase: DVec3::new(0.2, -4.0, 0.6),
            rotation: Mat3::from_rotation_z(rotation.to_radians()),
            count: 3,
            gain: 0.6,
            lacunarity: 2.0,
            interpolation,
            tile: rotation == 0.0,
            seed: 5,
        };
        assert_follows(&render(&one("noise_octave", &params, ""), "x", 33), 1e-5, |p| {
            2.0 + reference::series(&series, p)
        });
    }
}

#[test]
fn noise_is_evenly_spread_over_0_to_1() {
    let lattice = render(&one("noise_octave", r#""frequency": 128, "phase": (0.5, 0.5, 0)"#, ""), "x", 128);
    for tenth in 0..10 {
        let count = lattice.cells.iter().filter(|pixel| (pixel.x * 10.0) as i32 == tenth).count();
        assert!((1500..1780).contains(&count), "{count} values in tenth {tenth}");
    }
}

#[test]
fn generators_tile_at_any_seed_and_count() {
    let mut cases: Vec<(&str, String)> = vec![
        ("noise_octave", r#""frequency": (3, 5, 1), "octaves": 3, "seed": 9"#.into()),
        ("gradient_noise", r#""count": (3, 1), "seed": -4"#.into()),
        ("voronoi", r#""count": (1, 5), "seed": 99999999999"#.into()),
        ("hexagons", r#""columns": 3, "rows": 1"#.into()),
        ("stripes", r#""count": (3, -2)"#.into()),
        ("waves", r#""count": (2.2, 1)"#.into()),
        ("checker", r#""count": (3, 2)"#.into()),
    ];
    let bonds = ["running", "stack", "random", "flemish", "english", "basket", "herringbone"];
    cases.extend(bonds.map(|bond| ("bricks", format!(r#""bond": "{bond}", "columns": 3, "rows": 2, "bevel": 0.03"#))));
    for (kind, params) in cases {
        // A picture moved by half has its old edges in the middle, where a seam would be the largest step.
        let nodes = one(kind, &params, "")
            + r#", "moved": (kind: "transform", params: {"translate": (1, -2, 0)}, wires: {"input": "x"})"#;
        let picture = render(&nodes, "x", 256);
        assert!(largest_difference(&picture, &render(&nodes, "moved", 256)) < 2e-3, "{kind} {params}");
        let step = |a: u32, b: u32| {
            (0..256)
                .map(|i| {
                    (at(&picture, a, i) - at(&picture, b, i))
                        .x
                        .abs()
                        .max((at(&picture, i, a) - at(&picture, i, b)).x.abs())
                })
                .fold(0.0, f32::max)
        };
        assert!(step(255, 0) <= 1.05 * (0..255).map(|i| step(i, i + 1)).fold(0.0, f32::max) + 1e-3, "{kind} {params}");
    }
}

#[test]
fn each_tile_has_one_random_value_even_across_the_edge() {
    for (kind, params, count) in [
        ("bricks", r#""columns": 3, "rows": 4"#, 12),
        ("bricks", r#""bond": "flemish", "columns": 2, "rows": 2"#, 8),
        ("bricks", r#""bond": "herringbone", "columns": 2, "rows": 1"#, 16),
        ("bricks", r#""bond": "basket", "columns": 1, "rows": 1"#, 8),
        ("hexagons", r#""columns": 3, "rows": 2"#, 12),
        ("voronoi", r#""count": (4, 3)"#, 12),
    ] {
        let values: std::collections::BTreeSet<u32> =
            render(&one(kind, params, ""), "x.random", 128).cells.iter().map(|it| it.x.to_bits()).collect();
        assert_eq!(values.len(), count, "{kind} {params}");
    }
}

#[test]
fn patterns_follow_their_formulas() {
    let from_middle = |p: DVec3| (p * 2.0).fract().truncate() - 0.5;
    assert_follows(&render(&one("voronoi", r#""count": 2, "jitter": 0"#, ""), "x", 16), 1e-5, |p| {
        from_middle(p).length()
    });
    assert_follows(&render(&one("voronoi", r#""count": 2, "jitter": 0"#, ""), "x.border", 16), 1e-5, |p| {
        0.5 - from_middle(p).abs().max_element()
    });
    assert_follows(&render(&one("checker", r#""count": 2"#, ""), "x", 16), 1e-5, |p| {
        ((p.x * 4.0).floor() + (p.y * 4.0).floor()) % 2.0
    });
    assert_follows(&render(&one("waves", r#""count": (2, 1)"#, ""), "x", 16), 1e-4, |p| {
        0.5 - 0.5 * (TAU * (2.0 * p.x + p.y)).cos()
    });
    assert_follows(&render(&one("gradient", r#""angle": 90"#, ""), "x", 16), 1e-5, |p| p.y);
    for (kind, params, node, area) in [
        ("shape", r#""size": 0.8"#, "x", TAU / 2.0 * 0.16),
        ("shape", r#""size": 0.8, "outline": "polygon", "sides": 6"#, "x", 1.5 * 3f64.sqrt() * 0.16),
        ("stripes", r#""width": 0.3"#, "x", 0.3),
        ("bricks", r#""columns": 2, "rows": 4, "mortar": 0.05"#, "x.mask", 0.9 * 0.8),
        ("white_noise", "", "x", 0.5),
    ] {
        assert!((mean(&render(&one(kind, params, ""), node, 256)) - area).abs() < 4e-3, "{kind} {params}");
    }
}

#[test]
fn math_is_arithmetic_and_never_nan() {
    for (op, a, b, expected) in [
        ("subtract", 1.0, 3.0, -2.0),
        ("divide", 1.0, 4.0, 0.25),
        ("divide", 1.0, 0.0, 0.0),
        ("power", -2.0, 3.0, -8.0),
        ("power", -2.0, 2.0, 4.0),
        ("power", -2.0, 0.5, 0.0),
        ("power", 0.0, 0.0, 1.0),
        ("modulo", -1.0, 3.0, 2.0),
        ("greater", 2.0, 1.0, 1.0),
        ("square_root", -4.0, 0.0, 0.0),
        ("fraction", -0.25, 0.0, 0.75),
    ] {
        let found = value(&one("math", &format!(r#""op": "{op}", "a": {a}, "b": {b}"#), ""), "x").x;
        assert!((found - expected).abs() < 1e-5, "{op}({a}, {b}) gave {found}");
    }
    assert_eq!(
        value(&one("math", r#""a": (1, 2, 3), "b": (0.5, 0.5, 0.5, 0.25)"#, ""), "x"),
        Vec4::new(1.5, 2.5, 3.5, 0.25)
    );
}

#[test]
fn blends_and_adjustments_follow_their_formulas() {
    let blended =
        |mode: &str| value(&one("blend", &format!(r#""mode": "{mode}", "a": 0.2, "b": 0.6, "mask": 0.5"#), ""), "x").x;
    assert!((blended("multiply") - (0.2 + 0.12) / 2.0).abs() < 1e-6);
    let over = value(&one("blend", r#""mode": "over", "mask": 1, "a": (1, 0, 0, 0.5), "b": (0, 0, 1, 0.5)"#, ""), "x");
    assert!(over.abs_diff_eq(Vec4::new(1.0 / 3.0, 0.0, 2.0 / 3.0, 0.75), 1e-6));
    let of_s = |kind, params| render(&one(kind, params, r#""input": "p.s""#), "x", 16);
    assert_follows(&of_s("levels", r#""from_low": 0.25, "gamma": 2, "to_high": 3"#), 1e-5, |p| {
        3.0 * ((p.x - 0.25) / 0.75).max(0.0).sqrt()
    });
    assert_follows(&of_s("invert", ""), 1e-6, |p| 1.0 - p.x);
    assert_follows(&of_s("threshold", r#""level": 0.25"#), 0.0, |p| f64::from(p.x > 0.25));
    assert_follows(&of_s("mirror", ""), 1e-6, |p| p.x.min(1.0 - p.x));
    assert_follows(&of_s("polar", ""), 1e-4, |p| ((p.x - 0.5).atan2(0.5 - p.y) / TAU).rem_euclid(1.0));
    assert_follows(&of_s("color_ramp", r#""stops": [(0.75, 1), (0.25, 0), (0.75, 5)]"#), 1e-5, |p| {
        if p.x > 0.75 { 5.0 } else { (2.0 * p.x - 0.5).max(0.0) }
    });
    let shifted = value(
        r##""c": (kind: "color", params: {"value": "#c04040"}), "x": (kind: "hsv", params: {"hue": 0.333333}, wires: {"input": "c"})"##,
        "x",
    );
    assert_eq!(color::to_hex(shifted), "#40c040");
}

#[test]
fn a_transform_is_the_same_fixed_or_wired() {
    let settings = r#""translate": (0.1, 0.2, 0.3), "scale": (2, 0.5, 1)"#;
    let fixed = render(&one("transform", &format!(r#"{settings}, "rotate": (10, 20, 30)"#), r#""input": "p""#), "x", 8);
    let wired = one("transform", settings, r#""input": "p", "rotate": "e""#)
        + r#", "e": (kind: "expression", params: {"code": "vec3f(10, 20, 30)"})"#;
    assert!(largest_difference(&fixed, &render(&wired, "x", 8)) < 1e-4);
    // A quarter turn clockwise brings the left edge to the top.
    assert_follows(&render(&one("transform", r#""rotate": 90"#, r#""input": "p.s""#), "x", 8), 1e-6, |p| p.y);
}

#[test]
fn types_convert_at_any_input() {
    let nodes = r#""c": (kind: "color", params: {"value": (0, 1, 0)}), "v": (kind: "vector", params: {"value": (3, 6, 0)}),
        "from color": (kind: "number", wires: {"value": "c"}), "from vector": (kind: "number", wires: {"value": "v"}),
        "parts": (kind: "split", wires: {"input": "v"}), "swapped": (kind: "combine", wires: {"x": "parts.y", "z": "parts.x"})"#;
    assert_eq!([value(nodes, "from color").x, value(nodes, "from vector").x], [0.7152, 3.0]);
    assert_eq!(value(nodes, "swapped").truncate(), Vec3::new(6.0, 0.0, 3.0));
}

#[test]
fn an_expression_computes_and_cannot_reach_outside() {
    let timed = Request { time: 2.0, ..request(&one("expression", r#""code": "a * p.y + time", "a": 3"#, ""), "x", 4) };
    assert_follows(&pixels(&timed), 1e-6, |p| 3.0 * p.y + 2.0);
    for (code, reason) in [
        ("1.0); loop {} let z = (1.0", "cannot have a loop"),
        ("var x = 0.0; while x < 1.0 { } x", "cannot have a loop"),
        ("return 1.0; } fn other() -> f32 { 1.0", "brackets"),
        ("if a > 0.0 { return 1.0; } 0.0", "last statement"),
        ("let x = 1.0;", "end it with"),
        ("1.0 /* 2.0", "no end"),
        ("1.0) + (2.0", "brackets"),
        ("numbers[0].x", "numbers"),
        ("a +", "expected"),
        ("dpdx(p.x)", "derivatives"),
        ("mat2x2f()", "number or a vector"),
    ] {
        assert_mentions(
            &faults(&one("expression", &format!(r#""code": "{code}""#), "")),
            &["parameter \"code\"", reason],
        );
    }
}

#[test]
fn materials_mix_by_mask_or_by_height() {
    let nodes = |mix: &str| {
        format!(
            r#"{P} "a": (kind: "material", params: {{"base_color": 0}}), "b": (kind: "material", params: {{"base_color": 1}}, wires: {{"height": "p.s"}}),
        "x": (kind: "material_mix", params: {{{mix}}}, wires: {{"a": "a", "b": "b"}})"#
        )
    };
    assert_follows(&render(&nodes(r#""mask": 0.25"#), "x", 8), 1e-6, |_| 0.25);
    assert_follows(&render(&nodes(r#""by_height": true, "softness": 0"#), "x", 8), 0.0, |p| f64::from(p.x > 0.5));
}

#[test]
fn an_expression_names_types_that_do_not_fit() {
    let nodes = r#""c": (kind: "color"), "e": (kind: "expression", params: {"code": "p * a"}, wires: {"a": "c"})"#;
    assert_mentions(&faults(nodes), &["vec3<f32> and vec4<f32> do not go together in multiply"]);
}
