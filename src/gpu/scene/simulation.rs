//! Runs the solver up to a time, in fixed steps from the start, so that a state does not depend on how it was reached.

use glam::{Vec2, Vec3};
use wgpu::BufferUsages;

use super::SceneError;
use super::checkpoints::Checkpoints;
use super::device::{Gpu, dispatch};
use super::layout::{Obstacle, SolverTile, Tick};
use super::pipelines::Pipelines;
use super::stage::Stage;
use crate::base::Job;
use crate::grass::map::clean_color;
use crate::grass::motion::{Motion, Throw};
use crate::grass::objects::{Object, STEPS_PER_SECOND};
use crate::grass::pool::{POOL_TILES, Pool};
use crate::grass::tiles::TILE_BLADES;
use crate::grass::{Hand, KNOTS, Scene};

/// One packed `Strain` a knot.
pub(super) const SLOT_BYTES: usize = TILE_BLADES as usize * KNOTS * size_of::<[u32; 4]>();
const POOL_BYTES: usize = POOL_TILES as usize * SLOT_BYTES;
/// The steps between two looks at which tiles have come to rest. Each look waits for the device.
const RELEASE_INTERVAL: u64 = 8;
/// For how many steps a full pool is reported.
const WARNING_STEPS: u64 = 60;
/// The most seconds that one call will simulate.
const MAX_RUN: f64 = 3600.0;
/// Later than this, a 32-bit time no longer tells frames apart.
const MAX_TIME: f64 = 1e6;

/// A time, placed among the steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub seconds: f32,
    /// The first step that is not earlier.
    step: u64,
    /// How far the time lies from the step before to that one.
    pub step_share: f32,
}

impl Moment {
    pub fn new(seconds: f64) -> Self {
        let seconds = if seconds.is_nan() { 0.0 } else { seconds.clamp(-MAX_TIME, MAX_TIME) };
        let steps = seconds.max(0.0) * STEPS_PER_SECOND;
        // A time that was rounded on its way here still means its step.
        if (steps - steps.round()).abs() < 1e-3 && seconds >= 0.0 {
            return Self {
                seconds: (steps.round() / STEPS_PER_SECOND) as f32,
                step: steps.round() as u64,
                step_share: 1.0,
            };
        }
        Self { seconds: seconds as f32, step: steps.ceil() as u64, step_share: (1.0 + steps - steps.ceil()) as f32 }
    }
}

pub(super) struct Simulation {
    gpu: Gpu,
    /// The part of the scene that this run is of.
    mechanics: Scene,
    /// The first step that has not been taken.
    next_step: u64,
    motion: Motion,
    pub pool: Pool,
    /// The knots of the active tiles. It is a stub until the first tile is activated.
    pub strains: wgpu::Buffer,
    stirred: wgpu::Buffer,
    checkpoints: Checkpoints,
    /// Whether something that is not in the scene has taken part in this run.
    is_live: bool,
    pub hand: Option<Hand>,
    pub throws: Vec<Throw>,
}

impl Simulation {
    pub fn new(gpu: &Gpu) -> Self {
        let mechanics = Scene::default().mechanics();
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Self {
            gpu: gpu.clone(),
            motion: Motion::new(&mechanics),
            mechanics,
            next_step: 0,
            pool: Pool::default(),
            strains: gpu.buffer("grass pool", SLOT_BYTES, BufferUsages::STORAGE),
            stirred: gpu.buffer("stirred tiles", POOL_TILES as usize * size_of::<u32>(), usage),
            checkpoints: Checkpoints::default(),
            is_live: false,
            hand: None,
            throws: Vec::new(),
        }
    }

    pub fn restart(&mut self) {
        self.next_step = 0;
        self.is_live = false;
        self.motion = Motion::new(&self.mechanics);
        self.pool = Pool::default();
        if self.motion.is_empty() {
            self.strains = self.gpu.buffer("grass pool", SLOT_BYTES, BufferUsages::STORAGE);
        }
        self.gpu.submit(|encoder| encoder.clear_buffer(&self.stirred, 0, None));
    }

    /// Goes to the latest state that is known and not after a step.
    fn seek(&mut self, step: u64, job: &Job) -> Result<(), SceneError> {
        let ahead = self.checkpoints.latest(step).is_some_and(|it| it.step > self.next_step && !self.is_live);
        if step + 1 < self.next_step || ahead {
            self.restart();
            if let Some(checkpoint) = self.checkpoints.latest(step) {
                // Objects are cheap to move, so they are replayed and not stored.
                let mut motion = Motion::new(&self.mechanics);
                for step in 0..=checkpoint.step {
                    job.proceed()?;
                    motion.advance(step);
                }
                self.pool = checkpoint.restore(&self.gpu, &self.strains);
                (self.motion, self.next_step) = (motion, checkpoint.step + 1);
            }
        }
        if self.motion.is_empty() && self.pool.tiles().len() == 0 {
            self.next_step = self.next_step.max(step);
        }
        let seconds = step.saturating_sub(self.next_step) as f64 / STEPS_PER_SECOND;
        if seconds > MAX_RUN { Err(SceneError::RunTooLong { seconds, limit: MAX_RUN }) } else { Ok(()) }
    }

    /// Takes the steps up to a moment, and waits for them. If cancelled, it can go on later from where it stopped.
    pub fn advance(
        &mut self,
        stage: &Stage<'_>,
        pipelines: &Pipelines,
        to: Moment,
        job: &Job,
    ) -> Result<(), SceneError> {
        let mechanics = stage.scene.mechanics();
        if mechanics != self.mechanics {
            self.mechanics = mechanics;
            self.checkpoints = Checkpoints::default();
            self.restart();
        }
        self.seek(to.step, job)?;
        let (first, mut pending) = (self.next_step, None);
        for step in first..=to.step {
            job.proceed()?;
            job.set_progress((step - first) as f32 / (to.step - first + 1) as f32);
            self.is_live |= self.hand.is_some() || !self.throws.is_empty();
            self.motion.advance(step);
            self.motion.reach(self.hand, 1.0 / (to.step - step + 1) as f32);
            self.throws.drain(..).for_each(|throw| self.motion.throw(throw));
            let objects = self.motion.objects();
            self.pool.activate(step, &stage.stands, &objects);
            // The device works on one step while the next is prepared, and no further ahead.
            if let Some(earlier) = std::mem::replace(&mut pending, self.solve(stage, pipelines, step, &objects)) {
                self.gpu.wait(earlier)?;
            }
            self.next_step = step + 1;
            if step.is_multiple_of(RELEASE_INTERVAL) && self.pool.has_idle_tiles() {
                let stirred: Vec<u32> = self.gpu.read(&self.stirred, POOL_TILES as usize)?;
                self.pool.release(|slot| stirred[slot as usize] != step as u32);
            }
            if !self.is_live && !self.motion.is_empty() {
                self.checkpoints.offer(&self.gpu, step, &self.pool, &self.strains);
            }
        }
        pending.map_or(Ok(()), |last| self.gpu.wait(last))
    }

    fn solve(
        &mut self,
        stage: &Stage<'_>,
        pipelines: &Pipelines,
        step: u64,
        objects: &[Object],
    ) -> Option<wgpu::SubmissionIndex> {
        if self.pool.tiles().len() == 0 {
            return None;
        }
        if self.strains.size() < POOL_BYTES as u64 {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
            self.strains = self.gpu.buffer("grass pool", POOL_BYTES, usage);
        }
        let mut tiles = vec![Vec::new(); stage.stands.len()];
        let mut lists: Vec<u32> =
            if stage.scene.object_lists { Vec::new() } else { (0..objects.len() as u32).collect() };
        for (id, tile) in self.pool.tiles() {
            let mut list_start = 0;
            if stage.scene.object_lists {
                list_start = lists.len() as u32;
                lists.extend(&tile.demand.objects);
            }
            tiles[id.species].push(SolverTile {
                at: id.at(),
                run_start: stage.stands[id.species].grid.run_start(id.at()),
                dither: tile.dither,
                slot: tile.slot,
                is_new: (tile.activated == step).into(),
                list_start,
                list_end: lists.len() as u32,
            });
        }
        let tick = Tick { time: (step as f64 / STEPS_PER_SECOND) as f32, step: step as u32, padding: Vec2::ZERO };
        let tick = self.gpu.uniform("tick", &tick);
        let lists = self.gpu.storage("object lists", &lists);
        let obstacles = self.gpu.storage("obstacles", &objects.iter().map(obstacle).collect::<Vec<_>>());
        Some(self.gpu.submit(|encoder| {
            for (tiles, species) in tiles.iter().zip(&stage.species_groups).filter(|(tiles, _)| !tiles.is_empty()) {
                let active = self.gpu.storage("active tiles", tiles);
                let buffers = [&tick, &active, &lists, &obstacles, &self.strains, &self.stirred];
                let group = self.gpu.bind(&pipelines.layouts.solve, buffers.map(wgpu::Buffer::as_entire_binding));
                dispatch(encoder, &pipelines.solve, [&stage.land_group, species, &group], tiles.len() as u32);
            }
        }))
    }

    /// The objects at the moment that was last advanced to.
    pub fn objects(&self, scene: &Scene, moment: Moment) -> Vec<Object> {
        let between = |it: Object| Object { position: it.previous.lerp(it.position, moment.step_share), ..it };
        let mut objects: Vec<_> = self.motion.objects().into_iter().map(between).collect();
        // The run knows nothing of colours, so that they can change without restarting it.
        for (object, collider) in objects.iter_mut().zip(&scene.colliders) {
            object.color = clean_color(collider.color).truncate();
        }
        objects
    }

    pub fn is_pool_full(&self) -> bool {
        self.pool.overflowed.is_some_and(|step| self.next_step - step <= WARNING_STEPS)
    }

    pub fn bytes(&self) -> usize {
        (self.strains.size() + self.stirred.size()) as usize + self.pool.bytes() + self.checkpoints.bytes()
    }
}

fn obstacle(object: &Object) -> Obstacle {
    let trail = object.previous - object.position;
    let is_fast = trail.length() > (object.core.min_element() + object.radius) / 2.0;
    Obstacle {
        rotation: object.rotation.into(),
        position: object.position,
        radius: object.radius,
        core: object.core,
        padding: 0.0,
        trail: if is_fast { trail } else { Vec3::ZERO },
        more_padding: 0.0,
    }
}
