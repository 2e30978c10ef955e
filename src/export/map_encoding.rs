//! A [`MapEncoding`] chooses the format and the depth of a material's maps, from those that the target reads.

use super::maps::ExportMap;
use super::{Depth, Engine, PictureFormat};
use crate::schema::Channel;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct MapEncoding {
    pub format: PictureFormat,
    /// Without one, heights and normals have 16 bits where the format can, and the other maps 8.
    pub depth: Option<Depth>,
}

impl MapEncoding {
    pub(super) fn depth_of(self, map: ExportMap, engine: Engine) -> Depth {
        let is_smooth = match map {
            ExportMap::Single(Channel::Normal) => engine != Engine::Gltf,
            ExportMap::Single(Channel::Height) => true,
            _ => false,
        };
        let usual = if is_smooth && self.format.holds(Depth::Sixteen) { Depth::Sixteen } else { Depth::Eight };
        self.depth.unwrap_or(usual)
    }

    /// Says why the target cannot have its maps written so.
    pub fn check(self, engine: Engine) -> Result<(), String> {
        let formats = engine.map_formats();
        let extension = self.format.extension();
        if self == Self::default() {
            Ok(())
        } else if formats.is_empty() {
            Err(format!("the {engine} export has no choice of format or depth"))
        } else if !formats.contains(&self.format) {
            let names: Vec<&str> = formats.iter().map(|format| format.extension()).collect();
            Err(format!("the {engine} export cannot have .{extension} maps. It takes: {}", names.join(", ")))
        } else if self.depth.is_some_and(|depth| !self.format.holds(depth)) {
            Err(format!("a .{extension} file cannot have 16 bits. PNG and TIFF can"))
        } else {
            Ok(())
        }
    }
}

impl Engine {
    /// Those that it reads. Unity keeps smoothness in an alpha channel, which a JPEG lacks.
    pub(crate) fn map_formats(self) -> &'static [PictureFormat] {
        use PictureFormat::{Exr, Jpeg, Png, Tga, Tiff, WebP};
        match self {
            Self::Maps => &[Png, Tiff, Jpeg, Tga, WebP, Exr],
            Self::Godot => &[Png, Jpeg, Tga, WebP],
            Self::UnityUrp | Self::UnityHdrp => &[Png, Tiff, Tga],
            Self::Unreal => &[Png, Tiff, Jpeg, Tga],
            Self::Usd => &[Png, Jpeg],
            Self::Gltf => &[Png],
            Self::Shader | Self::Curves | Self::Grass | Self::Foliage | Self::Web => &[],
        }
    }
}
