// Projects a flat picture onto a solid from the sides of a box.

// Where a point lies on the side that a normal faces along an axis, seen from outside.
fn box_side(point: vec3f, normal: vec3f, axis: f32) -> vec3f {
    let side = select(vec3f(-1.0), vec3f(1.0), normal >= vec3f(0.0));
    let sideways = select(vec2f(point.x * side.z, -point.y), vec2f(-point.z * side.x, -point.y), axis == 0.0);
    return vec3f(0.5 + select(sideways, vec2f(point.x, point.z * side.y), axis == 1.0), 0.0);
}

// The share of each axis. At a `blend` of 0 the sides meet in a line.
fn box_weights(normal: vec3f, blend: f32) -> vec3f {
    let facing = abs(normal) / max(max(abs(normal.x), abs(normal.y)), max(abs(normal.z), 1e-6));
    let weights = pow(max(facing, vec3f(1e-6)), vec3f(2.0 / clamp(blend, 0.01, 1.0)));
    return weights / max(weights.x + weights.y + weights.z, 1e-12);
}
