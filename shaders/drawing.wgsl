// These functions draw strokes and fills from the tables of `curve::tables`. A search finds the nearest piece of the
// curve, and a surface function turns that into a mask. The loops test at their ends, which saves a software adapter
// one run of each. What they read from an empty list is dropped.

// A piece takes one entry for its ends, and one for its radii and its way along the curve.
const PIECE_ENTRIES = 2;
// A search starts from this distance, which any piece is within.
const BEYOND_ALL_PIECES = 1e9;

// The share of the way along a piece to its nearest point.
fn piece_share(ends: vec4f, point: vec2f) -> f32 {
    let span = ends.zw - ends.xy;
    return saturate(dot(point - ends.xy, span) / max(dot(span, span), 1e-20));
}

fn piece_gap(ends: vec4f, point: vec2f, share: f32) -> vec2f {
    return point - ends.xy - (ends.zw - ends.xy) * share;
}

// The nearest point of a line's middle.
struct Hit {
    // It is negative on the left.
    offset: f32,
    radius: f32,
    along: f32,
    // The direction from that point.
    away: vec2f,
}

fn piece_hit(ends: vec4f, traits: vec4f, point: vec2f) -> Hit {
    let share = piece_share(ends, point);
    let at = mix(traits.xz, traits.yw, share);
    let gap = piece_gap(ends, point, share);
    let span = ends.zw - ends.xy;
    let is_on_right = span.x * (point.y - ends.y) > span.y * (point.x - ends.x);
    let offset = select(-length(gap), length(gap), is_on_right);
    // On the line itself the gap is only rounding error.
    let away = select(vec2f(1e-12 - span.y, span.x), gap, length(gap) > 1e-6);
    return Hit(offset, at.x, at.y, normalize(away));
}

fn drawing_point(p: vec3f, wraps: f32) -> vec2f {
    return select(p.xy, fract(p.xy), wraps > 0.0);
}

fn stroke_nearest(table: texture_2d<f32>, p: vec3f, wraps: f32) -> Hit {
    let point = drawing_point(p, wraps);
    let list = cell_list(table, point);
    var least = BEYOND_ALL_PIECES;
    var nearest = list.x;
    var index = list.x;
    loop {
        let ends = entry(table, index);
        let radii = entry(table, index + 1).xy;
        let share = piece_share(ends, point);
        let distance = length(piece_gap(ends, point, share)) - mix(radii.x, radii.y, share);
        nearest = select(nearest, index, distance < least);
        least = min(least, distance);
        continuing {
            index += PIECE_ENTRIES;
            break if index >= list.y;
        }
    }
    return listed_hit(table, point, nearest, list);
}

// The same for a line of one width, whose pieces can be compared by their ends alone.
fn even_stroke_nearest(table: texture_2d<f32>, p: vec3f, wraps: f32) -> Hit {
    let point = drawing_point(p, wraps);
    let list = cell_list(table, point);
    var least = BEYOND_ALL_PIECES;
    var nearest = list.x;
    var index = list.x;
    loop {
        let ends = entry(table, index);
        let gap = piece_gap(ends, point, piece_share(ends, point));
        nearest = select(nearest, index, dot(gap, gap) < least);
        least = min(least, dot(gap, gap));
        continuing {
            index += PIECE_ENTRIES;
            break if index >= list.y;
        }
    }
    return listed_hit(table, point, nearest, list);
}

fn listed_hit(table: texture_2d<f32>, point: vec2f, index: i32, list: vec2i) -> Hit {
    // This offset lies far outside the unit square.
    const NO_HIT = vec3f(9, 0, 0);
    let hit = piece_hit(entry(table, index), entry(table, index + 1), point);
    let has_pieces = list.x < list.y;
    let found = select(NO_HIT, vec3f(hit.offset, hit.radius, hit.along), has_pieces);
    return Hit(found.x, found.y, found.z, select(vec2f(1, 0), hit.away, has_pieces));
}

// The distance from the line's edge, and the coordinates along and across.
fn stroke_place(hit: Hit) -> vec3f {
    let across = saturate(0.5 + 0.5 * hit.offset / max(hit.radius, 1e-9));
    return vec3f(abs(hit.offset) - hit.radius, hit.along, across);
}

// The pixel across the line. It is held to `reach`, since the table knows of no piece beyond that.
fn extent_across(hit: Hit, span: vec4f, reach: f32) -> vec2f {
    let extent = extent_along(hit.away, span);
    return extent * min(2.0 * reach / pixel_width(extent), 1.0);
}

// The mask and the dome.
fn stroke_surface(hit: Hit, span: vec4f, reach: f32) -> vec3f {
    let extent = extent_across(hit, span, reach);
    let in_pixels = 2.0 * hit.radius / pixel_width(extent);
    // Round an end, a thin line is thin both ways.
    let at_end = select(1.0, saturate(in_pixels), hit.along <= 0.0 || hit.along >= 1.0);
    let mask = line_share(abs(hit.offset), hit.radius, extent) * at_end;
    let across = min(abs(hit.offset) / max(hit.radius, 1e-9), 1.0);
    const MEAN_OF_DOME = 0.785398;
    let dome = mix(MEAN_OF_DOME, sqrt(1.0 - across * across), saturate(0.5 * in_pixels - 1.0));
    return vec3f(mask, mask * dome, 0.0);
}

// -1 where the curve winds round the point, and 1 elsewhere.
fn fill_side(table: texture_2d<f32>, p: vec3f, wraps: f32) -> f32 {
    let point = drawing_point(p, wraps);
    let rows = entry(table, 0).x;
    let row = i32(clamp(point.y * rows, 0.0, rows - 1.0));
    let list = vec2i(entry(table, 1 + row).xy);
    var winding = 0.0;
    var index = list.x;
    loop {
        let ends = entry(table, index);
        let crossing = f32(ends.y <= point.y) - f32(ends.w <= point.y);
        let offset = point - ends.xy;
        let span = ends.zw - ends.xy;
        winding += select(0.0, crossing, (span.x * offset.y - span.y * offset.x) * crossing > 0.0);
        continuing {
            index++;
            break if index >= list.y;
        }
    }
    return select(1.0, -1.0, winding != 0.0 && list.x < list.y);
}

// The mask and the signed distance.
//
// A pixel on the outline takes its share from the distance if its two sides differ. If they do not, it holds a sliver,
// or a part of the curve that runs through the inside, and many points are counted instead.
fn fill_surface(rows: texture_2d<f32>, hit: Hit, p: vec3f, span: vec4f, reach: f32, wraps: f32) -> vec3f {
    const POINTS = 34.0;
    // Steps of 21 in 34 make a Fibonacci lattice, which is even in every direction.
    const LATTICE_STEP = vec2f(1.0, 21.0);
    // The centre and the two sides are probed before those points.
    const PROBES = 3.0;
    let extent = extent_across(hit, span, reach);
    let half_width = 0.5 * (extent.x + extent.y);
    let distance = abs(hit.offset);
    var sides = vec3f(0.0);
    var count = select(1.0, PROBES, distance < half_width);
    var inside = 0.0;
    var index = 0.0;
    loop {
        let place = fract((LATTICE_STEP * index + 0.5) / POINTS) - 0.5;
        // The parabola in `index` is 0, 1 and -1 for the three probes.
        let probe = hit.away * half_width * index * (5.0 - 3.0 * index) * 0.5;
        let offset = select(mat2x2f(span.xy, span.zw) * place, probe, index < PROBES);
        let side = fill_side(rows, p + vec3f(offset, 0.0), wraps);
        sides = select(sides, vec3f(side), vec3f(index) == vec3f(0, 1, 2));
        inside += f32(side < 0.0 && index >= PROBES);
        count = select(count, PROBES + POINTS, index == 2.0 && sides.y == sides.z);
        continuing {
            index += 1.0;
            break if !(index < count);
        }
    }
    let mask = select(edge_share(-sides.x * distance, extent), inside / POINTS, count > PROBES);
    return vec3f(mask, sides.x * min(distance, reach), 0.0);
}
