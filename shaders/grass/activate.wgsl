// These passes decide which tiles are simulated, in which slot of the pool, and against which colliders.
//
// 1. `begin_step` empties the table, and enters the tiles that hold a slot.
// 2. `request_tiles` enters the tiles that each collider can reach, and adds it to their lists.
// 3. `assign_slots` releases the tiles that have come to rest, and gives slots to the new ones.
//
// Atomics decide which slot a tile gets and the order of its list, and neither has any bearing on its blades. Which
// tiles get one when slots are short depends on their keys alone.

// A rectangle of tiles.
struct TileRange {
    first: vec2u,
    counts: vec2u,
}

// A collider is tested against blades a little beyond their length.
const REACH_MARGIN = 1.03;
const FARTHEST_GAP = 254.0;
// A tile's nearness is this, less its gap on a scale up to `FARTHEST_GAP`. So it is 0 only with no collider in reach.
const MOST_NEARNESS = 255u;
// When slots are short, a tile that colliders have left counts as if one were this near, in lengths of a blade.
const TRAIL_GAP = 0.55;
// For how many steps a full pool is reported.
const WARNING_STEPS = 60u;
// The limits on a search that are tried are the powers of two below this one.
const SEARCH_LIMITS = 16u;

var<workgroup> searched_tiles: array<atomic<u32>, SEARCH_LIMITS>;
var<workgroup> species_tiles: array<atomic<u32>, MAX_SPECIES>;
var<workgroup> slots_taken: atomic<u32>;

// Half the sides of a box round a collider's inner box, all through its last step.
fn swept_half(collider: ColliderInstance) -> vec3f {
    let x = rotate(vec3f(collider.core.x, 0.0, 0.0), collider.rotation);
    let y = rotate(vec3f(0.0, collider.core.y, 0.0), collider.rotation);
    let z = rotate(vec3f(0.0, 0.0, collider.core.z), collider.rotation);
    return abs(x) + abs(y) + abs(z) + abs(collider.trail) / 2.0;
}

// The distance from a collider to the roots of a square is at least this.
fn gap_to_roots(collider: ColliderInstance, bounds: SquareBounds) -> f32 {
    let center = (bounds.low + bounds.high) / 2.0;
    let half = (bounds.high - bounds.low) / 2.0;
    let apart = abs(center - collider.position - collider.trail / 2.0) - half - swept_half(collider);
    let by_boxes = length(max(apart, vec3f(0.0))) - collider.radius;
    // That is loose for a collider that is fast or askew.
    let by_shape = contact(collider, center).distance - length(half) - trail_slack(collider);
    return max(max(by_boxes, by_shape), 0.0);
}

// The tiles that may hold a blade within a collider's reach.
fn search_range(grid: TileGrid, collider: ColliderInstance) -> TileRange {
    let whole = bounds_of(grid, vec2u(0u), grid.root_level);
    let reach = whole.reach * REACH_MARGIN;
    let center = collider.position.xz + collider.trail.xz / 2.0;
    let half = swept_half(collider).xz + collider.radius + reach + grid.drift;
    // Any tile of a surface may be near.
    let first = select(tile_at(grid, center - half), vec2u(0u), is_on_surface(grid));
    let counts = select(tile_at(grid, center + half) - first + 1u, grid.counts, is_on_surface(grid));
    return TileRange(first, select(vec2u(0u), counts, gap_to_roots(collider, whole) < reach));
}

// At most `limit` tiles of a range, round a tile.
fn narrow_range(range: TileRange, around: vec2u, limit: u32) -> TileRange {
    let side = max(u32(sqrt(f32(limit))), 1u);
    let across = min(range.counts.x, max(side, limit / max(range.counts.y, 1u)));
    let counts = vec2u(across, min(range.counts.y, limit / max(across, 1u)));
    let centered = max(around, counts / 2u) - counts / 2u;
    return TileRange(clamp(centered, range.first, range.first + range.counts - counts), counts);
}

@compute @workgroup_size(THREADS)
fn begin_step(@builtin(local_invocation_index) thread: u32) {
    for (var index = thread; index < atomicLoad(&pool.entry_count); index += THREADS) {
        let entry = &tile_table[pool.entries[index]];
        atomicStore(&(*entry).key, 0u);
        atomicStore(&(*entry).nearness, 0u);
        atomicStore(&(*entry).list, 0u);
        (*entry).slot = 0u;
    }
    // The table must hold all that is asked for, so the largest searches are narrowed until it does.
    for (var search = thread; search < stepping.collider_count * scene.species_count; search += THREADS) {
        let range = search_range(scene.grids[search % scene.species_count], colliders[search / scene.species_count]);
        for (var power = 0u; power < SEARCH_LIMITS; power++) {
            atomicAdd(&searched_tiles[power], min(range.counts.x * range.counts.y, 1u << power));
        }
    }
    storageBarrier();
    workgroupBarrier();
    if thread == 0u {
        atomicStore(&pool.entry_count, 0u);
        atomicStore(&pool.node_count, 0u);
        pool.search_limit = 0u;
        for (var power = 0u; power < SEARCH_LIMITS; power++) {
            if atomicLoad(&searched_tiles[power]) <= arrayLength(&collider_lists) {
                pool.search_limit = 1u << power;
            }
        }
        set_dispatch(SELECT_ARGUMENTS, vec2u(stepping.collider_count, scene.species_count));
    }
    storageBarrier();
    for (var slot = thread; slot < arrayLength(&slots); slot += THREADS) {
        let key = slots[slot].key;
        if key != 0u {
            tile_table[enter_tile(key)].slot = slot + 1u;
        }
    }
}

// How far a collider is from the roots of a square, in lengths of its longest blade. Bare ground is out of reach.
fn gap_in_blades(collider: ColliderInstance, bounds: SquareBounds) -> f32 {
    let gap = gap_to_roots(collider, bounds) / max(bounds.reach * REACH_MARGIN, 1e-9);
    return select(1.0, gap, bounds.fill > 0.0 && bounds.reach > 0.0);
}

// Adds a collider to a tile's list, and returns true, if it can reach the tile.
fn request_tile(grid: TileGrid, at: vec2u, collider: u32) -> bool {
    let gap = gap_in_blades(colliders[collider], bounds_of(grid, at, 0u));
    if gap < 1.0 {
        let entry = &tile_table[enter_tile(tile_key(grid, at))];
        atomicMax(&(*entry).nearness, MOST_NEARNESS - u32(gap * FARTHEST_GAP));
        let node = atomicAdd(&pool.node_count, 1u);
        collider_lists[node] = ListNode(collider, atomicExchange(&(*entry).list, node + 1u));
    }
    return gap < 1.0;
}

// All threads walk the quadtree alike, and each takes one tile of every block that is within reach.
fn search_surface(grid: TileGrid, collider: u32, thread: u32) {
    let leaf = min(grid.root_level, BLOCK_LEVEL);
    let share_of_limit = (pool.search_limit + WORKGROUP - 1u - thread) / WORKGROUP;
    let leaf_tiles = 1u << (2u * leaf);
    var allowed = select(0u, share_of_limit, thread < leaf_tiles);
    var level = grid.root_level;
    var index = 0u;
    while allowed > 0u {
        let is_near = gap_in_blades(colliders[collider], bounds_of(grid, from_morton(index), level)) < 1.0;
        if is_near && level > leaf {
            level--;
            index *= 4u;
            continue;
        }
        if is_near {
            let tile = from_morton((index << (2u * leaf)) + thread);
            allowed -= u32(request_tile(grid, tile, collider));
        }
        let climbed = min(firstTrailingBit(index + 1u) / 2u, grid.root_level - level);
        level += climbed;
        index = (index + 1u) >> (2u * climbed);
        if level == grid.root_level {
            break;
        }
    }
}

// A workgroup for each collider and species.
@compute @workgroup_size(WORKGROUP)
fn request_tiles(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let collider = colliders[group.x];
    let grid = scene.grids[group.y];
    if is_on_surface(grid) {
        search_surface(grid, group.x, thread);
        return;
    }
    let range = narrow_range(search_range(grid, collider), tile_at(grid, collider.position.xz), pool.search_limit);
    for (var index = thread; index < range.counts.x * range.counts.y; index += WORKGROUP) {
        request_tile(grid, range.first + vec2u(index % range.counts.x, index / range.counts.x), group.x);
    }
}

// The tiles that will be missed least have the greatest keys: first those that only their longest blades connect to
// a collider, then the oldest parts of trails. Among equals, one that has a slot keeps it.
fn claim_slot(entry: u32) -> Claim {
    // A key has the gap in its top byte. Below that it has one bit for a new tile, or 12 for the age of a trail. The
    // top bits of a hash fill the rest.
    const GAP_SHIFT = 24u;
    const IS_NEW_SHIFT = 23u;
    const BITS_OF_GAP_AND_IS_NEW = 9u;
    const AGE_SHIFT = 12u;
    const MOST_AGE = 0xfffu;
    const BITS_OF_GAP_AND_AGE = 20u;
    let nearness = atomicLoad(&tile_table[entry].nearness);
    let slot = tile_table[entry].slot;
    let tie_breaker = hash(atomicLoad(&tile_table[entry].key));
    if nearness > 0u {
        let gap_bits = (MOST_NEARNESS - nearness) << GAP_SHIFT;
        let is_new_bit = u32(slot == 0u) << IS_NEW_SHIFT;
        return Claim(gap_bits | is_new_bit | (tie_breaker >> BITS_OF_GAP_AND_IS_NEW), 1u);
    }
    let age = min(slots[slot - 1u].idle_steps, MOST_AGE);
    let gap_bits = u32(TRAIL_GAP * FARTHEST_GAP) << GAP_SHIFT;
    let key = gap_bits | (age << AGE_SHIFT) | (tie_breaker >> BITS_OF_GAP_AND_AGE);
    return Claim(key, atomicLoad(&slots[slot - 1u].is_stirred));
}

// Lists the free slots from the lowest up, so that those in use stay together.
fn list_free_slots(thread: u32) {
    let chunk = chunk_of(thread, arrayLength(&slots));
    for (var slot = chunk.start; slot < chunk.end; slot++) {
        partial_sums[0][thread] += u32(slots[slot].key == 0u);
    }
    scan(thread);
    var place = partial_sums[0][thread];
    for (var slot = chunk.start; slot < chunk.end; slot++) {
        if slots[slot].key == 0u {
            pool.free_slots[place] = slot;
            place++;
        }
    }
}

// Lays the species out among the active tiles, and sets up their dispatches.
fn begin_tile_list(limit: u32) {
    var total = 0u;
    for (var owner = 0u; owner < scene.species_count; owner++) {
        let count = atomicExchange(&species_tiles[owner], total);
        pool.first_tile[owner] = total;
        total += count;
        set_dispatch(SPECIES_ARGUMENTS + owner, vec2u(count, 1u));
        atomicStore(&pool.queue_length[owner], 0u);
        atomicStore(&solver_arguments[owner][0], 0u);
        atomicStore(&solver_arguments[owner][1], 1u);
        atomicStore(&solver_arguments[owner][2], 1u);
    }
    pool.tiles_active = total;
    atomicStore(&pool.slots_spanned, 0u);
    atomicStore(&pool.blades_active, 0u);
    let counted_down = max(pool.full_for_steps, 1u) - 1u;
    pool.full_for_steps = select(counted_down, WARNING_STEPS, was_short(limit));
}

fn activate_tile(entry: u32) {
    let key = atomicLoad(&tile_table[entry].key);
    let is_new = tile_table[entry].slot == 0u;
    if is_new {
        tile_table[entry].slot = pool.free_slots[atomicAdd(&slots_taken, 1u)] + 1u;
    }
    let slot = tile_table[entry].slot - 1u;
    let list = atomicLoad(&tile_table[entry].list);
    slots[slot].key = key;
    slots[slot].idle_steps = select(0u, slots[slot].idle_steps + 1u, list == 0u);
    atomicStore(&slots[slot].is_stirred, 0u);
    atomicMax(&pool.slots_spanned, slot + 1u);

    let grid = scene.grids[species_of_key(key)];
    let tile = square_at(grid, tile_of_key(grid, key), 0u);
    let place = atomicAdd(&species_tiles[grid.index], 1u);
    pool.tiles[place] = ActiveTile(pack_pair(tile.at), tile.dither, slot, u32(is_new), list);
}

@compute @workgroup_size(THREADS)
fn assign_slots(@builtin(local_invocation_index) thread: u32) {
    let chunk = chunk_of(thread, atomicLoad(&pool.entry_count));
    for (var index = chunk.start; index < chunk.end; index++) {
        claims[index] = claim_slot(pool.entries[index]);
    }
    let limit = find_key_limit(thread, chunk, arrayLength(&slots));
    for (var index = chunk.start; index < chunk.end; index++) {
        let entry = &tile_table[pool.entries[index]];
        if is_granted(claims[index], limit) {
            atomicAdd(&species_tiles[species_of_key(atomicLoad(&(*entry).key))], 1u);
        } else if (*entry).slot != 0u {
            slots[(*entry).slot - 1u].key = 0u;
            (*entry).slot = 0u;
        }
    }
    storageBarrier();
    list_free_slots(thread);
    if thread == 0u {
        begin_tile_list(limit);
    }
    storageBarrier();
    workgroupBarrier();
    for (var index = chunk.start; index < chunk.end; index++) {
        if is_granted(claims[index], limit) {
            activate_tile(pool.entries[index]);
        }
    }
}
