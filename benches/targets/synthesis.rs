//! This group times both syntheses against Embark's `texture-synthesis`, against De Bonet's search, and as the output
//! grows.

use std::path::Path;

use crate::base::{Grid, Size};
use crate::bench::{Bench, at_least, at_most, number};

#[path = "../../src/synthesis/measure.rs"]
mod measure;

fn seen(path: &Path) -> measure::DisplayedPicture {
    let picture = image::open(path).unwrap().to_rgba32f();
    let linear = |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    let cells = picture.pixels().map(|pixel| glam::Vec4::from(pixel.0).map(linear)).collect();
    measure::DisplayedPicture::new(&Grid { size: Size::new(picture.width(), picture.height()), cells })
}

pub fn run(bench: &Bench) {
    assert!(bench.sward("render fallen_leaves.ron -o whole.png --size 512").output().unwrap().status.success());
    image::open(bench.path("whole.png")).unwrap().crop_imm(0, 0, 256, 256).save(bench.path("exemplar.png")).unwrap();
    let node = |kind: &str| format!(r#""{kind}": (kind: "{kind}_synthesis", wires: {{"exemplar": "i"}})"#);
    bench.write(
        "grow.ron",
        &format!(r#""i": (kind: "image", params: {{"path": "exemplar.png"}}), {}, {}"#, node("patch"), node("cluster")),
    );
    let peer = texture_synthesis_ms(bench);
    for (kind, target) in [("patch", 50.0), ("cluster", 25.0)] {
        let [small, large] = [(1024, 9), (4096, 3)].map(|(side, runs)| {
            bench.total_ms(&format!("grow.ron --node {kind} --set {kind}.size={side} --runs {runs}"))
        });
        match peer {
            Some(peer) => at_least(
                &format!("{kind}_synthesis, {small:.0} ms, against texture-synthesis, {peer:.0} ms"),
                peer / small,
                target,
            ),
            None => println!(
                "- {kind}_synthesis: {small:.0} ms. texture-synthesis is not built in: use the feature `peers`"
            ),
        }
        at_most(&format!("{kind}_synthesis at 4096², {large:.0} ms, against 1024²"), large / small, 20.0);
        at_most(
            "MiB for that",
            bench.sward_usage(&format!("render grow.ron --node {kind} --set {kind}.size=4096 -o big.png"), 1).mebibytes,
            2048.0,
        );
        bench.sward_usage(&format!("render grow.ron --node {kind} -o {kind}.png"), 1);
    }
    let search = |settings: &str| bench.profile(&format!("grow.ron --node cluster {settings}"));
    let by_threshold = |threshold: f64| format!("--set cluster.search=thresholds --set cluster.threshold={threshold}");
    let candidates = |profile: &serde_json::Value| {
        profile["notes"][0].as_str().unwrap().split(' ').nth(1).unwrap().parse::<f64>().unwrap()
    };
    let (clusters, mut low, mut high) = (search("--runs 9"), 0.2, 1.4);
    for _ in 0..6 {
        let middle = f64::midpoint(low, high);
        let is_fewer = candidates(&search(&format!("{} --runs 1", by_threshold(middle)))) < candidates(&clusters);
        *if is_fewer { &mut low } else { &mut high } = middle;
    }
    let thresholds = search(&format!("{} --runs 3", by_threshold(low)));
    println!(
        "- Candidates for each choice: {} with clusters, {} with a threshold of {low:.2}",
        candidates(&clusters),
        candidates(&thresholds)
    );
    let [fast, slow] = [&clusters, &thresholds].map(|profile| number(profile, "total_ms"));
    at_least(
        &format!("clusters, {fast:.0} ms, against thresholds, {slow:.0} ms, for the whole node"),
        slow / fast,
        10.0,
    );
    let [fast, slow] = [&clusters["passes"][2], &thresholds["passes"][1]].map(|pass| number(pass, "ms"));
    at_least(
        &format!("clusters, {fast:.0} ms, against thresholds, {slow:.0} ms, for the search alone"),
        slow / fast,
        10.0,
    );

    println!(
        "\n| Result | Histogram distance | Contrast kept | Energy kept in four bands | Seam |\n|---|---|---|---|---|"
    );
    let exemplar = seen(&bench.path("exemplar.png"));
    for name in ["patch", "cluster"].into_iter().chain(peer.map(|_| "texture-synthesis")) {
        let result = seen(&bench.path(&format!("{name}.png")));
        let bands: Vec<String> = result
            .band_energies(4)
            .iter()
            .zip(exemplar.band_energies(4))
            .map(|(kept, had)| format!("{:.2}", kept / had))
            .collect();
        let (distance, contrast) = (result.histogram_distance(&exemplar), result.contrast() / exemplar.contrast());
        println!("| {name} | {distance:.4} | {contrast:.2} | {} | {:.2} |", bands.join(", "), result.seam_strength());
    }
}

/// At its defaults, on as many threads as Sward uses.
#[cfg(feature = "peers")]
fn texture_synthesis_ms(bench: &Bench) -> Option<f64> {
    let exemplar = bench.path("exemplar.png");
    let builder =
        texture_synthesis::Session::builder().add_example(&exemplar).output_size(texture_synthesis::Dims::square(1024));
    let session = builder.tiling_mode(true).max_thread_count(rayon::current_num_threads()).build().unwrap();
    let start = std::time::Instant::now();
    let result = session.run(None);
    let milliseconds = start.elapsed().as_secs_f64() * 1000.0;
    result.save(bench.path("texture-synthesis.png")).unwrap();
    Some(milliseconds)
}

#[cfg(not(feature = "peers"))]
fn texture_synthesis_ms(_: &Bench) -> Option<f64> {
    None
}
