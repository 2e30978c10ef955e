//! The benchmark measures each speed and memory target as a ratio within one run, mostly by driving the built program.
//!
//! Arguments name the groups to run. Those that compare with other libraries need the feature `peers`. A missed
//! target makes it exit with a failure.

mod bench;
mod calls;
mod curves;
mod differences;
#[cfg(target_os = "linux")]
#[path = "../../tests/program/display.rs"]
mod display;
#[cfg(target_os = "linux")]
mod editor;
mod engine;
mod exports;
mod grass;
#[cfg(target_os = "linux")]
mod latency;
mod materials;
mod meshes;
mod painting;
mod photographs;
mod runtime;
mod synthesis;
mod toolbox;

#[expect(dead_code, reason = "the benchmarks need only part of it")]
#[path = "../../src/base/grid.rs"]
mod base;

use std::process::ExitCode;

use bench::Bench;

struct Group {
    name: &'static str,
    run: fn(&Bench),
}

const GROUPS: &[Group] = &[
    Group { name: "marble", run: engine::marble },
    Group { name: "scale", run: engine::scale },
    Group { name: "materials", run: materials::run },
    Group { name: "differences", run: differences::run },
    Group { name: "auto", run: differences::automatic },
    Group { name: "curves", run: curves::run },
    Group { name: "toolbox", run: toolbox::run },
    Group { name: "synthesis", run: synthesis::run },
    Group { name: "inpaint", run: photographs::inpainting },
    Group { name: "guided", run: photographs::guided },
    Group { name: "grass", run: grass::drawing },
    Group { name: "collisions", run: grass::collisions },
    Group { name: "runtime", run: runtime::run },
    Group { name: "painting", run: painting::run },
    Group { name: "meshes", run: meshes::run },
    Group { name: "exports", run: exports::run },
    #[cfg(target_os = "linux")]
    Group { name: "editor", run: editor::run },
    #[cfg(target_os = "linux")]
    Group { name: "latency", run: latency::run },
];

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|name| GROUPS.iter().all(|group| group.name != *name)) {
        eprintln!("There is no group named {unknown}");
        return ExitCode::FAILURE;
    }
    let bench = Bench::new();
    let adapter = bench.profile("marble.ron --size 8")["adapter"].clone();
    println!("Adapter: {adapter}, {} threads", rayon::current_num_threads());
    for group in GROUPS.iter().filter(|group| wanted.is_empty() || wanted.iter().any(|name| name == group.name)) {
        println!("\n## {}\n", group.name);
        (group.run)(&bench);
    }
    let misses = bench::misses();
    println!("\nMissed targets: {misses}");
    if misses == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
