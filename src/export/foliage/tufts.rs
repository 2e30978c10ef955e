//! The tufts are written as one glTF file. Each is a node at the origin, with a child for each level of detail.

use glam::Vec4;
use serde_json::{Value as Json, json};

use super::settings::FoliageSettings;
use crate::export::ExportError;
use crate::export::glb::{Glb, GltfList};
use crate::export::gltf::matt;
use crate::grass::{CARD_CUTOFF, Foliage, LEVELS};

const SPECULAR: &str = "KHR_materials_specular";

/// The sheen of the blades is in their colours already.
fn without_specular(name: &str) -> Json {
    let mut material = matt(name, Vec4::ONE, 1.0);
    material["extensions"][SPECULAR] = json!({"specularFactor": 0});
    material
}

/// `cards` is the PNG of the atlas.
pub fn glb(
    foliage: &Foliage,
    cards: &[u8],
    settings: &FoliageSettings,
    levels: u32,
    name: &str,
) -> Result<Vec<u8>, ExportError> {
    let mut file = Glb::default();
    file.push(GltfList::ExtensionsUsed, json!(SPECULAR));
    let blade_material = file.push(GltfList::Materials, without_specular("blades"));
    let mut materials = vec![blade_material; LEVELS - 1];
    if levels as usize == LEVELS {
        let mut material = without_specular("cards");
        material["alphaMode"] = json!("MASK");
        material["alphaCutoff"] = json!(CARD_CUTOFF);
        material["pbrMetallicRoughness"]["baseColorTexture"] = file.texture(cards);
        materials.push(file.push(GltfList::Materials, material));
    }
    for (species, tufts) in foliage.species.iter().enumerate() {
        let Some(tufts) = tufts else { continue };
        for variant in 0..tufts.levels[0].len() {
            let tuft = format!("tuft_{species}_{variant}");
            let mut children = Vec::new();
            for (level, (meshes, &material)) in tufts.levels.iter().zip(&materials).enumerate().take(levels as usize) {
                let name = format!("{tuft}_LOD{level}");
                let attributes = file.attributes(&meshes[variant]);
                let mesh = file.mesh(&name, attributes, &meshes[variant].indices, material);
                children.push(file.push(GltfList::Nodes, json!({"name": name, "mesh": mesh})));
            }
            file.root(json!({"name": tuft, "children": children}));
        }
    }
    file.set_extras(json!(settings));
    file.finish(name)
}
