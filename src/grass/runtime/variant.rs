//! A [`ShaderVariant`] says what a scene asks of the shaders. They are compiled for it, so that a plain field pays for
//! nothing else.

use crate::grass::{Scene, Species};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grass) enum ShaderVariant {
    /// Upright grass on a terrain.
    #[default]
    Plain,
    /// The same with props or plants, or with rules that depend on the slope.
    Terrain,
    Surfaces,
    Mixed,
}

impl ShaderVariant {
    pub fn of(scene: &Scene) -> Self {
        let on_surfaces = scene.species.iter().filter(|species| species.surface.is_some()).count();
        let has_rules =
            |species: &Species| species.is_selective() || species.upright < 1.0 || !species.parts.is_empty();
        match on_surfaces {
            0 if scene.props.is_empty() && !scene.species.iter().any(has_rules) => Self::Plain,
            0 => Self::Terrain,
            _ if on_surfaces == scene.species.len() && !scene.ground.is_present => Self::Surfaces,
            _ => Self::Mixed,
        }
    }

    pub fn has_surfaces(self) -> bool {
        matches!(self, Self::Surfaces | Self::Mixed)
    }

    pub fn switches(self) -> String {
        let fields = self != Self::Surfaces;
        let surfaces = self.has_surfaces();
        let rules = self != Self::Plain;
        format!("const HAS_FIELDS = {fields};\nconst HAS_SURFACES = {surfaces};\nconst HAS_RULES = {rules};\n")
    }
}
