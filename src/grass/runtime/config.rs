//! A [`Config`] says what a runtime draws into, what it draws, and how much room it has.

use super::layout::{KNOT_WORDS, MAX_POOL_TILES};
use crate::grass::Error;

/// Room for the blades of the densest square of tiles, below which nothing might be drawn at all.
const LEAST_KNOTS: u32 = 1 << 16;
/// As many as fit the largest storage binding that every device has.
pub(in crate::grass) const MOST_KNOTS: u32 = (128 << 20) / (16 * KNOT_WORDS);

/// Which way depth runs in a depth buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DepthDirection {
    /// Near is 0, and far is 1.
    Standard,
    /// Near is 1, and far is 0.
    Reversed,
}

impl DepthDirection {
    /// The comparison that lets through what is no farther.
    pub(super) fn compare(self) -> wgpu::CompareFunction {
        match self {
            Self::Standard => wgpu::CompareFunction::LessEqual,
            Self::Reversed => wgpu::CompareFunction::GreaterEqual,
        }
    }
}

/// Your shadow map for the sun. Blades lie in the shadows that it holds, and [`Runtime::draw_shadows`] adds theirs.
///
/// [`Runtime::draw_shadows`]: super::Runtime::draw_shadows
#[derive(Clone, Debug)]
pub struct ShadowMap {
    pub(super) view: wgpu::TextureView,
    pub(super) direction: DepthDirection,
}

impl ShadowMap {
    /// Takes a two-dimensional view of a depth texture with one sample, which can be bound as a texture.
    pub fn new(view: &wgpu::TextureView, direction: DepthDirection) -> Self {
        Self { view: view.clone(), direction }
    }
}

/// How a [`Runtime`](super::Runtime) fits into your renderer. Start from [`Config::new`], and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// Of the one colour target of your pass. Colours are written linear, so it should be a float or an sRGB format.
    pub color_format: wgpu::TextureFormat,
    /// Of the depth target of your pass.
    pub depth_format: wgpu::TextureFormat,
    /// Of your pass. The default is 1, though thin blades look far better with 4.
    pub sample_count: u32,
    /// Of your projection and your depth target. The default is [`DepthDirection::Standard`].
    pub depth_direction: DepthDirection,
    /// Also draws the sky, wherever nothing else has been drawn. It is off by default.
    pub draws_sky: bool,
    /// Also draws the scene's ground, which shows the sward where blades are too far to draw. It is off by default.
    ///
    /// The meshes that grass grows on and the props count as ground.
    pub draws_ground: bool,
    /// Also draws the colliders as plain solids. It is off by default.
    pub draws_colliders: bool,
    /// Applies Sward's exposure and filmic curve. It is off by default, and then radiance is written as it is.
    pub tone_maps: bool,
    /// There is none by default.
    pub shadow_map: Option<ShadowMap>,
    /// Room for the blades in view, in knots of 32 bytes. A blade takes from 2 to 16, and those that cast shadows get
    /// a third as much room again. From 65,536 to 4,194,304, and 3,145,728 by default.
    pub max_knots: u32,
    /// Room for the tiles of 64 blades that are simulated at once, at 17 KiB each. From 1 to 4,096, the default.
    pub max_active_tiles: u32,
    /// The side of the map in which blades shade each other, in texels. The default is 2,048.
    pub self_shadow_size: u32,
}

impl Config {
    /// Blades alone, for a pass with these formats.
    pub fn new(color_format: wgpu::TextureFormat, depth_format: wgpu::TextureFormat) -> Self {
        Self {
            color_format,
            depth_format,
            sample_count: 1,
            depth_direction: DepthDirection::Standard,
            draws_sky: false,
            draws_ground: false,
            draws_colliders: false,
            tone_maps: false,
            shadow_map: None,
            max_knots: 3 << 20,
            max_active_tiles: MAX_POOL_TILES,
            self_shadow_size: 2048,
        }
    }

    pub(super) fn validate(&self, device: &wgpu::Device) -> Result<(), Error> {
        let check = |name: &str, value: u32, least: u32, most: u32| {
            let message = || format!("{name} is {value}, and must be from {least} to {most}");
            if (least..=most).contains(&value) { Ok(()) } else { Err(Error::argument(message())) }
        };
        check("max_knots", self.max_knots, LEAST_KNOTS, MOST_KNOTS)?;
        check("max_active_tiles", self.max_active_tiles, 1, MAX_POOL_TILES)?;
        check("self_shadow_size", self.self_shadow_size, 1, device.limits().max_texture_dimension_2d)
    }

    pub(super) fn capacity(&self) -> Capacity {
        Capacity {
            view_knots: self.max_knots,
            caster_knots: (self.max_knots / 3).max(LEAST_KNOTS),
            pool_tiles: self.max_active_tiles,
            shadow_size: self.self_shadow_size,
        }
    }
}

/// The sizes of the buffers that can fill up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grass) struct Capacity {
    pub view_knots: u32,
    pub caster_knots: u32,
    pub pool_tiles: u32,
    pub shadow_size: u32,
}
