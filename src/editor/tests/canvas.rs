//! These tests edit graphs on the canvas: they wire, add, select, group and arrange nodes, and move the view.

use super::*;

fn selected(editor: &Editor) -> Vec<String> {
    editor.open().selection.iter().map(ToString::to_string).collect()
}

#[test]
fn wires_are_made_refused_pulled_off_and_rerouted() {
    let mut editor = Editor::with_file(ROW);
    editor.drag(editor.output("out", "value"), editor.input("noise", "base"));
    assert!(editor.shows("would close a cycle") && editor.wire("noise", "base").is_empty());
    editor.one_step(|editor| editor.drag(editor.input("out", "value"), editor.input("spare", "input")));
    assert_eq!([editor.wire("out", "value"), editor.wire("spare", "input")], ["", "ramp"]);
    editor.one_step(|editor| editor.drag(editor.input("spare", "input"), editor.rect("Canvas").min + vec2(50.0, 50.0)));
    editor.one_step(|editor| {
        editor.drag(editor.output("spare", "value"), editor.rect("Node noise").center());
        editor.click("Pick gain");
    });
    assert_eq!(editor.wire("noise", "gain"), "spare");
    let middle = editor.output("noise", "value").lerp(editor.input("ramp", "input"), 0.5);
    editor.one_step(|editor| editor.click_with(middle, PointerButton::Primary, 2));
    assert_eq!([editor.wire("ramp", "input"), editor.wire("reroute", "input")], ["reroute", "noise"]);
}

#[test]
fn a_node_dropped_on_a_wire_is_inserted() {
    let mut editor = Editor::with_file(ROW);
    let title = editor.rect("Node spare").center();
    editor.one_step(|editor| editor.drag(title, pos_above(editor, title)));
    assert_eq!([editor.wire("spare", "input"), editor.wire("ramp", "input")], ["noise", "spare"]);
}

fn pos_above(editor: &Editor, point: Pos2) -> Pos2 {
    Pos2::new(point.x, editor.rect("Node noise").center().y)
}

#[test]
fn search_knows_synonyms_arrows_and_what_fits() {
    let mut editor = Editor::with_file(ROW);
    editor.one_step(|editor| {
        editor.key(Key::Tab);
        editor.enter("perlin");
    });
    assert_eq!(selected(&editor), ["gradient_noise"]);
    editor.click_with(editor.rect("Canvas").min + vec2(30.0, 30.0), PointerButton::Secondary, 1);
    editor.key(Key::ArrowDown);
    editor.key(Key::Enter);
    assert_eq!(selected(&editor), [crate::nodes::ALL[1].kind]);
    editor.drag(editor.input("spare", "input"), editor.rect("Canvas").left_bottom() + vec2(30.0, -300.0));
    assert!(editor.shows("Pick voronoi") && !editor.shows("Pick spline"));
    editor.key(Key::Escape);
    editor.press(CTRL, Key::F);
    editor.enter("spa");
    assert_eq!(selected(&editor), ["spare"]);
    assert!((editor.rect("Node spare").center().x - editor.rect("Canvas").center().x).abs() < 20.0);
}

#[test]
fn selections_are_copied_pasted_duplicated_and_deleted() {
    let mut editor = Editor::with_file(ROW);
    editor.drag(editor.rect("Node noise").min - vec2(40.0, 40.0), editor.rect("Node ramp").center());
    assert_eq!(selected(&editor), ["noise", "ramp"]);
    editor.frame([Event::ModifiersChanged(Modifiers::SHIFT)]);
    editor.click("Node spare");
    editor.frame([Event::ModifiersChanged(Modifiers::NONE)]);
    assert_eq!(selected(&editor), ["noise", "ramp", "spare"]);
    editor.frame([Event::Copy]);
    editor.one_step(|editor| editor.frame([Event::Paste(editor.copied.clone())]));
    assert_eq!(editor.wire("ramp_2", "input"), "noise_2");
    editor.one_step(|editor| editor.press(CTRL, Key::D));
    editor.one_step(|editor| editor.frame([Event::Cut]));
    assert!(editor.copied.contains("ramp_3") && !editor.text().contains("ramp_3"));
    editor.frame([Event::Paste("a shopping list".into())]);
    editor.steps(1);
    assert!(editor.shows("holds no nodes"));
    editor.press(CTRL, Key::A);
    editor.one_step(|editor| editor.key(Key::Delete));
    assert!(editor.open().graph().nodes.is_empty());
}

#[test]
fn nodes_are_renamed_bypassed_framed_and_arranged() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node noise");
    editor.one_step(|editor| {
        editor.key(Key::F2);
        editor.enter("草 grain");
    });
    assert_eq!(editor.wire("ramp", "input"), "草 grain");
    editor.click("Node ramp");
    editor.one_step(|editor| editor.key(Key::B));
    assert!(editor.node("ramp").bypass);
    editor.one_step(|editor| editor.press(CTRL, Key::J));
    let title = editor.rect("Node frame").center();
    editor.one_step(|editor| editor.drag(title, title - vec2(0.0, 100.0)));
    assert_eq!(editor.node("ramp").position, Some(glam::vec2(400.0, -100.0)));
    editor.one_step(|editor| editor.menu("Node", "Arrange"));
}

#[test]
fn zooming_and_panning_leave_the_document_alone() {
    let mut editor = Editor::with_file(ROW);
    let (text, before) = (editor.text(), editor.rect("Node ramp"));
    let wheel =
        |unit, delta| Event::MouseWheel { unit, delta, phase: egui::TouchPhase::Move, modifiers: Modifiers::NONE };
    editor.frame([Event::PointerMoved(before.center())]);
    editor.frame([wheel(egui::MouseWheelUnit::Point, vec2(30.0, -20.0))]);
    editor.steps(1);
    assert_eq!(editor.rect("Node ramp"), before.translate(vec2(30.0, -20.0)));
    editor.frame([wheel(egui::MouseWheelUnit::Line, vec2(0.0, -2.0))]);
    editor.steps(1);
    assert!(editor.rect("Node ramp").width() < 0.8 * before.width());
    editor.key(Key::F);
    assert_eq!((editor.rect("Node ramp"), editor.text(), editor.open().is_dirty()), (before, text, false));
}

#[test]
fn a_group_is_made_entered_given_a_parameter_and_undone() {
    let mut editor = Editor::with_file(ROW);
    let picture = editor.preview_pixel();
    editor.click("Node noise");
    editor.one_step(|editor| editor.press(CTRL, Key::G));
    editor.click_with(editor.rect("Node group").center(), PointerButton::Primary, 2);
    editor.click("Node noise");
    editor.one_step(|editor| {
        editor.click_with(editor.rect("About amplitude").center(), PointerButton::Secondary, 1);
        editor.click("Expose as Input");
    });
    editor.key(Key::U);
    editor.click("amplitude");
    editor.one_step(|editor| editor.enter("0,25"));
    assert_eq!(editor.param("group", "amplitude"), "0.25");
    editor.one_step(|editor| editor.click("Reset amplitude"));
    editor.one_step(|editor| editor.press(CTRL_SHIFT, Key::G));
    assert_eq!((editor.wire("ramp", "input"), editor.preview_pixel()), ("noise".to_owned(), picture));
}

#[test]
fn no_two_nodes_of_an_example_overlap() {
    let measurer = crate::editor::node_layout::NodeMeasurer::new(&project_file("graphs"));
    for example in crate::examples::all() {
        let graph = crate::graph::Document::parse(example.text).unwrap().graph;
        let solid = graph.nodes.iter().filter(|(_, node)| !node.is(&crate::nodes::FRAME));
        let rects: Vec<_> = solid.map(|(name, node)| (name, measurer.rect(node))).collect();
        for (index, (name, rect)) in rects.iter().enumerate() {
            assert!(rects[..index].iter().all(|other| !other.1.intersects(*rect)), "{}: {name}", example.name);
        }
    }
}

#[test]
fn nodes_wires_and_ports_have_menus_of_their_own() {
    let mut editor = Editor::with_file(ROW);
    editor.right_click(editor.rect("Node ramp").center());
    editor.one_step(|editor| editor.click("Bypass"));
    assert!(editor.node("ramp").bypass);
    editor.right_click(editor.output("noise", "value").lerp(editor.input("ramp", "input"), 0.5));
    editor.one_step(|editor| editor.click("Delete Wire"));
    assert_eq!(editor.wire("ramp", "input"), "");
    editor.right_click(editor.output("ramp", "value"));
    editor.one_step(|editor| editor.click("Disconnect All"));
    assert_eq!(editor.wire("out", "value"), "");
    editor.right_click(editor.input("spare", "input"));
    editor.click("Add Connected Node…");
    editor.one_step(|editor| editor.enter("voronoi"));
    assert_eq!(editor.wire("spare", "input"), "voronoi");
    editor.right_click(editor.output("voronoi", "border"));
    editor.click("Show This Output");
    assert_eq!(editor.app().documents.current().preview.shown_target().unwrap().output, 1);
}

#[test]
fn a_renamed_node_shows_its_kind_and_the_result_is_marked() {
    let editor = Editor::with_file(ROW);
    assert!(editor.shows("ramp is a color_ramp") && editor.shows("out is the result") && !editor.shows("spare is the"));
}

#[test]
fn wires_know_grey_colour_vector_and_normal() {
    use crate::editor::theme::Signal;
    let mut editor = Editor::with_file(&file_of(
        r#""a": (kind: "voronoi"), "b": (kind: "color"), "c": (kind: "coordinate"), "d": (kind: "normal_map", wires: {"height": "a"})"#,
    ));
    editor.settle();
    let report = editor.app().previewer.results().report;
    let signal = |name| report.signals[&crate::compile::Target::first_of(crate::graph::NodePath::parse(name))];
    assert_eq!(["a", "b", "c", "d"].map(signal), [Signal::Grey, Signal::Color, Signal::Vector, Signal::Normal]);
}

#[test]
fn the_minimap_appears_when_nodes_are_out_of_view_and_moves_there() {
    let mut editor = Editor::with_file(&ROW.replace("(200, 300)", "(9000, 0)"));
    assert!(!editor.shows("Minimap"));
    editor.press(CTRL, Key::F);
    editor.enter("noise");
    assert!(!editor.shows("Node spare"));
    editor.click_with(editor.rect("Minimap").right_center() - vec2(3.0, 0.0), PointerButton::Primary, 1);
    assert!(editor.shows("Node spare") && !editor.open().is_dirty());
}

#[test]
fn what_is_added_lands_in_view_and_covers_nothing() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node noise");
    editor.press(CTRL, Key::D);
    for _ in 0..2 {
        editor.right_click(editor.rect("About amplitude").center());
        editor.click("Expose as Input");
        editor.click("Node noise");
    }
    let measurer = crate::editor::node_layout::NodeMeasurer::new(editor.folder.path());
    let rects: Vec<Rect> = editor.open().graph().nodes.values().map(|node| measurer.rect(node)).collect();
    assert!(rects.len() == 7 && (0..7).all(|a| (0..a).all(|b| !rects[a].intersects(rects[b]))), "{rects:?}");
    assert!(editor.rect("Canvas").contains_rect(editor.rect("Node amplitude_2")));
}

#[test]
fn a_tooltip_leaves_its_port_in_view() {
    let mut editor = Editor::with_file(ROW);
    editor.frame([Event::PointerMoved(editor.input("ramp", "input"))]);
    editor.until(|editor| editor.shows("Takes a field"));
    let tooltip = editor.harness.get_by_label_contains("Takes a field").rect();
    assert!(!tooltip.intersects(editor.rect("Input input of ramp").union(editor.rect("Output value of ramp"))));
}

#[test]
fn a_new_graph_starts_without_a_fault() {
    let mut editor = Editor::with_file(ROW);
    editor.menu("File", "New");
    editor.click("Node out");
    editor.settle();
    assert!(!editor.shows("faulty") && !editor.shows("must be wired") && editor.shows("Add a node to see it"));
}

#[test]
fn a_groups_outputs_are_named_after_their_sources_and_each_can_be_shown() {
    let mut editor = Editor::with_file(&file_of(
        r#""dark": (kind: "number", params: {"value": 0.2}), "light": (kind: "number", params: {"value": 0.8}),
        "sum": (kind: "math", wires: {"a": "dark", "b": "light"})"#,
    ));
    editor.app().documents.current_mut().open.select(["dark", "light"].map(crate::graph::Name::like));
    editor.press(CTRL, Key::G);
    assert_eq!([editor.wire("sum", "a"), editor.wire("sum", "b")], ["group.dark_out", "group.light_out"]);
    assert_eq!(editor.preview_pixel()[0], 51);
    editor.menu("Output in 2D", "light_out");
    assert_eq!(editor.preview_pixel()[0], 204);
}

#[test]
fn a_new_node_is_wired_by_the_port_of_the_same_name() {
    let mut editor = Editor::with_file(r#"(version: 1, nodes: {"wall": (kind: "bricks")}, layout: {"wall": (0, 0)})"#);
    let port = editor.output("wall", "height");
    editor.drag(port, port + vec2(200.0, 0.0));
    editor.enter("material");
    assert_eq!(editor.node("material").wires.keys().collect::<Vec<_>>(), ["height"]);
}
