//! Copies of a field, sorted into the cells of a grid so that a pixel looks only at those that may cover it.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::pattern;
use crate::base::Picture;
use crate::curve::tables;
use crate::nodes::prelude::*;
use crate::schema::TaskError;

static STAMPS: Shader = shader!("stamps", shaders::TABLE, shaders::SAMPLE).heavy();

/// The most copies that may lie over one point, on average.
const DEPTH_LIMIT: f32 = 500.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Mode {
    Maximum,
    Add,
    Over,
}

pub const STAMP: Param = Param::input("input", PortType::Field, "The field to copy.");
pub const SIZE: Param =
    Param::number("size", 0.15, "The side of a copy, in texture units.").slider(0.0, 0.5).limit(0.0, 2.0).steady();
pub const SIZE_VARIATION: Param =
    Param::number("size_variation", 0.3, "How much smaller a copy may be.").range(0.0, 1.0).steady();
pub const ROTATION: Param =
    Param::number("rotation", 0.0, "Turns every copy, in degrees.").slider(-180.0, 180.0).steady();
pub const TONE_VARIATION: Param =
    Param::number("tone_variation", 0.3, "How much darker a copy may be.").range(0.0, 1.0).steady();
pub const MASK: Param = Param::number("mask", 1.0, "The chance that a copy appears, read at its centre.");
pub const MODE: Param = Param::choice::<Mode>(
    "mode",
    Mode::Maximum as usize,
    "How copies combine. `over` lays each on the last by its alpha, or for a scalar wherever it is above 0.",
);

pub const OUTPUTS: &[Port] = &[
    Port::field("value", "The copies, on 0 or on transparency."),
    Port::field("random", "One number from 0 to 1 for the copy that is on top."),
];

/// Where a copy goes, before its random variation.
pub struct Anchor {
    pub center: Vec2,
    pub direction: Vec2,
    pub scale: f32,
}

pub struct Random(Pcg32);

impl Random {
    fn unit(&mut self) -> f32 {
        self.0.random()
    }

    pub fn pair(&mut self) -> Vec2 {
        Vec2::new(self.unit(), self.unit())
    }
}

struct Copy {
    center: Vec2,
    /// Along the copy's s, as long as its side.
    axis: Vec2,
    tone: f32,
    random: Vec2,
}

/// `key` stands for all that `anchors` reads.
pub fn lower(
    cx: &Lowering,
    count: u32,
    rotation_variation: f32,
    key: Key,
    anchors: impl Fn(&mut Random) -> Vec<Anchor> + Send + Sync + 'static,
) -> Lowered {
    let [side, shrink, rotation, darken] =
        [SIZE, SIZE_VARIATION, ROTATION, TONE_VARIATION].map(|param| cx.number(&param));
    let depth = count as f32 * side * side;
    if depth > DEPTH_LIMIT {
        let message = format!("{count} copies of this size lie {depth:.0} deep, and the limit is {DEPTH_LIMIT}");
        return Err(NodeError::at(&SIZE, message));
    }
    let seed = cx.seed(&SEED);
    let key =
        KeyBuilder::default().with((key, seed)).with_numbers(&[side, shrink, rotation, darken, rotation_variation]);
    let table = cx.table(key.key(), move || {
        let mut random = Random(Pcg32::seed_from_u64(seed.into()));
        let vary = |anchor: Anchor, random: &mut Random| {
            let turn = Vec2::from_angle((rotation + (2.0 * random.unit() - 1.0) * rotation_variation).to_radians());
            let axis = turn.rotate(anchor.direction) * side * anchor.scale * (1.0 - shrink * random.unit());
            Copy {
                center: anchor.center.rem_euclid(Vec2::ONE),
                axis,
                tone: 1.0 - darken * random.unit(),
                random: random.pair(),
            }
        };
        let copies: Vec<Copy> = anchors(&mut random).into_iter().map(|anchor| vary(anchor, &mut random)).collect();
        bin(&copies, (3.0 / side).clamp(1.0, 256.0) as usize)
    });
    // The stamp is drawn about as large as it appears, so that small copies do not shimmer.
    let pixels = (side * cx.size().longer_side() as f32).ceil().clamp(4.0, 4096.0);
    let stamp_size = Size::square((pixels as u32).next_multiple_of(4));
    let stamp = cx.field_at(&STAMP, stamp_size);
    let mask = cx.convert(cx.field_at(&MASK, Size::square(256)), FieldType::Scalar);
    let mask = cx.render(mask, Size::square(if cx.known_value(mask).is_some() { 1 } else { 256 }));
    let style = cx.vector_of(Vec3::new(
        cx.choice::<Mode>(&MODE) as usize as f32,
        f32::from(stamp.ty == FieldType::Scalar),
        0.0,
    ));
    let args = [table, cx.render(stamp, stamp_size).texture, mask.texture, style];
    let value = cx.narrow(pattern(cx, FieldType::Vector4, &STAMPS, "stamps_value", &args), stamp.ty);
    fields([value, pattern(cx, FieldType::Scalar, &STAMPS, "stamps_random", &args)])
}

fn bin(copies: &[Copy], cells: usize) -> Result<Vec<Vec4>, TaskError> {
    let (mut lists, mut entries) = (vec![Vec::new(); cells * cells], 0);
    for copy in copies.iter().filter(|copy| copy.axis.length() > 1e-9) {
        let reach = copy.axis.abs().element_sum() / 2.0;
        let [first, last] = [-reach, reach].map(|offset| ((copy.center + offset) * cells as f32).floor().as_ivec2());
        let inverse = copy.axis / copy.axis.length_squared();
        for cell in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| glam::IVec2::new(x, y))) {
            let side = glam::IVec2::splat(cells as i32);
            let (center, cell) = (copy.center - cell.div_euclid(side).as_vec2(), cell.rem_euclid(side));
            let records = [Vec4::from((center, inverse)), Vec4::from((copy.random, copy.tone, 0.0))];
            lists[cell.y as usize * cells + cell.x as usize].extend(records);
            entries += records.len();
        }
        if entries > Picture::TABLE_LIMIT {
            return Err(TaskError::Failed("the copies cover too much: make them fewer or smaller".to_owned()));
        }
    }
    Ok(tables::indexed(cells, &lists))
}
