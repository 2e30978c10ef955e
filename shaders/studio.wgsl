// The camera, backdrop and sky that the 3D previews share.

// The tangent of half the field of view, across the frame's shorter side.
const STUDIO_SPREAD = 0.29;

// Right, up and backward, for an eye that looks at the origin.
fn studio_axes(eye: vec3f) -> mat3x3f {
    let back = normalize(eye);
    let right = normalize(cross(vec3f(0, 1, 0), back));
    return mat3x3f(right, cross(back, right), back);
}

fn studio_spread(aspect: f32) -> vec2f {
    return STUDIO_SPREAD * vec2f(max(aspect, 1.0), max(1.0 / aspect, 1.0));
}

// `at` runs 0..1 over the frame.
fn studio_backdrop(at: vec2f) -> vec3f {
    return mix(vec3f(0.043, 0.046, 0.054), vec3f(0.012, 0.013, 0.016), smoothstep(0.1, 0.8, distance(at, vec2f(0.5, 0.42))));
}

// The light from a direction, spread as a surface of this roughness spreads it.
fn studio_sky(direction: vec3f, roughness: f32) -> vec3f {
    let blur = 0.02 + roughness * roughness * 1.3;
    let above = mix(vec3f(0.72, 0.72, 0.74), vec3f(0.26, 0.36, 0.58), smoothstep(-blur, 0.7 + blur, direction.y));
    let below = mix(vec3f(0.17, 0.145, 0.12), vec3f(0.08, 0.07, 0.06), saturate(-direction.y));
    let hills = 0.05 * sin(direction.x * 7.0 + 1.0) * sin(direction.z * 5.0) * (1.0 - roughness);
    let clouds = sin(direction.x * 5.0 + direction.y * 9.0) * sin(direction.z * 4.0 - direction.y * 7.0);
    let sky = above + 0.5 * smoothstep(0.2, 0.9, clouds) * saturate(1.0 - 2.0 * blur);
    return mix(below, sky, smoothstep(-blur, blur, direction.y - hills));
}
