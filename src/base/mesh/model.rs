//! A [`SharedMesh`] lets many owners hold one mesh. A [`Model`] is such a mesh with the materials that its file gave
//! it.

use std::fmt;
use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use glam::{Affine3A, Vec4};

use super::rays::Rays;
use super::{Bounds, Mesh};
use crate::base::{Key, KeyBuilder, Picture};

/// It is cheap to clone, and compared by its content's key. What follows from it is worked out once, when first asked.
#[derive(Clone)]
pub struct SharedMesh(Arc<Shared>);

struct Shared {
    mesh: Mesh,
    key: Key,
    bounds: Bounds,
    area: f64,
    rays: OnceLock<Rays>,
    textured: OnceLock<Mesh>,
}

impl SharedMesh {
    pub fn new(mesh: Mesh) -> Self {
        let shape = KeyBuilder::default().with_numbers(&mesh.positions).with_numbers(&mesh.indices);
        let look = shape.with_numbers(&mesh.normals).with_numbers(&mesh.uvs).with_numbers(&mesh.colors);
        let key = look.with_numbers(&mesh.tangents).key();
        let bounds = mesh.bounds();
        let area = mesh.area();
        Self(Arc::new(Shared { mesh, key, bounds, area, rays: OnceLock::new(), textured: OnceLock::new() }))
    }

    pub fn key(&self) -> Key {
        self.0.key
    }

    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    pub fn area(&self) -> f64 {
        self.0.area
    }

    pub fn rays(&self) -> &Rays {
        self.0.rays.get_or_init(|| Rays::new(self))
    }

    /// The same with all that a material needs. Missing UVs are projected from the nearest side of its box.
    pub fn textured(&self) -> &Mesh {
        match (self.uvs.is_empty(), self.tangents.is_empty()) {
            (false, false) => self,
            (false, true) => self.0.textured.get_or_init(|| self.with_tangents()),
            (true, _) => self.0.textured.get_or_init(|| self.with_box_uvs().with_tangents()),
        }
    }
}

impl Deref for SharedMesh {
    type Target = Mesh;

    fn deref(&self) -> &Mesh {
        &self.0.mesh
    }
}

impl PartialEq for SharedMesh {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl fmt::Debug for SharedMesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SharedMesh({} triangles, {:032x})", self.triangles().len(), self.key().0)
    }
}

/// The triangles of a model that have one material.
#[derive(Clone, Debug)]
pub struct ModelPart {
    pub triangles: Range<usize>,
    /// Linear. It multiplies the texture.
    pub color: Vec4,
    pub texture: Option<Arc<Picture>>,
    /// With green up.
    pub normal_map: Option<Arc<Picture>>,
    pub roughness: f32,
    /// Whether the colour's alpha cuts holes.
    pub is_cut_out: bool,
}

impl Default for ModelPart {
    fn default() -> Self {
        let color = Vec4::new(0.4, 0.4, 0.4, 1.0);
        Self { triangles: 0..0, color, texture: None, normal_map: None, roughness: 0.8, is_cut_out: false }
    }
}

#[derive(Clone, Debug)]
pub struct Model {
    pub mesh: SharedMesh,
    /// One after another, they hold all its triangles.
    pub parts: Vec<ModelPart>,
    pieces: Arc<OnceLock<Vec<SharedMesh>>>,
}

impl Model {
    pub fn new(mesh: Mesh, parts: Vec<ModelPart>) -> Self {
        Self { mesh: SharedMesh::new(mesh), parts, pieces: Arc::default() }
    }

    /// Whether its file says anything of its colours.
    pub fn has_own_look(&self) -> bool {
        !self.mesh.colors.is_empty()
            || self.parts.iter().any(|part| part.texture.is_some() || part.color != ModelPart::default().color)
    }

    /// Each part as a mesh of its own.
    pub fn pieces(&self) -> &[SharedMesh] {
        self.pieces.get_or_init(|| self.parts.iter().map(|part| self.mesh_of(part)).collect())
    }

    pub fn transformed(&self, transform: Affine3A) -> Self {
        if transform == Affine3A::IDENTITY {
            return self.clone();
        }
        let mut mesh = Mesh::clone(&self.mesh);
        mesh.transform(transform);
        Self::new(mesh, self.parts.clone())
    }

    fn mesh_of(&self, part: &ModelPart) -> SharedMesh {
        if part.triangles.len() == self.mesh.triangles().len() {
            return self.mesh.clone();
        }
        let indices = self.mesh.triangles()[part.triangles.clone()].as_flattened();
        SharedMesh::new(self.mesh.with_triangles(indices))
    }
}
