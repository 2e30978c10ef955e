//! What compiling and running a graph has to say about its nodes.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::base::Size;
use crate::compile::{Fault, Lowered, NodeNote, Target};
use crate::gpu::Timing;
use crate::graph::NodePath;
use crate::schema::{Note, PortType, Value};

#[derive(Clone, Default)]
pub struct NodeReport {
    pub faults: Vec<String>,
    pub notes: Vec<Note>,
    /// Whether a fault, here or upstream, leaves it without a value.
    pub is_blocked: bool,
}

#[derive(Clone, Default)]
pub struct Report {
    /// Only the nodes that there is something to say about.
    pub nodes: BTreeMap<NodePath, NodeReport>,
    /// The nodes that have a fault of their own.
    pub faulty: Vec<NodePath>,
    /// What each output gives, unless that is a field.
    pub types: BTreeMap<Target, PortType>,
    /// The passes that end at each node, when they last ran at full size.
    pub times: BTreeMap<NodePath, Duration>,
    /// For each output that is made from an image or a synthesis, the size of that picture.
    pub own_sizes: BTreeMap<Target, Size>,
}

impl Report {
    /// The times of nodes that are still there carry over.
    pub fn of(lowered: &Lowered, earlier: &Self) -> Self {
        let mut report = Self { times: earlier.times.clone(), ..Self::default() };
        report.times.retain(|path, _| lowered.node(path).is_some());
        for node in lowered.nodes().filter(|node| node.outcome.outputs.is_none() || !node.outcome.notes.is_empty()) {
            let entry = report.nodes.entry(node.path.clone()).or_default();
            (entry.notes, entry.is_blocked) = (node.outcome.notes.clone(), node.outcome.outputs.is_none());
            node.outcome.faults.iter().for_each(|fault| report.add_fault(fault));
        }
        for node in lowered.nodes() {
            for (output, value) in node.outcome.outputs.iter().flatten().enumerate() {
                if let Some(size) = value.own_size(&lowered.program) {
                    report.own_sizes.insert(Target { node: node.path.clone(), output }, size);
                }
            }
        }
        for node in lowered.nodes() {
            let types = node.outcome.outputs.iter().flatten().map(Value::ty).enumerate();
            let target = |output| Target { node: node.path.clone(), output };
            report
                .types
                .extend(types.filter(|(_, ty)| *ty != PortType::Field).map(|(output, ty)| (target(output), ty)));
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
            self.nodes.entry(NodePath(path[..depth].to_vec())).or_default().faults.push(message);
        }
        if self.faulty.last() != Some(&fault.node) {
            self.faulty.push(fault.node.clone());
        }
    }

    pub fn add_run(&mut self, notes: Vec<NodeNote>, timings: &[Timing]) {
        for NodeNote { node, note } in notes {
            self.nodes.entry(node).or_default().notes.push(note);
        }
        self.times.extend(timings.iter().map(|timing| (timing.node.clone(), Duration::ZERO)));
        timings.iter().for_each(|timing| *self.times.entry(timing.node.clone()).or_default() += timing.time);
    }
}
