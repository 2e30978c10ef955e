//! These tests paint with the brushes: on the ground of a scene, in the 2D view, and on a model.

use glam::{Vec2, Vec3Swizzles};

use super::*;
use crate::base::{Job, Size};
use crate::gpu::{GpuRenderer, Pace, Residence};
use crate::grass::Scene;

const LAWN: &str = r#""g": (kind: "grass_field", params: {"size": (6, 4), "density": 150, "height": 0.1, "clumping": 0, "resolution": 256}),
    "s": (kind: "scene", wires: {"grass": "g"}, params: {"eye": (0, 6, 0.001), "target": (0, 0, 0)})"#;

impl Editor {
    fn strokes(&self, node: &str) -> Vec<crate::paint::Stroke> {
        match self.node(node).value(&crate::nodes::paint::STROKES) {
            Some(crate::schema::Constant::Strokes(strokes)) => strokes.to_vec(),
            other => panic!("{other:?}"),
        }
    }

    /// From left to right through the middle, by a share of the picture's height to each side.
    fn stroke_across(&mut self, picture: &str, share: f32) {
        let area = self.rect(picture);
        let reach = vec2(share * area.height(), 0.0);
        self.drag(area.center() - reach, area.center() + reach);
    }
}

fn roots(path: &Path) -> Vec<Vec2> {
    let request = request_for(crate::graph::Document::load(path).unwrap(), "s", Size::square(8));
    let prepared = with_exporter(|exporter| exporter.prepare(&request)).unwrap();
    let Ok(crate::compile::Subject::Scene(source)) = prepared.subject(Default::default()) else { panic!() };
    let (mut renderer, job, mut roots) = (GpuRenderer::new(&gpu(), Pace::Interactive), Job::default(), Vec::new());
    let scene: Scene = renderer.scene(&source, 0.0, Residence::Device, &job).unwrap();
    let keep = |curves: &[crate::grass::BladeKnots]| {
        roots.extend(curves.iter().map(|curve| curve[0].xz()));
        Ok::<_, crate::gpu::RunError>(())
    };
    renderer.with_player(|player| player.blade_curves(&scene, 0.0, &job, keep)).unwrap();
    roots
}

#[test]
fn a_path_is_mown_saved_and_reopened_with_no_blade_on_it() {
    let mut editor = Editor::with_file(&file_of(LAWN));
    editor.settle();
    editor.click("Paint");
    editor.one_step(|editor| editor.stroke_across("3D picture", 0.3));
    assert_eq!(editor.wire("g", "mask"), "g_mask");
    editor.press(CTRL, Key::S);
    let path = editor.path("graph.ron");
    assert_eq!(std::fs::read_to_string(&path).unwrap().lines().filter(|line| line.contains("paint 0 size")).count(), 1);

    // The view spans 4.97 m from top to bottom, and the brush is 1 m wide, with a soft rim from 0.3 m on.
    let roots = roots(&path);
    let count =
        |low: f32, high: f32| roots.iter().filter(|it| it.x.abs() < 1.45 && (low..high).contains(&it.y.abs())).count();
    assert_eq!(count(0.0, 0.27), 0);
    assert!((count(0.55, 1.55) as f32 / (2.9 * 2.0 * 150.0) - 1.0).abs() < 0.05);

    editor.settle();
    let pipelines = editor.app().previewer.pipelines_created();
    editor.click("Grow");
    editor.one_step(|editor| editor.stroke_across("3D picture", 0.1));
    editor.settle();
    assert_eq!((editor.strokes("g_mask").len(), editor.app().previewer.pipelines_created()), (2, pipelines));
}

#[test]
fn combing_tinting_and_sculpting_each_wire_their_own_node_over_what_was_there() {
    let mut editor = Editor::with_file(&file_of(LAWN));
    editor.settle();
    editor.click("Paint");
    for action in ["Comb", "Tint", "Sculpt"] {
        editor.click(action);
        editor.one_step(|editor| editor.stroke_across("3D picture", 0.2));
    }
    let wires = ["lean", "lean_direction", "color", "terrain"].map(|param| editor.wire("g", param));
    assert_eq!(wires, ["g_lean.amount", "g_lean.angle", "g_color", "g_terrain"]);
    assert_eq!(editor.param("g_color", "base"), "\"#4c6c2f\"");
    editor.settle();
    let Some(PreviewContent::Scene { scene, .. }) = editor.content() else { panic!() };
    assert!((scene.ground_height(0.0, 0.0) - 0.2).abs() < 1e-3 && scene.ground_height(0.0, 1.0) == 0.0);
}

#[test]
fn the_first_stroke_in_the_2d_view_puts_a_node_between_a_field_and_its_readers() {
    let mut editor = Editor::with_file(ROW);
    editor.click("Node noise");
    editor.settle();
    editor.click("Paint");
    editor.one_step(|editor| editor.stroke_across("2D picture", 0.2));
    assert_eq!([editor.wire("paint", "base"), editor.wire("ramp", "input")], ["noise", "paint"]);
    editor.settle();
    editor.menu("What the brush does", "Colour");
    editor.one_step(|editor| editor.click("2D picture"));
    editor.frame([Event::PointerGone]);
    assert_eq!((editor.preview_pixel(), editor.strokes("paint").len()), ([200, 60, 40, 255], 2));
}

#[test]
fn a_stroke_on_a_model_lands_under_the_pointer() {
    let model = project_file("graphs/meshes/urn.obj");
    let mut editor = Editor::with_file(&file_of(&format!(
        r#""urn": (kind: "mesh", params: {{"path": {model:?}}}), "p": (kind: "paint"),
        "m": (kind: "material", wires: {{"emission": "p", "mesh": "urn"}}, params: {{"base_color": 0}})"#
    )));
    editor.click("Node p");
    assert!(editor.middle_of("3D picture")[0] < 120);
    let on_model =
        editor.harness.get_all_by_label("Paint").map(|it| it.rect().center()).max_by(|a, b| a.x.total_cmp(&b.x));
    editor.click_with(on_model.unwrap(), PointerButton::Primary, 1);
    let off_center = editor.rect("3D picture").center() + vec2(45.0, 30.0);
    editor.one_step(|editor| editor.click_with(off_center, PointerButton::Primary, 1));
    editor.frame([Event::PointerGone]);
    editor.settle();
    let window = editor.harness.render().unwrap();
    let red_at = |at: Pos2| window[(at.x as u32, at.y as u32)][0];
    assert!(red_at(off_center) > 180 && red_at(off_center - vec2(110.0, 60.0)) < 120);
}
