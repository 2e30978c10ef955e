//! The `split` node gives the four channels of a vector or a colour as scalars.

use crate::nodes::prelude::*;

pub const DEFINITION: Definition = Definition {
    kind: "split",
    category: Category::Value,
    help: "The channels of a vector or a colour, as scalars.",
    synonyms: &["separate", "decompose", "channels", "rgba"],
    params: &[INPUT],
    outputs: &[
        Port::field("x", "Or linear red."),
        Port::field("y", "Or linear green."),
        Port::field("z", "Or linear blue."),
        Port::field("alpha", "1 unless the input has one."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let input = cx.convert(cx.field(&INPUT), FieldType::Vector4);
    fields([0, 1, 2, 3].map(|index| cx.component(input, index)))
}
