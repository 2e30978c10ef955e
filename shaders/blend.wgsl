// This file holds the blend modes of layers. Each mode takes the colour below and the colour above.

fn blend_over(a: vec3f, b: vec3f) -> vec3f { return b; }
fn blend_multiply(a: vec3f, b: vec3f) -> vec3f { return a * b; }
fn blend_screen(a: vec3f, b: vec3f) -> vec3f { return a + b - a * b; }
fn blend_overlay(a: vec3f, b: vec3f) -> vec3f { return blend_hard_light(b, a); }
fn blend_soft_light(a: vec3f, b: vec3f) -> vec3f { return (1.0 - 2.0 * b) * a * a + 2.0 * a * b; }
fn blend_darken(a: vec3f, b: vec3f) -> vec3f { return min(a, b); }
fn blend_lighten(a: vec3f, b: vec3f) -> vec3f { return max(a, b); }
fn blend_add(a: vec3f, b: vec3f) -> vec3f { return a + b; }
fn blend_subtract(a: vec3f, b: vec3f) -> vec3f { return a - b; }
fn blend_difference(a: vec3f, b: vec3f) -> vec3f { return abs(a - b); }
fn blend_dodge(a: vec3f, b: vec3f) -> vec3f { return min(a / max(1.0 - b, vec3f(1e-6)), vec3f(1)); }
fn blend_burn(a: vec3f, b: vec3f) -> vec3f { return 1.0 - blend_dodge(1.0 - a, 1.0 - b); }

fn blend_hard_light(a: vec3f, b: vec3f) -> vec3f {
    return select(blend_screen(a, 2.0 * b - 1.0), 2.0 * a * b, b <= vec3f(0.5));
}

fn cross_fade(below: vec4f, above: vec4f, mask: f32) -> vec4f {
    return mix_colors(below, above, saturate(mask));
}

// `mixed` is the mode's result, which applies where both layers cover.
fn composite(below: vec4f, above: vec4f, mixed: vec3f, mask: f32) -> vec4f {
    let blended = vec4f(mix(above.rgb, mixed, below.a), 1.0);
    return cross_fade(below, blended, above.a * saturate(mask));
}
