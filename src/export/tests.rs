//! These tests write pictures, materials, shaders and scenes, and check what the files hold.

mod scenes;
mod shaders;
mod transparency;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use glam::Vec3;
use strum::VariantArray;
use tempfile::TempDir;

use super::*;
use crate::compile::{Origin, StudioView, Work};
use crate::gpu::Executor;
use crate::testing::*;

const DOME: &str = r##""shape": (kind: "shape"), "bumps": (kind: "normal_map", params: {"strength": 0.4}, wires: {"height": "shape.dome"}),
    "rough": (kind: "number", params: {"value": 0.2}), "tint": (kind: "color", params: {"value": "#804020"}),
    "m": (kind: "material", params: {"metallic": 0.4, "occlusion": 0.6}, wires: {"base_color": "tint", "roughness": "rough", "normal": "bumps", "height": "shape.dome"})"##;
const LAWN: &str = r#""g": (kind: "grass_field", params: {"size": 2, "density": 200, "terrain": 1.5}), "s": (kind: "scene", wires: {"grass": "g"})"#;

fn export(nodes: &str, stem: &str, engine: Engine, folder: &Path) -> Result<Vec<PathBuf>, ExportError> {
    let request = Request { origin: Origin::of_file(Path::new(&format!("{stem}.ron"))), ..request(nodes, "", 64) };
    with_exporter(|exporter| {
        exporter.export(&request, engine, folder, ExportOptions { blades: 300, ..ExportOptions::default() })
    })
}

fn exported(nodes: &str, engine: Engine) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    export(nodes, "m", engine, folder.path()).unwrap();
    folder
}

fn listing(folder: &Path) -> Vec<String> {
    fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

fn saved(request: &Request, name: &str, depth: Depth) -> image::DynamicImage {
    let folder = tempfile::tempdir().unwrap();
    with_exporter(|exporter| exporter.picture(request, StudioView::default(), &folder.path().join(name), depth))
        .unwrap();
    image::open(folder.path().join(name)).unwrap()
}

#[test]
fn every_format_keeps_srgb_128_and_data() {
    let nodes = r##""c": (kind: "color", params: {"value": "#808080"}), "v": (kind: "vector", params: {"value": (0.2, 2, -1)})"##;
    let odd = |node| request_for(document(nodes), node, Size::new(37, 5));
    for name in ["a.png", "a.TIFF", "a.jpg", "a.tga", "a.webp"] {
        let picture = saved(&odd("c"), name, Depth::Eight).to_rgb8();
        assert_eq!((picture.dimensions(), picture[(36, 4)].0), ((37, 5), [128; 3]), "{name}");
    }
    for name in ["a.png", "a.tif"] {
        assert_eq!(saved(&odd("c"), name, Depth::Sixteen).to_rgb16()[(1, 1)].0, [128 * 257; 3]);
        assert_eq!(saved(&odd("v"), name, Depth::Eight).to_rgb8()[(1, 1)].0, [51, 255, 0]);
    }
    assert_eq!(saved(&odd("v"), "a.exr", Depth::Eight).to_rgb32f()[(1, 1)].0, [0.2, 2.0, -1.0]);
}

#[test]
fn alpha_is_written_even_if_only_the_last_band_has_any() {
    let nodes = r#""e": (kind: "expression", params: {"code": "vec4f(1, 0, 0, select(1.0, 0.2, p.y > 0.99))"})"#;
    let picture = saved(&request(nodes, "e", 1024), "a.png", Depth::Eight).to_rgba8();
    assert_eq!([picture[(0, 0)].0, picture[(0, 1023)].0], [[255, 0, 0, 255], [255, 0, 0, 51]]);
}

#[test]
fn a_16_bit_ramp_has_a_level_for_each_pixel() {
    let ramp =
        saved(&request_for(document(r#""g": (kind: "gradient")"#), "g", Size::new(4096, 1)), "a.png", Depth::Sixteen);
    assert_eq!(ramp.to_luma16().iter().collect::<BTreeSet<_>>().len(), 4096);
}

#[test]
fn a_domes_normals_show_no_steps_at_4096() {
    let row = pixels(&request_for(document(DOME), "bumps", Size::new(4096, 1)));
    // The dome is a half sphere of radius 0.4, so its normal's x grows evenly.
    for (p, normal) in points(&row).filter(|(p, _)| (p.x - 0.5).abs() < 0.35) {
        assert!((f64::from(normal.x) - (0.5 + (p.x - 0.5) / 0.8)).abs() < 2e-4, "{p}: {normal}");
    }
}

#[test]
fn each_engine_gets_its_packing_and_its_normals() {
    let (orm, mask) = ([153, 51, 102, 255], [102, 153, 255, 204]);
    for (engine, packed, expected, green_is_up) in [
        (Engine::Maps, "roughness", [51, 51, 51, 255], true),
        (Engine::Godot, "orm", orm, true),
        (Engine::Unreal, "orm", orm, false),
        (Engine::UnityUrp, "metallic_smoothness", mask, true),
        (Engine::UnityHdrp, "mask", mask, true),
    ] {
        let folder = exported(DOME, engine);
        let file = |map: &str| folder.path().join(format!("m_{map}.png"));
        let open = |map: &str| image::open(file(map)).unwrap();
        assert_eq!(open(packed).to_rgba8()[(3, 3)].0, expected, "{engine}");
        assert_eq!(open("base_color").to_rgb8()[(3, 3)].0, [0x80, 0x40, 0x20]);
        assert_eq!([open("height").color(), open("normal").color()], [image::ColorType::L16, image::ColorType::Rgb16]);
        let normal = open("normal").to_rgb8();
        assert!(normal[(50, 32)][0] > 170 && (normal[(32, 14)][1] > 170) == green_is_up, "{engine}");
        let is_marked = |map: &str| fs::read(file(map)).unwrap()[..64].windows(4).any(|chunk| chunk == b"sRGB");
        assert_eq!(["base_color", "normal", "height", packed].map(is_marked), [true, false, false, false]);
    }
    assert_eq!(
        listing(exported(DOME, Engine::Maps).path()),
        ["m_base_color.png", "m_height.png", "m_normal.png", "m_roughness.png"]
    );
}

#[test]
fn odd_names_stay_text_and_side_files_stay_put() {
    let (root, stem) = (tempfile::tempdir().unwrap(), if cfg!(windows) { "石 a'b" } else { "石 a\"b" });
    let folder = root.path().join("out");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("side.import"), "the engine's").unwrap();
    // A web page's files are not named after the graph.
    for &engine in Engine::VARIANTS.iter().filter(|&&engine| engine != Engine::Web) {
        export(if engine.takes(ExportContent::Surface) { DOME } else { LAWN }, stem, engine, &folder).unwrap();
    }
    assert_eq!(
        (listing(root.path()), fs::read_to_string(folder.join("side.import")).unwrap()),
        (vec!["out".to_owned()], "the engine's".to_owned())
    );
    assert!(listing(&folder).iter().all(|name| name.starts_with(stem) || name == "side.import"));
    let resource = fs::read_to_string(folder.join(format!("{stem}.tres"))).unwrap();
    assert_mentions(&resource, &[&format!("path=\"{}_orm.png\"", stem.replace('"', "\\\"")), "ORMMaterial3D"]);
    assert_eq!(glb_document(&folder.join(format!("{stem}.glb")))["materials"][0]["name"], stem);
}

fn glb_document(path: &Path) -> serde_json::Value {
    let bytes = fs::read(path).unwrap();
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&bytes[..4], word(8)), (&b"glTF"[..], bytes.len()));
    serde_json::from_slice(&bytes[20..20 + word(12)]).unwrap()
}

#[test]
fn a_scene_is_exported_as_curves_and_as_meshes() {
    let text = fs::read_to_string(exported(LAWN, Engine::Curves).path().join("m.obj")).unwrap();
    let numbers = |prefix| {
        text.lines()
            .filter_map(move |line| line.strip_prefix(prefix))
            .map(|rest| rest.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f32>>())
    };
    let knots: Vec<Vec3> = numbers("v ").map(|point| Vec3::from_slice(&point)).collect();
    assert!((784..=816).contains(&numbers("l ").count()));
    for line in numbers("l ") {
        assert!(
            line.len() == 16
                && (knots[line[0] as usize - 1].y - 1.5).abs() < 1e-4
                && knots[line[4] as usize - 1].y > 1.5
        );
    }
    let scene = glb_document(&exported(LAWN, Engine::Gltf).path().join("m.glb"));
    assert_eq!([&scene["meshes"][0]["name"], &scene["meshes"][1]["name"]], ["terrain", "blades"]);
    assert!(
        (scene["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"][0].as_f64().unwrap() - 0.07).abs() < 0.002
    );
}

#[test]
fn an_exported_shader_gives_the_same_picture() {
    for example in ["marble", "wood"] {
        let document = crate::graph::Document::load(&project_file(&format!("graphs/{example}.ron"))).unwrap();
        let (request, folder) = (request_for(document, "", Size::square(32)), tempfile::tempdir().unwrap());
        with_exporter(|exporter| exporter.export(&request, Engine::Shader, folder.path(), Default::default())).unwrap();
        assert_eq!(listing(folder.path()), ["test.glsl", "test.hlsl", "test.wgsl"]);
        let mut plan = plan(&request);
        let Work::Shader(work) = &mut plan.passes[0].work else { panic!("one pass is expected") };
        work.libraries.clear();
        work.stage = crate::compile::Stage::Compute { footprint: Size::new(32, 8) };
        work.main = fs::read_to_string(folder.path().join("test.wgsl")).unwrap()
            + "@group(0) @binding(1) var result: texture_storage_2d<rgba32float, write>;
               @compute @workgroup_size(32, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
                   textureStore(result, id.xy, sward_test(vec3f((vec2f(id.xy) + 0.5) / 32.0, 0.0)));
               }";
        let product =
            Executor::new(&gpu(), Pace::Batch).products(&plan, &plan.outputs, &Job::default()).unwrap().remove(0);
        assert!(
            largest_difference(&product.content::<crate::base::Picture>().unwrap().to_grid(), &pixels(&request)) < 1e-3
        );
    }
}

#[test]
fn an_export_that_fails_says_why_and_leaves_the_old_files() {
    let folder = exported(DOME, Engine::Maps);
    let before = fs::read(folder.path().join("m_base_color.png")).unwrap();
    fs::remove_file(folder.path().join("m_height.png")).unwrap();
    fs::create_dir(folder.path().join("m_height.png")).unwrap();
    let error = |nodes: &str, engine| export(nodes, "m", engine, folder.path()).unwrap_err().to_string();
    assert_mentions(&error(&DOME.replace("#804020", "#ffffff"), Engine::Maps), &["cannot write", "m_height.png"]);
    assert_eq!((fs::read(folder.path().join("m_base_color.png")).unwrap(), listing(folder.path()).len()), (before, 4));
    assert_mentions(&error(DOME, Engine::Curves), &["needs a scene"]);
    let blurred = r#""n": (kind: "voronoi"), "soft": (kind: "blur", wires: {"input": "n"}), "o": (kind: "output", wires: {"value": "soft"})"#;
    assert_mentions(&error(blurred, Engine::Shader), &["node \"soft\"", "not point-wise"]);
}

#[test]
fn bright_emission_keeps_its_hue_and_its_strength() {
    let nodes = r#""m": (kind: "material", params: {"emission": (4, 2, 0)})"#;
    let folder = exported(nodes, Engine::Godot);
    // Half of the light is 188 in sRGB.
    assert_eq!(image::open(folder.path().join("m_emission.png")).unwrap().to_rgb8()[(0, 0)].0, [255, 188, 0]);
    assert_mentions(&fs::read_to_string(folder.path().join("m.tres")).unwrap(), &["emission_energy_multiplier = 4.00"]);
    let glb = fs::read(exported(nodes, Engine::Gltf).path().join("m.glb")).unwrap();
    assert_mentions(&String::from_utf8_lossy(&glb), &["\"emissiveStrength\":4.0", "extensionsUsed"]);
    let mut exporter = Exporter::new(&gpu(), Job::default());
    exporter.export(&request(nodes, "", 4), Engine::Unreal, folder.path(), Default::default()).unwrap();
    assert_mentions(&exporter.warnings.concat(), &["multiply it by 4 "]);
}

#[test]
fn tga_and_tiff_say_plainly_what_they_hold() {
    let (request, folder) =
        (request(r##""c": (kind: "color", params: {"value": "#ff800080"})"##, "c", 8), TempDir::new().unwrap());
    let [tga, tif] = ["a.tga", "a.tif"].map(|name| {
        with_exporter(|it| it.picture(&request, StudioView::default(), &folder.path().join(name), Depth::Eight))
            .unwrap();
        fs::read(folder.path().join(name)).unwrap()
    });
    // Image type 2 is uncompressed colour, and an extra sample of kind 2 is straight alpha.
    assert_eq!((tga[2], &tga[18..22]), (2, &[0, 128, 255, 128][..]));
    let mut reader = tiff::decoder::Decoder::new(std::io::Cursor::new(tif)).unwrap();
    assert_eq!(reader.get_tag_u32(tiff::tags::Tag::ExtraSamples).unwrap(), 2);
}

#[test]
fn maps_take_the_chosen_depth_and_format_and_the_material_names_them() {
    let export = |engine, format, depth| {
        let (folder, maps) = (tempfile::tempdir().unwrap(), MapEncoding { format, depth });
        let options = ExportOptions { maps, ..ExportOptions::default() };
        with_exporter(|exporter| exporter.export(&request(DOME, "", 64), engine, folder.path(), options)).unwrap();
        folder
    };
    let bits = |folder: &TempDir, name: &str| image::open(folder.path().join(name)).unwrap().color().bits_per_pixel();
    for (depth, expected) in [(None, [48, 24]), (Some(Depth::Eight), [24, 24]), (Some(Depth::Sixteen), [48, 48])] {
        let folder = export(Engine::Godot, PictureFormat::Png, depth);
        assert_eq!([bits(&folder, "test_normal.png"), bits(&folder, "test_orm.png")], expected);
    }
    let folder = export(Engine::Godot, PictureFormat::WebP, None);
    assert_eq!(image::open(folder.path().join("test_orm.webp")).unwrap().to_rgb8()[(3, 3)].0, [153, 51, 102]);
    assert_mentions(&fs::read_to_string(folder.path().join("test.tres")).unwrap(), &["test_normal.webp"]);
    for (engine, format, depth, cause) in [
        (Engine::UnityUrp, PictureFormat::Jpeg, None, "png, tif, tga"),
        (Engine::Maps, PictureFormat::Tga, Some(Depth::Sixteen), "16 bits"),
        (Engine::Curves, PictureFormat::Png, Some(Depth::Eight), "no choice"),
    ] {
        assert_mentions(&MapEncoding { format, depth }.check(engine).unwrap_err(), &[cause]);
    }
}
