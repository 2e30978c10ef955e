//! These tests cover the nodes that read a mesh or the shape of a terrain.

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use crate::base::Files;
use crate::base::mesh::tests::{obj_of, sphere, surface_of, torus};
use crate::base::mesh::{Mesh, Shape, file};
use crate::compile::{Sky, StudioView};
use crate::export::{Engine, ExportOptions};
use crate::schema::Setting;
use crate::testing::*;

/// A folder with `a.obj`, and the text of a node "m" that reads it.
fn model(mesh: &Mesh, params: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.obj"), obj_of(mesh)).unwrap();
    let path = folder.path().join("a.obj").display().to_string().replace('\\', "/");
    (folder, format!(r#""m": (kind: "mesh", params: {{"path": "{path}", {params}}}),"#))
}

fn uv_of(p: DVec3) -> Vec2 {
    p.xy().as_vec2()
}

#[test]
fn a_mesh_in_other_units_with_z_up_is_put_right_and_baked() {
    let (_folder, mesh) = model(&surface_of(48, torus), r#""scale": 0.01, "up": "z""#);
    let positions = render(&(mesh + r#""b": (kind: "mesh_maps", wires: {"mesh": "m"})"#), "b.position", 16);
    for (p, found) in points(&positions) {
        let in_file = torus(uv_of(p)).0;
        assert!(found.truncate().distance(0.01 * Vec3::new(in_file.x, in_file.z, -in_file.y)) < 1e-4);
    }
}

#[test]
fn a_bake_without_uvs_says_so() {
    let (_folder, mesh) = model(&Mesh { uvs: Vec::new(), ..surface_of(4, torus) }, "");
    assert_mentions(&faults(&(mesh + r#""b": (kind: "mesh_maps", wires: {"mesh": "m"})"#)), &["\"b\"", "no UVs"]);
}

#[test]
fn a_model_is_read_again_when_a_file_that_it_refers_to_appears() {
    let (folder, mesh) = model(&surface_of(4, torus), "");
    std::fs::write(folder.path().join("a.obj"), "mtllib a.mtl\n".to_owned() + &obj_of(&surface_of(4, torus))).unwrap();
    let files = Files::default();
    request(&mesh, "m", 4).prepare(Setting::default(), &files).unwrap();
    assert!(!files.any_changed());
    std::fs::write(folder.path().join("a.mtl"), "").unwrap();
    assert!(files.any_changed());
}

#[test]
fn triplanar_shows_each_side_its_own_projection() {
    let (_folder, mesh) = model(&surface_of(64, sphere), "");
    let nodes = r#""ramp": (kind: "quadric", params: {"d": 0.5}), "t": (kind: "triplanar", params: {"size": 4, "blend": 0}, wires: {"input": "ramp", "mesh": "m"})"#;
    for (p, found) in points(&render(&(mesh + nodes), "t", 32)) {
        let at = sphere(uv_of(p)).0;
        let across = [-at.z * at.x.signum(), at.x, at.x * at.z.signum()][at.abs().max_position()];
        assert!(at.abs().max_element() < 0.75 || (found.x - 0.5 - across / 4.0).abs() < 5e-3, "at {at}: {found}");
    }
}

#[test]
fn terrain_masks_are_in_degrees_and_metres() {
    // Over 20 m the height is x²/20, with x from 0. Its slope x/10 reaches 45° at 10 m, and its height 1.25 m at 5 m.
    let nodes = r#""h": (kind: "quadric", params: {"a": 20}), "t": (kind: "terrain_masks", wires: {"terrain": "h"}, params: {"size": 20,
        "slope": (45, 180), "angle_softness": 0, "altitude": (1.25, 100), "altitude_softness": 0, "facing": 180, "hollow_depth": 0.1})"#;
    assert_follows(&render(nodes, "t.slope", 64), 0.0, |p| f64::from(p.x > 0.5));
    assert_follows(&render(nodes, "t.altitude", 64), 0.0, |p| f64::from(p.x > 0.25));
    assert!(points(&render(nodes, "t.facing", 64)).all(|(p, found)| p.x < 0.05 || found.x == 1.0));
    // The sector is 120° wide, so it ends 60° from its middle.
    let facing =
        |degrees: u32| mean(&render(&nodes.replace("180, \"hollow", &format!("{degrees}, \"hollow")), "t.facing", 64));
    assert!(facing(125) > 0.9 && facing(115) == 0.0);
    // A blur with a deviation of 1 m raises that parabola by 1/20 m.
    assert!((at(&render(nodes, "t.hollows", 64), 32, 32).x - 0.5).abs() < 0.05);
}

#[test]
fn a_white_ball_under_an_even_sky_has_that_skys_hue_everywhere() {
    let (_folder, mesh) = model(&Mesh { uvs: Vec::new(), ..surface_of(24, sphere) }, "");
    let nodes = r#""red": (kind: "color", params: {"value": (0.3, 0.0, 0.0)}),
        "w": (kind: "material", params: {"base_color": 1, "roughness": 1}, wires: {"mesh": "m", "sky": "red"})"#;
    let [own, sunset] = [Sky::Own, Sky::Sunset].map(|sky| {
        let view = StudioView { shape: Some(Shape::Mesh), sky, ..StudioView::default() };
        with_exporter(|exporter| exporter.pixels(&request(&(mesh.clone() + nodes), "w", 32), view)).unwrap()
    });
    let [middle, left, top] = [(16, 16), (8, 16), (16, 8)].map(|(x, y)| at(&own, x, y));
    assert!(
        middle.x > 0.2 && middle.y < 0.02 && middle.distance(left) < 0.01 && middle.distance(top) < 0.01,
        "{middle}, {left}, {top}"
    );
    assert!(at(&sunset, 8, 16).x > 1.3 * at(&sunset, 25, 16).x);
}

#[test]
fn exports_carry_the_mesh_the_surface_and_the_props() {
    let (folder, mesh) = model(&surface_of(8, torus), "");
    let nodes = mesh
        + r#""n": (kind: "checker"), "w": (kind: "material", wires: {"base_color": "n", "mesh": "m"}),
        "g": (kind: "grass_field", params: {"density": 20, "mask": 0.5}, wires: {"surface": "m"}),
        "p": (kind: "prop", params: {"position": (5, 3, 0), "on_ground": false, "resolution": 8}, wires: {"mesh": "m", "material": "w"}),
        "s": (kind: "scene", wires: {"grass": "g", "objects": "p"})"#;
    let exported = |node| {
        let written = with_exporter(|it| {
            it.export(&request(&nodes, node, 8), Engine::Gltf, folder.path(), ExportOptions::default())
        });
        file::read(&written.unwrap()[0], &mut Vec::new()).unwrap().model
    };
    let (original, material, scene) = (surface_of(8, torus), exported("w"), exported("s"));
    assert!((material.mesh.area() / original.area() - 1.0).abs() < 1e-5 && !material.mesh.tangents.is_empty());
    let [surface, prop, blades] = scene.pieces() else { panic!("{} parts", scene.parts.len()) };
    assert!(
        surface.bounds().center().length() < 1e-5 && prop.bounds().center().distance(Vec3::new(5.0, 3.0, 0.0)) < 1e-5
    );
    assert!(
        scene.parts[1].texture.is_some()
            && (blades.triangles().len() as f64 / 7.0 / (10.0 * original.area()) - 1.0).abs() < 0.05
    );
}
