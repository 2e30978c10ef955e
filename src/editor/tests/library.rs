//! These tests cover the search, presets, and the personal library.

use super::*;

fn add(editor: &mut Editor, words: &str) -> Node {
    editor.key(Key::Tab);
    editor.enter(words);
    editor.open().active_node().unwrap().1.clone()
}

#[test]
fn the_search_finds_what_artists_ask_for() {
    let mut editor = Editor::with_file(ROW);
    for (words, kind) in [
        ("grunge", "grunge_concrete"),
        ("scratch", "scratches"),
        ("dirt", "dirt"),
        ("flood fill", "flood_fill"),
        ("tile sampler", "tile_sampler"),
        ("edge detect", "edge_detect"),
        ("grayscale", "greyscale"),
        ("puddles", "water"),
    ] {
        assert_eq!(add(&mut editor, words).kind, kind);
    }
    assert_eq!(add(&mut editor, "flagstones").params["bond"].as_text(), Some("paving"));
    editor.one_step(|editor| editor.click("Herringbone"));
    assert_eq!([editor.param("flagstones", "bond"), editor.param("flagstones", "unevenness")], ["\"herringbone\"", ""]);
}

#[test]
fn entering_a_shipped_kind_makes_it_a_group_of_ones_own() {
    let mut editor = Editor::with_file(ROW);
    add(&mut editor, "clouds");
    editor.one_step(|editor| editor.key(Key::I));
    assert!(editor.shows("Node billow") && editor.text().contains("kind: \"group\""));
}

#[test]
fn a_saved_node_is_found_in_the_next_session_and_brings_its_image() {
    let mut editor =
        Editor::with_file(&file_of(r#""slate": (kind: "image", params: {"path": "a.png", "filter": "cubic"})"#));
    image::GrayImage::new(2, 2).save(editor.path("a.png")).unwrap();
    editor.click("Node slate");
    editor.menu("Node", "Save to Library");
    std::fs::remove_file(editor.path("a.png")).unwrap();

    let (folder, project) = (Arc::clone(&editor.folder), tempfile::tempdir().unwrap());
    drop(editor);
    std::fs::write(project.path().join("wall.ron"), ROW).unwrap();
    let mut editor = Editor::start(folder, Some(project.path().join("wall.ron")));
    assert_eq!(add(&mut editor, "slate").params["filter"].as_text(), Some("cubic"));
    editor.press(CTRL, Key::S);
    let saved = crate::graph::Document::load(&project.path().join("wall.ron")).unwrap();
    let path = saved.graph.node("slate").unwrap().params["path"].as_text().unwrap();
    assert!(path.starts_with("library_files/") && project.path().join(path).is_file(), "{path}");
}

#[test]
fn the_library_panel_lists_by_category_and_its_items_are_dragged_to_the_canvas() {
    let mut editor = Editor::with_file(ROW);
    let place = editor.rect("Canvas").left_top() + vec2(200.0, 60.0);
    editor.one_step(|editor| editor.drag(editor.rect("Add voronoi").center(), place));
    assert!(editor.rect("Node voronoi").expand(10.0).contains(place));
    assert!(!editor.shows("Add number"));
    editor.click("Category Value");
    editor.steps(20);
    editor.one_step(|editor| editor.click("Add number"));
    editor.click("Search the library");
    editor.enter("weathering");
    assert!(editor.shows("Add water") && !editor.shows("Add voronoi"));
}
