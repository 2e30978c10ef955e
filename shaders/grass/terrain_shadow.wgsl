// How much of the sun each part of the terrain sees over the rest of it.

// The extent of the map, in field sizes.
const TERRAIN_SHADOW_SPAN = 2.0;
const TERRAIN_SHADOW_STEPS = 28;

@fragment
fn trace_terrain_shadow(texel: ScreenPoint) -> @location(0) vec4f {
    let centered = texel.uv - 0.5;
    let at = centered * TERRAIN_SHADOW_SPAN * scene.terrain_size;
    let start = vec3f(at.x, terrain_height(at) + scene.sward_height, at.y);
    var clearance = 1.0;
    var distance = max(scene.terrain_size.x, scene.terrain_size.y) / 200.0;
    for (var sample = 0; sample < TERRAIN_SHADOW_STEPS; sample++) {
        let point = start + view.to_sun * distance;
        clearance = min(clearance, (point.y - terrain_height(point.xz)) / distance);
        distance *= 1.21;
    }
    // Past the map's edge the sun shines.
    let edge = smoothstep(0.42, 0.49, max(abs(centered.x), abs(centered.y)));
    return vec4f(max(smoothstep(-0.035, 0.02, clearance), edge));
}

// The sun's share past hills and clouds.
fn sun_on_terrain(at: vec2f) -> f32 {
    return filtered(terrain_shadow, at / (TERRAIN_SHADOW_SPAN * scene.terrain_size) + 0.5).x * sun_past_clouds(at);
}
