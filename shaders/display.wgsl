// These passes turn a result into what the window shows, which is sRGB bytes with premultiplied alpha. `measure` finds
// the range of the values, a `show_` pass converts them, and `halve` makes the smaller copies.

@group(0) @binding(0) var source: texture_2d<f32>;
// One texel: the values to show as black and white.
@group(0) @binding(1) var range: texture_2d<f32>;

@vertex
fn cover_target(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return covering_corner(index);
}

fn texel_at(position: vec2f) -> vec4f {
    return textureLoad(source, min(vec2u(position), textureDimensions(source) - 1u), 0);
}

fn premultiplied(value: vec4f) -> vec4f {
    let shown = saturate(value);
    return vec4f(shown.rgb * shown.a, shown.a);
}

@fragment
fn show_scalar(@builtin(position) at: vec4f) -> @location(0) vec4f {
    return vec4f(saturate(texel_at(at.xy).xxx), 1.0);
}

@fragment
fn show_stretched(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let ends = textureLoad(range, vec2i(0), 0);
    return vec4f(saturate((texel_at(at.xy).xxx - ends.x) / (ends.y - ends.x)), 1.0);
}

// 0..1, widened to hold a sample of the values.
@fragment
fn measure() -> @location(0) vec4f {
    // The samples lie on a grid of 64 by 64.
    const SAMPLE_COUNT = 4096u;
    const COLUMN_MASK = 63u;
    const ROW_SHIFT = 6u;
    const GRID_STEPS = 63.0;
    const LARGEST_FINITE = 1e30;
    // A narrower range is shown as 0..1, so that a slight overshoot does not change the picture.
    const LEAST_STRETCHED_SPAN = 1.01;
    var ends = vec2f(0, 1);
    for (var index = 0u; index < SAMPLE_COUNT; index++) {
        let uv = vec2f(vec2u(index & COLUMN_MASK, index >> ROW_SHIFT)) / GRID_STEPS;
        let value = texel_at(uv * vec2f(textureDimensions(source))).x;
        let widened = vec2f(min(ends.x, value), max(ends.y, value));
        ends = select(ends, widened, abs(value) < LARGEST_FINITE);
    }
    return vec4f(select(ends, vec2f(0, 1), ends.y - ends.x < LEAST_STRETCHED_SPAN), 0.0, 1.0);
}

@fragment
fn show_data(@builtin(position) at: vec4f) -> @location(0) vec4f {
    return premultiplied(texel_at(at.xy));
}

@fragment
fn show_color(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let color = texel_at(at.xy);
    return premultiplied(vec4f(to_srgb(color.rgb), color.a));
}

@fragment
fn halve(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let center = at.xy * 2.0;
    let top = texel_at(center - 0.5) + texel_at(center + vec2f(0.5, -0.5));
    return (top + texel_at(center + vec2f(-0.5, 0.5)) + texel_at(center + 0.5)) / 4.0;
}
