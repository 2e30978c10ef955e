//! Grass scenes as plain data, and everything about them that is worked out on the CPU.
//!
//! A [`Scene`] holds [`GrassField`]s, a [`Wind`], [`Collider`]s, [`RigidBodies`], a [`Camera`] and a [`Sun`]. Every
//! part has a `Default`, and whatever varies over the field is a [`Map`]. `gpu::scene` simulates and draws it.
//!
//! - [`check_blade_count`] refuses a field beyond the limit at once. Rendering checks all the other limits.
//! - [`Terrain::of`] gives the ground: [`Terrain::height`], [`Terrain::intersect`] for a [`Camera::ray`], and
//!   [`Terrain::mesh`] for export.
//!
//! The stages behind a frame:
//!
//! | Module | Job |
//! |---|---|
//! | `patch`, `shape` | The blades that every tile borrows, and their curves. |
//! | `survey`, `stand`, `tiles` | The ranges of a field's maps, and its grid of tiles. |
//! | `lod`, `cull` | How many blades of which tiles a view needs. |
//! | `objects`, `bodies`, `motion`, `pool` | Where the objects are at a step, and the tiles that they activate. |
//! | `daylight` | The colours of sun and sky, and the frame of the shadow map. |

mod animation;
mod bodies;
pub(crate) mod camera;
pub(crate) mod cull;
pub(crate) mod daylight;
mod limits;
pub(crate) mod lod;
pub(crate) mod map;
mod mesh;
pub(crate) mod motion;
pub(crate) mod objects;
pub(crate) mod patch;
pub(crate) mod pool;
mod scene;
pub(crate) mod shape;
pub(crate) mod stand;
pub(crate) mod survey;
mod terrain;
pub(crate) mod tiles;
pub(crate) mod wgsl;

#[cfg(test)]
mod tests;

pub use animation::Animation;
pub use camera::{Camera, Ray, Window};
pub use limits::{InvalidScene, check_blade_count};
pub use map::Map;
pub use mesh::Mesh;
pub use objects::Hand;
pub use scene::{Collider, ColliderShape, DebugView, GrassField, Ground, RigidBodies, Scene, Sun, Wind};
pub use shape::KNOTS;
pub use terrain::Terrain;
