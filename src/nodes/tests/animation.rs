//! These tests check animated parameters, and that the CPU works out the same values as the GPU.

use glam::Vec3;

use super::wired;
use crate::base::{Files, Size};
use crate::compile::Request;
use crate::export::Engine;
use crate::graph::Name;
use crate::nodes::*;
use crate::schema::{Literal, ParamType, Setting, Value};
use crate::testing::*;

#[test]
fn the_cpu_works_out_what_the_gpu_computes() {
    let sources = [
        r#""noise": (kind: "time"), "star": (kind: "number", params: {"value": 0.3})"#,
        r#""noise": (kind: "vector", params: {"value": (-1.5, 0, 2.25)}), "star": (kind: "vector", params: {"value": (3, 0, -0.5)})"#,
        r##""noise": (kind: "color", params: {"value": "#c0804080"}), "star": (kind: "color", params: {"value": "#2060e0c0"})"##,
    ];
    for definition in [&MATH, &BLEND, &COLOR_RAMP, &LEVELS, &HSV, &INVERT, &THRESHOLD, &SPLIT, &COMBINE, &EXPRESSION] {
        let mut variants = vec![wired(definition)];
        for param in definition.params {
            let values = match param.ty {
                ParamType::Choice { names, .. } => names(),
                ParamType::Text(_) if param.name == "code" => {
                    vec!["vec3f(sin(time), smoothstep(0.0, 1.0, time), mix(1.0, 3.0, time)) * length(a)"]
                }
                _ => continue,
            };
            let with = |value| {
                let mut node = wired(definition);
                node.set(param, Literal::text(value));
                node
            };
            variants = values.into_iter().map(with).collect();
        }
        for (node, sources) in variants.iter().flat_map(|node| sources.map(|sources| (node, sources))) {
            let mut document = document(sources);
            document.graph.nodes.insert(Name::like("subject"), node.clone().into());
            let request = Request { time: 0.7, ..request_for(document, "subject", Size::square(1)) };
            let prepared = request.prepare(Setting::default(), &Files::default()).unwrap();
            let Value::Field(field) = prepared.value else { panic!() };
            let (folded, computed) = (prepared.lowered.program.folded(field), pixels(&request).cells[0]);
            let tolerance = 1e-4 * computed.abs().max_element();
            assert!(
                folded.is_some_and(|it| it.abs_diff_eq(computed, tolerance)),
                "{folded:?} {computed} {}",
                request.document
            );
        }
    }
}

#[test]
fn a_formula_of_the_time_drives_a_steady_parameter() {
    let nodes = r#""e": (kind: "expression", params: {"code": "0.02 + 0.01 * cos(time)"}), "m": (kind: "math", params: {"op": "multiply", "b": 2}, wires: {"a": "e"}),
        "n": (kind: "checker"), "x": (kind: "blur", wires: {"input": "n", "radius": "m"}), "y": (kind: "blur", params: {"radius": 0.02}, wires: {"input": "n"})"#;
    let frame = |node, time| pixels(&Request { time, ..request(nodes, node, 32) });
    assert!(largest_difference(&frame("x", std::f64::consts::PI), &frame("y", 0.0)) < 1e-4);
    assert!(largest_difference(&frame("x", 0.0), &frame("y", 0.0)) > 0.05);
    let below_zero = request(&nodes.replace("0.02 +", "-1.0 +"), "x", 32);
    assert!(largest_difference(&pixels(&below_zero), &frame("n", 0.0)) < 1e-4);
    assert_mentions(&faults(&nodes.replace("time", "p.x")), &["\"radius\": this needs one value"]);
}

/// The knots of a small field at 0.9 s. `wires` lead from its scene to `nodes`.
fn knots(wires: &str, nodes: &str) -> Vec<Vec3> {
    let nodes = format!(
        r#""g": (kind: "grass_field", params: {{"size": 2, "density": 100, "recovery": 30}}), "s": (kind: "scene", wires: {{"grass": "g", {wires}}}), {nodes}"#
    );
    let (request, folder) = (Request { time: 0.9, ..request(&nodes, "s", 8) }, tempfile::tempdir().unwrap());
    let files =
        with_exporter(|exporter| exporter.export(&request, Engine::Curves, folder.path(), Default::default())).unwrap();
    let text = std::fs::read_to_string(&files[0]).unwrap();
    let numbers = text.lines().filter_map(|line| line.strip_prefix("v ")).flat_map(str::split_whitespace);
    numbers.map(|it| it.parse().unwrap()).collect::<Vec<f32>>().chunks(3).map(Vec3::from_slice).collect()
}

#[test]
fn an_animated_wind_blows_in_each_step_as_it_does_at_that_time() {
    let rising = |code: &str| {
        format!(
            r#""c": (kind: "collider"), "e": (kind: "expression", params: {{"code": "{code}"}}),
            "d": (kind: "expression", params: {{"code": "100.0 * time"}}),
            "w": (kind: "wind", wires: {{"strength": "e", "direction": "d"}})"#
        )
    };
    let steady = r#""c": (kind: "collider"), "w": (kind: "wind", params: {"strength": 1.5, "direction": 90})"#;
    let apart = |wires, a: &str, b: &str| {
        knots(wires, a).iter().zip(knots(wires, b)).map(|(a, b)| a.distance(b)).fold(0.0, f32::max)
    };
    let (late, early) = (rising("1.5 * step(0.8, time)"), rising("1.5 * step(0.0, time)"));
    assert!(apart(r#""wind": "w""#, &late, steady) < 1e-3);
    // Both blow alike at the end, so only the steps before can tell them apart.
    assert!(apart(r#""wind": "w", "objects": "c""#, &late, &early) > 0.02);
}

#[test]
fn an_animated_collider_tramples_as_one_on_a_path_does() {
    let knots = |collider: &str| knots(r#""objects": "c""#, collider);
    let animated = knots(
        r#""e": (kind: "expression", params: {"code": "vec3f(2.0 * time - 1.0, 0.3, 0.0)"}), "c": (kind: "collider", wires: {"position": "e"})"#,
    );
    let travelling = knots(
        r#""p": (kind: "spline", params: {"points": [(-1, 0.3, 0), (1, 0.3, 0)]}), "c": (kind: "collider", params: {"duration": 1}, wires: {"path": "p"})"#,
    );
    let standing = knots(r#""c": (kind: "collider", params: {"position": (0.8, 0.3, 0)})"#);
    let apart = |other: &[Vec3]| animated.iter().zip(other).map(|(a, b)| a.distance(*b)).sum::<f32>();
    assert!(apart(&travelling) < 0.05 * apart(&standing), "{} {}", apart(&travelling), apart(&standing));
}
