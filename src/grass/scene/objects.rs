//! Two kinds of object belong to a scene: colliders that stand or follow a path, and balls that are thrown.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use super::Track;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr, Serialize, Deserialize,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub(crate) enum ColliderShape {
    Sphere,
    /// Lies along x, or across its path like a roller.
    Capsule,
    Box,
}

/// The size and the turn of a collider.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct ColliderForm {
    /// For a box, half its side.
    pub radius: f32,
    /// The distance between the centres of a capsule's ends.
    pub length: f32,
    /// Stretches a box along its axes.
    pub proportions: Vec3,
    /// Turns it about x, then z, then y.
    pub rotation: Vec3,
}

/// An object that stands, or travels along a path, and pushes blades and rigid bodies aside.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct KinematicBody {
    /// Of the node that it comes from.
    pub name: String,
    pub shape: ColliderShape,
    pub form: Track<ColliderForm>,
    /// The centre, unless there is a path.
    pub position: Track<Vec3>,
    /// Points for the centre, evenly spaced by length. The object turns to face along them.
    pub path: Option<Vec<Vec3>>,
    /// The seconds that the path takes.
    pub duration: f32,
    /// On, the object rests on the terrain, whatever the y of its position or path.
    pub on_ground: bool,
    pub color: Vec4,
}

/// Balls thrown onto the terrain at time 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RigidBodies {
    pub count: u32,
    pub radius: f32,
    /// The extent along x and z, centred on the origin, over which they start.
    pub area: Vec2,
    pub seed: u32,
}
