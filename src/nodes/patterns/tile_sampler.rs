//! The `tile_sampler` node puts a copy in each cell of a grid. It works out their anchors and sizes, and
//! `parts::stamps` draws them.

use glam::UVec2;

use crate::nodes::parts::stamps::{self, Random, StampAnchor, StampLayout};
use crate::nodes::prelude::*;

const CELL_LIMIT: u32 = 1 << 20;
/// About how many pixels a side the fields that steer the copies have.
const MAP_SIDE: u32 = 256;
/// In a regular grid, the blur of a stamp with fewer would show as a pattern.
const LEAST_TEXELS: u32 = 8;

const COUNT: Param = Param::pair("count", [6.0, 6.0], "Cells across and down, rounded to whole numbers.")
    .slider(1.0, 64.0)
    .limit(1.0, 4096.0)
    .steady();
const SIZE: Param = Param::pair("size", [1.0, 1.0], "The width and height of a copy, in cells. Read at its centre.")
    .slider(0.0, 3.0)
    .limit(0.0, 64.0);
const ROW_OFFSET: Param =
    Param::number("row_offset", 0.0, "How far each row is shifted from the last, in cells.").limit(-1.0, 1.0).steady();
const JITTER: Param =
    Param::pair("jitter", [0.0, 0.0], "How far a copy may stray across and down, in cells.").limit(0.0, 100.0).steady();

pub const DEFINITION: Definition = Definition {
    kind: "tile_sampler",
    category: Category::Pattern,
    help: "A grid of copies of fields or materials. Other fields can steer each copy's place, size, turn, tone and \
           presence. It always tiles.",
    synonyms: &["tile generator", "tiler", "grid", "repeat", "array", "instances", "atlas"],
    params: &[
        stamps::STAMP,
        stamps::STAMP_2,
        stamps::STAMP_3,
        stamps::STAMP_4,
        COUNT,
        SIZE,
        stamps::SCALE,
        stamps::size_variation(0.0),
        ROW_OFFSET,
        JITTER,
        stamps::DISPLACEMENT,
        stamps::ROTATION,
        stamps::ROTATION_VARIATION,
        stamps::ROTATION_STEP,
        stamps::MIRROR,
        stamps::TONE,
        stamps::tone_variation(0.0),
        stamps::MASK,
        stamps::MODE,
        stamps::ORDER,
        stamps::ATLAS,
        stamps::PICK,
        SEED,
    ],
    sections: &[
        Section { title: "Grid and size", first: &COUNT },
        Section { title: "Place", first: &ROW_OFFSET },
        Section { title: "Rotation", first: &stamps::ROTATION },
        Section { title: "Tone", first: &stamps::TONE },
        Section { title: "Overlap and choice", first: &stamps::MASK },
    ],
    outputs: stamps::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let cells = cx.pair(&COUNT).round().as_uvec2();
    let count = cells.element_product();
    if count > CELL_LIMIT {
        return Err(NodeError::at(&COUNT, format!("that makes {count} cells, and the limit is {CELL_LIMIT}")));
    }
    // With an odd number of pixels in a cell, its centre is the centre of one of them.
    let pixels = cells * cells.map(|cells| (MAP_SIDE / cells) | 1);
    let map_size = Size::new(pixels.x, pixels.y);
    let cell = cells.as_vec2().recip();
    let in_cells = cx.convert(cx.field_at(&SIZE, map_size), FieldType::Vector);
    let steady = cx.folded(in_cells).map(|size| SIZE.held_to_limit(size).truncate().truncate());
    let sizes =
        || cx.formula(FieldType::Vector, "min($0, vec3f(64)) * $1", &[in_cells, cx.vector_of(cell.extend(0.0))]);
    let row_offset = cx.number(&ROW_OFFSET);
    let jitter = cx.pair(&JITTER);
    let key = KeyBuilder::default().with((DEFINITION.kind, cells)).with_numbers(&[jitter.extend(row_offset)]).key();
    let anchors = move |random: &mut Random| {
        let anchor = |index: u32| {
            let place = UVec2::new(index % cells.x, index / cells.x).as_vec2();
            let shift = Vec2::X * (place.y * row_offset).fract() + (random.pair() - 0.5) * jitter;
            (random.unit(), StampAnchor::at((place + 0.5 + shift) * cell))
        };
        // Placed row by row, copies that overlap would show a seam between the last row and the first.
        let mut shuffled: Vec<(f32, StampAnchor)> = (0..count).map(anchor).collect();
        shuffled.sort_by(|a, b| a.0.total_cmp(&b.0));
        shuffled.into_iter().map(|(_, anchor)| anchor).collect()
    };
    let size = steady.unwrap_or(cx.pair(&SIZE)) * cell;
    let size_map = steady.is_none().then(sizes);
    let layout =
        StampLayout { count, size, size_map, map_size, least_texels: LEAST_TEXELS, key, anchors: Box::new(anchors) };
    stamps::lower(cx, layout)
}
