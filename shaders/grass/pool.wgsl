// This file defines the pool, which holds the slots of the active tiles, the table that finds a tile's slot, and the
// state of their knots.

struct Slot {
    // That of its tile, or 0 while it is free.
    key: u32,
    // Whether one of its blades was awake after the last step.
    is_stirred: atomic<u32>,
    // The steps since a collider was last within reach.
    idle_steps: u32,
}

// A tile in the hash table, which is made anew in each step. Zero stands for none in every field.
struct TableEntry {
    key: atomic<u32>,
    // How near the nearest collider is.
    nearness: atomic<u32>,
    // One more than the first node of its list of colliders.
    list: atomic<u32>,
    // One more than its slot.
    slot: u32,
}

struct ListNode {
    collider: u32,
    // As `TableEntry.list`.
    next: u32,
}

struct ActiveTile {
    at: u32,
    dither: f32,
    slot: u32,
    // Until this step its slot held another tile's state.
    is_new: u32,
    list: u32,
}

struct Pool {
    // The host reads the first four.
    tiles_active: u32,
    // Every slot in use is below this.
    slots_spanned: atomic<u32>,
    blades_active: atomic<u32>,
    // For how many more steps the pool counts as full.
    full_for_steps: u32,
    entry_count: atomic<u32>,
    node_count: atomic<u32>,
    // The most tiles that one collider may ask about for one species.
    search_limit: u32,
    // For each species, where its tiles start among `tiles`, and how many of its blades wait for the solver.
    first_tile: array<u32, MAX_SPECIES>,
    queue_length: array<atomic<u32>, MAX_SPECIES>,
    free_slots: array<u32, MAX_POOL_TILES>,
    tiles: array<ActiveTile, MAX_POOL_TILES>,
    // The entries of the table that are in use, in no particular order.
    entries: array<u32>,
}

// A segment is kept as its difference from the rest direction, so that zero means untouched.
struct KnotState {
    now: vec3f,
    before: vec3f,
    // The direction in which a collider last left the segment.
    trampled: vec3f,
}

struct BladeState {
    // The knots below this one are at rest, and their places hold nothing of use. It is `KNOTS` for a sleeping blade.
    first_strained: u32,
    steps_since_touch: u32,
}

const ASLEEP = BladeState(KNOTS, 0u);
const NO_SLOT = 0xffffu;
const SPECIES_SHIFT = 28u;
// A blade's state has `first_strained` in its low byte, and `steps_since_touch` above that.
const FIRST_STRAINED_MASK = 0xffu;
const SINCE_TOUCH_SHIFT = 8u;

fn tile_key(grid: TileGrid, at: vec2u) -> u32 {
    return (grid.index << SPECIES_SHIFT) + at.y * grid.counts.x + at.x + 1u;
}

fn species_of_key(key: u32) -> u32 {
    return key >> SPECIES_SHIFT;
}

fn tile_of_key(grid: TileGrid, key: u32) -> vec2u {
    let index = key - (grid.index << SPECIES_SHIFT) - 1u;
    return vec2u(index % grid.counts.x, index / grid.counts.x);
}

// The table's size is a power of two, and it is never full.
fn wrap_entry(index: u32) -> u32 {
    return index & (arrayLength(&tile_table) - 1u);
}

fn find_slot(key: u32) -> u32 {
    var index = wrap_entry(hash(key));
    var found = atomicLoad(&tile_table[index].key);
    while found != key && found != 0u {
        index = wrap_entry(index + 1u);
        found = atomicLoad(&tile_table[index].key);
    }
    let slot = tile_table[index].slot;
    return select(NO_SLOT, slot - 1u, slot != 0u);
}

// The index of a tile's entry, which is added if there is none.
fn enter_tile(key: u32) -> u32 {
    var index = wrap_entry(hash(key));
    loop {
        let result = atomicCompareExchangeWeak(&tile_table[index].key, 0u, key);
        if result.exchanged {
            pool.entries[atomicAdd(&pool.entry_count, 1u)] = index;
        }
        if result.exchanged || result.old_value == key {
            break;
        }
        // The exchange may fail for no reason, and is then tried again.
        index = wrap_entry(index + u32(result.old_value != 0u));
    }
    return index;
}

// The same knot of a tile's blades lies side by side, as neighbouring threads read it.
fn state_index(pool_blade: u32, knot: u32) -> u32 {
    return (pool_blade / TILE_BLADES * KNOTS + knot) * TILE_BLADES + pool_blade % TILE_BLADES;
}

fn is_awake(state: BladeState) -> bool {
    return state.first_strained < KNOTS;
}

// The root never moves, so its place holds the state of the whole blade.
fn load_blade_state(pool_blade: u32) -> BladeState {
    let bits = knot_states[state_index(pool_blade, 0u)].x;
    return BladeState(bits & FIRST_STRAINED_MASK, bits >> SINCE_TOUCH_SHIFT);
}

fn store_blade_state(pool_blade: u32, state: BladeState) {
    let bits = state.first_strained | (state.steps_since_touch << SINCE_TOUCH_SHIFT);
    knot_states[state_index(pool_blade, 0u)].x = bits;
}

fn load_knot_state(pool_blade: u32, knot: u32) -> KnotState {
    let bits = knot_states[state_index(pool_blade, knot)];
    let shared_word = unpack2x16float(bits.y);
    let now = vec3f(unpack2x16float(bits.x), shared_word.x);
    let before = vec3f(shared_word.y, unpack2x16float(bits.z));
    return KnotState(now, before, unpack4x8snorm(bits.w).xyz);
}

fn store_knot_state(pool_blade: u32, knot: u32, state: KnotState) {
    knot_states[state_index(pool_blade, knot)] = vec4u(
        pack2x16float(state.now.xy),
        pack2x16float(vec2f(state.now.z, state.before.x)),
        pack2x16float(state.before.yz),
        pack4x8snorm(vec4f(state.trampled, 0.0)),
    );
}
