// Adds one species to the cover: maps of the whole sward, for shading the ground and what lies deep in the grass.
// Every channel is weighted by leaf area, so that species add up.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) centred: vec2f,
}

struct Cover {
    // The colour, and the bend.
    @location(0) color: vec4f,
    // The leaf area, the height, and the lean.
    @location(1) shape: vec4f,
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
    let at = screen_corner(index);
    return Corner(vec4f(at, 0.0, 1.0), at * vec2f(0.5, -0.5));
}

@fragment
fn add_species(corner: Corner) -> Cover {
    let centred = corner.centred * land.cover_size / species.size;
    let uv = centred + 0.5;
    let height = filtered(height_map, uv).x;
    let leaf_area = min(sample_exactly(density_map, uv) * height * filtered(width_map, uv).x * species.area, 30.0);
    let weight = select(0.0, leaf_area, all(abs(centred) <= vec2f(0.5)));
    let color = select(filtered(color_map, uv).rgb, species.palette_mean.rgb, species.has_palette != 0u);
    let lean = filtered(lean_direction_map, uv).xy * filtered(lean_map, uv).x;
    return Cover(vec4f(color, filtered(bend_map, uv).x) * weight, vec4f(1.0, height, lean) * weight);
}
