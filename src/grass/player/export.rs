//! The player reads grown blades back: as curves, as knots with their look, or as a mesh. It shares a budget of blades
//! among the species, grows their blocks of tiles in batches that fit the buffer, and unpacks the knots of each batch.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

use super::Player;
use crate::base::{Job, Size};
use crate::grass::runtime::layout::DEEPEST;
use crate::grass::runtime::resources::{Binding, ResourceOwner};
use crate::grass::runtime::transfer::submit_and_read;
use crate::grass::runtime::{BakeRegion, LodBand, TILE_BLADES};
use crate::grass::scene::Moment;
use crate::grass::{Camera, DebugView, KNOTS, Knot, Mesh, Plant, PlantModel, Scene, SceneError, View};

/// The most knots in a block of tiles.
const BLOCK_KNOTS: u32 = 64 * TILE_BLADES * KNOTS as u32;

/// The share of a budget that is set aside for species with parts, so that rare flowers outlast the thinning.
const PLANT_SHARE: f32 = 1.0 / 16.0;
/// The triangles that all parts of plants may take, for each blade of a budget.
const PLANT_TRIANGLES: f32 = 8.0;

/// The knots of one blade, root first.
pub(crate) type BladeKnots = [Vec3; KNOTS];

/// A knot as `store_knot` of `grow.wgsl` writes it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PackedKnot {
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

impl PackedKnot {
    fn half_width(&self) -> f32 {
        half::f16::from_bits(self.half_width).into()
    }

    fn unpack(&self) -> Knot {
        let signed = |bytes: [i8; 4]| Vec4::from_array(bytes.map(|byte| f32::from(byte) / 127.0));
        let share = |byte: u8| (f32::from(byte) / 255.0).powi(2);
        let tangent = signed(self.tangent);
        Knot {
            position: self.position,
            half_width: self.half_width(),
            along: tangent.w,
            tangent: tangent.truncate(),
            binormal: signed(self.binormal).truncate(),
            color: Vec4::from_array(self.color.map(share)).truncate(),
            leaves_above: share(self.depth[0]) * DEEPEST,
        }
    }
}

/// Which blades to read, and with how many knots.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thinning {
    pub band: LodBand,
    /// The most blades. If there are more, they are thinned evenly and widened to match.
    pub budget: u32,
}

/// The share of each species' blades that fits a budget.
fn shares(counts: &[f32], models: &[Option<Arc<PlantModel>>], budget: u32) -> Vec<f32> {
    let total: f32 = counts.iter().sum();
    let budget = budget as f32;
    if total <= budget {
        return vec![1.0; counts.len()];
    }
    let each = PLANT_SHARE * budget / models.iter().flatten().count().max(1) as f32;
    let reserved: Vec<f32> =
        counts.iter().zip(models).map(|(count, model)| model.as_ref().map_or(0.0, |_| count.min(each))).collect();
    let all_reserved: f32 = reserved.iter().sum();
    // The count after thinning is only close to what was asked, so a little room is left.
    let rest = (0.99 * budget - all_reserved) / (total - all_reserved);
    counts.iter().zip(reserved).map(|(count, own)| rest + (1.0 - rest) * own / count.max(1.0)).collect()
}

impl Player {
    /// Hands every blade at a time to `take`, some thousands at once, in an order that does not depend on the time.
    pub fn blade_curves<E: From<SceneError>>(
        &mut self,
        scene: &Scene,
        time: f64,
        job: &Job,
        mut take: impl FnMut(&[BladeKnots]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.advance(scene, time, job)?;
        let blocks = 0..self.runtime.tilings().last().map_or(0, |tiling| tiling.blocks.end);
        let region = BakeRegion { share: 1.0, band: LodBand::FINEST, blocks };
        self.read_blades(Moment::new(time), region, job, |blades| {
            let curves: Vec<BladeKnots> =
                blades.map(|knots| std::array::from_fn(|knot| knots[knot].position)).collect();
            take(&curves)
        })
    }

    /// How many blades a scene has, by its densities.
    pub fn blade_count(&mut self, scene: &Scene) -> Result<u64, SceneError> {
        self.runtime.set_scene(&self.gpu.queue, scene)?;
        Ok(self.runtime.counters().blades_total)
    }

    /// Whether any of them can be seen.
    pub fn has_blades(&mut self, scene: &Scene) -> Result<bool, SceneError> {
        self.runtime.set_scene(&self.gpu.queue, scene)?;
        Ok(self.runtime.has_blades())
    }

    /// Hands the knots of each blade at a time to `take`, with what it carries, in an order that does not depend on the
    /// time. The host must hold the maps of plants.
    pub fn blades<E: From<SceneError>>(
        &mut self,
        scene: &Scene,
        time: f64,
        Thinning { band, budget }: Thinning,
        job: &Job,
        mut take: impl FnMut(&[Knot], Option<&Plant>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.advance(&Scene { debug: DebugView::None, ..scene.clone() }, time, job)?;
        if budget == 0 {
            return Ok(());
        }
        let tilings = self.runtime.tilings();
        let counts: Vec<f32> = tilings.iter().map(|tiling| tiling.blades as f32).collect();
        let models: Vec<_> = (0..counts.len()).map(|index| PlantModel::of(scene, index).map(Arc::new)).collect();
        let shares = shares(&counts, &models, budget);
        let plants: f32 = models.iter().flatten().map(|model| counts[model.species] * shares[model.species]).sum();
        let triangles = (PLANT_TRIANGLES * budget as f32 / plants.max(1.0)) as usize;
        let mut left = budget;
        let mut knots = Vec::new();
        for (index, (tiling, model)) in tilings.into_iter().zip(models).enumerate() {
            let has_parts = !scene.species[index].parts.is_empty();
            let mut plant = model.map(|model| Plant { model, scale: 1.0, triangles });
            let region = BakeRegion { share: shares[index], band, blocks: tiling.blocks };
            self.read_blades(Moment::new(time), region, &job.part(index, counts.len()), |blades| {
                for packed in blades.take(left as usize) {
                    knots.clear();
                    knots.extend(packed.iter().map(PackedKnot::unpack));
                    if let Some(tip) = knots.last_mut().filter(|_| has_parts) {
                        let scale = std::mem::take(&mut tip.half_width);
                        if let Some(plant) = &mut plant {
                            plant.scale = scale;
                        }
                    }
                    take(&knots, plant.as_ref())?;
                    left -= 1;
                }
                Ok::<_, E>(())
            })?;
        }
        Ok(())
    }

    /// The same as two-sided triangles. `stand_on` gives the height that a root is to have, and its blade moves too.
    pub fn blade_mesh(
        &mut self,
        scene: &Scene,
        time: f64,
        thinning: Thinning,
        stand_on: impl Fn(Vec3) -> f32,
        job: &Job,
    ) -> Result<Mesh, SceneError> {
        let mut mesh = Mesh::default();
        self.blades(scene, time, thinning, job, |knots, plant| {
            let root = knots[0].position;
            mesh.add_plant(knots, plant, Vec3::Y * (stand_on(root) - root.y));
            Ok::<_, SceneError>(())
        })?;
        Ok(mesh)
    }

    /// Grows the scene's blocks of tiles in their order, as many at once as fit the buffer.
    fn read_blades<E: From<SceneError>>(
        &mut self,
        moment: Moment,
        BakeRegion { share, band, blocks }: BakeRegion,
        job: &Job,
        mut take: impl FnMut(&mut dyn Iterator<Item = &[PackedKnot]>) -> Result<(), E>,
    ) -> Result<(), E> {
        // With the eye at the origin, the knots' offsets from it are their places.
        let mut view = View::of_camera(&Camera { eye: Vec3::ZERO, ..Camera::default() }, Size::square(1));
        view.culls = false;
        let total = blocks.len() as u32;
        let room = self.runtime.capacity().view_knots;
        let mut first = blocks.start;
        let mut count = room / BLOCK_KNOTS;
        while first < blocks.end {
            job.proceed().map_err(SceneError::from)?;
            job.set_progress((first - blocks.start) as f32 / total as f32);
            view.bake = Some(BakeRegion { share, band, blocks: first..(first + count).min(blocks.end) });
            self.gpu.run(|encoder| self.runtime.record_blades(encoder, &view, moment))?;
            let counted = self.runtime.settled_counters().view;
            if counted.is_full != 0 && count > 1 {
                count /= 2;
                continue;
            }
            let knots = self.read_knots(counted.knots_wanted)?;
            let mut grown = knots.chunks_exact(band.knots().len()).filter(|knots| knots[0].half_width() >= 0.0);
            take(&mut grown)?;
            first += count;
            if counted.knots_wanted <= room / 2 {
                count = (2 * count).min(total);
            }
        }
        Ok(())
    }

    /// The pixels of a frame, whose width must be a multiple of 32.
    pub(in crate::grass) fn read_picture(&self, picture: &wgpu::Texture) -> Result<Vec<Vec4>, SceneError> {
        let bytes_per_row = Some(picture.width() * size_of::<[u16; 4]>() as u32);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        let count = (picture.width() * picture.height()) as usize;
        let pixels =
            submit_and_read(&self.gpu.device, &self.gpu.queue, self.gpu.encoder(), count, |encoder, buffer| {
                let target = wgpu::TexelCopyBufferInfo { buffer, layout };
                encoder.copy_texture_to_buffer(picture.as_image_copy(), target, picture.size());
            })?;
        let widen = |pixel: [u16; 4]| Vec4::from_array(pixel.map(|bits| half::f16::from_bits(bits).to_f32()));
        Ok(pixels.into_iter().map(widen).collect())
    }

    fn read_knots(&self, count: u32) -> Result<Vec<PackedKnot>, SceneError> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let knots = self.runtime.buffer(Binding::Knots, ResourceOwner::View);
        submit_and_read(&self.gpu.device, &self.gpu.queue, self.gpu.encoder(), count as usize, |encoder, staging| {
            encoder.copy_buffer_to_buffer(knots, 0, staging, 0, staging.size());
        })
    }
}
