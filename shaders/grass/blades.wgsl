// These shaders draw grown knots as two vertices a knot, set apart along the binormal. Blades are lit for each vertex.
// Near ones are shadowed for each pixel, and far ones, which are a pixel or two wide, for each vertex too.
//
// An instance is a group of blades. The high bits of a vertex's index hold its band, so that all bands are drawn with
// the same bindings.

// A blade seen edge-on still shows this share of its width.
const LEAST_SHOWN = 0.3;
// How far the normal turns outward at the edges, which makes a flat strip look folded.
const ROUNDING = 0.65;
// The shade and the sun, each this bright and with the crease on top, still stay below white.
const BRIGHTEST = 0.44 * WHITE;
// The share of its radiance that a sward keeps in a shadow.
const SHADED_SWARD = 0.35;
const OUT_OF_SIGHT = vec4f(0.0, 0.0, -1.0, 1.0);

// One side of a knot.
struct BladeEdge {
    knot: Knot,
    // -1 or 1, and 0 at the tip.
    side: f32,
    is_grown: bool,
}

struct BladeVertex {
    @builtin(position) position: vec4f,
    // The light that needs no sun, and the way across the blade.
    @location(0) @interpolate(perspective, centroid) shade: vec4f,
    // The light in full sun, and the root of the leaf area that dims it, which is linear along a blade.
    @location(1) @interpolate(perspective, centroid) sun: vec4f,
    @location(2) @interpolate(perspective, centroid) lookup: vec3f,
}

struct FarBladeVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) shade: vec4f,
    @location(1) @interpolate(perspective, centroid) sun: vec4f,
}

fn blade_edge(vertex: u32, instance: u32) -> BladeEdge {
    let band = vertex / BAND_VERTICES;
    let knot_count = scene.bands[band].knot_count;
    let index = instance * GROUP_BLADES * knot_count + vertex % BAND_VERTICES / 2u;
    let batch = batches.bands[band];
    let knot = load_knot(batch.first_knot + index);
    let side = select(f32(vertex & 1u) * 2.0 - 1.0, 0.0, knot.along >= 1.0);
    // The last group may reach past the end of the band.
    return BladeEdge(knot, side, index < batch.blades * knot_count && knot.half_width >= 0.0);
}

fn edge_point(edge: BladeEdge, across: vec3f) -> vec3f {
    return edge.knot.position + across * edge.side * edge.knot.half_width;
}

@vertex
fn blade_shadow(
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
) -> @builtin(position) vec4f {
    let edge = blade_edge(vertex, instance);
    return select(OUT_OF_SIGHT, cast_shadow(edge_point(edge, edge.knot.binormal)), edge.is_grown);
}

@vertex
fn blade_caller_shadow(
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
) -> @builtin(position) vec4f {
    let edge = blade_edge(vertex, instance);
    let point = edge_point(edge, edge.knot.binormal);
    return select(OUT_OF_SIGHT, view.light_projection * vec4f(point, 1.0), edge.is_grown);
}

// Lights a point of a leaf that belongs to a knot.
fn light_knot(knot: Knot, point: vec3f, normal: vec3f) -> BladeVertex {
    // A leaf is not shadowed by what is nearer than this, in heights of the sward.
    const SHADOW_SLACK = 0.07;
    let distance = lod_distance(length(knot.position));
    let to_eye = toward_eye(knot.position);
    let light = light_leaf(knot.color, normal, to_eye, knot.depth.x, knot.merged);
    let clear = fog_transmittance(length(knot.position));
    let past_caller = sun_past_caller(point);
    let sunlit = knot.sunlit * past_caller * (1.0 - knot.blend);
    let sward_light = mix(SHADED_SWARD, 1.0, past_caller * sun_past_props(point));
    let shade = mix(light.sky, knot.sward * sward_light, knot.blend);

    var out: BladeVertex;
    out.position = project(point);
    out.shade = vec4f(expose(mix(air_color(-to_eye), shade, clear), BRIGHTEST), 0.0);
    out.sun = vec4f(expose(light.sun * sunlit * clear, BRIGHTEST), sqrt(knot.depth.y * unmapped_shade(distance)));
    out.lookup = shadow_lookup(point, SHADOW_SLACK * scene.sward_height);
    return out;
}

fn light_blade(edge: BladeEdge) -> BladeVertex {
    // The crease fades in from this half width, in pixels.
    const LEAST_CREASED_PIXELS = 1.5;
    let knot = edge.knot;
    let to_eye = toward_eye(knot.position);
    let across = unit_or(cross(knot.tangent, to_eye), knot.binormal);
    let shown = dot(knot.binormal, across);
    let thickening = across * select(-1.0, 1.0, shown >= 0.0) * max(LEAST_SHOWN - abs(shown), 0.0);
    let point = edge_point(edge, knot.binormal + thickening);

    let face = cross(knot.binormal, knot.tangent);
    let front = face * select(-1.0, 1.0, dot(face, to_eye) >= 0.0);
    var out = light_knot(knot, point, normalize(front + knot.binormal * edge.side * ROUNDING));
    out.position = select(OUT_OF_SIGHT, out.position, edge.is_grown);
    let half_width_pixels = knot.half_width * view.focal / lod_distance(length(knot.position));
    let is_wide = saturate(half_width_pixels - LEAST_CREASED_PIXELS);
    out.shade.w = edge.side * is_wide;
    return out;
}

fn shade_blade(shade: vec4f, sun: vec4f, past_shadows: f32) -> vec4f {
    // The two halves of a wide blade meet in a crease.
    const CREASE_CONTRAST = 0.16;
    const CREASE_SHARPNESS = 6.0;
    const LOG_TWO_OF_E = 1.44;
    let crease = 1.0 + CREASE_CONTRAST * (clamp(CREASE_SHARPNESS * shade.w, -1.0, 1.0) - shade.w);
    let sunlit = past_shadows * exp2(-LOG_TWO_OF_E * sun.w * sun.w);
    return filmic((shade.rgb + sun.rgb * sunlit) * crease);
}

@vertex
fn blade_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> BladeVertex {
    return light_blade(blade_edge(vertex, instance));
}

@fragment
fn blade_pixel(blade: BladeVertex) -> @location(0) vec4f {
    return shade_blade(blade.shade, blade.sun, unshadowed(blade.lookup));
}

@vertex
fn far_blade_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> FarBladeVertex {
    let lit = light_blade(blade_edge(vertex, instance));
    return FarBladeVertex(lit.position, lit.shade, vec4f(lit.sun.rgb * unshadowed(lit.lookup), lit.sun.w));
}

@fragment
fn far_blade_pixel(blade: FarBladeVertex) -> @location(0) vec4f {
    return shade_blade(blade.shade, blade.sun, 1.0);
}
