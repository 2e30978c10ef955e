//! A species can have parts besides plain blades: heads and leaves on its stems, a picture on its blades, or solid
//! meshes in their place.

use glam::{Quat, Vec3};
use serde::{Deserialize, Serialize};

use super::{PropPart, Scene, Species};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PartForm {
    /// It is thin, and lit as a leaf is.
    Head,
    /// The same, and the stem's colour multiplies its own.
    Leaf,
    /// Near the eye it is drawn in place of the plain blade. Its x is the side, and its y the way along.
    Blade,
    /// It stands still at the root. Its species draws no stems, and its `height` scales it.
    Solid,
}

/// Where a copy of a part sits. On a stem, y points along it and x across it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    /// From 0 at the root to 1 at the tip.
    pub along: f32,
    pub offset: Vec3,
    pub rotation: Quat,
    pub scale: f32,
}

impl Anchor {
    pub const ROOT: Self = Self { along: 0.0, offset: Vec3::ZERO, rotation: Quat::IDENTITY, scale: 1.0 };

    pub fn place(&self, point: Vec3) -> Vec3 {
        self.offset + self.rotation * (point * self.scale)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlantPart {
    pub form: PartForm,
    pub look: PropPart,
    pub anchors: Vec<Anchor>,
}

impl Species {
    /// Whether it is a scattered mesh, and no plant.
    pub fn is_solid(&self) -> bool {
        self.parts.iter().any(|part| part.form == PartForm::Solid)
    }
}

impl Scene {
    /// The parts of all species in order, each with the index of its species.
    pub(in crate::grass) fn plant_parts(&self) -> impl Iterator<Item = (usize, &PlantPart)> + Clone {
        self.species.iter().enumerate().flat_map(|(index, it)| it.parts.iter().map(move |part| (index, part)))
    }

    /// The m² that a part's copies show from a random side, if they do not hide each other.
    pub(in crate::grass) fn shown_area(&self, part: &PlantPart) -> f32 {
        let mesh = self.mesh(part.look.mesh);
        let size = mesh.bounds().size();
        // No mesh shows more than the ellipsoid in its box does.
        let most = std::f32::consts::FRAC_PI_4 * size.dot(Vec3::new(size.y, size.z, size.x)) / 2.0;
        (mesh.area() as f32 / 2.0).min(most) * part.anchors.iter().map(|it| it.scale * it.scale).sum::<f32>()
    }

    /// No point of a part lies farther from its place on the stem.
    pub(in crate::grass) fn reach_of(&self, part: &PlantPart) -> f32 {
        let bounds = self.mesh(part.look.mesh).bounds();
        let reach =
            |anchor: &Anchor| anchor.place(bounds.center()).length() + anchor.scale * bounds.size().length() / 2.0;
        if part.form == PartForm::Blade { 0.0 } else { part.anchors.iter().map(reach).fold(0.0, f32::max) }
    }
}
