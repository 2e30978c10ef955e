//! The `expression` node runs an artist's WGSL. It checks the names of the further inputs, parses the code, and gathers
//! the inputs that are read or wired. The code then becomes a shader function of its own, which the node calls.

use std::borrow::Cow;

use crate::nodes::parts::wgsl_expression::{Argument, Code};
use crate::nodes::prelude::*;

const INPUT_LIMIT: usize = 32;

const CODE: Param = Param::new(
    "code",
    ParamType::Text("sin(p.x * 25.13) * 0.5 + 0.5"),
    "For example `mix(a, b, p.x)`. Statements such as `let`, `var` and `if` may come first, but no loop. A scalar input \
     is an `f32`, a vector a `vec3f` and a colour a `vec4f`.",
);
pub const INPUTS: Param = Param::new(
    "inputs",
    ParamType::Text(""),
    "The names of further inputs, such as `height, wear`. Each gets a port and a slider.",
);
const A: Param = Param::new("a", ParamType::Operand(0.0), "An input.").prominent();
const B: Param = Param::new("b", ParamType::Operand(0.0), "An input.").prominent();
const C: Param = Param::new("c", ParamType::Operand(0.0), "An input.");
const D: Param = Param::new("d", ParamType::Operand(0.0), "An input.");

pub const DEFINITION: Definition = Definition {
    kind: "expression",
    category: Category::Value,
    help: "WGSL code of the inputs `a` to `d`, of inputs that you name, of the coordinate `p` and of `time`. Its last \
           expression is the result: a number, a vector, or four numbers for a colour.",
    synonyms: &["formula", "code", "wgsl", "shader", "script", "custom"],
    params: &[CODE, INPUTS, A, B, C, D],
    lower,
    ..NODE
};

fn names_in(list: &str) -> impl Iterator<Item = &str> {
    list.split(|letter: char| letter == ',' || letter.is_whitespace()).filter(|name| !name.is_empty())
}

/// Why the name at `index` in the list cannot be an input's.
fn name_error(list: &str, index: usize, name: &str) -> Option<String> {
    let is_word = name.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    let own = DEFINITION.params.iter().map(|param| &*param.name).chain(["p", "time"]);
    // Only a path moves with its file.
    let mut taken = own.chain(crate::nodes::PATH_PARAMS.iter().copied()).chain(names_in(list).take(index));
    if index >= INPUT_LIMIT {
        Some(format!("there are more names than the limit of {INPUT_LIMIT}"))
    } else if !is_word {
        Some(format!("\"{}\" is no name: use letters, digits and _", crate::base::text::excerpt(name)))
    } else if taken.any(|other| other == name) || naga::keywords::wgsl::RESERVED.contains(&name) {
        Some(format!("the name \"{name}\" is taken"))
    } else {
        None
    }
}

/// The parameters that a value of [`INPUTS`] adds.
pub fn named_inputs(list: &str) -> impl Iterator<Item = Param> {
    let names =
        names_in(list).take(INPUT_LIMIT).enumerate().filter(|&(index, name)| name_error(list, index, name).is_none());
    names.map(|(_, name)| Param { name: name.to_owned().into(), ..A })
}

fn lower(cx: &Lowering) -> NodeResult {
    let list = cx.text(&INPUTS);
    if let Some(name_error) = names_in(list).enumerate().find_map(|(index, name)| name_error(list, index, name)) {
        return Err(NodeError::at(&INPUTS, name_error));
    }
    let code = Code::parse(cx.text(&CODE)).map_err(|error| NodeError::at(&CODE, error))?;
    let mut inputs: Vec<(Cow<str>, Field)> = Vec::new();
    for param in [A, B, C, D].into_iter().chain(named_inputs(list)) {
        // A wire that the code ignores still gives the result its size.
        if code.reads(&param.name) || cx.wired(&param).is_some() {
            let field = cx.field(&param);
            inputs.push((param.name, field));
        }
    }
    if code.reads("p") {
        inputs.push(("p".into(), cx.coordinate()));
    }
    if code.reads("time") {
        inputs.push(("time".into(), cx.number_of(cx.time())));
    }
    let arguments: Vec<Argument> = inputs.iter().map(|(name, field)| Argument { name, ty: field.ty }).collect();
    let args: Vec<Field> = inputs.iter().map(|&(_, field)| field).collect();
    let function = code.function(&arguments).map_err(|error| NodeError::at(&CODE, error))?;
    let shader =
        Shader { name: function.name.clone().into(), source: function.source.into(), needs: &[], heavy: false };
    fields([cx.call(function.ty, &shader, &function.name, &args)])
}
