// These shaders draw meshes, which are props and the surfaces that grass grows on. A draw is one part, with three
// vertices a triangle.

// The opacity from which a cut-out keeps a pixel.
const CUTOFF = 0.5;

struct PropVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) point: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) @interpolate(perspective, centroid) color: vec3f,
}

struct PropShadowVertex {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

// As an offset from the eye.
fn part_vertex(triangle_index: u32, corner: u32) -> MeshVertex {
    var vertex = load_vertex(prop_part.first_vertex, mesh_table[triangle_index][corner]);
    vertex.position = prop_part.position - view.eye + rotate(vertex.position * prop_part.scale, prop_part.rotation);
    vertex.normal = rotate(vertex.normal, prop_part.rotation);
    return vertex;
}

fn place_prop_vertex(index: u32) -> PropVertex {
    let vertex = part_vertex(index / 3u, index % 3u);
    return PropVertex(project(vertex.position), vertex.position, vertex.normal, vertex.uv, vertex.color);
}

@vertex
fn prop_vertex(@builtin(vertex_index) index: u32) -> PropVertex {
    return place_prop_vertex(index);
}

// A sward is costly to shade, so the triangles that face away are dropped here, whichever way the caller's matrices
// wind them.
@vertex
fn surface_vertex(@builtin(vertex_index) index: u32) -> PropVertex {
    let first = part_vertex(index / 3u, 0u);
    let to_second = part_vertex(index / 3u, 1u).position - first.position;
    let face = cross(to_second, part_vertex(index / 3u, 2u).position - first.position);
    var out = place_prop_vertex(index);
    let faces_away = dot(face, first.normal) * dot(face, toward_eye(first.position)) < 0.0;
    out.position = select(out.position, OUT_OF_SIGHT, faces_away);
    return out;
}

// The shadow map bends straight lines, so a long triangle is set back from the sun, or it would shade itself.
@vertex
fn prop_shadow(@builtin(vertex_index) index: u32) -> PropShadowVertex {
    let vertex = part_vertex(index / 3u, index % 3u);
    let bend = prop_part.longest_edge / (frame.shadow.scale + distance(vertex.position, frame.shadow.focus));
    let slack = 0.5 * prop_part.longest_edge * min(bend, 1.0);
    return PropShadowVertex(cast_shadow(vertex.position - view.to_sun * slack), vertex.uv);
}

@fragment
fn cut_out_shadow(vertex: PropShadowVertex) {
    let opacity = textureSample(ground_color, repeated, vertex.uv * prop_part.repeat).a;
    if prop_part.is_cut_out != 0u && opacity < CUTOFF {
        discard;
    }
}

// The way in which the maps run follows from how the UVs change between pixels.
fn part_soil(vertex: PropVertex, normal: vec3f) -> Soil {
    let uv = vertex.uv * prop_part.repeat;
    let across = cross(dpdy(vertex.point), normal);
    let down = cross(normal, dpdx(vertex.point));
    let handedness = sign(dot(across, dpdx(vertex.point)));
    let along_s = (across * dpdx(uv).x + down * dpdy(uv).x) * handedness;
    let along_t = (across * dpdx(uv).y + down * dpdy(uv).y) * handedness;
    let longest = sqrt(max(max(dot(along_s, along_s), dot(along_t, along_t)), 1e-36));
    let bump = textureSample(ground_normal, repeated, uv).xyz * 2.0 - 1.0;
    let bumped = unit_or((along_s * bump.x - along_t * bump.y) / longest + normal * bump.z, normal);
    let color = textureSample(ground_color, repeated, uv).rgb * vertex.color;
    return Soil(color, textureSample(ground_roughness, repeated, uv).x, bumped);
}

// The sun's share on a solid. The point is lifted off it by a few texels of the shadow map.
fn sun_on_solid(point: vec3f, normal: vec3f) -> f32 {
    // Both are in metres.
    const LEAST_LIFT = 0.01;
    const SHADOW_SLACK = 0.01;
    let texel = to_shadow_map(point).w;
    let lifted = point + normal * (LEAST_LIFT + 2.0 * texel);
    return softly_unshadowed(shadow_lookup(lifted, SHADOW_SLACK));
}

// The share of the sky's light that reaches a solid which stands in the sward.
fn sky_over_sward(place: vec3f) -> f32 {
    const LEAST_SWARD_HEIGHT = 0.05;
    const SKY_AT_ROOTS = 0.35;
    let rise = (place.y - terrain_height(place.xz)) / max(scene.sward_height, LEAST_SWARD_HEIGHT);
    return select(1.0, mix(SKY_AT_ROOTS, 1.0, smoothstep(0.0, 1.0, rise)), HAS_FIELDS);
}

@fragment
fn prop_pixel(vertex: PropVertex) -> @location(0) vec4f {
    let to_eye = toward_eye(vertex.point);
    let face = cross(dpdx(vertex.point), dpdy(vertex.point));
    let is_back = dot(face, vertex.normal) * dot(face, to_eye) < 0.0;
    let normal = normalize(vertex.normal) * select(1.0, -1.0, is_back);
    let soil = part_soil(vertex, normal);
    let opacity = textureSample(ground_color, repeated, vertex.uv * prop_part.repeat).a;
    if prop_part.is_cut_out != 0u && opacity < CUTOFF {
        discard;
    }
    let place = vertex.point + view.eye;
    let sunlit = sun_on_terrain(place.xz) * sun_on_solid(vertex.point, normal) * sun_past_caller(vertex.point);
    let radiance = light_solid(soil.color, soil.roughness, soil.normal, to_eye, sunlit, sky_over_sward(place));
    return tone_map(mix(air_color(-to_eye), radiance, fog_transmittance(length(vertex.point))));
}

@fragment
fn surface_pixel(vertex: PropVertex) -> @location(0) vec4f {
    // The sward fades in as the normal's y goes from a little below the least at which grass grows to a little above.
    const BARE_RISE = -0.02;
    const GROWN_RISE = 0.04;
    // No point of a surface lies past the field's edge.
    const INSIDE = -1.0;
    let normal = normalize(vertex.normal);
    let soil = part_soil(vertex, normal);
    let place = vertex.point + view.eye;
    var sward = sward_in(wrap_uv(vertex.uv), 0.0);
    sward.leaf_area *= smoothstep(BARE_RISE, GROWN_RISE, normal.y - prop_part.least_rise);
    let grain_at = place * side_axes(normal);
    let unshaded = sun_on_solid(vertex.point, normal);
    let ground = GroundPoint(vertex.point, normal, skewed(place), grain_at, INSIDE, prop_part.soil_texel, unshaded);
    return shade_ground(ground, sward, soil);
}
