//! These tests check that documents are read and written faithfully, and that edits and their history keep them whole.

use std::collections::BTreeSet;

use glam::Vec2;
use proptest::prelude::*;

use super::*;
use crate::base::Size;
use crate::nodes;
use crate::schema::Literal;
use crate::testing::*;

const CHAIN: &str = r##"
    "rings": (kind: "quadric", params: {"a": 3, "e": 2.5}),
    "grain": (kind: "noise_octave", params: {"frequency": (4, 4, 1), "interpolation": "linear"}, wires: {"base": "rings"}),
    "twice": (kind: "math", params: {"op": "multiply"}, wires: {"a": "grain", "b": "rings"}),
    "paint": (kind: "color_ramp", params: {"repeat": true, "stops": [(0, "#102030"), (1, "#ffeedd")]}, wires: {"input": "twice"}),
    "out": (kind: "output", wires: {"value": "paint"}),"##;

fn names(list: &[&str]) -> BTreeSet<Name> {
    list.iter().map(|name| Name::like(name)).collect()
}

fn picture_of(document: &Document) -> crate::base::Grid<glam::Vec4> {
    pixels(&request_for(document.clone(), "", Size::square(16)))
}

fn literal() -> impl Strategy<Value = Literal> {
    let leaf = prop_oneof![
        any::<bool>().prop_map(Literal::Bool),
        any::<i64>().prop_map(Literal::Integer),
        (prop::num::f64::NORMAL | prop::num::f64::INFINITE).prop_map(Literal::Float),
        "(?s).{0,8}".prop_map(Literal::text),
        Just(Literal::Verbatim("Future(mode: Some('x'), map: {1: 2})".into())),
    ];
    leaf.prop_recursive(3, 12, 4, |inner| {
        let items = || prop::collection::vec(inner.clone(), 0..4);
        prop_oneof![items().prop_map(Literal::Tuple), items().prop_map(Literal::List)]
    })
}

fn graph(depth: u32) -> BoxedStrategy<NodeGraph> {
    let inner = if depth == 0 { Just(None).boxed() } else { prop::option::weighted(0.2, graph(depth - 1)).boxed() };
    let node = (
        prop::sample::select(vec!["math", "image", "from_the_future"]),
        prop::collection::btree_map("path|x[a-z\"\\\\ 草]{0,4}", literal(), 0..4),
        prop::collection::btree_map(
            "w[a-z]{0,3}",
            "[a-c]{1,2}(\\.[a-z]{1,3})?".prop_map(|text| Wire::parse(&text)),
            0..3,
        ),
        prop::option::of(prop::array::uniform2(-1e4f32..1e4)),
        "([a-z\"*/草]{1,9}(\n[a-z]{1,5})?)?",
        (any::<bool>(), inner),
    );
    let node = node.prop_map(|(kind, params, wires, position, comment, (bypass, graph))| {
        Node {
            kind: kind.into(),
            params,
            wires,
            position: position.map(Vec2::from),
            comment,
            bypass,
            graph,
            ..Node::default()
        }
        .into()
    });
    prop::collection::btree_map("(?s)[^.=]{1,6}".prop_map(|name| Name::like(&name)), node, 0..5)
        .prop_map(|nodes| NodeGraph { nodes })
        .boxed()
}

fn edit(graph: &mut NodeGraph, [action, first, second]: [usize; 3]) {
    let all: Vec<Name> = graph.nodes.keys().cloned().collect();
    let pick = |index: usize| all.get(index % all.len().max(1)).cloned().unwrap_or(Name::like("none"));
    let (a, b) = (pick(first), pick(second));
    let both = BTreeSet::from([a.clone(), b.clone()]);
    match action % 11 {
        0 => drop(graph.add("new", Node::of(nodes::ALL[first % nodes::ALL.len()]))),
        1 => graph.remove(&BTreeSet::from([a])),
        2 => drop(graph.connect(Wire::from_first_of(&a), &b, "a")),
        3 => drop(graph.disconnect(&a, "input")),
        4 => graph.shift(&both, Vec2::splat(second as f32)),
        5 => drop(graph.rename(&[], &a, &b)),
        6 => drop(graph.merge(graph.excerpt(&both), Vec2::ONE)),
        7 => drop(graph.group(&both)),
        8 => drop(graph.ungroup(&a)),
        9 => arrange(graph, &all.iter().cloned().collect(), &|_| 100.0),
        _ => drop(graph.node_mut(&a).map(|node| node.params.insert("b".into(), Literal::Integer(second as i64)))),
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn saving_and_loading_changes_nothing(graph in graph(1), comment in "([a-z]{1,9}\n[a-z]{1,9})?") {
        let document = Document { comment, graph };
        let text = document.to_string();
        assert_eq!(Document::parse(&text).unwrap(), document, "{text}");
    }

    #[test]
    fn undoing_all_and_redoing_all_gives_the_same_files(edits in prop::collection::vec(([0usize..99, 0..99, 0..99], 0u64..3), 1..30)) {
        let mut history = History::new(document(CHAIN));
        let (first, start) = (history.document().to_string(), history.revision());
        for (choices, gesture) in edits {
            history.edit((gesture > 0).then_some(Gesture(gesture)), |graph| edit(graph, choices));
        }
        let (last, end) = (history.document().to_string(), history.revision());
        while history.can_undo() {
            history.undo();
        }
        assert_eq!((history.document().to_string(), history.revision()), (first, start));
        while history.can_redo() {
            history.redo();
        }
        assert_eq!((history.document().to_string(), history.revision()), (last, end));
    }
}

#[test]
fn one_changed_value_is_one_changed_line() {
    let mut document = document(CHAIN);
    let before = document.to_string();
    document.graph.node_mut("rings").unwrap().params.insert("a".into(), Literal::number(0.1));
    let after = document.to_string();
    let changed: Vec<&str> = before.lines().zip(after.lines()).filter(|(a, b)| a != b).map(|(_, b)| b.trim()).collect();
    assert_eq!((changed, before.lines().count()), (vec!["\"a\": 0.1,"], after.lines().count()));
}

#[test]
fn ordinary_variations_of_the_text_mean_the_same() {
    let plain = file_of(CHAIN);
    let expected = picture_of(&Document::parse(&plain).unwrap());
    for varied in [
        plain.replace('\n', "\r\n"),
        format!("// A comment\n{plain}").replace('\n', "\r"),
        plain.replace(": ", " /* why \" not */ : ").replace(",\n", ", // \"odd\" )\n") + " // the end",
        plain.replace("}", ",}").replace(",\n,}", "}"),
        plain
            .replace("noise_octave", " Noise Octave ")
            .replace("\"linear\"", "\"LINEAR \"")
            .replace("\"frequency\"", "\"Frequency \""),
        plain
            .replace("\"multiply\"", "multiply")
            .replace("(4, 4, 1)", "[4.0, 4e0, +1]")
            .replace("\"b\": \"rings\"", "\"b\": \" rings.Value\""),
    ] {
        assert_eq!(picture_of(&Document::parse(&varied).expect(&varied)), expected, "{varied}");
    }
}

#[test]
fn backslashes_in_a_path_are_separators_even_unescaped() {
    let image = |path: &str| render(&format!(r#""i": (kind: "image", params: {{"path": "{path}"}})"#), "i", 4);
    assert_eq!(image(r"images\\leaves.jpg"), image("images/leaves.jpg"));
    assert_eq!(image(r"parts\..\images\leaves.jpg"), image("images/leaves.jpg"));
    assert_mentions(&faults(r#""i": (kind: "image", params: {"path": "a\new\tile.png"})"#), &["a/new/tile.png"]);
}

#[test]
fn what_cannot_be_read_is_named_with_its_place() {
    let error = |text: &str| Document::parse(text).unwrap_err().to_string();
    assert_mentions(
        &error(&file_of("\"a\": (kind: \"math\"),\n  \"a\": (kind: \"math\")")),
        &["3:3", "duplicate node name \"a\""],
    );
    assert_mentions(&error(&file_of(r#""a": (kind: "math", params: {"a": 1, "A": 2})"#)), &["2:38", "duplicate"]);
    assert_mentions(&error(&file_of(r#""a": (kind: "math", parms: {})"#)), &["2:", "parms"]);
    assert_mentions(&error(&file_of(r#""a": (kind: "math" "b")"#)), &["2:", "syntax error"]);
    assert_mentions(&error(&file_of(r#""a.b": (kind: "math")"#)), &["2:1", "a.b"]);
    assert_mentions(&error("(version: 2, sheets: [])"), &["version 2", "newer"]);
    assert_mentions(
        &error(&file_of(&format!(r#""a": (kind: "math", params: {{"a": {}}})"#, "[".repeat(100_000)))),
        &["nested too deeply"],
    );
}

#[test]
fn the_fixture_of_version_1_opens_whole() {
    let text = include_str!("../../tests/fixtures/graph-v1.ron");
    let document = Document::parse(text).unwrap();
    assert_eq!(document.to_string(), text.replace("\r\n", "\n"));
    assert_follows(&pixels(&request_for(document, "out", Size::square(8))), 1e-6, |p| 3.0 * p.x);
}

#[test]
fn a_cycle_is_refused_with_the_reason() {
    let mut graph = document(CHAIN).graph;
    let refusal = graph.connect(Wire::parse("paint"), &Name::like("rings"), "j").unwrap_err().to_string();
    assert_mentions(&refusal, &["cycle", "paint", "rings"]);
    assert_eq!(graph, document(CHAIN).graph);
}

#[test]
fn grouping_exposing_renaming_and_ungrouping_keep_the_picture() {
    let mut document = document(CHAIN);
    let expected = picture_of(&document);
    assert_mentions(&document.graph.group(&names(&["rings", "twice"])).unwrap_err(), &["\"grain\" lies between"]);
    let group = document.graph.group(&names(&["grain", "twice"])).unwrap();
    assert_eq!((document.graph.nodes.len(), picture_of(&document)), (4, expected.clone()));
    let level = [group.clone()];
    let frequency = nodes::NOISE_OCTAVE.interface().param("frequency").unwrap().clone();
    document.graph.level_mut(&level).unwrap().expose(&Name::like("grain"), &frequency).unwrap();
    document.graph.rename(&level, &Name::like("rings"), "base").unwrap();
    let output = document.graph.level(&level).unwrap().results()[0].0.clone();
    document.graph.rename(&level, &output, "result").unwrap();
    assert_eq!(picture_of(&document), expected);
    document.graph.node_mut(&group).unwrap().params.insert("frequency".into(), Literal::Integer(9));
    let finer = picture_of(&document);
    assert_ne!(finer, expected);
    document.graph.ungroup(&group).unwrap();
    assert_eq!((document.graph.nodes.len(), picture_of(&document)), (6, finer));
}

#[test]
fn arranged_nodes_flow_to_the_right_and_do_not_overlap() {
    let mut graph = Document::load(&project_file("graphs/brick_wall.ron")).unwrap().graph;
    graph.nodes.retain(|_, node| !node.is(&nodes::FRAME));
    let all = graph.nodes.keys().cloned().collect();
    arrange(&mut graph, &all, &|_| 200.0);
    for (name, node) in &graph.nodes {
        assert!(
            node.wires
                .values()
                .all(|wire| graph.nodes[wire.node.as_str()].place_on_canvas().x < node.place_on_canvas().x)
        );
        for (other, apart) in
            graph.nodes.iter().map(|(other, it)| (other, (it.place_on_canvas() - node.place_on_canvas()).abs()))
        {
            assert!(other == name || apart.x > NODE_WIDTH || apart.y > 200.0, "{name} overlaps {other}");
        }
    }
}

#[test]
fn ungrouping_makes_room_only_if_it_must() {
    let text = r#"(version: 1, nodes: {"a": (kind: "checker"), "b": (kind: "invert", wires: {"input": "a"}),
        "c": (kind: "invert", wires: {"input": "b"}), "out": (kind: "output", wires: {"value": "c"})},
        layout: {"a": (0, 0), "b": (250, 0), "c": (500, 0), "out": (750, 0)})"#;
    for (out, expected) in [(750.0, 750.0), (480.0, 710.0)] {
        let mut graph = Document::parse(text).unwrap().graph;
        let group = graph.group(&["b", "c"].map(Name::like).into()).unwrap();
        graph.node_mut(&Name::like("out")).unwrap().position = Some(glam::Vec2::X * out);
        graph.ungroup(&group).unwrap();
        let columns = ["a", "b", "c", "out"].map(|name| graph.node(name).unwrap().place_on_canvas().x);
        assert_eq!(columns, [0.0, 250.0, 500.0, expected]);
    }
}

#[test]
fn exposed_parameters_get_places_of_their_own() {
    let mut graph = document(r#""n": (kind: "noise_octave")"#).graph;
    let params = crate::nodes::NOISE_OCTAVE.params.iter().filter(|it| ["gain", "octaves", "seed"].contains(&&*it.name));
    let inputs: Vec<Name> = params.map(|param| graph.expose(&Name::like("n"), param).unwrap()).collect();
    assert_eq!(
        inputs.iter().map(|name| graph.nodes[name].place_on_canvas().y).collect::<Vec<_>>(),
        [0.0, 250.0, 500.0]
    );
}

#[test]
fn the_history_keeps_the_last_thousand_steps() {
    let mut history = History::new(document(r#""n": (kind: "number")"#));
    for step in 1..=1010 {
        history.edit(None, |graph| graph.add("added", Node::of(&nodes::OUTPUT).at(Vec2::splat(step as f32))));
    }
    while history.can_undo() {
        history.undo();
    }
    assert_eq!(history.document().graph.nodes.len(), 11);
}
