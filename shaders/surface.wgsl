// These functions make, add and turn normal maps. A normal is encoded in 0..1, with green up in the picture, which is
// toward smaller t.

// A lean is a normal's x and y over its z. Leans add as heights do.
fn lean_of(normal: vec3f) -> vec2f {
    return (normal.xy - 0.5) / max(normal.z - 0.5, 1e-4);
}

fn normal_of(lean: vec2f) -> vec3f {
    return normalize(vec3f(lean, 1.0)) * 0.5 + 0.5;
}

fn encode_normal(slope: vec3f, depth: f32) -> vec3f {
    return normal_of(vec2f(-slope.x, slope.y) * depth);
}

fn add_normals(base: vec3f, detail: vec3f, amount: f32) -> vec3f {
    return normal_of(lean_of(base) + lean_of(detail) * amount);
}

// For a normal that was read at a coordinate with these derivatives. It takes the rotation or the reflection that is
// nearest to them, and so keeps its steepness.
fn turn_normal(normal: vec3f, along_s: vec3f, along_t: vec3f) -> vec3f {
    let handedness = select(1.0, -1.0, along_s.x * along_t.y < along_s.y * along_t.x);
    let summed = along_s.xy + handedness * vec2f(along_t.y, -along_t.x);
    let axis = select(summed / max(length(summed), 1e-15), vec2f(1.0, 0.0), length(summed) < 1e-15);
    let tilt = normal.xy - 0.5;
    return vec3f(0.5 + axis.x * tilt.x - axis.y * tilt.y, 0.5 + handedness * dot(axis.yx, tilt), normal.z);
}
