//! This group checks that a flood fill, the filters with a radius and a tile sampler cost little more in their hard
//! cases.

use crate::bench::{Bench, at_most};

/// The whole render of the node `x` at 2048², with its inputs.
fn total_ms(bench: &Bench, nodes: &str) -> f64 {
    bench.write("toolbox.ron", nodes);
    bench.total_ms("toolbox.ron --node x --size 2048 --runs 7")
}

pub fn run(bench: &Bench) {
    flood_fill(bench);
    radii(bench);
    tiles(bench);
}

fn flood_fill(bench: &Bench) {
    // Both have a period of 16 pixels. The spiral's 64 turns are one region, about 200,000 pixels long.
    let squares = "f32(all(fract(p.xy * 128.0) < vec2f(0.5)))";
    let spiral = "let q = p.xy - 0.5; let turns = length(q) * 128.0 - atan2(q.y, q.x) / 6.2831853; \
                  f32(fract(turns) < 0.5 && floor(turns) >= 1.0 && floor(turns) < 64.0)";
    let [squares, spiral] = [squares, spiral].map(|code| {
        let mask = format!(r#""mask": (kind: "expression", params: {{"code": "{code}"}})"#);
        total_ms(bench, &format!(r#"{mask}, "x": (kind: "flood_fill", wires: {{"mask": "mask"}})"#))
    });
    at_most(
        &format!("`flood_fill` of a spiral, {spiral:.0} ms, against squares, {squares:.0} ms"),
        spiral / squares,
        2.0,
    );
}

fn radii(bench: &Bench) {
    let sources = r#""noise": (kind: "gradient_noise", params: {"octaves": 1}), "ramp": (kind: "gradient")"#;
    for (kind, wires) in [
        ("morphology", r#""input": "noise""#),
        ("bevel", r#""mask": "noise""#),
        ("variable_blur", r#""input": "noise", "mask": "ramp""#),
    ] {
        for radius in [0.002, 0.01] {
            let [small, large] = [radius, 10.0 * radius].map(|radius| {
                let node = format!(r#""x": (kind: "{kind}", params: {{"radius": {radius}}}, wires: {{{wires}}})"#);
                total_ms(bench, &format!("{sources}, {node}"))
            });
            let what = format!("`{kind}` at ten times a radius of {radius}, {large:.0} ms, against {small:.0} ms");
            at_most(&what, large / small, 2.0);
        }
    }
}

fn tiles(bench: &Bench) {
    for (name, params) in
        [("in a grid", ""), ("turned, 2.25 deep", r#""size": 1.5, "jitter": 1, "rotation_variation": 180"#)]
    {
        let [few, many] = [10, 100].map(|count| {
            let node = format!(
                r#"kind: "tile_sampler", params: {{"count": {count}, {params}}}, wires: {{"input": "disc.dome"}}"#
            );
            total_ms(bench, &format!(r#""disc": (kind: "shape"), "x": ({node})"#))
        });
        at_most(&format!("10,000 tiles {name}, {many:.0} ms, against 100, {few:.0} ms"), many / few, 2.0);
    }
}
