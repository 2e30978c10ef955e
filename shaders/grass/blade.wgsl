// One blade from its tile, the patch and the maps, and the shape that it has while nothing touches it.

@group(1) @binding(0) var<uniform> species: Species;
@group(1) @binding(1) var<storage, read> patch_blades: array<PatchBlade>;
@group(1) @binding(2) var density_map: texture_2d<f32>;
@group(1) @binding(3) var height_map: texture_2d<f32>;
@group(1) @binding(4) var width_map: texture_2d<f32>;
@group(1) @binding(5) var bend_map: texture_2d<f32>;
@group(1) @binding(6) var lean_direction_map: texture_2d<f32>;
@group(1) @binding(7) var lean_map: texture_2d<f32>;
@group(1) @binding(8) var variation_map: texture_2d<f32>;
@group(1) @binding(9) var clumping_map: texture_2d<f32>;
@group(1) @binding(10) var color_map: texture_2d<f32>;

const SLOPE_SPAN = 0.1;

struct Blade {
    // Among the blades that grow here. From 1 on, this one does not.
    rank: f32,
    root: vec3f,
    ground_normal: vec3f,
    length: f32,
    width: f32,
    facing: vec2f,
    // The weight of each type's droop.
    bend: vec4f,
    twist: f32,
    lean: vec2f,
    wind: vec2f,
    flutter: vec2f,
    color: vec3f,
    tip: vec4f,
    // From -1 on the side of its clump that is away from the sun, to 1 on the sunny side.
    exposure: f32,
    // How much denser the leaves are around it than in the sward at large.
    crowding: f32,
}

struct Clump {
    // From the point to the clump's centre, in clump sizes and no longer than 1.
    offset: vec2f,
    // Each from -1 to 1.
    traits: vec4f,
}

fn filtered(map: texture_2d<f32>, uv: vec2f) -> vec4f {
    return textureSampleLevel(map, clamped, uv, 0.0);
}

fn nearest_clump(point: vec2f) -> Clump {
    let at = point / species.clump_size;
    var offset = vec2f(9.0);
    var chosen = 0u;
    for (var neighbour = 0; neighbour < 9; neighbour++) {
        let cell = floor(at) + vec2f(f32(neighbour % 3 - 1), f32(neighbour / 3 - 1));
        let bits = hash_cell(vec2i(cell), species.seed);
        let candidate = cell + unpack2x16unorm(bits) - at;
        let is_nearer = dot(candidate, candidate) < dot(offset, offset);
        offset = select(offset, candidate, is_nearer);
        chosen = select(chosen, bits, is_nearer);
    }
    return Clump(offset / max(length(offset), 1.0), unpack4x8snorm(hash(chosen)));
}

fn heading(vector: vec2f) -> vec2f {
    return unit_or(level(vector), vec3f(1.0, 0.0, 0.0)).xz;
}

fn plant(sprout: Sprout, time: f32) -> Blade {
    let own = patch_blades[sprout.patch_index];
    let sown = (vec2f(sprout.tile) + own.position) * species.tile_size - species.size / 2.0;
    let clumping = filtered(clumping_map, sown / species.size + 0.5).x;
    let clump = nearest_clump(sown);
    let pull = CLUMP_PULL * clumping * clumping * clumping * species.clump_size;
    // A clump's centre may lie beyond the field's edge, where its roots must not pile up.
    let centre = clamp(sown + clump.offset * species.clump_size, -species.size / 2.0, species.size / 2.0);
    let at = clamp(mix(sown, centre, pull / species.clump_size), -species.size / 2.0, species.size / 2.0);
    let uv = at / species.size + 0.5;
    let variation = filtered(variation_map, uv).x;
    let rim = length(clump.offset);

    var blade: Blade;
    blade.rank = sprout.rank * species.full_density / max(sample_exactly(density_map, uv), 1e-20);
    blade.root = vec3f(at.x, terrain_height(at), at.y);
    blade.ground_normal = UP;
    if land.is_flat == 0u {
        // The slope is taken from within the field, because the mirrored ground beyond meets it in a crease.
        let inner = max(land.size / 2.0 - SLOPE_SPAN, vec2f(0.0));
        let is_on_map = all(abs(at) <= land.size / 2.0);
        blade.ground_normal = terrain_normal(select(at, clamp(at, -inner, inner), is_on_map), SLOPE_SPAN);
    }
    let stature = 1.0 + CLUMP_SPREAD * clumping * clamp(1.1 * clump.traits.x + 0.8 - 1.9 * rim, -1.0, 1.0);
    blade.length = filtered(height_map, uv).x * stature * (1.0 + BLADE_SPREAD * variation * own.length);
    blade.width = filtered(width_map, uv).x * (1.0 + BLADE_SPREAD * variation * own.width);
    blade.lean = filtered(lean_direction_map, uv).xy * filtered(lean_map, uv).x;
    let splay = -2.6 * clump.offset + 0.9 * clump.traits.zw * (1.15 - clumping);
    blade.facing = heading(own.facing * (1.0 - 0.6 * clumping) + 1.5 * clumping * splay + 2.2 * blade.lean);
    let arch = (1.0 + 0.9 * variation * own.bend) * mix(1.0, 0.45 + 1.35 * rim, clumping);
    blade.bend = own.kind * filtered(bend_map, uv).x * arch;
    blade.twist = own.twist * 1.6 * variation;

    let pressure = wind_pressure(at, time) * species.wind_yield;
    let phase = PI * own.phase;
    let ripple = dot(at, land.wind_direction) * 2.1 + 1.5 * clump.traits.y;
    let sway = 0.13 * sin(2.9 * time - ripple + 0.35 * phase) + 0.08 * sin(5.3 * time + phase);
    let across = quarter_turn(land.wind_direction);
    blade.wind = pressure * (land.wind_direction * (1.0 + sway) + across * 0.14 * sin(2.3 * time + 2.0 * phase));
    blade.flutter = pressure * 0.22 * blade.facing * sin((9.0 + 2.0 * own.shade) * time + 3.0 * phase);

    var color = filtered(color_map, uv).rgb;
    if species.has_palette != 0u {
        color = species.palette[u32((own.palette_pick * 0.5 + 0.5) * f32(PALETTE_SIZE)) % PALETTE_SIZE].rgb;
    }
    let warmth = 0.4 * variation * own.dryness + 0.45 * clumping * clump.traits.y;
    let brightness = 1.0 + 0.45 * variation * own.shade + 0.35 * clumping * clump.traits.z;
    // A few blades are withered, and take the tip's colour all the way down.
    let withered = smoothstep(0.86, 1.0, own.dryness) * min(4.0 * variation * species.tip.a, 1.0);
    color.r = max(color.r + warmth * (0.15 * color.r + 0.5 * max(color.g - color.r, 0.0)), 0.0);
    let lush = lushness(at, species.clump_size, variation);
    blade.color = mix(windswept(color, pressure), species.tip.rgb, withered) * brightness * lush;
    blade.tip = vec4f(species.tip.rgb * lush, saturate(species.tip.a * (1.0 + 1.5 * warmth)));
    blade.exposure = min(2.0 * clumping, 1.0) * clamp(-2.0 * dot(clump.offset, land.to_sun.xz), -1.0, 1.0);
    blade.crowding = 1.0 + 3.5 * pull / species.clump_size * (1.0 - 0.6 * rim);
    return blade;
}

// The nearest direction that has at least `least` along a normal. `escape` breaks the tie in a head-on meeting.
fn deflect(direction: vec3f, normal: vec3f, least: f32, escape: vec3f) -> vec3f {
    let along = dot(direction, normal);
    let sideways = direction + 0.02 * escape;
    let needed = min(least, 1.0);
    let turned = normal * needed
        + unit_or(sideways - normal * dot(sideways, normal), escape) * sqrt(max(1.0 - needed * needed, 0.0));
    return select(direction, turned, along < least);
}

// The direction of the segment that ends at a knot, given where it starts, as an offset from the root.
fn rest_direction(blade: Blade, knot: u32, start: vec3f) -> vec3f {
    let along = (f32(knot) - 0.5) / f32(SEGMENTS);
    let pitch = species.outline[knot].x + dot(species.droop[knot], blade.bend);
    let pushed = blade.lean * lean_weight(along) + blade.wind * wind_weight(along) + blade.flutter * along * along;
    let direction = tilted(blade.facing * pitch + pushed);
    // A blade that comes down to the ground runs along it.
    let least = 0.02 - dot(start, blade.ground_normal) * f32(SEGMENTS) / max(blade.length, 1e-6) * 0.5;
    return deflect(direction, blade.ground_normal, least, level(blade.facing));
}

// A knot in the pool. Its segment is kept as its difference from the rest direction, so that zero means untouched.
struct Strain {
    now: vec3f,
    before: vec3f,
    // The direction in which an object last left the segment.
    trampled: vec3f,
}

fn unpack_strain(bits: vec4u) -> Strain {
    let shared_word = unpack2x16float(bits.y);
    let now = vec3f(unpack2x16float(bits.x), shared_word.x);
    return Strain(now, vec3f(shared_word.y, unpack2x16float(bits.z)), unpack4x8snorm(bits.w).xyz);
}

fn pack_strain(strain: Strain) -> vec4u {
    return vec4u(
        pack2x16float(strain.now.xy),
        pack2x16float(vec2f(strain.now.z, strain.before.x)),
        pack2x16float(strain.before.yz),
        pack4x8snorm(vec4f(strain.trampled, 0.0)),
    );
}

// The root never moves, so its place in the pool holds the state of the whole blade: x is whether it is awake, and
// y the steps since it was last touched. The other knots of a sleeping blade hold nothing of use.
fn pool_index(pool_blade: u32, knot: u32) -> u32 {
    return (pool_blade / TILE_BLADES * KNOTS + knot) * TILE_BLADES + pool_blade % TILE_BLADES;
}
