//! Morphology, bevels and blurs are tested against brute force, across the wrap and at odd sizes.

use glam::{DVec2, UVec2, Vec3Swizzles, Vec4};

use crate::base::{Grid, Job, Size};
use crate::imaging::morphology::{self, Extreme};
use crate::imaging::{Border, Plane, distance, variable_blur};
use crate::testing::*;

const SPECKS: &str = r#""specks": (kind: "white_noise", params: {"count": 512}),"#;
/// A disc of radius 0.25 that lies across the corner.
const DISC: &str = r#""round": (kind: "shape", params: {"size": 0.5}),
    "disc": (kind: "transform", params: {"translate": (0.4, -0.45, 0)}, wires: {"input": "round"}),"#;

fn from_disc(p: glam::DVec3) -> f64 {
    shortest_way(DVec2::new(0.9, 0.05), p.xy()).length() - 0.25
}

#[test]
fn one_pixel_dilates_to_a_disc_without_holes() {
    let radii =
        (0..=40).map(UVec2::splat).chain([[0, 5], [7, 0], [1, 12], [30, 4], [9, 23], [101, 101]].map(UVec2::from));
    for radii in radii {
        let size = Size::new(2 * radii.x + 5, 2 * radii.y + 4);
        let mut values = vec![0.0; size.area()];
        values[0] = 1.0;
        let plane = Plane { size, values: values.into() };
        let grown = morphology::over_disc(&plane, radii, Extreme::Greatest, Border::Wrap, &Job::default()).unwrap();
        for ((x, y), found) in places(size).zip(grown) {
            let way = shortest_way(DVec2::ZERO, DVec2::new(x.into(), y.into()) / size.as_vec2().as_dvec2());
            let reach = |more: f64| {
                (way * size.as_vec2().as_dvec2() / (radii.as_dvec2() + more).max(DVec2::splat(0.1))).length()
            };
            // Only in the outermost pixel may it differ from the disc.
            assert!(if found == 1.0 { reach(0.5) <= 1.0 } else { reach(-0.3) > 1.0 }, "{radii} at {x}, {y}");
        }
    }
}

fn brute_force(picture: &Grid<Vec4>, radius: f64, pick: fn(Vec4, Vec4) -> Vec4) -> Grid<Vec4> {
    let radii = (radius * picture.size.as_vec2().as_dvec2()).round();
    let is_inside = |&(x, y): &(i32, i32)| (DVec2::new(x.into(), y.into()) / (radii + 0.5)).length() <= 1.0;
    let disc: Vec<_> = places(Size::square(15)).map(|(x, y)| (x - 7, y - 7)).filter(is_inside).collect();
    let extreme = |(x, y)| disc.iter().map(|(dx, dy)| around(picture, x + dx, y + dy)).reduce(pick).unwrap();
    Grid { size: picture.size, cells: places(picture.size).map(extreme).collect() }
}

#[test]
fn morphology_keeps_the_extreme_tone_of_each_channel() {
    let (size, radius) = (Size::new(45, 27), 1.0 / 9.0);
    let input = render_at(SPECKS, "specks.randoms", size);
    let (dilated, eroded) = (brute_force(&input, radius, Vec4::max), brute_force(&input, radius, Vec4::min));
    let (opened, closed) = (brute_force(&eroded, radius, Vec4::max), brute_force(&dilated, radius, Vec4::min));
    for (op, expected) in [("dilate", dilated), ("erode", eroded), ("open", opened), ("close", closed)] {
        let nodes = format!(
            r#"{SPECKS} "x": (kind: "morphology", params: {{"op": "{op}", "radius": {radius}}}, wires: {{"input": "specks.randoms"}})"#
        );
        assert!(largest_difference(&render_at(&nodes, "x", size), &expected) < 1e-5, "{op}");
    }
}

#[test]
fn a_disc_grows_by_the_radius_even_within_a_pixel() {
    for (radius, side) in [(0.1, 97), (0.1, 300), (0.004, 97), (0.0, 33)] {
        let nodes =
            format!(r#"{DISC} "x": (kind: "morphology", params: {{"radius": {radius}}}, wires: {{"input": "disc"}})"#);
        let found = (mean(&render(&nodes, "x", side)) / std::f64::consts::PI).sqrt();
        assert!(
            (found - 0.25 - radius).abs() * f64::from(side) < if radius < 0.01 { 0.1 } else { 0.5 },
            "{radius} at {side}: {found}"
        );
    }
}

#[test]
fn the_distance_is_that_to_the_nearest_crossing() {
    let size = Size::new(37, 23);
    let noise = render_at(r#""x": (kind: "gradient_noise", params: {"count": 2, "octaves": 3})"#, "x", size);
    let values: Vec<f32> = noise.cells.iter().map(|pixel| pixel.x - 0.15).collect();
    let value = |x: i32, y: i32| f64::from(around(&noise, x, y).x - 0.15);
    let point = |x: f64, y: f64| (DVec2::new(x, y) + 0.5) / size.as_vec2().as_dvec2();
    for border in [Border::Wrap, Border::Clamp] {
        let pairs = places(size).flat_map(|(x, y)| [(x, y, 1, 0), (x, y, 0, 1)]);
        let pairs = pairs.filter(|(x, y, dx, dy)| border == Border::Wrap || x + dx < 37 && y + dy < 23);
        let crossing = |(x, y, dx, dy): (i32, i32, i32, i32)| {
            let share = (0.5 - value(x, y)) / (value(x + dx, y + dy) - value(x, y));
            (0.0..1.0)
                .contains(&share)
                .then(|| point(f64::from(x) + share * f64::from(dx), f64::from(y) + share * f64::from(dy)))
        };
        let crossings: Vec<DVec2> = pairs.filter_map(crossing).collect();
        let found = distance::signed(&Plane { size, values: values.clone().into() }, border, &Job::default()).unwrap();
        for ((x, y), found) in places(size).zip(found) {
            let here = point(x.into(), y.into());
            let way = |to: &DVec2| if border == Border::Wrap { shortest_way(here, *to) } else { *to - here };
            let nearest = crossings.iter().map(|to| way(to).length()).fold(9.0, f64::min);
            assert!((f64::from(found) - nearest.copysign(0.5 - value(x, y))).abs() < 1e-5, "{border:?} at {x}, {y}");
        }
    }
}

#[test]
fn a_bevel_follows_its_shape_or_its_profile() {
    let rise = |p| (-from_disc(p) / 0.2).clamp(0.0, 1.0);
    type Formula<'a> = &'a dyn Fn(glam::DVec3) -> f64;
    let cases: [(&str, &str, Formula); 5] = [
        (r#""radius": 0.2"#, "", &rise),
        (r#""radius": 0.2, "shape": "round""#, "", &|p| 1.0 - (1.0 - rise(p)).powi(2)),
        (r#""radius": 0.2"#, r#""profile": "falling""#, &|p| 0.9 - 0.5 * rise(p)),
        (r#""radius": -0.2"#, "", &|p| (1.0 - from_disc(p) / 0.2).clamp(0.0, 1.0)),
        (r#""radius": -0.2, "shape": "cove""#, "", &|p| (1.0 - from_disc(p) / 0.2).clamp(0.0, 1.0).powi(2)),
    ];
    for (params, wires, expected) in cases {
        let nodes = format!(
            r#"{DISC} "falling": (kind: "spline", params: {{"points": [(0, 0.9), (1, 0.4)]}}),
            "x": (kind: "bevel", params: {{{params}}}, wires: {{"mask": "disc", {wires}}})"#
        );
        assert_follows(&render_at(&nodes, "x", Size::new(151, 133)), 0.03, expected);
    }
    for (mask, height) in [(0, 0.0), (1, 1.0)] {
        let nodes = format!(
            r#""n": (kind: "number", params: {{"value": {mask}}}), "x": (kind: "bevel", wires: {{"mask": "n"}})"#
        );
        assert_follows(&render(&nodes, "x", 5), 0.0, |_| height);
    }
}

#[test]
fn a_variable_blur_is_a_gaussian_of_each_pixels_radius() {
    let size = Size::new(61, 47);
    let nodes = format!(
        r#"{DISC} "radius": (kind: "expression", params: {{"code": "0.15 * p.x * p.x * f32(p.y > 0.1)"}}),
        "x": (kind: "variable_blur", wires: {{"input": "disc", "radius": "radius"}})"#
    );
    let [input, radii, found] = ["disc", "radius", "x"].map(|node| render_at(&nodes, node, size));
    for (x, y) in places(size).step_by(5) {
        let deviation = (around(&radii, x, y).x * size.as_vec2()).max(glam::Vec2::splat(0.01));
        let taps = places(Size::square(65)).map(|(dx, dy)| {
            let weight =
                (-0.5 * (glam::Vec2::new(dx as f32 - 32.0, dy as f32 - 32.0) / deviation).length_squared()).exp();
            glam::Vec2::new(around(&input, x + dx - 32, y + dy - 32).x, 1.0) * weight
        });
        let (sum, found) = (taps.sum::<glam::Vec2>(), around(&found, x, y).x);
        let tolerance = if deviation.x > 1.5 {
            0.01
        } else if deviation.x > 0.01 {
            0.1
        } else {
            1e-4
        };
        assert!((found - sum.x / sum.y).abs() <= tolerance, "at {x}, {y}: {found}, not {}", sum.x / sum.y);
    }
}

#[test]
fn a_variable_blur_of_one_radius_is_blur() {
    for radius in [0.008, 0.05, 0.5] {
        let nodes = format!(
            r#"{DISC} "x": (kind: "variable_blur", params: {{"radius": {radius}}}, wires: {{"input": "disc"}}),
            "blur": (kind: "blur", params: {{"radius": {radius}}}, wires: {{"input": "disc"}})"#
        );
        let [found, expected] = ["x", "blur"].map(|node| render_at(&nodes, node, Size::new(203, 150)));
        assert!(largest_difference(&found, &expected) < 0.012, "{radius}");
    }
}

#[test]
fn a_map_that_does_not_tile_takes_nothing_from_its_far_side() {
    let size = Size::new(64, 3);
    let plane = Plane { size, values: places(size).map(|(x, _)| f32::from(x < 8)).collect() };
    let radii = Plane { size, values: vec![0.05; size.area()].into() };
    for (border, wraps) in [(Border::Clamp, false), (Border::Wrap, true)] {
        let grown = morphology::over_disc(&plane, UVec2::splat(3), Extreme::Greatest, border, &Job::default());
        let blurred = variable_blur::blur(&plane, &radii, border, &Job::default());
        assert_eq!([grown, blurred].map(|values| values.unwrap()[63] > 0.01), [wraps; 2]);
    }
}

#[test]
fn the_filters_of_detail_follow_their_formulas() {
    use std::f64::consts::TAU;
    let filtered = |kind: &str, params: &str| {
        let wave = r#""wave": (kind: "expression", params: {"code": "0.5 + 0.1 * sin(p.x * 25.132741)"})"#;
        let nodes = format!(r#"{wave}, "x": (kind: "{kind}", params: {{{params}}}, wires: {{"input": "wave"}})"#);
        render_at(&nodes, "x", Size::new(201, 7))
    };
    // A Gaussian blur scales a sine by this.
    let kept = (-0.5 * (4.0 * TAU * 0.03_f64).powi(2)).exp();
    let wave = |p: glam::DVec3| 0.1 * (4.0 * TAU * p.x).sin();
    assert_follows(&filtered("high_pass", r#""radius": 0.03, "strength": 2"#), 1e-3, |p| {
        0.5 + 2.0 * (1.0 - kept) * wave(p)
    });
    assert_follows(&filtered("sharpen", r#""radius": 0.03, "amount": 3"#), 2e-3, |p| {
        0.5 + (4.0 - 3.0 * kept) * wave(p)
    });
    assert_follows(&filtered("emboss", r#""angle": 180, "depth": 0.1"#), 1e-3, |p| {
        0.5 + 0.5 * (0.01 * 4.0 * TAU * (4.0 * TAU * p.x).cos()).atan().sin()
    });
}

#[test]
fn edges_are_lines_of_the_chosen_width() {
    let nodes = r#""steps": (kind: "expression", params: {"code": "select(select(0.3, 0.4, p.x > 0.4), 0.405, p.x > 0.7)"}),
        "x": (kind: "edge_detect", params: {"width": 0.08}, wires: {"input": "steps"})"#;
    // The third step is below the threshold, and the first lies on the picture's edge.
    let expected = |p: glam::DVec3| f64::from((p.x - 0.4).abs() < 0.04 || (p.x - 0.5).abs() > 0.46);
    assert_follows(&render_at(nodes, "x", Size::new(75, 9)), 1e-4, expected);
}
