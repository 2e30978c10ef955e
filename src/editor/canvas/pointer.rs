//! What clicks and drags on the canvas do.

use std::collections::BTreeSet;
use std::sync::Arc;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, CursorIcon, PointerButton, Pos2, Rect, Response, Stroke, StrokeKind, Ui, vec2};

use super::finder::{Finder, Purpose};
use super::menu::Subject;
use super::{Canvas, Request, as_glam, paint};
use crate::editor::background::report::Report;
use crate::editor::command::Command;
use crate::editor::node_layout::{End, Layout, Look, Placed, wire_curve};
use crate::editor::open_graph::OpenGraph;
use crate::editor::plug::Plug;
use crate::editor::theme;
use crate::graph::{Name, Node, Wire};
use crate::nodes;
use crate::schema::{Literal, PortType};

/// How near the pointer must be to a port or a wire, in points.
const REACH: f32 = 9.0;

pub enum Drag {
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
    /// `was_plugged` if it was pulled off an input.
    Wire {
        plug: Plug,
        from: Pos2,
        was_plugged: bool,
    },
}

#[derive(Clone, Copy)]
enum Hit {
    Input(End),
    Output(End),
    Body(usize),
    Corner(usize),
    Link(usize),
    Nothing,
}

fn hit_test(layout: &Layout, at: Pos2, zoom: f32, selection: &BTreeSet<Name>) -> Hit {
    let reach = (REACH / zoom).clamp(REACH, 2.0 * REACH);
    let near: Vec<(usize, &Placed)> =
        layout.nodes.iter().enumerate().filter(|(_, it)| it.rect.expand(reach).contains(at)).collect();
    let ports = near.iter().flat_map(|&(node, placed)| {
        let inputs =
            (0..placed.inputs.len()).map(move |port| (placed.input_position(port), Hit::Input(End { node, port })));
        inputs.chain(
            (0..placed.outputs.len()).map(move |port| (placed.output_position(port), Hit::Output(End { node, port }))),
        )
    });
    let port = ports
        .map(|(position, hit)| (position.distance(at), hit))
        .filter(|it| it.0 < reach)
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let bodies = near.iter().filter(|(_, placed)| placed.grip().contains(at));
    let body = bodies.max_by_key(|(_, placed)| (placed.look != Look::Frame, selection.contains(&placed.name)));
    let corner =
        near.iter().find(|(_, placed)| placed.look == Look::Frame && placed.rect.max.distance(at) < 2.0 * reach);
    let link = || {
        layout.links.iter().position(|link| link.bounds.expand(reach).contains(at) && link.distance(at) < reach * 0.7)
    };
    let hit = port.map(|it| it.1).or(body.map(|it| Hit::Body(it.0))).or(corner.map(|it| Hit::Corner(it.0)));
    hit.or_else(|| link().map(Hit::Link)).unwrap_or(Hit::Nothing)
}

impl Canvas {
    pub(super) fn link_to_insert_on(&self) -> Option<usize> {
        if let Some(Drag::Move { over_link, .. }) = self.drag { over_link } else { None }
    }

    pub(super) fn handle_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        open: &mut OpenGraph,
        report: &Report,
    ) -> Option<Request> {
        let (layout, to_screen) = (Arc::clone(&self.layout), self.to_screen());
        let (origin, modifiers) = ui.input(|input| (input.pointer.press_origin(), input.modifiers));
        let pointer = ui.ctx().pointer_interact_pos()?;
        let at = to_screen.inverse() * pointer;
        let hit_at = |at: Pos2, open: &OpenGraph| hit_test(&layout, at, to_screen.scaling, &open.selection);
        if response.drag_started() {
            let start = to_screen.inverse() * origin.unwrap_or(pointer);
            let pans = !response.drag_started_by(PointerButton::Primary) || modifiers.alt;
            self.drag = Some(if pans {
                Drag::Pan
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
            return self.drag.take().and_then(|drag| self.end_drag(drag, &layout, hit_at(at, open), pointer, open));
        }
        // A click shortly before makes a double click count as a triple one.
        let is_double = response.double_clicked() || response.triple_clicked();
        if !response.hovered() || self.is_searching() {
            return None;
        }
        match hit_at(at, open) {
            hit if response.secondary_clicked() => self.open_menu(hit, at, open, ui.ctx()),
            Hit::Link(link) if is_double => add_reroute(&layout, link, at, open),
            Hit::Body(node) if response.clicked() => {
                let placed = &layout.nodes[node];
                click_node(&placed.name, modifiers.shift || modifiers.command, open);
                let is_subgraph = placed.node.is(&nodes::GROUP) || placed.node.is(&nodes::SUBGRAPH);
                return is_double.then_some(Request::Command(if is_subgraph { Command::Enter } else { Command::Pin }));
            }
            Hit::Nothing | Hit::Link(_) if response.clicked() && !modifiers.shift => open.select([]),
            Hit::Corner(_) => ui.ctx().set_cursor_icon(CursorIcon::ResizeNwSe),
            hit => explain(response, &layout, to_screen, hit, open, report),
        }
        None
    }

    /// On empty canvas, that is the search.
    fn open_menu(&mut self, hit: Hit, at: Pos2, open: &mut OpenGraph, ctx: &egui::Context) {
        self.menu = match hit {
            Hit::Input(end) => Some(Subject::Input(end)),
            Hit::Output(end) => Some(Subject::Output(end)),
            Hit::Link(link) => Some(Subject::Wire { link, at }),
            Hit::Body(node) | Hit::Corner(node) => {
                let name = &self.layout.nodes[node].name;
                if !open.selection.contains(name) {
                    open.select([name.clone()]);
                }
                open.active = Some(name.clone());
                Some(Subject::Node(node))
            }
            Hit::Nothing => {
                self.offer_nodes(ctx);
                None
            }
        };
    }

    fn continue_drag(&mut self, ui: &Ui, response: &Response, at: Pos2, open: &mut OpenGraph) {
        let (layout, to_screen) = (&self.layout, self.to_screen());
        match &mut self.drag {
            Some(Drag::Pan) => self.view.iter_mut().for_each(|view| view.translation += response.drag_delta()),
            Some(Drag::Box { start, before }) => {
                let area = Rect::from_two_pos(*start, at);
                let is_caught = |it: &&Placed| {
                    if it.look == Look::Frame { area.contains_rect(it.rect) } else { area.intersects(it.rect) }
                };
                open.selection = layout
                    .nodes
                    .iter()
                    .filter(is_caught)
                    .map(|it| it.name.clone())
                    .chain(before.iter().cloned())
                    .collect();
                let outline = Stroke::new(1.0, theme::ACCENT);
                ui.painter().rect(
                    to_screen * area,
                    2.0,
                    theme::ACCENT.gamma_multiply(0.1),
                    outline,
                    StrokeKind::Inside,
                );
            }
            Some(Drag::Move { names, start, moved, over_link }) => {
                let step = (as_glam(at) - as_glam(*start)).round() - *moved;
                *moved += step;
                open.edit_in_gesture(|graph| graph.shift(names, step));
                *over_link =
                    names.first().filter(|_| names.len() == 1).and_then(|name| link_under(layout, layout.get(name)?));
            }
            Some(Drag::Resize(name)) => open.edit_node(name, |node| {
                let size = (as_glam(at) - node.place_on_canvas()).round().max(glam::Vec2::splat(80.0));
                node.set(&nodes::frame::SIZE, Literal::numbers(&size.to_array()));
            }),
            Some(Drag::Wire { plug, from, .. }) => {
                let curve =
                    if matches!(plug, Plug::Output { .. }) { wire_curve(*from, at) } else { wire_curve(at, *from) };
                paint::wire(ui, to_screen, curve, theme::port(plug.ty()));
            }
            None => {}
        }
    }

    fn end_drag(
        &mut self,
        drag: Drag,
        layout: &Layout,
        hit: Hit,
        pointer: Pos2,
        open: &mut OpenGraph,
    ) -> Option<Request> {
        let (plug, was_plugged) = match drag {
            Drag::Wire { plug, was_plugged, .. } => (plug, was_plugged),
            Drag::Box { .. } => {
                open.select(open.selection.clone());
                return None;
            }
            Drag::Move { names, over_link: Some(link), .. } => {
                return insert_on_link(layout, layout.get(names.first()?)?, link, open);
            }
            Drag::Pan | Drag::Move { .. } | Drag::Resize(_) => return None,
        };
        let other = match (hit, &plug) {
            (Hit::Input(end), Plug::Output { .. }) => input_plug(layout, end),
            (Hit::Output(end), Plug::Input { .. }) => output_plug(layout, end),
            (Hit::Body(node), Plug::Input { .. }) if !layout.nodes[node].outputs.is_empty() => {
                output_plug(layout, End { node, port: 0 })
            }
            (Hit::Body(node), Plug::Output { .. }) if layout.nodes[node].look != Look::Frame => {
                let placed = &layout.nodes[node];
                if let [only] = plug.fitting(&placed.interface).collect::<Vec<_>>()[..] {
                    Plug::into_param(&placed.name, only)
                } else {
                    let purpose =
                        Purpose::Wire { plug, reader: placed.name.clone(), interface: placed.interface.clone() };
                    self.finder = Some(Finder::new(pointer, purpose));
                    return None;
                }
            }
            (Hit::Input(_) | Hit::Output(_), _) => return None,
            _ => {
                let at = as_glam(self.to_screen().inverse() * pointer);
                self.finder = (!was_plugged).then(|| Finder::new(pointer, Purpose::Add { at, plug: Some(plug) }));
                return None;
            }
        };
        open.edit_in_gesture(|graph| plug.join(&other, graph).err()).map(Request::Refusal)
    }
}

fn input_plug(layout: &Layout, end: End) -> Plug {
    Plug::of_input(&layout.nodes[end.node], end.port)
}

fn output_plug(layout: &Layout, end: End) -> Plug {
    Plug::of_output(&layout.nodes[end.node], end.port)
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

fn begin_drag(layout: &Layout, hit: Hit, start: Pos2, adds: bool, open: &mut OpenGraph) -> Drag {
    let from_output = |end: End, was_plugged| Drag::Wire {
        plug: output_plug(layout, end),
        from: layout.nodes[end.node].output_position(end.port),
        was_plugged,
    };
    match hit {
        Hit::Output(end) => from_output(end, false),
        Hit::Input(end) => {
            let placed = &layout.nodes[end.node];
            let was_plugged =
                open.edit_in_gesture(|graph| graph.disconnect(&placed.name, &placed.inputs[end.port].name)).is_some();
            match layout.links.iter().find(|link| link.reader == end).and_then(|link| link.source) {
                Some(source) => from_output(source, true),
                None => {
                    Drag::Wire { plug: input_plug(layout, end), from: placed.input_position(end.port), was_plugged }
                }
            }
        }
        Hit::Body(node) => {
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
            Drag::Move { names, start, moved: glam::Vec2::ZERO, over_link: None }
        }
        Hit::Corner(node) => Drag::Resize(layout.nodes[node].name.clone()),
        Hit::Link(_) | Hit::Nothing => {
            Drag::Box { start, before: if adds { open.selection.clone() } else { BTreeSet::new() } }
        }
    }
}

/// The ports by which a node can stand in a wire.
fn passage(placed: &Placed, ty: PortType) -> Option<(Plug, Plug)> {
    let input = placed.inputs.iter().position(|socket| socket.ty.takes(ty))?;
    let output = placed.outputs.iter().position(|socket| ty.takes(socket.ty))?;
    Some((Plug::of_input(placed, input), Plug::of_output(placed, output)))
}

/// The wire that a node without any of its own would be inserted on.
fn link_under(layout: &Layout, placed: &Placed) -> Option<usize> {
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
        .filter(|(_, link)| passage(placed, link.ty).is_some())
        .map(|(index, link)| (index, link.distance(placed.rect.center())));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

fn insert_on_link(layout: &Layout, placed: &Placed, link: usize, open: &mut OpenGraph) -> Option<Request> {
    let link = layout.links.get(link)?;
    let ((entry, exit), source) = (passage(placed, link.ty)?, output_plug(layout, link.source?));
    open.edit_in_gesture(|graph| {
        source.join(&entry, graph).and_then(|()| exit.join(&input_plug(layout, link.reader), graph)).err()
    })
    .map(Request::Refusal)
}

pub(super) fn add_reroute(layout: &Layout, link: usize, at: Pos2, open: &mut OpenGraph) {
    let reader = layout.links[link].reader;
    let (reader, param) = (&layout.nodes[reader.node].name, &layout.nodes[reader.node].inputs[reader.port].name);
    open.edit(|graph| {
        let wires = [(nodes::reroute::THROUGH.name.to_string(), graph.disconnect(reader, param)?)].into();
        let point = graph
            .add(nodes::REROUTE.kind, Node { wires, ..Node::of(&nodes::REROUTE) }.at(as_glam(at - vec2(18.0, 8.0))));
        graph.connect(Wire::from_first_of(&point), reader, param).ok()
    });
}

fn explain(response: &Response, layout: &Layout, to_screen: TSTransform, hit: Hit, open: &OpenGraph, report: &Report) {
    let text = match hit {
        Hit::Input(end) => {
            let placed = &layout.nodes[end.node];
            placed
                .interface
                .param(&placed.inputs[end.port].name)
                .map(|param| format!("Takes {}. {}", param.accepts, param.help))
        }
        Hit::Output(end) => layout.nodes[end.node].interface.outputs.get(end.port).map(|port| port.help.to_string()),
        Hit::Body(node) => {
            let placed = &layout.nodes[node];
            let said = report.nodes.get(&open.level.child(&placed.name)).into_iter();
            let said = said.flat_map(|it| it.faults.iter().chain(it.notes.iter().map(|note| &note.text)));
            let lines: Vec<&str> =
                [&placed.node.kind, &placed.node.comment].into_iter().chain(said).map(String::as_str).collect();
            let news = lines.into_iter().filter(|line| !placed.name.starts_with(line));
            Some(news.collect::<Vec<_>>().join("\n")).filter(|text| !text.is_empty())
        }
        Hit::Corner(_) | Hit::Link(_) | Hit::Nothing => None,
    };
    let (Some(text), Hit::Input(End { node, .. }) | Hit::Output(End { node, .. }) | Hit::Body(node)) = (text, hit)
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
