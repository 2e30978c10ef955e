// These functions evaluate Bézier curves, which they read from the tables of `curve::tables`.

// A table has one entry as its header, and then this many control points for each segment.
const SEGMENT_POINTS = 4;

struct Segment {
    points: mat4x3f,
    t: f32,
}

fn curve_segment(table: texture_2d<f32>, index: i32) -> mat4x3f {
    let first = 1 + SEGMENT_POINTS * index;
    return mat4x3f(
        entry(table, first).xyz,
        entry(table, first + 1).xyz,
        entry(table, first + 2).xyz,
        entry(table, first + 3).xyz,
    );
}

fn bernstein(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t);
}

// Brings `u` into 0..1, and from a share of the length to the curve's own parameter if the table has lengths.
fn curve_parameter(table: texture_2d<f32>, u: f32) -> f32 {
    let header = entry(table, 0);
    let share = select(saturate(u), fract(u), header.y > 0.0);
    let first = 1 + SEGMENT_POINTS * i32(header.x);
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
    let after = entry(table, first + range.y).x;
    let within_step = (wanted - before) / max(after - before, 1e-20);
    return (f32(range.x) + within_step) / f32(steps);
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
    let points = segment.points;
    let legs = mat3x3f(points[1] - points[0], points[2] - points[1], points[3] - points[2]);
    let velocity = 3.0 * legs * vec3f((1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t);
    // This is the second derivative. At the end it points backward, so there it is negated.
    let leaving = select(-6.0, 6.0, t < 1.0) * legs * vec3f(t - 1.0, 1.0 - 2.0 * t, t);
    let chord = points[3] - points[0];
    var direction = select(vec3f(1, 0, 0), chord, dot(chord, chord) > 1e-12);
    direction = select(direction, leaving, dot(leaving, leaving) > 1e-12);
    return normalize(select(direction, velocity, dot(velocity, velocity) > 1e-12));
}

// Halving finds the neighbourhood of a root whatever the cubic's shape, and Newton's steps then finish it quickly.
const ROOT_HALVINGS = 6;

// `cubic` holds the factors of 1, t, t² and t³.
fn cubic_value(cubic: vec4f, t: f32) -> f32 {
    return cubic.x + t * (cubic.y + t * (cubic.z + t * cubic.w));
}

fn newton_step(cubic: vec4f, t: f32, bracket: vec2f) -> f32 {
    let slope = cubic.y + t * (2.0 * cubic.z + 3.0 * t * cubic.w);
    return clamp(t - cubic_value(cubic, t) / max(slope, 1e-20), bracket.x, bracket.y);
}

// The t at which a rising Bézier cubic with these control values reaches `x`.
fn parameter_at(controls: vec4f, x: f32) -> f32 {
    let legs = controls.yzw - controls.xyz;
    let bends = legs.yz - legs.xy;
    let cubic = vec4f(controls.x - x, 3.0 * legs.x, 3.0 * bends.x, bends.y - bends.x);
    var t = 0.5;
    var reach = 0.5;
    for (var halving = 0; halving < ROOT_HALVINGS; halving++) {
        reach *= 0.5;
        t += select(-reach, reach, cubic_value(cubic, t) < 0.0);
    }
    let bracket = vec2f(t - reach, t + reach);
    t = newton_step(cubic, t, bracket);
    t = newton_step(cubic, t, bracket);
    t = newton_step(cubic, t, bracket);
    return select(select(t, 1.0, x >= controls.w), 0.0, x <= controls.x);
}

fn curve_function(table: texture_2d<f32>, input: f32, repeats: f32) -> f32 {
    let count = i32(entry(table, 0).x);
    let start = entry(table, 1).x;
    let span = entry(table, SEGMENT_POINTS * count).x - start;
    let wrapped = start + span * fract((input - start) / max(span, 1e-20));
    let x = select(input, wrapped, repeats > 0.0 && span > 0.0);
    var range = vec2i(0, count - 1);
    while range.x < range.y {
        let middle = (range.x + range.y) >> 1u;
        let segment_end = entry(table, SEGMENT_POINTS + SEGMENT_POINTS * middle).x;
        range = select(vec2i(range.x, middle), vec2i(middle + 1, range.y), segment_end < x);
    }
    let points = transpose(curve_segment(table, range.x));
    let t = parameter_at(points[0], x);
    return dot(points[1], bernstein(t));
}
