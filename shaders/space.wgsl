// These functions turn and fold the coordinate. A Jacobian has the derivatives along s in xy, and along t in zw.

const TURN = 6.28318530718;

fn turn_flat(p: vec2f, angle: f32) -> vec2f {
    return mat2x2f(cos(angle), sin(angle), -sin(angle), cos(angle)) * p;
}

// About s, then t, then r.
fn turn(p: vec3f, angles: vec3f) -> vec3f {
    let angle = radians(angles);
    let about_s = vec3f(p.x, turn_flat(p.yz, angle.x));
    let about_t = vec3f(about_s.y, turn_flat(about_s.zx, angle.y)).zxy;
    return vec3f(turn_flat(about_t.xy, angle.z), about_t.z);
}

fn turn_back(p: vec3f, angles: vec3f) -> vec3f {
    let angle = -radians(angles);
    let about_r = vec3f(turn_flat(p.xy, angle.z), p.z);
    let about_t = vec3f(about_r.y, turn_flat(about_r.zx, angle.y)).zxy;
    return vec3f(about_t.x, turn_flat(about_t.yz, angle.x));
}

fn undo_transform(p: vec3f, translate: vec3f, angles: vec3f, scale: vec3f, pivot: vec3f) -> vec3f {
    let safe_scale = select(scale, vec3f(1e-6), abs(scale) < vec3f(1e-6));
    return turn_back(p - translate - pivot, angles) / safe_scale + pivot;
}

// Clockwise from the top, 0..1.
fn turns_around(offset: vec2f) -> f32 {
    return select(fract(atan2(offset.x, -offset.y) / TURN), 0.0, all(offset == vec2f(0)));
}

fn to_polar(p: vec3f) -> vec3f {
    let offset = fract(p.xy) - 0.5;
    return vec3f(turns_around(offset), 2.0 * length(offset), p.z);
}

fn to_polar_jacobian(p: vec3f) -> vec4f {
    let offset = fract(p.xy) - 0.5;
    let radius = max(length(offset), 1e-6);
    let outward = offset / radius;
    return vec4f(-outward.y / (radius * TURN), 2.0 * outward.x, outward.x / (radius * TURN), 2.0 * outward.y);
}

fn from_polar(p: vec3f) -> vec3f {
    return vec3f(0.5 + turn_flat(vec2f(0.0, -0.5 * fract(p.y)), p.x * TURN), p.z);
}

fn from_polar_jacobian(p: vec3f) -> vec4f {
    let clockwise = turn_flat(vec2f(0.5, 0.0), p.x * TURN);
    return vec4f(clockwise * fract(p.y) * TURN, clockwise.y, -clockwise.x);
}

fn kaleidoscope(p: vec3f, count: f32, rotation: f32) -> vec3f {
    let offset = fract(p.xy) - 0.5;
    let folded = (0.5 - abs(fract(turns_around(offset) * count) - 0.5)) / count;
    return vec3f(0.5 + turn_flat(vec2f(0.0, -length(offset)), folded * TURN + radians(rotation)), p.z);
}

// It turns the point to the top, mirrors it in every other wedge, and turns it to where it is read.
fn kaleidoscope_jacobian(p: vec3f, count: f32, rotation: f32) -> vec4f {
    let turns = turns_around(fract(p.xy) - 0.5);
    let within = fract(turns * count) - 0.5;
    let handedness = select(-1.0, 1.0, within < 0.0);
    let folded = (0.5 - abs(within)) / count;
    let axis = turn_flat(vec2f(1.0, 0.0), (folded - handedness * turns) * TURN + radians(rotation));
    return vec4f(handedness * axis, -axis.y, axis.x);
}

fn mirror(p: vec3f, axes: vec3f, position: f32) -> vec3f {
    return vec3f(select(p.xy, position - abs(fract(p.xy) - 0.5), axes.xy > vec2f(0)), p.z);
}

fn mirror_jacobian(p: vec3f, axes: vec3f) -> vec4f {
    let signs = 1.0 - 2.0 * axes.xy * step(vec2f(0.5), fract(p.xy));
    return vec4f(signs.x, 0.0, 0.0, signs.y);
}

fn within_tile(p: vec3f) -> vec3f {
    return vec3f(fract(p.xy), p.z);
}
