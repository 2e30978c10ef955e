//! A [`Bench`] gives each group a folder to work in, ways to time the program, and the report of a target.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use serde_json::Value;

pub struct Bench {
    folder: tempfile::TempDir,
}

/// Which build of the program to run.
#[derive(Clone, Copy, Debug)]
pub enum Build {
    /// This checkout's, or the one that `SWARD_PROGRAM` names.
    Current,
    /// The earlier release that `SWARD_BASELINE` names.
    Baseline,
}

/// What a whole process took.
#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub mebibytes: f64,
}

impl Bench {
    pub fn new() -> Self {
        let bench = Self { folder: tempfile::tempdir().unwrap() };
        assert!(bench.sward("examples .").status().unwrap().success());
        bench
    }

    /// Writes the baseline's own examples into the folder `baseline`.
    pub fn write_baseline_examples(&self) {
        if !self.path("baseline").exists() {
            assert!(self.command(Build::Baseline, "examples baseline").output().unwrap().status.success());
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a graph with these entries in its `nodes`.
    pub fn write(&self, name: &str, nodes: &str) {
        std::fs::write(self.path(name), format!("(version: 1, nodes: {{{nodes}}})")).unwrap();
    }

    pub fn sward(&self, arguments: &str) -> Command {
        self.command(Build::Current, arguments)
    }

    pub fn command(&self, build: Build, arguments: &str) -> Command {
        let mut command = Command::new(match build {
            Build::Current => std::env::var_os("SWARD_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_sward").into()),
            Build::Baseline => std::env::var_os("SWARD_BASELINE").expect("this needs a baseline: use scripts/bench"),
        });
        command.current_dir(self.folder.path()).args(arguments.split_whitespace());
        command
    }

    pub fn profile(&self, arguments: &str) -> Value {
        self.profile_of(Build::Current, arguments)
    }

    pub fn profile_of(&self, build: Build, arguments: &str) -> Value {
        let output = self.command(build, &format!("profile {arguments} --json")).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn total_ms(&self, arguments: &str) -> f64 {
        number(&self.profile(arguments), "total_ms")
    }

    /// The median time and the largest memory of some runs, under GNU time. `None` if the program is missing.
    pub fn usage(&self, command: &Command, runs: usize) -> Option<Usage> {
        let report = self.path("usage.txt");
        let run = |_| {
            let mut timed = Command::new("time");
            timed.args(["-f", "%M", "-o"]).arg(&report).arg(command.get_program()).args(command.get_args());
            let start = Instant::now();
            timed
                .current_dir(self.folder.path())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .ok()
                .filter(|it| it.success())?;
            let seconds = start.elapsed().as_secs_f64();
            Some(Usage {
                seconds,
                mebibytes: std::fs::read_to_string(&report).ok()?.trim().parse::<f64>().ok()? / 1024.0,
            })
        };
        let runs: Vec<Usage> = (0..runs).map(run).collect::<Option<_>>()?;
        let mebibytes = runs.iter().map(|run| run.mebibytes).fold(0.0, f64::max);
        Some(Usage { seconds: quantile(runs.iter().map(|run| run.seconds), 0.5), mebibytes })
    }

    pub fn sward_usage(&self, arguments: &str, runs: usize) -> Usage {
        self.usage(&self.sward(arguments), runs).expect("the command failed, or GNU time is missing")
    }
}

pub fn number(object: &Value, field: &str) -> f64 {
    object[field].as_f64().unwrap()
}

pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// The median time of some calls after a warm-up, in milliseconds.
pub fn median_ms(runs: usize, mut work: impl FnMut()) -> f64 {
    work();
    let run = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1000.0
    };
    quantile((0..runs).map(run), 0.5)
}

static MISSES: AtomicUsize = AtomicUsize::new(0);

/// How many targets have been missed so far.
pub fn misses() -> usize {
    MISSES.load(Ordering::Relaxed)
}

fn verdict(is_met: bool) -> &'static str {
    MISSES.fetch_add(usize::from(!is_met), Ordering::Relaxed);
    if is_met { "met" } else { "MISSED" }
}

pub fn at_least(what: &str, value: f64, target: f64) {
    println!("- {what}: **{value:.2}** (at least {target}: {})", verdict(value >= target));
}

pub fn at_most(what: &str, value: f64, target: f64) {
    println!("- {what}: **{value:.2}** (at most {target}: {})", verdict(value <= target));
}
