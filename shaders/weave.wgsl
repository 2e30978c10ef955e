// These functions weave threads. A draft is how many threads an upright one passes over, how many under, how much later
// the next does so, and the strands in a thread. In a pair of values, the upright thread's is first.

// 1 where the upright thread is on top, and 0 where the level one is.
fn upright_on_top(crossing: vec2f, draft: vec4f) -> f32 {
    let period = draft.x + draft.y;
    let place = crossing.y - draft.z * crossing.x + 0.5;
    return f32(place - period * floor(place / period) < draft.x);
}

// The height, the mask, and the share of the upright thread.
fn weave_surface(p: vec3f, span: vec4f, count: vec3f, draft: vec4f, width: vec3f) -> vec3f {
    // A thread's height is that of its level, times that of a strand's round profile.
    const UNDER_HEIGHT = 0.1;
    const OVER_RISE = 0.9;
    const STRAND_EDGE_HEIGHT = 0.55;
    const STRAND_RISE = 0.45;
    // This keeps a thread's far edge from wrapping round into a further strand.
    const JUST_BELOW_ONE = 0.99999;
    let q = fract(p.xy) * count.xy;
    let crossing = floor(q);
    let offset = q - crossing - 0.5;
    let extents = abs(span) * count.xyxy;
    let shares = vec2f(band_share(q.x, width.x, extents.xz), band_share(q.y, width.y, extents.yw));

    // Each thread eases from its level at this crossing to that at the next one along it.
    let here = upright_on_top(crossing, draft);
    let toward = select(vec2f(-1), vec2f(1), offset > vec2f(0));
    let next = vec2f(
        upright_on_top(crossing + vec2f(0.0, toward.y), draft),
        upright_on_top(crossing + vec2f(toward.x, 0.0), draft),
    );
    let eased = mix(vec2f(here), next, smoothstep(vec2f(0), vec2f(1), abs(offset.yx)));
    let levels = vec2f(eased.x, 1.0 - eased.y);

    let across_thread = saturate(offset / max(width.xy, vec2f(1e-6)) + 0.5);
    let across_strand = fract(across_thread * draft.w * JUST_BELOW_ONE) * 2.0 - 1.0;
    let dome = sqrt(saturate(1.0 - across_strand * across_strand));
    let heights = (UNDER_HEIGHT + OVER_RISE * levels) * (STRAND_EDGE_HEIGHT + STRAND_RISE * dome);
    let shown = shares * (1.0 - shares.yx * vec2f(1.0 - here, here));
    return vec3f(dot(shown, heights), shown.x + shown.y, shown.x);
}

fn weave_random(p: vec3f, count: vec3f, draft: vec4f, width: vec3f, seed: f32) -> f32 {
    let crossing = min(floor(fract(p.xy) * count.xy), count.xy - 1.0);
    let is_upright = weave_surface(p, vec4f(0), count, draft, width).z > 0.5;
    let thread = select(vec2f(-1.0, crossing.y), vec2f(crossing.x, -1.0), is_upright);
    return cell_random(thread, seed).x;
}

fn weave_center(p: vec3f, count: vec3f) -> vec3f {
    return vec3f((floor(fract(p.xy) * count.xy) + 0.5) / count.xy, 0.0);
}
