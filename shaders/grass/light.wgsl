// What the drawing passes share: the sky's colour, fog, tone mapping, and the light on leaves and solids.

// The filmic curve reaches 1 a little above this.
const WHITE = 18.0;
// What throws light back up where there is no terrain.
const CLOUD_COLOR = vec3f(0.3, 0.32, 0.36);

fn project(point: vec3f) -> vec4f {
    return view.projection * vec4f(point, 1.0);
}

// The colour of a great depth of air in a direction.
fn air_color(direction: vec3f) -> vec3f {
    let toward = 0.5 + 0.5 * dot(direction, view.to_sun);
    let sunward = toward * toward * toward;
    let dimming = 0.35 * sunward * view.scattering;
    return view.horizon * (1.0 - dimming) + view.glow * (0.03 + 0.24 * sunward + 0.01 / (1.03 - toward));
}

// The share of a surface's light that comes through the air.
fn fog_transmittance(distance: f32) -> f32 {
    return exp(-distance * view.fog_density);
}

// What `filmic` takes for a radiance.
fn expose(radiance: vec3f, limit: f32) -> vec3f {
    return select(radiance, clamp(radiance * view.exposure, vec3f(0.0), vec3f(limit)), TONE_MAPS);
}

// A filmic curve. It is applied before samples are averaged, or bright edges would alias.
fn filmic(light: vec3f) -> vec4f {
    if !TONE_MAPS {
        return vec4f(light, 1.0);
    }
    let both = vec4f(light, max(max(light.r, light.g), light.b));
    let gain = (2.2 * both + 0.16) / (both * (2.16 * both + 0.85) + 0.22);
    // Curving each channel alone washes bright colours out, so part of the hue is kept.
    let kept = clamp(0.52 - 0.048 * both.a, 0.0, 0.4);
    return vec4f(light * (gain.rgb + (gain.a - gain.rgb) * kept), 1.0);
}

fn tone_map(radiance: vec3f) -> vec4f {
    return filmic(expose(radiance, WHITE));
}

struct LeafLight {
    // In full sun.
    sun: vec3f,
    sky: vec3f,
}

// A thin leaf under `above` layers of others. It reflects on the sun's side and glows on the other. As `merged` goes
// from 0 to 1 it stands for more and more leaves, so its own direction matters less.
fn light_leaf(color: vec3f, normal: vec3f, to_eye: vec3f, above: f32, merged: f32) -> LeafLight {
    let facing = dot(normal, view.to_sun);
    let backlight = saturate(0.5 - 0.5 * dot(to_eye, view.to_sun));
    let forward = backlight * backlight * backlight;
    // Light that passes through meets more pigment, and comes out deeper and warmer.
    let hue = color / max(max(color.r, color.g), max(color.b, 1e-4));
    let transmitted = color * mix(vec3f(1.0), sqrt(hue), 0.55) * vec3f(1.2, 1.15, 0.8);
    let lit_sides = vec2f(1.0 - backlight, backlight);
    let own_sides = saturate(0.15 + 0.85 * vec2f(facing, -facing));
    let sides = mix(own_sides, 0.76 * lit_sides * sqrt(lit_sides) + 0.02, 0.45 * merged);
    let diffuse = color * sides.x + transmitted * sides.y * (0.45 + 0.55 * forward);

    let halfway = normalize(to_eye + view.to_sun + 1e-4);
    let grazing = 1.0 - saturate(dot(halfway, to_eye));
    let fresnel = 0.04 + 0.3 * grazing * grazing * grazing;
    let gloss = mix(46.0, 7.0, merged);
    let highlight = exp2(gloss * (dot(normal, halfway) - 1.0)) * saturate(4.0 * facing) * fresnel * gloss * 0.06;

    let open = 1.0 / (1.0 + above * (0.9 + 0.45 * above));
    let edge = 1.0 - saturate(dot(normal, to_eye));
    let sheen = (0.016 + 0.1 * edge * edge * edge) * saturate(0.4 + normal.y) * open;
    // Sunlight that has passed through other leaves keeps the depths from going grey.
    let scattered = view.sun * transmitted * (0.25 + 0.75 * saturate(view.to_sun.y)) * 0.55;
    let sky = color * open * (view.ambient * (0.85 + 0.25 * normal.y) + scattered) + view.ambient * sheen;
    return LeafLight(view.sun * (diffuse + highlight), sky);
}

// A solid surface. `sunlit` and `open` are the shares of sun and sky that reach it.
fn light_solid(color: vec3f, roughness: f32, normal: vec3f, to_eye: vec3f, sunlit: f32, open: f32) -> vec3f {
    let alpha = max(roughness * roughness, 0.02);
    let peak = saturate(dot(normal, normalize(to_eye + view.to_sun + 1e-4)));
    let lobe = alpha / (peak * peak * (alpha * alpha - 1.0) + 1.0);
    let sun = view.sun * saturate(dot(normal, view.to_sun)) * sunlit * (color + 0.01 * lobe * lobe);
    let below = select(CLOUD_COLOR, scene.sward_color.rgb, HAS_FIELDS);
    let bounce = below * (view.ambient + 0.6 * view.sun * saturate(view.to_sun.y));
    let around = mix(bounce, view.ambient, 0.5 + 0.5 * normal.y);
    let mirrored = mix(bounce, view.horizon, smoothstep(-0.15, 0.15, reflect(-to_eye, normal).y));
    let edge = 1.0 - saturate(dot(normal, to_eye));
    let gloss = (0.04 + 0.6 * edge * edge * edge * edge) * (1.0 - roughness) * (1.0 - roughness);
    return sun + (color * around + mirrored * gloss) * open;
}
