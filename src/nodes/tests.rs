//! These tests check every definition alike, and the snapshots. The modules below test nodes against formulas.

mod animation;
mod baked_grass;
mod choices;
mod copies;
mod curves;
mod edges;
mod filters;
mod footprints;
mod formulas;
mod image_files;
mod layers;
mod meshes;
mod neighbourhoods;
mod normals;
mod painting;
mod photographs;
mod plants;
mod precision;
mod regions;
mod scenes;
mod shapes;
mod slices;
mod tones;
mod transparency;
mod warps;

use std::collections::BTreeSet;

use super::*;
use crate::base::Size;
use crate::base::mesh::Shape;
use crate::compile::{Request, StudioView};
use crate::export::Depth;
use crate::graph::{Document, Name, Node, NodeGraph, Wire};
use crate::library::reference;
use crate::schema::{Literal, ParamType, PortType, Wiring};
use crate::testing::*;

/// Something of each type to wire a node to.
pub const SOURCES: &str = r#""noise": (kind: "noise_octave", params: {"octaves": 2, "amplitude": 0.66}), "star": (kind: "shape", params: {"outline": "star"}),
    "curve": (kind: "spline"), "stuff": (kind: "material", wires: {"base_color": "noise", "height": "star"}),
    "blades": (kind: "grass_field", params: {"size": 4, "density": 100}),
    "model": (kind: "mesh", params: {"path": "meshes/urn.obj"}),"#;

/// A node with its required inputs wired to [`SOURCES`], and whatever else it needs to show something.
pub fn wired(definition: &Definition) -> Node {
    let mut node = Node::of(definition);
    for param in definition.params {
        let source = match (param.accepts, &*param.name) {
            (_, "a" | "b") if param.prominent && param.accepts == PortType::Field => {
                if param.name == "a" {
                    "noise"
                } else {
                    "star"
                }
            }
            _ if param.wiring != Wiring::Required => continue,
            (PortType::Curve, _) => "curve",
            (PortType::Material, _) => "stuff",
            (PortType::Grass, _) => "blades",
            (PortType::Mesh, _) => "model",
            (_, "mask") if definition.kind == "inpaint" => "star",
            (PortType::Surface, "input") if definition.category != crate::schema::Category::Photograph => "star",
            _ => "noise",
        };
        node.wires.insert(param.name.to_string(), Wire::parse(source));
    }
    let mut set = |param: &str, value: &str| node.params.insert(param.into(), Literal::from_argument(value));
    match definition.kind {
        "image" => set("path", "images/leaves.jpg"),
        "subgraph" => set("path", "parts/grunge.ron"),
        "sdf_fill" => set("grow", "0.5"),
        "select_color" => set("color", "#bcbcbc"),
        "mesh" => set("path", "meshes/boulder.obj"),
        "paint" => set("strokes", r#"["paint 1 size 0.2: 0.2,0.3 0.5,0.7,0.4 0.9,0.4"]"#),
        "quadric" => set("a", "1"),
        "patch_synthesis" | "cluster_synthesis" => set("size", "128").or(set("exemplar_size", "64")),
        "grass_field" => set("size", "4"),
        _ => None,
    };
    node.graph = node
        .is(&GROUP)
        .then(|| document(r#""n": (kind: "checker"), "o": (kind: "output", wires: {"value": "n"})"#).graph);
    node
}

fn request_with(node: Node, name: &str, side: u32) -> Request {
    let mut document = document(SOURCES);
    document.graph.nodes.insert(Name::like("subject"), node.into());
    request_for(document, name, Size::square(side))
}

fn gives_pictures(definition: &&&Definition) -> bool {
    !["frame", "spline"].contains(&definition.kind)
}

#[test]
fn declarations_are_sound() {
    for definition in ALL {
        let names: BTreeSet<&str> = definition.params.iter().map(|param| &*param.name).collect();
        assert!(names.len() == definition.params.len() && definition.help.ends_with('.'), "{}", definition.kind);
        for param in definition.params {
            let place = format!("{}.{}", definition.kind, param.name);
            assert!(param.help.ends_with('.') && param.resolve(param.default().as_ref()).is_ok(), "{place}");
            assert!(param.limit.min <= param.slider.min && param.slider.max <= param.limit.max, "{place}");
            assert!(!matches!(param.ty, ParamType::Path(_)) || PATH_PARAMS.contains(&&*param.name), "{place}");
        }
    }
}

#[test]
fn every_output_and_choice_gives_finite_pixels() {
    for definition in ALL.iter().filter(gives_pictures) {
        let outputs = definition
            .outputs
            .iter()
            .skip(1)
            .map(|port| request_with(wired(definition), &format!("subject.{}", port.name), 12));
        let choices = definition.params.iter().flat_map(|param| {
            let names = if let ParamType::Choice { names, .. } = param.ty { names() } else { Vec::new() };
            names.into_iter().map(|choice| {
                let mut node = wired(definition);
                node.set(param, Literal::text(choice));
                request_with(node, "subject", 12)
            })
        });
        for request in outputs.chain(choices) {
            assert!(pixels(&request).cells.iter().all(|pixel| pixel.is_finite()), "{}", request.document);
        }
    }
}

#[test]
fn every_varying_parameter_reads_its_wire() {
    let is_picture = |definition: &&&Definition| definition.category != crate::schema::Category::Grass;
    let mut ignored = Vec::new();
    for definition in ALL.iter().filter(gives_pictures).filter(is_picture) {
        let mut node = wired(definition);
        let is_varying =
            |param: &&crate::schema::Param| param.wiring == Wiring::Optional && param.accepts == PortType::Field;
        let varying = definition.params.iter().filter(is_varying);
        node.wires.extend(varying.clone().map(|param| (param.name.to_string(), Wire::parse("noise"))));
        let picture = pixels(&request_with(node.clone(), "subject", 12));
        assert!(picture.cells.iter().all(|pixel| pixel.is_finite()), "{}", definition.kind);
        // A key stands for all that a pass computes, so another source must give another key.
        let keys = |node: &Node| -> Vec<_> {
            let of_output = |port: &crate::schema::Port| {
                let request = request_with(node.clone(), &format!("subject.{}", port.name), 12);
                let prepared = with_exporter(|exporter| exporter.prepare(&request)).unwrap();
                let shape = (port.ty == PortType::Material).then_some(Shape::Plane);
                let subject = prepared.subject(StudioView { shape, ..StudioView::default() }).unwrap();
                let plan = subject.plan();
                plan.outputs.iter().map(|&output| plan[output].key).collect::<Vec<_>>()
            };
            definition.outputs.iter().map(of_output).collect()
        };
        let before = keys(&node);
        for param in varying {
            let mut rewired = node.clone();
            rewired.wires.insert(param.name.to_string(), Wire::parse("star"));
            if keys(&rewired) == before {
                ignored.push(format!("{}.{}", definition.kind, param.name));
            }
        }
    }
    // These count only with further inputs, or with other settings than the defaults.
    ignored.retain(|name| !(name.contains("_synthesis.") && name.ends_with(['2', '3', '4'])));
    assert_eq!(ignored, ["switch.by", "material_mix.softness", "material_layer.hiding"]);
}

/// `scripts/update-snapshots` rewrites both kinds.
fn snapshot(name: &str, request: &Request, view: StudioView, is_scene: bool) {
    let folder = project_file("tests/snapshots");
    insta::with_settings!({ snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, format!("{:#}", plan(request)));
    });
    picture_snapshot(name, request, view, is_scene);
}

pub fn picture_snapshot(name: &str, request: &Request, view: StudioView, is_scene: bool) {
    let (kept, scratch) = (project_file(&format!("tests/snapshots/{name}.png")), tempfile::tempdir().unwrap());
    let made = if is_updating() { kept.clone() } else { scratch.path().join("made.png") };
    with_exporter(|exporter| exporter.picture(request, view, &made, Depth::Eight)).unwrap();
    let [kept, made] = [kept, made].map(|path| ::image::open(path).unwrap().to_rgba8());
    // A rounding error can flip a pixel on a hard edge, and a scene is all edges.
    let (tolerance, share) = if is_scene { (6, 0.03) } else { (2, 0.003) };
    let wrong = kept.iter().zip(made.iter()).filter(|(a, b)| a.abs_diff(**b) > tolerance).count();
    assert!(
        kept.dimensions() == made.dimensions() && wrong as f64 <= share * kept.len() as f64,
        "{name}: {wrong} samples differ"
    );
}

#[test]
fn every_node_matches_its_snapshots() {
    for definition in ALL.iter().filter(gives_pictures) {
        let is_scene = definition.category == crate::schema::Category::Grass;
        snapshot(
            &format!("node_{}", definition.kind),
            &request_with(wired(definition), "subject", 48),
            StudioView::default(),
            is_scene,
        );
    }
}

#[test]
fn every_example_matches_its_snapshots() {
    for example in crate::examples::all() {
        let document = Document::parse(example.text).unwrap();
        let result = document.graph.results()[0].1.clone();
        let view = StudioView { shape: result.is(&MATERIAL).then_some(Shape::Mesh), ..StudioView::default() };
        let request = Request { time: 0.25, ..request_for(document, "", Size::square(64)) };
        snapshot(&format!("graph_{}", example.name), &request, view, result.is(&SCENE));
    }
}

#[test]
fn the_examples_and_the_library_are_laid_out_and_use_every_kind() {
    fn visit(graph: &NodeGraph, kinds: &mut BTreeSet<String>) {
        for (name, node) in &graph.nodes {
            assert!(node.position.is_some(), "{name} has no place");
            kinds.insert(node.kind.clone());
            node.graph.iter().for_each(|inner| visit(inner, kinds));
        }
    }
    let mut kinds = BTreeSet::new();
    for path in shipped_graph_files() {
        let document = Document::load(&path).unwrap();
        assert!(!document.comment.is_empty(), "{} has no comment", path.display());
        visit(&document.graph, &mut kinds);
    }
    let unused: Vec<&str> =
        ALL.iter().map(|definition| definition.kind).filter(|kind| !kinds.contains(*kind)).collect();
    assert_eq!(unused, [""; 0]);
}

#[test]
fn few_examples_need_a_formula() {
    let examples = crate::examples::all().into_iter().filter(|example| example.text.contains(r#"kind: "expression""#));
    let names: Vec<&str> = examples.map(|example| example.name).collect();
    assert!(names.len() <= 5, "{names:?}");
}

/// Any two of them may meet in one pass.
#[test]
fn no_two_shader_files_declare_one_name() {
    let mut seen = std::collections::BTreeMap::new();
    for path in std::fs::read_dir(project_file("shaders")).unwrap().map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        // A file with bindings is a whole shader, and meets no other.
        for line in text.lines().filter(|_| !text.contains("@binding")) {
            let declared = ["fn ", "struct ", "const "].iter().find_map(|word| line.strip_prefix(word));
            let name = declared.and_then(|rest| rest.split(['(', ' ', ':']).next());
            let earlier = name.and_then(|name| seen.insert(name.to_owned(), path.clone()));
            assert_eq!(earlier, None, "{line} is also in {}", path.display());
        }
    }
}

#[test]
fn the_reference_is_current() {
    let page = project_file("docs/nodes.md");
    if is_updating() {
        std::fs::write(&page, reference::markdown()).unwrap();
    }
    let kept = std::fs::read_to_string(page).unwrap().replace("\r\n", "\n");
    assert!(kept == reference::markdown(), "docs/nodes.md is out of date: run scripts/update-snapshots");
}
