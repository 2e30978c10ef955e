//! The ground. Past the field's edge it is mirrored, and levels out into a plain.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::map::Quantity;
use super::{Map, Mesh, Ray, Scene};

/// How far the plain reaches.
const HORIZON: f32 = 30_000.0;
const LEVEL_SAMPLES: u32 = 64;

/// The ground of a scene. Cheap to make.
#[derive(Clone, Debug, PartialEq)]
pub struct Terrain {
    pub(crate) map: Map<f32>,
    pub(crate) size: Vec2,
    /// The height of the plain.
    pub(crate) level: f32,
    repeat: f32,
}

impl Terrain {
    pub fn of(scene: &Scene) -> Self {
        let field = scene.fields.first().cloned().unwrap_or_default();
        let samples = field.terrain.scatter(LEVEL_SAMPLES).map(|height| f64::from(Quantity::Elevation.clean(height)));
        let level = (samples.sum::<f64>() / f64::from(LEVEL_SAMPLES)) as f32;
        Self { map: field.terrain, size: field.size.max(Vec2::splat(1e-3)), level, repeat: field.ground.repeat }
    }

    /// The height at an x and z.
    pub fn height(&self, at: Vec2) -> f32 {
        let centred = at / self.size;
        let mirrored = 1.0 - ((centred + 0.5).rem_euclid(Vec2::splat(2.0)) - 1.0).abs();
        let outside = (centred.abs().max_element() - 0.5).clamp(0.0, 1.0);
        let height = self.map.sample(mirrored, Quantity::Elevation);
        height + (self.level - height) * outside * outside * (3.0 - 2.0 * outside)
    }

    /// Where a ray first crosses the ground, from above or below.
    pub fn intersect(&self, ray: Ray) -> Option<Vec3> {
        let direction = ray.direction.try_normalize()?;
        let point = |distance: f32| ray.origin + direction * distance;
        let is_above = |distance: f32| point(distance).y > self.height(point(distance).xz());
        let starts_above = is_above(0.0);
        let mut near = 0.0;
        while near < HORIZON {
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

    /// The ground under the first field, with at most `cells` quads a side. Its UVs count the ground's repeats.
    pub fn mesh(&self, cells: u32) -> Mesh {
        let cells = cells.clamp(1, self.map.size().longer_side());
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

    /// Where to cut the drawn ground along one axis (0 for x, 1 for z): finely near the eye, and only at multiples
    /// of a power of two, so that the surface does not swim as the eye moves.
    pub(crate) fn grid_lines(&self, eye: Vec3, axis: usize) -> Vec<f32> {
        let (size, centre) = (self.size[axis], eye.xz()[axis].clamp(-HORIZON, HORIZON));
        let altitude = (eye.y - self.height(eye.xz())).abs();
        let finest = (size / self.map.size().longer_side() as f32).clamp(0.06, 4.0);
        let spacing = |at: f32| {
            let growth = if at.abs() < size && !self.map.is_constant() { 0.06 } else { 0.5 };
            // Never so far as to stride over the field.
            let stride = (at.abs() - size).max(0.0) + (size / 4.0).max(4.0);
            let wanted = ((at - centre).abs().max(altitude) * growth).min(stride).max(finest);
            wanted.log2().round().exp2()
        };
        let walk = |sign: f32| {
            std::iter::successors(Some(centre), move |&at| {
                let step = spacing(at);
                (at * sign < HORIZON).then(|| ((at * sign / step).floor() + 1.0) * step * sign)
            })
            .skip(1)
        };
        let mut lines: Vec<f32> = walk(-1.0).collect();
        lines.reverse();
        lines.extend((centre % spacing(centre) == 0.0).then_some(centre));
        lines.extend(walk(1.0));
        lines
    }
}
