//! These tests follow a photograph on its way to a material.

use super::*;
use crate::base::Size;

#[test]
fn a_wide_photograph_keeps_its_shape_and_size_in_a_material() {
    let mut editor = Editor::with_file(&file_of(
        r#""photo": (kind: "image", params: {"path": "wide.png"}), "tone": (kind: "noise_octave"),
        "tinted": (kind: "hsv", wires: {"input": "photo"}),
        "stuff": (kind: "material", wires: {"base_color": "tinted", "roughness": "tone"})"#,
    ));
    image::RgbImage::from_pixel(300, 150, image::Rgb([90, 60, 30])).save(editor.path("wide.png")).unwrap();
    editor.until(|editor| editor.flat().picture.is_some());
    editor.settle();
    let texture = editor.flat().picture.unwrap().texture;
    assert_eq!(Size::new(texture.width(), texture.height()), Size::new(300, 150));

    // The export is of the result, whatever is previewed.
    editor.click("Node tone");
    editor.settle();
    editor.press(CTRL_SHIFT, Key::E);
    let numbers = editor.harness.query_all_by_role(egui::accesskit::Role::SpinButton);
    let numbers: Vec<String> = numbers.filter_map(|number| number.value()).collect();
    assert!(numbers.windows(2).any(|pair| pair == ["300", "150"]), "{numbers:?}");
}

fn drop_photograph(editor: &mut Editor) {
    let path = editor.path("path.png");
    image::RgbImage::from_fn(80, 40, |x, y| image::Rgb([(x * 37 + y * 11) as u8, 120, 60])).save(&path).unwrap();
    editor.drop_file(&path);
}

#[test]
fn a_dropped_photograph_becomes_a_material_whose_corners_can_be_dragged() {
    let mut editor = Editor::with_file(&file_of(r#""out": (kind: "output")"#));
    assert!(!editor.shows("Make a material"));
    drop_photograph(&mut editor);
    editor.one_step(|editor| editor.click("Make a material"));
    assert!(!editor.shows("Make a material"));
    let wires = [
        ("perspective_crop", "input", "path"),
        ("delight", "input", "perspective_crop"),
        ("make_tileable", "input", "delight"),
        ("photo_material", "photo", "make_tileable"),
        ("out", "value", "photo_material"),
    ];
    wires.into_iter().for_each(|(node, input, source)| assert_eq!(editor.wire(node, input), source));
    editor.settle();
    let results = editor.flat();
    assert!(results.failure.is_none() && matches!(results.picture.unwrap().content, PreviewContent::Material { .. }));

    editor.click("Node perspective_crop");
    editor.settle();
    let [first, last] = ["top_left", "bottom_right"].map(|name| editor.rect(&format!("Corner {name}")).center());
    assert!(((last - first).x / (last - first).y - 2.0).abs() < 0.01);
    editor.one_step(|editor| editor.drag(first, first + (last - first) * vec2(0.25, 0.1)));
    assert_eq!(editor.param("perspective_crop", "top_left"), "(0.25, 0.1)");
    // A corner that would fold the outline is held back.
    editor.drag(last, first);
    editor.click("Result");
    editor.settle();
    assert!(editor.flat().failure.is_none() && !editor.shows("Corner top_left"));
    assert_ne!(editor.param("perspective_crop", "bottom_right"), "");
}

#[test]
fn beside_another_result_the_material_gets_a_document_of_its_own() {
    let mut editor = Editor::with_file(ROW);
    drop_photograph(&mut editor);
    let before = editor.text();
    editor.click("Make a material");
    assert_eq!((editor.open().title(), editor.open().graph().nodes.len()), ("path".to_owned(), 5));
    assert_eq!(editor.app().documents.tabs()[0].open.history.document().to_string(), before);
    editor.settle();
    assert!(editor.open().is_dirty() && editor.flat().failure.is_none());
}
