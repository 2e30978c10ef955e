//! Clicks and drags on the canvas are handled here. A hit test finds what is under the pointer. A drag then begins,
//! continues and ends as a pan, a selection box, a move, a resize or a wire. Without a drag, a click selects or opens a
//! menu, and hovering shows a tooltip.

use std::collections::BTreeSet;
use std::sync::Arc;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, CursorIcon, PointerButton, Pos2, Rect, Response, Stroke, StrokeKind, Ui, vec2};

use super::finder::{Finder, FinderPurpose};
use super::menu::MenuSubject;
use super::{Canvas, CanvasRequest, as_glam, paint};
use crate::editor::background::report::GraphReport;
use crate::editor::command::Command;
use crate::editor::node_layout::{End, GraphLayout, Look, PlacedNode, wire_curve};
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::editor::wire_end::WireEnd;
use crate::graph::{Name, Node, Wire};
use crate::nodes;
use crate::schema::{Literal, PortType};

/// How near the pointer must be to a port or a wire, in points.
const REACH: f32 = 9.0;

pub enum CanvasDrag {
    Pan,
    Box {
        start: Pos2,
        before: BTreeSet<Name>,
    },
    Move {
        names: BTreeSet<Name>,
        start: Pos2,
        moved: glam::Vec2,
        over_link: Option<usize>,
    },
    Resize(Name),
    /// `was_connected` if it was pulled off an input.
    Wire {
        wire_end: WireEnd,
        from: Pos2,
        was_connected: bool,
    },
}

#[derive(Clone, Copy)]
enum CanvasHit {
    Input(End),
    Output(End),
    Body(usize),
    Corner(usize),
    Link(usize),
    Nothing,
}

fn hit_test(layout: &GraphLayout, at: Pos2, zoom: f32, selection: &BTreeSet<Name>) -> CanvasHit {
    let reach = (REACH / zoom).clamp(REACH, 2.0 * REACH);
    let near: Vec<(usize, &PlacedNode)> =
        layout.nodes.iter().enumerate().filter(|(_, it)| it.rect.expand(reach).contains(at)).collect();
    let ports = near.iter().flat_map(|&(node, placed)| {
        let inputs = (0..placed.inputs.len())
            .map(move |port| (placed.input_position(port), CanvasHit::Input(End { node, port })));
        let outputs = (0..placed.outputs.len())
            .map(move |port| (placed.output_position(port), CanvasHit::Output(End { node, port })));
        inputs.chain(outputs)
    });
    let port = ports
        .map(|(position, hit)| (position.distance(at), hit))
        .filter(|it| it.0 < reach)
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let bodies = near.iter().filter(|(_, placed)| placed.drag_area().contains(at));
    let body = bodies.max_by_key(|(_, placed)| (placed.look != Look::Frame, selection.contains(&placed.name)));
    let corner =
        near.iter().find(|(_, placed)| placed.look == Look::Frame && placed.rect.max.distance(at) < 2.0 * reach);
    let link = || {
        layout.links.iter().position(|link| link.bounds.expand(reach).contains(at) && link.distance(at) < reach * 0.7)
    };
    let hit = port.map(|it| it.1).or(body.map(|it| CanvasHit::Body(it.0))).or(corner.map(|it| CanvasHit::Corner(it.0)));
    hit.or_else(|| link().map(CanvasHit::Link)).unwrap_or(CanvasHit::Nothing)
}

impl Canvas {
    pub(super) fn link_to_insert_on(&self) -> Option<usize> {
        if let Some(CanvasDrag::Move { over_link, .. }) = self.drag { over_link } else { None }
    }

    pub(super) fn handle_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        open: &mut OpenGraph,
        report: &GraphReport,
    ) -> Option<CanvasRequest> {
        let layout = Arc::clone(&self.layout);
        let to_screen = self.to_screen();
        let (origin, modifiers) = ui.input(|input| (input.pointer.press_origin(), input.modifiers));
        let pointer = ui.ctx().pointer_interact_pos()?;
        let at = to_screen.inverse() * pointer;
        let hit_at = |at: Pos2, open: &OpenGraph| hit_test(&layout, at, to_screen.scaling, &open.selection);
        if response.drag_started() {
            let start = to_screen.inverse() * origin.unwrap_or(pointer);
            let pans = !response.drag_started_by(PointerButton::Primary) || modifiers.alt;
            self.drag = Some(if pans {
                CanvasDrag::Pan
            } else {
                begin_drag(&layout, hit_at(start, open), start, modifiers.shift, open)
            });
        }
        if self.drag.is_some() {
            self.continue_drag(ui, response, at, open);
            if response.dragged() {
                return None;
            }
            ui.ctx().request_repaint();
            let drag = self.drag.take()?;
            return self.end_drag(drag, &layout, hit_at(at, open), pointer, open);
        }
        // A click shortly before makes a double click count as a triple one.
        let is_double = response.double_clicked() || response.triple_clicked();
        if !response.hovered() || self.is_searching() {
            return None;
        }
        match hit_at(at, open) {
            hit if response.secondary_clicked() => self.open_menu(hit, at, open, ui.ctx()),
            CanvasHit::Link(link) if is_double => add_reroute(&layout, link, at, open),
            CanvasHit::Body(node) if response.clicked() => {
                let placed = &layout.nodes[node];
                click_node(&placed.name, modifiers.shift || modifiers.command, open);
                let is_subgraph = placed.node.is(&nodes::GROUP) || placed.node.is(&nodes::SUBGRAPH);
                let command = if is_subgraph { Command::Enter } else { Command::Pin };
                return is_double.then_some(CanvasRequest::Command(command));
            }
            CanvasHit::Nothing | CanvasHit::Link(_) if response.clicked() && !modifiers.shift => open.select([]),
            CanvasHit::Corner(_) => ui.ctx().set_cursor_icon(CursorIcon::ResizeNwSe),
            hit => explain(response, &layout, to_screen, hit, open, report),
        }
        None
    }

    /// On empty canvas, that is the search.
    fn open_menu(&mut self, hit: CanvasHit, at: Pos2, open: &mut OpenGraph, ctx: &egui::Context) {
        self.menu = match hit {
            CanvasHit::Input(end) => Some(MenuSubject::Input(end)),
            CanvasHit::Output(end) => Some(MenuSubject::Output(end)),
            CanvasHit::Link(link) => Some(MenuSubject::Wire { link, at }),
            CanvasHit::Body(node) | CanvasHit::Corner(node) => {
                let name = &self.layout.nodes[node].name;
                if !open.selection.contains(name) {
                    open.select([name.clone()]);
                }
                open.active = Some(name.clone());
                Some(MenuSubject::Node(node))
            }
            CanvasHit::Nothing => {
                self.offer_nodes(ctx);
                None
            }
        };
    }

    fn continue_drag(&mut self, ui: &Ui, response: &Response, at: Pos2, open: &mut OpenGraph) {
        let layout = &self.layout;
        let to_screen = self.to_screen();
        match &mut self.drag {
            Some(CanvasDrag::Pan) => {
                if let Some(view) = &mut self.view {
                    view.translation += response.drag_delta();
                }
            }
            Some(CanvasDrag::Box { start, before }) => {
                let area = Rect::from_two_pos(*start, at);
                let is_caught = |it: &&PlacedNode| {
                    if it.look == Look::Frame { area.contains_rect(it.rect) } else { area.intersects(it.rect) }
                };
                let caught = layout.nodes.iter().filter(is_caught).map(|it| it.name.clone());
                open.selection = caught.chain(before.iter().cloned()).collect();
                let outline = Stroke::new(1.0, theme::ACCENT);
                ui.painter().rect(
                    to_screen * area,
                    2.0,
                    theme::ACCENT.gamma_multiply(0.1),
                    outline,
                    StrokeKind::Inside,
                );
            }
            Some(CanvasDrag::Move { names, start, moved, over_link }) => {
                let step = (as_glam(at) - as_glam(*start)).round() - *moved;
                *moved += step;
                open.edit_in_gesture(|graph| graph.shift(names, step));
                *over_link =
                    names.first().filter(|_| names.len() == 1).and_then(|name| link_under(layout, layout.get(name)?));
            }
            Some(CanvasDrag::Resize(name)) => open.edit_node(name, |node| {
                let size = (as_glam(at) - node.place_on_canvas()).round().max(glam::Vec2::splat(80.0));
                node.set(&nodes::frame::SIZE, Literal::numbers(&size.to_array()));
            }),
            Some(CanvasDrag::Wire { wire_end, from, .. }) => {
                let curve = if matches!(wire_end, WireEnd::Output { .. }) {
                    wire_curve(*from, at)
                } else {
                    wire_curve(at, *from)
                };
                paint::wire(ui, to_screen, curve, theme::port(wire_end.ty()));
            }
            None => {}
        }
    }

    fn end_drag(
        &mut self,
        drag: CanvasDrag,
        layout: &GraphLayout,
        hit: CanvasHit,
        pointer: Pos2,
        open: &mut OpenGraph,
    ) -> Option<CanvasRequest> {
        let (wire_end, was_connected) = match drag {
            CanvasDrag::Wire { wire_end, was_connected, .. } => (wire_end, was_connected),
            CanvasDrag::Box { .. } => {
                open.select(open.selection.clone());
                return None;
            }
            CanvasDrag::Move { names, over_link: Some(link), .. } => {
                return insert_on_link(layout, layout.get(names.first()?)?, link, open);
            }
            CanvasDrag::Pan | CanvasDrag::Move { .. } | CanvasDrag::Resize(_) => return None,
        };
        let other = match (hit, &wire_end) {
            (CanvasHit::Input(end), WireEnd::Output { .. }) => input_end(layout, end),
            (CanvasHit::Output(end), WireEnd::Input { .. }) => output_end(layout, end),
            (CanvasHit::Body(node), WireEnd::Input { .. }) if !layout.nodes[node].outputs.is_empty() => {
                output_end(layout, End { node, port: 0 })
            }
            (CanvasHit::Body(node), WireEnd::Output { .. }) if layout.nodes[node].look != Look::Frame => {
                let placed = &layout.nodes[node];
                if let [only] = wire_end.fitting(&placed.interface).collect::<Vec<_>>()[..] {
                    WireEnd::into_param(&placed.name, only)
                } else {
                    let purpose = FinderPurpose::Wire {
                        wire_end,
                        reader: placed.name.clone(),
                        interface: placed.interface.clone(),
                    };
                    self.finder = Some(Finder::new(pointer, purpose));
                    return None;
                }
            }
            (CanvasHit::Input(_) | CanvasHit::Output(_), _) => return None,
            _ => {
                let at = as_glam(self.to_screen().inverse() * pointer);
                self.finder =
                    (!was_connected).then(|| Finder::new(pointer, FinderPurpose::Add { at, wire_end: Some(wire_end) }));
                return None;
            }
        };
        open.edit_in_gesture(|graph| wire_end.join(&other, graph).err()).map(CanvasRequest::Refusal)
    }
}

fn input_end(layout: &GraphLayout, end: End) -> WireEnd {
    WireEnd::of_input(&layout.nodes[end.node], end.port)
}

fn output_end(layout: &GraphLayout, end: End) -> WireEnd {
    WireEnd::of_output(&layout.nodes[end.node], end.port)
}

fn click_node(name: &Name, adds: bool, open: &mut OpenGraph) {
    if !adds {
        open.select([name.clone()]);
    } else if open.selection.remove(name) {
        open.active.take_if(|active| active == name);
    } else {
        open.selection.insert(name.clone());
        open.active = Some(name.clone());
    }
}

fn begin_drag(layout: &GraphLayout, hit: CanvasHit, start: Pos2, adds: bool, open: &mut OpenGraph) -> CanvasDrag {
    let from_output = |end: End, was_connected| CanvasDrag::Wire {
        wire_end: output_end(layout, end),
        from: layout.nodes[end.node].output_position(end.port),
        was_connected,
    };
    match hit {
        CanvasHit::Output(end) => from_output(end, false),
        CanvasHit::Input(end) => {
            let placed = &layout.nodes[end.node];
            let was_connected =
                open.edit_in_gesture(|graph| graph.disconnect(&placed.name, &placed.inputs[end.port].name)).is_some();
            match layout.links.iter().find(|link| link.reader == end).and_then(|link| link.source) {
                Some(source) => from_output(source, true),
                None => CanvasDrag::Wire {
                    wire_end: input_end(layout, end),
                    from: placed.input_position(end.port),
                    was_connected,
                },
            }
        }
        CanvasHit::Body(node) => {
            if !open.selection.contains(&layout.nodes[node].name) {
                click_node(&layout.nodes[node].name, adds, open);
            }
            let frames: Vec<Rect> = open
                .selection
                .iter()
                .filter_map(|name| layout.get(name))
                .filter(|it| it.look == Look::Frame)
                .map(|it| it.rect)
                .collect();
            let framed =
                layout.nodes.iter().filter(|placed| frames.iter().any(|frame| frame.contains_rect(placed.rect)));
            let names = framed.map(|placed| placed.name.clone()).chain(open.selection.iter().cloned()).collect();
            CanvasDrag::Move { names, start, moved: glam::Vec2::ZERO, over_link: None }
        }
        CanvasHit::Corner(node) => CanvasDrag::Resize(layout.nodes[node].name.clone()),
        CanvasHit::Link(_) | CanvasHit::Nothing => {
            CanvasDrag::Box { start, before: if adds { open.selection.clone() } else { BTreeSet::new() } }
        }
    }
}

/// The ports by which a node can stand in a wire.
fn through_ports(placed: &PlacedNode, ty: PortType) -> Option<(WireEnd, WireEnd)> {
    let input = placed.inputs.iter().position(|socket| socket.ty.takes(ty))?;
    let output = placed.outputs.iter().position(|socket| ty.takes(socket.ty))?;
    Some((WireEnd::of_input(placed, input), WireEnd::of_output(placed, output)))
}

/// The wire that a node without any of its own would be inserted on.
fn link_under(layout: &GraphLayout, placed: &PlacedNode) -> Option<usize> {
    let is_read =
        layout.links.iter().filter_map(|link| link.source).any(|source| layout.nodes[source.node].name == placed.name);
    if is_read || !placed.node.wires.is_empty() {
        return None;
    }
    let crossing = layout.links.iter().enumerate().filter(|(_, link)| {
        link.source.is_some()
            && link.bounds.intersects(placed.rect)
            && link.points().any(|point| placed.rect.contains(point))
    });
    let distances = crossing
        .filter(|(_, link)| through_ports(placed, link.ty).is_some())
        .map(|(index, link)| (index, link.distance(placed.rect.center())));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

fn insert_on_link(
    layout: &GraphLayout,
    placed: &PlacedNode,
    link: usize,
    open: &mut OpenGraph,
) -> Option<CanvasRequest> {
    let link = layout.links.get(link)?;
    let (entry, exit) = through_ports(placed, link.ty)?;
    let source = output_end(layout, link.source?);
    let refusal = open.edit_in_gesture(|graph| {
        source.join(&entry, graph).and_then(|()| exit.join(&input_end(layout, link.reader), graph)).err()
    });
    refusal.map(CanvasRequest::Refusal)
}

pub(super) fn add_reroute(layout: &GraphLayout, link: usize, at: Pos2, open: &mut OpenGraph) {
    let reader = layout.links[link].reader;
    let placed = &layout.nodes[reader.node];
    let (reader, param) = (&placed.name, &placed.inputs[reader.port].name);
    open.edit(|graph| {
        let source = graph.disconnect(reader, param)?;
        let wires = [(nodes::reroute::THROUGH.name.to_string(), source)].into();
        let reroute = Node { wires, ..Node::of(&nodes::REROUTE) }.at(as_glam(at - vec2(18.0, 8.0)));
        let point = graph.add(nodes::REROUTE.kind, reroute);
        graph.connect(Wire::from_first_of(&point), reader, param).ok()
    });
}

fn explain(
    response: &Response,
    layout: &GraphLayout,
    to_screen: TSTransform,
    hit: CanvasHit,
    open: &OpenGraph,
    report: &GraphReport,
) {
    let text = match hit {
        CanvasHit::Input(end) => {
            let placed = &layout.nodes[end.node];
            placed
                .interface
                .param(&placed.inputs[end.port].name)
                .map(|param| format!("Takes {}. {}", param.accepts, param.help))
        }
        CanvasHit::Output(end) => {
            layout.nodes[end.node].interface.outputs.get(end.port).map(|port| port.help.to_string())
        }
        CanvasHit::Body(node) => {
            let placed = &layout.nodes[node];
            let said = report.nodes.get(&open.level.child(&placed.name)).into_iter();
            let said = said.flat_map(|it| it.faults.iter().chain(it.notes.iter().map(|note| &note.text)));
            let lines: Vec<&str> =
                [&placed.node.kind, &placed.node.comment].into_iter().chain(said).map(String::as_str).collect();
            let extra_lines = lines.into_iter().filter(|line| !placed.name.starts_with(line));
            Some(extra_lines.collect::<Vec<_>>().join("\n")).filter(|text| !text.is_empty())
        }
        CanvasHit::Corner(_) | CanvasHit::Link(_) | CanvasHit::Nothing => None,
    };
    let (Some(text), CanvasHit::Input(End { node, .. }) | CanvasHit::Output(End { node, .. }) | CanvasHit::Body(node)) =
        (text, hit)
    else {
        return;
    };
    // It stands above or below the node, so that it covers none of its ports or their wires.
    let mut tooltip = egui::Tooltip::for_enabled(response).gap(8.0);
    let other_sides = &[egui::RectAlign::BOTTOM_START, egui::RectAlign::TOP_END, egui::RectAlign::BOTTOM_END];
    let beside = tooltip.popup.anchor(to_screen * layout.nodes[node].rect).align(egui::RectAlign::TOP_START);
    tooltip.popup = beside.align_alternatives(other_sides);
    tooltip.show(|ui| ui.label(text));
}
