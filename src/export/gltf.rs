//! Binary glTF 2.0: a material on a sphere, or a scene's terrain and blades.

use glam::{Vec3, Vec3Swizzles, Vec4};
use serde_json::{Map as Object, Value as Json, json};

use super::encode::Layout;
use super::maps::{Map, Packing};
use super::picture::write_in_memory;
use super::{Depth, ExportError, Exporter, Format};
use crate::base::FieldType;
use crate::base::mesh::{Mesh, Shape};
use crate::grass::{self, Scene};
use crate::schema::Channel;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const TERRAIN_CELLS: u32 = 256;
const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";

pub fn material(exporter: &mut Exporter, packing: &Packing, name: &str) -> Result<Vec<u8>, ExportError> {
    let mut file = Glb::default();
    let mut material = json!({"name": name, "pbrMetallicRoughness": {}});
    let written = exporter.map_bytes(packing)?;
    for (map, png) in packing.maps().into_iter().zip(written.maps) {
        let texture = file.texture(&png);
        match map {
            Map::Single(Channel::Normal) => material["normalTexture"] = texture,
            Map::Single(Channel::Emission) => {
                material["emissiveTexture"] = texture;
                material["emissiveFactor"] = json!([1, 1, 1]);
                if packing.emission_strength > 1.0 {
                    material["extensions"][EMISSIVE_STRENGTH] = json!({"emissiveStrength": packing.emission_strength});
                    file.push("extensionsUsed", json!(EMISSIVE_STRENGTH));
                }
            }
            Map::Single(_) => material["pbrMetallicRoughness"]["baseColorTexture"] = texture,
            Map::Orm | Map::Mask | Map::MetallicSmoothness => {
                material["occlusionTexture"] = texture.clone();
                material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = texture;
            }
        }
    }
    if !written.is_opaque {
        material["alphaMode"] = json!("BLEND");
    }
    let Mesh { vertices, indices } = Mesh::of(Shape::Sphere, 48);
    let attributes = json!({
        "POSITION": file.positions(&vertices.iter().map(|vertex| vertex.position).collect::<Vec<_>>()),
        "NORMAL": file.attribute(&vertices.iter().map(|vertex| vertex.normal).collect::<Vec<_>>()),
        "TANGENT": file.attribute(&vertices.iter().map(|vertex| vertex.tangent.extend(1.0)).collect::<Vec<_>>()),
        "TEXCOORD_0": file.attribute(&vertices.iter().map(|vertex| vertex.uv).collect::<Vec<_>>()),
    });
    file.object(name, attributes, &indices, material);
    file.finish(name)
}

pub fn scene(
    exporter: &mut Exporter,
    scene: &Scene,
    time: f64,
    budget: u32,
    name: &str,
) -> Result<Vec<u8>, ExportError> {
    let job = &exporter.job;
    let terrain = grass::Terrain::of(scene);
    // The terrain's mesh is coarser than its map, so the blades are set down on the mesh.
    let stand_on = |root: Vec3| {
        let is_over_mesh = root.xz().abs().cmple(terrain.size / 2.0).all();
        if is_over_mesh { terrain.mesh_height(root.xz(), TERRAIN_CELLS) } else { root.y }
    };
    let blades = exporter
        .renderer
        .with_player(|player| player.blade_mesh(scene, time, budget, stand_on, job).map_err(ExportError::from))?;
    let mut file = Glb::default();
    let surface = |roughness: f32| json!({"metallicFactor": 0, "roughnessFactor": roughness});
    let mut ground = json!({"name": "ground", "pbrMetallicRoughness": surface(1.0)});
    let map = &scene.ground.color;
    if let &[red, green, blue, _] = map.values() {
        let channels = [red, green, blue, 1.0].map(|channel| grass::Quantity::Color.clean(channel));
        ground["pbrMetallicRoughness"]["baseColorFactor"] = json!(channels);
    } else {
        let layout =
            Layout { format: Format::Png, depth: Depth::Eight, size: map.size(), ty: FieldType::Color, alpha: false };
        let png = write_in_memory(layout, |rows| rows(map.values()))?;
        ground["pbrMetallicRoughness"]["baseColorTexture"] = file.texture(&png);
    }
    file.grass_object("terrain", &terrain.mesh(TERRAIN_CELLS), ground);
    file.grass_object(
        "blades",
        &blades,
        json!({"name": "grass", "doubleSided": true, "pbrMetallicRoughness": surface(0.6)}),
    );
    file.finish(name)
}

#[derive(Default)]
struct Glb {
    /// The document's arrays, by name.
    lists: Object<String, Json>,
    binary: Vec<u8>,
}

impl Glb {
    fn push(&mut self, list: &str, item: Json) -> usize {
        let list = self.lists.entry(list).or_insert_with(|| json!([])).as_array_mut();
        list.map_or(0, |items| {
            items.push(item);
            items.len() - 1
        })
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len()});
        if let Some(target) = target {
            view["target"] = json!(target);
        }
        self.binary.extend_from_slice(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    fn texture(&mut self, png: &[u8]) -> Json {
        let view = self.view(png, None);
        let source = self.push("images", json!({"bufferView": view, "mimeType": "image/png"}));
        json!({"index": self.push("textures", json!({"source": source}))})
    }

    /// `T` is a vector of floats.
    fn attribute<T: bytemuck::Pod>(&mut self, values: &[T]) -> usize {
        let (view, ty) =
            (self.view(bytemuck::cast_slice(values), Some(VERTEX_BUFFER)), format!("VEC{}", size_of::<T>() / 4));
        self.push("accessors", json!({"bufferView": view, "componentType": FLOAT, "count": values.len(), "type": ty}))
    }

    fn positions(&mut self, positions: &[Vec3]) -> usize {
        let index = self.attribute(positions);
        let accessor = &mut self.lists["accessors"][index];
        accessor["min"] = json!(positions.iter().copied().fold(Vec3::MAX, Vec3::min).to_array());
        accessor["max"] = json!(positions.iter().copied().fold(Vec3::MIN, Vec3::max).to_array());
        index
    }

    fn grass_object(&mut self, name: &str, mesh: &grass::Mesh, material: Json) {
        if mesh.indices.is_empty() {
            return;
        }
        let attributes = json!({
            "POSITION": self.positions(&mesh.positions),
            "NORMAL": self.attribute(&mesh.normals),
            "COLOR_0": self.attribute(&mesh.colors.iter().map(|color| color.clamp(Vec4::ZERO, Vec4::ONE)).collect::<Vec<_>>()),
            "TEXCOORD_0": self.attribute(&mesh.uvs),
        });
        self.object(name, attributes, &mesh.indices, material);
    }

    fn object(&mut self, name: &str, attributes: Json, indices: &[u32], material: Json) {
        let view = self.view(bytemuck::cast_slice(indices), Some(INDEX_BUFFER));
        let accessor =
            json!({"bufferView": view, "componentType": UNSIGNED_INT, "count": indices.len(), "type": "SCALAR"});
        let (indices, material) = (self.push("accessors", accessor), self.push("materials", material));
        let primitive = json!({"attributes": attributes, "indices": indices, "material": material});
        let mesh = self.push("meshes", json!({"name": name, "primitives": [primitive]}));
        self.push("nodes", json!({"name": name, "mesh": mesh}));
    }

    fn finish(mut self, name: &str) -> Result<Vec<u8>, ExportError> {
        let nodes = self.lists.get("nodes").and_then(Json::as_array).map_or(0, Vec::len);
        if nodes == 0 {
            return Err(ExportError::Unsuitable("the scene has no ground and no blades to export".to_owned()));
        }
        self.push("scenes", json!({"name": name, "nodes": (0..nodes).collect::<Vec<_>>()}));
        self.push("buffers", json!({"byteLength": self.binary.len()}));
        self.lists.insert("scene".to_owned(), json!(0));
        self.lists.insert("asset".to_owned(), json!({"version": "2.0", "generator": "Sward"}));
        let mut text = Json::Object(self.lists).to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let too_large =
            |_| ExportError::Unsuitable("a .glb holds at most 4 GiB. Ask for fewer blades or pixels".to_owned());
        let total = u32::try_from(28 + text.len() + self.binary.len()).map_err(too_large)?;
        let length = |chunk: &[u8]| (chunk.len() as u32).to_le_bytes();
        let header: [&[u8]; 3] = [b"glTF", &2_u32.to_le_bytes(), &total.to_le_bytes()];
        Ok([&header.concat()[..], &length(&text), b"JSON", &text, &length(&self.binary), b"BIN\0", &self.binary]
            .concat())
    }
}
