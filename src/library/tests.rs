//! These tests check the shipped kinds and presets, their snapshots, and saving to the personal folder.

use std::collections::BTreeSet;
use std::fs;

use super::*;
use crate::base::Size;
use crate::base::mesh::Shape;
use crate::compile::{Origin, Request, StudioView};
use crate::graph::Name;
use crate::schema::{Category, Literal, PortType};
use crate::testing::*;

fn built_in() -> Library {
    Library::new(project_file("library/no such folder"))
}

fn shipped_items(library: &Library) -> impl Iterator<Item = &LibraryItem> {
    library.items().filter(|item| item.item_origin == ItemOrigin::Kind && shipped::find(&item.name).is_some())
}

fn sample_request(item: &LibraryItem, side: u32) -> Request {
    request_for(Document::clone(item.sample().unwrap()), LibraryItem::RESULT, Size::square(side))
}

#[test]
fn every_file_is_a_kind_with_its_help() {
    let library = built_in();
    let files = shipped_graph_files().into_iter().filter(|path| path.starts_with(project_file("library")));
    let stems: BTreeSet<String> = files.map(|path| path.file_stem().unwrap().to_string_lossy().into_owned()).collect();
    assert_eq!(stems, shipped_items(&library).map(|item| item.name.clone()).collect());
    for LibraryItem { name, help, definition, interface, .. } in shipped_items(&library) {
        assert!(nodes::find(name).is_none() && help.ends_with('.') && !definition.synonyms.is_empty(), "{name}");
        assert!(interface.params.iter().all(|param| param.help.ends_with('.')), "{name}");
        assert!(
            !interface.outputs.is_empty() && interface.outputs.iter().all(|port| port.ty != PortType::Any),
            "{name}"
        );
    }
    assert!(shipped_items(&library).filter(|item| item.definition.category == Category::Grunge).count() >= 8);
}

#[test]
fn every_item_with_a_picture_compiles_and_no_two_presets_are_alike() {
    let library = built_in();
    let mut seen = BTreeSet::new();
    for item in library.items().filter(|item| item.sample().is_some()) {
        let plan = plan(&sample_request(item, 32));
        let mut keys: Vec<_> = plan.outputs.iter().map(|&pass| plan[pass].key).collect();
        // The passes of a scene are only its maps.
        if item.definition.category == Category::Grass {
            keys.push(crate::base::KeyBuilder::default().with_numbers(&pixels(&sample_request(item, 32)).cells).key());
        }
        let is_new = seen.insert(keys);
        assert!(is_new || item.item_origin == ItemOrigin::Kind, "{}", item.name);
    }
    let files = fs::read_dir(project_file("library/presets")).unwrap();
    let written: usize = files.map(|file| Document::load(&file.unwrap().path()).unwrap().graph.nodes.len()).sum();
    let presets: Vec<&LibraryItem> = library.items().filter(|item| item.item_origin == ItemOrigin::Preset).collect();
    assert_eq!(presets.len(), written);
    for LibraryItem { name, node, interface, .. } in presets {
        let fits = |param: &String| interface.param(param).and_then(|param| node.value(param)).is_some();
        assert!(node.params.keys().all(fits), "{name}");
    }
}

/// These pictures are what "a released kind never changes" is held to.
#[test]
fn every_shipped_graph_matches_its_snapshots() {
    for item in shipped_items(&built_in()) {
        let shape = (item.definition.category == Category::Weathering).then_some(Shape::Plane);
        let name = format!("library_{}", item.name);
        nodes::tests::picture_snapshot(
            &name,
            &sample_request(item, 64),
            StudioView { shape, ..StudioView::default() },
            false,
        );
    }
}

#[test]
fn noises_and_grunge_maps_tile_and_look_alike_at_any_size() {
    let library = built_in();
    let is_map = |item: &&LibraryItem| matches!(item.definition.category, Category::Noise | Category::Grunge);
    for LibraryItem { name, .. } in shipped_items(&library).filter(is_map) {
        let nodes = format!(
            r#""x": (kind: "{name}"), "next": (kind: "transform", params: {{"translate": (1, -1, 0)}}, wires: {{"input": "x"}}),
            "soft": (kind: "blur", params: {{"radius": 0.06}}, wires: {{"input": "x"}})"#
        );
        let [here, next] = ["x", "next"].map(|node| render(&nodes, node, 128));
        let differences = here.cells.iter().zip(&next.cells).map(|(a, b)| (a.x - b.x).abs());
        assert!(differences.sum::<f32>() / 16_384.0 < 2e-3, "{name} does not repeat");
        assert!(here.cells.iter().all(|it| (0.0..=1.001).contains(&it.x)), "{name} leaves 0..1");
        let [small, large] = [128, 384].map(|side| render(&nodes, "soft", side));
        let apart =
            places(small.size).map(|(x, y)| (around(&small, x, y).x - around(&large, 3 * x + 1, 3 * y + 1).x).abs());
        assert!(apart.sum::<f32>() / 16_384.0 < 0.04, "{name} changes with the size");
    }
}

#[test]
fn a_shipped_kind_becomes_a_group_with_the_same_picture() {
    let mut document = document(r#""x": (kind: "Clouds", params: {"scale": 5, "seed": 3})"#);
    let before = pixels(&request_for(document.clone(), "x", Size::square(16)));
    assert!(document.graph.node_mut("x").unwrap().embed("".as_ref(), &Files::default()).unwrap());
    let saved = Document::parse(&document.to_string()).unwrap();
    assert!(saved.graph.node("x").unwrap().is(&nodes::GROUP));
    assert_eq!(largest_difference(&before, &pixels(&request_for(saved, "x", Size::square(16)))), 0.0);
}

#[test]
fn faults_of_a_shipped_kind_name_their_cause() {
    assert_mentions(&faults(r#""x": (kind: "edge_waer")"#), &["did you mean \"edge_wear\""]);
    assert_mentions(&faults(r#""x": (kind: "rust")"#), &["parameter \"material\"", "must be wired"]);
    let wrong = r#""n": (kind: "checker"), "x": (kind: "rust", params: {"amuont": 1}, wires: {"material": "n"})"#;
    assert_mentions(&faults(wrong), &["expected a material", "did you mean \"amount\""]);
}

#[test]
fn a_saved_group_opens_whole_on_another_machine() {
    let [home, work, abroad] = [(); 3].map(|()| tempfile::tempdir().unwrap());
    fs::create_dir(work.path().join("parts")).unwrap();
    image::GrayImage::from_pixel(2, 2, [51].into()).save(work.path().join("parts/grey.png")).unwrap();
    let part = r#""i": (kind: "image", params: {"path": "grey.png", "color_space": "data"}), "gain": (kind: "input"),
        "m": (kind: "math", params: {"op": "multiply"}, wires: {"a": "i", "b": "gain"}), "o": (kind: "output", wires: {"value": "m"})"#;
    fs::write(work.path().join("parts/part.ron"), file_of(part)).unwrap();
    let used = document(
        r#""mine": (kind: "subgraph", params: {"path": "parts/part.ron", "gain": 3}, wires: {"gain": "gone"})"#,
    );
    Library::new(home.path().into())
        .personal
        .save(&Name::like("a/b: 石"), used.graph.node("mine").unwrap(), work.path())
        .unwrap();
    drop(work);

    let library = Library::new(home.path().into());
    let [item] = library.personal.items() else { panic!("{:?}", library.personal.faults) };
    assert_eq!(item.name, "a_b_ 石");
    let mut graph = NodeGraph::default();
    graph.add("x", item.node(abroad.path()));
    let copies = library.personal.gather(&graph, abroad.path(), abroad.path()).unwrap();
    let copied = |old: &str| crate::base::files::reference_from(abroad.path(), &copies[old]);
    graph.nodes.values_mut().for_each(|node| Node::change_paths(node, &copied));
    drop(home);

    let request = request_for(Document { graph, ..Document::default() }, "x", Size::square(2));
    assert_follows(&pixels(&Request { origin: Origin::in_folder(abroad.path()), ..request }), 1e-6, |_| 0.6);
}

#[test]
fn saving_replaces_nothing_and_a_bad_file_hides_no_other() {
    let home = tempfile::tempdir().unwrap();
    let mut library = Library::new(home.path().join("library"));
    for rows in [3, 3, 4] {
        let node = Node { params: [("rows".to_owned(), Literal::Integer(rows))].into(), ..Node::of(&nodes::BRICKS) };
        library.personal.save(&Name::like("wall"), &node, home.path()).unwrap();
    }
    let write = |name: &str, text: &str| fs::write(home.path().join("library").join(name), text).unwrap();
    write("broken.ron", "(version: 1, nodes: {");
    write("loop.ron", &file_of(r#""x": (kind: "subgraph", params: {"path": "loop.ron"})"#));
    write("whole.ron", &file_of(r#""n": (kind: "checker"), "o": (kind: "output", wires: {"value": "n"})"#));
    library.personal.refresh();
    let names: Vec<&str> = library.personal.items().iter().map(|item| item.name.as_str()).collect();
    assert_eq!(names, ["wall 2", "wall", "whole"]);
    assert_eq!(library.presets("bricks").filter(|item| item.item_origin == ItemOrigin::Personal).count(), 2);
    assert_mentions(&library.personal.faults.join("\n"), &["broken.ron:", "loop.ron: subgraphs are nested deeper"]);

    let missing = document(r#""i": (kind: "image", params: {"path": "gone.png"})"#);
    let refusal = library.personal.save(&Name::like("i"), missing.graph.node("i").unwrap(), home.path()).unwrap_err();
    assert_mentions(&refusal.to_string(), &["cannot read", "gone.png"]);
}
