//! The ground. Past the field's edge it is mirrored, and levels out into a plain.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::{Map, Quantity, Ray, Scene};
use crate::grass::Mesh;
use crate::grass::random::even_point;

/// How far the plain reaches.
pub(in crate::grass) const PLAIN_EXTENT: f32 = 30_000.0;
const LEVEL_SAMPLES: u32 = 64;

/// The ground of a scene. It is cheap to make.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Terrain {
    pub map: Map,
    pub size: Vec2,
    /// The height of the plain.
    pub plain_height: f32,
    repeat: f32,
}

impl Terrain {
    pub fn of(scene: &Scene) -> Self {
        let ground = &scene.ground;
        let size = ground.size.max(Vec2::splat(1e-3));
        let mut terrain = Self { map: ground.height.clone(), size, plain_height: 0.0, repeat: ground.repeat };
        let sample = |index| {
            let at = (even_point(index) * terrain.map.size().as_vec2()).as_uvec2();
            f64::from(terrain.map.texel(at.x, at.y, Quantity::Elevation).x)
        };
        terrain.plain_height = ((0..LEVEL_SAMPLES).map(sample).sum::<f64>() / f64::from(LEVEL_SAMPLES)) as f32;
        terrain
    }

    /// The height at an x and z.
    pub fn height(&self, at: Vec2) -> f32 {
        let centered = at / self.size;
        let mirrored = 1.0 - ((centered + 0.5).rem_euclid(Vec2::splat(2.0)) - 1.0).abs();
        let outside = (centered.abs().max_element() - 0.5).clamp(0.0, 1.0);
        let height = self.map.sample(mirrored, Quantity::Elevation).x;
        height + (self.plain_height - height) * outside * outside * (3.0 - 2.0 * outside)
    }

    /// Where a ray first crosses the ground, from above or below.
    pub fn intersect(&self, ray: Ray) -> Option<Vec3> {
        let direction = ray.direction.try_normalize()?;
        let point = |distance: f32| ray.origin + direction * distance;
        let is_above = |distance: f32| point(distance).y > self.height(point(distance).xz());
        let starts_above = is_above(0.0);
        let mut near = 0.0;
        while near < PLAIN_EXTENT {
            let mut far = near + 0.02 + near * 0.005;
            if is_above(far) != starts_above {
                for _ in 0..20 {
                    let middle = (near + far) / 2.0;
                    if is_above(middle) == starts_above { near = middle } else { far = middle }
                }
                return Some(point(far));
            }
            near = far;
        }
        None
    }

    /// The ground under the field, with at most `cells` quads a side. Its UVs count the ground's repeats.
    pub fn mesh(&self, cells: u32) -> Mesh {
        let cells = self.mesh_cells(cells);
        let step = self.size / cells as f32;
        let mut mesh = Mesh { indices: Mesh::grid_indices(cells + 1, cells + 1).collect(), ..Mesh::default() };
        for row in 0..=cells {
            for column in 0..=cells {
                let uv = Vec2::new(column as f32, row as f32) / cells as f32;
                let at = (uv - 0.5) * self.size;
                let slope = |offset: Vec2| {
                    let [from, to] = [at - offset, at + offset].map(|it| it.clamp(-self.size / 2.0, self.size / 2.0));
                    (self.height(to) - self.height(from)) / from.distance(to)
                };
                mesh.positions.push(Vec3::new(at.x, self.height(at), at.y));
                mesh.normals.push(Vec3::new(-slope(step * Vec2::X), 1.0, -slope(step * Vec2::Y)).normalize());
                mesh.colors.push(Vec4::ONE);
                mesh.uvs.push(uv * self.repeat);
            }
        }
        mesh
    }

    /// The height of [`Self::mesh`] at an x and z. Its triangles cut the corners of the map.
    pub fn mesh_height(&self, at: Vec2, cells: u32) -> f32 {
        let cells = self.mesh_cells(cells) as f32;
        let place = (at / self.size + 0.5) * cells;
        let cell = place.floor().clamp(Vec2::ZERO, Vec2::splat(cells - 1.0));
        let corner = |x: f32, z: f32| self.height(((cell + Vec2::new(x, z)) / cells - 0.5) * self.size);
        let within = (place - cell).clamp(Vec2::ZERO, Vec2::ONE);
        // Each quad is cut from its corner at greater x to that at greater z.
        let past_cut = within.element_sum() - 1.0;
        if past_cut <= 0.0 {
            -past_cut * corner(0.0, 0.0) + within.x * corner(1.0, 0.0) + within.y * corner(0.0, 1.0)
        } else {
            past_cut * corner(1.0, 1.0) + (1.0 - within.y) * corner(1.0, 0.0) + (1.0 - within.x) * corner(0.0, 1.0)
        }
    }

    /// The height at which a root stands on [`Self::mesh`].
    pub fn root_height(&self, root: Vec3, cells: u32) -> f32 {
        let is_over_mesh = root.xz().abs().cmple(self.size / 2.0).all();
        if is_over_mesh { self.mesh_height(root.xz(), cells) } else { root.y }
    }

    fn mesh_cells(&self, most: u32) -> u32 {
        most.clamp(1, self.map.size().longer_side())
    }
}
