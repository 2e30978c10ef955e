//! The `color_ramp` node turns a scalar into a colour along a gradient. It is lowered to a chain of formulas, one for
//! each stop after the first.

use crate::nodes::prelude::*;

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

fn lower(cx: &Lowering) -> NodeResult {
    let input = if cx.toggle(&REPEAT) { cx.phase(&INPUT, 1.0) } else { cx.scalar(&INPUT) };
    let position = cx.formula(FieldType::Scalar, "$0 - floor($0) * $1", &[input, cx.field(&REPEAT)]);
    let mut stops = cx.gradient(&STOPS).to_vec();
    stops.sort_by(|a, b| a.position.total_cmp(&b.position));
    let progress = match cx.choice(&INTERPOLATION) {
        Easing::Linear => "saturate(($2 - $3.y) * $3.z + 1.0)",
        Easing::Smooth => "smoothstep(-1.0, 0.0, ($2 - $3.y) * $3.z)",
        Easing::Constant => "f32($2 >= $3.y)",
    };
    // Weighting by alpha costs a division for each stop, and changes nothing while all have the same.
    let is_even = stops.iter().all(|stop| stop.color.w == stops[0].color.w);
    let template = format!("{}($0, $1, {progress})", if is_even { "mix" } else { "mix_colors" });
    // Each stop takes over from all before it, so that moving or reordering stops changes only numbers.
    let ramp = stops.windows(2).fold(cx.constant(stops[0].color, FieldType::Color), |before, pair| {
        let (start, end) = (pair[0].position, pair[1].position);
        let span = cx.vector_of(Vec3::new(start, end, (end - start).max(1e-9).recip()));
        let args = [before, cx.constant(pair[1].color, FieldType::Color), position, span];
        cx.formula_in(FieldType::Color, &shaders::ALPHA, template.clone(), &args)
    });
    fields([ramp])
}
