//! A [`Map`] holds values that vary over a field. Its [`Quantity`] decides the range and the precision in which they
//! are kept.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{Vec2, Vec4};
use serde::{Deserialize, Serialize};

use crate::base::{Key, KeyBuilder, Picture, Size};

/// A grid stretched over a field, with values at the texel centres. It is cheap to clone, and compared by key alone.
/// Only its size is serialised: the pack holds the texels apart.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Size", into = "Size")]
pub(crate) struct Map {
    size: Size,
    texels: Texels,
    key: Key,
    /// Stands for the animation of which this is one moment.
    animation: Option<Key>,
}

#[derive(Clone)]
pub(in crate::grass) enum Texels {
    /// Row by row, with one number for a scalar and four for a colour.
    Host(Arc<[f32]>),
    /// On the device that will draw the scene.
    Device(Arc<wgpu::Texture>),
}

impl Map {
    pub fn of_values(size: Size, values: Arc<[f32]>) -> Self {
        let key = KeyBuilder::default().with(size).with_numbers(&values).key();
        Self { size, texels: Texels::Host(values), key, animation: None }
    }

    pub fn of_picture(picture: &Picture) -> Self {
        let channels = picture.ty.stored_channels();
        let texel = |index| picture.value(index).to_array().into_iter().take(channels);
        Self::of_values(picture.size, (0..picture.size.area()).flat_map(texel).collect())
    }

    /// Has no texels, and only stands for those of `key`.
    pub fn placeholder(size: Size, key: Key) -> Self {
        Self { key, ..Self::from(size) }
    }

    /// Textures with the same `key` must hold the same values.
    pub fn of_texture(texture: Arc<wgpu::Texture>, key: Key) -> Self {
        let size = Size::new(texture.width(), texture.height());
        Self { size, texels: Texels::Device(texture), key, animation: None }
    }

    /// The same number everywhere.
    pub fn scalar(value: f32) -> Self {
        Self::of_values(Size::square(1), [value].into())
    }

    /// The same colour everywhere.
    pub fn color(value: Vec4) -> Self {
        Self::of_values(Size::square(1), value.to_array().into())
    }

    /// Marks it as one moment of an animation, if there is one.
    pub fn of_animation(self, animation: Option<Key>) -> Self {
        Self { animation, ..self }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    /// There are none here for a map on the device.
    pub fn values(&self) -> &[f32] {
        if let Texels::Host(values) = &self.texels { values } else { &[] }
    }

    /// A clean texel of a map on the host. A scalar is in x.
    pub fn texel(&self, x: u32, y: u32, quantity: Quantity) -> Vec4 {
        let Size { width, height } = self.size;
        let index = y.min(height - 1) as usize * width as usize + x.min(width - 1) as usize;
        let channels = self.values().chunks_exact(quantity.channels()).nth(index).unwrap_or_default();
        Vec4::from_array(std::array::from_fn(|channel| channels.get(channel).map_or(0.0, |&it| quantity.clean(it))))
    }

    /// The bilinear value at `uv`, which runs 0..1 over the map.
    pub fn sample(&self, uv: Vec2, quantity: Quantity) -> Vec4 {
        let size = self.size.as_vec2();
        let at = (uv * size - 0.5).max(Vec2::ZERO).min(size - 1.0);
        let (corner, share) = (at.as_uvec2(), at.fract());
        let row = |y| {
            let [left, right] = [corner.x, corner.x + 1].map(|x| self.texel(x, y, quantity));
            left + (right - left) * share.x
        };
        let top = row(corner.y);
        top + (row(corner.y + 1) - top) * share.y
    }

    pub(in crate::grass) fn texels(&self) -> &Texels {
        &self.texels
    }

    pub fn key(&self) -> Key {
        self.key
    }

    pub fn is_constant(&self) -> bool {
        self.size.area() == 1
    }

    pub(super) fn is_animated(&self) -> bool {
        self.animation.is_some()
    }

    /// An empty map that is equal to this one.
    pub(super) fn identity(&self) -> Self {
        Self::placeholder(self.size, self.key)
    }

    /// An empty map that is the same for every moment of this one's animation.
    pub(super) fn identity_over_time(&self) -> Self {
        Self { key: self.animation.unwrap_or(self.key), animation: self.animation, ..Self::from(self.size) }
    }
}

impl From<Size> for Map {
    fn from(size: Size) -> Self {
        Self { size, texels: Texels::Host(Arc::default()), key: Key::default(), animation: None }
    }
}

impl From<Map> for Size {
    fn from(map: Map) -> Self {
        map.size
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Map({}, {:032x})", self.size, self.key.0)
    }
}

/// What a map measures, which decides the values that make sense in it and how precisely they are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Density,
    /// The length or width of a blade.
    Length,
    Elevation,
    Bend,
    Angle,
    Share,
    WindStrength,
    Color,
    /// Like a colour, but it repeats and is seen from afar.
    GroundColor,
    Roughness,
}

/// How a map is kept on the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grass) enum DeviceEncoding {
    Exact,
    Half,
    /// Degrees become a vector.
    Direction,
}

impl Quantity {
    pub(in crate::grass) fn range(self) -> RangeInclusive<f32> {
        match self {
            Self::Density => 0.0..=f32::MAX,
            Self::Length | Self::WindStrength => 0.0..=100.0,
            Self::Elevation => -1e4..=1e4,
            Self::Bend => 0.0..=2.0,
            Self::Angle => f32::MIN..=f32::MAX,
            Self::Share | Self::Color | Self::GroundColor | Self::Roughness => 0.0..=1.0,
        }
    }

    pub(in crate::grass) fn encoding(self) -> DeviceEncoding {
        match self {
            Self::Density | Self::Elevation => DeviceEncoding::Exact,
            Self::Angle => DeviceEncoding::Direction,
            _ => DeviceEncoding::Half,
        }
    }

    pub(in crate::grass) fn channels(self) -> usize {
        if matches!(self, Self::Color | Self::GroundColor) { 4 } else { 1 }
    }

    /// The nearest sensible value. What is not finite counts as zero.
    #[inline]
    pub fn clean(self, value: f32) -> f32 {
        let range = self.range();
        if value.is_finite() { value.clamp(*range.start(), *range.end()) } else { 0.0 }
    }
}
