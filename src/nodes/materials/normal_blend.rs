//! The `normal_blend` node adds the slopes of one normal map to another's, with a function of `surface.wgsl`.

use crate::nodes::prelude::*;

const BASE: Param = Param::input("base", PortType::Field, "A normal map.");
const DETAIL: Param = Param::input("detail", PortType::Field, "The normal map to lay on it.");
const AMOUNT: Param = Param::number("amount", 1.0, "How much of the detail is added.").slider(0.0, 2.0).prominent();

pub const DEFINITION: Definition = Definition {
    kind: "normal_blend",
    category: Category::Material,
    help: "Adds the slopes of one normal map to another's.",
    synonyms: &["detail normal", "combine normals"],
    params: &[BASE, DETAIL, AMOUNT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let args = [cx.vector(&BASE), cx.vector(&DETAIL), cx.scalar(&AMOUNT)];
    fields([cx.as_normal(cx.call(FieldType::Vector, &shaders::SURFACE, "add_normals", &args))])
}
