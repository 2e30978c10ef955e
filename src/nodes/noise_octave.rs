//! The `noise_octave` node.

use super::parts::rotation;
use super::prelude::*;
use crate::noise::{Interpolation, OctaveSeries};

static VALUE_NOISE: Shader = shader!("value_noise", shaders::HASH).heavy();

const BASE: Param = Param::number("base", 0.0, "What the noise is added to.").prominent();
const AMPLITUDE: Param = Param::number("amplitude", 1.0, "The first octave runs from 0 to this.").slider(0.0, 4.0);
const FREQUENCY: Param = Param::vector("frequency", [4.0, 4.0, 4.0], "Cells per unit along s, t and r.")
    .slider(0.0, 64.0)
    .limit(-100000.0, 100000.0);
const PHASE: Param = Param::vector("phase", [0.0, 0.0, 0.0], "Shifts the noise, in cells.")
    .slider(-4.0, 4.0)
    .limit(-1000000.0, 1000000.0);
const ROTATION: Param =
    Param::new("rotation", ParamType::Angles, "Turns the lattice, in degrees. Turned noise does not tile.");
const OCTAVES: Param =
    Param::integer("octaves", 1, "How many layers of ever finer noise.").slider(1.0, 10.0).limit(0.0, 24.0);
const GAIN: Param =
    Param::number("gain", 0.5, "Each octave's amplitude relative to the one before.").limit(-16.0, 16.0);
const LACUNARITY: Param = Param::number("lacunarity", 2.0, "Each octave's frequency relative to the one before.")
    .slider(1.0, 4.0)
    .limit(-16.0, 16.0);
const INTERPOLATION: Param =
    Param::choice::<Interpolation>("interpolation", Interpolation::Smooth as usize, "How values blend across a cell.");
const TILE: Param = Param::toggle("tile", true, "Wrap s and t wherever their frequency is whole.");

pub const DEFINITION: Definition = Definition {
    kind: "noise_octave",
    category: Category::Noise,
    help: "Adds octaves of solid value noise to a base: base + Σ amplitude · gain^k · n(lacunarity^k · (frequency · R p + phase)).",
    synonyms: &["value noise", "fbm", "fractal", "turbulence", "clouds"],
    params: &[BASE, AMPLITUDE, FREQUENCY, PHASE, ROTATION, OCTAVES, GAIN, LACUNARITY, INTERPOLATION, TILE, SEED],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let [base, amplitude, gain, lacunarity] = [BASE, AMPLITUDE, GAIN, LACUNARITY].map(|param| cx.scalar(&param));
    let (frequency, phase, angles) = (cx.vector(&FREQUENCY), cx.vector(&PHASE), rotation::angles(cx, &ROTATION));
    let (turned, tile) = match cx.known_value(angles) {
        Some(known) => (cx.multiply(rotation::matrix(known), cx.coordinate()), cx.flag_of(tiles(cx, known))),
        None => (
            cx.call(FieldType::Vector, &shaders::SPACE, "turn", &[cx.coordinate(), angles]),
            cx.formula(FieldType::Scalar, "$0 * f32(all($1 == vec3f(0)))", &[cx.field(&TILE), angles]),
        ),
    };
    let function = cx.function_for::<Interpolation>("value_octaves", &INTERPOLATION);
    let args = [turned, frequency, phase, cx.field(&OCTAVES), gain, lacunarity, tile, cx.seed_field(&SEED)];
    let noise = cx.call(FieldType::Scalar, &VALUE_NOISE, &function, &args);

    let known = |param: &Param, field: Field| cx.known_value(field).ok_or_else(|| param.name.clone());
    let series = (|| {
        let angles = known(&ROTATION, angles)?;
        Ok(OctaveSeries {
            amplitude: known(&AMPLITUDE, amplitude)?.x,
            frequency: known(&FREQUENCY, frequency)?.truncate(),
            phase: known(&PHASE, phase)?.truncate(),
            rotation: rotation::matrix(angles),
            count: cx.count(&OCTAVES),
            gain: known(&GAIN, gain)?.x,
            lacunarity: known(&LACUNARITY, lacunarity)?.x,
            interpolation: cx.choice(&INTERPOLATION),
            tile: tiles(cx, angles),
            seed: cx.seed(&SEED),
        })
    })();
    let noise = cx.repeating(noise, series.as_ref().is_ok_and(OctaveSeries::repeats));
    let form = series.map_or_else(Form::Varying, |series| Form::Octaves { base: base.term, series: Box::new(series) });
    fields([cx.with_form(cx.formula(FieldType::Scalar, "$0 + $1 * $2", &[base, amplitude, noise]), form)])
}

fn tiles(cx: &Lowering, angles: Vec4) -> bool {
    cx.toggle(&TILE) && angles.truncate() == Vec3::ZERO
}
