//! A [`Material`] has one field for each channel. It also records where each channel comes from, and what the material
//! is previewed on.

use std::ops::Index;

use glam::Vec4;
use strum::VariantArray;

use crate::base::mesh::SharedMesh;
use crate::base::{FieldType, Size};
use crate::ir::{Field, Program};

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    strum::VariantArray,
    strum::IntoStaticStr,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "snake_case")]
pub enum Channel {
    BaseColor,
    Roughness,
    Metallic,
    Normal,
    Height,
    Occlusion,
    Emission,
    Opacity,
}

impl Channel {
    pub const COUNT: usize = Self::VARIANTS.len();

    pub fn ty(self) -> FieldType {
        match self {
            Self::BaseColor | Self::Emission => FieldType::Color,
            Self::Normal => FieldType::Vector,
            _ => FieldType::Scalar,
        }
    }

    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// Where a channel comes from. Of two, a mix has the later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChannelOrigin {
    /// One value, set on the node.
    Constant,
    /// Computed from another channel.
    Derived,
    Wired,
}

#[derive(Clone, Debug)]
pub struct Material {
    /// In the order of [`Channel`], each of its channel's type.
    pub fields: [Field; Channel::COUNT],
    pub origins: [ChannelOrigin; Channel::COUNT],
    /// The height's range from 0 to 1, in widths of the texture.
    pub depth: f32,
    pub preview_setup: PreviewSetup,
}

/// What a material is shown on, and in which light.
#[derive(Clone, Debug, Default)]
pub struct PreviewSetup {
    pub mesh: Option<SharedMesh>,
    /// A panorama, for a picture of [`Self::SKY_SIZE`].
    pub sky: Option<Field>,
}

impl PreviewSetup {
    pub const SKY_SIZE: Size = Size::new(512, 256);

    /// With the other's, wherever this has none.
    pub fn or(&self, other: &Self) -> Self {
        Self { mesh: self.mesh.clone().or_else(|| other.mesh.clone()), sky: self.sky.or(other.sky) }
    }
}

impl Material {
    /// A plain, matt material with this base colour.
    pub fn of_color(program: &Program, color: Field) -> Self {
        let field = |index: usize| match Channel::VARIANTS[index] {
            Channel::BaseColor => program.convert(color, FieldType::Color),
            Channel::Roughness | Channel::Height => program.scalar_of(0.5),
            Channel::Metallic => program.scalar_of(0.0),
            Channel::Normal => program.flat_normal(),
            Channel::Occlusion | Channel::Opacity => program.scalar_of(1.0),
            Channel::Emission => program.constant(Vec4::W, FieldType::Color),
        };
        let mut origins = [ChannelOrigin::Constant; Channel::COUNT];
        origins[Channel::BaseColor as usize] = ChannelOrigin::Wired;
        Self { fields: std::array::from_fn(field), origins, depth: 0.0, preview_setup: PreviewSetup::default() }
    }

    pub fn origin_of(&self, channel: Channel) -> ChannelOrigin {
        self.origins[channel as usize]
    }
}

impl Index<Channel> for Material {
    type Output = Field;

    fn index(&self, channel: Channel) -> &Field {
        &self.fields[channel as usize]
    }
}
