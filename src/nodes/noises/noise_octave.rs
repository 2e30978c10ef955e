//! The `noise_octave` node adds octaves of solid value noise to a base, with a function of `value_noise.wgsl`. If its
//! other parameters are the same everywhere, the term also describes its octaves for forward differencing.

use glam::{DAffine3, DMat3, DVec3, DVec4};

use crate::ir::PlacePart;
use crate::nodes::parts::rotation;
use crate::nodes::prelude::*;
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
    Param::new("rotation", ParamType::Angles, "Turns the lattice, in degrees. Turned noise does not tile.")
        .unit(Unit::Degrees);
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
    sections: &[
        Section { title: "Lattice", first: &FREQUENCY },
        Section { title: "Octaves", first: &OCTAVES },
        Section { title: "Tiling and seed", first: &TILE },
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let [base, amplitude, gain, lacunarity] = [BASE, AMPLITUDE, GAIN, LACUNARITY].map(|param| cx.scalar(&param));
    let frequency = cx.vector(&FREQUENCY);
    let phase = cx.vector(&PHASE);
    let angles = rotation::angles(cx, &ROTATION);
    let steady = |field: Field| cx.steady_value(field).map(DVec4::truncate);
    let turn = steady(angles).map(|angles| rotation::matrix(angles).as_mat3());
    let tile = match steady(angles) {
        Some(angles) => cx.flag_of(tiles(cx, angles)),
        None => cx.formula(FieldType::Scalar, "$0 * f32(all($1 == vec3f(0)))", &[cx.field(&TILE), angles]),
    };
    // Where the lattice is the same everywhere, the whole cells of a far place join those of a large phase, and both
    // reach the shader apart from the fraction.
    let to_cells = turn.zip(steady(frequency)).map(|(turn, cells)| DMat3::from_diagonal(cells) * turn.as_dmat3());
    let point = if to_cells.is_some() { cx.local_coordinate() } else { cx.coordinate() };
    let turned = match turn {
        Some(turn) => cx.multiply(turn, point),
        None => cx.call(FieldType::Vector, &shaders::SPACE, "turn", &[point, angles]),
    };
    let map = DAffine3::from_mat3_translation(to_cells.unwrap_or(DMat3::ZERO), steady(phase).unwrap_or_default());
    let [mut near_phase, far_phase] = [PlacePart::Rest, PlacePart::Origin].map(|part| cx.mapped_origin(map, part));
    if steady(phase).is_none() {
        near_phase = cx.formula(FieldType::Vector, "$0 + $1", &[near_phase, phase]);
    }
    let function = cx.function_for::<Interpolation>("value_octaves", &INTERPOLATION);
    let octaves = cx.field(&OCTAVES);
    let seed = cx.seed_field(&SEED);
    let args = [turned, frequency, near_phase, far_phase, octaves, gain, lacunarity, tile, seed];
    let noise = cx.call(FieldType::Scalar, &VALUE_NOISE, &function, &args);

    let known = |param: &Param, field: Field| steady(field).ok_or_else(|| param.name.clone());
    let series = (|| {
        let angles = known(&ROTATION, angles)?;
        Ok(OctaveSeries {
            amplitude: known(&AMPLITUDE, amplitude)?.x as f32,
            frequency: known(&FREQUENCY, frequency)?.as_vec3(),
            phase: known(&PHASE, phase)?,
            rotation: rotation::matrix(angles).as_mat3(),
            count: cx.count(&OCTAVES),
            gain: known(&GAIN, gain)?.x as f32,
            lacunarity: known(&LACUNARITY, lacunarity)?.x as f32,
            interpolation: cx.choice(&INTERPOLATION),
            tile: tiles(cx, angles),
            seed: cx.seed(&SEED),
        })
    })();
    let noise = cx.repeating(noise, series.as_ref().is_ok_and(OctaveSeries::repeats));
    let form = series.map_or_else(Form::Varying, |series| Form::Octaves { base: base.term, series: Box::new(series) });
    fields([cx.with_form(cx.formula(FieldType::Scalar, "$0 + $1 * $2", &[base, amplitude, noise]), form)])
}

fn tiles(cx: &Lowering, angles: DVec3) -> bool {
    cx.toggle(&TILE) && angles == DVec3::ZERO
}
