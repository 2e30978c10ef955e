// These functions read fields that the compiler has stored on a lattice. A volume's slices lie side by side in one
// texture.

struct Lattice {
    // Cell c stands for the point (c + offset + 0.5) / density.
    offset: vec3f,
    density: vec3f,
    cells: vec3f,
    slices_per_row: f32,
    // 1 if it covers the unit square and repeats, 0 if its border continues outward.
    wraps: f32,
}

fn unpack_lattice(offset: vec4f, density: vec4f, cells: vec4f) -> Lattice {
    return Lattice(offset.xyz, density.xyz, cells.xyz, cells.w, offset.w);
}

fn lattice_point(lattice: Lattice, texel: vec2f) -> vec3f {
    let slice = floor((texel + 0.5) / lattice.cells.xy);
    let cell = vec3f(texel - slice * lattice.cells.xy, slice.y * lattice.slices_per_row + slice.x);
    return (cell + lattice.offset + 0.5) / lattice.density;
}

fn lattice_texel(lattice: Lattice, cell: vec2f) -> vec2i {
    return texel_within(cell, lattice.cells.xy, select(EDGE_CLAMP, EDGE_REPEAT, lattice.wraps > 0.0));
}

fn baked_slice(picture: texture_2d<f32>, lattice: Lattice, position: vec2f, slice: f32, is_color: bool) -> vec4f {
    let row = floor((slice + 0.5) / lattice.slices_per_row);
    let origin = vec2i(vec2f(slice - row * lattice.slices_per_row, row) * lattice.cells.xy);
    let corner = floor(position);
    let first = origin + lattice_texel(lattice, corner);
    let second = origin + lattice_texel(lattice, corner + 1.0);
    let quad = load_quad(picture, first, second, position - corner);
    return select(filter_quad(quad), filter_color_quad(quad), is_color);
}

fn baked_between(picture: texture_2d<f32>, lattice: Lattice, p: vec3f, is_color: bool) -> vec4f {
    let position = texel_position(p.xy, lattice.density.xy) - lattice.offset.xy;
    let depth = clamp(p.z * lattice.density.z - lattice.offset.z - 0.5, 0.0, lattice.cells.z - 1.0);
    let near = baked_slice(picture, lattice, position, floor(depth), is_color);
    if lattice.cells.z < 2.0 {
        return near;
    }
    let far = baked_slice(picture, lattice, position, ceil(depth), is_color);
    return select(between_texels(near, far, fract(depth)), mix_colors(near, far, fract(depth)), is_color);
}
