// This file holds integer hashes, the noise that is made of them, and some vector algebra.

const PI = 3.14159265;
const UP = vec3f(0.0, 1.0, 0.0);
const X_FACTOR = 0x9e3779b1u;
const Y_FACTOR = 0x85ebca77u;
// A word often holds two numbers of 16 bits.
const HALF_WORD_BITS = 16u;
const HALF_WORD_MASK = 0xffffu;
const HALF_WORD_TO_UNIT = 1.0 / 65535.0;
// A unit quaternion times this is the opposite turn.
const CONJUGATE = vec4f(-1.0, -1.0, -1.0, 1.0);

// Each round folds the high bits down, and a multiplication carries them up again.
fn hash(value: u32) -> u32 {
    const FIRST_MULTIPLIER = 0x7feb352du;
    const SECOND_MULTIPLIER = 0x846ca68bu;
    var bits = (value ^ (value >> 16u)) * FIRST_MULTIPLIER;
    bits = (bits ^ (bits >> 15u)) * SECOND_MULTIPLIER;
    return bits ^ (bits >> 16u);
}

fn cell_sum(cell: vec2i) -> u32 {
    return bitcast<u32>(cell.x) * X_FACTOR + bitcast<u32>(cell.y) * Y_FACTOR;
}

fn hash_cell(cell: vec2i, seed: u32) -> u32 {
    return hash(cell_sum(cell) + seed);
}

// The top bits of a hash, from 0 up to 1.
fn to_unit(bits: u32) -> f32 {
    // A float holds 24 bits exactly.
    const SURPLUS_BITS = 8u;
    const KEPT_VALUES = 16777216.0;
    return f32(i32(bits >> SURPLUS_BITS)) * (1.0 / KEPT_VALUES);
}

// Steps across the unit square by the inverse powers of the plastic number, which leaves no gaps from any start.
fn even_point(index: u32) -> vec2f {
    const X_STEP = 0xc13fa9a9u;
    const Y_STEP = 0x91e10da5u;
    return vec2f(to_unit(index * X_STEP), to_unit(index * Y_STEP));
}

// Value noise, 0..1.
fn noise(at: vec2f) -> f32 {
    return scrolled_noise(at, Scroll());
}

// Noise that has moved by any distance. The whole cells are added as integers, so that it loses no precision.
fn scrolled_noise(start: vec2f, scroll: Scroll) -> f32 {
    let at = start + scroll.fraction;
    let corner = floor(at);
    let within = at - corner;
    // The weight is a smoothstep.
    let share = within * within * (3.0 - 2.0 * within);
    let left = cell_sum(vec2i(corner) + scroll.cells);
    let right = left + X_FACTOR;
    let bits = vec4u(hash(left), hash(right), hash(left + Y_FACTOR), hash(right + Y_FACTOR));
    let values = vec4f(vec4i(bits & vec4u(HALF_WORD_MASK)));
    let rows = values.xz + (values.yw - values.xz) * share.x;
    return (rows.x + (rows.y - rows.x) * share.y) * HALF_WORD_TO_UNIT;
}

// Doubles the frequency and turns the lattice, so that octaves do not line up.
fn next_octave(at: vec2f) -> vec2f {
    const OCTAVE_OFFSET = 17.3;
    return at * OCTAVE_COSINE + quarter_turn(at) * OCTAVE_SINE + OCTAVE_OFFSET;
}

fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    let square = dot(vector, vector);
    return select(fallback, vector * inverseSqrt(max(square, 1e-20)), square > 1e-14);
}

fn on_ground(vector: vec2f) -> vec3f {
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

fn divide_up(count: u32, by: u32) -> u32 {
    return (count + by - 1u) / by;
}

// A point of the triangle that covers the whole target.
struct ScreenPoint {
    @builtin(position) position: vec4f,
    // From 0 to 1 over the target, with y down.
    @location(0) uv: vec2f,
}

fn screen_corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
}

@vertex
fn screen_vertex(@builtin(vertex_index) index: u32) -> ScreenPoint {
    let at = screen_corner(index);
    return ScreenPoint(vec4f(at, 0.0, 1.0), at * vec2f(0.5, -0.5) + 0.5);
}
