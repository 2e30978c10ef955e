// From a result to what the window shows: sRGB bytes with premultiplied alpha, and their smaller copies.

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
    var ends = vec2f(0, 1);
    for (var index = 0u; index < 4096u; index++) {
        let value = texel_at(vec2f(vec2u(index & 63u, index >> 6u)) / 63.0 * vec2f(textureDimensions(source))).x;
        ends = select(ends, vec2f(min(ends.x, value), max(ends.y, value)), abs(value) < 1e30);
    }
    return vec4f(select(ends, vec2f(0, 1), ends.y - ends.x < 1.01), 0.0, 1.0);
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
