//! [`ObjectMotion`] works out where every object is, step by step: colliders, rigid bodies, and what is thrown or
//! dragged in the preview.

use glam::Vec3;

use super::physics::Physics;
use crate::grass::scene::Moment;
use crate::grass::{Collider, Quantity, Scene, Terrain};

const DRAGGED_COLOR: Vec3 = Vec3::new(0.8, 0.78, 0.72);

/// What is held and moved from outside the scene, such as by the mouse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SceneDrag {
    Ball {
        center: Vec3,
        radius: f32,
    },
    /// The collider at this index. A new position for it is a move through the grass, and starts no new run.
    Collider(usize),
    /// Changed maps start no new run either, unless they lay the tiles out anew.
    Brush,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Throw {
    pub origin: Vec3,
    pub velocity: Vec3,
    pub radius: f32,
}

pub(in crate::grass) struct ObjectMotion {
    /// The scene's colliders at this step.
    placed: Vec<Collider>,
    /// How far each of them still is from where it has been dragged to.
    lags: Vec<Vec3>,
    terrain: Terrain,
    physics: Option<Physics>,
    step: u64,
    dragged_ball: Option<Collider>,
}

impl ObjectMotion {
    /// The objects at step 0.
    pub fn new(scene: &Scene) -> Self {
        let terrain = Terrain::of(scene);
        let placed: Vec<Collider> = scene.colliders.iter().map(|body| body.at(0.0, Vec3::ZERO, &terrain)).collect();
        let has_bodies = scene.bodies.iter().any(|group| group.count > 0);
        let physics = has_bodies.then(|| Physics::new(&scene.bodies, &placed, &terrain));
        Self { lags: vec![Vec3::ZERO; placed.len()], placed, terrain, physics, step: 0, dragged_ball: None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.placed.is_empty() && self.physics.is_none() && self.dragged_ball.is_none()
    }

    pub(super) fn throw(&mut self, throw: Throw) {
        let physics = self.physics.get_or_insert_with(|| Physics::new(&[], &self.placed, &self.terrain));
        physics.throw(throw.origin, throw.velocity, throw.radius);
    }

    /// Moves on to a step. Steps may be left out only while there are no objects.
    pub fn advance(&mut self, scene: &Scene, step: u64) {
        let earlier_step = std::mem::replace(&mut self.step, step);
        if earlier_step >= step {
            return;
        }
        let seconds = Moment::of_step(step).seconds;
        for ((collider, body), &lag) in self.placed.iter_mut().zip(&scene.colliders).zip(&self.lags) {
            *collider = Collider { previous: collider.position, ..body.at(seconds, lag, &self.terrain) };
        }
        if let Some(physics) = &mut self.physics {
            physics.step(&self.placed);
        }
    }

    /// Takes note that a collider's position has moved by `distance`, which it has yet to travel.
    pub(super) fn drag_collider(&mut self, index: usize, distance: Vec3) {
        self.lags[index] -= distance;
    }

    /// Moves the dragged ball, and any collider that was dragged, a share of the way to where it is wanted.
    pub(super) fn follow(&mut self, drag: Option<SceneDrag>, share: f32) {
        for lag in &mut self.lags {
            *lag *= 1.0 - share;
        }
        let Some(SceneDrag::Ball { center, radius }) = drag else {
            self.dragged_ball = None;
            return;
        };
        let previous = self.dragged_ball.map_or(center, |ball| ball.position);
        self.dragged_ball =
            Some(Collider { previous, ..Collider::ball(previous.lerp(center, share), radius, DRAGGED_COLOR) });
    }

    /// As [`Self::colliders`], in the scene's colours. The run knows nothing of those, so that they can change without
    /// restarting it.
    pub fn colored(&self, scene: &Scene) -> impl Iterator<Item = Collider> {
        self.colliders().enumerate().map(|(index, collider)| match scene.colliders.get(index) {
            Some(body) => Collider { color: body.color.truncate().map(|it| Quantity::Color.clean(it)), ..collider },
            None => collider,
        })
    }

    /// The scene's own, then the dragged ball, then the rigid bodies.
    pub fn colliders(&self) -> impl Iterator<Item = Collider> {
        self.placed.iter().copied().chain(self.dragged_ball).chain(self.physics.iter().flat_map(Physics::colliders))
    }
}
