// This file holds blurs, jump flooding and other filters. `edge` says what they find beyond the picture.

// The least variance of a line, in texels. With less, all of its weights could underflow.
const LEAST_VARIANCE = 0.01;
// It keeps a factor between weights finite.
const GREATEST_EXPONENT = 60.0;

// The weighted sum of a texel and the next one along the axis.
fn weighted_pair(
    picture: texture_2d<f32>, texel: vec2f, axis: vec2f, weights: vec2f, edge: f32, channels: i32,
) -> vec4f {
    if channels == 1 && edge == EDGE_REPEAT {
        let texels = gather_scalars(picture, texel);
        let next = select(texels.x, texels.z, axis.x > 0.0);
        return vec4f(weights.x * texels.w + weights.y * next);
    }
    return weights.x * load_texel(picture, texel, edge) + weights.y * load_texel(picture, texel + axis, edge);
}

// `line` is the axis, the standard deviation in texels, and the number of taps.
fn gaussian_line(p: vec3f, edge: f32, picture: texture_2d<f32>, channels: i32, line: vec4f) -> vec4f {
    let axis = line.xy;
    let taps = line.w;
    let position = texel_position(p.xy, texture_size(picture));
    let first = select(round(position), ceil(position - 0.5 * taps), axis > vec2f(0));
    let off_center = dot(first - position, axis);
    let falloff = -0.5 / max(line.z * line.z, LEAST_VARIANCE);
    var sum = vec4f(0);
    var total = 0.0;
    var step = 0.0;
    // From one pair to the next, the weights change by factors that themselves change by a constant one.
    let distances = off_center + vec2f(0, 1);
    var bell = exp(falloff * distances * distances);
    var factors = exp(min(4.0 * falloff * (distances + 1.0), vec2f(GREATEST_EXPONENT)));
    let decay = exp(8.0 * falloff);
    loop {
        let weights = vec2f(bell.x, select(0.0, bell.y, step + 1.0 < taps));
        sum += weighted_pair(picture, first + step * axis, axis, weights, edge, channels);
        total += weights.x + weights.y;
        continuing {
            step += 2.0;
            bell *= factors;
            factors *= decay;
            break if step >= taps;
        }
    }
    return sum / total;
}

// The four scalars of a row that a cubic reads from this texel on.
fn packed_row(p: vec3f, edge: f32, picture: texture_2d<f32>) -> vec4f {
    let texel = floor(p.xy * texture_size(picture));
    return vec4f(
        load_texel(picture, texel - vec2f(1, 0), edge).x,
        load_texel(picture, texel, edge).x,
        load_texel(picture, texel + vec2f(1, 0), edge).x,
        load_texel(picture, texel + vec2f(2, 0), edge).x,
    );
}

fn four_taps(p: vec3f, edge: f32, picture: texture_2d<f32>, channels: i32, step: vec3f) -> vec4f {
    var sum = sample_linear(picture, p - 1.5 * step, edge, channels);
    sum += sample_linear(picture, p - 0.5 * step, edge, channels);
    sum += sample_linear(picture, p + 0.5 * step, edge, channels);
    sum += sample_linear(picture, p + 1.5 * step, edge, channels);
    return sum / 4.0;
}

const ALONG_AVERAGE = 0.0;
const ALONG_MINIMUM = 1.0;

// Any other `mode` takes the maximum.
fn along_slope(
    p: vec3f, edge: f32, picture: texture_2d<f32>, channels: i32, slope: texture_2d<f32>, strength: f32, samples: f32,
    mode: f32,
) -> vec4f {
    var at = p;
    var result = sample_linear(picture, at, edge, channels);
    for (var taken = 1.0; taken <= samples; taken += 1.0) {
        at += sample_linear(slope, at, edge, 2).xyz * strength / samples;
        let next = sample_linear(picture, at, edge, channels);
        let extreme = select(max(result, next), min(result, next), mode == ALONG_MINIMUM);
        let mean = mix(result, next, 1.0 / (taken + 1.0));
        result = select(extreme, mean, mode == ALONG_AVERAGE);
    }
    return result;
}

// This offset, in s and in t, is farther than any seed can be.
const NO_SEED = 9;

// The offset to the nearest seed, and how far that seed lies inside its edge, in pixels.
fn flood_seed(mask: f32, inside: f32) -> vec3f {
    let coverage = saturate(select(mask, 1.0 - mask, inside > 0.0));
    return select(vec3f(NO_SEED, NO_SEED, 0), vec3f(0.0, 0.0, coverage - 0.5), coverage > 0.5);
}

fn flood(p: vec3f, edge: f32, picture: texture_2d<f32>, jump: f32) -> vec4f {
    let size = texture_size(picture);
    let texel = floor(p.xy * size);
    var best = vec4f(NO_SEED, NO_SEED, 0, 1);
    for (var y = -1.0; y < 2.0; y += 1.0) {
        for (var x = -1.0; x < 2.0; x += 1.0) {
            let leap = vec2f(x, y) * jump;
            let step = select(leap, clamp(leap, -texel, size - 1.0 - texel), edge == EDGE_CLAMP);
            let other = load_texel(picture, texel + step, edge) + vec4f(step / size, 0.0, 0.0);
            best = select(best, other, dot(other.xy, other.xy) < dot(best.xy, best.xy));
        }
    }
    return best;
}

// `pixel` is the size of one in s and t.
fn flood_distance(nearest: vec3f, pixel: vec3f, radius: f32) -> f32 {
    let distance = length(nearest.xy);
    let pixel_that_way = length(nearest.xy * pixel.xy) / max(distance, 1e-12);
    return saturate((distance - nearest.z * pixel_that_way) / max(radius, 1e-9));
}

// Moves a texel toward its most extreme neighbour. `rest` is the share of a texel across and down, and then 1 for the
// greatest value or -1 for the least.
fn nudge_extreme(p: vec3f, edge: f32, picture: texture_2d<f32>, rest: vec3f) -> vec4f {
    let texel = floor(p.xy * texture_size(picture));
    let here = load_texel(picture, texel, edge);
    let across = rise_toward(picture, texel, vec2f(1, 0), edge, here, rest.z) * rest.x;
    let down = rise_toward(picture, texel, vec2f(0, 1), edge, here, rest.z) * rest.y;
    return here + max(across, down) * rest.z;
}

fn rise_toward(picture: texture_2d<f32>, texel: vec2f, step: vec2f, edge: f32, here: vec4f, sign: f32) -> vec4f {
    let before = (load_texel(picture, texel - step, edge) - here) * sign;
    let after = (load_texel(picture, texel + step, edge) - here) * sign;
    return max(max(before, after), vec4f(0));
}

// The offset to where a point came from, against a flow. `amount` is the whole way for a flow of 1.
fn upstream(p: vec3f, edge: f32, flow: texture_2d<f32>, amount: f32, steps: f32) -> vec4f {
    var offset = vec3f(0);
    for (var taken = 0.0; taken < steps; taken += 1.0) {
        offset -= vec3f(sample_linear(flow, p + offset, edge, 2).xy * (amount / steps), 0.0);
    }
    return vec4f(offset, 0.0);
}
