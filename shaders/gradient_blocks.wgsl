// This compute shader sums the octaves of `gradient_noise.wgsl` for a whole picture. Each thread fills a block of 4×4
// pixels.
//
// A block that is no wider than a cell shares 3×3 gradients, and the weights across and down are independent. So an
// octave is two products of small matrices. Where cells are smaller, the block is divided into parts that are.
// The node adds the constant `STYLE`.

struct Octaves {
    band: Band,
    count: vec2f,
    octaves: f32,
    gain: f32,
    evolve: f32,
    seed: f32,
}

@group(0) @binding(0) var<uniform> uniforms: Octaves;
@group(0) @binding(1) var result: texture_storage_2d<r32float, write>;

const BLOCK_PIXELS = 4;
const IN_BLOCK = vec4f(0, 1, 2, 3);

// Three lattice lines, and what each gives to four pixels.
struct Lines {
    hash_sums: vec3u,
    weights: mat3x4f,
    // The weights times the distances from the lines.
    slopes: mat3x4f,
}

// `q` is in cells. Only `pixels` of the four count, from `first` on.
fn lines_around(q: vec4f, count: f32, first: f32, pixels: f32, hash_factor: u32) -> Lines {
    let cell = floor(q);
    let counted = select(vec4f(0.0), vec4f(1.0), (IN_BLOCK >= vec4f(first)) & (IN_BLOCK < vec4f(first + pixels)));
    let base = dot(cell, select(vec4f(0.0), vec4f(1.0), IN_BLOCK == vec4f(first)));
    let x = q - cell;
    // The weight is Perlin's quintic fade.
    let upper = x * x * x * (x * (x * 6.0 - 15.0) + 10.0) * counted;
    let lower = counted - upper;
    let is_first = cell == vec4f(base);
    let indices = base + vec3f(0, 1, 2);
    let wrapped = indices - count * floor((indices + 0.5) / count);
    return Lines(
        vec3u(vec3i(wrapped)) * hash_factor,
        on_lines(lower, upper, is_first),
        on_lines(lower * x, upper * (x - 1.0), is_first),
    );
}

fn on_lines(lower: vec4f, upper: vec4f, is_first: vec4<bool>) -> mat3x4f {
    let on_first = select(vec4f(0.0), lower, is_first);
    let on_second = select(lower, upper, is_first);
    let on_third = select(upper, vec4f(0.0), is_first);
    return mat3x4f(on_first, on_second, on_third);
}

// The x and the y of three unit gradients.
fn gradient_row(hash_sums: vec3u, churn: vec2f) -> mat2x3f {
    let hashes = scramble(hash_sums.xyzz).xyz;
    let first = vec3f(vec3i(hashes >> vec3u(HALF_HASH_BITS))) - HALF_HASH_MIDDLE;
    let second = vec3f(vec3i(hashes & vec3u(HALF_HASH_MASK))) - HALF_HASH_MIDDLE;
    let scale = inverseSqrt(first * first + second * second);
    return mat2x3f((first * churn.x - second * churn.y) * scale, (first * churn.y + second * churn.x) * scale);
}

// Each column of the result is a row of pixels.
fn block_noise(across: Lines, down: Lines, seed: u32, churn: vec2f) -> mat4x4f {
    let top = gradient_row(across.hash_sums + down.hash_sums.x + seed, churn);
    let middle = gradient_row(across.hash_sums + down.hash_sums.y + seed, churn);
    let bottom = gradient_row(across.hash_sums + down.hash_sums.z + seed, churn);
    let by_x = (across.slopes * mat3x3f(top[0], middle[0], bottom[0])) * transpose(down.weights);
    let by_y = (across.weights * mat3x3f(top[1], middle[1], bottom[1])) * transpose(down.slopes);
    return by_x + by_y;
}

fn octave_noise(s: vec4f, t: vec4f, cells: vec2f, octave: f32, churn: vec2f) -> mat4x4f {
    // A little is left for rounding.
    const USABLE_SHARE = 0.98;
    let cell_pixels = USABLE_SHARE * vec2f(textureDimensions(result)) / cells;
    // The centres of a part's pixels must span no more than a cell.
    let small_part = select(vec2f(1), vec2f(2), cell_pixels >= vec2f(1));
    let part = select(small_part, vec2f(BLOCK_PIXELS), cell_pixels >= vec2f(3));
    let offset = octave_offset(octave);
    var sum = mat4x4f();
    var first = vec2f(0);
    loop {
        let across = lines_around(s * cells.x + offset.x, cells.x, first.x, part.x, AXIS_FACTORS.x);
        let down = lines_around(t * cells.y + offset.y, cells.y, first.y, part.y, AXIS_FACTORS.y);
        sum += block_noise(across, down, octave_seed(uniforms.seed, octave), churn);
        continuing {
            let next_across = vec2f(first.x + part.x, first.y);
            let next_row = vec2f(0.0, first.y + part.y);
            first = select(next_row, next_across, first.x + part.x < BLOCK_PIXELS);
            break if first.y >= BLOCK_PIXELS;
        }
    }
    return sum * GRADIENT_NOISE_GAIN;
}

fn store_pixel(texel: vec2u, value: f32) {
    if all(texel < textureDimensions(result)) {
        textureStore(result, texel, vec4f(value));
    }
}

fn store_row(texel: vec2u, values: vec4f) {
    store_pixel(texel, values.x);
    store_pixel(texel + vec2u(1, 0), values.y);
    store_pixel(texel + vec2u(2, 0), values.z);
    store_pixel(texel + vec2u(3, 0), values.w);
}

@compute @workgroup_size(32, 2)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let corner = id.xy * BLOCK_PIXELS + vec2u(uniforms.band.start);
    let size = vec2f(textureDimensions(result));
    let s = (f32(corner.x) + IN_BLOCK + 0.5) / size.x;
    let t = (f32(corner.y) + IN_BLOCK + 0.5) / size.y;
    let churn = vec2f(cos(uniforms.evolve * TURN), sin(uniforms.evolve * TURN));
    var cells = uniforms.count;
    var sum = mat4x4f();
    var weights = vec2f(0);
    var amplitude = 1.0;
    var octave = 0.0;
    loop {
        let rows = octave_noise(s, t, cells, octave, churn);
        sum += amplitude * mat4x4f(
            styled_noise(rows[0], STYLE),
            styled_noise(rows[1], STYLE),
            styled_noise(rows[2], STYLE),
            styled_noise(rows[3], STYLE),
        );
        weights += vec2f(amplitude, amplitude * amplitude);
        amplitude *= uniforms.gain;
        cells *= 2.0;
        continuing {
            octave += 1.0;
            break if octave >= uniforms.octaves;
        }
    }
    store_row(corner, normalized_octaves(sum[0], weights, STYLE));
    store_row(corner + vec2u(0, 1), normalized_octaves(sum[1], weights, STYLE));
    store_row(corner + vec2u(0, 2), normalized_octaves(sum[2], weights, STYLE));
    store_row(corner + vec2u(0, 3), normalized_octaves(sum[3], weights, STYLE));
}
