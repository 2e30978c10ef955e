// This compute shader evaluates value noise by forward differences. Each thread runs down part of one column. At every
// cell wall it folds the quadric and all octaves into one polynomial, and then reaches the next wall by additions
// alone. `noise::kernel` fills in the type of a polynomial.

struct Axis {
    start: f32,
    per_step: f32,
    per_line: f32,
    steps_per_cell: f32,
    wall: f32,
    period: f32,
    inverse_period: f32,
    hash_factor: u32,
}

struct Octave {
    first: Axis,
    second: Axis,
    third: Axis,
    fade_low: vec4f,
    fade_high: vec2f,
    amplitude: f32,
    seed: u32,
}

struct Scan {
    band: Band,
    by_line: vec3f,
    longest_span: f32,
    by_step: vec3f,
    @align(16) octaves: array<Octave, OCTAVES>,
}

@group(0) @binding(0) var<uniform> uniforms: Scan;
@group(0) @binding(1) var result: texture_storage_2d<r32float, write>;

struct Cell {
    corners: array<f32, 8>,
    within: vec3f,
    stride: vec3f,
    fade: array<f32, 6>,
    amplitude: f32,
}

struct Span {
    line: f32,
    step: f32,
    to_wall: f32,
    sum: Polynomial,
}

struct Crossing {
    within: f32,
    to_wall: f32,
    hashes: vec2u,
}

fn cross_axis(axis: Axis, line: f32, step: f32) -> Crossing {
    let position = axis.start + line * axis.per_line + step * axis.per_step;
    let cell = floor(position);
    let lower = cell - axis.period * floor((cell + 0.5) * axis.inverse_period);
    let hash = bitcast<u32>(i32(lower)) * axis.hash_factor;
    let upper_hash = select(hash + axis.hash_factor, 0u, lower == axis.period - 1.0);
    let within = position - cell;
    return Crossing(within, abs(axis.wall - within) * axis.steps_per_cell, vec2u(hash, upper_hash));
}

// This is `scramble` of `hash.wgsl`, cut to the 24 bits that a float holds exactly.
fn corner_bits(sums: vec4u) -> vec4f {
    const FIRST_MULTIPLIER = 0x7feb352du;
    const SECOND_MULTIPLIER = 0x846ca68bu;
    const SURPLUS_BITS = 8;
    var hash = (sums ^ (sums >> vec4u(16))) * FIRST_MULTIPLIER;
    hash = (hash ^ (hash >> vec4u(15))) * SECOND_MULTIPLIER;
    return vec4f(vec4i(hash >> vec4u(SURPLUS_BITS)));
}

fn add_octave(span: ptr<function, Span>, octave: Octave) {
    let a = cross_axis(octave.first, span.line, span.step);
    let b = cross_axis(octave.second, span.line, span.step);
    let c = cross_axis(octave.third, span.line, span.step);
    let face = a.hashes.xyxy + b.hashes.xxyy + octave.seed;
    let near = corner_bits(face + c.hashes.x);
    let far = corner_bits(face + c.hashes.y);
    let per_step = vec3f(octave.first.per_step, octave.second.per_step, octave.third.per_step);
    // A step of more than a cell ends the span at once, and its powers could overflow.
    let stride = clamp(per_step, vec3f(-1), vec3f(1));
    let low = octave.fade_low;
    span.sum = add_cell(span.sum, Cell(
        array(near.x, near.y, near.z, near.w, far.x, far.y, far.z, far.w),
        vec3f(a.within, b.within, c.within),
        stride,
        array(low.x, low.y, low.z, low.w, octave.fade_high.x, octave.fade_high.y),
        octave.amplitude,
    ));
    span.to_wall = min(span.to_wall, c.to_wall);
    if MOVING_AXES > 1 {
        span.to_wall = min(span.to_wall, min(a.to_wall, b.to_wall));
    }
}

@compute @workgroup_size(COLUMNS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = vec2i(textureDimensions(result));
    let x = i32(id.x);
    var y = i32(uniforms.band.start.y) + i32(id.y * RUN);
    let end = select(y, min(y + i32(RUN), size.y), x < size.x);
    let line = f32(x);
    let line_value = (uniforms.by_line.z * line + uniforms.by_line.y) * line + uniforms.by_line.x;
    let line_slope = uniforms.by_step.y * line + uniforms.by_step.x;
    while y < end {
        var span = Span(line, f32(y), f32(RUN), Polynomial());
        span.sum[0] = (uniforms.by_step.z * span.step + line_slope) * span.step + line_value;
        span.sum[1] = 2.0 * uniforms.by_step.z * span.step + line_slope;
        span.sum[2] = uniforms.by_step.z;
        add_octaves(&span);
        // Noise is continuous, so a pixel exactly on a wall may go with either cell.
        let steps = i32(min(floor(span.to_wall) + 1.0, uniforms.longest_span));
        let stop = min(y + max(steps, 1), end);
        var differences = to_differences(span.sum);
        // Summing from zero keeps a large offset from rounding every addition.
        differences[0] = 0.0;
        loop {
            textureStore(result, vec2i(x, y), vec4f(span.sum[0] + differences[0]));
            continuing {
                differences = advance(differences);
                y += 1;
                break if y >= stop;
            }
        }
    }
}
