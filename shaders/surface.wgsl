// Normal maps: encoded 0..1, with green up in the picture, which is toward smaller t.

fn encode_normal(slope: vec3f, depth: f32) -> vec3f {
    return normalize(vec3f(-slope.x * depth, slope.y * depth, 1.0)) * 0.5 + 0.5;
}

fn add_normals(base: vec3f, detail: vec3f, amount: f32) -> vec3f {
    let below = (base.xy - 0.5) / max(base.z - 0.5, 1e-4);
    let above = (detail.xy - 0.5) / max(detail.z - 0.5, 1e-4);
    return normalize(vec3f(below + above * amount, 1.0)) * 0.5 + 0.5;
}
