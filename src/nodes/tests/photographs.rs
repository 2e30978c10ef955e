//! The nodes that take a photograph to a material are tested as they are wired in graphs.

use glam::{Vec3, Vec4};

use crate::base::{Grid, Size};
use crate::compile::Request;
use crate::testing::*;

/// A red and a green texture, a disc, and a field that is 1 on the right half.
const PARTS: &str = r#""grain": (kind: "noise_octave", params: {"frequency": 16, "base": 0.3, "amplitude": 0.6}),
    "red": (kind: "blend", params: {"a": (0, 0, 0), "b": (1, 0, 0)}, wires: {"mask": "grain"}),
    "green": (kind: "blend", params: {"a": (0, 0, 0), "b": (0, 1, 0)}, wires: {"mask": "grain"}),
    "disc": (kind: "expression", params: {"code": "step(length(p.xy - 0.5), 0.2)"}),
    "right": (kind: "expression", params: {"code": "step(0.5, p.x)"}),
    "spotted": (kind: "blend", wires: {"a": "green", "b": "red", "mask": "disc"}),"#;
const SYNTHESES: [&str; 2] = ["patch_synthesis", "cluster_synthesis"];

fn synthesis(kind: &str, wires: &str) -> String {
    format!(r#"{PARTS} "made": (kind: "{kind}", params: {{"size": 48, "exemplar_size": 48}}, wires: {{{wires}}}),"#)
}

fn warnings(nodes: &str, node: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("made.png");
    with_exporter(|exporter| {
        exporter.warnings.clear();
        exporter.picture(&request(nodes, node, 16), Default::default(), &file, Default::default()).unwrap();
        std::mem::take(&mut exporter.warnings).join("\n")
    })
}

fn at_own_size(nodes: &str, node: &str) -> Grid<Vec4> {
    pixels(&Request { size: None, ..request(nodes, node, 1) })
}

#[test]
fn an_output_whose_input_is_not_wired_warns_when_it_is_used() {
    let inputs = [
        ("patch_synthesis", r#""exemplar": "red""#),
        ("cluster_synthesis", r#""exemplar": "red""#),
        ("make_tileable", r#""input": "red""#),
        ("inpaint", r#""input": "red", "mask": "disc""#),
    ];
    for (kind, wires) in inputs {
        let sizes = if kind.ends_with("synthesis") { r#""size": 16, "exemplar_size": 16"# } else { "" };
        let nodes = format!(
            r#"{PARTS} "made": (kind: "{kind}", params: {{{sizes}}}, wires: {{{wires}, "height": "grain"}}),
            "twice": (kind: "math", wires: {{"a": "made.roughness", "b": "made.roughness"}})"#
        );
        assert_mentions(&warnings(&nodes, "made.normal"), &["\"made\"", "the `normal` output is flat"]);
        assert_mentions(&warnings(&nodes, "twice"), &["\"made\"", "nothing is wired to the `roughness` input"]);
        assert!(!warnings(&nodes, "made.height").contains("flat"), "{kind}");
    }
}

#[test]
fn a_mask_keeps_a_stain_out_and_an_empty_one_is_refused() {
    for kind in SYNTHESES {
        let nodes = synthesis(kind, r#""exemplar": "spotted", "mask": "clean""#);
        let masked = |clean: &str| format!(r#"{nodes} "clean": (kind: "expression", params: {{"code": "{clean}"}})"#);
        assert!(render(&masked("step(0.22, length(p.xy - 0.5))"), "made", 48).cells.iter().all(|pixel| pixel.x == 0.0));
        let fault = try_pixels(&request(&masked("0.4"), "made", 48)).unwrap_err();
        assert_mentions(&fault, &["\"made\"", "`mask` is below ½ everywhere"]);
    }
}

#[test]
fn a_guide_places_two_materials_with_their_maps() {
    for kind in SYNTHESES {
        let nodes = synthesis(kind, r#""exemplar": "stone", "exemplar_2": "moss", "guide": "right""#)
            + r#""stone": (kind: "material", params: {"roughness": 0.1}, wires: {"base_color": "red"}),
            "moss": (kind: "material", wires: {"base_color": "green", "roughness": "grain"})"#;
        let (color, roughness) = (render(&nodes, "made", 48), render(&nodes, "made.roughness", 48));
        for ((p, color), roughness) in
            points(&color).zip(roughness.cells).filter(|((p, _), _)| (0.1..0.4).contains(&(p.x % 0.5)))
        {
            assert_eq!(color.y > color.x, p.x > 0.5, "{kind} at {p}");
            assert!((roughness.x - if p.x > 0.5 { color.y } else { 0.1 }).abs() < 0.15, "{kind} at {p}");
        }
    }
}

#[test]
fn inputs_that_can_have_no_effect_say_so() {
    let warned =
        |wires: &str| warnings(&synthesis("cluster_synthesis", &format!(r#""exemplar": "red", {wires}"#)), "made");
    assert_mentions(&warned(r#""exemplar_guide": "disc""#), &["`exemplar_guide` has no effect until `guide` is wired"]);
    assert_mentions(&warned(r#""mask_2": "disc""#), &["`mask_2` has no effect until `exemplar_2` is wired"]);
    let uniform = warned(r#""guide": "disc", "exemplar_guide": "right", "mask": "right""#);
    assert_mentions(&uniform, &["`guide` has no effect"]);
}

#[test]
fn inpainting_keeps_the_size_and_the_rest_of_a_photograph() {
    let nodes = format!(
        r#"{PARTS} "photo": (kind: "make_tileable", params: {{"exemplar_size": (80, 40)}}, wires: {{"input": "grain"}}),
        "stained": (kind: "math", wires: {{"a": "photo", "b": "disc"}}), "none": (kind: "number", params: {{"value": 0}}),
        "healed": (kind: "inpaint", wires: {{"input": "stained", "mask": "disc", "height": "stained"}}),
        "same": (kind: "inpaint", wires: {{"input": "photo", "mask": "none"}}),
        "all": (kind: "inpaint", wires: {{"input": "photo", "mask": "one"}}), "one": (kind: "number", params: {{"value": 1}})"#
    );
    let (photo, healed) = (at_own_size(&nodes, "photo"), at_own_size(&nodes, "healed"));
    assert_eq!(healed.size, Size::new(80, 40));
    for ((p, healed), photo) in points(&healed).zip(&photo.cells) {
        let is_kept = (p.truncate() - 0.5).length() > 0.2;
        assert!(if is_kept { (healed.x - photo.x).abs() < 1e-5 } else { healed.x < 0.91 }, "at {p}");
    }
    assert_eq!(at_own_size(&nodes, "healed.height"), healed);
    assert_eq!(at_own_size(&nodes, "same"), photo);
    assert_mentions(&try_pixels(&request(&nodes, "all", 8)).unwrap_err(), &["\"all\"", "above ½ everywhere"]);
}

#[test]
fn a_crop_reads_the_photograph_through_its_corners() {
    let cropped = |params: &str| {
        format!(
            r#""p": (kind: "coordinate"), "crop": (kind: "perspective_crop", params: {{{params}}}, wires: {{"input": "p"}})"#
        )
    };
    // A trapezium whose far side is half as wide: s = ½ + (u − ½) / (2 − v) and t = v / (2 − v).
    let nodes = cropped(r#""top_left": (0.25, 0), "top_right": (0.75, 0)"#);
    for (p, found) in
        points(&render(&nodes, "crop", 64)).filter(|(p, _)| (p.truncate() - 0.5).abs().max_element() < 0.45)
    {
        let expected = glam::dvec2(0.5 + (p.x - 0.5) / (2.0 - p.y), p.y / (2.0 - p.y));
        assert!(found.truncate().truncate().as_dvec2().abs_diff_eq(expected, 2e-3), "at {p}: {found}");
    }
    assert_mentions(&faults(&cropped(r#""top_left": (0.9, 0.9)"#)), &["\"crop\"", "convex"]);
}

#[test]
fn a_crop_has_the_pixels_that_its_corners_enclose() {
    let nodes = |params: &str| {
        format!(
            r#"{PARTS} "photo": (kind: "make_tileable", params: {{"exemplar_size": (80, 40)}}, wires: {{"input": "red"}}),
            "crop": (kind: "perspective_crop", params: {{{params}}}, wires: {{"input": "photo"}})"#
        )
    };
    let size = |params: &str| at_own_size(&nodes(params), "crop").size;
    assert!(largest_difference(&at_own_size(&nodes(""), "crop"), &at_own_size(&nodes(""), "photo")) < 1e-4);
    assert_eq!(size(r#""top_left": (0.75, 0), "bottom_left": (0.75, 1)"#), Size::new(20, 40));
    assert_eq!(size(r#""longest_side": 20"#), Size::new(20, 10));
    assert_eq!(size(r#""proportions": "custom", "aspect": 0.5"#), Size::new(40, 80));
}

#[test]
fn a_dark_spot_becomes_a_rough_and_shaded_hollow_in_any_exposure() {
    let nodes = |exposure: f32, params: &str| {
        format!(
            r#""photo": (kind: "expression", params: {{"code": "{exposure:?} * (0.2 + smoothstep(0.0, 0.1, length(p.xy - 0.5)))"}}),
            "stuff": (kind: "photo_material", params: {{{params}}}, wires: {{"photo": "photo"}}),
            "derived": (kind: "normal_map", params: {{"strength": 0.03}}, wires: {{"height": "stuff.height"}})"#
        )
    };
    let map = |name: &str| render(&nodes(0.5, ""), &format!("stuff.{name}"), 48);
    let rise = |map: &Grid<Vec4>| at(map, 24, 24).x - at(map, 2, 2).x;
    assert!(rise(&map("height")) < -0.2 && rise(&map("roughness")) > 0.05 && rise(&map("occlusion")) < -0.3);
    assert!((at(&map("height"), 2, 2).x - 0.5).abs() < 0.03);
    assert!(largest_difference(&map("normal"), &render(&nodes(0.5, ""), "derived", 48)) < 1e-4);
    assert!(largest_difference(&map("height"), &render(&nodes(0.2, ""), "stuff.height", 48)) < 0.03);
    assert!(rise(&render(&nodes(0.5, r#""dark_is_high": true"#), "stuff.height", 48)) > 0.2);
    // It is the graph's result, and shows the photograph.
    let alone = r#""c": (kind: "color", params: {"value": (0.1, 0.2, 0.3)}), "m": (kind: "photo_material", wires: {"photo": "c"})"#;
    assert!(at(&render(alone, "", 8), 3, 3).abs_diff_eq(Vec4::new(0.1, 0.2, 0.3, 1.0), 1e-4));
}

#[test]
#[ignore = "needs SWARD_TEST_DATA"]
fn the_normals_estimated_from_leaves_are_like_the_scanned_ones() {
    let path = |name: &str| test_data().join("exemplars").join(name).to_string_lossy().replace('\\', "/");
    let nodes = format!(
        r#""photo": (kind: "image", params: {{"path": "{}"}}), "stuff": (kind: "photo_material", wires: {{"photo": "photo"}}),
        "scanned": (kind: "image", params: {{"path": "{}", "color_space": "data"}})"#,
        path("leaves.png"),
        path("leaves_normal.png")
    );
    let normals = |node: &str| -> Vec<Vec3> {
        render(&nodes, node, 512).cells.iter().map(|pixel| (2.0 * pixel.truncate() - 1.0).normalize()).collect()
    };
    // The scan has green down.
    let scanned: Vec<Vec3> = normals("scanned").into_iter().map(|normal| normal * Vec3::new(1.0, -1.0, 1.0)).collect();
    let mean_angle = |normals: &[Vec3]| {
        normals.iter().zip(&scanned).map(|(a, b)| f64::from(a.angle_between(*b))).sum::<f64>().to_degrees()
            / normals.len() as f64
    };
    let estimated = normals("stuff.normal");
    let product =
        |a: &[Vec3], b: &[Vec3]| a.iter().zip(b).map(|(a, b)| f64::from(a.truncate().dot(b.truncate()))).sum::<f64>();
    let correlation =
        product(&estimated, &scanned) / (product(&estimated, &estimated) * product(&scanned, &scanned)).sqrt();
    let (error, flat_error) = (mean_angle(&estimated), mean_angle(&vec![Vec3::Z; scanned.len()]));
    println!(
        "Mean angle: {error:.1}°, against {flat_error:.1}° for a flat map. Correlation of the tilts: {correlation:.2}"
    );
    assert!(correlation > 0.75 && error < 0.65 * flat_error);
}
