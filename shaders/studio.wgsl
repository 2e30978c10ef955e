// This file holds the camera, the backdrop and the sky that the 3D previews share.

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
    const CENTER = vec2f(0.5, 0.42);
    const INNER_COLOR = vec3f(0.043, 0.046, 0.054);
    const INNER_RADIUS = 0.1;
    const OUTER_COLOR = vec3f(0.012, 0.013, 0.016);
    const OUTER_RADIUS = 0.8;
    return mix(INNER_COLOR, OUTER_COLOR, smoothstep(INNER_RADIUS, OUTER_RADIUS, distance(at, CENTER)));
}

// The light from a direction, spread as a surface of this roughness spreads it.
fn studio_sky(direction: vec3f, roughness: f32) -> vec3f {
    const LEAST_BLUR = 0.02;
    const ROUGH_BLUR = 1.3;
    const HORIZON_COLOR = vec3f(0.72, 0.72, 0.74);
    const ZENITH_COLOR = vec3f(0.26, 0.36, 0.58);
    const ZENITH_COLOR_HEIGHT = 0.7;
    const FAR_GROUND_COLOR = vec3f(0.17, 0.145, 0.12);
    const NEAR_GROUND_COLOR = vec3f(0.08, 0.07, 0.06);
    // Hills and clouds are each a product of two sines, with these frequencies.
    const HILL_FREQUENCY_X = 7.0;
    const HILL_FREQUENCY_Z = 5.0;
    const CLOUD_FREQUENCY_XY = vec2f(5.0, 9.0);
    const CLOUD_FREQUENCY_ZY = vec2f(4.0, 7.0);
    const HILL_HEIGHT = 0.05;
    const CLOUD_EDGE = 0.2;
    const CLOUD_CORE = 0.9;
    let blur = LEAST_BLUR + roughness * roughness * ROUGH_BLUR;
    let above = mix(HORIZON_COLOR, ZENITH_COLOR, smoothstep(-blur, ZENITH_COLOR_HEIGHT + blur, direction.y));
    let below = mix(FAR_GROUND_COLOR, NEAR_GROUND_COLOR, saturate(-direction.y));
    let ridge = HILL_HEIGHT * sin(direction.x * HILL_FREQUENCY_X + 1.0) * sin(direction.z * HILL_FREQUENCY_Z);
    let hills = ridge * (1.0 - roughness);
    let first_wave = sin(direction.x * CLOUD_FREQUENCY_XY.x + direction.y * CLOUD_FREQUENCY_XY.y);
    let second_wave = sin(direction.z * CLOUD_FREQUENCY_ZY.x - direction.y * CLOUD_FREQUENCY_ZY.y);
    let clouds = smoothstep(CLOUD_EDGE, CLOUD_CORE, first_wave * second_wave);
    let sky = above + 0.5 * clouds * saturate(1.0 - 2.0 * blur);
    return mix(below, sky, smoothstep(-blur, blur, direction.y - hills));
}
