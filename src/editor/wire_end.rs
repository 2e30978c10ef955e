//! A [`WireEnd`] is one end of a wire that is being made. Joining two ends adds the wire to the graph, or says why it
//! is refused.

use super::node_layout::PlacedNode;
use crate::graph::{Name, NodeGraph, Wire};
use crate::nodes::{self, collider, spline};
use crate::schema::{Interface, Literal, Param, PortType, Wiring};

/// The fixed end of a wire that is being drawn.
#[derive(Clone)]
pub enum WireEnd {
    Output { wire: Wire, port: String, ty: PortType },
    Input { node: Name, param: String, ty: PortType },
}

impl WireEnd {
    pub fn of_input(placed: &PlacedNode, port: usize) -> Self {
        Self::Input { node: placed.name.clone(), param: placed.inputs[port].name.clone(), ty: placed.inputs[port].ty }
    }

    pub fn of_output(placed: &PlacedNode, port: usize) -> Self {
        let output = &placed.outputs[port];
        Self::Output { wire: placed.wire_from(port), port: output.name.clone(), ty: output.ty }
    }

    pub fn ty(&self) -> PortType {
        let (Self::Output { ty, .. } | Self::Input { ty, .. }) = self;
        *ty
    }

    /// Wires an output to an input, or says why not.
    pub fn join(&self, other: &Self, graph: &mut NodeGraph) -> Result<(), String> {
        match (self, other) {
            (Self::Output { wire, ty: offered, .. }, Self::Input { node, param, ty }) if ty.takes(*offered) => {
                graph.connect(wire.clone(), node, param).map_err(|refusal| refusal.to_string())?;
                lay_new_path_on_field(graph, wire, node);
                Ok(())
            }
            (Self::Output { wire, ty: offered, .. }, Self::Input { param, ty, .. }) => {
                Err(format!("\"{param}\" takes {ty}, and \"{}\" gives {offered}", wire.node))
            }
            (Self::Input { .. }, Self::Output { .. }) => other.join(self, graph),
            _ => Ok(()),
        }
    }

    /// The parameters that this output could be wired to.
    pub fn fitting<'a>(&self, interface: &'a Interface) -> impl Iterator<Item = &'a Param> {
        interface.params.iter().filter(|param| param.wiring != Wiring::None && param.accepts.takes(self.ty()))
    }

    pub fn into_param(node: &Name, param: &Param) -> Self {
        Self::Input { node: node.clone(), param: param.name.to_string(), ty: param.accepts }
    }

    /// The port of a new node that this would be joined to. A required input comes first, and then a port of this
    /// one's name, so that a height goes to a height.
    pub fn partner(&self, interface: &Interface, name: &Name) -> Option<Self> {
        match self {
            Self::Output { port, ty, .. } => {
                let fitting = interface.params.iter().filter(|param| param.prominent && param.accepts.takes(*ty));
                let best = fitting.min_by_key(|param| (param.wiring != Wiring::Required, param.name != *port))?;
                Some(Self::into_param(name, best))
            }
            Self::Input { param, ty, .. } => {
                let fitting = interface.outputs.iter().enumerate().filter(|(_, port)| ty.takes(port.ty));
                let (index, port) = fitting.min_by_key(|(_, port)| port.name != *param)?;
                let wire = Wire { node: name.to_string(), port: (index > 0).then(|| port.name.to_string()) };
                Some(Self::Output { wire, port: port.name.to_string(), ty: port.ty })
            }
        }
    }
}

/// A new spline lies in the unit square. As a path in metres it would stand upright in the middle of the field.
fn lay_new_path_on_field(graph: &mut NodeGraph, wire: &Wire, reader: &Name) {
    let is_new_spline = graph
        .node(&wire.node)
        .is_some_and(|it| it.is(&nodes::SPLINE) && !it.params.contains_key(&*spline::POINTS.name));
    if is_new_spline && let Some(body) = graph.node_mut(reader).filter(|node| node.is(&nodes::COLLIDER)) {
        body.set(&collider::PATH_ON_FIELD, Literal::Bool(true));
    }
}
