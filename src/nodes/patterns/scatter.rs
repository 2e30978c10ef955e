//! The `scatter` node spreads copies over the unit square. It takes their anchors from a jittered low-discrepancy
//! sequence, and `parts::stamps` draws them.

use glam::DVec2;

use crate::nodes::parts::stamps::{self, Random, StampAnchor, StampLayout};
use crate::nodes::prelude::*;

const COUNT: Param = Param::integer("count", 60, "How many copies.").slider(1.0, 1000.0).limit(0.0, 200000.0);
const JITTER: Param =
    Param::number("jitter", 0.7, "At 0 the copies are evenly spread, and at 1 they bunch and leave gaps.")
        .slider(0.0, 1.0)
        .limit(0.0, 100.0)
        .steady();

pub const DEFINITION: Definition = Definition {
    kind: "scatter",
    category: Category::Pattern,
    help: "Copies of a field's or a material's unit square, with random place, turn, size and tone. It always tiles.",
    synonyms: &["splatter", "tiler", "sprinkle", "instances", "sampler"],
    params: &[
        stamps::STAMP,
        stamps::STAMP_2,
        stamps::STAMP_3,
        stamps::STAMP_4,
        COUNT,
        stamps::SIZE,
        stamps::ASPECT,
        stamps::SCALE,
        stamps::SIZE_VARIATION,
        stamps::ROTATION,
        stamps::rotation_variation(180.0),
        stamps::ROTATION_STEP,
        stamps::MIRROR,
        stamps::TONE,
        stamps::TONE_VARIATION,
        JITTER,
        stamps::DISPLACEMENT,
        stamps::MASK,
        stamps::MODE,
        stamps::ORDER,
        stamps::ATLAS,
        stamps::PICK,
        SEED,
    ],
    sections: &[
        Section { title: "Number and size", first: &COUNT },
        Section { title: "Rotation", first: &stamps::ROTATION },
        Section { title: "Tone", first: &stamps::TONE },
        Section { title: "Place", first: &JITTER },
        Section { title: "Overlap and choice", first: &stamps::MASK },
    ],
    outputs: stamps::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let count = cx.count(&COUNT);
    let jitter = cx.number(&JITTER);
    let key = Key::of((DEFINITION.kind, count, jitter.to_bits()));
    let anchors = move |random: &mut Random| {
        // Steps of the plastic number's inverse powers fill a torus evenly at any count.
        let start = random.pair().as_dvec2();
        let step = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
        let stray = 2.0 * jitter / (count as f32).sqrt();
        let place = |index| (start + step * f64::from(index)).fract().as_vec2() + (random.pair() - 0.5) * stray;
        (0..count).map(place).map(StampAnchor::at).collect()
    };
    stamps::lower(cx, StampLayout::of_free_copies(cx, count, key, Box::new(anchors)))
}
