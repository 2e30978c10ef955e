//! A thread renders the small pictures for nodes, variations and the gallery. Each frame collects requests for those in
//! view and hands them over at its end, and the thread renders the ones that are out of date.
//!
//! They are made on a device of their own, because each node needs a pipeline, and some drivers stall the whole queue
//! while they compile one.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use eframe::egui::emath::GuiRounding;
use eframe::egui::{self, Color32, ColorImage, TextureHandle, TextureOptions};
use glam::Vec4;

use super::histogram::Histogram;
use super::{DocumentSnapshot, Monitor};
use crate::base::{FieldType, Files, Job, Key, Size, contain_panic};
use crate::compile::{Lowered, StudioView, Subject, Target};
use crate::editor::theme;
use crate::gpu::{Gpu, GpuRenderer, Pace, RunError};
use crate::grass::Shot;
use crate::schema::Value;

/// Thumbnails that are out of view are dropped beyond this many.
const KEPT: usize = 600;

#[derive(Clone, PartialEq)]
pub struct ThumbnailRequest {
    /// Names the place that shows it. The old picture stays there until the new one is ready.
    pub slot: Key,
    pub source: DocumentSnapshot,
    /// The graph's result, if none.
    pub target: Option<Target>,
    pub side: u32,
}

struct ThumbnailSlot {
    made_for: ThumbnailRequest,
    /// Stands for the picture, where that is known before rendering it.
    content: Option<Key>,
    thumbnail: Option<Thumbnail>,
}

enum Thumbnail {
    Picture(TextureHandle, Arc<Histogram>),
    /// A field with one value everywhere, as lines of text.
    Numbers(String),
}

#[derive(Default)]
struct ThumbnailState {
    due: Vec<ThumbnailRequest>,
    running: Option<ThumbnailRequest>,
    job: Job,
    slots: BTreeMap<Key, ThumbnailSlot>,
    is_closing: bool,
}

pub struct Thumbnails {
    monitor: Arc<Monitor<ThumbnailState>>,
    /// What this frame has asked for so far.
    requests: Vec<ThumbnailRequest>,
    thread: Option<JoinHandle<()>>,
}

impl Thumbnails {
    pub fn new(ctx: &egui::Context) -> Self {
        let monitor = Arc::<Monitor<ThumbnailState>>::default();
        let shared = Arc::clone(&monitor);
        let ctx = ctx.clone();
        Self { monitor, requests: Vec::new(), thread: super::spawn("thumbnails", move || work_on(&shared, &ctx)) }
    }

    /// Paints the slot as it is now, and asks for it to be brought up to date.
    pub fn paint(&mut self, ui: &egui::Ui, rect: egui::Rect, request: ThumbnailRequest) {
        let painter = ui.painter();
        let rect = rect.round_to_pixels(ui.pixels_per_point());
        painter.rect_filled(rect, 0.0, Color32::from_gray(38));
        match self.monitor.lock().slots.get(&request.slot).and_then(|slot| slot.thumbnail.as_ref()) {
            Some(Thumbnail::Picture(texture, _)) => {
                _ = painter.image(texture.id(), rect, theme::WHOLE_TEXTURE, Color32::WHITE)
            }
            Some(Thumbnail::Numbers(text)) => {
                let font = egui::FontId::proportional((rect.height() / 6.0).round().max(1.0));
                painter.text(rect.center(), egui::Align2::CENTER_CENTER, text, font, Color32::from_gray(220));
            }
            None => {}
        }
        painter.rect_stroke(rect, 0.0, (1.0, Color32::from_black_alpha(50)), egui::StrokeKind::Outside);
        self.requests.push(request);
    }

    /// That of the slot as it is now. This too asks for it to be brought up to date.
    pub fn histogram(&mut self, request: ThumbnailRequest) -> Option<Arc<Histogram>> {
        let guard = self.monitor.lock();
        let thumbnail = guard.slots.get(&request.slot).and_then(|slot| slot.thumbnail.as_ref());
        self.requests.push(request);
        if let Thumbnail::Picture(_, histogram) = thumbnail? { Some(Arc::clone(histogram)) } else { None }
    }

    pub fn request_count(&self) -> usize {
        self.requests.len()
    }

    /// The requests from this one on are served first, in the order in which they were made.
    pub fn work_in_order_from(&mut self, first: usize) {
        self.requests[first..].reverse();
    }

    /// Hands over the frame's requests, the last first. None are worked on unless `may_work`.
    pub fn end_frame(&mut self, may_work: bool) {
        let requests = std::mem::take(&mut self.requests);
        self.monitor.update(|guard| {
            if guard.running.as_ref().is_some_and(|running| !may_work || !requests.contains(running)) {
                guard.job.cancel();
            }
            if guard.slots.len() > KEPT + requests.len() {
                guard.slots.retain(|key, _| requests.iter().any(|request| request.slot == *key));
            }
            let is_due = |request: &ThumbnailRequest| {
                may_work && guard.slots.get(&request.slot).is_none_or(|slot| slot.made_for != *request)
            };
            guard.due = requests.into_iter().filter(is_due).collect();
        });
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        let guard = self.monitor.lock();
        guard.due.is_empty() && guard.running.is_none()
    }
}

impl Drop for Thumbnails {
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

fn work_on(monitor: &Monitor<ThumbnailState>, ctx: &egui::Context) {
    let mut painter: Option<Painter> = None;
    loop {
        let mut guard = monitor.wait(Duration::from_secs(3600), |it| !it.due.is_empty() || it.is_closing);
        if guard.is_closing {
            return;
        }
        let Some(request) = guard.due.pop() else { continue };
        let slot = guard.slots.get(&request.slot);
        if slot.is_some_and(|slot| slot.made_for == request) {
            continue;
        }
        let job = Job::default();
        let known = slot.and_then(|slot| slot.content);
        guard.running = Some(request.clone());
        guard.job = job.clone();
        drop(guard);
        painter = painter.filter(|painter| painter.renderer.gpu().check_alive().is_ok()).or_else(Painter::new);
        let painted = painter.as_mut().and_then(|painter| contain_panic(|| painter.paint(&request, known, &job)).ok());
        let mut guard = monitor.lock();
        guard.running = None;
        let (content, thumbnail) = match painted {
            Some(ThumbnailOutcome::Cancelled) => continue,
            Some(ThumbnailOutcome::Unchanged) => {
                (known, guard.slots.remove(&request.slot).and_then(|slot| slot.thumbnail))
            }
            Some(ThumbnailOutcome::Numbers(text)) => (None, Some(Thumbnail::Numbers(text))),
            Some(ThumbnailOutcome::New(content, image, histogram)) => {
                let texture = ctx.load_texture("thumbnail", image, TextureOptions::LINEAR);
                (content, Some(Thumbnail::Picture(texture, Arc::new(histogram))))
            }
            Some(ThumbnailOutcome::Nothing) | None => (None, None),
        };
        let has_changed = content.is_none() || content != known;
        guard.slots.insert(request.slot, ThumbnailSlot { made_for: request, content, thumbnail });
        drop(guard);
        if has_changed {
            super::request_frame(ctx);
        }
    }
}

enum ThumbnailOutcome {
    New(Option<Key>, ColorImage, Histogram),
    Numbers(String),
    Unchanged,
    Nothing,
    Cancelled,
}

struct Painter {
    renderer: GpuRenderer,
    files: Files,
    /// The nodes of one graph share its lowering.
    lowered: Option<(DocumentSnapshot, Lowered)>,
}

impl Painter {
    fn new() -> Option<Self> {
        Some(Self {
            renderer: GpuRenderer::new(&Gpu::headless().ok()?, Pace::Interactive),
            files: Files::default(),
            lowered: None,
        })
    }

    fn paint(&mut self, request: &ThumbnailRequest, known: Option<Key>, job: &Job) -> ThumbnailOutcome {
        let size = Size::square(request.side);
        self.lowered.take_if(|(source, lowered)| *source != request.source || lowered.setting.size != size);
        let (_, lowered) = self.lowered.get_or_insert_with(|| {
            self.files.drop_unused();
            (request.source.clone(), request.source.lower(self.renderer.gpu().setting(size, 0.0), &self.files))
        });
        let target = request.target.clone().or_else(|| lowered.target(&request.source.document.graph, None).ok());
        let Some((value, target)) = target.and_then(|it| Some((lowered.value(&it).ok()?, it))) else {
            return ThumbnailOutcome::Nothing;
        };
        let program = &lowered.program;
        let field = if let Value::Field(field) = value { Some(field) } else { None };
        let data = field.filter(|field| field.ty <= FieldType::Vector);
        if let Some((field, numbers)) = data.and_then(|field| Some((field, program.folded(field)?))) {
            let lines = numbers.to_array().map(|number| ((number * 1e4).round() / 1e4 + 0.0).to_string());
            let count = if field.ty == FieldType::Scalar { 1 } else { 3 };
            return ThumbnailOutcome::Numbers(lines[..count].join("\n"));
        }
        let Ok(subject) = lowered.subject(&target, StudioView::of_whole(&value)) else {
            return ThumbnailOutcome::Nothing;
        };
        let content = if let Subject::Picture(plan) = &subject { Some(plan[plan.outputs[0]].key) } else { None };
        if content.is_some() && content == known {
            return ThumbnailOutcome::Unchanged;
        }
        // A scene is shown at its start, so that it needs no simulating.
        let pixels = self.renderer.pixels(&subject, &Shot::new(0.0, size), job);
        self.renderer.executor.timings.clear();
        match pixels {
            Ok(grid) => {
                let image = ColorImage::new([request.side as usize; 2], shown(&grid.cells, subject.ty()));
                ThumbnailOutcome::New(content, image, Histogram::of(&grid.cells, subject.ty() == FieldType::Scalar))
            }
            Err(RunError::Cancelled(_)) => ThumbnailOutcome::Cancelled,
            Err(_) => ThumbnailOutcome::Nothing,
        }
    }
}

/// A scalar that leaves 0..1 is stretched to fit, as in the preview.
fn shown(values: &[Vec4], ty: FieldType) -> Vec<Color32> {
    let scalars = || values.iter().map(|value| value.x).filter(|value| ty == FieldType::Scalar && value.is_finite());
    let (low, high) = (scalars().fold(0.0, f32::min), scalars().fold(1.0, f32::max));
    let data = |value: &Vec4| {
        let stretched = (value.truncate() - low) / (high - low);
        let [red, green, blue] = (stretched * 255.0 + 0.5).to_array().map(|channel| channel as u8);
        Color32::from_rgba_unmultiplied(red, green, blue, (value.w * 255.0 + 0.5) as u8)
    };
    values.iter().map(|value| if ty == FieldType::Color { theme::shown(*value) } else { data(value) }).collect()
}
