//! The GPU counts what a frame held. The counts come back some frames later, so that nobody waits for them.

use bytemuck::{Pod, Zeroable};

use super::Runtime;
use super::resources::{Binding, ResourceOwner};

/// What a recent frame held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Density times area, over all species.
    pub blades_total: u64,
    /// Those that were left after culling and LOD, not counting shadows.
    pub blades_drawn: u32,
    /// The triangles of those blades.
    pub triangles_drawn: u32,
    /// The tiles that hold a slot of the simulation's pool.
    pub tiles_active: u32,
    /// The blades of those tiles that the last step solved, because they were moving or within a collider's reach.
    pub blades_active: u32,
    /// More blades were wanted than [`Config::max_knots`](super::Config::max_knots) has room for, so the farthest were
    /// left out.
    pub blades_full: bool,
    /// Within the last second, colliders reached more tiles than the pool holds. Those farthest from a collider, and
    /// the oldest parts of trails, were not simulated.
    pub pool_full: bool,
    /// What the host sent to the GPU for its latest frame.
    pub upload_bytes: u64,
    /// The GPU memory that is held for maps, blades and tiles.
    pub memory_bytes: u64,
}

/// `BladeCounters` of `cull.wgsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(in crate::grass) struct ListCounters {
    pub blades: u32,
    pub triangles: u32,
    pub knots_wanted: u32,
    pub is_full: u32,
}

/// The start of `Pool` of `pool.wgsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(in crate::grass) struct PoolCounters {
    pub tiles_active: u32,
    pub slots_spanned: u32,
    pub blades_active: u32,
    pub full_for_steps: u32,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(in crate::grass) struct DeviceCounters {
    pub view: ListCounters,
    pub casters: ListCounters,
    pub pool: PoolCounters,
}

impl Runtime {
    /// The counters of the latest frame that the GPU has finished. They are zero until there is one.
    pub fn counters(&mut self) -> Counters {
        let DeviceCounters { view, casters, pool } = self.collect_counters();
        Counters {
            blades_total: self.blades_total,
            blades_drawn: view.blades,
            triangles_drawn: view.triangles,
            tiles_active: pool.tiles_active,
            blades_active: pool.blades_active,
            blades_full: view.is_full != 0 || casters.is_full != 0,
            pool_full: pool.full_for_steps > 0,
            upload_bytes: self.frame_upload_bytes,
            memory_bytes: self.memory_bytes,
        }
    }

    /// The counters of the last submission that asked for them, which the device must have finished.
    pub(in crate::grass) fn settled_counters(&mut self) -> DeviceCounters {
        self.readback.settle();
        self.collect_counters()
    }

    fn collect_counters(&mut self) -> DeviceCounters {
        self.readback.collect(|bytes| self.counted = bytemuck::pod_read_unaligned(bytes));
        self.counted
    }

    pub(in crate::grass) fn record_counters(&mut self, encoder: &mut wgpu::CommandEncoder) {
        self.collect_counters();
        let sources = [
            self.resources.buffer(Binding::BladeCounters, ResourceOwner::View),
            self.resources.buffer(Binding::BladeCounters, ResourceOwner::Casters),
            self.resources.buffer(Binding::Pool, ResourceOwner::Shared),
        ];
        let part = size_of::<ListCounters>() as u64;
        const { assert!(size_of::<ListCounters>() == size_of::<PoolCounters>()) };
        self.readback.record(encoder, |encoder, staging| {
            for (source, index) in sources.into_iter().zip(0..) {
                encoder.copy_buffer_to_buffer(source, 0, staging, index * part, part);
            }
        });
    }

    /// Ends a frame's count of what was uploaded.
    pub(in crate::grass) fn count_uploads(&mut self) {
        self.frame_upload_bytes = std::mem::take(&mut self.uploader.bytes);
    }
}
