//! The `gradient_noise` node makes fractal gradient noise that tiles, with a shader function. If its parameters are the
//! same everywhere, the term also carries a compute kernel that fills a whole picture faster.

use crate::ir::Kernel;
use crate::nodes::parts::{pattern, whole_count};
use crate::nodes::prelude::*;

static GRADIENT_NOISE: Shader = shader!("gradient_noise", shaders::HASH, shaders::SPACE).heavy();
static BLOCKS: Shader = shader!("gradient_blocks", GRADIENT_NOISE, shaders::BAND);

/// The pixels of a workgroup in `gradient_blocks.wgsl`.
const BLOCKS_FOOTPRINT: Size = Size::new(128, 8);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum NoiseStyle {
    Fractal,
    Ridged,
    Billow,
}

const STYLE: Param = Param::choice::<NoiseStyle>(
    "style",
    NoiseStyle::Fractal as usize,
    "`ridged` has sharp crests, and `billow` sharp creases.",
);
const COUNT: Param =
    Param::pair("count", [4.0, 4.0], "Cells across and down in the first octave, rounded to whole numbers.")
        .slider(1.0, 64.0)
        .limit(1.0, 16384.0)
        .steady();
const OCTAVES: Param =
    Param::integer("octaves", 5, "How many layers, each twice as fine.").slider(1.0, 10.0).limit(1.0, 16.0);
const GAIN: Param = Param::number("gain", 0.5, "Each octave's strength relative to the one before.").limit(0.0, 4.0);
const EVOLVE: Param =
    Param::number("evolve", 0.0, "Churns the noise. It is back where it began at every whole number.");

pub const DEFINITION: Definition = Definition {
    kind: "gradient_noise",
    category: Category::Noise,
    help: "Fractal gradient noise from 0 to 1, rounder than value noise. It always tiles.",
    synonyms: &["perlin", "fbm", "ridged", "billow", "fractal", "simplex"],
    params: &[STYLE, COUNT, OCTAVES, GAIN, EVOLVE, SEED],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let style = cx.choice::<NoiseStyle>(&STYLE) as usize as f32;
    let count = whole_count(cx, &COUNT);
    let octaves = cx.field(&OCTAVES);
    let seed = cx.seed_field(&SEED);
    let gain = cx.scalar(&GAIN);
    let evolve = cx.phase(&EVOLVE, 1.0);
    let args = [count, cx.scalar_of(style), octaves, gain, evolve, seed];
    let noise = pattern(cx, FieldType::Scalar, &GRADIENT_NOISE, "gradient_octaves", &args);
    let kernel = || {
        let [count, octaves, gain, evolve, seed] = [count, octaves, gain, evolve, seed].map(|arg| cx.folded(arg));
        let numbers = vec![Vec4::new(count?.x, count?.y, octaves?.x, gain?.x), Vec4::new(evolve?.x, seed?.x, 0.0, 0.0)];
        let mut libraries = Vec::new();
        BLOCKS.add_to(&mut libraries);
        Some(Kernel { libraries, source: format!("const STYLE = {style:?};\n"), numbers, footprint: BLOCKS_FOOTPRINT })
    };
    fields([cx.with_kernel(noise, kernel())])
}
