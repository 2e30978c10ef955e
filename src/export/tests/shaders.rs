//! Exported shaders must be able to share a file, and a function must have the same name in each language.

use super::*;
use crate::export::shader_names::{Syntax, declared};

const NOISY: &str = r#""cells": (kind: "voronoi"), "bricks": (kind: "bricks"), "noise": (kind: "noise_octave", wires: {"base": "cells"}),
    "ramp": (kind: "color_ramp", wires: {"input": "noise"}), "m": (kind: "material", wires: {"base_color": "ramp", "roughness": "bricks.mask"})"#;

#[test]
fn exported_shaders_can_share_a_file() {
    let (folder, stems) = (tempfile::tempdir().unwrap(), ["wall", "wall 1", "wall 2", "石", "草"]);
    for stem in stems {
        export(NOISY, stem, Engine::Shader, folder.path()).unwrap();
    }
    let sources =
        |extension| stems.map(|stem| fs::read_to_string(folder.path().join(format!("{stem}.{extension}"))).unwrap());
    let module = naga::front::wgsl::parse_str(&sources("wgsl").concat()).unwrap();
    naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default()).validate(&module).unwrap();
    assert_eq!(module.entry_points.len(), stems.len());
    for extension in ["glsl", "hlsl"] {
        let [first, second, ..] = sources(extension);
        assert_mentions(&second, &["sward_wall_1_base_color("]);
        let names = [&first, &second].map(|source| declared(source, Syntax::C));
        assert!(names[0].len() > 10 && names[0].intersection(&names[1]).all(|&name| name == "main"), "{names:?}");
    }
}

#[test]
fn a_functions_name_is_the_same_in_each_language() {
    let folder = tempfile::tempdir().unwrap();
    export(
        r#""n": (kind: "voronoi"), "o": (kind: "output", wires: {"value": "n"})"#,
        "Wall2",
        Engine::Shader,
        folder.path(),
    )
    .unwrap();
    for extension in ["wgsl", "glsl", "hlsl"] {
        assert_mentions(
            &fs::read_to_string(folder.path().join(format!("Wall2.{extension}"))).unwrap(),
            &[" sward_wall_2("],
        );
    }
}

#[test]
fn declarations_are_told_from_uses() {
    let c = "struct Pair { float a; }; typedef float ret_list[2]; static const float3 UP = float3(0, 1, 0);
        float[2] both(float first[2]) { float inner = one(UP); }\n// float comment(\nfloat last(Pair p) {}";
    assert_eq!(Vec::from_iter(declared(c, Syntax::C)), ["Pair", "UP", "both", "last", "ret_list"]);
    let wgsl = "alias Row = vec4f; const ONE = 1.0; fn f() { const inner = ONE; } struct S { a: f32 }";
    assert_eq!(Vec::from_iter(declared(wgsl, Syntax::Wgsl)), ["ONE", "Row", "S", "f"]);
}
