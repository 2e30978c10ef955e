//! Universal Scene Description, as text: a material on its mesh, or a scene whose blades are curves.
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

use super::maps::{Map, Packing};
use crate::base::mesh::Shape;
use crate::schema::Channel;
use surface::{Input, Surface, Texture};

pub fn material(packing: &Packing, is_opaque: bool, stem: &str) -> String {
    let mut surface = Surface::new("material");
    for map in packing.maps() {
        let texture = Texture::new(packing.file_name(map, stem));
        match map {
            Map::Single(Channel::BaseColor) if is_opaque => surface.read(texture.color(), &[Input::Color]),
            Map::Single(Channel::BaseColor) => surface.read(texture.color(), &[Input::Color, Input::Opacity]),
            Map::Single(Channel::Normal) => surface.read(texture.spanning(-1.0, 1.0), &[Input::Normal]),
            Map::Single(Channel::Emission) => {
                surface.read(texture.color().spanning(0.0, packing.emission_strength), &[Input::Emission]);
            }
            // A model would tear at its seams.
            Map::Single(_) if packing.material.staging.mesh.is_some() => {}
            Map::Single(_) => {
                let reach = packing.material.depth * Shape::Sphere.repeat_width() / 2.0;
                surface.read(texture.spanning(-reach, reach), &[Input::Displacement]);
            }
            Map::Orm | Map::Mask | Map::MetallicSmoothness => {
                surface.read(texture, &[Input::Occlusion, Input::Roughness, Input::Metallic]);
            }
        }
    }
    let name = if packing.material.staging.mesh.is_some() { "mesh" } else { "sphere" };
    [text::head(None), surface.text(), text::mesh(name, "material", &packing.support()), text::FOOT.to_owned()].concat()
}
