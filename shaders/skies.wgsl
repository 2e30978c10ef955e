// Panoramas that light the 3D view, and the blurring of any panorama for rough surfaces.

// The blurred copies lie one above another. They are for a roughness of ¼, ½ and ¾, and for diffuse light.
const SKY_LEVELS = 4.0;
const SKY_PI = 3.14159265;

// The middle of a panorama lies toward -z.
fn sky_direction(at: vec2f) -> vec3f {
    let round = (at.x - 0.5) * 2.0 * SKY_PI;
    let down = at.y * SKY_PI;
    return vec3f(sin(down) * sin(round), cos(down), -sin(down) * cos(round));
}

fn sky_coordinate(direction: vec3f) -> vec2f {
    return vec2f(0.5 + atan2(direction.x, -direction.z) / (2.0 * SKY_PI), acos(clamp(direction.y, -1.0, 1.0)) / SKY_PI);
}

fn blur_sky(p: vec3f, sky: texture_2d<f32>) -> vec4f {
    let level = floor(p.y * SKY_LEVELS);
    let axis = sky_direction(vec2f(p.x, fract(p.y * SKY_LEVELS)));
    let roughness = (level + 1.0) / SKY_LEVELS;
    let sharpness = 0.5 / pow(roughness, 4.0) + 1.0;
    let size = textureDimensions(sky);
    var sum = vec4f(0.0);
    for (var index = 0u; index < size.x * size.y; index++) {
        let texel = vec2u(index % size.x, index / size.x);
        let direction = sky_direction((vec2f(texel) + 0.5) / vec2f(size));
        let cosine = dot(direction, axis);
        let lobe = select(exp(sharpness * (cosine - 1.0)), saturate(cosine), roughness == 1.0);
        let light = clamp(textureLoad(sky, texel, 0).rgb, vec3f(0.0), vec3f(1e6));
        sum += vec4f(light, 1.0) * lobe * length(direction.xz);
    }
    return vec4f(sum.rgb / sum.a, 1.0);
}

// A patch of light round a direction, which fades between two cosines.
fn sky_lamp(direction: vec3f, center: vec3f, outer: f32, inner: f32) -> f32 {
    return smoothstep(outer, inner, dot(direction, normalize(center)));
}

fn sky_overcast(p: vec3f) -> vec4f {
    let direction = sky_direction(p.xy);
    let cloud = vec3f(0.95, 0.98, 1.04) * (0.55 + 0.9 * saturate(direction.y));
    let glow = 0.7 * sky_lamp(direction, vec3f(-0.2, 0.7, 0.7), 0.6, 1.0);
    return vec4f(mix(vec3f(0.12, 0.125, 0.1), cloud + glow, smoothstep(-0.04, 0.02, direction.y)), 1.0);
}

fn sky_sunset(p: vec3f) -> vec4f {
    let direction = sky_direction(p.xy);
    let sun = vec3f(-0.35, 0.2, 0.9);
    let horizon = mix(vec3f(0.42, 0.32, 0.42), vec3f(1.7, 0.72, 0.24), sky_lamp(direction, sun, -0.2, 1.0));
    let air = mix(horizon, vec3f(0.13, 0.22, 0.48), smoothstep(0.0, 0.55, direction.y));
    let disc = vec3f(420.0, 240.0, 105.0) * sky_lamp(direction, sun, 0.9975, 0.999);
    return vec4f(mix(vec3f(0.06, 0.045, 0.035), air + disc, smoothstep(-0.02, 0.01, direction.y)), 1.0);
}

fn sky_room(p: vec3f) -> vec4f {
    let direction = sky_direction(p.xy);
    let walls = mix(vec3f(0.09, 0.065, 0.045), vec3f(0.2, 0.18, 0.16), smoothstep(-0.4, -0.3, direction.y));
    // A window of four panes.
    let across = abs((direction.xy / max(direction.z, 1e-3) - vec2f(-0.3, 0.45)) / vec2f(0.45, 0.4));
    let panes = smoothstep(vec2f(0.04), vec2f(0.07), across) * (1.0 - smoothstep(vec2f(0.96), vec2f(1.0), across));
    let window = vec3f(7.5, 8.0, 9.0) * panes.x * panes.y * step(0.0, direction.z);
    let lamp = vec3f(16.0, 10.5, 5.5) * sky_lamp(direction, vec3f(0.8, 0.5, -0.45), 0.982, 0.988);
    return vec4f(walls + window + lamp, 1.0);
}
