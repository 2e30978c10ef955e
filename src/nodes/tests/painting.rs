//! These tests check what the strokes of the `paint` node cover, and how few passes a new stroke changes.

use glam::{DVec2, Vec4};

use crate::base::{Grid, Size};
use crate::testing::*;

fn canvas(params: &str, strokes: &[&str]) -> String {
    format!(r#""p": (kind: "paint", params: {{{params} "strokes": {strokes:?}}})"#)
}

fn distance_to_line(point: DVec2, from: DVec2, to: DVec2) -> f64 {
    point.distance(from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)))
}

#[test]
fn a_hard_stroke_covers_what_lies_within_its_radius_and_crossing_itself_adds_nothing() {
    let nodes = canvas(r#""base": 0.2,"#, &["paint 1 size 0.2 hardness 1 opacity 0.5: 0.2,0.3 0.8,0.6 0.2,0.3"]);
    for (point, value) in points(&render(&nodes, "p", 128)) {
        let distance = distance_to_line(point.truncate(), DVec2::new(0.2, 0.3), DVec2::new(0.8, 0.6));
        let expected = if distance < 0.1 { 0.6 } else { 0.2 };
        assert!((distance - 0.1).abs() < 0.005 || (value.x - expected).abs() < 1e-5, "{point} {value}");
    }
}

#[test]
fn strokes_give_the_same_picture_at_any_size() {
    let strokes = [
        "paint 1 size 0.1 hardness 1 opacity 1: 0.1,0.2 0.5,0.6,0.4 1.1,0.3",
        "add -0.4 size 0.2 hardness 0.2 opacity 0.7: 0.3,0.1 0.4,0.9",
        "paint 1 size 0.001 hardness 1 opacity 1: 0.1,0.9 0.9,0.83",
        "smooth size 0.08 hardness 0.5 opacity 1: 0.3,0.4 0.4,0.45",
        "erase size 0.06 hardness 0.8 opacity 1: 0.7,0.2 0.7,0.7",
    ];
    let [small, large] = [512, 4096].map(|side| render(&canvas("", &strokes), "p", side));
    let block = |(x, y): (i32, i32)| {
        places(Size::square(8)).map(|(i, j)| around(&large, 8 * x + i, 8 * y + j)).sum::<Vec4>() / 64.0
    };
    let shrunk = Grid { size: small.size, cells: places(small.size).map(block).collect() };
    let error: f32 = small.cells.iter().zip(&shrunk.cells).map(|(a, b)| (a.x - b.x).abs()).sum();
    assert!(error / (small.size.area() as f32) < 5e-4 && largest_difference(&small, &shrunk) < 0.3, "{error}");
    assert!(mean(&small) > 0.02);
}

#[test]
fn a_stroke_wraps_round_the_edge_unless_told_not_to_and_pressure_narrows_it() {
    let area = |params: &str, stroke: &str| mean(&render(&canvas(params, &[stroke]), "p", 256));
    let (disc, corner) = (std::f64::consts::PI * 0.01, "paint 1 size 0.2 hardness 1: 1,1");
    assert!((area("", corner) / disc - 1.0).abs() < 0.01);
    assert!((area(r#""wrap": false,"#, corner) / disc - 0.25).abs() < 0.01);
    assert!((area("", "paint 1 size 0.2 hardness 1: 0.5,0.5,0.5") / disc - 0.25).abs() < 0.01);
    assert!((area(r#""aspect": 2,"#, corner) / disc - 2.0).abs() < 0.03);
}

#[test]
fn each_ink_does_its_own() {
    let middle = |params: &str, inks: &[&str], output: &str| {
        let strokes: Vec<String> =
            inks.iter().map(|ink| format!("{ink} size 0.5 hardness 1: 0.5,0.8 0.5,0.2")).collect();
        let nodes = canvas(params, &strokes.iter().map(String::as_str).collect::<Vec<_>>());
        let picture = render(&format!(r#"{nodes}, "o": (kind: "output", wires: {{"value": "p.{output}"}})"#), "o", 32);
        [at(&picture, 16, 16), at(&picture, 1, 16)]
    };
    let greys = |inks: &[&str]| middle(r#""base": 0.5,"#, inks, "value").map(|it| it.x);
    assert_eq!(greys(&["add 0.25"]), [0.75, 0.5]);
    assert_eq!((greys(&["cut 0.25"]), greys(&["cut 0.75"])), ([0.25, 0.5], [0.5, 0.5]));
    assert_eq!(greys(&["paint 1", "erase"]), [0.5, 0.5]);
    let over_clear = middle(r##""base": "#00ff0000","##, &["paint #ff0000 opacity 0.5"], "value");
    assert_eq!(over_clear[0], Vec4::new(1.0, 0.0, 0.0, 0.5));
    let combed = |output| middle(r#""base": 0.25, "base_angle": 30,"#, &["comb 0.8"], output).map(|it| it.x);
    let found = Vec4::from_slice(&[combed("angle"), combed("amount")].concat());
    assert!(found.abs_diff_eq(Vec4::new(-90.0, 30.0, 0.8, 0.25), 0.01), "{found}");

    let step = "paint 1 size 0.5 hardness 1: 0.25,0 0.25,1";
    let smoothed = render(&canvas(r#""wrap": false,"#, &[step, "smooth size 0.4 hardness 1: 0.5,0.5"]), "p", 200);
    // A box of ±0.06 makes a ramp of the step.
    assert!((at(&smoothed, 106, 100).x - 0.23).abs() < 0.04 && at(&smoothed, 106, 10).x == 0.0);
}

#[test]
fn many_strokes_lie_in_their_order_and_one_more_changes_two_passes_at_most() {
    let strokes: Vec<String> =
        (1..=300).map(|it| format!("paint {it} size 4 hardness 1 opacity 0.01: 0.5,0.5")).collect();
    let first = |count: usize| canvas("", &strokes[..count].iter().map(String::as_str).collect::<Vec<_>>());
    let expected = (1..=300).fold(0.0, |value, ink| 0.99 * value + 0.01 * f64::from(ink));
    assert_follows(&render(&first(300), "p", 4), 0.01, |_| expected);
    let keys = |count| {
        let plan = plan(&request(&first(count), "p", 4));
        plan.passes.iter().map(|pass| pass.key).collect::<std::collections::BTreeSet<_>>()
    };
    // The third is the pass that shows the result.
    assert!((290..300).all(|count| keys(count + 1).difference(&keys(count)).count() <= 3));
}

#[test]
fn broken_strokes_are_named() {
    let broken = [
        ("paint 1 0.5,0.5", "colon"),
        ("spray: 0,0", "spray"),
        ("paint 1 size big: 0,0", "big"),
        ("paint NaN: 0,0", "NaN"),
        ("paint #12: 0,0", "#12"),
        ("erase flow 1: 0,0", "flow"),
        ("erase: 0,0 0.5", "\"0.5\" is not a point"),
        ("erase: 0,0,7", "pressure"),
        ("erase:", "no points"),
    ];
    for (stroke, cause) in broken {
        assert_mentions(&faults(&canvas("", &["erase: 0,0", stroke])), &["\"p\"", "strokes", "stroke 2", cause]);
    }
}
