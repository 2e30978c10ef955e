// These functions make Voronoi cells round one jittered point in each square of a tiling grid. One search finds the
// nearest point, and a second finds the distance to its cell's border.

// The 4×4 squares round a point are searched a row at a time.
struct VoronoiSearch {
    // The first square, and the way to it.
    first: vec2f,
    offset: vec2f,
    column_sums: vec4u,
}

// The offsets to the points of one row.
struct VoronoiRow {
    x: vec4f,
    y: vec4f,
}

const VORONOI_COLUMNS = vec4f(0, 1, 2, 3);
const VORONOI_ROWS = 4.0;
// A search starts from this distance, in squares, which is beyond all that it looks at.
const VORONOI_FAR = 9.0;

fn voronoi_search(p: vec3f, count: vec3f, seed: f32) -> VoronoiSearch {
    // The hash of 0 is 0, which would put the first point of seed 0 in its square's corner.
    const HASH_OFFSET = 0x632be5abu;
    // This centres the four squares on the point.
    const SEARCH_REACH = 1.5;
    let q = p.xy * count.xy;
    let first = floor(q - SEARCH_REACH);
    let columns = first.x + VORONOI_COLUMNS;
    let wrapped = columns - count.x * floor((columns + 0.5) / count.x);
    let column_sums = vec4u(vec4i(wrapped)) * AXIS_FACTORS.x + seed_sum(seed) + HASH_OFFSET;
    return VoronoiSearch(first, first - q, column_sums);
}

fn voronoi_row(search: VoronoiSearch, row: f32, count: vec3f, jitter: f32) -> VoronoiRow {
    let line = wrap_cell(search.first + row, count.xy).y;
    let hashes = scramble(search.column_sums + u32(i32(line)) * AXIS_FACTORS.y);
    let random_x = vec4f(vec4i(hashes >> vec4u(HALF_HASH_BITS))) / HALF_HASH_VALUES;
    let random_y = vec4f(vec4i(hashes & vec4u(HALF_HASH_MASK))) / HALF_HASH_VALUES;
    let across = 0.5 + (random_x - 0.5) * saturate(jitter);
    let down = 0.5 + (random_y - 0.5) * saturate(jitter);
    return VoronoiRow(search.offset.x + VORONOI_COLUMNS + across, search.offset.y + row + down);
}

fn nearer_point(known: vec4f, other: vec4f) -> vec4f {
    return select(known, other, dot(other.xy, other.xy) < dot(known.xy, known.xy));
}

// The offset to the nearest point, and its square within the tile.
fn voronoi_nearest(p: vec3f, count: vec3f, jitter: f32, seed: f32) -> vec4f {
    let search = voronoi_search(p, count, seed);
    var nearest = vec4f(VORONOI_FAR);
    var row = 0.0;
    loop {
        let points = voronoi_row(search, row, count, jitter);
        nearest = nearer_point(nearest, vec4f(points.x.x, points.y.x, 0.0, row));
        nearest = nearer_point(nearest, vec4f(points.x.y, points.y.y, 1.0, row));
        nearest = nearer_point(nearest, vec4f(points.x.z, points.y.z, 2.0, row));
        nearest = nearer_point(nearest, vec4f(points.x.w, points.y.w, 3.0, row));
        continuing {
            row += 1.0;
            break if row == VORONOI_ROWS;
        }
    }
    return vec4f(nearest.xy, wrap_cell(search.first + nearest.zw, count.xy));
}

fn rounded_minimum(a: f32, b: f32, blend: f32) -> f32 {
    let closeness = max(blend - abs(a - b), 0.0);
    return min(a, b) - closeness * closeness * (0.25 / blend);
}

fn voronoi_border(p: vec3f, count: vec3f, jitter: f32, seed: f32, nearest: vec4f, rounding: f32) -> f32 {
    // A point that is this near to the nearest one is taken to be that one, and has no bisector with it.
    const SAME_POINT = 0.01;
    const NO_BISECTOR = 99.0;
    let search = voronoi_search(p, count, seed);
    let blend = max(rounding, 1e-6);
    var border = VORONOI_FAR;
    var row = 0.0;
    loop {
        let points = voronoi_row(search, row, count, jitter);
        let across = points.x - nearest.x;
        let down = points.y - nearest.y;
        let apart = sqrt(across * across + down * down);
        let reach = (points.x + nearest.x) * across + (points.y + nearest.y) * down;
        let distances = reach / (2.0 * max(apart, vec4f(SAME_POINT)));
        let to_bisectors = select(vec4f(NO_BISECTOR), distances, apart > vec4f(SAME_POINT));
        border = rounded_minimum(rounded_minimum(border, to_bisectors.x, blend), to_bisectors.y, blend);
        border = rounded_minimum(rounded_minimum(border, to_bisectors.z, blend), to_bisectors.w, blend);
        continuing {
            row += 1.0;
            break if row == VORONOI_ROWS;
        }
    }
    return max(border, 0.0);
}
