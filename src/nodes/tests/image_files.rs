//! These tests check how the `image` node draws an SVG, and how it chooses a layer of a file.

use crate::base::Size;
use crate::testing::*;

fn image_node(path: &std::path::Path, more: &str) -> String {
    format!(r#""i": (kind: "image", params: {{"path": {path:?}, {more}}})"#)
}

#[test]
fn an_svg_has_sharp_edges_at_every_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("half.svg");
    std::fs::write(
        &path,
        "<svg xmlns='http://www.w3.org/2000/svg' width='2' height='2'><path d='M0 0h1v2h-1z'/></svg>",
    )
    .unwrap();
    for size in [Size::new(16, 4), Size::new(512, 2)] {
        let picture = pixels(&request_for(document(&image_node(&path, "")), "i", size));
        assert!(points(&picture).all(|(p, pixel)| (pixel.w - f32::from(p.x < 0.5)).abs() < 1e-3), "{size}");
    }
}

#[test]
fn the_layer_is_chosen_on_the_node_and_blamed_there() {
    let path = project_file("tests/fixtures/images/parts.exr");
    for (layer, expected) in [("diffuse", 0.3), ("specular", 0.6)] {
        assert_follows(&render(&image_node(&path, &format!(r#""layer": "{layer}""#)), "i", 4), 1e-6, |_| expected);
    }
    assert_mentions(&faults(&image_node(&path, "")), &["parameter \"layer\"", "\"diffuse\", \"specular\""]);
}
