//! A command names two parts of a graph from outside: the output to render, and a parameter to set. This module finds
//! them.

use super::{Fault, Lowered, Origin};
use crate::base::Files;
use crate::base::text::{canonical, suggestion};
use crate::graph::{self, Name, NodeGraph, NodePath};
use crate::schema::Literal;

/// One output of one node.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Target {
    pub node: NodePath,
    pub output: usize,
}

impl Target {
    pub fn first_of(node: NodePath) -> Self {
        Self { node, output: 0 }
    }
}

impl Lowered {
    /// `name` is `NODE`, `NODE.OUTPUT` or a path through subgraphs. Without one, the graph must have one result.
    pub fn target(&self, graph: &NodeGraph, name: Option<&str>) -> Result<Target, Fault> {
        let Some(name) = name else { return self.only_result(graph) };
        let as_output = name.rsplit_once('.').and_then(|(node, port)| {
            let node = NodePath::parse(node);
            let output = self.node(&node)?.interface?.output_index(Some(port))?;
            Some(Target { node, output })
        });
        as_output.or_else(|| Some(Target::first_of(self.node(&NodePath::parse(name))?.path.clone()))).ok_or_else(|| {
            let hint = suggestion(name, graph.nodes.keys().map(|name| &**name));
            self.graph_fault(format!("there is no node or output \"{name}\"{hint}"))
        })
    }

    fn only_result(&self, graph: &NodeGraph) -> Result<Target, Fault> {
        let names: Vec<&Name> = graph.results().into_iter().map(|(name, _)| name).collect();
        match names[..] {
            [name] => Ok(Target::first_of(NodePath::default().child(name))),
            [] => Err(self.graph_fault("there is no output, material or scene node. Add one, or name a node".into())),
            _ => {
                let list = names.iter().map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join(", ");
                Err(self.graph_fault(format!("there are several results, so name one with --node: {list}")))
            }
        }
    }
}

/// Sets `NODE.PARAM`, where NODE may be a path through groups. The value replaces any wire.
pub fn assign(graph: &mut NodeGraph, origin: &Origin, files: &Files, address: &str, text: &str) -> Result<(), Fault> {
    let fault = |path: &NodePath, param: Option<&str>, message: String| Fault {
        file: origin.file.clone(),
        param: param.map(str::to_owned),
        ..Fault::of_node(path, message)
    };
    let path = NodePath::parse(address.rsplit_once('.').map_or(address, |(node, _)| node));
    let hint = suggestion(&path.to_string(), graph.nodes.keys().map(|name| &**name));
    let node = path.0.split_last().and_then(|(name, level)| graph.level_mut(level)?.node_mut(name));
    let node = node.ok_or_else(|| fault(&path, None, format!("there is no such node to set{hint}")))?;
    let typed = address.rsplit_once('.').map_or("", |(_, param)| param);
    let interface = graph::interface_of(node, &origin.folder, files).unwrap_or_default();
    let param = interface.param(typed).or_else(|| interface.param(&canonical(typed))).ok_or_else(|| {
        let hint = suggestion(typed, interface.params.iter().map(|param| &*param.name));
        fault(&path, Some(typed), format!("unknown parameter of {}{hint}", node.kind))
    })?;
    let value = Literal::from_argument(text);
    param.resolve(Some(&value)).map_err(|message| fault(&path, Some(typed), message))?;
    node.wires.remove(&*param.name);
    node.places.params.remove(&*param.name);
    node.params.insert(param.name.to_string(), value);
    Ok(())
}
