//! This group measures the sizes of a scene's exports, and the memory that an animation takes to write.

use std::path::Path;

use crate::bench::{Bench, at_most};

fn bytes_under(path: &Path) -> u64 {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| bytes_under(&entry.unwrap().path())).sum(),
        Err(_) => std::fs::metadata(path).unwrap().len(),
    }
}

pub fn run(bench: &Bench) {
    for (target, settings) in [("foliage", "--size 1024"), ("web", "")] {
        let usage = bench.sward_usage(&format!("export meadow.ron --target {target} {settings} -o {target}"), 1);
        let what = format!("MB for the meadow as `{target}`, written in {:.1} s", usage.seconds);
        at_most(&what, bytes_under(&bench.path(target)) as f64 / 1e6, 10.0);
    }
    let [short, long] = [4, 40].map(|frames| {
        let arguments = format!("export roller.ron --target usd --blades 20000 --frames 1..{frames} -o usd");
        bench.sward_usage(&arguments, 1).mebibytes
    });
    at_most(&format!("Memory for 40 frames of USD, {long:.0} MiB, against {short:.0} MiB for 4"), long / short, 1.25);
}
