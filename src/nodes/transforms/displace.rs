//! The `displace` node reads its input at an offset that another field gives. An offset that is the same everywhere is
//! lowered to an affine map.

use glam::DAffine3;

use crate::nodes::prelude::*;

const BY: Param =
    Param::input("by", PortType::Field, "A scalar moves along `amount`. A vector moves each axis by its own channel.");
const AMOUNT: Param =
    Param::vector("amount", [0.1, 0.0, 0.0], "The distance moved where `by` is 1 above the middle.").slider(-0.5, 0.5);
const MIDDLE: Param = Param::number("middle", 0.5, "The value of `by` that moves nothing.");

pub const DEFINITION: Definition = Definition {
    kind: "displace",
    category: Category::Space,
    help: "The input moved by the value of another field: input(p − (by − middle) · amount).",
    synonyms: &["offset", "vector offset", "shift"],
    params: &[INPUT, BY, AMOUNT, MIDDLE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let offset =
        cx.formula(FieldType::Vector, "($0 - $1) * $2", &[cx.scalar(&MIDDLE), cx.vector(&BY), cx.vector(&AMOUNT)]);
    fields([match cx.steady_value(offset) {
        Some(offset) => {
            let map = DAffine3::from_translation(offset.truncate());
            cx.mapped(cx.field_under(&INPUT, Some(map)), map)
        }
        None => cx.displaced(cx.field(&INPUT), offset, || cx.derivatives(offset, cx.size())),
    }])
}
