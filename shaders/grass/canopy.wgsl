// The canopy is all species together. This file bakes it into maps for shading the ground and what lies deep in the
// grass, and holds the rules for how light and colour change within it.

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
// The top of a sward lies this many mean blade lengths above the ground.
const CANOPY_TOP = 1.15;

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
    let depth = saturate(1.0 - rise / CANOPY_TOP);
    return leaf_area * depth * depth;
}

// The share of a view that one layer of leaves stops, where `steepness` is the sine of its angle to the ground.
fn view_extinction(steepness: f32) -> f32 {
    const BASE_EXTINCTION = 0.25;
    const SLANT_EXTINCTION = 0.35;
    // This does for the view what `SUN_GRAZING` does for the sun.
    const VIEW_GRAZING = 0.03;
    return BASE_EXTINCTION + SLANT_EXTINCTION / (steepness + VIEW_GRAZING);
}

// The same for the sun, over ground with a normal.
fn sun_slant(normal: vec3f) -> f32 {
    return SUN_EXTINCTION / (max(dot(normal, view.to_sun), 0.0) + SUN_GRAZING);
}

// A gust turns up the paler side of the leaves, which is what makes it visible from afar.
fn windswept(color: vec3f, pressure: f32) -> vec3f {
    const BRIGHTENING = 0.15;
    const WHITENING = 0.4;
    const FIRST_PRESSURE = 0.35;
    const FULL_PRESSURE = 1.2;
    let paling = BRIGHTENING * color + WHITENING * color.g;
    return color + paling * smoothstep(FIRST_PRESSURE, FULL_PRESSURE, pressure);
}

// Drifts of lusher and drier grass, some clumps wide, as a factor on the colour.
fn lushness(at: vec2f, clump_size: f32, variation: f32) -> vec3f {
    const DRIFT_CLUMPS = 14.0;
    const FINE_WEIGHT = 0.6;
    const MEAN_OF_OCTAVES = 0.8;
    const DRY_TINT = vec3f(0.95, 0.72, 0.45);
    let drift = next_octave(at / (DRIFT_CLUMPS * clump_size));
    let dryness = noise(drift) + FINE_WEIGHT * noise(next_octave(drift)) - MEAN_OF_OCTAVES;
    return 1.0 + variation * dryness * DRY_TINT;
}

// Darker at the root, and toward the tip's colour at the top.
fn color_along(color: vec3f, tip: vec4f, along: f32) -> vec3f {
    const ROOT_BRIGHTNESS = 0.55;
    const BRIGHTENING_RATE = 1.6;
    let brightness = ROOT_BRIGHTNESS + 0.5 * min(BRIGHTENING_RATE * along, 1.0);
    return mix(color * brightness, tip.rgb, tip.a * along * along);
}
