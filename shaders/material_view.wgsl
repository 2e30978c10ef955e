// This shader draws a material on a mesh. A `place` entry point positions the vertices, and displaces them if they have
// UVs. A `paint` entry point reads the maps, applies the normal map, and lights the result by the studio or by a
// panorama. `cover` and `paint_backdrop` draw what lies behind.

struct Uniforms {
    eye: vec3f,
    aspect: f32,
    light: vec3f,
    // The world distance between heights 0 and 1.
    displacement: f32,
    // The index of the channel that is shown alone, if `SHOWS_CHANNEL`.
    channel: f32,
    // The width of the maps over their height. They repeat this much more often down, so their pixels stay square.
    map_aspect: f32,
    tiling: f32,
    // How far the panorama is turned, in radians.
    sky_turn: f32,
    // These two fit the mesh into the view.
    center: vec3f,
    scale: f32,
    // From the view's units to lengths of the mesh.
    box_scale: f32,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var base_color_map: texture_2d<f32>;
@group(0) @binding(2) var roughness_map: texture_2d<f32>;
@group(0) @binding(3) var metallic_map: texture_2d<f32>;
@group(0) @binding(4) var normal_map: texture_2d<f32>;
@group(0) @binding(5) var height_map: texture_2d<f32>;
@group(0) @binding(6) var occlusion_map: texture_2d<f32>;
@group(0) @binding(7) var emission_map: texture_2d<f32>;
@group(0) @binding(8) var opacity_map: texture_2d<f32>;
@group(0) @binding(9) var sharp_sky: texture_2d<f32>;
@group(0) @binding(10) var blurred_sky: texture_2d<f32>;

const TRIPLANAR_BLEND = 0.3;
// In heights on the unit sphere. The host declares `CAP_START`.
const CAP_BLEND = 0.025;
// Repeats for each unit of length. It lies between those along and across the rim of a cap.
const CAP_SCALE = 0.4;
// These are the values of `uniforms.channel`. Any other shows the opacity.
const CHANNEL_BASE_COLOR = 0;
const CHANNEL_ROUGHNESS = 1;
const CHANNEL_METALLIC = 2;
const CHANNEL_NORMAL = 3;
const CHANNEL_HEIGHT = 4;
const CHANNEL_OCCLUSION = 5;
const CHANNEL_EMISSION = 6;

fn read_scalar(map: texture_2d<f32>, uv: vec2f) -> f32 {
    return sample_linear(map, vec3f(uv, 0.0), EDGE_REPEAT, 1).x;
}

fn read_normal(uv: vec2f) -> vec3f {
    return sample_linear(normal_map, vec3f(uv, 0.0), EDGE_REPEAT, 3).xyz;
}

fn read_color(map: texture_2d<f32>, uv: vec2f) -> vec4f {
    return sample_color(map, vec3f(uv, 0.0), EDGE_REPEAT);
}

// Few materials glow, and a software adapter would filter four texels whichever way a branch went.
fn read_emission(uv: vec2f) -> vec3f {
    if HAS_EMISSION_MAP {
        return read_color(emission_map, uv).rgb;
    }
    return textureLoad(emission_map, vec2i(0), 0).rgb;
}

struct Surface {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec4f,
    @location(3) uv: vec2f,
}

// What the maps hold at one place.
struct Texel {
    color: vec4f,
    // Roughness, metallic, occlusion and opacity.
    shares: vec4f,
    emission: vec3f,
    // In the view's space.
    normal: vec3f,
}

fn in_view(position: vec3f) -> vec4f {
    const NEAR_PLANE = 0.05;
    let seen = (position - uniforms.eye) * studio_axes(uniforms.eye);
    return vec4f(seen.xy / studio_spread(uniforms.aspect), NEAR_PLANE, -seen.z);
}

fn tiled(uv: vec2f) -> vec2f {
    return uv * uniforms.tiling * vec2f(1.0, uniforms.map_aspect);
}

@vertex
fn place(
    @location(0) rest: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec4f,
    @location(3) mesh_uv: vec2f,
    @location(4) freedom: f32,
) -> Surface {
    let uv = tiled(mesh_uv);
    let lift = (saturate(read_scalar(height_map, uv)) - 0.5) * uniforms.displacement * freedom;
    let position = (rest - uniforms.center) * uniforms.scale + normal * lift;
    return Surface(in_view(position), position, normal, tangent, uv);
}

// Toward its poles a sphere would squeeze the maps to a point, so there they are laid on flat.
fn cap_share(normal: vec3f) -> f32 {
    return smoothstep(CAP_START, CAP_START + CAP_BLEND, abs(normal.y));
}

fn cap_uv(normal: vec3f) -> vec2f {
    return tiled(vec2f(normal.x, normal.z * sign(normal.y)) * CAP_SCALE + 0.5);
}

@vertex
fn place_on_sphere(@location(1) normal: vec3f, @location(2) tangent: vec4f, @location(3) mesh_uv: vec2f) -> Surface {
    let uv = tiled(mesh_uv);
    let level = mix(read_scalar(height_map, uv), read_scalar(height_map, cap_uv(normal)), cap_share(normal));
    let position = normal * (1.0 + (saturate(level) - 0.5) * uniforms.displacement);
    return Surface(in_view(position), position, normal, tangent, uv);
}

@vertex
fn place_without_uvs(@location(0) rest: vec3f, @location(1) normal: vec3f) -> Surface {
    let position = (rest - uniforms.center) * uniforms.scale;
    return Surface(in_view(position), position, normal, vec4f(0.0), vec2f(0.0));
}

// `frame` holds the directions that are right, up and outward in the picture.
fn read_texel(uv: vec2f, frame: mat3x3f) -> Texel {
    let shares = vec4f(
        read_scalar(roughness_map, uv),
        read_scalar(metallic_map, uv),
        read_scalar(occlusion_map, uv),
        read_scalar(opacity_map, uv),
    );
    let normal = frame * (read_normal(uv) * 2.0 - 1.0) + frame[2] * 1e-4;
    let glow = max(read_emission(uv), vec3f(0));
    return Texel(saturate(read_color(base_color_map, uv)), saturate(shares), glow, normal);
}

fn turn_to_sky(direction: vec3f) -> vec2f {
    return sky_coordinate(direction) + vec2f(uniforms.sky_turn / (2.0 * SKY_PI), 0.0);
}

// One of the blurred copies, kept apart from its neighbours above and below.
fn blurred_level(at: vec2f, level: f32) -> vec3f {
    let margin = 0.5 * SKY_LEVELS / f32(textureDimensions(blurred_sky).y);
    let row = (level + clamp(at.y, margin, 1.0 - margin)) / SKY_LEVELS;
    return sample_linear(blurred_sky, vec3f(at.x, row, 0.0), EDGE_REPEAT, 3).rgb;
}

// The light from a direction, spread as a surface of this roughness spreads it.
fn sky_light(direction: vec3f, rough: f32) -> vec3f {
    if !HAS_PANORAMA {
        return studio_sky(direction, rough);
    }
    let at = turn_to_sky(direction);
    let margin = 0.5 / f32(textureDimensions(sharp_sky).y);
    let row = clamp(at.y, margin, 1.0 - margin);
    let sharp = sample_linear(sharp_sky, vec3f(at.x, row, 0.0), EDGE_REPEAT, 3).rgb;
    let level = rough * SKY_LEVELS - 1.0;
    let finer = select(blurred_level(at, floor(level)), max(sharp, vec3f(0.0)), level < 0.0);
    // A lobe widens with the square of the roughness.
    let share = select(fract(level), fract(level) * fract(level), level < 0.0);
    let coarser = blurred_level(at, min(floor(level) + 1.0, SKY_LEVELS - 1.0));
    return mix(finer, coarser, share);
}

// GGX with height-correlated visibility, times π and the cosine, without the Fresnel term.
fn highlight(normal: vec3f, toward_eye: vec3f, rough: f32) -> f32 {
    const LEAST_ALPHA = 0.004;
    let alpha = max(rough * rough, LEAST_ALPHA);
    let lit = saturate(dot(normal, uniforms.light));
    let seen = max(dot(normal, toward_eye), 1e-3);
    let aligned = saturate(dot(normal, normalize(uniforms.light + toward_eye)));
    let spread = alpha / (aligned * aligned * (alpha * alpha - 1.0) + 1.0);
    return spread * spread * lit * 0.5 / mix(2.0 * lit * seen, lit + seen, alpha);
}

fn shade(position: vec3f, outward: vec3f, texel: Texel) -> vec4f {
    const DIELECTRIC_REFLECTANCE = 0.04;
    const SCHLICK_POWER = 5.0;
    const SUN_COLOR = vec3f(1.25, 1.17, 1.04);
    // The shape's own shadow fades out between these cosines of the angle to the sun.
    const TERMINATOR_DARK = -0.1;
    const TERMINATOR_LIT = 0.15;
    const SUN_IN_FULL_OCCLUSION = 0.4;
    const ROUGH_REFLECTION_LOSS = 0.35;
    const STUDIO_SKY_SHARE = 0.85;

    let normal = normalize(texel.normal);
    let toward_eye = normalize(uniforms.eye - position);
    let albedo = texel.color.rgb;
    let rough = texel.shares.x;
    let metal = texel.shares.y;
    let occlusion = texel.shares.z;

    let reflectance = mix(vec3f(DIELECTRIC_REFLECTANCE), albedo, metal);
    let diffuse = albedo * (1.0 - metal);
    let halfway = normalize(uniforms.light + toward_eye);
    let sun_fresnel = pow(1.0 - saturate(dot(toward_eye, halfway)), SCHLICK_POWER);
    let specular = mix(reflectance, vec3f(1), sun_fresnel) * highlight(normal, toward_eye, rough);
    // Bumps must not catch a sun that the shape itself hides.
    let past_shape = smoothstep(TERMINATOR_DARK, TERMINATOR_LIT, dot(outward, uniforms.light));
    let shadow = past_shape * mix(occlusion, 1.0, SUN_IN_FULL_OCCLUSION);
    let sun = (diffuse * saturate(dot(normal, uniforms.light)) + specular) * SUN_COLOR * shadow;

    let sky_fresnel = pow(1.0 - saturate(dot(normal, toward_eye)), SCHLICK_POWER);
    let grazing_reflectance = max(vec3f(1.0 - rough), reflectance);
    let mirrored = mix(reflectance, grazing_reflectance, sky_fresnel) * (1.0 - ROUGH_REFLECTION_LOSS * rough * rough);
    let scattered = diffuse * sky_light(normal, 1.0) * select(STUDIO_SKY_SHARE, 1.0, HAS_PANORAMA);
    let sky = scattered + mirrored * sky_light(reflect(-toward_eye, normal), rough);
    // A panorama has its own sun.
    let light = select(sun, vec3f(0.0), HAS_PANORAMA) + sky * occlusion + texel.emission;
    return vec4f(tone_map(light), texel.color.a * texel.shares.w);
}

fn one_channel(uv: vec2f) -> vec3f {
    switch i32(uniforms.channel) {
        case CHANNEL_BASE_COLOR: { return read_color(base_color_map, uv).rgb; }
        case CHANNEL_ROUGHNESS: { return from_srgb(vec3f(read_scalar(roughness_map, uv))); }
        case CHANNEL_METALLIC: { return from_srgb(vec3f(read_scalar(metallic_map, uv))); }
        case CHANNEL_NORMAL: { return from_srgb(read_normal(uv)); }
        case CHANNEL_HEIGHT: { return from_srgb(vec3f(read_scalar(height_map, uv))); }
        case CHANNEL_OCCLUSION: { return from_srgb(vec3f(read_scalar(occlusion_map, uv))); }
        case CHANNEL_EMISSION: { return read_emission(uv); }
        default: { return from_srgb(vec3f(read_scalar(opacity_map, uv))); }
    }
}

// The inside of an open mesh is lit like its outside.
fn seen_side(surface: Surface, is_front: bool) -> vec3f {
    return normalize(surface.normal) * select(-1.0, 1.0, is_front);
}

@fragment
fn paint(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    if SHOWS_CHANNEL {
        return vec4f(one_channel(surface.uv), 1.0);
    }
    let outward = seen_side(surface, is_front);
    let tangent = normalize(surface.tangent.xyz);
    let bitangent = cross(normalize(surface.normal), tangent) * sign(surface.tangent.w);
    let frame = mat3x3f(tangent, bitangent, outward);
    return shade(surface.position, outward, read_texel(surface.uv, frame));
}

// It is blended over what `paint` has drawn.
@fragment
fn paint_cap(surface: Surface) -> @location(0) vec4f {
    let outward = normalize(surface.normal);
    let uv = cap_uv(outward);
    let right = normalize(vec3f(1.0, 0.0, 0.0) - outward * outward.x);
    let frame = mat3x3f(right, cross(outward, right), outward);
    var color = shade(surface.position, outward, read_texel(uv, frame));
    if SHOWS_CHANNEL {
        color = vec4f(one_channel(uv), 1.0);
    }
    return vec4f(color.rgb, color.a * cap_share(outward));
}

@fragment
fn paint_triplanar(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    const Y_AXIS = 1;
    let outward = seen_side(surface, is_front);
    let weights = box_weights(outward, TRIPLANAR_BLEND);
    var sum: Texel;
    var channel = vec3f(0.0);
    for (var axis = 0; axis < 3; axis++) {
        let uv = tiled(box_side(surface.position * uniforms.box_scale, outward, f32(axis)).xy);
        let up_on_y_side = vec3f(0.0, 0.0, select(1.0, -1.0, outward.y >= 0.0));
        let up = select(vec3f(0.0, 1.0, 0.0), up_on_y_side, axis == Y_AXIS);
        let right = normalize(cross(up, outward) + 1e-6);
        let texel = read_texel(uv, mat3x3f(right, cross(outward, right), outward));
        let weight = weights[axis];
        sum.color += texel.color * weight;
        sum.shares += texel.shares * weight;
        sum.emission += texel.emission * weight;
        sum.normal += texel.normal * weight;
        if SHOWS_CHANNEL {
            channel += one_channel(uv) * weight;
        }
    }
    return select(shade(surface.position, outward, sum), vec4f(channel, 1.0), SHOWS_CHANNEL);
}

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) at: vec2f,
}

@vertex
fn cover(@builtin(vertex_index) index: u32) -> Backdrop {
    let at = vec2f(vec2u(index & 1u, index >> 1u)) * 2.0;
    return Backdrop(vec4f(at.x * 2.0 - 1.0, 1.0 - at.y * 2.0, 0.0, 1.0), at);
}

@fragment
fn paint_backdrop(backdrop: Backdrop) -> @location(0) vec4f {
    if !HAS_PANORAMA {
        return vec4f(studio_backdrop(backdrop.at), 1.0);
    }
    // The lens is wider than the view's, or the backdrop would be a few blurred texels.
    const LENS_SCALE = vec2f(5.0, -5.0);
    const BRIGHTNESS = 0.5;
    const ROUGHNESS = 0.5;
    let ray = vec3f((backdrop.at - 0.5) * LENS_SCALE * studio_spread(uniforms.aspect), -1.0);
    let direction = normalize(studio_axes(uniforms.eye) * ray);
    return vec4f(tone_map(BRIGHTNESS * sky_light(direction, ROUGHNESS)), 1.0);
}
