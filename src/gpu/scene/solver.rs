//! The solver's buffers on the device, and the passes of one step.

use glam::{Vec2, Vec3};
use wgpu::BufferUsages;

use super::SceneError;
use super::device::{Gpu, compute_pass};
use super::layout::{Obstacle, SolverTile, Tick};
use super::pipelines::Pipelines;
use super::stage::Stage;
use crate::grass::KNOTS;
use crate::grass::objects::{Object, STEPS_PER_SECOND};
use crate::grass::pool::{POOL_TILES, Pool};
use crate::grass::tiles::TILE_BLADES;

const WORD: usize = size_of::<u32>();
/// One packed `Strain` a knot.
pub(super) const SLOT_BYTES: usize = TILE_BLADES as usize * KNOTS * 4 * WORD;
/// The two counters before the roster's blades.
const ROSTER_HEAD: usize = 2 * WORD;

pub(super) struct Solver {
    gpu: Gpu,
    /// The knots of the active tiles.
    pub strains: wgpu::Buffer,
    stirred: wgpu::Buffer,
    roster: wgpu::Buffer,
    workgroups: wgpu::Buffer,
}

impl Solver {
    /// Holds next to nothing until the first tile is activated.
    pub fn new(gpu: &Gpu) -> Self {
        Self::with_slots(gpu, 1)
    }

    fn with_slots(gpu: &Gpu, slots: usize) -> Self {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Self {
            gpu: gpu.clone(),
            strains: gpu.buffer("grass pool", slots * SLOT_BYTES, usage),
            stirred: gpu.buffer("stirred tiles", slots * WORD, usage),
            roster: gpu.buffer("roster", ROSTER_HEAD + slots * TILE_BLADES as usize * WORD, usage),
            workgroups: gpu.upload("solver workgroups", &[1_u32; 3], BufferUsages::INDIRECT | BufferUsages::COPY_DST),
        }
    }

    /// Forgets in which steps tiles were stirred, since those steps are going to be taken again.
    pub fn rewind(&self) {
        self.gpu.submit(|encoder| encoder.clear_buffer(&self.stirred, 0, None));
    }

    /// Frees the idle tiles in which no blade was awake after a step. Waits for the device.
    pub fn release(&self, pool: &mut Pool, step: u64) -> Result<(), SceneError> {
        let stirred: Vec<u32> = self.gpu.read(&self.stirred, POOL_TILES as usize)?;
        pool.release(|slot| stirred[slot as usize] != step as u32);
        Ok(())
    }

    /// Submits one step, unless no tile is active.
    pub fn solve(
        &mut self,
        stage: &Stage<'_>,
        pipelines: &Pipelines,
        step: u64,
        pool: &Pool,
        objects: &[Object],
    ) -> Option<wgpu::SubmissionIndex> {
        if pool.tiles().len() == 0 {
            return None;
        }
        if self.strains.size() == SLOT_BYTES as u64 {
            *self = Self::with_slots(&self.gpu, POOL_TILES as usize);
        }
        let mut tiles = vec![Vec::new(); stage.stands.len()];
        let mut lists: Vec<u32> =
            if stage.scene.object_lists { Vec::new() } else { (0..objects.len() as u32).collect() };
        for (id, tile) in pool.tiles() {
            let mut list_start = 0;
            if stage.scene.object_lists {
                list_start = lists.len() as u32;
                lists.extend(&tile.demand.objects);
            }
            tiles[id.species].push(SolverTile {
                at: id.at(),
                run_start: stage.stands[id.species].grid.run_start(id.at()),
                dither: tile.dither,
                slot: tile.slot,
                is_new: (tile.activated == step).into(),
                list_start,
                list_end: lists.len() as u32,
            });
        }
        let tick = Tick { time: (step as f64 / STEPS_PER_SECOND) as f32, step: step as u32, padding: Vec2::ZERO };
        stage.blow(&self.gpu, tick.time);
        let tick = self.gpu.uniform("tick", &tick);
        let lists = self.gpu.storage("object lists", &lists);
        let obstacles = self.gpu.storage("obstacles", &objects.iter().map(obstacle).collect::<Vec<_>>());
        Some(self.gpu.submit(|encoder| {
            for (tiles, species) in tiles.iter().zip(&stage.species_groups).filter(|(tiles, _)| !tiles.is_empty()) {
                let active = self.gpu.storage("active tiles", tiles);
                let buffers = [&tick, &active, &lists, &obstacles, &self.strains, &self.stirred, &self.roster];
                let group = self.gpu.bind(&pipelines.layouts.solve, buffers.map(wgpu::Buffer::as_entire_binding));
                let groups = [&stage.land_group, species, &group];
                encoder.clear_buffer(&self.roster, 0, Some(ROSTER_HEAD as u64));
                compute_pass(encoder, &pipelines.enlist, groups).dispatch_workgroups(tiles.len() as u32, 1, 1);
                encoder.copy_buffer_to_buffer(&self.roster, 0, &self.workgroups, 0, WORD as u64);
                compute_pass(encoder, &pipelines.solve, groups).dispatch_workgroups_indirect(&self.workgroups, 0);
            }
        }))
    }

    pub fn bytes(&self) -> usize {
        (self.strains.size() + self.stirred.size() + self.roster.size()) as usize
    }
}

fn obstacle(object: &Object) -> Obstacle {
    let trail = object.previous - object.position;
    let is_fast = trail.length() > (object.core.min_element() + object.radius) / 2.0;
    Obstacle {
        rotation: object.rotation.into(),
        position: object.position,
        radius: object.radius,
        core: object.core,
        padding: 0.0,
        trail: if is_fast { trail } else { Vec3::ZERO },
        more_padding: 0.0,
    }
}
