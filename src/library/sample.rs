//! A sample is a small graph that shows what a node does. The node's inputs are wired to sources from
//! `library/samples.ron`, or, if it makes grass, it is put in a scene.

use std::sync::LazyLock;

use super::LibraryItem;
use crate::graph::{Document, Node, Wire};
use crate::nodes::{self, grass_field, scene};
use crate::schema::{Category, Constant, Interface, Literal, Param, PortType, Wiring};

static SOURCES: LazyLock<Document> = LazyLock::new(|| {
    Document::parse(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/library/samples.ron"))).unwrap_or_default()
});

/// `None` for a node that has nothing to show on its own, or takes long to.
pub fn of(node: &Node, interface: &Interface) -> Option<Document> {
    let first = interface.outputs.first().map(|port| port.ty);
    if first == Some(PortType::Grass) && interface.params.iter().all(|param| param.wiring != Wiring::Required) {
        return Some(of_grass(node, interface));
    }
    let category = node.definition()?.category;
    let is_blank =
        matches!(category, Category::Value | Category::Graph) && node.params.is_empty() && node.graph.is_none();
    let shows = interface.outputs.first().is_some_and(|port| PortType::Surface.takes(port.ty));
    if is_blank || !shows || matches!(category, Category::Photograph | Category::Mesh | Category::Grass) {
        return None;
    }
    let mut document = SOURCES.clone();
    let mut node = node.clone();
    let wanted =
        |param: &&Param| param.wiring == Wiring::Required || param.prominent && matches!(&*param.name, "a" | "b");
    for param in interface.params.iter().filter(wanted) {
        node.wires.insert(param.name.to_string(), Wire::parse(source_for(param, &node.kind, category)));
    }
    let subject = document.graph.add("subject", node);
    let wires = [(nodes::output::VALUE.name.to_string(), Wire::from_first_of(&subject))].into();
    document.graph.add(LibraryItem::RESULT, Node { wires, ..Node::of(&nodes::OUTPUT) });
    Some(document)
}

/// A small patch, seen from so near that single plants show.
fn of_grass(node: &Node, interface: &Interface) -> Document {
    let mut document = Document::default();
    let mut node = node.clone();
    let height = match interface.param(&grass_field::HEIGHT.name).and_then(|param| node.value(param)) {
        Some(Constant::Numeric(value, _)) => value.x.max(0.01),
        _ => 0.4,
    };
    if let Some(size) = interface.param(&grass_field::SIZE.name) {
        node.set(size, Literal::numbers(&[(12.0 * height).min(8.0); 2]));
    }
    let subject = document.graph.add("subject", node);
    let mut view = Node::of(&nodes::SCENE);
    view.wires.insert("grass".to_owned(), Wire::from_first_of(&subject));
    view.set(&scene::EYE, Literal::numbers(&[0.0, 1.55 * height, 0.9 * height]));
    view.set(&scene::TARGET, Literal::numbers(&[0.0, 0.8 * height, -0.3 * height]));
    view.params.insert("sun_azimuth".to_owned(), Literal::number(130.0));
    view.params.insert("sun_elevation".to_owned(), Literal::number(45.0));
    document.graph.add(LibraryItem::RESULT, view);
    document
}

/// The name of a node in `library/samples.ron`.
fn source_for(param: &Param, kind: &str, category: Category) -> &'static str {
    match (param.accepts, &*param.name, category) {
        (PortType::Curve, ..) => "curve",
        (PortType::Material, ..) => "tiling",
        (PortType::Surface, ..) => "pebble.dome",
        (_, "b", Category::Shape) => "disc",
        (_, _, Category::Shape) => "star",
        (_, "by" | "b", _) => "noise",
        (_, "mask", _) => "tiles.mask",
        (_, "at" | "local", _) => "tiles.local",
        (_, "randoms", _) => "tiles.randoms",
        _ if ["greyscale", "hsv", "replace_color", "select_color"].contains(&kind) => "colors",
        _ if kind == "edge_detect" => "tiles.random",
        _ if kind.starts_with("region_") => "noise",
        _ => "relief",
    }
}
