//! A right click on a node, a wire or a port opens one of these menus.

use eframe::egui::{Pos2, Response, Ui};

use super::finder::{Finder, FinderPurpose};
use super::pointer::add_reroute;
use super::{Canvas, CanvasRequest, as_glam};
use crate::compile::Target;
use crate::editor::command::Command;
use crate::editor::node_layout::End;
use crate::editor::open_graph::OpenGraph;
use crate::editor::wire_end::WireEnd;
use crate::graph::{NODE_WIDTH, shipped};
use crate::nodes;
use crate::schema::Wiring;

/// How far from its port a new node starts.
const WIRE_LENGTH: f32 = NODE_WIDTH / 2.0;

/// Its indices are those of the layout. The menu closes when that is made anew.
#[derive(Clone, Copy)]
pub enum MenuSubject {
    Node(usize),
    Wire { link: usize, at: Pos2 },
    Input(End),
    Output(End),
}

impl Canvas {
    pub(super) fn show_menu(&mut self, response: &Response, open: &mut OpenGraph) -> Option<CanvasRequest> {
        let subject = self.menu?;
        let mut request = None;
        let shown = response.context_menu(|ui| {
            request = match subject {
                MenuSubject::Node(node) => self.node_menu(ui, node, open),
                MenuSubject::Wire { link, at } => self.wire_menu(ui, link, at, open),
                MenuSubject::Input(end) => self.input_menu(ui, end, open),
                MenuSubject::Output(end) => self.output_menu(ui, end, open),
            };
        });
        self.menu = shown.map(|_| subject);
        request
    }

    fn node_menu(&self, ui: &mut Ui, node: usize, open: &OpenGraph) -> Option<CanvasRequest> {
        use Command::*;
        let node = &self.layout.nodes[node].node;
        let can_enter = node.graph.is_some() || node.is(&nodes::SUBGRAPH) || shipped::find(&node.kind).is_some();
        let is_offered = |command: Command| match command {
            Enter => can_enter,
            Ungroup => node.graph.is_some(),
            Rename | Pin | SaveToLibrary => open.selection.len() == 1,
            _ => true,
        };
        let groups: [&[Command]; 4] = [
            &[Pin, Rename, Bypass, Variations],
            &[Copy, Duplicate],
            &[Frame, Group, Ungroup, Enter, SaveToLibrary],
            &[Delete, Dissolve],
        ];
        let mut chosen = None;
        for (index, group) in groups.into_iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for &command in group {
                if is_offered(command) && command.menu_item(ui, true) {
                    chosen = Some(command);
                }
            }
        }
        chosen.map(CanvasRequest::Command)
    }

    fn wire_menu(&self, ui: &mut Ui, link: usize, at: Pos2, open: &mut OpenGraph) -> Option<CanvasRequest> {
        let (reader, source) = (self.layout.links[link].reader, self.layout.links[link].source);
        let shown = source.and_then(|source| self.show_item(ui, "Show What It Carries", source, open));
        if ui.button("Add Reroute").clicked() {
            add_reroute(&self.layout, link, at, open);
        }
        if ui.button("Delete Wire").clicked() {
            self.disconnect(&[reader], open);
        }
        shown
    }

    fn input_menu(&mut self, ui: &mut Ui, end: End, open: &mut OpenGraph) -> Option<CanvasRequest> {
        let placed = &self.layout.nodes[end.node];
        let name = placed.name.clone();
        let socket = &placed.inputs[end.port];
        let at = placed.input_position(end.port);
        let is_wired = placed.node.wires.contains_key(&socket.name);
        let exposable =
            placed.interface.param(&socket.name).filter(|it| !is_wired && it.wiring != Wiring::None).cloned();
        self.add_item(ui, WireEnd::of_input(placed, end.port), as_glam(at) - glam::Vec2::X * WIRE_LENGTH);
        if let Some(param) = exposable
            && ui.button("Expose as Input").clicked()
        {
            open.expose(&name, &param);
        }
        if is_wired && ui.button("Disconnect").clicked() {
            self.disconnect(&[end], open);
        }
        None
    }

    fn output_menu(&mut self, ui: &mut Ui, end: End, open: &mut OpenGraph) -> Option<CanvasRequest> {
        let shown = self.show_item(ui, "Show This Output", end, open);
        let placed = &self.layout.nodes[end.node];
        let at = as_glam(placed.output_position(end.port)) + glam::Vec2::X * WIRE_LENGTH;
        self.add_item(ui, WireEnd::of_output(placed, end.port), at);
        let leaving = self.layout.links.iter().filter(|link| link.source == Some(end));
        let readers: Vec<End> = leaving.map(|link| link.reader).collect();
        if !readers.is_empty() && ui.button("Disconnect All").clicked() {
            self.disconnect(&readers, open);
        }
        shown
    }

    fn add_item(&mut self, ui: &mut Ui, wire_end: WireEnd, at: glam::Vec2) {
        if ui.button("Add Connected Node…").clicked() {
            self.finder = Some(Finder::new(ui.min_rect().min, FinderPurpose::Add { at, wire_end: Some(wire_end) }));
        }
    }

    fn show_item(&self, ui: &mut Ui, label: &str, end: End, open: &mut OpenGraph) -> Option<CanvasRequest> {
        if !ui.button(label).clicked() {
            return None;
        }
        let name = &self.layout.nodes[end.node].name;
        open.select([name.clone()]);
        Some(CanvasRequest::Show(Target { node: open.level.child(name), output: end.port }))
    }

    fn disconnect(&self, inputs: &[End], open: &mut OpenGraph) {
        open.edit(|graph| {
            for end in inputs {
                let placed = &self.layout.nodes[end.node];
                graph.disconnect(&placed.name, &placed.inputs[end.port].name);
            }
        });
    }
}
