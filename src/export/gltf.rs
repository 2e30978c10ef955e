//! The glTF export writes a material on its mesh, or a scene with its terrain, blades, objects, camera and sun, as
//! binary glTF 2.0. The foliage export also gets its props and scattered models from here.

use glam::{Quat, Vec3, Vec4};
use serde_json::{Value as Json, json};

use super::glb::{Glb, GltfList};
use super::ground::{self, GroundMap, StaticMesh, TERRAIN_CELLS};
use super::maps::{ExportMap, Packing};
use super::scene::{SceneSnapshot, object_name};
use super::{ExportError, Exporter};
use crate::base::mesh::Mesh;
use crate::grass::{ColliderSolid, Daylight, LodBand, PlantPart, Scene, Species, Terrain, Thinning};
use crate::schema::Channel;

const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";
const LIGHTS: &str = "KHR_lights_punctual";
const NEAR_PLANE: f32 = 0.02;
pub const BLADE_ROUGHNESS: f32 = 0.6;
pub const OBJECT_ROUGHNESS: f32 = 0.36;

pub fn material(exporter: &mut Exporter, packing: &Packing, name: &str) -> Result<Vec<u8>, ExportError> {
    let mut file = Glb::default();
    let mut material = json!({"name": name, "pbrMetallicRoughness": {}});
    let written = exporter.map_bytes(packing)?;
    for (map, png) in packing.maps().into_iter().zip(written.maps) {
        let texture = file.texture(&png);
        match map {
            ExportMap::Single(Channel::Normal) => material["normalTexture"] = texture,
            ExportMap::Single(Channel::Emission) => {
                material["emissiveTexture"] = texture;
                material["emissiveFactor"] = json!([1, 1, 1]);
                if packing.emission_strength > 1.0 {
                    material["extensions"][EMISSIVE_STRENGTH] = json!({"emissiveStrength": packing.emission_strength});
                    file.push(GltfList::ExtensionsUsed, json!(EMISSIVE_STRENGTH));
                }
            }
            ExportMap::Single(_) => material["pbrMetallicRoughness"]["baseColorTexture"] = texture,
            ExportMap::Orm | ExportMap::Mask | ExportMap::MetallicSmoothness => {
                material["occlusionTexture"] = texture.clone();
                material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = texture;
            }
        }
    }
    if !written.is_opaque {
        material["alphaMode"] = json!("BLEND");
    }
    let support = packing.support();
    let attributes = file.attributes(&support);
    let material = file.push(GltfList::Materials, material);
    let mesh = file.mesh(name, attributes, &support.indices, material);
    file.root(json!({"name": name, "mesh": mesh}));
    file.finish(name)
}

pub fn scene(exporter: &Exporter, snapshot: &SceneSnapshot, budget: u32, name: &str) -> Result<Vec<u8>, ExportError> {
    let SceneSnapshot { scene, time, .. } = snapshot;
    let terrain = Terrain::of(scene);
    let mut file = Glb::default();
    let thinning = Thinning { band: LodBand::FOUR_SEGMENTS, budget };
    let mut objects = Vec::new();
    let blades = exporter.renderer.with_player(|player| {
        // The terrain's mesh is coarser than its map, so the blades are set down on the mesh.
        let stand_on = |root: Vec3| terrain.root_height(root, TERRAIN_CELLS);
        let blades = player.blade_mesh(scene, *time, thinning, stand_on, &exporter.job)?;
        objects.extend(player.colliders(scene, *time).iter().map(ColliderSolid::of));
        Ok::<_, ExportError>(blades)
    })?;

    for static_mesh in ground::terrain(scene).into_iter().chain(ground::props(scene)) {
        add_static_mesh(&mut file, &static_mesh)?;
    }
    let mut leaves = matt("grass", Vec4::ONE, BLADE_ROUGHNESS);
    leaves["doubleSided"] = json!(true);
    add_mesh(&mut file, json!({"name": "blades"}), &blades, leaves);
    for (index, solid) in objects.iter().enumerate() {
        let name = object_name(scene, index);
        let node = json!({"name": name, "translation": solid.position, "rotation": solid.rotation.normalize()});
        add_mesh(&mut file, node, &solid.mesh(), matt(&name, solid.color.extend(1.0), OBJECT_ROUGHNESS));
    }
    add_camera(&mut file, snapshot);
    add_sun(&mut file, snapshot);
    file.finish(name)
}

/// The props and surfaces of a scene, in a file of their own.
pub fn props(scene: &Scene, name: &str) -> Result<Vec<u8>, ExportError> {
    let mut file = Glb::default();
    for prop in ground::props(scene) {
        add_static_mesh(&mut file, &prop)?;
    }
    file.finish(name)
}

/// The model that a species scatters, with its origin on the ground and its longest side `size` long.
pub fn scattered(scene: &Scene, species: &Species, size: f32, name: &str) -> Result<Vec<u8>, ExportError> {
    let mut file = Glb::default();
    for (index, PlantPart { look, anchors, .. }) in species.parts.iter().enumerate() {
        let own = scene.part_mesh(look);
        let mut mesh = Mesh::default();
        for anchor in anchors {
            mesh.append(&own, |position| anchor.place(position) * size, anchor.rotation);
        }
        for uv in &mut mesh.uvs {
            *uv *= look.material.repeat;
        }
        let label = format!("part_{index}");
        add_static_mesh(&mut file, &StaticMesh { name: label.clone(), label, mesh, material: &look.material })?;
    }
    file.finish(name)
}

fn add_static_mesh(
    file: &mut Glb,
    StaticMesh { name, label, mesh, material: maps }: &StaticMesh,
) -> Result<(), ExportError> {
    let [color, roughness] = [GroundMap::Color, GroundMap::Roughness].map(|map| map.constant(maps));
    let mut material = matt(label, color.unwrap_or(Vec4::ONE), roughness.map_or(1.0, |it| it.x));
    if color.is_none() {
        material["pbrMetallicRoughness"]["baseColorTexture"] = file.texture(&GroundMap::Color.png(maps)?);
    }
    // glTF reads roughness from green, which a grey picture has too.
    if roughness.is_none() {
        material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = file.texture(&GroundMap::Roughness.png(maps)?);
    }
    if maps.is_cut_out {
        material["alphaMode"] = json!("MASK");
        material["doubleSided"] = json!(true);
    }
    if GroundMap::Normal.constant(maps).is_some() {
        add_mesh(file, json!({"name": name}), mesh, material);
    } else {
        material["normalTexture"] = file.texture(&GroundMap::Normal.png(maps)?);
        add_mesh(file, json!({"name": name}), &mesh.with_tangents(), material);
    }
    Ok(())
}

/// A material that is no metal.
pub fn matt(name: &str, color: Vec4, roughness: f32) -> Json {
    json!({"name": name, "pbrMetallicRoughness": {"baseColorFactor": color, "metallicFactor": 0, "roughnessFactor": roughness}})
}

fn add_mesh(file: &mut Glb, mut node: Json, mesh: &Mesh, material: Json) {
    if !mesh.indices.is_empty() {
        let attributes = file.attributes(mesh);
        let material = file.push(GltfList::Materials, material);
        let name = node["name"].as_str().unwrap_or_default();
        let index = file.mesh(name, attributes, &mesh.indices, material);
        node["mesh"] = json!(index);
        file.root(node);
    }
}

fn add_camera(file: &mut Glb, snapshot: &SceneSnapshot) {
    let camera = snapshot.scene.camera.at(snapshot.time);
    let lens = json!({"yfov": camera.fov.to_radians(), "aspectRatio": snapshot.aspect, "znear": NEAR_PLANE});
    let index = file.push(GltfList::Cameras, json!({"name": "camera", "type": "perspective", "perspective": lens}));
    file.root(json!({"name": "camera", "camera": index, "translation": camera.eye, "rotation": camera.rotation().normalize()}));
}

/// Its intensity gives the picture's brightness at an exposure of 1, as most viewers take it.
fn add_sun(file: &mut Glb, snapshot: &SceneSnapshot) {
    let atmosphere = snapshot.scene.atmosphere.at(snapshot.time);
    let light = Daylight::of(atmosphere).sun * atmosphere.exposure.exp2();
    let peak = light.max_element();
    let color = if peak > 0.0 { light / peak } else { Vec3::ONE };
    let sun = json!({"name": "sun", "type": "directional", "color": color, "intensity": peak * std::f32::consts::PI});
    file.extend(LIGHTS, json!({"lights": [sun]}));
    let rotation = Quat::from_rotation_arc(Vec3::Z, atmosphere.to_sun()).normalize();
    file.root(json!({"name": "sun", "rotation": rotation, "extensions": {LIGHTS: {"light": 0}}}));
}
