//! A scene holds meshes for its props, and for the surfaces that grass grows on. Each mesh is stored once, and is
//! referred to by its place in the list.

use glam::{Affine3A, Quat, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use super::{Camera, Map, Quantity, Scene, Terrain};
use crate::base::mesh::{Bounds, Mesh, SharedMesh};

/// A place in the scene's list of meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct MeshId(pub(super) usize);

/// How much a mesh holds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::grass) struct MeshCounts {
    pub vertices: u32,
    pub triangles: u32,
    pub has_uvs: bool,
    pub has_colors: bool,
}

/// Only its counts are serialised: the pack holds the lists apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "MeshCounts", into = "MeshCounts")]
pub(crate) struct SceneMesh {
    pub(in crate::grass) counts: MeshCounts,
    pub(in crate::grass) mesh: SharedMesh,
}

impl From<MeshCounts> for SceneMesh {
    fn from(counts: MeshCounts) -> Self {
        Self { counts, mesh: SharedMesh::new(Mesh::default()) }
    }
}

impl From<SceneMesh> for MeshCounts {
    fn from(mesh: SceneMesh) -> Self {
        mesh.counts
    }
}

/// The look of the ground, or of a part of a prop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MaterialMaps {
    pub color: Map,
    pub roughness: Map,
    /// Encoded 0..1, with green up in the picture.
    pub normal: Map,
    /// How often they repeat across the field or the UVs.
    pub repeat: f32,
    /// Whether the colour's alpha cuts holes into a prop.
    pub is_cut_out: bool,
}

impl Default for MaterialMaps {
    /// Bare soil.
    fn default() -> Self {
        Self {
            color: Map::color(Vec4::new(0.07, 0.055, 0.025, 1.0)),
            roughness: Map::scalar(0.95),
            normal: Map::color(Vec4::new(0.5, 0.5, 1.0, 1.0)),
            repeat: 1.0,
            is_cut_out: false,
        }
    }
}

impl MaterialMaps {
    pub(super) fn maps_mut(&mut self) -> [(&mut Map, Quantity); 3] {
        let Self { color, roughness, normal, .. } = self;
        [(color, Quantity::GroundColor), (roughness, Quantity::Roughness), (normal, Quantity::GroundColor)]
    }
}

/// The triangles of a prop that have one material.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PropPart {
    pub mesh: MeshId,
    pub material: MaterialMaps,
    /// Whether the colours of its vertices multiply the material's.
    pub has_colors: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PropRole {
    /// No grass grows through it.
    Obstacle,
    /// It is the ground of the species that grow on this mesh.
    Surface(MeshId),
}

/// A model that stands in the scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Prop {
    /// Of the node that it comes from.
    pub name: String,
    pub role: PropRole,
    pub position: Vec3,
    /// How far it has been raised to stand on the ground, if it has. That is part of its position.
    pub lift: Option<f32>,
    pub rotation: Quat,
    pub scale: f32,
    pub parts: Vec<PropPart>,
}

impl Prop {
    pub fn transform(&self) -> Affine3A {
        Affine3A::from_scale_rotation_translation(Vec3::splat(self.scale), self.rotation.normalize(), self.position)
    }

    /// The prop without whatever cannot move a blade or a ball.
    pub(super) fn mechanics(&self) -> Self {
        let plain =
            |part: &PropPart| PropPart { mesh: part.mesh, material: MaterialMaps::default(), has_colors: false };
        Self { name: String::new(), parts: self.parts.iter().map(plain).collect(), ..self.clone() }
    }
}

impl Scene {
    /// A mesh that it has already is not added again.
    pub(crate) fn add_mesh(&mut self, mesh: &SharedMesh) -> MeshId {
        if let Some(index) = self.meshes.iter().position(|known| known.mesh == *mesh) {
            return MeshId(index);
        }
        let counts = MeshCounts {
            vertices: mesh.positions.len() as u32,
            triangles: mesh.triangles().len() as u32,
            has_uvs: !mesh.uvs.is_empty(),
            has_colors: !mesh.colors.is_empty(),
        };
        self.meshes.push(SceneMesh { counts, mesh: mesh.clone() });
        MeshId(self.meshes.len() - 1)
    }

    pub(crate) fn mesh(&self, id: MeshId) -> &SharedMesh {
        &self.meshes[id.0].mesh
    }

    /// A camera for a scene that has been given none: one that stands on the terrain, or shows all its surfaces.
    pub(crate) fn first_view(&self) -> Camera {
        let surfaces = self.species.iter().filter_map(|species| Some(self.mesh(species.surface?).bounds()));
        match surfaces.reduce(Bounds::union).filter(|_| !self.ground.is_present) {
            Some(bounds) => Camera::framing(bounds),
            None => Camera::default().raised_onto(&Terrain::of(self)),
        }
    }

    /// In the prop's own space.
    pub(crate) fn bounds_of(&self, prop: &Prop) -> Bounds {
        prop.parts.iter().map(|part| self.mesh(part.mesh).bounds()).fold(Bounds::EMPTY, Bounds::union)
    }

    /// A part as it is shown, in the prop's own space. Missing UVs are projected: onto a surface from above, as its
    /// maps are, and onto any other prop from the sides of its box.
    pub(crate) fn shown_mesh(&self, role: PropRole, part: &PropPart) -> Mesh {
        let source = self.mesh(part.mesh);
        let mut mesh = match (source.uvs.is_empty(), role) {
            (false, _) => Mesh::clone(source),
            (true, PropRole::Obstacle) => source.with_box_uvs(),
            (true, PropRole::Surface(whole)) => with_uvs_from_above(source, self.mesh(whole).bounds()),
        };
        mesh.tangents = Vec::new();
        if !part.has_colors {
            mesh.colors = Vec::new();
        }
        mesh
    }
}

pub(in crate::grass) fn with_uvs_from_above(mesh: &Mesh, bounds: Bounds) -> Mesh {
    Mesh { uvs: mesh.positions.iter().map(|&position| bounds.uv_from_above(position)).collect(), ..mesh.clone() }
}
