// These shaders draw colliders. Each is a box with rounded edges, of which a sphere and a capsule are special cases.
//
// The mesh's points lie on a cube that reaches to 2. Within 1 they lie on the inner box, and beyond they sweep the
// rounding.

const STRIPE_COLOR = vec3f(0.8, 0.78, 0.72);

struct ColliderVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) point: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    // The colour, and the way across the stripe that shows a ball rolling.
    @location(2) @interpolate(perspective, centroid) paint: vec4f,
}

fn place_collider_vertex(vertex: u32, instance: u32) -> ColliderVertex {
    let collider = colliders[instance];
    let on_cube = collider_mesh[vertex].xyz;
    let inner = clamp(on_cube, vec3f(-1.0), vec3f(1.0));
    let outward = normalize(tan((on_cube - inner) * PI / 4.0));
    let offset = rotate(inner * collider.core + outward * collider.radius, collider.rotation);
    let point = collider.position - view.eye + offset;
    let stripe = select(1.0, outward.y, collider.is_striped != 0u);
    let sqrt_color = unpack4x8unorm(collider.color).rgb;
    let paint = vec4f(sqrt_color * sqrt_color, stripe);
    return ColliderVertex(project(point), point, rotate(outward, collider.rotation), paint);
}

@vertex
fn collider_shadow(
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
) -> @builtin(position) vec4f {
    return cast_shadow(place_collider_vertex(vertex, instance).point);
}

@vertex
fn collider_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> ColliderVertex {
    return place_collider_vertex(vertex, instance);
}

@fragment
fn collider_pixel(surface: ColliderVertex) -> @location(0) vec4f {
    const STRIPE_HALF_WIDTH = 0.2;
    const ROUGHNESS = 0.36;
    let pixel = max(fwidth(surface.paint.w), 1e-4);
    let stripe = saturate((STRIPE_HALF_WIDTH - abs(surface.paint.w)) / pixel + 0.5);
    let color = mix(surface.paint.rgb, STRIPE_COLOR, stripe);
    let place = surface.point + view.eye;
    let to_eye = toward_eye(surface.point);
    let normal = normalize(surface.normal);
    let sunlit = sun_on_terrain(place.xz) * sun_on_solid(surface.point, normal) * sun_past_caller(surface.point);
    let radiance = light_solid(color, ROUGHNESS, normal, to_eye, sunlit, sky_over_sward(place));
    return tone_map(mix(air_color(-to_eye), radiance, fog_transmittance(length(surface.point))));
}
