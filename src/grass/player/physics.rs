//! The rapier crate moves balls over the terrain. Colliders push them, and the grass does not.

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};
use rapier3d::parry::utils::Array2;
use rapier3d::prelude::{ColliderBuilder, PhysicsWorld, Pose, RigidBodyBuilder, RigidBodyHandle, Rotation, Vector};

use crate::grass::random::{HashRng, even_point};
use crate::grass::runtime::LEAST_RADIUS;
use crate::grass::scene::PlacedMesh;
use crate::grass::{Collider, RigidBodies, STEPS_PER_SECOND, Terrain};

/// The most cells along a side of the height field.
const GROUND_CELLS: u32 = 384;
/// The height field's extent, in field sizes.
const GROUND_SPAN: f32 = 1.5;
/// Where a ball that has rolled off a floating mesh stays.
const FARTHEST_FALL: f32 = 30_000.0;
const COLORS: [Vec3; 6] = [
    Vec3::new(0.7, 0.06, 0.04),
    Vec3::new(0.85, 0.5, 0.04),
    Vec3::new(0.04, 0.2, 0.62),
    Vec3::new(0.8, 0.78, 0.72),
    Vec3::new(0.82, 0.2, 0.03),
    Vec3::new(0.03, 0.42, 0.48),
];

pub(super) struct Physics {
    world: PhysicsWorld,
    terrain: Terrain,
    balls: Vec<Ball>,
    /// One for each of the scene's colliders.
    kinematic_bodies: Vec<RigidBodyHandle>,
}

struct Ball {
    handle: RigidBodyHandle,
    collider: Collider,
}

impl Physics {
    pub fn new(groups: &[RigidBodies], colliders: &[Collider], terrain: &Terrain) -> Self {
        let mut world = PhysicsWorld::new();
        world.integration_parameters.dt = (1.0 / STEPS_PER_SECOND) as f32;
        if terrain.is_present {
            add_ground(&mut world, terrain);
        }
        for placed in &terrain.meshes {
            add_mesh(&mut world, placed);
        }
        let mut kinematic_bodies = Vec::new();
        for collider in colliders {
            let core = collider.core.max(Vec3::splat(LEAST_RADIUS));
            let shape = ColliderBuilder::round_cuboid(core.x, core.y, core.z, collider.radius);
            let (handle, _) = world.insert(RigidBodyBuilder::kinematic_position_based().pose(pose(collider)), shape);
            kinematic_bodies.push(handle);
        }
        let mut physics = Self { world, terrain: terrain.clone(), balls: Vec::new(), kinematic_bodies };
        for (group, index) in groups.iter().zip(0_u32..) {
            physics.scatter(group, HashRng::new(group.seed ^ index.rotate_right(8)));
        }
        physics
    }

    fn scatter(&mut self, group: &RigidBodies, mut random: HashRng) {
        let shift = Vec2::new(random.unit(), random.unit());
        let area = group.area.max(Vec2::ZERO);
        // Where the area is too small for all of them, they start in layers.
        let layer = (area.element_product() / (4.0 * group.radius).powi(2)).max(1.0);
        for index in 0..group.count {
            let at = ((even_point(index) + shift).fract() - 0.5) * area;
            let drop = 0.8 + 2.2 * random.unit() + group.radius * (1.0 + 2.5 * (index as f32 / layer).floor());
            let velocity = Vec3::new(random.signed() * 2.2, random.unit() * 1.5, random.signed() * 2.2);
            self.throw(Vec3::new(at.x, self.terrain.top(at) + drop, at.y), velocity, group.radius);
        }
    }

    pub fn throw(&mut self, origin: Vec3, velocity: Vec3, radius: f32) {
        let color = COLORS[self.balls.len() % COLORS.len()];
        let mut random = HashRng::new(self.balls.len() as u32);
        let rotation = Quat::from_scaled_axis(2.0 * Vec3::new(random.signed(), random.signed(), random.signed()));
        let collider = Collider { rotation, is_striped: true, ..Collider::ball(origin, radius, color) };
        // The angular damping stands in for the drag of the turf.
        let body = RigidBodyBuilder::dynamic().pose(pose(&collider)).linvel(vector(velocity)).angular_damping(1.6);
        let shape = ColliderBuilder::ball(collider.radius).restitution(0.5).friction(0.9);
        let (handle, _) = self.world.insert(body, shape);
        self.balls.push(Ball { handle, collider });
    }

    /// Moves on by one step, at the end of which the scene's colliders are as given.
    pub fn step(&mut self, colliders: &[Collider]) {
        for (&handle, collider) in self.kinematic_bodies.iter().zip(colliders) {
            self.world.bodies[handle].set_next_kinematic_position(pose(collider));
        }
        self.world.step();
        for Ball { handle, collider } in &mut self.balls {
            let body = &self.world.bodies[*handle];
            let position = Vec3::from_array(body.translation().to_array());
            if position.is_finite() {
                // The height field is coarser than the terrain and ends sooner, and a hard landing sinks in.
                let lowest = if self.terrain.is_present {
                    self.terrain.height(position.xz()) + collider.radius
                } else {
                    -FARTHEST_FALL
                };
                collider.previous = collider.position;
                collider.position = position.with_y(position.y.max(lowest));
                collider.rotation = Quat::from_array(body.rotation().to_array());
            }
        }
    }

    pub fn colliders(&self) -> impl Iterator<Item = Collider> {
        self.balls.iter().map(|ball| ball.collider)
    }
}

fn add_ground(world: &mut PhysicsWorld, terrain: &Terrain) {
    let mut floor = terrain.plain_height;
    if !terrain.map.is_constant() {
        let side = (2 * terrain.map.size().longer_side()).min(GROUND_CELLS) as usize + 1;
        let span = terrain.size * GROUND_SPAN;
        let point = |index: usize| Vec2::new((index / side) as f32, (index % side) as f32) / (side - 1) as f32;
        let heights: Vec<_> = (0..side * side).map(|index| terrain.height((point(index) - 0.5) * span)).collect();
        floor = heights.iter().copied().fold(floor, f32::min);
        let shape = ColliderBuilder::heightfield(Array2::new(side, side, heights), Vector::new(span.x, 1.0, span.y));
        world.insert(RigidBodyBuilder::fixed(), shape.friction(0.9));
    }
    let plain = ColliderBuilder::new(rapier3d::prelude::SharedShape::halfspace(Vector::Y)).friction(0.9);
    world.insert(RigidBodyBuilder::fixed().translation(Vector::Y * floor), plain);
}

fn add_mesh(world: &mut PhysicsWorld, PlacedMesh { mesh, transform, .. }: &PlacedMesh) {
    let vertices = mesh.positions.iter().map(|&position| vector(transform.transform_point3(position))).collect();
    // It fails only for a mesh without triangles, which stops nothing.
    if let Ok(shape) = ColliderBuilder::trimesh(vertices, mesh.triangles().to_vec()) {
        world.insert(RigidBodyBuilder::fixed(), shape.friction(0.9));
    }
}

fn vector(value: Vec3) -> Vector {
    Vector::from_array(value.to_array())
}

fn pose(collider: &Collider) -> Pose {
    Pose::from_parts(vector(collider.position), Rotation::from_array(collider.rotation.to_array()))
}
