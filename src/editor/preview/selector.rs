//! A selector chooses which output a view shows. A pin comes first, then an output that a tool needs, and then the node
//! that follows from the selection and the result.

use eframe::egui::{self, RichText, Ui};

use crate::compile::Target;
use crate::editor::background::report::GraphReport;
use crate::editor::background::viewport::Viewport;
use crate::editor::curve_editor;
use crate::editor::open_graph::OpenGraph;
use crate::editor::widgets::{drop_down, labelled};
use crate::graph::{Node, NodePath};
use crate::nodes;
use crate::schema::PortType;

const LONGEST_NAME: usize = 16;

#[derive(Default)]
pub struct Selector {
    pub pinned: Option<Target>,
    /// The output that was chosen, and of which node.
    output: Target,
    target: Option<Target>,
}

/// The nodes that the 2D view and the 3D view show, unless they are pinned.
pub fn unpinned_nodes(open: &OpenGraph, result: Option<&NodePath>, report: &GraphReport) -> [Option<NodePath>; 2] {
    let type_of = |node: &NodePath| {
        let declared = open.node_at(node).and_then(|it| it.definition()?.outputs.first()).map(|port| port.ty);
        let declared = declared.filter(|ty| !matches!(ty, PortType::Any | PortType::Surface));
        declared.or(report.types.get(&Target::first_of(node.clone())).copied()).unwrap_or(PortType::Field)
    };
    let is_flat = |node: &NodePath| matches!(type_of(node), PortType::Field | PortType::Material);
    let is_empty = |node: &Node| node.is(&nodes::FRAME) || node.is(&nodes::OUTPUT) && node.wires.is_empty();
    let active = open.active_node().filter(|(_, node)| !is_empty(node));
    let active = active.map(|(name, _)| open.level.child(name));
    let flat_result = result.filter(|node| is_flat(node)).cloned();
    let Some((ty, active)) = active.map(|node| (type_of(&node), node)) else { return [flat_result, result.cloned()] };
    match ty {
        // A curve is shown over what it helps to make.
        PortType::Curve => {
            let drawing = open.active.as_ref().and_then(|name| curve_editor::drawn_by(open.graph(), name));
            let drawing = drawing.map(|name| open.level.child(name));
            [flat_result.or(drawing.clone()), result.cloned().or(drawing)]
        }
        PortType::Field | PortType::Material => [Some(active.clone()), result.cloned().or(Some(active))],
        PortType::Grass | PortType::Wind | PortType::Objects
            if result.is_some_and(|it| type_of(it) == PortType::Scene) =>
        {
            [None, result.cloned()]
        }
        _ => [flat_result, Some(active)],
    }
}

impl Selector {
    pub fn target(&self) -> Option<&Target> {
        self.target.as_ref()
    }

    /// `instead` is an output that a tool needs in place of the node's.
    pub fn follow(&mut self, open: &OpenGraph, node: Option<NodePath>, instead: Option<Target>) {
        self.pinned.take_if(|pinned| open.node_at(&pinned.node).is_none());
        self.target = self.pinned.clone().or(instead).or(node.map(|node| self.output_of(node)));
    }

    fn output_of(&self, node: NodePath) -> Target {
        if node == self.output.node { self.output.clone() } else { Target::first_of(node) }
    }

    pub fn choose_output(&mut self, target: Target) {
        self.output = target;
    }

    pub fn toggle_pin(&mut self, node: NodePath) {
        self.pinned = self.pinned.as_ref().is_none_or(|pinned| pinned.node != node).then(|| self.output_of(node));
    }

    /// The pin, the node's name, and a choice among its outputs.
    pub fn show(&mut self, ui: &mut Ui, open: &OpenGraph, viewport: Viewport) {
        let view = if viewport == Viewport::Flat { "2D" } else { "3D" };
        let pin = ui.selectable_label(self.pinned.is_some(), "📌");
        let pin =
            labelled(pin, &format!("Pin {view}")).on_hover_text("Keep showing this while you select other nodes (P)");
        if pin.clicked() {
            self.pinned = self.target.clone().filter(|_| self.pinned.is_none());
        }
        let Some(target) = self.target.clone() else { return };
        let name = target.node.0.last().map_or("", |name| name);
        let short: String = name.chars().take(LONGEST_NAME).collect();
        let label = ui.add(egui::Label::new(RichText::new(short).strong()).extend());
        let spoken = format!("{view} shows {}", target.node);
        label.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &spoken));
        ui.add_space(3.0);
        let outputs = open.interface_at(&target.node).outputs;
        let Some(shown) = outputs.get(target.output).filter(|_| outputs.len() > 1) else { return };
        drop_down(ui, &format!("Output in {view}"), &shown.name, |ui| {
            for (output, port) in outputs.iter().enumerate() {
                if ui.selectable_label(output == target.output, &*port.name).clicked() {
                    self.output = Target { output, ..target.clone() };
                    self.pinned = self.pinned.take().map(|_| self.output.clone());
                }
            }
        });
    }
}
