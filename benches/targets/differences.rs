//! These groups time forward differences against evaluating each pixel, against FastNoise2, and against merely writing
//! the picture.

use rayon::prelude::*;

use crate::bench::{Bench, at_least, at_most, median_ms, number};

const OBLIQUE: &str = "--set x.origin=(0.1,0.2,0.3) --set x.u=(0.8,0.36,0.48) --set x.v=(-0.6,0.48,0.64)";

fn write_solids(bench: &Bench) {
    let slice =
        r#""x": (kind: "forward_difference", wires: {"input": "n"}), "out": (kind: "output", wires: {"value": "x"})"#;
    let solid = |quadric: &str, noise: &str| {
        format!(
            r#""q": (kind: "quadric", params: {{{quadric}}}), "n": (kind: "noise_octave", params: {{{noise}}}, wires: {{"base": "q"}}), {slice}"#
        )
    };
    bench.write("slice_marble.ron", &solid(r#""i": 0.5"#, r#""octaves": 4"#));
    bench.write("slice_wood.ron", &solid(r#""a": 1, "e": 1"#, r#""frequency": (4, 4, 1)"#));
    bench.write("slice_nothing.ron", r#""n": (kind: "number"), "out": (kind: "output", wires: {"value": "n"})"#);
}

/// In milliseconds.
struct Times {
    per_pixel: f64,
    gpu: f64,
    cpu: f64,
    upload: f64,
}

fn measure(bench: &Bench, arguments: &str) -> Times {
    let method = |method: &str| bench.profile(&format!("{arguments} --set x.method={method}"));
    let native = method("forward_cpu");
    Times {
        per_pixel: number(&method("per_pixel"), "total_ms"),
        gpu: number(&method("forward_gpu"), "total_ms"),
        cpu: number(&native["passes"][0], "ms"),
        upload: number(&native["passes"][1], "ms"),
    }
}

pub fn run(bench: &Bench) {
    write_solids(bench);
    println!(
        "| Solid | Slice | Side | per_pixel | forward_gpu | Gain | forward_cpu | Upload |\n|---|---|---|---|---|---|---|---|"
    );
    let mut headline = Vec::new();
    for solid in ["marble", "wood"] {
        for (slice, plane, interpolation) in
            [("flat", "", "smooth"), ("oblique", OBLIQUE, "linear"), ("oblique", OBLIQUE, "smooth")]
        {
            for (side, runs) in [(256, 41), (2048, 15), (8192, 1)] {
                let times = measure(
                    bench,
                    &format!(
                        "slice_{solid}.ron {plane} --set n.interpolation={interpolation} --size {side} --runs {runs}"
                    ),
                );
                let Times { per_pixel, gpu, cpu, upload } = times;
                println!(
                    "| {solid} | {slice}, {interpolation} | {side} | {per_pixel:.2} | {gpu:.2} | {:.1}× | {cpu:.2} | {upload:.2} |",
                    per_pixel / gpu
                );
                headline.extend((solid == "marble" && side == 2048).then_some(times));
            }
        }
    }
    let [flat, oblique, _] = &headline[..] else { unreachable!() };
    println!();
    at_least("forward_gpu against per_pixel, flat", flat.per_pixel / flat.gpu, 3.0);
    at_least("forward_gpu against per_pixel, oblique and linear", oblique.per_pixel / oblique.gpu, 2.0);
    match fastnoise2_ms() {
        Some(peer) => {
            at_least(&format!("forward_cpu against FastNoise2's {peer:.2} ms, flat"), peer / flat.cpu, 5.0);
            at_least("forward_cpu against FastNoise2, oblique and linear", peer / oblique.cpu, 3.0);
        }
        None => println!("- FastNoise2 is not built in: use the feature `peers`"),
    }
    let mut buffer = vec![0.0_f32; 2048 * 2048];
    let cpu =
        median_ms(31, || std::hint::black_box(&mut buffer).par_chunks_mut(2048 * 32).for_each(|rows| rows.fill(0.5)));
    let gpu = bench.total_ms("slice_nothing.ron --size 2048 --runs 15");
    println!(
        "- Writing alone takes {gpu:.2} ms in a shader: forward_gpu takes {:.1}× that flat, and {:.1}× oblique",
        flat.gpu / gpu,
        oblique.gpu / gpu
    );
    println!(
        "- Writing alone takes {cpu:.2} ms natively: forward_cpu takes {:.1}× that flat, and {:.1}× oblique",
        flat.cpu / cpu,
        oblique.cpu / cpu
    );
}

pub fn automatic(bench: &Bench) {
    write_solids(bench);
    println!(
        "| Slice | Pixels per finest cell | per_pixel | forward_gpu | forward_cpu | auto chose |\n|---|---|---|---|---|---|"
    );
    let mut worst = 0.0_f64;
    for (slice, plane) in [("flat", ""), ("oblique, linear", &*format!("{OBLIQUE} --set n.interpolation=linear"))] {
        for pixels in [2, 4, 8, 16, 64, 512] {
            let arguments = format!(
                "slice_marble.ron {plane} --set n.frequency={} --size 2048 --runs 11",
                2048.0 / 8.0 / f64::from(pixels)
            );
            const METHODS: [&str; 3] = ["per_pixel", "forward_gpu", "forward_cpu"];
            let times = METHODS.map(|method| bench.total_ms(&format!("{arguments} --set x.method={method}")));
            // What is judged is the choice, because `auto` then runs the chosen method's own code.
            let note = bench.profile(&format!("{arguments} --set x.method=auto"))["notes"][0].to_string();
            let chosen =
                METHODS.iter().position(|method| note.contains(method)).expect("auto does not say what it chose");
            let [direct, gpu, cpu] = times;
            println!("| {slice} | {pixels} | {direct:.1} | {gpu:.1} | {cpu:.1} | {} |", METHODS[chosen]);
            worst = worst.max(times[chosen] / direct.min(gpu).min(cpu));
        }
    }
    println!();
    at_most("The method that auto chooses against the best, at worst", worst, 1.15);
}

/// Four octaves of 3D value noise over 2048², on as many threads as Sward uses.
#[cfg(feature = "peers")]
fn fastnoise2_ms() -> Option<f64> {
    use fastnoise2::generator::prelude::*;

    const ROWS: usize = 32;
    let noise = value().fbm(0.5, 0.0, 4, 2.0).build();
    println!("- FastNoise2 runs at its SIMD level {:#x}", noise.get_simd_level());
    let mut buffer = vec![0.0_f32; 2048 * 2048];
    Some(median_ms(15, || {
        buffer.par_chunks_mut(2048 * ROWS).enumerate().for_each(|(band, rows)| {
            noise.gen_uniform_grid_3d(rows, 0, (band * ROWS) as i32, 0, 2048, ROWS as i32, 1, 4.0 / 2048.0, 0);
        });
    }))
}

#[cfg(not(feature = "peers"))]
fn fastnoise2_ms() -> Option<f64> {
    None
}
