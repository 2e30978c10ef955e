// These passes work out what follows from where the camera stands. `set_up_casters` places the shadow map and sets the
// rules that select its blades, and `set_up_view` sets those for the view.
//
// From here on, a point is an offset from the eye. That keeps it precise however far the eye is from the origin.

// The sun's view. Across it, offsets from the focus pass through `asinh(offset / scale)`, so that one map is fine
// near the eye and still reaches over the whole field.
struct ShadowFrame {
    focus: vec3f,
    scale: f32,
    right: vec3f,
    // The metres along the light that the map's depth spans, centred on the focus.
    depth: f32,
    up: vec3f,
    // The distance from which blades cast no shadows into the map.
    end: f32,
    // The warped offsets at the map's lower left corner, and those that it spans.
    start: vec2f,
    span: vec2f,
}

struct Frame {
    shadow: ShadowFrame,
    // That of the species with the most leaves, for the ground to make up for.
    lod: Lod,
}

struct SpeciesRule {
    lod: Lod,
    // The pixels that one metre spans at a distance of one metre, as far as bands are concerned.
    focal: f32,
    // Thins the whole field evenly to this share, and widens what is left.
    share: f32,
    // Every blade is drawn in a band between these.
    finest_band: u32,
    coarsest_band: u32,
}

// Which blades a list wants.
struct Selection {
    // What is wanted lies on the positive side of each.
    planes: array<vec4f, 6>,
    // Also wanted is whatever would get there on moving by this, as a shadow does.
    sweep: vec3f,
    hides_behind_hills: u32,
    rules: array<SpeciesRule, MAX_SPECIES>,
}

const NEAREST_PATCH_DEPTH = 4u;
const EVERYWHERE = vec4f(0.0, 0.0, 0.0, 1.0);
// Shadows need less detail than the view, but full coverage as far as they go.
const CASTER_SHARPNESS = 0.33;
const CASTER_DETAIL = 0.35;
// Farther away than where it is this many pixels tall, a blade is too few texels tall to shade its neighbours.
const LEAST_CASTER_PIXELS = 18.0;
// The shadow map reaches no farther than this many times its scale.
const SHADOW_REACH = 100.0;

// The distance that decides how large a point looks.
fn lod_distance(distance: f32) -> f32 {
    return max(select(distance, view.orthographic_distance, view.orthographic_distance > 0.0), 1e-3);
}

fn toward_eye(point: vec3f) -> vec3f {
    return select(unit_or(-point, UP), -view.forward, view.orthographic_distance > 0.0);
}

// The nearest point of the boxes round some patches of a surface.
fn nearest_patch(grid: TileGrid, to: vec3f) -> vec3f {
    let depth = min(grid.root_level, NEAREST_PATCH_DEPTH);
    var nearest = vec3f(FAR_AWAY);
    for (var index = 0u; index < 1u << (2u * depth); index++) {
        let bounds = bounds_of(grid, from_morton(index), grid.root_level - depth);
        let point = clamp(to, bounds.low, bounds.high);
        nearest = select(nearest, point, distance(point, to) < distance(nearest, to));
    }
    return nearest;
}

// The nearest ground on which grass can grow. An orthographic view has no nearest, and takes that in its middle.
fn nearest_ground() -> vec3f {
    let to_plain = (scene.plain_height - view.eye.y) / min(view.forward.y, -1e-3);
    let ahead = select(0.0, max(to_plain, 0.0), view.orthographic_distance > 0.0);
    let edge = scene.canopy_size / 2.0;
    let at = clamp(view.eye.xz + view.forward.xz * ahead, -edge, edge);
    var nearest = select(vec3f(FAR_AWAY), vec3f(at.x, terrain_height(at), at.y), HAS_FIELDS);
    for (var index = 0u; HAS_SURFACES && index < scene.species_count; index++) {
        if is_on_surface(scene.grids[index]) {
            let point = nearest_patch(scene.grids[index], view.eye);
            nearest = select(nearest, point, distance(point, view.eye) < distance(nearest, view.eye));
        }
    }
    return nearest - view.eye;
}

// Detail beyond what the shadow map can hold would be wasted on it.
fn caster_focal() -> f32 {
    return view.lod_focal * view.shadow_detail;
}

// This is `asinh`.
fn warp_shadow(offset: vec2f) -> vec2f {
    return sign(offset) * log(abs(offset) + sqrt(1.0 + offset * offset));
}

fn place_shadow_map() -> ShadowFrame {
    // The scale grows with the distance to the nearest ground and with the sward's height, from a least in metres.
    const SCALE_PER_DISTANCE = 1.5;
    const SCALE_PER_HEIGHT = 3.0;
    const LEAST_SCALE = 0.1;
    // Blades cast shadows to no more than this many times the scale, and to no less than this many metres.
    const MOST_CASTER_REACH = 6.0;
    const LEAST_CASTER_END = 0.01;
    let nearest = nearest_ground();
    var shadow: ShadowFrame;
    let clearance = lod_distance(length(nearest));
    shadow.scale = SCALE_PER_DISTANCE * clearance + SCALE_PER_HEIGHT * scene.sward_height + LEAST_SCALE;
    let ahead = select(shadow.scale, 0.0, view.orthographic_distance > 0.0);
    shadow.focus = nearest + on_ground(view.forward.xz) * ahead;
    shadow.right = unit_or(cross(UP, view.to_sun), vec3f(1.0, 0.0, 0.0));
    shadow.up = cross(view.to_sun, shadow.right);
    let end_by_pixels = scene.sward_height * caster_focal() / LEAST_CASTER_PIXELS;
    shadow.end = max(min(end_by_pixels, MOST_CASTER_REACH * shadow.scale), LEAST_CASTER_END);

    let center = scene.receivers_center - view.eye - shadow.focus;
    let half = scene.receivers_half;
    let middle = vec2f(dot(shadow.right, center), dot(shadow.up, center)) / shadow.scale;
    let extent = vec2f(dot(abs(shadow.right), half), dot(abs(shadow.up), half)) / shadow.scale;
    let reach = vec2f(SHADOW_REACH);
    shadow.start = warp_shadow(clamp(middle - extent, -reach, reach));
    shadow.span = max(warp_shadow(clamp(middle + extent, -reach, reach)) - shadow.start, vec2f(1e-3));
    shadow.depth = 2.0 * (length(center) + length(half));
    return shadow;
}

fn rule_in_view(grid: TileGrid) -> SpeciesRule {
    if grid.has_lod == 0u && view.is_draft == 0u {
        return SpeciesRule(FULL_DETAIL, 0.0, 1.0, 0u, 0u);
    }
    let clearance = lod_distance(length(nearest_ground()));
    let lod = lod_in_view(grid, scene.grids[scene.dominant], view.lod_focal, clearance);
    return SpeciesRule(lod, view.lod_focal * sqrt(openness(grid)), 1.0, 0u, BANDS - 1u);
}

// `window` holds the least x and y in clip space, and then the greatest.
fn set_frustum(window: vec4f) {
    const PLANES = 6u;
    let rows = transpose(view.whole_projection);
    selection_out.planes[0] = rows[0] - window.x * rows[3];
    selection_out.planes[1] = rows[1] - window.y * rows[3];
    selection_out.planes[2] = window.z * rows[3] - rows[0];
    selection_out.planes[3] = window.w * rows[3] - rows[1];
    selection_out.planes[4] = rows[2];
    selection_out.planes[5] = rows[3] - rows[2];
    for (var plane = 0u; plane < PLANES && view.culls == 0u; plane++) {
        selection_out.planes[plane] = EVERYWHERE;
    }
}

@compute @workgroup_size(MAX_SPECIES)
fn set_up_casters(@builtin(local_invocation_index) index: u32) {
    const WHOLE_PICTURE = vec4f(-1.0, -1.0, 1.0, 1.0);
    let shadow = place_shadow_map();
    let grid = scene.grids[index];
    let seen = lod_in_view(grid, grid, caster_focal(), 0.0);
    let lod = Lod(seen.sharp * CASTER_SHARPNESS, FAR_AWAY, shadow.end, seen.ceiling);
    selection_out.rules[index] = SpeciesRule(lod, caster_focal() * CASTER_DETAIL, 1.0, 0u, BANDS - 1u);
    if index == 0u {
        set_frustum(WHOLE_PICTURE);
        selection_out.sweep = -view.to_sun * 2.0 * scene.receivers_half.y / max(view.to_sun.y, 1e-3);
        selection_out.hides_behind_hills = 0u;
        frame_out = Frame(shadow, rule_in_view(scene.grids[scene.dominant]).lod);
    }
}

@compute @workgroup_size(MAX_SPECIES)
fn set_up_view(@builtin(local_invocation_index) index: u32) {
    var rule = rule_in_view(scene.grids[index]);
    if view.bake_share > 0.0 {
        rule = SpeciesRule(FULL_DETAIL, 0.0, view.bake_share, view.bake_band, view.bake_band);
    }
    selection_out.rules[index] = rule;
    if index == 0u {
        set_frustum(view.window);
        selection_out.sweep = vec3f(0.0);
        let is_above_hills = scene.is_flat == 0u && view.eye.y > terrain_height(view.eye.xz);
        selection_out.hides_behind_hills = u32(view.culls != 0u && view.orthographic_distance == 0.0 && is_above_hills);
    }
}
