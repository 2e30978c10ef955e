//! Bakes turn grown blades into what an engine draws cheaply: textures, cards and tufts.
//!
//! The player grows the blades, so they are those of the picture. `raster` then draws meshes into texels without any
//! light. `overhead` shows it a whole field from above. `tuft` gathers typical blades into tufts, `cards` draws those
//! from the side, and `foliage` makes them into meshes that `matching` fits to the scene.
//!
//! The drawing is done on the host, where it can wrap round the picture's edges and is the same on every adapter. Every
//! map of a scene must be on the host too.

mod cards;
mod foliage;
mod matching;
mod overhead;
pub(super) mod raster;
mod tuft;
mod typical;

pub(crate) use cards::CardOptions;
pub(crate) use foliage::{Foliage, FoliageOptions, LEVELS, Tufts};
pub(crate) use raster::{BakedTexel, CARD_CUTOFF};

use super::scene::SceneMesh;
use super::{Ground, Scene, Species};

/// Some species on level ground, in still air and with no objects. `meshes` are those of their scene.
fn plot(size: glam::Vec2, species: Vec<Species>, meshes: &[SceneMesh]) -> Scene {
    Scene { ground: Ground { size, ..Ground::default() }, species, meshes: meshes.to_vec(), ..Scene::bare() }
}
