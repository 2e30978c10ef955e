// Integer hashes, the noise made of them, and some vector algebra.

const PI = 3.14159265;
const UP = vec3f(0.0, 1.0, 0.0);

fn hash(value: u32) -> u32 {
    var bits = (value ^ (value >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn hash_cell(cell: vec2i, seed: u32) -> u32 {
    return hash(bitcast<u32>(cell.x) * 0x9e3779b1u + bitcast<u32>(cell.y) * 0x85ebca77u + seed);
}

fn lattice(cell: vec2i) -> f32 {
    return f32(hash_cell(cell, 0u) & 0xffffu) / 65535.0;
}

// Value noise, 0..1.
fn noise(at: vec2f) -> f32 {
    let cell = vec2i(floor(at));
    let share = smoothstep(vec2f(0.0), vec2f(1.0), fract(at));
    let near = mix(lattice(cell), lattice(cell + vec2i(1, 0)), share.x);
    let far = mix(lattice(cell + vec2i(0, 1)), lattice(cell + vec2i(1, 1)), share.x);
    return mix(near, far, share.y);
}

// Doubles the frequency and turns the lattice, so that octaves do not line up.
fn next_octave(at: vec2f) -> vec2f {
    return vec2f(1.6 * at.x - 1.3 * at.y, 1.3 * at.x + 1.6 * at.y) + 17.3;
}

fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    let square = dot(vector, vector);
    return select(fallback, vector * inverseSqrt(max(square, 1e-20)), square > 1e-14);
}

fn level(vector: vec2f) -> vec3f {
    return vec3f(vector.x, 0.0, vector.y);
}

fn quarter_turn(vector: vec2f) -> vec2f {
    return vec2f(-vector.y, vector.x);
}

// Turns a vector by the shortest rotation that takes one direction to another.
fn carry(vector: vec3f, start: vec3f, end: vec3f) -> vec3f {
    let axis = cross(start, end);
    let swing = cross(axis, vector);
    return vector + swing + cross(axis, swing) / max(1.0 + dot(start, end), 1e-3);
}

fn rotate(vector: vec3f, quaternion: vec4f) -> vec3f {
    return vector + 2.0 * cross(quaternion.xyz, cross(quaternion.xyz, vector) + quaternion.w * vector);
}
