//! [`Glb`] builds a binary glTF 2.0 file. It gathers the JSON document and one buffer of vertices, indices and
//! pictures, and then has the `gltf` crate put both into the container.

use glam::{Vec3, Vec4};
use gltf::binary;
use gltf::json::accessor::{FLOAT, UNSIGNED_INT};
use gltf::json::buffer::{ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER};
use serde_json::{Map as Object, Value as Json, json};

use super::ExportError;
use crate::base::mesh::Mesh;

/// An array at the top level of a glTF document.
#[derive(Clone, Copy, strum::IntoStaticStr)]
#[strum(serialize_all = "camelCase")]
pub enum GltfList {
    Accessors,
    BufferViews,
    Buffers,
    Cameras,
    ExtensionsUsed,
    Images,
    Materials,
    Meshes,
    Nodes,
    Scenes,
    Textures,
}

impl GltfList {
    fn key(self) -> &'static str {
        self.into()
    }
}

#[derive(Default)]
pub struct Glb {
    /// The document's arrays, by name.
    lists: Object<String, Json>,
    binary: Vec<u8>,
    /// The nodes that have no parent.
    roots: Vec<usize>,
}

impl Glb {
    /// Returns the index of the item in its list.
    pub fn push(&mut self, list: GltfList, item: Json) -> usize {
        let list = self.lists.entry(list.key()).or_insert_with(|| json!([]));
        let Some(items) = list.as_array_mut() else { return 0 };
        items.push(item);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len()});
        if let Some(target) = target {
            view["target"] = json!(target);
        }
        self.binary.extend_from_slice(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push(GltfList::BufferViews, view)
    }

    pub fn texture(&mut self, png: &[u8]) -> Json {
        let view = self.view(png, None);
        let source = self.push(GltfList::Images, json!({"bufferView": view, "mimeType": "image/png"}));
        let index = self.push(GltfList::Textures, json!({"source": source}));
        json!({"index": index})
    }

    /// `T` is a vector of floats.
    pub fn attribute<T: bytemuck::Pod>(&mut self, values: &[T]) -> usize {
        let view = self.view(bytemuck::cast_slice(values), Some(ARRAY_BUFFER));
        let ty = format!("VEC{}", size_of::<T>() / 4);
        let accessor = json!({"bufferView": view, "componentType": FLOAT, "count": values.len(), "type": ty});
        self.push(GltfList::Accessors, accessor)
    }

    pub fn positions(&mut self, positions: &[Vec3]) -> usize {
        let index = self.attribute(positions);
        let accessor = &mut self.lists[GltfList::Accessors.key()][index];
        accessor["min"] = json!(positions.iter().copied().fold(Vec3::MAX, Vec3::min).to_array());
        accessor["max"] = json!(positions.iter().copied().fold(Vec3::MIN, Vec3::max).to_array());
        index
    }

    /// The attributes of whatever lists a mesh has. Its wind goes into the second UVs.
    pub fn attributes(&mut self, mesh: &Mesh) -> Json {
        let positions = self.positions(&mesh.positions);
        let normals = self.attribute(&mesh.normals);
        let mut attributes = json!({"POSITION": positions, "NORMAL": normals});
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
        let view = self.view(bytemuck::cast_slice(indices), Some(ELEMENT_ARRAY_BUFFER));
        let accessor =
            json!({"bufferView": view, "componentType": UNSIGNED_INT, "count": indices.len(), "type": "SCALAR"});
        let indices = self.push(GltfList::Accessors, accessor);
        let primitive = json!({"attributes": attributes, "indices": indices, "material": material});
        self.push(GltfList::Meshes, json!({"name": name, "primitives": [primitive]}))
    }

    /// Adds a node to the scene.
    pub fn root(&mut self, node: Json) {
        let index = self.push(GltfList::Nodes, node);
        self.roots.push(index);
    }

    /// Sets the part of the document that belongs to an extension.
    pub fn extend(&mut self, extension: &str, content: Json) {
        self.push(GltfList::ExtensionsUsed, json!(extension));
        self.lists.entry("extensions").or_insert_with(|| json!({}))[extension] = content;
    }

    /// Sets what the document says beyond glTF itself.
    pub fn set_extras(&mut self, extras: Json) {
        self.lists.insert("extras".to_owned(), extras);
    }

    pub fn finish(mut self, name: &str) -> Result<Vec<u8>, ExportError> {
        /// The bytes of the file's header and of the headers of its two chunks.
        const HEADER_BYTES: usize = 12 + 2 * 8;
        self.push(GltfList::Scenes, json!({"name": name, "nodes": self.roots}));
        self.push(GltfList::Buffers, json!({"byteLength": self.binary.len()}));
        self.lists.insert("scene".to_owned(), json!(0));
        self.lists.insert("asset".to_owned(), json!({"version": "2.0", "generator": "Sward"}));
        let text = Json::Object(self.lists).to_string().into_bytes();
        // The crate would silently truncate a length that does not fit the header.
        let total = HEADER_BYTES + text.len().next_multiple_of(4) + self.binary.len();
        let too_large =
            |_| ExportError::Unsuitable("a .glb holds at most 4 GiB. Ask for fewer blades or pixels".to_owned());
        let length = u32::try_from(total).map_err(too_large)?;
        let header = binary::Header { magic: *b"glTF", version: 2, length };
        let container = binary::Glb { header, json: text.into(), bin: Some(self.binary.into()) };
        container.to_vec().map_err(|cause| ExportError::Unsuitable(cause.to_string()))
    }
}
