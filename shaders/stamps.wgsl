// These functions draw copies of pictures, which a table lists for each cell of a grid.
//
// A listing is a copy's centre, its tone, and the index of its two records. The first record has the rows of the matrix
// that takes an offset into the copy. The second has its stamp's corner and reduction in the sheet, and a random
// number. `stamp` is the texels of one stamp, then 1 if the sheet holds more than that, and 1 if its texels are each a
// `packed_quad`.

// What the sheet holds.
const STAMP_SCALAR = 0;
const STAMP_VECTOR = 1;
const STAMP_COLOR = 2;
const STAMP_NORMAL = 3;

const PILE_MAXIMUM = 0;
const PILE_ADD = 1;
const PILE_OVER = 2;

// `picture` over `below`. `place` is its corner, and the size of the whole, in texels.
fn paste(p: vec3f, below: vec4f, picture: texture_2d<f32>, place: vec4f) -> vec4f {
    let texel = floor(p.xy * place.zw) - place.xy;
    let is_inside = all(texel >= vec2f(0)) && all(texel < texture_size(picture));
    return select(below, load_texel(picture, texel, EDGE_CLAMP), is_inside);
}

// The four scalars that are interpolated from this texel on, so that one load has them all.
fn packed_quad(p: vec3f, picture: texture_2d<f32>) -> vec4f {
    let texel = floor(p.xy * texture_size(picture));
    return vec4f(
        load_texel(picture, texel, EDGE_CLAMP).x,
        load_texel(picture, texel + vec2f(1, 0), EDGE_CLAMP).x,
        load_texel(picture, texel + vec2f(0, 1), EDGE_CLAMP).x,
        load_texel(picture, texel + vec2f(1, 1), EDGE_CLAMP).x,
    );
}

// A normal as the sheet holds it.
fn premultiplied_lean(normal: vec4f) -> vec4f {
    return premultiply(vec4f(lean_of(normal.xyz), 0.0, normal.a));
}

// A point in a copy.
struct CopyPoint {
    listing: vec4f,
    rows: vec4f,
    // From the copy's centre, in its sides.
    local: vec2f,
}

fn into_copy(rows: vec4f, offset: vec2f) -> vec2f {
    return vec2f(dot(rows.xy, offset), dot(rows.zw, offset));
}

fn hit_copy(table: texture_2d<f32>, index: i32, point: vec2f) -> CopyPoint {
    let listing = entry(table, index);
    let rows = entry(table, i32(listing.w));
    return CopyPoint(listing, rows, into_copy(rows, point - listing.xy));
}

fn hit_share(hit: CopyPoint, span: vec4f) -> f32 {
    return square_share(hit.local, vec4f(into_copy(hit.rows, span.xy), into_copy(hit.rows, span.zw)));
}

// It never blends in a neighbouring stamp.
fn stamp_texel(table: texture_2d<f32>, sheet: texture_2d<f32>, stamp: vec4f, hit: CopyPoint) -> vec4f {
    const WHOLE_SHEET = vec3f(0, 0, 1);
    let place = select(WHOLE_SHEET, entry(table, i32(hit.listing.w) + 1).xyz, stamp.z > 0.0);
    let size = stamp.xy * place.z;
    let position = clamp(texel_position(hit.local + 0.5, size), vec2f(0), size - 1.0);
    let corner = floor(position);
    if stamp.w > 0.0 {
        let quad = textureLoad(sheet, vec2i(place.xy + corner), 0);
        let sides = between_texels(quad.xyxy, quad.zwzw, position.y - corner.y);
        return vec4f(between_texels(sides.xxxx, sides.yyyy, position.x - corner.x).x, 0.0, 0.0, 1.0);
    }
    let opposite = min(corner + 1.0, size - 1.0);
    return filter_quad(load_quad(sheet, vec2i(place.xy + corner), vec2i(place.xy + opposite), position - corner));
}

// A texel of a copy, premultiplied as the sheet's are.
fn copied_texel(texel: vec4f, content: i32, rows: vec4f, tone: f32) -> vec4f {
    if content == STAMP_NORMAL {
        let axis = normalize(vec2f(rows.w, -rows.z));
        let handedness = sign(dot(rows.xy, axis));
        let turned = mat2x2f(axis.x, -axis.y, axis.y, axis.x) * vec2f(handedness * texel.x, texel.y);
        return vec4f(turned * tone, 0.0, texel.a);
    }
    // A scalar has no alpha, so it covers wherever it is a little above 0.
    const COVER_PER_VALUE = 50.0;
    let alpha = select(texel.a, saturate(texel.x * COVER_PER_VALUE), content == STAMP_SCALAR);
    return vec4f(texel.rgb * tone, alpha);
}

struct Pile {
    // Premultiplied. Normals are held as leans.
    value: vec4f,
    // The listing of the copy on top at the pixel's centre, or 0.
    top: f32,
}

fn pile_up(
    p: vec3f, span: vec4f, table: texture_2d<f32>, sheet: texture_2d<f32>, stamp: vec4f, mode: i32, content: i32,
) -> Pile {
    let point = fract(p.xy);
    let list = cell_list(table, point);
    var pile = Pile(vec4f(0), 0.0);
    var highest = 0.0;
    var highest_at_center = 0.0;
    var sum = vec4f(0);
    var shares = 0.0;
    var index = list.x;
    loop {
        let hit = hit_copy(table, index, point);
        let covered = hit_share(hit, span);
        if covered > 0.0 && index < list.y {
            let whole = copied_texel(stamp_texel(table, sheet, stamp, hit), content, hit.rows, hit.listing.z);
            let copy = whole * covered;
            let height = select(whole.r + whole.g + whole.b, length(whole.xy), content == STAMP_NORMAL);
            let is_highest = height * covered > highest;
            highest = max(highest, height * covered);
            let holds_center = all(abs(hit.local) <= vec2f(0.5));
            let is_on_top = holds_center && select(height > highest_at_center, whole.a > 0.5, mode == PILE_OVER);
            highest_at_center = select(highest_at_center, height, is_on_top);
            sum += copy;
            shares += covered;
            let piled = copy + pile.value * select(1.0, 1.0 - copy.a, mode == PILE_OVER);
            let most = max(pile.value, copy);
            let steepest = vec4f(select(pile.value.xyz, copy.xyz, is_highest), most.a);
            let value = select(piled, select(most, steepest, content == STAMP_NORMAL), mode == PILE_MAXIMUM);
            pile = Pile(value, select(pile.top, f32(index), is_on_top));
        }
        continuing {
            index++;
            break if index >= list.y;
        }
    }
    // Copies that abut share a pixel between them, and would otherwise leave a seam.
    const LEAST_SEAM = 1e-3;
    let side_by_side = sum / max(shares, 1.0);
    let has_seam = side_by_side.a > pile.value.a + LEAST_SEAM;
    return Pile(select(pile.value, side_by_side, has_seam), pile.top);
}

// `margin` is how far round each copy the table lists it, and so how far a pixel may reach.
fn held_span(span: vec4f, margin: f32) -> vec4f {
    let longer_step = max(max(length(span.xy), length(span.zw)), 1e-9);
    return span * min(2.0 * margin / longer_step, 1.0);
}

fn stamps_value(
    p: vec3f, span: vec4f, table: texture_2d<f32>, sheet: texture_2d<f32>, stamp: vec4f, mode: i32, content: i32,
    margin: f32,
) -> vec4f {
    let value = pile_up(p, held_span(span, margin), table, sheet, stamp, mode, content).value;
    let covered = vec4f(value.rgb, saturate(value.a));
    if content == STAMP_NORMAL {
        return vec4f(normal_of(value.xy), covered.a);
    }
    return select(covered, unpremultiply(covered), content == STAMP_COLOR);
}

// A scalar's mean over the pixel, its cover, and the listing on top. They fit one texel, so one search serves them all.
fn scalar_pile(
    p: vec3f, span: vec4f, table: texture_2d<f32>, sheet: texture_2d<f32>, stamp: vec4f, mode: i32, margin: f32,
    detail: vec4f,
) -> vec3f {
    let taps = taps_over(p, span, detail);
    let middle = i32(floor(taps.grid.y * 0.5) * taps.grid.x + floor(taps.grid.x * 0.5));
    var total = vec2f(0);
    var top = 0.0;
    var index = 0;
    loop {
        let point = tap_point(taps, index);
        let pile = pile_up(point, held_span(taps.span, margin), table, sheet, stamp, mode, STAMP_SCALAR);
        total += vec2f(pile.value.x, saturate(pile.value.a));
        top = select(top, pile.top, index == middle);
        continuing {
            index++;
            break if index >= taps.count;
        }
    }
    return vec3f(total / f32(taps.count), top);
}

// The coordinates in the copy with this listing, and its random number.
fn top_copy(p: vec3f, table: texture_2d<f32>, listing: f32) -> vec3f {
    let hit = hit_copy(table, i32(listing), fract(p.xy));
    let random = entry(table, i32(hit.listing.w) + 1).w;
    return select(vec3f(0), vec3f(saturate(hit.local + 0.5), random), listing > 0.0);
}

// The listing of the uppermost copy and its share of the pixel, and then the same for the one that shows beside it.
fn uppermost_two(
    p: vec3f, full_span: vec4f, table: texture_2d<f32>, heights: texture_2d<f32>, stamp: vec4f, mode: i32, margin: f32,
) -> vec4f {
    const BELOW_ALL = -1e30;
    let point = fract(p.xy);
    let span = held_span(full_span, margin);
    let list = cell_list(table, point);
    // Each is a listing, a share and a height.
    var first = vec3f(0.0, 0.0, BELOW_ALL);
    var second = first;
    var index = list.x;
    loop {
        let hit = hit_copy(table, index, point);
        let texel = unpremultiply(stamp_texel(table, heights, stamp, hit));
        let height = select(texel.x * hit.listing.z, 0.0, mode == PILE_OVER);
        let copy = vec3f(f32(index), hit_share(hit, span) * texel.a, height);
        if copy.y > 0.0 && index < list.y {
            let is_first = copy.z >= first.z;
            let lower = select(copy, first, is_first);
            first = select(first, copy, is_first);
            // A faint rim must not displace the solid copy under it.
            let is_second = select(lower.y > second.y, lower.z >= second.z, min(lower.y, second.y) > 0.5);
            second = select(second, lower, is_second);
        }
        continuing {
            index++;
            break if index >= list.y;
        }
    }
    return vec4f(first.xy, second.x, min(second.y, 1.0 - first.y));
}

fn shown_copy(
    point: vec2f, shown: vec2f, table: texture_2d<f32>, sheet: texture_2d<f32>, stamp: vec4f, content: i32,
    is_toned: bool,
) -> vec4f {
    let hit = hit_copy(table, i32(shown.x), point);
    let texel = vec4f(unpremultiply(stamp_texel(table, sheet, stamp, hit)).rgb, 1.0);
    let copy = copied_texel(texel, content, hit.rows, select(1.0, hit.listing.z, is_toned));
    return select(vec4f(0), copy * shown.y, shown.y > 0.0);
}

// One channel of the copies that `uppermost_two` found, premultiplied by their shares.
fn shown_copies(
    p: vec3f, shown: vec4f, table: texture_2d<f32>, sheet: texture_2d<f32>, stamp: vec4f, content: i32, is_toned: bool,
) -> vec4f {
    let first = shown_copy(fract(p.xy), shown.xy, table, sheet, stamp, content, is_toned);
    return first + shown_copy(fract(p.xy), shown.zw, table, sheet, stamp, content, is_toned);
}
