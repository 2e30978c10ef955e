// This function gives the corners of one triangle that covers the whole target.

fn covering_corner(index: u32) -> vec4f {
    let corner = vec2f(vec2u(index & 1u, index >> 1u));
    return vec4f(corner * 4.0 - 1.0, 0.0, 1.0);
}
