//! The runtime records the steps of the simulation here, and keeps the clock that says when they are due.

use glam::{UVec2, Vec3};
use wgpu::{CommandEncoder, ComputePassTimestampWrites};

use super::layout::{StepUniforms, WindUniforms};
use super::resources::{Binding, ResourceOwner};
use super::{Collider, Runtime};
use crate::grass::Error;
use crate::grass::scene::{MAX_COLLIDERS, Moment};

/// A slow frame takes no more steps than this, or the next would be slower still.
pub(in crate::grass) const MOST_STEPS: u64 = 4;

/// Where a collider was at the last step.
#[derive(Clone, Copy)]
struct LastPlace {
    id: u64,
    position: Vec3,
}

/// A game's time, and its colliders.
#[derive(Default)]
pub(super) struct Clock {
    pub seconds: f64,
    /// The first step that has not been taken.
    next_step: u64,
    /// Those of the latest frame.
    pub colliders: Vec<Collider>,
    /// Sorted by id.
    last_places: Vec<LastPlace>,
}

impl Clock {
    /// A collider a share of the way from where it was at the last step. One that is new has always been where it is.
    fn interpolated(&self, collider: &Collider, step: u64, steps: u64) -> Collider {
        let known = self.last_places.binary_search_by_key(&collider.id, |place| place.id);
        let start = known.map_or(collider.position, |index| self.last_places[index].position);
        let after = |taken: u64| start + (collider.position - start) * (taken as f32 / steps as f32);
        Collider { previous: after(step), position: after(step + 1), ..*collider }
    }

    /// Colliders that share an id cannot be told apart, so none of them is followed.
    fn remember_places(&mut self) {
        let places = &mut self.last_places;
        places.clear();
        places.extend(self.colliders.iter().map(|it| LastPlace { id: it.id, position: it.position }));
        places.sort_unstable_by_key(|place| place.id);
        places.dedup_by(|later, first| {
            let is_same = later.id == first.id;
            if is_same {
                first.position = Vec3::NAN;
            }
            is_same
        });
        places.retain(|place| !place.position.is_nan());
    }
}

impl Runtime {
    /// Moves the time on by `seconds`, and records the steps of the simulation that fall due.
    ///
    /// Pass all the colliders that there are now, in any order. They may come and go from frame to frame. Blades are
    /// simulated 60 times a second whatever your frame rate, and a frame takes at most four of those steps.
    ///
    /// It fails, and changes nothing, if the time is negative, a number is not finite, or there are more than 4,096
    /// colliders.
    pub fn step(&mut self, encoder: &mut CommandEncoder, seconds: f32, colliders: &[Collider]) -> Result<(), Error> {
        if !(0.0..f32::INFINITY).contains(&seconds) {
            return Err(Error::argument(format!("a step of {seconds} seconds was asked for, and time only moves on")));
        }
        if colliders.len() > MAX_COLLIDERS {
            let count = colliders.len();
            return Err(Error::argument(format!("there are {count} colliders, and the limit is {MAX_COLLIDERS}")));
        }
        if let Some(stray) = colliders.iter().find(|collider| !collider.is_usable()) {
            return Err(Error::argument(format!("a number of the collider {} is not finite, or is vast", stray.id)));
        }
        let mut clock = std::mem::take(&mut self.clock);
        clock.seconds += f64::from(seconds);
        clock.colliders.clear();
        clock.colliders.extend_from_slice(colliders);
        let end = Moment::new(clock.seconds).step + 1;
        let steps = end.saturating_sub(clock.next_step).min(MOST_STEPS);
        for step in 0..steps {
            let placed = colliders.iter().map(|collider| clock.interpolated(collider, step, steps));
            self.record_step(encoder, end - steps + step, placed, None);
        }
        if steps > 0 {
            clock.next_step = end;
            clock.remember_places();
        }
        self.clock = clock;
        Ok(())
    }

    pub(in crate::grass) fn record_step(
        &mut self,
        encoder: &mut CommandEncoder,
        step: u64,
        colliders: impl Iterator<Item = Collider>,
        timestamps: Option<ComputePassTimestampWrites>,
    ) {
        self.instances.clear();
        self.instances.extend(colliders.take(MAX_COLLIDERS).map(|collider| collider.instance()));
        let seconds = Moment::of_step(step).seconds;
        let uniforms = StepUniforms {
            wind: WindUniforms::new(self.scene.wind.state.at(seconds), seconds),
            collider_count: self.instances.len() as u32,
            uses_lists: self.scene.object_lists.into(),
            padding: UVec2::ZERO,
        };
        self.uploader.write(encoder, self.resources.buffer(Binding::Stepping, ResourceOwner::Step), &[uniforms]);
        self.uploader.write(encoder, self.resources.buffer(Binding::Colliders, ResourceOwner::Step), &self.instances);
        self.recordings.step.play(encoder, timestamps);
    }

    /// Releases every tile.
    pub(in crate::grass) fn empty_pool(&self, encoder: &mut CommandEncoder) {
        for binding in [Binding::Pool, Binding::Slots, Binding::TileTable] {
            encoder.clear_buffer(self.resources.buffer(binding, ResourceOwner::Shared), 0, None);
        }
    }
}
