// One fixed step of the blades of the active tiles: a blade a thread, from root to tip.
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

const ITERATIONS = 2;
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

fn contact(collider: ColliderInstance, point: vec3f) -> Contact {
    // A fast collider acts from wherever in its last step it came closest.
    let offset = point - collider.position;
    let back = saturate(dot(offset, collider.trail) / max(dot(collider.trail, collider.trail), 1e-9));
    let local = rotate(offset - collider.trail * back, collider.rotation * vec4f(-1.0, -1.0, -1.0, 1.0));
    let beyond = abs(local) - collider.core;
    let shallowest = max(beyond.x, max(beyond.y, beyond.z));
    let outward = select(step(vec3f(shallowest), beyond), max(beyond, vec3f(0.0)), shallowest > 0.0);
    let normal = rotate(unit_or(outward * sign(local), UP), collider.rotation);
    return Contact(normal, length(max(beyond, vec3f(0.0))) + min(shallowest, 0.0) - collider.radius);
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
    var nearest = vec4u(0xffffffffu);
    // Without lists, every collider is tried.
    var next = select(stepping.collider_count, tile.list, stepping.uses_lists != 0u);
    while next != 0u {
        var node = ListNode(next - 1u, next - 1u);
        if stepping.uses_lists != 0u {
            node = collider_lists[next - 1u];
        }
        let gap = contact(colliders[node.collider], blade.root).distance / (1.02 * blade.length);
        let rank = (u32(saturate(0.5 + 0.5 * gap) * 65535.0) << 16u) | node.collider;
        nearest = select(nearest, keep_least(nearest, rank), gap < 1.0);
        next = node.next;
    }
    return nearest & vec4u(NO_COLLIDER);
}

// Most blades of an active tile are asleep and out of reach. Listing the others keeps the solver's threads all busy.
@compute @workgroup_size(TILE_BLADES)
fn queue_blades(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
    let owner = species.grid.index;
    let first_tile = pool.first_tile[owner];
    let tile = pool.tiles[first_tile + group.x];
    let pool_blade = tile.slot * TILE_BLADES + index;
    if tile.is_new != 0u {
        store_blade_state(pool_blade, BladeState(false, 0u));
    }
    let blade = plant(unpack_pair(tile.at), tile.dither, index);
    let nearest = nearest_colliders(tile, blade);
    let is_in_play = load_blade_state(pool_blade).is_awake || nearest.x != NO_COLLIDER;
    if blade.rank >= 1.0 || blade.length <= 1e-5 {
        // The maps may have changed under a blade that was awake.
        store_blade_state(pool_blade, BladeState(false, 0u));
    } else if is_in_play {
        let place = atomicAdd(&pool.queue_length[owner], 1u);
        let queued = (first_tile + group.x) * TILE_BLADES + index;
        solver_queue[first_tile * TILE_BLADES + place] = QueuedBlade(queued, pack_pair(nearest.xy), pack_pair(nearest.zw));
        if place % WORKGROUP == 0u {
            atomicAdd(&solver_arguments[owner][0], 1u);
        }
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

@compute @workgroup_size(WORKGROUP)
fn solve(@builtin(global_invocation_id) id: vec3u) {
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

    let reach = blade.length / f32(SEGMENTS);
    let was_touched = status.steps_since_touch == 0u;
    let recovered = (f32(status.steps_since_touch) / STEPS_PER_SECOND + 1e-3) / max(species.recovery, 1e-3);
    let hold = select(0.0, 1.0 - smoothstep(0.3, 1.0, recovered), status.is_awake);
    let side = on_ground(quarter_turn(curve.facing));
    var rest = vec3f(0.0);
    var parent = vec3f(0.0);
    var below = vec3f(0.0);
    var is_touched = false;
    var is_moving = false;
    var ahead: KnotState;
    if status.is_awake {
        ahead = load_knot_state(pool_blade, 1u);
    }
    var knot = 1u;
    loop {
        var state = ahead;
        if status.is_awake {
            ahead = load_knot_state(pool_blade, min(knot + 1u, SEGMENTS));
        }
        let at_rest = rest_direction(curve, knot, rest);
        rest += at_rest * reach;
        if was_touched {
            state.trampled = at_rest + state.now;
        }

        // Verlet, with a spring toward the rest shape, or toward the trampled one while that holds.
        let goal = unit_or(mix(at_rest, state.trampled, hold) + 0.1 * hold * (1.0 - hold) * UP, at_rest) - at_rest;
        let velocity = (state.now - state.before) * species.inertia * (1.0 - 0.5 * hold);
        var moved = state.now + velocity + (goal - state.now) * species.spring;
        // Bending and twisting, which also carry a push on the top of the blade down to its foot. Both
        // neighbours are taken from the last step: the new one below would feed energy in.
        let kink = select(below, state.now, knot == 1u) + ahead.now - 2.0 * state.now;
        let give = select(1.0 - hold, 1.0, was_touched);
        moved += (kink * BENDING + side * dot(kink, side) * TWISTING) * give;
        var direction = unit_or(at_rest + moved, at_rest);

        let guess = parent + direction * reach;
        var contacts = NearestContacts(contact(first_collider, guess), NO_CONTACT);
        contacts = add_contact(contacts, contact(second_collider, guess));
        contacts = add_contact(contacts, contact(third_collider, guess));
        contacts = add_contact(contacts, contact(fourth_collider, guess));
        let first = contacts.first;
        let second = contacts.second;
        let is_hit = first.distance < SKIN * reach;
        is_touched = is_touched || is_hit;

        let is_strained = status.is_awake || is_touched;
        if is_strained {
            let ground = terrain_height(blade.root.xz + guess.xz) - blade.root.y;
            let floor_here = (ground - guess.y) * curve.ground_normal.y;
            // Where the rest shape itself lies low, it must stay within reach.
            let clearance = min(SKIN * reach, dot(rest - guess, curve.ground_normal) - floor_here);
            let least_ground = dot(direction, curve.ground_normal) + (floor_here + clearance) / reach;
            let least_first = dot(direction, first.normal) + SKIN - first.distance / reach;
            let least_second = dot(direction, second.normal) + SKIN - second.distance / reach;
            let escape = unit_or(on_ground(first.normal.xz + 0.05 * curve.facing), side);
            for (var iteration = 0; iteration < ITERATIONS; iteration++) {
                direction = deflect(direction, second.normal, least_second, escape);
                direction = deflect(direction, first.normal, least_first, escape);
                direction = deflect(direction, curve.ground_normal, least_ground, escape);
            }
        }

        let now = select(vec3f(0.0), direction - at_rest, is_strained);
        is_moving = is_moving || length(now) > REST_STRAIN || length(now - state.now) > REST_SPEED;
        // A knot that a collider has moved takes no speed from it.
        store_knot_state(pool_blade, knot, KnotState(now, select(state.now, now, is_hit), state.trampled));
        below = state.now;
        parent += direction * reach;
        continuing {
            knot++;
            break if knot == KNOTS;
        }
    }

    let is_awake = is_touched || is_moving;
    store_blade_state(pool_blade, BladeState(is_awake, select(status.steps_since_touch + 1u, 0u, is_touched)));
    if is_awake {
        atomicStore(&slots[tile.slot].is_stirred, 1u);
    }
}
