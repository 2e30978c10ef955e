//! The `expression` node.

use super::parts::wgsl_expression::Function;
use super::prelude::*;

const CODE: Param = Param::new(
    "code",
    ParamType::Text("sin(p.x * 25.13) * 0.5 + 0.5"),
    "For example `mix(a, b, p.x)`. A scalar input is an `f32`, a vector a `vec3f` and a colour a `vec4f`.",
);
const A: Param = Param::new("a", ParamType::Operand(0.0), "An input.").prominent();
const B: Param = Param::new("b", ParamType::Operand(0.0), "An input.").prominent();
const C: Param = Param::new("c", ParamType::Operand(0.0), "An input.");
const D: Param = Param::new("d", ParamType::Operand(0.0), "An input.");

pub const DEFINITION: Definition = Definition {
    kind: "expression",
    category: Category::Value,
    help: "One WGSL expression of the inputs `a` to `d`, the coordinate `p` and `time`. It may give a number, a vector, or four numbers for a colour.",
    synonyms: &["formula", "code", "wgsl", "shader", "script"],
    params: &[CODE, A, B, C, D],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let code = cx.text(&CODE).trim();
    let time = cx.number_of(if reads(code, "time") { cx.time() } else { 0.0 });
    let [a, b, c, d] = [A, B, C, D].map(|param| cx.field(&param));
    let function =
        Function::check(code, [a, b, c, d].map(|input| input.ty)).map_err(|error| NodeError::at(&CODE, error))?;
    let shader =
        Shader { name: function.name.clone().into(), source: function.source.into(), needs: &[], heavy: false };
    let p = if reads(code, "p") { cx.coordinate() } else { cx.vector_of(Vec3::ZERO) };
    fields([cx.call(function.ty, &shader, &function.name, &[a, b, c, d, p, time])])
}

fn reads(code: &str, name: &str) -> bool {
    code.split(|letter: char| !letter.is_alphanumeric() && letter != '_').any(|word| word == name)
}
