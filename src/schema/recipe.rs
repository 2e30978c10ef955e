//! Grass nodes put a scene together through a [`Recipe`]. A scene is plain data, so its maps must be rendered and its
//! animations sampled before it exists, and a node gives the steps to take after that. [`Recipe::build`] runs those
//! steps in order on a bare scene, and hands each its maps and a way to sample animations into tracks.

use std::any::Any;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use bytemuck::Pod;

use crate::base::{Job, Key};
use crate::grass::{MAX_RUN, Map, STEPS_PER_SECOND, Scene, Track};
use crate::ir::{Raster, TaskError};

/// How far back an animation is sampled when no object needs its past. Only something dragged can then need any.
const RECENT_SECONDS: f64 = 1.0;

/// A value at any time, in seconds.
#[derive(Clone)]
pub struct Animation<T> {
    /// Equal keys stand for equal animations.
    pub key: Key,
    pub at: Arc<dyn Fn(f64) -> T + Send + Sync>,
}

/// What a part of a scene gets from a node's parameters.
#[derive(Clone)]
pub struct Timed<T> {
    /// At the time that the graph was lowered for.
    pub now: T,
    pub animation: Option<Animation<T>>,
}

/// What a scene is built for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeSpan {
    /// To be simulated up to a time, and shown then.
    Moment(f64),
    /// To be played from 0 to a time.
    Until(f64),
}

/// How much of an animation the scene's moment depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HistoryNeeded {
    None,
    Recent,
    All,
}

/// Samples animations into tracks. It keeps those of the last scene, so that a later frame only adds to them.
#[derive(Default)]
pub struct Sampler {
    earlier: BTreeMap<Key, Box<dyn Any + Send>>,
    current: BTreeMap<Key, Box<dyn Any + Send>>,
}

/// What a step of a recipe works with.
pub struct BuildInputs<'a> {
    /// One for each of the step's needs.
    pub maps: &'a [Map],
    sampler: &'a mut Sampler,
    span: TimeSpan,
    job: &'a Job,
}

impl BuildInputs<'_> {
    pub fn track<T: Pod + Send + Sync>(
        &mut self,
        timed: &Timed<T>,
        history: HistoryNeeded,
    ) -> Result<Track<T>, TaskError> {
        let (Some(animation), Some(steps)) = (&timed.animation, self.steps(history)) else {
            return Ok(Track::constant(timed.now));
        };
        let Sampler { earlier, current } = &mut *self.sampler;
        let known = current.get(&animation.key).or(earlier.get(&animation.key));
        let known: Option<&Track<T>> = known.and_then(|track| track.downcast_ref());
        let sample = |step: i64| known.and_then(|track| track.sample(step));
        let track = match known.filter(|_| sample(*steps.start()).and(sample(*steps.end())).is_some()) {
            Some(track) => track.clone(),
            None => {
                let seconds = steps.clone().filter(|&step| sample(step).is_none()).count() as f64 / STEPS_PER_SECOND;
                if seconds > MAX_RUN + RECENT_SECONDS {
                    let message = format!("{seconds:.0} seconds of animation are needed, and the limit is {MAX_RUN}");
                    return Err(TaskError::Failed(message));
                }
                let value = |step| {
                    self.job.proceed()?;
                    Ok(sample(step).unwrap_or_else(|| (animation.at)(step as f64 / STEPS_PER_SECOND)))
                };
                let samples = steps.clone().map(value).collect::<Result<_, TaskError>>()?;
                Track::sampled(animation.key, *steps.start(), samples).unwrap_or_else(|| Track::constant(timed.now))
            }
        };
        current.insert(animation.key, Box::new(track.clone()));
        Ok(track)
    }

    /// The steps to sample, unless the present value is enough.
    fn steps(&self, history: HistoryNeeded) -> Option<RangeInclusive<i64>> {
        let (start, end) = match (self.span, history) {
            (TimeSpan::Moment(_), HistoryNeeded::None) => return None,
            (TimeSpan::Moment(time), HistoryNeeded::Recent) => (time - RECENT_SECONDS, time),
            (TimeSpan::Moment(time), HistoryNeeded::All) => (time.clamp(-MAX_RUN, 0.0), time.max(0.0)),
            (TimeSpan::Until(time), _) => (0.0, time.max(0.0)),
        };
        Some((start * STEPS_PER_SECOND).floor() as i64..=(end * STEPS_PER_SECOND).ceil() as i64)
    }
}

/// A map that a recipe needs.
#[derive(Clone, Copy)]
pub struct RequiredMap {
    pub raster: Raster,
    /// Whether the host reads it too. Otherwise it can stay on the device.
    pub is_for_host: bool,
}

type BuildStep = dyn Fn(&mut Scene, &mut BuildInputs) -> Result<(), TaskError> + Send + Sync;

/// How to put something into a scene, once the passes that it needs have run.
#[derive(Clone, Default)]
pub struct Recipe {
    parts: Vec<Arc<RecipePart>>,
    /// The parameters that change in time, but that a scene holds at one moment only.
    pub untracked: Vec<UntrackedParam>,
}

#[derive(Clone, Debug)]
pub struct UntrackedParam {
    pub node: String,
    pub param: String,
}

struct RecipePart {
    needs: Vec<RequiredMap>,
    step: Box<BuildStep>,
}

impl Recipe {
    pub fn new(
        needs: Vec<RequiredMap>,
        step: impl Fn(&mut Scene, &mut BuildInputs) -> Result<(), TaskError> + Send + Sync + 'static,
    ) -> Self {
        Self { parts: vec![Arc::new(RecipePart { needs, step: Box::new(step) })], untracked: Vec::new() }
    }

    /// For a scene that exists already.
    pub fn of_scene(finished: Scene) -> Self {
        Self::new(Vec::new(), move |scene, _| {
            scene.clone_from(&finished);
            Ok(())
        })
    }

    pub fn then(mut self, next: Self) -> Self {
        self.parts.extend(next.parts);
        self.untracked.extend(next.untracked);
        self
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub fn needs(&self) -> impl Iterator<Item = RequiredMap> {
        self.parts.iter().flat_map(|part| part.needs.iter().copied())
    }

    /// `maps` are those of [`Self::needs`], in order.
    pub fn build(
        &self,
        mut maps: &[Map],
        span: TimeSpan,
        sampler: &mut Sampler,
        job: &Job,
    ) -> Result<Scene, TaskError> {
        sampler.earlier = std::mem::take(&mut sampler.current);
        let mut scene = Scene::bare();
        for part in &self.parts {
            let (own, rest) = maps.split_at(part.needs.len());
            (part.step)(&mut scene, &mut BuildInputs { maps: own, sampler, span, job })?;
            maps = rest;
        }
        Ok(scene)
    }
}
