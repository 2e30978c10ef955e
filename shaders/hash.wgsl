// These hashes work on integers, so they give the same numbers on every GPU.

const AXIS_FACTORS = vec3u(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
// One hash splits into two random numbers of 16 bits.
const HALF_HASH_BITS = 16;
const HALF_HASH_MASK = 0xffff;
const HALF_HASH_VALUES = 65536.0;
const HALF_HASH_MIDDLE = 32767.5;

// Each of two rounds folds the high bits down and multiplies.
fn scramble(sums: vec4u) -> vec4u {
    const FIRST_MULTIPLIER = 0x7feb352du;
    const SECOND_MULTIPLIER = 0x846ca68bu;
    var hash = (sums ^ (sums >> vec4u(16))) * FIRST_MULTIPLIER;
    return (hash ^ (hash >> vec4u(15))) * SECOND_MULTIPLIER;
}

// Four numbers in 0..1 from four sums.
fn unit_hashes(sums: vec4u) -> vec4f {
    // A float holds 24 bits exactly.
    const SURPLUS_BITS = 8;
    const KEPT_VALUES = 16777216.0;
    return vec4f(vec4i(scramble(sums) >> vec4u(SURPLUS_BITS))) / KEPT_VALUES;
}

fn seed_sum(seed: f32) -> u32 {
    const SEED_FACTOR = 0x27d4eb2fu;
    return u32(seed) * SEED_FACTOR;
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
