//! [`Daylight`] works out the colours of sun and sky from the sun's elevation and intensity.

use glam::Vec3;

use crate::grass::Atmosphere;

/// How much red, green and blue one thickness of the atmosphere takes out of sunlight. An eye adapts to a low sun, so
/// here it reddens and does not dim.
const EXTINCTION: Vec3 = Vec3::new(0.0, 0.062, 0.19);

/// Light as the radiance that it gives a white surface facing it.
pub(crate) struct Daylight {
    pub sun: Vec3,
    /// What the air scatters on the sun's side of the sky. It has come through more air than the sun's own light.
    pub glow: Vec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    /// The whole sky's light on level ground.
    pub ambient: Vec3,
}

impl Daylight {
    pub fn of(atmosphere: Atmosphere) -> Self {
        Self::new(atmosphere.to_sun().y, atmosphere.sun_intensity)
    }

    /// `height` is the sine of the sun's elevation. An `intensity` of 1 is daylight.
    pub fn new(height: f32, intensity: f32) -> Self {
        let air = 1.0 / (height.max(0.0) + 0.05);
        let risen = (height * 40.0 + 1.0).clamp(0.0, 1.0);
        let day = (height / 0.5).clamp(0.0, 1.0);
        let dusk = (1.0 + height * 5.0).clamp(0.04, 1.0);
        let zenith = Vec3::new(0.03, 0.105, 0.19).lerp(Vec3::new(0.045, 0.16, 0.46), day) * dusk;
        let horizon = Vec3::new(0.27, 0.27, 0.24).lerp(Vec3::new(0.42, 0.58, 0.72), day * day) * dusk;
        let tint = (-EXTINCTION * air).exp();
        let power = 2.7 * intensity.clamp(0.0, 100.0);
        Self {
            sun: tint * power * risen,
            glow: tint.powf(1.9).max(Vec3::new(0.0, 0.2, 0.04)) * power * dusk * dusk * (1.45 - 1.1 * day),
            zenith,
            horizon,
            ambient: Vec3::new(0.25, 0.3, 0.37).lerp(Vec3::new(0.23, 0.32, 0.45), day) * dusk,
        }
    }
}
