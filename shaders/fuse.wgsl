// Blending Laplacian pyramids. A band is a level minus the next coarser one, so the bands always add up again.

// The binomial filter (1, 3, 3, 1) in each direction, from four linear samples.
fn reduce(p: vec3f, finer: texture_2d<f32>) -> vec4f {
    let step = vec3f(0.75 / texture_size(finer), 0.0);
    let flipped = step * vec3f(1, -1, 0);
    let rising = sample_linear(finer, p + flipped) + sample_linear(finer, p - flipped);
    return (rising + sample_linear(finer, p + step) + sample_linear(finer, p - step)) / 4.0;
}

// The low-pass residual is always faded, since choosing by magnitude there would brighten the overlap.
fn fuse_residual(p: vec3f, a: texture_2d<f32>, b: texture_2d<f32>, mask: texture_2d<f32>) -> vec4f {
    return mix(sample_nearest(a, p), sample_nearest(b, p), sample_nearest(mask, p).x);
}

fn band_of(p: vec3f, level: texture_2d<f32>, coarser: texture_2d<f32>) -> vec4f {
    return sample_nearest(level, p) - sample_linear(coarser, p);
}

// One choice for all channels, so that colours do not fringe.
fn stronger(a: vec4f, b: vec4f, weights: vec2f) -> vec4f {
    return select(a, b, length(b) * weights.y > length(a) * weights.x || weights.x <= 0.0);
}

fn fuse_spline(
    p: vec3f, a: texture_2d<f32>, coarse_a: texture_2d<f32>, b: texture_2d<f32>, coarse_b: texture_2d<f32>,
    mask: texture_2d<f32>, fused: texture_2d<f32>,
) -> vec4f {
    return sample_linear(fused, p) + mix(band_of(p, a, coarse_a), band_of(p, b, coarse_b), sample_nearest(mask, p).x);
}

fn fuse_fusion(
    p: vec3f, a: texture_2d<f32>, coarse_a: texture_2d<f32>, b: texture_2d<f32>, coarse_b: texture_2d<f32>,
    mask: texture_2d<f32>, fused: texture_2d<f32>,
) -> vec4f {
    // Coarse levels blur the mask. Its faint tails do not count as overlap.
    let share = sample_nearest(mask, p).x;
    let weights = step(vec2f(0.02), vec2f(1.0 - share, share));
    return sample_linear(fused, p) + stronger(band_of(p, a, coarse_a), band_of(p, b, coarse_b), weights);
}

fn fuse_weighted_fusion(
    p: vec3f, a: texture_2d<f32>, coarse_a: texture_2d<f32>, b: texture_2d<f32>, coarse_b: texture_2d<f32>,
    mask: texture_2d<f32>, fused: texture_2d<f32>,
) -> vec4f {
    let share = sample_nearest(mask, p).x;
    let bands = mat2x4f(band_of(p, a, coarse_a), band_of(p, b, coarse_b));
    // Detail fades toward the far side of the overlap, even where the other side has none to set against it.
    let least = max(2.0 * share - 1.0, 0.0);
    let most = min(2.0 * share, 1.0);
    return sample_linear(fused, p) + stronger(bands * vec2f(1.0 - least, least), bands * vec2f(1.0 - most, most), vec2f(1.0 - share, share));
}
