//! Wherever colours are averaged or interpolated, a clear pixel's colour has no weight.

use crate::base::mesh::Shape;
use crate::compile::StudioView;
use crate::testing::*;

/// `paint` is red on some blobs, and clear elsewhere with this colour hidden there.
fn painted(hidden: &str, subject: &str) -> String {
    format!(
        r#""blobs": (kind: "gradient_noise", params: {{"octaves": 1}}), "ramp": (kind: "gradient"),
        "paint": (kind: "expression", params: {{"code": "select(vec4f({hidden}, 0), vec4f(0.8, 0.1, 0.1, 1), a > 0.5)"}}, wires: {{"a": "blobs"}}),
        "moved": (kind: "transform", params: {{"translate": (0.3, 0.1, 0)}}, wires: {{"input": "paint"}}),
        "x": ({subject})"#
    )
}

#[test]
fn no_node_mixes_in_a_hidden_colour() {
    let chain = |k: usize| {
        let source = if k == 0 { "paint".to_owned() } else { format!("n{}", k - 1) };
        format!(
            r#"), "m{k}": (kind: "transform", params: {{"translate": (0.004, 0.003, 0)}}, wires: {{"input": "{source}"}}),
            "n{k}": (kind: "blend", wires: {{"a": "{source}", "b": "m{k}"}}"#
        )
    };
    let mut subjects = [
        r#"kind: "blend", wires: {"a": "paint", "b": "moved"}"#,
        r#"kind: "blur", wires: {"input": "paint"}"#,
        r#"kind: "variable_blur", wires: {"input": "paint", "mask": "ramp"}"#,
        r#"kind: "morphology", params: {"radius": 0.03}, wires: {"input": "paint"}"#,
        r#"kind: "pad", wires: {"input": "paint"}"#,
        r#"kind: "directional_warp", params: {"directions": 3}, wires: {"input": "paint", "by": "ramp"}"#,
        r#"kind: "tile_sampler", params: {"rotation": 10}, wires: {"input": "paint", "input_2": "moved", "scale": "ramp"}"#,
        r#"kind: "directional_blur", wires: {"input": "paint"}"#,
        r#"kind: "slope_blur", params: {"strength": 0.01}, wires: {"input": "paint", "by": "blobs"}"#,
        r#"kind: "scatter", params: {"tone_variation": 0}, wires: {"input": "paint"}"#,
        r#"kind: "scatter", params: {"mode": "over", "size": 0.02, "tone_variation": 0}, wires: {"input": "paint"}"#,
        r#"kind: "make_tileable", params: {"exemplar_size": 40, "blend": "spline"}, wires: {"input": "paint"}"#,
        r#"kind: "patch_synthesis", params: {"exemplar_size": 40, "size": 50, "patch": 16, "border": 4, "blend": "feather"}, wires: {"exemplar": "paint"}"#,
        r#"kind: "cluster_synthesis", params: {"exemplar_size": 32, "size": 32}, wires: {"exemplar": "paint"}"#,
        r#"kind: "material_mix", wires: {"a": "a", "b": "b"}), "a": (kind: "material", wires: {"base_color": "paint"}),
            "b": (kind: "material", wires: {"base_color": "moved"}"#,
    ]
    .map(str::to_owned)
    .to_vec();
    subjects.push(r#"kind: "output", wires: {"value": "n5"}"#.to_owned() + &(0..6).map(chain).collect::<String>());
    subjects.extend(["feather", "spline", "fusion", "weighted_fusion"].map(|method| {
        format!(
            r#"kind: "fuse", params: {{"method": "{method}"}}, wires: {{"a": "paint", "b": "moved", "mask": "ramp"}}"#
        )
    }));
    for subject in subjects {
        for hidden in ["0, 0, 0", "0, 9, 0"] {
            let picture = render(&painted(hidden, &subject), "x", 48);
            let seen: Vec<_> = picture.cells.iter().filter(|pixel| pixel.w > 0.02).collect();
            assert!(seen.iter().any(|pixel| pixel.w < 0.9), "{subject} mixes nothing");
            let is_red = |pixel: &&glam::Vec4| {
                pixel.truncate().abs_diff_eq(glam::vec3(0.8, 0.1, 0.1), 2e-3) && pixel.w <= 1.0 + 1e-5
            };
            assert_eq!(seen.iter().find(|pixel| !is_red(pixel)), None, "{subject} over {hidden}");
        }
    }
}

#[test]
fn a_ramp_to_a_clear_stop_keeps_its_colour() {
    for interpolation in ["linear", "smooth"] {
        let nodes = format!(
            r#""p": (kind: "coordinate"), "x": (kind: "color_ramp", wires: {{"input": "p.s"}},
            params: {{"interpolation": "{interpolation}", "stops": [(0, (1, 0, 0, 1)), (0.5, (0, 1, 0, 0)), (1, (0, 0, 1, 1))]}})"#
        );
        let ramp = render(&nodes, "x", 2);
        assert!(at(&ramp, 0, 0).abs_diff_eq(glam::vec4(1.0, 0.0, 0.0, 0.5), 1e-6));
        assert!(at(&ramp, 1, 0).abs_diff_eq(glam::vec4(0.0, 0.0, 1.0, 0.5), 1e-6));
    }
}

#[test]
fn an_invisible_material_lends_no_colour() {
    let nodes = r#""a": (kind: "material", params: {"base_color": (1, 0, 0)}),
        "b": (kind: "material", params: {"base_color": (0, 1, 0), "opacity": 0}),
        "x": (kind: "material_mix", wires: {"a": "a", "b": "b"})"#;
    assert!(render(nodes, "x", 1).cells[0].abs_diff_eq(glam::vec4(1.0, 0.0, 0.0, 1.0), 1e-6));
}

#[test]
fn a_lit_material_shows_no_hidden_colour() {
    let lit = |hidden| {
        let request = request(&painted(hidden, r#"kind: "material", wires: {"base_color": "paint"}"#), "x", 48);
        with_exporter(|exporter| {
            exporter.pixels(&request, StudioView { shape: Some(Shape::Sphere), ..StudioView::default() })
        })
        .unwrap()
    };
    assert!(largest_difference(&lit("0, 0, 0"), &lit("0, 1, 0")) < 2e-3);
}
