//! The player shows a scene at any time, for the preview, for renders and for exports.
//!
//! It is a layer on the runtime, and adds what a game would not want. `simulation` moves the scene's own objects with
//! `motion`, and takes every step from time 0 or from one of the `checkpoints`. `draw` makes a picture of any size
//! without losing a blade, and `export` reads the same blades back.

mod checkpoints;
mod draw;
mod export;
pub(super) mod motion;
mod physics;
mod placement;
mod simulation;
mod submit;
mod targets;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use glam::Vec3;

pub(crate) use export::{BladeKnots, Thinning};
pub(crate) use motion::SceneDrag;
pub(crate) use simulation::MAX_RUN;

use super::runtime::{Capacity, SHADOW_TEXELS_PER_PIXEL};
use super::scene::Moment;
use super::{Collider, Config, Counters, DepthDirection, Runtime, Scene, SceneError, View};
use crate::base::{Job, Size, Window};
use draw::{FrameContent, KNOT_GRANULE, WindowPacing};
use motion::Throw;
use simulation::Simulation;
use submit::Submitter;
use targets::{COLOR_FORMAT, DEPTH_FORMAT, SAMPLES, Targets};

/// The side of the shadow map is a multiple of this, within the range.
const SHADOW_GRANULE: u32 = 256;
const SHADOW_SIDES: std::ops::RangeInclusive<u32> = 512..=4096;

/// Which picture of a scene is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shot {
    /// In seconds.
    pub time: f64,
    /// Of the whole picture.
    pub size: Size,
    /// The part of the picture to draw, or all of it. Windows fit together without seams.
    pub window: Option<Window>,
    /// As [`View::detail`].
    pub detail: f32,
    /// As a game would: in one submission, and keeping no checkpoints.
    pub is_at_once: bool,
}

impl Shot {
    /// The whole picture in full detail.
    pub fn new(time: f64, size: Size) -> Self {
        Self { time, size, window: None, detail: 1.0, is_at_once: false }
    }
}

pub(crate) struct Frame {
    /// `Rgba16Float`, for binding and copying: tone-mapped linear colour with alpha 1. No later frame overwrites it.
    pub texture: Arc<wgpu::Texture>,
    pub report: FrameReport,
}

/// What a frame held, and what it took.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FrameReport {
    /// Its memory includes the checkpoints.
    pub counters: Counters,
    /// The host's and the device's time for all the steps since the last frame. It is zero without objects.
    pub simulate_ms: f64,
    /// The same for the picture.
    pub draw_ms: f64,
    /// The part of both that the host spent recording commands.
    pub record_ms: f64,
}

/// Make one for a device and keep it: it holds the pipelines, the maps and the simulation.
pub(crate) struct Player {
    gpu: Submitter,
    runtime: Runtime,
    simulation: Simulation,
    targets: Option<Targets>,
    pacing: WindowPacing,
    /// It is off only to prove that culling changes nothing.
    pub(super) culls: bool,
}

impl Player {
    /// `submission` is about how long one submission may take.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, submission: Duration) -> Result<Self, SceneError> {
        let config = Config {
            sample_count: SAMPLES,
            depth_direction: DepthDirection::Reversed,
            draws_sky: true,
            draws_ground: true,
            draws_colliders: true,
            tone_maps: true,
            max_knots: KNOT_GRANULE,
            max_active_tiles: 1,
            self_shadow_size: *SHADOW_SIDES.start(),
            ..Config::new(COLOR_FORMAT, DEPTH_FORMAT)
        };
        Ok(Self {
            gpu: Submitter::new(device, queue),
            runtime: Runtime::without_scene(device, &config, Default::default())?,
            simulation: Simulation::default(),
            targets: None,
            pacing: WindowPacing::new(submission, device.adapter_info().device_type == wgpu::DeviceType::Cpu),
            culls: true,
        })
    }

    /// Simulates up to the shot's time, draws, and waits for the device.
    pub fn render(&mut self, scene: &Scene, shot: &Shot, job: &Job) -> Result<Frame, SceneError> {
        let window = shot.window.unwrap_or(Window::whole(shot.size));
        let limit = self.gpu.device.limits().max_texture_dimension_2d;
        if window.size.area() == 0 || window.size.longer_side() > limit {
            return Err(SceneError::FrameSize { size: window.size, limit });
        }
        self.simulation.keeps_checkpoints = !shot.is_at_once;
        self.advance(scene, shot.time, job)?;
        let moment = Moment::new(shot.time);
        let mut view = View::of_camera(&scene.camera.at(moment.seconds), shot.size).detail(shot.detail);
        view.target = window;
        view.window = window;
        view.culls = self.culls;
        let shadow_side =
            ((SHADOW_TEXELS_PER_PIXEL * view.detail_pixels()).ceil() as u32).next_multiple_of(SHADOW_GRANULE);
        let shadow_size = shadow_side.clamp(*SHADOW_SIDES.start(), *SHADOW_SIDES.end());
        self.runtime.resize(Capacity { shadow_size, ..self.runtime.capacity() });

        let targets = Targets::new(&self.gpu.device, window.size, self.targets.take());
        let content = FrameContent { view: &view, moment, colliders: &self.simulation.colliders(scene, moment) };
        let drawn = match shot.is_at_once {
            true => self.draw_at_once(&targets, &content)?,
            false => self.draw_by_windows(&targets, &content, job)?,
        };
        let texture = Arc::clone(&targets.picture);
        self.targets = Some(targets);
        self.runtime.count_uploads();
        let mut counters = self.runtime.counters();
        counters.blades_drawn = drawn.blades;
        counters.triangles_drawn = drawn.triangles;
        counters.blades_full = drawn.is_full;
        counters.memory_bytes += self.simulation.checkpoint_bytes();
        let steps = std::mem::take(&mut self.simulation.cost);
        let report = FrameReport {
            counters,
            simulate_ms: milliseconds(steps.motion + steps.solver.recording + steps.solver.device),
            draw_ms: milliseconds(drawn.cost.recording + drawn.cost.device),
            record_ms: milliseconds(steps.solver.recording + drawn.cost.recording),
        };
        Ok(Frame { texture, report })
    }

    /// The plain grasses of the last scene whose density varies, and is nowhere above 1.
    pub fn species_with_masks_for_densities(&self) -> Vec<usize> {
        self.runtime.species_with_masks_for_densities()
    }

    /// The steps that the simulation has yet to take to reach a time.
    pub fn steps_to(&mut self, scene: &Scene, time: f64, job: &Job) -> Result<Range<u64>, SceneError> {
        self.runtime.set_scene(&self.gpu.queue, scene)?;
        self.simulation.seek(&self.gpu, &mut self.runtime, scene, Moment::new(time).step, job)
    }

    /// Simulates up to a time. If only an animated map differs from the last scene, the run goes on with the new one.
    pub fn advance(&mut self, scene: &Scene, time: f64, job: &Job) -> Result<(), SceneError> {
        self.runtime.set_scene(&self.gpu.queue, scene)?;
        self.simulation.advance(&mut self.gpu, &mut self.runtime, scene, Moment::new(time).step, job)
    }

    /// The objects at a time, to which it must have advanced.
    pub fn colliders(&self, scene: &Scene, time: f64) -> Vec<Collider> {
        self.simulation.colliders(scene, Moment::new(time))
    }

    /// Takes hold of a ball or a collider, moves it, or lets go. It reaches its place by the next frame's time.
    pub fn hold(&mut self, drag: Option<SceneDrag>) {
        self.simulation.drag = drag.filter(|drag| match drag {
            SceneDrag::Ball { center, radius } => center.is_finite() && radius.is_finite(),
            SceneDrag::Collider(_) | SceneDrag::Brush => true,
        });
    }

    /// Adds a rigid body at the next step. It stays until the simulation starts again.
    pub fn throw_ball(&mut self, origin: Vec3, velocity: Vec3, radius: f32) {
        if origin.is_finite() && velocity.is_finite() && radius.is_finite() {
            self.simulation.throws.push(Throw { origin, velocity, radius });
        }
    }

    /// Leaves nothing of any earlier simulation, and no more room than a new player has.
    #[cfg(test)]
    pub(super) fn reset(&mut self, submission: Duration) {
        self.simulation = Simulation::default();
        self.pacing = WindowPacing::new(submission, true);
        self.culls = true;
        self.runtime.resize(Capacity {
            view_knots: KNOT_GRANULE,
            caster_knots: KNOT_GRANULE,
            ..self.runtime.capacity()
        });
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
