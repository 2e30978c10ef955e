// The sky: a gradient, the sun, a layer of cloud, and ranges of hills on the horizon.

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
    var at = start;
    var sum = 0.5;
    var amplitude = 0.5;
    var octave = 0;
    loop {
        sum += amplitude * (noise(at) - 0.5);
        at = next_octave(at);
        continuing {
            amplitude *= 0.55;
            octave++;
            break if octave == octaves;
        }
    }
    return sum;
}

fn add_clouds(behind: vec3f, direction: vec3f, air: vec3f) -> vec3f {
    let at = direction.xz / (direction.y + 0.1) * 1.25 + 3.7;
    let threshold = 0.76 - 0.55 * view.clouds;
    let density = billows(at, 6) - threshold;
    // A cloud is bright where it thins toward the sun.
    let sunward = billows(at + view.to_sun.xz * 0.22, 3) - threshold;
    let lit = saturate(0.62 + 3.5 * (density - sunward) - 2.2 * density);
    let color = mix(0.75 * view.ambient + 0.18 * air, 0.26 * view.sun + 0.08 * view.glow + 0.8 * air, lit);
    let opacity = smoothstep(0.0, 0.17, density) * smoothstep(0.015, 0.16, direction.y) * saturate(10.0 * view.clouds);
    return mix(behind, color, 0.93 * opacity);
}

@fragment
fn sky_pixel(sky: SkyVertex) -> @location(0) vec4f {
    let ray = normalize(sky.ray);
    // Without a terrain the sky goes on below, with clouds of its own.
    let direction = select(select(-ray, ray, ray.y > 0.0), ray, HAS_FIELDS);
    let air = air_color(ray);
    let height = max(direction.y, 0.0);
    let from_sun = length(ray - view.to_sun);
    let overhead = view.zenith + (view.sun + view.glow) * (0.11 * exp(-from_sun * 5.0));
    // Red gives out first, or the way from a golden horizon to a blue zenith would lead through mauve.
    var color = mix(overhead, air, exp(-height * mix(8.5, 3.0, view.haze) * vec3f(1.25, 1.0, 0.85)));
    color += view.sun * (12.0 * (1.0 - smoothstep(0.009, 0.013, from_sun)) + 1.1 * exp(-from_sun * 38.0));
    if direction.y > 0.0 {
        color = add_clouds(color, direction, air);
    }
    if HAS_FIELDS && direction.y < 0.1 {
        let bearing = unit_or(on_ground(direction.xz), UP).xz;
        let wooded = scene.sward_color.rgb * view.ambient + 0.35 * view.zenith;
        for (var range = 0; range < 2; range++) {
            let near = f32(range);
            let ridge = (billows(bearing * (3.0 + 1.5 * near) + 11.0 * near, 4) - 0.3) * (0.13 - 0.07 * near);
            let shown = saturate((ridge - direction.y) * view.focal + 0.5);
            // Their feet are lost in the haze that lies on the plain.
            let clear = (0.36 + 0.34 * near) * (1.0 - view.haze) * smoothstep(-0.014, 0.018, direction.y);
            color = mix(color, mix(air, wooded, clear), shown);
        }
    }
    return tone_map(color);
}
