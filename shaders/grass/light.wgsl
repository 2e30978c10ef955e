// This file holds what the drawing passes share: the sky's colour, fog, tone mapping, and the light on leaves and
// solids.

// The filmic curve reaches 1 a little above this.
const WHITE = 18.0;
// What throws light back up where there is no terrain.
const CLOUD_COLOR = vec3f(0.3, 0.32, 0.36);
// The share of the light that a leaf or a solid mirrors when it is seen head-on.
const HEAD_ON_REFLECTANCE = 0.04;

fn project(point: vec3f) -> vec4f {
    return view.projection * vec4f(point, 1.0);
}

// The colour of a great depth of air in a direction.
fn air_color(direction: vec3f) -> vec3f {
    const SUNWARD_DIMMING = 0.35;
    // The glow has a part that is everywhere, a wide lobe toward the sun, and a halo whose pole lies just past the sun.
    const EVEN_GLOW = 0.03;
    const SUNWARD_GLOW = 0.24;
    const HALO_GLOW = 0.01;
    const HALO_POLE = 1.03;
    let toward = 0.5 + 0.5 * dot(direction, view.to_sun);
    let sunward = toward * toward * toward;
    let dimming = SUNWARD_DIMMING * sunward * view.scattering;
    let glow = EVEN_GLOW + SUNWARD_GLOW * sunward + HALO_GLOW / (HALO_POLE - toward);
    return view.horizon * (1.0 - dimming) + view.glow * glow;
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
    // The curve is a ratio of two quadratics, of the same form as Narkowicz's fit to ACES.
    let gain = (2.2 * both + 0.16) / (both * (2.16 * both + 0.85) + 0.22);
    // Curving each channel alone washes bright colours out, so part of the hue is kept.
    const HUE_KEPT_AT_BLACK = 0.52;
    const HUE_LOSS_PER_LIGHT = 0.048;
    const MOST_HUE_KEPT = 0.4;
    let kept = clamp(HUE_KEPT_AT_BLACK - HUE_LOSS_PER_LIGHT * both.a, 0.0, MOST_HUE_KEPT);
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
    const TRANSMITTED_DEEPENING = 0.55;
    const TRANSMITTED_TINT = vec3f(1.2, 1.15, 0.8);
    let hue = color / max(max(color.r, color.g), max(color.b, 1e-4));
    let transmitted = color * mix(vec3f(1.0), sqrt(hue), TRANSMITTED_DEEPENING) * TRANSMITTED_TINT;

    // A pair holds the sun on the front and on the back. Some of it wraps round the leaf's edge.
    const WRAPPED_LIGHT = 0.15;
    const DIRECT_LIGHT = 0.85;
    // A merged leaf takes a share of the mean over many, which depends only on where the eye and the sun are.
    const MEAN_LIGHT_GAIN = 0.76;
    const LEAST_MEAN_LIGHT = 0.02;
    const MOST_MEAN_SHARE = 0.45;
    const EVEN_TRANSMISSION = 0.45;
    const FORWARD_TRANSMISSION = 0.55;
    let lit_sides = vec2f(1.0 - backlight, backlight);
    let own_sides = saturate(WRAPPED_LIGHT + DIRECT_LIGHT * vec2f(facing, -facing));
    let mean_sides = MEAN_LIGHT_GAIN * lit_sides * sqrt(lit_sides) + LEAST_MEAN_LIGHT;
    let sides = mix(own_sides, mean_sides, MOST_MEAN_SHARE * merged);
    let diffuse = color * sides.x + transmitted * sides.y * (EVEN_TRANSMISSION + FORWARD_TRANSMISSION * forward);

    const GRAZING_REFLECTANCE = 0.3;
    const SINGLE_GLOSS = 46.0;
    const MERGED_GLOSS = 7.0;
    // The highlight fades in this steeply as the leaf turns toward the sun.
    const HIGHLIGHT_ONSET = 4.0;
    const HIGHLIGHT_GAIN = 0.06;
    let halfway = normalize(to_eye + view.to_sun + 1e-4);
    let grazing = 1.0 - saturate(dot(halfway, to_eye));
    let fresnel = HEAD_ON_REFLECTANCE + GRAZING_REFLECTANCE * grazing * grazing * grazing;
    let gloss = mix(SINGLE_GLOSS, MERGED_GLOSS, merged);
    let lobe = exp2(gloss * (dot(normal, halfway) - 1.0));
    let highlight = lobe * saturate(HIGHLIGHT_ONSET * facing) * fresnel * gloss * HIGHLIGHT_GAIN;

    // The sky's light falls with the leaf area above, and with its square.
    const LINEAR_OCCLUSION = 0.9;
    const SQUARE_OCCLUSION = 0.45;
    // The sheen is the mirrored sky, of which an upright leaf shows only a share.
    const HEAD_ON_SHEEN = 0.016;
    const GRAZING_SHEEN = 0.1;
    const UPRIGHT_SHEEN_SHARE = 0.4;
    let open = 1.0 / (1.0 + above * (LINEAR_OCCLUSION + SQUARE_OCCLUSION * above));
    let edge = 1.0 - saturate(dot(normal, to_eye));
    let sheen = (HEAD_ON_SHEEN + GRAZING_SHEEN * edge * edge * edge) * saturate(UPRIGHT_SHEEN_SHARE + normal.y) * open;

    // Sunlight that has passed through other leaves keeps the depths from going grey.
    const LOW_SUN_SHARE = 0.25;
    const HIGH_SUN_GAIN = 0.75;
    const SCATTERED_SHARE = 0.55;
    const UPRIGHT_AMBIENT = 0.85;
    const UPWARD_AMBIENT_GAIN = 0.25;
    let sun_share = LOW_SUN_SHARE + HIGH_SUN_GAIN * saturate(view.to_sun.y);
    let scattered = view.sun * transmitted * sun_share * SCATTERED_SHARE;
    let ambient = view.ambient * (UPRIGHT_AMBIENT + UPWARD_AMBIENT_GAIN * normal.y);
    let sky = color * open * (ambient + scattered) + view.ambient * sheen;
    return LeafLight(view.sun * (diffuse + highlight), sky);
}

// A solid surface. `sunlit` and `open` are the shares of sun and sky that reach it.
fn light_solid(color: vec3f, roughness: f32, normal: vec3f, to_eye: vec3f, sunlit: f32, open: f32) -> vec3f {
    const LEAST_ALPHA = 0.02;
    const HIGHLIGHT_GAIN = 0.01;
    const BOUNCED_SUN = 0.6;
    // The mirrored horizon is blurred over this much of a direction's y, each way.
    const HORIZON_BLUR = 0.15;
    const GRAZING_REFLECTANCE = 0.6;
    let alpha = max(roughness * roughness, LEAST_ALPHA);
    let peak = saturate(dot(normal, normalize(to_eye + view.to_sun + 1e-4)));
    let lobe = alpha / (peak * peak * (alpha * alpha - 1.0) + 1.0);
    let sun = view.sun * saturate(dot(normal, view.to_sun)) * sunlit * (color + HIGHLIGHT_GAIN * lobe * lobe);
    let below = select(CLOUD_COLOR, scene.sward_color.rgb, HAS_FIELDS);
    let bounce = below * (view.ambient + BOUNCED_SUN * view.sun * saturate(view.to_sun.y));
    let around = mix(bounce, view.ambient, 0.5 + 0.5 * normal.y);
    let mirrored = mix(bounce, view.horizon, smoothstep(-HORIZON_BLUR, HORIZON_BLUR, reflect(-to_eye, normal).y));
    let edge = 1.0 - saturate(dot(normal, to_eye));
    let fresnel = HEAD_ON_REFLECTANCE + GRAZING_REFLECTANCE * edge * edge * edge * edge;
    let gloss = fresnel * (1.0 - roughness) * (1.0 - roughness);
    return sun + (color * around + mirrored * gloss) * open;
}
