//! The `color_ramp` node.

use super::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Easing {
    Linear,
    Smooth,
    Constant,
}

pub const STOPS: Param =
    Param::new("stops", ParamType::Gradient, "Positions and their colours, which blend in linear light.");
const REPEAT: Param = Param::toggle("repeat", false, "Wrap the input into 0..1, so that the gradient repeats.");
const INTERPOLATION: Param =
    Param::choice::<Easing>("interpolation", Easing::Linear as usize, "How one stop passes into the next.");

pub const DEFINITION: Definition = Definition {
    kind: "color_ramp",
    category: Category::Adjust,
    help: "Turns a scalar into a colour along a gradient.",
    synonyms: &["colorize", "gradient map", "palette", "colour ramp", "lookup"],
    params: &[INPUT, STOPS, REPEAT, INTERPOLATION],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let position = cx.formula(FieldType::Scalar, "$0 - floor($0) * $1", &[cx.scalar(&INPUT), cx.field(&REPEAT)]);
    let mut stops = cx.gradient(&STOPS).to_vec();
    stops.sort_by(|a, b| a.position.total_cmp(&b.position));
    let template = match cx.choice(&INTERPOLATION) {
        Easing::Linear => "mix($0, $1, saturate(($2 - $3.y) * $3.z + 1.0))",
        Easing::Smooth => "mix($0, $1, smoothstep(-1.0, 0.0, ($2 - $3.y) * $3.z))",
        Easing::Constant => "select($0, $1, $2 >= $3.y)",
    };
    // Each stop takes over from all before it, so that moving or reordering stops changes only numbers.
    let ramp = stops.windows(2).fold(cx.constant(stops[0].color, FieldType::Color), |before, pair| {
        let (start, end) = (pair[0].position, pair[1].position);
        let span = cx.vector_of(Vec3::new(start, end, (end - start).max(1e-9).recip()));
        cx.formula(FieldType::Color, template, &[before, cx.constant(pair[1].color, FieldType::Color), position, span])
    });
    fields([ramp])
}
