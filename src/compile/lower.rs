//! Lowering runs each node's definition, which adds its terms to one program. A node is lowered again for each other
//! way of reading it that changes its result.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex};

use glam::Vec4;

use super::flatten::{FlatInput, FlatNode, FlatOutput, NodeRole, Origin, flatten, wrong_type};
use super::{Fault, Faults, Target};
use crate::base::{FieldType, Files, Key, KeyBuilder, contain_panic, lock};
use crate::graph::{NodeGraph, NodePath};
use crate::ir::{Aspects, NodeIndex, Note, Program, Sampling, Severity, TermId};
use crate::schema::{
    Animation, Constant, Definition, Input, Interface, Lowering, Outputs, Param, ParamType, Setting, Surroundings,
    Value, Wired, Wiring,
};

/// What became of one node.
#[derive(Clone, Default)]
pub struct NodeOutcome {
    /// `None` if the node, or one that it depends on, has a fault.
    pub outputs: Option<Outputs>,
    pub faults: Vec<Fault>,
    pub notes: Vec<Note>,
    pub reads_time: bool,
    reads: Aspects,
}

/// A node of a lowered graph.
pub struct LoweredNode<'a> {
    pub path: &'a NodePath,
    pub interface: Option<&'a Interface>,
    pub outcome: &'a NodeOutcome,
}

/// A graph as a program, for one setting. Whatever does not depend on a fault has its value.
pub struct Lowered {
    pub program: Program,
    pub setting: Setting,
    pub(super) origin: Origin,
    nodes: Arc<[FlatNode]>,
    outcomes: Vec<NodeOutcome>,
    index: HashMap<NodePath, usize>,
}

/// What it takes to lower a graph again for another time.
pub(super) struct Relowering {
    nodes: Arc<[FlatNode]>,
    origin: Origin,
    setting: Setting,
}

impl Relowering {
    pub fn at_time(&self, time: f64, files: &Files) -> Lowered {
        Lowered::of_nodes(Arc::clone(&self.nodes), &self.origin, Setting { time, ..self.setting }, files)
    }
}

impl Lowered {
    pub fn new(graph: &NodeGraph, origin: &Origin, setting: Setting, files: &Files) -> Self {
        Self::of_nodes(flatten(graph, origin, files).into(), origin, setting, files)
    }

    pub(super) fn relowering(&self) -> Relowering {
        Relowering { nodes: Arc::clone(&self.nodes), origin: self.origin.clone(), setting: self.setting }
    }

    fn of_nodes(nodes: Arc<[FlatNode]>, origin: &Origin, setting: Setting, files: &Files) -> Self {
        let program = Program::default();
        let lowerer = Lowerer::new(&nodes, &program, setting, files);
        lowerer.lower_all(0..nodes.len());
        let outcomes = lowerer.outcomes.into_inner();
        let index = nodes.iter().map(|node| node.path.clone()).zip(0..).collect();
        Self { program, setting, origin: origin.clone(), nodes, outcomes, index }
    }

    pub fn nodes(&self) -> impl Iterator<Item = LoweredNode<'_>> {
        (0..self.nodes.len()).map(|index| self.node_at(index))
    }

    pub fn node(&self, path: &NodePath) -> Option<LoweredNode<'_>> {
        self.index.get(path).map(|&index| self.node_at(index))
    }

    fn node_at(&self, index: usize) -> LoweredNode<'_> {
        let node = &self.nodes[index];
        LoweredNode { path: &node.path, interface: node.interface.as_ref(), outcome: &self.outcomes[index] }
    }

    pub fn faults(&self) -> Faults {
        self.outcomes.iter().flat_map(|outcome| outcome.faults.iter().cloned()).collect()
    }

    /// The target's value, or all the faults that stand in its way. Terms made from now on count as the target's.
    pub fn value(&self, target: &Target) -> Result<Value, Faults> {
        let missing = || self.graph_fault(format!("there is no node \"{}\"", target.node));
        let &index = self.index.get(&target.node).ok_or_else(missing)?;
        self.program.set_owner(NodeIndex(index));
        let Some(outputs) = &self.outcomes[index].outputs else {
            let broken = upstream(&self.nodes, index, |node| self.outcomes[node].outputs.is_none());
            return Err(broken.into_iter().flat_map(|node| self.outcomes[node].faults.iter().cloned()).collect());
        };
        let output = outputs.get(target.output).cloned();
        output.ok_or_else(|| self.nodes[index].fault(None, "it has no output to show").into())
    }

    pub(super) fn graph_fault(&self, message: String) -> Fault {
        Fault { file: self.origin.file.clone(), message, ..Fault::default() }
    }

    pub(super) fn maker(&self, term: TermId) -> &FlatNode {
        &self.nodes[self.program.term(term).owner.0]
    }
}

/// `start` and the `wanted` nodes that it depends on through wanted nodes, sources first.
fn upstream(nodes: &[FlatNode], start: usize, wanted: impl Fn(usize) -> bool) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut pending = vec![start];
    while let Some(node) = pending.pop() {
        if wanted(node) && found.insert(node) {
            pending.extend(&nodes[node].sources);
        }
    }
    found
}

struct Lowerer<'a> {
    nodes: &'a Arc<[FlatNode]>,
    program: &'a Program,
    setting: Setting,
    files: &'a Files,
    /// For the usual sampling: a picture of the setting's size.
    outcomes: RefCell<Vec<NodeOutcome>>,
    /// The nodes that some reader wanted for another sampling.
    resampled: RefCell<HashMap<(usize, Sampling), Option<Outputs>>>,
}

impl<'a> Lowerer<'a> {
    fn new(nodes: &'a Arc<[FlatNode]>, program: &'a Program, setting: Setting, files: &'a Files) -> Self {
        Self { nodes, program, setting, files, outcomes: RefCell::default(), resampled: RefCell::default() }
    }

    fn usual(&self) -> Sampling {
        Sampling::of_size(self.setting.size)
    }

    /// The sampling in only those aspects that matter to the node.
    fn relevant(&self, node: usize, sampling: Sampling) -> Sampling {
        sampling.limited_to(self.outcomes.borrow()[node].reads, self.usual())
    }

    fn reads_of(&self, sources: impl Iterator<Item = usize>) -> Aspects {
        sources.fold(Aspects::default(), |all, source| all | self.outcomes.borrow()[source].reads)
    }

    /// Lowers a node for a sampling, after all that it reads with the same one, unless that has been done.
    fn resample(&self, start: usize, sampling: Sampling) {
        let is_due = |key: &(usize, Sampling)| key.1 != self.usual() && !self.resampled.borrow().contains_key(key);
        let mut due = BTreeSet::new();
        let mut pending = vec![(start, sampling)];
        while let Some((node, sampling)) = pending.pop() {
            let key = (node, self.relevant(node, sampling));
            if is_due(&key) && due.insert(key) {
                pending.extend(self.nodes[node].sources.iter().map(|&source| (source, key.1)));
            }
        }
        for key in due.into_iter().filter(is_due) {
            let outputs = self.lower(key.0, key.1).outputs;
            self.resampled.borrow_mut().insert(key, outputs);
        }
    }

    /// The indices must rise, and take in every source of a node among them.
    fn lower_all(&self, indices: impl IntoIterator<Item = usize>) {
        for index in indices {
            self.outcomes.borrow_mut().resize_with(index, NodeOutcome::default);
            let outcome = self.lower(index, self.usual());
            self.outcomes.borrow_mut().push(outcome);
        }
    }

    fn value(&self, flat_output: FlatOutput, sampling: Sampling) -> Option<Value> {
        let outcomes = self.outcomes.borrow();
        let resampled = self.resampled.borrow();
        let outputs =
            resampled.get(&(flat_output.node, self.relevant(flat_output.node, sampling))).and_then(Option::as_ref);
        outputs.or(outcomes[flat_output.node].outputs.as_ref())?.get(flat_output.port).cloned()
    }

    fn lower(&self, index: usize, sampling: Sampling) -> NodeOutcome {
        let node = &self.nodes[index];
        let mut outcome = match &node.role {
            NodeRole::Broken => NodeOutcome::default(),
            NodeRole::Forward(outlets) => NodeOutcome {
                outputs: outlets.iter().map(|&flat_output| self.value(flat_output, sampling)).collect(),
                reads: self.reads_of(node.sources.iter().copied()),
                ..NodeOutcome::default()
            },
            NodeRole::Lower(definition, inputs) => self.run(index, definition, inputs, sampling),
        };
        outcome.faults.extend_from_slice(&node.faults);
        outcome.outputs.take_if(|_| !node.faults.is_empty());
        outcome.reads_time |= node.sources.iter().any(|&source| self.outcomes.borrow()[source].reads_time);
        outcome
    }

    fn run(&self, index: usize, definition: &Definition, flat_inputs: &[FlatInput], sampling: Sampling) -> NodeOutcome {
        let node = &self.nodes[index];
        let mut inputs = Vec::new();
        let mut faults = Vec::new();
        let mut notes = Vec::new();
        // An expression has more parameters than its kind declares.
        let params = match &node.interface {
            Some(interface) if interface.params.len() > definition.params.len() => &interface.params,
            _ => definition.params,
        };
        for (position, (param, input)) in params.iter().zip(flat_inputs).enumerate() {
            match self.input(param, input, position, sampling, &mut notes) {
                Ok(input) => inputs.extend(input),
                Err(message) => faults.push(node.fault(Some(&param.name), message)),
            }
        }
        if inputs.len() < flat_inputs.len() {
            return NodeOutcome { faults, ..NodeOutcome::default() };
        }
        let surroundings =
            NodeSurroundings { lowerer: self, node, params, inputs: flat_inputs, resampled: RefCell::default() };
        let lowering = Lowering {
            program: self.program,
            params,
            inputs: &inputs,
            setting: Setting { size: sampling.size, ..self.setting },
            sampling,
            files: self.files,
            folder: &node.origin.folder,
            surroundings: &surroundings,
            notes: RefCell::new(notes),
            reads: Cell::default(),
            reads_time: Cell::default(),
        };
        let outer_owner = self.program.set_owner(NodeIndex(index));
        let result = contain_panic(|| (definition.lower)(&lowering));
        self.program.set_owner(outer_owner);
        let outputs = match result {
            Ok(outputs) => outputs.map_err(|error| faults.push(node.fault(error.param.as_deref(), error.message))).ok(),
            Err(message) => return NodeOutcome { faults: vec![node.fault(None, message)], ..NodeOutcome::default() },
        };
        let plain_wires = flat_inputs.iter().enumerate().filter(|(i, _)| !surroundings.resampled.borrow().contains(i));
        let mut inherited = self.reads_of(plain_wires.filter_map(|(_, input)| Some(input.wire?.node)));
        // A node that works on the render's pixels gains nothing from inputs that are made for other pixels.
        inherited.doublings &= !lowering.reads.get().size;
        let reads = lowering.reads.get() | inherited;
        NodeOutcome { outputs, faults, notes: lowering.notes.take(), reads_time: lowering.reads_time.get(), reads }
    }

    /// `None` if the wire's source has no value.
    fn input(
        &self,
        param: &Param,
        input: &FlatInput,
        index: usize,
        sampling: Sampling,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Input>, String> {
        let constant = input.constant.clone();
        let precise = input.precise;
        let Some(flat_output) = input.wire else { return Ok(Some(Input { constant, precise, wire: None })) };
        let Some(value) = self.value(flat_output, sampling) else { return Ok(None) };
        let source = &self.nodes[flat_output.node].path;
        match value {
            _ if !param.accepts.takes(value.ty()) => Err(wrong_type(param, &source.to_string(), value.ty())),
            Value::Field(field) if param.wiring == Wiring::Steady => {
                let large = self.program.term(field.term).precise.filter(|_| field.ty == FieldType::Scalar);
                if let (ParamType::Seed(_), Some(seed)) = (param.ty, large) {
                    return Ok(Some(Input { constant: Constant::Integer(seed.rounded()), precise: None, wire: None }));
                }
                let known = self.program.folded(field).ok_or_else(|| {
                    format!(
                        "this needs one value for the whole picture, which \"{source}\" does not give. \
                         Wire a constant, an input, the time, or something made from those alone"
                    )
                })?;
                let constant = param.resolve_wired(known, field.ty)?;
                if field.ty == FieldType::Scalar && param.held_to_limit(known) != known {
                    let name = &param.name;
                    let given = known.x;
                    let used = param.held_to_limit(known).x;
                    let text = format!("\"{source}\" gives {name} {given}, which is held to its limit of {used}");
                    notes.push(Note { severity: Severity::Warning, text });
                }
                let precise = large.filter(|_| matches!(param.ty, ParamType::Number(_)));
                Ok(Some(Input {
                    constant,
                    precise: precise.filter(|_| param.held_to_limit(known) == known),
                    wire: None,
                }))
            }
            _ => Ok(Some(Input { constant, precise, wire: Some(Wired { value, index }) })),
        }
    }
}

struct NodeSurroundings<'a> {
    lowerer: &'a Lowerer<'a>,
    node: &'a FlatNode,
    params: &'a [Param],
    inputs: &'a [FlatInput],
    /// The inputs that the node has read for a sampling of its own.
    resampled: RefCell<BTreeSet<usize>>,
}

impl Surroundings for NodeSurroundings<'_> {
    fn resampled(&self, wire: &Wired, sampling: Sampling) -> (Value, Aspects) {
        self.resampled.borrow_mut().insert(wire.index);
        let flat_output = self.inputs[wire.index].wire;
        let value = flat_output.and_then(|flat_output| {
            self.lowerer.resample(flat_output.node, sampling);
            self.lowerer.value(flat_output, sampling)
        });
        let reads = self.lowerer.reads_of(flat_output.iter().map(|flat_output| flat_output.node));
        (value.unwrap_or_else(|| wire.value.clone()), reads)
    }

    fn maker(&self, term: TermId) -> String {
        self.lowerer.nodes[self.lowerer.program.term(term).owner.0].path.to_string()
    }

    fn name(&self) -> String {
        self.node.path.to_string()
    }

    fn animation_key(&self, index: usize) -> Option<Key> {
        let flat_output = self.inputs[index]
            .wire
            .filter(|flat_output| self.lowerer.outcomes.borrow()[flat_output.node].reads_time)?;
        let sources = upstream(self.lowerer.nodes, flat_output.node, |_| true);
        let roles = sources.iter().map(|&source| &self.lowerer.nodes[source].role);
        Some(roles.fold(KeyBuilder::default().with(flat_output), KeyBuilder::with).key())
    }

    fn animation(&self, index: usize) -> Option<Animation<Vec4>> {
        let param = self.params[index].clone();
        let input = self.inputs[index].clone();
        let key = self.animation_key(index)?;
        let flat_output = input.wire?;
        let Constant::Numeric(unwired, ty) = input.constant else { return None };
        let Value::Field(field) = self.lowerer.value(flat_output, self.lowerer.usual())? else { return None };
        self.lowerer.program.folded(field)?;

        let nodes = Arc::clone(self.lowerer.nodes);
        let setting = self.lowerer.setting;
        let sources = upstream(&nodes, flat_output.node, |_| true);
        let files = Mutex::new(Files::default());
        let at = move |time: f64| {
            let program = Program::default();
            let files = lock(&files);
            let lowerer = Lowerer::new(&nodes, &program, Setting { time, ..setting }, &files);
            lowerer.lower_all(sources.iter().copied());
            match lowerer.input(&param, &input, index, lowerer.usual(), &mut Vec::new()) {
                Ok(Some(Input { wire: Some(Wired { value: Value::Field(field), .. }), .. })) => {
                    program.folded(program.convert(field, ty)).unwrap_or(unwired)
                }
                Ok(Some(Input { constant: Constant::Numeric(value, _), .. })) => value,

                _ => unwired,
            }
        };
        Some(Animation { key: KeyBuilder::default().with(key).with_numbers(&[unwired]).key(), at: Arc::new(at) })
    }
}
