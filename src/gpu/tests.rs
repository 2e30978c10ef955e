use std::sync::Arc;

use super::transfer::Transfer;
use super::*;
use crate::base::{FieldType, Job, Key, Size};
use crate::compile::{Request, View, Work, assign};
use crate::export::Exporter;
use crate::graph::Document;
use crate::grass::Shot;
use crate::schema::{Files, Task};
use crate::testing::*;

fn with_value(request: &Request, address: &str, value: &str) -> Request {
    let mut document = Document::clone(&request.document);
    assign(&mut document.graph, &request.origin, &Files::default(), address, value).unwrap();
    Request { document: Arc::new(document), ..request.clone() }
}

/// The nodes at which the passes that had to run end.
fn passes_run(executor: &mut Executor, request: &Request) -> Vec<String> {
    let plan = plan(request);
    executor.textures(&plan, &plan.outputs, &Job::default()).unwrap();
    executor
        .timings
        .drain(..)
        .filter(|timing| timing.step != Step::Upload)
        .map(|timing| timing.node.to_string())
        .collect()
}

#[test]
fn changing_numbers_creates_no_pipeline() {
    let nodes = r#""c": (kind: "spline"), "line": (kind: "stroke", wires: {"curve": "c"}), "n": (kind: "noise_octave", wires: {"base": "line"}),
        "t": (kind: "transform", wires: {"input": "n"}), "b": (kind: "blur", wires: {"input": "t"}), "ramp": (kind: "color_ramp", wires: {"input": "b"})"#;
    let (mut executor, mut request) = (Executor::new(&gpu(), Pace::Batch), request(nodes, "ramp", 64));
    passes_run(&mut executor, &request);
    let created = executor.pipelines_created();
    for (address, value) in [
        ("n.amplitude", "0.3"),
        ("n.frequency", "7.5"),
        ("n.octaves", "5"),
        ("n.rotation", "30"),
        ("t.scale", "0.4"),
        ("b.radius", "0.2"),
        ("c.points", "[(0, 0), (0.5, 0.9), (1, 0)]"),
        ("ramp.stops", r##"[(0.9, "#ff0000"), (0.2, "#0000ff")]"##),
    ] {
        request = with_value(&request, address, value);
        assert!(!passes_run(&mut executor, &request).is_empty());
        assert_eq!(executor.pipelines_created(), created, "{address}");
    }
}

#[test]
fn a_change_reruns_only_the_passes_downstream() {
    let link = |k: usize| match k % 10 {
        5 => format!(
            r#""n{k}": (kind: "forward_difference", params: {{"method": "per_pixel"}}, wires: {{"input": "n{}"}}),"#,
            k - 1
        ),
        _ => format!(r#""n{k}": (kind: "math", params: {{"b": 0.5}}, wires: {{"a": "n{}"}}),"#, k - 1),
    };
    let nodes = format!(r#""n0": (kind: "noise_octave"), {}"#, (1..100).map(link).collect::<String>());
    let (mut executor, request) = (Executor::new(&gpu(), Pace::Batch), request(&nodes, "n99", 8));
    assert_eq!(passes_run(&mut executor, &request).len(), 11);
    assert_eq!(passes_run(&mut executor, &with_value(&request, "n98.b", "2")), ["n99"]);
    assert_eq!(passes_run(&mut executor, &with_value(&request, "n80.b", "2")), ["n85", "n95", "n99"]);
}

#[test]
fn synthesis_is_cached_step_by_step_whatever_size_is_shown() {
    let nodes = r#""b": (kind: "bricks"), "quilt": (kind: "patch_synthesis", params: {"size": 128, "patch": 32, "exemplar_size": 64}, wires: {"exemplar": "b"}),
        "end": (kind: "levels", wires: {"input": "quilt"})"#;
    let (mut executor, request) = (Executor::new(&gpu(), Pace::Batch), request(nodes, "end", 32));
    assert_eq!(passes_run(&mut executor, &request), ["quilt", "quilt", "quilt", "quilt", "end"]);
    assert_eq!(passes_run(&mut executor, &with_value(&request, "end.gamma", "2")), ["end"]);
    assert_eq!(passes_run(&mut executor, &Request { size: Some(Size::square(48)), ..request.clone() }), ["end"]);
    assert_eq!(passes_run(&mut executor, &with_value(&request, "quilt.blend", "feather")), ["quilt", "end"]);
}

#[test]
fn srgb_128_is_128_in_the_preview() {
    let (gpu, job) = (gpu(), Job::default());
    let mut exporter = Exporter::new(&gpu, job.clone());
    for (nodes, expected) in [
        (r##""c": (kind: "color", params: {"value": "#808080"})"##, 128.0),
        (r#""c": (kind: "number", params: {"value": 0.2})"#, 51.0),
    ] {
        let prepared = exporter.prepare(&request(nodes, "c", 8)).unwrap();
        let subject = prepared.lowered.subject(&prepared.target, View::default()).unwrap();
        let rendered = exporter.renderer.render(&subject, &Shot::new(0.0, Size::square(8)), &job).unwrap();
        let shown = Presenter::new(&gpu).present(&rendered, None, 2).unwrap();
        assert_eq!(
            (Transfer::new(&gpu).picture(&shown, FieldType::Vector4).unwrap().value(9).y * 255.0).round(),
            expected
        );
    }
}

#[test]
fn a_panic_in_a_task_is_that_nodes_fault_alone() {
    let nodes = r#""q": (kind: "quadric"), "slice": (kind: "forward_difference", params: {"method": "forward_cpu"}, wires: {"input": "q"})"#;
    let (mut executor, request) = (Executor::new(&gpu(), Pace::Batch), request(nodes, "slice", 4));
    let mut broken = plan(&request);
    broken.passes[0].work = Work::Task(Task::new(Key::default(), &[], |_| panic!("on purpose")));
    let error = executor.textures(&broken, &broken.outputs, &Job::default()).unwrap_err().to_string();
    assert_mentions(&error, &["node \"slice\"", "on purpose"]);
    assert_eq!(passes_run(&mut executor, &request), ["slice"]);
}

#[test]
fn a_cancelled_job_stops_and_leaves_no_result() {
    let (mut executor, request, job) =
        (Executor::new(&gpu(), Pace::Batch), request(r#""n": (kind: "voronoi")"#, "n", 16), Job::default());
    job.cancel();
    assert!(matches!(executor.textures(&plan(&request), &plan(&request).outputs, &job), Err(RunError::Cancelled(_))));
    assert_eq!(passes_run(&mut executor, &request), ["n"]);
}

#[test]
fn a_lost_device_is_an_error() {
    let gpu = Gpu::headless().unwrap();
    let mut exporter = Exporter::new(&gpu, Job::default());
    gpu.device.destroy();
    gpu.device.poll(wgpu::PollType::Poll).ok();
    let error = exporter.pixels(&request(r#""n": (kind: "voronoi")"#, "n", 16), View::default()).unwrap_err();
    assert_mentions(&error.to_string(), &["device was lost"]);
}
