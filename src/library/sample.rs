//! Wires a node to something that shows what it does.

use std::sync::LazyLock;

use super::Item;
use crate::graph::{Document, Node, Wire};
use crate::nodes;
use crate::schema::{Category, Interface, Param, PortType, Wiring};

static SOURCES: LazyLock<Document> = LazyLock::new(|| {
    Document::parse(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/library/samples.ron"))).unwrap_or_default()
});

/// `None` for a node that has nothing to show on its own, or takes long to.
pub fn of(node: &Node, interface: &Interface) -> Option<Document> {
    let category = node.definition()?.category;
    let is_blank =
        matches!(category, Category::Value | Category::Graph) && node.params.is_empty() && node.graph.is_none();
    let shows = interface.outputs.first().is_some_and(|port| PortType::Surface.takes(port.ty));
    if is_blank || !shows || matches!(category, Category::Photograph | Category::Mesh | Category::Grass) {
        return None;
    }
    let (mut document, mut node) = (SOURCES.clone(), node.clone());
    let wanted =
        |param: &&Param| param.wiring == Wiring::Required || param.prominent && matches!(&*param.name, "a" | "b");
    for param in interface.params.iter().filter(wanted) {
        node.wires.insert(param.name.to_string(), Wire::parse(source_for(param, &node.kind, category)));
    }
    let subject = document.graph.add("subject", node);
    let wires = [(nodes::output::VALUE.name.to_string(), Wire::from_first_of(&subject))].into();
    document.graph.add(Item::RESULT, Node { wires, ..Node::of(&nodes::OUTPUT) });
    Some(document)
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
