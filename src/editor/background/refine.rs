//! The preview's thread: it compiles each order, shows a coarse picture at once, and then a full one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui;
use glam::Vec2;

use super::Mailbox;
use super::autosave::DraftId;
use super::previewer::{Activity, Content, Exchange, Order, Picture, Results, Throw};
use super::report::Report;
use crate::base::{FieldType, Job, Size, contain_panic};
use crate::compile::{Faults, Lowered, Subject, Target, View};
use crate::gpu::{Presenter, Rendered, Renderer, Residence, RunError};
use crate::grass::{DebugView, Shot, Track};
use crate::schema::{Files, Value};

/// How long the first picture of an order should take.
const SKETCH_SECONDS: f32 = 0.05;
/// How long an order must stand before it is refined.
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

/// What an order shows, at full size.
struct Staged<'a> {
    order: &'a Order,
    target: &'a Target,
    view: View,
    /// The size that the graph is lowered at.
    size: Size,
    subject: Subject,
    /// Unless it is a scene.
    content: Content,
    is_animated: bool,
}

pub struct Worker {
    renderer: Renderer,
    presenter: Option<Presenter>,
    mailbox: Arc<Mailbox<Exchange>>,
    ctx: egui::Context,
    files: Files,
    /// What a full picture has been taking, in seconds.
    full_seconds: f32,
    last: Option<Rendered>,
    /// What the last good picture shows.
    pictured: Option<(DraftId, Target)>,
}

impl Worker {
    pub(super) fn new(renderer: Renderer, mailbox: Arc<Mailbox<Exchange>>, ctx: egui::Context) -> Self {
        Self {
            renderer,
            presenter: None,
            mailbox,
            ctx,
            files: Files::default(),
            full_seconds: 0.5,
            last: None,
            pictured: None,
        }
    }

    pub fn run(mut self) {
        let mailbox = Arc::clone(&self.mailbox);
        loop {
            let mut exchange =
                mailbox.wait(FILE_CHECK_INTERVAL, |it| it.order.is_some() || it.probe.is_some() || it.is_closing);
            if exchange.is_closing {
                return;
            }
            if let Some(order) = exchange.order.take() {
                (exchange.job, exchange.activity) = (Job::default(), Activity::Sketching(Instant::now()));
                let (job, throws) = (exchange.job.clone(), std::mem::take(&mut exchange.throws));
                drop(exchange);
                self.serve(&order, &throws, &job);
            } else if let Some(at) = exchange.probe.take() {
                drop(exchange);
                self.probe(at);
            } else {
                drop(exchange);
                if self.files.any_changed() {
                    self.publish(|results| results.files_changed += 1);
                }
            }
        }
    }

    fn publish(&self, change: impl FnOnce(&mut Results)) {
        change(&mut self.mailbox.lock().results);
        self.ctx.request_repaint();
    }

    fn probe(&self, at: Vec2) {
        let probed = self.last.as_ref().and_then(|last| {
            let size = Vec2::new(last.texture.width() as f32, last.texture.height() as f32);
            let texel = (at * size).min(size - 1.0).as_uvec2();
            self.renderer.probe(last, texel.x, texel.y).ok()
        });
        self.publish(|results| results.probed = probed);
    }

    fn serve(&mut self, order: &Order, throws: &[Throw], job: &Job) {
        let obstacle = match contain_panic(|| self.show(order, throws, job)) {
            Ok(Ok(()) | Err(Stop::Run(RunError::Cancelled(_)))) => None,
            Ok(Err(Stop::Faults(faults))) => faults.0.first().map(|fault| format!("{}: {}", fault.node, fault.brief())),
            Ok(Err(Stop::Run(RunError::Node(mut fault)))) => {
                if let Some(target) = order.target.as_ref().filter(|_| fault.node.0.is_empty()) {
                    fault.node = target.node.clone();
                }
                self.publish(|results| Arc::make_mut(&mut results.report).add_fault(&fault));
                Some(format!("{}: {}", fault.node, fault.brief()))
            }
            Ok(Err(Stop::Run(error))) => Some(error.to_string()),
            Err(message) => Some(message),
        };
        self.mailbox.update(|exchange| {
            let is_another = self
                .pictured
                .as_ref()
                .is_none_or(|(id, target)| *id != order.document || Some(target) != order.target.as_ref());
            exchange.results.picture.take_if(|_| obstacle.is_some() && is_another);
            exchange.results.obstacle = obstacle;
            exchange.activity = Activity::Idle;
            #[cfg(test)]
            (exchange.pipelines_created = self.renderer.executor.pipelines_created());
        });
        self.ctx.request_repaint();
    }

    fn lower(&self, order: &Order, size: Size) -> Lowered {
        order.source.lower(self.renderer.gpu().setting(size, 0.0), &self.files)
    }

    fn show(&mut self, order: &Order, throws: &[Throw], job: &Job) -> Result<(), Stop> {
        let lowered = self.lower(order, Size::square(order.resolution));
        self.files.drop_unused();
        let earlier = Arc::clone(&self.mailbox.lock().results.report);
        let report = Arc::new(Report::of(&lowered, &earlier));
        self.publish(|results| results.report = report);
        let Some(target) = &order.target else {
            self.publish(|results| results.picture = None);
            return Ok(());
        };
        let staged = self.stage(order, target, lowered)?;
        if matches!(staged.subject, Subject::Scene(_)) {
            self.renderer.with_player(|player| {
                player.hold(order.drag);
                throws.iter().for_each(|throw| player.throw_ball(throw.origin, throw.velocity, BALL_RADIUS));
                Ok::<_, RunError>(())
            })?;
        }
        let is_cached = self.renderer.executor.is_cached(staged.subject.plan());
        let is_known = is_cached && matches!(staged.subject, Subject::Picture(_));
        // Powers of two keep the number of texture sizes small.
        let shrink = ((self.full_seconds / SKETCH_SECONDS).sqrt().round() as u32).next_power_of_two().min(8);
        if shrink > 1 && !is_known {
            self.sketch(&staged, shrink, is_cached, job)?;
            self.mailbox.lock().activity = Activity::Refining;
            if self.mailbox.wait(REST, |exchange| exchange.order.is_some()).order.is_some() {
                return Ok(());
            }
        }
        self.renderer.executor.timings.clear();
        let start = Instant::now();
        let result = self.draw(&staged, &staged.subject, self.full_frame(&staged), 1.0, job);
        let seconds = start.elapsed().as_secs_f32();
        if !is_known {
            // One slow picture, as after compiling, must not make the next ten coarse.
            self.full_seconds = if result.is_ok() {
                (seconds * self.full_seconds.max(seconds / 4.0)).sqrt()
            } else {
                seconds.max(self.full_seconds)
            };
        }
        result?;
        let notes = self.renderer.notes(staged.subject.plan(), &target.node);
        self.publish(|results| Arc::make_mut(&mut results.report).add_run(notes, &self.renderer.executor.timings));
        Ok(())
    }

    fn stage<'a>(&self, order: &'a Order, target: &'a Target, lowered: Lowered) -> Result<Staged<'a>, Stop> {
        let value = lowered.value(target).map_err(Stop::Faults)?;
        let is_animated = lowered.node(&target.node).is_some_and(|node| node.outcome.reads_time);
        let size = preview_size(&value, &lowered, order.resolution);
        let (view, size) = match value {
            Value::Field(_) if order.field_shape.is_some() => {
                (View { shape: order.field_shape, ..order.view }, self.supersampled(order.frame))
            }
            Value::Field(_) => (View::default(), size),
            _ => (View { sizes_maps: true, ..order.view }, size),
        };
        let lowered = if size == lowered.setting.size { lowered } else { self.lower(order, size) };
        let subject = lowered.subject(target, view).map_err(Stop::Faults)?;
        let content = match &value {
            Value::Material(it) => {
                Content::Material { has_mesh: it.staging.mesh.is_some(), has_sky: it.staging.sky.is_some() }
            }
            Value::Mesh(_) => Content::Mesh,
            _ => Content::Field(subject.ty()),
        };
        Ok(Staged { order, target, view, size, subject, content, is_animated })
    }

    /// More pixels than the panel has, which its mipmaps turn into smooth edges.
    fn supersampled(&self, frame: Size) -> Size {
        let halves = if self.renderer.gpu().is_software() || frame.longer_side() > 1600 { 3 } else { 4 };
        Size::new(frame.width * halves / 2, frame.height * halves / 2)
    }

    fn full_frame(&self, staged: &Staged) -> Size {
        match staged.subject {
            Subject::Picture(_) => staged.size,
            Subject::Material { .. } => self.supersampled(staged.order.frame),
            Subject::Scene(_) => staged.order.frame,
        }
    }

    fn sketch(&mut self, staged: &Staged, shrink: u32, is_cached: bool, job: &Job) -> Result<(), Stop> {
        let frame = divided(self.full_frame(staged), shrink.min(4));
        let detail = (3.0 / shrink as f32).min(1.0);
        if is_cached || matches!(staged.subject, Subject::Scene(_)) {
            return self.draw(staged, &staged.subject, frame, detail, job);
        }
        let coarse = self.lower(staged.order, divided(staged.size, shrink)).subject(staged.target, staged.view);
        self.draw(staged, &coarse.map_err(Stop::Faults)?, frame, detail, job)
    }

    fn draw(&mut self, staged: &Staged, subject: &Subject, frame: Size, detail: f32, job: &Job) -> Result<(), Stop> {
        let order = staged.order;
        let shot = Shot { detail, ..Shot::new(order.source.time, frame) };
        let (rendered, content) = if let Subject::Scene(source) = subject {
            let mut scene = self.renderer.scene(source, shot.time, Residence::Device, job)?;
            let camera = scene.camera.at(shot.time);
            scene.camera = Track::constant(order.camera.unwrap_or(camera));
            scene.debug = if order.debug == DebugView::None { scene.debug } else { order.debug };
            let rendered = self.renderer.draw_scene(&scene, &shot, job)?;
            let report = rendered.report.unwrap_or_default();
            (rendered, Content::Scene { scene: Arc::new(scene), camera, report })
        } else {
            (self.renderer.render(subject, &shot, job)?, staged.content.clone())
        };
        let is_flat = matches!(subject, Subject::Picture(_)) && staged.view.shape.is_none();
        let presenter = self.presenter.get_or_insert_with(|| Presenter::new(self.renderer.gpu()));
        let can_stretch = is_flat && order.fits_range && rendered.ty == FieldType::Scalar;
        let range = can_stretch.then(|| presenter.measure(&rendered)).transpose()?;
        let texture = presenter.present(&rendered, range.as_ref(), if is_flat { 3 } else { 1 })?;
        let stretched =
            range.map(|range| self.renderer.probe(&range, 0, 0)).transpose()?.map(|range| Vec2::new(range.x, range.y));
        let stretched = stretched.filter(|&range| range != Vec2::Y);
        let aspect = if is_flat { staged.size.as_vec2() } else { order.frame.as_vec2() };
        let picture = Picture {
            texture,
            content,
            is_flat,
            aspect: aspect.x / aspect.y,
            is_animated: staged.is_animated,
            stretched,
        };
        (self.last, self.pictured) = (Some(rendered), Some((order.document, staged.target.clone())));
        self.renderer.executor.timings.truncate(10_000);
        self.publish(|results| (results.picture, results.obstacle) = (Some(picture), None));
        Ok(())
    }
}

/// What is made from a picture keeps that picture's shape. A picture itself also keeps its pixels, unless it is huge.
fn preview_size(value: &Value, lowered: &Lowered, resolution: u32) -> Size {
    let Some(own) = value.own_size(&lowered.program) else { return Size::square(resolution) };
    let fitted = divided(own, own.longer_side().div_ceil(resolution.max(2048)));
    let is_picture = matches!(value, Value::Field(field) if lowered.program.picture_of(*field).is_some());
    if is_picture || fitted.longer_side() >= resolution {
        return fitted;
    }
    // Whatever is mixed into a small picture still deserves the chosen resolution.
    divided(Size::new(own.width * resolution, own.height * resolution), own.longer_side())
}

fn divided(size: Size, by: u32) -> Size {
    Size::new(size.width.div_ceil(by), size.height.div_ceil(by))
}
