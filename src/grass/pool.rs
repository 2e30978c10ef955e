//! Tile management: which tiles are simulated, in which slot of the pool, and against which objects.

use std::collections::BTreeMap;

use glam::{UVec2, Vec3Swizzles};

use super::camera::Bounds;
use super::objects::Object;
use super::stand::Stand;

pub(crate) const POOL_TILES: u32 = 4096;
/// An object that spans more tiles than this fills the pool many times over. Those around its centre are tried.
const MAX_SEARCH_SIDE: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TileId {
    pub species: usize,
    pub z: u32,
    pub x: u32,
}

impl TileId {
    pub fn new(species: usize, tile: UVec2) -> Self {
        Self { species, z: tile.y, x: tile.x }
    }

    pub fn at(self) -> UVec2 {
        UVec2::new(self.x, self.z)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ActiveTile {
    pub slot: u32,
    pub dither: f32,
    /// The objects that can reach its blades in this step.
    pub objects: Vec<u32>,
    /// The step in which it took its slot, which until then held another tile's state.
    pub activated: u64,
    /// The last step in which an object could reach it.
    touched: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    tiles: BTreeMap<TileId, ActiveTile>,
    /// The lowest slot is last, so that the slots in use stay together.
    free: Vec<u32>,
    /// The last step in which a tile found no free slot.
    pub overflowed: Option<u64>,
}

impl Default for Pool {
    fn default() -> Self {
        Self { tiles: BTreeMap::new(), free: (0..POOL_TILES).rev().collect(), overflowed: None }
    }
}

impl Pool {
    /// Activates the tiles that the objects can reach in this step, and renews every tile's list.
    ///
    /// When no slot is free, the tile left alone for longest gives up its own. Failing that, the new tile stays still.
    pub fn activate(&mut self, step: u64, stands: &[Stand], objects: &[Object]) {
        self.tiles.values_mut().for_each(|tile| tile.objects.clear());
        let mut waiting: BTreeMap<TileId, Vec<u32>> = BTreeMap::new();
        for (species, stand) in stands.iter().enumerate() {
            let whole = stand.whole();
            for (object, index) in objects.iter().zip(0..) {
                let reach = whole.reach + object.radius;
                let cores = object.swept_cores(reach.max(stand.grid.tile_size.min_element()));
                for core in cores.filter(|core| core.distance(whole.roots) <= reach) {
                    for at in tiles_in_reach(stand, core, object.radius, reach) {
                        let id = TileId::new(species, at);
                        let list = match self.tiles.get_mut(&id) {
                            Some(tile) => {
                                tile.touched = step;
                                &mut tile.objects
                            }
                            None => waiting.entry(id).or_default(),
                        };
                        if list.last() != Some(&index) {
                            list.push(index);
                        }
                    }
                }
            }
        }
        if waiting.len() > self.free.len() {
            self.overflowed = Some(step);
            self.evict(waiting.len() - self.free.len(), step);
        }
        for (id, objects) in waiting {
            let Some(slot) = self.free.pop() else { break };
            let dither = stands[id.species].grid.tile(id.at()).dither;
            self.tiles.insert(id, ActiveTile { slot, dither, objects, activated: step, touched: step });
        }
    }

    fn evict(&mut self, count: usize, step: u64) {
        let mut idle: Vec<_> = self.tiles.iter().map(|(&id, tile)| (tile.touched, id)).collect();
        idle.retain(|&(touched, _)| touched < step);
        idle.sort_unstable();
        for (_, id) in idle.into_iter().take(count) {
            self.free.extend(self.tiles.remove(&id).map(|tile| tile.slot));
        }
    }

    /// Whether any tile is out of every object's reach, and so waits to come to rest.
    pub fn has_idle_tiles(&self) -> bool {
        self.tiles.values().any(|tile| tile.objects.is_empty())
    }

    /// Frees the slots of idle tiles whose blades are at rest.
    pub fn release(&mut self, is_at_rest: impl Fn(u32) -> bool) {
        let done = self.tiles.extract_if(.., |_, tile| tile.objects.is_empty() && is_at_rest(tile.slot));
        self.free.extend(done.map(|(_, tile)| tile.slot));
        self.free.sort_unstable_by(|a, b| b.cmp(a));
    }

    pub fn slot(&self, id: TileId) -> Option<u32> {
        self.tiles.get(&id).map(|tile| tile.slot)
    }

    pub fn tiles(&self) -> impl ExactSizeIterator<Item = (&TileId, &ActiveTile)> {
        self.tiles.iter()
    }

    pub fn bytes(&self) -> usize {
        let tile = |tile: &ActiveTile| size_of::<(TileId, ActiveTile)>() + size_of::<u32>() * tile.objects.capacity();
        self.tiles.values().map(tile).sum::<usize>() + size_of::<u32>() * self.free.capacity()
    }
}

/// The tiles with a blade that can touch a box grown by `radius`. No root is farther from the box than `reach`.
fn tiles_in_reach(stand: &Stand, core: Bounds, radius: f32, reach: f32) -> impl Iterator<Item = UVec2> {
    let around = core.grown(reach + stand.drift);
    let centre = stand.grid.tile_at(core.centre().xz());
    let first = stand.grid.tile_at(around.low.xz()).max(centre.saturating_sub(UVec2::splat(MAX_SEARCH_SIDE / 2)));
    let last = stand.grid.tile_at(around.high.xz()).min(centre + MAX_SEARCH_SIDE / 2);
    (first.y..=last.y).flat_map(move |z| (first.x..=last.x).map(move |x| UVec2::new(x, z))).filter(move |&at| {
        let plot = stand.plot(at, 0);
        plot.fill > 0.0 && plot.roots.distance(core) <= plot.reach + radius
    })
}
