//! Simulates and draws a [`Scene`].
//!
//! Make one [`SceneRenderer`] for a device and keep it: it holds the pipelines, the uploaded maps and the simulation.
//!
//! - [`SceneRenderer::render`] gives the [`Frame`] for a [`Shot`].
//! - [`SceneRenderer::blade_curves`] and [`SceneRenderer::blade_mesh`] give the same blades for export.
//! - [`SceneRenderer::hold`] and [`SceneRenderer::throw_ball`] are for the preview. They
//!   act on the steps that follow, so the time must move on for them to show.
//!
//! Each call that takes a scene first sets the `stage` and brings the `simulation` to the time. Then `growth` turns
//! the wanted blades into knots, a batch at a time, for `draw` or `export` to use.

mod checkpoints;
mod device;
mod draw;
mod export;
mod framing;
mod growth;
mod layout;
mod maps;
mod pipelines;
mod props;
mod simulation;
mod solver;
mod stage;

#[cfg(test)]
mod tests;

use std::time::Instant;

use glam::Vec3;

pub use export::Curve;

use crate::base::{Cancelled, Job, Size};
use crate::grass::motion::Throw;
use crate::grass::{Hand, InvalidScene, Mesh, Scene, Window};
use device::Gpu;
use draw::Painter;
use growth::{Growth, Work};
use pipelines::Pipelines;
use simulation::{Moment, Simulation};
use stage::Stagehand;

/// Why a scene was not rendered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SceneError {
    #[error(transparent)]
    Invalid(#[from] InvalidScene),
    #[error("a frame of {size} was asked for, and each side must be from 1 to {limit} pixels")]
    FrameSize { size: Size, limit: u32 },
    #[error("{seconds:.0} seconds of collisions would have to be simulated, and the limit is {limit}")]
    RunTooLong { seconds: f64, limit: f64 },
    #[error("the graphics device failed: {0}")]
    Device(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl SceneError {
    fn device(error: impl std::fmt::Display) -> Self {
        Self::Device(error.to_string())
    }
}

/// Which picture of a scene is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    /// In seconds.
    pub time: f64,
    /// Of the whole picture.
    pub size: Size,
    /// The part of the picture to draw, or all of it. Windows fit together without seams.
    pub window: Option<Window>,
    /// From 0 to 1: roughly the share of the usual blades to draw. Below 1, LOD is always on.
    pub quality: f32,
}

impl Shot {
    /// The whole picture at full quality.
    pub fn new(time: f64, size: Size) -> Self {
        Self { time, size, window: None, quality: 1.0 }
    }

    fn window(&self) -> Window {
        self.window.unwrap_or(Window::whole(self.size))
    }
}

#[derive(Clone, Debug)]
pub struct Frame {
    /// `Rgba16Float`, for binding and copying: tone-mapped linear colour with alpha 1. No later frame overwrites it.
    pub texture: wgpu::Texture,
    pub counters: Counters,
}

/// What a frame took. Times run until the device has finished.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counters {
    /// Density times area, over all fields.
    pub blades_total: u64,
    /// Those that were left after culling and LOD, not counting the shadow map.
    pub blades_drawn: u64,
    pub tiles_active: u32,
    /// The CPU and GPU memory held for the patch, the maps, the batches, the pool and its checkpoints.
    pub grass_bytes: u64,
    /// For all the steps since the last frame. Zero without objects.
    pub simulate_ms: f64,
    /// Everything else.
    pub draw_ms: f64,
    /// Within the last second, objects reached more tiles than the pool holds, and some were not simulated.
    pub pool_full: bool,
}

pub struct SceneRenderer {
    gpu: Gpu,
    pipelines: Pipelines,
    stagehand: Stagehand,
    simulation: Simulation,
    growth: Growth,
    painter: Painter,
}

impl SceneRenderer {
    /// Makes every pipeline that any scene will need.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let gpu = Gpu { device: device.clone(), queue: queue.clone() };
        Self {
            pipelines: Pipelines::new(device),
            stagehand: Stagehand::new(&gpu),
            simulation: Simulation::new(&gpu),
            growth: Growth::new(&gpu),
            painter: Painter::new(&gpu),
            gpu,
        }
    }

    /// Simulates up to the shot's time, draws, and waits for the device.
    pub fn render(&mut self, scene: &Scene, shot: &Shot, job: &Job) -> Result<Frame, SceneError> {
        let (size, limit) = (shot.window().size, self.gpu.device.limits().max_texture_dimension_2d);
        if size.area() == 0 || size.longer_side() > limit {
            return Err(SceneError::FrameSize { size, limit });
        }
        let start = Instant::now();
        self.with_work(scene, shot.time, job, |work, painter, simulate_ms| {
            let (texture, drawn) = painter.draw(work, shot)?;
            let counters = Counters {
                blades_total: work.stage.blades(),
                blades_drawn: drawn.into(),
                tiles_active: work.simulation.pool.tiles().len() as u32,
                grass_bytes: (work.stage.bytes + work.simulation.bytes() + work.growth.bytes()) as u64,
                simulate_ms,
                draw_ms: milliseconds(start) - simulate_ms,
                pool_full: work.simulation.is_pool_full(),
            };
            Ok(Frame { texture, counters })
        })
    }

    /// Hands every blade at a time to `take`, some thousands at once, in an order that does not depend on the time.
    pub fn blade_curves<E: From<SceneError>>(
        &mut self,
        scene: &Scene,
        time: f64,
        job: &Job,
        take: impl FnMut(&[Curve]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.with_work(scene, time, job, |work, _, _| work.curves(take))
    }

    /// The blades at a time as two-sided triangles: at most `budget` of them, thinned evenly and widened to match.
    pub fn blade_mesh(&mut self, scene: &Scene, time: f64, budget: u32, job: &Job) -> Result<Mesh, SceneError> {
        let scene = Scene { debug: crate::grass::DebugView::None, ..scene.clone() };
        self.with_work(&scene, time, job, |work, _, _| work.mesh(budget))
    }

    /// Takes hold of a ball or a collider, moves it, or lets go. It reaches its place by the next frame's time.
    pub fn hold(&mut self, hand: Option<Hand>) {
        self.simulation.hand = hand.filter(|hand| match hand {
            Hand::Ball { centre, radius } => centre.is_finite() && radius.is_finite(),
            Hand::Collider(_) => true,
        });
    }

    /// Adds a rigid body at the next step. It stays until the simulation starts again.
    pub fn throw_ball(&mut self, origin: Vec3, velocity: Vec3, radius: f32) {
        if origin.is_finite() && velocity.is_finite() && radius.is_finite() {
            self.simulation.throws.push(Throw { origin, velocity, radius });
        }
    }

    /// Brings the scene to a time, and passes it on with the milliseconds that the simulation took.
    fn with_work<T, E: From<SceneError>>(
        &mut self,
        scene: &Scene,
        time: f64,
        job: &Job,
        then: impl FnOnce(&Work<'_>, &mut Painter, f64) -> Result<T, E>,
    ) -> Result<T, E> {
        let Self { gpu, pipelines, stagehand, simulation, growth, painter } = self;
        let (stage, moment) = (&stagehand.set(scene, pipelines)?, Moment::new(time));
        let (start, was_idle) = (Instant::now(), simulation.is_idle());
        simulation.advance(stage, pipelines, moment, job)?;
        stage.blow(gpu, moment.seconds);
        let simulate_ms = if was_idle && simulation.is_idle() { 0.0 } else { milliseconds(start) };
        then(&Work { gpu, pipelines, stage, simulation, growth, moment, job }, painter, simulate_ms)
    }
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}
