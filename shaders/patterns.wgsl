// These functions make simple patterns that repeat over the unit square.

fn white_noise(p: vec3f, count: vec3f, seed: f32) -> vec3f {
    return cell_random(wrap_cell(floor(p.xy * count.xy), count.xy), seed).xyz;
}

fn triangle_wave(x: f32) -> f32 {
    return 1.0 - abs(2.0 * fract(x) - 1.0);
}

fn gradient_linear(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    let along = turn_flat(fract(p.xy) - center.xy, -radians(angle)).x;
    return saturate(along / max(size, 1e-6) + 0.5);
}

fn gradient_mirrored(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    return 1.0 - abs(2.0 * gradient_linear(p, angle, center, size) - 1.0);
}

fn gradient_radial(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    let offset = fract(p.xy - center.xy + 0.5) - 0.5;
    return saturate(2.0 * length(offset) / max(size, 1e-6));
}

fn gradient_angular(p: vec3f, angle: f32, center: vec3f, size: f32) -> f32 {
    // `turns_around` starts at the top, and the gradient at the right.
    const QUARTER_TURN = 0.25;
    return fract(turns_around(fract(p.xy) - center.xy) - QUARTER_TURN - angle / 360.0);
}

// Stripes and waves are functions of one number, in periods. This gives the span of that number in x and z.
fn span_in_periods(span: vec4f, gradient: vec3f) -> vec4f {
    return vec4f(dot(span.xy, gradient.xy), 0.0, dot(span.zw, gradient.xy), 0.0);
}

fn stripes(x: f32, extent: vec2f, width: f32, softness: f32) -> f32 {
    // Two blurs add by their squares.
    let blur = min(length(vec3f(extent, softness * 0.5)), 1.0);
    let from_middle = abs(fract(x) - 0.5);
    // These are the near and the far edge of this stripe, and the near edge of the next.
    let edges = 0.5 * width + vec3f(-1, 1, 1) * from_middle - vec3f(0, 0, 1);
    let soft_edges = saturate(0.5 + edges / max(blur, 1e-9));
    let soft = saturate(soft_edges.x + soft_edges.y - 1.0 + soft_edges.z);
    return select(band_share(x, width, extent), soft, softness > 0.5 * pixel_width(extent));
}

fn checker(p: vec3f, span: vec4f, count: vec3f) -> f32 {
    // A band lies in the middle of its period, and this moves it to the second half.
    const BAND_SHIFT = 0.25;
    let across = band_share(p.x * count.x - BAND_SHIFT, 0.5, abs(span.xz) * count.x);
    let down = band_share(p.y * count.y - BAND_SHIFT, 0.5, abs(span.yw) * count.y);
    return mix(across, 1.0 - across, down);
}

fn wave_sine(x: f32, extent: vec2f) -> f32 {
    return 0.5 - 0.5 * cos(TURN * fract(x));
}

fn wave_triangle(x: f32, extent: vec2f) -> f32 {
    return triangle_wave(x);
}

// A ramp, less a step at each whole number.
fn wave_saw(x: f32, extent: vec2f) -> f32 {
    let past_step = x - round(x);
    return past_step + 1.0 - edge_share(past_step, extent);
}

fn wave_bounce(x: f32, extent: vec2f) -> f32 {
    return sin(TURN / 2.0 * fract(x));
}
