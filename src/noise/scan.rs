//! A [`Scan`] restates a slice of a solid in the terms of the loops that scan it: lines, and steps along a line.

use glam::{DVec3, Vec3};

use super::polynomial::PolynomialShape;
use super::solid::{Octave, Solid};
use super::{AXIS_FACTORS, HASH_SCALE, SEED_FACTOR};
use crate::base::Size;

/// The picture of `solid(origin + s·u + t·v)`.
#[derive(Clone, Debug)]
pub struct Slice {
    pub solid: Solid,
    pub origin: DVec3,
    pub u: Vec3,
    pub v: Vec3,
    pub size: Size,
}

impl Slice {
    /// Lines are rows, so that the CPU writes memory in order.
    pub fn by_rows(&self) -> Scan {
        let [across, down] = self.pixel_steps();
        Scan::new(self, across, down, self.size.width)
    }

    /// Lines are columns, so that neighbouring GPU threads write neighbouring pixels.
    pub fn by_columns(&self) -> Scan {
        let [across, down] = self.pixel_steps();
        Scan::new(self, down, across, self.size.height)
    }

    fn pixel_steps(&self) -> [DVec3; 2] {
        [self.u.as_dvec3() / f64::from(self.size.width), self.v.as_dvec3() / f64::from(self.size.height)]
    }
}

/// One lattice axis of one octave.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct ScanAxis {
    /// The lattice coordinate is `start + step · per_step + line · per_line`.
    pub start: f32,
    pub per_step: f32,
    pub per_line: f32,
    /// Steps to cross one cell: finite, and huge if this axis does not move.
    pub steps_per_cell: f32,
    /// 1 if the wall ahead is the cell's upper one, else 0.
    pub wall: f32,
    pub period: f32,
    pub inverse_period: f32,
    pub hash_factor: u32,
}

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct ScanOctave {
    /// Those that move along a line come last.
    pub axes: [ScanAxis; 3],
    pub fade: [f32; 6],
    /// Multiplies the 24 bits of a hash.
    pub amplitude: f32,
    pub seed: u32,
}

#[derive(Clone, Debug)]
pub struct Scan {
    /// The factors of 1, line, line², step, step · line and step².
    pub(super) quadric: [f32; 6],
    pub(super) octaves: Vec<ScanOctave>,
    pub(super) shape: PolynomialShape,
    /// The most steps between two set-ups that keep the sum accurate, whatever the walls allow.
    pub(super) longest_span: f32,
    pub(super) line_length: u32,
}

impl Scan {
    fn new(slice: &Slice, per_step: DVec3, per_line: DVec3, line_length: u32) -> Self {
        let start = slice.origin + (per_step + per_line) / 2.0;
        let (point, step, line) = (start.extend(1.0), per_step.extend(0.0), per_line.extend(0.0));
        let form = |a: glam::DVec4, b: glam::DVec4| a.dot(slice.solid.quadric * b) as f32;
        let quadric = [
            form(point, point),
            2.0 * form(point, line),
            form(line, line),
            2.0 * form(point, step),
            2.0 * form(step, line),
            form(step, step),
        ];
        let octaves: Vec<_> = slice.solid.octaves.iter().map(|o| scan_octave(o, start, per_step, per_line)).collect();
        let moving = |octave: &ScanOctave| octave.axes.iter().filter(|axis| axis.per_step != 0.0).count();
        let shape = PolynomialShape {
            moving_axes: octaves.iter().map(moving).max().unwrap_or(0).max(1),
            fade_degree: slice.solid.octaves.iter().map(|o| o.interpolation.degree()).max().unwrap_or(1),
        };
        // Over a whole cell, the terms of a product of fades grow large and cancel.
        let finest = octaves.iter().flat_map(|o| o.axes).map(|axis| axis.steps_per_cell).fold(f32::MAX, f32::min);
        let longest_span = if shape.degree() > 9 { (finest / 2.0).floor().max(1.0) } else { f32::MAX };
        Self { quadric, octaves, shape, longest_span, line_length }
    }

    /// The mean number of steps between set-ups, counted on one line.
    pub(super) fn mean_span(&self) -> f32 {
        const SAMPLE: f32 = 64.0;
        let (mut step, mut spans) = (0.0, 0.0);
        while step < self.line_length as f32 && spans < SAMPLE {
            let to_wall = |axis: &ScanAxis| {
                let within = (axis.start + step * axis.per_step).rem_euclid(1.0);
                ((axis.wall - within).abs() * axis.steps_per_cell).floor() + 1.0
            };
            let axes = self.octaves.iter().flat_map(|octave| &octave.axes).filter(|axis| axis.per_step != 0.0);
            step += axes.map(to_wall).fold(self.longest_span.min(self.line_length as f32 - step), f32::min);
            spans += 1.0;
        }
        step / spans
    }
}

fn scan_octave(octave: &Octave, start: DVec3, per_step: DVec3, per_line: DVec3) -> ScanOctave {
    const NEVER: f32 = 1e30;
    let (start, hashed_cells) = near_origin(octave.to_lattice.transform_point3(start), octave);
    let per_step = octave.to_lattice.transform_vector3(per_step).as_vec3();
    let per_line = octave.to_lattice.transform_vector3(per_line).as_vec3();
    let mut axes = [0, 1, 2].map(|i| {
        let period = octave.period.extend(0.0)[i];
        ScanAxis {
            start: start[i],
            // What a quarter turn leaves of a zero must not raise the degree.
            per_step: if per_step[i].abs() < 1e-10 { 0.0 } else { per_step[i] },
            per_line: per_line[i],
            steps_per_cell: per_step[i].abs().recip().min(NEVER),
            wall: if per_step[i] > -1e-10 { 1.0 } else { 0.0 },
            period,
            inverse_period: if period > 0.0 { period.recip() } else { 0.0 },
            hash_factor: AXIS_FACTORS[i],
        }
    });
    axes.sort_by_key(|axis| axis.per_step != 0.0);
    ScanOctave {
        axes,
        fade: octave.interpolation.fade(),
        amplitude: octave.amplitude as f32 * HASH_SCALE,
        seed: octave.seed.wrapping_mul(SEED_FACTOR).wrapping_add(hashed_cells),
    }
}

/// A point of the lattice that floats hold well, and what the whole cells between it and `point` add to each hash.
fn near_origin(point: DVec3, octave: &Octave) -> (Vec3, u32) {
    let mut near = Vec3::ZERO;
    let mut hash = 0_u32;
    for (axis, period) in octave.period.extend(0.0).to_array().into_iter().enumerate() {
        near[axis] = (point[axis] % if period > 0.0 { period.into() } else { 1.0 }) as f32;
        if period == 0.0 {
            hash = hash.wrapping_add((point[axis] as i64 as u32).wrapping_mul(AXIS_FACTORS[axis]));
        }
    }
    (near, hash)
}
