//! These tests check how an image is filtered and continued, and that the maps of a grass field do not wrap.

use glam::{DVec3, Vec4};
use tempfile::TempDir;

use crate::base::{Files, Grid, Job, Picture, Size};
use crate::compile::StudioView;
use crate::gpu::{Executor, Pace};
use crate::schema::Setting;
use crate::testing::*;

/// A picture in a file, for as long as the test needs it.
struct Saved(TempDir);

impl Saved {
    fn new(picture: impl Into<image::DynamicImage>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        picture.into().save(folder.path().join("a.png")).unwrap();
        Self(folder)
    }

    /// 8 pixels that rise from 0 to 1 along s.
    fn ramp() -> Self {
        Self::new(image::ImageBuffer::from_fn(8, 8, |x, _| image::Luma([(x * 65535 / 7) as u16])))
    }

    /// The node `i`.
    fn node(&self, params: &str) -> String {
        format!(r#""i": (kind: "image", params: {{"path": {:?}, {params}}}),"#, self.0.path().join("a.png"))
    }

    /// Three unit squares each way, with the picture in the middle.
    fn with_surroundings(&self, params: &str) -> Grid<Vec4> {
        render(
            &(self.node(params) + r#""x": (kind: "transform", params: {"scale": 0.33333333}, wires: {"input": "i"})"#),
            "x",
            48,
        )
    }
}

fn ramp(s: f64) -> f64 {
    ((s * 8.0 - 0.5) / 7.0).clamp(0.0, 1.0)
}

#[test]
fn an_image_continues_as_its_edge_says() {
    let is_inside = |p: DVec3| (0.0..1.0).contains(&p.x) && (0.0..1.0).contains(&p.y);
    let edges: [(&str, &dyn Fn(DVec3) -> f64); 3] = [
        ("clamp", &|p| ramp(p.x)),
        ("mirror", &|p| ramp(1.0 - (1.0 - p.x.abs()).abs())),
        ("clear", &|p| if is_inside(p) { ramp(p.x) } else { 0.0 }),
    ];
    for (edge, expected) in edges {
        let picture = Saved::ramp().with_surroundings(&format!(r#""color_space": "data", "edge": "{edge}""#));
        assert_follows(&picture, 1e-4, |p| expected(p * 3.0 - 1.0));
    }
    let colored = Saved::ramp().with_surroundings(r#""edge": "clear", "filter": "cubic""#);
    assert!(points(&colored).all(|(p, pixel)| (pixel.w - f32::from(is_inside(p * 3.0 - 1.0))).abs() < 1e-4));
}

#[test]
fn the_normals_of_an_image_turn_and_mirror() {
    let leaning = Saved::new(image::RgbImage::from_pixel(4, 4, [204, 153, 230].into()));
    let turned = |space: &str| {
        let turn = r#""x": (kind: "transform", params: {"rotate": 90}, wires: {"input": "i"})"#;
        render(&(leaning.node(&format!(r#""color_space": "{space}""#)) + turn), "x", 1).cells[0].truncate().truncate()
    };
    // What leans to the right and a little up leans down and a little to the right after a quarter turn.
    assert!(
        turned("normal").abs_diff_eq(glam::vec2(0.6, 0.2), 1e-5)
            && turned("data").abs_diff_eq(glam::vec2(0.8, 0.6), 1e-5)
    );

    let mirrored = leaning.with_surroundings(r#""color_space": "normal", "edge": "mirror""#);
    for ((x, y), expected) in
        [((24, 24), (0.8, 0.6)), ((8, 24), (0.2, 0.6)), ((24, 40), (0.8, 0.4)), ((40, 8), (0.2, 0.4))]
    {
        assert!(at(&mirrored, x, y).truncate().truncate().abs_diff_eq(expected.into(), 1e-5), "at ({x}, {y})");
    }
    let beyond = at(&leaning.with_surroundings(r#""color_space": "normal", "edge": "clear""#), 0, 0);
    assert_eq!(beyond.truncate(), glam::vec3(0.5, 0.5, 1.0));
    assert_mentions(&faults(&Saved::ramp().node(r#""color_space": "normal""#)), &["color_space", "grey"]);
}

#[test]
fn a_cubic_image_keeps_its_pixels_and_has_no_facets() {
    let bowl = |s: f64| 3.0 * (s - 0.5) * (s - 0.5);
    let saved = Saved::new(image::ImageBuffer::from_fn(16, 16, |x, _| {
        image::Luma([(bowl((f64::from(x) + 0.5) / 16.0) * 65535.0).round() as u16])
    }));
    let slope_error = |filter: &str| {
        let nodes = saved.node(&format!(r#""color_space": "data", "filter": "{filter}""#))
            + r#""moved": (kind: "transform", wires: {"input": "i"}), "x": (kind: "normal_map", params: {"strength": 1}, wires: {"height": "i"})"#;
        assert_follows(&render(&nodes, "moved", 16), 1e-5, |p| bowl(p.x));
        let normals = render_at(&nodes, "x", Size::new(256, 16));
        let inner = points(&normals).filter(|(p, _)| (0.1..0.9).contains(&p.x));
        inner
            .map(|(p, normal)| (f64::from((0.5 - normal.x) / (normal.z - 0.5)) - 6.0 * (p.x - 0.5)).abs())
            .fold(0.0, f64::max)
    };
    assert!(slope_error("cubic") < 2e-3 && slope_error("linear") > 0.1);
}

#[test]
fn an_enlarged_image_takes_no_colour_from_what_is_clear() {
    let saved = Saved::new(image::RgbaImage::from_fn(4, 4, |x, y| {
        if x > y { [255, 0, 0, 255] } else { [0, 255, 0, 0] }.into()
    }));
    for filter in ["linear", "cubic"] {
        let picture = render(&saved.node(&format!(r#""filter": "{filter}""#)), "i", 32);
        let is_right =
            |pixel: &Vec4| pixel.w == 0.0 || pixel.w <= 1.0 && pixel.truncate().abs_diff_eq(glam::Vec3::X, 1e-5);
        assert_eq!(picture.cells.iter().find(|pixel| !is_right(pixel)), None, "{filter}");
    }
}

/// The picture that a grass field makes of `x`, wired to `param`.
fn grass_map(nodes: &str, param: &str) -> Grid<Vec4> {
    let nodes =
        format!(r#"{nodes}, "grass": (kind: "grass_field", params: {{"resolution": 64}}, wires: {{"{param}": "x"}})"#);
    let prepared = request(&nodes, "grass", 16).prepare(Setting::default(), &Files::default()).unwrap();
    let plan = prepared.lowered.subject(&prepared.target, StudioView::default()).unwrap().plan().clone();
    let products = Executor::new(&gpu(), Pace::Batch).products(&plan, &plan.outputs, &Job::default()).unwrap();
    products[0].content::<Picture>().unwrap().to_grid()
}

#[test]
fn the_maps_of_a_grass_field_do_not_wrap() {
    let saved = Saved::ramp();
    let sources = saved.node(r#""color_space": "data""#)
        + r#""noise": (kind: "gradient_noise", params: {"octaves": 1}), "slope": (kind: "gradient"),"#;
    for between in [
        r#"kind: "math", wires: {"a": "i"}"#,
        r#"kind: "blur", params: {"radius": 0.04}, wires: {"input": "i"}"#,
        r#"kind: "directional_blur", wires: {"input": "i"}"#,
        r#"kind: "slope_blur", params: {"strength": 0.01}, wires: {"input": "i", "by": "noise"}"#,
        r#"kind: "warp", wires: {"input": "i", "by": "noise"}"#,
        r#"kind: "warp", wires: {"input": "slope", "by": "noise"}"#,
        r#"kind: "fuse", params: {"method": "spline"}, wires: {"a": "i", "b": "i"}"#,
        r#"kind: "transform", params: {"scale": (1, -1, 1)}, wires: {"input": "i"}"#,
        r#"kind: "mirror", params: {"axis": "t"}, wires: {"input": "i"}"#,
        r#"kind: "forward_difference", wires: {"input": "i"}"#,
        r#"kind: "distance", params: {"radius": 0.5, "inside": true}, wires: {"mask": "i"}"#,
    ] {
        let map = grass_map(&format!(r#"{sources} "x": ({between})"#), "terrain");
        assert!((0..64).all(|y| at(&map, 0, y).x < 0.06 && at(&map, 63, y).x > 0.94), "{between}");
    }
}

#[test]
fn the_ground_and_what_is_tiled_in_a_map_still_wrap() {
    let saved = Saved::ramp();
    let image = saved.node(r#""color_space": "data""#);
    for (between, param) in [
        (r#"kind: "math", wires: {"a": "i"}"#, "ground"),
        (r#"kind: "transform", params: {"scale": 0.5}, wires: {"input": "i"}"#, "terrain"),
    ] {
        let nodes = format!(r#"{image} "x": ({between})"#);
        assert!(largest_difference(&grass_map(&nodes, param), &render(&nodes, "x", 64)) < 1e-6, "{param}");
    }
}
