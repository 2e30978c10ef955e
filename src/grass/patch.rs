//! The patch: the one list of blades from which every tile of every field borrows a run.

use std::f32::consts::TAU;

use glam::{Vec2, Vec4};

use super::shape::BLADE_TYPES;
use super::wgsl::shared_struct;

pub(crate) const PATCH_BLADES: u32 = 16_384;
/// Hides the lattice of the even sequence. In tile sides.
const JITTER: f32 = 0.09;

shared_struct! {
    /// What sets one blade apart, before the maps apply. The plain numbers run from -1 to 1.
    struct PatchBlade {
        /// Within the tile, 0..1.
        position: Vec2,
        facing: Vec2,
        /// 1 for the blade's type, 0 for the others.
        kind: Vec4,
        length: f32,
        width: f32,
        bend: f32,
        twist: f32,
        phase: f32,
        shade: f32,
        dryness: f32,
        palette_pick: f32,
    }
}

/// Any run of these blades, and so any prefix of a run, covers a tile evenly.
pub(crate) fn patch() -> Vec<PatchBlade> {
    let blade = |index| {
        let mut dice = Dice::new(index);
        let jitter = Vec2::new(dice.signed(), dice.signed()) * JITTER / 2.0;
        PatchBlade {
            position: (even_point(index) + jitter + 1.0).fract(),
            facing: Vec2::from_angle(dice.unit() * TAU),
            kind: Vec4::AXES[(dice.unit() * BLADE_TYPES as f32) as usize],
            length: dice.signed(),
            width: dice.signed(),
            bend: dice.signed(),
            twist: dice.signed(),
            phase: dice.signed(),
            shade: dice.signed(),
            dryness: dice.signed(),
            palette_pick: dice.signed(),
        }
    };
    (0..PATCH_BLADES).map(blade).collect()
}

/// Steps across the unit square by the inverse powers of the plastic number, which leaves no gaps from any start.
pub(crate) fn even_point(index: u32) -> Vec2 {
    Vec2::new(to_unit(index.wrapping_mul(0xc13f_a9a9)), to_unit(index.wrapping_mul(0x91e1_0da5)))
}

#[inline]
pub(crate) fn hash(value: u32) -> u32 {
    let value = (value ^ (value >> 16)).wrapping_mul(0x7feb_352d);
    let value = (value ^ (value >> 15)).wrapping_mul(0x846c_a68b);
    value ^ (value >> 16)
}

fn to_unit(bits: u32) -> f32 {
    (bits >> 8) as f32 / (1 << 24) as f32
}

/// A short sequence of random numbers that is the same on every platform.
pub(crate) struct Dice(u32);

impl Dice {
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
