//! The `mesh` node reads a model while it is lowered, and brings it to metres with y up. The cache of loaded files
//! keeps both the model as it was read and the transformed one.

use std::sync::Arc;

use glam::{Affine3A, Quat};

use crate::base::Loaded;
use crate::base::mesh::{Model, file};
use crate::ir::Severity;
use crate::nodes::prelude::*;
use crate::schema::FileKind;

/// A model that is longer than this, in metres, may have been made in smaller units.
const SUSPECT_LENGTH: f32 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Up {
    Y,
    Z,
}

pub const PATH: Param =
    Param::new("path", ParamType::Path(FileKind::Mesh), "A glTF, GLB or OBJ file, relative to the graph.");
const SCALE: Param =
    Param::number("scale", 1.0, "Metres for each unit of the file: 0.01 for centimetres, and 0.0254 for inches.")
        .slider(0.01, 10.0)
        .limit(1e-6, 1e6)
        .steady();
const UP: Param = Param::choice::<Up>(
    "up",
    Up::Y as usize,
    "The axis that is up in the file. Choose `z` if the model lies on its back.",
);

pub const DEFINITION: Definition = Definition {
    kind: "mesh",
    category: Category::Mesh,
    help: "A model from a file, in metres and round its own origin. It is read again when the file changes.",
    synonyms: &["model", "gltf", "glb", "obj", "geometry", "import", "3d"],
    params: &[PATH, SCALE, UP],
    outputs: &[Port::new("mesh", PortType::Mesh, "The mesh.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let path = cx.path(&PATH).ok_or_else(|| NodeError::at(&PATH, "choose a model"))?;
    let loaded = cx.files.load_with_sources(&path, (), |sources| file::read(&path, sources));
    let original = loaded.content.map_err(|error| NodeError::at(&PATH, error))?;
    for warning in &original.warnings {
        cx.note(Severity::Warning, warning);
    }
    let scale = cx.number(&SCALE);
    let up = cx.choice::<Up>(&UP);
    let turn = match up {
        Up::Y => Quat::IDENTITY,
        Up::Z => Quat::from_rotation_arc(Vec3::Z, Vec3::Y),
    };
    let transform = Affine3A::from_scale_rotation_translation(Vec3::splat(scale), turn, Vec3::ZERO);
    let model =
        cx.files.load(&path, (loaded.key, scale.to_bits(), up), || original.model.transformed(transform)).content;
    if !model.mesh.area().is_normal() {
        return Err(NodeError::at(&SCALE, "at this scale the model is too small or too large to work with"));
    }
    cx.note(Severity::Remark, describe(&model));
    Ok(vec![Value::Mesh(Arc::new(Loaded { content: model, key: loaded.key }))])
}

fn describe(Model { mesh, .. }: &Model) -> String {
    let size = mesh.bounds().size();
    let mut text = format!("{} triangles, {:.2} × {:.2} × {:.2} m", mesh.triangles().len(), size.x, size.y, size.z);
    if mesh.uvs.is_empty() {
        text += ", without UVs";
    }
    if size.max_element() > SUSPECT_LENGTH {
        text += ". If it was made in centimetres, set `scale` to 0.01";
    }
    text
}
