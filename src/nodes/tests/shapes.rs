//! Signed distances are tested against their outlines, and paving, weave and text against what they must be.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use crate::base::{Grid, Size};
use crate::testing::*;

const SIZE: Size = Size::new(41, 37);

/// The distance to a polygon's outline, negative inside.
fn from_polygon(corners: &[DVec2], point: DVec2) -> f64 {
    let (mut nearest, mut winding) = (f64::MAX, 0.0);
    for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let along = ((point - a).dot(b - a) / (b - a).length_squared()).clamp(0.0, 1.0);
        nearest = nearest.min(point.distance(a.lerp(b, along)));
        winding += (a - point).angle_to(b - point);
    }
    if winding.abs() > 3.0 { -nearest } else { nearest }
}

/// Corners clockwise from the top, at the radii by turns.
fn ring_of(count: usize, radii: &[DVec2]) -> Vec<DVec2> {
    let corner =
        |index| DVec2::from_angle(TAU * index as f64 / count as f64).rotate(DVec2::NEG_Y) * radii[index % radii.len()];
    (0..count).map(corner).collect()
}

#[test]
fn each_shape_is_the_distance_to_its_outline() {
    let mirrored = |quarter: &[[f64; 2]]| {
        let half: Vec<DVec2> =
            quarter.iter().map(|&it| it.into()).chain(quarter.iter().rev().map(|&[x, y]| DVec2::new(-x, y))).collect();
        half.iter().copied().chain(half.iter().map(|corner| -*corner)).collect::<Vec<_>>()
    };
    let (half, round) = (DVec2::new(0.3, 0.2), DVec2::splat(0.2));
    let cases = [
        (r#""outline": "ellipse""#, ring_of(400, &[half]), 0.0),
        (r#""outline": "box", "rounding": 0.05"#, mirrored(&[[0.25, 0.15]]), 0.05),
        (r#""outline": "capsule""#, vec![DVec2::new(-0.1, 0.0), DVec2::new(0.1, 0.0)], 0.2),
        (r#""outline": "diamond""#, ring_of(4, &[half]), 0.0),
        (r#""outline": "polygon", "sides": 5"#, ring_of(5, &[round]), 0.0),
        (r#""outline": "star", "sides": 7"#, ring_of(14, &[round, round * 0.4]), 0.0),
        (r#""outline": "cross""#, mirrored(&[[0.3, 0.08], [0.08, 0.08], [0.08, 0.2]]), 0.0),
    ];
    for (params, corners, rounding) in cases {
        let nodes = format!(
            r#""x": (kind: "sdf_shape", params: {{"size": (0.6, 0.4), "center": (0.9, 0.2), "rotation": 25, {params}}})"#
        );
        let local =
            |p: DVec3| DVec2::from_angle(-25_f64.to_radians()).rotate(shortest_way(DVec2::new(0.9, 0.2), p.xy()));
        assert_follows(&render_at(&nodes, "x", SIZE), 3e-4, |p| from_polygon(&corners, local(p)) - rounding);
    }
}

fn of_disc(kind: &str, params: &str, wires: &str) -> Grid<Vec4> {
    let nodes = format!(
        r#""disc": (kind: "sdf_shape", params: {{"size": 0.2}}), "wall": (kind: "expression", params: {{"code": "p.x - 0.45"}}),
        "x": (kind: "{kind}", params: {{{params}}}, wires: {{{wires}}})"#
    );
    render_at(&nodes, "x", SIZE)
}

#[test]
fn distances_are_joined_cut_outlined_and_repeated() {
    let disc_at = |center: DVec2, p: DVec3| p.xy().distance(center) - 0.1;
    let (disc, wall) = (|p| disc_at(DVec2::splat(0.5), p), |p: DVec3| p.x - 0.45);
    let joined = |params| of_disc("sdf_combine", params, r#""a": "disc", "b": "wall""#);
    assert_follows(&joined(""), 1e-5, |p| disc(p).min(wall(p)));
    assert_follows(&joined(r#""op": "cut""#), 1e-5, |p| disc(p).max(-wall(p)));
    assert_follows(&joined(r#""op": "intersect""#), 1e-5, |p| disc(p).max(wall(p)));
    // The other well-known form of the quadratic smooth minimum.
    assert_follows(&joined(r#""smoothness": 0.1"#), 1e-5, |p| {
        let share = (0.5 + 5.0 * (wall(p) - disc(p))).clamp(0.0, 1.0);
        wall(p) + (disc(p) - wall(p)) * share - 0.1 * share * (1.0 - share)
    });
    let changed = |kind, params| of_disc(kind, params, r#""input": "disc""#);
    assert_follows(&changed("sdf_outline", r#""offset": 0.2, "lines": 3, "spacing": 0.1"#), 1e-5, |p| {
        [0.2, 0.1, 0.0].map(|offset: f64| (disc(p) - offset).abs() - 0.015).into_iter().fold(9.0, f64::min)
    });
    assert_follows(&changed("sdf_repeat", r#""count": 5"#), 1e-5, |p| {
        ring_of(5, &[DVec2::splat(0.3)]).into_iter().map(|center| disc_at(center + 0.5, p)).fold(9.0, f64::min)
    });
    assert_follows(&changed("sdf_repeat", r#""layout": "grid", "count": (3, 2)"#), 1e-5, |p| {
        let center = |(x, y): (i32, i32)| DVec2::new((f64::from(x) + 0.5) / 3.0, (f64::from(y) + 0.5) / 2.0);
        places(Size::new(3, 2)).map(|cell| disc_at(center(cell), p)).fold(9.0, f64::min)
    });
    assert!((mean(&changed("sdf_fill", r#""grow": 0.2"#)) - 0.09 * TAU / 2.0).abs() < 1e-3);
}

#[test]
fn uneven_bricks_and_paving_are_rectangles_that_fill_the_tile() {
    for (bond, seed) in [("uneven", 0), ("uneven", 1), ("paving", 0), ("paving", 1)] {
        let nodes = format!(
            r#""x": (kind: "bricks", params: {{"bond": "{bond}", "columns": 3, "rows": 5, "unevenness": 1, "seed": {seed}}})"#
        );
        let size = Size::new(173, 191);
        let [random, local] = ["x.random", "x.local"].map(|node| render_at(&nodes, node, size));
        let mut bricks: BTreeMap<u32, Vec<(i32, i32)>> = BTreeMap::new();
        places(size).for_each(|(x, y)| bricks.entry(around(&random, x, y).x.to_bits()).or_default().push((x, y)));
        for pixels in bricks.values() {
            let distinct =
                |pick: fn(&(i32, i32)) -> i32| pixels.iter().map(pick).collect::<std::collections::BTreeSet<_>>().len();
            assert_eq!(
                distinct(|it| it.0) * distinct(|it| it.1),
                pixels.len(),
                "{bond} has a brick that is no rectangle"
            );
            let middle =
                pixels.iter().map(|&(x, y)| around(&local, x, y).xy()).sum::<glam::Vec2>() / pixels.len() as f32;
            assert!(middle.abs_diff_eq(glam::Vec2::splat(0.5), 0.08), "{bond}: {middle}");
        }
        let areas = || bricks.values().map(Vec::len);
        assert!(areas().max() > areas().min().map(|least| 2 * least), "{bond} is too even");
        assert!(
            if bond == "uneven" { bricks.len() == 15 } else { (24..=48).contains(&bricks.len()) },
            "{}",
            bricks.len()
        );
    }
}

#[test]
fn a_weave_follows_its_draft() {
    for (params, rows) in [
        ("", ["#.#.", ".#.#", "#.#.", ".#.#"]),
        (r#""over": 2, "under": 2"#, ["#..#", "##..", ".##.", "..##"]),
        (r#""over": 3, "shift": -1"#, ["###.", "##.#", "#.##", ".###"]),
    ] {
        let nodes = format!(r#""x": (kind: "weave", params: {{"count": 4.4, "width": (0.5, 0.7), {params}}})"#);
        let [upright, mask, height] = ["x.upright", "x.mask", "x.height"].map(|node| render(&nodes, node, 84));
        let mark = |x: u32, y: u32| if at(&upright, 21 * x + 10, 21 * y + 10).x > 0.5 { '#' } else { '.' };
        assert_eq!([0, 1, 2, 3].map(|y| (0..4).map(|x| mark(x, y)).collect::<String>()), rows);
        assert!((mean(&mask) - (1.0 - 0.5 * 0.3)).abs() < 0.005);
        assert!((at(&height, 10, 10).x - 1.0).abs() < 0.01 && at(&height, 0, 0).x == 0.0);
    }
}

fn text(params: &str, size: Size) -> Grid<Vec4> {
    render_at(&format!(r#""x": (kind: "text", params: {{{params}}})"#), "x", size)
}

/// The corners of the box round the ink.
fn ink_box(picture: &Grid<Vec4>) -> [DVec2; 2] {
    let inked = || points(picture).filter(|(_, pixel)| pixel.x > 0.5).map(|(p, _)| p.xy());
    [inked().fold(DVec2::MAX, DVec2::min), inked().fold(DVec2::MIN, DVec2::max)]
}

#[test]
fn text_has_the_measures_that_its_font_states() {
    use skrifa::MetadataProvider;
    use skrifa::instance::{LocationRef, Size as FontSize};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("font.ttf");
    std::fs::write(&path, epaint_default_fonts::UBUNTU_LIGHT).unwrap();
    let font = skrifa::FontRef::new(epaint_default_fonts::UBUNTU_LIGHT).unwrap();
    let (metrics, glyph) =
        (font.glyph_metrics(FontSize::new(0.3), LocationRef::default()), font.charmap().map('H').unwrap());
    let (bounds, advance) = (metrics.bounds(glyph).unwrap(), metrics.advance_width(glyph).unwrap());
    let set = |words: &str, more: &str| {
        text(&format!(r#""path": {path:?}, "size": 0.3, "text": "{words}", {more}"#), Size::new(301, 255))
    };
    let [low, high] = ink_box(&set(r"HHH\nH", r#""letter_spacing": 0.1, "line_spacing": 1.5"#));
    let expected = glam::Vec2::new(2.0 * (advance + 0.03) + bounds.x_max - bounds.x_min, 0.45 + bounds.y_max);
    assert!((high - low).abs_diff_eq(expected.as_dvec2(), 0.008), "{}, not {expected}", high - low);
    assert!((low + high).abs_diff_eq(DVec2::ONE, 0.015));
    let width = |words| ink_box(&set(words, ""))[1].x - ink_box(&set(words, ""))[0].x;
    // Kerning brings A and V nearer than their widths would.
    assert!(width("AVAV") < width("AAVV") - 0.015);
    let second_line = |align| {
        let picture = set(r"HHH\nH", &format!(r#""align": "{align}""#));
        points(&picture).find(|(p, pixel)| p.y > 0.6 && pixel.x > 0.5).unwrap().0.x
    };
    assert!((second_line("right") - second_line("left") - 2.0 * f64::from(advance)).abs() < 0.008);
}

#[test]
fn text_wraps_and_keeps_its_area_at_any_size() {
    let middle = text("", Size::square(120));
    let cornered = text(r#""center": (0, 1)"#, Size::square(120));
    assert!(
        places(middle.size).all(|(x, y)| (around(&middle, x + 60, y + 60).x - around(&cornered, x, y).x).abs() < 0.07)
    );
    assert!((mean(&text("", Size::new(33, 47))) / mean(&middle) - 1.0).abs() < 0.03);
    assert_eq!(mean(&text(r#""text": " ""#, Size::square(8))), 0.0);
}

#[test]
fn a_bad_font_is_refused_by_name() {
    let refusal = |path: &str| faults(&format!(r#""x": (kind: "text", params: {{"path": "{path}"}})"#));
    assert_mentions(&refusal("missing.ttf"), &["parameter \"path\"", "cannot read", "missing.ttf"]);
    assert_mentions(&refusal("marble.ron"), &["marble.ron", "not a TrueType or OpenType font"]);
}
