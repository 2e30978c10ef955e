//! The preview's thread works on one request at a time. It compiles the graph, shows a coarse picture in each view at
//! once, and then draws the sharp ones. The coarse picture is left out where the sharp one is quick. Between requests
//! the thread answers probes, and watches the graph's files.

use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui;
use glam::Vec2;

use super::autosave::DraftId;
use super::prepare::{PreparedView, ViewPreparer, divided};
use super::previewer::{
    Activity, PreviewContent, PreviewPicture, PreviewRequest, PreviewState, Probe, Results, ThrowRequest, ViewRequest,
    ViewResult,
};
use super::report::GraphReport;
use super::viewport::{PerViewport, Viewport};
use super::{DocumentSnapshot, Monitor, request_frame};
use crate::base::{Cancelled, FieldType, Files, Job, Key, Size, contain_panic};
use crate::compile::{Fault, Faults, Subject, Support, Target};
use crate::gpu::{GpuRenderer, Presenter, Rendered, Residence, RunError};
use crate::grass::{DebugView, Shot, Track};

/// How long the first picture of a request should take.
const COARSE_SECONDS: f32 = 0.05;
/// A lone edit gets no coarse picture if the sharp one has been taking less than this.
const LONE_EDIT_SECONDS: f32 = 0.7;
/// How long a request must stand before a sharp 3D picture is drawn, which cannot be cancelled as passes can.
const REST: Duration = Duration::from_millis(70);
const FILE_CHECK_INTERVAL: Duration = Duration::from_millis(700);
const BALL_RADIUS: f32 = 0.2;

enum PreviewFailure {
    Faults(Faults),
    Run(RunError),
}

impl<E: Into<RunError>> From<E> for PreviewFailure {
    fn from(error: E) -> Self {
        Self::Run(error.into())
    }
}

/// Stands for a view's picture, so that an edit which does not change it leaves it alone.
#[derive(PartialEq)]
struct PictureKey {
    request: ViewRequest,
    maps: Vec<Key>,
    relief: Option<(f32, Support)>,
    /// A scene depends on more than its maps.
    source: Option<DocumentSnapshot>,
}

impl PictureKey {
    fn of(prepared: &PreparedView, source: &DocumentSnapshot) -> Self {
        let plan = prepared.subject.plan();
        Self {
            request: prepared.request.clone(),
            maps: plan.outputs.iter().map(|&output| plan[output].key).collect(),
            relief: if let Subject::Material { depth, support, .. } = &prepared.subject {
                Some((*depth, support.clone()))
            } else {
                None
            },
            source: matches!(prepared.subject, Subject::Scene(_)).then(|| source.clone()),
        }
    }
}

struct ViewState {
    /// What a sharp picture has been taking.
    seconds: f32,
    last: Option<Rendered>,
    /// What the last good picture shows.
    pictured: Option<(DraftId, Target)>,
    /// That of the last picture, if it is sharp.
    picture_key: Option<PictureKey>,
}

impl Default for ViewState {
    fn default() -> Self {
        Self { seconds: 0.5, last: None, pictured: None, picture_key: None }
    }
}

pub struct Worker {
    renderer: GpuRenderer,
    presenter: Option<Presenter>,
    monitor: Arc<Monitor<PreviewState>>,
    ctx: egui::Context,
    views: PerViewport<ViewState>,
    /// Whether more requests are likely to follow the present one at once.
    is_streaming: bool,
    /// Whether there is a picture that the interface has not been told of.
    has_new_picture: bool,
}

impl Worker {
    pub(super) fn new(renderer: GpuRenderer, monitor: Arc<Monitor<PreviewState>>, ctx: egui::Context) -> Self {
        Self {
            renderer,
            presenter: None,
            monitor,
            ctx,
            views: PerViewport::default(),
            is_streaming: false,
            has_new_picture: false,
        }
    }

    pub fn run(mut self) {
        let monitor = Arc::clone(&self.monitor);
        let files = Files::default();
        loop {
            let mut guard =
                monitor.wait(FILE_CHECK_INTERVAL, |it| it.request.is_some() || it.probe.is_some() || it.is_closing);
            if guard.is_closing {
                return;
            }
            if let Some(request) = guard.request.take() {
                guard.job = Job::default();
                guard.activity = Activity::DrawingCoarse(Instant::now());
                let job = guard.job.clone();
                let throws = std::mem::take(&mut guard.throws);
                self.is_streaming = guard.is_streaming;
                drop(guard);
                if let Err(message) = contain_panic(|| self.work_on(&request, &throws, &files, &job).ok()) {
                    for viewport in Viewport::BOTH {
                        self.show_failure(viewport, &request, message.clone());
                    }
                }
                monitor.update(|guard| guard.activity = Activity::Idle);
                self.has_new_picture = false;
                request_frame(&self.ctx);
            } else if let Some(probe) = guard.probe.take() {
                drop(guard);
                self.probe(probe);
            } else {
                drop(guard);
                if files.any_changed() {
                    self.publish(|results| results.files_changed += 1);
                }
            }
        }
    }

    fn publish(&self, change: impl FnOnce(&mut Results)) {
        change(&mut self.monitor.lock().results);
        request_frame(&self.ctx);
    }

    fn probe(&self, probe: Probe) {
        let read = |at: &Vec2| {
            let last = self.views[probe.viewport].last.as_ref()?;
            let size = Vec2::new(last.texture.width() as f32, last.texture.height() as f32);
            let texel = (at * size).min(size - 1.0).as_uvec2();
            self.renderer.probe(last, texel.x, texel.y).ok()
        };
        let values: Option<Vec<_>> = probe.points.iter().map(read).collect();
        self.publish(|results| results.probed = values.map(|values| (probe, values)));
    }

    fn work_on(
        &mut self,
        request: &PreviewRequest,
        throws: &[ThrowRequest],
        files: &Files,
        job: &Job,
    ) -> Result<(), Cancelled> {
        let start = Instant::now();
        let mut preparer = ViewPreparer::new(request, self.renderer.gpu(), files);
        let lowered = preparer.lowered(Size::square(request.resolution));
        files.drop_unused();
        let earlier = Arc::clone(&self.monitor.lock().results.report);
        let report = Arc::new(GraphReport::of(&lowered, &request.source.document.graph, &earlier));
        self.monitor.lock().results.report = report;

        let mut unfinished = Vec::new();
        for viewport in Viewport::BOTH {
            let Some(view) = &request.views[viewport] else {
                self.clear(viewport);
                continue;
            };
            let outcome = self.show_first(&mut preparer, viewport, view, throws, job);
            if let Some(prepared) = self.report_failure(outcome, viewport, request)?.flatten() {
                unfinished.push(prepared);
            }
        }
        self.monitor.lock().activity = Activity::Refining;
        let rest_ends = self.is_streaming.then_some(start + REST);
        for prepared in unfinished {
            // What has been drawn so far is shown in one frame.
            if std::mem::take(&mut self.has_new_picture) {
                request_frame(&self.ctx);
            }
            let outcome = self.sharpen(request, &prepared, rest_ends, job);
            self.report_failure(outcome, prepared.viewport, request)?;
        }
        Ok(())
    }

    fn clear(&mut self, viewport: Viewport) {
        self.views[viewport] = ViewState { seconds: self.views[viewport].seconds, ..ViewState::default() };
        self.monitor.lock().results.views[viewport] = ViewResult::default();
    }

    /// A failure is shown in its view, and the other view goes on.
    fn report_failure<T>(
        &mut self,
        outcome: Result<T, PreviewFailure>,
        viewport: Viewport,
        request: &PreviewRequest,
    ) -> Result<Option<T>, Cancelled> {
        let describe = |fault: &Fault| format!("{}: {}", fault.node, fault.brief());
        let failure = match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(PreviewFailure::Run(RunError::Cancelled(cancelled))) => return Err(cancelled),
            Err(PreviewFailure::Faults(faults)) => faults.0.first().map(describe).unwrap_or_default(),
            Err(PreviewFailure::Run(RunError::Node(mut fault))) => {
                if let Some(view) = request.views[viewport].as_ref().filter(|_| fault.node.0.is_empty()) {
                    fault.node = view.target.node.clone();
                }
                self.publish(|results| Arc::make_mut(&mut results.report).add_fault(&fault));
                describe(&fault)
            }
            Err(PreviewFailure::Run(error)) => error.to_string(),
        };
        self.show_failure(viewport, request, failure);
        Ok(None)
    }

    /// The last good picture stays, if it is of the same output.
    fn show_failure(&mut self, viewport: Viewport, request: &PreviewRequest, failure: String) {
        let wanted = request.views[viewport].as_ref().map(|view| (request.document, view.target.clone()));
        let is_another = self.views[viewport].pictured != wanted;
        self.views[viewport].picture_key = None;
        self.publish(|results| {
            if is_another {
                results.views[viewport].picture = None;
            }
            results.views[viewport].failure = Some(failure);
        });
    }

    /// Returns what is still to be sharpened.
    fn show_first<'a>(
        &mut self,
        preparer: &mut ViewPreparer<'a>,
        viewport: Viewport,
        view: &'a ViewRequest,
        throws: &[ThrowRequest],
        job: &Job,
    ) -> Result<Option<PreparedView<'a>>, PreviewFailure> {
        let request = preparer.request;
        let Some(prepared) = preparer.prepare_view(viewport, view).map_err(PreviewFailure::Faults)? else {
            self.clear(viewport);
            return Ok(None);
        };
        let is_scene = matches!(prepared.subject, Subject::Scene(_));
        if is_scene {
            self.renderer.with_player(|player| {
                player.hold(view.drag);
                for throw in throws {
                    player.throw_ball(throw.origin, throw.velocity, BALL_RADIUS);
                }
                Ok::<_, RunError>(())
            })?;
        }
        if self.views[viewport].picture_key == Some(PictureKey::of(&prepared, &request.source)) {
            self.renderer.executor.timings.clear();
            self.add_notes(&prepared);
            return Ok(None);
        }
        let state = &self.views[viewport];
        if !self.is_streaming && state.pictured.is_some() && state.seconds < LONE_EDIT_SECONDS {
            return Ok(Some(prepared));
        }
        let is_cached = self.renderer.executor.is_cached(prepared.subject.plan());
        let exact_shrink = (self.views[viewport].seconds / COARSE_SECONDS).sqrt();
        // Powers of two keep the number of texture sizes small.
        let shrink = (exact_shrink.round() as u32).next_power_of_two().min(8);
        if shrink == 1 || is_cached && matches!(prepared.subject, Subject::Picture(_)) {
            return self.sharpen(request, &prepared, None, job).map(|()| None);
        }
        let frame = divided(prepared.frame, shrink.min(4));
        let detail = (3.0 / shrink as f32).min(1.0);
        let coarse =
            (!is_cached && !is_scene).then(|| preparer.subject(viewport, view, divided(prepared.size, shrink)));
        let coarse = coarse.transpose().map_err(PreviewFailure::Faults)?;
        self.draw(request, &prepared, coarse.as_ref().unwrap_or(&prepared.subject), frame, detail, job)?;
        Ok(Some(prepared))
    }

    fn sharpen(
        &mut self,
        request: &PreviewRequest,
        prepared: &PreparedView,
        rest_ends: Option<Instant>,
        job: &Job,
    ) -> Result<(), PreviewFailure> {
        let plan = prepared.subject.plan();
        let is_picture = matches!(prepared.subject, Subject::Picture(_));
        let is_known = is_picture && self.renderer.executor.is_cached(plan);
        self.renderer.executor.timings.clear();
        let mut start = Instant::now();
        let mut draw = || {
            if let Subject::Material { .. } = prepared.subject {
                self.renderer.executor.textures(plan, &plan.outputs, job)?;
            }
            if let Some(end) = rest_ends.filter(|_| !is_picture) {
                let pause = end.saturating_duration_since(Instant::now());
                if self.monitor.wait(pause, |guard| guard.request.is_some()).request.is_some() {
                    return Err(Cancelled.into());
                }
                start += pause;
            }
            self.draw(request, prepared, &prepared.subject, prepared.frame, 1.0, job)
        };
        let outcome = draw();
        let seconds = start.elapsed().as_secs_f32();
        let state = &mut self.views[prepared.viewport];
        if outcome.is_err() {
            state.seconds = seconds.max(state.seconds);
        } else if !is_known {
            // One slow picture, as after compiling, must not make the next ten coarse.
            state.seconds = (seconds * state.seconds.max(seconds / 4.0)).sqrt();
        }
        outcome?;
        state.picture_key = Some(PictureKey::of(prepared, &request.source));
        self.add_notes(prepared);
        Ok(())
    }

    fn add_notes(&mut self, prepared: &PreparedView) {
        let notes = self.renderer.notes(&prepared.subject, &prepared.request.target.node);
        let timings = std::mem::take(&mut self.renderer.executor.timings);
        Arc::make_mut(&mut self.monitor.lock().results.report).add_run(notes, &timings);
    }

    fn draw(
        &mut self,
        request: &PreviewRequest,
        prepared: &PreparedView,
        subject: &Subject,
        frame: Size,
        detail: f32,
        job: &Job,
    ) -> Result<(), PreviewFailure> {
        let view = prepared.request;
        let shot = Shot { detail, ..Shot::new(request.source.time, frame) };
        let (rendered, content) = if let Subject::Scene(source) = subject {
            let mut scene = self.renderer.scene(source, shot.time, Residence::Device, job)?;
            let camera = scene.camera.at(shot.time);
            scene.camera = Track::constant(view.camera.unwrap_or(camera));
            scene.debug = if view.debug == DebugView::None { scene.debug } else { view.debug };
            let rendered = self.renderer.draw_scene(&scene, &shot, job)?;
            let report = rendered.report.unwrap_or_default();
            (rendered, PreviewContent::Scene { scene: Arc::new(scene), camera, report })
        } else {
            (self.renderer.render(subject, &shot, job)?, prepared.content.clone())
        };
        let is_flat = prepared.viewport == Viewport::Flat;
        let presenter = match &mut self.presenter {
            Some(presenter) => presenter,
            none => none.insert(Presenter::new(self.renderer.gpu())?),
        };
        let can_stretch = is_flat && view.fits_range && rendered.ty == FieldType::Scalar;
        let range = can_stretch.then(|| presenter.measure(&rendered)).transpose()?;
        let texture = presenter.present(&rendered, range.as_ref(), if is_flat { 3 } else { 1 })?;
        let measured = range.map(|range| self.renderer.probe(&range, 0, 0)).transpose()?;
        let stretched = measured.map(|range| Vec2::new(range.x, range.y));
        let picture = PreviewPicture {
            texture,
            content,
            is_flat,
            aspect: prepared.frame.width as f32 / prepared.frame.height as f32,
            is_animated: prepared.is_animated,
            stretched: stretched.filter(|&range| range != Vec2::Y),
        };
        let state = &mut self.views[prepared.viewport];
        state.last = Some(rendered);
        state.pictured = Some((request.document, view.target.clone()));
        state.picture_key = None;
        self.renderer.executor.timings.truncate(10_000);
        self.monitor.lock().results.views[prepared.viewport] = ViewResult { picture: Some(picture), failure: None };
        self.has_new_picture = true;
        Ok(())
    }
}
