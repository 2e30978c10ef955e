// This file bakes a map of how much of the sun each part of the terrain sees over the rest of it, and reads that map.

// The extent of the map, in field sizes.
const TERRAIN_SHADOW_SPAN = 2.0;
const TERRAIN_SHADOW_STEPS = 28;

@fragment
fn trace_terrain_shadow(texel: ScreenPoint) -> @location(0) vec4f {
    // A ray's first sample is a small part of the terrain away, and each further one is farther by a factor.
    const FIRST_STEPS_PER_TERRAIN = 200.0;
    const STEP_GROWTH = 1.21;
    // The penumbra lies between these angles of the ray above the ground, in radians.
    const SHADED_CLEARANCE = -0.035;
    const LIT_CLEARANCE = 0.02;
    // Shadows fade out between these distances from the centre, in sides of the map.
    const FADE_START = 0.42;
    const FADE_END = 0.49;
    let centered = texel.uv - 0.5;
    let at = centered * TERRAIN_SHADOW_SPAN * scene.terrain_size;
    let start = vec3f(at.x, terrain_height(at) + scene.sward_height, at.y);
    var clearance = 1.0;
    var distance = max(scene.terrain_size.x, scene.terrain_size.y) / FIRST_STEPS_PER_TERRAIN;
    for (var sample = 0; sample < TERRAIN_SHADOW_STEPS; sample++) {
        let point = start + view.to_sun * distance;
        clearance = min(clearance, (point.y - terrain_height(point.xz)) / distance);
        distance *= STEP_GROWTH;
    }
    // Past the map's edge the sun shines.
    let edge = smoothstep(FADE_START, FADE_END, max(abs(centered.x), abs(centered.y)));
    return vec4f(max(smoothstep(SHADED_CLEARANCE, LIT_CLEARANCE, clearance), edge));
}

// The sun's share past hills and clouds.
fn sun_on_terrain(at: vec2f) -> f32 {
    let uv = at / (TERRAIN_SHADOW_SPAN * scene.terrain_size) + 0.5;
    return filtered(terrain_shadow, uv).x * sun_past_clouds(at);
}
