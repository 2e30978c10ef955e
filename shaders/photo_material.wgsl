// These functions estimate a material's channels from a photograph. A contrast is a difference in lightness over the
// lightness around.

// What is clear counts as a middle grey.
fn photo_lightness(luminance: f32, color: vec4f) -> f32 {
    const MIDDLE_GREY = 0.45;
    return mix(MIDDLE_GREY, sqrt(max(luminance, 0.0)), saturate(color.a));
}

fn photo_contrast(difference: f32, around: f32) -> f32 {
    // This keeps the noise in a dark picture from turning into relief.
    const NOISE_FLOOR = 0.1;
    return difference / (around + NOISE_FLOOR);
}

// It nears 0 and 1 without reaching them, so that no peak is cut flat.
fn photo_height(contrast: f32) -> f32 {
    const RELIEF_PER_CONTRAST = 7.0;
    let relief = RELIEF_PER_CONTRAST * contrast;
    return 0.5 + 0.5 * relief * inverseSqrt(1.0 + relief * relief);
}

// The hollow's depth is rounded off at 0, so that occlusion sets in without an outline.
fn photo_occlusion(contrast: f32, strength: f32) -> f32 {
    const ROUNDED_DEPTH = 0.05;
    let depth = max(-contrast, 0.0);
    return exp(-2.0 * strength * depth * depth / (depth + ROUNDED_DEPTH));
}

fn photo_roughness(contrast: f32, usual: f32, variation: f32) -> f32 {
    const GLOSS_PER_CONTRAST = 0.6;
    return saturate(usual - GLOSS_PER_CONTRAST * variation * contrast);
}

// Lifting never takes a channel past white.
fn photo_base_color(color: vec4f, occlusion: f32, lift: f32) -> vec4f {
    const LEAST_OCCLUSION = 0.05;
    let brightest = max(max(color.r, color.g), max(color.b, 1e-6));
    let wanted_gain = pow(max(occlusion, LEAST_OCCLUSION), -lift);
    let gain = min(wanted_gain, max(1.0 / brightest, 1.0));
    return vec4f(color.rgb * gain, color.a);
}
