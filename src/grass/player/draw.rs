//! The player draws a picture either at once, as a game would, or window by window, so that no submission runs long.
//!
//! A window is a scissor rectangle with its own culling, and so the picture is the same however it is divided. Unlike
//! a game, this waits to see whether a window's blades fit, and makes room or divides the window if they do not.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Player;
use super::submit::Cost;
use super::targets::{PassOrder, Targets};
use crate::base::{Job, Size, Window};
use crate::grass::runtime::{Capacity, ListCounters, MOST_KNOTS};
use crate::grass::scene::Moment;
use crate::grass::{Collider, SceneError, View};

/// Blades reach over a window's edge and are then grown twice, so a smaller window than this saves little time.
const LEAST_TIMED_AREA: usize = 128 * 128;
/// Windows are cut at multiples of this. Elsewhere the software adapter's scissor loses samples.
const CUT_GRANULE: u32 = 64;
/// What the buffers of knots start with, and the steps in which they grow.
pub(super) const KNOT_GRANULE: u32 = 1 << 18;

/// What a picture held, and what it took.
#[derive(Default)]
pub(super) struct Drawn {
    pub blades: u32,
    pub triangles: u32,
    pub is_full: bool,
    pub cost: Cost,
}

/// How long a submission may take, and how fast the device has been.
pub(super) struct WindowPacing {
    submission: Duration,
    /// Until a picture has been timed.
    assumed_seconds_per_pixel: f64,
    /// By `size_class`, because a small picture takes far longer for each of its pixels.
    seconds_per_pixel: BTreeMap<u32, f64>,
}

/// Pictures of one class are within a factor of two in area.
fn size_class(size: Size) -> u32 {
    size.area().ilog2()
}

impl WindowPacing {
    pub fn new(submission: Duration, is_software: bool) -> Self {
        let assumed_seconds_per_pixel = if is_software { 1e-6 } else { 3e-8 };
        Self { submission, assumed_seconds_per_pixel, seconds_per_pixel: BTreeMap::new() }
    }

    /// A class that is new takes the rate of the nearest smaller one, which errs on the side of short submissions.
    fn rate_of(&self, picture: Size) -> f64 {
        let known = self.seconds_per_pixel.range(..=size_class(picture)).next_back();
        known.map_or(self.assumed_seconds_per_pixel, |(_, &rate)| rate)
    }

    fn is_too_large(&self, window: Window, picture: Size) -> bool {
        let area = window.size.area();
        area >= 2 * LEAST_TIMED_AREA && area as f64 * self.rate_of(picture) > self.submission.as_secs_f64()
    }

    /// One slow picture, as while shaders are compiled, counts only so much.
    fn learn(&mut self, picture: Size, time: Duration) {
        if picture.area() >= LEAST_TIMED_AREA {
            let rate = (time.as_secs_f64() / picture.area() as f64).min(4.0 * self.rate_of(picture));
            self.seconds_per_pixel.insert(size_class(picture), rate);
        }
    }
}

/// The halves of a window of more than a granule, the later one first. Far blades crowd into a few rows, so it is cut
/// into columns unless it is narrow.
fn halves(window: Window) -> [Window; 2] {
    let Window { left, top, size: Size { width, height } } = window;
    if width > CUT_GRANULE && (2 * width >= height || height <= CUT_GRANULE) {
        let half = (width / 2).next_multiple_of(CUT_GRANULE);
        let later = Window { left: left + half, top, size: Size::new(width - half, height) };
        [later, Window { size: Size::new(half, height), ..window }]
    } else {
        let half = (height / 2).next_multiple_of(CUT_GRANULE);
        let later = Window { left, top: top + half, size: Size::new(width, height - half) };
        [later, Window { size: Size::new(width, half), ..window }]
    }
}

/// Room for the knots that a list wanted, and a little more.
fn enough_for(list: ListCounters, knots: u32) -> u32 {
    let wanted = list.knots_wanted.min(MOST_KNOTS);
    if wanted > knots { (wanted + wanted / 8).next_multiple_of(KNOT_GRANULE).min(MOST_KNOTS) } else { knots }
}

/// What a picture shows.
pub(super) struct FrameContent<'a> {
    pub view: &'a View,
    pub moment: Moment,
    pub colliders: &'a [Collider],
}

impl Player {
    /// Enlarges the buffers that the last submission found too small. Returns whether there were any.
    fn make_room(&mut self) -> bool {
        let counters = self.runtime.settled_counters();
        let old = self.runtime.capacity();
        let view_knots = enough_for(counters.view, old.view_knots);
        let new = Capacity { view_knots, caster_knots: enough_for(counters.casters, old.caster_knots), ..old };
        self.runtime.resize(new);
        new != old
    }

    /// One submission, unless the buffers turn out to be too small for it.
    pub(super) fn draw_at_once(&mut self, targets: &Targets, content: &FrameContent) -> Result<Drawn, SceneError> {
        loop {
            let runtime = &mut self.runtime;
            let cost = self.gpu.run_timed(|encoder, marks| {
                runtime.record_shadows(encoder, content.view, content.moment, content.colliders, marks.first_pass());
                runtime.record_blades(encoder, content.view, content.moment);
                let order = PassOrder { is_first: true, is_last: true };
                runtime.draw(&mut targets.begin_pass(encoder, order, marks.last_pass()));
            })?;
            if !self.make_room() {
                let counters = self.runtime.counters();
                let (blades, triangles) = (counters.blades_drawn, counters.triangles_drawn);
                return Ok(Drawn { blades, triangles, is_full: counters.blades_full, cost });
            }
        }
    }

    pub(super) fn draw_by_windows(
        &mut self,
        targets: &Targets,
        content: &FrameContent,
        job: &Job,
    ) -> Result<Drawn, SceneError> {
        let FrameContent { view, moment, colliders } = *content;
        let mut drawn = Drawn::default();
        loop {
            drawn.cost += self.gpu.run(|encoder| {
                self.runtime.record_shadows(encoder, view, moment, colliders, None);
                self.runtime.record_counters(encoder);
            })?;
            if !self.make_room() {
                break;
            }
        }
        let mut pending = vec![view.target];
        let mut is_first = true;
        while let Some(window) = pending.pop() {
            job.proceed()?;
            if self.pacing.is_too_large(window, view.target.size) {
                pending.extend(halves(window));
                continue;
            }
            let mut part = view.clone();
            part.window = window;
            drawn.cost += self.gpu.run(|encoder| self.runtime.record_blades(encoder, &part, moment))?;
            if self.make_room() {
                pending.push(window);
                continue;
            }
            if self.runtime.settled_counters().view.is_full != 0 && window.size.longer_side() > CUT_GRANULE {
                pending.extend(halves(window));
                continue;
            }
            let order = PassOrder { is_first, is_last: pending.is_empty() };
            is_first = false;
            drawn.cost += self.gpu.run(|encoder| {
                let mut pass = targets.begin_pass(encoder, order, None);
                let (left, top) = (window.left - view.target.left, window.top - view.target.top);
                pass.set_scissor_rect(left, top, window.size.width, window.size.height);
                self.runtime.draw(&mut pass);
            })?;
            let counters = self.runtime.counters();
            drawn.blades += counters.blades_drawn;
            drawn.triangles += counters.triangles_drawn;
            drawn.is_full |= counters.blades_full;
        }
        self.pacing.learn(view.target.size, drawn.cost.device);
        Ok(drawn)
    }
}
