// The sky: a gradient, the sun, a layer of cloud, and ranges of hills on the horizon.

struct SkyVertex {
    @builtin(position) position: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn sky_vertex(@builtin(vertex_index) index: u32) -> SkyVertex {
    let at = screen_corner(index);
    return SkyVertex(vec4f(at, 0.0, 1.0), sight.ray_centre + sight.ray_right * at.x + sight.ray_up * at.y);
}

fn billows(start: vec2f, octaves: i32) -> f32 {
    var at = start;
    var sum = 0.5;
    var amplitude = 0.5;
    for (var octave = 0; octave < octaves; octave++) {
        sum += amplitude * (noise(at) - 0.5);
        at = next_octave(at);
        amplitude *= 0.55;
    }
    return sum;
}

fn add_clouds(behind: vec3f, direction: vec3f, air: vec3f) -> vec3f {
    let at = direction.xz / (direction.y + 0.1) * 1.25 + 3.7;
    let threshold = 0.76 - 0.55 * sight.clouds;
    let density = billows(at, 6) - threshold;
    // A cloud is bright where it thins toward the sun.
    let sunward = billows(at + land.to_sun.xz * 0.22, 3) - threshold;
    let lit = saturate(0.62 + 3.5 * (density - sunward) - 2.2 * density);
    let color = mix(0.62 * sight.ambient + 0.22 * air, 0.26 * sight.sun + 0.8 * air, lit);
    let opacity = smoothstep(0.0, 0.17, density) * smoothstep(0.015, 0.16, direction.y) * saturate(10.0 * sight.clouds);
    return mix(behind, color, 0.93 * opacity);
}

@fragment
fn sky_pixel(sky: SkyVertex) -> @location(0) vec4f {
    let direction = normalize(sky.ray);
    let air = air_color(direction);
    let height = max(direction.y, 0.0);
    let glow = air - mix(sight.zenith, sight.horizon, 0.82 + 0.18 * dot(direction, land.to_sun));
    var color = mix(sight.zenith + 0.55 * glow, air, exp(-height * mix(8.0, 2.0, sight.haze)));
    let from_sun = length(direction - land.to_sun);
    color += sight.sun * (12.0 * (1.0 - smoothstep(0.009, 0.013, from_sun)) + 0.7 * exp(-from_sun * 32.0));
    if direction.y > 0.0 {
        color = add_clouds(color, direction, air);
    }
    if direction.y < 0.06 {
        let bearing = unit_or(level(direction.xz), UP).xz;
        let wooded = sight.sward_color.rgb * sight.ambient + 0.35 * sight.zenith;
        for (var range = 0; range < 2; range++) {
            let near = f32(range);
            let ridge = (billows(bearing * (3.0 + 1.5 * near) + 11.0 * near, 4) - 0.3) * (0.085 - 0.045 * near);
            let shown = saturate((ridge - direction.y) * sight.focal + 0.5);
            // Their feet are lost in the haze that lies on the plain.
            let clear = (0.3 + 0.25 * near) * (1.0 - sight.haze) * smoothstep(-0.004, 0.016, direction.y);
            color = mix(color, mix(air, wooded, clear), shown);
        }
    }
    return develop(color);
}
