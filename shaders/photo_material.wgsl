// A material's channels, estimated from a photograph. A contrast is a difference in lightness over the lightness around.

// What is clear counts as a middle grey.
fn photo_lightness(luminance: f32, color: vec4f) -> f32 {
    return mix(0.45, sqrt(max(luminance, 0.0)), saturate(color.a));
}

// The constant keeps the noise in a dark picture from turning into relief.
fn photo_contrast(difference: f32, around: f32) -> f32 {
    return difference / (around + 0.1);
}

// It nears 0 and 1 without reaching them, so that no peak is cut flat.
fn photo_height(contrast: f32) -> f32 {
    let relief = 7.0 * contrast;
    return 0.5 + 0.5 * relief * inverseSqrt(1.0 + relief * relief);
}

// The hollow's depth is rounded off at 0, so that occlusion sets in without an outline.
fn photo_occlusion(contrast: f32, strength: f32) -> f32 {
    let depth = max(-contrast, 0.0);
    return exp(-2.0 * strength * depth * depth / (depth + 0.05));
}

fn photo_roughness(contrast: f32, usual: f32, variation: f32) -> f32 {
    return saturate(usual - 0.6 * variation * contrast);
}

// Lifting never takes a channel past white.
fn photo_base_color(color: vec4f, occlusion: f32, lift: f32) -> vec4f {
    let brightest = max(max(color.r, color.g), max(color.b, 1e-6));
    let gain = min(pow(max(occlusion, 0.05), -lift), max(1.0 / brightest, 1.0));
    return vec4f(color.rgb * gain, color.a);
}
