//! `tile_sampler` and the controls that it shares with `scatter` are tested against every copy worked out by itself.

use glam::{DVec2, DVec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use crate::base::{Grid, Size};
use crate::testing::*;

const SOURCES: &str = r#""p": (kind: "coordinate"), "one": (kind: "number", params: {"value": 1}),
    "two": (kind: "number", params: {"value": 2}), "disc": (kind: "shape", params: {"size": 1}),
    "hill": (kind: "expression", params: {"code": "p.x * (1.0 - p.x) * p.y * (1.0 - p.y) * (8.0 + 16.0 * p.x)"}),
    "turns": (kind: "expression", params: {"code": "p.x * 200.0"}),
    "growth": (kind: "expression", params: {"code": "0.7 + p.y"}),
    "drift": (kind: "expression", params: {"code": "vec3f(0.0, 1.0 / 3.0 * f32(p.x > 0.5), 0.0)"}),
    "right": (kind: "expression", params: {"code": "f32(p.x > 0.3)"}),"#;

fn sampler(params: &str, wires: &str) -> String {
    format!(r#"{SOURCES} "x": (kind: "tile_sampler", params: {{{params}}}, wires: {{{wires}}})"#)
}

fn hill(local: DVec2) -> f64 {
    let inside = local.clamp(DVec2::ZERO, DVec2::ONE);
    (inside * (1.0 - inside)).element_product() * (8.0 + 16.0 * inside.x)
}

fn centers(across: u32, down: u32) -> impl Iterator<Item = DVec2> {
    let size = Size::new(across, down);
    places(size).map(move |(x, y)| (DVec2::new(x.into(), y.into()) + 0.5) / size.as_vec2().as_dvec2())
}

#[test]
fn a_plain_grid_repeats_the_input_from_the_origin() {
    let found = render(&sampler(r#""count": (4, 2)"#, r#""input": "hill""#), "x", 64);
    assert_follows(&found, 1e-5, |p| hill((p.xy() * DVec2::new(4.0, 2.0)).fract()));
}

#[test]
fn copies_that_abut_show_no_seam() {
    for mode in ["maximum", "add", "over"] {
        let nodes = sampler(&format!(r#""count": (3, 7), "row_offset": 0.3, "mode": "{mode}""#), r#""input": "one""#);
        assert_follows(&render_at(&nodes, "x", Size::new(50, 37)), 2e-3, |_| 1.0);
    }
}

#[test]
fn each_copy_follows_the_fields_at_its_center() {
    let wires = r#""input": "hill", "rotation": "turns", "scale": "growth", "tone": "p.s", "mirror": "right""#;
    let copy = |center: DVec2, p: DVec3| {
        let local = DVec2::from_angle(-(center.x * 200.0).to_radians()).rotate(shortest_way(center, p.xy()));
        let sides = DVec2::new(if center.x > 0.3 { -1.2 } else { 1.2 } / 5.0, 0.9 / 3.0) * (0.7 + center.y);
        hill(local / sides + 0.5) * center.x
    };
    let render = |mode: &str| {
        let params = format!(r#""count": (5, 3), "size": (1.2, 0.9), "mode": "{mode}""#);
        render_at(&sampler(&params, wires), "x", Size::new(301, 257))
    };
    assert_follows(&render("add"), 0.04, |p| centers(5, 3).map(|center| copy(center, p)).sum());
    assert_follows(&render("maximum"), 0.04, |p| centers(5, 3).map(|center| copy(center, p)).fold(0.0, f64::max));
}

#[test]
fn copies_are_masked_moved_and_sized_by_fields() {
    let wires = r#""input": "hill", "mask": "right", "displacement": "drift""#;
    let found = render(&sampler(r#""count": 4"#, wires), "x", 192);
    assert_follows(&found, 1e-3, |p| {
        f64::from(p.x > 0.25) * hill((p.xy() * 4.0 + DVec2::new(0.0, 1.0 - f64::from(p.x > 0.5) / 3.0)).fract())
    });
    // A disc of side s has an area of s²·π/4, however much smaller it is than its stamp.
    let area = centers(16, 16).map(|center| center.x * center.x).sum::<f64>() / 256.0 * std::f64::consts::FRAC_PI_4;
    let shrunk = render(&sampler(r#""count": 16"#, r#""input": "disc", "size": "p.s""#), "x", 250);
    assert!((mean(&shrunk) / area - 1.0).abs() < 0.02, "{}", mean(&shrunk) / area);
}

#[test]
fn inputs_and_atlas_cells_are_picked_by_a_field_or_evenly() {
    let cells =
        r#", "cells": (kind: "expression", params: {"code": "10.0 + floor(p.x * 2.0) + 2.0 * floor(p.y * 2.0)"})"#;
    let wires = r#""input": "cells", "input_3": "two", "pick": "p.s""#;
    let picked = render(&(sampler(r#""count": (8, 1), "atlas": 2"#, wires) + cells), "x", 64);
    assert_follows(&picked, 1e-5, |p| [10.0, 11.0, 12.0, 13.0, 2.0, 2.0, 2.0, 2.0][(p.x * 8.0) as usize]);
    let random = render(&(sampler(r#""count": 40, "atlas": 2"#, r#""input": "cells""#) + cells), "x", 160);
    for value in [10.0, 11.0, 12.0, 13.0] {
        let share = random.cells.iter().filter(|pixel| (pixel.x - value).abs() < 0.01).count() as f32 / 25_600.0;
        assert!((share - 0.25).abs() < 0.04, "{value}: {share}");
    }
}

#[test]
fn random_turns_keep_to_their_step() {
    let params = r#""count": 30, "rotation_variation": 180, "rotation_step": 90"#;
    let local = render(&sampler(params, r#""input": "one""#), "x.local", 60);
    let corners: Vec<glam::Vec2> = places(Size::square(30)).map(|(x, y)| around(&local, 2 * x, 2 * y).xy()).collect();
    for corner in [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]] {
        let count = corners.iter().filter(|it| it.abs_diff_eq(corner.into(), 1e-3)).count();
        assert!((185..265).contains(&count), "{corner:?}: {count}");
    }
}

#[test]
fn rows_lie_over_each_other_in_order_across_the_wrap() {
    for (order, start) in [("downward", 0.0), ("upward", 0.5)] {
        let params = format!(r#""count": (1, 4), "size": (1, 2), "mode": "over", "order": "{order}""#);
        let local = render(&sampler(&params, r#""input": "one""#), "x.local", 32);
        assert!(points(&local).all(|(p, it)| (f64::from(it.y) - start - (p.y * 4.0 + 0.5).fract() / 2.0).abs() < 1e-4));
    }
    let toned = |mode: &str| {
        let params = format!(r#""count": 4, "size": 2, "tone_variation": 0.9, "mode": "{mode}", "order": "tone""#);
        render(&sampler(&params, r#""input": "one""#), "x", 32)
    };
    assert!(largest_difference(&toned("over"), &toned("maximum")) < 1e-4);
}

#[test]
fn a_scatter_has_the_same_controls() {
    let scattered = |params: &str, wires: &str, output: &str| -> Grid<Vec4> {
        let params =
            format!(r#""count": 400, "size": 0.04, "size_variation": 0, "tone_variation": 0, "mode": "add", {params}"#);
        render(
            &format!(r#"{SOURCES} "x": (kind: "scatter", params: {{{params}}}, wires: {{"input": "one", {wires}}})"#),
            output,
            200,
        )
    };
    assert!((mean(&scattered(r#""aspect": 0.1"#, "", "x")) - 0.064).abs() < 0.002);
    // The mean of (0.7 + t)² is 1.523, and that of s is ½.
    assert!((mean(&scattered("", r#""scale": "growth", "tone": "p.s""#, "x")) - 0.64 * 1.523 * 0.5).abs() < 0.015);
    let [value, mask] = ["x", "x.mask"].map(|output| scattered("", "", output));
    assert!(value.cells.iter().zip(&mask.cells).all(|(value, mask)| (value.x.min(1.0) - mask.x).abs() < 1e-4));
}

#[test]
fn a_whole_material_is_carried_and_the_highest_copy_shows() {
    let material = r#", "m": (kind: "material", params: {"metallic": 1, "depth": 0.1}, wires: {"height": "hill", "roughness": "p.s", "opacity": "disc"}),
        "s": (kind: "split_material", wires: {"material": "x"})"#;
    let nodes = sampler(r#""count": 3, "size": 1.2"#, r#""input": "m", "tone": "growth""#) + material;
    let [height, roughness, opacity, metallic] =
        ["s.height", "s.roughness", "s.opacity", "s.metallic"].map(|node| render(&nodes, node, 151));
    let mut compared = 0;
    for (index, (p, found)) in points(&height).enumerate() {
        let locals: Vec<(DVec2, f64)> = centers(3, 3).map(|it| (shortest_way(it, p.xy()) / 0.4, 0.7 + it.y)).collect();
        let covering = locals.iter().filter(|(local, _)| local.length() < 0.5);
        let mut copies: Vec<[f64; 2]> = covering.map(|(it, tone)| [hill(it + 0.5) * tone, it.x + 0.5]).collect();
        copies.sort_by(|a, b| b[0].total_cmp(&a[0]));
        let is_on_a_rim = locals.iter().any(|(local, _)| (local.length() - 0.5).abs() < 0.03);
        if is_on_a_rim || copies.len() > 1 && copies[0][0] - copies[1][0] < 0.02 {
            continue;
        }
        let expected = copies.first().map_or([0.0; 3], |&[height, roughness]| [height, roughness, 1.0]);
        let found = [found, roughness.cells[index], opacity.cells[index]].map(|it| f64::from(it.x));
        assert!(DVec3::from(found).abs_diff_eq(expected.into(), 0.005), "at {p}: {found:?}, not {expected:?}");
        compared += usize::from(copies.len() > 1);
    }
    assert!(compared > 200 && mean(&metallic) == 1.0);
    assert!((render(&nodes, "s.depth", 1).cells[0].x - 0.04).abs() < 1e-6);
}

#[test]
fn a_materials_own_normals_turn_with_each_copy() {
    let material = r#", "lean": (kind: "vector", params: {"value": (0.8, 0.5, 0.9)}), "m": (kind: "material", wires: {"normal": "lean"}),
        "s": (kind: "split_material", wires: {"material": "x"})"#;
    let found = render(&(sampler(r#""count": 2, "rotation": 90"#, r#""input": "m""#) + material), "s.normal", 16);
    // What leans to the right leans down after a quarter turn.
    assert!(found.cells.iter().all(|normal| normal.xyz().abs_diff_eq(glam::vec3(0.5, 0.2, 0.9), 1e-3)));
}

#[test]
fn what_cannot_be_copied_is_refused_by_its_cause() {
    let mixed = sampler("", r#""input": "one", "input_2": "m""#) + r#", "m": (kind: "material")"#;
    assert_mentions(&faults(&mixed), &["all fields or all materials"]);
    assert_mentions(
        &faults(&sampler(r#""count": 2000"#, r#""input": "one""#)),
        &["parameter \"count\"", "4000000 cells"],
    );
    let deep = sampler(r#""count": 20"#, r#""input": "one", "size": "turns""#);
    assert_mentions(&try_pixels(&request(&deep, "x", 8)).unwrap_err(), &["node \"x\"", "deep, and the limit is 500"]);
}
