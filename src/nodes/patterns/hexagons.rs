//! The `hexagons` node makes hexagonal tiles, with functions of `tiles.wgsl` that are averaged over each pixel.

use crate::nodes::parts::pattern;
use crate::nodes::parts::tiling::{self, SURFACES, TILES, TileLayout};
use crate::nodes::prelude::*;

const COLUMNS: Param = Param::integer("columns", 7, "Hexagons across.").slider(1.0, 32.0).limit(1.0, 4096.0);
const ROWS: Param = Param::integer("rows", 4, "Pairs of rows down.").slider(1.0, 32.0).limit(1.0, 4096.0);
const MORTAR: Param =
    Param::number("mortar", 0.01, "The width of the joints, in texture units.").slider(0.0, 0.05).unit(Unit::Tiles);
const BEVEL: Param =
    Param::number("bevel", 0.01, "How far in from a joint the height reaches 1.").slider(0.0, 0.1).unit(Unit::Tiles);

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

fn lower(cx: &Lowering) -> NodeResult {
    let repeats = Vec2::new(cx.count(&COLUMNS) as f32, cx.count(&ROWS) as f32);
    let layout = TileLayout { tiles: repeats * Vec2::new(1.0, 2.0), period: repeats.recip() };
    let counts = cx.vector_of(repeats.extend(0.0));
    let surface = Tap {
        shader: &SURFACES,
        body: "return hexagon_surface(p, span, $0, $1, $2);",
        args: &[counts, cx.scalar(&MORTAR), cx.scalar(&BEVEL)],
    };
    let body = "return hexagon_random(hexagon_cell(p, $0), $1);";
    let random = Tap { shader: &TILES, body, args: &[counts, cx.seed_field(&SEED)] };
    let cell = pattern(cx, FieldType::Vector4, &TILES, "hexagon_cell", &[counts]);
    let local = cx.formula(FieldType::Vector, "vec3f($0.xy * vec2f(1.0, 0.866) + 0.5, 0.0)", &[cell]);
    tiling::outputs(cx, &layout, &surface, &random, local)
}
