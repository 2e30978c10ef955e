//! [`Terrain`] gives the ground's height and normal, the points where rays meet it, and its mesh. Past the field's edge
//! the ground is mirrored, and levels out into a plain.

use glam::{Affine3A, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::{Map, PropRole, Quantity, Ray, Scene};
use crate::base::mesh::SharedMesh;
use crate::grass::Mesh;
use crate::grass::random::even_point;

/// How far the plain reaches.
pub(in crate::grass) const PLAIN_EXTENT: f32 = 30_000.0;
const LEVEL_SAMPLES: u32 = 64;
/// A slope is measured this far to either side, as `normal_under` of the shaders does it.
const SLOPE_SPAN: f32 = 0.1;
/// A root that is farther from the terrain than this grows on a mesh.
const ROOT_TOLERANCE: f32 = 0.005;

/// A part of a prop, where it stands.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlacedMesh {
    pub mesh: SharedMesh,
    pub transform: Affine3A,
    /// Its place among the scene's props.
    pub prop: usize,
    pub is_surface: bool,
}

impl PlacedMesh {
    /// How far along a ray it lies. The ray's direction has length 1.
    pub fn hit(&self, ray: Ray) -> Option<f32> {
        let inverse = self.transform.inverse();
        let (direction, shrinking) = inverse.transform_vector3(ray.direction).normalize_and_length();
        let distance = self.mesh.rays().distance(inverse.transform_point3(ray.origin), direction, f32::MAX)?;
        Some(distance / shrinking)
    }
}

/// The ground of a scene. It is cheap to make.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Terrain {
    pub map: Map,
    pub size: Vec2,
    /// The height of the plain.
    pub plain_height: f32,
    pub is_present: bool,
    pub meshes: Vec<PlacedMesh>,
    repeat: f32,
}

impl Terrain {
    pub fn of(scene: &Scene) -> Self {
        let ground = &scene.ground;
        let size = ground.size.max(Vec2::splat(1e-3));
        let placed = scene.props.iter().enumerate().flat_map(|(index, prop)| {
            let transform = prop.transform();
            let is_surface = prop.role != PropRole::Obstacle;
            prop.parts.iter().map(move |part| PlacedMesh {
                mesh: scene.mesh(part.mesh).clone(),
                transform,
                prop: index,
                is_surface,
            })
        });
        let mut terrain = Self {
            map: ground.height.clone(),
            size,
            plain_height: 0.0,
            is_present: ground.is_present,
            meshes: placed.collect(),
            repeat: ground.material.repeat,
        };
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

    pub fn normal(&self, at: Vec2) -> Vec3 {
        let inner = (self.size / 2.0 - SLOPE_SPAN).max(Vec2::ZERO);
        let at = if at.abs().cmple(self.size / 2.0).all() { at.clamp(-inner, inner) } else { at };
        let rise = |axis: Vec2| self.height(at + axis * SLOPE_SPAN) - self.height(at - axis * SLOPE_SPAN);
        Vec3::new(-rise(Vec2::X), 2.0 * SLOPE_SPAN, -rise(Vec2::Y)).normalize()
    }

    fn surfaces(&self) -> impl Iterator<Item = &PlacedMesh> {
        self.meshes.iter().filter(|placed| placed.is_surface)
    }

    /// The height at which something that is set down comes to rest: on the terrain, or on a mesh with grass.
    pub fn top(&self, at: Vec2) -> f32 {
        let top_of = |surface: &PlacedMesh| {
            let start = surface.mesh.bounds().high.y + 1.0;
            Some(start - surface.hit(Ray { origin: Vec3::new(at.x, start, at.y), direction: Vec3::NEG_Y })?)
        };
        self.surfaces().filter_map(top_of).fold(self.height(at), f32::max)
    }

    pub fn buries(&self, point: Vec3) -> bool {
        self.is_present && point.y < self.height(point.xz())
    }

    /// Where a ray first crosses the terrain or a mesh with grass, from either side.
    pub fn intersect(&self, ray: Ray) -> Option<Vec3> {
        let ray = Ray { direction: ray.direction.try_normalize()?, ..ray };
        let hits = self.surfaces().filter_map(|surface| surface.hit(ray)).chain(self.hit(ray));
        Some(ray.origin + ray.direction * hits.min_by(f32::total_cmp)?)
    }

    fn hit(&self, ray: Ray) -> Option<f32> {
        let direction = ray.direction;
        let point = |distance: f32| ray.origin + direction * distance;
        let is_above = |distance: f32| point(distance).y > self.height(point(distance).xz());
        let starts_above = is_above(0.0);
        let mut near = 0.0;
        while self.is_present && near < PLAIN_EXTENT {
            let mut far = near + 0.02 + near * 0.005;
            if is_above(far) != starts_above {
                for _ in 0..20 {
                    let middle = (near + far) / 2.0;
                    if is_above(middle) == starts_above { near = middle } else { far = middle }
                }
                return Some(far);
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
        let is_on_surface = self.surfaces().next().is_some()
            && (!self.is_present || (root.y - self.height(root.xz())).abs() > ROOT_TOLERANCE);
        if is_over_mesh && !is_on_surface { self.mesh_height(root.xz(), cells) } else { root.y }
    }

    fn mesh_cells(&self, most: u32) -> u32 {
        most.clamp(1, self.map.size().longer_side())
    }
}
