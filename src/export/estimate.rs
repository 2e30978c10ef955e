//! The size of an export is estimated here, before the export is made.
//!
//! The figures for a pixel are typical of the examples. A plain picture takes far less, and noise about twice as much.

use super::{Depth, Engine, ExportContent, ExportOptions, MapEncoding, PictureFormat};
use crate::base::Size;
use crate::grass::Scene;

/// The bytes for each pixel of a material's maps together: with 16-bit normals and heights, and with 8-bit normals.
const MAPS_PIXEL: f64 = 8.0;
const GLTF_PIXEL: f64 = 3.5;
const MAPS_CHANNELS: f64 = 10.0;
/// The bytes for a blade: as triangles, as an OBJ polyline, as a USD curve's look, and as its points in one frame.
const GLTF_BLADE: f64 = 516.0;
const OBJ_BLADE: f64 = 640.0;
const USD_BLADE: f64 = 265.0;
const USD_BLADE_FRAME: f64 = 215.0;
/// The same for a quad of the terrain, and for an object.
const TERRAIN_QUAD: f64 = 90.0;
const OBJECT: f64 = 35e3;
/// For a vertex or a triangle of a mesh.
const MESH_ELEMENT: f64 = 19.0;
/// For each number of a pack's maps, and for each object's second in a web page.
const PACKED_NUMBER: f64 = 0.8;
const OBJECT_SECOND: f64 = 400.0;
const BASE64: f64 = 4.0 / 3.0;
/// A page's scripts, shaders and still.
const PAGE: f64 = 700e3;
/// For each pixel of foliage: its cards, ground and terrain, and a species' maps. Then for a tuft's first level.
const FOLIAGE_PIXEL: f64 = 5.0;
const SPECIES_PIXEL: f64 = 0.5;
const TUFT: f64 = 30e3;
const SHADER: f64 = 30e3;

/// What is known of a scene that is to be exported.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    blades: u64,
    species: usize,
    objects: u64,
    terrain_quads: usize,
    /// The vertices and triangles of its meshes.
    mesh_elements: usize,
    /// In all its maps together.
    numbers: usize,
}

impl Extent {
    pub fn of(scene: &Scene, blades: u64) -> Self {
        let balls: u64 = scene.bodies.iter().map(|group| u64::from(group.count)).sum();
        let cells = scene.ground.height.size().longer_side().min(super::ground::TERRAIN_CELLS);
        Self {
            blades,
            species: scene.species.len(),
            objects: balls + scene.colliders.len() as u64,
            terrain_quads: Size::square(cells).area(),
            mesh_elements: scene.mesh_elements(),
            numbers: scene.map_numbers(),
        }
    }
}

fn maps_pixel(MapEncoding { format, depth }: MapEncoding) -> f64 {
    match (format, depth) {
        (PictureFormat::Png, None) => MAPS_PIXEL,
        (PictureFormat::Png, Some(Depth::Eight)) => GLTF_PIXEL,
        (PictureFormat::Png, Some(Depth::Sixteen)) => 1.7 * MAPS_PIXEL,
        (PictureFormat::WebP, _) => 0.8 * GLTF_PIXEL,
        (PictureFormat::Jpeg, _) => 0.35 * GLTF_PIXEL,
        (PictureFormat::Tga, _) | (PictureFormat::Tiff, Some(Depth::Eight)) => MAPS_CHANNELS,
        (PictureFormat::Tiff, None) => 1.4 * MAPS_CHANNELS,
        (PictureFormat::Tiff, Some(Depth::Sixteen)) => 2.0 * MAPS_CHANNELS,
        (PictureFormat::Exr, _) => 4.0 * MAPS_CHANNELS,
    }
}

/// In bytes.
pub fn estimate(engine: Engine, content: ExportContent, size: Size, extent: Extent, options: &ExportOptions) -> f64 {
    let pixels = size.area() as f64;
    let blades = extent.blades.min(options.blades.into()) as f64;
    let objects = extent.objects as f64;
    let meshes = MESH_ELEMENT * extent.mesh_elements as f64;
    let solids = TERRAIN_QUAD * extent.terrain_quads as f64 + OBJECT * objects + meshes;
    let pack = PACKED_NUMBER * extent.numbers as f64 + meshes + 2e3;
    let frames = options.sequence.as_ref().map_or(1, |sequence| sequence.frames.size_hint().0) as f64;
    match (engine, content) {
        (Engine::Gltf, ExportContent::Scene) => GLTF_BLADE * blades + solids,
        (Engine::Usd, ExportContent::Scene) => (USD_BLADE + USD_BLADE_FRAME * frames) * blades + solids,
        (Engine::Curves, _) => OBJ_BLADE * extent.blades as f64,
        (Engine::Grass, _) => pack,
        (Engine::Web, _) => PAGE + BASE64 * (pack + OBJECT_SECOND * objects * options.duration),
        (Engine::Foliage, _) => {
            let tufts = TUFT * f64::from(options.tufts) * (1.0 + 0.2 * f64::from(options.levels - 1));
            FOLIAGE_PIXEL * pixels + extent.species as f64 * (SPECIES_PIXEL * pixels + tufts)
        }
        (Engine::Shader, _) => SHADER,
        (Engine::Gltf, ExportContent::Surface) => GLTF_PIXEL * pixels,
        _ => maps_pixel(options.maps) * pixels,
    }
}
