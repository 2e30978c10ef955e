// These shaders draw the ground. They light the soil, and where blades are thinned or absent, they add what those would
// have looked like.

const SWARD_SAMPLES = 6;
// Where the missing blades would hide less of the soil than this, they are left out.
const LEAST_HIDDEN = 0.002;
// Detail has faded out once it is this many pixels wide, and is whole at one pixel more.
const LEAST_DETAIL_PIXELS = 0.6;

struct GroundVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) point: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
}

struct Soil {
    color: vec3f,
    roughness: f32,
    // With its bumps.
    normal: vec3f,
}

// A point of the terrain or of a surface.
struct GroundPoint {
    // From the eye.
    point: vec3f,
    normal: vec3f,
    // Where wide patterns are read, and where fine ones are.
    at: vec2f,
    grain_at: vec2f,
    // The distance past the field's edge, and the size of a texel of the soil's colour.
    outside: f32,
    soil_texel: f32,
    // The sun's share past the shadow map.
    unshaded: f32,
}

struct Sward {
    color: vec3f,
    bend: f32,
    leaf_area: f32,
    lean: vec2f,
}

// An instance is a row of the grid, as a strip of triangles.
@vertex
fn ground_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) row: u32) -> GroundVertex {
    // The slope is taken over at least so many metres, and over this share of the distance.
    const LEAST_NORMAL_SPAN = 0.15;
    const NORMAL_SPAN_PER_DISTANCE = 0.03;
    let line = ground_grid.first + vec2u(vertex / 2u, row + vertex % 2u);
    let at = vec2f(ground_grid.lines[0][line.x], ground_grid.lines[1][line.y]);
    let point = vec3f(at.x, terrain_height(at), at.y) - view.eye;
    let span = max(LEAST_NORMAL_SPAN, NORMAL_SPAN_PER_DISTANCE * length(point));
    return GroundVertex(project(point), point, terrain_normal(at, span));
}

// As `plain` goes from 0 to 1, the maps give way to their mean.
fn sward_in(uv: vec2f, plain: f32) -> Sward {
    let color = mix(filtered(canopy_color, uv), scene.sward_color * scene.leaf_area, plain);
    let shape = mix(filtered(canopy_shape, uv), vec4f(scene.leaf_area, 0.0, 0.0, 0.0), plain);
    let weight = 1.0 / max(shape.x, 1e-4);
    return Sward(color.rgb * weight, color.a * weight, shape.x, shape.zw * weight);
}

// Lights a few typical blades at the depths where a ray would meet them, below the `drawn` leaf area. They
// matter only if the share of the soil that is `hidden` by them does.
fn light_sward(
    sward: Sward,
    at: vec2f,
    to_eye: vec3f,
    drawn: f32,
    thickness: f32,
    slant: f32,
    hidden: f32,
) -> LeafLight {
    const SINE_OF_SIXTH_TURN = 0.866;
    // The quantiles of depth go in steps of the golden ratio.
    const FIRST_QUANTILE = 0.42;
    const QUANTILE_STEP = 0.382;
    // These describe a typical blade: how far up it is sampled at most, how it droops, and how far it stands for many.
    const HIGHEST_ALONG = 0.85;
    const ROOT_DROOP = 0.35;
    const TIP_DROOP_GAIN = 1.9;
    const MERGED = 0.85;
    // A blade that is seen edge-on still has this weight.
    const LEAST_WEIGHT = 0.25;

    let blown = wind.direction * wind_pressure(at) * scene.wind_yield;
    let opacity = 1.0 - exp(-thickness * (sward.leaf_area - drawn));
    var facing = unit_or(on_ground(to_eye.xz), vec3f(1.0, 0.0, 0.0)).xz;
    var sum = LeafLight(vec3f(0.0), vec3f(0.0));
    var total = 1e-5;
    var sample = 0;
    loop {
        // A sixth of a turn each time, and the depths in an order that does not follow it.
        facing = facing * 0.5 + quarter_turn(facing) * SINE_OF_SIXTH_TURN;
        let quantile = fract(FIRST_QUANTILE + QUANTILE_STEP * f32(sample));
        let above = drawn - log(1.0 - quantile * opacity) / thickness;
        let depth = sqrt(saturate(above / max(sward.leaf_area, 1e-4)));
        let along = min(CANOPY_TOP * (1.0 - depth), HIGHEST_ALONG);
        let combed = normalize(facing + LEAN_COMBING * sward.lean + 1e-4);
        let droop = sward.bend * (ROOT_DROOP + TIP_DROOP_GAIN * along * along);
        let tangent = tilted(combed * droop + sward.lean * lean_weight(along) + blown * wind_weight(along));
        let binormal = carry(on_ground(quarter_turn(combed)), UP, tangent);
        let face = cross(binormal, tangent);
        let shown = dot(face, to_eye);
        let color = color_along(windswept(sward.color, length(blown)), scene.tip, along);
        let light = light_leaf(color, face * sign(shown), to_eye, above, MERGED);
        let weight = max(abs(shown), LEAST_WEIGHT);
        sum.sun += light.sun * exp(-above * slant) * weight;
        sum.sky += light.sky * weight;
        total += weight;
        // A software adapter runs this even where it is not wanted, and then leaves after one sample.
        continuing {
            sample++;
            break if sample == SWARD_SAMPLES || hidden <= LEAST_HIDDEN;
        }
    }
    return LeafLight(sum.sun / total, sum.sky / total);
}

// Noise from -1 to 1 with features of a size, which fades out as they shrink below a pixel's `footprint`.
fn mottle(at: vec2f, size: f32, footprint: f32) -> f32 {
    let signed_noise = 2.0 * noise(next_octave(at / (2.0 * size))) - 1.0;
    return signed_noise * saturate(size / footprint - LEAST_DETAIL_PIXELS);
}

// An encoded normal, on terrain with a normal.
fn bumped_terrain(encoded: vec3f, normal: vec3f) -> vec3f {
    let bump = encoded * 2.0 - 1.0;
    return unit_or(carry(vec3f(bump.x, bump.z, -bump.y), UP, normal), normal);
}

// The soil under a sward. `sunlit` is the sun's share that reaches it.
fn light_soil(soil: Soil, sward: Sward, to_eye: vec3f, sunlit: f32) -> vec3f {
    // The sky's light falls with the leaf area, and with its square.
    const LINEAR_OCCLUSION = 0.55;
    const SQUARE_OCCLUSION = 0.1;
    let open = 1.0 / (1.0 + sward.leaf_area * (LINEAR_OCCLUSION + SQUARE_OCCLUSION * sward.leaf_area));
    // Light that reaches the soil under a sward has turned its colour.
    let hue = (sward.color + 1e-4) / (max(max(sward.color.r, sward.color.g), sward.color.b) + 1e-4);
    let color = soil.color * mix(sqrt(hue), vec3f(1.0), open);
    return light_solid(color, soil.roughness, soil.normal, to_eye, sunlit, open);
}

// What the ground shows at a place where no blade is drawn, apart from its finest texture.
fn whole_sward(sward: Sward, at: vec2f, normal: vec3f, to_eye: vec3f, sunlit: f32, is_wanted: bool) -> vec3f {
    let slant = sun_slant(normal);
    let soil = Soil(scene.soil_color, scene.soil_roughness, bumped_terrain(scene.soil_normal, normal));
    let below = light_soil(soil, sward, to_eye, sunlit * exp(-sward.leaf_area * slant));
    let thickness = view_extinction(abs(dot(normal, to_eye)));
    let hidden = select(0.0, 1.0 - exp(-thickness * sward.leaf_area), is_wanted);
    let light = light_sward(sward, at, to_eye, 0.0, thickness, slant, hidden);
    return mix(below, (light.sky + light.sun * sunlit) * lushness(at, scene.clump_size, scene.variation), hidden);
}

fn shade_ground(ground: GroundPoint, sward: Sward, material: Soil) -> vec4f {
    // This bounds a pixel's footprint on ground that is seen edge-on.
    const LEAST_STEEPNESS = 0.02;
    // The grain has two octaves. The coarse one is the size of a tuft, which follows from the sward's height.
    const TUFT_PER_HEIGHT = 0.2;
    const LEAST_TUFT = 0.03;
    const FINE_GRAIN_TUFTS = 0.25;
    const FINE_GRAIN_WEIGHT = 1.2;
    const COARSE_GRAIN_WEIGHT = 0.7;
    // A patch is so many clumps wide, and a share of the terrain more.
    const PATCH_CLUMPS = 9.0;
    const PATCH_TERRAIN_SHARE = 0.15;
    // Grit and stains make up for a coarse map of the soil. Their sizes are in metres.
    const FINE_GRIT_SIZE = 0.007;
    const FINE_GRIT_CONTRAST = 0.35;
    const COARSE_GRIT_SIZE = 0.018;
    const COARSE_GRIT_CONTRAST = 0.22;
    const SOIL_GRAIN_CONTRAST = 0.12;
    const HALF_GRIT_TEXEL = 0.02;
    const STAIN_CONTRAST = 0.15;

    let at = ground.at;
    let fine = ground.grain_at;
    var soil = material;
    let distance = lod_distance(length(ground.point));
    let to_eye = toward_eye(ground.point);
    let normal = ground.normal;
    let steepness = abs(dot(normal, to_eye));
    let footprint = distance / view.focal / sqrt(steepness + LEAST_STEEPNESS);
    let outside = ground.outside;
    let tuft = TUFT_PER_HEIGHT * scene.sward_height + LEAST_TUFT;
    let fine_grain = FINE_GRAIN_WEIGHT * mottle(fine, FINE_GRAIN_TUFTS * tuft, footprint);
    let grain = fine_grain + COARSE_GRAIN_WEIGHT * mottle(fine, tuft, footprint);
    let clumps = mottle(fine, 0.5 * scene.clump_size, footprint);
    let terrain_side = max(scene.terrain_size.x, scene.terrain_size.y);
    let patch_size = PATCH_CLUMPS * scene.clump_size + PATCH_TERRAIN_SHARE * terrain_side;
    let patches = mottle(at, patch_size, footprint);
    let fine_grit = FINE_GRIT_CONTRAST * mottle(fine, FINE_GRIT_SIZE, footprint);
    let coarse_grit = COARSE_GRIT_CONTRAST * mottle(fine, COARSE_GRIT_SIZE, footprint);
    let grit = fine_grit + coarse_grit + SOIL_GRAIN_CONTRAST * grain;
    let stains = STAIN_CONTRAST * clumps * saturate(ground.soil_texel - 0.5);
    soil.color *= 1.0 + grit * saturate(ground.soil_texel / HALF_GRIT_TEXEL - 0.5) + stains;

    let slant = sun_slant(normal);
    let sunlit = sun_on_terrain(ground.point.xz + view.eye.xz) * ground.unshaded * sun_past_caller(ground.point);
    let leaf_area = sward.leaf_area;
    let is_sown = outside < 0.0;
    let through = exp(-leaf_area * slant * select(1.0, unmapped_shade(distance), is_sown));
    var radiance = light_soil(soil, sward, to_eye, sunlit * through);

    let coverage = select(0.0, lod_coverage(frame.lod, distance) * (1.0 - lod_blend(frame.lod, distance)), is_sown);
    let drawn = leaf_area * coverage;
    let thickness = view_extinction(steepness);
    let hidden = 1.0 - exp(-thickness * (leaf_area - drawn));
    if hidden > LEAST_HIDDEN {
        const GRAIN_CONTRAST = 0.3;
        const CLUMP_CONTRAST = 0.35;
        const PATCH_CONTRAST = 0.12;
        // Patches fade in past the field's edge, over this share of the terrain.
        const PATCH_FADE = 0.2;
        // The drifts of `lushness` fade out as detail does that is this many clumps wide.
        const DRIFT_DETAIL_CLUMPS = 6.0;
        // The fewer blades are left, the less they stand for the top alone.
        let light = light_sward(sward, at, to_eye, drawn * coverage, thickness, slant, hidden);
        let far_out = smoothstep(0.0, PATCH_FADE * scene.terrain_size.x, outside);
        let near_texture = 1.0 + GRAIN_CONTRAST * grain + CLUMP_CONTRAST * scene.clumping * clumps;
        let texture = near_texture + PATCH_CONTRAST * patches * far_out;
        let drifts_shown = saturate(DRIFT_DETAIL_CLUMPS * scene.clump_size / footprint - LEAST_DETAIL_PIXELS);
        let lush = lushness(at, scene.clump_size, scene.variation * drifts_shown);
        radiance = mix(radiance, (light.sky + light.sun * sunlit * texture) * texture * lush, hidden);
    }
    return tone_map(mix(air_color(-to_eye), radiance, fog_transmittance(length(ground.point))));
}

// The soil's normal is still encoded.
fn shade_terrain(ground: GroundVertex, soil: Soil) -> vec4f {
    // Past the field's edge, the maps give way to their mean over this share of its size.
    const PLAIN_FADE = 0.8;
    let at = ground.point.xz + view.eye.xz;
    let normal = normalize(ground.normal);
    let beyond = abs(at) - scene.canopy_size / 2.0;
    let outside = max(beyond.x, beyond.y);
    let plain = smoothstep(0.0, PLAIN_FADE * max(scene.canopy_size.x, scene.canopy_size.y), outside);
    let unshaded = softly_unshadowed(shadow_lookup(ground.point, 0.0));
    return shade_ground(
        GroundPoint(ground.point, normal, at, at, outside, scene.soil_texel, unshaded),
        sward_in(mirror(at / scene.canopy_size + 0.5), plain),
        Soil(soil.color, soil.roughness, bumped_terrain(soil.normal, normal)),
    );
}

@fragment
fn ground_pixel(ground: GroundVertex) -> @location(0) vec4f {
    let uv = mirror((ground.point.xz + view.eye.xz) / scene.terrain_size + 0.5) * scene.ground_repeat;
    // The gradients come from the unmirrored position, or the fold would show. They span less than a pixel, since the
    // ground is seen at a slant.
    const FILTER_PIXELS = 0.6;
    let scale = FILTER_PIXELS * scene.ground_repeat / scene.terrain_size;
    let across = dpdx(ground.point.xz) * scale;
    let down = dpdy(ground.point.xz) * scale;
    let color = textureSampleGrad(ground_color, repeated, uv, across, down).rgb;
    let roughness = textureSampleGrad(ground_roughness, repeated, uv, across, down).x;
    let normal = textureSampleGrad(ground_normal, repeated, uv, across, down).xyz;
    return shade_terrain(ground, Soil(color, roughness, normal));
}

// For soil whose maps are each one value.
@fragment
fn plain_ground_pixel(ground: GroundVertex) -> @location(0) vec4f {
    return shade_terrain(ground, Soil(scene.soil_color, scene.soil_roughness, scene.soil_normal));
}
