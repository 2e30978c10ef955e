//! The `scatter` node.

use glam::DVec2;

use super::parts::stamps::{self, Anchor};
use super::prelude::*;

const COUNT: Param = Param::integer("count", 60, "How many copies.").slider(1.0, 1000.0).limit(0.0, 200000.0);
const ROTATION_VARIATION: Param =
    Param::number("rotation_variation", 180.0, "How far a copy may turn either way, in degrees.")
        .range(0.0, 180.0)
        .steady();
const JITTER: Param =
    Param::number("jitter", 0.7, "At 0 the copies are evenly spread, and at 1 they bunch and leave gaps.")
        .slider(0.0, 1.0)
        .limit(0.0, 100.0)
        .steady();

pub const DEFINITION: Definition = Definition {
    kind: "scatter",
    category: Category::Pattern,
    help: "Copies of a field's unit square with random place, turn, size and tone. It always tiles.",
    synonyms: &["splatter", "tiler", "sprinkle", "instances", "sampler"],
    params: &[
        stamps::STAMP,
        COUNT,
        stamps::SIZE,
        stamps::SIZE_VARIATION,
        stamps::ROTATION,
        ROTATION_VARIATION,
        stamps::TONE_VARIATION,
        JITTER,
        stamps::MASK,
        stamps::MODE,
        SEED,
    ],
    outputs: stamps::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let (count, jitter) = (cx.count(&COUNT), cx.number(&JITTER));
    let key = Key::of((DEFINITION.kind, count, jitter.to_bits()));
    stamps::lower(cx, count, cx.number(&ROTATION_VARIATION), key, move |random| {
        // Steps of the plastic number's inverse powers fill a torus evenly at any count.
        let (start, step) = (random.pair().as_dvec2(), DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2));
        let stray = 2.0 * jitter / (count as f32).sqrt();
        let place = |index| (start + step * f64::from(index)).fract().as_vec2() + (random.pair() - 0.5) * stray;
        (0..count).map(place).map(|center| Anchor { center, direction: Vec2::X, scale: 1.0 }).collect()
    })
}
