//! A [`Solid`] models a texture as a quadric plus weighted noise under affine maps.

use glam::{DAffine3, DMat3, DMat4, DVec3, Mat3, Vec2, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Interpolation {
    Linear,
    Smooth,
    Quintic,
}

impl Interpolation {
    /// The weight of a cell's far corner, as coefficients from the constant term up.
    pub(super) fn fade(self) -> [f32; 6] {
        match self {
            Self::Linear => [0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            Self::Smooth => [0.0, 0.0, 3.0, -2.0, 0.0, 0.0],
            Self::Quintic => [0.0, 0.0, 0.0, 10.0, -15.0, 6.0],
        }
    }

    pub(super) fn degree(self) -> usize {
        match self {
            Self::Linear => 1,
            Self::Smooth => 3,
            Self::Quintic => 5,
        }
    }
}

/// The parameters of one `noise_octave` node.
#[derive(Clone, Debug)]
pub struct OctaveSeries {
    pub amplitude: f32,
    pub frequency: Vec3,
    pub phase: DVec3,
    pub rotation: Mat3,
    pub count: u32,
    pub gain: f32,
    pub lacunarity: f32,
    pub interpolation: Interpolation,
    pub tile: bool,
    pub seed: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Octave {
    pub amplitude: f64,
    pub to_lattice: DAffine3,
    /// In cells along s and t, or 0 where the lattice does not wrap.
    pub period: Vec2,
    pub interpolation: Interpolation,
    pub seed: u32,
}

#[derive(Clone, Debug)]
pub struct Solid {
    /// Q, where the quadric's value is (p, 1)ᵀ Q (p, 1).
    pub(super) quadric: DMat4,
    pub(super) octaves: Vec<Octave>,
}

/// The symmetric matrix of the quadric with the coefficients a to j.
pub fn quadric_matrix(coefficients: [f32; 10]) -> DMat4 {
    let [a, b, c, d, e, f, g, h, i, j] = coefficients.map(f64::from);
    DMat4::from_cols_array(&[a, b, c, d, b, e, f, g, c, f, h, i, d, g, i, j])
}

impl Solid {
    /// The most octaves that one solid holds, which keeps the kernel's numbers within a uniform buffer.
    pub const OCTAVE_LIMIT: usize = 256;
    pub const ZERO: Self = Self { quadric: DMat4::ZERO, octaves: Vec::new() };

    pub fn octave_count(&self) -> usize {
        self.octaves.len()
    }

    pub fn add_constant(&mut self, value: f64) {
        self.quadric.w_axis.w += value;
    }

    /// Adds `weight · quadric(motion · p)`.
    pub fn add_quadric(&mut self, quadric: DMat4, weight: f64, motion: DAffine3) {
        let motion = DMat4::from(motion);
        self.quadric += motion.transpose() * quadric * motion * weight;
    }

    /// Adds `weight · series(motion · p)`.
    pub fn add_octaves(&mut self, series: &OctaveSeries, weight: f64, motion: DAffine3) {
        let scaled = DMat3::from_diagonal(series.frequency.as_dvec3()) * series.rotation.as_dmat3();
        let first = DAffine3::from_mat3_translation(scaled, series.phase) * motion;
        // These run in f32, as in the shader, so that both agree on which frequencies are whole.
        let (mut amplitude, mut scale) = (series.amplitude, 1.0_f32);
        for _ in 0..series.count {
            self.octaves.push(Octave {
                amplitude: f64::from(amplitude) * weight,
                to_lattice: DAffine3::from_scale(DVec3::splat(scale.into())) * first,
                period: if series.tile { (series.frequency.truncate() * scale).map(whole_or_zero) } else { Vec2::ZERO },
                interpolation: series.interpolation,
                seed: series.seed,
            });
            amplitude *= series.gain;
            scale *= series.lacunarity;
        }
    }
}

impl OctaveSeries {
    /// Whether every octave repeats over the unit square.
    pub fn repeats(&self) -> bool {
        let whole = |number: f32| number == 0.0 || whole_or_zero(number) > 0.0;
        self.tile && whole(self.frequency.x) && whole(self.frequency.y) && (self.count == 1 || whole(self.lacunarity))
    }
}

fn whole_or_zero(frequency: f32) -> f32 {
    if (frequency - frequency.round()).abs() < 1e-4 { frequency.round().abs() } else { 0.0 }
}
