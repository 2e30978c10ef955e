// These functions treat a species' grid of tiles as an implicit quadtree, and bake the bounds of its top levels.
// Nothing is stored for a tile.
//
// Blade `i` of a tile has the rank `(i + dither) / 64`. Density and LOD both keep the blades below some rank. The
// dithers in any square of the tree are evenly spread, so a cut that keeps less than one blade a tile is still even,
// and whole squares can be passed over by their least dither.

// A square of 2^`level` tiles a side.
struct Square {
    // In squares of this level.
    at: vec2u,
    level: u32,
    // The least dither of its tiles, 0..1.
    dither: f32,
}

// What is known about the blades of a square.
struct SquareBounds {
    // The corners of a box round the roots.
    low: vec3f,
    high: vec3f,
    // No blade is longer.
    reach: f32,
    // No blade of a higher rank grows.
    fill: f32,
}

// The place of each quarter in the order of dithers, two bits each, and the other way round. Diagonal quarters come
// in pairs, so that any half of the order is still spread out.
const PLACE_OF_QUARTER = 0x78u;
const QUARTER_OF_PLACE = 0x9cu;
const QUARTER_MASK = 3u;

fn square_hash(grid: TileGrid, at: vec2u, level: u32) -> u32 {
    return hash(at.x ^ hash(at.y ^ hash(grid.seed + level)));
}

fn inverse_power_of_four(exponent: u32) -> f32 {
    return ldexp(1.0, -2 * i32(exponent));
}

// One of the four quarters of a square: bit 0 of `quarter` is x, and bit 1 is z.
fn quarter_of(grid: TileGrid, parent: Square, quarter: u32) -> Square {
    let shuffled = (quarter ^ square_hash(grid, parent.at, parent.level)) & QUARTER_MASK;
    // Above the root only the first quarter holds tiles.
    let place = select((PLACE_OF_QUARTER >> (2u * shuffled)) & QUARTER_MASK, 0u, parent.level > grid.root_level);
    let dither = parent.dither + f32(place) * inverse_power_of_four(parent.level);
    return Square(parent.at * 2u + vec2u(quarter & 1u, quarter >> 1u), parent.level - 1u, dither);
}

// The square of a level within a larger one. Only the low bits of `at` count.
fn descend(grid: TileGrid, start: Square, at: vec2u, level: u32) -> Square {
    var square = start;
    while square.level > level {
        let bits = (at >> vec2u(square.level - level - 1u)) & vec2u(1u);
        square = quarter_of(grid, square, bits.x + 2u * bits.y);
    }
    return square;
}

fn square_at(grid: TileGrid, at: vec2u, level: u32) -> Square {
    let root = Square(vec2u(0u), max(grid.root_level, level), 0.5 * inverse_power_of_four(grid.root_level));
    return descend(grid, root, at, level);
}

// Where in a block its tile with the `place`-th least dither lies.
fn tile_by_dither(grid: TileGrid, block: Square, place: u32) -> vec2u {
    var at = block.at;
    for (var digit = 0u; digit < BLOCK_LEVEL; digit++) {
        let place_in_square = (place >> (2u * digit)) & QUARTER_MASK;
        let shuffled = QUARTER_OF_PLACE >> (2u * place_in_square);
        let quarter = shuffled ^ square_hash(grid, at, BLOCK_LEVEL - digit);
        at = 2u * at + vec2u(quarter & 1u, (quarter >> 1u) & 1u);
    }
    return at;
}

// How many blades of a square's best tile rank below `rank`.
fn blades_below(square: Square, rank: f32) -> u32 {
    return u32(clamp(ceil(rank * f32(TILE_BLADES) - square.dither), 0.0, f32(TILE_BLADES)));
}

fn is_in_grid(grid: TileGrid, square: Square) -> bool {
    return all((square.at << vec2u(square.level)) < grid.counts);
}

// The tile that holds a point, or the nearest one.
fn tile_at(grid: TileGrid, point: vec2f) -> vec2u {
    return vec2u(clamp((point + grid.size / 2.0) / grid.tile_size, vec2f(0.0), vec2f(grid.counts - 1u)));
}

// The least and the greatest x and z at which a root of a square can lie.
fn root_extent(grid: TileGrid, at: vec2u, level: u32) -> vec4f {
    let edge = grid.size / 2.0;
    let low = vec2f(min(at << vec2u(level), grid.counts)) * grid.tile_size - edge;
    let high = vec2f(min((at + 1u) << vec2u(level), grid.counts)) * grid.tile_size - edge;
    return vec4f(max(low - grid.drift, -edge), min(high + grid.drift, edge));
}

// A square of a surface may lie anywhere, so its extent is kept too, after the bounds of all species.
fn extent_index(index: u32) -> u32 {
    return scene.species_count * PYRAMID_ENTRIES + index;
}

// Bounds are kept for the top levels of the tree. A smaller square takes those of the one that it lies in.
fn bounds_of(grid: TileGrid, at: vec2u, level: u32) -> SquareBounds {
    let finest = grid.root_level - min(grid.root_level, PYRAMID_LEVELS);
    let kept = clamp(level, finest, grid.root_level);
    let cell = (at << vec2u(level)) >> vec2u(kept);
    let index = grid.index * PYRAMID_ENTRIES + pyramid_index(1u << (grid.root_level - kept), cell);
    let entry = tile_bounds[index];
    var extent = root_extent(grid, at, level);
    if is_on_surface(grid) {
        extent = tile_bounds[extent_index(index)];
    }
    let low = vec3f(extent.x, entry.x, extent.y);
    let high = vec3f(extent.z, entry.y, extent.w);
    return SquareBounds(low, high, entry.z, entry.w);
}

// The longest blade and the highest rank between two corners of the maps.
fn growth_between(low: vec2f, high: vec2f) -> vec2f {
    let reach = range_over(height_pyramid, low, high).y * species.grid.stretch;
    let fill = range_over(density_pyramid, low, high).y / species.grid.full_density;
    return vec2f(reach, fill);
}

fn measure_patch(depth: u32, at: vec2u, index: u32) {
    let known = min(depth, species.patch_depth);
    let entry = patch_entry(known, to_morton(at) >> (2u * (depth - known)));
    let low = bitcast<vec4f>(mesh_table[entry]);
    let high = bitcast<vec3f>(mesh_table[entry + 1u].xyz);
    let uv = bitcast<vec4f>(mesh_table[entry + 2u]);
    let growth = growth_between(uv.xy, uv.zw);
    let fill = select(0.0, growth.y, low.w >= species.least_rise);
    tile_bounds[index] = vec4f(low.y, high.y, growth.x, fill);
    tile_bounds[extent_index(index)] = vec4f(low.xz, high.xz);
}

// Bakes the bounds of one species, a square a thread.
@compute @workgroup_size(WORKGROUP)
fn measure_squares(@builtin(global_invocation_id) id: vec3u) {
    let grid = species.grid;
    // This finds the level of a thread's entry, by inverting `pyramid_index`.
    let depth = firstLeadingBit(3u * id.x + 1u) / 2u;
    if depth > min(grid.root_level, PYRAMID_LEVELS) {
        return;
    }
    let side = 1u << depth;
    let index = id.x - pyramid_index(side, vec2u(0u));
    let at = vec2u(index % side, index / side);
    if is_on_surface(grid) {
        measure_patch(depth, at, grid.index * PYRAMID_ENTRIES + id.x);
        return;
    }
    let extent = root_extent(grid, at, grid.root_level - depth);
    let low = min(extent.xy, extent.zw);
    let growth = growth_between(low / grid.size + 0.5, extent.zw / grid.size + 0.5);
    tile_bounds[grid.index * PYRAMID_ENTRIES + id.x] = vec4f(terrain_range(low, extent.zw), growth);
}
