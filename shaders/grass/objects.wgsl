// Draws colliders and rigid bodies: a box with rounded edges, of which a sphere and a capsule are special cases.

@group(2) @binding(0) var<storage, read> props: array<Prop>;
// Points on a cube that reaches to 2. Within 1 they lie on the inner box, and beyond they sweep the rounding.
@group(2) @binding(1) var<storage, read> mould: array<vec4f>;

struct ObjectVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) point: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    // The colour, and the way across the stripe that shows a ball rolling.
    @location(2) @interpolate(perspective, centroid) paint: vec4f,
}

fn mould_vertex(vertex: u32, instance: u32) -> ObjectVertex {
    let prop = props[instance];
    let on_cube = mould[vertex].xyz;
    let inner = clamp(on_cube, vec3f(-1.0), vec3f(1.0));
    let outward = normalize(tan((on_cube - inner) * PI / 4.0));
    let point = prop.position + rotate(inner * prop.core + outward * prop.radius, prop.rotation);
    let stripe = select(1.0, outward.y, prop.is_striped != 0u);
    return ObjectVertex(project(point), point, rotate(outward, prop.rotation), vec4f(prop.color, stripe));
}

@vertex
fn object_shadow(
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
) -> @builtin(position) vec4f {
    return cast_shadow(mould_vertex(vertex, instance).point);
}

@vertex
fn object_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> ObjectVertex {
    return mould_vertex(vertex, instance);
}

@fragment
fn object_pixel(object: ObjectVertex) -> @location(0) vec4f {
    let stripe = saturate((0.2 - abs(object.paint.w)) / max(fwidth(object.paint.w), 1e-4) + 0.5);
    let color = mix(object.paint.rgb, vec3f(0.8, 0.78, 0.72), stripe);
    let distance = max(length(sight.eye - object.point), 1e-4);
    let to_eye = (sight.eye - object.point) / distance;
    let normal = normalize(object.normal);
    let lifted = object.point + normal * (0.01 + 2.0 * to_shadow_map(object.point).w);
    let sunlit = sun_on_land(object.point.xz) * softly_unshadowed(shadow_lookup(lifted, 0.01));
    let rise = (object.point.y - terrain_height(object.point.xz)) / max(land.sward_height, 0.05);
    let open = mix(0.35, 1.0, smoothstep(0.0, 1.0, rise));
    let radiance = light_solid(color, 0.36, normal, to_eye, sunlit, open);
    return develop(mix(air_color(-to_eye), radiance, clarity(distance)));
}
