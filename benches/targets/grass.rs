//! These groups time drawing and simulating grass, at 1280×720 on flat ground with the camera at eye level.

use serde_json::Value;

use crate::bench::{Bench, at_least, at_most, number};

const DENSITY: f64 = 400.0;

pub fn write_scenes(bench: &Bench) {
    let field = format!(r#""g": (kind: "grass_field", params: {{"density": {DENSITY}}}), "w": (kind: "wind")"#);
    let scene = |objects: &str| {
        format!(
            r#"{field}, "s": (kind: "scene", params: {{"eye": (0, 1.7, 0), "target": (0, 1, -10)}}, wires: {{"grass": "g", "wind": "w" {objects}}})"#
        )
    };
    bench.write("field.ron", &scene(""));
    let bodies = r#", "b": (kind: "rigid_bodies", params: {"count": 128, "radius": 0.25, "area": 18})"#;
    bench.write("thrown.ron", &(scene(r#", "objects": "b""#) + bodies));
}

pub fn of_millions(millions: f64) -> String {
    format!("--set g.size={}", (millions * 1e6 / DENSITY).sqrt())
}

pub fn drawing(bench: &Bench) {
    write_scenes(bench);
    let frame = |settings: &str| bench.profile(&format!("field.ron {settings} --runs 5"));
    let plain = format!("{} --set g.lod=false", of_millions(1.0));
    let [without, small, large] = [&plain, &of_millions(1.0), &of_millions(16.0)].map(|settings| frame(settings));
    let time = |profile: &Value| number(profile, "total_ms");
    at_least(
        &format!("LOD, {:.0} ms, against none, {:.0} ms, at a million blades", time(&small), time(&without)),
        time(&without) / time(&small),
        3.0,
    );
    let [dim, bright] = [&plain, &of_millions(1.0)].map(|settings| {
        assert!(bench.sward(&format!("render field.ron {settings} -o field.png")).output().unwrap().status.success());
        image::open(bench.path("field.png")).unwrap().to_luma32f().iter().map(|&grey| f64::from(grey)).sum::<f64>()
    });
    at_most("Per cent by which LOD changes the mean brightness", (bright / dim - 1.0).abs() * 100.0, 3.0);
    at_most(
        &format!("Frame time at 16 million blades, {:.0} ms, against 1 million", time(&large)),
        time(&large) / time(&small),
        1.5,
    );
    let [few, many] = [&small, &large].map(|profile| number(profile, "grass_bytes") / 1048576.0);
    at_most(&format!("`grass_bytes` at 16 million blades, {many:.1} MiB, against 1 million"), many / few, 1.25);
    // Any work for each step would show in the 36,000 steps that lead to the late picture.
    let [early, late] = [0, 600].map(|seconds| {
        bench.sward_usage(&format!("render field.ron --size 64x36 --time {seconds} -o field.png"), 5).seconds
    });
    at_most(
        &format!("A picture after ten minutes without objects, {late:.2} s, against one at the start"),
        late / early,
        1.2,
    );
}

/// A point of a plot.
struct Sample {
    x: f64,
    milliseconds: f64,
}

pub fn collisions(bench: &Bench) {
    write_scenes(bench);
    let step = |settings: &str| bench.profile(&format!("thrown.ron {settings} --size 64x36 --time 1.2 --runs 15"));
    let sample = |x: f64, profile: &Value| Sample { x, milliseconds: number(profile, "simulate_ms") };
    let by_total = [1.0, 4.0, 9.0, 16.0]
        .map(|millions| sample(millions, &step(&format!("{} --set b.count=64", of_millions(millions)))));
    let crowds = [16, 32, 64, 128].map(|count| step(&format!("{} --set b.count={count}", of_millions(1.28))));
    let by_active = crowds.each_ref().map(|profile| sample(number(profile, "blades_active") / 1000.0, profile));
    let [least, .., most] = &by_total;
    let what = format!(
        "A step at 16 million blades, {:.1} ms, against 1 million, {:.1} ms",
        most.milliseconds, least.milliseconds
    );
    at_most(&what, most.milliseconds / least.milliseconds, 1.2);
    for point in &by_active {
        println!(
            "- {:.0} thousand active blades: {:.1} ms, or {:.2} µs a blade",
            point.x,
            point.milliseconds,
            point.milliseconds / point.x
        );
    }
    let [few, .., many] = &crowds;
    for (count, name) in [("blades_active", "active blade"), ("tiles_active", "active tile")] {
        let [few, many] = [few, many].map(|profile| 1000.0 * number(profile, "simulate_ms") / number(profile, count));
        at_most(
            &format!("Time per {name} with 128 balls, {many:.2} µs, against {few:.2} µs with 16"),
            many / few,
            1.25,
        );
    }
    // Without lists a step is so slow that it is measured as the first balls land.
    let [with, without] = [true, false].map(|lists| {
        let settings = format!("{} --set s.object_lists={lists} --size 64x36 --time 0.6 --runs 3", of_millions(1.28));
        number(&bench.profile(&format!("thrown.ron {settings}")), "simulate_ms")
    });
    at_least(
        &format!("Per cent saved by object lists, {with:.0} ms against {without:.0} ms"),
        100.0 * (1.0 - with / without),
        60.0,
    );
    let idle = number(&bench.profile(&format!("field.ron {} --size 64x36 --runs 1", of_millions(1.28))), "grass_bytes");
    at_most("MiB for the pool and its checkpoints", (number(&crowds[3], "grass_bytes") - idle) / 1048576.0, 160.0);

    let top = by_active[3].milliseconds.max(most.milliseconds) * 1.1;
    let panels = panel(&by_active, top, 60.0, "thousand active blades")
        + &panel(&by_total, top, 400.0, "million blades in all, 64 balls");
    let head = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 270" font-family="sans-serif" font-size="12"><path d="M0 0H700V270H0z" fill="#fff"/>"##;
    let title = r#"<text x="60" y="20">Milliseconds for one step of the simulation</text>"#;
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/simulation.svg");
    std::fs::write(path, format!("{head}\n{title}\n{panels}</svg>\n")).unwrap();
    println!("- The plot is in {path}");
}

fn panel(samples: &[Sample], top: f64, left: f64, axis: &str) -> String {
    let place =
        |it: &Sample| [left + 260.0 * it.x / samples[samples.len() - 1].x, 220.0 - 180.0 * it.milliseconds / top];
    let line: String = samples.iter().map(place).map(|[x, y]| format!("{x:.0},{y:.0} ")).collect();
    let mark = |sample: &Sample| {
        let ([x, y], Sample { x: value, milliseconds }) = (place(sample), sample);
        format!(
            r##"<circle cx="{x:.0}" cy="{y:.0}" r="3" fill="#4a7d2f"/><text x="{x:.0}" y="{:.0}">{milliseconds:.0}</text><text x="{x:.0}" y="236">{value:.0}</text>"##,
            y - 8.0
        )
    };
    format!(
        "<g text-anchor=\"middle\"><path d=\"M{left} 40V220h270\" fill=\"none\" stroke=\"#888\"/><text x=\"{}\" y=\"256\">{axis}</text>\n\
         <polyline points=\"{line}\" fill=\"none\" stroke=\"#4a7d2f\" stroke-width=\"2\"/>\n{}</g>\n",
        left + 130.0,
        samples.iter().map(mark).collect::<String>()
    )
}
