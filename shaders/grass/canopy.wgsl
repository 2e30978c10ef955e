// The canopy: all species together, as maps for shading the ground and what lies deep in the grass, and the rules
// for how light and colour change within it.

// Every channel is weighted by leaf area, so that species add up.
struct CanopyTexel {
    // The colour, and the bend.
    @location(0) color: vec4f,
    // The leaf area, the height, and the lean.
    @location(1) shape: vec4f,
}

// The share of a layer of leaves that stands in the sun's way.
const SUN_EXTINCTION = 0.42;
// A sward's top is uneven, so even a level sun gets into it as if from this height.
const SUN_GRAZING = 0.1;
// Heads stand on top of the sward, where they show more than their area says.
const HEAD_PROMINENCE = 1.6;

@fragment
fn add_species(point: ScreenPoint) -> CanopyTexel {
    // The canopy of a surface lies over its UVs.
    let is_field = !is_on_surface(species.grid);
    let at = (point.uv - 0.5) * scene.canopy_size;
    let centered = select(point.uv - 0.5, at / species.grid.size, is_field);
    let uv = centered + 0.5;
    let height = filtered(height_map, uv).x;
    let density = min(sample_exactly(density_map, uv), species.grid.full_density);
    let head_area = HEAD_PROMINENCE * species.head_area;
    let plant_area = height * filtered(width_map, uv).x * species.area + head_area;
    let leaf_area = min(density * plant_area, MOST_LEAF_AREA);
    let is_bare = is_field && is_too_steep(normal_under(at), species.least_rise);
    let weight = select(0.0, leaf_area, all(abs(centered) <= vec2f(0.5)) && !is_bare);
    let green = select(filtered(color_map, uv).rgb, species.mean_color, species.has_palette != 0u);
    let color = mix(green, species.head_color, head_area / max(plant_area, 1e-12));
    let lean = filtered(lean_direction_map, uv).xy * filtered(lean_map, uv).x;
    return CanopyTexel(vec4f(color, filtered(bend_map, uv).x) * weight, vec4f(1.0, height, lean) * weight);
}

// The leaf area above a point of a sward, where `rise` is the way along a blade in mean blade lengths.
fn leaves_above(leaf_area: f32, rise: f32) -> f32 {
    let depth = saturate(1.0 - rise / 1.15);
    return leaf_area * depth * depth;
}

// The share of a view that one layer of leaves stops, where `steepness` is the sine of its angle to the ground.
fn view_extinction(steepness: f32) -> f32 {
    return 0.25 + 0.35 / (steepness + 0.03);
}

// The same for the sun, over ground with a normal.
fn sun_slant(normal: vec3f) -> f32 {
    return SUN_EXTINCTION / (max(dot(normal, view.to_sun), 0.0) + SUN_GRAZING);
}

// A gust turns up the paler side of the leaves, which is what makes it visible from afar.
fn windswept(color: vec3f, pressure: f32) -> vec3f {
    return color + (0.15 * color + 0.4 * color.g) * smoothstep(0.35, 1.2, pressure);
}

// Drifts of lusher and drier grass, some clumps wide, as a factor on the colour.
fn lushness(at: vec2f, clump_size: f32, variation: f32) -> vec3f {
    let drift = next_octave(at / (14.0 * clump_size));
    return 1.0 + variation * (noise(drift) + 0.6 * noise(next_octave(drift)) - 0.8) * vec3f(0.95, 0.72, 0.45);
}

// Darker at the root, and toward the tip's colour at the top.
fn color_along(color: vec3f, tip: vec4f, along: f32) -> vec3f {
    return mix(color * (0.55 + 0.5 * min(1.6 * along, 1.0)), tip.rgb, tip.a * along * along);
}
