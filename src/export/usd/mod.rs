//! The USD export writes Universal Scene Description as text: a material on its mesh, or a scene whose blades are
//! curves.
//!
//! `text` has the syntax, and `surface` the materials. `attribute` gathers values frame by frame in temporary files, so
//! that `scene` needs no more memory for a long animation than for a still.

mod attribute;
mod curves;
mod lighting;
mod plants;
mod scene;
mod surface;
mod text;

pub use scene::scene;

use super::maps::{ExportMap, Packing};
use crate::base::mesh::Shape;
use crate::schema::Channel;
use surface::{SurfaceInput, UsdSurface, UsdTexture};

pub fn material(packing: &Packing, is_opaque: bool, stem: &str) -> String {
    let mut surface = UsdSurface::new("material");
    for map in packing.maps() {
        let texture = UsdTexture::new(packing.file_name(map, stem));
        match map {
            ExportMap::Single(Channel::BaseColor) if is_opaque => surface.read(texture.color(), &[SurfaceInput::Color]),
            ExportMap::Single(Channel::BaseColor) => {
                surface.read(texture.color(), &[SurfaceInput::Color, SurfaceInput::Opacity])
            }
            ExportMap::Single(Channel::Normal) => surface.read(texture.spanning(-1.0, 1.0), &[SurfaceInput::Normal]),
            ExportMap::Single(Channel::Emission) => {
                surface.read(texture.color().spanning(0.0, packing.emission_strength), &[SurfaceInput::Emission]);
            }
            // A model would tear at its seams.
            ExportMap::Single(_) if packing.material.preview_setup.mesh.is_some() => {}
            ExportMap::Single(_) => {
                let reach = packing.material.depth * Shape::Sphere.repeat_width() / 2.0;
                surface.read(texture.spanning(-reach, reach), &[SurfaceInput::Displacement]);
            }
            ExportMap::Orm | ExportMap::Mask | ExportMap::MetallicSmoothness => {
                surface.read(texture, &[SurfaceInput::Occlusion, SurfaceInput::Roughness, SurfaceInput::Metallic]);
            }
        }
    }
    let name = if packing.material.preview_setup.mesh.is_some() { "mesh" } else { "sphere" };
    [text::head(None), surface.text(), text::mesh(name, "material", &packing.support()), text::FOOT.to_owned()].concat()
}
