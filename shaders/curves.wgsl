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
