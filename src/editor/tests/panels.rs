//! These tests work across the panels. They cover the views, faults, gradients, curves, variations, scenes and the
//! gallery.

use super::*;

#[test]
fn srgb_128_is_128_on_the_screen_and_under_the_pointer() {
    let mut editor = Editor::with_file(&file_of(
        r##""c": (kind: "color", params: {"value": "#808080"}), "o": (kind: "output", wires: {"value": "c"})"##,
    ));
    assert_eq!(editor.preview_pixel(), [128, 128, 128, 255]);
    editor.frame([Event::PointerMoved(editor.rect("2D picture").center())]);
    editor.until(|editor| editor.shows("#808080"));
    let on_sphere = editor.middle_of("3D picture");
    editor.menu("Shape", "Cube");
    assert_ne!(editor.middle_of("3D picture"), on_sphere);
    editor.click("Solid");
    editor.until(|editor| matches!(editor.content(), Some(PreviewContent::Carved)));
}

#[test]
fn a_fault_marks_its_node_and_the_rest_still_renders() {
    let nodes = r#""odd": (kind: "from_the_future", params: {"x": Some(1)}, wires: {"in": "gone"}), "n": (kind: "number", params: {"value": 0.2}), "o": (kind: "output", wires: {"value": "n"})"#;
    let mut editor = Editor::with_file(&file_of(nodes));
    assert_eq!(editor.preview_pixel(), [51, 51, 51, 255]);
    editor.click("⚠ 1 faulty node");
    assert!(editor.shows("unknown kind"));
    editor.press(CTRL, Key::S);
    assert_mentions(
        &std::fs::read_to_string(editor.path("graph.ron")).unwrap(),
        &["from_the_future", "\"x\": Some(1)", "\"in\": \"gone\""],
    );
}

#[test]
fn gradient_stops_are_added_moved_coloured_and_removed() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node ramp");
    editor.one_step(|editor| editor.click("Gradient"));
    let (stop, bar) = (editor.rect("Stop 1").center(), editor.rect("Gradient"));
    editor.one_step(|editor| editor.drag(stop, stop - vec2(bar.width() / 4.0, 0.0)));
    editor.click("Stop colour");
    editor.enter("ff8000");
    assert_eq!(editor.param("ramp", "stops"), r##"[(0.0, "#000000"), (0.25, "#ff8000"), (1.0, "#ffffff")]"##);
    editor.one_step(|editor| editor.click("Remove stop"));
    assert_eq!(editor.param("ramp", "stops"), "");
}

#[test]
fn a_curve_is_edited_by_hand_without_compiling() {
    let nodes = r#""c": (kind: "spline", params: {"points": [(0.2, 0.5), (0.8, 0.5)]}), "s": (kind: "stroke", wires: {"curve": "c"}), "o": (kind: "output", wires: {"value": "s"})"#;
    let mut editor = Editor::with_file(&file_of(nodes));
    editor.click("Node c");
    editor.settle();
    let (pipelines, middle) = (editor.app().previewer.pipelines_created(), editor.rect("2D picture").center());
    let points = |editor: &Editor| super::super::curve_editor::controls_of(editor.node("c")).unwrap();
    editor.one_step(|editor| editor.click_with(middle, PointerButton::Primary, 1));
    let quarter = editor.rect("2D picture").size().min_elem() / 4.0;
    editor.one_step(|editor| editor.drag(middle, middle - vec2(0.0, quarter)));
    let bent = points(&editor);
    assert!(bent.points.len() == 3 && bent.points[1].y < 0.3);
    assert_eq!((editor.preview_pixel(), editor.app().previewer.pipelines_created()), ([0, 0, 0, 255], pipelines));

    editor.click("basis");
    editor.one_step(|editor| editor.click("bezier"));
    assert!(points(&editor).spline().unwrap().position(0.3).abs_diff_eq(bent.spline().unwrap().position(0.3), 1e-3));
    let handle = editor.rect("Point(4)").center();
    editor.one_step(|editor| editor.drag(handle, handle + vec2(0.0, 30.0)));
    assert_eq!(points(&editor).joint(3), Some(crate::curve::Joint::Mirrored));
    for item in ["Corner", "Delete Point"] {
        editor.click_with(editor.rect("Point(3)").center(), PointerButton::Secondary, 1);
        editor.one_step(|editor| editor.click(item));
    }
    assert_eq!(points(&editor).points.len(), 4);
}

#[test]
fn a_variation_is_adopted_by_a_click() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node noise");
    editor.menu("Node", "Variations…");
    editor.one_step(|editor| editor.click("seed 5"));
    assert_eq!(editor.param("noise", "seed"), "5");
}

#[test]
fn with_no_node_selected_every_seed_is_varied_in_step() {
    let mut editor = Editor::with_file(&file_of(
        r#""a": (kind: "voronoi", params: {"seed": 7}), "b": (kind: "white_noise"),
        "g": (kind: "group", graph: (nodes: {"c": (kind: "bricks", params: {"seed": 7})}))"#,
    ));
    editor.key(Key::V);
    editor.one_step(|editor| editor.click("variation 5"));
    editor.one_step(|editor| editor.click("variation 2"));
    assert_eq!([editor.param("a", "seed"), editor.param("b", "seed")], ["9", "2"]);
    assert_eq!(editor.node("g").graph.as_ref().unwrap().nodes["c"].params["seed"].to_string(), "9");
}

#[test]
fn exposed_seeds_are_varied_with_the_others() {
    let part = r#"graph: (nodes: {"luck": (kind: "input", params: {"type": "seed", "value": 5})})"#;
    let mut editor = Editor::with_file(&file_of(&format!(
        r#""given": (kind: "group", params: {{"luck": 3}}, {part}), "plain": (kind: "group", {part})"#
    )));
    editor.key(Key::V);
    editor.one_step(|editor| editor.click("variation 2"));
    assert_eq!(editor.param("given", "luck"), "5");
    assert!(editor.node("plain").params.is_empty());
    assert_eq!(editor.node("plain").graph.as_ref().unwrap().nodes["luck"].params["value"].to_string(), "7");
}

#[test]
fn an_exposed_count_stays_whole() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node noise");
    editor.click_with(editor.rect("About octaves").center(), PointerButton::Secondary, 1);
    editor.click("Expose as Input");
    editor.press(CTRL, Key::A);
    editor.key(Key::F);
    editor.click("Node octaves");
    editor.click("value");
    editor.one_step(|editor| editor.enter("3,2"));
    assert_eq!(editor.param("octaves", "value"), "3");
}

#[test]
fn a_vector_is_varied_along_one_axis() {
    let mut editor = Editor::with_file(&file_of(r#""v": (kind: "vector", params: {"value": (0.1, 0.2, 0.3)})"#));
    editor.click("Node v");
    editor.key(Key::V);
    editor.click("y");
    let most = crate::nodes::VECTOR.params[0].slider.max;
    editor.click(&format!("value {most:?}"));
    assert_eq!(editor.param("v", "value"), format!("(0.1, {most:?}, 0.3)"));
}

#[test]
fn a_scene_plays_takes_a_ball_and_stores_its_camera() {
    let mut editor = Editor::with_file(&file_of(
        r#""g": (kind: "grass_field", params: {"density": 30}), "s": (kind: "scene", wires: {"grass": "g"})"#,
    ));
    editor.settle();
    assert!(editor.shows("3000 blades"));
    let middle = editor.rect("3D picture").center();
    editor.drag(middle, middle + vec2(60.0, 20.0));
    editor.one_step(|editor| editor.click("Store Camera"));
    assert!(!editor.param("s", "eye").is_empty());
    editor.click("Throw");
    editor.click("3D picture");
    editor.until(
        |editor| matches!(editor.content(), Some(PreviewContent::Scene { report, .. }) if report.counters.tiles_active > 0),
    );
    editor.until(|editor| editor.shows("Play"));
    editor.click("Rewind");
    assert_eq!(editor.app().documents.current().preview.timeline().time, 0.0);
}

#[test]
fn a_new_scene_starts_above_high_ground() {
    let mut editor = Editor::with_file(&file_of(
        r#""g": (kind: "grass_field", params: {"density": 30, "terrain": 400}), "s": (kind: "scene", wires: {"grass": "g"})"#,
    ));
    editor.until(|editor| match editor.content() {
        Some(PreviewContent::Scene { scene, .. }) => scene.camera.at(0.0).eye.y > 400.0,
        _ => false,
    });
    editor.one_step(|editor| editor.click("Store Camera"));
    assert_mentions(&editor.param("s", "eye"), &["401.3"]);
}

#[test]
fn the_gallery_opens_an_example_in_a_tab_of_its_own() {
    let mut editor = Editor::start(tempfile::tempdir().unwrap().into(), None);
    assert_eq!(editor.open().title(), "marble");
    editor.menu("File", "Examples…");
    editor.click("wood");
    assert_eq!(editor.open().title(), "wood");
    editor.click("marble");
    editor.key(Key::F1);
    assert!(editor.open().title() == "marble" && editor.shows("Reroute a wire"));
    editor.key(Key::Escape);
    editor.click("View");
    editor.click_with(editor.harness.get_by_label_contains("☀ Light").rect().center(), PointerButton::Primary, 1);
    assert_eq!(editor.harness.ctx.theme(), egui::Theme::Light);
}

#[test]
fn an_idle_editor_asks_for_no_frames() {
    let mut editor = Editor::with_file(ROW);
    editor.until(|editor| editor.app().previewer.is_idle() && editor.app().thumbnails.is_idle());
    editor.steps(60);
    assert_eq!(editor.harness.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay, Duration::MAX);
}

#[test]
fn what_is_being_typed_counts_before_a_save_and_not_after_escape() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node noise");
    for (text, modifiers, key) in [("0.1", CTRL, Key::S), ("0.7", Modifiers::NONE, Key::Escape)] {
        editor.click("gain");
        editor.frame([Event::Text(text.to_owned())]);
        editor.press(modifiers, key);
        assert_eq!((editor.param("noise", "gain").as_str(), editor.open().is_dirty()), ("0.1", false));
    }
    editor.key(Key::Delete);
    editor.click("Node ramp");
    editor.click("Stop colour");
    editor.frame([Event::Text("ff0000".to_owned())]);
    editor.click("Stop 1");
    assert_eq!(editor.param("ramp", "stops"), r##"[(0.0, "#ff0000"), (1.0, "#ffffff")]"##);
    editor.one_step(|editor| editor.press(CTRL, Key::Delete));
    assert_eq!(editor.wire("out", "value"), "noise");
}

#[test]
fn a_collider_is_dragged_through_the_grass_in_one_step() {
    let mut editor = Editor::with_file(&file_of(
        r#""g": (kind: "grass_field", params: {"density": 30}), "c": (kind: "collider"),
        "s": (kind: "scene", wires: {"grass": "g", "objects": "c"})"#,
    ));
    editor.settle();
    editor.click("Push");
    let middle = editor.rect("3D picture").center();
    editor.drag(middle + vec2(120.0, 100.0), middle + vec2(160.0, 100.0));
    assert_eq!(editor.param("c", "position"), "");
    editor.one_step(|editor| editor.drag(middle, middle + vec2(80.0, 0.0)));
    let position = editor.node("c").value(&crate::nodes::collider::POSITION);
    let Some(crate::schema::Constant::Numeric(position, _)) = position else { panic!() };
    // The near side of the ball is 5 m from an eye that sees 45° over the panel's height.
    let expected = 80.0 / editor.rect("3D picture").height() * 2.0 * 22.5_f32.to_radians().tan() * 5.0;
    assert!(position.truncate().abs_diff_eq(glam::vec3(expected, 0.3, 0.0), 0.03), "{position} {expected}");
}

#[test]
fn a_dropped_model_is_shown_and_a_prop_of_it_is_dragged() {
    let mut editor = Editor::with_file(&file_of(
        r#""g": (kind: "grass_field", params: {"density": 5}), "s": (kind: "scene", wires: {"grass": "g", "objects": "p"}),
        "p": (kind: "prop", wires: {"mesh": "rock"})"#,
    ));
    std::fs::copy(crate::testing::project_file("graphs/meshes/boulder.obj"), editor.path("rock.obj")).unwrap();
    editor.drop_file(&editor.path("rock.obj"));
    editor.settle();
    assert!(editor.node("rock").is(&crate::nodes::MESH) && editor.shows("Light and tiling"));
    editor.app().documents.current_mut().open.select(None);
    editor.steps(2);
    editor.settle();
    editor.click("Push");
    let middle = editor.rect("3D picture").center();
    editor.one_step(|editor| editor.drag(middle, middle + vec2(80.0, 0.0)));
    let position = editor.node("p").value(&crate::nodes::prop::POSITION);
    let Some(crate::schema::Constant::Numeric(position, _)) = position else { panic!() };
    // The near side of the rock is about 4.8 m from the eye.
    let expected = 80.0 / editor.rect("3D picture").height() * 2.0 * 22.5_f32.to_radians().tan() * 4.8;
    assert!(position.truncate().abs_diff_eq(glam::Vec3::X * expected, 0.05), "{position} {expected}");
}
