//! A [`Moment`] is a time in whole steps and a fraction, and a [`Track`] is a value that is sampled at those steps.

use std::sync::Arc;

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

use crate::base::{Key, KeyBuilder};

/// The fixed rate of the simulation, and of tracks.
pub(crate) const STEPS_PER_SECOND: f64 = 60.0;
/// A time this close to a step, in steps, was rounded on its way here and still means that step.
const ROUNDING: f64 = 1e-3;
/// About thirty years, within which a 64-bit time stays finer than that.
const MAX_SECONDS: f64 = 1e9;

/// A time, placed among the steps.
#[derive(Clone, Copy, Debug)]
pub(in crate::grass) struct Moment {
    pub seconds: f64,
    /// The first step that is not earlier.
    pub step: u64,
    /// How far the time lies from the step before to that one.
    pub step_share: f32,
}

impl Moment {
    pub fn new(seconds: f64) -> Self {
        let seconds = if seconds.is_nan() { 0.0 } else { seconds.clamp(-MAX_SECONDS, MAX_SECONDS) };
        let steps = seconds.max(0.0) * STEPS_PER_SECOND;
        if (steps - steps.round()).abs() < ROUNDING && seconds >= 0.0 {
            return Self::of_step(steps.round() as u64);
        }
        Self { seconds, step: steps.ceil() as u64, step_share: (1.0 + steps - steps.ceil()) as f32 }
    }

    pub fn of_step(step: u64) -> Self {
        Self { seconds: step as f64 / STEPS_PER_SECOND, step, step_share: 1.0 }
    }
}

/// A value over time, with a sample for each of a range of steps. Outside that range it keeps the nearest one. `T` is
/// made of floats alone, which are blended between two steps.
///
/// Tracks are compared by key, so that one with more samples of the same animation is still the same.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "StoredTrack<T>", into = "StoredTrack<T>")]
#[serde(bound(serialize = "T: Pod + Serialize", deserialize = "T: Pod + Deserialize<'de>"))]
pub(crate) struct Track<T> {
    key: Key,
    first_step: i64,
    /// There is at least one.
    samples: Arc<[T]>,
}

#[derive(Serialize, Deserialize)]
struct StoredTrack<T> {
    first_step: i32,
    samples: Vec<T>,
}

impl<T: Pod> Track<T> {
    pub fn constant(value: T) -> Self {
        Self { key: KeyBuilder::default().with_numbers(&[value]).key(), first_step: 0, samples: [value].into() }
    }

    /// Equal keys must stand for equal animations. It is `None` without samples.
    pub fn sampled(key: Key, first_step: i64, samples: Vec<T>) -> Option<Self> {
        (!samples.is_empty()).then(|| Self { key, first_step, samples: samples.into() })
    }

    /// The sample of a step, if it has one.
    pub fn sample(&self, step: i64) -> Option<T> {
        self.samples.get(usize::try_from(step - self.first_step).ok()?).copied()
    }

    pub fn at(&self, seconds: f64) -> T {
        let last = self.samples.len() - 1;
        let place = (seconds * STEPS_PER_SECOND - self.first_step as f64).clamp(0.0, last as f64);
        if (place - place.round()).abs() < ROUNDING {
            return self.samples[place.round() as usize];
        }
        let mut blended = [self.samples[place as usize]];
        let next = [self.samples[place.ceil() as usize]];
        let targets: &[f32] = bytemuck::cast_slice(&next);
        for (number, target) in bytemuck::cast_slice_mut::<T, f32>(&mut blended).iter_mut().zip(targets) {
            *number += (target - *number) * place.fract() as f32;
        }
        blended[0]
    }

    /// All the numbers of all its samples.
    pub(super) fn numbers(&self) -> impl Iterator<Item = f32> {
        bytemuck::cast_slice(&self.samples).iter().copied()
    }
}

impl<T> PartialEq for Track<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T: Pod> TryFrom<StoredTrack<T>> for Track<T> {
    type Error = &'static str;

    fn try_from(StoredTrack { first_step, samples }: StoredTrack<T>) -> Result<Self, Self::Error> {
        let key = KeyBuilder::default().with(first_step).with_numbers(&samples).key();
        Self::sampled(key, first_step.into(), samples).ok_or("a track has no samples")
    }
}

impl<T: Pod> From<Track<T>> for StoredTrack<T> {
    fn from(track: Track<T>) -> Self {
        Self { first_step: track.first_step as i32, samples: track.samples.to_vec() }
    }
}
