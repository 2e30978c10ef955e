// Reading textures that repeat. Filtering is done here because many GPUs cannot filter 32-bit floats.

fn texture_size(picture: texture_2d<f32>) -> vec2f {
    return vec2f(textureDimensions(picture));
}

fn wrap_texel(texel: vec2f, size: vec2f) -> vec2i {
    return vec2i(clamp(texel - size * floor((texel + 0.5) / size), vec2f(0), size - 1.0));
}

fn load_wrapped(picture: texture_2d<f32>, texel: vec2f) -> vec4f {
    return textureLoad(picture, wrap_texel(texel, texture_size(picture)), 0);
}

fn sample_nearest(picture: texture_2d<f32>, p: vec3f) -> vec4f {
    return load_wrapped(picture, floor(p.xy * texture_size(picture)));
}

// Snaps to a texel's centre within rounding error, so that a picture read at its own size is exact.
fn texel_position(p: vec2f, size: vec2f) -> vec2f {
    let position = p * size - 0.5;
    let nearest = round(position);
    return select(position, nearest, abs(position - nearest) < size * 4e-7);
}

// Unlike `mix`, this keeps `a` at 0 whatever `b` holds.
fn between_texels(a: vec4f, b: vec4f, amount: f32) -> vec4f {
    return select(a + (b - a) * amount, a, amount == 0.0);
}

// Weighted by alpha, so that what is transparent lends no colour.
fn between_colors(a: vec4f, b: vec4f, amount: f32) -> vec4f {
    let alpha = mix(a.a, b.a, amount);
    let share = select(amount, b.a * amount / alpha, alpha > 0.0);
    return vec4f(between_texels(a, b, share).rgb, alpha);
}

struct Quad {
    top_left: vec4f,
    top_right: vec4f,
    bottom_left: vec4f,
    bottom_right: vec4f,
    amount: vec2f,
}

fn load_quad(picture: texture_2d<f32>, first: vec2i, second: vec2i, amount: vec2f) -> Quad {
    return Quad(
        textureLoad(picture, first, 0),
        textureLoad(picture, vec2i(second.x, first.y), 0),
        textureLoad(picture, vec2i(first.x, second.y), 0),
        textureLoad(picture, second, 0),
        amount,
    );
}

fn quad_around(picture: texture_2d<f32>, p: vec2f) -> Quad {
    let size = texture_size(picture);
    let position = texel_position(p, size);
    let corner = floor(position);
    return load_quad(picture, wrap_texel(corner, size), wrap_texel(corner + 1.0, size), position - corner);
}

fn filter_quad(quad: Quad) -> vec4f {
    let top = between_texels(quad.top_left, quad.top_right, quad.amount.x);
    return between_texels(top, between_texels(quad.bottom_left, quad.bottom_right, quad.amount.x), quad.amount.y);
}

fn sample_linear(picture: texture_2d<f32>, p: vec3f) -> vec4f {
    return filter_quad(quad_around(picture, p.xy));
}

fn sample_color(picture: texture_2d<f32>, p: vec3f) -> vec4f {
    let quad = quad_around(picture, p.xy);
    let top = between_colors(quad.top_left, quad.top_right, quad.amount.x);
    return between_colors(top, between_colors(quad.bottom_left, quad.bottom_right, quad.amount.x), quad.amount.y);
}

// A grid of samples that covers a pixel. Each is bilinear, and so stands for two texels each way.
struct Taps {
    count: vec2i,
    first: vec3f,
    steps: mat2x3f,
}

fn taps_over(picture: texture_2d<f32>, p: vec3f, span: vec4f) -> Taps {
    let size = texture_size(picture);
    let count = clamp(ceil(vec2f(length(span.xy * size), length(span.zw * size)) / 2.0 - 1e-3), vec2f(1), vec2f(4));
    let steps = mat2x3f(vec3f(span.xy / count.x, 0.0), vec3f(span.zw / count.y, 0.0));
    return Taps(clamp(vec2i(count), vec2i(1), vec2i(4)), p - steps * (count - 1.0) / 2.0, steps);
}

fn tap_point(taps: Taps, index: i32) -> vec3f {
    return taps.first + taps.steps * vec2f(vec2i(index % taps.count.x, index / taps.count.x));
}

fn average_linear(picture: texture_2d<f32>, p: vec3f, span: vec4f) -> vec4f {
    let taps = taps_over(picture, p, span);
    var sum = vec4f(0.0);
    for (var index = 0; index < taps.count.x * taps.count.y; index++) {
        sum += sample_linear(picture, tap_point(taps, index));
    }
    return sum / f32(taps.count.x * taps.count.y);
}

fn average_color(picture: texture_2d<f32>, p: vec3f, span: vec4f) -> vec4f {
    let taps = taps_over(picture, p, span);
    var mean = vec4f(0.0);
    for (var index = 0; index < taps.count.x * taps.count.y; index++) {
        mean = between_colors(mean, sample_color(picture, tap_point(taps, index)), 1.0 / f32(index + 1));
    }
    return mean;
}
