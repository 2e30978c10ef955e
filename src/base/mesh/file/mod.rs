//! Models are read from glTF, GLB or OBJ files.
//!
//! Each reader counts the triangles before it makes room for any, and then hands its pieces to a [`Builder`], which
//! checks them and joins them into one mesh. A model refers only to files on the disk.

mod gltf;
mod obj;

use std::path::{Path, PathBuf};

use glam::{Quat, Vec2, Vec4};

use super::{Mesh, Model, ModelPart};
use crate::base::contain_panic;

pub const EXTENSIONS: &[&str] = &["glb", "gltf", "obj"];
pub const MOST_TRIANGLES: u64 = 8_000_000;
/// Farther out, the squares of lengths lose all precision.
const MOST_COORDINATE: f32 = 1e9;
/// Other formats of models, which are refused by name.
const UNREAD: [&str; 13] =
    ["3ds", "abc", "blend", "dae", "fbx", "ma", "max", "ply", "stl", "usd", "usda", "usdc", "usdz"];

#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot read the model {}: {cause}", path.display())]
pub struct ModelError {
    path: PathBuf,
    cause: String,
}

type ParseFailure = Box<dyn std::error::Error + Send + Sync>;

/// A model, and what was left out of it.
#[derive(Clone, Debug)]
pub struct LoadedModel {
    pub model: Model,
    pub warnings: Vec<String>,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether a file's name says that it is a model, in any format.
pub fn is_model(path: &Path) -> bool {
    EXTENSIONS.iter().chain(&UNREAD).any(|known| *known == extension(path))
}

/// The other files that it refers to are added to `sources`, whether they can be read or not.
pub fn read(path: &Path, sources: &mut Vec<PathBuf>) -> Result<LoadedModel, ModelError> {
    let attempt = || {
        let mut builder =
            Builder { sources, mesh: Mesh::default(), parts: Vec::new(), warnings: Vec::new(), lacks_tangents: false };
        check_file(path)?;
        match extension(path).as_str() {
            "glb" | "gltf" => gltf::read(path, &mut builder)?,
            "obj" => obj::read(path, &mut builder)?,
            other if UNREAD.contains(&other) => {
                return Err(format!("Sward reads no .{other} files. Save it as glTF or OBJ").into());
            }
            _ => return Err("its name must end in .glb, .gltf or .obj".into()),
        }
        builder.finish()
    };
    let result = contain_panic(attempt).unwrap_or_else(|_| Err("the file is damaged".into()));
    result.map_err(|cause: ParseFailure| ModelError { path: path.to_owned(), cause: cause.to_string() })
}

/// A pipe or a device would never end.
fn check_file(path: &Path) -> Result<(), ParseFailure> {
    if std::fs::metadata(path)?.is_file() { Ok(()) } else { Err("it is not an ordinary file".into()) }
}

fn check_triangles(count: u64) -> Result<(), ParseFailure> {
    if count > MOST_TRIANGLES {
        return Err(format!("it has more than the limit of {MOST_TRIANGLES} triangles").into());
    }
    Ok(())
}

struct Builder<'a> {
    sources: &'a mut Vec<PathBuf>,
    mesh: Mesh,
    parts: Vec<ModelPart>,
    warnings: Vec<String>,
    /// Whether some piece came without. The tangents of the others are then made anew too.
    lacks_tangents: bool,
}

impl Builder<'_> {
    /// The file that a model at `path` means by `reference`.
    fn beside(&mut self, path: &Path, reference: &str) -> Result<PathBuf, ParseFailure> {
        let reference = reference.replace('\\', "/");
        // On Windows, a name that starts with two slashes is on another machine.
        if reference.contains("://") || reference.starts_with("//") {
            return Err(format!("{reference} is a network address, and a model may only refer to files").into());
        }
        let file = crate::base::files::folder_of(path).join(&reference);
        self.sources.push(file.clone());
        check_file(&file).map_err(|cause| format!("{reference}: {cause}"))?;
        Ok(file)
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Checks a piece as its file has it. Attributes that make no sense are dropped, and made anew where needed.
    fn check(&mut self, piece: &mut Mesh, name: &str) -> Result<(), ParseFailure> {
        let count = piece.positions.len();
        if let Some(index) = piece.indices.iter().find(|&&index| index as usize >= count) {
            return Err(
                format!("an index of {name} is out of range: it is {index}, and there are {count} vertices").into()
            );
        }
        if let Some(position) = piece.positions.iter().find(|position| !position.is_finite()) {
            return Err(format!("a position of {name} is not a finite number: {position}").into());
        }
        if piece.uvs.len() != count || piece.uvs.iter().any(|uv| !uv.is_finite()) {
            if !piece.uvs.is_empty() {
                self.warn(format!("the UVs of {name} are damaged, and are left out"));
            }
            piece.uvs.clear();
        }
        for normal in &mut piece.normals {
            *normal = normal.normalize();
        }
        if piece.normals.len() != count || !piece.normals.iter().all(|normal| normal.is_finite()) {
            piece.normals.clear();
        }
        let is_tangent = |tangent: &Vec4| tangent.truncate().is_normalized() && tangent.w.abs() == 1.0;
        if piece.tangents.len() != count || piece.normals.is_empty() || !piece.tangents.iter().all(is_tangent) {
            piece.tangents.clear();
        }
        if piece.colors.len() != count || !piece.colors.iter().all(|color| color.is_finite()) {
            piece.colors.clear();
        }
        Ok(())
    }

    /// Adds a piece that has been checked and put in its place.
    fn add(&mut self, mut piece: Mesh, material: &ModelPart) -> Result<(), ParseFailure> {
        if piece.positions.iter().any(|position| !position.abs().cmple(glam::Vec3::splat(MOST_COORDINATE)).all()) {
            return Err(format!("a position is not a number within {MOST_COORDINATE} of the origin").into());
        }
        if piece.indices.is_empty() {
            return Ok(());
        }
        if piece.normals.is_empty() {
            piece = piece.with_normals();
        }
        self.lacks_tangents |= piece.tangents.is_empty();
        let first = self.mesh.triangles().len();
        self.parts.push(ModelPart { triangles: first..first + piece.triangles().len(), ..material.clone() });
        if first == 0 {
            self.mesh = piece;
            return Ok(());
        }
        // Whatever only some pieces have, the others get a plain value of.
        let has_uvs = self.mesh.uvs.len() + piece.uvs.len() > 0;
        let has_colors = self.mesh.colors.len() + piece.colors.len() > 0;
        for mesh in [&mut self.mesh, &mut piece] {
            mesh.uvs.resize(if has_uvs { mesh.positions.len() } else { 0 }, Vec2::ZERO);
            mesh.colors.resize(if has_colors { mesh.positions.len() } else { 0 }, Vec4::ONE);
        }
        self.mesh.append(&piece, |position| position, Quat::IDENTITY);
        Ok(())
    }

    fn finish(mut self) -> Result<LoadedModel, ParseFailure> {
        if self.lacks_tangents || self.mesh.uvs.is_empty() {
            self.mesh.tangents = Vec::new();
        }
        // Some programs write a UV of zero for every vertex of a mesh that has none.
        if self.mesh.uvs.iter().all(|uv| *uv == self.mesh.uvs[0])
            && self.parts.iter().all(|part| part.texture.is_none())
        {
            self.mesh.uvs = Vec::new();
            self.mesh.tangents = Vec::new();
        }
        let model = Model::new(self.mesh, self.parts);
        match model.mesh.triangles().len() {
            0 => Err("it has no triangles".into()),
            count if model.mesh.area() == 0.0 => Err(format!("none of its {count} triangles has any area").into()),
            _ => Ok(LoadedModel { model, warnings: self.warnings }),
        }
    }
}
