//! The workspace is tested here: its panels, its layouts, and what a start restores.

use egui::accesskit::Role;
use egui_kittest::kittest::NodeT;

use super::*;

const SCENE: &str =
    r#""g": (kind: "grass_field", params: {"density": 30}), "s": (kind: "scene", wires: {"grass": "g"})"#;

#[test]
fn the_2d_view_follows_the_selection_while_the_3d_view_keeps_the_result() {
    let mut editor = Editor::with_file(ROW);
    editor.settle();
    let result = |editor: &mut Editor| editor.app().previewer.results().views.spatial.picture.unwrap().texture;
    let before = result(&mut editor);
    editor.click("Node noise");
    editor.settle();
    assert!(editor.shows("2D shows noise") && editor.shows("3D shows out"));
    assert!(result(&mut editor) == before, "the 3D view was drawn again");
    editor.key(Key::P);
    editor.click("Node ramp");
    assert!(editor.shows("2D shows noise"));
}

#[test]
fn a_divider_resizes_its_panels_selects_nothing_and_keeps_through_a_smaller_window() {
    let mut editor = Editor::with_file(ROW);
    let before = editor.rect("Canvas");
    let edge = before.right_center() + vec2(1.0, 0.0);
    editor.drag(edge, edge - vec2(500.0, 0.0));
    let dragged = editor.rect("Canvas");
    assert!((before.width() - dragged.width() - 500.0).abs() < 4.0 && editor.open().selection.is_empty());
    for size in [vec2(720.0, 480.0), vec2(1800.0, 1400.0)] {
        editor.harness.set_size(size);
        editor.steps(3);
    }
    assert_eq!(editor.rect("Canvas"), dragged);
    editor.menu("View", "Reset Layout");
    assert_eq!(editor.rect("Canvas"), before);
}

#[test]
fn a_panel_is_docked_elsewhere_maximised_and_restored() {
    let mut editor = Editor::with_file(ROW);
    let before = editor.rect("Canvas");
    editor.drag(editor.rect("2D View").center(), before.right_center() - vec2(30.0, 0.0));
    let docked = editor.rect("2D picture");
    assert!(docked.left() > editor.rect("Canvas").left() && docked.top() > editor.rect("3D picture").bottom());
    editor.frame([Event::PointerMoved(docked.center())]);
    editor.key(Key::M);
    assert!(editor.rect("2D picture").width() > 1790.0 && !editor.shows("Canvas"));
    editor.key(Key::M);
    assert_eq!(editor.rect("2D picture"), docked);
    editor.menu("View", "Grass Layout");
    assert!(editor.rect("3D picture").area() > 4.0 * editor.rect("2D picture").area());
}

#[test]
fn a_start_restores_the_documents_their_views_and_the_layout() {
    let mut first = Editor::with_file(ROW);
    let edge = first.rect("Canvas").right_center() + vec2(1.0, 0.0);
    first.drag(edge, edge - vec2(100.0, 0.0));
    first.click("Node noise");
    first.key(Key::P);
    first.click("Node spare");
    first.key(Key::F);
    let before = [first.rect("Canvas"), first.rect("Node spare")];
    let wood = crate::examples::all().into_iter().find(|example| example.name == "wood").unwrap();
    first.app().documents.open_example(&wood);
    first.press(Modifiers::CTRL, Key::Tab);
    // A document that is closed only for quitting comes back too.
    first.key(Key::B);
    assert!(!first.app().documents.may_quit());
    first.steps(4);
    first.click("Save");
    first.app().save_session();
    let folder = Arc::clone(&first.folder);
    drop(first);

    let second = Editor::start(Arc::clone(&folder), None);
    assert!(second.shows("Close wood") && second.open().title() == "graph.ron" && second.shows("2D shows noise"));
    assert_eq!([second.rect("Canvas"), second.rect("Node spare")], before);
    std::fs::remove_file(second.path("graph.ron")).unwrap();
    let third = Editor::start(Arc::clone(&folder), None);
    assert!(third.open().title() == "wood" && third.shows("not reopened"));
    std::fs::write(third.path("data/session.ron"), "(workspace: 7").unwrap();
    assert_eq!(Editor::start(folder, None).open().title(), "marble");
}

#[test]
fn no_two_controls_overlap_in_a_small_window() {
    let material =
        r#""n": (kind: "voronoi"), "a_rather_long_name_for_it": (kind: "material", wires: {"base_color": "n"})"#;
    for (nodes, selected) in [(material, "a_rather_long_name_for_it"), (material, "n"), (SCENE, "s"), (SCENE, "g")] {
        let mut editor = Editor::with_file(&file_of(nodes));
        editor.app().documents.current_mut().open.select([crate::graph::Name::like(selected)]);
        // The last is 1600×1000 pixels at 200%.
        for (size, scale) in [(vec2(1280.0, 720.0), 1.0), (vec2(800.0, 500.0), 1.0), (vec2(800.0, 500.0), 2.0)] {
            editor.harness.set_pixels_per_point(scale);
            editor.steps(2);
            editor.harness.set_size(size);
            editor.steps(3);
            editor.settle();
            let roles = [Role::Button, Role::SpinButton, Role::ComboBox, Role::TextInput, Role::Slider];
            let controls = roles.iter().flat_map(|&role| editor.harness.query_all_by_role(role));
            // What is scrolled out of its panel lies below the others.
            let status_top = editor.harness.get_by_label_contains("Space adds a node").rect().top();
            let in_view = controls.filter(|it| it.rect().bottom() < status_top);
            let rects: Vec<_> = in_view.map(|it| (it.accesskit_node().label(), it.rect().shrink(0.6))).collect();
            assert!(rects.len() > 20);
            for (index, (label, rect)) in rects.iter().enumerate() {
                let covered = rects[..index].iter().find(|other| other.1.intersects(*rect));
                assert!(covered.is_none(), "{selected} at {size}: {label:?} {rect} covers {covered:?}");
            }
        }
    }
}

#[test]
fn variations_are_offered_without_a_selection() {
    let mut editor = Editor::with_file(ROW);
    editor.menu("Node", "Variations…");
    assert!(editor.shows("variation 5"));
}
