//! These tests check what the executor runs, what it keeps, and how it fails.

use std::sync::Arc;

use super::transfer::Transfer;
use super::*;
use crate::base::{FieldType, Files, Job, Key, Size};
use crate::compile::{EntryPoint, Request, Stage, StudioView, Work, assign};
use crate::export::Exporter;
use crate::graph::Document;
use crate::grass::Shot;
use crate::ir::Task;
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
        .filter(|timing| timing.step != WorkKind::Upload)
        .map(|timing| timing.node.to_string())
        .collect()
}

#[test]
fn changing_numbers_creates_no_pipeline() {
    let nodes = r#""c": (kind: "spline"), "line": (kind: "stroke", wires: {"curve": "c"}), "n": (kind: "noise_octave", wires: {"base": "line"}),
        "t": (kind: "transform", wires: {"input": "n"}), "b": (kind: "blur", wires: {"input": "t"}), "ramp": (kind: "color_ramp", wires: {"input": "b"})"#;
    let (mut executor, mut request) = (Executor::new(&gpu(), Pace::Batch), request(nodes, "ramp", 64));
    passes_run(&mut executor, &request);
    let created = executor.pipelines().created();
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
        assert_eq!(executor.pipelines().created(), created, "{address}");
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
        let subject = prepared.lowered.subject(&prepared.target, StudioView::default()).unwrap();
        let rendered = exporter.renderer.render(&subject, &Shot::new(0.0, Size::square(8)), &job).unwrap();
        let shown = Presenter::new(&gpu).unwrap().present(&rendered, None, 2).unwrap();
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
    let error = exporter.pixels(&request(r#""n": (kind: "voronoi")"#, "n", 16), StudioView::default()).unwrap_err();
    assert_mentions(&error.to_string(), &["device was lost"]);
}

#[test]
fn an_edit_at_the_end_of_a_long_graph_makes_one_pipeline() {
    let link = |k: usize| {
        format!(r#""n{k}": (kind: "{}", wires: {{"input": "n{}"}}),"#, ["blur", "invert", "levels"][k % 3], k - 1)
    };
    let nodes = format!(
        r#""n0": (kind: "voronoi"), {} "end": (kind: "math", wires: {{"a": "n98"}})"#,
        (1..99).map(link).collect::<String>()
    );
    let (mut executor, request) = (Executor::new(&gpu(), Pace::Batch), request(&nodes, "end", 8));
    passes_run(&mut executor, &request);
    let created = executor.pipelines().created();
    assert_eq!(passes_run(&mut executor, &with_value(&request, "end.op", "multiply")), ["end"]);
    assert_eq!(executor.pipelines().created(), created + 1);
}

#[test]
fn passes_that_run_without_waits_give_the_same_picture() {
    let nodes = r#""n": (kind: "gradient_noise"), "b": (kind: "blur", params: {"radius": 0.1}, wires: {"input": "n"})"#;
    let (mut exporter, request) = (Exporter::new(&gpu(), Job::default()), request(nodes, "b", 64));
    let measured = exporter.pixels(&request, StudioView::default()).unwrap();
    exporter.renderer.executor.forget_results();
    exporter.pixels(&with_value(&request, "n.seed", "3"), StudioView::default()).unwrap();
    exporter.renderer.executor.forget_results();
    assert!(exporter.pixels(&request, StudioView::default()).unwrap().cells == measured.cells);
}

#[test]
fn the_noise_kernel_gives_what_each_pixel_computes_alone() {
    for (style, count, octaves) in [("fractal", "4", 7), ("ridged", "(3, 50)", 3), ("billow", "(200, 1)", 2)] {
        // A wire that varies, if only by nothing, keeps the kernel out.
        let nodes = format!(
            r#""gain": (kind: "expression", params: {{"code": "0.5 + 0.0 * p.x"}}),
            "whole": (kind: "gradient_noise", params: {{"style": "{style}", "count": {count}, "octaves": {octaves}, "evolve": 0.3}}),
            "alone": (kind: "gradient_noise", params: {{"style": "{style}", "count": {count}, "octaves": {octaves}, "evolve": 0.3}}, wires: {{"gain": "gain"}})"#
        );
        let [whole, alone] =
            ["whole", "alone"].map(|node| Request { size: Some(Size::new(150, 77)), ..request(&nodes, node, 1) });
        let is_kernel = |request| matches!(&plan(request).passes[0].work, Work::Shader(it) if matches!(it.stage, Stage::Compute { .. }));
        assert!(is_kernel(&whole) && !is_kernel(&alone));
        let worst =
            pixels(&whole).cells.iter().zip(pixels(&alone).cells).map(|(a, b)| (a.x - b.x).abs()).fold(0.0, f32::max);
        assert!(worst < 2e-4, "{style}: {worst}");
    }
}

#[test]
fn sixty_noises_are_split_into_shaders_of_about_twenty() {
    let link = |k: usize| {
        format!(
            r#""n{k}": (kind: "noise_octave", params: {{"seed": {k}}}), "b{k}": (kind: "blend", wires: {{"a": "b{}", "b": "n{k}"}}),"#,
            k - 1
        )
    };
    let nodes = format!(r#""b0": (kind: "noise_octave"), {}"#, (1..60).map(link).collect::<String>());
    let plan = plan(&request(&nodes, "b59", 64));
    let noises = |pass: &crate::compile::Pass| {
        if let Work::Shader(it) = &pass.work { it.main.matches("value_octaves").count() } else { 0 }
    };
    let counts: Vec<usize> = plan.passes.iter().map(noises).collect();
    assert!(
        counts.iter().sum::<usize>() == 60 && counts.len() <= 4 && counts.iter().all(|&count| count <= 22),
        "{counts:?}"
    );
}

#[test]
fn a_pass_with_many_loops_compiles_and_gives_the_sum_of_its_parts() {
    let noise = |k: usize| format!(r#""n{k}": (kind: "noise_octave", params: {{"seed": {k}, "octaves": 2}}),"#);
    let link = |k: usize| format!(r#""s{k}": (kind: "math", wires: {{"a": "s{}", "b": "n{k}"}}),"#, k - 1);
    let nodes: String = (1..=18).map(|k| noise(k) + &link(k)).collect();
    let nodes = nodes + r#""s0": (kind: "blur", wires: {"input": "n1"})"#;
    let size = Size::new(37, 21);
    let sources = plan(&request(&nodes, "s18", 8)).passes.into_iter().filter_map(|pass| match pass.work {
        Work::Shader(work) => Some(shader_module::parse(&work.source(EntryPoint::PLAIN)).unwrap()),
        _ => None,
    });
    assert_eq!(sources.filter(super::loops::has_many).count(), 1);
    let mut sum = render_at(&nodes, "s0", size);
    for k in 1..=18 {
        sum.cells
            .iter_mut()
            .zip(render_at(&nodes, &format!("n{k}"), size).cells)
            .for_each(|(sum, own)| *sum += own.with_w(0.0));
    }
    assert!(largest_difference(&render_at(&nodes, "s18", size), &sum) < 1e-4);
}

#[test]
fn a_lone_export_keeps_no_texture_between_passes() {
    let nodes = r#""n": (kind: "voronoi"), "b": (kind: "blur", wires: {"input": "n"}), "end": (kind: "levels", wires: {"input": "b"})"#;
    let request = request(nodes, "end", 64);
    let [lone, reused] = [false, true].map(|is_reused| {
        let mut exporter = Exporter { is_reused, ..Exporter::new(&gpu(), Job::default()) };
        let picture = exporter.pixels(&request, StudioView::default()).unwrap();
        exporter.renderer.executor.timings.clear();
        (picture, passes_run(&mut exporter.renderer.executor, &with_value(&request, "b.radius", "0.011")).len())
    });
    assert!(lone.0.cells == reused.0.cells);
    assert_eq!(lone.1, reused.1 + 1);
}

#[test]
fn a_pass_gives_the_same_picture_with_any_number_of_varyings() {
    let nodes = r#""n": (kind: "bricks"), "ramp": (kind: "color_ramp", wires: {"input": "n"})"#;
    let request = request(nodes, "ramp", 32);
    let picture_with = |max_inter_stage_shader_variables| {
        let required_limits = wgpu::Limits { max_inter_stage_shader_variables, ..Default::default() };
        let describe =
            |_: &_| wgpu::DeviceDescriptor { required_limits: required_limits.clone(), ..Default::default() };
        let gpu = Gpu::headless_with(describe).unwrap();
        Exporter::new(&gpu, Job::default()).pixels(&request, StudioView::default()).unwrap()
    };
    let without = picture_with(1);
    assert!(without.cells.iter().any(|cell| *cell != without.cells[0]));
    assert!(largest_difference(&picture_with(4), &without) < 1e-6);
    assert!(largest_difference(&picture_with(16), &without) < 1e-6);
}

/// The pixels of a black material on the sphere.
fn lit(more_nodes: &str, params: &str, wires: &str) -> Vec<glam::Vec4> {
    let nodes = format!(
        r##"{more_nodes} "m": (kind: "material", params: {{"base_color": "#000000", {params}}}, wires: {{{wires}}})"##
    );
    let view = StudioView { shape: Some(crate::base::mesh::Shape::Sphere), ..StudioView::default() };
    with_exporter(|exporter| exporter.pixels(&request(&nodes, "m", 96), view)).unwrap().cells
}

#[test]
fn an_emission_map_glows_as_the_same_constant_does() {
    let red = r#""red": (kind: "expression", params: {"code": "vec4f(0.5 + 0.0 * p.x, 0.0, 0.0, 1.0)"}),"#;
    let center = 48 * 96 + 48;
    let mapped = lit(red, "", r#""emission": "red""#)[center];
    let constant = lit("", r#""emission": (0.5, 0, 0)"#, "")[center];
    assert!(mapped.abs_diff_eq(constant, 1e-3) && (mapped.x - mapped.z - 0.5).abs() < 0.02, "{mapped} {constant}");
}

#[test]
fn a_smoother_material_has_a_brighter_highlight() {
    let peak = |roughness: f32| {
        lit("", &format!(r#""roughness": {roughness}"#), "").iter().map(|pixel| pixel.y).fold(0.0, f32::max)
    };
    // GGX's peak goes with the inverse fourth power of the roughness, until tone mapping holds it back.
    let [smooth, rough] = [0.3, 0.5].map(peak);
    assert!(smooth > 3.0 * rough, "{smooth} {rough}");
}
