//! The layout says where nodes, ports and wires are, in canvas units. It is worked out once for each state of the
//! graph, first for the nodes and then for the wires between them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{Pos2, Rect, Vec2, pos2, vec2};

use crate::base::Files;
use crate::graph::{self, NODE_WIDTH, Name, Node, NodeGraph, Wire};
use crate::nodes;
use crate::schema::{Constant, Interface, Literal, PortType, Wiring};

pub const HEADER: f32 = 26.0;
pub const ROW: f32 = 18.0;
pub const MARGIN: f32 = 15.0;
pub const THUMBNAIL: f32 = NODE_WIDTH - 2.0 * MARGIN;
/// Between the last row and the thumbnail.
pub const GAP: f32 = 4.0;
/// What the node widget adds below its contents.
pub const FOOT: f32 = 14.0;
const DOT: Vec2 = vec2(36.0, 16.0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Node,
    Reroute,
    Frame,
}

pub struct Socket {
    pub name: String,
    pub ty: PortType,
}

pub struct PlacedNode {
    pub name: Name,
    pub node: Arc<Node>,
    pub interface: Interface,
    pub look: Look,
    pub rect: Rect,
    /// The prominent ones, and any that are wired.
    pub inputs: Vec<Socket>,
    pub outputs: Vec<Socket>,
}

impl PlacedNode {
    fn new(name: &Name, node: &Arc<Node>, interface: Option<Interface>) -> Self {
        let is_known = interface.is_some();
        let interface = interface.unwrap_or_default();
        let shown = interface
            .params
            .iter()
            .filter(|it| it.prominent && it.wiring != Wiring::None || node.wires.contains_key(&*it.name));
        let mut inputs: Vec<Socket> =
            shown.map(|param| Socket { name: param.name.to_string(), ty: param.accepts }).collect();
        let unknown = node.wires.keys().filter(|name| interface.param(name).is_none());
        inputs.extend(unknown.map(|name| Socket { name: name.clone(), ty: PortType::Any }));
        let mut outputs: Vec<Socket> =
            interface.outputs.iter().map(|port| Socket { name: port.name.to_string(), ty: port.ty }).collect();
        if !is_known {
            outputs.push(Socket { name: "?".to_owned(), ty: PortType::Any });
        }
        let rows = (inputs.len() + outputs.len()) as f32;
        let (look, size) = match node.is(&nodes::FRAME).then(|| node.value(&nodes::frame::SIZE)).flatten() {
            Some(Constant::Numeric(size, _)) => (Look::Frame, vec2(size.x, size.y)),
            _ if node.is(&nodes::REROUTE) && inputs.len() == 1 => (Look::Reroute, DOT),
            _ => (Look::Node, vec2(NODE_WIDTH, HEADER + rows * ROW + GAP + THUMBNAIL + FOOT)),
        };
        let rect = Rect::from_min_size(Pos2::from(node.place_on_canvas().to_array()), size);
        Self { name: name.clone(), node: Arc::clone(node), interface, look, rect, inputs, outputs }
    }

    fn row_middle(&self, row: usize) -> f32 {
        if self.look == Look::Node { self.rect.top() + HEADER + (row as f32 + 0.5) * ROW } else { self.rect.center().y }
    }

    pub fn input_position(&self, index: usize) -> Pos2 {
        pos2(self.rect.left(), self.row_middle(index))
    }

    pub fn output_position(&self, index: usize) -> Pos2 {
        pos2(self.rect.right(), self.row_middle(self.inputs.len() + index))
    }

    pub fn thumbnail(&self) -> Rect {
        Rect::from_min_size(self.rect.left_bottom() + vec2(MARGIN, -FOOT - THUMBNAIL), Vec2::splat(THUMBNAIL))
    }

    /// A frame is held by its title alone, so that a box can be dragged inside it.
    pub fn drag_area(&self) -> Rect {
        if self.look == Look::Frame { self.rect.with_max_y(self.rect.top() + HEADER) } else { self.rect }
    }

    /// A subgraph's outputs are always named, since their order follows its layout.
    pub fn wire_from(&self, output: usize) -> Wire {
        let is_named = output > 0 || self.node.definition().is_some_and(|known| known.outputs.is_empty());
        Wire { node: self.name.to_string(), port: is_named.then(|| self.outputs[output].name.clone()) }
    }
}

/// A port of a node of the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    pub node: usize,
    pub port: usize,
}

pub struct Link {
    /// `None` if the wire dangles.
    pub source: Option<End>,
    pub reader: End,
    pub curve: [Pos2; 4],
    pub bounds: Rect,
    pub ty: PortType,
}

impl Link {
    pub fn points(&self) -> impl Iterator<Item = Pos2> {
        let [a, b, c, d] = self.curve;
        (0..=48).map(move |step| {
            let t = step as f32 / 48.0;
            let [ab, bc, cd] = [a.lerp(b, t), b.lerp(c, t), c.lerp(d, t)];
            ab.lerp(bc, t).lerp(bc.lerp(cd, t), t)
        })
    }

    pub fn distance(&self, to: Pos2) -> f32 {
        let points: Vec<Pos2> = self.points().collect();
        points.windows(2).map(|pair| distance_to_line(to, pair[0], pair[1])).fold(f32::MAX, f32::min)
    }
}

pub fn distance_to_line(point: Pos2, a: Pos2, b: Pos2) -> f32 {
    let share = ((point - a).dot(b - a) / (b - a).length_sq().max(1e-12)).clamp(0.0, 1.0);
    point.distance(a.lerp(b, share))
}

pub fn wire_curve(from: Pos2, to: Pos2) -> [Pos2; 4] {
    let pull = vec2(((to.x - from.x).abs() / 2.0).max(from.distance(to).min(80.0) / 2.0), 0.0);
    [from, from + pull, to - pull, to]
}

#[derive(Default)]
pub struct GraphLayout {
    /// From back to front.
    pub nodes: Vec<PlacedNode>,
    pub links: Vec<Link>,
    index: HashMap<Name, usize>,
}

impl GraphLayout {
    pub fn new(graph: &NodeGraph, folder: &Path, files: &Files) -> Self {
        let place =
            |(name, node): (&Name, &Arc<Node>)| PlacedNode::new(name, node, graph::interface_of(node, folder, files));
        let mut nodes: Vec<PlacedNode> = graph.nodes.iter().map(place).collect();
        nodes.sort_by_key(|placed| placed.look != Look::Frame);
        let index: HashMap<Name, usize> = nodes.iter().map(|placed| placed.name.clone()).zip(0..).collect();
        let mut links = Vec::new();
        for (node, placed) in nodes.iter().enumerate() {
            for (port, socket) in placed.inputs.iter().enumerate() {
                let Some(wire) = placed.node.wires.get(&socket.name) else { continue };
                let source = index.get(wire.node.as_str());
                // A placeholder's one port stands for any.
                let output = |source: &PlacedNode| {
                    let declared = source.interface.output_index(wire.port.as_deref());
                    declared.or(source.node.definition().is_none().then_some(0))
                };
                let source = source.and_then(|&node| Some(End { node, port: output(&nodes[node])? }));
                let to = placed.input_position(port);
                let from = source.map_or(to - vec2(40.0, 0.0), |end| nodes[end.node].output_position(end.port));
                let curve = wire_curve(from, to);
                let ty = source
                    .map(|end| nodes[end.node].outputs[end.port].ty)
                    .filter(|&ty| ty != PortType::Any)
                    .unwrap_or(socket.ty);
                links.push(Link {
                    source,
                    reader: End { node, port },
                    curve,
                    bounds: Rect::from_points(&curve).expand(4.0),
                    ty,
                });
            }
        }
        Self { nodes, links, index }
    }

    pub fn get(&self, name: &str) -> Option<&PlacedNode> {
        self.index.get(name).map(|&index| &self.nodes[index])
    }
}

/// Measures nodes that are not laid out. A subgraph's size depends on its file.
pub struct NodeMeasurer {
    folder: PathBuf,
    files: Files,
}

impl NodeMeasurer {
    /// `folder` is what the nodes' paths are relative to.
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), files: Files::default() }
    }

    pub fn rect(&self, node: &Node) -> Rect {
        let interface = graph::interface_of(node, &self.folder, &self.files);
        PlacedNode::new(&Name::like(""), &Arc::new(node.clone()), interface).rect
    }

    /// How far the `new` nodes must move down to cover none of `graph`.
    pub fn way_to_free_place(&self, new: &NodeGraph, graph: &NodeGraph) -> glam::Vec2 {
        const CLEARANCE: f32 = 24.0;
        let Some(start) = new.nodes.values().map(|node| self.rect(node)).reduce(Rect::union) else {
            return glam::Vec2::ZERO;
        };
        let columns = start.left() - NODE_WIDTH..start.right();
        let solid =
            graph.nodes.values().filter(|it| !it.is(&nodes::FRAME) && columns.contains(&it.place_on_canvas().x));
        let mut others: Vec<Rect> = solid.map(|node| self.rect(node)).collect();
        others.sort_by(|a, b| a.top().total_cmp(&b.top()));
        let pass = |down: f32, other: Rect| {
            let is_in_the_way = start.translate(Vec2::DOWN * down).intersects(other);
            if is_in_the_way { other.bottom() + CLEARANCE - start.top() } else { down }
        };
        glam::Vec2::Y * others.into_iter().fold(0.0, pass)
    }

    /// A frame that holds the nodes, with room for a comment.
    pub fn frame_around(&self, graph: &NodeGraph) -> Option<Node> {
        let bounds = graph.nodes.values().map(|node| self.rect(node)).reduce(Rect::union)?.expand(24.0);
        let bounds = bounds.with_min_y(bounds.top() - HEADER - ROW);
        let mut frame = Node::of(&nodes::FRAME).at(glam::Vec2::new(bounds.left(), bounds.top()));
        frame.set(&nodes::frame::SIZE, Literal::numbers(&[bounds.width(), bounds.height()]));
        Some(frame)
    }

    /// Each frame, and the other nodes that lie wholly inside it.
    pub fn frames_with_contents(&self, graph: &NodeGraph) -> BTreeMap<Name, BTreeSet<Name>> {
        let (frames, others): (Vec<_>, Vec<_>) = graph.nodes.iter().partition(|(_, node)| node.is(&nodes::FRAME));
        let inside = |area: Rect| {
            others
                .iter()
                .filter(|(_, node)| area.contains_rect(self.rect(node)))
                .map(|&(name, _)| name.clone())
                .collect()
        };
        frames.into_iter().map(|(name, frame)| (name.clone(), inside(self.rect(frame)))).collect()
    }
}
