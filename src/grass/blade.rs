//! Bakes and exports work with grown blades on the host. A [`Blade`] is a row of knots, which can be reduced to a band
//! of LOD and added to a mesh as a strip.

use glam::{Vec2, Vec3};

use super::runtime::LodBand;
use super::scene::BladeShape;
use super::{KNOTS, Mesh, Plant};

/// How far a mesh's normals turn outward at a blade's edges.
const ROUNDING: f32 = 0.3;

/// A point of a blade.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Knot {
    pub position: Vec3,
    pub half_width: f32,
    /// From 0 at the root to 1 at the tip.
    pub along: f32,
    pub tangent: Vec3,
    /// Across the blade.
    pub binormal: Vec3,
    /// Without any light.
    pub color: Vec3,
    /// The layers of leaves above it.
    pub leaves_above: f32,
}

impl Knot {
    /// The share of the sky's light that reaches it.
    pub fn occlusion(&self) -> f32 {
        1.0 / (1.0 + self.leaves_above * (0.55 + 0.1 * self.leaves_above))
    }
}

/// All the knots of a blade, root first, and what it carries.
#[derive(Clone, Debug)]
pub(super) struct Blade {
    pub knots: [Knot; KNOTS],
    pub plant: Option<Plant>,
}

impl Blade {
    /// The knots that a band draws, widened to keep the blade's area, and then by `widening`.
    pub fn in_band(&self, band: LodBand, widening: f32) -> Vec<Knot> {
        let shape = BladeShape { pitch: [0.0; KNOTS], width: self.knots.map(|knot| knot.half_width) };
        let kept = band.knots_for(&shape);
        let widening = widening * LodBand::widening(&shape, &kept);
        kept.into_iter()
            .map(|index| Knot { half_width: self.knots[index].half_width * widening, ..self.knots[index] })
            .collect()
    }

    /// From its root to its tip, on the ground.
    pub fn overhang(&self) -> Vec2 {
        let reach = self.knots[KNOTS - 1].position - self.knots[0].position;
        Vec2::new(reach.x, reach.z)
    }

    pub fn rooted_at(&self, root: Vec3) -> Self {
        let shift = root - self.knots[0].position;
        Self {
            knots: self.knots.map(|knot| Knot { position: knot.position + shift, ..knot }),
            plant: self.plant.clone(),
        }
    }
}

impl Mesh {
    /// Adds a strip with two vertices for each knot, which ends in a point. `shift` moves it.
    pub(super) fn add_blade(&mut self, knots: &[Knot], shift: Vec3) {
        let base = self.positions.len() as u32;
        let segments = knots.len() as u32 - 1;
        self.indices.extend(Self::strip_indices(segments).map(|index| base + index));
        for (index, knot) in knots.iter().enumerate() {
            let edges: &[f32] = if index + 1 == knots.len() { &[0.0] } else { &[-1.0, 1.0] };
            for &edge in edges {
                let normal = knot.binormal.cross(knot.tangent) + knot.binormal * edge * ROUNDING;
                self.positions.push(knot.position + shift + knot.binormal * edge * knot.half_width);
                self.normals.push(normal.normalize_or(Vec3::Y));
                self.colors.push(knot.color.extend(1.0));
                self.uvs.push(Vec2::new(0.5 + edge / 2.0, knot.along));
                self.occlusion.push(knot.occlusion());
            }
        }
    }
}
