// Integer hashes, which give the same numbers on every GPU.

const AXIS_FACTORS = vec3u(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);

fn scramble(sums: vec4u) -> vec4u {
    var hash = (sums ^ (sums >> vec4u(16))) * 0x7feb352du;
    return (hash ^ (hash >> vec4u(15))) * 0x846ca68bu;
}

// Four numbers in 0..1 from four sums.
fn unit_hashes(sums: vec4u) -> vec4f {
    return vec4f(vec4i(scramble(sums) >> vec4u(8))) / 16777216.0;
}

fn seed_sum(seed: f32) -> u32 {
    return u32(seed) * 0x27d4eb2fu;
}

// Four independent numbers in 0..1 for a cell.
fn cell_random(cell: vec2f, seed: f32) -> vec4f {
    let parts = bitcast<vec2u>(vec2i(cell)) * AXIS_FACTORS.xy;
    return unit_hashes(parts.x + parts.y + seed_sum(seed) + vec4u(1, 2, 3, 4) * AXIS_FACTORS.z);
}

// The cell's index within a pattern that repeats after `count` cells.
fn wrap_cell(cell: vec2f, count: vec2f) -> vec2f {
    return cell - count * floor((cell + 0.5) / count);
}
