// Reading the tables of `curve::tables`.

struct Segment {
    points: mat4x3f,
    t: f32,
}

fn curve_segment(table: texture_2d<f32>, index: i32) -> mat4x3f {
    let first = 1 + 4 * index;
    return mat4x3f(entry(table, first).xyz, entry(table, first + 1).xyz, entry(table, first + 2).xyz, entry(table, first + 3).xyz);
}

fn bernstein(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t);
}

// Brings `u` into 0..1, and from a share of the length to the curve's own parameter if the table has lengths.
fn curve_parameter(table: texture_2d<f32>, u: f32) -> f32 {
    let header = entry(table, 0);
    let share = select(saturate(u), fract(u), header.y > 0.0);
    let first = 1 + 4 * i32(header.x);
    let steps = i32(header.z) - 1;
    if steps < 1 {
        return share;
    }
    let wanted = share * entry(table, first + steps).x;
    var range = vec2i(0, steps);
    while range.y - range.x > 1 {
        let middle = (range.x + range.y) >> 1u;
        range = select(vec2i(range.x, middle), vec2i(middle, range.y), entry(table, first + middle).x <= wanted);
    }
    let before = entry(table, first + range.x).x;
    return (f32(range.x) + (wanted - before) / max(entry(table, first + range.y).x - before, 1e-20)) / f32(steps);
}

fn curve_locate(table: texture_2d<f32>, u: f32) -> Segment {
    let count = entry(table, 0).x;
    let index = clamp(floor(u * count), 0.0, count - 1.0);
    return Segment(curve_segment(table, i32(index)), u * count - index);
}

fn curve_position(table: texture_2d<f32>, u: f32) -> vec3f {
    let segment = curve_locate(table, u);
    return segment.points * bernstein(segment.t);
}

// Where the curve stands still, the first derivative that is not zero gives its direction.
fn curve_direction(table: texture_2d<f32>, u: f32) -> vec3f {
    let segment = curve_locate(table, u);
    let t = segment.t;
    let legs = mat3x3f(segment.points[1] - segment.points[0], segment.points[2] - segment.points[1], segment.points[3] - segment.points[2]);
    let velocity = 3.0 * legs * vec3f((1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t);
    let leaving = select(-6.0, 6.0, t < 1.0) * legs * vec3f(t - 1.0, 1.0 - 2.0 * t, t);
    let chord = segment.points[3] - segment.points[0];
    var direction = select(vec3f(1, 0, 0), chord, dot(chord, chord) > 1e-12);
    direction = select(direction, leaving, dot(leaving, leaving) > 1e-12);
    return normalize(select(direction, velocity, dot(velocity, velocity) > 1e-12));
}

fn curve_function(table: texture_2d<f32>, input: f32, repeats: f32) -> f32 {
    let count = i32(entry(table, 0).x);
    let start = entry(table, 1).x;
    let span = entry(table, 4 * count).x - start;
    let x = select(input, start + span * fract((input - start) / max(span, 1e-20)), repeats > 0.0 && span > 0.0);
    var range = vec2i(0, count - 1);
    while range.x < range.y {
        let middle = (range.x + range.y) >> 1u;
        range = select(vec2i(range.x, middle), vec2i(middle + 1, range.y), entry(table, 4 + 4 * middle).x < x);
    }
    let points = transpose(curve_segment(table, range.x));
    var bracket = vec2f(0, 1);
    for (var halving = 0; halving < 24; halving++) {
        let middle = (bracket.x + bracket.y) / 2.0;
        bracket = select(vec2f(bracket.x, middle), vec2f(middle, bracket.y), dot(points[0], bernstein(middle)) < x);
    }
    return dot(points[1], bernstein(select(bracket.y, 0.0, bracket.x == 0.0)));
}

// The share of the way along a piece to its nearest point.
fn piece_share(ends: vec4f, point: vec2f) -> f32 {
    let span = ends.zw - ends.xy;
    return saturate(dot(point - ends.xy, span) / max(dot(span, span), 1e-20));
}

fn piece_gap(ends: vec4f, point: vec2f, share: f32) -> vec2f {
    return point - ends.xy - (ends.zw - ends.xy) * share;
}

// The distance from the line's edge, the coordinates along and across, and the line's radius there.
fn piece_hit(ends: vec4f, traits: vec4f, point: vec2f) -> vec4f {
    let share = piece_share(ends, point);
    let at = mix(traits.xz, traits.yw, share);
    let from_middle = length(piece_gap(ends, point, share));
    let offset = point - ends.xy;
    let span = ends.zw - ends.xy;
    let side = select(-from_middle, from_middle, span.x * offset.y > span.y * offset.x);
    return vec4f(from_middle - at.x, at.y, side, at.x);
}

fn stroke_result(hit: vec4f) -> vec4f {
    return vec4f(hit.xy, saturate(0.5 + 0.5 * hit.z / max(hit.w, 1e-9)), hit.w);
}

fn stroke_nearest(table: texture_2d<f32>, p: vec3f, wraps: f32) -> vec4f {
    let point = select(p.xy, fract(p.xy), wraps > 0.0);
    let list = cell_list(table, point);
    var nearest = vec4f(9, 0, 0, 0);
    for (var index = list.x; index < list.y; index += 2) {
        let hit = piece_hit(entry(table, index), entry(table, index + 1), point);
        nearest = select(nearest, hit, hit.x < nearest.x);
    }
    return stroke_result(nearest);
}

// The same for a line of one width, whose pieces can be compared by their ends alone.
fn even_stroke_nearest(table: texture_2d<f32>, p: vec3f, wraps: f32) -> vec4f {
    let point = select(p.xy, fract(p.xy), wraps > 0.0);
    let list = cell_list(table, point);
    var least = 1e9;
    var nearest = list.x;
    var nearest_ends = vec4f(0);
    for (var index = list.x; index < list.y; index += 2) {
        let ends = entry(table, index);
        let gap = piece_gap(ends, point, piece_share(ends, point));
        let is_nearer = dot(gap, gap) < least;
        least = min(least, dot(gap, gap));
        nearest = select(nearest, index, is_nearer);
        nearest_ends = select(nearest_ends, ends, is_nearer);
    }
    let hit = piece_hit(nearest_ends, entry(table, nearest + 1), point);
    return stroke_result(select(vec4f(9, 0, 0, 0), hit, list.x < list.y));
}

// -1 where the curve winds round the point, and 1 elsewhere.
fn fill_side(table: texture_2d<f32>, p: vec3f, wraps: f32) -> f32 {
    let point = select(p.xy, fract(p.xy), wraps > 0.0);
    let rows = entry(table, 0).x;
    let list = vec2i(entry(table, 1 + i32(clamp(point.y * rows, 0.0, rows - 1.0))).xy);
    var winding = 0.0;
    for (var index = list.x; index < list.y; index++) {
        let ends = entry(table, index);
        let crossing = f32(ends.y <= point.y) - f32(ends.w <= point.y);
        let offset = point - ends.xy;
        let span = ends.zw - ends.xy;
        winding += select(0.0, crossing, (span.x * offset.y - span.y * offset.x) * crossing > 0.0);
    }
    return select(1.0, -1.0, winding != 0.0);
}
