// Tiling gradient noise in two dimensions, and its sum over octaves.

// About -1..1. `churn` is the cosine and sine of an angle by which every gradient is turned.
fn gradient_noise(q: vec2f, count: vec2f, seed: u32, churn: vec2f) -> f32 {
    let cell = floor(q);
    let x = q - cell;
    let lower = wrap_cell(cell, count);
    let low = vec2u(vec2i(lower)) * AXIS_FACTORS.xy;
    let high = select(low + AXIS_FACTORS.xy, vec2u(0), lower == count - 1.0);
    let hashes = scramble(vec2u(low.x, high.x).xyxy + vec2u(low.y, high.y).xxyy + seed);
    let first = vec4f(vec4i(hashes >> vec4u(16))) - 32767.5;
    let second = vec4f(vec4i(hashes & vec4u(0xffff))) - 32767.5;
    let across = (first * churn.x - second * churn.y) * (x.x - vec4f(0, 1, 0, 1));
    let down = (first * churn.y + second * churn.x) * (x.y - vec4f(0, 0, 1, 1));
    let corners = (across + down) * inverseSqrt(first * first + second * second);
    let weight = x * x * x * (x * (x * 6.0 - 15.0) + 10.0);
    let pair = mix(corners.xy, corners.zw, weight.y);
    return mix(pair.x, pair.y, weight.x) * 1.414;
}

// Each octave has its own offset, or all would be zero at the same lattice points.
fn octave_offset(octave: f32) -> vec2f {
    return fract((octave + 1.0) * vec2f(0.7549, 0.5698));
}

fn octave_seed(seed: f32, octave: f32) -> u32 {
    return seed_sum(seed) + u32(octave) * AXIS_FACTORS.z;
}

// `style` is 0 for fractal, 1 for ridged and 2 for billow.
fn styled_noise(noise: vec4f, style: f32) -> vec4f {
    let ridge = 1.0 - abs(noise);
    return select(select(abs(noise) * 1.5, ridge * ridge, style == 1.0), noise, style == 0.0);
}

// `weights` are the sums of the amplitudes and of their squares. Independent octaves add by their squares, so this keeps
// the contrast for any number of them.
fn normalized_octaves(sum: vec4f, weights: vec2f, style: f32) -> vec4f {
    return saturate(select(sum / weights.x, 0.5 + 0.45 * sum * inverseSqrt(weights.y), style == 0.0));
}

fn gradient_octaves(p: vec3f, count: vec3f, style: f32, octaves: f32, gain: f32, evolve: f32, seed: f32) -> f32 {
    let churn = vec2f(cos(evolve * TURN), sin(evolve * TURN));
    var cells = count.xy;
    var sum = 0.0;
    var weights = vec2f(0);
    var amplitude = 1.0;
    var k = 0.0;
    loop {
        let noise = gradient_noise(p.xy * cells + octave_offset(k), cells, octave_seed(seed, k), churn);
        sum += amplitude * styled_noise(vec4f(noise), style).x;
        weights += vec2f(amplitude, amplitude * amplitude);
        amplitude *= gain;
        cells *= 2.0;
        continuing {
            k += 1.0;
            break if k >= octaves;
        }
    }
    return normalized_octaves(vec4f(sum), weights, style).x;
}
