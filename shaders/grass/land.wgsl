// What every pass shares: the terrain, the wind, how a blade tilts, and the rule for level of detail.

@group(0) @binding(0) var<uniform> land: Land;
@group(0) @binding(1) var terrain_map: texture_2d<f32>;
@group(0) @binding(2) var wind_map: texture_2d<f32>;
@group(0) @binding(3) var clamped: sampler;
@group(0) @binding(4) var repeated: sampler;

// Filtered here, because hardware has neither the precision nor, for 32-bit floats, the duty.
fn sample_exactly(map: texture_2d<f32>, uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(map));
    let at = clamp(uv * size - 0.5, vec2f(0.0), size - 1.0);
    let low = vec2i(at);
    let high = min(low + 1, vec2i(size) - 1);
    let left = vec2f(textureLoad(map, low, 0).x, textureLoad(map, vec2i(low.x, high.y), 0).x);
    let right = vec2f(textureLoad(map, vec2i(high.x, low.y), 0).x, textureLoad(map, high, 0).x);
    let rows = left + (right - left) * fract(at.x);
    return rows.x + (rows.y - rows.x) * fract(at.y);
}

fn mirror(uv: vec2f) -> vec2f {
    return 1.0 - abs(2.0 * fract(uv / 2.0) - 1.0);
}

fn terrain_height(at: vec2f) -> f32 {
    let centred = at / land.size;
    let height = sample_exactly(terrain_map, mirror(centred + 0.5));
    return height + (land.level - height) * smoothstep(0.5, 1.5, max(abs(centred.x), abs(centred.y)));
}

fn terrain_normal(at: vec2f, span: f32) -> vec3f {
    let rise = vec2f(
        terrain_height(at + vec2f(span, 0.0)) - terrain_height(at - vec2f(span, 0.0)),
        terrain_height(at + vec2f(0.0, span)) - terrain_height(at - vec2f(0.0, span)),
    );
    return normalize(vec3f(-rise.x, 2.0 * span, -rise.y));
}

// How hard the wind presses at a place, as an angle. Gusts are bands that lie across it and travel with it.
fn wind_pressure(at: vec2f, time: f32) -> f32 {
    let downwind = dot(at, land.wind_direction) - land.wind_speed * time;
    let across = dot(at, quarter_turn(land.wind_direction));
    let front = vec2f(2.0 * downwind, 0.9 * across) / land.gust_size;
    let gust = smoothstep(0.2, 0.8, 0.68 * noise(front) + 0.32 * noise(next_octave(front) + 0.35 * time));
    let strength = land.wind_gain * textureSampleLevel(wind_map, clamped, at / land.size + 0.5, 0.0).x;
    let pressure = strength * mix(1.0, 0.15 + 1.7 * gust, land.gustiness);
    return 1.7 * pressure / (1.0 + 0.75 * pressure);
}

// Clouds shade the distance, which gives a plain its depth. They leave the foreground in the sun.
fn sun_past_clouds(at: vec2f, eye: vec3f, time: f32) -> f32 {
    let drifted = (at - land.wind_direction * land.wind_speed * time) / 45.0;
    let cloud = 0.7 * noise(drifted) + 0.3 * noise(next_octave(drifted));
    let shade = smoothstep(0.0, 0.2, cloud - 0.85 + 0.85 * land.clouds) * saturate(5.0 * land.clouds);
    return 1.0 - 0.75 * shade * smoothstep(12.0, 40.0, length(at - eye.xz));
}

// How much of the wind's angle, and of the lean's, a blade takes at a point along it.
fn wind_weight(along: f32) -> f32 {
    return 0.15 + along * (1.75 - 0.6 * along);
}

fn lean_weight(along: f32) -> f32 {
    return 1.0 + 0.45 * along;
}

// A tilt is an angle from the vertical, as a vector on the ground. This is the direction that it gives.
fn tilted(tilt: vec2f) -> vec3f {
    let asked = max(length(tilt), 1e-6);
    // Whatever is added up, a blade at most hangs down and never curls under.
    let excess = max(asked - 1.5, 0.0);
    let angle = asked - excess + excess / (1.0 + 0.6 * excess);
    return level(tilt * (sin(angle) / asked)) + UP * cos(angle);
}

// The share of the true leaf area that is drawn at a distance, the ceiling apart.
fn lod_coverage(lod: Lod, distance: f32) -> f32 {
    let density = min(lod.dense / distance, 1.0);
    return density * density * saturate(2.0 - 2.0 * distance / lod.end);
}

// The factor on the width of a blade whose rank among those that grow is `rank`, 0..1. Its mean is the coverage.
fn lod_width(lod: Lod, distance: f32, rank: f32) -> f32 {
    let coverage = lod.ceiling * lod_coverage(lod, distance);
    let share = max(coverage * min(lod.sharp / distance, 1.0 / (1.0 - FADE)), 1e-12);
    let fade = saturate((share * (1.0 + FADE) - rank) / (2.0 * FADE * share));
    let beyond = max(share * (1.0 + FADE) - 1.0, 0.0);
    return fade * max(coverage / (share - beyond * beyond / (4.0 * FADE * share)), 1.0);
}

// The leaf area above a point of a sward, where `rise` is the way along a blade in mean blade lengths.
fn leaves_above(leaf_area: f32, rise: f32) -> f32 {
    let depth = saturate(1.0 - rise / 1.15);
    return leaf_area * depth * depth;
}

// The share of a view that one layer of leaves stops, where `steepness` is the sine of its angle to the ground.
fn view_extinction(steepness: f32) -> f32 {
    return 0.25 + 0.35 / (steepness + 0.03);
}

// A gust turns up the paler side of the leaves, which is what makes it visible from afar.
fn windswept(color: vec3f, pressure: f32) -> vec3f {
    return color + (0.15 * color + 0.4 * color.g) * smoothstep(0.35, 1.2, pressure);
}

// Drifts of lusher and drier grass, some clumps wide, as a factor on the colour.
fn lushness(at: vec2f, clump_size: f32, variation: f32) -> vec3f {
    let drift = next_octave(at / (14.0 * clump_size));
    return 1.0 + variation * (noise(drift) + 0.6 * noise(next_octave(drift)) - 0.8) * vec3f(0.95, 0.72, 0.45);
}

// Darker at the root, and toward the tip's colour at the top.
fn color_along(color: vec3f, tip: vec4f, along: f32) -> vec3f {
    return mix(color * (0.55 + 0.5 * min(1.6 * along, 1.0)), tip.rgb, tip.a * along * along);
}

// A corner of the triangle that covers the whole target, in clip space.
fn screen_corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
}
