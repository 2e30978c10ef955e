// These functions give signed distances, which are in texture units and negative inside. They also combine, repeat and
// draw them. A shape gets the offset from its centre, half its size, its number of sides and its inner share.

// The offset from the nearest repeat of a shape, along its own axes.
fn sdf_place(p: vec3f, center: vec3f, rotation: f32) -> vec3f {
    let offset = fract(p.xy - center.xy + 0.5) - 0.5;
    return vec3f(turn_flat(offset, -radians(rotation)), 0.0);
}

// An ellipse has no closed form, so three steps move a guess toward its nearest point along its evolute.
fn sdf_ellipse(q: vec2f, any_half: vec2f, sides: f32, inner: f32) -> f32 {
    const DIAGONAL = vec2f(0.7071);
    let half = max(any_half, vec2f(1e-6));
    let point = abs(q);
    let first_guess = nearer_on_ellipse(point, half, DIAGONAL);
    let guess = nearer_on_ellipse(point, half, first_guess);
    let nearest = half * nearer_on_ellipse(point, half, guess);
    return distance(point, nearest) * select(1.0, -1.0, length(point / half) < 1.0);
}

fn nearer_on_ellipse(point: vec2f, half: vec2f, direction: vec2f) -> vec2f {
    let evolute = (half * half - half.yx * half.yx) * direction * direction * direction / half;
    let outward = point - evolute + 1e-9;
    let onto = evolute + outward * distance(half * direction, evolute) / length(outward);
    return normalize(saturate(onto / half) + 1e-9);
}

fn sdf_box(q: vec2f, half: vec2f, sides: f32, inner: f32) -> f32 {
    let beyond = abs(q) - half;
    return length(max(beyond, vec2f(0))) + min(max(beyond.x, beyond.y), 0.0);
}

fn sdf_capsule(q: vec2f, half: vec2f, sides: f32, inner: f32) -> f32 {
    let radius = min(half.x, half.y);
    return sdf_box(q, half - radius, sides, inner) - radius;
}

// To the line from `a` to `b`, negative on the side where the origin is.
fn sdf_side(q: vec2f, a: vec2f, b: vec2f) -> f32 {
    let along = b - a;
    let share = saturate(dot(q - a, along) / max(dot(along, along), 1e-18));
    let away = q - a - along * share;
    return length(away) * select(1.0, -1.0, along.x * away.y > along.y * away.x);
}

fn sdf_diamond(q: vec2f, half: vec2f, sides: f32, inner: f32) -> f32 {
    return sdf_side(abs(q), vec2f(half.x, 0.0), vec2f(0.0, half.y));
}

fn sdf_polygon(q: vec2f, half: vec2f, sides: f32, inner: f32) -> f32 {
    return sdf_star(q, half, sides, cos(TURN / 2.0 / sides));
}

// Its first point is at the top.
fn sdf_star(q: vec2f, half: vec2f, sides: f32, inner: f32) -> f32 {
    let radius = min(half.x, half.y);
    let from_point = (0.5 - abs(fract(turns_around(q) * sides) - 0.5)) * TURN / sides;
    let valley = turn_flat(vec2f(radius * inner, 0.0), TURN / 2.0 / sides);
    let folded = turn_flat(vec2f(length(q), 0.0), from_point);
    return sdf_side(folded, vec2f(radius, 0.0), valley);
}

fn sdf_cross(q: vec2f, half: vec2f, sides: f32, inner: f32) -> f32 {
    let arm = min(half.x, half.y) * inner;
    let outside = min(sdf_box(q, vec2f(half.x, arm), sides, inner), sdf_box(q, vec2f(arm, half.y), sides, inner));
    let to_corner = arm - abs(q);
    let to_ends = half - abs(q);
    let inside = -min(length(to_corner), min(to_ends.x, to_ends.y));
    return select(outside, inside, all(to_corner > vec2f(0)));
}

// Where two distances differ by less than `blend`, a parabola rounds the crease between them.
fn sdf_union(a: f32, b: f32, blend: f32) -> f32 {
    let closeness = max(blend - abs(a - b), 0.0);
    return min(a, b) - closeness * closeness / max(4.0 * blend, 1e-12);
}

fn sdf_intersect(a: f32, b: f32, blend: f32) -> f32 {
    return -sdf_union(-a, -b, blend);
}

fn sdf_cut(a: f32, b: f32, blend: f32) -> f32 {
    return sdf_intersect(a, -b, blend);
}

// Where to read a shape at the middle of the unit square, so that it stands in the middle of each cell.
fn sdf_grid(p: vec3f, count: vec3f) -> vec3f {
    return vec3f((fract(p.xy * count.xy) - 0.5) / count.xy + 0.5, p.z);
}

// The angle of the copy that is nearest to a point, on a ring.
fn sdf_ring_angle(p: vec3f, count: f32) -> f32 {
    return round(turns_around(fract(p.xy) - 0.5) * count) / count * TURN;
}

fn sdf_ring(p: vec3f, count: f32, radius: f32) -> vec3f {
    let turned_to_top = turn_flat(fract(p.xy) - 0.5, -sdf_ring_angle(p, count));
    return vec3f(turned_to_top + vec2f(0.5, 0.5 + radius), p.z);
}

fn sdf_ring_jacobian(p: vec3f, count: f32, radius: f32) -> vec4f {
    let axis = turn_flat(vec2f(1.0, 0.0), -sdf_ring_angle(p, count));
    return vec4f(axis, -axis.y, axis.x);
}

fn sdf_grid_jacobian(p: vec3f, count: vec3f) -> vec4f {
    return vec4f(1, 0, 0, 1);
}

// The mask and the bevelled height.
fn sdf_surface(distance: f32, span: vec4f, softness: f32, bevel: f32) -> vec3f {
    let width = max(0.5 * (length(span.xy) + length(span.zw)), 1e-9);
    let mask = saturate(0.5 - distance / (width + max(softness, 0.0)));
    let left = 1.0 - saturate((0.5 * width - distance) / (max(bevel, 0.0) + width));
    return vec3f(mask, 1.0 - left * left, 0.0);
}
