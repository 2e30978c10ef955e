// These functions read textures. They do their own filtering, because many GPUs cannot filter 32-bit floats.

const EDGE_REPEAT: f32 = 0.0;
const EDGE_CLAMP: f32 = 1.0;
const EDGE_MIRROR: f32 = 2.0;

// It does not filter. Its binding lies beyond those of any shader's textures.
@group(0) @binding(31) var repeating: sampler;

fn texture_size(picture: texture_2d<f32>) -> vec2f {
    return vec2f(textureDimensions(picture));
}

// The texel that stands for one that may lie beyond the edge.
fn texel_within(texel: vec2f, size: vec2f, edge: f32) -> vec2i {
    let period = select(size, 2.0 * size, edge == EDGE_MIRROR);
    let wrapped = select(texel - period * floor((texel + 0.5) / period), texel, edge == EDGE_CLAMP);
    let folded = select(wrapped, min(wrapped, period - 1.0 - wrapped), edge == EDGE_MIRROR);
    return vec2i(clamp(folded, vec2f(0), size - 1.0));
}

fn load_texel(picture: texture_2d<f32>, texel: vec2f, edge: f32) -> vec4f {
    return textureLoad(picture, texel_within(texel, texture_size(picture), edge), 0);
}

fn sample_nearest(picture: texture_2d<f32>, p: vec3f, edge: f32) -> vec4f {
    return load_texel(picture, floor(p.xy * texture_size(picture)), edge);
}

// Snaps to a texel's centre within rounding error, so that a picture read at its own size is exact.
fn texel_position(p: vec2f, size: vec2f) -> vec2f {
    // This is a few units in the last place of a coordinate near 1.
    const ROUNDING_ERROR = 4e-7;
    let position = p * size - 0.5;
    let nearest = round(position);
    return select(position, nearest, abs(position - nearest) < size * ROUNDING_ERROR);
}

// Unlike `mix`, this keeps `a` at 0 whatever `b` holds.
fn between_texels(a: vec4f, b: vec4f, amount: f32) -> vec4f {
    return select(a + (b - a) * amount, a, amount == 0.0);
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

fn quad_around(picture: texture_2d<f32>, p: vec2f, edge: f32) -> Quad {
    let size = texture_size(picture);
    let position = texel_position(p, size);
    let corner = floor(position);
    let first = texel_within(corner, size, edge);
    let second = texel_within(corner + 1.0, size, edge);
    return load_quad(picture, first, second, position - corner);
}

fn filter_quad(quad: Quad) -> vec4f {
    let top = between_texels(quad.top_left, quad.top_right, quad.amount.x);
    let bottom = between_texels(quad.bottom_left, quad.bottom_right, quad.amount.x);
    return between_texels(top, bottom, quad.amount.y);
}

fn filter_color_quad(quad: Quad) -> vec4f {
    let top = mix_colors(quad.top_left, quad.top_right, quad.amount.x);
    let bottom = mix_colors(quad.bottom_left, quad.bottom_right, quad.amount.x);
    return mix_colors(top, bottom, quad.amount.y);
}

// Where a position among the texels is to be read, so that a sampler that repeats finds the edge that is wanted.
fn position_within(position: vec2f, size: vec2f, edge: f32) -> vec2f {
    let in_period = position - 2.0 * size * floor((position + 0.5) / (2.0 * size));
    let folded = select(position, min(in_period, 2.0 * size - 1.0 - in_period), edge == EDGE_MIRROR);
    return select(clamp(folded, vec2f(0), size - 1.0), position, edge == EDGE_REPEAT);
}

// The point between the 2×2 texels whose top left is `corner`.
fn quad_center(picture: texture_2d<f32>, corner: vec2f) -> vec2f {
    return fract((corner + 1.0) / texture_size(picture));
}

// The first channel of those texels, anticlockwise from the bottom left. The picture repeats.
fn gather_scalars(picture: texture_2d<f32>, corner: vec2f) -> vec4f {
    return textureGather(0, picture, repeating, quad_center(picture, corner));
}

fn filter_gathered(texels: vec4f, amount: vec2f) -> f32 {
    let rows = between_texels(texels.wxwx, texels.zyzy, amount.x);
    return between_texels(rows.xxxx, rows.yyyy, amount.y).x;
}

// Only so many `channels` of the result count. A gather reads one channel of four texels for little more than the
// cost of one load, so it is used for up to two.
fn sample_linear(picture: texture_2d<f32>, p: vec3f, edge: f32, channels: i32) -> vec4f {
    if channels > 2 {
        return filter_quad(quad_around(picture, p.xy, edge));
    }
    let size = texture_size(picture);
    let position = position_within(texel_position(p.xy, size), size, edge);
    let corner = floor(position);
    var value = vec4f(0, 0, 0, 1);
    value.x = filter_gathered(gather_scalars(picture, corner), position - corner);
    if channels == 2 {
        let second_channel = textureGather(1, picture, repeating, quad_center(picture, corner));
        value.y = filter_gathered(second_channel, position - corner);
    }
    return value;
}

fn sample_color(picture: texture_2d<f32>, p: vec3f, edge: f32) -> vec4f {
    return filter_color_quad(quad_around(picture, p.xy, edge));
}
