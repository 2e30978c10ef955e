// These functions make masks from the shape of the terrain, such as its slope and the way that it faces.

// A range that ends this many degrees away has no edge on that side.
const BEYOND_ALL_ANGLES = 1e4;

// 1 between the ends of a range, which are each `softness` wide.
fn within_range(value: f32, range: vec3f, softness: f32) -> f32 {
    let inside = min(value - min(range.x, range.y), max(range.x, range.y) - value);
    return smoothstep(-0.5, 0.5, inside / max(softness, 1e-6));
}

fn degrees_from_level(normal: vec3f) -> f32 {
    return degrees(atan2(length(normal.xz), normal.y));
}

// Level ground and a ceiling lie at the ends of all slopes, so a range that ends there has no edge.
fn slope_mask(normal: vec3f, range: vec3f, softness: f32) -> f32 {
    const CEILING_SLOPE = 180.0;
    let least = min(range.x, range.y);
    let most = max(range.x, range.y);
    let start = select(least, -BEYOND_ALL_ANGLES, least <= 0.0);
    let end = select(most, BEYOND_ALL_ANGLES, most >= CEILING_SLOPE);
    return within_range(degrees_from_level(normal), vec3f(start, end, 0.0), softness);
}

// Ground that is flatter than this, in degrees, faces nowhere in particular.
const LEAST_FACING_SLOPE = 3.0;

fn facing_mask(normal: vec3f, direction: f32, spread: f32, softness: f32) -> f32 {
    let wanted = vec2f(cos(radians(direction)), sin(radians(direction)));
    let cosine = dot(normal.xz, wanted) / max(length(normal.xz), 1e-9);
    let away = degrees(acos(clamp(cosine, -1.0, 1.0)));
    let is_sloped = smoothstep(0.0, LEAST_FACING_SLOPE, degrees_from_level(normal));
    return within_range(away, vec3f(-BEYOND_ALL_ANGLES, spread / 2.0, 0.0), softness) * is_sloped;
}
