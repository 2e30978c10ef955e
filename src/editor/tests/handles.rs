//! These tests use what is dragged over the views: handles, the points of curves, and the push tool.

use super::*;

/// Where the unit square is on the screen.
fn square(editor: &Editor) -> Rect {
    let panel = editor.rect("2D picture");
    Rect::from_center_size(panel.center(), egui::Vec2::splat(panel.size().min_elem()))
}

#[track_caller]
fn drag_to(editor: &mut Editor, handle: &str, place: [f32; 2], (node, param): (&str, &str), expected: &[f64]) {
    editor.settle();
    editor.one_step(|editor| editor.drag(editor.rect(handle).center(), square(editor).lerp_inside(place)));
    let found = editor.numbers(node, param);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01),
        "{found:?}"
    );
}

#[test]
fn transforms_shapes_and_gradients_are_moved_turned_and_sized() {
    let mut editor = Editor::with_file(&file_of(
        r#""s": (kind: "shape"), "g": (kind: "gradient", params: {"size": 0.5}),
        "t": (kind: "transform", params: {"scale": (0.5, 0.5, 2.0)}, wires: {"input": "s"})"#,
    ));
    editor.click("Node t");
    drag_to(&mut editor, "Move", [0.6, 0.3], ("t", "translate"), &[0.1, -0.2, 0.0]);
    drag_to(&mut editor, "Turn", [0.6, 0.8], ("t", "rotate"), &[90.0]);
    // Turned, the square's s runs down and its t to the left.
    drag_to(&mut editor, "Size bottom right", [0.2, 0.4], ("t", "scale"), &[0.2, 0.8, 2.0]);
    editor.click("Node s");
    drag_to(&mut editor, "Size top left", [0.4, 0.2], ("s", "size"), &[0.2, 0.6]);
    editor.click("Node g");
    drag_to(&mut editor, "Size end", [0.9, 0.5], ("g", "size"), &[0.8]);
}

#[test]
fn deleting_a_point_after_dragging_another_is_a_step_of_its_own() {
    let mut editor = Editor::with_file(&file_of(
        r#""c": (kind: "spline", params: {"points": [(0.2, 0.5), (0.5, 0.5), (0.8, 0.5)]}), "s": (kind: "stroke", wires: {"curve": "c"})"#,
    ));
    editor.click("Node c");
    editor.settle();
    editor.drag(square(&editor).lerp_inside([0.2, 0.5]), square(&editor).lerp_inside([0.2, 0.2]));
    editor.frame([Event::PointerMoved(square(&editor).lerp_inside([0.8, 0.5]))]);
    editor.steps(2);
    editor.one_step(|editor| editor.key(Key::Delete));
}

#[test]
fn a_new_path_lies_on_the_field_and_is_dragged_over_its_ground() {
    let mut editor = Editor::with_file(&file_of(
        r#""g": (kind: "grass_field", params: {"density": 5, "terrain": 1}), "c": (kind: "collider"),
        "s": (kind: "scene", params: {"eye": (0, 12, 12), "target": (0, 1, 0)}, wires: {"grass": "g", "objects": "c"})"#,
    ));
    editor.right_click(editor.input("c", "path"));
    editor.click("Add Connected Node…");
    editor.one_step(|editor| editor.enter("spline"));
    editor.settle();
    let Some(PreviewContent::Scene { scene, .. }) = editor.content() else { panic!() };
    let path = scene.colliders[0].path.as_ref().unwrap();
    assert!(scene.colliders[0].on_ground && path[0].distance(path[path.len() - 1]) > 5.0);
    let view = editor.rect("3D picture");
    let handle = editor.harness.get_all_by_label("Point(0)").map(|it| it.rect()).find(|it| view.contains_rect(*it));
    editor.one_step(|editor| editor.drag(handle.unwrap().center(), view.center()));
    let moved = crate::editor::curve_editor::controls_of(editor.node("spline")).unwrap().points[0];
    assert!(moved.abs_diff_eq(glam::vec3(0.5, 0.5, 0.0), 0.01), "{moved}");
}

#[test]
fn a_push_plays_out_and_then_the_time_stops() {
    let mut editor = Editor::with_file(&file_of(
        r#""g": (kind: "grass_field", params: {"density": 5}), "s": (kind: "scene", wires: {"grass": "g"})"#,
    ));
    editor.harness.set_size(vec2(900.0, 600.0));
    editor.settle();
    editor.click("Push");
    let middle = editor.rect("3D picture").center();
    editor.drag(middle, middle + vec2(30.0, 0.0));
    assert!(editor.shows("Pause"));
    editor.until(|editor| editor.shows("Play"));
    assert!(editor.app().documents.current().preview.timeline().time >= 1.5);
}
