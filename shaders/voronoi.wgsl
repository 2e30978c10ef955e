// Cells round one jittered point in each square of a tiling grid.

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

fn voronoi_search(p: vec3f, count: vec3f, seed: f32) -> VoronoiSearch {
    let q = p.xy * count.xy;
    let first = floor(q - 1.5);
    let columns = first.x + VORONOI_COLUMNS;
    let wrapped = columns - count.x * floor((columns + 0.5) / count.x);
    return VoronoiSearch(first, first - q, vec4u(vec4i(wrapped)) * AXIS_FACTORS.x + seed_sum(seed) + 0x632be5abu);
}

fn voronoi_row(search: VoronoiSearch, row: f32, count: vec3f, jitter: f32) -> VoronoiRow {
    let line = wrap_cell(search.first + row, count.xy).y;
    let hashes = scramble(search.column_sums + u32(i32(line)) * AXIS_FACTORS.y);
    let across = 0.5 + (vec4f(vec4i(hashes >> vec4u(16))) / 65536.0 - 0.5) * saturate(jitter);
    let down = 0.5 + (vec4f(vec4i(hashes & vec4u(0xffff))) / 65536.0 - 0.5) * saturate(jitter);
    return VoronoiRow(search.offset.x + VORONOI_COLUMNS + across, search.offset.y + row + down);
}

fn nearer_point(known: vec4f, other: vec4f) -> vec4f {
    return select(known, other, dot(other.xy, other.xy) < dot(known.xy, known.xy));
}

// The offset to the nearest point, and its square within the tile.
fn voronoi_nearest(p: vec3f, count: vec3f, jitter: f32, seed: f32) -> vec4f {
    let search = voronoi_search(p, count, seed);
    var nearest = vec4f(9);
    var row = 0.0;
    loop {
        let points = voronoi_row(search, row, count, jitter);
        nearest = nearer_point(nearest, vec4f(points.x.x, points.y.x, 0.0, row));
        nearest = nearer_point(nearest, vec4f(points.x.y, points.y.y, 1.0, row));
        nearest = nearer_point(nearest, vec4f(points.x.z, points.y.z, 2.0, row));
        nearest = nearer_point(nearest, vec4f(points.x.w, points.y.w, 3.0, row));
        continuing {
            row += 1.0;
            break if row == 4.0;
        }
    }
    return vec4f(nearest.xy, wrap_cell(search.first + nearest.zw, count.xy));
}

fn rounded_minimum(a: f32, b: f32, blend: f32) -> f32 {
    let closeness = max(blend - abs(a - b), 0.0);
    return min(a, b) - closeness * closeness * (0.25 / blend);
}

fn voronoi_border(p: vec3f, count: vec3f, jitter: f32, seed: f32, nearest: vec4f, rounding: f32) -> f32 {
    let search = voronoi_search(p, count, seed);
    let blend = max(rounding, 1e-6);
    var border = 9.0;
    var row = 0.0;
    loop {
        let points = voronoi_row(search, row, count, jitter);
        let across = points.x - nearest.x;
        let down = points.y - nearest.y;
        let apart = sqrt(across * across + down * down);
        let reach = (points.x + nearest.x) * across + (points.y + nearest.y) * down;
        let to_bisectors = select(vec4f(99.0), reach / (2.0 * max(apart, vec4f(0.01))), apart > vec4f(0.01));
        border = rounded_minimum(rounded_minimum(border, to_bisectors.x, blend), to_bisectors.y, blend);
        border = rounded_minimum(rounded_minimum(border, to_bisectors.z, blend), to_bisectors.w, blend);
        continuing {
            row += 1.0;
            break if row == 4.0;
        }
    }
    return max(border, 0.0);
}
