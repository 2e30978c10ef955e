//! This group compares a game's frame of the grass runtime with the baseline's.

use serde_json::Value;

use crate::bench::{Bench, Build, at_least, at_most, number, quantile};
use crate::calls;
use crate::grass::{of_millions, write_scenes};

const ROUNDS: usize = 5;

/// The medians of a field of some profiles, which are taken in turns so that a busy moment slows all alike.
pub fn medians<const N: usize>(profiles: [&dyn Fn() -> Value; N], field: &str) -> [f64; N] {
    let rounds: Vec<[f64; N]> = (0..ROUNDS).map(|_| profiles.map(|profile| number(&profile(), field))).collect();
    std::array::from_fn(|index| quantile(rounds.iter().map(|round| round[index]), 0.5))
}

/// How a picture looks, in its sRGB luma.
struct Look {
    brightness: f64,
    /// The mean difference between neighbouring pixels.
    detail: f64,
}

fn look(bench: &Bench, build: Build, arguments: &str) -> Look {
    assert!(bench.command(build, &format!("render {arguments} -o look.png")).output().unwrap().status.success());
    let picture = image::open(bench.path("look.png")).unwrap().to_luma32f();
    let (width, grey) = (picture.width() as usize, picture.as_raw());
    let steps = grey.windows(width + 1).map(|it| f64::from((it[0] - it[1]).abs() + (it[0] - it[width]).abs()));
    let count = grey.len() as f64;
    Look { brightness: grey.iter().map(|&it| f64::from(it)).sum::<f64>() / count, detail: steps.sum::<f64>() / count }
}

fn driver_calls(bench: &Bench) {
    let vast = format!("field.ron {}", of_millions(256.0));
    for scene in ["meadow.ron", "balls.ron --time 0.9", &vast] {
        let arguments = format!("{scene} --size 1920x1080");
        let [before, now] = [Build::Baseline, Build::Current].map(|build| calls::in_a_frame(bench, build, &arguments));
        at_most(&format!("Submissions for {scene}, from {}", before.submissions), now.submissions, 2.0);
        at_most(&format!("Render passes, from {}", before.render_passes), now.render_passes, 4.0);
        at_most(&format!("Waits, from {}", before.waits), now.waits, 2.0);
        at_most(&format!("Buffers, textures and bind groups made, from {}", before.creations), now.creations, 0.0);
    }
}

fn against_baseline(bench: &Bench, what: &str, arguments: &str, field: &str, target: f64) {
    let profile = |build| move || bench.profile_of(build, arguments);
    let [before, now] = medians([&profile(Build::Baseline), &profile(Build::Current)], field);
    at_least(&format!("{what}, {now:.0} ms, against the baseline's {before:.0} ms"), before / now, target);
}

pub fn run(bench: &Bench) {
    write_scenes(bench);
    driver_calls(bench);
    against_baseline(bench, "A frame of the meadow", "meadow.ron --runs 3", "total_ms", 1.5);
    against_baseline(bench, "A step of the balls", "balls.ron --time 1.9 --size 64x36", "simulate_ms", 2.0);
    for scene in ["meadow.ron", "lawn.ron", "tussocks.ron", "roller.ron --time 3", "balls.ron --time 1.9"] {
        let [before, now] = [Build::Baseline, Build::Current].map(|build| look(bench, build, scene));
        let change = |now: f64, before: f64| (now / before - 1.0).abs() * 100.0;
        at_most(
            &format!("Per cent change in the brightness of {scene}"),
            change(now.brightness, before.brightness),
            3.0,
        );
        at_most("The same for its fine detail", change(now.detail, before.detail), 10.0);
    }

    let field = |millions, runs| move || bench.profile(&format!("field.ron {} {runs}", of_millions(millions)));
    for (name, runs) in [("total_ms", "--runs 3"), ("record_ms", "--runs 9")] {
        let [few, many] = medians([&field(1.0, runs), &field(256.0, runs)], name);
        at_most(&format!("`{name}` at 256 million blades, {many:.2}, against {few:.2} at 1 million"), many / few, 1.2);
    }
    let uploaded = number(&bench.profile("balls.ron --time 0.9 --size 64x36 --runs 1"), "upload_bytes");
    at_most("KiB uploaded for a frame with 128 moving colliders", uploaded / 1024.0, 64.0);
}
