// These functions change tones by what the CPU has measured of the whole picture.

// The table's first entry is the least and the greatest value.
fn stretch_range(value: vec3f, table: texture_2d<f32>) -> vec3f {
    let range = entry(table, 0);
    return (value - range.x) / (range.y - range.x);
}

// The share of the picture that is below a value. Each of the table's 513 entries is a quantile, and the first and the
// last rank that it has.
fn rank_among(value: f32, table: texture_2d<f32>) -> f32 {
    const MIDDLE_QUANTILE = 256;
    var index = 0;
    var step = MIDDLE_QUANTILE;
    loop {
        index += select(0, step, entry(table, index + step).x <= value);
        continuing {
            step >>= 1u;
            break if step == 0;
        }
    }
    let below = entry(table, index);
    let above = entry(table, index + 1);
    let share = saturate((value - below.x) / max(above.x - below.x, 1e-30));
    let between = mix(below.z, above.y, share);
    let rank = select(between, 0.5 * (below.y + below.z), value == below.x);
    return select(select(rank, 0.0, value < below.x), 1.0, value > above.x);
}
