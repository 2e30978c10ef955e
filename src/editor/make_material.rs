//! The editor offers to turn a newly added photograph into a material. If the artist accepts, it adds the chain of
//! nodes that does so.

use std::collections::BTreeSet;

use eframe::egui::{self, Align2, Rect, RichText, vec2};
use glam::Vec2;

use super::documents::Documents;
use super::open_graph::OpenGraph;
use super::status::Status;
use super::theme;
use crate::compile::Origin;
use crate::graph::{Document, Name, Node, NodeGraph, Wire};
use crate::nodes::{self, image, output, perspective_crop};
use crate::schema::{Constant, Definition, Literal};

/// The distance between two nodes of the chain.
const PITCH: f32 = 200.0;
/// A phone's twelve million pixels would make every later edit slow.
const WORKING_SIDE: i64 = 2048;

/// Shown at the foot of the `canvas` while a colour image that nothing reads is selected, as one just dropped is.
pub fn offer(ctx: &egui::Context, canvas: Rect, documents: &mut Documents, status: &mut Status) {
    let Some(photo) = unused_photograph(&documents.current().open) else { return };
    let area = egui::Area::new(egui::Id::new("make a material")).pivot(Align2::CENTER_BOTTOM);
    let area = area.fixed_pos(canvas.center_bottom() - vec2(0.0, 24.0)).order(egui::Order::Middle);
    let offer = |ui: &mut egui::Ui| {
        ui.label("Square this photograph, even its light, make it tile and give it relief?");
        let label = RichText::new("Make a material").color(egui::Color32::BLACK);
        ui.add(egui::Button::new(label).fill(theme::ACCENT)).clicked()
    };
    let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(10.0);
    if area.show(ctx, |ui| frame.show(ui, |ui| ui.horizontal(offer).inner).inner).inner {
        make_material(&photo, documents);
        status.say("Select perspective_crop to drag the photograph's corners".to_owned());
    }
}

fn make_material(photo: &Name, documents: &mut Documents) {
    let open = &documents.current().open;
    // A second result would leave it unclear which one is exported, so the material then gets a document of its own.
    if open.graph().results().iter().any(|(_, result)| !result.wires.is_empty()) {
        let mut graph = open.graph().excerpt(&BTreeSet::from([photo.clone()]));
        graph.drop_loose_wires();
        let origin = Origin::in_folder(&open.origin.folder);
        let mut own = OpenGraph::new(Document { comment: String::new(), graph }, origin, photo);
        own.saved = None;
        documents.add(own);
    }
    let tab = documents.current_mut();
    let material = tab.open.edit(|graph| add_chain(graph, photo));
    tab.open.select(material);
    tab.canvas.fit_all();
}

fn unused_photograph(open: &OpenGraph) -> Option<Name> {
    let (name, node) = open.active_node().filter(|(_, node)| node.is(&nodes::IMAGE))?;
    let is_read = open.graph().nodes.values().flat_map(|node| node.wires.values()).any(|wire| wire.node == **name);
    let srgb = image::ImageColorSpace::Srgb as usize;
    let is_colour = matches!(node.value(&image::COLOR_SPACE), Some(Constant::Choice(index)) if index == srgb);
    let has_file = node.params.contains_key(&*image::PATH.name);
    (is_colour && has_file && !is_read).then(|| name.clone())
}

/// Returns the material.
fn add_chain(graph: &mut NodeGraph, photo: &Name) -> Option<Name> {
    let mut place = graph.node(photo)?.place_on_canvas();
    let mut next_place = || {
        place += Vec2::X * PITCH;
        place
    };
    let mut last = photo.clone();
    let chain: [&Definition; 4] =
        [&nodes::PERSPECTIVE_CROP, &nodes::DELIGHT, &nodes::MAKE_TILEABLE, &nodes::PHOTO_MATERIAL];
    for definition in chain {
        let mut node = Node::of(definition).at(next_place());
        if node.is(&nodes::PERSPECTIVE_CROP) {
            node.set(&perspective_crop::LONGEST_SIDE, Literal::Integer(WORKING_SIDE));
        }
        node.wires.insert(definition.params[0].name.to_string(), Wire::from_first_of(&last));
        last = graph.add(definition.kind, node);
    }
    let unwired = graph.results().into_iter().find(|(_, node)| node.is(&nodes::OUTPUT)).map(|(name, _)| name.clone());
    if let Some(result) = unwired.and_then(|name| graph.node_mut(&name)) {
        result.wires.insert(output::VALUE.name.to_string(), Wire::from_first_of(&last));
        result.position = Some(next_place());
    }
    Some(last)
}
