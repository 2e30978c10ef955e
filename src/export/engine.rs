//! Each export target is an [`Engine`], which decides what files are made. An export prepares the graph, checks that
//! the target takes what the node gives, writes the files of the material or the scene, and then commits them together.

use std::path::{Path, PathBuf};

use super::maps::Written;
use super::{ExportError, Exporter, Folder, MapEncoding, Pending, Sequence, gltf, godot, shader, usd};
use crate::compile::{Fault, Prepared, Request};
use crate::schema::{Material, PortType, Value};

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
    /// One picture for each wired channel of a material.
    #[strum(to_string = "Maps")]
    Maps,
    /// A .glb: a material on a mesh, or a whole scene, standing still.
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
    /// Tufts with levels of detail, and the maps that place them, for Godot, Unity and Unreal.
    #[strum(to_string = "Game foliage")]
    Foliage,
    /// A material, or a scene with moving blades, for Blender and film tools.
    #[strum(to_string = "USD")]
    Usd,
    /// A folder that shows a scene live in a browser.
    #[strum(to_string = "Web page")]
    Web,
}

/// What a node gives, as far as exports are concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportContent {
    /// A material, or a field that serves as its colour.
    Surface,
    Scene,
}

impl ExportContent {
    pub fn of(ty: PortType) -> Option<Self> {
        match ty {
            PortType::Field | PortType::Material => Some(Self::Surface),
            PortType::Scene | PortType::Grass => Some(Self::Scene),
            _ => None,
        }
    }
}

impl Engine {
    pub(crate) fn takes(self, content: ExportContent) -> bool {
        match self {
            Self::Gltf | Self::Usd => true,
            Self::Curves | Self::Grass | Self::Foliage | Self::Web => content == ExportContent::Scene,
            Self::Maps | Self::Godot | Self::UnityUrp | Self::UnityHdrp | Self::Unreal | Self::Shader => {
                content == ExportContent::Surface
            }
        }
    }
}

/// The settings that only some targets have.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct ExportOptions {
    pub maps: MapEncoding,
    /// The most blades in a glTF or USD scene.
    pub blades: u32,
    /// The seconds of animation in a pack or a web page.
    pub duration: f64,
    /// The frames of a USD scene that moves.
    pub sequence: Option<Sequence>,
    /// The tufts of each species in foliage, and their levels of detail.
    pub tufts: u32,
    pub levels: u32,
}

impl ExportOptions {
    pub const MOST_BLADES: u32 = 4_000_000;
    pub const MOST_TUFTS: u32 = 16;
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self {
            maps: MapEncoding::default(),
            blades: 200_000,
            duration: 60.0,
            sequence: None,
            tufts: 4,
            levels: crate::grass::LEVELS as u32,
        }
    }
}

impl Exporter {
    /// Returns the files that it wrote.
    pub fn export(
        &mut self,
        request: &Request,
        engine: Engine,
        folder: &Path,
        options: ExportOptions,
    ) -> Result<Vec<PathBuf>, ExportError> {
        let prepared = self.prepare(request)?;
        let folder = Folder(folder);
        let ty = prepared.value.ty();
        if !ExportContent::of(ty).is_some_and(|content| engine.takes(content)) {
            let wanted = match [ExportContent::Surface, ExportContent::Scene].map(|content| engine.takes(content)) {
                [true, true] => "a material, a field or a scene",
                [true, false] => "a material or a field",
                [false, _] => "a scene or a grass field",
            };
            let message = format!("the {engine} export needs {wanted}, and this node gives {ty}");
            return Err(fault_of(request, &prepared, message));
        }
        let pending = match &prepared.value {
            Value::Material(material) => {
                self.material_files(request, &prepared, material, engine, folder, options.maps)?
            }
            Value::Field(field) => {
                let material = Material::of_color(&prepared.lowered.program, *field);
                self.material_files(request, &prepared, &material, engine, folder, options.maps)?
            }
            _ => self.scene_files(request, &prepared, engine, folder, &options)?,
        };
        self.job.proceed()?;
        Ok(Pending::commit_all(pending)?)
    }

    fn material_files(
        &mut self,
        request: &Request,
        prepared: &Prepared,
        material: &Material,
        engine: Engine,
        folder: Folder,
        encoding: MapEncoding,
    ) -> Result<Vec<Pending>, ExportError> {
        let stem = request.stem();
        let file = |extension: &str, bytes: &[u8]| folder.file(&format!("{stem}.{extension}"), bytes);
        if engine == Engine::Shader {
            let sources = shader::sources(prepared, &stem)?;
            return Ok(sources.iter().map(|it| file(it.extension, it.text.as_bytes())).collect::<Result<_, _>>()?);
        }
        let packing = self.packing(&prepared.lowered, material, engine, encoding)?;
        if packing.maps().is_empty() {
            return Err(fault_of(request, prepared, "no input of the material is wired, so it has no maps"));
        }
        if engine == Engine::Gltf {
            return Ok(vec![file("glb", &gltf::material(self, &packing, &stem)?)?]);
        }
        let Written { mut maps, is_opaque } = self.map_files(&packing, folder, &stem)?;
        match engine {
            Engine::Godot => maps.push(file("tres", godot::resource(&packing, is_opaque, &stem).as_bytes())?),
            Engine::Usd => maps.push(file("usda", usd::material(&packing, is_opaque, &stem).as_bytes())?),
            _ => {}
        }
        Ok(maps)
    }
}

/// A fault of the node that is exported.
pub(super) fn fault_of(request: &Request, prepared: &Prepared, message: impl std::fmt::Display) -> ExportError {
    Fault { file: request.origin.file.clone(), ..Fault::of_node(&prepared.target.node, message) }.into()
}
