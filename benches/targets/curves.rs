//! This group measures how building and stroking a spline grow with its length.

use std::hint::black_box;

use glam::Vec2;

use crate::bench::{Bench, at_most, median_ms};

/// The library keeps these private, so they are compiled in again.
#[expect(dead_code, reason = "the benchmarks need only part of it")]
#[path = "../../src/curve"]
mod curve {
    pub mod basis;
    mod cubic;
    mod natural;
    mod spline;

    use spline::Spline;
}

use curve::basis::{Basis, Controls};

/// A spiral over the whole square, whose turns grow with the square root of its points.
fn spiral(segments: usize) -> impl Iterator<Item = Vec2> {
    (0..=segments).map(move |index| {
        let share = index as f32 / segments as f32;
        Vec2::from_angle(share * (segments as f32).sqrt() * 3.0) * 0.45 * share.sqrt() + 0.5
    })
}

/// Jumps to and fro across the whole square, so that it crosses itself thousands of times.
fn scribble(segments: usize) -> impl Iterator<Item = Vec2> {
    (0..=segments)
        .map(|index| (Vec2::new(0.754_877_7, 0.414_213_57) * (index * index % 1009) as f32).fract() * 0.9 + 0.05)
}

pub fn run(bench: &Bench) {
    let [small, large] = [10_000, 100_000].map(|count| {
        let points = spiral(count - 1).map(|point| point.extend(0.0)).collect();
        let controls =
            Controls { basis: Basis::Natural, points, tangents: Vec::new(), closed: false, clamp_ends: false };
        median_ms(101, || drop(black_box(black_box(&controls).spline())))
    });
    at_most(
        &format!("A natural spline of 100,000 points, {large:.2} ms, against 10,000, {small:.3} ms"),
        large / small,
        12.0,
    );

    let stroke = |points: &mut dyn Iterator<Item = Vec2>| {
        let points: String = points.map(|point| format!("({}, {}),", point.x, point.y)).collect();
        let line = r#""line": (kind: "stroke", params: {"width": 0.01}, wires: {"curve": "c"})"#;
        bench.write("stroke.ron", &format!(r#""c": (kind: "spline", params: {{"points": [{points}]}}), {line}"#));
        bench.total_ms("stroke.ron --node line --size 2048 --runs 7")
    };
    let spirals = [10, 1000].map(|count| stroke(&mut spiral(count)));
    let scribbles = [10, 1000].map(|count| stroke(&mut scribble(count)));
    for (name, [small, large]) in [("spiral", spirals), ("scribble", scribbles)] {
        at_most(
            &format!("Stroking a {name} of 1,000 segments at 2048², {large:.0} ms, against 10, {small:.0} ms"),
            large / small,
            5.0,
        );
    }
}
