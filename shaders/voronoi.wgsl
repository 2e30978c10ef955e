// Cells round one jittered point in each square of a tiling grid.

fn voronoi_point(cell: vec2f, count: vec2f, jitter: f32, seed: f32) -> vec2f {
    let parts = vec2u(vec2i(wrap_cell(cell, count))) * AXIS_FACTORS.xy;
    let hash = scramble(vec4u(parts.x + parts.y + seed_sum(seed) + 0x632be5abu)).x;
    return 0.5 + (vec2f(vec2i(vec2u(hash >> 16u, hash & 0xffffu))) / 65536.0 - 0.5) * saturate(jitter);
}

// The offset from `q` to the point of one of the 4×4 squares round it, and that square.
fn voronoi_neighbour(q: vec2f, index: i32, count: vec2f, jitter: f32, seed: f32) -> vec4f {
    let cell = floor(q - 1.5) + vec2f(vec2i(index & 3, index >> 2u));
    return vec4f(cell - q + voronoi_point(cell, count, jitter, seed), cell);
}

// The offset to the nearest point, and its square within the tile.
fn voronoi_nearest(p: vec3f, count: vec3f, jitter: f32, seed: f32) -> vec4f {
    var nearest = vec4f(9);
    for (var index = 0; index < 16; index++) {
        let other = voronoi_neighbour(p.xy * count.xy, index, count.xy, jitter, seed);
        nearest = select(nearest, other, dot(other.xy, other.xy) < dot(nearest.xy, nearest.xy));
    }
    return vec4f(nearest.xy, wrap_cell(nearest.zw, count.xy));
}

fn voronoi_border(p: vec3f, count: vec3f, jitter: f32, seed: f32, nearest: vec4f, rounding: f32) -> f32 {
    let blend = max(rounding, 1e-6);
    var border = 9.0;
    for (var index = 0; index < 16; index++) {
        let other = voronoi_neighbour(p.xy * count.xy, index, count.xy, jitter, seed).xy;
        let apart = distance(other, nearest.xy);
        let to_bisector = select(99.0, dot(other + nearest.xy, other - nearest.xy) / (2.0 * max(apart, 0.01)), apart > 0.01);
        let closeness = max(blend - abs(border - to_bisector), 0.0);
        border = min(border, to_bisector) - closeness * closeness / (4.0 * blend);
    }
    return max(border, 0.0);
}

fn voronoi_random(nearest: vec4f, seed: f32) -> vec3f {
    return cell_random(round(nearest.zw), seed).xyz;
}
