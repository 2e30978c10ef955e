// These functions draw one shape in each unit square. `shape_detail` says how many taps a pixel needs, `shape_tap`
// takes a tap into the shape's coordinates, an outline measures it, and `shape_surface` gives the mask and the dome.

// The taps across a shape that keep its area.
const SHAPE_TAPS = 12.0;

// Half the size of the box round the shape.
fn shape_bounds(size: vec3f, rotation: f32) -> vec2f {
    let axis = abs(turn_flat(vec2f(0.5, 0.0), radians(rotation)));
    return axis * size.x + axis.yx * size.y;
}

fn is_near_shape(p: vec3f, span: vec4f, size: vec3f, rotation: f32) -> bool {
    // The margin is in half pixels.
    const MARGIN = 1.75;
    return all(abs(fract(p.xy) - 0.5) < shape_bounds(size, rotation) + MARGIN * pixel_reach(span));
}

// Many taps are needed only near a small shape, and where the side of the square cuts a large one.
fn shape_detail(p: vec3f, span: vec4f, size: vec3f, rotation: f32) -> vec4f {
    // A pixel that only touches the side of the square does not cross it.
    const CROSSING_REACH = 0.99;
    const ALL_TAPS = 1e9;
    let axis = abs(turn_flat(vec2f(SHAPE_TAPS, 0.0), radians(rotation)));
    let for_size = max(axis / max(size.x, 1e-6), axis.yx / max(size.y, 1e-6));
    let reach = pixel_reach(span);
    let pixel_end = abs(fract(p.xy) - 0.5) + CROSSING_REACH * reach;
    let shape_end = shape_bounds(size, rotation) + 0.5 * reach;
    let is_cut = min(pixel_end, shape_end) > vec2f(0.5);
    let taps = select(for_size, vec2f(ALL_TAPS), is_cut);
    return vec4f(select(vec2f(0.0), taps, is_near_shape(p, span, size, rotation)), 1.0, 1.0);
}

// A tap in coordinates in which the shape has radius 1.
struct ShapeTap {
    point: vec2f,
    span: vec4f,
    // The width of a soft edge's pixel. It is the same all round, or a peak would have steps.
    even_width: f32,
    // Below 1 for a shape that was enlarged to a few taps, so that it keeps its area.
    strength: f32,
}

fn shape_tap(p: vec3f, full_span: vec4f, size: vec3f, rotation: f32) -> ShapeTap {
    // A small shape is enlarged to so many taps, but to no more than this share of the square.
    const LEAST_TAPS_ACROSS = 4.0;
    const MOST_ENLARGED_SIZE = 0.75;
    let offset = fract(p.xy) - 0.5;
    // A tap ends at the side of the square, or shapes that touch there would show a line.
    let reach = max(pixel_reach(full_span), vec2f(1e-9));
    let touches = shape_bounds(size, rotation) + 0.5 * reach > vec2f(0.5);
    let span = full_span * select(vec2f(1.0), saturate((0.5 - abs(offset)) / reach), touches).xyxy;

    let angle = -radians(rotation);
    let turned = vec4f(turn_flat(span.xy, angle), turn_flat(span.zw, angle));
    let tap_size = sqrt(turned.xy * turned.xy + turned.zw * turned.zw);
    let least = clamp(LEAST_TAPS_ACROSS * tap_size, vec2f(1e-6), vec2f(MOST_ENLARGED_SIZE));
    let drawn = max(size.xy, least);
    let kept = saturate(size.xy / drawn);
    let even_width = 2.0 * shorter_step(full_span) / min(drawn.x, drawn.y);
    return ShapeTap(turn_flat(offset, angle) * 2.0 / drawn, turned * 2.0 / drawn.xyxy, even_width, kept.x * kept.y);
}

// Each outline gives a reach, which is 0 at the centre and 1 on the outline, and then that reach's gradient.
fn shape_circle(q: vec2f, sides: f32, inner: f32) -> vec3f {
    return vec3f(length(q), q / max(length(q), 1e-12));
}

fn shape_square(q: vec2f, sides: f32, inner: f32) -> vec3f {
    return select(vec3f(abs(q.x), 1.0, 0.0), vec3f(abs(q.y), 0.0, 1.0), abs(q.y) > abs(q.x));
}

fn shape_polygon(q: vec2f, sides: f32, inner: f32) -> vec3f {
    return shape_star(q, sides, cos(TURN / 2.0 / sides));
}

fn shape_star(q: vec2f, sides: f32, inner: f32) -> vec3f {
    const LEAST_INNER = 0.01;
    let half_sector = TURN / 2.0 / sides;
    let within = fract(turns_around(q) * sides);
    let folded = turn_flat(vec2f(1.0, 0.0), triangle_wave(within) * half_sector);
    let valley = turn_flat(vec2f(max(inner, LEAST_INNER), 0.0), half_sector);
    let steepness = (1.0 - valley.x) / valley.y;
    let outward = folded.x + folded.y * steepness;
    let clockwise = (folded.x * steepness - folded.y) * select(-1.0, 1.0, within < 0.5);
    let gradient = (q * outward + vec2f(-q.y, q.x) * clockwise) / max(length(q), 1e-12);
    return vec3f(length(q) * outward, gradient);
}

// Two arcs of a parabola that meet in points at the left and right.
fn shape_leaf(q: vec2f, sides: f32, inner: f32) -> vec3f {
    let root = max(sqrt(q.y * q.y + 4.0 * q.x * q.x), 1e-12);
    return vec3f(abs(q.y) + root, 4.0 * q.x / root, select(-1.0, 1.0, q.y > 0.0) + q.y / root) / 2.0;
}

// The mask and the dome.
fn shape_surface(tap: ShapeTap, outline: vec3f, softness: f32) -> vec3f {
    let own_width = pixel_width(extent_along(outline.yz, tap.span));
    let width = mix(own_width, tap.even_width, saturate(softness / own_width - 1.0));
    let mask = saturate((1.0 - outline.x + width / 2.0) / (softness + width));
    let dome = sqrt(saturate(1.0 - outline.x * outline.x));
    return vec3f(mask, dome, 0.0) * tap.strength;
}

// An enlarged shape must not show in the pixels that have one tap only.
fn shape_nearby(p: vec3f, span: vec4f, size: vec3f, rotation: f32, surface: vec3f) -> vec3f {
    return select(vec3f(0.0), surface, is_near_shape(p, span, size, rotation));
}
