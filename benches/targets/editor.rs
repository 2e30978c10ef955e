//! This group runs the real editor under Xvfb, and reads the frame times that it logs.

use std::fs;
use std::process::Stdio;

use crate::bench::{Bench, at_most, quantile};
use crate::display::{Display, Running};

struct Frame {
    build: f64,
    whole: f64,
    is_busy: bool,
}

struct Session<'a> {
    bench: &'a Bench,
    display: &'a Display,
    editor: Running,
}

impl<'a> Session<'a> {
    fn open(bench: &'a Bench, display: &'a Display, file: &str) -> Self {
        fs::remove_dir_all(bench.path("data")).ok();
        let mut command = bench.sward(file);
        command.env("SWARD_FRAME_LOG", "frames.log").env("XDG_DATA_HOME", bench.path("data")).stderr(Stdio::null());
        Self { bench, display, editor: display.open(&mut command) }
    }

    fn log(&self) -> Vec<Frame> {
        let frame = |line: &str| match line.split(' ').map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>()?[..]
        {
            [build, whole, busy] => Some(Frame { build, whole, is_busy: busy > 0.0 }),
            _ => None,
        };
        fs::read_to_string(self.bench.path("frames.log")).unwrap().lines().filter_map(frame).collect()
    }

    fn keys(&self, keys: &str) {
        keys.split(' ').for_each(|key| drop(self.display.xdotool(&format!("key {key} sleep 0.2"))));
    }

    /// The frames of the next four seconds.
    fn frames(&self) -> Vec<Frame> {
        let before = self.log().len();
        self.display.xdotool("sleep 4");
        self.log().split_off(before + 1)
    }

    fn mebibytes(&self) -> f64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.editor.0.id())).unwrap();
        let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        resident.trim().trim_end_matches(" kB").parse::<f64>().unwrap() / 1024.0
    }
}

pub fn run(bench: &Bench) {
    let display = Display::start();
    let [small, large] = [200, 2000].map(|count| {
        write_grid(bench, count);
        let session = Session::open(bench, &display, "grid.ron");
        session.keys("ctrl+f n 1 0 5 Return");
        display.xdotool("sleep 3");
        quantile(session.frames().iter().map(|frame| frame.build), 0.5)
    });
    at_most(
        &format!("Building a frame for 2,000 nodes, {large:.2} ms, against 200, {small:.2} ms"),
        large / small,
        2.0,
    );

    let session = Session::open(bench, &display, "brick_wall.ron");
    display.xdotool("sleep 12");
    let idle = slowest(session.frames().iter());
    session.keys("ctrl+i Tab Tab Tab Tab Tab Tab space Tab Tab Tab space Return");
    compare("a 4096² export", idle, &session.frames());
    drop(session);

    let quilt = r#""n": (kind: "voronoi"), "quilt": (kind: "patch_synthesis", params: {"size": 8192}, wires: {"exemplar": "n"})"#;
    bench.write("quilt.ron", &format!(r#"{quilt}, "out": (kind: "output", wires: {{"value": "quilt"}})"#));
    let busy = Session::open(bench, &display, "quilt.ron").frames();
    bench.write(
        "quilt.ron",
        &format!(r#"{}, "out": (kind: "output", wires: {{"value": "quilt"}})"#, quilt.replace("8192", "256")),
    );
    let session = Session::open(bench, &display, "quilt.ron");
    display.xdotool("sleep 2");
    compare("a synthesis", slowest(session.frames().iter()), &busy);
    drop(session);

    let session = Session::open(bench, &display, "marble.ron");
    session.keys("ctrl+f v e i n s Return");
    let edit = |count: u32| {
        display.xdotool(&format!("key --repeat {} --delay 2 ctrl+d Delete sleep 2", count / 2));
        session.mebibytes()
    };
    let (warm, after) = (edit(3000), edit(10_000));
    at_most(&format!("Memory after 10,000 further edits, {after:.0} MiB, against {warm:.0} MiB"), after / warm, 1.1);
}

fn slowest<'a>(frames: impl Iterator<Item = &'a Frame>) -> f64 {
    quantile(frames.map(|frame| frame.whole), 0.95)
}

fn compare(work: &str, idle: f64, frames: &[Frame]) {
    assert!(frames.iter().filter(|frame| frame.is_busy).count() >= 10, "{work} was not running");
    let busy = slowest(frames.iter().filter(|frame| frame.is_busy));
    at_most(
        &format!("The 95th-percentile frame during {work}, {busy:.0} ms, against idle, {idle:.0} ms"),
        busy / idle,
        3.0,
    );
}

/// Chains of ten nodes, one below the other.
fn write_grid(bench: &Bench, count: usize) {
    let node = |k: usize| match k % 10 {
        0 => format!(r#""n{k}": (kind: "checker"),"#),
        _ => format!(r#""n{k}": (kind: "math", wires: {{"a": "n{}"}}),"#, k - 1),
    };
    let place = |k: usize| format!(r#""n{k}": ({}, {}),"#, k % 10 * 200, k / 10 * 240);
    let (nodes, layout): (String, String) = ((0..count).map(node).collect(), (0..count).map(place).collect());
    fs::write(bench.path("grid.ron"), format!("(version: 1, nodes: {{{nodes}}}, layout: {{{layout}}})")).unwrap();
}
