// Enlarging a picture without creases, so that normals made from it show no grid.

fn spline_weights(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t) / 6.0;
}

fn spline_row(picture: texture_2d<f32>, columns: vec4i, row: i32, weights: vec4f) -> vec4f {
    return mat4x4f(
        textureLoad(picture, vec2i(columns.x, row), 0),
        textureLoad(picture, vec2i(columns.y, row), 0),
        textureLoad(picture, vec2i(columns.z, row), 0),
        textureLoad(picture, vec2i(columns.w, row), 0),
    ) * weights;
}

// A cubic B-spline if `cubic` is set, and otherwise linear.
fn sample_smooth(p: vec3f, picture: texture_2d<f32>, cubic: f32) -> vec4f {
    let size = texture_size(picture);
    let position = texel_position(p.xy, size);
    let corner = floor(position);
    let t = position - corner;
    let across = select(vec4f(0.0, 1.0 - t.x, t.x, 0.0), spline_weights(t.x), cubic > 0.0);
    let down = select(vec4f(0.0, 1.0 - t.y, t.y, 0.0), spline_weights(t.y), cubic > 0.0);
    let a = wrap_texel(corner - 1.0, size);
    let b = wrap_texel(corner, size);
    let c = wrap_texel(corner + 1.0, size);
    let d = wrap_texel(corner + 2.0, size);
    let columns = vec4i(a.x, b.x, c.x, d.x);
    return mat4x4f(
        spline_row(picture, columns, a.y, across),
        spline_row(picture, columns, b.y, across),
        spline_row(picture, columns, c.y, across),
        spline_row(picture, columns, d.y, across),
    ) * down;
}
