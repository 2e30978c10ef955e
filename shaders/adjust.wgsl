// These functions change the tone and the colour of each pixel by itself.

fn levels(input: vec3f, from_low: f32, from_high: f32, gamma: f32, to_low: f32, to_high: f32, clamped: f32) -> vec3f {
    let span = from_high - from_low;
    let share = (input - from_low) / select(span, 1e-12, span == 0.0);
    let kept = select(share, saturate(share), clamped > 0.0);
    let exponent = 1.0 / max(gamma, 1e-3);
    let curved = sign(kept) * pow(max(abs(kept), vec3f(1e-30)), vec3f(exponent));
    return to_low + select(curved, kept, gamma == 1.0) * (to_high - to_low);
}

// The shift is made in sRGB, where equal steps look about equal.
fn shift_hsv(color: vec3f, hue: f32, saturation: f32, value: f32) -> vec3f {
    let hsv = to_hsv(to_srgb(max(color, vec3f(0))));
    let shifted = vec3f(hsv.x + hue, saturate(hsv.y * saturation), hsv.z * max(value, 0.0));
    return from_srgb(from_hsv(shifted));
}
