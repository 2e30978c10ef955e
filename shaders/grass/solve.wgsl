// One fixed step of the blades of the active tiles: a blade a thread, from root to tip.
//
// Each knot is integrated relative to the one below it. That knot is already final, so a segment's length can be met
// exactly, and contacts only choose its direction.

@group(2) @binding(0) var<uniform> tick: Tick;
@group(2) @binding(1) var<storage, read> tiles: array<SolverTile>;
@group(2) @binding(2) var<storage, read> object_lists: array<u32>;
@group(2) @binding(3) var<storage, read> obstacles: array<Obstacle>;
@group(2) @binding(4) var<storage, read_write> pool: array<vec4u>;
// For each slot, the last step in which one of its blades was awake.
@group(2) @binding(5) var<storage, read_write> stirred: array<atomic<u32>>;
@group(2) @binding(6) var<storage, read_write> roster: Roster;

// The blades to be solved in this step, in no particular order.
struct Roster {
    workgroups: atomic<u32>,
    count: atomic<u32>,
    blades: array<u32>,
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

// The plane that touches an object nearest to a point. Objects are convex, so beyond it is outside.
struct Contact {
    normal: vec3f,
    distance: f32,
}

fn contact(obstacle: Obstacle, point: vec3f) -> Contact {
    // A fast object acts from wherever in its last step it came closest.
    let offset = point - obstacle.position;
    let back = saturate(dot(offset, obstacle.trail) / max(dot(obstacle.trail, obstacle.trail), 1e-9));
    let local = rotate(offset - obstacle.trail * back, obstacle.rotation * vec4f(-1.0, -1.0, -1.0, 1.0));
    let beyond = abs(local) - obstacle.core;
    let shallowest = max(beyond.x, max(beyond.y, beyond.z));
    let outward = select(step(vec3f(shallowest), beyond), max(beyond, vec3f(0.0)), shallowest > 0.0);
    let normal = rotate(unit_or(outward * sign(local), UP), obstacle.rotation);
    return Contact(normal, length(max(beyond, vec3f(0.0))) + min(shallowest, 0.0) - obstacle.radius);
}

fn plant_in(tile: SolverTile, index: u32) -> Blade {
    let rank = (f32(index) + tile.dither) / f32(TILE_BLADES);
    return plant(Sprout(tile.at, tile.run_start + index, rank, NOT_IN_POOL, 0u), tick.time);
}

// Most blades of an active tile are asleep and out of reach. Listing the others keeps the solver's threads all busy.
@compute @workgroup_size(TILE_BLADES)
fn enlist(@builtin(global_invocation_id) id: vec3u) {
    let tile = tiles[id.x / TILE_BLADES];
    let index = id.x % TILE_BLADES;
    let status = pool_index(tile.slot * TILE_BLADES + index, 0u);
    if tile.is_new != 0u {
        pool[status] = vec4u(0u);
    }
    let blade = plant_in(tile, index);
    var is_in_play = pool[status].x != 0u;
    for (var entry = tile.list_start; entry < tile.list_end; entry++) {
        is_in_play = is_in_play || contact(obstacles[object_lists[entry]], blade.root).distance < 1.02 * blade.length;
    }
    if is_in_play && blade.rank < 1.0 && blade.length > 1e-5 {
        let place = atomicAdd(&roster.count, 1u);
        roster.blades[place] = id.x;
        if place % TILE_BLADES == 0u {
            atomicAdd(&roster.workgroups, 1u);
        }
    }
}

@compute @workgroup_size(TILE_BLADES)
fn solve(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= atomicLoad(&roster.count) {
        return;
    }
    let listed = roster.blades[id.x];
    let tile = tiles[listed / TILE_BLADES];
    let pool_blade = tile.slot * TILE_BLADES + listed % TILE_BLADES;
    let status = pool[pool_index(pool_blade, 0u)];
    let was_awake = status.x != 0u;
    let blade = plant_in(tile, listed % TILE_BLADES);
    let reach = blade.length / f32(SEGMENTS);
    let waited = f32(status.y) / STEPS_PER_SECOND;
    let hold = select(0.0, 1.0 - smoothstep(0.3, 1.0, (waited + 1e-3) / max(species.recovery, 1e-3)), was_awake);
    let side = level(quarter_turn(blade.facing));
    var rest = vec3f(0.0);
    var parent = blade.root;
    var below = vec3f(0.0);
    var is_touched = false;
    var is_moving = false;
    var ahead = select(vec4u(0u), pool[pool_index(pool_blade, 1u)], was_awake);
    for (var knot = 1u; knot < KNOTS; knot++) {
        var strain = unpack_strain(ahead);
        ahead = select(vec4u(0u), pool[pool_index(pool_blade, min(knot + 1u, SEGMENTS))], was_awake);
        let at_rest = rest_direction(blade, knot, rest);
        rest += at_rest * reach;
        if status.y == 0u {
            strain.trampled = at_rest + strain.now;
        }

        // Verlet, with a spring toward the rest shape, or toward the trampled one while that holds.
        let goal = unit_or(mix(at_rest, strain.trampled, hold) + 0.1 * hold * (1.0 - hold) * UP, at_rest) - at_rest;
        let velocity = (strain.now - strain.before) * species.inertia * (1.0 - 0.5 * hold);
        var moved = strain.now + velocity + (goal - strain.now) * species.spring;
        // Bending and twisting, which also carry a push on the top of the blade down to its foot. Both
        // neighbours are taken from the last step: the new one below would feed energy in.
        let kink = select(below, strain.now, knot == 1u) + unpack_strain(ahead).now - 2.0 * strain.now;
        let give = select(1.0 - hold, 1.0, status.y == 0u);
        moved += (kink * BENDING + side * dot(kink, side) * TWISTING) * give;
        var direction = unit_or(at_rest + moved, at_rest);

        // The two nearest objects, which is enough to squeeze a blade.
        let guess = parent + direction * reach;
        var first = Contact(UP, 1e9);
        var second = first;
        for (var entry = tile.list_start; entry < tile.list_end; entry++) {
            let found = contact(obstacles[object_lists[entry]], guess);
            if found.distance < first.distance {
                second = first;
                first = found;
            } else if found.distance < second.distance {
                second = found;
            }
        }
        let is_hit = first.distance < SKIN * reach;
        is_touched = is_touched || is_hit;

        if was_awake || is_touched {
            let floor_here = (terrain_height(guess.xz) - guess.y) * blade.ground_normal.y;
            // Where the rest shape itself lies low, it must stay within reach.
            let clearance = min(SKIN * reach, dot(blade.root + rest - guess, blade.ground_normal) - floor_here);
            let least_ground = dot(direction, blade.ground_normal) + (floor_here + clearance) / reach;
            let least_first = dot(direction, first.normal) + SKIN - first.distance / reach;
            let least_second = dot(direction, second.normal) + SKIN - second.distance / reach;
            let escape = unit_or(level(first.normal.xz + 0.05 * blade.facing), side);
            for (var iteration = 0; iteration < ITERATIONS; iteration++) {
                direction = deflect(direction, second.normal, least_second, escape);
                direction = deflect(direction, first.normal, least_first, escape);
                direction = deflect(direction, blade.ground_normal, least_ground, escape);
            }
        }

        let now = select(vec3f(0.0), direction - at_rest, was_awake || is_touched);
        is_moving = is_moving || length(now) > REST_STRAIN || length(now - strain.now) > REST_SPEED;
        // A knot that an object has moved takes no speed from it.
        pool[pool_index(pool_blade, knot)] = pack_strain(Strain(now, select(strain.now, now, is_hit), strain.trampled));
        below = strain.now;
        parent += direction * reach;
    }

    let is_awake = is_touched || is_moving;
    pool[pool_index(pool_blade, 0u)] = vec4u(u32(is_awake), select(status.y + 1u, 0u, is_touched), 0u, 0u);
    if is_awake {
        atomicStore(&stirred[tile.slot], tick.step);
    }
}
