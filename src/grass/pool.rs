//! Tile management: which tiles are simulated, in which slot of the pool, and against which objects.

use std::collections::BTreeMap;

use glam::{UVec2, Vec3Swizzles};

use super::objects::Object;
use super::stand::Stand;

pub(crate) const POOL_TILES: u32 = 4096;
/// An object that spans more tiles than this fills the pool many times over. Those around its centre are tried.
const MAX_SEARCH_SIDE: u32 = 256;
/// When slots are short, a tile that objects have left counts as if one were this near.
const TRAIL_GAP: f32 = 0.55;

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

/// What the objects ask of a tile in one step.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    /// Those that can reach its blades.
    pub objects: Vec<u32>,
    /// From its roots to the nearest of them, in lengths of its longest blade.
    gap: f32,
}

impl Default for Demand {
    fn default() -> Self {
        Self { objects: Vec::new(), gap: TRAIL_GAP }
    }
}

impl Demand {
    fn add(&mut self, object: u32, gap: f32) {
        self.gap = if self.objects.is_empty() { gap } else { self.gap.min(gap) };
        if self.objects.last() != Some(&object) {
            self.objects.push(object);
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ActiveTile {
    pub slot: u32,
    pub dither: f32,
    pub demand: Demand,
    /// The step in which it took its slot, which until then held another tile's state.
    pub activated: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    tiles: BTreeMap<TileId, ActiveTile>,
    /// The lowest slot is last, so that the slots in use stay together.
    free: Vec<u32>,
    /// The last step in which there were too few slots.
    pub overflowed: Option<u64>,
}

impl Default for Pool {
    fn default() -> Self {
        Self { tiles: BTreeMap::new(), free: (0..POOL_TILES).rev().collect(), overflowed: None }
    }
}

impl Pool {
    /// Activates the tiles that the objects can reach in this step, and renews every tile's list.
    pub fn activate(&mut self, step: u64, stands: &[Stand], objects: &[Object]) {
        self.tiles.values_mut().for_each(|tile| tile.demand = Demand::default());
        let mut waiting: BTreeMap<TileId, Demand> = BTreeMap::new();
        for (species, stand) in stands.iter().enumerate() {
            for (object, index) in objects.iter().zip(0..) {
                for (at, gap) in tiles_in_reach(stand, object) {
                    let id = TileId::new(species, at);
                    match self.tiles.get_mut(&id) {
                        Some(tile) => tile.demand.add(index, gap),
                        None => waiting.entry(id).or_default().add(index, gap),
                    }
                }
            }
        }
        if waiting.len() > self.free.len() {
            self.overflowed = Some(step);
            self.ration(&mut waiting);
        }
        for (id, demand) in waiting {
            let Some(slot) = self.free.pop() else { break };
            let dither = stands[id.species].grid.tile(id.at()).dither;
            self.tiles.insert(id, ActiveTile { slot, dither, demand, activated: step });
        }
    }

    /// Drops as many tiles as do not fit, those that will be missed least: first the ones that only their longest
    /// blades connect to an object, then the oldest parts of trails.
    fn ration(&mut self, waiting: &mut BTreeMap<TileId, Demand>) {
        let active = self.tiles.iter().map(|(&id, tile)| (tile.demand.gap, Some(tile.activated), id));
        let mut claims: Vec<_> = waiting.iter().map(|(&id, demand)| (demand.gap, None, id)).chain(active).collect();
        claims.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        claims.truncate(waiting.len() - self.free.len());
        for (_, _, id) in claims {
            waiting.remove(&id);
            self.free.extend(self.tiles.remove(&id).map(|tile| tile.slot));
        }
    }

    /// Whether any tile is out of every object's reach, and so waits to come to rest.
    pub fn has_idle_tiles(&self) -> bool {
        self.tiles.values().any(|tile| tile.demand.objects.is_empty())
    }

    /// Frees the slots of idle tiles whose blades are at rest.
    pub fn release(&mut self, is_at_rest: impl Fn(u32) -> bool) {
        let done = self.tiles.extract_if(.., |_, tile| tile.demand.objects.is_empty() && is_at_rest(tile.slot));
        self.free.extend(done.map(|(_, tile)| tile.slot));
        self.free.sort_unstable_by(|a, b| b.cmp(a));
    }

    pub fn slot(&self, id: TileId) -> Option<u32> {
        self.tiles.get(&id).map(|tile| tile.slot)
    }

    pub fn tiles(&self) -> impl ExactSizeIterator<Item = (&TileId, &ActiveTile)> {
        self.tiles.iter()
    }

    /// Every slot in use is below this.
    pub fn slots_spanned(&self) -> u32 {
        self.tiles.values().map(|tile| tile.slot + 1).max().unwrap_or(0)
    }

    pub fn bytes(&self) -> usize {
        let tile =
            |tile: &ActiveTile| size_of::<(TileId, ActiveTile)>() + size_of::<u32>() * tile.demand.objects.capacity();
        self.tiles.values().map(tile).sum::<usize>() + size_of::<u32>() * self.free.capacity()
    }
}

/// The tiles with a blade that the object can have touched during its last step, each with its gap. Some repeat.
fn tiles_in_reach(stand: &Stand, object: &Object) -> impl Iterator<Item = (UVec2, f32)> {
    let (grid, whole, radius) = (stand.grid, stand.whole(), object.radius);
    let reach = whole.reach + radius;
    let cores = object.swept_cores(reach.max(grid.tile_size.min_element()));
    cores.filter(move |core| core.distance(whole.roots) <= reach).flat_map(move |core| {
        let (around, centre) = (core.grown(reach + stand.drift), grid.tile_at(core.centre().xz()));
        let first = grid.tile_at(around.low.xz()).max(centre.saturating_sub(UVec2::splat(MAX_SEARCH_SIDE / 2)));
        let last = grid.tile_at(around.high.xz()).min(centre + MAX_SEARCH_SIDE / 2);
        let tiles = (first.y..=last.y).flat_map(move |z| (first.x..=last.x).map(move |x| UVec2::new(x, z)));
        tiles.filter_map(move |at| {
            let plot = stand.plot(at, 0);
            let gap = (plot.roots.distance(core) - radius).max(0.0);
            (plot.fill > 0.0 && gap < plot.reach).then(|| (at, gap / plot.reach))
        })
    })
}
