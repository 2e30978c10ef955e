//! These tests drive the whole editor through its interface, and find each widget by its label.

mod canvas;
mod files;
mod handles;
mod inspector;
mod library;
mod painting;
mod panels;
mod photographs;
mod workspace;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::App as _;
use eframe::egui::{self, Event, Key, Modifiers, PointerButton, Pos2, Rect, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::app::{App, Launch};
use super::background::previewer::{PreviewContent, ViewResult};
use super::open_graph::OpenGraph;
use crate::graph::Node;
use crate::testing::*;

const CTRL: Modifiers = Modifiers { ctrl: true, ..Modifiers::COMMAND };
const CTRL_SHIFT: Modifiers = Modifiers { shift: true, ..CTRL };

/// Three nodes in a row, and one apart.
const ROW: &str = r#"(version: 1, nodes: {
    "noise": (kind: "noise_octave"), "ramp": (kind: "color_ramp", wires: {"input": "noise"}),
    "out": (kind: "output", wires: {"value": "ramp"}), "spare": (kind: "invert"),
}, layout: {"noise": (0, 0), "ramp": (400, 0), "out": (600, 0), "spare": (200, 300)})"#;

struct Editor {
    harness: Harness<'static, App>,
    /// Holds the test's files and the editor's data.
    folder: Arc<tempfile::TempDir>,
    copied: String,
}

impl Editor {
    fn start(folder: Arc<tempfile::TempDir>, file: Option<PathBuf>) -> Self {
        Self::launch(folder, file, false)
    }

    fn launch(folder: Arc<tempfile::TempDir>, file: Option<PathBuf>, resuming: bool) -> Self {
        let launch = Launch {
            files: file.into_iter().collect(),
            data_folder: folder.path().join("data"),
            system_dialogs: false,
            resuming,
            recovery: Default::default(),
        };
        let builder = Harness::builder().with_size(vec2(1800.0, 1400.0)).with_step_dt(1.0 / 60.0).wgpu();
        let mut editor =
            Self { harness: builder.build_eframe(|cc| App::new(cc, launch).unwrap()), folder, copied: String::new() };
        editor.app().preferences.resolution = 256;
        editor.steps(2);
        editor
    }

    fn with_file(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("graph.ron");
        std::fs::write(&file, text).unwrap();
        Self::start(folder.into(), Some(file))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn app(&mut self) -> &mut App {
        self.harness.state_mut()
    }

    fn open(&self) -> &OpenGraph {
        &self.harness.state().documents.current().open
    }

    fn flat(&self) -> ViewResult {
        self.harness.state().previewer.results().views.flat
    }

    /// Of the 3D view.
    fn content(&self) -> Option<PreviewContent> {
        self.harness.state().previewer.results().views.spatial.picture.map(|it| it.content)
    }

    fn numbers(&self, node: &str, param: &str) -> Vec<f64> {
        let value = &self.node(node).params[param];
        value.as_items().unwrap_or(std::slice::from_ref(value)).iter().map(|it| it.as_number().unwrap()).collect()
    }

    fn right_click(&mut self, at: Pos2) {
        self.click_with(at, PointerButton::Secondary, 1);
    }

    fn text(&self) -> String {
        self.open().history.document().to_string()
    }

    fn node(&self, name: &str) -> &Node {
        self.open().graph().node(name).unwrap_or_else(|| panic!("no node {name} in {}", self.text()))
    }

    fn param(&self, node: &str, param: &str) -> String {
        self.node(node).params.get(param).map_or_else(String::new, ToString::to_string)
    }

    fn wire(&self, node: &str, param: &str) -> String {
        self.node(node).wires.get(param).map_or_else(String::new, ToString::to_string)
    }

    /// One frame with these events. eframe calls the hook, and the harness does not.
    fn frame(&mut self, events: impl IntoIterator<Item = Event>) {
        let (ctx, mut input) = (self.harness.ctx.clone(), std::mem::take(self.harness.input_mut()));
        input.events.extend(events);
        self.app().raw_input_hook(&ctx, &mut input);
        *self.harness.input_mut() = input;
        self.harness.step();
        for command in &self.harness.output().platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                self.copied.clone_from(text);
            }
        }
    }

    fn steps(&mut self, count: usize) {
        (0..count).for_each(|_| self.frame([]));
    }

    #[track_caller]
    fn until(&mut self, is_done: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        loop {
            self.steps(1);
            if is_done(self) {
                return self.steps(2);
            }
            assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn settle(&mut self) {
        self.until(|editor| editor.app().previewer.is_idle() && !editor.app().exports.is_running());
    }

    #[track_caller]
    fn rect(&self, label: &str) -> Rect {
        self.harness.get_all_by_label(label).next_back().unwrap().rect()
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.frame([Event::PointerButton { pos, button, pressed, modifiers }]);
    }

    fn click_with(&mut self, pos: Pos2, button: PointerButton, times: usize) {
        // Long enough that the last click and this one are no double click.
        self.steps(40);
        self.frame([Event::PointerMoved(pos)]);
        [true, false].repeat(times).into_iter().for_each(|pressed| self.button(pos, button, pressed));
        self.steps(3);
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.click_with(self.rect(label).center(), PointerButton::Primary, 1);
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.frame([Event::PointerMoved(from)]);
        self.button(from, PointerButton::Primary, true);
        (1..=5).for_each(|step| self.frame([Event::PointerMoved(from.lerp(to, step as f32 / 5.0))]));
        self.button(to, PointerButton::Primary, false);
        self.steps(3);
    }

    fn input(&self, node: &str, port: &str) -> Pos2 {
        let row = self.rect(&format!("Input {port} of {node}"));
        row.left_center() - vec2(row.width() * 15.0 / 110.0, 0.0)
    }

    fn output(&self, node: &str, port: &str) -> Pos2 {
        let row = self.rect(&format!("Output {port} of {node}"));
        row.right_center() + vec2(row.width() * 15.0 / 110.0, 0.0)
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.frame([Event::ModifiersChanged(modifiers), event(true)]);
        self.frame([event(false), Event::ModifiersChanged(Modifiers::NONE)]);
        self.steps(2);
    }

    fn key(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    /// Replaces the text of the field that has the focus, and confirms it.
    fn enter(&mut self, text: &str) {
        self.press(CTRL, Key::A);
        self.frame([Event::Text(text.to_owned())]);
        self.steps(1);
        self.key(Key::Enter);
    }

    fn menu(&mut self, menu: &str, item: &str) {
        self.click(menu);
        self.click(item);
    }

    /// Runs an action, and checks that one undo takes all of it back.
    #[track_caller]
    fn one_step(&mut self, action: impl FnOnce(&mut Self)) {
        let before = self.text();
        action(self);
        let after = self.text();
        assert_ne!(after, before);
        let (selection, active, level) =
            (self.open().selection.clone(), self.open().active.clone(), self.open().level.clone());
        self.press(CTRL, Key::Z);
        assert_eq!(self.text(), before);
        self.press(CTRL_SHIFT, Key::Z);
        assert_eq!(self.text(), after);
        let open = &mut self.app().documents.current_mut().open;
        (open.selection, open.active, open.level) = (selection, active, level);
        self.steps(2);
    }

    fn preview_pixel(&mut self) -> [u8; 4] {
        self.middle_of("2D picture")
    }

    /// As it is drawn in the window.
    fn middle_of(&mut self, label: &str) -> [u8; 4] {
        self.settle();
        let middle = self.rect(label).center();
        self.harness.render().unwrap()[(middle.x as u32, middle.y as u32)].0
    }

    fn drop_file(&mut self, path: &Path) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &Path {
                &self.0
            }

            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
        self.harness.input_mut().dropped_files.push(Arc::new(Dropped(path.to_owned())));
        self.steps(3);
    }
}

#[test]
fn an_artist_wires_a_marble_saves_it_reopens_it_and_exports_it() {
    // The open file makes the dialogs start in the test's folder.
    let mut editor = Editor::with_file(ROW);
    editor.menu("File", "New");
    let canvas = editor.rect("Canvas");
    editor.frame([Event::PointerMoved(canvas.min + vec2(30.0, 100.0))]);
    editor.key(Key::Space);
    editor.enter("quadr");
    editor.click("Ramp");
    for (from, search, x) in [("quadric", "noise oct", 240.0), ("noise_octave", "colorize", 450.0)] {
        editor.drag(editor.output(from, "value"), canvas.min + vec2(x, 140.0));
        editor.enter(search);
    }
    editor.click("repeat");
    editor.drag(editor.output("color_ramp", "value"), editor.input("out", "value"));
    assert_eq!(
        [editor.wire("noise_octave", "base"), editor.wire("color_ramp", "input"), editor.wire("out", "value")],
        ["quadric", "noise_octave", "color_ramp"]
    );

    editor.click("Node out");
    editor.click("Pin 2D");
    editor.click("Node noise_octave");
    editor.click("octaves");
    editor.enter("4");
    let (before, pipelines) = (editor.preview_pixel(), editor.app().previewer.pipelines_created());
    let slider = editor.rect("amplitude").center();
    editor.one_step(|editor| editor.drag(slider, slider + vec2(17.0, 0.0)));
    assert_ne!(editor.preview_pixel(), before);
    assert_eq!(editor.app().previewer.pipelines_created(), pipelines);

    assert!(editor.shows("untitled •"));
    let text = editor.text();
    editor.press(CTRL, Key::S);
    editor.steps(2);
    editor.enter("mine.ron");
    assert!(editor.shows("mine.ron") && !editor.shows("•"));
    editor.press(CTRL, Key::W);
    editor.click("File");
    editor.click_with(editor.harness.get_by_label_contains("Open Recent").rect().center(), PointerButton::Primary, 1);
    editor.click("Open mine.ron");
    assert_eq!((editor.open().title(), editor.text()), ("mine.ron".to_owned(), text));

    editor.menu("File", "Export Image…");
    editor.click("512");
    editor.click("Export…");
    editor.settle();
    let pipelines = editor.app().previewer.pipelines_created();
    editor.enter("mine.png");
    editor.settle();
    assert_eq!(editor.app().previewer.pipelines_created(), pipelines);
    let expected = pixels(&request_for(
        crate::graph::Document::load(&editor.path("mine.ron")).unwrap(),
        "",
        crate::base::Size::square(512),
    ));
    let exported = image::open(editor.path("mine.png")).unwrap().to_rgba8();
    assert!(
        exported
            .pixels()
            .zip(expected.cells)
            .all(|(found, expected)| found[0].abs_diff(crate::base::color::to_srgb8(expected)[0]) <= 1)
    );
}
