// These functions make tiling gradient noise in two dimensions, and sum it over octaves.

// Any other style is billow.
const NOISE_FRACTAL = 0.0;
const NOISE_RIDGED = 1.0;
// Unit gradients give at most 1 / √2, which this scales to 1.
const GRADIENT_NOISE_GAIN = 1.414;

// About -1..1. `churn` is the cosine and sine of an angle by which every gradient is turned.
fn gradient_noise(q: vec2f, count: vec2f, seed: u32, churn: vec2f) -> f32 {
    let cell = floor(q);
    let x = q - cell;
    let lower = wrap_cell(cell, count);
    let low = vec2u(vec2i(lower)) * AXIS_FACTORS.xy;
    let high = select(low + AXIS_FACTORS.xy, vec2u(0), lower == count - 1.0);
    let hashes = scramble(vec2u(low.x, high.x).xyxy + vec2u(low.y, high.y).xxyy + seed);
    let first = vec4f(vec4i(hashes >> vec4u(HALF_HASH_BITS))) - HALF_HASH_MIDDLE;
    let second = vec4f(vec4i(hashes & vec4u(HALF_HASH_MASK))) - HALF_HASH_MIDDLE;
    let across = (first * churn.x - second * churn.y) * (x.x - vec4f(0, 1, 0, 1));
    let down = (first * churn.y + second * churn.x) * (x.y - vec4f(0, 0, 1, 1));
    let corners = (across + down) * inverseSqrt(first * first + second * second);
    // The weight is Perlin's quintic fade.
    let weight = x * x * x * (x * (x * 6.0 - 15.0) + 10.0);
    let pair = mix(corners.xy, corners.zw, weight.y);
    return mix(pair.x, pair.y, weight.x) * GRADIENT_NOISE_GAIN;
}

// Each octave has its own offset, or all would be zero at the same lattice points.
fn octave_offset(octave: f32) -> vec2f {
    // These are the inverse powers of the plastic number, whose multiples spread evenly.
    const OFFSET_STEP = vec2f(0.7549, 0.5698);
    return fract((octave + 1.0) * OFFSET_STEP);
}

fn octave_seed(seed: f32, octave: f32) -> u32 {
    return seed_sum(seed) + u32(octave) * AXIS_FACTORS.z;
}

fn styled_noise(noise: vec4f, style: f32) -> vec4f {
    const BILLOW_GAIN = 1.5;
    let ridge = 1.0 - abs(noise);
    let folded = select(abs(noise) * BILLOW_GAIN, ridge * ridge, style == NOISE_RIDGED);
    return select(folded, noise, style == NOISE_FRACTAL);
}

// `weights` are the sums of the amplitudes and of their squares. Independent octaves add by their squares, so this
// keeps the contrast for any number of them.
fn normalized_octaves(sum: vec4f, weights: vec2f, style: f32) -> vec4f {
    const FRACTAL_CONTRAST = 0.45;
    let fractal = 0.5 + FRACTAL_CONTRAST * sum * inverseSqrt(weights.y);
    return saturate(select(sum / weights.x, fractal, style == NOISE_FRACTAL));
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
