// These functions read maps, and give the shape of the ground. Past the field's edge the ground is mirrored, and levels
// out into a plain.

fn filtered(map: texture_2d<f32>, uv: vec2f) -> vec4f {
    return textureSampleLevel(map, clamped, uv, 0.0);
}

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
    // The ground levels out between these distances from the centre, in sizes of the terrain.
    const FIELD_EDGE = 0.5;
    const PLAIN_START = 1.5;
    let centered = at / scene.terrain_size;
    let height = sample_exactly(terrain_map, mirror(centered + 0.5));
    let plain = smoothstep(FIELD_EDGE, PLAIN_START, max(abs(centered.x), abs(centered.y)));
    return height + (scene.plain_height - height) * plain;
}

fn terrain_normal(at: vec2f, span: f32) -> vec3f {
    let rise = vec2f(
        terrain_height(at + vec2f(span, 0.0)) - terrain_height(at - vec2f(span, 0.0)),
        terrain_height(at + vec2f(0.0, span)) - terrain_height(at - vec2f(0.0, span)),
    );
    return normalize(vec3f(-rise.x, 2.0 * span, -rise.y));
}

// The lowest and the highest ground between two corners.
fn terrain_range(low: vec2f, high: vec2f) -> vec2f {
    let is_on_map = all(max(abs(low), abs(high)) <= scene.terrain_size / 2.0);
    let start = select(vec2f(0.0), low / scene.terrain_size + 0.5, is_on_map);
    let end = select(vec2f(1.0), high / scene.terrain_size + 0.5, is_on_map);
    return range_over(terrain_pyramid, start, end);
}
