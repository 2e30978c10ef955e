//! The scene exports share this code, which turns the ground and the props into meshes and pictures.

use glam::{UVec2, Vec4};

use super::picture::{cut_out_png_of, png_of};
use super::{Depth, ExportError};
use crate::base::FieldType;
use crate::base::mesh::Mesh;
use crate::grass::{Map, MaterialMaps, Quantity, Scene, Terrain};

/// The most quads along an exported terrain.
pub const TERRAIN_CELLS: u32 = 256;
/// The label of the terrain's maps.
pub const GROUND: &str = "ground";

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum GroundMap {
    Color,
    Roughness,
    Normal,
}

impl GroundMap {
    pub fn file_name(self, stem: &str, label: &str) -> String {
        let channel = match self {
            Self::Color => "base_color",
            Self::Roughness => "roughness",
            Self::Normal => "normal",
        };
        format!("{stem}_{label}_{channel}.png")
    }

    pub fn ty(self) -> FieldType {
        match self {
            Self::Color => FieldType::Color,
            Self::Roughness => FieldType::Scalar,
            Self::Normal => FieldType::Vector,
        }
    }

    pub fn of(self, material: &MaterialMaps) -> &Map {
        match self {
            Self::Color => &material.color,
            Self::Roughness => &material.roughness,
            Self::Normal => &material.normal,
        }
    }

    /// Only a cut-out is ever clear, whatever the alpha of its colour.
    pub fn texel(self, material: &MaterialMaps, x: u32, y: u32) -> Vec4 {
        let quantity = if self == Self::Roughness { Quantity::Roughness } else { Quantity::GroundColor };
        let texel = self.of(material).texel(x, y, quantity);
        if self == Self::Color && material.is_cut_out { texel } else { texel.with_w(1.0) }
    }

    /// Its value, if that is the same everywhere.
    pub fn constant(self, material: &MaterialMaps) -> Option<Vec4> {
        self.of(material).is_constant().then(|| self.texel(material, 0, 0))
    }

    pub fn png(self, material: &MaterialMaps) -> Result<Vec<u8>, ExportError> {
        let size = self.of(material).size();
        let texel = |at: UVec2| self.texel(material, at.x, at.y);
        match self {
            Self::Color if material.is_cut_out => cut_out_png_of(size, texel),
            _ => png_of(size, self.ty(), Depth::Eight, texel),
        }
    }
}

/// The terrain, or a part of a prop or a surface, where it stands. Its UVs count the repeats of its material.
pub struct StaticMesh<'a> {
    pub name: String,
    /// What the files of its maps are called.
    pub label: String,
    pub mesh: Mesh,
    pub material: &'a MaterialMaps,
}

pub fn terrain(scene: &Scene) -> Option<StaticMesh<'_>> {
    scene.ground.is_present.then(|| StaticMesh {
        name: "terrain".to_owned(),
        label: GROUND.to_owned(),
        mesh: Terrain::of(scene).mesh(TERRAIN_CELLS),
        material: &scene.ground.material,
    })
}

pub fn props(scene: &Scene) -> impl Iterator<Item = StaticMesh<'_>> {
    let parts = scene.props.iter().flat_map(|prop| prop.parts.iter().map(move |part| (prop, part)));
    parts.enumerate().map(|(index, (prop, part))| {
        let mut mesh = scene.shown_mesh(prop.role, part);
        mesh.transform(prop.transform());
        for uv in &mut mesh.uvs {
            *uv *= part.material.repeat;
        }
        StaticMesh { name: prop.name.clone(), label: format!("part_{index}"), mesh, material: &part.material }
    })
}
