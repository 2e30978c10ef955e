// These functions lay bricks and hexagons. A bond gives the brick that holds a point: its centre, and its half size, in
// texture units. The functions after the bonds give that brick its height, its mask and its random numbers.

// Steps of the golden ratio keep the joints of neighbouring courses apart. Both numbers are in bricks.
const COURSE_SHIFT = 0.382;
const COURSE_JITTER = 0.3;
// A basket or a herringbone repeats after this many squares, of which a brick takes two.
const SQUARES_PER_REPEAT = 4.0;

// A course of equal bricks, shifted by so many bricks.
fn course(p: vec2f, counts: vec2f, shift: f32) -> vec4f {
    let cell = floor(p * counts - vec2f(shift, 0.0));
    return vec4f((cell + 0.5 + vec2f(shift, 0.0)) / counts, 0.5 / counts);
}

fn row_of(p: vec3f, counts: vec3f) -> f32 {
    return min(floor(fract(p.y) * counts.y), counts.y - 1.0);
}

fn bond_stack(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    return course(fract(p.xy), counts.xy, 0.0);
}

fn bond_running(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    return course(fract(p.xy), counts.xy, fract(row_of(p, counts) * offset));
}

fn bond_random(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let row = row_of(p, counts);
    let shift = fract(row * COURSE_SHIFT + COURSE_JITTER * cell_random(vec2f(-1.0, row), seed).x);
    return course(fract(p.xy), counts.xy, shift);
}

// Courses of stretchers and of headers by turns.
fn bond_english(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let odd = 2.0 * fract(row_of(p, counts) * 0.5);
    return course(fract(p.xy), counts.xy * vec2f(1.0 + odd, 1.0), odd * 0.5);
}

// Stretchers and headers by turns in each course.
fn bond_flemish(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let pair = course(fract(p.xy), counts.xy, fract(row_of(p, counts) * 0.5));
    // The header is the last third of a pair.
    let is_header = fract(p.x) > pair.x + pair.z / 3.0;
    let center = pair.x + pair.z * select(-1.0, 2.0, is_header) / 3.0;
    let half_length = pair.z * select(2.0, 1.0, is_header) / 3.0;
    return vec4f(center, pair.y, half_length, pair.w);
}

// A joint that strays from a whole number. `name` tells it from the others, and `counts.z` is the unevenness.
fn strayed(whole: f32, name: vec2f, counts: vec3f, seed: f32) -> f32 {
    // It is less than one brick, so that joints never cross.
    const STRAY_RANGE = 0.8;
    return whole + (cell_random(name, seed).x - 0.5) * STRAY_RANGE * counts.z;
}

// The two strayed joints round `x` on one line of `count` joints, and the index of the first.
fn joints_around(x: f32, count: f32, line: f32, counts: vec3f, seed: f32) -> vec3f {
    const NEVER_REPEATS = 1e6;
    let near = round(x);
    let near_name = wrap_cell(vec2f(near, line), vec2f(count, NEVER_REPEATS));
    let index = near - f32(x < strayed(near, near_name, counts, seed));
    let names = wrap_cell(vec2f(index, index + 1.0), vec2f(count));
    let start = strayed(index, vec2f(names.x, line), counts, seed);
    let end = strayed(index + 1.0, vec2f(names.y, line), counts, seed);
    return vec3f(start, end, names.x);
}

fn brick_between(start: vec2f, end: vec2f, counts: vec2f) -> vec4f {
    return vec4f(start + end, end - start) / (2.0 * counts).xyxy;
}

fn bond_uneven(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let q = fract(p.xy) * counts.xy;
    let course = joints_around(q.y, counts.y, 0.0, counts, seed);
    let shift = fract(course.z * COURSE_SHIFT + COURSE_JITTER * cell_random(vec2f(-1.0, course.z), seed).x);
    let brick = joints_around(q.x - shift, counts.x, course.z + 1.0, counts, seed).xy + shift;
    return brick_between(vec2f(brick.x, course.x), vec2f(brick.y, course.y), counts.xy);
}

// The left and the top joint of a slab. Each joint runs past two slabs, and ends on one that runs the other way.
fn slab_corner(slab: vec2f, counts: vec3f, seed: f32) -> vec2f {
    let odd = 2.0 * fract(0.5 * (slab.x + slab.y));
    let left = wrap_cell(slab - vec2f(0.0, odd), counts.xy);
    let top = wrap_cell(slab - vec2f(1.0 - odd, 0.0), counts.xy);
    return vec2f(strayed(slab.x, left, counts, seed), strayed(slab.y, top, counts, seed));
}

fn bond_paving(p: vec3f, any_counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let counts = vec3f(2.0 * ceil(0.5 * any_counts.xy), any_counts.z);
    let q = fract(p.xy) * counts.xy;
    // One joint runs through the nearest corner of the grid, and says on which side to look for the other.
    let corner = round(q);
    let is_odd = fract(0.5 * (corner.x + corner.y)) > 0.25;
    let through = select(vec2f(0, 1), vec2f(1, 0), is_odd);
    let side = corner - through * vec2f(q < slab_corner(corner, counts, seed));
    let slab = side - through.yx * vec2f(q < slab_corner(side, counts, seed));
    var start = slab_corner(slab, counts, seed);
    var end = vec2f(slab_corner(slab + vec2f(1, 0), counts, seed).x, slab_corner(slab + vec2f(0, 1), counts, seed).y);

    // Some slabs are cut in two across their length.
    const EARLIEST_CUT = 0.35;
    const CUT_RANGE = 0.3;
    // Rounding must not decide which way a square slab is cut.
    const SQUARE_TOLERANCE = 1e-4;
    let random = cell_random(wrap_cell(slab, counts.xy), seed);
    let size = (end - start) / counts.xy;
    let is_longer_side = vec2(size.x > size.y + SQUARE_TOLERANCE, size.x <= size.y + SQUARE_TOLERANCE);
    let is_cut = is_longer_side & vec2(random.y < 0.5 * counts.z);
    let cut = mix(start, end, EARLIEST_CUT + CUT_RANGE * random.z);
    start = select(start, cut, is_cut & (q >= cut));
    end = select(end, cut, is_cut & (q < cut));
    return brick_between(start, end, counts.xy);
}

// A brick of two squares, from the square that holds the point and the step to the other one.
fn domino(cell: vec2f, other: vec2f, squares: vec2f) -> vec4f {
    return vec4f((cell + 0.5 + other / 2.0) / squares, (0.5 + abs(other) / 2.0) / squares);
}

fn bond_basket(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let cell = floor(fract(p.xy) * counts.xy * SQUARES_PER_REPEAT);
    let block = floor(cell * 0.5);
    let is_odd = fract((block.x + block.y) * 0.5) > 0.25;
    let axis = select(vec2f(1, 0), vec2f(0, 1), is_odd);
    let other = axis * (1.0 - 2.0 * (cell - 2.0 * block));
    return domino(cell, other, counts.xy * SQUARES_PER_REPEAT);
}

fn bond_herringbone(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let cell = floor(fract(p.xy) * counts.xy * SQUARES_PER_REPEAT);
    // The phase is x - y modulo 4. Phases 0 and 1 make a level brick, and 2 and 3 an upright one.
    let phase = 4.0 * fract((cell.x + 3.0 * cell.y) * 0.25);
    let level = vec2f(1.0 - 2.0 * phase, 0.0);
    let upright = vec2f(0.0, 2.0 * phase - 5.0);
    return domino(cell, select(level, upright, phase > 1.5), counts.xy * SQUARES_PER_REPEAT);
}

// The offset from the brick's centre, the short way round the tile.
fn brick_offset(p: vec3f, brick: vec4f) -> vec2f {
    return fract(p.xy - brick.xy + 0.5) - 0.5;
}

// The part of the height that a bevel takes away between its foot and `inside` further in.
fn bevel_loss(inside: vec4f, bevel: f32) -> vec4f {
    let left = 1.0 - saturate(inside * (1.0 / max(bevel, 1e-9)));
    return (1.0 - left * left * left) * (bevel / 3.0);
}

// `edge` is the distance inward from the tile's edge, and `extent` the pixel's across that edge.
fn tile_height(edge: f32, extent: vec2f, span: vec4f, mask: f32, mortar: f32, any_bevel: f32) -> f32 {
    let bevel = max(any_bevel, 0.0);
    let pixel = shorter_step(span);
    let left = 1.0 - saturate((edge + pixel / 2.0) / (bevel + pixel));
    // A bevel that hides in a pixel only takes its volume from the mask, on both sides of the joint.
    let width = pixel_width(extent);
    let losses = bevel_loss(vec2f(edge, -edge - mortar).xxyy + vec4f(0.5, -0.5, 0.5, -0.5) * width, bevel);
    let narrow = saturate(mask - dot(losses, vec4f(1, -1, 1, -1)) / width);
    return mix(narrow, 1.0 - left * left, saturate(bevel / width - 1.0));
}

// The distance inward from the edge of a box with round corners, and the direction across that edge.
fn box_edge(offset: vec2f, half: vec2f, radius: f32) -> vec3f {
    let beyond = abs(offset) - half + radius;
    let outside = max(beyond, vec2f(0));
    let inward = radius - length(outside) - min(max(beyond.x, beyond.y), 0.0);
    let side = select(vec2f(1, 0), vec2f(0, 1), beyond.y > beyond.x);
    let from_corner = sign(offset) * outside / max(length(outside), 1e-12);
    return vec3f(inward, select(side, from_corner, all(beyond > vec2f(0))));
}

// The height and the mask.
fn brick_surface(p: vec3f, span: vec4f, brick: vec4f, mortar: f32, bevel: f32, rounding: f32) -> vec3f {
    let offset = brick_offset(p, brick);
    let half = brick.zw - mortar / 2.0;
    let per_brick = 0.5 / brick.zw;
    let place = offset * per_brick + 0.5;
    let filled = 1.0 - mortar * per_brick;
    let extents = abs(span) * per_brick.xyxy;
    let square = band_share(place.x, filled.x, extents.xz) * band_share(place.y, filled.y, extents.yw);

    let radius = clamp(rounding, 0.0, max(min(half.x, half.y), 0.0));
    let edge = box_edge(offset, half, radius);
    let extent = extent_along(edge.yz, span);
    let rounded_off = edge_share(box_edge(offset, half, 0.0).x, extent) - edge_share(edge.x, extent);
    let mask = saturate(square - rounded_off);
    return vec3f(tile_height(edge.x, extent, span, mask, mortar, bevel), mask, 0.0);
}

fn brick_local(p: vec3f, brick: vec4f) -> vec3f {
    // A square brick must not count as upright through rounding.
    const LEAST_UPRIGHT_ASPECT = 1.01;
    let local = brick_offset(p, brick) / brick.zw * 0.5 + 0.5;
    return vec3f(select(local, local.yx, brick.w > brick.z * LEAST_UPRIGHT_ASPECT), 0.0);
}

// A centre names its brick. The grid is offset by an odd amount so that no centre lies on a line of it.
fn brick_random(p: vec3f, brick: vec4f, counts: vec3f, seed: f32) -> vec3f {
    const CELLS_PER_COUNT = 8.0;
    const GRID_OFFSET = 0.2371;
    let cell = floor(brick.xy * counts.xy * CELLS_PER_COUNT + GRID_OFFSET);
    return cell_random(wrap_cell(cell, counts.xy * CELLS_PER_COUNT), seed).xyz;
}

// The offset from the centre of a hexagon of width 1, and the hexagon's index.
fn hexagon_cell(p: vec3f, counts: vec3f) -> vec4f {
    let q = fract(p.xy) * counts.xy;
    let stretch = vec2f(1.0, sqrt(3.0));
    let even = round(q);
    let odd = floor(q) + 0.5;
    let center = select(even, odd, length((q - odd) * stretch) < length((q - even) * stretch));
    return vec4f((q - center) * stretch, wrap_cell(center * 2.0, counts.xy * 2.0));
}

// The height and the mask. A hexagon is where three families of bands cross.
fn hexagon_surface(p: vec3f, span: vec4f, counts: vec3f, mortar: f32, bevel: f32) -> vec3f {
    let scale = counts.xy * vec2f(1.0, sqrt(3.0));
    let normals = mat3x2f(vec2f(1.0, 0.0), vec2f(0.5, sqrt(0.75)), vec2f(-0.5, sqrt(0.75)));
    let offsets = abs(hexagon_cell(p, counts).xy * normals);
    let across = abs((span.xy * scale) * normals);
    let down = abs((span.zw * scale) * normals);
    let first = vec3f(offsets.x, across.x, down.x);
    let second = vec3f(offsets.y, across.y, down.y);
    let third = vec3f(offsets.z, across.z, down.z);
    let width = 1.0 - mortar * counts.x;
    let mask = band_share(first.x + 0.5, width, first.yz) * band_share(second.x + 0.5, width, second.yz)
        * band_share(third.x + 0.5, width, third.yz);

    let slanted = select(second, third, third.x > second.x);
    let nearest = select(first, slanted, slanted.x > first.x);
    let edge = (0.5 - nearest.x) / counts.x - mortar / 2.0;
    return vec3f(tile_height(edge, nearest.yz / counts.x, span, mask, mortar, bevel), mask, 0.0);
}

fn hexagon_random(cell: vec4f, seed: f32) -> vec3f {
    return cell_random(round(cell.zw), seed).xyz;
}
