//! Whole numbers stay whole, and far places and late times look as good as the origin.

use glam::{DVec3, Mat3, Vec3};

use crate::base::FieldType;
use crate::compile::Request;
use crate::ir::Program;
use crate::nodes::math::MATH;
use crate::noise::{Interpolation, OctaveSeries, reference};
use crate::testing::*;

#[test]
fn a_seed_is_the_same_however_it_arrives() {
    let cells = |source: &str| render(&format!(r#"{source}, "x": (kind: "voronoi", wires: {{"seed": "s"}})"#), "x", 8);
    let group = |ty: &str, value: i64| {
        format!(
            r#""s": (kind: "group", params: {{"n": {value}}}, graph: (nodes: {{
                "n": (kind: "input", params: {{"type": "{ty}"}}), "o": (kind: "output", wires: {{"value": "n"}})}}))"#
        )
    };
    for seed in [20_261_223, 20_261_224, -999_999_999, 9_007_199_254_740_993] {
        let written = render(&format!(r#""x": (kind: "voronoi", params: {{"seed": {seed}}})"#), "x", 8);
        let mut sources =
            vec![format!(r#""s": (kind: "input", params: {{"type": "seed", "value": {seed}}})"#), group("seed", seed)];
        if seed < 1_000_000_000 {
            sources.extend([
                group("whole", seed),
                group("any", seed),
                format!(r#""s": (kind: "number", params: {{"value": {seed}.0}})"#),
                format!(r#""n": (kind: "input", params: {{"value": {}}}), "s": (kind: "math", params: {{"b": -3}}, wires: {{"a": "n"}})"#, seed + 3),
            ]);
        }
        for source in sources {
            assert_eq!(cells(&source), written, "{source}");
        }
    }
}

#[test]
fn a_group_shows_the_whole_default_of_its_seed() {
    let graph = document(
        r#""g": (kind: "group", graph: (nodes: {"n": (kind: "input", params: {"type": "seed", "value": 20261223})}))"#,
    )
    .graph;
    let interface = crate::graph::interface_of(graph.node("g").unwrap(), "".as_ref(), &Default::default()).unwrap();
    assert_eq!(interface.param("n").unwrap().default().unwrap().to_string(), "20261223");
}

#[test]
fn remainders_and_quotients_survive_a_rough_division() {
    let program = Program::default();
    for (a, b) in
        [(41.0_f32, 41.0_f32), (82.0, -41.0), (-123.0, 41.0), (40.0, 41.0), (-1.0, 41.0), (55.0, 11.0), (-1e-9, 1.0)]
    {
        for error in -3..=3 {
            let rough = f32::from_bits((a / b).to_bits().wrapping_add_signed(error));
            let args = [a, b, rough].map(|number| program.vector_of(Vec3::splat(number)));
            let result = |function| program.folded(program.call(FieldType::Vector, &MATH, function, &args)).unwrap().x;
            assert_eq!(result("remainder_after"), (a % b + b) % b, "{a} mod {b}, {error} off");
            assert_eq!(result("refined_quotient"), if a % b == 0.0 { a / b } else { rough }, "{a} / {b}, {error} off");
        }
    }
    let nodes = r#""n": (kind: "expression", params: {"code": "floor(p.x * 256.0) + 1.0"}),
        "x": (kind: "math", params: {"op": "modulo"}, wires: {"a": "n", "b": "n"})"#;
    assert_follows(&render(nodes, "x", 256), 0.0, |_| 0.0);
}

#[test]
fn what_tiles_looks_the_same_a_million_tiles_away() {
    for source in [
        r#"kind: "bricks""#,
        r#"kind: "noise_octave", params: {"octaves": 5}"#,
        r#"kind: "voronoi""#,
        r#"kind: "image", params: {"path": "images/leaves.jpg"}"#,
        r#"kind: "warp", wires: {"input": "star", "by": "clouds"}"#,
    ] {
        let moved = |translate: &str| {
            let nodes = format!(
                r#""star": (kind: "shape", params: {{"outline": "star", "softness": 0.5}}), "clouds": (kind: "noise_octave"), "source": ({source}),
                "x": (kind: "transform", params: {{"translate": {translate}}}, wires: {{"input": "source"}})"#
            );
            render(&nodes, "x", 64)
        };
        assert!(largest_difference(&moved("(0.3, 0.2, 0)"), &moved("(1000000.3, -987654320.8, 0)")) < 2e-3, "{source}");
    }
}

#[test]
fn noise_follows_its_formula_far_from_the_origin() {
    for (tile, lacunarity) in [(true, 2.0), (false, 2.0), (false, 2.171_875)] {
        let series = OctaveSeries {
            amplitude: 1.0,
            frequency: Vec3::splat(4.0),
            phase: DVec3::new(999_999.3, -54_321.7, 123_456.1),
            rotation: Mat3::IDENTITY,
            count: 3,
            gain: 0.5,
            lacunarity,
            interpolation: Interpolation::Smooth,
            tile,
            seed: 0,
        };
        let nodes = |method: &str| {
            format!(
                r#""n": (kind: "noise_octave", params: {{"phase": (999999.3, -54321.7, 123456.1), "octaves": 3, "tile": {tile}, "lacunarity": {lacunarity}}}),
                "moved": (kind: "transform", params: {{"translate": (200000.1, 0, -70000.2)}}, wires: {{"input": "n"}}),
                "x": (kind: "forward_difference", params: {{"method": "{method}"}}, wires: {{"input": "moved"}})"#
            )
        };
        let direct = render(&nodes("per_pixel"), "x", 32);
        assert_follows(&direct, 1e-4, |p| reference::series(&series, p - DVec3::new(200_000.1, 0.0, -70_000.2)));
        for method in ["forward_gpu", "forward_cpu"] {
            assert!(
                largest_difference(&render(&nodes(method), "x", 32), &direct) < 1e-4,
                "{method}, {tile}, {lacunarity}"
            );
        }
    }
}

#[test]
fn a_loop_is_the_same_after_a_hundred_million_seconds() {
    const CLOCKS: &str = r#""t": (kind: "time"), "slow": (kind: "time", params: {"speed": 0.1}), "noise": (kind: "gradient_noise"),
        "degrees": (kind: "math", params: {"op": "multiply", "b": 36}, wires: {"a": "t"}),
        "sum": (kind: "math", wires: {"a": "noise", "b": "t"}), "drift": (kind: "combine", wires: {"x": "slow"}),
        "keys": (kind: "spline", params: {"closed": true}),"#;
    for subject in [
        r#"kind: "waves", wires: {"phase": "t"}"#,
        r#"kind: "stripes", params: {"softness": 0.5}, wires: {"phase": "sum"}"#,
        r#"kind: "gradient_noise", wires: {"evolve": "slow"}"#,
        r#"kind: "noise_octave", wires: {"phase": "drift"}"#,
        r#"kind: "bricks", wires: {"offset": "t"}"#,
        r#"kind: "shape", params: {"outline": "star"}, wires: {"rotation": "degrees"}"#,
        r#"kind: "transform", wires: {"input": "noise", "translate": "drift"}"#,
        r#"kind: "transform", wires: {"input": "noise", "rotate": "degrees"}"#,
        r#"kind: "displace", params: {"amount": (1, 0, 0)}, wires: {"input": "noise", "by": "slow"}"#,
        r#"kind: "scatter", wires: {"input": "noise", "rotation": "turning"}), "turning": (kind: "time", params: {"speed": 9}"#,
        r#"kind: "color_ramp", params: {"repeat": true, "stops": [(0, 0), (0.5, 1), (1, 0)]}, wires: {"input": "sum"}"#,
        r#"kind: "math", params: {"op": "modulo", "b": 5}, wires: {"a": "t"}"#,
        r#"kind: "math", params: {"op": "fraction"}, wires: {"a": "slow"}"#,
        r#"kind: "expression", params: {"code": "sin(6.2831853 * fract(time * 0.5)) + f32(a > 0.0)"}, wires: {"a": "t"}"#,
        r#"kind: "curve_point", wires: {"curve": "keys", "u": "slow"}"#,
    ] {
        let frame = |time| pixels(&Request { time, ..request(&format!(r#"{CLOCKS} "x": ({subject})"#), "x", 32) });
        assert!(largest_difference(&frame(0.31), &frame(1e8 + 0.31)) < 2e-3, "{subject}");
        assert!(largest_difference(&frame(0.31), &frame(1e8 + 0.51)) > 0.01, "{subject}");
    }
}

#[test]
fn a_sine_of_place_and_time_is_smooth_late_in_the_day() {
    let nodes = r#""p": (kind: "coordinate"), "t": (kind: "time"), "sum": (kind: "math", wires: {"a": "p.s", "b": "t"}),
        "x": (kind: "math", params: {"op": "sine"}, wires: {"a": "sum"})"#;
    assert_follows(&pixels(&Request { time: 1e6 + 0.01, ..request(nodes, "x", 32) }), 1e-3, |p| {
        (p.x + 1e6 + 0.01).sin()
    });
}
