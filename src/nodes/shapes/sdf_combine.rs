//! The `sdf_combine` node joins two signed distances, or cuts one with the other. Each operation is a function of
//! `sdf.wgsl`.

use crate::nodes::parts::SDF;
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum SdfOp {
    Union,
    Cut,
    Intersect,
}

const A: Param = Param::input("a", PortType::Field, "A signed distance.");
const B: Param = Param::input("b", PortType::Field, "Another.");
const OP: Param = Param::choice::<SdfOp>(
    "op",
    SdfOp::Union as usize,
    "`union` keeps both, `cut` takes `b` out of `a`, and `intersect` keeps what is in both.",
);
const SMOOTHNESS: Param =
    Param::number("smoothness", 0.0, "Melts the shapes together over this distance.").slider(0.0, 0.25).not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "sdf_combine",
    category: Category::Shape,
    help: "Joins two signed distances, or cuts one with the other.",
    synonyms: &["boolean", "smooth union", "subtract", "intersection", "metaballs"],
    params: &[A, B, OP, SMOOTHNESS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let args = [A, B, SMOOTHNESS].map(|param| cx.scalar(&param));
    fields([cx.call(FieldType::Scalar, &SDF, &cx.function_for::<SdfOp>("sdf", &OP), &args)])
}
