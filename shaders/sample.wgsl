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
