//! These edits fold nodes into a group, unfold a group again, and expose a parameter. None of them changes the picture.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::Vec2;

use super::{NODE_WIDTH, Name, Node, NodeGraph, Wire};
use crate::base::FieldType;
use crate::nodes::{self, input};
use crate::schema::{Constant, Literal, Param, ParamType};

const PORT_SPACING: Vec2 = Vec2::new(NODE_WIDTH + 70.0, 200.0);

impl NodeGraph {
    /// Returns the group's name. It is refused if a node outside would both feed the group and read it.
    pub fn group(&mut self, selected: &BTreeSet<Name>) -> Result<Name, String> {
        // These mean something to the graph that they are in, so they stay there.
        let results: BTreeSet<&Name> = self.results().into_iter().map(|(name, _)| name).collect();
        let can_move =
            |name: &&Name| self.node(name).is_some_and(|node| !node.is(&nodes::INPUT)) && !results.contains(name);
        let names: BTreeSet<Name> = selected.iter().filter(can_move).cloned().collect();
        if names.is_empty() {
            return Err("Select the nodes to group first. Inputs and outputs stay where they are".to_owned());
        }
        let mut inner = self.excerpt(&names);
        let corner = inner.corner();
        let right = inner.nodes.values().map(|node| node.place_on_canvas().x).fold(corner.x, f32::max);
        let mut outer = self.clone();
        let group_name = outer.free_name(nodes::GROUP.kind);
        outer.nodes.retain(|name, _| !names.contains(name));
        let mut group = Node::of(&nodes::GROUP).at(corner);

        let wires = inner.nodes.values().flat_map(|node| node.wires.values());
        let entering: BTreeSet<Wire> = wires.filter(|wire| !names.contains(wire.node.as_str())).cloned().collect();
        let mut inputs = BTreeMap::new();
        for (row, wire) in entering.into_iter().enumerate() {
            let position = corner + PORT_SPACING * Vec2::new(-1.0, row as f32);
            let choice = self.node(&wire.node).filter(|source| super::choices_of(source).is_some());
            let input = choice.cloned().unwrap_or_else(|| Node::of(&nodes::INPUT));
            let name = inner.add(&wire.to_string(), input.at(position));
            group.wires.insert(name.to_string(), wire.clone());
            inputs.insert(wire, Wire::from_first_of(&name));
        }
        inner.rewire(|wire| inputs.get(wire).cloned().map(Some));

        let mut outputs: BTreeMap<Wire, Name> = BTreeMap::new();
        let first_output = |name: &str| Some(self.node(name)?.definition()?.outputs.first()?.name.to_string());
        outer.rewire(|wire| {
            names.get(wire.node.as_str())?;
            let position = Vec2::new(right, corner.y) + PORT_SPACING * Vec2::new(1.0, outputs.len() as f32);
            let port = outputs.entry(wire.clone()).or_insert_with(|| {
                let wires = [(nodes::output::VALUE.name.to_string(), wire.clone())].into();
                // It cannot have the name of its source, which is in the same graph.
                let port = wire.port.clone().or_else(|| first_output(&wire.node)).filter(|port| port != "value");
                let name = format!("{}_{}", wire.node, port.as_deref().unwrap_or("out"));
                inner.add(&name, Node { wires, ..Node::of(&nodes::OUTPUT) }.at(position))
            });
            Some(Some(Wire { node: group_name.to_string(), port: Some(port.to_string()) }))
        });
        for wire in group.wires.values() {
            let between = |_| format!("\"{}\" lies between the selected nodes: select it too", wire.node);
            outer.check_wire(&wire.node, &group_name).map_err(between)?;
        }
        outer.nodes.insert(group_name.clone(), Node { graph: Some(inner), ..group }.into());
        *self = outer;
        Ok(group_name)
    }

    /// Returns the nodes that take the group's place.
    pub fn ungroup(&mut self, name: &Name) -> Option<BTreeSet<Name>> {
        let group = self.node(name)?.clone();
        let inner = group.graph.clone()?;
        let results: Vec<Name> = inner.results().into_iter().map(|(name, _)| name.clone()).collect();
        let ports = inner.nodes.iter().filter(|(_, node)| node.is(&nodes::INPUT));
        let inputs: Vec<Name> = ports.map(|(name, _)| name.clone()).collect();
        let offset = group.place_on_canvas() - inner.corner();
        let renamed = self.merge(inner, offset);
        self.nodes.remove(name);
        self.rewire(|wire| {
            let result = results.iter().find(|result| wire.port.as_deref().is_none_or(|port| port == &***result));
            (wire.node == **name).then(|| result.map(|result| Wire::from_first_of(&renamed[result])))
        });
        for port in &inputs {
            match group.wires.get(&**port) {
                Some(wire) => self.dissolve(&renamed[port], wire),
                None => self.fix_input(&renamed[port], group.params.get(&**port)),
            }
        }
        for result in results.iter().map(|result| &renamed[result]) {
            let passed =
                self.node(result).filter(|node| node.is(&nodes::OUTPUT)).map(|node| node.wires.values().next());
            if let Some(Some(wire)) = passed {
                self.dissolve(result, &wire.clone());
            }
        }
        let freed = renamed.into_values().filter(|name| self.nodes.contains_key(name)).collect();
        self.make_room(&freed, group.place_on_canvas());
        Some(freed)
    }

    /// Puts the `freed` nodes at `corner`. If any other is in their way, all that is there or to the right moves on.
    fn make_room(&mut self, freed: &BTreeSet<Name>, corner: Vec2) {
        let places = || freed.iter().filter_map(|name| self.node(name)).map(Node::place_on_canvas);
        let (Some(min), Some(max)) = (places().reduce(Vec2::min), places().reduce(Vec2::max)) else { return };
        let end = corner + max - min + PORT_SPACING;
        let others = self.nodes.iter().filter(|(name, node)| !freed.contains(*name) && !node.is(&nodes::FRAME));
        let start = corner - Vec2::new(NODE_WIDTH, PORT_SPACING.y / 2.0);
        let in_the_way =
            others.map(|(_, node)| node.place_on_canvas()).filter(|at| at.cmpgt(start).all() && at.cmplt(end).all());
        let first = in_the_way.map(|at| at.x).fold(f32::INFINITY, f32::min);
        for (name, node) in &mut self.nodes {
            let at = node.place_on_canvas();
            if freed.contains(name) {
                Arc::make_mut(node).position = Some(at + corner - min);
            } else if at.x >= first {
                Arc::make_mut(node).position = Some(at + Vec2::X * (end.x - first));
            }
        }
    }

    /// Takes a node out, and lets its readers read `source`.
    fn dissolve(&mut self, name: &Name, source: &Wire) {
        self.nodes.remove(name);
        self.rewire(|wire| (wire.node == **name).then(|| Some(source.clone())));
    }

    /// An unwired input becomes a constant, lest it turn into an input of the graph around.
    fn fix_input(&mut self, name: &Name, value: Option<&Literal>) {
        if let Some(node) = self.node(name).filter(|node| super::choices_of(node).is_some()) {
            return self.fix_choice(name, value.or(node.params.get(&*input::VALUE.name)).cloned());
        }
        let Some(node) = self.node_mut(name) else { return };
        let value = value.or(node.params.get(&*input::VALUE.name)).cloned().unwrap_or(Literal::Float(0.0));
        let definition = match input::VALUE.resolve(Some(&value)) {
            _ if !node.wires.is_empty() => &nodes::REROUTE,
            Ok(Constant::Numeric(_, FieldType::Vector)) => &nodes::VECTOR,
            Ok(Constant::Numeric(_, FieldType::Color)) => &nodes::COLOR,
            _ => &nodes::NUMBER,
        };
        definition.kind.clone_into(&mut node.kind);
        node.params = node.wires.is_empty().then(|| (input::VALUE.name.to_string(), value)).into_iter().collect();
    }

    /// No other kind of node holds a choice, so the readers get its word.
    fn fix_choice(&mut self, name: &Name, word: Option<Literal>) {
        self.nodes.remove(name);
        for reader in self.nodes.values_mut().filter(|node| node.wires.values().any(|wire| wire.node == **name)) {
            let Node { wires, params, .. } = Arc::make_mut(reader);
            for (param, _) in wires.extract_if(.., |_, wire| wire.node == **name) {
                params.remove(&param);
                if let Some(word) = &word {
                    params.insert(param, word.clone());
                }
            }
        }
    }

    /// The `KIND.PARAM` whose words a choice of this node offers.
    fn address_of_choice(node: &Node, param: &Param) -> Option<Literal> {
        let inner = node.graph.as_ref().or_else(|| Some(super::shipped::find(&node.kind)?.graph()));
        match inner {
            Some(inner) => inner.node(&param.name)?.params.get(&*input::CHOICES.name).cloned(),
            None => node
                .definition()?
                .interface()
                .param(&param.name)
                .map(|_| Literal::text(format!("{}.{}", node.kind, param.name))),
        }
    }

    /// The first place at or below `wanted` that is clear of other nodes of the usual height.
    fn free_place_from(&self, wanted: Vec2) -> Vec2 {
        const CLEARANCE: f32 = 250.0;
        let solid = self.nodes.values().filter(|node| !node.is(&nodes::FRAME)).map(|node| node.place_on_canvas());
        let mut tops: Vec<f32> = solid.filter(|at| (at.x - wanted.x).abs() < NODE_WIDTH).map(|at| at.y).collect();
        tops.sort_by(f32::total_cmp);
        let mut y = wanted.y;
        for top in tops {
            if (top - y).abs() < CLEARANCE {
                y = top + CLEARANCE;
            }
        }
        wanted.with_y(y)
    }

    /// Feeds a parameter from a new `input` node with its value and range, and returns that node's name.
    pub fn expose(&mut self, name: &Name, param: &Param) -> Option<Name> {
        let node = self.node(name)?;
        let position = self.free_place_from(node.place_on_canvas() - PORT_SPACING * Vec2::X);
        let mut port = Node::of(&nodes::INPUT).at(position);
        let value = match node.value(param)? {
            Constant::Numeric(value, FieldType::Color) => Literal::color(value),
            Constant::Numeric(value, FieldType::Scalar) => Literal::number(value.x),
            Constant::Numeric(value, _) => Literal::numbers(&value.truncate().to_array()),
            Constant::Integer(value) => Literal::Integer(value),
            Constant::Choice(index) => {
                let ParamType::Choice { names, .. } = param.ty else { return None };
                port.set(&input::CHOICES, Self::address_of_choice(node, param)?);
                Literal::text(names()[index])
            }
            _ => return None,
        };
        port.set(&input::VALUE, value);
        let ty = match param.ty {
            ParamType::Integer(_) => input::Type::Whole,
            ParamType::Seed(_) => input::Type::Seed,
            ParamType::Choice { .. } => input::Type::Choice,
            _ => input::Type::Any,
        };
        port.set(&input::TYPE, Literal::text(<&str>::from(ty)));
        port.set(&input::MIN, Literal::Float(param.slider.min));
        port.set(&input::MAX, Literal::Float(param.slider.max));
        port.comment = param.help.to_string();
        let port = self.add(&param.name, port);
        self.connect(Wire::from_first_of(&port), name, &param.name).ok()?;
        Some(port)
    }
}
