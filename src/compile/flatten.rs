//! Flattening checks a document, and turns it and its subgraphs into one list in which each node follows those it
//! reads.

use std::collections::{BTreeMap, HashMap};
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Fault;
use crate::base::Files;
use crate::base::files;
use crate::base::text::{excerpt, suggestion};
use crate::graph::{self, DEPTH_LIMIT, NODE_LIMIT, Name, Node, NodeGraph, NodePath, SubgraphContents, Wire};
use crate::ir::Precise;
use crate::nodes;
use crate::schema::{Constant, Definition, Interface, Param, ParamType, PortType, Wiring};

/// Where a graph comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    pub file: Option<PathBuf>,
    /// What its paths are relative to.
    pub folder: PathBuf,
}

impl Origin {
    pub fn of_file(file: &Path) -> Self {
        Self { file: Some(file.to_owned()), folder: files::folder_of(file).to_owned() }
    }

    pub fn in_folder(folder: &Path) -> Self {
        Self { file: None, folder: folder.to_owned() }
    }
}

/// One output of a node in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FlatOutput {
    pub node: usize,
    pub port: usize,
}

#[derive(Clone)]
pub struct FlatInput {
    pub constant: Constant,
    pub precise: Option<Precise>,
    pub wire: Option<FlatOutput>,
}

pub enum NodeRole {
    /// One input for each parameter.
    Lower(&'static Definition, Vec<FlatInput>),
    /// Its outputs are other nodes'.
    Forward(Vec<FlatOutput>),
    Broken,
}

impl Hash for NodeRole {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Lower(definition, inputs) => {
                definition.kind.hash(state);
                for FlatInput { constant, precise, wire } in inputs {
                    (constant, precise.map(|it| it.value().to_array().map(f64::to_bits)), wire).hash(state);
                }
            }
            Self::Forward(outlets) => outlets.hash(state),
            Self::Broken => {}
        }
    }
}

pub struct FlatNode {
    pub path: NodePath,
    pub origin: Arc<Origin>,
    pub node: Arc<Node>,
    /// `None` if the kind is unknown.
    pub interface: Option<Interface>,
    pub role: NodeRole,
    /// Every node that it depends on directly, even if it is broken.
    pub sources: Vec<usize>,
    pub faults: Vec<Fault>,
}

impl FlatNode {
    pub fn fault(&self, param: Option<&str>, message: impl ToString) -> Fault {
        let places = &self.node.places;
        let place = param.and_then(|param| places.wires.get(param).or(places.params.get(param))).copied();
        Fault {
            file: self.origin.file.clone(),
            place: place.or(places.kind),
            node: self.path.clone(),
            param: param.map(str::to_owned),
            message: message.to_string(),
        }
    }

    fn report(&mut self, param: Option<&str>, message: impl ToString) {
        self.faults.push(self.fault(param, message));
    }
}

pub fn flatten(graph: &NodeGraph, origin: &Origin, files: &Files) -> Vec<FlatNode> {
    let open_files = origin.file.iter().map(|file| files::resolved(file)).collect();
    let mut flattener = Flattener { files, list: Vec::new(), open_files };
    let level =
        GraphInstance { graph, path: NodePath::default(), origin: Arc::new(origin.clone()), bound: BTreeMap::new() };
    flattener.add_level(&level);
    flattener.list
}

/// One use of a graph.
struct GraphInstance<'a> {
    graph: &'a NodeGraph,
    path: NodePath,
    origin: Arc<Origin>,
    /// What the node that uses it gives its `input` nodes.
    bound: BTreeMap<&'a str, FlatInput>,
}

/// The place in the list of each node of a level that has been added.
type NodeIndices<'a> = HashMap<&'a str, usize>;

struct Flattener<'a> {
    files: &'a Files,
    list: Vec<FlatNode>,
    /// The files that are being written out, each inside the one before.
    open_files: Vec<PathBuf>,
}

impl Flattener<'_> {
    fn add_level<'g>(&mut self, level: &GraphInstance<'g>) -> NodeIndices<'g> {
        let mut added = NodeIndices::with_capacity(level.graph.nodes.len());
        for name in level.graph.in_flow_order() {
            let node = self.check_node(level, name, &added);
            added.insert(name, self.list.len());
            self.list.push(node);
        }
        added
    }

    fn check_node(&mut self, level: &GraphInstance, name: &Name, added: &NodeIndices) -> FlatNode {
        let node = Arc::clone(&level.graph.nodes[name]);
        let mut flat = FlatNode {
            path: level.path.child(name),
            origin: Arc::clone(&level.origin),
            interface: None,
            role: NodeRole::Broken,
            sources: node.wires.values().filter_map(|wire| added.get(wire.node.as_str()).copied()).collect(),
            faults: Vec::new(),
            node: Arc::clone(&node),
        };
        let folder = &level.origin.folder;
        let Some((definition, interface)) = node.definition().zip(graph::interface_of(&node, folder, self.files))
        else {
            let hint = suggestion(&node.kind, graph::shipped::kinds().into_iter().map(|known| known.kind));
            flat.report(None, format!("unknown kind \"{}\"{hint}", excerpt(&node.kind)));
            return flat;
        };
        let contents = match graph::open_subgraph(&node, folder, self.files).transpose() {
            Ok(contents) => contents,
            Err(message) => {
                flat.report(node.is(&nodes::SUBGRAPH).then_some(&nodes::subgraph::PATH.name), message);
                return flat;
            }
        };
        for typed in node.params.keys().chain(node.wires.keys()).filter(|typed| interface.param(typed).is_none()) {
            let hint = suggestion(typed, interface.params.iter().map(|param| &*param.name));
            flat.report(Some(typed), format!("unknown parameter of {}{hint}", definition.kind));
        }
        let unknown_params = flat.faults.len();
        let check = |param| self.check_input(&mut flat, param, level.graph, added);
        let mut inputs: Vec<FlatInput> = interface.params.iter().map(check).collect();
        if let Some(bound) = level.bound.get(&**name).filter(|_| node.is(&nodes::INPUT)) {
            flat.sources.extend(bound.wire.map(|flat_output| flat_output.node));
            inputs[0] = bound.clone();
        }
        // An unknown parameter leaves the rest of the node fit to be checked.
        if flat.faults.is_empty() || flat.faults.len() == unknown_params && contents.is_none() && !node.bypass {
            let role = match contents {
                _ if node.bypass => self.bypass(&interface, &inputs),
                Some(contents) => self.add_subgraph(&flat, &contents, &interface, inputs),
                None => Ok(NodeRole::Lower(definition, inputs)),
            };
            match role {
                Ok(role) => flat.role = role,
                Err(message) => flat.report(None, message),
            }
        }
        if let NodeRole::Forward(outlets) = &flat.role {
            flat.sources = outlets.iter().map(|flat_output| flat_output.node).collect();
        }
        FlatNode { interface: Some(interface), ..flat }
    }

    fn check_input(&self, flat: &mut FlatNode, param: &Param, graph: &NodeGraph, added: &NodeIndices) -> FlatInput {
        let node = Arc::clone(&flat.node);
        let constant = param.resolve(node.params.get(&*param.name)).unwrap_or_else(|message| {
            let place = node.places.params.get(&*param.name).copied();
            flat.faults.push(Fault { place, ..flat.fault(Some(&param.name), message) });
            Constant::Absent
        });
        let wire = match node.wires.get(&*param.name) {
            Some(wire) if matches!(param.ty, ParamType::Choice { .. }) => match self.wired_choice(wire, param, added) {
                Ok(constant) => return FlatInput { constant, precise: None, wire: None },
                Err(message) => Err(message),
            },
            Some(_) if param.wiring == Wiring::None => Err("this parameter cannot be wired".to_owned()),
            Some(wire) => self.follow(wire, param, graph, added).map(Some),
            None if param.wiring == Wiring::Required && !node.bypass => Err("this input must be wired".to_owned()),
            None => Ok(None),
        };
        let wire = wire.map_err(|message| flat.report(Some(&param.name), message)).ok().flatten();
        let precise = node.params.get(&*param.name).and_then(|literal| Precise::of_literal(literal, &constant));
        FlatInput { constant, precise, wire }
    }

    /// A choice is part of a shader's text, so it can only come from an `input` node with the same words.
    fn wired_choice(&self, wire: &Wire, param: &Param, added: &NodeIndices) -> Result<Constant, String> {
        let words = |ty: ParamType| if let ParamType::Choice { names, .. } = ty { names() } else { Vec::new() };
        let source = added.get(wire.node.as_str()).map(|&index| &self.list[index]);
        match source.filter(|it| graph::choices_of(&it.node).map(words) == Some(words(param.ty))).map(|it| &it.role) {
            Some(NodeRole::Lower(_, inputs)) => Ok(inputs[0].constant.clone()),
            _ => {
                Err("this parameter cannot be wired, except from an input node that offers the same choices".to_owned())
            }
        }
    }

    fn follow(&self, wire: &Wire, param: &Param, graph: &NodeGraph, added: &NodeIndices) -> Result<FlatOutput, String> {
        let name = excerpt(&wire.node);
        let Some(&node) = added.get(wire.node.as_str()) else {
            if graph.node(&wire.node).is_some() {
                return Err(format!("the wire from \"{name}\" closes a cycle: \"{name}\" depends on this node"));
            }
            // Looking through a huge graph for each of its faults would take quadratic time.
            let hint = suggestion(&wire.node, graph.nodes.keys().take(500).map(|name| &**name));
            return Err(format!("the wire comes from \"{name}\", and there is no such node{hint}"));
        };
        // A node of unknown kind has its own fault, and its readers need none.
        let Some(interface) = &self.list[node].interface else { return Ok(FlatOutput { node, port: 0 }) };
        let Some(port) = interface.output_index(wire.port.as_deref()) else {
            let names: Vec<&str> = interface.outputs.iter().map(|port| &*port.name).collect();
            return Err(match &wire.port {
                Some(port) if !names.is_empty() => {
                    format!("\"{name}\" has no output \"{}\". It has: {}", excerpt(port), names.join(", "))
                }
                _ => format!("\"{name}\" has no outputs"),
            });
        };
        let offered = interface.outputs[port].ty;
        if param.accepts.takes(offered) {
            Ok(FlatOutput { node, port })
        } else {
            Err(wrong_type(param, &name, offered))
        }
    }

    /// Each output passes on an input that could stand in for it: a required one before any other.
    fn bypass(&self, interface: &Interface, inputs: &[FlatInput]) -> Result<NodeRole, String> {
        let wired = || interface.params.iter().zip(inputs).filter_map(|(param, input)| Some((param, input.wire?)));
        let stand_in = |ty: PortType| {
            let fitting = wired().filter(|(param, _)| param.accepts.takes(ty));
            fitting.min_by_key(|(param, _)| param.wiring != Wiring::Required).map(|(_, flat_output)| flat_output)
        };
        let outlets: Option<_> = interface.outputs.iter().map(|port| stand_in(port.ty)).collect();
        outlets.map(NodeRole::Forward).ok_or_else(|| "it is bypassed, and has no wired input to pass on".to_owned())
    }

    fn add_subgraph(
        &mut self,
        user: &FlatNode,
        contents: &SubgraphContents,
        interface: &Interface,
        inputs: Vec<FlatInput>,
    ) -> Result<NodeRole, String> {
        let graph = contents.graph();
        let outer_files = self.open_files.len();
        let file = if let SubgraphContents::File { path, .. } = contents { Some(path) } else { None };
        if let Some(file) = file.filter(|file| self.open_files.contains(&files::resolved(file))) {
            return Err(format!("{} includes itself", file.display()));
        }
        if user.path.0.len() > DEPTH_LIMIT {
            return Err(format!("subgraphs are nested deeper than the limit of {DEPTH_LIMIT}"));
        }
        if self.list.len() + graph.nodes.len() > NODE_LIMIT {
            return Err(format!("with its subgraphs written out, the graph passes the limit of {NODE_LIMIT} nodes"));
        }
        self.open_files.extend(file.map(|file| files::resolved(file)));
        let is_given = |name: &str| user.node.params.contains_key(name) || user.node.wires.contains_key(name);
        let own_params = user.node.definition().map_or(0, |definition| definition.params.len());
        let exposed = interface.params.iter().map(|param| &*param.name).zip(inputs).skip(own_params);
        let origin = file.map_or_else(|| Arc::clone(&user.origin), |file| Arc::new(Origin::of_file(file)));
        let bound = exposed.filter(|(name, _)| is_given(name)).collect();
        let added = self.add_level(&GraphInstance { graph, path: user.path.clone(), origin, bound });
        self.open_files.truncate(outer_files);
        Ok(NodeRole::Forward(
            interface.outputs.iter().map(|port| FlatOutput { node: added[&*port.name], port: 0 }).collect(),
        ))
    }
}

pub fn wrong_type(param: &Param, source: &str, offered: PortType) -> String {
    format!("wrong type: expected {}, but \"{source}\" gives {offered}", param.accepts)
}
