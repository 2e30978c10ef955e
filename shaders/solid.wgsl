// These functions show a shape that is carved out of a solid texture. `solid_hit` casts one ray for each pixel,
// `solid_coordinate` says where to read the texture, and `solid_shade` lights what was read.

const SOLID_SPHERE = 0.0;
const SOLID_CYLINDER = 2.0;
const SOLID_PLANE = 3.0;

// Half the side of the cube that stands for the field's 0..1.
fn solid_extent(shape: f32) -> f32 {
    // A shape with corners is smaller, so that they stay in view.
    const CORNERED_EXTENT = 0.68;
    return select(CORNERED_EXTENT, 1.0, shape == SOLID_SPHERE || shape == SOLID_PLANE);
}

// Where a ray enters and leaves the unit ball. It misses if the first is past the second.
fn through_ball(origin: vec3f, direction: vec3f) -> vec2f {
    const MISS = vec2f(1, -1);
    let a = max(dot(direction, direction), 1e-12);
    let b = dot(origin, direction);
    let discriminant = b * b - a * (dot(origin, origin) - 1.0);
    let roots = (vec2f(-1, 1) * sqrt(abs(discriminant)) - b) / a;
    return select(MISS, roots, discriminant >= 0.0);
}

// The point that a pixel sees, within -1..1, and 1 if it sees one.
fn solid_hit(p: vec3f, camera: vec4f, shape: f32) -> vec4f {
    const PLANE_HALF_THICKNESS = 1e-4;
    let origin = camera.xyz / solid_extent(shape);
    let on_screen = (p.xy * 2.0 - 1.0) * vec2f(1, -1) * studio_spread(camera.w);
    let direction = studio_axes(camera.xyz) * vec3f(on_screen, -1.0);
    let half = vec3f(1.0, 1.0, select(1.0, PLANE_HALF_THICKNESS, shape == SOLID_PLANE));
    let inverse = 1.0 / select(direction, vec3f(1e-9), direction == vec3f(0));
    let entries = -origin * inverse - half * abs(inverse);
    let exits = -origin * inverse + half * abs(inverse);
    var span = vec2f(max(entries.x, max(entries.y, entries.z)), min(exits.x, min(exits.y, exits.z)));
    if shape == SOLID_SPHERE || shape == SOLID_CYLINDER {
        let axes = vec3f(1.0, f32(shape == SOLID_SPHERE), 1.0);
        let round = through_ball(origin * axes, direction * axes);
        span = vec2f(max(span.x, round.x), min(span.y, round.y));
    }
    return select(vec4f(0), vec4f(origin + direction * span.x, 1.0), span.x < span.y);
}

// r runs upward, so that a trunk's rings lie on top.
fn solid_coordinate(hit: vec4f) -> vec3f {
    return hit.xzy * 0.5 + 0.5;
}

fn solid_normal(point: vec3f, shape: f32) -> vec3f {
    if shape == SOLID_SPHERE {
        return normalize(point + 1e-9);
    }
    if shape == SOLID_PLANE {
        return vec3f(0, 0, 1);
    }
    // A slight bevel lets the edges catch the light.
    const BEVEL_START = 0.975;
    var depths = smoothstep(vec3f(BEVEL_START), vec3f(1), abs(point)) * sign(point);
    if shape == SOLID_CYLINDER {
        depths = vec3f(point.xz * smoothstep(BEVEL_START, 1.0, length(point.xz)), depths.y).xzy;
    }
    return normalize(depths + 1e-9);
}

fn solid_shade(p: vec3f, camera: vec4f, shape: f32, hit: vec4f, value: vec4f, is_data: f32, light: vec3f) -> vec4f {
    const SUN_STRENGTH = 0.72;
    const SKY_STRENGTH = 0.6;
    const AMBIENT = 0.06;
    const HEAD_ON_REFLECTANCE = 0.02;
    const GRAZING_REFLECTANCE = 0.3;
    const SCHLICK_POWER = 5.0;
    const ROUGHNESS = 0.4;
    const SPECULAR_STRENGTH = 0.25;
    const SPECULAR_POWER = 90.0;
    let albedo = select(value.rgb, from_srgb(saturate(value.rgb)), is_data > 0.0);
    let normal = solid_normal(hit.xyz, shape);
    let toward_eye = normalize(camera.xyz - hit.xyz * solid_extent(shape));
    let sun = SUN_STRENGTH * max(dot(normal, light), 0.0);
    let diffuse = albedo * (sun + SKY_STRENGTH * studio_sky(normal, 1.0) + AMBIENT);
    let grazing = pow(1.0 - saturate(dot(normal, toward_eye)), SCHLICK_POWER);
    let fresnel = HEAD_ON_REFLECTANCE + GRAZING_REFLECTANCE * grazing;
    let halfway = normalize(light + toward_eye);
    let specular = SPECULAR_STRENGTH * pow(saturate(dot(normal, halfway)), SPECULAR_POWER);
    let lit = tone_map(diffuse + fresnel * studio_sky(reflect(-toward_eye, normal), ROUGHNESS) + specular);
    let backdrop = studio_backdrop(p.xy);
    return vec4f(select(backdrop, mix(backdrop, lit, saturate(value.a)), hit.w > 0.0), 1.0);
}
