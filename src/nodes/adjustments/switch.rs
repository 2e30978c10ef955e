//! The `switch` node passes on one of its inputs. A choice by index adds no terms, and a choice by a field is a chain
//! of `select` formulas.

use crate::nodes::prelude::*;

const A: Param = Param::input("a", PortType::Any, "The choice at 0.");
const B: Param = Param::optional_input("b", PortType::Any, "The next choice.");
const C: Param = Param::optional_input("c", PortType::Any, "The next choice.");
const D: Param = Param::optional_input("d", PortType::Any, "The last choice.");
const INDEX: Param = Param::integer("index", 0, "Which of the wired inputs to pass on, from 0.").range(0.0, 3.0);
const BY: Param = Param::optional_input(
    "by",
    PortType::Field,
    "Chooses among fields point by point, in place of `index`. Each wired input gets an equal share of 0 to 1.",
);

pub const DEFINITION: Definition = Definition {
    kind: "switch",
    category: Category::Adjust,
    help: "Passes on one of its inputs, of any type. What is not chosen costs nothing.",
    synonyms: &["select", "choose", "pick", "multiplexer", "variants", "if"],
    params: &[A, B, C, D, INDEX, BY],
    outputs: &[Port::new("value", PortType::Any, "The chosen input.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let wired: Vec<&Value> = [A, B, C, D].iter().filter_map(|param| cx.wired(param)).collect();
    if cx.wired(&BY).is_none() {
        let index = (cx.count(&INDEX) as usize).min(wired.len() - 1);
        return Ok(vec![wired[index].clone()]);
    }
    let choices: Option<Vec<Field>> = wired.into_iter().map(Value::as_field).collect();
    let choices =
        choices.ok_or_else(|| NodeError::at(&BY, "it chooses only among fields: use material_mix for materials"))?;
    let ty = choices.iter().map(|choice| choice.ty).fold(FieldType::Scalar, FieldType::max);
    let by = cx.scalar(&BY);
    let chosen = (1..choices.len()).fold(choices[0], |lower, index| {
        let start = cx.scalar_of(index as f32 / choices.len() as f32);
        let args = [cx.convert(lower, ty), cx.convert(choices[index], ty), by, start];
        cx.like_layers([lower, choices[index]], cx.formula(ty, "select($0, $1, $2 >= $3)", &args))
    });
    fields([chosen])
}
