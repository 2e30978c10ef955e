// These passes build the min-max pyramid of a map, which bounds its values over any rectangle in constant time.
// `reduce_texels` makes the finest level, `reduce_levels` makes the others, and `range_over` reads them.
//
// The levels lie one after another, the coarsest first. An entry of a scalar map holds the least value, the greatest
// and the sum. An entry of a colour map holds only the sums of its channels.

const LARGE = 3e38;

fn pyramid_index(side: u32, cell: vec2u) -> u32 {
    // The coarser levels have 1, 4, 16 and so on entries.
    let level_start = (side * side - 1u) / 3u;
    return level_start + cell.y * side + cell.x;
}

fn empty_entry() -> vec4f {
    return select(vec4f(LARGE, -LARGE, 0.0, 0.0), vec4f(0.0), conversion.is_color != 0u);
}

fn join_entries(first: vec4f, second: vec4f) -> vec4f {
    let sum = first + second;
    return select(vec4f(min(first.x, second.x), max(first.y, second.y), sum.zw), sum, conversion.is_color != 0u);
}

// The finest level. A cell's range takes in every texel that a bilinear sample within the cell can reach.
@compute @workgroup_size(8, 8)
fn reduce_texels(@builtin(global_invocation_id) id: vec3u) {
    let side = conversion.pyramid_side;
    if any(id.xy >= vec2u(side)) {
        return;
    }
    let size = textureDimensions(source_map);
    let own_start = id.xy * size / side;
    let own_end = (id.xy + 1u) * size / side;
    let start = max(own_start, vec2u(1u)) - 1u;
    let end = min(own_end + 2u, size);
    var entry = empty_entry();
    for (var y = start.y; y < end.y; y++) {
        for (var x = start.x; x < end.x; x++) {
            let at = vec2u(x, y);
            let texel = textureLoad(source_map, at, 0);
            let own = select(vec4f(0.0), texel, all(at >= own_start) && all(at < own_end));
            let texel_entry = select(vec4f(texel.xx, own.x, 0.0), own, conversion.is_color != 0u);
            entry = join_entries(entry, texel_entry);
        }
    }
    pyramid[pyramid_index(side, id.xy)] = entry;
}

@compute @workgroup_size(THREADS)
fn reduce_levels(@builtin(local_invocation_index) thread: u32) {
    for (var side = conversion.pyramid_side / 2u; side > 0u; side /= 2u) {
        for (var index = thread; index < side * side; index += THREADS) {
            let cell = vec2u(index % side, index / side);
            let top = pyramid_index(2u * side, 2u * cell);
            let bottom = top + 2u * side;
            let upper = join_entries(pyramid[top], pyramid[top + 1u]);
            let lower = join_entries(pyramid[bottom], pyramid[bottom + 1u]);
            pyramid[pyramid_index(side, cell)] = join_entries(upper, lower);
        }
        storageBarrier();
    }
}

// Bounds every bilinear sample of a map between two corners. A finished pyramid is kept in a texture, row by row.
// That of a constant map is a single texel, to which every index is clamped.
fn range_over(levels: texture_2d<f32>, low: vec2f, high: vec2f) -> vec2f {
    let last_cell = vec2u(PYRAMID_SIDE - 1u);
    let first = min(vec2u(saturate(low) * f32(PYRAMID_SIDE)), last_cell);
    let last = min(vec2u(saturate(high) * f32(PYRAMID_SIDE)), last_cell);
    // At this level the rectangle meets at most three cells each way.
    const CELLS_ACROSS = 3u;
    const CELLS = 9u;
    let span = max(max(last.x - first.x, last.y - first.y), 2u);
    let level = firstLeadingBit(span - 1u);
    let last_texel = textureDimensions(levels) - 1u;
    var range = vec2f(LARGE, -LARGE);
    for (var neighbour = 0u; neighbour < CELLS; neighbour++) {
        let offset = vec2u(neighbour % CELLS_ACROSS, neighbour / CELLS_ACROSS);
        let cell = min((first >> vec2u(level)) + offset, last >> vec2u(level));
        let index = pyramid_index(PYRAMID_SIDE >> level, cell);
        let texel = min(vec2u(index % PYRAMID_SIDE, index / PYRAMID_SIDE), last_texel);
        let entry = textureLoad(levels, texel, 0);
        range = vec2f(min(range.x, entry.x), max(range.y, entry.y));
    }
    return range;
}
