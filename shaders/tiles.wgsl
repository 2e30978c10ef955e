// Bricks and hexagons. A bond gives the brick that holds a point: its centre, and its half size, in texture units.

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

// Steps of the golden ratio keep the joints of neighbouring courses apart.
fn bond_random(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let row = row_of(p, counts);
    return course(fract(p.xy), counts.xy, fract(row * 0.382 + 0.3 * cell_random(vec2f(-1.0, row), seed).x));
}

// Courses of stretchers and of headers by turns.
fn bond_english(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let odd = row_of(p, counts) % 2.0;
    return course(fract(p.xy), counts.xy * vec2f(1.0 + odd, 1.0), odd * 0.5);
}

// Stretchers and headers by turns in each course.
fn bond_flemish(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let pair = course(fract(p.xy), counts.xy, row_of(p, counts) % 2.0 * 0.5);
    let is_header = fract(p.x) > pair.x + pair.z / 3.0;
    return vec4f(pair.x + pair.z * select(-1.0, 2.0, is_header) / 3.0, pair.y, pair.z * select(2.0, 1.0, is_header) / 3.0, pair.w);
}

// A brick of two squares, from the square that holds the point and the step to the other one.
fn domino(cell: vec2f, other: vec2f, squares: vec2f) -> vec4f {
    return vec4f((cell + 0.5 + other / 2.0) / squares, (0.5 + abs(other) / 2.0) / squares);
}

fn bond_basket(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let cell = floor(fract(p.xy) * counts.xy * 4.0);
    let block = floor(cell / 2.0);
    let axis = select(vec2f(1, 0), vec2f(0, 1), (block.x + block.y) % 2.0 > 0.5);
    return domino(cell, axis * (1.0 - 2.0 * (cell - 2.0 * block)), counts.xy * 4.0);
}

fn bond_herringbone(p: vec3f, counts: vec3f, offset: f32, seed: f32) -> vec4f {
    let cell = floor(fract(p.xy) * counts.xy * 4.0);
    let step = (cell.x + 3.0 * cell.y) % 4.0;
    let other = select(vec2f(1.0 - 2.0 * step, 0.0), vec2f(0.0, 2.0 * step - 5.0), step > 1.5);
    return domino(cell, other, counts.xy * 4.0);
}

// The offset from the brick's centre, the short way round the tile.
fn brick_offset(p: vec3f, brick: vec4f) -> vec2f {
    return fract(p.xy - brick.xy + 0.5) - 0.5;
}

fn brick_edge(p: vec3f, brick: vec4f, mortar: f32, rounding: f32) -> f32 {
    let half = brick.zw - mortar / 2.0;
    let radius = clamp(rounding, 0.0, max(min(half.x, half.y), 0.0));
    let beyond = abs(brick_offset(p, brick)) - half + radius;
    return radius - length(max(beyond, vec2f(0))) - min(max(beyond.x, beyond.y), 0.0);
}

fn brick_local(p: vec3f, brick: vec4f) -> vec3f {
    let local = brick_offset(p, brick) / brick.zw * 0.5 + 0.5;
    return vec3f(select(local, local.yx, brick.w > brick.z * 1.01), 0.0);
}

// A centre names its brick. The grid is offset by an odd amount so that no centre lies on a line of it.
fn brick_random(p: vec3f, brick: vec4f, counts: vec3f, seed: f32) -> vec3f {
    return cell_random(wrap_cell(floor(brick.xy * counts.xy * 8.0 + 0.2371), counts.xy * 8.0), seed).xyz;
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

fn hexagon_edge(cell: vec4f, counts: vec3f, mortar: f32) -> f32 {
    let offset = abs(cell.xy);
    return (0.5 - max(offset.x, dot(offset, vec2f(0.5, sqrt(0.75))))) / counts.x - mortar / 2.0;
}

fn hexagon_random(cell: vec4f, seed: f32) -> vec3f {
    return cell_random(round(cell.zw), seed).xyz;
}

fn tile_height(edge: f32, bevel: f32, pixel: f32) -> f32 {
    let left = 1.0 - saturate((edge + pixel / 2.0) / (max(bevel, 0.0) + pixel));
    return 1.0 - left * left;
}
