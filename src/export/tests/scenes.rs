//! A scene is exported here as foliage, USD, a web page and glTF. `scripts/clients` opens them in other programs.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use crate::compile::Request;
use crate::export::{Engine, ExportContent, ExportOptions, Extent, Sequence, estimate};
use crate::gpu::Residence;
use crate::schema::TimeSpan;
use crate::testing::*;

const SCENE: &str = r#""half": (kind: "expression", params: {"code": "select(100.0, 400.0, p.x < 0.5)"}),
    "slope": (kind: "expression", params: {"code": "5.0 + 2.0 * p.y"}),
    "small": (kind: "grass_field", params: {"size": 2, "density": 20, "color": (0.5, 0, 0), "variation": 0}),
    "g": (kind: "grass_field", params: {"size": 4, "resolution": 64}, wires: {"density": "half", "terrain": "slope", "with": "small"}),
    "rock": (kind: "collider", params: {"shape": "box", "position": (1, 6, 0)}),
    "s": (kind: "scene", params: {"eye": (0, 9, 5)}, wires: {"grass": "g", "objects": "rock"})"#;

fn export(request: &Request, engine: Engine, folder: &Path, options: &ExportOptions) -> Result<Vec<PathBuf>, String> {
    with_exporter(|exporter| exporter.export(request, engine, folder, options.clone())).map_err(|it| it.to_string())
}

fn document_of(glb: &Path) -> Json {
    let bytes = fs::read(glb).unwrap();
    serde_json::from_slice(&bytes[20..][..u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize]).unwrap()
}

#[test]
fn the_maps_of_foliage_say_where_and_how_high() {
    let folder = tempfile::tempdir().unwrap();
    let options = ExportOptions { tufts: 2, levels: 2, ..ExportOptions::default() };
    export(&request(SCENE, "s", 64), Engine::Foliage, folder.path(), &options).unwrap();
    let open = |name: &str| image::open(folder.path().join(format!("test_{name}.png"))).unwrap();
    let [first, second] = ["density_0", "density_1"].map(|name| open(name).to_luma8());
    assert_eq!(
        [first[(10, 5)], first[(50, 5)], second[(32, 32)], second[(10, 32)]].map(|it| it.0[0]),
        [255, 64, 255, 0]
    );
    assert_eq!(open("color_1").to_rgb8()[(3, 3)].0, [188, 0, 0]);

    let document = document_of(&folder.path().join("test_tufts.glb"));
    let names: Vec<&str> =
        document["meshes"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!((names.len(), names[7]), (8, "tuft_1_1_LOD1"));
    let [lowest, highest] = ["lowest", "highest"].map(|it| document["extras"]["terrain"][it].as_f64().unwrap());
    let (terrain, raw) = (open("terrain").into_luma16(), fs::read(folder.path().join("test_terrain.r16")).unwrap());
    assert_eq!(terrain.dimensions(), (65, 65));
    assert!(terrain.iter().flat_map(|word| word.to_le_bytes()).eq(raw));
    assert!((lowest + (highest - lowest) * f64::from(terrain[(7, 16)].0[0]) / 65535.0 - 5.5).abs() < 1e-3);
}

#[test]
fn a_gltf_scene_has_its_objects_camera_and_sun() {
    let folder = tempfile::tempdir().unwrap();
    export(&request(SCENE, "s", 64), Engine::Gltf, folder.path(), &ExportOptions::default()).unwrap();
    let document = document_of(&folder.path().join("test.glb"));
    let node = |name: &str| document["nodes"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
    let turned = |name: &str, axis: glam::Vec3| {
        serde_json::from_value::<glam::Quat>(node(name)["rotation"].clone()).unwrap() * axis
    };
    assert_eq!((&node("rock")["translation"][0], &node("camera")["translation"][1]), (&1.0.into(), &9.0.into()));
    assert!(turned("camera", glam::Vec3::NEG_Z).abs_diff_eq(glam::Vec3::new(0.0, -8.65, -5.0).normalize(), 1e-5));
    assert!((turned("sun", glam::Vec3::Z).y.asin().to_degrees() - 24.0).abs() < 1e-3);
}

#[test]
fn without_blades_or_grass_an_export_says_so_and_leaves_the_old_files() {
    let folder = tempfile::tempdir().unwrap();
    let old = ["index.html", "test.usda", "test_tufts.glb"].map(|name| folder.path().join(name));
    old.iter().for_each(|path| fs::write(path, "old").unwrap());
    let (usual, none) = (ExportOptions::default(), ExportOptions { blades: 0, ..ExportOptions::default() });
    let bare = request(
        r#""z": (kind: "expression", params: {"code": "min(p.x, 0.0)"}), "g": (kind: "grass_field", wires: {"density": "z"})"#,
        "g",
        32,
    );
    for engine in [Engine::Foliage, Engine::Web, Engine::Usd] {
        assert_mentions(&export(&bare, engine, folder.path(), &usual).unwrap_err(), &["\"g\"", "no blades"]);
        assert_mentions(&export(&request(SCENE, "s", 32), engine, folder.path(), &none).unwrap_err(), &["budget is 0"]);
    }
    for engine in [Engine::Foliage, Engine::Web] {
        assert_mentions(
            &export(&request(SCENE, "half", 32), engine, folder.path(), &usual).unwrap_err(),
            &["needs a scene"],
        );
    }
    assert!(old.iter().all(|path| fs::read(path).unwrap() == b"old"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), old.len());
}

#[test]
fn estimates_are_within_a_factor_of_two() {
    let request = request(SCENE, "s", 128);
    let extent = with_exporter(|exporter| {
        let source = crate::export::scene::source_of(&exporter.prepare(&request).unwrap()).unwrap();
        let scene = exporter.renderer.build_scene(&source, TimeSpan::Moment(0.0), Residence::Device, &exporter.job);
        Extent::of(&scene.unwrap(), 4080)
    });
    let sequence = Some(Sequence { frames: 0..=2, fps: 24.0 });
    let options = ExportOptions { duration: 1.0, sequence, ..ExportOptions::default() };
    for engine in [Engine::Gltf, Engine::Usd, Engine::Curves, Engine::Foliage, Engine::Web] {
        let folder = tempfile::tempdir().unwrap();
        let files = export(&request, engine, folder.path(), &options).unwrap();
        let bytes: u64 = files.iter().map(|path| fs::metadata(path).unwrap().len()).sum();
        let ratio = estimate(engine, ExportContent::Scene, request.size.unwrap(), extent, &options) / bytes as f64;
        assert!((0.5..2.0).contains(&ratio), "{engine}: {ratio} of {bytes}");
    }
}

#[test]
fn packs_gltf_and_foliage_carry_flowers_and_stones() {
    let nodes = r##""head": (kind: "flower_head", params: {"color": "#ff0000", "base_amount": 0}),
        "rock": (kind: "mesh", params: {"path": "meshes/boulder.obj"}), "blue": (kind: "color", params: {"value": "#0000ff"}),
        "stones": (kind: "scatter_meshes", wires: {"mesh": "rock", "material": "blue"},
            params: {"size": 2, "density": 3, "length": 0.25}),
        "g": (kind: "grass_field", params: {"size": 2, "density": 30, "leaves": 2}, wires: {"head": "head", "with": "stones"})"##;
    let (folder, request) = (tempfile::tempdir().unwrap(), request(nodes, "g", 64));
    for engine in [Engine::Grass, Engine::Gltf, Engine::Foliage] {
        export(&request, engine, folder.path(), &ExportOptions { tufts: 1, ..ExportOptions::default() }).unwrap();
    }
    let model = |name: &str| crate::base::mesh::file::read(&folder.path().join(name), &mut Vec::new()).unwrap().model;
    let has = |name: &str, channel: usize| {
        model(name).mesh.colors.iter().any(|color| color[channel] > 0.1 && color[channel] > 10.0 * color.y)
    };
    assert!(has("test.glb", 0) && has("test.glb", 2) && has("test_tufts.glb", 0));
    assert!((model("test_model_1.glb").mesh.bounds().size().max_element() - 0.25).abs() < 1e-4);
    let pack = crate::grass::Scene::load(folder.path().join("test.swardpack")).unwrap();
    assert_eq!(pack.species.iter().map(|species| species.parts.len()).collect::<Vec<_>>(), [2, 1]);
}
