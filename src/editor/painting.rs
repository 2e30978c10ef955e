//! A brush changes the document through these functions. They add and wire `paint` nodes, and write strokes into them.

use glam::Vec2;

use super::open_graph::OpenGraph;
use crate::graph::{NODE_WIDTH, Name, Node, Wire};
use crate::nodes::{self, paint};
use crate::paint::{Brush, Dab, PaintArea, Stroke};
use crate::schema::{Constant, Literal, Param};

/// Dabs are at least this share of the brush's size apart.
const SPACING: f32 = 0.08;
const COLUMN: f32 = NODE_WIDTH + 60.0;

/// A parameter that is painted, and where it is a direction, the one that holds its angle.
pub struct PaintTarget<'a> {
    pub value: &'a Param,
    pub angle: Option<&'a Param>,
}

/// A stroke that is being drawn into a node.
pub struct ActiveStroke {
    node: Name,
    stroke: Stroke,
    written: Option<Literal>,
}

impl ActiveStroke {
    pub fn new(node: Name, brush: Brush) -> Self {
        Self { node, stroke: Stroke { brush, dabs: Vec::new() }, written: None }
    }

    /// The next dab begins another stroke.
    pub fn lift(&mut self) {
        self.stroke.dabs = Vec::new();
        self.written = None;
    }

    pub fn add(&mut self, dab: Dab, open: &mut OpenGraph) {
        if self.stroke.dabs.last().is_some_and(|last| last.at.distance(dab.at) < SPACING * self.stroke.brush.size) {
            return;
        }
        self.stroke.dabs.push(dab);
        let line = Literal::text(self.stroke.to_string());
        let earlier = self.written.replace(line.clone());
        open.edit_node(&self.node, |node| {
            let strokes = node.params.entry(paint::STROKES.name.to_string()).or_insert(Literal::List(Vec::new()));
            // Anything else is the artist's mistake to mend, and must not be lost.
            if let Literal::List(lines) | Literal::Tuple(lines) = strokes {
                lines.pop_if(|last| earlier.as_ref() == Some(last));
                lines.push(line);
            }
        });
    }
}

impl OpenGraph {
    fn add_beside(&mut self, wanted_name: &str, node: Node, beside: &Name, side: f32) -> Option<Name> {
        let at = self.graph().node(beside)?.place_on_canvas() + Vec2::X * side * COLUMN;
        let at = self.free_place(node.clone(), at);
        self.edit_in_gesture(|graph| Some(graph.add(wanted_name, node.at(at))))
    }

    /// The `paint` node that a parameter reads.
    pub fn painter_of(&self, reader: &Name, param: &Param) -> Option<Name> {
        let wire = self.graph().node(reader)?.wires.get(&*param.name)?;
        let (name, node) = self.graph().nodes.get_key_value(wire.node.as_str())?;
        (node.is(&nodes::PAINT) && !node.bypass).then(|| name.clone())
    }

    /// The same, or a new one whose base is what the parameter had. It is part of the current step of the history.
    pub fn ensure_painter(&mut self, reader: &Name, painted: PaintTarget, canvas: PaintArea) -> Option<Name> {
        if let Some(known) = self.painter_of(reader, painted.value) {
            return Some(known);
        }
        let source = self.graph().node(reader)?;
        let mut node = Node::of(&nodes::PAINT);
        for (own, taken) in [(paint::BASE, Some(painted.value)), (paint::BASE_ANGLE, painted.angle)] {
            let Some(taken) = taken else { continue };
            if let Some(wire) = source.wires.get(&*taken.name) {
                node.wires.insert(own.name.to_string(), wire.clone());
            }
            match source.value(taken) {
                Some(Constant::Numeric(value, crate::base::FieldType::Color)) => node.set(&own, Literal::color(value)),
                Some(Constant::Numeric(value, _)) => node.set(&own, Literal::number(value.x)),
                _ => {}
            }
        }
        node.set(&paint::WRAP, Literal::Bool(canvas.wraps));
        node.set(&paint::ASPECT, Literal::number(canvas.aspect));
        let name = self.add_beside(&format!("{reader}_{}", painted.value.name), node, reader, -1.0)?;
        let wire = |port: Option<&str>| Wire { node: name.to_string(), port: port.map(str::to_owned) };
        self.edit_node(reader, |node| {
            node.wires.insert(painted.value.name.to_string(), wire(painted.angle.map(|_| paint::AMOUNT)));
            if let Some(angle) = painted.angle {
                node.wires.insert(angle.name.to_string(), wire(Some(paint::ANGLE)));
            }
        });
        Some(name)
    }

    /// The node itself if it is a `paint`, or else a new one between one of its outputs and all that read that.
    pub fn ensure_painter_after(&mut self, source: Wire, aspect: f32) -> Option<Name> {
        let (name, node) = self.graph().nodes.get_key_value(source.node.as_str())?;
        if node.is(&nodes::PAINT) {
            return Some(name.clone());
        }
        let beside = name.clone();
        let mut node = Node::of(&nodes::PAINT);
        let shown = self.source_of(&Node { wires: [(String::new(), source.clone())].into(), ..Node::default() }, "");
        let readers: Vec<(Name, String)> = (self.graph().nodes.iter())
            .flat_map(|(reader, it)| it.wires.keys().map(move |param| (reader, it, param)))
            .filter(|(_, it, param)| self.source_of(it, param) == shown)
            .map(|(reader, _, param)| (reader.clone(), param.clone()))
            .collect();
        node.wires.insert(paint::BASE.name.to_string(), source);
        node.set(&paint::ASPECT, Literal::number(aspect));
        let name = self.add_beside(nodes::PAINT.kind, node, &beside, 1.0)?;
        for (reader, param) in readers {
            self.edit_node(&reader, |node| drop(node.wires.insert(param, Wire::from_first_of(&name))));
        }
        self.select([name.clone()]);
        Some(name)
    }
}
