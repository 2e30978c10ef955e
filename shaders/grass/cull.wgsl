// These passes select the blades of a list, and give each its place in the buffer of knots.
//
// 1. `select_regions` lists the regions, of 64 by 64 tiles, that are in sight and keep a blade.
// 2. `select_tiles` walks their blocks, of 8 by 8 tiles, and counts the blades of each band.
// 3. `allocate_knots` drops the farthest blocks if the knots do not fit, and sums the counts up into places.
// 4. `select_tiles` walks again, and writes each blade's instance where its knots will be.
//
// Places come from sums and not from atomics. So blades are always drawn in one order, which is from near to far,
// and two that meet at the same depth give the same picture every time.

struct Region {
    species: u32,
    // Among all regions of the scene.
    index: u32,
    // The x, and the z in the high half.
    at: u32,
    dither: f32,
}

struct Regions {
    count: u32,
    // Both walks are one entry point, so that they round alike and find the same blades.
    is_writing: u32,
    items: array<Region>,
}

struct BandBatch {
    first_knot: u32,
    blades: u32,
    padding: vec2u,
}

// The blades of one species in one band.
struct SpeciesBatch {
    first_knot: u32,
    // The threads that grow them.
    first_thread: u32,
    end_thread: u32,
    padding: u32,
}

struct Batches {
    bands: array<BandBatch, BANDS>,
    species: array<SpeciesBatch, MAX_SPECIES * BANDS>,
}

struct BladeCounters {
    blades: atomic<u32>,
    triangles: atomic<u32>,
    knots_wanted: atomic<u32>,
    is_full: u32,
}

// What a list makes of a square.
struct SquareView {
    // The blades below this rank are wanted. It is 0 if the square is out of sight.
    cut: f32,
    distance: f32,
    reach: f32,
}

const BLOCK_SIDE = 1u << BLOCK_LEVEL;
const BLOCK_TILES = BLOCK_SIDE * BLOCK_SIDE;
// Keeps the sum of all costs within 32 bits.
const MOST_KNOTS_WANTED = 1u << 23u;

var<workgroup> species_blades: array<atomic<u32>, MAX_SPECIES * BANDS>;

fn pack_pair(pair: vec2u) -> u32 {
    return pair.x | (pair.y << HALF_WORD_BITS);
}

fn unpack_pair(bits: u32) -> vec2u {
    return vec2u(bits & HALF_WORD_MASK, bits >> HALF_WORD_BITS);
}

fn reaches_plane(plane: vec4f, center: vec3f, half: vec3f) -> bool {
    let reach = dot(abs(plane.xyz), half) + max(dot(plane.xyz, selection.sweep), 0.0);
    return dot(plane.xyz, center) + plane.w + reach >= 0.0;
}

// It is false only if all of a box is out of sight.
fn may_be_seen(center: vec3f, half: vec3f) -> bool {
    let planes = selection.planes;
    let across = reaches_plane(planes[0], center, half) & reaches_plane(planes[2], center, half);
    let upward = reaches_plane(planes[1], center, half) & reaches_plane(planes[3], center, half);
    let in_depth = reaches_plane(planes[4], center, half) & reaches_plane(planes[5], center, half);
    return (across & upward & in_depth) && !is_behind_hills(center, half);
}

fn look_at_square(grid: TileGrid, rule: SpeciesRule, square: Square) -> SquareView {
    let bounds = bounds_of(grid, square.at, square.level);
    let center = (bounds.low + bounds.high) / 2.0 - view.eye;
    let half = (bounds.high - bounds.low) / 2.0;
    let distance = length(max(abs(center) - half, vec3f(0.0)));
    let cut = bounds.fill * lod_cut(rule.lod, lod_distance(distance)) * rule.share;
    let width = grid.max_width * lod_widest(rule.lod, lod_distance(distance + 2.0 * length(half)));
    let half_with_blades = half + bounds.reach + width;
    let is_wanted = is_in_grid(grid, square) && blades_below(square, cut) > 0u;
    let is_seen = is_wanted && may_be_seen(center, half_with_blades);
    return SquareView(select(0.0, cut, is_seen), distance, bounds.reach);
}

// The `index`-th of `counts` cells, taken outward from the one at `eye`. No cell can hide an earlier one.
fn outward_cell(index: u32, counts: vec2u, eye: vec2u) -> vec2u {
    let place = vec2u(index % counts.x, index / counts.x);
    let start = min(eye, counts - 1u);
    return select(counts - 1u - place, start + place, start + place < counts);
}

// Where the `index`-th square that is three levels below a square lies in it.
fn outward_part(grid: TileGrid, square: Square, index: u32) -> vec2u {
    let eye = tile_at(grid, view.eye.xz) >> vec2u(square.level - BLOCK_LEVEL);
    let corner = square.at * BLOCK_SIDE;
    return outward_cell(index, vec2u(BLOCK_SIDE), max(eye, corner) - corner);
}

fn region_at(index: u32) -> Region {
    var owner = 0u;
    for (var later = 1u; later < scene.species_count; later++) {
        owner += u32(index >= scene.grids[later].first_region);
    }
    let grid = scene.grids[owner];
    let counts = ((grid.counts - 1u) >> vec2u(REGION_LEVEL)) + 1u;
    let eye = tile_at(grid, view.eye.xz) >> vec2u(REGION_LEVEL);
    let at = outward_cell(index - grid.first_region, counts, eye);
    return Region(owner, index, pack_pair(at), square_at(grid, at, REGION_LEVEL).dither);
}

fn region_square(region: Region) -> Square {
    return Square(unpack_pair(region.at), REGION_LEVEL, region.dither);
}

// Whether any of `count` blocks is among those that the host asks for.
fn is_asked_for(first_block: u32, count: u32) -> bool {
    return first_block < view.end_block && first_block + count > view.first_block;
}

@compute @workgroup_size(THREADS)
fn select_regions(@builtin(local_invocation_index) thread: u32) {
    let chunk = chunk_of(thread, scene.region_count);
    for (var index = chunk.start; index < chunk.end; index++) {
        let region = region_at(index);
        let seen = look_at_square(scene.grids[region.species], selection.rules[region.species], region_square(region));
        let is_wanted = seen.cut > 0.0 && is_asked_for(index * REGION_BLOCKS, REGION_BLOCKS);
        claims[index] = Claim(distance_key(seen.distance, index), u32(is_wanted));
    }
    let limit = find_key_limit(thread, chunk, arrayLength(&regions.items));
    for (var index = chunk.start; index < chunk.end; index++) {
        partial_sums[0][thread] += u32(is_granted(claims[index], limit));
    }
    scan(thread);
    var place = partial_sums[0][thread];
    for (var index = chunk.start; index < chunk.end; index++) {
        if is_granted(claims[index], limit) {
            regions.items[place] = region_at(index);
            place++;
        }
    }
    if thread == 0u {
        regions.count = partial_sums[0][THREADS];
        regions.is_writing = 0u;
        set_dispatch(SELECT_ARGUMENTS, vec2u(regions.count, 1u));
        blade_counters.is_full = u32(was_short(limit));
        atomicStore(&blade_counters.knots_wanted, 0u);
    }
}

// The instance of a blade waits in the place of its first knot.
struct BladeInstance {
    tile: vec2u,
    index: u32,
    dither: f32,
    morph: f32,
    slot: u32,
}

fn pack_instance(blade: BladeInstance) -> vec4u {
    let small = pack_pair(vec2u(blade.index, blade.slot));
    return vec4u(pack_pair(blade.tile), small, bitcast<u32>(blade.dither), bitcast<u32>(blade.morph));
}

fn unpack_instance(bits: vec4u) -> BladeInstance {
    let small = unpack_pair(bits.y);
    return BladeInstance(unpack_pair(bits.x), small.x, bitcast<f32>(bits.z), bitcast<f32>(bits.w), small.y);
}

// How many tiles of a block can keep a blade below a rank.
fn tiles_below(grid: TileGrid, block: Square, rank: f32) -> u32 {
    let tiles = ceil((rank * f32(TILE_BLADES) - block.dither) * f32(BLOCK_TILES));
    let is_partial = grid.root_level < BLOCK_LEVEL && tiles > 0.0;
    return select(u32(clamp(tiles, 0.0, f32(BLOCK_TILES))), BLOCK_TILES, is_partial);
}

// A block a thread.
@compute @workgroup_size(REGION_BLOCKS)
fn select_tiles(@builtin(global_invocation_id) id: vec3u) {
    let region = regions.items[id.x / REGION_BLOCKS];
    let grid = scene.grids[region.species];
    let rule = selection.rules[region.species];
    let part = id.x % REGION_BLOCKS;
    let square = region_square(region);
    let block = descend(grid, square, outward_part(grid, square, part), BLOCK_LEVEL);
    let block_view = look_at_square(grid, rule, block);

    let is_writing = regions.is_writing != 0u;
    let is_dropped = is_writing && claims[id.x].cost == 0u;
    let is_walked = !is_dropped && is_asked_for(region.index * REGION_BLOCKS + part, 1u);
    let candidates = select(0u, tiles_below(grid, block, block_view.cut), is_walked);
    var next_blade: array<u32, BANDS>;
    if is_writing {
        next_blade = blocks[id.x];
    }
    var cost = 0u;
    for (var place = 0u; place < candidates; place++) {
        let is_whole = candidates == BLOCK_TILES;
        let at = select(tile_by_dither(grid, block, place), outward_part(grid, block, place), is_whole);
        let tile = descend(grid, block, at, 0u);
        let seen = look_at_square(grid, rule, tile);
        let count = blades_below(tile, seen.cut);
        // The borders between bands are jittered, so that they make no lines.
        const LEAST_JITTER = 0.7;
        const JITTER_RANGE = 0.3;
        let jitter = LEAST_JITTER + JITTER_RANGE * to_unit(hash(tile.at.x ^ hash(tile.at.y)));
        let pixels = seen.reach * rule.focal / lod_distance(seen.distance);
        let choice = choose_band(pixels * jitter);
        let band = clamp(choice.band, rule.finest_band, rule.coarsest_band);
        let morph = select(choice.morph, 0.0, band == rule.coarsest_band);
        let knot_count = scene.bands[band].knot_count;
        if is_writing {
            let first_knot = batches.bands[band].first_knot + next_blade[band] * knot_count;
            var instance = BladeInstance(tile.at, 0u, tile.dither, morph, find_slot(tile_key(grid, tile.at)));
            for (; instance.index < count; instance.index++) {
                knots_out[KNOT_WORDS * (first_knot + instance.index * knot_count)] = pack_instance(instance);
            }
        }
        next_blade[band] += count;
        cost += count * knot_count;
    }
    if !is_writing {
        blocks[id.x] = next_blade;
        claims[id.x] = Claim(distance_key(block_view.distance, id.x), cost);
    }
}

// Returns how many triangles the parts of plants add.
fn write_plant_draws() -> u32 {
    var triangles = 0u;
    for (var index = 0u; index < plants.part_count * BANDS; index++) {
        let level = plants.levels[index];
        let band = index % BANDS;
        let plant_triangles = level.y;
        let owner = level.z;
        let most_plants = PLANT_BAND_VERTICES / max(3u * plant_triangles, 1u);
        let own = min(atomicLoad(&species_blades[owner * BANDS + band]), most_plants) * plant_triangles;
        set_draw(PLANT_ARGUMENTS + index, 3u * own, 1u, band * PLANT_BAND_VERTICES);
        triangles += own;
    }
    return triangles;
}

// Lays the bands out one after another, and within each the species.
fn write_batches() {
    var threads: array<u32, MAX_SPECIES>;
    var first_knot = 0u;
    var blades = 0u;
    var triangles = 0u;
    for (var index = 0u; index < BANDS; index++) {
        let band = scene.bands[index];
        let count = partial_sums[index][THREADS];
        batches_out.bands[index] = BandBatch(first_knot, count, vec2u(0u));
        for (var owner = 0u; owner < scene.species_count; owner++) {
            let own = atomicLoad(&species_blades[owner * BANDS + index]);
            let batch = SpeciesBatch(first_knot, threads[owner], threads[owner] + own, 0u);
            batches_out.species[owner * BANDS + index] = batch;
            threads[owner] += own;
            first_knot += own * band.knot_count;
        }
        let group_indices = 3u * band.triangle_count * min(count, GROUP_BLADES);
        set_draw(BAND_ARGUMENTS + index, group_indices, divide_up(count, GROUP_BLADES), band.first_index);
        blades += count;
        triangles += count * band.triangle_count;
    }
    for (var owner = 0u; owner < scene.species_count; owner++) {
        set_dispatch(SPECIES_ARGUMENTS + owner, vec2u(divide_up(threads[owner], WORKGROUP), 1u));
    }
    atomicStore(&blade_counters.blades, blades);
    atomicStore(&blade_counters.triangles, triangles + write_plant_draws());
}

@compute @workgroup_size(THREADS)
fn allocate_knots(@builtin(local_invocation_index) thread: u32) {
    let chunk = chunk_of(thread, regions.count * REGION_BLOCKS);
    let limit = find_key_limit(thread, chunk, arrayLength(&knots_out) / KNOT_WORDS);
    var wanted = 0u;
    for (var index = chunk.start; index < chunk.end; index++) {
        let claim = claims[index];
        wanted += claim.cost;
        if !is_granted(claim, limit) {
            claims[index].cost = 0u;
            continue;
        }
        let owner = regions.items[index / REGION_BLOCKS].species;
        for (var band = 0u; band < BANDS; band++) {
            let count = blocks[index][band];
            blocks[index][band] = partial_sums[band][thread];
            partial_sums[band][thread] += count;
            atomicAdd(&species_blades[owner * BANDS + band], count);
        }
    }
    atomicAdd(&blade_counters.knots_wanted, min(wanted, MOST_KNOTS_WANTED));
    scan(thread);
    for (var index = chunk.start; index < chunk.end; index++) {
        let bands = select(0u, BANDS, claims[index].cost > 0u);
        for (var band = 0u; band < bands; band++) {
            blocks[index][band] += partial_sums[band][thread];
        }
    }
    if thread == 0u {
        write_batches();
        regions.is_writing = 1u;
        blade_counters.is_full |= u32(was_short(limit));
    }
}
