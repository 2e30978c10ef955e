//! Runs the solver up to a time, in fixed steps from the start, so that a state does not depend on how it was reached.

use super::SceneError;
use super::checkpoints::Checkpoints;
use super::device::Gpu;
use super::pipelines::Pipelines;
use super::solver::Solver;
use super::stage::Stage;
use crate::base::Job;
use crate::grass::map::clean_color;
use crate::grass::motion::{Motion, Throw};
use crate::grass::objects::{Object, STEPS_PER_SECOND};
use crate::grass::pool::Pool;
use crate::grass::{Hand, Scene};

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
    pub solver: Solver,
    checkpoints: Checkpoints,
    /// Whether something that is not in the scene has taken part in this run.
    is_live: bool,
    pub hand: Option<Hand>,
    pub throws: Vec<Throw>,
}

impl Simulation {
    pub fn new(gpu: &Gpu) -> Self {
        let mechanics = Scene::default().mechanics();

        Self {
            gpu: gpu.clone(),
            motion: Motion::new(&mechanics),
            mechanics,
            next_step: 0,
            pool: Pool::default(),
            solver: Solver::new(gpu),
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
            self.solver = Solver::new(&self.gpu);
        }
        self.solver.rewind();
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
                self.pool = checkpoint.restore(&self.gpu, &self.solver.strains);
                (self.motion, self.next_step) = (motion, checkpoint.step + 1);
            }
        }
        if self.is_idle() {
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
            let is_dragged = matches!(self.hand, Some(Hand::Collider(index))
                if self.mechanics.differs_only_by_moving(index, &mechanics));
            self.mechanics = mechanics;
            self.checkpoints = Checkpoints::default();
            if is_dragged { self.is_live = true } else { self.restart() }
        }
        self.seek(to.step, job)?;
        let (first, mut pending) = (self.next_step, None);
        for step in first..=to.step {
            job.proceed()?;
            job.set_progress((step - first) as f32 / (to.step - first + 1) as f32);
            self.is_live |= self.hand.is_some() || !self.throws.is_empty();
            self.motion.reach(self.hand, &self.mechanics.colliders, 1.0 / (to.step - step + 1) as f32);
            self.motion.advance(step);
            self.throws.drain(..).for_each(|throw| self.motion.throw(throw));
            let objects = self.motion.objects();
            self.pool.activate(step, &stage.stands, &objects);
            let submission = self.solver.solve(stage, pipelines, step, &self.pool, &objects);
            // The device works on one step while the next is prepared, and no further ahead.
            if let Some(earlier) = std::mem::replace(&mut pending, submission) {
                self.gpu.wait(earlier)?;
            }
            self.next_step = step + 1;
            if step.is_multiple_of(RELEASE_INTERVAL) && self.pool.has_idle_tiles() {
                self.solver.release(&mut self.pool, step)?;
            }
            if !self.is_live && !self.motion.is_empty() {
                self.checkpoints.offer(&self.gpu, step, &self.pool, &self.solver.strains);
            }
        }
        pending.map_or(Ok(()), |last| self.gpu.wait(last))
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

    /// Whether there is nothing to simulate.
    pub fn is_idle(&self) -> bool {
        self.motion.is_empty() && self.pool.tiles().len() == 0
    }

    pub fn is_pool_full(&self) -> bool {
        self.pool.overflowed.is_some_and(|step| self.next_step - step <= WARNING_STEPS)
    }

    pub fn bytes(&self) -> usize {
        self.solver.bytes() + self.pool.bytes() + self.checkpoints.bytes()
    }
}
