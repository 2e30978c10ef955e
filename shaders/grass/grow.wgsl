// These passes grow the selected blades of a species into knots, one blade a thread. A thread plants its blade, finds
// its width and its look, and then walks its curve and stores the knots of its band. Drawing and export both read
// these knots.

// How a blade looks, apart from its shape.
struct BladeLook {
    color: vec3f,
    // The tip's colour, and its amount.
    tip: vec4f,
    // From -1 on the side of its clump that is away from the sun, to 1 on the sunny side.
    exposure: f32,
    // How much denser the leaves are around it than in the sward at large.
    crowding: f32,
}

struct Knot {
    // From the eye.
    position: vec3f,
    // Negative where a part is drawn in place of the blade, and `NOT_GROWN` where nothing is.
    half_width: f32,
    tangent: vec3f,
    // From 0 at the root to 1 at the tip.
    along: f32,
    binormal: vec3f,
    // How far the blade stands for many.
    merged: f32,
    color: vec3f,
    // The sun's share past hills and clouds.
    sunlit: f32,
    // The leaf area above, and toward the sun.
    depth: vec2f,
    // The radiance of the sward as a whole, and how far the blade takes it for its own.
    sward: vec3f,
    blend: f32,
}

const PALETTE_SIZE = 256u;
// No edge lies farther from its knot than this many half widths, whatever the profile and the thickening.
const WIDEST_EDGE = 5.2;
// A negative half width must stay negative as a half float.
const LEAST_HIDDEN_WIDTH = 1e-4;
// An export that thins its plants enlarges their heads by no more than this.
const MOST_BAKED_SCALE = 1.5;
// The most by which a solid tilts, at a variation of 1.
const SOLID_TILT = 0.4;
const ACTIVE_TINT = vec4f(0.8, 0.03, 0.02, 0.8);

// What a sward's radiance is a share of. Shares are kept as their square roots, a byte each.
fn full_radiance() -> vec3f {
    return view.sun + view.ambient + 1e-6;
}

fn store_knot(index: u32, knot: Knot) {
    // This is near the greatest half float.
    const MOST_HALF_WIDTH = 6e4;
    let depth = pack4x8unorm(vec4f(0.0, 0.0, sqrt(knot.depth / DEEPEST)));
    let half_width = pack2x16float(vec2f(min(knot.half_width, MOST_HALF_WIDTH), 0.0));
    knots_out[KNOT_WORDS * index] = vec4u(bitcast<vec3u>(knot.position), half_width | depth);
    knots_out[KNOT_WORDS * index + 1u] = vec4u(
        pack4x8snorm(vec4f(knot.tangent, knot.along)),
        pack4x8snorm(vec4f(knot.binormal, knot.merged)),
        pack4x8unorm(sqrt(saturate(vec4f(knot.color, knot.sunlit)))),
        pack4x8unorm(sqrt(saturate(vec4f(knot.sward / full_radiance(), knot.blend)))),
    );
}

fn unpack_shares(bits: u32) -> vec4f {
    let square_roots = unpack4x8unorm(bits);
    return square_roots * square_roots;
}

fn load_knot(index: u32) -> Knot {
    let place = knots[KNOT_WORDS * index];
    let bits = knots[KNOT_WORDS * index + 1u];
    let tangent = unpack4x8snorm(bits.x);
    let binormal = unpack4x8snorm(bits.y);
    let color = unpack_shares(bits.z);
    let sward = unpack_shares(bits.w);
    return Knot(
        bitcast<vec3f>(place.xyz),
        unpack2x16float(place.w & HALF_WORD_MASK).x,
        tangent.xyz,
        tangent.w,
        binormal.xyz,
        binormal.w,
        color.rgb,
        color.a,
        unpack_shares(place.w).zw * DEEPEST,
        sward.rgb * full_radiance(),
        sward.a,
    );
}

// Where wide patterns are read for a blade.
fn place_of(blade: Planting) -> vec2f {
    return select(blade.root.xz, skewed(blade.root), is_on_surface(species.grid));
}

fn look_of(blade: Planting, pressure: f32) -> BladeLook {
    // Warmth and brightness each vary by the blade and by the clump.
    const OWN_WARMTH = 0.4;
    const CLUMP_WARMTH = 0.45;
    const OWN_BRIGHTNESS = 0.45;
    const CLUMP_BRIGHTNESS = 0.35;
    // Warmth adds red, and spreads the tip's colour.
    const RED_PER_WARMTH = 0.15;
    const TIP_PER_WARMTH = 1.5;
    const WITHERING_DRYNESS = 0.86;
    const WITHERING_GAIN = 4.0;
    // Roots that are pulled together crowd their leaves, most of all at the clump's centre.
    const CROWDING_PER_PULL = 3.5;
    const RIM_CROWDING_LOSS = 0.6;

    let own = blade.own;
    let traits = blade.clump.traits * blade.clumping;
    // A palette gives each blade the colour of one of its texels.
    let size = vec2f(textureDimensions(color_map));
    let palette_index = u32((own.palette_pick * 0.5 + 0.5) * f32(PALETTE_SIZE));
    let picked = floor(even_point(palette_index) * size) + 0.5;
    var color = filtered(color_map, select(blade.uv, picked / size, species.has_palette != 0u)).rgb;
    let warmth = OWN_WARMTH * blade.variation * own.dryness + CLUMP_WARMTH * traits.y;
    let brightness = 1.0 + OWN_BRIGHTNESS * blade.variation * own.shade + CLUMP_BRIGHTNESS * traits.z;
    // A few blades are withered, and take the tip's colour all the way down.
    let most_withered = min(WITHERING_GAIN * blade.variation * species.tip.a, 1.0);
    let withered = smoothstep(WITHERING_DRYNESS, 1.0, own.dryness) * most_withered;
    let reddening = RED_PER_WARMTH * color.r + 0.5 * max(color.g - color.r, 0.0);
    color.r = max(color.r + warmth * reddening, 0.0);
    let lush = lushness(place_of(blade), species.clump_size, select(blade.variation, 0.0, field_wraps()));

    var look: BladeLook;
    look.color = mix(windswept(color, pressure), species.tip.rgb, withered) * brightness * lush;
    look.tip = vec4f(species.tip.rgb * lush, saturate(species.tip.a * (1.0 + TIP_PER_WARMTH * warmth)));
    let sunward = clamp(-2.0 * dot(blade.clump.offset, view.to_sun.xz), -1.0, 1.0);
    look.exposure = min(2.0 * blade.clumping, 1.0) * sunward;
    look.crowding = 1.0 + CROWDING_PER_PULL * blade.pull * (1.0 - RIM_CROWDING_LOSS * length(blade.clump.offset));
    return look;
}

// A colour for the debug views, and its amount.
fn debug_tint(band: u32, is_active: bool) -> vec4f {
    let by_activity = select(vec4f(0.0), ACTIVE_TINT, is_active && view.debug == DEBUG_ACTIVE_TILES);
    return select(by_activity, scene.bands[band].tint, view.debug == DEBUG_LOD_BANDS);
}

// A blade that reaches into several windows of a picture counts in the one that holds its root.
fn counts_in_window(root: vec3f) -> bool {
    // A root that is outside the picture counts as just within its edge.
    const JUST_WITHIN = 0.9999;
    let clip = view.whole_projection * vec4f(root, 1.0);
    let at = clamp(clip.xy / max(clip.w, 1e-6), vec2f(-JUST_WITHIN), vec2f(JUST_WITHIN));
    return all(at >= view.window.xy) && all(at < view.window.zw);
}

// The scale of what a blade carries. Thinned heads grow to cover as much as all would.
fn part_scale(blade: Planting, widening: f32) -> f32 {
    let is_solid = species.is_solid != 0u;
    let own = select(1.0 + 0.5 * BLADE_SPREAD * blade.variation * blade.own.width, blade.length, is_solid);
    let most = select(FAR_AWAY, select(MOST_BAKED_SCALE, 1.0, is_solid), view.bake_share > 0.0);
    return own * min(sqrt(widening), most);
}

// A knot of a species with parts. `half_width` is that of the blade without its outline.
fn carrying(plain: Knot, blade: Planting, band: u32, half_width: f32, scale: f32, is_tip: bool) -> Knot {
    // This stays well clear of `NOT_GROWN`.
    const MOST_HIDDEN_WIDTH = -NOT_GROWN / 4.0;
    var knot = plain;
    let is_hidden = band < species.hidden_bands && view.bake_share == 0.0;
    let width = select(select(plain.half_width, half_width, is_hidden), scale, is_tip);
    knot.half_width = select(width, -clamp(width, LEAST_HIDDEN_WIDTH, MOST_HIDDEN_WIDTH), is_hidden);
    if species.is_solid != 0u {
        let tilt = SOLID_TILT * blade.variation * vec2f(blade.own.bend, blade.own.twist);
        knot.tangent = to_world(tilted(tilt), blade.turn);
        knot.binormal = to_world(on_ground(blade.own.facing), blade.turn);
    }
    return knot;
}

// A blade that only casts a shadow is not lit, and the compiler then leaves out all that has to do with light.
fn grow_blade(thread: u32, is_lit: bool) {
    // This is the tangent of the angle by which a tip turns at most.
    const MOST_TWIST = 1.6;
    // A thinned blade takes this share of the depth at which the ground is lit, and the colour from this far along it.
    const TYPICAL_DEPTH_SHARE = 0.9;
    const TYPICAL_ALONG = 0.8;
    // A coarse blade is shaded as if higher up, by this much for each layer of leaves up to a limit.
    const LIFT_PER_LAYER = 0.065;
    const MOST_LIFTING_LAYERS = 3.0;
    // Between these strains a blade comes to count as pressed down.
    const FIRST_PRESSED_STRAIN = 0.1;
    const FULL_PRESSED_STRAIN = 0.9;
    // These shares of the leaves above are gone for a pressed blade, and for one on the sunny side of its clump.
    const PRESSED_OPENING = 0.75;
    const EXPOSED_OPENING = 0.7;

    let first_batch = species.grid.index * BANDS;
    var band = 0u;
    for (var finer = 0u; finer + 1u < BANDS; finer++) {
        band += u32(thread >= batches.species[first_batch + finer].end_thread);
    }
    let batch = batches.species[first_batch + band];
    if thread >= batch.end_thread {
        return;
    }
    let coarser = min(band + 1u, BANDS - 1u);
    let knot_count = scene.bands[band].knot_count;
    var written = batch.first_knot + (thread - batch.first_thread) * knot_count;
    let instance = unpack_instance(knots_out[KNOT_WORDS * written]);

    let blade = plant(instance.tile, instance.dither, instance.index);
    let root = blade.root - view.eye;
    let distance = lod_distance(length(root));
    let rule = selection.rules[species.grid.index];
    let rank = blade.rank / rule.share;
    // Fewer knots cut corners off the outline, and the width makes up for them.
    let outline = mix(species.bands[band].widening, species.bands[coarser].widening, instance.morph);
    let thinning = lod_width(rule.lod, distance, rank) / rule.share;
    let widening = thinning * outline;
    let has_parts = HAS_RULES && species.has_parts != 0u;
    let scale = select(0.0, part_scale(blade, thinning), has_parts);
    let own_scale = 1.0 + BLADE_SPREAD * blade.variation * blade.own.width;
    let half_width = 0.5 * filtered(width_map, blade.uv).x * own_scale * widening;
    let extent = blade.length + WIDEST_EDGE * half_width + species.part_reach * scale;
    let is_grown = rank < 1.0 && widening > 0.0 && may_be_seen(root, vec3f(extent));
    if !is_grown || !counts_in_window(root) {
        atomicSub(&blade_counters.blades, 1u);
        atomicSub(&blade_counters.triangles, scene.bands[band].triangle_count);
    }
    let twist = MOST_TWIST * blade.own.twist * blade.variation;
    let curve = curve_of(blade);
    let look = look_of(blade, curve.pressure);

    let is_active = instance.slot != NO_SLOT;
    let pool_blade = select(0u, instance.slot * TILE_BLADES + instance.index, is_active);
    let first_strained = select(KNOTS, load_blade_state(pool_blade).first_strained, is_active);
    let tint = debug_tint(band, is_active);

    let canopy_uv = select(blade.root.xz / scene.canopy_size + 0.5, blade.uv, is_on_surface(species.grid));
    let canopy = filtered(canopy_shape, canopy_uv);
    let rise = blade.length * canopy.x / max(canopy.y, 1e-6);
    let slant = sun_slant(curve.ground_normal);
    // Thinned blades stand for the top of the sward, which is all that could be seen of it.
    let coverage = lod_coverage(rule.lod, distance);
    // The few that are left far away must not stand out from the ground, so they take the depth at which it is lit.
    let steepness = abs(dot(curve.ground_normal, toward_eye(root)));
    let missing = 1.0 - coverage;
    let extinction = view_extinction(steepness) + 2.0 / (canopy.x + 1e-3);
    let typical_depth = TYPICAL_DEPTH_SHARE * missing * missing / extinction;
    // A blade of few segments has its area lower down and stands straighter, and would look darker for it.
    let segments = mix(f32(knot_count), f32(scene.bands[coarser].knot_count), instance.morph) - 1.0;
    let coarseness = 1.0 / segments - 1.0 / f32(SEGMENTS);
    let lift = LIFT_PER_LAYER * min(canopy.x, MOST_LIFTING_LAYERS) * coarseness;

    var knot: Knot;
    knot.merged = saturate(1.0 - sqrt(rule.lod.sharp / distance * coverage));
    if is_lit {
        knot.sunlit = sun_on_terrain(blade.root.xz);
        knot.blend = select(0.0, lod_blend(rule.lod, distance), tint.a == 0.0);
        let sward = sward_in(canopy_uv, 0.0);
        let to_eye = toward_eye(root);
        knot.sward = whole_sward(sward, place_of(blade), curve.ground_normal, to_eye, knot.sunlit, knot.blend > 0.0);
    }
    let segment_length = blade.length / f32(SEGMENTS);
    let stem = to_world(UP, curve.turn);
    let coarser_mask = species.bands[coarser].knot_mask;
    var mask = species.bands[band].knot_mask;
    let root_width = species.bands[band].root_width * mix(1.0, species.bands[coarser].root_width, instance.morph);
    // The walk along the whole curve has come to the segment that ends at this knot.
    var segment = 0u;
    var start = vec3f(0.0);
    var rest_end = vec3f(0.0);
    var strain = vec3f(0.0);
    loop {
        let own = firstTrailingBit(mask);
        let at = mix(f32(own), f32(morph_target(own, coarser_mask)), instance.morph);
        let wanted = clamp(u32(ceil(at)), 1u, SEGMENTS);
        loop {
            if segment < wanted {
                segment++;
                start += knot.tangent * segment_length;
                let at_rest = rest_direction(curve, segment, rest_end);
                rest_end += at_rest * segment_length;
                if segment >= first_strained {
                    let state = load_knot_state(pool_blade, segment);
                    strain = mix(state.before, state.now, view.step_share);
                }
                knot.tangent = unit_or(at_rest + strain, at_rest);
            }
            continuing {
                break if segment >= wanted;
            }
        }
        let within = at - f32(segment - 1u);
        knot.position = root + (start + knot.tangent * segment_length * within);
        knot.along = at / f32(SEGMENTS);
        let profile = mix(species.outline[segment - 1u].y, species.outline[segment].y, within);
        knot.half_width = half_width * profile * select(1.0, root_width, own == 0u);

        let turned = quarter_turn(curve.facing) + curve.facing * twist * knot.along;
        let upright = carry(to_world(on_ground(normalize(turned)), curve.turn), stem, knot.tangent);
        // A blade that is pressed down rolls onto its flat side.
        let lying = cross(knot.tangent, stem);
        let pressed = smoothstep(FIRST_PRESSED_STRAIN, FULL_PRESSED_STRAIN, length(strain)) * dot(lying, lying);
        knot.binormal = unit_or(upright + lying * (2.0 * pressed * sign(dot(lying, upright))), upright);

        if is_lit {
            let shaded_at = mix(knot.along, 1.0, lift);
            let above_at_rest = leaves_above(canopy.x, shaded_at * rise) * coverage + typical_depth;
            let above = above_at_rest * (1.0 - PRESSED_OPENING * pressed);
            let color = color_along(look.color, look.tip, mix(TYPICAL_ALONG, shaded_at, sqrt(coverage)));
            knot.color = mix(color, tint.rgb, tint.a);
            knot.depth = above * vec2f(look.crowding, slant * (1.0 - EXPOSED_OPENING * look.exposure));
        }
        var stored = knot;
        if has_parts {
            stored = carrying(knot, blade, band, half_width, scale, own == SEGMENTS);
        }
        stored.half_width = select(NOT_GROWN, stored.half_width, is_grown);
        store_knot(written, stored);
        continuing {
            written++;
            mask &= mask - 1u;
            break if mask == 0u;
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn grow(@builtin(global_invocation_id) id: vec3u) {
    grow_blade(id.x, true);
}

@compute @workgroup_size(WORKGROUP)
fn grow_casters(@builtin(global_invocation_id) id: vec3u) {
    grow_blade(id.x, false);
}
