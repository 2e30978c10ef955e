// These functions project points into the shadow maps, and look shadows up there. Points are offsets from the eye.

// A point in the runtime's own map: its coordinates and depth, and the size of a texel there in metres.
fn to_shadow_map(point: vec3f) -> vec4f {
    let shadow = frame.shadow;
    let offset = point - shadow.focus;
    let across = vec2f(dot(offset, shadow.right), dot(offset, shadow.up)) / shadow.scale;
    let uv = (warp_shadow(across) - shadow.start) / shadow.span;
    let texel = sqrt(1.0 + across * across) * shadow.span * shadow.scale / view.shadow_pixels;
    let depth = 0.5 - dot(offset, view.to_sun) / shadow.depth;
    return vec4f(uv.x, 1.0 - uv.y, depth, max(texel.x, texel.y));
}

fn cast_shadow(point: vec3f) -> vec4f {
    let at = to_shadow_map(point);
    return vec4f(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, saturate(at.z), 1.0);
}

// Where to look up the shadow on a point, which ignores whatever is within `slack` metres toward the sun.
fn shadow_lookup(point: vec3f, slack: f32) -> vec3f {
    const BIAS_TEXELS = 1.5;
    let at = to_shadow_map(point);
    return vec3f(at.xy, at.z - (slack + BIAS_TEXELS * at.w) / frame.shadow.depth);
}

fn is_on_shadow_map(lookup: vec3f) -> bool {
    return all(abs(lookup - 0.5) < vec3f(0.5));
}

fn unshadowed(lookup: vec3f) -> f32 {
    let lit = textureSampleCompareLevel(shadow_map, shadow_sampler, lookup.xy, lookup.z);
    return select(1.0, lit, is_on_shadow_map(lookup));
}

fn softly_unshadowed(lookup: vec3f) -> f32 {
    // The four taps lie on a turned square. This is one of its corners, in texels.
    const FIRST_TAP = vec3f(0.9, 0.4, 0.0);
    let spread = FIRST_TAP / view.shadow_pixels;
    let turned = vec3f(quarter_turn(spread.xy), 0.0);
    let first = unshadowed(lookup + spread) + unshadowed(lookup - spread);
    return (first + unshadowed(lookup + turned) + unshadowed(lookup - turned)) / 4.0;
}

// The share of the sward's own shade that the shadow map lacks at a distance, and that a formula must supply.
fn unmapped_shade(distance: f32) -> f32 {
    const MOST_MAPPED_SHARE = 0.8;
    return 1.0 - MOST_MAPPED_SHARE * saturate(2.0 - 2.0 * distance / frame.shadow.end);
}

// The sun's share past meshes, and whatever else stands well clear of the sward.
fn sun_past_props(point: vec3f) -> f32 {
    const CLEAR_SWARD_HEIGHTS = 3.0;
    return select(1.0, unshadowed(shadow_lookup(point, CLEAR_SWARD_HEIGHTS * scene.sward_height)), HAS_RULES);
}

// The sun's share past what the caller has drawn into its own map. The blades may be in that map too, so the nearest
// are passed over: the runtime's map has their shadows already.
fn sun_past_caller(point: vec3f) -> f32 {
    if !HAS_CALLER_SHADOWS {
        return 1.0;
    }
    // The least slack is in metres.
    const LEAST_SLACK = 0.02;
    let slack = 0.5 * scene.sward_height + LEAST_SLACK;
    let clip = view.light_projection * vec4f(point + view.to_sun * slack, 1.0);
    let lookup = clip.xyz / max(clip.w, 1e-6) * vec3f(0.5, -0.5, 1.0) + vec3f(0.5, 0.5, 0.0);
    let lit = textureSampleCompareLevel(caller_shadow_map, caller_shadow_sampler, lookup.xy, lookup.z);
    return select(1.0, lit, is_on_shadow_map(lookup));
}
