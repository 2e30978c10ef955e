// These functions read the regions of a flood fill. A label has two entries: its region's centre and size, and then two
// whole numbers that name the region, and its area. Label 0 is outside, and its entries are 0.

fn region_box(table: texture_2d<f32>, label: f32) -> vec4f {
    return entry(table, 2 * i32(label));
}

fn region_randoms(table: texture_2d<f32>, label: f32, seed: f32) -> vec3f {
    let name = entry(table, 2 * i32(label) + 1).xy;
    return select(vec3f(0), cell_random(name, seed).xyz, label > 0.0);
}

fn region_center(table: texture_2d<f32>, label: f32) -> vec3f {
    return vec3f(fract(region_box(table, label).xy), 0.0);
}

fn region_size(table: texture_2d<f32>, label: f32) -> vec3f {
    return vec3f(region_box(table, label).zw, 0.0);
}

fn region_area(table: texture_2d<f32>, label: f32) -> f32 {
    return entry(table, 2 * i32(label) + 1).z;
}

fn region_local(p: vec3f, table: texture_2d<f32>, label: f32, wraps: f32) -> vec3f {
    let box = region_box(table, label);
    let offset = select(p.xy, fract(p.xy), wraps > 0.0) - box.xy;
    // A filled gap may lie across the border from its region.
    let nearest = offset - wraps * select(vec2f(0), round(offset), box.zw < vec2f(1));
    let local = nearest / max(box.zw, vec2f(1e-9)) + 0.5;
    return select(vec3f(0), vec3f(local, 0.0), label > 0.0);
}
