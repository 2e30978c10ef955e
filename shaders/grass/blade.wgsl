// One blade from its tile, the patch and the maps, and the shape that it has while nothing touches it.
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

// The `draw`-th random number of a seed, from -1 up to 1.
fn signed_random(seed: u32, draw: u32) -> f32 {
    return 2.0 * to_unit(hash(seed + draw * 0x9e3779b9u)) - 1.0;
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
    let at = point / species.clump_cell;
    let first = floor(at) - 1.0;
    // In a field that wraps, the cells repeat.
    let columns = first.x + vec3f(0.0, 1.0, 2.0);
    let wrapped = columns - species.clump_counts.x * floor((columns + 0.5) * species.clump_share.x);
    let column_sums = bitcast<vec3u>(vec3i(wrapped)) * X_FACTOR + species.grid.seed;
    var offset = vec2f(9.0);
    var chosen = 0u;
    var row = 0.0;
    loop {
        let cell = first + vec2f(0.0, row);
        let line = cell.y - species.clump_counts.y * floor((cell.y + 0.5) * species.clump_share.y);
        let sums = column_sums + bitcast<u32>(i32(line)) * Y_FACTOR;
        let bits = vec3u(hash(sums.x), hash(sums.y), hash(sums.z));
        let across = vec3f(0.0, 1.0, 2.0) + vec3f(vec3i(bits & vec3u(0xffffu))) * (1.0 / 65535.0) + (cell.x - at.x);
        let along = vec3f(vec3i(bits >> vec3u(16u))) * (1.0 / 65535.0) + (cell.y - at.y);
        let squares = across * across + along * along;
        let least = min(min(squares.x, squares.y), squares.z);
        let is_nearer = least < dot(offset, offset);
        let is_least = squares == vec3f(least);
        offset = select(offset, vec2f(pick(across, is_least), pick(along, is_least)), is_nearer);
        chosen = select(chosen, select(select(bits.z, bits.y, is_least.y), bits.x, is_least.x), is_nearer);
        continuing {
            row += 1.0;
            break if row == 3.0;
        }
    }
    return Clump(offset / max(length(offset), 1.0), unpack4x8snorm(hash(chosen)));
}

fn to_world(vector: vec3f, turn: vec4f) -> vec3f {
    return select(vector, rotate(vector, turn), HAS_RULES);
}

// A direction as it lies on the ground of a blade's own space.
fn to_blade(vector: vec3f, turn: vec4f) -> vec2f {
    return to_world(vector, turn * vec4f(-1.0, -1.0, -1.0, 1.0)).xz;
}

// The shortest turn from the vertical to the way in which a blade grows.
fn turn_on(normal: vec3f) -> vec4f {
    let stem = unit_or(mix(normal, UP, species.upright), normal);
    let turn = vec4f(stem.z, 0.0, -stem.x, 1.0 + stem.y);
    return select(vec4f(1.0, 0.0, 0.0, 0.0), turn * inverseSqrt(max(dot(turn, turn), 1e-12)), dot(turn, turn) > 1e-10);
}

// Roots on a surface stay where they are sown, since a pull toward a clump would take them off it.
fn place_on_surface(own: PatchBlade, tile: vec2u, index: u32) -> Planting {
    var blade: Planting;
    let seed = square_hash(species.grid, tile, 1u);
    let jitter = 0.5 + 0.5 * vec2f(signed_random(seed + index, 1u), signed_random(seed + index, 2u));
    // Steps of the golden ratio leave no gaps along a line.
    let site = surface_point(tile, to_unit(seed + index * 0x9e3779b9u), jitter);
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
    let at = select(held, pulled - grid.size * round(pulled / grid.size), field_wraps());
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
    let grid = species.grid;
    let own = patch_blade(square_hash(grid, tile, 0u) % (PATCH_BLADES - TILE_BLADES + 1u) + index);
    var blade: Planting;
    if is_on_surface(grid) {
        blade = place_on_surface(own, tile, index);
    } else {
        blade = place_on_terrain(own, tile);
    }
    blade.variation = filtered(variation_map, blade.uv).x;
    let rank = (f32(index) + dither) / f32(TILE_BLADES);
    blade.rank = rank * grid.full_density / max(sample_exactly(density_map, blade.uv), 1e-20);
    let mound = clamp(1.1 * blade.clump.traits.x + 0.8 - 1.9 * length(blade.clump.offset), -1.0, 1.0);
    let stature = 1.0 + CLUMP_SPREAD * blade.clumping * mound;
    let individual = 1.0 + BLADE_SPREAD * blade.variation * blade.own.length;
    blade.length = filtered(height_map, blade.uv).x * stature * individual;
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
    let own = blade.own;
    let at = blade.root.xz;
    var curve: BladeCurve;
    curve.length = blade.length;
    curve.ground_normal = blade.ground_normal;
    curve.turn = blade.turn;
    let combed = on_ground(filtered(lean_direction_map, blade.uv).xy);
    curve.lean = to_blade(combed, blade.turn) * filtered(lean_map, blade.uv).x;
    let splay = -2.6 * blade.clump.offset + 0.9 * blade.clump.traits.zw * (1.15 - blade.clumping);
    let heading = own.facing * (1.0 - 0.6 * blade.clumping) + 1.5 * blade.clumping * splay + 2.2 * curve.lean;
    curve.facing = unit_or(on_ground(heading), vec3f(1.0, 0.0, 0.0)).xz;
    let rim = length(blade.clump.offset);
    let arch = (1.0 + 0.9 * blade.variation * own.bend) * mix(1.0, 0.45 + 1.35 * rim, blade.clumping);
    curve.bend = own.kind * filtered(bend_map, blade.uv).x * arch;

    curve.pressure = wind_pressure(at) * species.wind_yield;
    let phase = PI * own.phase;
    let ripple = 2.0 * PI * fract(dot(at, wind.direction) / 3.0) + 1.5 * blade.clump.traits.y;
    let sway = 0.13 * oscillation(2.9, 0.35 * phase - ripple) + 0.08 * oscillation(5.3, phase);
    let swerve = 0.14 * oscillation(2.3, 2.0 * phase);
    let downwind = to_blade(on_ground(wind.direction), blade.turn);
    curve.wind = curve.pressure * (downwind * (1.0 + sway) + quarter_turn(downwind) * swerve);
    let flutter_frequency = round((9.0 + 2.0 * own.shade) / FREQUENCY_STEP) * FREQUENCY_STEP;
    curve.flutter = curve.pressure * 0.22 * curve.facing * oscillation(flutter_frequency, 3.0 * phase);
    return curve;
}

// How much of the wind's angle, and of the lean's, a blade takes at a point along it.
fn wind_weight(along: f32) -> f32 {
    return 0.15 + along * (1.75 - 0.6 * along);
}

fn lean_weight(along: f32) -> f32 {
    return 1.0 + 0.45 * along;
}

// A tilt is an angle from the vertical, as a vector on the ground. This is the direction that it gives.
fn tilted(tilt: vec2f) -> vec3f {
    let asked = max(length(tilt), 1e-6);
    // Whatever is added up, a blade at most hangs down and never curls under.
    let excess = max(asked - 1.5, 0.0);
    let angle = asked - excess + excess / (1.0 + 0.6 * excess);
    return on_ground(tilt * (sin(angle) / asked)) + UP * cos(angle);
}

// The nearest direction that has at least `least` along a normal. `escape` breaks the tie in a head-on meeting.
fn deflect(direction: vec3f, normal: vec3f, least: f32, escape: vec3f) -> vec3f {
    let sideways = direction + 0.02 * escape;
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
    let least = 0.02 - dot(start, curve.ground_normal) * f32(SEGMENTS) / max(curve.length, 1e-6) * 0.5;
    return deflect(direction, curve.ground_normal, least, to_world(on_ground(curve.facing), curve.turn));
}
