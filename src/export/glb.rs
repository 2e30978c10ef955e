//! Builds a binary glTF 2.0 file.

use glam::{Vec3, Vec4};
use serde_json::{Map as Object, Value as Json, json};

use super::ExportError;
use crate::base::mesh::Mesh;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

#[derive(Default)]
pub struct Glb {
    /// The document's arrays, by name.
    lists: Object<String, Json>,
    binary: Vec<u8>,
    /// The nodes that have no parent.
    roots: Vec<usize>,
}

impl Glb {
    pub fn push(&mut self, list: &str, item: Json) -> usize {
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

    pub fn texture(&mut self, png: &[u8]) -> Json {
        let view = self.view(png, None);
        let source = self.push("images", json!({"bufferView": view, "mimeType": "image/png"}));
        json!({"index": self.push("textures", json!({"source": source}))})
    }

    /// `T` is a vector of floats.
    pub fn attribute<T: bytemuck::Pod>(&mut self, values: &[T]) -> usize {
        let (view, ty) =
            (self.view(bytemuck::cast_slice(values), Some(VERTEX_BUFFER)), format!("VEC{}", size_of::<T>() / 4));
        self.push("accessors", json!({"bufferView": view, "componentType": FLOAT, "count": values.len(), "type": ty}))
    }

    pub fn positions(&mut self, positions: &[Vec3]) -> usize {
        let index = self.attribute(positions);
        let accessor = &mut self.lists["accessors"][index];
        accessor["min"] = json!(positions.iter().copied().fold(Vec3::MAX, Vec3::min).to_array());
        accessor["max"] = json!(positions.iter().copied().fold(Vec3::MIN, Vec3::max).to_array());
        index
    }

    /// The attributes of whatever lists a mesh has. Its wind goes into the second UVs.
    pub fn attributes(&mut self, mesh: &Mesh) -> Json {
        let mut attributes =
            json!({"POSITION": self.positions(&mesh.positions), "NORMAL": self.attribute(&mesh.normals)});
        if !mesh.tangents.is_empty() {
            attributes["TANGENT"] = json!(self.attribute(&mesh.tangents));
        }
        if !mesh.colors.is_empty() {
            let colors: Vec<Vec4> = mesh.colors.iter().map(|color| color.clamp(Vec4::ZERO, Vec4::ONE)).collect();
            attributes["COLOR_0"] = json!(self.attribute(&colors));
        }
        for (name, pairs) in [("TEXCOORD_0", &mesh.uvs), ("TEXCOORD_1", &mesh.wind)] {
            if !pairs.is_empty() {
                attributes[name] = json!(self.attribute(pairs));
            }
        }
        attributes
    }

    pub fn mesh(&mut self, name: &str, attributes: Json, indices: &[u32], material: usize) -> usize {
        let view = self.view(bytemuck::cast_slice(indices), Some(INDEX_BUFFER));
        let accessor =
            json!({"bufferView": view, "componentType": UNSIGNED_INT, "count": indices.len(), "type": "SCALAR"});
        let primitive =
            json!({"attributes": attributes, "indices": self.push("accessors", accessor), "material": material});
        self.push("meshes", json!({"name": name, "primitives": [primitive]}))
    }

    /// Adds a node to the scene.
    pub fn root(&mut self, node: Json) {
        let index = self.push("nodes", node);
        self.roots.push(index);
    }

    /// Sets the part of the document that belongs to an extension.
    pub fn extend(&mut self, extension: &str, content: Json) {
        self.push("extensionsUsed", json!(extension));
        self.lists.entry("extensions").or_insert_with(|| json!({}))[extension] = content;
    }

    /// Sets what the document says beyond glTF itself.
    pub fn set_extras(&mut self, extras: Json) {
        self.lists.insert("extras".to_owned(), extras);
    }

    pub fn finish(mut self, name: &str) -> Result<Vec<u8>, ExportError> {
        self.push("scenes", json!({"name": name, "nodes": self.roots}));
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
