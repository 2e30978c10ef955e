//! These groups time whole processes: a marble against Blender, and how time and memory grow.

use std::process::Command;

use crate::bench::{Bench, at_most};

pub fn marble(bench: &Bench) {
    let sward = bench.sward_usage("render marble.ron -o marble.png --size 2048", 7);
    std::fs::write(bench.path("bake.py"), include_str!("bake.py")).unwrap();
    match bench.usage(
        Command::new("blender")
            .args(["--background", "--python-exit-code", "1", "--python"])
            .arg(bench.path("bake.py")),
        3,
    ) {
        Some(blender) => {
            let what = format!(
                "2048² marble, {:.2} s, against Blender's {:.2} s and {:.0} MiB",
                sward.seconds, blender.seconds, blender.mebibytes
            );
            at_most(&what, sward.seconds / blender.seconds, 0.2);
        }
        None => println!("- 2048² marble: {:.2} s. Blender did not run, so there is no ratio", sward.seconds),
    }
    at_most("MiB for that", sward.mebibytes, 400.0);
}

pub fn scale(bench: &Bench) {
    for count in [2000, 20_000] {
        let link =
            |k: usize| format!(r#""n{k}": (kind: "math", params: {{"b": 0.5}}, wires: {{"a": "n{}"}}),"#, k - 1) + "\n";
        let end = format!(r#""out": (kind: "output", wires: {{"value": "n{}"}})"#, count - 2);
        bench.write(
            &format!("{count}.ron"),
            &format!(r#""n0": (kind: "noise_octave"), {} {end}"#, (1..count - 1).map(link).collect::<String>()),
        );
    }
    for command in ["check", "compile"] {
        let [small, large] =
            [2000, 20_000].map(|count| bench.sward_usage(&format!("{command} {count}.ron"), 7).seconds);
        at_most(
            &format!("`{command}` of 20,000 nodes, {large:.3} s, against 2,000, {small:.3} s"),
            large / small,
            12.0,
        );
    }
    let huge = bench.sward_usage("render marble.ron -o marble.png --size 16384", 1);
    at_most(&format!("MiB for a 16384² marble, which takes {:.1} s", huge.seconds), huge.mebibytes, 1024.0);
    bench.sward_usage("export brick_wall.ron --target godot -o wall --size 64", 1);
    let [small, large] = [2048, 4096]
        .map(|side| bench.sward_usage(&format!("export brick_wall.ron --target godot -o wall --size {side}"), 1));
    let what = format!(
        "Brick wall exported at 4096², {:.1} s and {:.0} MiB, against 2048², {:.1} s",
        large.seconds, large.mebibytes, small.seconds
    );
    at_most(&what, large.seconds / small.seconds, 5.0);
}
