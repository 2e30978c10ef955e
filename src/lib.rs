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

#![deny(unsafe_code)]
#![warn(missing_docs, clippy::unwrap_used, clippy::iter_over_hash_type)]

mod api;
mod base;
mod cli;
mod compile;
mod curve;
mod editor;
mod examples;
mod export;
mod gpu;
mod graph;
mod grass;
mod nodes;
mod noise;
mod schema;
mod synthesis;
#[cfg(test)]
mod testing;

pub use api::{Error, Graph, Image, Options, Renderer};
pub use export::Engine;

/// Runs the `sward` program with this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::main()
}
