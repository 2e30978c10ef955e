//! The `combine` node packs scalars into a vector and a colour, with a formula for each.

use crate::nodes::prelude::*;

const X: Param = Param::number("x", 0.0, "Or linear red.").prominent();
const Y: Param = Param::number("y", 0.0, "Or linear green.").prominent();
const Z: Param = Param::number("z", 0.0, "Or linear blue.").prominent();
const ALPHA: Param = Param::number("alpha", 1.0, "For the colour only.");

pub const DEFINITION: Definition = Definition {
    kind: "combine",
    category: Category::Value,
    help: "A vector or a colour from scalars.",
    synonyms: &["merge", "compose", "channels", "rgba", "pack"],
    params: &[X, Y, Z, ALPHA],
    outputs: &[
        Port::field("vector", "The three numbers as data."),
        Port::field("color", "The same as a colour, with alpha."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let vector = cx.formula(FieldType::Vector, "vec3f($0, $1, $2)", &[X, Y, Z].map(|param| cx.scalar(&param)));
    fields([vector, cx.formula(FieldType::Color, "vec4f($0, $1)", &[vector, cx.scalar(&ALPHA)])])
}
