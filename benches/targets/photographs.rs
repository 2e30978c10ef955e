//! These groups time inpainting and guided synthesis against Embark's `texture-synthesis`, on the photographs in
//! `SWARD_TEST_DATA`.

use std::path::PathBuf;

use image::imageops::{blur, crop_imm, tile};
use image::{GrayImage, Luma, RgbImage};

use crate::bench::{Bench, at_least, at_most};

const PHOTOGRAPHS: [&str; 7] =
    ["lawn.jpg", "leaves.png", "marble.jpg", "moss.png", "planks.jpg", "rock.jpg", "tiles.jpg"];
const SIDE: u32 = 512;

/// What `texture-synthesis` is to do with the files in the bench's folder.
#[derive(Clone, Copy)]
enum PeerTask {
    Inpaint,
    Guided,
}

fn photograph(name: &str) -> Option<RgbImage> {
    let Some(folder) = std::env::var_os("SWARD_TEST_DATA").map(PathBuf::from) else {
        println!("- Skipped: SWARD_TEST_DATA is not set.");
        return None;
    };
    Some(image::open(folder.join("exemplars").join(name)).unwrap().to_rgb8())
}

fn middle(picture: &RgbImage) -> RgbImage {
    crop_imm(picture, (picture.width() - SIDE) / 2, (picture.height() - SIDE) / 2, SIDE, SIDE).to_image()
}

/// White wherever `is_white` holds for the distance from the middle, in pixels.
fn rings(side: u32, is_white: impl Fn(f32) -> bool) -> GrayImage {
    let from_middle = |at: u32| at as f32 + 0.5 - side as f32 / 2.0;
    GrayImage::from_fn(side, side, |x, y| Luma([255 * u8::from(is_white(from_middle(x).hypot(from_middle(y))))]))
}

fn image_node(name: &str, color_space: &str) -> String {
    format!(r#""{name}": (kind: "image", params: {{"path": "{name}.png", "color_space": "{color_space}"}}),"#)
}

fn compare(what: &str, own: f64, peer: Option<f64>) {
    match peer {
        Some(peer) => {
            at_least(&format!("{what}, {own:.0} ms, against texture-synthesis, {peer:.0} ms"), peer / own, 50.0)
        }
        None => println!("- {what}: {own:.0} ms. texture-synthesis is not built in: use the feature `peers`"),
    }
}

pub fn inpainting(bench: &Bench) {
    let radius = (0.2 / std::f32::consts::PI).sqrt() * SIDE as f32;
    let node = r#""healed": (kind: "inpaint", wires: {"input": "photo", "mask": "hole"})"#;
    bench.write("heal.ron", &[&image_node("photo", "srgb"), &image_node("hole", "data"), node].concat());
    let own_ms = |picture: &RgbImage| {
        picture.save(bench.path("photo.png")).unwrap();
        rings(picture.width(), |distance| distance < radius).save(bench.path("hole.png")).unwrap();
        bench.total_ms("heal.ron --node healed --runs 15")
    };
    rings(SIDE, |distance| distance >= radius).save(bench.path("kept.png")).unwrap();
    for name in PHOTOGRAPHS {
        let Some(picture) = photograph(name) else { return };
        let own = own_ms(&middle(&picture));
        compare(&format!("A fifth of 512² of {name}"), own, peer_ms(bench, PeerTask::Inpaint));
    }
    // This photograph tiles, so four of it are one picture.
    let Some(rock) = photograph("rock.jpg") else { return };
    let mut large = RgbImage::new(4 * SIDE, 4 * SIDE);
    tile(&mut large, &rock);
    let (small, large) = (own_ms(&middle(&large)), own_ms(&large));
    at_most(&format!("The same hole in 2048², {large:.0} ms, against 512², {small:.0} ms"), large / small, 4.0);
}

pub fn guided(bench: &Bench) {
    let Some(moss) = photograph("moss.png") else { return };
    moss.save(bench.path("photo.png")).unwrap();
    let is_green = GrayImage::from_fn(SIDE, SIDE, |x, y| Luma([255 * u8::from(moss[(x, y)][1] > moss[(x, y)][0])]));
    blur(&is_green, 6.0).save(bench.path("green.png")).unwrap();
    blur(&rings(1024, |distance| distance % 200.0 < 100.0), 4.0).save(bench.path("target.png")).unwrap();
    let images = [image_node("photo", "srgb"), image_node("green", "data"), image_node("target", "data")].concat();
    let peer = peer_ms(bench, PeerTask::Guided);
    for kind in ["patch_synthesis", "cluster_synthesis"] {
        let wires = r#"{"exemplar": "photo", "exemplar_guide": "green", "guide": "target"}"#;
        bench.write("guided.ron", &format!(r#"{images} "made": (kind: "{kind}", wires: {wires})"#));
        compare(
            &format!("Guided {kind} of moss.png to 1024²"),
            bench.total_ms("guided.ron --node made --runs 5"),
            peer,
        );
    }
}

/// At its defaults, on as many threads as Sward uses. Neither reading the files nor building its pyramids is counted.
#[cfg(feature = "peers")]
fn peer_ms(bench: &Bench, task: PeerTask) -> Option<f64> {
    use texture_synthesis::{Dims, Example, Session};

    let [photo, kept, green, target] =
        ["photo.png", "kept.png", "green.png", "target.png"].map(|name| bench.path(name));
    let (builder, example) =
        (Session::builder().max_thread_count(rayon::current_num_threads()), Example::builder(&photo));
    let builder = match task {
        PeerTask::Inpaint => builder.inpaint_example(&kept, example.set_sample_method(&kept), Dims::square(SIDE)),
        PeerTask::Guided => builder
            .add_example(example.with_guide(&green))
            .load_target_guide(&target)
            .output_size(Dims::square(1024))
            .tiling_mode(true),
    };
    let (session, start) = (builder.build().unwrap(), std::time::Instant::now());
    session.run(None);
    Some(start.elapsed().as_secs_f64() * 1000.0)
}

#[cfg(not(feature = "peers"))]
fn peer_ms(_: &Bench, _: PeerTask) -> Option<f64> {
    None
}
