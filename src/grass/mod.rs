//! The grass runtime draws grass in real time, for a program that uses [`wgpu`].
//!
//! `sward export --target grass` writes a [`Scene`] as a pack. A [`Runtime`] puts that scene on your device. In each
//! frame it takes the time, your [`Collider`]s and your [`View`], and records its work into your encoder and your
//! render pass. The GPU does the rest: culling, level of detail, growing the blades, and simulating those that are
//! touched. A steady frame submits nothing, waits for nothing and creates no GPU resource.
//!
//! ```no_run
//! use sward::grass::{Collider, Config, Runtime, Scene, View, wgpu};
//!
//! # fn game(device: &wgpu::Device, queue: &wgpu::Queue, pass: wgpu::RenderPassDescriptor, view: [[f32; 4]; 4],
//! #     projection: [[f32; 4]; 4]) -> Result<(), sward::grass::Error> {
//! let scene = Scene::load("meadow.swardpack")?;
//! let config = Config::new(wgpu::TextureFormat::Rgba16Float, wgpu::TextureFormat::Depth32Float);
//! let mut grass = Runtime::new(device, queue, &scene, &config)?;
//!
//! // In each frame:
//! let mut encoder = device.create_command_encoder(&Default::default());
//! grass.step(&mut encoder, 1.0 / 60.0, &[Collider::sphere(1, [0.0, 0.3, 0.0], 0.4)])?;
//! grass.prepare(&mut encoder, &View::new(view, projection, 1920, 1080))?;
//! grass.draw(&mut encoder.begin_render_pass(&pass));
//! queue.submit([encoder.finish()]);
//! # Ok(())
//! # }
//! ```
//!
//! Lengths are in metres with y up, and colours are linear. `examples/walk.rs` is a whole program.

// This module knows nothing of graphs, the compiler or the editor. Its parts build on each other in this order:
// `scene` is the plain data, `pack` its file, `runtime` its work on the GPU, and `player` what Sward itself needs on
// top of that: rigid bodies, seeking in time, pictures of any size, and exports. `bake` turns its blades into textures
// and tufts, and `web` describes the runtime for a browser.
mod bake;
mod blade;
mod error;
mod pack;
mod plant;
mod player;
mod random;
mod runtime;
mod scene;
#[cfg(test)]
mod tests;
mod web;

pub use error::Error;
pub use runtime::{Collider, Config, Counters, DepthDirection, MapPatch, Runtime, ShadowMap, View};
pub use scene::{MapKind, Scene};
/// The version of wgpu that the runtime takes.
pub use wgpu;

use crate::base::mesh::Mesh;
pub(crate) use bake::{BakedTexel, CARD_CUTOFF, CardOptions, Foliage, FoliageOptions, LEVELS, Tufts};
pub(crate) use blade::Knot;
pub(crate) use error::SceneError;
pub(crate) use pack::is_pack;
pub(crate) use plant::{Plant, PlantModel};
pub(crate) use player::{BladeKnots, FrameReport, MAX_RUN, Player, SceneDrag, Shot, Thinning};
pub(crate) use runtime::{ColliderSolid, Daylight, LodBand};
pub(crate) use scene::{
    Anchor, Atmosphere, Camera, Clearance, ColliderForm, ColliderShape, DebugView, Ground, KNOTS, KinematicBody, Map,
    MaterialMaps, PartForm, PlantPart, Prop, PropPart, PropRole, Quantity, Ray, RigidBodies, STEPS_PER_SECOND, Species,
    Terrain, Track, Wind, WindState, check_blade_count,
};
pub(crate) use web::WebScene;
