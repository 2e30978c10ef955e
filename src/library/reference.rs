//! The node reference is written from the definitions, as Markdown or as JSON.

use std::fmt::Write;

use serde_json::json;
use strum::VariantArray;

use super::presets;
use crate::base::Files;
use crate::graph::{self, Node, shipped};
use crate::schema::{Category, Definition, Interface, Literal, Param, ParamType, Wiring};

pub fn markdown() -> String {
    let mut text = "# Node reference\n\n`sward nodes` prints this page.\n\nInputs in **bold** must be wired. *Wire* says what \
                    a wire into a parameter may carry: *steady* is one value for the whole picture, such as a constant, \
                    an `input`, the `time`, or a formula or a curve of those. It is held to the limit. A kind that is marked *graph* is made of other nodes, \
                    as [the library](library.md) describes.\n\n"
        .to_owned();
    let kinds = shipped::kinds();
    let presets = presets::all();
    let of = |category: Category| kinds.iter().filter(move |definition| definition.category == category);
    for &category in Category::VARIANTS {
        let links: Vec<String> = of(category).map(|node| format!("[{0}](#{0})", node.kind)).collect();
        writeln!(text, "- {}: {}", <&str>::from(category), links.join(", ")).ok();
    }
    for &category in Category::VARIANTS {
        write!(text, "\n## {} nodes\n", <&str>::from(category)).ok();
        for definition in of(category) {
            let own = presets.iter().filter(|preset| preset.definition.kind == definition.kind);
            let names: Vec<&str> = own.map(|preset| preset.name.as_str()).collect();
            text += &section(definition, &names);
        }
    }
    text
}

fn interface(definition: &Definition) -> Interface {
    graph::interface_of(&Node::of(definition), "".as_ref(), &Files::default()).unwrap_or_default()
}

fn section(definition: &Definition, presets: &[&str]) -> String {
    let Interface { params, outputs } = interface(definition);
    let mark = if shipped::find(definition.kind).is_some() { "*Graph.* " } else { "" };
    let mut text = format!("\n### {}\n\n{mark}{}\n", definition.kind, definition.help);
    if !params.is_empty() {
        text += "\n| Input | Default | Limit | Wire | Meaning |\n|---|---|---|---|---|\n";
    }
    for param in params.iter() {
        let mark = if param.wiring == Wiring::Required { "**" } else { "" };
        let default = param.default().map(|value| format!("`{value}`")).unwrap_or_default();
        writeln!(
            text,
            "| {mark}`{}`{mark} | {default} | {} | {} | {} |",
            param.name,
            limit(param),
            wire(param),
            param.help
        )
        .ok();
    }
    if outputs.len() > 1 {
        text += "\n| Output | Meaning |\n|---|---|\n";
        text.extend(outputs.iter().map(|port| format!("| `{}` | {} |\n", port.name, port.help)));
    }
    if !presets.is_empty() {
        write!(text, "\nPresets: {}.\n", presets.join(", ")).ok();
    }
    text
}

fn limit(param: &Param) -> String {
    match (param.ty, param.limit.min > -Param::LARGEST, param.limit.max < Param::LARGEST) {
        (ParamType::Choice { names, .. }, ..) => names().join(", "),
        (_, true, true) => format!("{} to {}", param.limit.min, param.limit.max),
        (_, true, false) => format!("from {}", param.limit.min),
        _ => String::new(),
    }
}

fn wire(param: &Param) -> String {
    match param.wiring {
        Wiring::None => String::new(),
        Wiring::Steady => "steady".to_owned(),
        Wiring::Optional | Wiring::Required => param.accepts.to_string(),
    }
}

pub fn json() -> serde_json::Value {
    let param = |param: &Param| {
        json!({
            "name": param.name,
            "help": param.help,
            "takes": param.expectation(),
            "default": param.default().as_ref().map(literal),
            "choices": if let ParamType::Choice { names, .. } = param.ty { Some(names()) } else { None },
            "unit": param.unit.map(crate::schema::Unit::symbol),
            "slider": [param.slider.min, param.slider.max],
            "limit": [param.limit.min, param.limit.max],
            "wire": Some(wire(param)).filter(|wire| !wire.is_empty()),
            "required": param.wiring == Wiring::Required,
        })
    };
    let node = |definition: &Definition| {
        let Interface { params, outputs } = interface(definition);
        let outputs =
            outputs.iter().map(|port| json!({"name": port.name, "gives": port.ty.to_string(), "help": port.help}));
        json!({
            "kind": definition.kind,
            "category": <&str>::from(definition.category),
            "help": definition.help,
            "synonyms": definition.synonyms,
            "params": params.iter().map(param).collect::<Vec<_>>(),
            "outputs": outputs.collect::<Vec<_>>(),
        })
    };
    shipped::kinds().into_iter().map(node).collect()
}

fn literal(value: &Literal) -> serde_json::Value {
    match value {
        Literal::Bool(value) => json!(value),
        Literal::Integer(value) => json!(value),
        Literal::Float(value) => json!(value),
        Literal::Text(text) => json!(**text),
        Literal::Verbatim(text) => json!(text),
        Literal::Tuple(items) | Literal::List(items) => items.iter().map(literal).collect(),
    }
}
