//! The `vector_warp` node carries its input along the lines of a vector field. One pass renders the flow, and a second
//! follows it upstream. The input is then read at the offset that this gives.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

const BY: Param = Param::input(
    "by",
    PortType::Field,
    "The flow, with ½ for still: x above ½ flows right, and y above ½ down. A normal map flows downhill.",
);
const AMOUNT: Param =
    Param::number("amount", 0.1, "How far a full flow carries, in texture units.").slider(-0.5, 0.5).unit(Unit::Tiles);
const TURN: Param =
    Param::number("turn", 0.0, "Turns the flow, in degrees. At 90 it swirls round the hills of a normal map.")
        .slider(-180.0, 180.0)
        .unit(Unit::Degrees);
const STEPS: Param =
    Param::integer("steps", 8, "More steps follow the flow's bends better.").slider(1.0, 32.0).limit(1.0, 128.0);

pub const DEFINITION: Definition = Definition {
    kind: "vector_warp",
    category: Category::Space,
    help: "The input carried along the lines of a vector field, like paint on moving water.",
    synonyms: &["flow map", "vector morph", "advect", "swirl", "curl", "marbling"],
    params: &[INPUT, BY, AMOUNT, TURN, STEPS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.size();
    // A normal map's green is up, and t runs down.
    let signs = Vec3::new(2.0, if cx.is_normal(cx.field(&BY)) { -2.0 } else { 2.0 }, 0.0);
    let template = "vec3f(turn_flat((($0 - 0.5) * $1).xy, radians($2)), 0.0)";
    let args = [cx.vector(&BY), cx.vector_of(signs), cx.phase(&TURN, 360.0)];
    let flow = cx.render(cx.formula_in(FieldType::Vector, &shaders::SPACE, template, &args), size);
    let args = [flow.texture, cx.scalar(&AMOUNT), cx.field(&STEPS)];
    let upstream = filters::filter(cx, FieldType::Vector, &filters::FILTERS, "upstream", &args);
    let offset = cx.picture(cx.render(upstream, size));
    fields([cx.displaced(cx.field(&INPUT), offset, || cx.derivatives(offset, size))])
}
