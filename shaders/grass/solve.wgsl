// These passes take the blades of the active tiles through one fixed step. `queue_blades` lists those that are awake or
// within a collider's reach, and `solve` moves each of them in one thread, from root to tip.
//
// Each knot is integrated relative to the one below it. That knot is already final, so a segment's length can be met
// exactly, and contacts only choose its direction.

// A blade that is to be solved in this step.
struct QueuedBlade {
    // Among the blades of the active tiles.
    blade: u32,
    // Its nearest colliders, two to a word. So the solver's time does not grow with the crowd round a blade.
    near: u32,
    farther: u32,
}

// The plane that touches a collider nearest to a point. Colliders are convex, so beyond it is outside.
struct Contact {
    normal: vec3f,
    distance: f32,
}

struct NearestContacts {
    first: Contact,
    second: Contact,
}

// For two contacts and the ground, a normal, and the least that a segment's direction must have along it.
struct Limits {
    second_normal: vec3f,
    second_least: f32,
    first_normal: vec3f,
    first_least: f32,
    ground_normal: vec3f,
    ground_least: f32,
}

// How strongly neighbouring segments share a bend, and how much more they share a turn out of the blade's plane.
const BENDING = 0.2;
const TWISTING = 0.08;
// A blade whose segments are all this close to rest, in radians and radians a step, falls asleep.
const REST_STRAIN = 0.006;
const REST_SPEED = 0.001;
// Knots keep this far from surfaces, in segment lengths, since a blade has some width.
const SKIN = 0.08;
const NO_COLLIDER = 0xffffu;
const NO_CONTACT = Contact(UP, 1e9);

var<workgroup> queued_in_tile: atomic<u32>;
var<workgroup> tile_queue_start: u32;

fn contact(collider: ColliderInstance, point: vec3f) -> Contact {
    // A fast collider acts from wherever in its last step it came closest.
    let offset = point - collider.position;
    let back = saturate(dot(offset, collider.trail) / max(dot(collider.trail, collider.trail), 1e-9));
    let local = rotate(offset - collider.trail * back, collider.rotation * CONJUGATE);
    let beyond = abs(local) - collider.core;
    let shallowest = max(beyond.x, max(beyond.y, beyond.z));
    let outward = select(step(vec3f(shallowest), beyond), max(beyond, vec3f(0.0)), shallowest > 0.0);
    let normal = rotate(unit_or(outward * sign(local), UP), collider.rotation);
    let to_core = length(max(beyond, vec3f(0.0))) + min(shallowest, 0.0);
    return Contact(normal, to_core - collider.radius);
}

// `contact` follows the centre along the trail. Another part of the collider may have come nearer, by at most this.
fn trail_slack(collider: ColliderInstance) -> f32 {
    return min(length(collider.trail), length(collider.core));
}

// Keeps the four least of some numbers, in order.
fn keep_least(kept: vec4u, candidate: u32) -> vec4u {
    return min(kept, max(vec4u(0u, kept.xyz), vec4u(candidate)));
}

// The four colliders that are nearest to a blade's root and within its reach, whatever the order of the list.
fn nearest_colliders(tile: ActiveTile, blade: Planting) -> vec4u {
    // A rank has the gap in its high half and the collider in its low half, so the least ranks are the nearest.
    const NO_RANK = 0xffffffffu;
    const GAP_STEPS = 65535.0;
    // A blade feels colliders a little beyond its length.
    // It must stay below `REACH_MARGIN`, or a blade could feel a collider before its tile is active.
    const REACH_IN_LENGTHS = 1.02;
    var nearest = vec4u(NO_RANK);
    // Without lists, every collider is tried.
    var next = select(stepping.collider_count, tile.list, stepping.uses_lists != 0u);
    while next != 0u {
        var node = ListNode(next - 1u, next - 1u);
        if stepping.uses_lists != 0u {
            node = collider_lists[next - 1u];
        }
        let gap = contact(colliders[node.collider], blade.root).distance / (REACH_IN_LENGTHS * blade.length);
        let gap_bits = u32(saturate(0.5 + 0.5 * gap) * GAP_STEPS) << HALF_WORD_BITS;
        let rank = gap_bits | node.collider;
        nearest = select(nearest, keep_least(nearest, rank), gap < 1.0);
        next = node.next;
    }
    return nearest & vec4u(NO_COLLIDER);
}

// Most blades of an active tile are asleep and out of reach. Listing the others keeps the solver's threads all busy.
@compute @workgroup_size(TILE_BLADES)
fn queue_blades(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
    const LEAST_LENGTH = 1e-5;
    let owner = species.grid.index;
    let first_tile = pool.first_tile[owner];
    let tile = pool.tiles[first_tile + group.x];
    let pool_blade = tile.slot * TILE_BLADES + index;
    if tile.is_new != 0u {
        store_blade_state(pool_blade, ASLEEP);
    }
    let blade = plant(unpack_pair(tile.at), tile.dither, index);
    let nearest = nearest_colliders(tile, blade);
    let is_in_play = is_awake(load_blade_state(pool_blade)) || nearest.x != NO_COLLIDER;
    let is_grown = blade.rank < 1.0 && blade.length > LEAST_LENGTH;
    if !is_grown {
        // The maps may have changed under a blade that was awake.
        store_blade_state(pool_blade, ASLEEP);
    }
    // A tile takes its places in the queue all at once, so its blades stay together and threads seldom contend.
    var place_in_tile = 0u;
    if is_grown && is_in_play {
        place_in_tile = atomicAdd(&queued_in_tile, 1u);
    }
    workgroupBarrier();
    if index == 0u {
        let count = atomicLoad(&queued_in_tile);
        tile_queue_start = atomicAdd(&pool.queue_length[owner], count);
        atomicMax(&solver_arguments[owner][0], divide_up(tile_queue_start + count, WORKGROUP));
    }
    workgroupBarrier();
    if is_grown && is_in_play {
        let place = tile_queue_start + place_in_tile;
        let queued = (first_tile + group.x) * TILE_BLADES + index;
        let entry = QueuedBlade(queued, pack_pair(nearest.xy), pack_pair(nearest.zw));
        solver_queue[first_tile * TILE_BLADES + place] = entry;
    }
}

// A collider as seen from a root, where floats are finest. For none, it is one that nothing can meet.
fn collider_from(root: vec3f, index: u32) -> ColliderInstance {
    var collider: ColliderInstance;
    collider.radius = -NO_CONTACT.distance;
    if index != NO_COLLIDER {
        collider = colliders[index];
        collider.position -= root;
    }
    return collider;
}

// Two contacts are enough to squeeze a blade.
fn add_contact(known: NearestContacts, found: Contact) -> NearestContacts {
    if found.distance < known.first.distance {
        return NearestContacts(found, known.first);
    }
    if found.distance < known.second.distance {
        return NearestContacts(known.first, found);
    }
    return known;
}

// What matters most comes last.
fn keep_within(direction: vec3f, limits: Limits, escape: vec3f) -> vec3f {
    let past_second = deflect(direction, limits.second_normal, limits.second_least, escape);
    let past_first = deflect(past_second, limits.first_normal, limits.first_least, escape);
    return deflect(past_first, limits.ground_normal, limits.ground_least, escape);
}

// How far a point, as an offset from the root, lies within the ground. A surface counts as flat round a root.
fn depth_in_ground(blade: Planting, offset: vec3f) -> f32 {
    if is_on_surface(species.grid) {
        return -dot(offset, blade.ground_normal);
    }
    return (terrain_height(blade.root.xz + offset.xz) - blade.root.y - offset.y) * blade.ground_normal.y;
}

@compute @workgroup_size(WORKGROUP)
fn solve(@builtin(global_invocation_id) id: vec3u) {
    // A trampled blade stays down for this share of its recovery time.
    const HELD_SHARE = 0.3;
    // On its way back it is drawn toward its stem's direction, so that it rises through the upright.
    const RISING_BIAS = 0.1;
    // A blade that is hit head-on escapes the way that it faces.
    const FACING_BIAS = 0.05;

    let owner = species.grid.index;
    let queue_length = atomicLoad(&pool.queue_length[owner]);
    if id.x >= queue_length {
        return;
    }
    if id.x == 0u {
        atomicAdd(&pool.blades_active, queue_length);
    }
    let queued = solver_queue[pool.first_tile[owner] * TILE_BLADES + id.x];
    let tile = pool.tiles[queued.blade / TILE_BLADES];
    let pool_blade = tile.slot * TILE_BLADES + queued.blade % TILE_BLADES;
    let status = load_blade_state(pool_blade);
    let blade = plant(unpack_pair(tile.at), tile.dither, queued.blade % TILE_BLADES);
    let curve = curve_of(blade);
    let near = vec4u(unpack_pair(queued.near), unpack_pair(queued.farther));
    let first_collider = collider_from(blade.root, near.x);
    let second_collider = collider_from(blade.root, near.y);
    let third_collider = collider_from(blade.root, near.z);
    let fourth_collider = collider_from(blade.root, near.w);

    let segment_length = blade.length / f32(SEGMENTS);
    let was_touched = status.steps_since_touch == 0u;
    let recovered = (f32(status.steps_since_touch) / STEPS_PER_SECOND + 1e-3) / max(species.recovery, 1e-3);
    let hold = select(0.0, 1.0 - smoothstep(HELD_SHARE, 1.0, recovered), is_awake(status));
    let stem = to_world(UP, curve.turn);
    let side = to_world(on_ground(quarter_turn(curve.facing)), curve.turn);
    var rest = vec3f(0.0);
    var parent = vec3f(0.0);
    var below = vec3f(0.0);
    var is_touched = false;
    var is_moving = false;
    var ahead: KnotState;
    var first_strained = KNOTS;
    if status.first_strained == 1u {
        ahead = load_knot_state(pool_blade, 1u);
    }
    var knot = 1u;
    loop {
        var state = ahead;
        if knot < SEGMENTS && knot + 1u >= status.first_strained {
            ahead = load_knot_state(pool_blade, knot + 1u);
        }
        let at_rest = rest_direction(curve, knot, rest);
        rest += at_rest * segment_length;
        if was_touched {
            state.trampled = at_rest + state.now;
        }

        // Verlet, with a spring toward the rest shape, or toward the trampled one while that holds.
        let rising = RISING_BIAS * hold * (1.0 - hold) * stem;
        let goal = unit_or(mix(at_rest, state.trampled, hold) + rising, at_rest) - at_rest;
        let velocity = (state.now - state.before) * species.inertia * (1.0 - 0.5 * hold);
        var moved = state.now + velocity + (goal - state.now) * species.spring;
        // Bending and twisting, which also carry a push on the top of the blade down to its foot. Both
        // neighbours are taken from the last step: the new one below would feed energy in.
        let curvature = select(below, state.now, knot == 1u) + ahead.now - 2.0 * state.now;
        let coupling = select(1.0 - hold, 1.0, was_touched);
        moved += (curvature * BENDING + side * dot(curvature, side) * TWISTING) * coupling;
        var direction = unit_or(at_rest + moved, at_rest);

        let guess = parent + direction * segment_length;
        var contacts = NearestContacts(contact(first_collider, guess), NO_CONTACT);
        contacts = add_contact(contacts, contact(second_collider, guess));
        contacts = add_contact(contacts, contact(third_collider, guess));
        contacts = add_contact(contacts, contact(fourth_collider, guess));
        let first = contacts.first;
        let second = contacts.second;
        let is_hit = first.distance < SKIN * segment_length;
        is_touched = is_touched || is_hit;

        let is_strained = is_awake(status) || is_touched;
        if is_strained {
            let penetration = depth_in_ground(blade, guess);
            // Where the rest shape itself lies low, it must stay within reach.
            let clearance = min(SKIN * segment_length, dot(rest - guess, curve.ground_normal) - penetration);
            let least_ground = dot(direction, curve.ground_normal) + (penetration + clearance) / segment_length;
            let least_first = dot(direction, first.normal) + SKIN - first.distance / segment_length;
            let least_second = dot(direction, second.normal) + SKIN - second.distance / segment_length;
            let away = on_ground(to_blade(first.normal, curve.turn) + FACING_BIAS * curve.facing);
            let escape = unit_or(to_world(away, curve.turn), side);
            let up = curve.ground_normal;
            let limits = Limits(second.normal, least_second, first.normal, least_first, up, least_ground);
            // The second round settles a segment that one limit has pushed past another.
            direction = keep_within(keep_within(direction, limits, escape), limits, escape);
        }

        let now = select(vec3f(0.0), direction - at_rest, is_strained);
        is_moving = is_moving || length(now) > REST_STRAIN || length(now - state.now) > REST_SPEED;
        if is_strained {
            // A knot that a collider has moved takes no speed from it.
            store_knot_state(pool_blade, knot, KnotState(now, select(state.now, now, is_hit), state.trampled));
            first_strained = min(first_strained, knot);
        }
        below = state.now;
        parent += direction * segment_length;
        continuing {
            knot++;
            break if knot == KNOTS;
        }
    }

    let stays_awake = is_touched || is_moving;
    let steps_since_touch = select(status.steps_since_touch + 1u, 0u, is_touched);
    store_blade_state(pool_blade, BladeState(select(KNOTS, first_strained, stays_awake), steps_since_touch));
    if stays_awake && atomicLoad(&slots[tile.slot].is_stirred) == 0u {
        atomicStore(&slots[tile.slot].is_stirred, 1u);
    }
}
