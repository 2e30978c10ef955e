//! Which files each export target is made of.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::maps::Written;
use super::{ExportError, Exporter, Pending, gltf, godot, shader};
use crate::base::files::WriteError;
use crate::compile::{Fault, Request};
use crate::schema::{Material, Value};

/// What an export is for.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    clap::ValueEnum,
    strum::VariantArray,
    strum::Display,
    serde::Serialize,
    serde::Deserialize,
)]
#[non_exhaustive]
pub enum Engine {
    /// One PNG for each wired channel of a material.
    #[strum(to_string = "Maps")]
    Maps,
    /// A .glb: a material on a mesh, or a scene's terrain and blades.
    #[strum(to_string = "glTF")]
    Gltf,
    /// Maps and a Godot 4 material.
    #[strum(to_string = "Godot 4")]
    Godot,
    /// Maps for Unity's Universal Render Pipeline.
    #[strum(to_string = "Unity URP")]
    UnityUrp,
    /// Maps for Unity's High Definition Render Pipeline.
    #[strum(to_string = "Unity HDRP")]
    UnityHdrp,
    /// Maps for Unreal, with DirectX normals.
    #[strum(to_string = "Unreal")]
    Unreal,
    /// A point-wise graph as a function, in WGSL, GLSL and HLSL.
    #[strum(to_string = "Shader")]
    Shader,
    /// Every blade of a scene as a polyline, in an .obj.
    #[strum(to_string = "Curves")]
    Curves,
    /// A scene as a .swardpack, for the grass runtime in a game.
    #[strum(to_string = "Grass pack")]
    Grass,
}

/// What only the exports of a scene need to know.
#[derive(Clone, Copy, Debug)]
pub struct SceneOptions {
    /// The most blades in a glTF scene.
    pub blades: u32,
    /// The seconds of animation in a pack.
    pub duration: f64,
}

impl Default for SceneOptions {
    fn default() -> Self {
        Self { blades: 200_000, duration: 60.0 }
    }
}

impl Exporter {
    /// Returns the files that it wrote.
    pub fn export(
        &mut self,
        request: &Request,
        engine: Engine,
        folder: &Path,
        options: SceneOptions,
    ) -> Result<Vec<PathBuf>, ExportError> {
        let (prepared, stem) = (self.prepare(request)?, request.stem());
        let named = |extension: &str| folder.join(format!("{stem}.{extension}"));
        let unsuitable = |wanted: &str| {
            let message = format!("the {engine} export needs {wanted}, and this node gives {}", prepared.value.ty());
            ExportError::from(Fault {
                file: request.origin.file.clone(),
                ..Fault::of_node(&prepared.target.node, message)
            })
        };
        let material = match &prepared.value {
            Value::Material(material) => Some(Arc::clone(material)),
            Value::Field(field) => Some(Arc::new(Material::of_color(&prepared.lowered.program, *field))),
            _ => None,
        };
        let make_folder = || std::fs::create_dir_all(folder).map_err(WriteError::at(folder));
        let pending = match (engine, &prepared.value, &material) {
            (Engine::Curves | Engine::Gltf | Engine::Grass, Value::Scene(_) | Value::Grass(_), _) => {
                vec![self.scene_file(request, &prepared, engine, folder, options)?]
            }
            (Engine::Curves | Engine::Grass, ..) => return Err(unsuitable("a scene")),
            (_, _, None) => return Err(unsuitable("a material or a field")),
            (Engine::Shader, ..) => {
                let sources = shader::sources(&prepared, &stem)?;
                make_folder()?;
                let write =
                    |source: &shader::Source| Pending::with_bytes(named(source.extension), source.text.as_bytes());
                sources.iter().map(write).collect::<Result<_, _>>()?
            }
            (_, _, Some(material)) => {
                let packing = self.packing(&prepared.lowered, material, engine)?;
                if packing.maps().is_empty() {
                    return Err(Fault::of_node(
                        &prepared.target.node,
                        "no input of the material is wired, so it has no maps",
                    )
                    .into());
                }
                make_folder()?;
                match engine {
                    Engine::Gltf => vec![Pending::with_bytes(named("glb"), &gltf::material(self, &packing, &stem)?)?],
                    _ => {
                        let Written { maps, is_opaque } = self.map_files(&packing, folder, &stem)?;
                        let resource = (engine == Engine::Godot).then(|| godot::resource(&packing, is_opaque, &stem));
                        let resource =
                            resource.map(|text| Pending::with_bytes(named("tres"), text.as_bytes())).transpose()?;
                        maps.into_iter().chain(resource).collect()
                    }
                }
            }
        };
        self.job.proceed()?;
        Ok(Pending::commit_all(pending)?)
    }
}
