//! The `bricks` node.

use super::parts::pattern;
use super::parts::tiling::{self, TILES};
use super::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Bond {
    Running,
    Stack,
    Random,
    Flemish,
    English,
    Basket,
    Herringbone,
}

const BOND: Param = Param::choice::<Bond>(
    "bond",
    Bond::Running as usize,
    "`basket` and `herringbone` lay bricks of 2 by 1 both ways, in `columns` by `rows` repeats of their figure.",
);
const COLUMNS: Param = Param::integer("columns", 4, "Bricks across.").slider(1.0, 32.0).limit(1.0, 4096.0);
const ROWS: Param = Param::integer("rows", 10, "Courses down.").slider(1.0, 64.0).limit(1.0, 4096.0);
const OFFSET: Param = Param::number("offset", 0.5, "How far each course of a running bond is shifted, in bricks.");
const MORTAR: Param = Param::number("mortar", 0.01, "The width of the joints, in texture units.").slider(0.0, 0.05);
const BEVEL: Param = Param::number("bevel", 0.01, "How far in from a joint the height reaches 1.").slider(0.0, 0.1);
const ROUNDING: Param = Param::number("rounding", 0.0, "The radius of a brick's corners.").slider(0.0, 0.05);

pub const DEFINITION: Definition = Definition {
    kind: "bricks",
    category: Category::Pattern,
    help: "Bricks, tiles or planks in a bond. It tiles at any count.",
    synonyms: &["tiles", "wall", "planks", "masonry", "floor", "herringbone"],
    params: &[BOND, COLUMNS, ROWS, OFFSET, MORTAR, BEVEL, ROUNDING, SEED],
    outputs: tiling::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let counts = cx.vector_of(Vec3::new(cx.count(&COLUMNS) as f32, cx.count(&ROWS) as f32, 0.0));
    let (bond, seed) = (cx.function_for::<Bond>("bond", &BOND), cx.seed_field(&SEED));
    let brick = pattern(cx, FieldType::Vector4, &TILES, &bond, &[counts, cx.scalar(&OFFSET), seed]);
    let edge = pattern(cx, FieldType::Scalar, &TILES, "brick_edge", &[brick, cx.scalar(&MORTAR), cx.scalar(&ROUNDING)]);
    let local = pattern(cx, FieldType::Vector, &TILES, "brick_local", &[brick]);
    let random = pattern(cx, FieldType::Vector, &TILES, "brick_random", &[brick, counts, seed]);
    tiling::outputs(cx, edge, cx.scalar(&BEVEL), random, local)
}
