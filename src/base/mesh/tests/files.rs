//! Good glTF and OBJ files must open with their parts in place, and each fault of a bad one must be named.

use base64::Engine as _;
use serde_json::{Value as Json, json};

use super::*;
use crate::base::mesh::file::{self, LoadedModel};
use crate::testing::{assert_mentions, test_data};

fn read(name: &str, content: &str) -> Result<LoadedModel, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    file::read(&folder.path().join(name), &mut Vec::new()).map_err(|error| error.to_string())
}

/// A right triangle with sides of 1, and these indices.
fn gltf(first_x: f32, indices: [u32; 3]) -> Json {
    let floats = [first_x, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0_f32];
    let bytes = [bytemuck::bytes_of(&floats), bytemuck::bytes_of(&indices)].concat();
    json!({
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 48, "uri": format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}, {"buffer": 0, "byteOffset": 36, "byteLength": 12}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]},
            {"bufferView": 1, "componentType": 5125, "count": 3, "type": "SCALAR"},
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "nodes": [{"children": [1, 2], "translation": [0, 0, 5]}, {"mesh": 0, "scale": [2, 2, 2]}, {"mesh": 0, "scale": [-1, 1, 1]}],
        "scenes": [{"nodes": [0]}],
    })
}

#[test]
fn a_gltf_has_its_parts_where_its_nodes_put_them() {
    let Model { mesh, parts, .. } = read("a.gltf", &gltf(0.0, [0, 1, 2]).to_string()).unwrap().model;
    assert_eq!((parts.len(), mesh.area()), (2, 2.5));
    assert_eq!(mesh.bounds(), Bounds { low: Vec3::new(-1.0, 0.0, 5.0), high: Vec3::new(2.0, 2.0, 5.0) });
    // The mirrored one still faces the same way.
    assert!(mesh.normals.iter().all(|&normal| normal == Vec3::Z) && mesh.area_vector(1).z > 0.0);
}

#[test]
fn an_obj_may_have_concave_polygons_and_degenerate_faces() {
    let corner = "v 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nvt 0 0.25\nvt 1 1\nf 1/1 2/2 3/1 4/2 5/1 6/2\nf -1/1 -1/1 -2/1\n";
    let mesh = read("a.obj", corner).unwrap().model.mesh;
    assert_eq!((mesh.area(), mesh.uvs[0].x * 0.75 + mesh.uvs[0].y), (3.0, 0.75));
    assert!(mesh.textured().tangents.iter().all(|tangent| tangent.truncate().is_normalized()));
}

#[test]
fn each_fault_of_a_model_is_named() {
    let changed = |change: fn(&mut Json)| {
        let mut document = gltf(0.0, [0, 1, 2]);
        change(&mut document);
        document
    };
    let cases = [
        (gltf(0.0, [0, 1, 3]), "out of range"),
        (gltf(f32::NAN, [0, 1, 2]), "not a finite number"),
        (gltf(0.0, [0, 1, 1]), "has any area"),
        (changed(|it| it["buffers"][0]["uri"] = json!("gone.bin")), "gone.bin"),
        (changed(|it| it["buffers"][0]["uri"] = json!("https://example.com/a.bin")), "network address"),
        (changed(|it| it["extensionsRequired"] = json!(["KHR_draco_mesh_compression"])), "Draco"),
        (changed(|it| it["meshes"][0]["primitives"][0]["mode"] = json!(1)), "no triangles"),
        (changed(|it| it["accessors"][1]["count"] = json!(4_000_000_000_u64)), "limit of 8000000"),
        (changed(|it| it["accessors"][0]["count"] = json!(9)), "past the end"),
        (changed(|it| it["nodes"][1]["children"] = json!([0])), "its own ancestor"),
    ];
    for (document, cause) in cases {
        assert_mentions(&read("a.gltf", &document.to_string()).unwrap_err(), &["a.gltf", cause]);
    }
    for (text, cause) in [
        ("v 0 0 0\nf 1 2 3", "out of range"),
        ("v 0 0 0", "no triangles"),
        ("v nan 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", "finite"),
    ] {
        assert_mentions(&read("a.obj", text).unwrap_err(), &[cause]);
    }
    assert_mentions(&read("a.fbx", "").unwrap_err(), &["glTF or OBJ"]);
    let untextured = changed(|it| {
        (it["images"], it["textures"]) = (json!([{"uri": "bark.png"}]), json!([{"source": 0}]));
        it["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
        it["meshes"][0]["primitives"][0]["material"] = json!(0);
    });
    assert_mentions(&read("a.gltf", &untextured.to_string()).unwrap().warnings[0], &["bark.png"]);
}

#[test]
#[ignore = "needs SWARD_TEST_DATA"]
fn real_models_open() {
    let listing = |folder| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let models: Vec<_> =
        listing(test_data().join("meshes")).flat_map(listing).filter(|path| file::is_model(path)).collect();
    assert!(!models.is_empty());
    for path in models {
        let mesh = file::read(&path, &mut Vec::new()).unwrap().model.mesh;
        assert!(mesh.textured().normals.iter().all(|normal| normal.is_normalized()), "{}", path.display());
    }
}
