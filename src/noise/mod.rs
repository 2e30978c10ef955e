//! Quadrics plus lattice value noise are evaluated along scanlines by forward differences (Kameya and Hart).
//!
//! 1. A [`Solid`] is the model: one quadric and a list of octaves.
//! 2. A [`Scan`] is a slice of it in pixel coordinates. Between two cell walls its whole sum is one polynomial.
//! 3. `polynomial` builds that polynomial and its differences, for any kind of number.
//! 4. `native` runs it on vector registers, and `kernel` writes it as a compute shader.

mod choice;
pub mod kernel;
pub mod native;
mod polynomial;
mod scan;
mod solid;

pub use choice::NoiseMethod;
pub use scan::Slice;
pub use solid::{Interpolation, OctaveSeries, Solid, quadric_matrix};

/// The factors of a lattice point's s, t and r in its hash. `lattice.wgsl` has the same.
const AXIS_FACTORS: [u32; 3] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];
const SEED_FACTOR: u32 = 0x27d4_eb2f;
const MIX_FACTORS: [u32; 2] = [0x7feb_352d, 0x846c_a68b];
/// A hash's top 24 bits, times this, are a value in 0..1.
const HASH_SCALE: f32 = 1.0 / 16_777_216.0;

#[cfg(test)]
pub mod reference;
#[cfg(test)]
mod tests;
