// A sphere whose eighths are moved apart to the corners of a box.

struct Solid {
    placement: mat4x4f,
    shape: vec4f,
    color: vec4f,
}

struct Frame {
    to_screen: mat4x4f,
    to_shadow_map: mat4x4f,
    to_sun: vec3f,
    sun: vec3f,
    ambient: vec3f,
    solids: array<Solid, 16>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var shadow_map: texture_depth_2d;
@group(0) @binding(2) var shadow_sampler: sampler_comparison;

// The light that comes back up from the grass.
const BOUNCE = vec3f(0.12, 0.18, 0.05);

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
}

fn place(solid: Solid, direction: vec3f) -> vec4f {
    return solid.placement * vec4f(sign(direction) * solid.shape.xyz + direction * solid.shape.w, 1.0);
}

@vertex
fn in_shadow_map(@location(0) direction: vec3f, @builtin(instance_index) index: u32) -> @builtin(position) vec4f {
    return frame.to_shadow_map * place(frame.solids[index], direction);
}

@vertex
fn on_screen(@location(0) direction: vec3f, @builtin(instance_index) index: u32) -> Surface {
    let solid = frame.solids[index];
    let point = place(solid, direction);
    return Surface(frame.to_screen * point, point.xyz, (solid.placement * vec4f(direction, 0.0)).xyz, solid.color.rgb);
}

@fragment
fn shade(surface: Surface) -> @location(0) vec4f {
    let normal = normalize(surface.normal);
    let lookup = frame.to_shadow_map * vec4f(surface.point + 0.05 * normal, 1.0);
    let sunlit = textureSampleCompare(shadow_map, shadow_sampler, lookup.xy * vec2f(0.5, -0.5) + 0.5, lookup.z);
    let sun = frame.sun * saturate(dot(normal, frame.to_sun)) * sunlit;
    let radiance = surface.color * (sun + mix(BOUNCE, frame.ambient, 0.5 + 0.5 * normal.y));
    return vec4f(1.0 - exp(-1.8 * radiance), 1.0);
}
