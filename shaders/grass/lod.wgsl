// These functions set the level of detail, which is the share of the blades that is drawn at a distance, and the number
// of their segments.
//
// Out to `sharp`, where a blade is about a pixel wide, all are drawn. Farther, fewer are drawn and those are widened,
// so that they cover as much. Past `dense` they cover less and less, and the ground stands in for the rest.

// The rule for one species in one list of blades.
struct Lod {
    sharp: f32,
    dense: f32,
    // Nothing is drawn from here on.
    end: f32,
    // The coverage at any distance is at most this.
    ceiling: f32,
}

// A number of segments, and how far its blades have morphed toward the next smaller number, 0..1.
struct BandChoice {
    band: u32,
    morph: f32,
}

// A blade narrows to nothing while the cut passes within this share of its rank.
const FADE = 0.2;
// The width in pixels below which blades are merged.
const LEAST_WIDTH = 1.5;
// More layers of leaves than this hide nothing further.
const OPAQUE_LEAF_AREA = 16.0;
// In a sward with more layers of leaves than this, single blades are hard to make out.
const OPEN_LEAF_AREA = 1.15;
// The heights in pixels at which the last blades go, at which they show nothing of their own, and all of it.
const END_PIXELS = 1.2;
const LEAST_DISTINCT_PIXELS = 2.8;
const DISTINCT_PIXELS = 7.5;
// The last heads go at this many times the distance at which they begin to be thinned.
const HEAD_RANGE = 4.0;
const FAR_AWAY = 1e9;
const FULL_DETAIL = Lod(FAR_AWAY, FAR_AWAY, FAR_AWAY, 1.0);
// A blade morphs while its length on screen falls from this many times its band's least.
const MORPH_START = 1.3;
// A rule's distances are at least this many metres, even for blades that have no size.
const LEAST_LOD_DISTANCE = 0.01;

// 1 for a sparse sward, and less for a thick one, which hides the loss of detail.
fn openness(grid: TileGrid) -> f32 {
    const LEAST_OPENNESS = 0.42;
    return clamp(OPEN_LEAF_AREA / max(grid.leaf_area, 1e-6), LEAST_OPENNESS, 1.0);
}

fn sharp_distance(grid: TileGrid, focal: f32) -> f32 {
    return max(max(grid.mean_width, grid.head_size) * focal / LEAST_WIDTH, LEAST_LOD_DISTANCE);
}

// All species fade into the ground together, at distances that suit the `dominant` one. `clearance` is the eye's
// distance from the nearest ground on which grass can grow.
fn lod_in_view(grid: TileGrid, dominant: TileGrid, focal: f32, clearance: f32) -> Lod {
    // The hills' height counts up to this many times `sharp`.
    const MOST_HILLS = 1.6;
    // Coverage is full to this many times the distance at which thinning starts, while blades are so many pixels tall.
    const DENSE_RANGE = 2.2;
    const LEAST_DENSE_PIXELS = 7.0;
    let sharp = sharp_distance(dominant, focal);
    // A slope that faces the eye is seen into, as level ground is from a height, and needs its blades for longer.
    let hills = min(scene.terrain_range.y - scene.terrain_range.x, MOST_HILLS * sharp);
    let one_pixel_tall = max(dominant.mean_height * focal, LEAST_LOD_DISTANCE);
    let dense_by_width = DENSE_RANGE * (sharp + clearance + hills) * openness(dominant);
    let dense = min(dense_by_width, one_pixel_tall / LEAST_DENSE_PIXELS);
    let ceiling = min(OPAQUE_LEAF_AREA / max(grid.leaf_area, 1e-6), 1.0);
    // Flowers and stones stand out from the sward, so they stay for as long as they can be made out.
    let distinct = grid.head_size * focal / LEAST_WIDTH;
    let end = max(one_pixel_tall / END_PIXELS, HEAD_RANGE * distinct);
    return Lod(sharp_distance(grid, focal), max(dense, distinct), end, ceiling);
}

// The share of the true leaf area that is drawn at a distance, the ceiling apart.
fn lod_coverage(lod: Lod, distance: f32) -> f32 {
    let density = min(lod.dense / distance, 1.0);
    return density * density * saturate(2.0 - 2.0 * distance / lod.end);
}

// The share of the blades that is drawn at a distance.
fn lod_share(lod: Lod, distance: f32) -> f32 {
    return lod.ceiling * lod_coverage(lod, distance) * min(lod.sharp / distance, 1.0 / (1.0 - FADE));
}

// No blade at this distance is drawn whose rank, as a share of those that grow, is higher.
fn lod_cut(lod: Lod, distance: f32) -> f32 {
    return min(lod_share(lod, distance) * (1.0 + FADE), 1.0);
}

// The factor on the width of a blade whose rank among those that grow is `rank`, 0..1. Its mean is the coverage.
fn lod_width(lod: Lod, distance: f32, rank: f32) -> f32 {
    let share = max(lod_share(lod, distance), 1e-12);
    let fade = saturate((share * (1.0 + FADE) - rank) / (2.0 * FADE * share));
    let beyond = max(share * (1.0 + FADE) - 1.0, 0.0);
    let coverage = lod.ceiling * lod_coverage(lod, distance);
    let mean_fade = share - beyond * beyond / (4.0 * FADE * share);
    return fade * max(coverage / mean_fade, 1.0);
}

// A blade that is only a few pixels tall would be a speck. This is how far it takes the whole sward's look.
fn lod_blend(lod: Lod, distance: f32) -> f32 {
    return 1.0 - smoothstep(LEAST_DISTINCT_PIXELS, DISTINCT_PIXELS, END_PIXELS * lod.end / distance);
}

// No blade at this distance is widened by more, its band's share included.
fn lod_widest(lod: Lod, distance: f32) -> f32 {
    const MOST_FURTHER_WIDENING = 3.0;
    return max(distance / lod.sharp, 1.0) * MOST_FURTHER_WIDENING;
}

// For blades of a length on screen.
fn choose_band(pixels: f32) -> BandChoice {
    var band = 0u;
    for (var finer = 0u; finer + 1u < BANDS; finer++) {
        band += u32(pixels < scene.bands[finer].least_pixels);
    }
    let least = scene.bands[band].least_pixels;
    let morph = saturate((MORPH_START * least - pixels) / max((MORPH_START - 1.0) * least, 1e-6));
    return BandChoice(band, morph);
}

// Where a knot ends up as its blade morphs: on the nearest knot of the next band, though never on the tip.
fn morph_target(knot: u32, coarser_mask: u32) -> u32 {
    // With this bit there is always a candidate above, which is too far to be chosen.
    const SENTINEL_BIT = 1u << 31u;
    let candidates = (coarser_mask & ~(1u << SEGMENTS)) | SENTINEL_BIT;
    let below = firstLeadingBit(candidates & ((2u << knot) - 1u));
    let above = knot + firstTrailingBit(candidates >> knot);
    let nearest = select(above, below, knot - below < above - knot);
    return select(nearest, SEGMENTS, knot == SEGMENTS);
}
