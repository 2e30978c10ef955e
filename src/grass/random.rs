//! These random numbers are the same on every platform. The shaders have the same hash, noise and even sequence.

use glam::{FloatExt, Vec2};

/// Steps across the unit square by the inverse powers of the plastic number, which leaves no gaps from any start.
pub(super) fn even_point(index: u32) -> Vec2 {
    Vec2::new(to_unit(index.wrapping_mul(0xc13f_a9a9)), to_unit(index.wrapping_mul(0x91e1_0da5)))
}

pub(super) fn hash(value: u32) -> u32 {
    let value = (value ^ (value >> 16)).wrapping_mul(0x7feb_352d);
    let value = (value ^ (value >> 15)).wrapping_mul(0x846c_a68b);
    value ^ (value >> 16)
}

/// Value noise, from 0 to 1.
pub(super) fn noise(at: Vec2) -> f32 {
    let cell = at.floor().as_ivec2().as_uvec2();
    let within = at - at.floor();
    let share = within * within * (3.0 - 2.0 * within);
    let corner = |x: u32, y: u32| {
        let column = cell.x.wrapping_add(x).wrapping_mul(0x9e37_79b1);
        let row = cell.y.wrapping_add(y).wrapping_mul(0x85eb_ca77);
        let sum = column.wrapping_add(row);
        f32::from(hash(sum) as u16) / f32::from(u16::MAX)
    };
    let [upper, lower] = [0, 1].map(|y| corner(0, y).lerp(corner(1, y), share.x));
    upper.lerp(lower, share.y)
}

fn to_unit(bits: u32) -> f32 {
    (bits >> 8) as f32 / (1 << 24) as f32
}

/// A generator that hashes a counter.
pub(super) struct HashRng(u32);

impl HashRng {
    pub fn new(seed: u32) -> Self {
        Self(hash(seed))
    }

    /// From 0 up to 1.
    pub fn unit(&mut self) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9);
        to_unit(hash(self.0))
    }

    /// From -1 up to 1.
    pub fn signed(&mut self) -> f32 {
        self.unit() * 2.0 - 1.0
    }
}
