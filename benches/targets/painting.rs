//! This group measures what a stroke and a flower cost.

use std::time::Instant;

use crate::bench::{Bench, at_most, quantile};
use crate::runtime::medians;

/// Enough strokes are added that one of them ends a cached run of each shorter length.
const ADDED: usize = 33;

/// A wavy line of 30 points, a quarter of the picture long.
fn stroke(index: usize) -> String {
    let (left, top) = ((index as f64 * 0.618).fract() * 0.75, (index as f64 * 0.755).fract());
    let point = |step: u8| format!("{:.5},{:.5}", left + f64::from(step) / 120.0, top + 0.02 * f64::from(step).sin());
    let points: Vec<String> = (0..30).map(point).collect();
    format!(r#""paint {} size 0.04 hardness 0.5 opacity 0.8: {}""#, index % 2, points.join(" "))
}

/// The median milliseconds from one more stroke to its picture at 1024².
fn adding_to(bench: &Bench, count: usize) -> f64 {
    bench.write("painted.ron", r#""p": (kind: "paint"), "out": (kind: "output", wires: {"value": "p"})"#);
    let (mut graph, mut renderer) =
        (sward::Graph::load(bench.path("painted.ron")).unwrap(), sward::Renderer::new().unwrap());
    let strokes: Vec<String> = (0..count + ADDED).map(stroke).collect();
    let times = (count..=count + ADDED).map(|count| {
        graph.set("p.strokes", &format!("[{}]", strokes[..count].join(","))).unwrap();
        let start = Instant::now();
        renderer.render(&graph, &sward::Options::default().size(1024, 1024)).unwrap();
        start.elapsed().as_secs_f64() * 1000.0
    });
    quantile(times.collect::<Vec<_>>().split_off(1), 0.5)
}

pub fn run(bench: &Bench) {
    let [few, many] = [20, 2000].map(|count| adding_to(bench, count));
    at_most(&format!("Adding a stroke to 2,000, {many:.1} ms, against adding it to 20, {few:.1} ms"), many / few, 2.0);

    let view = r#""w": (kind: "wind"),
        "s": (kind: "scene", params: {"eye": (0, 1.7, 0), "target": (0, 1, -10)}, wires: {"grass": "g", "wind": "w"})"#;
    bench
        .write("plain.ron", &format!(r#"{view}, "g": (kind: "grass_field", params: {{"size": 120, "density": 400}})"#));
    let flowers = r#""g": (kind: "grass_field", params: {"size": 120, "density": 380}, wires: {"with": "f"}),
        "h": (kind: "flower_head"),
        "f": (kind: "grass_field", wires: {"head": "h"},
            params: {"size": 120, "density": 20, "height": 0.5, "width": 0.004, "bend": 0.15, "leaves": 3})"#;
    bench.write("flowers.ron", &format!("{view}, {flowers}"));
    let profile = |file: &'static str| move || bench.profile(&format!("{file} --runs 3"));
    let [plain, flowering] = medians([&profile("plain.ron"), &profile("flowers.ron")], "total_ms");
    at_most(
        &format!("A frame with one daisy in twenty plants, {flowering:.0} ms, against none, {plain:.0} ms"),
        flowering / plain,
        1.5,
    );
}
