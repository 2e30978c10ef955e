//! `scatter`, `curve_scatter` and `tile_sampler` make their copies of fields or of materials in these four stages.
//!
//! | Stage | Does |
//! |---|---|
//! | `sheet` | Draws the inputs once, about as large as they appear, into one texture. |
//! | `copies` | Gives each copy its place, size, turn and tone on the CPU, and leaves out those that the mask refuses. |
//! | `cells` | Lists the copies that touch each cell of a grid, so that a pixel looks at little more than what covers it. |
//! | `pile` | Combines the copies over each pixel. |

mod cells;
mod copies;
mod pile;
mod sheet;

pub use copies::{Random, StampAnchor};

use self::copies::StampPlacement;
use self::sheet::StampSheet;
use crate::nodes::prelude::*;

static STAMPS: Shader =
    shader!("stamps", shaders::TABLE, shaders::SAMPLE, shaders::FOOTPRINT, shaders::SURFACE).heavy();

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum PileMode {
    Maximum,
    Add,
    Over,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum StackingOrder {
    Placed,
    Tone,
    Downward,
    Upward,
}

pub const STAMP: Param = Param::input("input", PortType::Surface, "The field or the material to copy.");
pub const STAMP_2: Param = Param::optional_input("input_2", PortType::Surface, "Another one to choose from.");
pub const STAMP_3: Param = further_stamp("input_3");
pub const STAMP_4: Param = further_stamp("input_4");
pub const ATLAS: Param =
    Param::pair("atlas", [1.0, 1.0], "Cuts each input into so many cells across and down. A copy shows one.")
        .slider(1.0, 8.0)
        .limit(1.0, 16.0)
        .steady();
pub const PICK: Param = Param::optional_input(
    "pick",
    PortType::Field,
    "Chooses among the inputs and their cells, from the first at 0 to the last at 1. Without it the choice is random.",
)
.hidden_until_wired();
pub const SIZE: Param = Param::number("size", 0.15, "The width of a copy, in texture units.")
    .slider(0.0, 0.5)
    .limit(0.0, 2.0)
    .steady()
    .unit(Unit::Tiles);
pub const ASPECT: Param = Param::number("aspect", 1.0, "The height of a copy, relative to its width.")
    .slider(0.0, 2.0)
    .limit(0.0, 100.0)
    .steady();
pub const SCALE: Param =
    Param::number("scale", 1.0, "Multiplies a copy's size. Read at its centre.").slider(0.0, 2.0).limit(0.0, 16.0);
pub const SIZE_VARIATION: Param = size_variation(0.3);
pub const DISPLACEMENT: Param =
    Param::pair("displacement", [0.0, 0.0], "Moves a copy across and down, in copies. Read where it would have been.")
        .slider(-1.0, 1.0)
        .limit(-1000.0, 1000.0);
pub const ROTATION: Param = Param::number("rotation", 0.0, "Turns a copy, in degrees. Read at its centre.")
    .slider(-180.0, 180.0)
    .unit(Unit::Degrees);
pub const ROTATION_VARIATION: Param = rotation_variation(0.0);
pub const ROTATION_STEP: Param =
    Param::number("rotation_step", 0.0, "Above 0, random turns are multiples of this angle, such as 90.")
        .range(0.0, 180.0)
        .steady()
        .unit(Unit::Degrees);
pub const MIRROR: Param =
    Param::number("mirror", 0.0, "The chance that a copy is flipped left to right. Read at its centre.");
pub const TONE: Param =
    Param::number("tone", 1.0, "Multiplies a copy's value, or a material's colour and height. Read at its centre.");
pub const TONE_VARIATION: Param = tone_variation(0.3);
pub const MASK: Param = Param::number("mask", 1.0, "The chance that a copy appears, read at its centre.");
pub const MODE: Param = Param::choice::<PileMode>(
    "mode",
    PileMode::Maximum as usize,
    "How copies combine. `over` lays each on the last by its alpha, or for a scalar wherever it is above 0. Of normal \
     maps, `maximum` takes the steepest and `add` adds the slopes. Of materials, the highest at each point is on top, \
     unless the mode is `over`.",
);
pub const ORDER: Param = Param::choice::<StackingOrder>(
    "order",
    StackingOrder::Placed as usize,
    "Which copy `over` lays on top: the last placed, the brightest, the one further down, or the one further up.",
);

pub const OUTPUTS: &[Port] = &[
    Port::new("value", PortType::Surface, "The copies, on 0, on transparency, or for a normal map on a level surface."),
    Port::field("random", "One number from 0 to 1 for the copy that is on top."),
    Port::field("local", "Coordinates from 0 to 1 over the copy that is on top."),
    Port::field("mask", "1 where a copy covers, and 0 between them."),
];

const fn further_stamp(name: &'static str) -> Param {
    Param::optional_input(name, PortType::Surface, "Another one to choose from.").hidden_until_wired()
}

pub const fn size_variation(default: f32) -> Param {
    Param::number("size_variation", default, "How much smaller a copy may be.").range(0.0, 1.0).steady()
}

pub const fn rotation_variation(default: f32) -> Param {
    let help = "How far a copy may turn either way, in degrees.";
    Param::number("rotation_variation", default, help).range(0.0, 180.0).steady()
}

pub const fn tone_variation(default: f32) -> Param {
    Param::number("tone_variation", default, "How much darker a copy may be.").range(0.0, 1.0).steady()
}

type Anchors = dyn Fn(&mut Random) -> Vec<StampAnchor> + Send + Sync;

/// Where a node puts its copies.
pub struct StampLayout {
    pub count: u32,
    /// The usual width and height of a copy, in texture units.
    pub size: Vec2,
    /// A field that gives each copy's width and height in place of `size`.
    pub size_map: Option<Field>,
    /// The pixels at which the fields that steer the copies are read.
    pub map_size: Size,
    /// The fewest texels along a side of a stamp.
    pub least_texels: u32,
    /// Stands for all that `anchors` reads.
    pub key: Key,
    pub anchors: Box<Anchors>,
}

impl StampLayout {
    /// For a node that has [`SIZE`] and [`ASPECT`].
    pub fn of_free_copies(cx: &Lowering, count: u32, key: Key, anchors: Box<Anchors>) -> Self {
        let size = cx.number(&SIZE) * Vec2::new(1.0, cx.number(&ASPECT));
        Self { count, size, size_map: None, map_size: Size::square(256), least_texels: 1, key, anchors }
    }
}

pub fn lower(cx: &Lowering, layout: StampLayout) -> NodeResult {
    let least_texels = layout.least_texels;
    let placement = StampPlacement::new(cx, layout)?;
    let sheet = StampSheet::new(cx, placement.usual_size, least_texels, placement.sizes_vary);
    let inputs = sheet.inputs(cx);
    let depth_scale = placement.usual_size.max_element();
    let table = placement.table(cx, sheet);
    let fields: Option<Vec<Field>> = inputs.iter().map(Value::as_field).collect();
    let materials: Option<Vec<_>> = inputs.iter().map(Value::as_material).collect();
    match (fields, materials) {
        (Some(fields), _) => Ok(pile::of_fields(cx, table, &sheet, &fields)),
        (_, Some(materials)) => Ok(pile::of_materials(cx, table, &sheet, &materials, depth_scale)),
        _ => Err(NodeError::at(&STAMP, "the inputs must be all fields or all materials")),
    }
}
