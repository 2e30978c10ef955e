//! The `waves` node makes parallel waves. Each profile is a shader function that `parts::bands` averages over each
//! pixel.

use crate::nodes::parts::{PATTERNS, bands};
use crate::nodes::prelude::*;

/// Over a sixth of a wave, the mean is within a fortieth of the value at the centre.
const TAPS_PER_WAVE: f32 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum WaveProfile {
    Sine,
    Triangle,
    Saw,
    Bounce,
}

const PROFILE: Param = Param::choice::<WaveProfile>("profile", WaveProfile::Sine as usize, "The shape of one wave.");
const COUNT: Param = Param::pair(
    "count",
    [8.0, 0.0],
    "How many waves cross the top edge and the left edge, rounded to whole numbers. Both together slant them.",
)
.slider(-32.0, 32.0)
.limit(-16384.0, 16384.0)
.steady();
const PHASE: Param = Param::number("phase", 0.0, "Shifts them, in waves. Wire a noise here to bend them.").prominent();

pub const DEFINITION: Definition = Definition {
    kind: "waves",
    category: Category::Pattern,
    help: "Parallel waves from 0 to 1.",
    synonyms: &["sine", "ripples", "triangle", "sawtooth"],
    params: &[PROFILE, COUNT, PHASE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let body = format!("return {}(p.x, abs(span.xz));", cx.function_for::<WaveProfile>("wave", &PROFILE));
    fields([bands::averaged(cx, &COUNT, &PHASE, TAPS_PER_WAVE, &Tap { shader: &PATTERNS, body: &body, args: &[] })])
}
