//! These tests run each command, and read what it prints and writes.

use std::fs;

use serde_json::Value;

use super::*;

#[test]
fn the_examples_check_and_render_from_any_folder() {
    let desk = Desk::new();
    let names: Vec<String> =
        desk.ok("examples").lines().map(|line| format!("{}.ron", line.split(' ').next().unwrap())).collect();
    assert!(names.len() >= 20);
    desk.ok(&format!("check {}", names.join(" ")));
    desk.ok("examples 草é");
    fs::rename(desk.path("草é"), desk.path("草 é")).unwrap();
    fs::rename(desk.path("草 é/forest_path.ron"), desk.path("草 é/石 1.ron")).unwrap();
    let run =
        finish(sward_in(&desk.path("parts")).args(["render", "../草 é/石 1.ron", "-o", "石 1.png", "--size", "40x30"]));
    assert!(run.status == Some(0) && run.messages.contains("adapter: "), "{}", run.messages);
    assert_eq!(image::image_dimensions(desk.path("parts/石 1.png")).unwrap(), (40, 30));
}

#[test]
fn faults_are_status_1_and_wrong_usage_is_2() {
    let desk = Desk::new();
    fs::write(desk.path("bad.ron"), "(version: 1,\n nodes: {\"a\": (kind: \"mth\")})").unwrap();
    desk.fails("check marble.ron bad.ron", 1, "bad.ron:2:22: node \"a\": unknown kind \"mth\"; did you mean \"math\"?");
    desk.fails("render gone.ron -o a.png", 1, "gone.ron");
    desk.fails("render marble.ron -o a.png --set veins.octave=2", 1, "did you mean \"octaves\"");
    desk.fails("render marble.ron -o a.png --size 40000", 1, "32768");
    desk.fails("render marble.ron -o no/such/a.png", 1, "cannot write");
    desk.fails("render meadow.ron -o a.png --set grass.density=1000000", 1, "the limit is 512000000");
    desk.fails("render marble.ron -o a.gif", 2, "must end in");
    desk.fails("render marble.ron -o a.png --frames 1..2", 2, "####");
    desk.fails("export marble.ron --target quake -o x", 2, "godot");
    desk.fails("rendr", 2, "no such command");
    assert!(!desk.path("a.png").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_missing_display_or_adapter_says_what_to_do() {
    let desk = Desk::new();
    desk.fails("marble.ron", 1, "needs a display");
    let without_adapter = |arguments| {
        finish(desk.command(arguments).env("VK_ICD_FILENAMES", "/dev/null").env("VK_DRIVER_FILES", "/dev/null"))
    };
    let render = without_adapter("render marble.ron -o a.png");
    assert!(render.status == Some(1) && render.messages.contains("mesa-vulkan-drivers"), "{}", render.messages);
    assert!(without_adapter("compile brick_wall.ron").out.contains("@compute"));
    assert_eq!(without_adapter("check brick_wall.ron").status, Some(0));
}

#[test]
fn a_range_of_frames_equals_the_same_frames_of_a_full_run() {
    let desk = Desk::new();
    for graph in ["ripples", "roller"] {
        desk.ok(&format!("render {graph}.ron -o all####.png --frames 0..3 --fps 8 --size 48"));
        desk.ok(&format!("render {graph}.ron -o part##.png --frames 3..3 --fps 8 --size 48"));
        desk.ok(&format!("render {graph}.ron -o one.png --time 0.375 --size 48"));
        assert!(
            desk.read("all0003.png") == desk.read("part03.png") && desk.read("all0003.png") == desk.read("one.png"),
            "{graph}"
        );
        assert_ne!(desk.read("all0000.png"), desk.read("all0003.png"));
    }
}

#[test]
fn a_profile_has_the_fields_that_scripts_read() {
    let desk = Desk::new();
    let profile = |arguments: &str| {
        serde_json::from_str::<Value>(&desk.ok(&format!("profile {arguments} --json --runs 2 --size 32"))).unwrap()
    };
    fs::write(desk.path("slice.ron"), r#"(version: 1, nodes: {"n": (kind: "noise_octave"), "x": (kind: "forward_difference", wires: {"input": "n"})})"#).unwrap();
    let slice = profile("slice.ron --node x --set x.method=forward_cpu");
    assert!(slice["adapter"].is_string() && slice["total_ms"].as_f64().unwrap() > 0.0);
    assert_eq!(
        [&slice["passes"][0]["node"], &slice["passes"][0]["step"], &slice["passes"][1]["step"]],
        ["x", "cpu", "upload"]
    );
    let scene = profile("roller.ron --time 0.2");
    for field in ["simulate_ms", "draw_ms", "blades_total", "blades_drawn", "tiles_active", "grass_bytes"] {
        assert!(scene[field].as_f64().unwrap() > 0.0, "{field}");
    }
}

#[test]
fn a_trained_library_is_used_on_another_exemplar_with_any_threads() {
    let desk = Desk::new();
    desk.ok("train images/leaves.jpg -o leaves.clusters --clusters 5");
    let graph = r#"(version: 1, nodes: {"n": (kind: "voronoi"), "x": (kind: "cluster_synthesis", params: {"size": (96, 80), "exemplar_size": 64, "library": "leaves.clusters"}, wires: {"exemplar": "n"})})"#;
    fs::write(desk.path("use.ron"), graph).unwrap();
    for threads in ["1", "3"] {
        assert_eq!(
            finish(
                desk.command(&format!("render use.ron --node x -o {threads}.png")).env("RAYON_NUM_THREADS", threads)
            )
            .status,
            Some(0)
        );
    }
    assert_eq!(
        (desk.read("1.png"), image::image_dimensions(desk.path("1.png")).unwrap()),
        (desk.read("3.png"), (96, 80))
    );
    fs::write(desk.path("leaves.clusters"), "(version: 9)").unwrap();
    desk.fails("check use.ron", 1, "leaves.clusters");
}

#[test]
fn it_describes_itself() {
    let desk = Desk::new();
    assert!(desk.ok("--version").contains(env!("CARGO_PKG_VERSION")) && desk.ok("--help").contains("Examples:"));
    assert!(desk.ok("completions bash").contains("--frames"));
    let nodes: Value = serde_json::from_str(&desk.ok("nodes --json")).unwrap();
    assert!(
        nodes
            .as_array()
            .unwrap()
            .iter()
            .any(|node| node["kind"] == "quadric" && node["params"].as_array().unwrap().len() == 10)
    );
    fs::write(desk.path("marble.ron"), "mine").unwrap();
    desk.ok("examples .");
    assert_eq!(desk.read("marble.ron"), b"mine");
}

#[test]
fn the_library_loads_sets_renders_and_exports() {
    let desk = Desk::new();
    let (mut graph, mut renderer) =
        (sward::Graph::load(desk.path("marble.ron")).unwrap(), sward::Renderer::new().unwrap());
    graph.set("veins.amplitude", "0").unwrap();
    graph.set("veins.base", "0.25").unwrap();
    let options = sward::Options::default().size(3, 2);
    assert_eq!(renderer.render(&graph, &options.clone().node("veins")).unwrap().pixels, [[0.25, 0.25, 0.25, 1.0]; 6]);
    assert_eq!(
        renderer.export(&graph, &options, sward::Engine::Maps, desk.path("out")).unwrap(),
        [desk.path("out/marble_base_color.png")]
    );
    assert!(graph.set("veins.octaves", "many").unwrap_err().to_string().contains("whole number"));
}

#[test]
fn one_cell_does_not_drift_across_16_384_pixels() {
    let desk = Desk::new();
    let graph = r#"(version: 1, nodes: {"n": (kind: "noise_octave", params: {"frequency": 1, "tile": false}),
        "x": (kind: "forward_difference", params: {"u": (0.5, 0.49, 0.48), "v": (0.5, 0.49, 0.48)}, wires: {"input": "n"})})"#;
    fs::write(desk.path("cell.ron"), graph).unwrap();
    for (method, size) in [("forward_cpu", "16384x1"), ("forward_gpu", "1x16384")] {
        desk.ok(&format!("render cell.ron --node x.error --set x.method={method} --size {size} -o error.exr"));
        assert!(
            image::open(desk.path("error.exr")).unwrap().to_rgb32f().iter().all(|error| (0.0..1e-5).contains(error))
        );
    }
}
