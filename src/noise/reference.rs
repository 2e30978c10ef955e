//! Value noise is computed here straight from its definition, in double precision, for tests to compare with.

use glam::{DVec3, IVec3};

use super::{Interpolation, OctaveSeries};

fn lattice_value(point: IVec3, seed: u32) -> f64 {
    let parts = [point.x as u32, point.y as u32, point.z as u32, seed];
    let factors = [0x9e37_79b1_u32, 0x85eb_ca77, 0xc2b2_ae3d, 0x27d4_eb2f];
    let mut hash =
        parts.iter().zip(factors).fold(0_u32, |sum, (part, factor)| sum.wrapping_add(part.wrapping_mul(factor)));
    hash = (hash ^ (hash >> 16)).wrapping_mul(0x7feb_352d);
    hash = (hash ^ (hash >> 15)).wrapping_mul(0x846c_a68b);
    f64::from(hash >> 8) / 16_777_216.0
}

pub fn series(series: &OctaveSeries, p: DVec3) -> f64 {
    let fade = |t: f64| match series.interpolation {
        Interpolation::Linear => t,
        Interpolation::Smooth => t * t * (3.0 - 2.0 * t),
        Interpolation::Quintic => t * t * t * (t * (6.0 * t - 15.0) + 10.0),
    };
    let mut sum = 0.0;
    for k in 0..series.count as i32 {
        let scale = f64::from(series.lacunarity).powi(k);
        let frequency = series.frequency.as_dvec3() * scale;
        let q = frequency * (series.rotation.as_dmat3() * p) + series.phase * scale;
        for corner in 0..8 {
            let offset = IVec3::new(corner & 1, corner >> 1 & 1, corner >> 2);
            let mut point = q.floor().as_ivec3() + offset;
            for axis in 0..2 {
                if series.tile && frequency[axis] != 0.0 && frequency[axis].fract() == 0.0 {
                    point[axis] = point[axis].rem_euclid(frequency[axis] as i32);
                }
            }
            let weight = (1.0 - offset.as_dvec3() - (q - q.floor()).map(fade)).abs().element_product();
            sum += f64::from(series.amplitude * series.gain.powi(k)) * weight * lattice_value(point, series.seed);
        }
    }
    sum
}
