// These functions project a flat picture onto a solid from the sides of a box.

// Where a point lies on the side that a normal faces along an axis, seen from outside.
fn box_side(point: vec3f, normal: vec3f, axis: f32) -> vec3f {
    const X_AXIS = 0.0;
    const Y_AXIS = 1.0;
    let side = select(vec3f(-1.0), vec3f(1.0), normal >= vec3f(0.0));
    let on_x_side = vec2f(-point.z * side.x, -point.y);
    let on_y_side = vec2f(point.x, point.z * side.y);
    let on_z_side = vec2f(point.x * side.z, -point.y);
    let sideways = select(on_z_side, on_x_side, axis == X_AXIS);
    return vec3f(0.5 + select(sideways, on_y_side, axis == Y_AXIS), 0.0);
}

// The share of each axis. At a `blend` of 0 the sides meet in a line.
fn box_weights(normal: vec3f, blend: f32) -> vec3f {
    const LEAST_BLEND = 0.01;
    let facing = abs(normal) / max(max(abs(normal.x), abs(normal.y)), max(abs(normal.z), 1e-6));
    let sharpness = 2.0 / clamp(blend, LEAST_BLEND, 1.0);
    let weights = pow(max(facing, vec3f(1e-6)), vec3f(sharpness));
    return weights / max(weights.x + weights.y + weights.z, 1e-12);
}
