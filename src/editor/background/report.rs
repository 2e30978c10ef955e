//! A report gathers what compiling and running a graph has to say about its nodes: their faults, notes, types and
//! times.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::base::{FieldType, Size};
use crate::compile::{Fault, Lowered, NodeNote, Target};
use crate::editor::theme::Signal;
use crate::gpu::Timing;
use crate::graph::{NodeGraph, NodePath};
use crate::ir::Note;
use crate::nodes;
use crate::schema::{PortType, Value};

#[derive(Clone, Default)]
pub struct NodeReport {
    pub faults: Vec<String>,
    pub notes: Vec<Note>,
    /// Whether a fault, here or upstream, leaves it without a value.
    pub is_blocked: bool,
}

#[derive(Clone, Default)]
pub struct GraphReport {
    /// Only the nodes that there is something to say about.
    pub nodes: BTreeMap<NodePath, NodeReport>,
    /// The nodes that have a fault of their own.
    pub faulty: Vec<NodePath>,
    /// What each output gives, unless that is a field.
    pub types: BTreeMap<Target, PortType>,
    /// What each output gives that is a field.
    pub signals: BTreeMap<Target, Signal>,
    /// The passes that end at each node, when they last ran at full size.
    pub times: BTreeMap<NodePath, Duration>,
    /// For each output that is made from an image or a synthesis, the size of that picture.
    pub own_sizes: BTreeMap<Target, Size>,
}

impl GraphReport {
    /// The times of nodes that are still there carry over.
    pub fn of(lowered: &Lowered, graph: &NodeGraph, earlier: &Self) -> Self {
        let mut report = Self { times: earlier.times.clone(), ..Self::default() };
        report.times.retain(|path, _| lowered.node(path).is_some());
        for node in lowered.nodes().filter(|node| node.outcome.outputs.is_none() || !node.outcome.notes.is_empty()) {
            let entry = report.nodes.entry(node.path.clone()).or_default();
            entry.notes = node.outcome.notes.clone();
            entry.is_blocked = node.outcome.outputs.is_none();
            // A new document's output is only waiting for the artist.
            let own = if let [name] = &node.path.0[..] { graph.node(name) } else { None };
            if !own.is_some_and(|own| own.is(&nodes::OUTPUT) && own.wires.is_empty() && own.params.is_empty()) {
                for fault in &node.outcome.faults {
                    report.add_fault(fault);
                }
            }
        }
        for node in lowered.nodes() {
            for (output, value) in node.outcome.outputs.iter().flatten().enumerate() {
                let target = Target { node: node.path.clone(), output };
                if let Some(size) = value.own_size(&lowered.program) {
                    report.own_sizes.insert(target.clone(), size);
                }
                match *value {
                    Value::Field(field) if lowered.program.is_normal(field) => {
                        _ = report.signals.insert(target, Signal::Normal)
                    }
                    Value::Field(field) => _ = report.signals.insert(target, signal_of(field.ty)),
                    _ => _ = report.types.insert(target, value.ty()),
                }
            }
        }
        report
    }

    /// It marks the node, and each subgraph round it.
    pub fn add_fault(&mut self, fault: &Fault) {
        let path = &fault.node.0;
        for depth in 1..=path.len() {
            let inside = NodePath(path[depth..].to_vec());
            let message =
                if inside.0.is_empty() { fault.brief() } else { format!("in \"{inside}\": {}", fault.brief()) };
            let faults = &mut self.nodes.entry(NodePath(path[..depth].to_vec())).or_default().faults;
            if faults.last() != Some(&message) {
                faults.push(message);
            }
        }
        if self.faulty.last() != Some(&fault.node) {
            self.faulty.push(fault.node.clone());
        }
    }

    pub fn add_run(&mut self, notes: Vec<NodeNote>, timings: &[Timing]) {
        for NodeNote { node, note } in notes {
            // Both views may have run the same pass.
            let notes = &mut self.nodes.entry(node).or_default().notes;
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        self.times.extend(timings.iter().map(|timing| (timing.node.clone(), Duration::ZERO)));
        for timing in timings {
            *self.times.entry(timing.node.clone()).or_default() += timing.time;
        }
    }
}

fn signal_of(ty: FieldType) -> Signal {
    match ty {
        FieldType::Scalar => Signal::Grey,
        FieldType::Color => Signal::Color,
        FieldType::Vector | FieldType::Vector4 => Signal::Vector,
    }
}
