//! The `input` node declares a parameter of a subgraph. It passes on what is wired to it, or else a default of its
//! type.

use crate::nodes::prelude::*;
use crate::schema::Material;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Type {
    Any,
    Whole,
    Seed,
    Field,
    Material,
    Choice,
    Grass,
}

impl Type {
    /// What an input takes that is only ever wired.
    pub fn port(self) -> Option<PortType> {
        match self {
            Self::Field => Some(PortType::Field),
            Self::Material => Some(PortType::Material),
            Self::Grass => Some(PortType::Grass),
            Self::Any | Self::Whole | Self::Seed | Self::Choice => None,
        }
    }
}

pub const TYPE: Param = Param::choice::<Type>(
    "type",
    Type::Any as usize,
    "`whole` and `seed` take whole numbers only. A seed changes with the others when all seeds are varied. \
     `field` and `material` make a port that must be wired, unless a default is wired to `value`. \
     `choice` takes one of the words of the parameter that `choices` names. \
     `grass` makes a port for further species, which may stay unwired.",
);
pub const VALUE: Param = Param::new("value", ParamType::Operand(0.0), "The default: a number, a vector or a colour.")
    .accepting(PortType::Any);
pub const CHOICES: Param = Param::new(
    "choices",
    ParamType::Text(""),
    "For a choice: the kind and the parameter whose words it offers, such as `blend.mode`.",
);
pub const MIN: Param = Param::number("min", 0.0, "The left end of its slider.").fixed().slider(-10.0, 10.0);
pub const MAX: Param = Param::number("max", 1.0, "The right end of its slider.").fixed().slider(-10.0, 10.0);

pub const DEFINITION: Definition = Definition {
    kind: "input",
    category: Category::Graph,
    help: "A parameter of a subgraph, with this node's name, and its comment as help. On its own it is a constant.",
    synonyms: &["parameter", "expose", "argument", "variable"],
    params: &[VALUE, TYPE, MIN, MAX, CHOICES],
    outputs: &[Port::new("value", PortType::Any, "What the subgraph is given, or else the default.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let unwired = || match cx.choice(&TYPE) {
        Type::Material => Value::Material(Material::of_color(cx, cx.field(&VALUE)).into()),
        Type::Grass => Value::Grass(crate::schema::Recipe::default()),
        // Its readers have been given the word already.
        Type::Choice => cx.scalar_of(0.0).into(),
        _ => cx.field(&VALUE).into(),
    };
    Ok(vec![cx.wired(&VALUE).cloned().unwrap_or_else(unwired)])
}
