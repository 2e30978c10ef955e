// This file makes the panoramas that light the 3D view, and blurs any panorama for rough surfaces.

// The blurred copies lie one above another. They are for a roughness of ¼, ½ and ¾, and for diffuse light.
const SKY_LEVELS = 4.0;
const SKY_PI = 3.14159265;

// The middle of a panorama lies toward -z.
fn sky_direction(at: vec2f) -> vec3f {
    let azimuth = (at.x - 0.5) * 2.0 * SKY_PI;
    let polar = at.y * SKY_PI;
    return vec3f(sin(polar) * sin(azimuth), cos(polar), -sin(polar) * cos(azimuth));
}

fn sky_coordinate(direction: vec3f) -> vec2f {
    let azimuth = atan2(direction.x, -direction.z);
    let polar = acos(clamp(direction.y, -1.0, 1.0));
    return vec2f(0.5 + azimuth / (2.0 * SKY_PI), polar / SKY_PI);
}

fn blur_sky(p: vec3f, sky: texture_2d<f32>) -> vec4f {
    const BRIGHTEST_TEXEL = 1e6;
    let level = floor(p.y * SKY_LEVELS);
    let axis = sky_direction(vec2f(p.x, fract(p.y * SKY_LEVELS)));
    let roughness = (level + 1.0) / SKY_LEVELS;
    // The lobe is a spherical Gaussian that stands for GGX, whose alpha is the square of the roughness.
    let sharpness = 0.5 / pow(roughness, 4.0) + 1.0;
    let size = textureDimensions(sky);
    var sum = vec4f(0.0);
    for (var index = 0u; index < size.x * size.y; index++) {
        let texel = vec2u(index % size.x, index / size.x);
        let direction = sky_direction((vec2f(texel) + 0.5) / vec2f(size));
        let cosine = dot(direction, axis);
        let lobe = select(exp(sharpness * (cosine - 1.0)), saturate(cosine), roughness == 1.0);
        let light = clamp(textureLoad(sky, texel, 0).rgb, vec3f(0.0), vec3f(BRIGHTEST_TEXEL));
        sum += vec4f(light, 1.0) * lobe * length(direction.xz);
    }
    return vec4f(sum.rgb / sum.a, 1.0);
}

// A patch of light round a direction, which fades between two cosines.
fn sky_lamp(direction: vec3f, center: vec3f, outer: f32, inner: f32) -> f32 {
    return smoothstep(outer, inner, dot(direction, normalize(center)));
}

// In the three skies below, a height is the y of a direction, and a lamp's edges are cosines.
fn sky_overcast(p: vec3f) -> vec4f {
    const CLOUD_COLOR = vec3f(0.95, 0.98, 1.04);
    const HORIZON_BRIGHTNESS = 0.55;
    const ZENITH_GAIN = 0.9;
    const SUN_DIRECTION = vec3f(-0.2, 0.7, 0.7);
    const GLOW_BRIGHTNESS = 0.7;
    const GLOW_OUTER_EDGE = 0.6;
    const GROUND_COLOR = vec3f(0.12, 0.125, 0.1);
    const GROUND_HEIGHT = -0.04;
    const SKY_HEIGHT = 0.02;
    let direction = sky_direction(p.xy);
    let cloud = CLOUD_COLOR * (HORIZON_BRIGHTNESS + ZENITH_GAIN * saturate(direction.y));
    let glow = GLOW_BRIGHTNESS * sky_lamp(direction, SUN_DIRECTION, GLOW_OUTER_EDGE, 1.0);
    return vec4f(mix(GROUND_COLOR, cloud + glow, smoothstep(GROUND_HEIGHT, SKY_HEIGHT, direction.y)), 1.0);
}

fn sky_sunset(p: vec3f) -> vec4f {
    const SUN_DIRECTION = vec3f(-0.35, 0.2, 0.9);
    const SUN_COLOR = vec3f(420.0, 240.0, 105.0);
    const SUN_OUTER_EDGE = 0.9975;
    const SUN_INNER_EDGE = 0.999;
    const DUSK_COLOR = vec3f(0.42, 0.32, 0.42);
    const GLOW_COLOR = vec3f(1.7, 0.72, 0.24);
    const GLOW_OUTER_EDGE = -0.2;
    const ZENITH_COLOR = vec3f(0.13, 0.22, 0.48);
    const ZENITH_COLOR_HEIGHT = 0.55;
    const GROUND_COLOR = vec3f(0.06, 0.045, 0.035);
    const GROUND_HEIGHT = -0.02;
    const SKY_HEIGHT = 0.01;
    let direction = sky_direction(p.xy);
    let horizon = mix(DUSK_COLOR, GLOW_COLOR, sky_lamp(direction, SUN_DIRECTION, GLOW_OUTER_EDGE, 1.0));
    let air = mix(horizon, ZENITH_COLOR, smoothstep(0.0, ZENITH_COLOR_HEIGHT, direction.y));
    let disc = SUN_COLOR * sky_lamp(direction, SUN_DIRECTION, SUN_OUTER_EDGE, SUN_INNER_EDGE);
    return vec4f(mix(GROUND_COLOR, air + disc, smoothstep(GROUND_HEIGHT, SKY_HEIGHT, direction.y)), 1.0);
}

fn sky_room(p: vec3f) -> vec4f {
    const FLOOR_COLOR = vec3f(0.09, 0.065, 0.045);
    const FLOOR_HEIGHT = -0.4;
    const WALL_COLOR = vec3f(0.2, 0.18, 0.16);
    const WALL_HEIGHT = -0.3;
    // A window of four panes lies in the plane z = 1. Its bars and its frame are measured in its half size.
    const WINDOW_CENTER = vec2f(-0.3, 0.45);
    const WINDOW_HALF_SIZE = vec2f(0.45, 0.4);
    const WINDOW_COLOR = vec3f(7.5, 8.0, 9.0);
    const BAR_END = 0.04;
    const PANE_START = 0.07;
    const PANE_END = 0.96;
    const LAMP_DIRECTION = vec3f(0.8, 0.5, -0.45);
    const LAMP_COLOR = vec3f(16.0, 10.5, 5.5);
    const LAMP_OUTER_EDGE = 0.982;
    const LAMP_INNER_EDGE = 0.988;
    let direction = sky_direction(p.xy);
    let walls = mix(FLOOR_COLOR, WALL_COLOR, smoothstep(FLOOR_HEIGHT, WALL_HEIGHT, direction.y));
    let on_plane = direction.xy / max(direction.z, 1e-3);
    let across = abs((on_plane - WINDOW_CENTER) / WINDOW_HALF_SIZE);
    let past_bars = smoothstep(vec2f(BAR_END), vec2f(PANE_START), across);
    let panes = past_bars * (1.0 - smoothstep(vec2f(PANE_END), vec2f(1.0), across));
    let window = WINDOW_COLOR * panes.x * panes.y * step(0.0, direction.z);
    let lamp = LAMP_COLOR * sky_lamp(direction, LAMP_DIRECTION, LAMP_OUTER_EDGE, LAMP_INNER_EDGE);
    return vec4f(walls + window + lamp, 1.0);
}
