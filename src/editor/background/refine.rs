//! The preview's thread. It compiles each order, shows a coarse picture in each view at once, and then the sharp ones.

use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui;
use glam::Vec2;

use super::autosave::DraftId;
use super::previewer::{Activity, Content, Exchange, Order, Picture, Probe, Results, Shown, Throw, ViewOrder};
use super::report::Report;
use super::staging::{Staged, Stager, divided};
use super::viewport::{PerViewport, Viewport};
use super::{Mailbox, Source, request_frame};
use crate::base::{Cancelled, FieldType, Files, Job, Key, Size, contain_panic};
use crate::compile::{Fault, Faults, Subject, Support, Target};
use crate::gpu::{Presenter, Rendered, Renderer, Residence, RunError};
use crate::grass::{DebugView, Shot, Track};

/// How long the first picture of an order should take.
const SKETCH_SECONDS: f32 = 0.05;
/// A lone edit gets no coarse picture if the sharp one has been taking less than this.
const LONE_EDIT_SECONDS: f32 = 0.7;
/// How long an order must stand before a sharp 3D picture is drawn, which cannot be cancelled as passes can.
const REST: Duration = Duration::from_millis(70);
const FILE_CHECK_INTERVAL: Duration = Duration::from_millis(700);
const BALL_RADIUS: f32 = 0.2;

enum Stop {
    Faults(Faults),
    Run(RunError),
}

impl<E: Into<RunError>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Run(error.into())
    }
}

/// Stands for a view's picture, so that an edit which does not change it leaves it alone.
#[derive(PartialEq)]
struct PictureKey {
    order: ViewOrder,
    maps: Vec<Key>,
    relief: Option<(f32, Support)>,
    /// A scene depends on more than its maps.
    source: Option<Source>,
}

impl PictureKey {
    fn of(staged: &Staged, source: &Source) -> Self {
        let plan = staged.subject.plan();
        Self {
            order: staged.order.clone(),
            maps: plan.outputs.iter().map(|&output| plan[output].key).collect(),
            relief: if let Subject::Material { depth, support, .. } = &staged.subject {
                Some((*depth, support.clone()))
            } else {
                None
            },
            source: matches!(staged.subject, Subject::Scene(_)).then(|| source.clone()),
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
    renderer: Renderer,
    presenter: Option<Presenter>,
    mailbox: Arc<Mailbox<Exchange>>,
    ctx: egui::Context,
    views: PerViewport<ViewState>,
    /// Whether more orders are likely to follow the present one at once.
    is_streaming: bool,
    /// Whether there is a picture that the interface has not been told of.
    has_new_picture: bool,
}

impl Worker {
    pub(super) fn new(renderer: Renderer, mailbox: Arc<Mailbox<Exchange>>, ctx: egui::Context) -> Self {
        Self {
            renderer,
            presenter: None,
            mailbox,
            ctx,
            views: PerViewport::default(),
            is_streaming: false,
            has_new_picture: false,
        }
    }

    pub fn run(mut self) {
        let (mailbox, files) = (Arc::clone(&self.mailbox), Files::default());
        loop {
            let mut exchange =
                mailbox.wait(FILE_CHECK_INTERVAL, |it| it.order.is_some() || it.probe.is_some() || it.is_closing);
            if exchange.is_closing {
                return;
            }
            if let Some(order) = exchange.order.take() {
                (exchange.job, exchange.activity) = (Job::default(), Activity::Sketching(Instant::now()));
                let (job, throws) = (exchange.job.clone(), std::mem::take(&mut exchange.throws));
                self.is_streaming = exchange.is_streaming;
                drop(exchange);
                if let Err(message) = contain_panic(|| self.serve(&order, &throws, &files, &job).ok()) {
                    Viewport::BOTH.into_iter().for_each(|viewport| self.obstruct(viewport, &order, message.clone()));
                }
                mailbox.update(|exchange| exchange.activity = Activity::Idle);
                self.has_new_picture = false;
                request_frame(&self.ctx);
            } else if let Some(probe) = exchange.probe.take() {
                drop(exchange);
                self.probe(probe);
            } else {
                drop(exchange);
                if files.any_changed() {
                    self.publish(|results| results.files_changed += 1);
                }
            }
        }
    }

    fn publish(&self, change: impl FnOnce(&mut Results)) {
        change(&mut self.mailbox.lock().results);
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

    fn serve(&mut self, order: &Order, throws: &[Throw], files: &Files, job: &Job) -> Result<(), Cancelled> {
        let (start, mut stager) = (Instant::now(), Stager::new(order, self.renderer.gpu(), files));
        let lowered = stager.lowered(Size::square(order.resolution));
        files.drop_unused();
        let earlier = Arc::clone(&self.mailbox.lock().results.report);
        let report = Arc::new(Report::of(&lowered, &order.source.document.graph, &earlier));
        self.mailbox.lock().results.report = report;

        let mut unfinished = Vec::new();
        for viewport in Viewport::BOTH {
            let Some(view) = &order.views[viewport] else {
                self.clear(viewport);
                continue;
            };
            let outcome = self.show_first(&mut stager, viewport, view, throws, job);
            unfinished.extend(self.settle(outcome, viewport, order)?.flatten());
        }
        self.mailbox.lock().activity = Activity::Refining;
        let rest_ends = self.is_streaming.then_some(start + REST);
        for staged in unfinished {
            // What has been drawn so far is shown in one frame.
            if std::mem::take(&mut self.has_new_picture) {
                request_frame(&self.ctx);
            }
            let outcome = self.sharpen(order, &staged, rest_ends, job);
            self.settle(outcome, staged.viewport, order)?;
        }
        Ok(())
    }

    fn clear(&mut self, viewport: Viewport) {
        self.views[viewport] = ViewState { seconds: self.views[viewport].seconds, ..ViewState::default() };
        self.mailbox.lock().results.views[viewport] = Shown::default();
    }

    /// A failure is shown in its view, and the other view goes on.
    fn settle<T>(
        &mut self,
        outcome: Result<T, Stop>,
        viewport: Viewport,
        order: &Order,
    ) -> Result<Option<T>, Cancelled> {
        let describe = |fault: &Fault| format!("{}: {}", fault.node, fault.brief());
        let obstacle = match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Run(RunError::Cancelled(cancelled))) => return Err(cancelled),
            Err(Stop::Faults(faults)) => faults.0.first().map(describe).unwrap_or_default(),
            Err(Stop::Run(RunError::Node(mut fault))) => {
                if let Some(view) = order.views[viewport].as_ref().filter(|_| fault.node.0.is_empty()) {
                    fault.node = view.target.node.clone();
                }
                self.publish(|results| Arc::make_mut(&mut results.report).add_fault(&fault));
                describe(&fault)
            }
            Err(Stop::Run(error)) => error.to_string(),
        };
        self.obstruct(viewport, order, obstacle);
        Ok(None)
    }

    /// The last good picture stays, if it is of the same output.
    fn obstruct(&mut self, viewport: Viewport, order: &Order, obstacle: String) {
        let wanted = order.views[viewport].as_ref().map(|view| (order.document, view.target.clone()));
        let is_another = self.views[viewport].pictured != wanted;
        self.views[viewport].picture_key = None;
        self.publish(|results| {
            results.views[viewport].picture.take_if(|_| is_another);
            results.views[viewport].obstacle = Some(obstacle);
        });
    }

    /// Returns what is still to be sharpened.
    fn show_first<'a>(
        &mut self,
        stager: &mut Stager<'a>,
        viewport: Viewport,
        view: &'a ViewOrder,
        throws: &[Throw],
        job: &Job,
    ) -> Result<Option<Staged<'a>>, Stop> {
        let order = stager.order;
        let Some(staged) = stager.stage(viewport, view).map_err(Stop::Faults)? else {
            self.clear(viewport);
            return Ok(None);
        };
        let is_scene = matches!(staged.subject, Subject::Scene(_));
        if is_scene {
            self.renderer.with_player(|player| {
                player.hold(view.drag);
                throws.iter().for_each(|throw| player.throw_ball(throw.origin, throw.velocity, BALL_RADIUS));
                Ok::<_, RunError>(())
            })?;
        }
        if self.views[viewport].picture_key == Some(PictureKey::of(&staged, &order.source)) {
            self.renderer.executor.timings.clear();
            self.add_notes(&staged);
            return Ok(None);
        }
        let state = &self.views[viewport];
        if !self.is_streaming && state.pictured.is_some() && state.seconds < LONE_EDIT_SECONDS {
            return Ok(Some(staged));
        }
        let is_cached = self.renderer.executor.is_cached(staged.subject.plan());
        // Powers of two keep the number of texture sizes small.
        let shrink = ((self.views[viewport].seconds / SKETCH_SECONDS).sqrt().round() as u32).next_power_of_two().min(8);
        if shrink == 1 || is_cached && matches!(staged.subject, Subject::Picture(_)) {
            return self.sharpen(order, &staged, None, job).map(|()| None);
        }
        let (frame, detail) = (divided(staged.frame, shrink.min(4)), (3.0 / shrink as f32).min(1.0));
        let coarse = (!is_cached && !is_scene).then(|| stager.subject(viewport, view, divided(staged.size, shrink)));
        let coarse = coarse.transpose().map_err(Stop::Faults)?;
        self.draw(order, &staged, coarse.as_ref().unwrap_or(&staged.subject), frame, detail, job)?;
        Ok(Some(staged))
    }

    fn sharpen(&mut self, order: &Order, staged: &Staged, rest_ends: Option<Instant>, job: &Job) -> Result<(), Stop> {
        let (plan, is_picture) = (staged.subject.plan(), matches!(staged.subject, Subject::Picture(_)));
        let is_known = is_picture && self.renderer.executor.is_cached(plan);
        self.renderer.executor.timings.clear();
        let mut start = Instant::now();
        let mut draw = || {
            if let Subject::Material { .. } = staged.subject {
                self.renderer.executor.textures(plan, &plan.outputs, job)?;
            }
            if let Some(end) = rest_ends.filter(|_| !is_picture) {
                let pause = end.saturating_duration_since(Instant::now());
                if self.mailbox.wait(pause, |exchange| exchange.order.is_some()).order.is_some() {
                    return Err(Cancelled.into());
                }
                start += pause;
            }
            self.draw(order, staged, &staged.subject, staged.frame, 1.0, job)
        };
        let outcome = draw();
        let (seconds, state) = (start.elapsed().as_secs_f32(), &mut self.views[staged.viewport]);
        if outcome.is_err() {
            state.seconds = seconds.max(state.seconds);
        } else if !is_known {
            // One slow picture, as after compiling, must not make the next ten coarse.
            state.seconds = (seconds * state.seconds.max(seconds / 4.0)).sqrt();
        }
        outcome?;
        state.picture_key = Some(PictureKey::of(staged, &order.source));
        self.add_notes(staged);
        Ok(())
    }

    fn add_notes(&mut self, staged: &Staged) {
        let notes = self.renderer.notes(&staged.subject, &staged.order.target.node);
        let timings = std::mem::take(&mut self.renderer.executor.timings);
        Arc::make_mut(&mut self.mailbox.lock().results.report).add_run(notes, &timings);
    }

    fn draw(
        &mut self,
        order: &Order,
        staged: &Staged,
        subject: &Subject,
        frame: Size,
        detail: f32,
        job: &Job,
    ) -> Result<(), Stop> {
        let (view, shot) = (staged.order, Shot { detail, ..Shot::new(order.source.time, frame) });
        let (rendered, content) = if let Subject::Scene(source) = subject {
            let mut scene = self.renderer.scene(source, shot.time, Residence::Device, job)?;
            let camera = scene.camera.at(shot.time);
            scene.camera = Track::constant(view.camera.unwrap_or(camera));
            scene.debug = if view.debug == DebugView::None { scene.debug } else { view.debug };
            let rendered = self.renderer.draw_scene(&scene, &shot, job)?;
            let report = rendered.report.unwrap_or_default();
            (rendered, Content::Scene { scene: Arc::new(scene), camera, report })
        } else {
            (self.renderer.render(subject, &shot, job)?, staged.content.clone())
        };
        let is_flat = staged.viewport == Viewport::Flat;
        let presenter = match &mut self.presenter {
            Some(presenter) => presenter,
            none => none.insert(Presenter::new(self.renderer.gpu())?),
        };
        let can_stretch = is_flat && view.fits_range && rendered.ty == FieldType::Scalar;
        let range = can_stretch.then(|| presenter.measure(&rendered)).transpose()?;
        let texture = presenter.present(&rendered, range.as_ref(), if is_flat { 3 } else { 1 })?;
        let stretched =
            range.map(|range| self.renderer.probe(&range, 0, 0)).transpose()?.map(|range| Vec2::new(range.x, range.y));
        let picture = Picture {
            texture,
            content,
            is_flat,
            aspect: staged.frame.width as f32 / staged.frame.height as f32,
            is_animated: staged.is_animated,
            stretched: stretched.filter(|&range| range != Vec2::Y),
        };
        let state = &mut self.views[staged.viewport];
        (state.last, state.pictured, state.picture_key) =
            (Some(rendered), Some((order.document, view.target.clone())), None);
        self.renderer.executor.timings.truncate(10_000);
        self.mailbox.lock().results.views[staged.viewport] = Shown { picture: Some(picture), obstacle: None };
        self.has_new_picture = true;
        Ok(())
    }
}
