// Lattice value noise in 0..1, and its sum over octaves.

// `fade` holds the weight's factors of x, x², x³ and x⁴; that of x⁵ follows, since they add up to 1.
fn value_noise(q: vec3f, period: vec2f, seed: u32, fade: vec4f) -> f32 {
    let cell = floor(q);
    let x = q - cell;
    let weight = x * (fade.x + x * (fade.y + x * (fade.z + x * (fade.w + x * (1.0 - dot(fade, vec4f(1)))))));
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
    count: f32,
    gain: f32,
    lacunarity: f32,
    tile: f32,
    seed: f32,
}

fn value_octaves(p: vec3f, octaves: Octaves, fade: vec4f) -> f32 {
    let first = octaves.frequency * p + octaves.phase;
    var sum = 0.0;
    var amplitude = 1.0;
    var scale = 1.0;
    for (var k = 0.0; k < octaves.count; k += 1.0) {
        let frequency = octaves.frequency.xy * scale;
        let whole = round(frequency);
        let period = select(vec2f(0), abs(whole) * octaves.tile, abs(frequency - whole) < vec2f(1e-4));
        sum += amplitude * value_noise(first * scale, period, seed_sum(octaves.seed), fade);
        amplitude *= octaves.gain;
        scale *= octaves.lacunarity;
    }
    return sum;
}

fn value_octaves_linear(p: vec3f, frequency: vec3f, phase: vec3f, count: f32, gain: f32, lacunarity: f32, tile: f32, seed: f32) -> f32 {
    return value_octaves(p, Octaves(frequency, phase, count, gain, lacunarity, tile, seed), vec4f(1, 0, 0, 0));
}

fn value_octaves_smooth(p: vec3f, frequency: vec3f, phase: vec3f, count: f32, gain: f32, lacunarity: f32, tile: f32, seed: f32) -> f32 {
    return value_octaves(p, Octaves(frequency, phase, count, gain, lacunarity, tile, seed), vec4f(0, 3, -2, 0));
}

fn value_octaves_quintic(p: vec3f, frequency: vec3f, phase: vec3f, count: f32, gain: f32, lacunarity: f32, tile: f32, seed: f32) -> f32 {
    return value_octaves(p, Octaves(frequency, phase, count, gain, lacunarity, tile, seed), vec4f(0, 0, 10, -15));
}
