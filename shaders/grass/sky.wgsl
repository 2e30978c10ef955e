// These shaders draw the sky. They start with a gradient, and add the sun, a layer of cloud, and ranges of hills on the
// horizon.

struct SkyVertex {
    @builtin(position) position: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn sky_vertex(@builtin(vertex_index) index: u32) -> SkyVertex {
    let at = screen_corner(index);
    let ray = view.ray_center + view.ray_right * at.x + view.ray_up * at.y;
    return SkyVertex(vec4f(at, FAR_DEPTH, 1.0), ray);
}

fn billows(start: vec2f, octaves: i32) -> f32 {
    const OCTAVE_GAIN = 0.55;
    var at = start;
    var sum = 0.5;
    var amplitude = 0.5;
    var octave = 0;
    loop {
        sum += amplitude * (noise(at) - 0.5);
        at = next_octave(at);
        continuing {
            amplitude *= OCTAVE_GAIN;
            octave++;
            break if octave == octaves;
        }
    }
    return sum;
}

fn add_clouds(behind: vec3f, direction: vec3f, air: vec3f) -> vec3f {
    // The layer curves down, so that it meets the horizon at a finite distance.
    const LAYER_CURVATURE = 0.1;
    const FREQUENCY = 1.25;
    const NOISE_OFFSET = 3.7;
    const OCTAVES = 6;
    const CLEAR_THRESHOLD = 0.76;
    const THRESHOLD_PER_COVER = 0.55;
    let at = direction.xz / (direction.y + LAYER_CURVATURE) * FREQUENCY + NOISE_OFFSET;
    let threshold = CLEAR_THRESHOLD - THRESHOLD_PER_COVER * view.clouds;
    let density = billows(at, OCTAVES) - threshold;

    // A cloud is bright where it thins toward the sun.
    const SUNWARD_STEP = 0.22;
    const SUNWARD_OCTAVES = 3;
    const BASE_LIGHT = 0.62;
    const LIGHT_PER_THINNING = 3.5;
    const SHADE_PER_DENSITY = 2.2;
    let sunward = billows(at + view.to_sun.xz * SUNWARD_STEP, SUNWARD_OCTAVES) - threshold;
    let lit = saturate(BASE_LIGHT + LIGHT_PER_THINNING * (density - sunward) - SHADE_PER_DENSITY * density);

    const AMBIENT_IN_SHADE = 0.75;
    const AIR_IN_SHADE = 0.18;
    const SUN_IN_LIGHT = 0.26;
    const GLOW_IN_LIGHT = 0.08;
    const AIR_IN_LIGHT = 0.8;
    let shaded_color = AMBIENT_IN_SHADE * view.ambient + AIR_IN_SHADE * air;
    let lit_color = SUN_IN_LIGHT * view.sun + GLOW_IN_LIGHT * view.glow + AIR_IN_LIGHT * air;
    let color = mix(shaded_color, lit_color, lit);

    // Clouds fade out at their edges, toward the horizon, and as the cover nears 0.
    const OPAQUE_DENSITY = 0.17;
    const HIDDEN_HEIGHT = 0.015;
    const SHOWN_HEIGHT = 0.16;
    const COVER_ONSET = 10.0;
    const MOST_OPACITY = 0.93;
    let above_horizon = smoothstep(HIDDEN_HEIGHT, SHOWN_HEIGHT, direction.y);
    let opacity = smoothstep(0.0, OPAQUE_DENSITY, density) * above_horizon * saturate(COVER_ONSET * view.clouds);
    return mix(behind, color, MOST_OPACITY * opacity);
}

@fragment
fn sky_pixel(sky: SkyVertex) -> @location(0) vec4f {
    // The air's colour falls off with height, and more slowly in haze. Red gives out first, or the way from a golden
    // horizon to a blue zenith would lead through mauve.
    const CLEAR_FALLOFF = 8.5;
    const HAZY_FALLOFF = 3.0;
    const CHANNEL_FALLOFF = vec3f(1.25, 1.0, 0.85);
    // The sun is a disc in a narrow halo and a wide glow. Radii are in radians, and falloffs are per radian.
    const DISC_BRIGHTNESS = 12.0;
    const DISC_INNER_RADIUS = 0.009;
    const DISC_OUTER_RADIUS = 0.013;
    const HALO_BRIGHTNESS = 1.1;
    const HALO_FALLOFF = 38.0;
    const GLOW_BRIGHTNESS = 0.11;
    const GLOW_FALLOFF = 5.0;
    // No hill reaches above this y of a direction.
    const HIGHEST_HILL = 0.1;

    let ray = normalize(sky.ray);
    // Without a terrain the sky goes on below, with clouds of its own.
    let direction = select(select(-ray, ray, ray.y > 0.0), ray, HAS_FIELDS);
    let air = air_color(ray);
    let height = max(direction.y, 0.0);
    let from_sun = length(ray - view.to_sun);
    let overhead = view.zenith + (view.sun + view.glow) * (GLOW_BRIGHTNESS * exp(-from_sun * GLOW_FALLOFF));
    let air_share = exp(-height * mix(CLEAR_FALLOFF, HAZY_FALLOFF, view.haze) * CHANNEL_FALLOFF);
    var color = mix(overhead, air, air_share);
    let disc = DISC_BRIGHTNESS * (1.0 - smoothstep(DISC_INNER_RADIUS, DISC_OUTER_RADIUS, from_sun));
    let halo = HALO_BRIGHTNESS * exp(-from_sun * HALO_FALLOFF);
    color += view.sun * (disc + halo);
    if direction.y > 0.0 {
        color = add_clouds(color, direction, air);
    }
    if HAS_FIELDS && direction.y < HIGHEST_HILL {
        // The far range is drawn first. The near one is finer, lower and clearer.
        const RANGES = 2;
        const FAR_FREQUENCY = 3.0;
        const NEAR_FREQUENCY_GAIN = 1.5;
        const NEAR_NOISE_OFFSET = 11.0;
        const FAR_HEIGHT = 0.13;
        const NEAR_HEIGHT_LOSS = 0.07;
        const FAR_CLARITY = 0.36;
        const NEAR_CLARITY_GAIN = 0.34;
        const OCTAVES = 4;
        const NOISE_AT_HORIZON = 0.3;
        const ZENITH_TINT = 0.35;
        // Between these heights, their feet are lost in the haze that lies on the plain.
        const HAZE_BOTTOM = -0.014;
        const HAZE_TOP = 0.018;
        let bearing = unit_or(on_ground(direction.xz), UP).xz;
        let wooded = scene.sward_color.rgb * view.ambient + ZENITH_TINT * view.zenith;
        for (var range = 0; range < RANGES; range++) {
            let near = f32(range);
            let at = bearing * (FAR_FREQUENCY + NEAR_FREQUENCY_GAIN * near) + NEAR_NOISE_OFFSET * near;
            let ridge = (billows(at, OCTAVES) - NOISE_AT_HORIZON) * (FAR_HEIGHT - NEAR_HEIGHT_LOSS * near);
            let shown = saturate((ridge - direction.y) * view.focal + 0.5);
            let above_haze = smoothstep(HAZE_BOTTOM, HAZE_TOP, direction.y);
            let clear = (FAR_CLARITY + NEAR_CLARITY_GAIN * near) * (1.0 - view.haze) * above_haze;
            color = mix(color, mix(air, wooded, clear), shown);
        }
    }
    return tone_map(color);
}
