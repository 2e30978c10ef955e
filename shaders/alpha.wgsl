// These functions mix colours that have straight alpha, and convert them to premultiplied alpha and back.

// Each colour counts by its alpha, so that a clear one has no weight. At 0 this keeps `a` whatever `b` holds.
fn mix_colors(a: vec4f, b: vec4f, amount: f32) -> vec4f {
    let alpha = mix(a.a, b.a, amount);
    let weighted = select(amount, b.a * amount / max(alpha, 1e-12), alpha > 0.0);
    let share = select(weighted, amount, a.a == b.a);
    return select(vec4f(mix(a.rgb, b.rgb, share), alpha), a, amount == 0.0);
}

fn premultiply(color: vec4f) -> vec4f {
    return vec4f(color.rgb * color.a, color.a);
}

// A filter with negative weights can leave less than no alpha.
fn unpremultiply(color: vec4f) -> vec4f {
    return select(vec4f(0.0), vec4f(color.rgb / max(color.a, 1e-12), color.a), color.a > 0.0);
}
