//! The `weave` node makes threads that pass over and under each other, with functions of `weave.wgsl` that are averaged
//! over each pixel.

use crate::nodes::parts::{averaged_pattern, pattern};
use crate::nodes::prelude::*;

static WEAVE: Shader = shader!("weave", shaders::HASH, shaders::FOOTPRINT);

/// The taps across a thread that keep the area of the gaps.
const TAPS_PER_THREAD: f32 = 4.0;

const COUNT: Param =
    Param::pair("count", [16.0, 16.0], "Threads across and down, rounded to whole repeats of the figure.")
        .slider(2.0, 128.0)
        .limit(1.0, 8192.0)
        .steady();
const OVER: Param =
    Param::integer("over", 1, "How many threads an upright one passes over.").slider(1.0, 7.0).limit(1.0, 32.0);
const UNDER: Param = Param::integer("under", 1, "How many it then passes under.").slider(1.0, 7.0).limit(1.0, 32.0);
const SHIFT: Param =
    Param::integer("shift", 1, "How much later the next thread does so. 1 makes a twill, and more a satin.")
        .slider(-4.0, 4.0)
        .limit(-32.0, 32.0);
const STRANDS: Param = Param::integer("strands", 1, "How many strands lie side by side in a thread, as in a basket.")
    .slider(1.0, 6.0)
    .limit(1.0, 32.0);
const WIDTH: Param =
    Param::pair("width", [0.85, 0.85], "Of the upright and the level threads, as a share of their spacing.")
        .range(0.0, 1.0);

pub const DEFINITION: Definition = Definition {
    kind: "weave",
    category: Category::Pattern,
    help: "Threads that pass over and under each other: plain cloth, twill, satin or basketwork. It always tiles.",
    synonyms: &["fabric", "cloth", "textile", "twill", "basket", "wicker", "canvas", "carbon fibre"],
    params: &[COUNT, OVER, UNDER, SHIFT, STRANDS, WIDTH, SEED],
    outputs: &[
        Port::field("height", "0 in the gaps, and 1 on the crown of a thread."),
        Port::field("mask", "1 on a thread, and 0 in the gaps."),
        Port::field("upright", "1 where an upright thread shows."),
        Port::field("random", "One number from 0 to 1 for each thread."),
        Port::field("center", "The middle of the nearest crossing, at which `remap` can read a thread's colour."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let figure = (cx.count(&OVER) + cx.count(&UNDER)) as f32;
    let count = (cx.pair(&COUNT) / figure).round().max(Vec2::ONE) * figure;
    let draft =
        cx.formula(FieldType::Vector4, "vec4f($0, $1, $2, $3)", &[OVER, UNDER, SHIFT, STRANDS].map(|it| cx.field(&it)));
    let args = [cx.vector_of(count.extend(0.0)), draft, cx.vector(&WIDTH), cx.seed_field(&SEED)];
    let mean =
        |ty, taps, period, body| averaged_pattern(cx, ty, taps, period, &Tap { shader: &WEAVE, body, args: &args });
    let taps = count * TAPS_PER_THREAD * cx.count(&STRANDS) as f32;
    let surface = mean(FieldType::Vector, taps, figure / count, "return weave_surface(p, span, $0, $1, $2);");
    let random = mean(FieldType::Scalar, count, Vec2::ONE, "return weave_random(p, $0, $1, $2, $3);");
    let center = pattern(cx, FieldType::Vector, &WEAVE, "weave_center", &args[..1]);
    fields([cx.component(surface, 0), cx.component(surface, 1), cx.component(surface, 2), random, center])
}
