//! Where every object is, step by step: colliders, rigid bodies, and what is thrown or dragged in the preview.

use glam::Vec3;

use super::bodies::Bodies;
use super::objects::{Hand, Object};
use super::{Collider, Scene, Terrain};

const HAND_COLOR: Vec3 = Vec3::new(0.8, 0.78, 0.72);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Throw {
    pub origin: Vec3,
    pub velocity: Vec3,
    pub radius: f32,
}

pub(crate) struct Motion {
    colliders: Vec<Collider>,
    /// The colliders at this step.
    placed: Vec<Object>,
    terrain: Terrain,
    bodies: Option<Bodies>,
    step: u64,
    hand: Option<Object>,
}

impl Motion {
    /// The objects at step 0.
    pub fn new(scene: &Scene) -> Self {
        let (colliders, terrain) = (scene.colliders.clone(), Terrain::of(scene));
        let placed: Vec<Object> = colliders.iter().map(|collider| collider.at_step(0, &terrain)).collect();
        let has_bodies = scene.bodies.iter().any(|group| group.count > 0);
        let bodies = has_bodies.then(|| Bodies::new(&scene.bodies, &placed, &terrain));
        Self { colliders, placed, terrain, bodies, step: 0, hand: None }
    }

    pub fn is_empty(&self) -> bool {
        self.colliders.is_empty() && self.bodies.is_none() && self.hand.is_none()
    }

    pub fn throw(&mut self, throw: Throw) {
        let bodies = self.bodies.get_or_insert_with(|| Bodies::new(&[], &self.placed, &self.terrain));
        bodies.throw(throw.origin, throw.velocity, throw.radius);
    }

    /// Moves on to a step. Steps may be left out only while there are no objects.
    pub fn advance(&mut self, step: u64) {
        if std::mem::replace(&mut self.step, step) >= step {
            return;
        }
        for (object, collider) in self.placed.iter_mut().zip(&self.colliders) {
            *object = Object { previous: object.position, ..collider.at_step(step, &self.terrain) };
        }
        if let Some(bodies) = &mut self.bodies {
            bodies.step(&self.placed);
        }
    }

    /// Moves the hand, and any collider that was dragged, a share of the way to where it is wanted.
    pub fn reach(&mut self, hand: Option<Hand>, wanted: &[Collider], share: f32) {
        for (collider, wanted) in self.colliders.iter_mut().zip(wanted) {
            collider.position = wanted.position + (collider.position - wanted.position) * (1.0 - share);
        }
        let Some(Hand::Ball { centre, radius }) = hand else { return self.hand = None };
        let previous = self.hand.map_or(centre, |object| object.position);
        self.hand = Some(Object::ball(previous.lerp(centre, share), previous, radius, HAND_COLOR));
    }

    /// The colliders, then the hand, then the balls.
    pub fn objects(&self) -> Vec<Object> {
        self.placed.iter().copied().chain(self.hand).chain(self.bodies.iter().flat_map(Bodies::objects)).collect()
    }
}
