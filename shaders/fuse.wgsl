// Blending Laplacian pyramids. A band is a level minus the next coarser one, so the bands always add up again.

// Along s and along t, whether the picture tiles through p. It does not where the full-size mask jumps at the edge,
// for wrapping there would blend in a side that the mask has shut out.
fn tiles_at(p: vec3f, edge: f32, full_mask: texture_2d<f32>) -> vec2<bool> {
    let last = vec2i(textureDimensions(full_mask)) - 1;
    let texel = clamp(vec2i(p.xy * texture_size(full_mask)), vec2i(0), last);
    let first = vec2f(textureLoad(full_mask, vec2i(0, texel.y), 0).x, textureLoad(full_mask, vec2i(texel.x, 0), 0).x);
    let end = vec2f(textureLoad(full_mask, vec2i(last.x, texel.y), 0).x, textureLoad(full_mask, vec2i(texel.x, last.y), 0).x);
    return abs(first - end) < vec2f(select(0.5, 0.0, edge == EDGE_CLAMP));
}

fn sample_level(level: texture_2d<f32>, p: vec3f, tiles: vec2<bool>) -> vec4f {
    let margin = 0.5 / texture_size(level);
    return sample_linear(level, vec3f(select(clamp(p.xy, margin, 1.0 - margin), p.xy, tiles), 0.0), EDGE_REPEAT, 4);
}

// The binomial filter (1, 3, 3, 1) in each direction, from four linear samples.
fn reduce(p: vec3f, edge: f32, finer: texture_2d<f32>, full_mask: texture_2d<f32>) -> vec4f {
    let tiles = tiles_at(p, edge, full_mask);
    let step = vec3f(0.75 / texture_size(finer), 0.0);
    let flipped = step * vec3f(1, -1, 0);
    let rising = sample_level(finer, p + flipped, tiles) + sample_level(finer, p - flipped, tiles);
    return (rising + sample_level(finer, p + step, tiles) + sample_level(finer, p - step, tiles)) / 4.0;
}

// The low-pass residual is always faded, since choosing by magnitude there would brighten the overlap.
fn fuse_residual(p: vec3f, edge: f32, a: texture_2d<f32>, b: texture_2d<f32>, mask: texture_2d<f32>) -> vec4f {
    return mix(sample_nearest(a, p, EDGE_REPEAT), sample_nearest(b, p, EDGE_REPEAT), sample_nearest(mask, p, EDGE_REPEAT).x);
}

fn band_of(p: vec3f, level: texture_2d<f32>, coarser: texture_2d<f32>, tiles: vec2<bool>) -> vec4f {
    return sample_nearest(level, p, EDGE_REPEAT) - sample_level(coarser, p, tiles);
}

// One choice for all channels, so that colours do not fringe.
fn stronger(a: vec4f, b: vec4f, weights: vec2f) -> vec4f {
    return select(a, b, length(b) * weights.y > length(a) * weights.x || weights.x <= 0.0);
}

fn fuse_spline(
    p: vec3f, edge: f32, a: texture_2d<f32>, coarse_a: texture_2d<f32>, b: texture_2d<f32>, coarse_b: texture_2d<f32>,
    mask: texture_2d<f32>, fused: texture_2d<f32>, full_mask: texture_2d<f32>,
) -> vec4f {
    let tiles = tiles_at(p, edge, full_mask);
    return sample_level(fused, p, tiles) + mix(band_of(p, a, coarse_a, tiles), band_of(p, b, coarse_b, tiles), sample_nearest(mask, p, EDGE_REPEAT).x);
}

fn fuse_fusion(
    p: vec3f, edge: f32, a: texture_2d<f32>, coarse_a: texture_2d<f32>, b: texture_2d<f32>, coarse_b: texture_2d<f32>,
    mask: texture_2d<f32>, fused: texture_2d<f32>, full_mask: texture_2d<f32>,
) -> vec4f {
    let tiles = tiles_at(p, edge, full_mask);
    // Coarse levels blur the mask. Its faint tails do not count as overlap.
    let share = sample_nearest(mask, p, EDGE_REPEAT).x;
    let weights = step(vec2f(0.02), vec2f(1.0 - share, share));
    return sample_level(fused, p, tiles) + stronger(band_of(p, a, coarse_a, tiles), band_of(p, b, coarse_b, tiles), weights);
}

fn fuse_weighted_fusion(
    p: vec3f, edge: f32, a: texture_2d<f32>, coarse_a: texture_2d<f32>, b: texture_2d<f32>, coarse_b: texture_2d<f32>,
    mask: texture_2d<f32>, fused: texture_2d<f32>, full_mask: texture_2d<f32>,
) -> vec4f {
    let tiles = tiles_at(p, edge, full_mask);
    let share = sample_nearest(mask, p, EDGE_REPEAT).x;
    let bands = mat2x4f(band_of(p, a, coarse_a, tiles), band_of(p, b, coarse_b, tiles));
    // Detail fades toward the far side of the overlap, even where the other side has none to set against it.
    let least = max(2.0 * share - 1.0, 0.0);
    let most = min(2.0 * share, 1.0);
    return sample_level(fused, p, tiles) + stronger(bands * vec2f(1.0 - least, least), bands * vec2f(1.0 - most, most), vec2f(1.0 - share, share));
}
