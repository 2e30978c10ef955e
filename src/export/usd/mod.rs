//! Universal Scene Description, as text: a material on a sphere, or a scene whose blades are curves.
//!
//! `text` has the syntax, and `surface` the materials. `attribute` gathers values frame by frame in temporary files, so
//! that `scene` needs no more memory for a long animation than for a still.

mod attribute;
mod curves;
mod lighting;
mod scene;
mod surface;
mod text;

pub use scene::scene;

use super::maps::{Map, Packing};
use crate::base::mesh::{Mesh, Shape};
use crate::grass;
use crate::schema::Channel;
use surface::{Input, Surface, Texture};

const SPHERE_DETAIL: u32 = 48;

pub fn material(packing: &Packing, is_opaque: bool, stem: &str) -> String {
    let mut surface = Surface::new("material");
    for map in packing.maps() {
        let texture = Texture::new(map.file_name(stem));
        match map {
            Map::Single(Channel::BaseColor) if is_opaque => surface.read(texture.color(), &[Input::Color]),
            Map::Single(Channel::BaseColor) => surface.read(texture.color(), &[Input::Color, Input::Opacity]),
            Map::Single(Channel::Normal) => surface.read(texture.spanning(-1.0, 1.0), &[Input::Normal]),
            Map::Single(Channel::Emission) => {
                surface.read(texture.color().spanning(0.0, packing.emission_strength), &[Input::Emission]);
            }
            Map::Single(_) => {
                let reach = packing.material.depth * Shape::Sphere.repeat_width() / 2.0;
                surface.read(texture.spanning(-reach, reach), &[Input::Displacement]);
            }
            Map::Orm | Map::Mask | Map::MetallicSmoothness => {
                surface.read(texture, &[Input::Occlusion, Input::Roughness, Input::Metallic]);
            }
        }
    }
    let Mesh { vertices, indices } = Mesh::of(Shape::Sphere, SPHERE_DETAIL);
    let sphere = grass::Mesh {
        positions: vertices.iter().map(|vertex| vertex.position).collect(),
        normals: vertices.iter().map(|vertex| vertex.normal).collect(),
        uvs: vertices.iter().map(|vertex| vertex.uv).collect(),
        indices,
        ..grass::Mesh::default()
    };
    [text::head(None), surface.text(), text::mesh("sphere", "material", &sphere), text::FOOT.to_owned()].concat()
}
