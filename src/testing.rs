//! The tests share a device, and short ways from graph text to pixels and faults.

mod portability;

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex};

use glam::{DVec2, DVec3, Vec4};
use proptest::test_runner::{Config, RngSeed};

pub use self::portability::assert_portable;
use crate::base::{Files, Grid, Job, Size, lock};
use crate::compile::{Lowered, Origin, Plan, Request, StudioView};
use crate::export::Exporter;
use crate::gpu::Gpu;
use crate::graph::Document;
use crate::schema::Setting;

/// Default limits and no optional features, so that what passes here runs on Metal and DirectX 12 too.
pub fn gpu() -> Gpu {
    static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::headless_with(|_| wgpu::DeviceDescriptor::default()).unwrap());
    GPU.clone()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 64, ..Config::default() }
}

pub fn test_data() -> PathBuf {
    std::env::var_os("SWARD_TEST_DATA").expect("SWARD_TEST_DATA is not set").into()
}

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The examples, their parts, and the graphs of the library.
pub fn shipped_graph_files() -> Vec<PathBuf> {
    let within = |folder: PathBuf| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let folders =
        ["graphs", "graphs/parts"].map(project_file).into_iter().chain(within(project_file("library/graphs")));
    folders.flat_map(within).filter(|path| path.is_file()).collect()
}

/// A file with these entries in its `nodes`.
pub fn file_of(nodes: &str) -> String {
    format!("(version: 1, nodes: {{\n{nodes}\n}})")
}

pub fn document(nodes: &str) -> Document {
    Document::parse(&file_of(nodes)).unwrap()
}

/// Paths are relative to `graphs/`.
pub fn request_for(document: Document, node: &str, size: Size) -> Request {
    let origin = Origin::of_file(&project_file("graphs/test.ron"));
    Request {
        document: Arc::new(document),
        origin,
        node: (!node.is_empty()).then(|| node.to_owned()),
        size: Some(size),
        time: 0.0,
    }
}

pub fn request(nodes: &str, node: &str, side: u32) -> Request {
    request_for(document(nodes), node, Size::square(side))
}

/// Exporters are handed from test to test, which saves compiling the same pipelines again.
pub fn with_exporter<T>(work: impl FnOnce(&mut Exporter) -> T) -> T {
    static SPARE: Mutex<Vec<Exporter>> = Mutex::new(Vec::new());
    let mut exporter = lock(&SPARE).pop().unwrap_or_else(|| Exporter::new(&gpu(), Job::default()));
    let result = work(&mut exporter);
    lock(&SPARE).push(exporter);
    result
}

pub fn try_pixels(request: &Request) -> Result<Grid<Vec4>, String> {
    with_exporter(|exporter| exporter.pixels(request, StudioView::default())).map_err(|error| error.to_string())
}

pub fn pixels(request: &Request) -> Grid<Vec4> {
    try_pixels(request).unwrap()
}

pub fn render(nodes: &str, node: &str, side: u32) -> Grid<Vec4> {
    pixels(&request(nodes, node, side))
}

pub fn render_at(nodes: &str, node: &str, size: Size) -> Grid<Vec4> {
    pixels(&request_for(document(nodes), node, size))
}

pub fn plan(request: &Request) -> Plan {
    let prepared = request.prepare(Setting::default(), &Files::default()).unwrap();
    prepared.lowered.subject(&prepared.target, StudioView::of_whole(&prepared.value)).unwrap().plan().clone()
}

pub fn faults(nodes: &str) -> String {
    let origin = Origin { file: Some("test.ron".into()), folder: project_file("graphs") };
    Lowered::new(&document(nodes).graph, &origin, Setting::default(), &Files::default()).faults().to_string()
}

pub fn at(picture: &Grid<Vec4>, x: u32, y: u32) -> Vec4 {
    picture.cells[(y * picture.size.width + x) as usize]
}

/// The pixel that stands for one that may lie beyond the edge of a picture that tiles.
pub fn around(picture: &Grid<Vec4>, x: i32, y: i32) -> Vec4 {
    at(picture, x.rem_euclid(picture.size.width as i32) as u32, y.rem_euclid(picture.size.height as i32) as u32)
}

/// Each pixel's column and row.
pub fn places(size: Size) -> impl Iterator<Item = (i32, i32)> + Clone {
    (0..size.height as i32).flat_map(move |y| (0..size.width as i32).map(move |x| (x, y)))
}

/// The shortest way from one point of a picture that tiles to another.
pub fn shortest_way(from: DVec2, to: DVec2) -> DVec2 {
    to - from - (to - from).round()
}

/// Each pixel with its coordinate p.
pub fn points(picture: &Grid<Vec4>) -> impl Iterator<Item = (DVec3, Vec4)> {
    let Size { width, height } = picture.size;
    let point = move |i: u32| {
        DVec3::new(
            (f64::from(i % width) + 0.5) / f64::from(width),
            (f64::from(i / width) + 0.5) / f64::from(height),
            0.0,
        )
    };
    (0..).map(point).zip(picture.cells.iter().copied())
}

#[track_caller]
pub fn assert_follows(picture: &Grid<Vec4>, tolerance: f64, formula: impl Fn(DVec3) -> f64) {
    for (p, found) in points(picture) {
        assert!(
            (f64::from(found.x) - formula(p)).abs() <= tolerance,
            "at {p}: found {}, expected {}",
            found.x,
            formula(p)
        );
    }
}

pub fn largest_difference(a: &Grid<Vec4>, b: &Grid<Vec4>) -> f32 {
    assert_eq!(a.size, b.size);
    let differences = a
        .cells
        .iter()
        .zip(&b.cells)
        .map(|(a, b)| if (*a - *b).is_finite() { (*a - *b).abs().max_element() } else { f32::INFINITY });
    differences.fold(0.0, f32::max)
}

pub fn mean(picture: &Grid<Vec4>) -> f64 {
    picture.cells.iter().map(|pixel| f64::from(pixel.x)).sum::<f64>() / picture.cells.len() as f64
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// Whether `scripts/update-snapshots` is running.
pub fn is_updating() -> bool {
    std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always")
}
