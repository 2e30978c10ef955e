//! The `hexagons` node.

use super::parts::pattern;
use super::parts::tiling::{self, TILES};
use super::prelude::*;

const COLUMNS: Param = Param::integer("columns", 7, "Hexagons across.").slider(1.0, 32.0).limit(1.0, 4096.0);
const ROWS: Param = Param::integer("rows", 4, "Pairs of rows down.").slider(1.0, 32.0).limit(1.0, 4096.0);
const MORTAR: Param = Param::number("mortar", 0.01, "The width of the joints, in texture units.").slider(0.0, 0.05);
const BEVEL: Param = Param::number("bevel", 0.01, "How far in from a joint the height reaches 1.").slider(0.0, 0.1);

pub const DEFINITION: Definition = Definition {
    kind: "hexagons",
    category: Category::Pattern,
    help: "Hexagonal tiles. They are regular when there are about 0.58 times as many `rows` as `columns`.",
    synonyms: &["honeycomb", "tiles", "hex"],
    params: &[COLUMNS, ROWS, MORTAR, BEVEL, SEED],
    outputs: tiling::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let counts = cx.vector_of(Vec3::new(cx.count(&COLUMNS) as f32, cx.count(&ROWS) as f32, 0.0));
    let cell = pattern(cx, FieldType::Vector4, &TILES, "hexagon_cell", &[counts]);
    let edge = cx.call(FieldType::Scalar, &TILES, "hexagon_edge", &[cell, counts, cx.scalar(&MORTAR)]);
    let random = cx.call(FieldType::Vector, &TILES, "hexagon_random", &[cell, cx.seed_field(&SEED)]);
    let local = cx.formula(FieldType::Vector, "vec3f($0.xy * vec2f(1.0, 0.866) + 0.5, 0.0)", &[cell]);
    tiling::outputs(cx, edge, cx.scalar(&BEVEL), random, local)
}
