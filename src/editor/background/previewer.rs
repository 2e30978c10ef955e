//! The interface's end of the thread that renders the preview.

use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;
use glam::{Vec2, Vec3, Vec4};

use super::autosave::DraftId;
use super::refine::Worker;
use super::report::Report;
use super::viewport::{PerViewport, Viewport};
use super::{Mailbox, Source};
use crate::base::mesh::SharedMesh;
use crate::base::{FieldType, Job, LARGE_STACK, Size, lock};
use crate::compile::{Target, View};
use crate::gpu::{Gpu, Pace, Pipelines, Renderer};
use crate::graph::NodePath;
use crate::grass::{Camera, DebugView, Drag, FrameReport, Scene};

/// A quick picture is allowed to finish even if it is already out of date, or a drag would never show one.
const GRACE: Duration = Duration::from_millis(400);
/// How often a progress bar is drawn.
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);
/// How long the interface may take to notice that a task has begun.
const TASK_NOTICE: Duration = Duration::from_millis(700);
/// Orders that follow each other within this time are a stream, as from the wheel or from playback.
const STREAM_GAP: Duration = Duration::from_millis(600);

#[derive(Clone, PartialEq)]
pub struct Order {
    pub document: DraftId,
    pub source: Source,
    /// The side of a flat picture, and of a material's maps.
    pub resolution: u32,
    /// `None` for a view that is hidden, or has nothing to show.
    pub views: PerViewport<Option<ViewOrder>>,
}

#[derive(Clone, Default, PartialEq)]
pub struct ViewOrder {
    pub target: Target,
    pub view: View,
    /// Whether the 3D view cuts its shape out of a field, instead of wrapping the field round it.
    pub is_carved: bool,
    /// The pixels of the panel, which the 3D view fills.
    pub frame: Option<Size>,
    /// In place of the scene's own.
    pub camera: Option<Camera>,
    pub debug: DebugView,
    pub drag: Option<Drag>,
    /// Whether a flat scalar that leaves 0..1 is stretched to fit.
    pub fits_range: bool,
}

#[derive(Clone, Copy)]
pub struct Throw {
    pub origin: Vec3,
    pub velocity: Vec3,
}

#[derive(Clone)]
pub enum Content {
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
pub struct Picture {
    pub texture: wgpu::Texture,
    pub content: Content,
    pub is_flat: bool,
    /// Width over height, at full size.
    pub aspect: f32,
    pub is_animated: bool,
    /// The values that are shown as black and white, if a scalar had to be stretched to fit.
    pub stretched: Option<Vec2>,
}

#[derive(Clone, Default)]
pub struct Shown {
    /// The last good one.
    pub picture: Option<Picture>,
    /// Why the picture is not that of the latest order.
    pub obstacle: Option<String>,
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
    pub views: PerViewport<Shown>,
    pub report: Arc<Report>,
    /// The last probe, and a value for each of its points.
    pub probed: Option<(Probe, Vec<Vec4>)>,
    pub files_changed: u64,
}

impl Results {
    pub fn is_animated(&self) -> bool {
        let moves = |it: &Picture| it.is_animated || matches!(it.content, Content::Scene { .. });
        Viewport::BOTH.iter().any(|&viewport| self.views[viewport].picture.as_ref().is_some_and(moves))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    /// Making the first picture of an order, since this instant.
    Sketching(Instant),
    Refining,
}

#[derive(Default)]
pub(super) struct Exchange {
    pub order: Option<Order>,
    /// Whether more orders are likely to follow that one at once.
    pub is_streaming: bool,
    pub throws: Vec<Throw>,
    pub probe: Option<Probe>,
    pub activity: Activity,
    pub job: Job,
    pub results: Results,
    pub is_closing: bool,
}

pub struct Previewer {
    mailbox: Arc<Mailbox<Exchange>>,
    busy_node: Arc<Mutex<Option<NodePath>>>,
    last: Option<Order>,
    last_ordered: Option<Instant>,
    last_probe: Option<Probe>,
    gpu: Gpu,
    pipelines: Pipelines,
    thread: Option<JoinHandle<()>>,
}

impl Previewer {
    pub fn new(gpu: &Gpu, ctx: &egui::Context) -> Self {
        let (mailbox, mut renderer) = (Arc::<Mailbox<Exchange>>::default(), Renderer::new(gpu, Pace::Interactive));
        let (shared, ctx, busy_node) = (Arc::clone(&mailbox), ctx.clone(), Arc::clone(&renderer.executor.busy_node));
        let pipelines = renderer.executor.pipelines().clone();
        // It keeps the interface's priority, because the artist is waiting for it.
        let thread = std::thread::Builder::new().name("preview".to_owned()).stack_size(LARGE_STACK);
        let thread = thread.spawn(move || Worker::new(renderer, shared, ctx).run()).ok();
        Self {
            mailbox,
            busy_node,
            last: None,
            last_ordered: None,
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

    /// To be called in every frame. It does nothing while the order stays the same.
    pub fn want(&mut self, order: Order, is_dragging: bool) {
        if self.last.as_ref() != Some(&order) {
            let earlier = self.last_ordered.replace(Instant::now());
            let is_streaming = is_dragging || earlier.is_none_or(|earlier| earlier.elapsed() < STREAM_GAP);
            self.mailbox
                .update(|exchange| (exchange.order, exchange.is_streaming) = (Some(order.clone()), is_streaming));
            (self.last, self.last_probe) = (Some(order), None);
        }
        let exchange = self.mailbox.lock();
        let is_excused = matches!(exchange.activity, Activity::Sketching(since) if since.elapsed() < GRACE);
        if exchange.order.is_some() && !is_excused {
            exchange.job.cancel();
        }
    }

    /// Stops all work, until something is wanted again.
    pub fn interrupt(&mut self) {
        let mut exchange = self.mailbox.lock();
        (exchange.order, exchange.probe, self.last) = (None, None, None);
        exchange.job.cancel();
    }

    /// The answer comes with the results.
    pub fn probe(&mut self, probe: Probe) {
        if self.last_probe.as_ref() != Some(&probe) {
            self.mailbox.update(|exchange| exchange.probe = Some(probe.clone()));
            self.last_probe = Some(probe);
        }
    }

    pub fn throw(&self, throw: Throw) {
        self.mailbox.lock().throws.push(throw);
    }

    pub fn results(&self) -> Results {
        self.mailbox.lock().results.clone()
    }

    /// Whether the latest order has a picture, if only a coarse one.
    pub fn has_caught_up(&self) -> bool {
        let exchange = self.mailbox.lock();
        exchange.order.is_none() && !matches!(exchange.activity, Activity::Sketching(_))
    }

    pub fn is_idle(&self) -> bool {
        let exchange = self.mailbox.lock();
        exchange.order.is_none() && exchange.activity == Activity::Idle
    }

    /// How soon the interface must look again, to show progress or to cancel a picture that has outstayed its order.
    pub fn check_interval(&self) -> Option<Duration> {
        let has_task = lock(&self.busy_node).is_some();
        let exchange = self.mailbox.lock();
        match exchange.activity {
            Activity::Idle => exchange.order.is_some().then_some(TASK_NOTICE),
            _ if has_task || exchange.order.is_some() => Some(PROGRESS_INTERVAL),
            _ => Some(TASK_NOTICE),
        }
    }

    /// The node whose task is running, and how far it is.
    pub fn task(&self) -> Option<(NodePath, f32)> {
        let node = lock(&self.busy_node).clone()?;
        Some((node, self.mailbox.lock().job.progress()))
    }

    #[cfg(test)]
    pub fn pipelines_created(&self) -> usize {
        self.pipelines.created()
    }
}

impl Drop for Previewer {
    fn drop(&mut self) {
        self.mailbox.update(|exchange| {
            exchange.is_closing = true;
            exchange.job.cancel();
        });
        self.thread.take().map(JoinHandle::join);
    }
}
