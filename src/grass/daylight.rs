//! The colours of sun and sky, and the frame in which the shadow map is drawn.

use glam::{Vec2, Vec3};

use super::Sun;
use super::camera::Bounds;
use super::wgsl::shared_struct;

/// How much red, green and blue one thickness of the atmosphere takes out of sunlight. An eye adapts to a low sun, so
/// here it reddens and does not dim.
const EXTINCTION: Vec3 = Vec3::new(0.0, 0.062, 0.19);

/// Light as the radiance that it gives a white surface facing it.
pub(crate) struct Daylight {
    pub to_sun: Vec3,
    pub sun: Vec3,
    /// What the air scatters on the sun's side of the sky. It has come through more air than the sun's own light.
    pub glow: Vec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    /// The whole sky's light on level ground.
    pub ambient: Vec3,
}

impl Daylight {
    pub fn new(sun: &Sun) -> Self {
        let (height, spread) = sun.elevation.to_radians().sin_cos();
        let bearing = Vec2::from_angle(sun.azimuth.to_radians()) * spread;
        let air = 1.0 / (height.max(0.0) + 0.05);
        let risen = (height * 40.0 + 1.0).clamp(0.0, 1.0);
        let day = (height / 0.5).clamp(0.0, 1.0);
        let dusk = (1.0 + height * 5.0).clamp(0.04, 1.0);
        let zenith = Vec3::new(0.03, 0.105, 0.19).lerp(Vec3::new(0.045, 0.16, 0.46), day) * dusk;
        let horizon = Vec3::new(0.27, 0.27, 0.24).lerp(Vec3::new(0.42, 0.58, 0.72), day * day) * dusk;
        let (tint, power) = ((-EXTINCTION * air).exp(), 2.7 * sun.intensity.clamp(0.0, 100.0));
        Self {
            to_sun: Vec3::new(bearing.x, height, bearing.y),
            sun: tint * power * risen,
            glow: tint.powf(1.9).max(Vec3::new(0.0, 0.2, 0.04)) * power * dusk * dusk * (1.45 - 1.1 * day),
            zenith,
            horizon,
            ambient: Vec3::new(0.25, 0.3, 0.37).lerp(Vec3::new(0.23, 0.32, 0.45), day) * dusk,
        }
    }
}

shared_struct! {
    /// The sun's view. Across it, offsets from the focus pass through `asinh(offset / scale)`, so that one map is fine
    /// near the eye and still reaches over the whole field.
    struct ShadowFrame {
        focus: Vec3,
        scale: f32,
        right: Vec3,
        /// The metres along the light that the map's depth spans, centred on the focus.
        depth: f32,
        up: Vec3,
        /// The map's side in pixels.
        pixels: f32,
        /// The warped offsets at the map's lower left corner.
        start: Vec2,
        /// The warped offsets that the map spans.
        span: Vec2,
    }
}

impl ShadowFrame {
    pub fn new(to_sun: Vec3, receivers: Bounds, focus: Vec3, scale: f32, pixels: u32) -> Self {
        let right = Vec3::Y.cross(to_sun).normalize_or(Vec3::X);
        let up = to_sun.cross(right);
        let (centre, half) = (receivers.centre() - focus, receivers.half());
        let limit = 100.0 * scale;
        let warped = |axis: Vec3, side: f32| {
            ((axis.dot(centre) + side * axis.abs().dot(half)).clamp(-limit, limit) / scale).asinh()
        };
        let [start, end] = [-1.0, 1.0].map(|side| Vec2::new(warped(right, side), warped(up, side)));
        let depth = 2.0 * (centre.length() + half.length());
        Self {
            focus,
            scale,
            right,
            depth,
            up,
            pixels: pixels as f32,
            start,
            span: (end - start).max(Vec2::splat(1e-3)),
        }
    }
}
