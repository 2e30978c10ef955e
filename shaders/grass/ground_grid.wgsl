// This pass decides where the drawn ground is cut along x and z. It cuts finely near the eye, and only at multiples of
// a power of two, so that the surface does not swim as the eye moves.

struct GroundGrid {
    // For each axis, the first line that is in use. Those from `GROUND_LINES` on lie beyond the eye.
    first: vec2u,
    lines: array<array<f32, 2u * GROUND_LINES>, 2>,
}

// A quad's side as a share of its distance, over hills and over level ground.
const GROUND_QUAD = 0.06;
const PLAIN_QUAD = 0.5;

var<workgroup> line_counts: array<u32, 4>;

fn line_spacing(at: f32, center: f32, size: f32, altitude: f32) -> f32 {
    let growth = select(PLAIN_QUAD, GROUND_QUAD, abs(at) < size && scene.is_flat == 0u);
    // A quad is never so large as to stride over the field.
    const LEAST_QUADS_ACROSS = 4.0;
    const LEAST_STRIDE = 4.0;
    let stride = max(abs(at) - size, 0.0) + max(size / LEAST_QUADS_ACROSS, LEAST_STRIDE);
    let distance = max(abs(at - center), altitude);
    let wanted = max(min(distance * growth, stride), scene.finest_quad);
    return ldexp(1.0, i32(round(log2(wanted))));
}

// A thread walks each way along each axis, from the eye to the horizon.
@compute @workgroup_size(4)
fn place_ground(@builtin(local_invocation_index) walk: u32) {
    let axis = walk / 2u;
    let is_forward = walk % 2u == 1u;
    let way = select(-1.0, 1.0, is_forward);
    let size = scene.terrain_size[axis];
    let center = clamp(view.eye.xz[axis], -PLAIN_EXTENT, PLAIN_EXTENT);
    let altitude = abs(view.eye.y - terrain_height(view.eye.xz));
    // Both walks start from one line, which the backward one keeps.
    let first_spacing = line_spacing(center, center, size, altitude);
    var at = floor(center / first_spacing) * first_spacing;
    var count = 0u;
    if !is_forward {
        ground_grid_out.lines[axis][GROUND_LINES - 1u] = at;
        count = 1u;
    }
    while at * way < PLAIN_EXTENT && count < GROUND_LINES {
        let spacing = line_spacing(at, center, size, altitude);
        let next_multiple = (floor(at * way / spacing) + 1.0) * spacing;
        let is_last = count + 1u == GROUND_LINES;
        at = select(next_multiple, PLAIN_EXTENT, is_last) * way;
        let line = select(GROUND_LINES - 1u - count, GROUND_LINES + count, is_forward);
        ground_grid_out.lines[axis][line] = at;
        count++;
    }
    line_counts[walk] = count;
    workgroupBarrier();
    if walk == 0u {
        ground_grid_out.first = GROUND_LINES - vec2u(line_counts[0], line_counts[2]);
        let columns = line_counts[0] + line_counts[1];
        let rows = line_counts[2] + line_counts[3] - 1u;
        set_draw(GROUND_ARGUMENTS, 2u * columns, rows, 0u);
    }
}
