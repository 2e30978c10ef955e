//! Flower heads, seed heads and leaves are built from whorls of petals round the y axis.

use std::f32::consts::{PI, TAU};

use glam::{FloatExt, Quat, Vec2, Vec3, Vec4};
use rand::{RngExt, SeedableRng};

use super::Mesh;

/// The sides and the rings of a flower's centre.
const CENTER_SIDES: u32 = 10;
const CENTER_RINGS: u32 = 3;
/// In widths of its petal.
const AWN_WIDTH: f32 = 0.12;

/// One petal. Angles are in radians.
#[derive(Clone, Copy)]
pub struct Petal<'a> {
    pub length: f32,
    /// As a share of its length.
    pub width: f32,
    /// The share of its width at each way along it.
    pub outline: &'a dyn Fn(f32) -> f32,
    /// From the axis, at its base.
    pub opening: f32,
    /// How much farther it has opened at its tip.
    pub curl: f32,
    /// How far its edges rise, in half widths.
    pub cup: f32,
    /// The length of a bristle on its tip.
    pub awn: f32,
    pub color: Vec4,
    pub base_color: Vec4,
    /// The share of its length that takes `base_color`.
    pub base_share: f32,
}

/// How many vertices a petal has across and along.
#[derive(Clone, Copy)]
pub struct PetalGrid {
    pub columns: u32,
    pub rows: u32,
}

impl PetalGrid {
    /// The fewer petals a head has, the larger each looks.
    fn for_count(petals: u32) -> Self {
        match petals {
            ..=8 => Self { columns: 5, rows: 7 },
            9..=32 => Self { columns: 2, rows: 5 },
            _ => Self { columns: 2, rows: 3 },
        }
    }
}

impl Petal<'_> {
    /// It rises from the origin along y, and opens toward z.
    pub fn mesh(&self, PetalGrid { columns, rows }: PetalGrid) -> Mesh {
        let mut mesh = Mesh { indices: Mesh::grid_indices(columns, rows).collect(), ..Mesh::default() };
        let heading = |along: f32| Quat::from_rotation_x(self.opening + self.curl * along);
        let mut middle = Vec3::ZERO;
        let mut passed = 0.0;
        for row in 0..rows {
            // Rows lie closer toward the tip, where an outline turns most.
            let even = row as f32 / (rows - 1) as f32;
            let along = even.lerp((even * PI / 2.0).sin(), 0.7);
            middle += heading(along.midpoint(passed)) * Vec3::Y * self.length * (along - passed);
            passed = along;
            let half_width = self.length * self.width * (self.outline)(along).clamp(0.0, 4.0) / 2.0;
            let coloring = ((along / self.base_share.max(1e-6) - 0.6) / 0.8).clamp(0.0, 1.0);
            for column in 0..columns {
                let side = 2.0 * column as f32 / (columns - 1) as f32 - 1.0;
                let rise = if columns > 2 { self.cup * side * side } else { 0.0 };
                mesh.positions.push(middle + heading(along) * Vec3::new(side, 0.0, -rise) * half_width);
                mesh.normals.push(heading(along) * Vec3::new(2.0 * self.cup * side, 0.0, 1.0).normalize());
                mesh.uvs.push(Vec2::new(0.5 + side / 2.0, 1.0 - along));
                mesh.colors.push(if self.base_share > 0.0 {
                    self.base_color.lerp(self.color, coloring)
                } else {
                    self.color
                });
            }
        }
        if self.awn > 0.0 {
            let half_width = AWN_WIDTH * self.length * self.width / 2.0;
            for corner in [Vec3::X * -half_width, Vec3::X * half_width, Vec3::Y * self.awn] {
                mesh.indices.push(mesh.positions.len() as u32);
                mesh.positions.push(middle + heading(1.0) * corner);
                mesh.normals.push(heading(1.0) * Vec3::Z);
                mesh.uvs.push(Vec2::new(0.5, 0.0));
                mesh.colors.push(self.color);
            }
        }
        mesh
    }
}

pub struct FlowerHead<'a> {
    /// Those of the lowest whorl.
    pub petal: Petal<'a>,
    /// In each whorl.
    pub petals: u32,
    pub whorls: u32,
    /// From the lowest whorl to the highest.
    pub spike: f32,
    /// The opening and the relative size of the highest whorl's petals.
    pub top_opening: f32,
    pub top_size: f32,
    /// The width and the height of the dome in the middle.
    pub center: Vec2,
    pub center_color: Vec4,
    pub variation: f32,
    pub seed: u32,
}

impl FlowerHead<'_> {
    pub fn mesh(&self) -> Mesh {
        let mut mesh = self.center_mesh();
        let grid = PetalGrid::for_count(self.petals * self.whorls);
        let mut random = rand_pcg::Pcg32::seed_from_u64(self.seed.into());
        let mut jitter = |amount: f32| amount * self.variation * random.random_range(-1.0..1.0_f32);
        for (whorl, index) in (0..self.whorls).flat_map(|whorl| (0..self.petals).map(move |index| (whorl, index))) {
            let rise = whorl as f32 / (self.whorls - 1).max(1) as f32;
            let shade = Vec3::splat(1.0 - jitter(0.3).abs()).extend(1.0);
            let petal = Petal {
                length: self.petal.length * 1.0.lerp(self.top_size, rise) * (1.0 + jitter(0.25)),
                opening: self.petal.opening.lerp(self.top_opening, rise) + jitter(0.3),
                curl: self.petal.curl + jitter(0.4),
                color: self.petal.color * shade,
                ..self.petal
            };
            // Each whorl fills the gaps of the one below.
            let bearing = TAU * (index as f32 + whorl as f32 / 2.0 + jitter(0.35)) / self.petals as f32;
            let turn = Quat::from_rotation_y(bearing);
            let base = Vec3::new(0.0, self.spike * rise, 0.4 * self.center.x);
            mesh.append(&petal.mesh(grid), |position| turn * (base + position), turn);
        }
        mesh
    }

    fn center_mesh(&self) -> Mesh {
        let mut mesh = Mesh::default();
        if self.center.x <= 0.0 {
            return mesh;
        }
        mesh.indices.extend(Mesh::grid_indices(CENTER_SIDES + 1, CENTER_RINGS + 1));
        let radii = Vec3::new(self.center.x / 2.0, self.center.y, self.center.x / 2.0);
        for (ring, side) in (0..=CENTER_RINGS).flat_map(|ring| (0..=CENTER_SIDES).map(move |side| (ring, side))) {
            let fall = ring as f32 / CENTER_RINGS as f32;
            let turn =
                Quat::from_rotation_y(TAU * side as f32 / CENTER_SIDES as f32) * Quat::from_rotation_x(fall * PI / 2.0);
            mesh.positions.push(turn * Vec3::Y * radii + Vec3::Y * self.spike);
            mesh.normals.push(turn * Vec3::Y);
            mesh.uvs.push(Vec2::new(0.5, 1.0));
            // The rim lies in the shade of the petals.
            mesh.colors.push(self.center_color * Vec3::splat(1.0 - 0.35 * fall.powi(3)).extend(1.0));
        }
        mesh
    }
}
