//! A material is shown and exported on a sphere, a cube, a cylinder or a plane, whose meshes are built here.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::Mesh;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    strum::VariantArray,
    strum::IntoStaticStr,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "snake_case")]
pub enum Shape {
    Sphere,
    Cube,
    Cylinder,
    Plane,
    /// The one that is wired to a material. Without one it is the sphere.
    Mesh,
}

impl Shape {
    /// What stands in for it where there is no mesh.
    pub fn built_in(self) -> Self {
        if self == Self::Mesh { Self::Sphere } else { self }
    }

    /// The length of surface that one repeat of the texture covers.
    pub fn repeat_width(self) -> f32 {
        match self {
            Self::Sphere | Self::Mesh => PI,
            Self::Cube => 2.0 * CUBE_HALF_SIDE,
            Self::Cylinder => 2.0 * CYLINDER_RADIUS,
            Self::Plane => 2.0,
        }
    }
}

struct Vertex {
    position: Vec3,
    normal: Vec3,
    tangent: Vec3,
    uv: Vec2,
    freedom: f32,
}

impl Mesh {
    /// It is about 2 units across, and centred on the origin. `detail` is the number of quads across one repeat of the texture.
    pub fn of(shape: Shape, detail: u32) -> Self {
        let mut mesh = Self::default();
        match shape {
            Shape::Sphere | Shape::Mesh => mesh.add_grid(2 * detail, detail, sphere),
            Shape::Plane => mesh.add_grid(detail, detail, |at| Vertex { freedom: 1.0, ..face(at, Vec3::Z, 1.0, 0.0) }),
            Shape::Cube => {
                for normal in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z] {
                    mesh.add_grid(detail, detail, |at| face(at, normal, CUBE_HALF_SIDE, CUBE_HALF_SIDE));
                }
            }
            Shape::Cylinder => {
                mesh.add_grid(3 * detail, detail, cylinder_wall);
                for up in [1.0, -1.0] {
                    mesh.add_grid(3 * detail, detail.div_ceil(2), |at| cylinder_cap(at, up));
                }
            }
        }
        mesh
    }

    /// Adds a grid whose corner (0, 0) is at the top left as seen from outside.
    fn add_grid(&mut self, columns: u32, rows: u32, vertex: impl Fn(Vec2) -> Vertex) {
        let first = self.positions.len() as u32;
        for y in 0..=rows {
            let at = |x: u32| Vec2::new(x as f32 / columns as f32, y as f32 / rows as f32);
            for vertex in (0..=columns).map(|x| vertex(at(x))) {
                self.positions.push(vertex.position);
                self.normals.push(vertex.normal);
                self.tangents.push(vertex.tangent.extend(1.0));
                self.uvs.push(vertex.uv);
                self.freedom.push(vertex.freedom);
            }
        }
        for top in (0..rows).flat_map(|y| (0..columns).map(move |x| first + y * (columns + 1) + x)) {
            let bottom = top + columns + 1;
            self.indices.extend([top, bottom, top + 1, top + 1, bottom, bottom + 1]);
        }
    }
}

const CUBE_HALF_SIDE: f32 = 0.68;
const CYLINDER_RADIUS: f32 = 0.75;

fn freedom(distance_to_crease: f32) -> f32 {
    (distance_to_crease * 60.0).clamp(0.0, 1.0)
}

fn around(turns: f32) -> Vec3 {
    Vec3::new((turns * TAU).sin(), 0.0, (turns * TAU).cos())
}

fn sphere(at: Vec2) -> Vertex {
    let normal = around(at.x) * (at.y * PI).sin() + Vec3::Y * (at.y * PI).cos();
    let uv = at * Vec2::new(2.0, 1.0);
    Vertex { position: normal, normal, tangent: around(at.x + 0.25), uv, freedom: freedom(at.y.min(1.0 - at.y) / 4.0) }
}

fn face(at: Vec2, normal: Vec3, half_side: f32, offset: f32) -> Vertex {
    let tangent = if normal.y == 0.0 { Vec3::Y.cross(normal) } else { Vec3::X };
    let across = (at * 2.0 - 1.0) * half_side;
    let position = normal * offset + tangent * across.x - normal.cross(tangent) * across.y;
    Vertex { position, normal, tangent, uv: at, freedom: freedom(at.min(1.0 - at).min_element()) }
}

fn cylinder_wall(at: Vec2) -> Vertex {
    let normal = around(at.x);
    let position = (normal + Vec3::Y * (1.0 - 2.0 * at.y)) * CYLINDER_RADIUS;
    let uv = at * Vec2::new(3.0, 1.0);
    Vertex { position, normal, tangent: around(at.x + 0.25), uv, freedom: freedom(at.y.min(1.0 - at.y)) }
}

fn cylinder_cap(at: Vec2, up: f32) -> Vertex {
    let outward = around(at.x * up) * at.y;
    let uv = Vec2::new(outward.x, outward.z * up) * 0.5 + 0.5;
    let position = (outward + Vec3::Y * up) * CYLINDER_RADIUS;
    Vertex { position, normal: Vec3::Y * up, tangent: Vec3::X, uv, freedom: freedom((1.0 - at.y) / 2.0) }
}
