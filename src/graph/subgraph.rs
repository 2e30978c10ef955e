//! A `group`, a `subgraph` and a shipped kind each hold a graph. This file opens that graph, and works out the inputs
//! and outputs that it gives the node.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use strum::VariantArray;

use super::{Document, Name, Node, NodeGraph, shipped};
use crate::base::{FieldType, Files, color, files};
use crate::nodes::{self, expression, input};
use crate::schema::{Constant, Interface, Literal, Param, ParamType, Port, PortType};

pub enum SubgraphContents<'a> {
    Group(&'a NodeGraph),
    File { document: Arc<Document>, path: PathBuf },
}

impl SubgraphContents<'_> {
    pub fn graph(&self) -> &NodeGraph {
        match self {
            Self::Group(graph) => graph,
            Self::File { document, .. } => &document.graph,
        }
    }
}

/// `None` for a node of another kind.
pub fn open_subgraph<'a>(node: &'a Node, folder: &Path, files: &Files) -> Option<Result<SubgraphContents<'a>, String>> {
    if node.is(&nodes::GROUP) {
        return Some(
            node.graph.as_ref().map(SubgraphContents::Group).ok_or_else(|| "the group has no graph".to_owned()),
        );
    }
    if let Some(shipped) = shipped::find(&node.kind) {
        return Some(Ok(SubgraphContents::Group(shipped.graph())));
    }
    node.is(&nodes::SUBGRAPH).then(|| {
        let reference = node.params.get(&*nodes::subgraph::PATH.name).and_then(Literal::as_text);
        let reference = reference.filter(|text| !text.is_empty()).ok_or("choose a graph file")?;
        let path = files::follow_reference(folder, reference);
        let document = files.load(&path, (), || Document::load(&path).map(Arc::new)).content;
        Ok(SubgraphContents::File { document: document.map_err(|error| error.to_string())?, path })
    })
}

/// `None` if the kind is unknown.
pub fn interface_of(node: &Node, folder: &Path, files: &Files) -> Option<Interface> {
    let mut interface = node.definition()?.interface();
    if node.is(&nodes::INPUT) {
        let ty = whole_type(node, 0).unwrap_or(input::VALUE.ty);
        let value = choices_of(node).map(|ty| Param { ty, ..input::VALUE }.fixed());
        interface.params.to_mut()[0] = value.unwrap_or_else(|| with_slider_of(node, Param { ty, ..input::VALUE }));
    }
    if let (true, Some(Constant::Text(names))) = (node.is(&nodes::EXPRESSION), node.value(&expression::INPUTS)) {
        interface.params.to_mut().extend(expression::named_inputs(&names));
    }
    if let Some(Ok(contents)) = open_subgraph(node, folder, files) {
        let graph = contents.graph();
        let inputs = graph.top_to_bottom(|node| node.is(&nodes::INPUT));
        let mut exposed: Vec<Param> =
            inputs.iter().filter(|(name, _)| interface.param(name).is_none()).map(exposed).collect();
        // A shipped kind looks like any other, with ports only for what is usually wired.
        if shipped::find(&node.kind).is_some() {
            let is_usually_wired = |param: &Param| matches!(param.ty, ParamType::Port) || param.name == "mask";
            for param in &mut exposed {
                param.prominent = is_usually_wired(param);
            }
        }
        interface.params.to_mut().extend(exposed);
        interface.outputs = graph.results().into_iter().map(|(name, node)| result_port(graph, name, node)).collect();
    }
    Some(interface)
}

/// It has the type of what is wired to an `output`, where that is plain to see.
fn result_port(graph: &NodeGraph, name: &Name, node: &Node) -> Port {
    let type_of = |node: &Node, port: Option<&str>| {
        let own = node.definition().filter(|_| !node.bypass)?.interface();
        // No shipped graph holds itself or names a file, which a group or a subgraph might.
        let inner = shipped::find(&node.kind).and_then(|_| interface_of(node, Path::new(""), &Files::default()));
        let interface = inner.unwrap_or(own);
        Some(interface.outputs[interface.output_index(port)?].ty)
    };
    let ty = match node.wires.get(&*nodes::output::VALUE.name).filter(|_| node.is(&nodes::OUTPUT)) {
        Some(wire) => graph.node(&wire.node).and_then(|source| type_of(source, wire.port.as_deref())),
        None => node.definition().and_then(|known| known.outputs.first()).map(|port| port.ty),
    };
    let help = if node.comment.is_empty() { "An output of the subgraph.".into() } else { node.comment.clone().into() };
    Port { name: Cow::Owned(name.to_string()), ty: ty.unwrap_or(PortType::Any), help }
}

/// The parameter that an `input` node gives its subgraph.
fn exposed(&(name, node): &(&Name, &Node)) -> Param {
    let (name, help) = (Cow::Owned(name.to_string()), Cow::Owned(node.comment.clone()));
    if let Some(accepts) = type_of(node).and_then(input::Type::port) {
        // What is wired to the `input` itself is the default.
        let declare =
            if node.wires.is_empty() && accepts != PortType::Grass { Param::input } else { Param::optional_input };
        return Param { name, help, ..declare("", accepts, "") };
    }
    if let Some(ty @ ParamType::Choice { names, default }) = choices_of(node) {
        let default =
            if let Some(Constant::Choice(own)) = node.value(&Param { ty, ..input::VALUE }) { own } else { default };
        return Param { name, help, ..Param::new("", ParamType::Choice { names, default }, "") };
    }
    let number = number_of(node, &input::VALUE);
    // A seed has more digits than a float.
    let whole = match node.params.get(&*input::VALUE.name) {
        Some(&Literal::Integer(whole)) => whole,
        written => written.and_then(Literal::as_number).unwrap_or(number.into()).round() as i64,
    };
    let ty = whole_type(node, whole).unwrap_or_else(|| match node.value(&input::VALUE) {
        Some(Constant::Numeric(value, FieldType::Vector)) => ParamType::Vector(value.truncate().into()),
        Some(Constant::Numeric(value, FieldType::Color)) => {
            ParamType::Color(u32::from_be_bytes(color::to_srgb8(value)))
        }
        _ => ParamType::Operand(number),
    });
    with_slider_of(node, Param { name, help, ty, ..input::VALUE }).prominent()
}

fn type_of(node: &Node) -> Option<input::Type> {
    let Constant::Choice(index) = node.value(&input::TYPE)? else { return None };
    Some(input::Type::VARIANTS[index])
}

/// The type of the parameter whose words an `input` node offers, if it is a choice and names one.
pub fn choices_of(node: &Node) -> Option<ParamType> {
    let address = node.params.get(&*input::CHOICES.name).filter(|_| node.is(&nodes::INPUT))?.as_text()?;
    let (kind, name) = address.split_once('.').filter(|_| type_of(node) == Some(input::Type::Choice))?;
    let ty = nodes::find(kind)?.params.iter().find(|param| param.name == name)?.ty;
    matches!(ty, ParamType::Choice { .. }).then_some(ty)
}

/// `None` for an `input` node that takes more than whole numbers.
fn whole_type(node: &Node, default: i64) -> Option<ParamType> {
    match type_of(node)? {
        input::Type::Any | input::Type::Field | input::Type::Material | input::Type::Choice | input::Type::Grass => {
            None
        }
        input::Type::Whole => Some(ParamType::Integer(default)),
        input::Type::Seed => Some(ParamType::Seed(default)),
    }
}

fn with_slider_of(node: &Node, param: Param) -> Param {
    param.slider(number_of(node, &input::MIN).into(), number_of(node, &input::MAX).into())
}

fn number_of(node: &Node, param: &Param) -> f32 {
    if let Some(Constant::Numeric(value, _)) = node.value(param) { value.x } else { 0.0 }
}

impl Node {
    /// Turns a `subgraph` or a shipped kind into a group with the same graph, which the document then holds itself.
    /// Returns whether it was one.
    pub fn embed(&mut self, folder: &Path, files: &Files) -> Result<bool, String> {
        let Some(contents) = open_subgraph(self, folder, files).filter(|_| !self.is(&nodes::GROUP)).transpose()? else {
            return Ok(false);
        };
        let mut graph = contents.graph().clone();
        if let SubgraphContents::File { path, .. } = &contents {
            for node in graph.nodes.values_mut() {
                Self::move_paths(node, files::folder_of(path), folder);
            }
            self.params.remove(&*nodes::subgraph::PATH.name);
        }
        self.kind = nodes::GROUP.kind.to_owned();
        self.graph = Some(graph);
        Ok(true)
    }
}

impl NodeGraph {
    /// The `output`, `material`, `photo_material` and `scene` nodes that nothing reads, from top to bottom.
    pub fn results(&self) -> Vec<(&Name, &Node)> {
        let mut results = self.top_to_bottom(|node| nodes::RESULTS.iter().any(|kind| node.is(kind)));
        let mut unread: std::collections::BTreeSet<&str> = results.iter().map(|(name, _)| &***name).collect();
        for wire in self.nodes.values().flat_map(|node| node.wires.values()) {
            unread.remove(wire.node.as_str());
        }
        results.retain(|(name, _)| unread.contains(&***name));
        results
    }

    fn top_to_bottom(&self, wanted: impl Fn(&Node) -> bool) -> Vec<(&Name, &Node)> {
        let mut found: Vec<_> =
            self.nodes.iter().map(|(name, node)| (name, &**node)).filter(|(_, n)| wanted(n)).collect();
        found.sort_by(|a, b| a.1.place_on_canvas().y.total_cmp(&b.1.place_on_canvas().y));
        found
    }
}
