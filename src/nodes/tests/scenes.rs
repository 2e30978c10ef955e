//! Scenes are tested as a graph makes them: their maps, their exports, and the examples' pictures.

use std::sync::Arc;

use glam::{Vec3Swizzles, Vec4};

use crate::base::{Files, Grid, Size};
use crate::compile::{Request, SceneSource, StudioView, Subject, assign};
use crate::export::{Depth, Engine, Exporter};
use crate::gpu::{Residence, RunError};
use crate::graph::Document;
use crate::grass::{BladeKnots, Scene};
use crate::schema::TimeSpan;
use crate::testing::*;

fn source(exporter: &mut Exporter, nodes: &str, time: f64) -> SceneSource {
    let prepared = exporter.prepare(&Request { time, ..request(nodes, "s", 8) }).unwrap();
    let Subject::Scene(source) = prepared.subject(StudioView::default()).unwrap() else { panic!() };
    source
}

fn scene_at(exporter: &mut Exporter, nodes: &str, time: f64) -> Scene {
    let source = source(exporter, nodes, time);
    exporter.renderer.scene(&source, time, Residence::Device, &exporter.job).unwrap()
}

fn curves_at(exporter: &mut Exporter, nodes: &str, time: f64) -> Vec<BladeKnots> {
    let (scene, mut curves) = (scene_at(exporter, nodes, time), Vec::new());
    let keep = |chunk: &[BladeKnots]| {
        curves.extend_from_slice(chunk);
        Ok::<_, RunError>(())
    };
    exporter.renderer.with_player(|player| player.blade_curves(&scene, time, &exporter.job, keep)).unwrap();
    curves
}

#[test]
fn the_maps_of_a_preview_stay_on_the_device() {
    let nodes = r#""n": (kind: "noise_octave"), "s": (kind: "scene", wires: {"grass": "g"}),
        "g": (kind: "grass_field", params: {"resolution": 16}, wires: {"height": "n", "color": "n", "terrain": "n"})"#;
    let scene = with_exporter(|exporter| scene_at(exporter, nodes, 0.0));
    let species = &scene.species[0];
    assert!([&species.height, &species.color].iter().all(|map| map.size().area() == 256 && map.values().is_empty()));
    assert_eq!(scene.ground.height.values().len(), 256);
}

/// A ball stands in a field whose height and wind are formulas of the place and the time.
fn changing(height: &str, wind: &str) -> String {
    format!(
        r#""h": (kind: "expression", params: {{"code": "{height}"}}), "b": (kind: "expression", params: {{"code": "{wind}"}}),
        "g": (kind: "grass_field", params: {{"size": 2, "density": 100, "recovery": 30, "resolution": 8}}, wires: {{"height": "h"}}),
        "w": (kind: "wind", wires: {{"strength": "b"}}), "c": (kind: "collider", params: {{"position": (0, 0.6, 0)}}),
        "s": (kind: "scene", wires: {{"grass": "g", "wind": "w", "objects": "c"}})"#
    )
}

#[test]
fn animated_maps_do_not_restart_the_simulation() {
    let nodes = changing("0.6 + 0.1 * p.x - time", "p.x + time");
    with_exporter(|exporter| {
        let direct = curves_at(exporter, &nodes, 0.21);
        let next = source(exporter, &nodes, 0.23);
        let (renderer, job) = (&mut exporter.renderer, &exporter.job);
        let next = renderer.build_scene(&next, TimeSpan::Moment(0.23), Residence::Device, job).unwrap();
        assert_eq!(renderer.with_player(|it| it.steps_to(&next, 0.23, job).map_err(RunError::from)).unwrap(), 14..15);
        for time in [0.03, 0.11, 0.2] {
            curves_at(exporter, &nodes, time);
        }
        assert!(curves_at(exporter, &nodes, 0.21) == direct);
    });
}

#[test]
fn each_step_sees_the_maps_of_its_own_time() {
    // Only blades that were once tall can have met the ball, and in the end all are short.
    let at_the_end = |height: &str| with_exporter(|it| curves_at(it, &changing(height, "0.0"), 0.2));
    let once_tall = at_the_end("0.2 + 0.6 * step(time, 0.1) + 0.0 * p.x");
    let always_short = at_the_end("0.2 + 0.0 * step(time, 0.1) + 0.0 * p.x");
    let apart = once_tall.iter().zip(&always_short).map(|(a, b)| a[15].distance(b[15])).fold(0.0, f32::max);
    assert!(apart > 0.02, "{apart}");
}

#[test]
fn exported_blades_stand_on_the_exported_ground() {
    let nodes = r#""n": (kind: "gradient_noise", params: {"count": (40, 40)}), "m": (kind: "math", params: {"op": "multiply", "b": 15}, wires: {"a": "n"}),
        "g": (kind: "grass_field", params: {"size": 200, "density": 0.005}, wires: {"terrain": "m"}), "s": (kind: "scene", wires: {"grass": "g"})"#;
    let folder = tempfile::tempdir().unwrap();
    let files = with_exporter(|it| it.export(&request(nodes, "s", 8), Engine::Gltf, folder.path(), Default::default()));
    let glb = std::fs::read(&files.unwrap()[0]).unwrap();
    let length = bytemuck::pod_read_unaligned::<u32>(&glb[12..16]) as usize;
    let document: serde_json::Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
    let words = |accessor: &serde_json::Value| {
        let number = |value: &serde_json::Value| value.as_u64().unwrap() as usize;
        let view = &document["bufferViews"][number(&document["accessors"][number(accessor)]["bufferView"])];
        let bytes = &glb[28 + length + number(&view["byteOffset"])..][..number(&view["byteLength"])];
        bytes.chunks(4).map(bytemuck::pod_read_unaligned).collect::<Vec<u32>>()
    };
    let [terrain, blades] = [0, 1].map(|mesh| &document["meshes"][mesh]["primitives"][0]);
    let [ground, vertices] = [terrain, blades]
        .map(|it| bytemuck::cast_slice::<u32, glam::Vec3>(&words(&it["attributes"]["POSITION"])).to_vec());
    let indices = words(&terrain["indices"]);
    assert!(vertices.len() > 150 * 9);
    for root in vertices.chunks(9).step_by(4).map(|blade| blade[0].midpoint(blade[1])) {
        let height_in = |corners: &[u32]| {
            let [a, b, c] = [0, 1, 2].map(|corner| ground[corners[corner] as usize]);
            let weights = [(b, c), (c, a), (a, b)].map(|(from, to)| (to - from).xz().perp_dot((root - from).xz()));
            let sum = weights[0] * a.y + weights[1] * b.y + weights[2] * c.y;
            weights.iter().all(|&weight| weight <= 0.0).then(|| sum / weights.iter().sum::<f32>())
        };
        assert!((indices.chunks(3).find_map(height_in).unwrap() - root.y).abs() < 2e-3, "{root}");
    }
}

const PICTURE: Size = Size::new(384, 216);
/// Another adapter may flip any pixel, since a scene is all edges. The means of squares of this side stay.
const SQUARE: u32 = 6;

fn example(name: &str, time: f64) -> Request {
    Request { time, ..request_for(Document::load(&project_file(&format!("graphs/{name}.ron"))).unwrap(), "", PICTURE) }
}

fn square_means(path: &std::path::Path) -> Grid<Vec4> {
    let picture = ::image::open(path).unwrap().to_rgba8();
    let size = Size::new(picture.width() / SQUARE, picture.height() / SQUARE);
    let mean = |index: u32| {
        let pixel = |own: u32| {
            picture[(index % size.width * SQUARE + own % SQUARE, index / size.width * SQUARE + own / SQUARE)]
        };
        (0..SQUARE * SQUARE).map(|own| Vec4::from_array(pixel(own).0.map(f32::from))).sum::<Vec4>()
            / (SQUARE * SQUARE) as f32
    };
    Grid { size, cells: (0..size.area() as u32).map(mean).collect() }
}

/// The squares that differ from the snapshot's by more than 4 of 255.
fn wrong_squares(name: &str, request: &Request, may_update: bool) -> usize {
    let (kept, scratch) = (project_file(&format!("tests/snapshots/scene_{name}.png")), tempfile::tempdir().unwrap());
    let made = if may_update && is_updating() { kept.clone() } else { scratch.path().join("made.png") };
    with_exporter(|exporter| exporter.picture(request, StudioView::default(), &made, Depth::Eight)).unwrap();
    let [kept, made] = [kept, made].map(|path| square_means(&path));
    assert_eq!(kept.size, made.size);
    kept.cells.iter().zip(&made.cells).filter(|(a, b)| !a.abs_diff_eq(**b, 4.0)).count()
}

#[test]
fn the_example_scenes_match_their_snapshots() {
    const MOST_WRONG: usize = 8;
    for (name, time) in [("meadow", 0.25), ("lawn", 0.0), ("tussocks", 0.25), ("roller", 1.5), ("balls", 0.7)] {
        let wrong = wrong_squares(name, &example(name, time), true);
        assert!(wrong <= MOST_WRONG, "{name}: {wrong} squares differ");
    }
    // The comparison is tight enough to notice that the sparsest species is lost, or that shadows have moved a little.
    for (name, time, address, value) in
        [("meadow", 0.25, "seed_heads.density", "0"), ("balls", 0.7, "field.sun_azimuth", "212")]
    {
        let mut request = example(name, time);
        assign(&mut Arc::make_mut(&mut request.document).graph, &request.origin, &Files::default(), address, value)
            .unwrap();
        let wrong = wrong_squares(name, &request, false);
        assert!(wrong > 2 * MOST_WRONG, "{address}: only {wrong} squares differ");
    }
}
