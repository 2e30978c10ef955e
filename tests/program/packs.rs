//! These tests write and read grass packs on the command line.

use std::fs;

use serde_json::Value;

use super::*;

/// Maps, a terrain, a rising wind, a moving collider and a moving camera.
const GARDEN: &str = r#"(version: 1, nodes: {
    "noise": (kind: "noise_octave"),
    "greens": (kind: "color_ramp", wires: {"input": "noise"}),
    "grass": (kind: "grass_field", params: {"size": 4, "density": 150, "resolution": 64},
        wires: {"terrain": "noise", "height": "noise", "color": "greens"}),
    "rising": (kind: "expression", params: {"code": "2.0 * time"}),
    "wind": (kind: "wind", wires: {"strength": "rising"}),
    "across": (kind: "expression", params: {"code": "vec3f(3.0 * time - 0.5, 0.8, 0.5)"}),
    "ball": (kind: "collider", wires: {"position": "across"}),
    "orbit": (kind: "expression", params: {"code": "vec3f(time, 2.0, 4.0)"}),
    "view": (kind: "scene", wires: {"grass": "grass", "wind": "wind", "objects": "ball", "eye": "orbit"}),
})"#;

fn desk_with_pack() -> Desk {
    let desk = Desk::new();
    fs::write(desk.path("garden.ron"), GARDEN).unwrap();
    assert!(desk.ok("export garden.ron --target grass --duration 1 -o packs").trim().ends_with("garden.swardpack"));
    desk
}

#[test]
fn a_pack_serves_wherever_its_graph_does() {
    let desk = desk_with_pack();
    for (file, name) in [("garden.ron", "graph"), ("packs/garden.swardpack", "pack")] {
        desk.ok(&format!("render {file} --size 96x54 --time 0.25 -o {name}.png"));
        desk.ok(&format!("export {file} --target curves --time 0.25 -o {name}"));
    }
    assert!(desk.read("graph.png") == desk.read("pack.png"));
    assert!(desk.read("graph/garden.obj") == desk.read("pack/garden.obj"));
    desk.ok("check packs/garden.swardpack");

    let output = desk.ok("profile packs/garden.swardpack --json --runs 2 --size 64 --time 0.1");
    let profile: Value = serde_json::from_str(&output).unwrap();
    let number = |field: &str| profile[field].as_f64().unwrap();
    assert!(number("record_ms") > 0.0 && number("record_ms") < number("total_ms"));
    assert!(number("simulate_ms") > 0.0 && number("simulate_ms") + number("draw_ms") <= 1.01 * number("total_ms"));
    assert!(number("blades_drawn") > 0.0 && number("triangles_drawn") >= number("blades_drawn"));
    assert!(number("blades_active") > 0.0 && number("blades_active") <= 64.0 * number("tiles_active"));
    assert!((1.0..4096.0).contains(&number("upload_bytes")));
}

#[test]
fn what_is_wrong_with_a_pack_or_its_use_is_said() {
    let desk = desk_with_pack();
    let pack = desk.read("packs/garden.swardpack");
    fs::write(desk.path("short.swardpack"), &pack[..pack.len() / 2]).unwrap();
    desk.fails("render short.swardpack -o out.png", 1, "short.swardpack: the pack is cut short");
    desk.fails("check short.swardpack", 1, "cut short");
    desk.fails("render packs/garden.swardpack --set wind.speed=2 -o out.png", 2, "a pack has no nodes");
    desk.fails("export packs/garden.swardpack --target maps -o maps", 1, "needs a material or a field");
    desk.fails("export marble.ron --target grass -o packs", 1, "needs a scene");
    desk.fails("export garden.ron --target grass --duration 1e9 -o packs", 2, "from 0 to 3600");
    assert!(!desk.path("out.png").exists() && desk.read("packs/garden.swardpack") == pack);

    fs::write(desk.path("growing.ron"), GARDEN.replace(r#""height": "noise""#, r#""height": "rising""#)).unwrap();
    desk.fails("export growing.ron --target grass --duration 0 --time 0.5 -o packs", 0, "`height` is animated");
}

#[test]
fn a_camera_under_the_ground_is_reported() {
    let desk = Desk::new();
    let render = "render roller.ron --size 8 -o out.png";
    assert!(!finish(&mut desk.command(render)).messages.contains("under the ground"));
    desk.fails(
        &format!("{render} --set grass.terrain=380"),
        0,
        "at a height of 4.2 m, and the ground there at 380.0 m",
    );
}
