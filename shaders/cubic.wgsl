// These functions enlarge a picture without creases, so that normals made from it show no facets.

// Smooth to the second derivative, but it blurs.
fn b_spline_weights(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t) / 6.0;
}

// It passes through the texels.
fn catmull_rom_weights(t: f32) -> vec4f {
    let s = 1.0 - t;
    return 0.5 * vec4f(-t * s * s, 2.0 + t * t * (3.0 * t - 5.0), 2.0 + s * s * (3.0 * s - 5.0), -s * t * t);
}

fn weighted_row(picture: texture_2d<f32>, columns: vec4i, row: i32, weights: vec4f, by_alpha: bool) -> vec4f {
    let a = textureLoad(picture, vec2i(columns.x, row), 0);
    let b = textureLoad(picture, vec2i(columns.y, row), 0);
    let c = textureLoad(picture, vec2i(columns.z, row), 0);
    let d = textureLoad(picture, vec2i(columns.w, row), 0);
    let premultiplied = mat4x4f(premultiply(a), premultiply(b), premultiply(c), premultiply(d));
    return select(mat4x4f(a, b, c, d) * weights, premultiplied * weights, by_alpha);
}

// The 4×4 texels round `position`, weighted. `by_alpha` premultiplies them.
fn weighted_block(picture: texture_2d<f32>, position: vec2f, across: vec4f, down: vec4f, edge: f32, by_alpha: bool) -> vec4f {
    let size = texture_size(picture);
    let corner = floor(position);
    let a = texel_within(corner - 1.0, size, edge);
    let b = texel_within(corner, size, edge);
    let c = texel_within(corner + 1.0, size, edge);
    let d = texel_within(corner + 2.0, size, edge);
    let columns = vec4i(a.x, b.x, c.x, d.x);
    return mat4x4f(
        weighted_row(picture, columns, a.y, across, by_alpha),
        weighted_row(picture, columns, b.y, across, by_alpha),
        weighted_row(picture, columns, c.y, across, by_alpha),
        weighted_row(picture, columns, d.y, across, by_alpha),
    ) * down;
}

// A B-spline if `cubic` is set, and otherwise linear.
fn smooth_weights(t: f32, cubic: f32) -> vec4f {
    return select(vec4f(0.0, 1.0 - t, t, 0.0), b_spline_weights(t), cubic > 0.0);
}

fn sample_smooth(picture: texture_2d<f32>, p: vec3f, edge: f32, cubic: f32) -> vec4f {
    let position = texel_position(p.xy, texture_size(picture));
    let t = fract(position);
    return weighted_block(picture, position, smooth_weights(t.x, cubic), smooth_weights(t.y, cubic), edge, false);
}

// The same for a repeating scalar whose texels are each a `packed_row`.
fn sample_smooth_rows(rows: texture_2d<f32>, p: vec3f, cubic: f32) -> f32 {
    let position = texel_position(p.xy, texture_size(rows));
    let corner = floor(position);
    let block = mat4x4f(
        load_texel(rows, corner - vec2f(0, 1), EDGE_REPEAT),
        load_texel(rows, corner, EDGE_REPEAT),
        load_texel(rows, corner + vec2f(0, 1), EDGE_REPEAT),
        load_texel(rows, corner + vec2f(0, 2), EDGE_REPEAT),
    );
    let t = position - corner;
    return dot(block * smooth_weights(t.y, cubic), smooth_weights(t.x, cubic));
}

fn catmull_rom(picture: texture_2d<f32>, p: vec3f, edge: f32, by_alpha: bool) -> vec4f {
    let position = texel_position(p.xy, texture_size(picture));
    let t = fract(position);
    return weighted_block(picture, position, catmull_rom_weights(t.x), catmull_rom_weights(t.y), edge, by_alpha);
}

fn sample_cubic(picture: texture_2d<f32>, p: vec3f, edge: f32) -> vec4f {
    return catmull_rom(picture, p, edge, false);
}

// Below this alpha only the linear colour is used, and from twice it only the cubic one.
const CUBIC_LEAST_ALPHA = 0.25;

// Where little alpha is left, negative weights would swing the colour wildly, so the linear colour takes over.
fn sample_cubic_color(picture: texture_2d<f32>, p: vec3f, edge: f32) -> vec4f {
    let sum = catmull_rom(picture, p, edge, true);
    let cubic = max(sum.rgb / max(sum.a, CUBIC_LEAST_ALPHA), vec3f(0.0));
    let cubic_share = saturate(sum.a / CUBIC_LEAST_ALPHA - 1.0);
    return vec4f(mix(sample_color(picture, p, edge).rgb, cubic, cubic_share), saturate(sum.a));
}
