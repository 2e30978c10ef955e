// Simple patterns that repeat over the unit square.

fn white_noise(p: vec3f, count: vec3f, seed: f32) -> vec3f {
    return cell_random(wrap_cell(floor(p.xy * count.xy), count.xy), seed).xyz;
}

fn triangle_wave(x: f32) -> f32 {
    return 1.0 - abs(2.0 * fract(x) - 1.0);
}

fn gradient_linear(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    return saturate(turn_flat(fract(p.xy) - center.xy, -radians(angle)).x / max(size, 1e-6) + 0.5);
}

fn gradient_mirrored(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    return 1.0 - abs(2.0 * gradient_linear(p, angle, center, size) - 1.0);
}

fn gradient_radial(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    return saturate(2.0 * length(fract(p.xy - center.xy + 0.5) - 0.5) / max(size, 1e-6));
}

fn gradient_angular(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    return fract(turns_around(fract(p.xy) - center.xy) - 0.25 - angle / 360.0);
}

// 1 over the middle `width` of each unit of `x`, with edges that are `blur` wide.
fn band(x: f32, width: f32, blur: f32) -> f32 {
    let from_middle = abs(fract(x) - 0.5);
    // The neighbouring band's share keeps the mean right when the blur is wide.
    let edges = saturate((width / 2.0 + vec3f(-from_middle, from_middle, from_middle - 1.0)) / blur + 0.5);
    return saturate(edges.x + edges.y - 1.0 + edges.z);
}

fn stripes(p: vec3f, count: vec3f, phase: f32, width: f32, softness: f32, pixel: f32) -> f32 {
    let blur = clamp(max(softness * 0.5, pixel * length(count.xy)), 1e-6, 1.0);
    return band(dot(p.xy, count.xy) - phase, width, blur);
}

fn checker(p: vec3f, count: vec3f, pixel: f32) -> f32 {
    let blur = min(pixel * count.xy, vec2f(1));
    let across = band(p.x * count.x - 0.25, 0.5, blur.x);
    return mix(across, 1.0 - across, band(p.y * count.y - 0.25, 0.5, blur.y));
}

fn wave_sine(p: vec3f, count: vec3f, phase: f32) -> f32 {
    return 0.5 - 0.5 * cos(TURN * wave_saw(p, count, phase));
}

fn wave_triangle(p: vec3f, count: vec3f, phase: f32) -> f32 {
    return triangle_wave(wave_saw(p, count, phase));
}

fn wave_saw(p: vec3f, count: vec3f, phase: f32) -> f32 {
    return fract(dot(p.xy, count.xy) - phase);
}

fn wave_bounce(p: vec3f, count: vec3f, phase: f32) -> f32 {
    return sin(TURN / 2.0 * wave_saw(p, count, phase));
}

// Coordinates in which the shape has radius 1.
fn shape_space(p: vec3f, size: vec3f, rotation: f32) -> vec3f {
    return vec3f(turn_flat(fract(p.xy) - 0.5, -radians(rotation)) * 2.0 / max(size.xy, vec2f(1e-6)), 0.0);
}

// Each outline gives 0 at the centre and 1 on itself.
fn shape_circle(q: vec3f, sides: f32, inner: f32) -> f32 {
    return length(q.xy);
}

fn shape_square(q: vec3f, sides: f32, inner: f32) -> f32 {
    return max(abs(q.x), abs(q.y));
}

fn shape_polygon(q: vec3f, sides: f32, inner: f32) -> f32 {
    return shape_star(q, sides, cos(TURN / 2.0 / sides));
}

fn shape_star(q: vec3f, sides: f32, inner: f32) -> f32 {
    let half_sector = TURN / 2.0 / sides;
    let folded = turn_flat(vec2f(length(q.xy), 0.0), triangle_wave(turns_around(q.xy) * sides) * half_sector);
    let valley = turn_flat(vec2f(max(inner, 0.01), 0.0), half_sector);
    return folded.x + folded.y * (1.0 - valley.x) / valley.y;
}

// Two arcs of a parabola that meet in points at the left and right.
fn shape_leaf(q: vec3f, sides: f32, inner: f32) -> f32 {
    return (abs(q.y) + sqrt(q.y * q.y + 4.0 * q.x * q.x)) / 2.0;
}

fn shape_mask(reach: f32, size: vec3f, softness: f32, pixel: f32) -> f32 {
    let edge = 2.0 * pixel / max(min(size.x, size.y), 1e-6);
    return saturate((1.0 - reach + edge / 2.0) / (softness + edge));
}
