// These functions make one blade from its tile, the patch and the maps, and give the shape that it has while nothing
// touches it. `plant` finds its root and its length, `curve_of` finds its angles, and `rest_direction` turns those
// into the direction of each segment.
//
// The patch is the one list of blades from which every tile borrows a run. It is never stored: a blade of it follows
// from its index. Any run, and so any beginning of a run, covers a tile evenly.

// What sets one blade apart, before the maps apply. The plain numbers run from -1 to 1.
struct PatchBlade {
    // Within the tile, 0..1.
    position: vec2f,
    facing: vec2f,
    // 1 for the blade's type, and 0 for the others.
    kind: vec4f,
    length: f32,
    width: f32,
    bend: f32,
    twist: f32,
    phase: f32,
    shade: f32,
    dryness: f32,
    palette_pick: f32,
}

struct Clump {
    // From the point to the clump's centre, in clump sizes and no longer than 1.
    offset: vec2f,
    // Each from -1 to 1.
    traits: vec4f,
}

// Where a blade stands, and how long it is.
struct Planting {
    own: PatchBlade,
    clump: Clump,
    clumping: f32,
    variation: f32,
    // The share of the way to its clump's centre that the root has moved.
    pull: f32,
    uv: vec2f,
    // Among the blades that grow here. From 1 on, this one does not.
    rank: f32,
    root: vec3f,
    ground_normal: vec3f,
    // From the blade's own space, in which it grows along y, as a quaternion.
    turn: vec4f,
    length: f32,
}

// The angles that make up a blade's curve.
struct BladeCurve {
    length: f32,
    ground_normal: vec3f,
    // As the planting's. All that follows is in the blade's own space.
    turn: vec4f,
    facing: vec2f,
    // The weight of each type's droop.
    bend: vec4f,
    lean: vec2f,
    pressure: f32,
    wind: vec2f,
    flutter: vec2f,
}

const PATCH_BLADES = 16384u;
// Hides the lattice of the even sequence. In tile sides.
const JITTER = 0.09;
const SLOPE_SPAN = 0.1;
// This is 2³² over the golden ratio.
const GOLDEN_STEP = 0x9e3779b9u;
// How strongly a lean turns a blade to face its way.
const LEAN_COMBING = 2.2;

// The `draw`-th random number of a seed, from -1 up to 1.
fn signed_random(seed: u32, draw: u32) -> f32 {
    return 2.0 * to_unit(hash(seed + draw * GOLDEN_STEP)) - 1.0;
}

fn patch_blade(index: u32) -> PatchBlade {
    let seed = hash(index);
    let jitter = vec2f(signed_random(seed, 1u), signed_random(seed, 2u)) * JITTER / 2.0;
    let angle = PI * (signed_random(seed, 3u) + 1.0);
    let kind = floor(2.0 * signed_random(seed, 4u) + 2.0);
    return PatchBlade(
        fract(even_point(index) + jitter + 1.0),
        vec2f(cos(angle), sin(angle)),
        vec4f(vec4f(kind) == vec4f(0.0, 1.0, 2.0, 3.0)),
        signed_random(seed, 5u),
        signed_random(seed, 6u),
        signed_random(seed, 7u),
        signed_random(seed, 8u),
        signed_random(seed, 9u),
        signed_random(seed, 10u),
        signed_random(seed, 11u),
        signed_random(seed, 12u),
    );
}

// The first of three numbers that is chosen, or else the last.
fn pick(numbers: vec3f, is_chosen: vec3<bool>) -> f32 {
    return select(select(numbers.z, numbers.y, is_chosen.y), numbers.x, is_chosen.x);
}

fn field_wraps() -> bool {
    return species.clump_counts.x > 0.0;
}

// Looks at the three by three cells round a point, a row at a time.
fn nearest_clump(point: vec2f) -> Clump {
    // This offset, in cells, is farther than any centre that is looked at.
    const NO_CLUMP = vec2f(9.0);
    const ROWS = 3.0;
    let at = point / species.clump_cell;
    let first = floor(at) - 1.0;
    // In a field that wraps, the cells repeat.
    let columns = first.x + vec3f(0.0, 1.0, 2.0);
    let wrapped = columns - species.clump_counts.x * floor((columns + 0.5) * species.clump_share.x);
    let column_sums = bitcast<vec3u>(vec3i(wrapped)) * X_FACTOR + species.grid.seed;
    var offset = NO_CLUMP;
    var chosen = 0u;
    var row = 0.0;
    loop {
        let cell = first + vec2f(0.0, row);
        let line = cell.y - species.clump_counts.y * floor((cell.y + 0.5) * species.clump_share.y);
        let sums = column_sums + bitcast<u32>(i32(line)) * Y_FACTOR;
        let bits = vec3u(hash(sums.x), hash(sums.y), hash(sums.z));
        let within_x = vec3f(vec3i(bits & vec3u(HALF_WORD_MASK))) * HALF_WORD_TO_UNIT;
        let within_y = vec3f(vec3i(bits >> vec3u(HALF_WORD_BITS))) * HALF_WORD_TO_UNIT;
        let across = vec3f(0.0, 1.0, 2.0) + within_x + (cell.x - at.x);
        let along = within_y + (cell.y - at.y);
        let squares = across * across + along * along;
        let least = min(min(squares.x, squares.y), squares.z);
        let is_nearer = least < dot(offset, offset);
        let is_least = squares == vec3f(least);
        offset = select(offset, vec2f(pick(across, is_least), pick(along, is_least)), is_nearer);
        let least_bits = select(select(bits.z, bits.y, is_least.y), bits.x, is_least.x);
        chosen = select(chosen, least_bits, is_nearer);
        continuing {
            row += 1.0;
            break if row == ROWS;
        }
    }
    return Clump(offset / max(length(offset), 1.0), unpack4x8snorm(hash(chosen)));
}

fn to_world(vector: vec3f, turn: vec4f) -> vec3f {
    return select(vector, rotate(vector, turn), HAS_RULES);
}

// A direction as it lies on the ground of a blade's own space.
fn to_blade(vector: vec3f, turn: vec4f) -> vec2f {
    return to_world(vector, turn * CONJUGATE).xz;
}

// The shortest turn from the vertical to the way in which a blade grows.
fn turn_on(normal: vec3f) -> vec4f {
    // A blade that grows straight down has no shortest turn, and takes this one.
    const UPSIDE_DOWN = vec4f(1.0, 0.0, 0.0, 0.0);
    let stem = unit_or(mix(normal, UP, species.upright), normal);
    let turn = vec4f(stem.z, 0.0, -stem.x, 1.0 + stem.y);
    let square = dot(turn, turn);
    return select(UPSIDE_DOWN, turn * inverseSqrt(max(square, 1e-12)), square > 1e-10);
}

// Roots on a surface stay where they are sown, since a pull toward a clump would take them off it.
fn place_on_surface(own: PatchBlade, tile: vec2u, index: u32) -> Planting {
    var blade: Planting;
    let seed = square_hash(species.grid, tile, 1u);
    let jitter = 0.5 + 0.5 * vec2f(signed_random(seed + index, 1u), signed_random(seed + index, 2u));
    // Steps of the golden ratio leave no gaps along a line.
    let site = surface_point(tile, to_unit(seed + index * GOLDEN_STEP), jitter);
    let axes = side_axes(site.normal);
    blade.own = own;
    blade.uv = site.uv;
    blade.root = site.position;
    blade.ground_normal = site.normal;
    blade.turn = turn_on(site.normal);
    blade.clumping = filtered(clumping_map, site.uv).x;
    blade.clump = nearest_clump(site.position * axes);
    blade.clump.offset = to_blade(axes * blade.clump.offset, blade.turn);
    return blade;
}

fn place_on_terrain(own: PatchBlade, tile: vec2u) -> Planting {
    let grid = species.grid;
    let edge = grid.size / 2.0;
    var blade: Planting;
    blade.own = own;
    let sown = (vec2f(tile) + own.position) * grid.tile_size - edge;
    blade.clumping = filtered(clumping_map, sown / grid.size + 0.5).x;
    blade.clump = nearest_clump(sown);
    blade.pull = CLUMP_PULL * blade.clumping * blade.clumping * blade.clumping;
    // A clump's centre may lie beyond the field's edge, where its roots must not pile up.
    let center = sown + blade.clump.offset * species.clump_cell;
    let held = clamp(mix(sown, clamp(center, -edge, edge), blade.pull), -edge, edge);
    let pulled = mix(sown, center, blade.pull);
    let wrapped = pulled - grid.size * round(pulled / grid.size);
    let at = select(held, wrapped, field_wraps());
    blade.uv = at / grid.size + 0.5;
    blade.root = vec3f(at.x, terrain_height(at), at.y);
    blade.ground_normal = normal_under(at);
    blade.turn = turn_on(blade.ground_normal);
    return blade;
}

fn is_too_steep(normal: vec3f, least_rise: f32) -> bool {
    return HAS_RULES && normal.y < least_rise;
}

// The `index`-th blade of a tile.
fn plant(tile: vec2u, dither: f32, index: u32) -> Planting {
    // A clump is a mound with a height of its own, which falls off from its centre.
    const MOUND_VARIATION = 1.1;
    const MOUND_PEAK = 0.8;
    const MOUND_FALLOFF = 1.9;
    let grid = species.grid;
    let run_start = square_hash(grid, tile, 0u) % (PATCH_BLADES - TILE_BLADES + 1u);
    let own = patch_blade(run_start + index);
    var blade: Planting;
    if is_on_surface(grid) {
        blade = place_on_surface(own, tile, index);
    } else {
        blade = place_on_terrain(own, tile);
    }
    blade.variation = filtered(variation_map, blade.uv).x;
    let rank = (f32(index) + dither) / f32(TILE_BLADES);
    blade.rank = rank * grid.full_density / max(sample_exactly(density_map, blade.uv), 1e-20);
    let peak = MOUND_VARIATION * blade.clump.traits.x + MOUND_PEAK;
    let mound = clamp(peak - MOUND_FALLOFF * length(blade.clump.offset), -1.0, 1.0);
    let clump_scale = 1.0 + CLUMP_SPREAD * blade.clumping * mound;
    let own_scale = 1.0 + BLADE_SPREAD * blade.variation * blade.own.length;
    blade.length = filtered(height_map, blade.uv).x * clump_scale * own_scale;
    if is_too_steep(blade.ground_normal, species.least_rise) || is_in_prop(blade.root, blade.length) {
        blade.rank = max(blade.rank, 1.0);
    }
    return blade;
}

fn normal_under(at: vec2f) -> vec3f {
    if scene.is_flat != 0u {
        return UP;
    }
    // The slope is taken from within the field, because the mirrored ground beyond meets it in a crease.
    let inner = max(scene.terrain_size / 2.0 - SLOPE_SPAN, vec2f(0.0));
    let is_on_map = all(abs(at) <= scene.terrain_size / 2.0);
    return terrain_normal(select(at, clamp(at, -inner, inner), is_on_map), SLOPE_SPAN);
}

fn curve_of(blade: Planting) -> BladeCurve {
    // In a clump, a blade's own facing gives way to one that is outward, and to one that the whole clump shares. The
    // shared one fades as the clumping nears `SHARED_FACING_END`.
    const OWN_FACING_LOSS = 0.6;
    const CLUMP_FACING = 1.5;
    const OUTWARD_FACING = 2.6;
    const SHARED_FACING = 0.9;
    const SHARED_FACING_END = 1.15;
    // These are factors on the bend. Blades bend more toward the rim of a clump.
    const BEND_VARIATION = 0.9;
    const CENTER_BEND = 0.45;
    const RIM_BEND_GAIN = 1.35;
    // A ripple runs downwind through the slow sway. Its wavelength is in metres.
    const RIPPLE_WAVELENGTH = 3.0;
    const CLUMP_PHASE = 1.5;
    // Amplitudes are shares of the wind's pressure, and frequencies are in radians a second. A phase is a factor on the
    // blade's own.
    const SLOW_SWAY_AMPLITUDE = 0.13;
    const SLOW_SWAY_FREQUENCY = 2.9;
    const SLOW_SWAY_PHASE = 0.35;
    const FAST_SWAY_AMPLITUDE = 0.08;
    const FAST_SWAY_FREQUENCY = 5.3;
    const SIDE_SWAY_AMPLITUDE = 0.14;
    const SIDE_SWAY_FREQUENCY = 2.3;
    const FLUTTER_AMPLITUDE = 0.22;
    const FLUTTER_FREQUENCY = 9.0;
    const FLUTTER_PHASE = 3.0;

    let own = blade.own;
    let at = blade.root.xz;
    var curve: BladeCurve;
    curve.length = blade.length;
    curve.ground_normal = blade.ground_normal;
    curve.turn = blade.turn;
    let combed = on_ground(filtered(lean_direction_map, blade.uv).xy);
    curve.lean = to_blade(combed, blade.turn) * filtered(lean_map, blade.uv).x;
    let shared_facing = SHARED_FACING * blade.clump.traits.zw * (SHARED_FACING_END - blade.clumping);
    let splay = -OUTWARD_FACING * blade.clump.offset + shared_facing;
    let own_facing = own.facing * (1.0 - OWN_FACING_LOSS * blade.clumping);
    let heading = own_facing + CLUMP_FACING * blade.clumping * splay + LEAN_COMBING * curve.lean;
    curve.facing = unit_or(on_ground(heading), vec3f(1.0, 0.0, 0.0)).xz;
    let rim = length(blade.clump.offset);
    let own_bend = 1.0 + BEND_VARIATION * blade.variation * own.bend;
    let clump_bend = mix(1.0, CENTER_BEND + RIM_BEND_GAIN * rim, blade.clumping);
    curve.bend = own.kind * filtered(bend_map, blade.uv).x * (own_bend * clump_bend);

    curve.pressure = wind_pressure(at) * species.wind_yield;
    let phase = PI * own.phase;
    let ripple = 2.0 * PI * fract(dot(at, wind.direction) / RIPPLE_WAVELENGTH) + CLUMP_PHASE * blade.clump.traits.y;
    let slow_sway = SLOW_SWAY_AMPLITUDE * oscillation(SLOW_SWAY_FREQUENCY, SLOW_SWAY_PHASE * phase - ripple);
    let sway = slow_sway + FAST_SWAY_AMPLITUDE * oscillation(FAST_SWAY_FREQUENCY, phase);
    let side_sway = SIDE_SWAY_AMPLITUDE * oscillation(SIDE_SWAY_FREQUENCY, 2.0 * phase);
    let downwind = to_blade(on_ground(wind.direction), blade.turn);
    curve.wind = curve.pressure * (downwind * (1.0 + sway) + quarter_turn(downwind) * side_sway);
    let flutter_frequency = round((FLUTTER_FREQUENCY + 2.0 * own.shade) / FREQUENCY_STEP) * FREQUENCY_STEP;
    let flutter = oscillation(flutter_frequency, FLUTTER_PHASE * phase);
    curve.flutter = curve.pressure * FLUTTER_AMPLITUDE * curve.facing * flutter;
    return curve;
}

// How much of the wind's angle, and of the lean's, a blade takes at a point along it.
fn wind_weight(along: f32) -> f32 {
    const AT_ROOT = 0.15;
    const RISE = 1.75;
    const EASING = 0.6;
    return AT_ROOT + along * (RISE - EASING * along);
}

fn lean_weight(along: f32) -> f32 {
    const RISE = 0.45;
    return 1.0 + RISE * along;
}

// A tilt is an angle from the vertical, as a vector on the ground. This is the direction that it gives.
fn tilted(tilt: vec2f) -> vec3f {
    // Whatever is added up, a blade at most hangs down and never curls under. So angles are compressed past a knee.
    const KNEE = 1.5;
    const COMPRESSION = 0.6;
    let asked = max(length(tilt), 1e-6);
    let excess = max(asked - KNEE, 0.0);
    let angle = asked - excess + excess / (1.0 + COMPRESSION * excess);
    return on_ground(tilt * (sin(angle) / asked)) + UP * cos(angle);
}

// The nearest direction that has at least `least` along a normal. `escape` breaks the tie in a head-on meeting.
fn deflect(direction: vec3f, normal: vec3f, least: f32, escape: vec3f) -> vec3f {
    const ESCAPE_BIAS = 0.02;
    let sideways = direction + ESCAPE_BIAS * escape;
    let needed = min(least, 1.0);
    let tangent = unit_or(sideways - normal * dot(sideways, normal), escape);
    let turned = normal * needed + tangent * sqrt(max(1.0 - needed * needed, 0.0));
    return select(direction, turned, dot(direction, normal) < least);
}

// The direction of the segment that ends at a knot, given where it starts, as an offset from the root.
fn rest_direction(curve: BladeCurve, knot: u32, start: vec3f) -> vec3f {
    let along = (f32(knot) - 0.5) / f32(SEGMENTS);
    let pitch = species.outline[knot].x + dot(species.droop[knot], curve.bend);
    let pushed = curve.lean * lean_weight(along) + curve.wind * wind_weight(along) + curve.flutter * along * along;
    let direction = to_world(tilted(curve.facing * pitch + pushed), curve.turn);
    // A blade that comes down to the ground runs along it.
    const LEAST_RISE = 0.02;
    let height_in_segments = dot(start, curve.ground_normal) * f32(SEGMENTS) / max(curve.length, 1e-6);
    let least = LEAST_RISE - height_in_segments * 0.5;
    return deflect(direction, curve.ground_normal, least, to_world(on_ground(curve.facing), curve.turn));
}
