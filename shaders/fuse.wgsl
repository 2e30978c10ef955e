// These passes blend two pictures as Laplacian pyramids. `reduce` makes each coarser level, `fuse_residual` blends the
// coarsest, and one of the other `fuse_` functions adds each finer band. A band is a level minus the next coarser one,
// so the bands always add up again.

// Along s and along t, whether the picture tiles through p. It does not where the full-size mask jumps at the edge,
// for wrapping there would blend in a side that the mask has shut out.
fn tiles_at(p: vec3f, edge: f32, full_mask: texture_2d<f32>) -> vec2<bool> {
    let last = vec2i(textureDimensions(full_mask)) - 1;
    let texel = clamp(vec2i(p.xy * texture_size(full_mask)), vec2i(0), last);
    let left = textureLoad(full_mask, vec2i(0, texel.y), 0).x;
    let top = textureLoad(full_mask, vec2i(texel.x, 0), 0).x;
    let right = textureLoad(full_mask, vec2i(last.x, texel.y), 0).x;
    let bottom = textureLoad(full_mask, vec2i(texel.x, last.y), 0).x;
    let allowed_jump = select(0.5, 0.0, edge == EDGE_CLAMP);
    return abs(vec2f(left, top) - vec2f(right, bottom)) < vec2f(allowed_jump);
}

fn sample_level(level: texture_2d<f32>, p: vec3f, tiles: vec2<bool>) -> vec4f {
    const CHANNELS = 4;
    let margin = 0.5 / texture_size(level);
    let at = select(clamp(p.xy, margin, 1.0 - margin), p.xy, tiles);
    return sample_linear(level, vec3f(at, 0.0), EDGE_REPEAT, CHANNELS);
}

// The binomial filter (1, 3, 3, 1) in each direction, from four linear samples.
fn reduce(p: vec3f, edge: f32, finer: texture_2d<f32>, full_mask: texture_2d<f32>) -> vec4f {
    // A sample this many texels from the centre weighs its two texels as 3 to 1.
    const TAP_OFFSET = 0.75;
    let tiles = tiles_at(p, edge, full_mask);
    let step = vec3f(TAP_OFFSET / texture_size(finer), 0.0);
    let flipped = step * vec3f(1, -1, 0);
    let rising = sample_level(finer, p + flipped, tiles) + sample_level(finer, p - flipped, tiles);
    return (rising + sample_level(finer, p + step, tiles) + sample_level(finer, p - step, tiles)) / 4.0;
}

// The low-pass residual is always faded, since choosing by magnitude there would brighten the overlap.
fn fuse_residual(p: vec3f, edge: f32, a: texture_2d<f32>, b: texture_2d<f32>, mask: texture_2d<f32>) -> vec4f {
    let share = sample_nearest(mask, p, EDGE_REPEAT).x;
    return mix(sample_nearest(a, p, EDGE_REPEAT), sample_nearest(b, p, EDGE_REPEAT), share);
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
    let share = sample_nearest(mask, p, EDGE_REPEAT).x;
    let band = mix(band_of(p, a, coarse_a, tiles), band_of(p, b, coarse_b, tiles), share);
    return sample_level(fused, p, tiles) + band;
}

fn fuse_fusion(
    p: vec3f, edge: f32, a: texture_2d<f32>, coarse_a: texture_2d<f32>, b: texture_2d<f32>, coarse_b: texture_2d<f32>,
    mask: texture_2d<f32>, fused: texture_2d<f32>, full_mask: texture_2d<f32>,
) -> vec4f {
    // Coarse levels blur the mask. Its faint tails do not count as overlap.
    const LEAST_OVERLAP = 0.02;
    let tiles = tiles_at(p, edge, full_mask);
    let share = sample_nearest(mask, p, EDGE_REPEAT).x;
    let weights = step(vec2f(LEAST_OVERLAP), vec2f(1.0 - share, share));
    let band = stronger(band_of(p, a, coarse_a, tiles), band_of(p, b, coarse_b, tiles), weights);
    return sample_level(fused, p, tiles) + band;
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
    let toward_a = bands * vec2f(1.0 - least, least);
    let toward_b = bands * vec2f(1.0 - most, most);
    return sample_level(fused, p, tiles) + stronger(toward_a, toward_b, vec2f(1.0 - share, share));
}
