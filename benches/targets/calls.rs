//! These functions count what a frame asks of the driver. They work from outside the program, where gdb counts its
//! calls into wgpu's lowest layer.

use std::process::Command;

use crate::bench::{Bench, Build};

/// The calls of one frame of `sward profile`.
#[derive(Clone, Copy, Debug)]
pub struct Calls {
    pub submissions: f64,
    pub render_passes: f64,
    pub waits: f64,
    /// Of buffers, textures and bind groups.
    pub creations: f64,
}

const WAITS: &[&str] = &["DynDevice>::wait::"];
/// Patterns for the functions behind each field of [`Calls`].
const FUNCTIONS: [&[&str]; 4] = [
    &["DynQueue>::submit::"],
    &["DynCommandEncoder>::begin_render_pass::"],
    WAITS,
    &["DynDevice>::create_buffer::", "DynDevice>::create_texture::", "DynDevice>::create_bind_group::"],
];
/// More breakpoints than these patterns can match, over all of wgpu's backends.
const MOST_BREAKPOINTS: u32 = 32;

fn in_whole_run<const N: usize>(bench: &Bench, build: Build, arguments: &str, counted: [&[&str]; N]) -> [f64; N] {
    let program = bench.command(build, &format!("profile {arguments}"));
    let mut script: String = counted.concat().iter().map(|function| format!("rbreak {function}\n")).collect();
    script += &format!("commands 1-{MOST_BREAKPOINTS}\nsilent\ncontinue\nend\nrun\ninfo breakpoints\n");
    std::fs::write(bench.path("count.gdb"), script).unwrap();
    let mut gdb = Command::new("gdb");
    gdb.args(["-q", "-batch", "-x", "count.gdb", "--args"]).arg(program.get_program()).args(program.get_args());
    let output = gdb.current_dir(bench.path("")).output().expect("gdb is missing");
    let listing = String::from_utf8_lossy(&output.stdout);
    assert!(listing.contains("exited normally"), "{listing}{}", String::from_utf8_lossy(&output.stderr));
    let hits = |entry: &str| entry.split("already hit ").nth(1)?.split(' ').next()?.parse::<f64>().ok();
    let counts = counted.map(|functions| {
        let entries = listing.split(" keep y ").skip(1);
        entries.filter(|entry| functions.iter().any(|function| entry.contains(function))).filter_map(hits).sum::<f64>()
    });
    assert!(counted.concat().iter().all(|it| listing.contains(it)), "some function was never found:\n{listing}");
    counts
}

/// The difference between a longer and a shorter run leaves out the start.
pub fn in_a_frame(bench: &Bench, build: Build, arguments: &str) -> Calls {
    let [short, long] = [2, 4].map(|runs| in_whole_run(bench, build, &format!("{arguments} --runs {runs}"), FUNCTIONS));
    let [submissions, render_passes, waits, creations] =
        std::array::from_fn(|index| (long[index] - short[index]) / 2.0);
    Calls { submissions, render_passes, waits, creations }
}

/// The waits of one evaluation, once the first few have timed each pass. No other call is counted, because each stop in
/// gdb makes a pass look longer than it is.
pub fn waits_when_warm(bench: &Bench, build: Build, arguments: &str) -> f64 {
    let [[short], [long]] =
        [10, 20].map(|runs| in_whole_run(bench, build, &format!("{arguments} --runs {runs}"), [WAITS]));
    (long - short) / 10.0
}
