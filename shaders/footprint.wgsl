// These functions work out what one pixel covers. Its span is how far s and t move to the next pixel: across in xy,
// and down in zw. Its extent along a direction is how much of each of those two steps lies that way.

const MOST_TAPS = 8.0;

// A grid of smaller pixels that together cover one.
struct Taps {
    count: i32,
    grid: vec2f,
    corner: vec3f,
    span: vec4f,
    // 1 if there are too few. No two then share a row or a column, so that a thin line cannot slip between them.
    stagger: f32,
}

// `detail` holds the taps that the pattern needs for each unit of s and t, and the periods of its mean.
fn taps_over(p: vec3f, span: vec4f, detail: vec4f) -> Taps {
    // A count that is whole but for rounding must not gain a tap.
    const ROUNDING_SLACK = 1e-3;
    let in_periods = abs(span) * (1.0 / detail.zw).xyxy;
    let periods = max(in_periods.xz, in_periods.yw);
    // Over many periods the mean is that of one.
    let is_long = periods > vec2f(2.0);
    let shortened = span * select(vec2f(1.0), 1.0 / periods, is_long).xxyy;
    let covered = select(shortened, vec4f(detail.z, 0.0, 0.0, detail.w), all(is_long));
    let exact = vec2f(length(covered.xy * detail.xy), length(covered.zw * detail.xy));
    let needed = ceil(exact - ROUNDING_SLACK);
    let wanted = select(needed, max(needed, vec2f(MOST_TAPS)), is_long);
    // The second clamp bounds the loop even for a span that is no number.
    let counts = clamp(vec2i(min(wanted, vec2f(MOST_TAPS))), vec2i(1), vec2i(i32(MOST_TAPS)));
    let grid = vec2f(counts);
    let tap = covered * (1.0 / grid).xxyy;
    let corner = p - vec3f(mat2x2f(tap.xy, tap.zw) * (grid - 1.0) * 0.5, 0.0);
    return Taps(counts.x * counts.y, grid, corner, tap, f32(any(wanted > grid)));
}

fn tap_point(taps: Taps, index: i32) -> vec3f {
    let share = 1.0 / taps.grid;
    let row = floor((f32(index) + 0.5) * share.x);
    let cell = vec2f(f32(index) - row * taps.grid.x, row);
    let place = cell + taps.stagger * ((cell.yx + 0.5) * share.yx - 0.5);
    return taps.corner + vec3f(mat2x2f(taps.span.xy, taps.span.zw) * place, 0.0);
}

// For a quantity with this gradient in s and t.
fn extent_along(gradient: vec2f, span: vec4f) -> vec2f {
    return abs(vec2f(dot(gradient, span.xy), dot(gradient, span.zw)));
}

fn pixel_width(extent: vec2f) -> f32 {
    return max(length(extent), 1e-9);
}

fn shorter_step(span: vec4f) -> f32 {
    return max(min(length(span.xy), length(span.zw)), 1e-9);
}

// Half the size of the box round the pixel.
fn pixel_reach(span: vec4f) -> vec2f {
    return (abs(span.xy) + abs(span.zw)) * 0.5;
}

// The share of the pixel that is behind an edge, if its centre is `inside` that far behind.
fn edge_share(inside: f32, extent: vec2f) -> f32 {
    return saturate(0.5 + inside / pixel_width(extent));
}

// The same for three edges of something as thin as `thickness`. A ramp would lose or double a slanted thin line,
// so that gets the pixel's true area, which is a trapezoid along the normal.
fn thin_edge_shares(inside: vec3f, extent: vec2f, thickness: f32) -> vec3f {
    let per_width = 1.0 / pixel_width(extent);
    let longer = max(max(extent.x, extent.y), 1e-9);
    let shorter = max(min(extent.x, extent.y), longer * 1e-4);
    let left = max((longer + shorter) * 0.5 - abs(inside), vec3f(0.0));
    let corner = min(left, vec3f(shorter));
    let beyond = (left - corner + corner * corner * (0.5 / shorter)) * (1.0 / longer);
    let area = select(beyond, 1.0 - beyond, inside > vec3f(0.0));
    let ramp = saturate(0.5 + inside * per_width);
    return mix(area, ramp, saturate(thickness * per_width - 1.0));
}

// The share of the pixel on a line of this radius, if its centre is `distance` from the line's middle.
fn line_share(distance: f32, radius: f32, extent: vec2f) -> f32 {
    let shares = thin_edge_shares(vec3f(radius - distance, -radius - distance, 0.0), extent, 2.0 * radius);
    return saturate(shares.x - shares.y);
}

// The share of the pixel on bands that fill the middle `width` of each unit of `x`.
fn band_share(x: f32, width: f32, extent: vec2f) -> f32 {
    let filled = saturate(width);
    let from_middle = abs(fract(x) - 0.5);
    // The near and the far edge of this band, and the near edge of the next.
    let edges = vec3f(0.5 * filled - from_middle, -0.5 * filled - from_middle, 0.5 * filled + from_middle - 1.0);
    let within_period = extent * (1.0 / max(extent.x + extent.y, 1.0));
    let thickness = min(filled, 1.0 - filled);
    let shares = thin_edge_shares(edges, within_period, thickness);
    return select(saturate(shares.x - shares.y + shares.z), 1.0, filled == 1.0);
}

// The share of the pixel on a square of side 1, if its centre is at `offset` from the square's.
fn square_share(offset: vec2f, span: vec4f) -> f32 {
    let per_width = inverseSqrt(max(span.xy * span.xy + span.zw * span.zw, vec2f(1e-18)));
    let behind_near_edge = saturate(0.5 + (0.5 - abs(offset)) * per_width);
    let beyond_far_edge = saturate(0.5 - (0.5 + abs(offset)) * per_width);
    let shares = behind_near_edge - beyond_far_edge;
    return shares.x * shares.y;
}

fn unit_square_share(p: vec3f, span: vec4f) -> f32 {
    return square_share(p.xy - 0.5, span);
}

// The lesser of the slopes to both neighbours, since a jump shows in only one of them.
fn gentler_slope(before: vec3f, here: vec3f, after: vec3f, pixels: f32) -> vec3f {
    let behind = here - before;
    let ahead = after - here;
    return select(behind, ahead, abs(ahead) < abs(behind)) * pixels;
}
