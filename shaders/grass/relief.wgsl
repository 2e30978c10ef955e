// How much of the sun each part of the terrain sees over the rest of it.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) centred: vec2f,
}

const STEPS = 28;

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
    let at = screen_corner(index);
    return Corner(vec4f(at, 0.0, 1.0), at * vec2f(0.5, -0.5));
}

@fragment
fn sun_over_terrain(corner: Corner) -> @location(0) vec4f {
    let at = corner.centred * RELIEF_SPAN * land.size;
    let start = vec3f(at.x, terrain_height(at) + land.sward_height, at.y);
    var clearance = 1.0;
    var distance = max(land.size.x, land.size.y) / 200.0;
    for (var sample = 0; sample < STEPS; sample++) {
        let point = start + land.to_sun * distance;
        clearance = min(clearance, (point.y - terrain_height(point.xz)) / distance);
        distance *= 1.21;
    }
    // Past the map's edge the sun shines.
    let edge = smoothstep(0.42, 0.49, max(abs(corner.centred.x), abs(corner.centred.y)));
    return vec4f(max(smoothstep(-0.035, 0.02, clearance), edge));
}
