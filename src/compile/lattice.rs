//! A region says where a field is read. A lattice is the grid of points on which the field can be stored for those
//! readers.

use glam::{IVec2, Mat3, UVec3, Vec2, Vec3, Vec4};

use crate::base::Size;
use crate::ir::Motion;

/// The part of space inside both a box and a ball round one centre. The ball keeps a region from growing each
/// time that it is turned.
#[derive(Clone, Copy, Debug)]
pub struct ReadRegion {
    center: Vec3,
    half: Vec3,
    radius: f32,
}

impl ReadRegion {
    const FARTHEST: f32 = 1e6;

    fn between(min: Vec3, max: Vec3) -> Self {
        Self { center: (min + max) / 2.0, half: (max - min) / 2.0, radius: min.distance(max) / 2.0 }
    }

    pub fn unit_square() -> Self {
        Self::between(Vec3::ZERO, Vec3::new(1.0, 1.0, 0.0))
    }

    fn min(self) -> Vec3 {
        self.center - self.half
    }

    fn max(self) -> Vec3 {
        self.center + self.half
    }

    pub fn union(self, other: Self) -> Self {
        let both = Self::between(self.min().min(other.min()), self.max().max(other.max()));
        let reach = |part: Self| part.center.distance(both.center) + part.radius;
        Self { radius: both.radius.min(reach(self).max(reach(other))), ..both }
    }

    /// The unit square, over this region's range of r: all that is needed of a field that repeats.
    pub fn one_period(self) -> Self {
        Self::between(Vec2::ZERO.extend(self.min().z), Vec2::ONE.extend(self.max().z))
    }

    pub fn moved(self, motion: Motion) -> Self {
        match motion {
            Motion::Affine(map) => {
                let map = map.as_affine3a();
                let matrix = Mat3::from(map.matrix3);
                let row_sum = |square: Mat3| (square.abs() * Vec3::ONE).max_element();
                let stretch = row_sum(matrix.transpose() * matrix).min(row_sum(matrix * matrix.transpose())).sqrt();
                let radius = (self.radius * stretch).min(Self::FARTHEST);
                let center = map.transform_point3(self.center).map(|x| x.clamp(-Self::FARTHEST, Self::FARTHEST));
                Self { center, half: (matrix.abs() * self.half).map(|half| half.min(radius)), radius }
            }
            Motion::Pixels(pixels, size) => {
                Self { center: self.center + (pixels.as_vec2() / size.as_vec2()).extend(0.0), ..self }
            }
            Motion::Offset | Motion::Unknown => self
                .union(Self::between(Vec2::splat(-0.25).extend(self.min().z), Vec2::splat(1.25).extend(self.max().z))),
            Motion::Cube => Self::between(Vec3::ZERO, Vec3::ONE),
        }
    }
}

/// Cell c stands for the point (c + offset + ½) / density. `baked.wgsl` reads it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    offset: Vec3,
    density: Vec3,
    cells: UVec3,
    /// Whether it covers the unit square, and repeats.
    wraps: bool,
}

impl Lattice {
    /// The pixels of a picture.
    pub fn of_picture(size: Size) -> Self {
        Self::covering(ReadRegion::unit_square(), size.as_vec2().extend(1.0), true, 0.0)
    }

    /// The pixels of a picture of `size`, continued over `region`.
    pub fn on_grid(region: ReadRegion, size: Size, repeats: bool) -> Self {
        let lattice = Self::covering(region, size.as_vec2().extend(1.0), repeats, 0.0);
        Self { wraps: lattice.wraps || lattice.size() == size && lattice.offset.truncate() == Vec2::ZERO, ..lattice }
    }

    /// A lattice to interpolate on: with `wanted` cells for each unit of s and t, unless that takes over four times the
    /// pixels of a picture of `size`.
    pub fn for_interpolation(region: ReadRegion, wanted: Vec2, size: Size, repeats: bool, texture_limit: u32) -> Self {
        let budget = (4 * size.area()).clamp(1 << 18, 1 << 26);
        let mut density = wanted.extend(size.longer_side() as f32);
        loop {
            let lattice = Self::covering(region, density, repeats, 1.0);
            if lattice.size().area() <= budget && lattice.size().longer_side() <= texture_limit {
                return lattice;
            }
            density *= 0.85;
        }
    }

    fn covering(region: ReadRegion, mut density: Vec3, wraps: bool, margin: f32) -> Self {
        // A region's edge that lies on a pixel's edge must not round outward.
        const SLACK: f32 = 0.05;
        let mut offset = (region.min() * density + SLACK).floor() - margin;
        let mut cells = (region.max() * density - SLACK).ceil() + margin - offset;
        if wraps {
            density = density.truncate().round().max(Vec2::ONE).extend(density.z);
            offset = Vec2::ZERO.extend(offset.z);
            cells = density.with_z(cells.z);
        }
        if region.half.z < 1e-6 {
            offset.z = region.center.z - 0.5;
            density.z = 1.0;
            cells.z = 1.0;
        }
        Self { offset, density, cells: cells.as_uvec3().clamp(UVec3::ONE, UVec3::splat(1 << 20)), wraps }
    }

    fn slices_per_row(&self) -> u32 {
        (self.cells.z as f32).sqrt().ceil() as u32
    }

    /// The size of its texture.
    pub fn size(&self) -> Size {
        let rows = self.cells.z.div_ceil(self.slices_per_row());
        Size::new(self.cells.x * self.slices_per_row(), self.cells.y * rows)
    }

    /// The size of its cells in s and t. A single row or column is a cross-section, and so has square cells.
    pub fn cell_size(&self) -> Vec2 {
        let density = self.density.truncate();
        Vec2::select(density.cmpeq(Vec2::ONE), Vec2::splat(density.max_element()), density).recip()
    }

    /// Whether it is flat, and yet has under half of `density` cells for each unit of s.
    pub fn is_coarser_than(&self, density: f32) -> bool {
        self.cells.z == 1 && self.density.x * 2.0 < density
    }

    /// For a lattice of a picture's pixels: the pixel that its first cell stands for.
    pub fn first_pixel(&self) -> IVec2 {
        self.offset.truncate().as_ivec2()
    }

    pub fn wraps(&self) -> bool {
        self.wraps
    }

    /// For a flat lattice: what is added to a texel to reach its centre, and then what that is divided by.
    pub fn grid(&self) -> Vec4 {
        Vec4::from((self.offset.truncate() + 0.5, self.density.truncate()))
    }

    /// The arguments of `unpack_lattice`.
    pub fn numbers(&self) -> [Vec4; 3] {
        [
            self.offset.extend(f32::from(u8::from(self.wraps))),
            self.density.extend(0.0),
            self.cells.as_vec3().extend(self.slices_per_row() as f32),
        ]
    }
}
