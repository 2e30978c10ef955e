//! The simulation runs the solver up to a time, in fixed steps from the start, so that a state does not depend on how
//! it was reached. It first starts a new run if the scene moves its blades differently. It then seeks to the latest
//! known state, and takes the steps that are left.

use std::ops::Range;
use std::time::{Duration, Instant};

use glam::UVec2;

use super::checkpoints::Checkpoints;
use super::motion::{ObjectMotion, SceneDrag, Throw};
use super::submit::{Cost, Submitter};
use crate::base::Job;
use crate::grass::runtime::Capacity;
use crate::grass::runtime::layout::MAX_POOL_TILES;
use crate::grass::scene::Moment;
use crate::grass::{Collider, Runtime, STEPS_PER_SECOND, Scene, SceneError};

/// The most seconds that one call will simulate.
pub(crate) const MAX_RUN: f64 = 3600.0;

/// What some steps took.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StepCost {
    /// Moving the objects, on the host.
    pub motion: Duration,
    pub solver: Cost,
}

pub(super) struct Simulation {
    /// The part of the scene that this run is of.
    mechanics: Option<Scene>,
    /// The tiles of each of its species.
    tiles: Vec<UVec2>,
    /// The first step that has not been taken.
    next_step: u64,
    motion: ObjectMotion,
    tiles_active: u32,
    checkpoints: Checkpoints,
    /// Whether something that is not in the scene has taken part in this run.
    is_live: bool,
    pub keeps_checkpoints: bool,
    pub drag: Option<SceneDrag>,
    pub throws: Vec<Throw>,
    /// Since somebody last took this.
    pub cost: StepCost,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            mechanics: None,
            tiles: Vec::new(),
            next_step: 0,
            motion: ObjectMotion::new(&Scene::bare()),
            tiles_active: 0,
            checkpoints: Checkpoints::default(),
            is_live: false,
            keeps_checkpoints: true,
            drag: None,
            throws: Vec::new(),
            cost: StepCost::default(),
        }
    }
}

impl Simulation {
    fn restart(&mut self, gpu: &Submitter, runtime: &mut Runtime, scene: &Scene) {
        self.next_step = 0;
        self.is_live = false;
        self.tiles_active = 0;
        self.motion = ObjectMotion::new(scene);
        // The pool takes next to no memory while there is nothing to simulate.
        let pool_tiles = if self.motion.is_empty() { 1 } else { MAX_POOL_TILES };
        runtime.resize(Capacity { pool_tiles, ..runtime.capacity() });
        gpu.submit(|encoder| runtime.empty_pool(encoder));
    }

    /// Goes on with the run if the scene moves its blades as before, apart from what is being dragged or painted.
    fn take_scene(&mut self, gpu: &Submitter, runtime: &mut Runtime, scene: &Scene) {
        let mechanics = scene.mechanics();
        if self.mechanics.as_ref() == Some(&mechanics) {
            return;
        }
        self.checkpoints = Checkpoints::default();
        let mut earlier = self.mechanics.replace(mechanics.clone()).unwrap_or_else(Scene::bare);
        let tiles: Vec<UVec2> = runtime.tilings().into_iter().map(|tiling| tiling.tiles).collect();
        let has_same_tiles = self.tiles == tiles;
        self.tiles = tiles;
        if self.drag == Some(SceneDrag::Brush)
            && has_same_tiles
            && earlier.mechanics_without_maps() == mechanics.mechanics_without_maps()
        {
            self.is_live = true;
            return;
        }
        if let Some(SceneDrag::Collider(index)) = self.drag
            && let (Some(before), Some(now)) = (earlier.colliders.get_mut(index), mechanics.colliders.get(index))
        {
            let distance = now.position.at(0.0) - before.position.at(0.0);
            before.position = now.position.clone();
            if earlier == mechanics {
                self.is_live = true;
                self.motion.drag_collider(index, distance);
                return;
            }
        }
        self.restart(gpu, runtime, scene);
    }

    /// Goes to the latest state that is known and not after a step, and returns the steps that are left to take.
    pub fn seek(
        &mut self,
        gpu: &Submitter,
        runtime: &mut Runtime,
        scene: &Scene,
        step: u64,
        job: &Job,
    ) -> Result<Range<u64>, SceneError> {
        self.take_scene(gpu, runtime, scene);
        let can_skip = self.checkpoints.before(step).is_some_and(|it| it.step > self.next_step && !self.is_live);
        if step + 1 < self.next_step || can_skip {
            self.restart(gpu, runtime, scene);
            if let Some(checkpoint) = self.checkpoints.before(step) {
                // Objects are cheap to move, so they are replayed and not stored.
                let mut motion = ObjectMotion::new(scene);
                for step in 0..=checkpoint.step {
                    job.proceed()?;
                    motion.advance(scene, step);
                }
                gpu.submit(|encoder| checkpoint.restore(encoder, runtime));
                self.motion = motion;
                self.next_step = checkpoint.step + 1;
            }
        }
        if self.is_idle() {
            let is_wanted = matches!(self.drag, Some(SceneDrag::Ball { .. })) || !self.throws.is_empty();
            self.next_step = self.next_step.max(if is_wanted { step } else { step + 1 });
        }
        let seconds = step.saturating_sub(self.next_step) as f64 / STEPS_PER_SECOND;
        if seconds > MAX_RUN {
            return Err(SceneError::RunTooLong { seconds, limit: MAX_RUN });
        }
        Ok(self.next_step..step + 1)
    }

    /// Takes the steps up to one, and waits for each. If cancelled, it can go on later from where it stopped.
    pub fn advance(
        &mut self,
        gpu: &mut Submitter,
        runtime: &mut Runtime,
        scene: &Scene,
        last: u64,
        job: &Job,
    ) -> Result<(), SceneError> {
        let steps = self.seek(gpu, runtime, scene, last, job)?;
        for step in steps.clone() {
            job.proceed()?;
            job.set_progress((step - steps.start) as f32 / (steps.end - steps.start) as f32);
            let start = Instant::now();
            self.is_live |= self.drag.is_some_and(|drag| drag != SceneDrag::Brush) || !self.throws.is_empty();
            self.motion.follow(self.drag, 1.0 / (steps.end - step) as f32);
            self.motion.advance(scene, step);
            for throw in self.throws.drain(..) {
                self.motion.throw(throw);
            }
            self.cost.motion += start.elapsed();
            self.next_step = step + 1;
            if !self.is_idle() {
                self.solve(gpu, runtime, step)?;
            }
        }
        Ok(())
    }

    fn solve(&mut self, gpu: &mut Submitter, runtime: &mut Runtime, step: u64) -> Result<(), SceneError> {
        runtime.resize(Capacity { pool_tiles: MAX_POOL_TILES, ..runtime.capacity() });
        self.cost.solver += gpu.run_timed(|encoder, marks| {
            runtime.record_step(encoder, step, self.motion.colliders(), marks.only_pass());
            runtime.record_counters(encoder);
        })?;
        let counters = runtime.settled_counters();
        self.tiles_active = counters.pool.tiles_active;
        if self.keeps_checkpoints && !self.is_live {
            self.checkpoints.offer(gpu, runtime, step, counters)?;
        }
        Ok(())
    }

    /// The colliders at the moment that was last advanced to.
    pub fn colliders(&self, scene: &Scene, moment: Moment) -> Vec<Collider> {
        let between = |it: Collider| Collider { position: it.previous.lerp(it.position, moment.step_share), ..it };
        self.motion.colored(scene).map(between).collect()
    }

    /// Whether there is nothing to simulate.
    fn is_idle(&self) -> bool {
        self.motion.is_empty() && self.tiles_active == 0
    }

    pub fn checkpoint_bytes(&self) -> u64 {
        self.checkpoints.bytes()
    }
}
