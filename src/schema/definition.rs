//! A [`Definition`] is the one record that declares a kind of node. An [`Interface`] lists the inputs and outputs of a
//! single node, and a [`NodeError`] says why one cannot be lowered.

use std::borrow::Cow;
use std::fmt::Display;

use super::{Handles, Lowering, Outputs, Param, PortType, Section};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::VariantArray, strum::IntoStaticStr)]
pub enum Category {
    Value,
    Noise,
    Grunge,
    Pattern,
    Shape,
    Adjust,
    Space,
    Filter,
    Curve,
    Photograph,
    Material,
    Weathering,
    Mesh,
    Grass,
    Graph,
}

/// An output of a node.
#[derive(Clone, Debug)]
pub struct Port {
    pub name: Cow<'static, str>,
    pub ty: PortType,
    pub help: Cow<'static, str>,
}

impl Port {
    pub const fn new(name: &'static str, ty: PortType, help: &'static str) -> Self {
        Self { name: Cow::Borrowed(name), ty, help: Cow::Borrowed(help) }
    }

    pub const fn field(name: &'static str, help: &'static str) -> Self {
        Self::new(name, PortType::Field, help)
    }
}

#[derive(Debug)]
pub struct Definition {
    pub kind: &'static str,
    pub category: Category,
    pub help: &'static str,
    /// Other words by which search finds it.
    pub synonyms: &'static [&'static str],
    pub params: &'static [Param],
    pub sections: &'static [Section],
    pub handles: Handles,
    pub outputs: &'static [Port],
    /// Gives one value for each of `outputs`.
    pub lower: fn(&Lowering) -> Result<Outputs, NodeError>,
}

impl Definition {
    /// The outputs of a node that gives one field.
    pub const ONE_FIELD: &[Port] = &[Port::field("value", "The result.")];

    pub fn interface(&self) -> Interface {
        Interface { params: Cow::Borrowed(self.params), outputs: Cow::Borrowed(self.outputs) }
    }
}

/// The inputs and outputs of one node. A subgraph's come from what is inside it.
#[derive(Clone, Debug, Default)]
pub struct Interface {
    pub params: Cow<'static, [Param]>,
    pub outputs: Cow<'static, [Port]>,
}

impl Interface {
    pub fn param(&self, name: &str) -> Option<&Param> {
        self.params.iter().find(|param| param.name == name)
    }

    /// The index of the output that a wire names, or of the first if it names none.
    pub fn output_index(&self, name: Option<&str>) -> Option<usize> {
        let Some(name) = name else { return (!self.outputs.is_empty()).then_some(0) };
        let find = |name: &str| self.outputs.iter().position(|port| port.name == name);
        find(name).or_else(|| find(&crate::base::text::canonical(name)))
    }
}

/// Why a node cannot be lowered.
#[derive(Clone, Debug)]
pub struct NodeError {
    pub param: Option<Cow<'static, str>>,
    pub message: String,
}

impl NodeError {
    pub fn new(cause: impl Display) -> Self {
        Self { param: None, message: cause.to_string() }
    }

    pub fn at(param: &Param, cause: impl Display) -> Self {
        Self { param: Some(param.name.clone()), message: cause.to_string() }
    }
}
