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
    terrain: Terrain,
    bodies: Option<Bodies>,
    step: u64,
    hand: Option<Object>,
}

impl Motion {
    /// The objects at step 0.
    pub fn new(scene: &Scene) -> Self {
        let (colliders, terrain) = (scene.colliders.clone(), Terrain::of(scene));
        let mut motion = Self { colliders, terrain, bodies: None, step: 0, hand: None };
        if scene.bodies.iter().any(|group| group.count > 0) {
            motion.bodies = Some(Bodies::new(&scene.bodies, &motion.colliders(), &motion.terrain));
        }
        motion
    }

    pub fn is_empty(&self) -> bool {
        self.colliders.is_empty() && self.bodies.is_none() && self.hand.is_none()
    }

    pub fn throw(&mut self, throw: Throw) {
        let colliders = self.colliders();
        let bodies = self.bodies.get_or_insert_with(|| Bodies::new(&[], &colliders, &self.terrain));
        bodies.throw(throw.origin, throw.velocity, throw.radius);
    }

    /// Moves on to a step. Steps may be left out only while there are no objects.
    pub fn advance(&mut self, step: u64) {
        let is_later = std::mem::replace(&mut self.step, step) < step;
        let colliders = self.colliders();
        if let Some(bodies) = self.bodies.as_mut().filter(|_| is_later) {
            bodies.step(&colliders);
        }
    }

    /// Moves the hand a share of the way to where it is wanted.
    pub fn reach(&mut self, wanted: Option<Hand>, share: f32) {
        self.hand = wanted.map(|hand| {
            let previous = self.hand.map_or(hand.position, |object| object.position);
            Object::ball(previous.lerp(hand.position, share), previous, hand.radius, HAND_COLOR)
        });
    }

    /// The colliders, then the hand, then the balls.
    pub fn objects(&self) -> Vec<Object> {
        self.colliders().into_iter().chain(self.hand).chain(self.bodies.iter().flat_map(Bodies::objects)).collect()
    }

    fn colliders(&self) -> Vec<Object> {
        self.colliders.iter().map(|collider| collider.at_step(self.step, &self.terrain)).collect()
    }
}
