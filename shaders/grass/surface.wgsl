// These functions place grass on a mesh, and keep it out of the room that props take.
//
// A surface's triangles lie along one line, on which each takes a share for its area and neighbours stay together.
// Its tiles divide that line evenly in Morton order, so a square of the quadtree is one patch of the surface.
// `mesh_table.rs` has the layout of the table.

struct MeshVertex {
    position: vec3f,
    normal: vec3f,
    uv: vec2f,
    color: vec3f,
    // On a plant, the way along the stem.
    along: f32,
}

// A triangle is quartered this often on the way to a point.
const QUARTERINGS = 6u;
const WORD_RANGE = 4294967296.0;
// These masks keep every other bit, pair of bits, nibble and byte, for Morton codes.
const EVEN_BITS = 0x55555555u;
const EVEN_PAIRS = 0x33333333u;
const EVEN_NIBBLES = 0x0f0f0f0fu;
const EVEN_BYTES = 0x00ff00ffu;

fn is_on_surface(grid: TileGrid) -> bool {
    return HAS_SURFACES && (!HAS_FIELDS || grid.has_surface != 0u);
}

fn spread_bits(value: u32) -> u32 {
    var bits = (value | (value << 8u)) & EVEN_BYTES;
    bits = (bits | (bits << 4u)) & EVEN_NIBBLES;
    bits = (bits | (bits << 2u)) & EVEN_PAIRS;
    return (bits | (bits << 1u)) & EVEN_BITS;
}

fn gather_bits(value: u32) -> u32 {
    var bits = value & EVEN_BITS;
    bits = (bits | (bits >> 1u)) & EVEN_PAIRS;
    bits = (bits | (bits >> 2u)) & EVEN_NIBBLES;
    bits = (bits | (bits >> 4u)) & EVEN_BYTES;
    return (bits | (bits >> 8u)) & HALF_WORD_MASK;
}

fn to_morton(at: vec2u) -> u32 {
    return spread_bits(at.x) | (spread_bits(at.y) << 1u);
}

fn from_morton(index: u32) -> vec2u {
    return vec2u(gather_bits(index), gather_bits(index >> 1u));
}

fn load_vertex(first_vertex: u32, index: u32) -> MeshVertex {
    let place = mesh_table[first_vertex + 2u * index];
    let rest = mesh_table[first_vertex + 2u * index + 1u];
    let small = vec4f(unpack2x16snorm(rest.z), unpack2x16snorm(rest.w));
    let color = unpack_shares(place.w).rgb;
    return MeshVertex(bitcast<vec3f>(place.xyz), small.xyz, bitcast<vec2f>(rest.xy), color, small.w);
}

// Where the bounds of a patch start in the table. At a depth there are 4^depth patches.
fn patch_entry(depth: u32, index: u32) -> u32 {
    return species.first_patch + PATCH_WORDS * (pyramid_index(1u << depth, vec2u(0u)) + index);
}

// The triangle whose share of the line holds a place.
fn triangle_at(place: u32) -> u32 {
    let entry = patch_entry(species.patch_depth, place >> (32u - 2u * species.patch_depth));
    var low = mesh_table[entry + 1u].w;
    var high = mesh_table[entry + PATCH_WORDS + 1u].w;
    loop {
        let middle = (low + high + 1u) / 2u;
        let is_reached = mesh_table[middle].w <= place;
        low = select(low, middle, is_reached);
        high = select(middle - 1u, high, is_reached);
        continuing {
            break if low >= high;
        }
    }
    return low;
}

// Two weights of a point in a triangle. Numbers that are near each other give points that are too, and even numbers
// give even points. `jitter` places it within the last quarter.
fn point_in_triangle(share: f32, jitter: vec2f) -> vec2f {
    const SMALLEST_QUARTERS = 1u << (2u * QUARTERINGS);
    const MIDDLE_QUARTER = 3u;
    var digits = min(u32(share * f32(SMALLEST_QUARTERS)), SMALLEST_QUARTERS - 1u);
    var point = select(jitter, 1.0 - jitter, jitter.x + jitter.y > 1.0);
    for (var round = 0u; round < QUARTERINGS; round++) {
        let corner = vec2f(f32(digits & 1u), f32((digits >> 1u) & 1u));
        // The middle quarter stands on its head.
        point = 0.5 * (corner + select(point, -point, (digits & QUARTER_MASK) == MIDDLE_QUARTER));
        digits >>= 2u;
    }
    return point;
}

// UVs repeat, but the edge of the unit square stays where it is.
fn wrap_uv(uv: vec2f) -> vec2f {
    const HALF_SIDE_WITH_SLACK = 0.501;
    return select(fract(uv), uv, abs(uv - 0.5) <= vec2f(HALF_SIDE_WITH_SLACK));
}

// The point of the species' surface that lies a share of the way through a tile.
fn surface_point(tile: vec2u, share: f32, jitter: vec2f) -> MeshVertex {
    let level = species.grid.root_level;
    let within = share * WORD_RANGE * inverse_power_of_four(level);
    // The shift is made in two steps, since at level 0 it is by a whole word.
    let tile_start = (to_morton(tile) << (31u - 2u * level)) << 1u;
    let place = tile_start + u32(within);
    let index = triangle_at(place);
    let corners = mesh_table[index];
    let span = max(mesh_table[index + 1u].w - corners.w, 1u);
    let weights = point_in_triangle((f32(place - corners.w) + fract(within)) / f32(span), jitter);
    let first = load_vertex(species.first_vertex, corners.x);
    let second = load_vertex(species.first_vertex, corners.y);
    let third = load_vertex(species.first_vertex, corners.z);
    return MeshVertex(
        first.position + mat2x3f(second.position - first.position, third.position - first.position) * weights,
        unit_or(first.normal + mat2x3f(second.normal - first.normal, third.normal - first.normal) * weights, UP),
        wrap_uv(first.uv + mat2x2f(second.uv - first.uv, third.uv - first.uv) * weights),
        vec3f(0.0),
        0.0,
    );
}

// The two axes of the side of a box that a normal faces most. Clumps and grain are laid out on that side.
fn side_axes(normal: vec3f) -> mat2x3f {
    let size = abs(normal);
    let faces_x = size.x > max(size.y, size.z);
    let faces_z = !faces_x && size.z > size.y;
    return mat2x3f(select(vec3f(1.0, 0.0, 0.0), UP, faces_x), select(vec3f(0.0, 0.0, 1.0), UP, faces_z));
}

// A place on the ground that stands for a point, for wide patterns that must have no seam.
fn skewed(point: vec3f) -> vec2f {
    const SKEW = 0.7;
    return point.xz + SKEW * point.y;
}

// Whether a blade would stand in a prop. Each prop has a grid of its lowest and highest points.
fn is_in_prop(root: vec3f, length: f32) -> bool {
    // A grid comes after its corner and its scale.
    const HEADER_ENTRIES = 2u;
    var is_inside = false;
    for (var prop = 0u; HAS_RULES && prop < scene.prop_count; prop++) {
        let first = prop * (HEADER_ENTRIES + CLEARANCE_SIDE * CLEARANCE_SIDE);
        let at = (root.xz - clearances[first]) * clearances[first + 1u];
        if all(at >= vec2f(0.0)) && all(at < vec2f(f32(CLEARANCE_SIDE))) {
            let heights = clearances[first + HEADER_ENTRIES + u32(at.y) * CLEARANCE_SIDE + u32(at.x)];
            is_inside = is_inside || (root.y < heights.y && root.y + CLEARED_RISE * length > heights.x);
        }
    }
    return is_inside;
}
