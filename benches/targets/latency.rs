//! This group measures how long an artist waits after an edit. It reads the pixels of the real window.
//!
//! The first change in a patch of the result's picture is the first picture, and the last change is the sharp one.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::bench::{Bench, Build, at_least, quantile};
use crate::display::Display;

const PATCH_SIDE: u64 = 160;
/// A picture that has stood for this long is the last.
const QUIET: Duration = Duration::from_secs(4);
const SLIDER_MOVES: usize = 3;

#[derive(Clone, Copy)]
struct Pixel {
    x: u64,
    y: u64,
}

/// Where things are in a window of 1440×900 with its first layout.
struct Places {
    slider: Pixel,
    patch: Pixel,
}

struct Case {
    graph: &'static str,
    result: &'static str,
    /// The node whose slider is moved.
    tuned: &'static str,
    /// Bypassing a node wires its readers to its input.
    bypassed: [&'static str; 3],
    current: Places,
    baseline: Places,
}

const CASES: [Case; 2] = [
    Case {
        graph: "brick_wall",
        result: "wall_material",
        tuned: "bricks",
        bypassed: ["clay", "moss_color", "damp"],
        current: Places { slider: Pixel { x: 1320, y: 270 }, patch: Pixel { x: 780, y: 170 } },
        baseline: Places { slider: Pixel { x: 1260, y: 677 }, patch: Pixel { x: 1130, y: 220 } },
    },
    Case {
        graph: "meadow",
        result: "evening",
        tuned: "grass",
        bypassed: ["seed_density", "flower_density", "greens"],
        current: Places { slider: Pixel { x: 1320, y: 348 }, patch: Pixel { x: 720, y: 300 } },
        baseline: Places { slider: Pixel { x: 1260, y: 715 }, patch: Pixel { x: 1220, y: 300 } },
    },
];

/// Milliseconds from an edit.
struct Wait {
    first: f64,
    sharp: f64,
}

impl Wait {
    fn median(waits: &[Self]) -> Self {
        let of = |field: fn(&Self) -> f64| quantile(waits.iter().map(field), 0.5);
        Self { first: of(|wait| wait.first), sharp: of(|wait| wait.sharp) }
    }
}

/// Xvfb keeps its screen in an XWD file.
struct Framebuffer {
    file: File,
    start: u64,
    row_bytes: u64,
}

impl Framebuffer {
    fn open(bench: &Bench) -> Self {
        const HEADER_SIZE_AT: u64 = 0;
        const ROW_BYTES_AT: u64 = 48;
        const COLOR_COUNT_AT: u64 = 76;
        const COLOR_BYTES: u64 = 12;
        let file = File::open(bench.path("Xvfb_screen0")).unwrap();
        let word = |offset| {
            let mut bytes = [0; 4];
            file.read_exact_at(&mut bytes, offset).unwrap();
            u64::from(u32::from_be_bytes(bytes))
        };
        Self { start: word(HEADER_SIZE_AT) + word(COLOR_COUNT_AT) * COLOR_BYTES, row_bytes: word(ROW_BYTES_AT), file }
    }

    fn patch(&self, corner: Pixel) -> Vec<u8> {
        let row = |y: u64| {
            let mut bytes = vec![0; PATCH_SIDE as usize * 4];
            self.file.read_exact_at(&mut bytes, self.start + y * self.row_bytes + corner.x * 4).unwrap();
            bytes
        };
        (corner.y..corner.y + PATCH_SIDE).step_by(4).flat_map(row).collect()
    }

    /// `None` if the patch does not change.
    fn watch(&self, corner: Pixel, edit: impl FnOnce()) -> Option<Wait> {
        let mut shown = self.patch(corner);
        edit();
        let start = Instant::now();
        let mut changes = Vec::new();
        while start.elapsed() < changes.last().copied().unwrap_or_default() + QUIET {
            std::thread::sleep(Duration::from_millis(5));
            let patch = self.patch(corner);
            if patch != shown {
                changes.push(start.elapsed());
                shown = patch;
            }
        }
        let milliseconds = |time: &Duration| time.as_secs_f64() * 1000.0;
        Some(Wait { first: milliseconds(changes.first()?), sharp: milliseconds(changes.last()?) })
    }
}

struct Waits {
    slider: Wait,
    wire: Wait,
}

fn measure(bench: &Bench, display: &Display, case: &Case, build: Build) -> Waits {
    std::fs::remove_dir_all(bench.path("data")).ok();
    let mut command = bench.command(build, &format!("baseline/{}.ron", case.graph));
    // A wire that is new to the artist is new to the driver too.
    command.env("MESA_SHADER_CACHE_DISABLE", "true");
    let _editor = display.open(command.env("XDG_DATA_HOME", bench.path("data")).stderr(Stdio::null()));
    let screen = Framebuffer::open(bench);
    let act = |actions: &str| drop(display.xdotool(actions));
    let select = |node: &str| {
        act(&format!("key ctrl+f sleep 0.5 type {node}"));
        act("sleep 0.5 key Return sleep 3");
    };
    act("sleep 12");
    let Places { slider, patch } = match build {
        Build::Current => &case.current,
        Build::Baseline => {
            // Its one view would otherwise follow the selection.
            select(case.result);
            act("key p");
            &case.baseline
        }
    };
    let wait_after = |edit: &str| {
        let wait = screen.watch(*patch, || act(edit));
        wait.unwrap_or_else(|| panic!("`{edit}` did not change the picture of the {build:?} build"))
    };

    select(case.tuned);
    act(&format!("mousemove {} {} sleep 0.3 mousedown 1 sleep 0.3", slider.x, slider.y));
    wait_after("mousemove_relative 12 0");
    let slider = Wait::median(&[(); SLIDER_MOVES].map(|()| wait_after("mousemove_relative 8 0")));
    act("mouseup 1 mousemove 700 800 sleep 1");
    let wire = Wait::median(&case.bypassed.map(|node| {
        select(node);
        wait_after("key b")
    }));
    Waits { slider, wire }
}

pub fn run(bench: &Bench) {
    bench.write_baseline_examples();
    let display = Display::start_with(&["-fbdir", bench.path("").to_str().unwrap()]);
    for case in &CASES {
        let [before, now] = [Build::Baseline, Build::Current].map(|build| measure(bench, &display, case, build));
        for (edit, before, now) in [("slider", before.slider, now.slider), ("wire", before.wire, now.wire)] {
            let what = format!(
                "`{}` after a {edit}: first at {:.0} ms and sharp at {:.0} ms, against {:.0} and {:.0}",
                case.graph, now.first, now.sharp, before.first, before.sharp
            );
            at_least(&what, before.sharp / now.sharp, 2.0);
        }
    }
}
