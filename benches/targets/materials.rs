//! This group times whole materials against the baseline. Both builds evaluate the baseline's own graphs.

use crate::bench::{Bench, Build, at_least, at_most};
use crate::calls;
use crate::runtime::medians;

const GRAPHS: [&str; 5] = ["fallen_leaves", "cobblestones", "rusted_metal", "brick_wall", "plank_floor"];

pub fn run(bench: &Bench) {
    bench.write_baseline_examples();
    let gains = GRAPHS.map(|graph| {
        let profile = |build| move || bench.profile_of(build, &format!("baseline/{graph}.ron --size 2048 --runs 1"));
        let [before, now] = medians([&profile(Build::Baseline), &profile(Build::Current)], "total_ms");
        at_least(&format!("`{graph}`, {now:.0} ms, against the baseline's {before:.0} ms"), before / now, 1.0);
        before / now
    });
    at_least("The geometric mean", gains.iter().product::<f64>().powf(1.0 / gains.len() as f64), 2.0);

    let huge = bench.sward_usage("export baseline/brick_wall.ron --target godot -o wall --size 8192", 1);
    at_most(&format!("MiB to export the brick wall at 8192², in {:.0} s", huge.seconds), huge.mebibytes, 1024.0);
    let waits = |build| calls::waits_when_warm(bench, build, "baseline/brick_wall.ron --size 256");
    at_most(&format!("Waits for the brick wall at 256², from {}", waits(Build::Baseline)), waits(Build::Current), 2.0);
}
