//! Documents are opened, saved, recovered and exported in these tests, and images are imported.

use std::fs;

use super::*;

fn edited() -> Editor {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node spare");
    editor.key(Key::Delete);
    editor
}

#[test]
fn unsaved_work_is_dropped_only_after_a_question() {
    let mut editor = edited();
    editor.press(CTRL, Key::W);
    editor.click("Cancel");
    assert!(editor.open().is_dirty());
    editor.press(CTRL, Key::W);
    editor.click("Save");
    assert_eq!(editor.open().title(), "untitled");
    assert!(!fs::read_to_string(editor.path("graph.ron")).unwrap().contains("spare"));
}

#[test]
fn a_file_changed_by_another_program_is_noticed() {
    let mut editor = edited();
    fs::write(editor.path("graph.ron"), "theirs").unwrap();
    editor.press(CTRL, Key::S);
    assert!(editor.shows("changed by another program"));
    assert_eq!(fs::read_to_string(editor.path("graph.ron")).unwrap(), "theirs");
    editor.click("Overwrite");
    assert_eq!(fs::read_to_string(editor.path("graph.ron")).unwrap(), editor.text());
}

#[test]
fn a_failed_save_says_so_and_keeps_everything() {
    let mut editor = edited();
    let mut permissions = fs::metadata(editor.path("graph.ron")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(editor.path("graph.ron"), permissions).unwrap();
    editor.press(CTRL, Key::S);
    assert!(editor.shows("read-only") && editor.open().is_dirty());
    assert_eq!(fs::read_to_string(editor.path("graph.ron")).unwrap(), ROW);
}

#[test]
fn work_is_offered_back_once_its_editor_is_gone() {
    let mut first = edited();
    first.menu("File", "New");
    first.key(Key::Space);
    first.enter("voronoi");
    assert!(first.app().documents.autosave.flush());
    let (folder, never_saved) = (Arc::clone(&first.folder), first.text());
    assert!(!Editor::start(Arc::clone(&folder), None).shows("unsaved work"));
    drop(first);
    let mut second = Editor::start(Arc::clone(&folder), None);
    second.click("Restore");
    assert_eq!((second.text(), second.open().is_dirty()), (never_saved, true));
    second.click("graph.ron •");
    second.press(CTRL, Key::S);
    assert!(!fs::read_to_string(second.path("graph.ron")).unwrap().contains("spare"));
    drop(second);
    let third = Editor::start(folder, None);
    assert!(third.shows("untitled") && !third.shows("graph.ron"));
}

#[test]
fn the_autosave_fixture_of_version_1_is_restored() {
    let folder = tempfile::tempdir().unwrap();
    let draft = folder.path().join("data/autosave/editor-old");
    fs::create_dir_all(&draft).unwrap();
    fs::copy(project_file("tests/fixtures/graph-v1.ron"), draft.join("1.ron")).unwrap();
    fs::copy(project_file("tests/fixtures/autosave-v1.json"), draft.join("1.json")).unwrap();
    let mut editor = Editor::start(folder.into(), None);
    editor.click("Restore");
    assert_eq!((editor.open().title(), editor.param("times", "factor")), ("stone.ron".to_owned(), "3".to_owned()));
}

#[test]
fn a_dropped_image_is_added_reloads_and_moves_with_save_as() {
    let mut editor = Editor::with_file(ROW);
    let path = editor.path("石 1.png");
    let paint = |side, grey| image::GrayImage::from_pixel(side, side, image::Luma([grey])).save(&path).unwrap();
    paint(2, 90);
    editor.one_step(|editor| editor.drop_file(&path));
    assert_eq!(editor.preview_pixel(), [90, 90, 90, 255]);
    paint(40, 200);
    editor.until(|editor| editor.preview_pixel() == [200, 200, 200, 255]);

    let moved = editor.path("草 é/moved.ron");
    fs::create_dir(editor.path("草 é")).unwrap();
    editor.app().documents.current_mut().open.save_as(&moved).unwrap();
    assert_eq!(
        (editor.param("石 1", "path"), editor.preview_pixel()),
        ("\"../石 1.png\"".to_owned(), [200, 200, 200, 255])
    );
    editor.drop_file(&editor.path("graph.ron"));
    assert_eq!(editor.open().title(), "graph.ron");
}

#[test]
fn an_engine_export_is_repeated_by_its_shortcut() {
    let mut editor = Editor::with_file(ROW);
    editor.menu("File", "Export to Engine…");
    editor.click("Godot 4");
    editor.click("512");
    editor.click("Export…");
    editor.steps(4);
    editor.click("Use This Folder");
    editor.settle();
    fs::remove_file(editor.path("graph.tres")).unwrap();
    editor.press(CTRL, Key::E);
    editor.settle();
    assert!(editor.path("graph.tres").exists() && editor.shows("Exported"));

    let kept = ron::to_string(&editor.app().preferences).unwrap();
    let mut later = Editor::start(Arc::clone(&editor.folder), Some(editor.path("graph.ron")));
    later.app().preferences = ron::from_str(&kept).unwrap();
    fs::remove_file(later.path("graph.tres")).unwrap();
    later.press(CTRL, Key::E);
    later.settle();
    assert!(later.path("graph.tres").exists());
}

#[test]
fn the_export_form_offers_what_fits_and_remembers_its_settings() {
    let mut material = Editor::with_file(ROW);
    material.settle();
    material.menu("File", "Export to Engine…");
    assert!(material.shows("Godot 4") && material.shows("USD") && !material.shows("Web page"));

    let scene = r#""g": (kind: "grass_field", params: {"density": 30}), "s": (kind: "scene", wires: {"grass": "g"})"#;
    let mut editor = Editor::with_file(&file_of(scene));
    editor.settle();
    editor.menu("File", "Export to Engine…");
    // Each of the 3,000 blades has 9 vertices of 48 bytes, and 21 indices of 4.
    assert!(editor.shows("About 1.5 MB") && !editor.shows("Godot 4") && !editor.shows("Levels of detail"));
    editor.click("Game foliage");
    editor.click("512");
    editor.click("+ fewer blades");
    editor.click("Export…");
    editor.steps(4);
    editor.click("Use This Folder");
    editor.settle();
    assert_eq!(image::image_dimensions(editor.path("graph_density_0.png")).unwrap(), (512, 512));
    editor.menu("File", "Export to Engine…");
    assert!(editor.shows("Levels of detail"));
    let kept = ron::to_string(&editor.app().preferences).unwrap();
    assert_mentions(&kept, &["levels:2", "foliage_side:512"]);
}

#[test]
fn after_a_lost_device_save_works_and_the_work_is_kept() {
    let mut editor = edited();
    editor.settle();
    let (gpu, ctx) = (editor.app().gpu.clone(), editor.harness.ctx.clone());
    gpu.device.destroy();
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).ok();
    let id = editor.app().documents.current().id;
    editor.app().file_commands(&ctx).save(id);
    assert_eq!(fs::read_to_string(editor.path("graph.ron")).unwrap(), editor.text());
    editor.app().documents.autosave();
    assert!(editor.app().recovery.save_if_lost());
    let next = Editor::launch(Arc::clone(&editor.folder), None, true);
    assert!(next.shows("device was lost"));
    assert_eq!((next.open().title(), next.open().is_dirty()), ("graph.ron".to_owned(), false));
}

/// `scripts/update-snapshots` rewrites them, and arranges any node that has no place yet.
#[test]
fn the_examples_are_in_the_form_that_the_editor_saves() {
    for path in shipped_graph_files() {
        let saved = OpenGraph::load(&path).unwrap().history.document().to_string();
        if is_updating() {
            fs::write(&path, &saved).unwrap();
        }
        assert!(
            fs::read_to_string(&path).unwrap().replace("\r\n", "\n") == saved,
            "{}: run scripts/update-snapshots",
            path.display()
        );
    }
}

#[test]
fn an_export_keeps_a_photographs_shape_and_can_take_the_whole_timeline() {
    let nodes = r#""i": (kind: "image", params: {"path": "wide.png"}), "t": (kind: "time"),
        "m": (kind: "math", wires: {"a": "i", "b": "t"}), "out": (kind: "output", wires: {"value": "m"})"#;
    let mut editor = Editor::with_file(&file_of(nodes));
    image::RgbImage::new(24, 8).save(editor.path("wide.png")).unwrap();
    editor.until(|editor| editor.flat().picture.is_some());
    editor.app().documents.current_mut().preview.timeline_mut().length = 0.125;
    editor.press(CTRL, Key::I);
    editor.click("Whole timeline");
    editor.click("Export…");
    editor.steps(4);
    editor.key(Key::Enter);
    editor.settle();
    let frame = |number| image::open(editor.path(&format!("graph_000{number}.png"))).map(|it| it.to_rgb8());
    assert!(frame(2).unwrap().dimensions() == (24, 8) && frame(3).is_err());
    // Two frames are 1/12 s, and that much light is 82 in sRGB.
    assert_eq!([0, 2].map(|number| frame(number).unwrap()[(0, 0)].0[0]), [0, 82]);

    // A variant under a new name must not overwrite these files unasked.
    let variant = editor.path("variant.ron");
    editor.app().documents.current_mut().open.save_as(&variant).unwrap();
    editor.press(CTRL, Key::E);
    assert!(editor.app().exports.has_dialog());
}

#[test]
fn work_that_was_left_for_later_is_in_the_file_menu() {
    let first = edited();
    let (folder, text) = (Arc::clone(&first.folder), first.text());
    drop(first);
    let mut second = Editor::start(folder, None);
    second.click("Later");
    second.menu("File", "Recover Unsaved Work…");
    second.click("Restore");
    assert_eq!(second.text(), text);
}

#[test]
fn a_subgraph_file_is_entered_and_left_and_opened_by_its_typed_name() {
    let mut editor = Editor::with_file(&file_of(r#""sub": (kind: "subgraph", params: {"path": "part.ron"})"#));
    fs::write(editor.path("part.ron"), ROW).unwrap();
    fs::write(editor.path("other.ron"), ROW).unwrap();
    editor.click("Node sub");
    for (key, title) in [(Key::I, "part.ron"), (Key::U, "graph.ron")] {
        editor.key(key);
        assert_eq!(editor.open().title(), title);
    }
    editor.press(CTRL, Key::O);
    editor.until(|editor| editor.shows("other.ron"));
    editor.frame([Event::Text("other".to_owned())]);
    editor.steps(4);
    editor.key(Key::Enter);
    assert_eq!(editor.open().title(), "other.ron");
}

#[test]
fn an_image_is_imported_from_the_menu_and_from_the_search() {
    let from_menu = |editor: &mut Editor| editor.menu("File", "Import Image…");
    let from_search = |editor: &mut Editor| {
        editor.key(Key::Space);
        editor.enter("import");
    };
    for begin in [from_menu, from_search] {
        let mut editor = Editor::with_file(ROW);
        image::GrayImage::from_pixel(2, 2, image::Luma([90])).save(editor.path("stone.pgm")).unwrap();
        begin(&mut editor);
        editor.until(|editor| editor.shows("stone.pgm"));
        editor.frame([Event::Text("stone".to_owned())]);
        editor.steps(4);
        editor.key(Key::Enter);
        assert_eq!(
            (editor.param("stone", "path"), editor.preview_pixel()),
            ("\"stone.pgm\"".to_owned(), [90, 90, 90, 255])
        );
    }
}

#[test]
fn on_macos_the_quit_keys_reach_the_question_about_unsaved_work() {
    assert!(!crate::editor::system::System::MacOs.keeps_default_menu());
    let mut editor = edited();
    let modifiers = Modifiers { mac_cmd: true, ..Modifiers::COMMAND };
    editor.frame([Event::Key { key: Key::Q, physical_key: None, pressed: true, repeat: false, modifiers }]);
    let commands = &editor.harness.output().viewport_output[&egui::ViewportId::ROOT].commands;
    assert!(commands.contains(&egui::ViewportCommand::Close));
    assert!(!editor.app().documents.may_quit());
    editor.steps(4);
    editor.click("Cancel");
    assert!(editor.open().is_dirty());
}
