//! This group times loading and baking meshes, and grass on a mesh against grass on a height field.

use std::f32::consts::TAU;
use std::fmt::Write;
use std::process::Command;

use crate::bench::{Bench, at_most};
use crate::runtime::medians;

/// The rays for each pixel of occlusion, in both bakers.
const RAYS: u32 = 32;

/// A grid over the unit square of UVs, as an OBJ file.
fn write_grid(bench: &Bench, name: &str, cells: usize, position: impl Fn(f32, f32) -> [f32; 3]) {
    let (mut text, side) = (String::new(), cells + 1);
    for index in 0..side * side {
        let [u, v] = [index % side, index / side].map(|step| step as f32 / cells as f32);
        let [x, y, z] = position(u, v);
        writeln!(text, "v {x} {y} {z}\nvt {u} {v}").unwrap();
    }
    for corner in (0..cells * cells).map(|cell| 1 + cell / cells * side + cell % cells) {
        let corners = [corner, corner + 1, corner + side + 1, corner + side].map(|it| format!("{it}/{it}"));
        writeln!(text, "f {}", corners.join(" ")).unwrap();
    }
    std::fs::write(bench.path(name), text).unwrap();
}

fn ribbed_torus(u: f32, v: f32) -> [f32; 3] {
    let tube = 0.4 + 0.05 * (16.0 * TAU * u).sin();
    let ring = 1.0 + tube * (TAU * v).cos();
    [ring * (TAU * u).sin(), tube * (TAU * v).sin(), ring * (TAU * u).cos()]
}

/// The mean difference between a pixel and the mean of its neighbours to either side.
fn noise(bench: &Bench, name: &str) -> f64 {
    let picture = image::open(bench.path(name)).unwrap().to_luma32f();
    let steps = picture.as_raw().windows(3).map(|it| f64::from((it[1] - it[0].midpoint(it[2])).abs()));
    steps.sum::<f64>() / picture.len() as f64
}

fn baking(bench: &Bench) {
    let maps = format!(r#""b": (kind: "mesh_maps", params: {{"rays": {RAYS}}}, wires: {{"mesh": "m"}})"#);
    let [few, many] = [("few", 224), ("many", 708)].map(|(name, cells)| {
        write_grid(bench, &format!("{name}.obj"), cells, ribbed_torus);
        bench.write("bake.ron", &format!(r#""m": (kind: "mesh", params: {{"path": "{name}.obj"}}), {maps}"#));
        bench.sward_usage(&format!("render bake.ron --node b.occlusion --size 1024 -o {name}.png"), 1)
    });
    at_most(
        &format!(
            "Loading and baking a million triangles, {:.1} s, against 100,000, {:.1} s",
            many.seconds, few.seconds
        ),
        many.seconds / few.seconds,
        12.0,
    );
    at_most(
        &format!("Their memory, {:.0} MiB against {:.0} MiB", many.mebibytes, few.mebibytes),
        many.mebibytes / few.mebibytes,
        12.0,
    );

    // Any Python that has the module `bpy` will do in place of Blender itself.
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/targets/bake_occlusion.py");
    let (program, flags) =
        std::env::var_os("SWARD_BPY").map_or(("blender".into(), &["-b", "-P"][..]), |python| (python, &[]));
    let output =
        Command::new(program).args(flags).args([script, "--", &RAYS.to_string()]).current_dir(bench.path("")).output();
    let reported = |text: &str| text.lines().find_map(|line| line.strip_prefix("baked in ")?.parse::<f64>().ok());
    let Some(cycles) = output.ok().and_then(|it| reported(&String::from_utf8_lossy(&it.stdout))) else {
        return println!("- Blender is missing, so Cycles is not measured.");
    };
    at_most(
        &format!(
            "Occlusion at 1024², {:.1} s for the whole process, against {cycles:.1} s for Cycles' bake alone",
            few.seconds
        ),
        few.seconds / cycles,
        1.0,
    );
    let [own, other] = ["few.png", "cycles.png"].map(|name| noise(bench, name));
    at_most(&format!("Its noise, {own:.4}, against {other:.4}"), own / other, 1.0);
}

fn growing(bench: &Bench) {
    // Both grounds are a bowl of 40 m, whose height is (x² + z²) / 400.
    write_grid(bench, "bowl.obj", 128, |u, v| {
        [40.0 * u - 20.0, 4.0 * ((u - 0.5).powi(2) + (v - 0.5).powi(2)), 20.0 - 40.0 * v]
    });
    let grounds = r#""m": (kind: "mesh", params: {"path": "bowl.obj"}), "w": (kind: "wind"),
        "h": (kind: "quadric", params: {"a": 4, "d": -2, "e": 4, "g": -2, "j": 2}),
        "s": (kind: "scene", params: {"eye": (0, 1.7, 5), "target": (0, -0.5, -3)}, wires: {"grass": "g", "wind": "w"})"#;
    for (name, wire) in [("on_mesh.ron", r#""surface": "m""#), ("on_terrain.ron", r#""terrain": "h""#)] {
        bench.write(
            name,
            &format!(
                r#"{grounds}, "g": (kind: "grass_field", params: {{"size": 40, "density": 400}}, wires: {{{wire}}})"#
            ),
        );
    }
    let frame = |name| move || bench.profile(&format!("{name} --runs 3"));
    let [mesh, terrain] = medians([&frame("on_mesh.ron"), &frame("on_terrain.ron")], "total_ms");
    at_most(
        &format!("A frame of grass on a mesh, {mesh:.0} ms, against a height field, {terrain:.0} ms"),
        mesh / terrain,
        1.5,
    );
}

pub fn run(bench: &Bench) {
    baking(bench);
    growing(bench);
}
