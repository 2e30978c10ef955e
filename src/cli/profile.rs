//! The `profile` command reports the median time of each pass. It evaluates the graph once to warm up, then times the
//! runs, and prints the medians as a table or as JSON.

use std::fmt::Write;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::arguments::ProfileArguments;
use super::{CommandFailure, CommandResult, print};
use crate::base::Job;
use crate::compile::{Request, StudioView, Subject};
use crate::export::Exporter;
use crate::gpu::{Gpu, Timing, WorkKind};
use crate::grass::{FrameReport, Shot};

const FRAME_SECONDS: f64 = 1.0 / 60.0;

#[derive(Serialize)]
struct ProfileReport {
    adapter: String,
    total_ms: f64,
    passes: Vec<PassReport>,
    #[serde(flatten)]
    scene: Option<SceneReport>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct PassReport {
    node: String,
    step: &'static str,
    ms: f64,
}

#[derive(Serialize)]
struct SceneReport {
    simulate_ms: f64,
    draw_ms: f64,
    record_ms: f64,
    blades_total: u64,
    blades_drawn: u32,
    triangles_drawn: u32,
    tiles_active: u32,
    blades_active: u32,
    upload_bytes: u64,
    grass_bytes: u64,
}

struct ProfileRun {
    total: Duration,
    passes: Vec<Timing>,
    frame: Option<FrameReport>,
    notes: Vec<String>,
}

pub fn run(profile: &ProfileArguments) -> CommandResult {
    let request = profile.graph.request()?;
    let gpu = Gpu::headless()?;
    let mut exporter = Exporter::new(&gpu, Job::default());
    let warm_up = evaluate(&mut exporter, &request)?;
    let step = if warm_up.frame.is_some() { FRAME_SECONDS } else { 0.0 };
    let frame = |index: u32| Request { time: request.time + f64::from(index) * step, ..request.clone() };
    let runs = (1..=profile.runs).map(|index| evaluate(&mut exporter, &frame(index))).collect::<Result<Vec<_>, _>>()?;
    let report = summarize(gpu.name, &runs);
    print(&if profile.json { serde_json::to_string(&report)? + "\n" } else { table(&report) })
}

/// A scene keeps its maps from frame to frame, as it does when it plays. Anything else starts from nothing.
fn evaluate(exporter: &mut Exporter, request: &Request) -> Result<ProfileRun, CommandFailure> {
    let prepared = exporter.prepare(request)?;
    let subject = prepared.subject(StudioView::of_whole(&prepared.value))?;
    let renderer = &mut exporter.renderer;
    let job = &exporter.job;
    let plan = subject.plan();
    let limit = renderer.gpu().texture_limit();
    let is_scene = matches!(subject, Subject::Scene(_));
    if prepared.lowered.setting.size.longer_side() > limit {
        return Err(CommandFailure::Fault(format!(
            "a profile needs the whole picture at once, so a side is at most {limit} pixels"
        )));
    }
    if !is_scene {
        renderer.executor.forget_results();
    }
    let start = Instant::now();
    let shot = Shot { is_at_once: true, ..Shot::new(request.time, prepared.lowered.setting.size) };
    let frame = match is_scene {
        true => renderer.render(&subject, &shot, job)?.report,
        false => renderer.executor.textures(plan, &plan.outputs, job).map(|_| None)?,
    };
    let total = start.elapsed();
    let mut passes = std::mem::take(&mut renderer.executor.timings);
    passes.extend(frame.map(|it| Timing {
        node: prepared.target.node.clone(),
        step: WorkKind::Gpu,
        time: Duration::from_secs_f64((it.simulate_ms + it.draw_ms) / 1000.0),
    }));
    let lowering = prepared
        .lowered
        .nodes()
        .flat_map(|node| node.outcome.notes.iter().map(move |note| format!("{}: {}", node.path, note.text)));
    let running =
        renderer.notes(&subject, &prepared.target.node).into_iter().map(|it| format!("{}: {}", it.node, it.note.text));
    Ok(ProfileRun { total, passes, frame, notes: lowering.chain(running).collect() })
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

fn summarize(adapter: String, runs: &[ProfileRun]) -> ProfileReport {
    let milliseconds = |time: Duration| time.as_secs_f64() * 1000.0;
    let last = &runs[runs.len() - 1];
    let pass = |(index, timing): (usize, &Timing)| PassReport {
        node: timing.node.to_string(),
        step: timing.step.into(),
        ms: median(runs.iter().filter_map(|run| run.passes.get(index)).map(|timing| milliseconds(timing.time))),
    };
    let over_frames = |of: fn(FrameReport) -> f64| median(runs.iter().filter_map(|run| run.frame).map(of));
    let scene = last.frame.map(|FrameReport { counters, .. }| SceneReport {
        simulate_ms: over_frames(|frame| frame.simulate_ms),
        draw_ms: over_frames(|frame| frame.draw_ms),
        record_ms: over_frames(|frame| frame.record_ms),
        blades_total: counters.blades_total,
        blades_drawn: counters.blades_drawn,
        triangles_drawn: counters.triangles_drawn,
        tiles_active: counters.tiles_active,
        blades_active: counters.blades_active,
        upload_bytes: counters.upload_bytes,
        grass_bytes: counters.memory_bytes,
    });
    let total_ms = median(runs.iter().map(|run| milliseconds(run.total)));
    ProfileReport {
        adapter,
        total_ms,
        passes: last.passes.iter().enumerate().map(pass).collect(),
        scene,
        notes: last.notes.clone(),
    }
}

impl SceneReport {
    fn lines(&self) -> String {
        let Self { simulate_ms, draw_ms, record_ms, blades_total, blades_drawn, triangles_drawn, .. } = self;
        let Self { tiles_active, blades_active, upload_bytes, .. } = self;
        let mebibytes = self.grass_bytes >> 20;
        format!(
            "simulate {simulate_ms:.2} ms, draw {draw_ms:.2} ms, of both {record_ms:.2} ms to record\n\
             {blades_drawn} of {blades_total} blades drawn, in {triangles_drawn} triangles\n\
             {blades_active} blades active, in {tiles_active} tiles\n\
             {upload_bytes} bytes uploaded, {mebibytes} MiB held\n"
        )
    }
}

fn table(report: &ProfileReport) -> String {
    let mut text = format!("adapter: {}\n", report.adapter);
    text.extend(report.passes.iter().map(|pass| format!("{:>10.2} ms  {:<6}  {}\n", pass.ms, pass.step, pass.node)));
    writeln!(text, "{:>10.2} ms  total", report.total_ms).ok();
    text.extend(report.scene.as_ref().map(SceneReport::lines));
    text + &report.notes.iter().map(|note| format!("{note}\n")).collect::<String>()
}
