//! A [`Species`] is one kind of grass. It says where the grass grows, what its blades look like, and how they move.

use glam::{Vec2, Vec4};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{Map, MeshId, PlantPart, Quantity};

/// One of the maps of a species.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, strum::VariantArray)]
#[non_exhaustive]
pub enum MapKind {
    /// Blades per m².
    Density,
    /// The mean length of a blade.
    Height,
    /// The mean width of a blade, where it is widest.
    Width,
    /// How far blades arch over: 0 is straight, and at 1 the tips point downward.
    Bend,
    /// Where blades are combed to, in degrees from +x toward +z.
    LeanDirection,
    /// How far they are combed: 0 is not at all, and 1 nearly flat.
    Lean,
    /// How much blades differ in length, width, bend and colour, from 0 to 1.
    Variation,
    /// How much neighbours share height, facing and colour, from 0 to 1. Near 1 they gather into tussocks.
    Clumping,
    /// Red, green, blue and an unused fourth number.
    Color,
}

impl MapKind {
    pub(crate) fn quantity(self) -> Quantity {
        match self {
            Self::Density => Quantity::Density,
            Self::Height | Self::Width => Quantity::Length,
            Self::Bend => Quantity::Bend,
            Self::LeanDirection => Quantity::Angle,
            Self::Lean | Self::Variation | Self::Clumping => Quantity::Share,
            Self::Color => Quantity::Color,
        }
    }
}

/// It grows on a rectangle centred on the origin. Its maps, which [`MapKind`] describes, span that rectangle with
/// their rows along +z. With a surface it grows on that mesh, and its maps lie over the mesh's UVs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Species {
    /// Of the node that it comes from.
    #[serde(skip)]
    pub name: String,
    /// The extent along x and z. With a surface it is that of a square of the same area.
    pub size: Vec2,
    pub surface: Option<MeshId>,
    /// Nothing grows on steeper ground, in degrees from level.
    pub max_slope: f32,
    /// At 1 blades grow straight up, and at 0 along the ground's normal.
    pub upright: f32,
    pub seed: u32,
    /// Off, every blade in view is drawn with all its knots.
    pub lod: bool,
    pub density: Map,
    pub height: Map,
    pub width: Map,
    pub bend: Map,
    pub lean_direction: Map,
    pub lean: Map,
    pub variation: Map,
    pub clumping: Map,
    pub color: Map,
    /// On, each blade takes the colour of a random texel of `color`, wherever it stands.
    pub color_is_palette: bool,
    /// The distance between clumps.
    pub clump_size: f32,
    pub tip_color: Vec4,
    /// How much of `tip_color` the tips take, from 0 to 1.
    pub tip_amount: f32,
    /// The blade from root to tip, x forward and y up, at any scale. `bend` arches it further.
    pub blade: Option<Vec<Vec2>>,
    /// Evenly spaced widths from root to tip, as shares of `width`.
    pub profile: Option<Vec<f32>>,
    /// From 0 to 1. Stiff blades spring back faster and yield less to the wind.
    pub stiffness: f32,
    /// From 0 (blades swing for seconds) to 1 (they do not overshoot).
    pub damping: f32,
    /// The seconds that a trampled blade takes to stand up again.
    pub recovery: f32,
    /// Plain blades have none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<PlantPart>,
    /// On, the field is a tile of a texture: its clumps go on across its edges, and its colour has no wide drifts.
    #[serde(skip)]
    pub wraps: bool,
}

impl Default for Species {
    fn default() -> Self {
        Self {
            name: String::new(),
            size: Vec2::splat(10.0),
            surface: None,
            max_slope: Self::ANY_SLOPE,
            upright: 1.0,
            seed: 0,
            lod: true,
            density: Map::scalar(1000.0),
            height: Map::scalar(0.4),
            width: Map::scalar(0.01),
            bend: Map::scalar(0.5),
            lean_direction: Map::scalar(0.0),
            lean: Map::scalar(0.0),
            variation: Map::scalar(0.5),
            clumping: Map::scalar(0.4),
            color: Map::color(Vec4::new(0.072, 0.15, 0.028, 1.0)),
            color_is_palette: false,
            clump_size: 0.55,
            tip_color: Vec4::new(0.36, 0.36, 0.11, 1.0),
            tip_amount: 0.35,
            blade: None,
            profile: None,
            stiffness: 0.5,
            damping: 0.5,
            recovery: 1.0,
            parts: Vec::new(),
            wraps: false,
        }
    }
}

impl Species {
    pub const ANY_SLOPE: f32 = 180.0;

    /// Whether the ground's form decides where it grows. Its density is then counted on the host.
    pub fn is_selective(&self) -> bool {
        self.surface.is_some() || self.max_slope < Self::ANY_SLOPE
    }

    /// The same grass as a plain field.
    pub fn on_level_ground(&self) -> Self {
        Self { surface: None, max_slope: Self::ANY_SLOPE, upright: 1.0, ..self.clone() }
    }

    /// In the order of [`MapKind`], and then those of its parts.
    pub(in crate::grass) fn maps_mut(&mut self) -> impl Iterator<Item = (&mut Map, Quantity)> {
        let Self { density, height, width, bend, lean_direction, lean, variation, clumping, color, parts, .. } = self;
        let maps = [density, height, width, bend, lean_direction, lean, variation, clumping, color];
        let of_parts = parts.iter_mut().flat_map(|part| part.look.material.maps_mut());
        maps.into_iter().zip(MapKind::VARIANTS.iter().map(|kind| kind.quantity())).chain(of_parts)
    }

    pub fn map(&self, kind: MapKind) -> &Map {
        match kind {
            MapKind::Density => &self.density,
            MapKind::Height => &self.height,
            MapKind::Width => &self.width,
            MapKind::Bend => &self.bend,
            MapKind::LeanDirection => &self.lean_direction,
            MapKind::Lean => &self.lean,
            MapKind::Variation => &self.variation,
            MapKind::Clumping => &self.clumping,
            MapKind::Color => &self.color,
        }
    }

    /// The value of a map on the host at an x and z. A scalar is in x, and beyond the field nothing grows.
    pub fn sample(&self, kind: MapKind, at: Vec2) -> Vec4 {
        let centered = at / self.size.max(Vec2::splat(1e-6));
        let is_bare = kind == MapKind::Density && centered.abs().max_element() > 0.5;
        if is_bare { Vec4::ZERO } else { self.map(kind).sample(centered + 0.5, kind.quantity()) }
    }

    /// The species without whatever cannot move a blade.
    pub(super) fn mechanics(&self) -> Self {
        Self {
            size: self.size,
            surface: self.surface,
            max_slope: self.max_slope,
            upright: self.upright,
            seed: self.seed,
            // The density lays out the tiles, so no run outlasts a change to it.
            density: self.density.identity(),
            height: self.height.identity_over_time(),
            bend: self.bend.identity_over_time(),
            lean_direction: self.lean_direction.identity_over_time(),
            lean: self.lean.identity_over_time(),
            variation: self.variation.identity_over_time(),
            clumping: self.clumping.identity_over_time(),
            clump_size: self.clump_size,
            blade: self.blade.clone(),
            stiffness: self.stiffness,
            damping: self.damping,
            recovery: self.recovery,
            ..Self::default()
        }
    }
}
