//! The `voronoi` node makes cells round scattered points. One function of `voronoi.wgsl` finds the nearest point, and
//! another the distance to the cell's border.

use crate::nodes::parts::{pattern, whole_count};
use crate::nodes::prelude::*;

static VORONOI: Shader = shader!("voronoi", shaders::HASH).heavy();

const COUNT: Param = Param::pair("count", [6.0, 6.0], "Points across and down, rounded to whole numbers.")
    .slider(1.0, 64.0)
    .limit(1.0, 16384.0)
    .steady();
const JITTER: Param = Param::number("jitter", 1.0, "How far points stray from a grid.").range(0.0, 1.0);
const ROUNDING: Param =
    Param::number("rounding", 0.0, "Rounds the corners of `border`.").slider(0.0, 0.5).limit(0.0, 1.0);

pub const DEFINITION: Definition = Definition {
    kind: "voronoi",
    category: Category::Noise,
    help: "Cells round scattered points. Distances are in cells. It always tiles.",
    synonyms: &["cells", "worley", "cellular", "cracks", "stones"],
    params: &[COUNT, JITTER, ROUNDING, SEED],
    outputs: &[
        Port::field("distance", "To the nearest point."),
        Port::field("border", "To the cell's edge."),
        Port::field("random", "One number from 0 to 1 for each cell."),
        Port::field("randoms", "Three such numbers."),
        Port::field("local", "Coordinates with the cell's point at (½, ½)."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let grid = [whole_count(cx, &COUNT), cx.scalar(&JITTER), cx.seed_field(&SEED)];
    let nearest = pattern(cx, FieldType::Vector4, &VORONOI, "voronoi_nearest", &grid);
    let args = [grid[0], grid[1], grid[2], nearest, cx.scalar(&ROUNDING)];
    let border = pattern(cx, FieldType::Scalar, &VORONOI, "voronoi_border", &args);
    let random =
        cx.formula_in(FieldType::Vector, &shaders::HASH, "cell_random(round($0.zw), $1).xyz", &[nearest, grid[2]]);
    let distance = cx.formula(FieldType::Scalar, "length($0.xy)", &[nearest]);
    let local = cx.formula(FieldType::Vector, "vec3f(0.5 - $0.xy, 0.0)", &[nearest]);
    fields([distance, border, cx.component(random, 0), random, local])
}
