// A material on a mesh: displaced, normal-mapped, and lit by a sun and the studio's sky.

struct Stage {
    eye: vec3f,
    aspect: f32,
    light: vec3f,
    // The world distance between heights 0 and 1.
    displacement: f32,
    // The index of the channel to show alone, or -1.
    channel: f32,
    // The width of the maps over their height. They repeat this much more often down, so their pixels stay square.
    map_aspect: f32,
}

@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var base_color: texture_2d<f32>;
@group(0) @binding(2) var roughness: texture_2d<f32>;
@group(0) @binding(3) var metallic: texture_2d<f32>;
@group(0) @binding(4) var normal_map: texture_2d<f32>;
@group(0) @binding(5) var height: texture_2d<f32>;
@group(0) @binding(6) var occlusion: texture_2d<f32>;
@group(0) @binding(7) var emission: texture_2d<f32>;
@group(0) @binding(8) var opacity: texture_2d<f32>;

fn read_map(map: texture_2d<f32>, uv: vec2f) -> vec4f {
    if textureDimensions(map).x == 1u {
        return textureLoad(map, vec2i(0), 0);
    }
    return sample_linear(map, vec3f(uv, 0.0), EDGE_REPEAT);
}

fn read_color(map: texture_2d<f32>, uv: vec2f) -> vec4f {
    if textureDimensions(map).x == 1u {
        return textureLoad(map, vec2i(0), 0);
    }
    return sample_color(map, vec3f(uv, 0.0), EDGE_REPEAT);
}

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec3f,
    @location(3) uv: vec2f,
}

@vertex
fn place(
    @location(0) rest: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec3f,
    @location(3) mesh_uv: vec2f,
    @location(4) freedom: f32,
) -> Surface {
    let uv = mesh_uv * vec2f(1.0, stage.map_aspect);
    let position = rest + normal * (saturate(read_map(height, uv).x) - 0.5) * stage.displacement * freedom;
    let seen = (position - stage.eye) * studio_axes(stage.eye);
    return Surface(vec4f(seen.xy / studio_spread(stage.aspect), 0.05, -seen.z), position, normal, tangent, uv);
}

// GGX with height-correlated visibility, times π and the cosine, without the Fresnel term.
fn highlight(normal: vec3f, toward_eye: vec3f, rough: f32) -> f32 {
    let alpha = max(rough * rough, 0.004);
    let lit = saturate(dot(normal, stage.light));
    let seen = max(dot(normal, toward_eye), 1e-3);
    let aligned = saturate(dot(normal, normalize(stage.light + toward_eye)));
    let spread = alpha / (aligned * aligned * (alpha * alpha - 1.0) + 1.0);
    return spread * spread * lit * 0.5 / mix(2.0 * lit * seen, lit + seen, alpha);
}

fn shade(surface: Surface, albedo: vec3f) -> vec3f {
    let outward = normalize(surface.normal);
    let tangent = normalize(surface.tangent);
    let bump = read_map(normal_map, surface.uv).xyz * 2.0 - 1.0;
    let normal = normalize(mat3x3f(tangent, cross(outward, tangent), outward) * bump + outward * 1e-4);
    let toward_eye = normalize(stage.eye - surface.position);
    let rough = saturate(read_map(roughness, surface.uv).x);
    let metal = saturate(read_map(metallic, surface.uv).x);
    let open = saturate(read_map(occlusion, surface.uv).x);

    let facing = mix(vec3f(0.04), albedo, metal);
    let diffuse = albedo * (1.0 - metal);
    let glancing = pow(1.0 - saturate(dot(toward_eye, normalize(stage.light + toward_eye))), 5.0);
    let specular = mix(facing, vec3f(1), glancing) * highlight(normal, toward_eye, rough);
    // Bumps must not catch a sun that the shape itself hides.
    let shadow = smoothstep(-0.1, 0.15, dot(outward, stage.light)) * mix(open, 1.0, 0.4);
    let sun = (diffuse * saturate(dot(normal, stage.light)) + specular) * vec3f(1.25, 1.17, 1.04) * shadow;

    let rim = pow(1.0 - saturate(dot(normal, toward_eye)), 5.0);
    let mirrored = mix(facing, max(vec3f(1.0 - rough), facing), rim) * (1.0 - 0.35 * rough * rough);
    let sky = diffuse * studio_sky(normal, 1.0) * 0.85 + mirrored * studio_sky(reflect(-toward_eye, normal), rough);
    return tone_map(sun + sky * open + max(read_color(emission, surface.uv).rgb, vec3f(0)));
}

fn one_channel(uv: vec2f) -> vec3f {
    switch i32(stage.channel) {
        case 0: { return read_color(base_color, uv).rgb; }
        case 1: { return from_srgb(read_map(roughness, uv).xxx); }
        case 2: { return from_srgb(read_map(metallic, uv).xxx); }
        case 3: { return from_srgb(read_map(normal_map, uv).rgb); }
        case 4: { return from_srgb(read_map(height, uv).xxx); }
        case 5: { return from_srgb(read_map(occlusion, uv).xxx); }
        case 6: { return read_color(emission, uv).rgb; }
        default: { return from_srgb(read_map(opacity, uv).xxx); }
    }
}

@fragment
fn paint(surface: Surface) -> @location(0) vec4f {
    if stage.channel >= 0.0 {
        return vec4f(one_channel(surface.uv), 1.0);
    }
    let color = saturate(read_color(base_color, surface.uv));
    return vec4f(shade(surface, color.rgb), color.a * saturate(read_map(opacity, surface.uv).x));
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
    return vec4f(studio_backdrop(backdrop.at), 1.0);
}
