//! Reads grown blades back, as curves or as a mesh.

use glam::{Vec2, Vec3};

use super::SceneError;
use super::growth::Work;
use super::layout::Knot;
use crate::grass::cull::Selection;
use crate::grass::lod::Band;
use crate::grass::{KNOTS, Mesh};

/// Four segments a blade.
const MESH_BAND: Band = Band(2);

/// The knots of one blade, root first.
pub type Curve = [Vec3; KNOTS];

impl Work<'_> {
    pub fn curves<E: From<SceneError>>(&self, mut take: impl FnMut(&[Curve]) -> Result<(), E>) -> Result<(), E> {
        self.read_blades(Band::FINEST, 1.0, |blades| {
            let curves: Vec<Curve> = blades.map(|knots| std::array::from_fn(|knot| knots[knot].position)).collect();
            take(&curves)
        })
    }

    pub fn mesh(&self, budget: u32) -> Result<Mesh, SceneError> {
        let mut mesh = Mesh::default();
        let mut left = budget;
        let total = self.stage.blades() as f32;
        // The count after thinning is only close to what was asked, so a little room is left.
        let share = if total > budget as f32 { 0.99 * budget as f32 / total } else { 1.0 };
        self.read_blades(MESH_BAND, share, |blades| {
            for knots in blades.take(left as usize) {
                add_blade(&mut mesh, knots);
                left -= 1;
            }
            Ok::<_, SceneError>(())
        })?;
        Ok(mesh)
    }

    fn read_blades<E: From<SceneError>>(
        &self,
        band: Band,
        share: f32,
        mut take: impl FnMut(&mut dyn Iterator<Item = &[Knot]>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (length, mut done) = (band.knots().len(), 0.0);
        for species in 0..self.stage.stands.len() {
            self.grow(species, &Selection { share, ..Selection::EVERYTHING }, Some(band), |grown| {
                let knots: Vec<Knot> = self.gpu.read(&self.growth.knots, grown.blades as usize * length)?;
                done += grown.blades as f32;
                self.job.set_progress((done / share / self.stage.blades() as f32).min(1.0));
                take(&mut knots.chunks_exact(length).filter(|knots| knots[0].half_width >= 0.0))
            })?;
        }
        Ok(())
    }
}

fn add_blade(mesh: &mut Mesh, knots: &[Knot]) {
    let base = mesh.positions.len() as u32;
    mesh.indices.extend(MESH_BAND.triangles().map(|index| base + index));
    for (index, knot) in knots.iter().enumerate() {
        let signed = |bits: u32| glam::Vec4::from_array(bits.to_le_bytes().map(|byte| f32::from(byte as i8) / 127.0));
        let (tangent, binormal) = (signed(knot.tangent), signed(knot.binormal).truncate());
        let color = glam::Vec4::from_array(knot.color.to_le_bytes().map(|byte| (f32::from(byte) / 255.0).powi(2)));
        let edges: &[f32] = if index + 1 == knots.len() { &[0.0] } else { &[-1.0, 1.0] };
        for &edge in edges {
            mesh.positions.push(knot.position + binormal * edge * knot.half_width);
            mesh.normals.push((binormal.cross(tangent.truncate()) + binormal * edge * 0.3).normalize_or(Vec3::Y));
            mesh.colors.push(color.with_w(1.0));
            mesh.uvs.push(Vec2::new(0.5 + edge / 2.0, tangent.w));
        }
    }
}
