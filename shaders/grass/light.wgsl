// What the drawing passes share: the view, the sky's colour, haze, tone mapping, and the light on a leaf.

@group(1) @binding(0) var<uniform> sight: Sight;
@group(1) @binding(1) var shadow_map: texture_depth_2d;
@group(1) @binding(2) var compared: sampler_comparison;
@group(1) @binding(3) var relief: texture_2d<f32>;
@group(1) @binding(4) var cover_color: texture_2d<f32>;
@group(1) @binding(5) var cover_shape: texture_2d<f32>;
@group(1) @binding(6) var ground_color: texture_2d<f32>;
@group(1) @binding(7) var ground_roughness: texture_2d<f32>;
@group(1) @binding(8) var ground_normal: texture_2d<f32>;

fn project(point: vec3f) -> vec4f {
    return sight.projection * vec4f(point - sight.eye, 1.0);
}

// A point in the shadow map: its coordinates and depth, and the size of a texel there in metres.
fn to_shadow_map(point: vec3f) -> vec4f {
    let frame = sight.shadow;
    let offset = point - frame.focus;
    let across = vec2f(dot(offset, frame.right), dot(offset, frame.up)) / frame.scale;
    let stretch = sqrt(1.0 + across * across);
    let uv = (sign(across) * log(abs(across) + stretch) - frame.start) / frame.span;
    let texel = stretch * frame.span * frame.scale / frame.pixels;
    return vec4f(uv.x, 1.0 - uv.y, 0.5 - dot(offset, land.to_sun) / frame.depth, max(texel.x, texel.y));
}

fn cast_shadow(point: vec3f) -> vec4f {
    let at = to_shadow_map(point);
    return vec4f(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, saturate(at.z), 1.0);
}

// Where to look up the shadow on a point, which ignores whatever is within `slack` metres toward the sun.
fn shadow_lookup(point: vec3f, slack: f32) -> vec3f {
    let at = to_shadow_map(point);
    return vec3f(at.xy, at.z - (slack + 1.5 * at.w) / sight.shadow.depth);
}

fn unshadowed(lookup: vec3f) -> f32 {
    let is_on_map = all(abs(lookup - 0.5) < vec3f(0.5));
    return select(1.0, textureSampleCompareLevel(shadow_map, compared, lookup.xy, lookup.z), is_on_map);
}

fn softly_unshadowed(lookup: vec3f) -> f32 {
    let spread = vec3f(0.9, 0.4, 0.0) / sight.shadow.pixels;
    let turned = vec3f(quarter_turn(spread.xy), 0.0);
    let first = unshadowed(lookup + spread) + unshadowed(lookup - spread);
    return (first + unshadowed(lookup + turned) + unshadowed(lookup - turned)) / 4.0;
}

// The share of the sward's own shade that the shadow map lacks at a distance, and that a formula must supply.
fn unmapped_shade(distance: f32) -> f32 {
    return 1.0 - 0.8 * saturate(2.0 - 2.0 * distance / sight.shadow_end);
}

fn sun_on_land(at: vec2f) -> f32 {
    let over_terrain = textureSampleLevel(relief, clamped, at / (RELIEF_SPAN * land.size) + 0.5, 0.0).x;
    return over_terrain * sun_past_clouds(at, sight.eye, sight.time);
}

// The colour of a great depth of air in a direction.
fn air_color(direction: vec3f) -> vec3f {
    let toward = 0.5 + 0.5 * dot(direction, land.to_sun);
    let sunward = toward * toward * toward;
    return sight.horizon * (1.0 - 0.35 * sunward) + sight.glow * (0.03 + 0.24 * sunward + 0.01 / (1.03 - toward));
}

// The share of a surface's light that comes through the air. Haze lies low, so a view from above meets less of it.
fn clarity(distance: f32) -> f32 {
    let thinning = 1.0 + max(sight.eye.y - land.level, 0.0) / 30.0;
    return exp(-distance * (0.0002 + 0.025 * sight.haze * sight.haze * sight.haze) / thinning);
}

// A filmic curve. It is applied before samples are averaged, or bright edges would alias.
fn develop(radiance: vec3f) -> vec4f {
    let light = clamp(radiance * sight.exposure, vec3f(0.0), vec3f(100.0));
    let both = vec4f(light, max(max(light.r, light.g), max(light.b, 1e-5)));
    let curved = both * (2.2 * both + 0.16) / (both * (2.16 * both + 0.85) + 0.22);
    // Curving each channel alone washes bright colours out, so part of the hue is kept.
    return vec4f(saturate(mix(curved.rgb, light * (curved.a / both.a), 0.4 * saturate(1.3 - 0.12 * both.a))), 1.0);
}

struct LeafLight {
    // In full sun.
    sun: vec3f,
    sky: vec3f,
}

// A thin leaf under `above` layers of others. It reflects on the sun's side and glows on the other. As `merged` goes
// from 0 to 1 it stands for more and more leaves, so its own direction matters less.
fn light_leaf(color: vec3f, normal: vec3f, to_eye: vec3f, above: f32, merged: f32) -> LeafLight {
    let facing = dot(normal, land.to_sun);
    let backlight = saturate(0.5 - 0.5 * dot(to_eye, land.to_sun));
    let forward = backlight * backlight * backlight;
    // Light that passes through meets more pigment, and comes out deeper and warmer.
    let hue = color / max(max(color.r, color.g), max(color.b, 1e-4));
    let transmitted = color * mix(vec3f(1.0), sqrt(hue), 0.55) * vec3f(1.2, 1.15, 0.8);
    let lit_sides = vec2f(1.0 - backlight, backlight);
    let own_sides = saturate(0.15 + 0.85 * vec2f(facing, -facing));
    let sides = mix(own_sides, 0.76 * lit_sides * sqrt(lit_sides) + 0.02, 0.45 * merged);
    let diffuse = color * sides.x + transmitted * sides.y * (0.45 + 0.55 * forward);

    let halfway = normalize(to_eye + land.to_sun + 1e-4);
    let grazing = 1.0 - saturate(dot(halfway, to_eye));
    let fresnel = 0.04 + 0.3 * grazing * grazing * grazing;
    let gloss = mix(46.0, 7.0, merged);
    let highlight = exp2(gloss * (dot(normal, halfway) - 1.0)) * saturate(4.0 * facing) * fresnel * gloss * 0.06;

    let open = 1.0 / (1.0 + above * (0.9 + 0.45 * above));
    let edge = 1.0 - saturate(dot(normal, to_eye));
    let sheen = (0.016 + 0.1 * edge * edge * edge) * saturate(0.4 + normal.y) * open;
    // Sunlight that has passed through other leaves keeps the depths from going grey.
    let scattered = sight.sun * transmitted * (0.25 + 0.75 * saturate(land.to_sun.y)) * 0.55;
    let sky = color * open * (sight.ambient * (0.85 + 0.25 * normal.y) + scattered) + sight.ambient * sheen;
    return LeafLight(sight.sun * (diffuse + highlight), sky);
}

// A solid surface. `sunlit` and `open` are the shares of sun and sky that reach it.
fn light_solid(color: vec3f, roughness: f32, normal: vec3f, to_eye: vec3f, sunlit: f32, open: f32) -> vec3f {
    let alpha = max(roughness * roughness, 0.02);
    let peak = saturate(dot(normal, normalize(to_eye + land.to_sun + 1e-4)));
    let lobe = alpha / (peak * peak * (alpha * alpha - 1.0) + 1.0);
    let sun = sight.sun * saturate(dot(normal, land.to_sun)) * sunlit * (color + 0.01 * lobe * lobe);
    let bounce = sight.sward_color.rgb * (sight.ambient + 0.6 * sight.sun * saturate(land.to_sun.y));
    let around = mix(bounce, sight.ambient, 0.5 + 0.5 * normal.y);
    let mirrored = mix(bounce, sight.horizon, smoothstep(-0.15, 0.15, reflect(-to_eye, normal).y));
    let edge = 1.0 - saturate(dot(normal, to_eye));
    let gloss = (0.04 + 0.6 * edge * edge * edge * edge) * (1.0 - roughness) * (1.0 - roughness);
    return sun + (color * around + mirrored * gloss) * open;
}
