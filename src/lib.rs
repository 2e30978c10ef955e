//! Sward is a node-graph editor for procedural textures and grass. This library renders its graphs without the editor.
//!
//! ```no_run
//! use sward::{Engine, Graph, Options, Renderer};
//!
//! let mut graph = Graph::load("graphs/brick_wall.ron")?;
//! graph.set("bricks.seed", "7")?;
//! let mut renderer = Renderer::new()?;
//! let options = Options::default().size(2048, 2048);
//! renderer.render_to_file(&graph, &options, "wall.png")?;
//! renderer.export(&graph, &options, Engine::Godot, "materials")?;
//! # Ok::<(), sward::Error>(())
//! ```
//!
//! [`grass`] draws a scene in real time, in another program's frame. The default feature `editor` holds the window,
//! and nothing else needs it.

#![deny(unsafe_code)]
// Without the editor, what only it uses of the other modules is left to the linker to drop.
#![cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports))]
#![warn(missing_docs, clippy::unwrap_used, clippy::iter_over_hash_type)]

mod api;
mod base;
mod cli;
mod compile;
mod curve;
#[cfg(feature = "editor")]
mod editor;
mod error;
mod examples;
mod export;
mod gpu;
mod graph;
pub mod grass;
mod imaging;
mod ir;
mod library;
mod nodes;
mod noise;
mod paint;
mod schema;
mod synthesis;
#[cfg(test)]
mod testing;

pub use api::{Graph, Image, Options, Renderer};
pub use error::{Error, ErrorKind};
pub use export::Engine;

/// Runs the `sward` program with this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::main()
}
