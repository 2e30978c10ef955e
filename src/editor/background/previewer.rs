//! [`Previewer`] is the interface's end of the thread that renders the preview. It hands over the latest request,
//! cancels work that is out of date, and reads the results back. The types that the two threads exchange are here too.

use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;
use glam::{Vec2, Vec3, Vec4};

use super::autosave::DraftId;
use super::refine::Worker;
use super::report::GraphReport;
use super::viewport::{PerViewport, Viewport};
use super::{DocumentSnapshot, Monitor};
use crate::base::mesh::SharedMesh;
use crate::base::{FieldType, Job, LARGE_STACK, Size, lock};
use crate::compile::{StudioView, Target};
use crate::gpu::{Gpu, GpuRenderer, Pace, Pipelines};
use crate::graph::NodePath;
use crate::grass::{Camera, DebugView, FrameReport, Scene, SceneDrag};

/// A quick picture is allowed to finish even if it is already out of date, or a drag would never show one.
const GRACE: Duration = Duration::from_millis(400);
/// How often a progress bar is drawn.
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);
/// How long the interface may take to notice that a task has begun.
const TASK_NOTICE: Duration = Duration::from_millis(700);
/// Requests that follow each other within this time are a stream, as from the wheel or from a key that repeats.
const STREAM_GAP: Duration = Duration::from_millis(600);

#[derive(Clone, PartialEq)]
pub struct PreviewRequest {
    pub document: DraftId,
    pub source: DocumentSnapshot,
    /// The side of a flat picture, and of a material's maps.
    pub resolution: u32,
    /// `None` for a view that is hidden, or has nothing to show.
    pub views: PerViewport<Option<ViewRequest>>,
}

#[derive(Clone, Default, PartialEq)]
pub struct ViewRequest {
    pub target: Target,
    pub view: StudioView,
    /// Whether the 3D view cuts its shape out of a field, instead of wrapping the field round it.
    pub is_carved: bool,
    /// The pixels of the panel, which the 3D view fills.
    pub frame: Option<Size>,
    /// In place of the scene's own.
    pub camera: Option<Camera>,
    pub debug: DebugView,
    pub drag: Option<SceneDrag>,
    /// Whether a flat scalar that leaves 0..1 is stretched to fit.
    pub fits_range: bool,
}

#[derive(Clone, Copy)]
pub struct ThrowRequest {
    pub origin: Vec3,
    pub velocity: Vec3,
}

#[derive(Clone)]
pub enum PreviewContent {
    Field(FieldType),
    /// A field on a shape.
    Wrapped,
    Carved,
    Material {
        /// The artist's own mesh, if it is shown on that.
        model: Option<SharedMesh>,
        has_mesh: bool,
        has_sky: bool,
    },
    Mesh,
    /// The camera is the scene's own, whichever it is seen through.
    Scene {
        scene: Arc<Scene>,
        camera: Camera,
        report: FrameReport,
    },
}

/// A finished picture, still on the GPU.
#[derive(Clone)]
pub struct PreviewPicture {
    pub texture: wgpu::Texture,
    pub content: PreviewContent,
    pub is_flat: bool,
    /// Width over height, at full size.
    pub aspect: f32,
    pub is_animated: bool,
    /// The values that are shown as black and white, if a scalar had to be stretched to fit.
    pub stretched: Option<Vec2>,
}

#[derive(Clone, Default)]
pub struct ViewResult {
    /// The last good one.
    pub picture: Option<PreviewPicture>,
    /// Why the picture is not that of the latest request.
    pub failure: Option<String>,
}

/// Points of a view's picture to read, in its unit square.
#[derive(Clone, PartialEq)]
pub struct Probe {
    pub viewport: Viewport,
    pub points: Vec<Vec2>,
}

/// Everything that the thread has to show.
#[derive(Clone, Default)]
pub struct Results {
    pub views: PerViewport<ViewResult>,
    pub report: Arc<GraphReport>,
    /// The last probe, and a value for each of its points.
    pub probed: Option<(Probe, Vec<Vec4>)>,
    pub files_changed: u64,
}

impl Results {
    pub fn is_animated(&self) -> bool {
        let moves = |it: &PreviewPicture| it.is_animated || matches!(it.content, PreviewContent::Scene { .. });
        Viewport::BOTH.iter().any(|&viewport| self.views[viewport].picture.as_ref().is_some_and(moves))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    /// Making the first picture of a request, since this instant.
    DrawingCoarse(Instant),
    Refining,
}

#[derive(Default)]
pub(super) struct PreviewState {
    pub request: Option<PreviewRequest>,
    /// Whether more requests are likely to follow that one at once.
    pub is_streaming: bool,
    pub throws: Vec<ThrowRequest>,
    pub probe: Option<Probe>,
    pub activity: Activity,
    pub job: Job,
    pub results: Results,
    pub is_closing: bool,
}

pub struct Previewer {
    monitor: Arc<Monitor<PreviewState>>,
    busy_node: Arc<Mutex<Option<NodePath>>>,
    last: Option<PreviewRequest>,
    last_requested: Option<Instant>,
    last_probe: Option<Probe>,
    gpu: Gpu,
    pipelines: Pipelines,
    thread: Option<JoinHandle<()>>,
}

impl Previewer {
    pub fn new(gpu: &Gpu, ctx: &egui::Context) -> Self {
        let monitor = Arc::<Monitor<PreviewState>>::default();
        let mut renderer = GpuRenderer::new(gpu, Pace::Interactive);
        let shared = Arc::clone(&monitor);
        let ctx = ctx.clone();
        let busy_node = Arc::clone(&renderer.executor.busy_node);
        let pipelines = renderer.executor.pipelines().clone();
        // It keeps the interface's priority, because the artist is waiting for it.
        let thread = std::thread::Builder::new().name("preview".to_owned()).stack_size(LARGE_STACK);
        let thread = thread.spawn(move || Worker::new(renderer, shared, ctx).run()).ok();
        Self {
            monitor,
            busy_node,
            last: None,
            last_requested: None,
            last_probe: None,
            gpu: gpu.clone(),
            pipelines,
            thread,
        }
    }

    /// For an export to reuse what has been compiled.
    pub fn device(&self) -> (Gpu, Pipelines) {
        (self.gpu.clone(), self.pipelines.clone())
    }

    /// To be called in every frame. It does nothing while the request stays the same. `is_continuous` is set
    /// during a drag and during playback.
    pub fn want(&mut self, request: PreviewRequest, is_continuous: bool) {
        if self.last.as_ref() != Some(&request) {
            let earlier = self.last_requested.replace(Instant::now());
            let is_streaming = is_continuous || earlier.is_none_or(|earlier| earlier.elapsed() < STREAM_GAP);
            self.monitor.update(|guard| {
                guard.request = Some(request.clone());
                guard.is_streaming = is_streaming;
            });
            self.last = Some(request);
            self.last_probe = None;
        }
        let guard = self.monitor.lock();
        let may_finish = matches!(guard.activity, Activity::DrawingCoarse(since) if since.elapsed() < GRACE);
        if guard.request.is_some() && !may_finish {
            guard.job.cancel();
        }
    }

    /// Stops all work, until something is wanted again.
    pub fn interrupt(&mut self) {
        let mut guard = self.monitor.lock();
        guard.request = None;
        guard.probe = None;
        self.last = None;
        guard.job.cancel();
    }

    /// The answer comes with the results.
    pub fn probe(&mut self, probe: Probe) {
        if self.last_probe.as_ref() != Some(&probe) {
            self.monitor.update(|guard| guard.probe = Some(probe.clone()));
            self.last_probe = Some(probe);
        }
    }

    pub fn throw(&self, throw: ThrowRequest) {
        self.monitor.lock().throws.push(throw);
    }

    pub fn results(&self) -> Results {
        self.monitor.lock().results.clone()
    }

    /// Whether the latest request has a picture, if only a coarse one.
    pub fn has_caught_up(&self) -> bool {
        let guard = self.monitor.lock();
        guard.request.is_none() && !matches!(guard.activity, Activity::DrawingCoarse(_))
    }

    pub fn is_idle(&self) -> bool {
        let guard = self.monitor.lock();
        guard.request.is_none() && guard.activity == Activity::Idle
    }

    /// How soon the interface must look again, to show progress or to cancel a picture whose request is out of date.
    pub fn check_interval(&self) -> Option<Duration> {
        let has_task = lock(&self.busy_node).is_some();
        let guard = self.monitor.lock();
        match guard.activity {
            Activity::Idle => guard.request.is_some().then_some(TASK_NOTICE),
            _ if has_task || guard.request.is_some() => Some(PROGRESS_INTERVAL),
            _ => Some(TASK_NOTICE),
        }
    }

    /// The node whose task is running, and how far it is.
    pub fn task(&self) -> Option<(NodePath, f32)> {
        let node = lock(&self.busy_node).clone()?;
        Some((node, self.monitor.lock().job.progress()))
    }

    #[cfg(test)]
    pub fn pipelines_created(&self) -> usize {
        self.pipelines.created()
    }
}

impl Drop for Previewer {
    fn drop(&mut self) {
        self.monitor.update(|guard| {
            guard.is_closing = true;
            guard.job.cancel();
        });
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
