//! Renders four seeds of the brick wall, and exports the last for Godot.
//!
//! `cargo run --release --example variants -- OUT_DIR`

use std::path::PathBuf;

use sward::{Engine, Graph, Options, Renderer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder to write into")?);
    std::fs::create_dir_all(&folder)?;
    let mut graph = Graph::load(concat!(env!("CARGO_MANIFEST_DIR"), "/graphs/brick_wall.ron"))?;
    let (mut renderer, options) = (Renderer::new()?, Options::default().size(512, 512));
    for seed in 0..4 {
        graph.set("bricks.seed", &seed.to_string())?;
        renderer.render_to_file(&graph, &options, folder.join(format!("wall_{seed}.png")))?;
    }
    for file in renderer.export(&graph, &options, Engine::Godot, &folder)? {
        println!("{}", file.display());
    }
    Ok(())
}
