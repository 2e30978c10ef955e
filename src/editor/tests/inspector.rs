//! The inspector is tested here: its sections, numbers, colours, histogram and exposed choices.

use super::*;
use crate::schema::{Constant, Handles};

#[test]
fn every_section_and_handle_names_a_parameter_of_its_node() {
    for definition in crate::nodes::ALL {
        let index = |param: &crate::schema::Param| definition.params.iter().position(|it| it.name == param.name);
        let starts: Vec<_> = definition.sections.iter().map(|section| index(section.first)).collect();
        assert!(starts.is_sorted() && !starts.contains(&None), "{}", definition.kind);
        let handled: Vec<_> = match definition.handles {
            Handles::None => Vec::new(),
            Handles::Frame(it) => {
                [it.position, it.pivot, Some(it.rotation), Some(it.size)].into_iter().flatten().collect()
            }
            Handles::Levels(it) => it.levels.iter().chain(it.gamma).chain([it.input]).collect(),
        };
        assert!(handled.into_iter().all(|param| index(param).is_some()), "{}", definition.kind);
    }
}

#[test]
fn a_section_folds_and_a_number_takes_a_sum() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node noise");
    for (typed, value) in [("5*2", "10"), ("(1+2)^2 / 3", "3"), ("2*", "3")] {
        editor.click("octaves");
        editor.enter(typed);
        assert_eq!(editor.param("noise", "octaves"), value);
    }
    editor.click("Section Octaves");
    editor.steps(30);
    assert!(!editor.shows("About gain") && editor.shows("About seed"));
}

#[test]
fn linked_parts_of_a_vector_keep_their_proportions() {
    let mut editor = Editor::with_file(&file_of(r#""v": (kind: "vector", params: {"value": (0.1, 0.2, 0.0)})"#));
    editor.click("Node v");
    editor.click("Link value");
    editor.click("value y");
    editor.one_step(|editor| editor.enter("0.6"));
    assert_eq!(editor.param("v", "value"), "(0.3, 0.6, 0.0)");
}

#[test]
fn levels_are_dragged_on_the_histogram() {
    let mut editor = Editor::with_file(&file_of(
        r#""g": (kind: "gradient"), "l": (kind: "levels", wires: {"input": "g"}), "t": (kind: "threshold", wires: {"input": "g"})"#,
    ));
    for (node, param, share, expected) in
        [("l", "from_low", 0.2, 0.2), ("l", "gamma", 0.4, 2.0), ("t", "level", 0.7, 0.7)]
    {
        editor.click(&format!("Node {node}"));
        editor.until(|editor| editor.shows("Histogram from 0 to 1"));
        let (handle, chart) = (editor.rect(&format!("Handle {param}")).center(), editor.rect("Histogram from 0 to 1"));
        editor.one_step(|editor| editor.drag(handle, chart.lerp_inside([share, 1.0])));
        assert!((editor.numbers(node, param)[0] - expected).abs() < 0.02, "{}", editor.text());
    }
}

#[test]
fn a_colour_is_picked_by_hue_saturation_and_value_or_by_hex() {
    let mut editor = Editor::with_file(&file_of(r##""c": (kind: "color", params: {"value": "#ff0000"})"##));
    editor.click("Node c");
    editor.click("Pick value");
    for (field, typed, expected) in [("Hue", "120", "#00ff00"), ("Value", "40", "#006600"), ("Hex", "f80", "#ff8800")] {
        editor.click(field);
        editor.enter(typed);
        assert_eq!(editor.param("c", "value"), format!("{expected:?}"));
    }
    let pad = editor.rect("Saturation and value");
    editor.one_step(|editor| editor.drag(pad.center(), pad.left_top() - vec2(5.0, 5.0)));
    assert_eq!(editor.param("c", "value"), "\"#ffffff\"");
}

#[test]
fn a_colour_and_a_gradient_are_picked_from_another_nodes_picture() {
    let mut editor = Editor::with_file(&file_of(
        r##""g": (kind: "gradient"), "c": (kind: "color"), "copy": (kind: "color_ramp", wires: {"input": "g"}),
        "flag": (kind: "color_ramp", wires: {"input": "g"},
            params: {"stops": [(0.05, "#ff0000"), (0.45, "#336699"), (0.55, "#336699"), (0.95, "#ffff00")]})"##,
    ));
    editor.click("Node c");
    editor.menu("Pick value", "Eyedropper");
    editor.click("Node flag");
    editor.settle();
    let pick = |editor: &mut Editor, action: &dyn Fn(&mut Editor)| {
        editor.one_step(|editor| {
            action(editor);
            editor.until(|editor| !editor.shows("Esc cancels"));
        });
    };
    pick(&mut editor, &|editor| editor.click("2D picture"));
    assert_eq!(editor.param("c", "value"), "\"#336699\"");

    editor.click("Node copy");
    editor.click("Pick from Picture");
    editor.click("Node flag");
    editor.settle();
    let panel = editor.rect("2D picture");
    let reach = vec2(panel.size().min_elem() * 0.47, 0.0);
    pick(&mut editor, &|editor| editor.drag(panel.center() - reach, panel.center() + reach));
    let Some(Constant::Gradient(stops)) = editor.node("copy").value(&crate::nodes::COLOR_RAMP.params[1]) else {
        panic!()
    };
    let ends = [stops[0].color, stops[stops.len() - 1].color];
    assert!(
        ends[0].abs_diff_eq(glam::vec4(1.0, 0.0, 0.0, 1.0), 0.03)
            && ends[1].abs_diff_eq(glam::vec4(1.0, 1.0, 0.0, 1.0), 0.03)
    );
    assert!((4..=10).contains(&stops.len()) && editor.param("copy", "stops").contains("#336699"), "{}", editor.text());
}

#[test]
fn a_choice_is_exposed_set_from_outside_and_kept_by_ungrouping() {
    let mut editor = Editor::with_file(&file_of(
        r#""m": (kind: "math", params: {"a": 0.4, "b": 0.5}), "o": (kind: "output", wires: {"value": "m"})"#,
    ));
    editor.click("Node m");
    editor.press(CTRL, Key::G);
    editor.key(Key::I);
    editor.click("Node m");
    editor.right_click(editor.rect("About op").center());
    editor.one_step(|editor| editor.click("Expose as Input"));
    editor.key(Key::U);
    assert_eq!(editor.preview_pixel()[0], 230);
    editor.click("op");
    editor.one_step(|editor| editor.click("multiply"));
    assert_eq!(editor.preview_pixel()[0], 51);
    editor.press(CTRL_SHIFT, Key::G);
    assert_eq!((editor.param("m", "op").as_str(), editor.preview_pixel()[0]), ("\"multiply\"", 51));
}
