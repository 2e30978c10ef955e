// This file culls what lies behind hills. `trace_horizon` fills the horizon, and `is_behind_hills` tests a box against
// it. For each direction and distance from the eye, the horizon holds a slope below which all that lies farther is
// hidden by the ground.

const FIRST_RING = 2.0;
const RING_GROWTH = 1.05;
const SECTOR_ANGLE = 2.0 * PI / f32(HORIZON_SECTORS);
// A box that spans more sectors is near, and is taken to be in sight.
const WIDEST_SPAN = 12;

// The sides of the drawn ground's quads at a point.
fn quad_size(at: vec2f, altitude: f32) -> vec2f {
    let size = scene.terrain_size;
    return vec2f(line_spacing(at.x, view.eye.x, size.x, altitude), line_spacing(at.y, view.eye.z, size.y, altitude));
}

@compute @workgroup_size(WORKGROUP)
fn trace_horizon(@builtin(global_invocation_id) id: vec3u) {
    if selection.hides_behind_hills == 0u {
        return;
    }
    let angle = (f32(id.x) + 0.5) * SECTOR_ANGLE;
    let direction = vec2f(cos(angle), sin(angle));
    let altitude = view.eye.y - terrain_height(view.eye.xz);
    var distance = FIRST_RING;
    var slope = -LARGE;
    for (var ring = 0u; ring < HORIZON_RINGS; ring++) {
        let at = view.eye.xz + direction * distance;
        let margin = distance * SECTOR_ANGLE / 2.0;
        // The ground is drawn in quads, which may cut through a crest down to their lowest corner.
        let quad = max(quad_size(at - margin, altitude), quad_size(at + margin, altitude));
        let low = floor((at - margin) / quad) * quad;
        let high = ceil((at + margin) / quad) * quad;
        let lowest = terrain_range(low, high).x;
        slope = max(slope, (lowest - view.eye.y) / distance);
        horizon[ring * HORIZON_SECTORS + id.x] = slope;
        distance *= RING_GROWTH;
    }
}

fn is_behind_hills(center: vec3f, half: vec3f) -> bool {
    let distance = length(center.xz);
    let radius = length(half.xz);
    let nearest = distance - radius;
    if selection.hides_behind_hills == 0u || nearest <= FIRST_RING {
        return false;
    }
    let top = center.y + half.y;
    let slope = top / select(distance + radius, nearest, top > 0.0);
    let ring = min(u32(log2(nearest / FIRST_RING) / log2(RING_GROWTH)), HORIZON_RINGS - 1u);
    let bearing = atan2(center.z, center.x);
    // The tangent of an angle is more than the angle.
    let spread = radius / nearest;
    let first = i32(floor((bearing - spread) / SECTOR_ANGLE));
    let last = i32(floor((bearing + spread) / SECTOR_ANGLE));
    var is_hidden = last - first < WIDEST_SPAN;
    var sector = first;
    loop {
        is_hidden = is_hidden && slope < horizon[ring * HORIZON_SECTORS + (bitcast<u32>(sector) % HORIZON_SECTORS)];
        continuing {
            sector++;
            break if sector > last || !is_hidden;
        }
    }
    return is_hidden;
}
