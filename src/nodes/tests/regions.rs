//! `flood_fill` is tested against a search pixel by pixel.

use std::collections::{BTreeMap, BTreeSet};

use glam::{IVec2, Vec2, Vec3Swizzles, Vec4, Vec4Swizzles};

use crate::base::{Grid, Size};
use crate::testing::*;

/// The pixels of each region, where a walk from its first one finds them, and whether that walk met itself in another
/// repeat of the picture.
fn walked(mask: &Grid<Vec4>) -> Vec<(Vec<IVec2>, glam::BVec2)> {
    let size = mask.size.as_vec2().as_ivec2();
    let (mut found, mut regions) = (BTreeMap::new(), Vec::new());
    for first in places(mask.size).map(IVec2::from) {
        let (mut pending, mut pixels, mut endless) = (vec![first], Vec::new(), glam::BVec2::FALSE);
        while let Some(pixel) = pending.pop() {
            match found.get(&pixel.rem_euclid(size).to_array()) {
                _ if around(mask, pixel.x, pixel.y).x <= 0.5 => {}
                Some(earlier) => endless |= pixel.cmpne(*earlier),
                None => {
                    found.insert(pixel.rem_euclid(size).to_array(), pixel);
                    pixels.push(pixel);
                    pending.extend([IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(|step| pixel + step));
                }
            }
        }
        regions.extend((!pixels.is_empty()).then_some((pixels, endless)));
    }
    regions
}

fn filled(mask: &str, params: &str) -> String {
    format!(r#""mask": ({mask}), "x": (kind: "flood_fill", params: {{{params}}}, wires: {{"mask": "mask"}})"#)
}

fn assert_matches_the_walk(mask: &str, size: Size) -> usize {
    let nodes = filled(mask, "");
    let [mask, randoms, center, extent, area, local] =
        ["mask", "x.randoms", "x.center", "x.size", "x.area", "x.local"].map(|node| render_at(&nodes, node, size));
    let (regions, mut numbers) = (walked(&mask), BTreeSet::new());
    for (pixels, endless) in &regions {
        let low = pixels.iter().copied().fold(IVec2::MAX, IVec2::min).as_vec2() / size.as_vec2();
        let high = (pixels.iter().copied().fold(IVec2::MIN, IVec2::max) + 1).as_vec2() / size.as_vec2();
        let (low, high) = (Vec2::select(*endless, Vec2::ZERO, low), Vec2::select(*endless, Vec2::ONE, high));
        let own = around(&randoms, pixels[0].x, pixels[0].y);
        assert!(numbers.insert(own.to_array().map(f32::to_bits)), "two regions share {own}");
        for pixel in pixels {
            let read = |picture| around(picture, pixel.x, pixel.y);
            let p = (pixel.as_vec2() + 0.5) / size.as_vec2();
            let p = Vec2::select(*endless, p.rem_euclid(Vec2::ONE), p);
            assert_eq!(read(&randoms), own);
            assert!(shortest_way(read(&center).xy().as_dvec2(), (low + high).as_dvec2() / 2.0).length() < 1e-5);
            assert!(read(&extent).xy().abs_diff_eq(high - low, 1e-5), "{pixel}: {}", read(&extent));
            assert!((read(&area).x * size.area() as f32 - pixels.len() as f32).abs() < 0.01);
            assert!(read(&local).xy().abs_diff_eq((p - low) / (high - low), 1e-3), "{pixel}: {}", read(&local));
        }
    }
    for (x, y) in places(size).filter(|&(x, y)| around(&mask, x, y).x <= 0.5) {
        assert!(
            [&randoms, &center, &extent, &area, &local].iter().all(|it| around(it, x, y).xyz() == glam::Vec3::ZERO)
        );
    }
    regions.len()
}

#[test]
fn regions_are_those_that_a_walk_finds() {
    for (seed, size) in [Size::new(67, 41), Size::new(1, 30), Size::new(31, 2), Size::square(1)].into_iter().enumerate()
    {
        // Near a share of 0.59 the regions are as tangled as they get.
        for level in [0.3, 0.41, 0.45, 0.7] {
            let mask = format!(
                r#"kind: "threshold", params: {{"level": {level}, "softness": 0}}, wires: {{"input": "specks"}}),
                "specks": (kind: "white_noise", params: {{"count": 256, "seed": {seed}}}"#
            );
            assert_matches_the_walk(&mask, size);
        }
    }
}

#[test]
fn a_spiral_is_one_region_and_a_slanted_band_keeps_its_length() {
    let spiral = r#"kind: "expression", params: {"code":
        "let q = p.xy - 0.5; let turns = length(q) * 25.0 - atan2(q.y, q.x) / 6.2832; f32(fract(turns) < 0.5 && abs(turns - 6.5) < 5.5)"}"#;
    assert_eq!(assert_matches_the_walk(spiral, Size::new(201, 199)), 1);
    let band = r#"kind: "stroke", params: {"width": 0.03}, wires: {"curve": "line"}),
        "line": (kind: "spline", params: {"points": [(0.1, 0.1), (2.3, 0.8)]}"#;
    assert_eq!(assert_matches_the_walk(band, Size::new(120, 131)), 1);
    assert!((at(&render(&filled(band, r#""fill_gaps": true"#), "x.size", 128), 0, 0).x - 2.23).abs() < 0.02);
}

#[test]
fn a_region_keeps_its_random_number_at_every_size() {
    let nodes = filled(r#"kind: "bricks", params: {"bond": "paving", "columns": 8, "rows": 8, "mortar": 0.012}"#, "");
    let small = render(&nodes, "x", 200);
    for size in [Size::square(600), Size::new(1000, 200)] {
        let large = render_at(&nodes, "x", size);
        let same_place = |p: glam::DVec3| (p.xy().as_vec2() * size.as_vec2()).as_uvec2();
        let pairs = points(&small).map(|(p, value)| (value.x, at(&large, same_place(p).x, same_place(p).y).x));
        assert!(pairs.filter(|(a, b)| *a > 0.0 && *b > 0.0).all(|(a, b)| a == b));
    }
    let inside: Vec<f32> = small.cells.iter().map(|pixel| pixel.x).filter(|&value| value > 0.0).collect();
    assert!((inside.iter().sum::<f32>() / inside.len() as f32 - 0.5).abs() < 0.12);
}

#[test]
fn gaps_take_the_nearest_region() {
    let mask = r#"kind: "expression", params: {"code": "f32(abs(p.x - 0.15) < 0.05 || abs(p.x - 0.55) < 0.05)"}"#;
    let centers = render(&filled(mask, r#""fill_gaps": true"#), "x.center", 40);
    assert_follows(&centers, 1e-6, |p| if (0.35..0.85).contains(&p.x) { 0.55 } else { 0.15 });
}

#[test]
fn too_many_regions_are_refused_by_number() {
    let nodes =
        filled(r#"kind: "expression", params: {"code": "f32((i32(p.x * 4096.0) + i32(p.y * 2000.0)) & 1)"}"#, "");
    let refusal = try_pixels(&request_for(document(&nodes), "x", Size::new(4096, 2000))).unwrap_err();
    assert_mentions(&refusal, &["node \"x\"", "4096000 regions", "limit is 4000000"]);
}

#[test]
fn each_region_gets_a_value_a_ramp_and_a_texture() {
    // Two squares of side 0.3, of which one lies across the corner.
    let nodes = r#""p": (kind: "coordinate"),
        "mask": (kind: "expression", params: {"code": "let q = abs(fract(p.xy - 0.55) - 0.5); f32(all(q < vec2f(0.15)) || all(q > vec2f(0.35)))"}),
        "value": (kind: "region_value", wires: {"mask": "mask", "input": "p"}),
        "ramp": (kind: "region_gradient", params: {"angle": 90, "variation": 0}, wires: {"mask": "mask"}),
        "fitted": (kind: "region_texture", params: {"rotation": 90, "scale": 2}, wires: {"mask": "mask", "input": "p"})"#;
    let [mask, value, ramp, fitted] = ["mask", "value", "ramp", "fitted"].map(|node| render(nodes, node, 60));
    for (index, (p, _)) in points(&mask).enumerate().filter(|(_, (_, mask))| mask.x > 0.5) {
        let center = glam::DVec2::splat(if (0.3..0.8).contains(&p.x) { 0.55 } else { 0.05 });
        let local = (shortest_way(center, p.xy()) / 0.3).as_vec2();
        assert!(value.cells[index].xy().abs_diff_eq(center.as_vec2(), 1e-5));
        assert!((ramp.cells[index].x - 0.5 - local.y).abs() < 1e-4);
        assert!(fitted.cells[index].xy().abs_diff_eq(0.5 - local.perp() / 2.0, 1e-4));
    }
}
