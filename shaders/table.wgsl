// These functions read lists that the CPU has laid out as a texture, with 2048 entries to a row.

fn entry(table: texture_2d<f32>, index: i32) -> vec4f {
    const COLUMN_MASK = 2047;
    const ROW_SHIFT = 11u;
    return textureLoad(table, vec2i(index & COLUMN_MASK, index >> ROW_SHIFT), 0);
}

// The start and end of the list for the cell that holds a point of the unit square.
fn cell_list(table: texture_2d<f32>, point: vec2f) -> vec2i {
    let side = entry(table, 0).x;
    let cell = clamp(floor(point * side), vec2f(0), vec2f(side - 1.0));
    return vec2i(entry(table, 1 + i32(cell.y * side + cell.x)).xy);
}
