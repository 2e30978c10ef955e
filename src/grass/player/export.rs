//! Reads grown blades back, as curves or as a mesh.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

use super::Player;
use crate::base::{Job, Size};
use crate::grass::runtime::resources::{Binding, Owner};
use crate::grass::runtime::transfer::submit_and_read;
use crate::grass::runtime::{Bake, Band, TILE_BLADES};
use crate::grass::scene::Moment;
use crate::grass::{Camera, DebugView, KNOTS, Mesh, Scene, SceneError, View};

/// Four segments a blade.
const MESH_BAND: Band = Band(2);
/// How far a mesh's normals turn outward at a blade's edges.
const ROUNDING: f32 = 0.3;
/// The most knots in a block of tiles.
const BLOCK_KNOTS: u32 = 64 * TILE_BLADES * KNOTS as u32;

/// The knots of one blade, root first.
pub(crate) type Curve = [Vec3; KNOTS];

/// A knot as `store_knot` of `grow.wgsl` writes it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Knot {
    position: Vec3,
    /// The bits of a half float. It is negative where the blade did not grow.
    half_width: u16,
    depth: [u8; 2],
    /// And the way along the blade.
    tangent: [i8; 4],
    binormal: [i8; 4],
    /// The square roots of its channels.
    color: [u8; 4],
    sward: [u8; 4],
}

impl Knot {
    fn half_width(&self) -> f32 {
        half::f16::from_bits(self.half_width).into()
    }
}

impl Player {
    /// Hands every blade at a time to `take`, some thousands at once, in an order that does not depend on the time.
    pub fn blade_curves<E: From<SceneError>>(
        &mut self,
        scene: &Scene,
        time: f64,
        job: &Job,
        mut take: impl FnMut(&[Curve]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.advance(scene, time, job)?;
        self.read_blades(Moment::new(time), Band::FINEST, 1.0, job, |blades| {
            let curves: Vec<Curve> = blades.map(|knots| std::array::from_fn(|knot| knots[knot].position)).collect();
            take(&curves)
        })
    }

    /// The blades at a time as two-sided triangles: at most `budget` of them, thinned evenly and widened to match.
    /// `stand_on` gives the height that a root is to have, and its blade moves with it.
    pub fn blade_mesh(
        &mut self,
        scene: &Scene,
        time: f64,
        budget: u32,
        stand_on: impl Fn(Vec3) -> f32,
        job: &Job,
    ) -> Result<Mesh, SceneError> {
        self.advance(&Scene { debug: DebugView::None, ..scene.clone() }, time, job)?;
        let (mut mesh, mut left) = (Mesh::default(), budget);
        if budget == 0 {
            return Ok(mesh);
        }
        let total = self.runtime.counters().blades_total as f32;
        // The count after thinning is only close to what was asked, so a little room is left.
        let share = if total > budget as f32 { 0.99 * budget as f32 / total } else { 1.0 };
        self.read_blades(Moment::new(time), MESH_BAND, share, job, |blades| {
            for knots in blades.take(left as usize) {
                let root = knots[0].position;
                add_blade(&mut mesh, knots, Vec3::Y * (stand_on(root) - root.y));
                left -= 1;
            }
            Ok::<_, SceneError>(())
        })?;
        Ok(mesh)
    }

    /// Grows the scene's blocks of tiles in their order, as many at once as fit the buffer.
    fn read_blades<E: From<SceneError>>(
        &mut self,
        moment: Moment,
        band: Band,
        share: f32,
        job: &Job,
        mut take: impl FnMut(&mut dyn Iterator<Item = &[Knot]>) -> Result<(), E>,
    ) -> Result<(), E> {
        // With the eye at the origin, the knots' offsets from it are their places.
        let mut view = View::of_camera(&Camera { eye: Vec3::ZERO, ..Camera::default() }, Size::square(1));
        view.culls = false;
        let (total, room) = (self.runtime.block_count(), self.runtime.capacity().view_knots);
        let (mut first, mut count) = (0, room / BLOCK_KNOTS);
        while first < total {
            job.proceed().map_err(SceneError::from)?;
            job.set_progress(first as f32 / total as f32);
            view.bake = Some(Bake { share, band, blocks: first..first + count });
            self.gpu.run(|encoder| self.runtime.record_blades(encoder, &view, moment))?;
            let counted = self.runtime.settled_counters().view;
            if counted.is_full != 0 && count > 1 {
                count /= 2;
                continue;
            }
            let knots = self.read_knots(counted.knots_wanted)?;
            take(&mut knots.chunks_exact(band.knots().len()).filter(|knots| knots[0].half_width() >= 0.0))?;
            first += count;
            if counted.knots_wanted <= room / 2 {
                count = (2 * count).min(total);
            }
        }
        Ok(())
    }

    fn read_knots(&self, count: u32) -> Result<Vec<Knot>, SceneError> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let knots = self.runtime.buffer(Binding::Knots, Owner::View);
        submit_and_read(&self.gpu.device, &self.gpu.queue, self.gpu.encoder(), count as usize, |encoder, staging| {
            encoder.copy_buffer_to_buffer(knots, 0, staging, 0, staging.size());
        })
    }
}

fn add_blade(mesh: &mut Mesh, knots: &[Knot], shift: Vec3) {
    let base = mesh.positions.len() as u32;
    mesh.indices.extend(MESH_BAND.triangles().map(|index| base + index));
    for (index, knot) in knots.iter().enumerate() {
        let signed = |bytes: [i8; 4]| Vec4::from_array(bytes.map(|byte| f32::from(byte) / 127.0));
        let (tangent, binormal) = (signed(knot.tangent), signed(knot.binormal).truncate());
        let color = Vec4::from_array(knot.color.map(|byte| (f32::from(byte) / 255.0).powi(2)));
        let edges: &[f32] = if index + 1 == knots.len() { &[0.0] } else { &[-1.0, 1.0] };
        for &edge in edges {
            mesh.positions.push(knot.position + shift + binormal * edge * knot.half_width());
            mesh.normals.push((binormal.cross(tangent.truncate()) + binormal * edge * ROUNDING).normalize_or(Vec3::Y));
            mesh.colors.push(color.with_w(1.0));
            mesh.uvs.push(Vec2::new(0.5 + edge / 2.0, tangent.w));
        }
    }
}
