//! From a photograph to a material.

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
    editor.until(|editor| editor.app().previewer.results().picture.is_some());
    editor.click("2D");
    editor.settle();
    let texture = editor.app().previewer.results().picture.unwrap().texture;
    assert_eq!(Size::new(texture.width(), texture.height()), Size::new(300, 150));

    // The export is of the result, whatever is previewed.
    editor.click("Node tone");
    editor.settle();
    editor.press(CTRL_SHIFT, Key::E);
    let numbers = editor.harness.query_all_by_role(egui::accesskit::Role::SpinButton);
    let numbers: Vec<String> = numbers.filter_map(|number| number.value()).collect();
    assert!(numbers.windows(2).any(|pair| pair == ["300", "150"]), "{numbers:?}");
}
