// Draws grown knots: two vertices a knot, set apart along the binormal. They are lit here, and shadowed per pixel.

@group(2) @binding(0) var<uniform> batch: Batch;
@group(2) @binding(1) var<storage, read> knots: array<Knot>;

// A blade seen edge-on still shows this share of its width.
const LEAST_SHOWN = 0.3;
// How far the normal turns outward at the edges, which makes a flat strip look folded.
const ROUNDING = 0.65;
const OUT_OF_SIGHT = vec4f(0.0, 0.0, -1.0, 1.0);

struct BladeVertex {
    @builtin(position) position: vec4f,
    // The light that needs no sun, and the way across the blade.
    @location(0) @interpolate(perspective, centroid) shade: vec4f,
    // The light in full sun, and the root of the leaf area that dims it, which is linear along a blade.
    @location(1) @interpolate(perspective, centroid) sun: vec4f,
    @location(2) @interpolate(perspective, centroid) lookup: vec3f,
}

// An instance is a group of blades. The last one may reach past the end of the batch.
fn knot_index(vertex: u32, instance: u32) -> u32 {
    return instance * GROUP_BLADES * batch.knot_count + vertex / 2u;
}

fn is_grown(index: u32, knot: Knot) -> bool {
    return index < batch.blades * batch.knot_count && knot.half_width >= 0.0;
}

// -1 or 1 for an edge, and 0 at the tip.
fn edge_of(vertex: u32, along: f32) -> f32 {
    return select(f32(vertex & 1u) * 2.0 - 1.0, 0.0, along >= 1.0);
}

@vertex
fn blade_shadow(
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
) -> @builtin(position) vec4f {
    let index = knot_index(vertex, instance);
    let knot = knots[index];
    let edge = edge_of(vertex, unpack4x8snorm(knot.tangent).w);
    let point = knot.position + unpack4x8snorm(knot.binormal).xyz * edge * knot.half_width;
    return select(OUT_OF_SIGHT, cast_shadow(point), is_grown(index, knot));
}

@vertex
fn blade_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> BladeVertex {
    let index = knot_index(vertex, instance);
    let knot = knots[index];
    let tangent = unpack4x8snorm(knot.tangent);
    let binormal = unpack4x8snorm(knot.binormal).xyz;
    let edge = edge_of(vertex, tangent.w);
    let distance = max(length(sight.eye - knot.position), 1e-4);
    let to_eye = (sight.eye - knot.position) / distance;

    let across = unit_or(cross(tangent.xyz, to_eye), binormal);
    let shown = dot(binormal, across);
    let side = binormal + across * select(-1.0, 1.0, shown >= 0.0) * max(LEAST_SHOWN - abs(shown), 0.0);
    let point = knot.position + side * edge * knot.half_width;

    let face = cross(binormal, tangent.xyz);
    let normal = normalize(face * select(-1.0, 1.0, dot(face, to_eye) >= 0.0) + binormal * edge * ROUNDING);
    let stored = unpack4x8unorm(knot.color);
    let color = stored * stored;
    let depth = unpack2x16float(knot.depth);
    let light = light_leaf(color.rgb, normal, to_eye, depth.x, unpack4x8snorm(knot.binormal).w);
    let clear = clarity(distance);

    var out: BladeVertex;
    out.position = select(OUT_OF_SIGHT, project(point), is_grown(index, knot));
    let is_wide = saturate(knot.half_width * sight.focal / distance - 1.5);
    out.shade = vec4f(mix(air_color(-to_eye), light.sky, clear), edge * is_wide);
    out.sun = vec4f(light.sun * color.a * clear, sqrt(depth.y * unmapped_shade(distance)));
    out.lookup = shadow_lookup(point, 0.07 * land.sward_height);
    return out;
}

@fragment
fn blade_pixel(blade: BladeVertex) -> @location(0) vec4f {
    // The two halves of a wide blade meet in a crease.
    let crease = 1.0 + 0.16 * (clamp(6.0 * blade.shade.w, -1.0, 1.0) - blade.shade.w);
    let sunlit = unshadowed(blade.lookup) * exp2(-1.44 * blade.sun.w * blade.sun.w);
    return develop((blade.shade.rgb + blade.sun.rgb * sunlit) * crease);
}
