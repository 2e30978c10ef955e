//! These tests bake grass as a texture, and as cards.

use glam::Vec4;

use crate::base::{Grid, Size};
use crate::compile::Work;
use crate::testing::*;

fn baked(field: &str, kind: &str, params: &str) -> String {
    format!(
        r#""x": (kind: "expression", params: {{"code": "select(0.0, 1500.0, p.y < 0.5)"}}),
        "g": (kind: "grass_field", {field}), "b": (kind: "{kind}", params: {{{params}}}, wires: {{"grass": "g"}})"#
    )
}

/// The mean difference between two columns, or two rows.
fn step(picture: &Grid<Vec4>, from: u32, to: u32, is_row: bool) -> f32 {
    let pixel = |line: u32, along: u32| if is_row { at(picture, along, line) } else { at(picture, line, along) };
    (0..picture.size.width).map(|along| pixel(from, along).distance(pixel(to, along))).sum::<f32>()
}

#[test]
fn a_grass_texture_has_no_seam() {
    let nodes = baked(
        r#"params: {"size": 1.5, "width": 0.03, "density": 300, "clumping": 0.8, "ground_repeat": 2.4}"#,
        "grass_texture",
        "",
    );
    for output in ["base_color", "normal", "height", "occlusion"] {
        let picture = render(&nodes, &format!("b.{output}"), 128);
        for is_row in [false, true] {
            let inner: Vec<f32> = (0..127).map(|line| step(&picture, line, line + 1, is_row)).collect();
            let (edge, unrelated) = (step(&picture, 127, 0, is_row), step(&picture, 0, 64, is_row));
            assert!(edge <= inner.iter().copied().fold(0.0, f32::max) && 1.5 * edge < unrelated, "{output}: {edge}");
        }
    }
}

#[test]
fn a_grass_texture_shows_blades_where_they_grow_in_their_own_colour() {
    let field = r#"params: {"size": 3, "height": 0.1, "width": 0.03, "bend": 1, "color": (0.4, 0, 0), "tip_amount": 0,
        "variation": 0, "clumping": 0, "ground": (0, 0, 0.3), "resolution": 32}, wires: {"density": "x"}"#;
    let nodes = baked(field, "grass_texture", "");
    let [color, height, occlusion] =
        ["base_color", "height", "occlusion"].map(|it| render(&nodes, &format!("b.{it}"), 48));
    let clear = render(&baked(field, "grass_texture", r#""ground": false"#), "b.opacity", 48);
    let row_mean = |picture: &Grid<Vec4>, y| (0..48).map(|x| at(picture, x, y)).sum::<Vec4>() / 48.0;
    assert!(row_mean(&color, 36).abs_diff_eq(Vec4::new(0.0, 0.0, 0.3, 1.0), 1e-4));
    assert_eq!([&height, &clear].map(|it| row_mean(it, 36).x), [0.0, 0.0]);
    assert!(row_mean(&occlusion, 36).x > 0.99 && row_mean(&occlusion, 12).x < 0.8);
    let cover = row_mean(&clear, 12).x;
    assert!(cover > 0.6 && (row_mean(&color, 12).z - 0.3 * (1.0 - cover)).abs() < 1e-3, "{cover}");
    // A blade is a little darker toward its root, and nothing else dims it.
    assert!((0.34..0.43).contains(&(row_mean(&color, 12).x / cover)));
    // Blades that are rooted in the top row hang over into the bottom one.
    assert!(row_mean(&clear, 47).x > 0.1);
}

#[test]
fn only_a_change_to_the_blades_bakes_again() {
    let bake_key = |params: &str| {
        let plan = plan(&request(&baked(&format!("params: {{{params}}}"), "grass_texture", ""), "b", 32));
        plan.passes.iter().find(|pass| matches!(pass.work, Work::Task(_))).unwrap().key
    };
    assert_eq!(bake_key(""), bake_key(r#""ground": (1, 0, 0), "terrain": 3"#));
    for change in [r#""seed": 1"#, r#""height": 0.3"#, r#""tip_amount": 0"#, r#""size": 9"#] {
        assert_ne!(bake_key(""), bake_key(change), "{change}");
    }
}

#[test]
fn cards_stand_on_their_roots_are_padded_and_outlast_shrinking() {
    // These blades are far thinner than a pixel of a small mip level.
    let nodes = baked(r#"params: {"width": 0.005}"#, "grass_cards", r#""count": 2"#);
    let [mut opacity, color] =
        ["opacity", "base_color"].map(|it| render_at(&nodes, &format!("b.{it}"), Size::new(256, 128)));
    assert!(color.cells.iter().all(|pixel| pixel.y > 0.05 && pixel.y > 1.5 * pixel.z));
    for left in [0, 128] {
        let row = |y| (left..left + 128).map(|x| at(&opacity, x, y).x).sum::<f32>();
        assert!(row(0) == 0.0 && row(125) > 15.0 && row(110) > 3.0 * row(50));
        assert!((0..128).all(|y| at(&opacity, left, y).x == 0.0 && at(&opacity, left + 127, y).x == 0.0));
    }
    assert!(opacity.cells.iter().filter(|pixel| pixel.x > 0.1 && pixel.x < 0.9).count() > 500);
    let whole = mean(&opacity);
    while opacity.size.height > 32 {
        let size = Size::new(opacity.size.width / 2, opacity.size.height / 2);
        let texel =
            |x, y| (0..4).map(|corner| at(&opacity, 2 * x + corner % 2, 2 * y + corner / 2)).sum::<Vec4>() / 4.0;
        opacity =
            Grid { size, cells: (0..size.area() as u32).map(|it| texel(it % size.width, it / size.width)).collect() };
        let kept = opacity.cells.iter().filter(|pixel| pixel.x >= 0.5).count() as f64 / size.area() as f64;
        assert!((kept / whole - 1.0).abs() < 0.15, "{size}: {kept} of {whole}");
    }
}

#[test]
fn grass_without_blades_says_so() {
    for (kind, param) in [("grass_texture", "density"), ("grass_cards", "width"), ("grass_cards", "size")] {
        let nodes = baked(&format!(r#"params: {{"{param}": 0}}"#), kind, "");
        assert_mentions(&try_pixels(&request(&nodes, "b", 8)).unwrap_err(), &["\"b\"", "no blades"]);
    }
}
