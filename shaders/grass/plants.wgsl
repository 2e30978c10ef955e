// These shaders draw what a species has besides plain blades: heads, leaves, pictured blades and solids. Those sit on
// the grown knots, so they sway and are trampled with them.
//
// A draw is one part on all the blades of one band, with three vertices a triangle. The high bits of a vertex's index
// hold its band. The half width of a blade's last knot is the scale of its parts.

// A vertex of a part, where it stands.
struct PlacedVertex {
    // The stem at the place where the part sits.
    knot: Knot,
    vertex: MeshVertex,
}

struct PlantVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) shade: vec4f,
    @location(1) @interpolate(perspective, centroid) sun: vec4f,
    @location(2) @interpolate(perspective, centroid) lookup: vec3f,
    @location(3) uv: vec2f,
}

// The stem between the two drawn knots that lie round a place on it.
fn knot_along(first_knot: u32, band: u32, along: f32) -> Knot {
    let knot_below = u32(along * f32(SEGMENTS));
    let passed = species.bands[band].knot_mask & ((2u << knot_below) - 1u);
    let next = min(countOneBits(passed), scene.bands[band].knot_count - 1u);
    let lower = load_knot(first_knot + next - 1u);
    var knot = load_knot(first_knot + next);
    let share = saturate((along - lower.along) / max(knot.along - lower.along, 1e-3));
    knot.position = mix(lower.position, knot.position, share);
    knot.tangent = normalize(mix(lower.tangent, knot.tangent, share) + 1e-5);
    knot.binormal = mix(lower.binormal, knot.binormal, share);
    knot.color = mix(lower.color, knot.color, share);
    knot.depth = mix(lower.depth, knot.depth, share);
    // A pictured blade is as wide everywhere, and its last knot holds no width.
    knot.half_width = lower.half_width;
    return knot;
}

fn place_plant_vertex(index: u32) -> PlacedVertex {
    let band = index / PLANT_BAND_VERTICES;
    let level = plants.levels[prop_part.plant_part * BANDS + band];
    let first_triangle = level.x;
    let plant_triangles = level.y;
    let in_band = index % PLANT_BAND_VERTICES;
    let triangle_index = in_band / 3u;
    let corner = mesh_table[first_triangle + triangle_index % plant_triangles][in_band % 3u];
    var vertex = load_vertex(prop_part.first_vertex, corner);

    let knot_count = scene.bands[band].knot_count;
    let batch = batches.species[species.grid.index * BANDS + band];
    let first_knot = batch.first_knot + triangle_index / plant_triangles * knot_count;
    let knot = knot_along(first_knot, band, vertex.along);
    let tip_width = load_knot(first_knot + knot_count - 1u).half_width;
    let own_scale = select(abs(tip_width), abs(knot.half_width), prop_part.form == FORM_BLADE);
    let is_grown = tip_width > NOT_GROWN / 2.0;
    let scale = select(0.0, own_scale, is_grown);

    let across = unit_or(knot.binormal - knot.tangent * dot(knot.binormal, knot.tangent), vec3f(1.0, 0.0, 0.0));
    let axes = mat3x3f(across, knot.tangent, cross(across, knot.tangent));
    vertex.position = knot.position + axes * vertex.position * scale;
    vertex.normal = axes * vertex.normal;
    return PlacedVertex(knot, vertex);
}

@vertex
fn plant_shadow(@builtin(vertex_index) index: u32) -> PropShadowVertex {
    let vertex = place_plant_vertex(index).vertex;
    return PropShadowVertex(cast_shadow(vertex.position), vertex.uv);
}

@vertex
fn plant_caller_shadow(@builtin(vertex_index) index: u32) -> PropShadowVertex {
    let vertex = place_plant_vertex(index).vertex;
    return PropShadowVertex(view.light_projection * vec4f(vertex.position, 1.0), vertex.uv);
}

@vertex
fn solid_vertex(@builtin(vertex_index) index: u32) -> PropVertex {
    let vertex = place_plant_vertex(index).vertex;
    return PropVertex(project(vertex.position), vertex.position, vertex.normal, vertex.uv, vertex.color);
}

@vertex
fn plant_vertex(@builtin(vertex_index) index: u32) -> PlantVertex {
    let placed = place_plant_vertex(index);
    let vertex = placed.vertex;
    var knot = placed.knot;
    knot.color = vertex.color * select(knot.color, vec3f(1.0), prop_part.form == FORM_HEAD);
    let faces_eye = dot(vertex.normal, toward_eye(vertex.position)) >= 0.0;
    let lit = light_knot(knot, vertex.position, normalize(vertex.normal) * select(-1.0, 1.0, faces_eye));
    return PlantVertex(lit.position, lit.shade, lit.sun, lit.lookup, vertex.uv * prop_part.repeat);
}

@fragment
fn plant_pixel(vertex: PlantVertex) -> @location(0) vec4f {
    let texel = textureSample(ground_color, repeated, vertex.uv);
    if prop_part.is_cut_out != 0u && texel.a < CUTOFF {
        discard;
    }
    let tint = vec4f(texel.rgb * prop_part.gain, 1.0);
    return shade_blade(vertex.shade * tint, vertex.sun * tint, unshadowed(vertex.lookup));
}
