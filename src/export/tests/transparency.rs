//! These tests check how exports keep transparency: in cut-outs, in padding, in an EXR's premultiplied colour and in a
//! shader's opacity.

use super::*;

/// An orange disc, with whatever colour is given for the clear pixels around it.
fn disc(outside: &str) -> String {
    let code = format!("select(vec4f({outside}, 0.0), vec4f(1.0, 0.2, 0.0, 1.0), distance(p.xy, vec2f(0.5)) < 0.3)");
    format!(
        r#""raw": (kind: "expression", params: {{"code": "{code}"}}), "parts": (kind: "split", wires: {{"input": "raw"}}),
        "paint": (kind: "combine", wires: {{"x": "parts.x", "y": "parts.y", "z": "parts.z", "alpha": "parts.alpha"}}),
        "solid": (kind: "combine", wires: {{"x": "parts.x", "y": "parts.y", "z": "parts.z"}}),"#
    )
}

/// Linear 0.2 is 124 in sRGB.
const ORANGE: [u8; 3] = [255, 124, 0];

fn is_all_orange(picture: &image::DynamicImage) -> bool {
    picture.to_rgb8().pixels().all(|pixel| pixel.0 == ORANGE)
}

#[test]
fn every_target_is_cut_out_and_padded_where_the_preview_is_clear() {
    let by_alpha = disc("0.0, 0.0, 1.0") + r#""m": (kind: "material", wires: {"base_color": "paint.color"})"#;
    let by_opacity = disc("0.0, 0.0, 0.0")
        + r#""m": (kind: "material", wires: {"base_color": "solid.color", "opacity": "parts.alpha"})"#;
    let as_field = disc("0.0, 0.0, 0.0") + r#""m": (kind: "output", wires: {"value": "paint.color"})"#;
    for nodes in [&by_alpha, &by_opacity, &as_field] {
        for engine in [Engine::Maps, Engine::Godot, Engine::UnityUrp, Engine::UnityHdrp, Engine::Unreal] {
            let folder = exported(nodes, engine);
            let color = image::open(folder.path().join("m_base_color.png")).unwrap();
            assert!(is_all_orange(&color), "{engine}");
            let alphas = [(0, 0), (32, 32)].map(|at| color.to_rgba8()[at][3]);
            assert_eq!(alphas, [if engine == Engine::Maps && *nodes == by_opacity { 255 } else { 0 }, 255], "{engine}");
        }
        assert_eq!(transparency(nodes), [true; 2]);
    }
    assert_eq!(transparency(DOME), [false; 2]);
}

/// Whether Godot and glTF are told to blend.
fn transparency(nodes: &str) -> [bool; 2] {
    let resource = fs::read_to_string(exported(nodes, Engine::Godot).path().join("m.tres")).unwrap();
    let document = glb_document(&exported(nodes, Engine::Gltf).path().join("m.glb"));
    [resource.contains("transparency = 1"), document["materials"][0]["alphaMode"] == "BLEND"]
}

#[test]
fn emission_is_padded_only_where_the_material_is_cut_out() {
    let nodes = disc("0.0, 0.0, 0.0")
        + r#""m": (kind: "material", wires: {"base_color": "paint.color", "emission": "solid.color"})"#;
    let emission = image::open(exported(&nodes, Engine::Godot).path().join("m_emission.png")).unwrap();
    assert!(is_all_orange(&emission) && !emission.color().has_alpha());
    // On an opaque material, padding would make all of it glow.
    let nodes = disc("0.0, 0.0, 0.0") + r#""m": (kind: "material", wires: {"emission": "paint.color"})"#;
    let emission = image::open(exported(&nodes, Engine::Godot).path().join("m_emission.png")).unwrap().to_rgb8();
    assert_eq!([emission[(0, 0)].0, emission[(32, 32)].0], [[0; 3], ORANGE]);
}

#[test]
fn a_picture_is_padded_where_it_has_no_colour_of_its_own() {
    let of = |outside| request(&disc(outside), "paint.color", 64);
    for (name, depth) in
        [("a.png", Depth::Eight), ("a.png", Depth::Sixteen), ("a.tif", Depth::Sixteen), ("a.tga", Depth::Eight)]
    {
        assert!(is_all_orange(&saved(&of("0.0, 0.0, 0.0"), name, depth)), "{name}");
        assert_eq!(saved(&of("0.0, 0.0, 1.0"), name, depth).to_rgba8()[(0, 0)].0, [0, 0, 255, 0], "{name}");
    }
}

#[test]
fn an_exr_has_premultiplied_colour_and_untouched_data() {
    let nodes = r#""color": (kind: "color", params: {"value": (0.8, 0.4, 2.0, 0.25)}),
        "data": (kind: "image", params: {"path": "../tests/fixtures/images/passes.exr", "color_space": "data", "filter": "nearest"})"#;
    let stored = |node| saved(&request(nodes, node, 2), "a.exr", Depth::Eight).to_rgba32f()[(1, 1)].0;
    assert_eq!([stored("color"), stored("data")], [[0.2, 0.1, 0.5, 0.25], [0.4, 0.2, 0.1, 0.5]]);
}

#[test]
fn a_shader_has_an_opacity_that_is_only_set() {
    let source = |nodes| fs::read_to_string(exported(nodes, Engine::Shader).path().join("m.wgsl")).unwrap();
    assert!(source(r#""m": (kind: "material", params: {"opacity": 0.5})"#).contains("fn sward_m_opacity("));
    assert!(!source(r#""m": (kind: "material")"#).contains("sward_m_opacity"));
}
