//! Each choice of a blend, a wave, a gradient or a noise is tested against a formula of its own.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, Vec3Swizzles};

use crate::testing::*;

type Formula<T> = fn(T) -> f64;

#[test]
fn every_blend_mode_follows_its_formula() {
    fn hard_light(DVec2 { x: a, y: b }: DVec2) -> f64 {
        if b <= 0.5 { 2.0 * a * b } else { 1.0 - 2.0 * (1.0 - a) * (1.0 - b) }
    }
    let modes: [(&str, Formula<DVec2>); 13] = [
        ("mix", |p| p.y),
        ("multiply", |p| p.x * p.y),
        ("screen", |p| 1.0 - (1.0 - p.x) * (1.0 - p.y)),
        ("overlay", |p| hard_light(DVec2::new(p.y, p.x))),
        ("hard_light", hard_light),
        // Pegtop's soft light goes from multiply to screen as the layer below brightens.
        ("soft_light", |p| (1.0 - p.x) * p.x * p.y + p.x * (1.0 - (1.0 - p.x) * (1.0 - p.y))),
        ("darken", |p| p.x.min(p.y)),
        ("lighten", |p| p.x.max(p.y)),
        ("add", |p| p.x + p.y),
        ("subtract", |p| p.x - p.y),
        ("difference", |p| (p.x - p.y).abs()),
        ("dodge", |p| (p.x / (1.0 - p.y)).min(1.0)),
        ("burn", |p| 1.0 - ((1.0 - p.x) / p.y).min(1.0)),
    ];
    for (mode, formula) in modes {
        let nodes = format!(
            r#""p": (kind: "coordinate"), "x": (kind: "blend", params: {{"mode": "{mode}", "mask": 1}}, wires: {{"a": "p.s", "b": "p.t"}})"#
        );
        assert_follows(&render(&nodes, "x", 8), 1e-5, |p| formula(p.xy()));
    }
}

#[test]
fn every_wave_has_its_profile() {
    let profiles: [(&str, Formula<f64>); 4] = [
        ("sine", |x| (PI * x).sin().powi(2)),
        ("triangle", |x| 2.0 * x.min(1.0 - x)),
        ("saw", |x| x),
        ("bounce", |x| (PI * x).sin()),
    ];
    for (profile, formula) in profiles {
        let nodes = format!(r#""x": (kind: "waves", params: {{"profile": "{profile}", "count": (2, 0)}})"#);
        assert_follows(&render(&nodes, "x", 64), 2e-3, |p| formula((2.0 * p.x).fract()));
    }
}

#[test]
fn every_gradient_follows_its_angle() {
    // The angle of 90° points down.
    let styles: [(&str, Formula<DVec2>); 4] = [
        ("linear", |from_center| 0.5 + from_center.y),
        ("mirrored", |from_center| 1.0 - 2.0 * from_center.y.abs()),
        ("radial", |from_center| (2.0 * from_center.length()).min(1.0)),
        ("angular", |from_center| (DVec2::Y.angle_to(from_center) / TAU).rem_euclid(1.0)),
    ];
    for (style, formula) in styles {
        let nodes = format!(r#""x": (kind: "gradient", params: {{"style": "{style}", "angle": 90}})"#);
        assert_follows(&render(&nodes, "x", 32), 1e-3, |p| formula(p.xy() - 0.5));
    }
}

#[test]
fn ridges_and_billows_fold_the_same_noise() {
    let noise = |style: &str| {
        render(&format!(r#""x": (kind: "gradient_noise", params: {{"style": "{style}", "octaves": 1}})"#), "x", 32)
    };
    let [fractal, ridged, billow] = ["fractal", "ridged", "billow"].map(noise);
    for (index, plain) in fractal.cells.iter().enumerate() {
        let size = ((plain.x - 0.5) / 0.45).abs();
        assert!((ridged.cells[index].x - (1.0 - size).powi(2)).abs() < 1e-4);
        assert!((billow.cells[index].x - (1.5 * size).min(1.0)).abs() < 1e-4);
    }
    assert!(fractal.cells.iter().any(|it| it.x > 0.65));
}

#[test]
fn rounding_takes_a_quarter_of_itself_from_the_corner_of_a_cell() {
    let border = |rounding: f32| {
        let nodes = format!(r#""x": (kind: "voronoi", params: {{"count": 2, "jitter": 0, "rounding": {rounding}}})"#);
        render(&nodes, "x.border", 20)
    };
    let [sharp, round] = [0.0, 0.08].map(border);
    // These pixels are a quarter of a cell from two sides, and from one.
    assert!((at(&sharp, 2, 2).x - 0.25).abs() < 1e-4 && (at(&round, 2, 2).x - 0.23).abs() < 1e-4);
    assert!((at(&round, 2, 4).x - 0.25).abs() < 1e-4);
}
