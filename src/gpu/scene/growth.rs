//! Grows the blades that a pass selects into knots, a batch at a time, so that memory is the same for any field.

use glam::{Vec2, Vec4};
use wgpu::BufferUsages;

use super::SceneError;
use super::device::{Gpu, compute_pass, view};
use super::layout::{Batch, GROUP_BLADES, Knot, NOT_IN_POOL, Sprout};
use super::pipelines::Pipelines;
use super::simulation::{Moment, Simulation};
use super::stage::Stage;
use crate::base::Job;
use crate::grass::cull::{Run, Selection};
use crate::grass::lod::Band;
use crate::grass::pool::TileId;
use crate::grass::tiles::TILE_BLADES;
use crate::grass::{DebugView, KNOTS};

const BATCH_BLADES: usize = 32_768;
const WORKGROUP: u32 = 64;
const BAND_TINTS: [Vec4; Band::COUNT] = [
    Vec4::new(0.8, 0.05, 0.05, 0.8),
    Vec4::new(0.8, 0.5, 0.02, 0.8),
    Vec4::new(0.05, 0.6, 0.1, 0.8),
    Vec4::new(0.02, 0.55, 0.55, 0.8),
    Vec4::new(0.03, 0.12, 0.8, 0.8),
    Vec4::new(0.5, 0.08, 0.7, 0.8),
];
const ACTIVE_TINT: Vec4 = Vec4::new(0.8, 0.03, 0.02, 0.8);

/// What the passes of one frame or export work from.
#[derive(Clone, Copy)]
pub(super) struct Work<'a> {
    pub gpu: &'a Gpu,
    pub pipelines: &'a Pipelines,
    pub stage: &'a Stage<'a>,
    pub simulation: &'a Simulation,
    pub growth: &'a Growth,
    pub moment: Moment,
    pub job: &'a Job,
}

/// Blades of one species and band whose knots are now in [`Growth::knots`].
#[derive(Clone, Copy)]
pub(super) struct Grown {
    pub band: Band,
    pub blades: u32,
}

pub(super) struct Growth {
    pub batch: wgpu::Buffer,
    sprouts: wgpu::Buffer,
    pub knots: wgpu::Buffer,
    /// Counts the blades that grew.
    pub count: wgpu::Buffer,
}

impl Growth {
    pub fn new(gpu: &Gpu) -> Self {
        let storage = BufferUsages::STORAGE | BufferUsages::COPY_DST | BufferUsages::COPY_SRC;
        const { assert!(BATCH_BLADES.is_multiple_of(GROUP_BLADES as usize)) };
        Self {
            batch: gpu.buffer("batch", size_of::<Batch>(), BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            sprouts: gpu.buffer("sprouts", BATCH_BLADES * size_of::<Sprout>(), storage),
            knots: gpu.buffer("knots", BATCH_BLADES * KNOTS * size_of::<Knot>(), storage),
            count: gpu.buffer("blades grown", size_of::<u32>(), storage),
        }
    }

    /// The buffers, and the lists that wait for them on the CPU.
    pub fn bytes(&self) -> usize {
        (self.knots.size() + self.sprouts.size() * (1 + Band::COUNT as u64)) as usize
    }
}

impl Work<'_> {
    /// Grows the selected blades of a species, and calls `consume` after submitting each batch. A `band` overrides
    /// the selection's.
    pub fn grow<E: From<SceneError>>(
        &self,
        species: usize,
        selection: &Selection,
        band: Option<Band>,
        mut consume: impl FnMut(Grown) -> Result<(), E>,
    ) -> Result<(), E> {
        let Growth { batch, sprouts, knots, count } = self.growth;
        let buffers =
            [batch, sprouts, &self.simulation.solver.strains, knots, count].map(wgpu::Buffer::as_entire_binding);
        let textures = [view(&self.stage.cover.shape), view(&self.stage.relief)];
        let group = self.gpu.bind(&self.pipelines.layouts.grow, buffers.into_iter().chain(textures));
        let groups = [&self.stage.land_group, &self.stage.species_groups[species], &group];
        let mut pending = None;
        let mut flush = |band: Band, waiting: &mut Vec<Sprout>| {
            self.job.proceed().map_err(SceneError::from)?;
            let grown = Grown { band, blades: waiting.len() as u32 };
            self.gpu.queue.write_buffer(batch, 0, bytemuck::bytes_of(&self.batch(species, selection, grown)));
            self.gpu.queue.write_buffer(sprouts, 0, bytemuck::cast_slice(waiting));
            waiting.clear();
            let workgroups = grown.blades.div_ceil(WORKGROUP);
            let submission = self.gpu.submit(|encoder| {
                compute_pass(encoder, &self.pipelines.grow, groups).dispatch_workgroups(workgroups, 1, 1);
            });
            if let Some(earlier) = pending.replace(submission) {
                self.gpu.wait(earlier)?;
            }
            consume(grown)
        };

        // Finer bands are nearer. They go first, so that the depth test hides what is behind them.
        let mut flush_up_to = |last: Band, lists: &mut [Vec<Sprout>]| {
            let bands = Band::all().into_iter().zip(&mut lists[..=last.0]);
            bands.filter(|(_, waiting)| !waiting.is_empty()).try_for_each(|(band, waiting)| flush(band, waiting))
        };

        let mut lists = Band::all().map(|_| Vec::with_capacity(BATCH_BLADES));
        selection.visit(&self.stage.stands[species], &mut |selected, run| {
            let band = band.unwrap_or(selected);
            if lists[band.0].len() + run.count as usize > BATCH_BLADES {
                flush_up_to(band, &mut lists)?;
            }
            lists[band.0].extend(self.sprouts(species, run));
            Ok::<_, E>(())
        })?;
        flush_up_to(Band::COARSEST, &mut lists)
    }

    fn sprouts(&self, species: usize, run: Run) -> impl Iterator<Item = Sprout> {
        let start = self.stage.stands[species].grid.run_start(run.tile);
        let slot = self.simulation.pool.slot(TileId::new(species, run.tile));
        (0..run.count).map(move |index| Sprout {
            tile: run.tile,
            patch_index: start + index,
            rank: (index as f32 + run.dither) / TILE_BLADES as f32,
            pool_blade: slot.map_or(NOT_IN_POOL, |slot| slot * TILE_BLADES + index),
            padding: 0,
        })
    }

    fn batch(&self, species: usize, selection: &Selection, grown: Grown) -> Batch {
        let (shape, knots) = (&self.stage.stands[species].shape, grown.band.knots());
        // Fewer knots cut corners off the outline, and the width makes up for them.
        let outline = ((shape.area(Band::FINEST.knots()) + 1e-6) / (shape.area(knots) + 1e-6)).min(2.5);
        let (tint, active_tint) = match self.stage.scene.debug {
            DebugView::None => (Vec4::ZERO, Vec4::ZERO),
            DebugView::LodBands => (BAND_TINTS[grown.band.0], BAND_TINTS[grown.band.0]),
            DebugView::ActiveTiles => (Vec4::ZERO, ACTIVE_TINT),
        };
        Batch {
            lod: selection.lod,
            tint,
            active_tint,
            eye: selection.eye,
            time: self.moment.seconds,
            blades: grown.blades,
            knot_count: knots.len() as u32,
            knot_mask: knots.iter().map(|knot| 1 << knot).sum(),
            step_share: self.moment.step_share,
            share: selection.share,
            widening: outline / selection.share,
            padding: Vec2::ZERO,
        }
    }
}
