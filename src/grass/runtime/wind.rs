//! The wind at a time is given in numbers that stay small, so that it is as smooth after days as at the start.

use std::f64::consts::TAU;

use glam::{DVec2, Vec2};

use super::layout::{Scroll, WindUniforms};
use crate::grass::{Quantity, WindState};

/// The size of a cloud's shadow.
pub(in crate::grass) const CLOUD_SIZE: f64 = 45.0;
/// Every oscillation has a multiple of this frequency, in radians a second, so all repeat after one period.
pub(in crate::grass) const FREQUENCY_STEP: f64 = 0.1;
/// As a complex number, what takes one octave of noise to the next.
pub(in crate::grass) const OCTAVE_TURN: DVec2 = DVec2::new(1.6, 1.3);
/// The cells of noise in a gust's size, along the wind and across it.
pub(in crate::grass) const GUST_CELLS: DVec2 = DVec2::new(2.0, 0.9);
/// The cells a second by which the gusts' second octave slides over the first, so that gusts change as they travel.
pub(in crate::grass) const GUST_CHANGE: f64 = 0.35;

impl Scroll {
    fn by(cells: DVec2) -> Self {
        // The hash of a cell wraps round in the same way.
        Self { cells: cells.floor().as_i64vec2().as_ivec2(), fraction: (cells - cells.floor()).as_vec2() }
    }
}

impl WindUniforms {
    pub(super) fn new(state: WindState, seconds: f64) -> Self {
        let direction = state.direction.normalize_or(Vec2::X);
        let travelled = f64::from(state.speed) * seconds;
        let gust_scale = GUST_CELLS / f64::from(state.gust_size.max(0.01));
        let gusts = DVec2::NEG_X * travelled * gust_scale;
        let clouds = -direction.as_dvec2() * travelled / CLOUD_SIZE;
        Self {
            gusts: [gusts, OCTAVE_TURN.rotate(gusts) + GUST_CHANGE * seconds].map(Scroll::by),
            clouds: [clouds, OCTAVE_TURN.rotate(clouds)].map(Scroll::by),
            direction,
            gust_scale: gust_scale.as_vec2(),
            gain: Quantity::WindStrength.clean(state.gain),
            gustiness: state.gustiness.clamp(0.0, 1.0),
            wrapped_time: seconds.rem_euclid(TAU / FREQUENCY_STEP) as f32,
            padding: 0.0,
        }
    }
}
