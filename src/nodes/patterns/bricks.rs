//! The `bricks` node lays bricks, tiles or planks in a bond. Each bond is a function of `tiles.wgsl`, and the joints
//! are averaged over each pixel.

use crate::nodes::parts::pattern;
use crate::nodes::parts::tiling::{self, SURFACES, TILES, TileLayout};
use crate::nodes::prelude::*;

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
    Uneven,
    Paving,
}

const BOND: Param = Param::choice::<Bond>(
    "bond",
    Bond::Running as usize,
    "`basket` and `herringbone` lay bricks of 2 by 1 both ways, in `columns` by `rows` repeats of their figure. \
     `uneven` has courses of many heights and bricks of many lengths. `paving` has slabs of many sizes and no long \
     joints, in an even number of `columns` and `rows`.",
);
const COLUMNS: Param = Param::integer("columns", 4, "Bricks across.").slider(1.0, 32.0).limit(1.0, 4096.0);
const ROWS: Param = Param::integer("rows", 10, "Courses down.").slider(1.0, 64.0).limit(1.0, 4096.0);
const OFFSET: Param = Param::number("offset", 0.5, "How far each course of a running bond is shifted, in bricks.");
const UNEVENNESS: Param =
    Param::number("unevenness", 0.7, "How much the sizes differ in the bonds `uneven` and `paving`.")
        .range(0.0, 1.0)
        .steady();
const MORTAR: Param =
    Param::number("mortar", 0.01, "The width of the joints, in texture units.").slider(0.0, 0.05).unit(Unit::Tiles);
const BEVEL: Param =
    Param::number("bevel", 0.01, "How far in from a joint the height reaches 1.").slider(0.0, 0.1).unit(Unit::Tiles);
const ROUNDING: Param =
    Param::number("rounding", 0.0, "The radius of a brick's corners.").slider(0.0, 0.05).unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "bricks",
    category: Category::Pattern,
    help: "Bricks, tiles or planks in a bond. It tiles at any count.",
    synonyms: &["tiles", "wall", "planks", "masonry", "floor", "herringbone", "uneven bricks", "paving", "ashlar"],
    params: &[BOND, COLUMNS, ROWS, OFFSET, UNEVENNESS, MORTAR, BEVEL, ROUNDING, SEED],
    sections: &[Section { title: "Layout", first: &BOND }, Section { title: "Joints", first: &MORTAR }],
    outputs: tiling::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let repeats = Vec2::new(cx.count(&COLUMNS) as f32, cx.count(&ROWS) as f32);
    let layout = match cx.choice(&BOND) {
        Bond::Uneven | Bond::Paving => TileLayout { tiles: repeats * 2.0, period: Vec2::ONE },
        Bond::Running | Bond::Stack | Bond::Random => TileLayout { tiles: repeats, period: repeats.recip() },
        Bond::Flemish => TileLayout { tiles: repeats * Vec2::new(3.0, 1.0), period: repeats.recip() },
        Bond::English => TileLayout { tiles: repeats * Vec2::new(2.0, 1.0), period: Vec2::new(1.0, 2.0) / repeats },
        Bond::Basket | Bond::Herringbone => TileLayout { tiles: repeats * 4.0, period: repeats.recip() },
    };
    let bond = cx.function_for::<Bond>("bond", &BOND);
    let placing = [cx.vector_of(repeats.extend(cx.number(&UNEVENNESS))), cx.phase(&OFFSET, 1.0), cx.seed_field(&SEED)];
    let surface = Tap {
        shader: &SURFACES,
        body: &format!("return brick_surface(p, span, {bond}(p, $0, $1, $2), $3, $4, $5);"),
        args: &[placing, [MORTAR, BEVEL, ROUNDING].map(|param| cx.scalar(&param))].concat(),
    };
    let body = &format!("return brick_random(p, {bond}(p, $0, $1, $2), $0, $2);");
    let brick = pattern(cx, FieldType::Vector4, &TILES, &bond, &placing);
    let local = pattern(cx, FieldType::Vector, &TILES, "brick_local", &[brick]);
    tiling::outputs(cx, &layout, &surface, &Tap { shader: &TILES, body, args: &placing }, local)
}
