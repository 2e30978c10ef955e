//! These tests check the faults and the plans that the compiler gives.

use std::fs;

use glam::DVec3;
use proptest::prelude::*;

use super::*;
use crate::base::{Files, Size, color};
use crate::graph::{Document, Name, NodeGraph, Wire};
use crate::nodes;
use crate::schema::{Literal, Param, ParamType, Setting, Wiring};
use crate::testing::*;

/// `n0`, and then `count` links, in which PREVIOUS and THIS stand for their names.
fn chain(first: &str, link: &str, count: usize) -> String {
    let links = (1..=count).map(|k| link.replace("PREVIOUS", &format!("n{}", k - 1)).replace("THIS", &format!("n{k}")));
    format!("\"n0\": {first},\n{}", links.collect::<Vec<_>>().join("\n"))
}

fn text_length(nodes: &str, node: &str) -> usize {
    plan(&request(nodes, node, 64)).to_string().len()
}

const RAMP: &str = r#"(kind: "quadric", params: {"d": 0.5, "g": 0.25, "i": 0.5})"#;

#[test]
fn every_fault_is_named_with_its_place_and_spares_the_rest() {
    let nodes = r#""a": (kind: "noise_octav"),
"b": (kind: "noise_octave", params: {"frequncy": 2, "octaves": 1000000000, "gain": NaN, "tile": 3}),
"c": (kind: "output", wires: {"value": "nobody"}),
"d": (kind: "invert", wires: {"input": "e"}), "e": (kind: "invert", wires: {"input": "d"}),
"f": (kind: "image", params: {"path": "gone.png", "filtr": 1}),
"g": (kind: "stroke", wires: {"curve": "fine"}),
"h": (kind: "blur", wires: {"input": "fine.nope", "radius": "fine"}), "i": (kind: "warp"),
"j": (kind: "blur", wires: {"input": "fine", "radius": "fine"}),
"fine": (kind: "quadric", params: {"j": 0.25})"#;
    assert_mentions(
        &faults(nodes),
        &[
            "test.ron:2:13: node \"a\": unknown kind \"noise_octav\"; did you mean \"noise_octave\"?",
            "test.ron:3:38: node \"b\", parameter \"frequncy\": unknown parameter of noise_octave; did you mean \"frequency\"?",
            "\"octaves\": 1000000000 is outside the limit of 0 to 24",
            "\"gain\": NaN is not a finite number",
            "\"tile\": expected true or false, found 3",
            "test.ron:4:31: node \"c\", parameter \"value\": the wire comes from \"nobody\"",
            "closes a cycle",
            "gone.png",
            "did you mean \"filter\"?",
            "node \"i\", parameter \"input\": this input must be wired",
            "expected a curve, but \"fine\" gives a field",
            "has no output \"nope\"",
            "node \"i\", parameter \"by\": this input must be wired",
            "node \"j\", parameter \"radius\": this needs one value for the whole picture",
        ],
    );
    assert_follows(&render(nodes, "fine", 2), 0.0, |_| 0.25);
}

#[test]
fn diamonds_are_computed_once() {
    let nodes = chain(RAMP, r#""THIS": (kind: "math", wires: {"a": "PREVIOUS", "b": "PREVIOUS"}),"#, 60);
    assert!(text_length(&nodes, "n60") < 2 * text_length(&nodes, "n30"));
    assert_follows(&render(&nodes, "n60", 8), 2f64.powi(60) * 1e-6, |p| 2f64.powi(60) * (p.x + p.y / 2.0));
}

#[test]
fn chained_transforms_stay_linear_and_right() {
    // The mean of an affine function and a moved copy of it is affine again, so interpolation loses nothing.
    for (settings, undo) in [
        (r#""translate": (0.03, -0.02, 0)"#, (|p| p - DVec3::new(0.03, -0.02, 0.0)) as fn(DVec3) -> DVec3),
        (r#""translate": (0.01, 0, 0.02)"#, |p| p - DVec3::new(0.01, 0.0, 0.02)),
        (r#""rotate": 20, "pivot": 0"#, |p| glam::DMat3::from_rotation_z(-20f64.to_radians()) * p),
    ] {
        let link = format!(
            r#""THIS moved": (kind: "transform", params: {{{settings}}}, wires: {{"input": "PREVIOUS"}}),
            "THIS": (kind: "blend", wires: {{"a": "PREVIOUS", "b": "THIS moved"}}),"#
        );
        let nodes = chain(RAMP, &link, 30);
        assert!(text_length(&nodes, "n30") < 3 * text_length(&nodes, "n15"));
        assert_follows(&render(&nodes, "n30", 32), 2e-3, |mut p| {
            let mut weight = 0.5f64.powi(30);
            (0..=30).fold(0.0, |sum, k| {
                let term = weight * (p.x + p.y / 2.0 + p.z);
                (p, weight) = (undo(p), weight * f64::from(30 - k) / f64::from(k + 1));
                sum + term
            })
        });
    }
}

#[test]
fn chained_warps_stay_linear_and_right() {
    // A ramp warped by itself moves by its constant slope each time.
    let nodes = chain(
        RAMP,
        r#""THIS": (kind: "warp", params: {"strength": 0.002}, wires: {"input": "PREVIOUS", "by": "PREVIOUS"}),"#,
        20,
    );
    assert!(text_length(&nodes, "n20") < 3 * text_length(&nodes, "n10"));
    assert_follows(&render(&nodes, "n20", 32), 2e-3, |p| p.x + p.y / 2.0 - 20.0 * 0.002 * 1.25);
}

#[test]
fn a_chain_of_20_000_nodes_renders() {
    let link = r#""THIS": (kind: "math", params: {"b": 1}, wires: {"a": "PREVIOUS"}),"#;
    assert_follows(&render(&chain(RAMP, link, 20_000), "n20000", 2), 0.01, |p| 20_000.0 + p.x + p.y / 2.0);
    assert_follows(&render(&chain(r#"(kind: "number")"#, link, 2000), "n2000", 2), 0.0, |_| 2000.0);
}

#[test]
fn more_pictures_than_a_shader_can_bind_are_split() {
    let link = r#""THIS value": (kind: "math", params: {"b": 1}, wires: {"a": "PREVIOUS value"}),
        "THIS picture": (kind: "forward_difference", params: {"method": "per_pixel"}, wires: {"input": "THIS value"}),
        "THIS": (kind: "math", wires: {"a": "PREVIOUS", "b": "THIS picture"}),"#;
    let nodes = chain(r#"(kind: "number"), "n0 value": (kind: "number")"#, link, 40);
    assert_follows(&render(&nodes, "n40", 4), 0.0, |_| 820.0);
}

#[test]
fn names_and_comments_never_become_code() {
    let nodes = "// */ fn evil() {}\n\"x\\n*/ fn evil() {\": (kind: \"quadric\"), \"o\": (kind: \"output\", wires: {\"value\": \"x\\n*/ fn evil() {\"})";
    let plan = plan(&request(nodes, "", 4));
    assert!(
        plan.passes
            .iter()
            .all(|pass| matches!(&pass.work, Work::Shader(work) if !work.source(EntryPoint::PLAIN).contains("evil")))
    );
}

#[test]
fn subgraph_files_nest_and_cannot_include_themselves() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, nodes: &str| fs::write(folder.path().join(name), file_of(nodes)).unwrap();
    let using = |file: &str| {
        format!(
            r#""x": (kind: "input"), "more": (kind: "math", params: {{"b": 1}}, wires: {{"a": "x"}}),
        "inner": (kind: "subgraph", params: {{"path": "{file}"}}, wires: {{"x": "more"}}), "out": (kind: "output", wires: {{"value": "inner"}})"#
        )
    };
    write("0.ron", r#""x": (kind: "input"), "out": (kind: "output", wires: {"value": "x"})"#);
    (1..=33).for_each(|depth| write(&format!("{depth}.ron"), &using(&format!("{}.ron", depth - 1))));
    write("a.ron", &using("b.ron"));
    write("b.ron", &using("./a.ron"));
    let run = |name: &str| {
        let (file, files) = (folder.path().join(name), Files::default());
        let (mut document, origin) = (Document::load(&file).unwrap(), Origin::of_file(&file));
        assign(&mut document.graph, &origin, &files, "x.value", "100").unwrap();
        try_pixels(&Request { origin, ..request_for(document, "", Size::square(1)) })
    };
    assert_eq!(run("32.ron").unwrap().cells[0].x, 132.0);
    assert_mentions(&run("33.ron").unwrap_err(), &["deeper than the limit of 32"]);
    assert_mentions(&run("a.ron").unwrap_err(), &["a.ron includes itself"]);
}

#[test]
fn a_whole_input_refuses_a_written_fraction() {
    let group = |given: &str| {
        format!(
            r#""g": (kind: "group", params: {{{given}}}, graph: (nodes: {{
                "count": (kind: "input", params: {{"type": "whole", "value": 4}}),
                "o": (kind: "output", wires: {{"value": "count"}})}}))"#
        )
    };
    assert_follows(&render(&group(""), "g", 4), 0.0, |_| 4.0);
    assert_follows(&render(&group(r#""count": 6.0"#), "g", 4), 0.0, |_| 6.0);
    assert_mentions(&faults(&group(r#""count": 2.5"#)), &["count", "whole number", "2.5"]);
}

#[test]
fn a_picture_past_the_texture_limit_goes_in_tiles_or_is_refused() {
    let nodes = format!(
        r#""ramp": {RAMP}, "soft": (kind: "blur", wires: {{"input": "ramp"}}), "slice": (kind: "forward_difference", wires: {{"input": "ramp"}})"#
    );
    let wide = |node, width| try_pixels(&request_for(document(&nodes), node, Size::new(width, 70)));
    assert_follows(&wide("slice", 20_001).unwrap(), 1e-6, |p| p.x + p.y / 2.0);
    assert_mentions(&wide("soft", 20_001).unwrap_err(), &["node \"soft\"", "whole picture", "8192"]);
    assert_mentions(&wide("ramp", 32_769).unwrap_err(), &["32768"]);
}

/// One of the ends of the parameter's range, or a value in it.
fn extreme(param: &Param, pick: usize) -> Option<Literal> {
    let number =
        |pick: usize| [param.limit.min, param.limit.max, param.slider.max, 0f64.max(param.limit.min)][pick % 4];
    Some(match param.ty {
        ParamType::Toggle(_) => Literal::Bool(pick.is_multiple_of(2)),
        ParamType::Choice { names, .. } => Literal::text(names()[pick % names().len()]),
        ParamType::Size(_) => Literal::Integer([1, 7, 40][pick % 3]),
        ParamType::Points(_) => Literal::List(
            (0..pick % 8).map(|i| Literal::Tuple(vec![Literal::Float(number(pick / (i + 1))); 2])).collect(),
        ),
        ParamType::Vector(_) => Literal::Tuple((0..3).map(|axis| Literal::Float(number(pick >> axis))).collect()),
        ParamType::Color(_) => Literal::text(color::to_hex(glam::Vec4::splat((pick % 2) as f32))),
        ParamType::Strokes => {
            let ink = ["paint 1e6", "comb -1e6", "smooth", "paint #ff000000"][pick % 4];
            Literal::List(vec![Literal::text(format!("{ink} size {}: 0.5,0.5 -1e6,1e6,0", pick % 5))])
        }
        ParamType::Text(_) | ParamType::Path(_) | ParamType::Gradient | ParamType::Port => return None,
        _ => Literal::Float(number(pick)),
    })
}

fn assert_picture_or_clear_error(document: Document, node: &str) {
    if let Err(message) = try_pixels(&request_for(document.clone(), node, Size::new(13, 9))) {
        assert!(!message.contains("internal error") && !message.contains("device failed"), "{message}\n{document}");
    }
}

#[test]
fn every_kind_survives_its_limits() {
    use rand::{RngExt, SeedableRng};
    let mut random = rand_pcg::Pcg32::seed_from_u64(1);
    for definition in nodes::ALL.iter().cycle().take(4 * nodes::ALL.len()) {
        let mut graph: NodeGraph = document(nodes::tests::SOURCES).graph;
        let other = nodes::ALL[random.random_range(0..nodes::ALL.len())];
        for (name, definition) in [("other", other), ("subject", definition)] {
            let mut node = nodes::tests::wired(definition);
            for param in definition.params {
                let pick = random.random_range(0..1000);
                match random.random_range(0..6) {
                    0 if name == "subject"
                        && param.wiring != Wiring::None
                        && other.outputs.first().is_some_and(|port| param.accepts.takes(port.ty)) =>
                    {
                        node.wires.insert(param.name.to_string(), Wire::parse("other"));
                    }
                    1 | 2 => node.params.extend(extreme(param, pick).map(|value| (param.name.to_string(), value))),
                    _ => {}
                }
            }
            // Millions of blades in view are no fault, only slow.
            if node.is(&nodes::GRASS_FIELD) {
                node.params.insert("size".into(), Literal::Float(0.5));
                node.params.insert("density".into(), Literal::Integer(random.random_range(0..2) * 100));
            }
            graph.nodes.insert(Name::like(name), node.into());
        }
        assert_picture_or_clear_error(Document { graph, ..Document::default() }, "subject");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_mutated_example_compiles_or_says_why(
        example in prop::sample::select(crate::examples::all().into_iter().map(|it| it.text).collect::<Vec<_>>()),
        changes in prop::collection::vec((any::<prop::sample::Index>(), 0usize..9, "[-0-9e.,:\"(){}\\[\\]\\\\/*'r#草 ]{0,3}"), 1..4),
    ) {
        let mut text: Vec<char> = example.chars().collect();
        for (at, removed, inserted) in changes {
            let at = at.index(text.len());
            text.splice(at..(at + removed / 3).min(text.len()), inserted.chars());
        }
        if let Ok(document) = Document::parse(&String::from_iter(text)) {
            assert_eq!(Document::parse(&document.to_string()).unwrap().graph.nodes.len(), document.graph.nodes.len());
            let outcome = request_for(document, "", Size::square(16)).prepare(Setting::default(), &Files::default());
            if let Err(faults) = outcome.and_then(|it| it.lowered.subject(&it.target, StudioView::of_whole(&it.value))) {
                assert!(!faults.0.is_empty() && !faults.to_string().contains("internal error"), "{faults}");
            }
        }
    }
}

#[test]
fn a_light_step_after_a_shared_noise_gets_no_texture_of_its_own() {
    let passes = |last: &str| {
        let nodes = format!(
            r#""noise": (kind: "noise_octave"), "inverse": (kind: "invert", wires: {{"input": "noise"}}),
            "twice": (kind: "normal_map", wires: {{"height": "inverse"}}),
            "end": (kind: "math", wires: {{"a": "twice", "b": "{last}"}}), "half": (kind: "number")"#
        );
        plan(&request(&nodes, "end", 16)).passes.iter().map(|pass| pass.node.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(passes("noise"), ["noise", "end"]);
    assert_eq!(passes("half"), ["inverse", "end"]);
}
