// Grows a batch of blades into knots, one blade a thread. Drawing and export both read these knots.

@group(2) @binding(0) var<uniform> batch: Batch;
@group(2) @binding(1) var<storage, read> sprouts: array<Sprout>;
@group(2) @binding(2) var<storage, read> pool: array<vec4u>;
@group(2) @binding(3) var<storage, read_write> knots: array<Knot>;
@group(2) @binding(4) var<storage, read_write> grown: atomic<u32>;
@group(2) @binding(5) var cover_shape: texture_2d<f32>;
@group(2) @binding(6) var relief: texture_2d<f32>;

@compute @workgroup_size(64)
fn grow(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.blades {
        return;
    }
    let sprout = sprouts[id.x];
    let blade = plant(sprout, batch.time);
    let distance = max(length(blade.root - batch.eye), 1e-3);
    let rank = blade.rank / batch.share;
    let widening = lod_width(batch.lod, distance, rank) * batch.widening;
    var written = id.x * batch.knot_count;
    if rank >= 1.0 || widening <= 0.0 {
        for (var knot = 0u; knot < batch.knot_count; knot++) {
            knots[written + knot].half_width = -1.0;
        }
        return;
    }
    atomicAdd(&grown, 1u);

    let is_active = sprout.pool_blade != NOT_IN_POOL;
    let is_awake = is_active && pool[pool_index(select(0u, sprout.pool_blade, is_active), 0u)].x != 0u;
    let tint = select(batch.tint, batch.active_tint, is_active);
    let cover = filtered(cover_shape, blade.root.xz / land.cover_size + 0.5);
    let rise = blade.length * cover.x / max(cover.y, 1e-6);
    let over_terrain = filtered(relief, blade.root.xz / (RELIEF_SPAN * land.size) + 0.5).x;
    let sunlit = over_terrain * sun_past_clouds(blade.root.xz, batch.eye, batch.time);
    let slant = SUN_EXTINCTION / (max(dot(blade.ground_normal, land.to_sun), 0.0) + SUN_GRAZING);
    // Thinned blades stand for the top of the sward, which is all that could be seen of it.
    let coverage = lod_coverage(batch.lod, distance);

    // The few that are left far away must not stand out from the ground, so they take the depth at which it is lit.
    let steepness = abs(dot(blade.ground_normal, batch.eye - blade.root)) / distance;
    let missing = 1.0 - coverage;
    let typical_depth = 0.9 * missing * missing / (view_extinction(steepness) + 2.0 / (cover.x + 1e-3));
    // A blade of few segments has its area lower down and stands straighter, and would look darker for it.
    let lift = 0.065 * min(cover.x, 3.0) * (1.0 / f32(batch.knot_count - 1u) - 1.0 / f32(SEGMENTS));
    let merged = saturate(1.0 - sqrt(batch.lod.sharp / distance * coverage));

    var rest = vec3f(0.0);
    var offset = vec3f(0.0);
    for (var knot = 0u; knot < KNOTS; knot++) {
        let segment = max(knot, 1u);
        let at_rest = rest_direction(blade, segment, rest);
        var strain = vec3f(0.0);
        if is_awake {
            let state = unpack_strain(pool[pool_index(sprout.pool_blade, segment)]);
            strain = mix(state.before, state.now, batch.step_share);
        }
        let tangent = unit_or(at_rest + strain, at_rest);
        let reach = select(blade.length / f32(SEGMENTS), 0.0, knot == 0u);
        rest += at_rest * reach;
        offset += tangent * reach;
        if (batch.knot_mask & (1u << knot)) == 0u {
            continue;
        }

        let along = f32(knot) / f32(SEGMENTS);
        let turned = quarter_turn(blade.facing) + blade.facing * blade.twist * along;
        var binormal = carry(level(normalize(turned)), UP, tangent);
        // A blade that is pressed down rolls onto its flat side.
        let pressed = smoothstep(0.1, 0.9, length(strain)) * (1.0 - tangent.y * tangent.y);
        let lying = cross(tangent, UP);
        binormal = unit_or(binormal + lying * (2.0 * pressed * sign(dot(lying, binormal))), binormal);

        let shaded_at = mix(along, 1.0, lift);
        let above = (leaves_above(cover.x, shaded_at * rise) * coverage + typical_depth) * (1.0 - 0.75 * pressed);
        let color = color_along(blade.color, blade.tip, mix(0.8, shaded_at, sqrt(coverage)));
        let depth = above * vec2f(blade.crowding, slant * (1.0 - 0.7 * blade.exposure));
        knots[written] = Knot(
            blade.root + offset,
            0.5 * blade.width * widening * species.outline[knot].y,
            pack4x8snorm(vec4f(tangent, along)),
            pack4x8snorm(vec4f(binormal, merged)),
            pack4x8unorm(sqrt(saturate(vec4f(mix(color, tint.rgb, tint.a), sunlit)))),
            pack2x16float(min(depth, vec2f(60.0))),
        );
        written++;
    }
}
