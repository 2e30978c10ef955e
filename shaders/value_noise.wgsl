// These functions make lattice value noise in 0..1, and sum it over octaves.

// `fade` holds the weight's factors of x, x², x³ and x⁴; that of x⁵ follows, since they add up to 1.
fn value_noise(q: vec3f, period: vec2f, seed: u32, fade: vec4f) -> f32 {
    let cell = floor(q);
    let x = q - cell;
    let fifth_factor = 1.0 - dot(fade, vec4f(1));
    let weight = x * (fade.x + x * (fade.y + x * (fade.z + x * (fade.w + x * fifth_factor))));
    let inverse = select(1.0 / max(period, vec2f(1)), vec2f(0), period == vec2f(0));
    let lower = vec3f(cell.xy - period * floor((cell.xy + 0.5) * inverse), cell.z);
    let low = bitcast<vec3u>(vec3i(lower)) * AXIS_FACTORS;
    let high = select(low + AXIS_FACTORS, vec3u(0), vec3(lower.xy == period - 1.0, false));
    let face = vec2u(low.x, high.x).xyxy + vec2u(low.y, high.y).xxyy + seed;
    let edges = mix(unit_hashes(face + low.z), unit_hashes(face + high.z), weight.z);
    let pair = mix(edges.xy, edges.zw, weight.y);
    return mix(pair.x, pair.y, weight.x);
}

struct Octaves {
    frequency: vec3f,
    phase: vec3f,
    // The whole cells of a phase that is far from 0.
    origin: vec3f,
    count: f32,
    gain: f32,
    lacunarity: f32,
    tile: f32,
    seed: f32,
}

// The origin in one octave's cells. Its whole cells go where they cost no precision: into the hash, or off by periods.
struct Shift {
    cells: vec3f,
    hash: u32,
}

fn upper_half(x: vec3f) -> vec3f {
    // This keeps the sign, the exponent and the first 12 of the 24 significant bits.
    const UPPER_BITS = 0xfffff000u;
    return bitcast<vec3f>(bitcast<vec3u>(x) & vec3u(UPPER_BITS));
}

fn shift_by(cells: vec3f, period: vec2f) -> Shift {
    const INT_RANGE = 0x1p31;
    const PER_INT_RANGE = 0x1p-31;
    let whole = floor(cells);
    let within_int = vec3i(whole - trunc(whole * PER_INT_RANGE) * INT_RANGE);
    let periods = vec3i(vec2i(period), 0);
    let is_wrapped = periods > vec3i(0);
    let wrapped = select(vec3i(0), within_int % max(periods, vec3i(1)), is_wrapped);
    let parts = select(bitcast<vec3u>(within_int) * AXIS_FACTORS, vec3u(0), is_wrapped);
    return Shift(cells - whole + vec3f(wrapped), parts.x + parts.y + parts.z);
}

// The halves of two floats multiply without rounding.
fn octave_shift(origin: vec3f, scale: f32, period: vec2f) -> Shift {
    let upper = upper_half(origin);
    let upper_scale = upper_half(vec3f(scale));
    let a = shift_by(upper * upper_scale, period);
    let b = shift_by(upper * (scale - upper_scale), period);
    let c = shift_by((origin - upper) * upper_scale, period);
    let d = shift_by((origin - upper) * (scale - upper_scale), period);
    return Shift(a.cells + b.cells + c.cells + d.cells, a.hash + b.hash + c.hash + d.hash);
}

fn value_octaves(p: vec3f, octaves: Octaves, fade: vec4f) -> f32 {
    // An octave tiles only if its frequency is this near to a whole number.
    const WHOLE_TOLERANCE = 1e-4;
    let first = octaves.frequency * p + octaves.phase;
    var sum = 0.0;
    var amplitude = min(octaves.count, 1.0);
    var scale = 1.0;
    var k = 0.0;
    loop {
        let frequency = octaves.frequency.xy * scale;
        let whole = round(frequency);
        let is_whole = abs(frequency - whole) < vec2f(WHOLE_TOLERANCE);
        let period = select(vec2f(0), abs(whole) * octaves.tile, is_whole);
        var shift = Shift();
        if any(octaves.origin != vec3f(0)) {
            shift = octave_shift(octaves.origin, scale, period);
        }
        let seed = seed_sum(octaves.seed) + shift.hash;
        sum += amplitude * value_noise(first * scale + shift.cells, period, seed, fade);
        amplitude *= octaves.gain;
        scale *= octaves.lacunarity;
        continuing {
            k += 1.0;
            break if k >= octaves.count;
        }
    }
    return sum;
}

fn value_octaves_linear(
    p: vec3f, frequency: vec3f, phase: vec3f, origin: vec3f, count: f32, gain: f32, lacunarity: f32, tile: f32,
    seed: f32,
) -> f32 {
    const LINEAR_FADE = vec4f(1, 0, 0, 0);
    return value_octaves(p, Octaves(frequency, phase, origin, count, gain, lacunarity, tile, seed), LINEAR_FADE);
}

fn value_octaves_smooth(
    p: vec3f, frequency: vec3f, phase: vec3f, origin: vec3f, count: f32, gain: f32, lacunarity: f32, tile: f32,
    seed: f32,
) -> f32 {
    const CUBIC_FADE = vec4f(0, 3, -2, 0);
    return value_octaves(p, Octaves(frequency, phase, origin, count, gain, lacunarity, tile, seed), CUBIC_FADE);
}

fn value_octaves_quintic(
    p: vec3f, frequency: vec3f, phase: vec3f, origin: vec3f, count: f32, gain: f32, lacunarity: f32, tile: f32,
    seed: f32,
) -> f32 {
    const QUINTIC_FADE = vec4f(0, 0, 10, -15);
    return value_octaves(p, Octaves(frequency, phase, origin, count, gain, lacunarity, tile, seed), QUINTIC_FADE);
}
