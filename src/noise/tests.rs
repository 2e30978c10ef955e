//! Forward differences must match the definition on every instruction set, and be chosen only for wide cells.

use crate::base::{Adapter, Job, Size};
use fearless_simd::Level;
use glam::{DAffine3, DVec3, Mat3, Vec3, vec3};
use strum::VariantArray;

use super::*;

fn marble(interpolation: Interpolation, frequency: f32) -> OctaveSeries {
    OctaveSeries {
        amplitude: 1.0,
        frequency: Vec3::splat(frequency),
        phase: DVec3::ZERO,
        rotation: Mat3::IDENTITY,
        count: 4,
        gain: 0.5,
        lacunarity: 2.0,
        interpolation,
        tile: true,
        seed: 7,
    }
}

fn slice_of(series: &OctaveSeries, u: Vec3, size: Size) -> Slice {
    let mut solid = Solid::ZERO;
    solid.add_octaves(series, 1.0, DAffine3::IDENTITY);
    Slice { solid, origin: DVec3::new(-0.3, 0.2, 0.1), u, v: vec3(0.1, 0.9, -0.4), size }
}

#[test]
fn every_instruction_set_matches_the_definition() {
    let size = Size::new(1201, 19);
    for level in [Level::new(), Level::baseline()] {
        for &interpolation in Interpolation::VARIANTS {
            for u in [Vec3::X, vec3(0.7, -0.5, 0.0), vec3(-0.7, 0.5, 0.3), vec3(0.04, 0.05, 0.06)] {
                let series = marble(interpolation, 2.0);
                let slice = slice_of(&series, u, size);
                let mut pixels = vec![f32::NAN; size.area()];
                native::fill_with(level, &slice.by_rows(), &mut pixels, &Job::default()).unwrap();
                for (index, &found) in pixels.iter().enumerate() {
                    let (s, t) = (((index % 1201) as f32 + 0.5) / 1201.0, ((index / 1201) as f32 + 0.5) / 19.0);
                    let expected = reference::series(&series, slice.origin + (s * u + t * slice.v).as_dvec3());
                    assert!((f64::from(found) - expected).abs() < 5e-5, "{level:?} {interpolation:?} {u} at {index}");
                }
            }
        }
    }
}

#[test]
fn differencing_is_chosen_for_wide_cells_only() {
    let method = |frequency, adapter| {
        let series = marble(Interpolation::Smooth, frequency);
        slice_of(&series, vec3(0.7, 0.5, 0.3), Size::square(1024)).fastest_method(adapter)
    };
    assert_eq!(method(2.0, Adapter::Software), NoiseMethod::ForwardCpu);
    assert_eq!(method(2.0, Adapter::Hardware), NoiseMethod::ForwardGpu);
    assert_eq!(method(512.0, Adapter::Hardware), NoiseMethod::PerPixel);
}
