//! Copies of a field, sorted into the cells of a grid so that a pixel looks only at those that may cover it.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::averaged_pattern;
use crate::base::Picture;
use crate::curve::tables;
use crate::nodes::prelude::*;
use crate::schema::TaskError;

static STAMPS: Shader =
    shader!("stamps", shaders::TABLE, shaders::SAMPLE, shaders::FOOTPRINT, shaders::SURFACE).heavy();

/// The most copies that may lie over one point, on average.
const DEPTH_LIMIT: f32 = 500.0;
/// The largest side of a stamp, and the largest that a transform makes it.
const SIDE_LIMIT: f32 = 4096.0;
const MAGNIFIED_SIDE_LIMIT: f32 = 2048.0;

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
    "How copies combine. `over` lays each on the last by its alpha, or for a scalar wherever it is above 0. Of normal maps, `maximum` takes the steepest and `add` adds the slopes.",
);

pub const OUTPUTS: &[Port] = &[
    Port::field("value", "The copies, on 0, on transparency, or for a normal map on a level surface."),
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
    let [side, shrink, darken] = [SIZE, SIZE_VARIATION, TONE_VARIATION].map(|param| cx.number(&param));
    let rotation = cx.angle(&ROTATION);
    let depth = count as f32 * side * side;
    if depth > DEPTH_LIMIT {
        let message = format!("{count} copies of this size lie {depth:.0} deep, and the limit is {DEPTH_LIMIT}");
        return Err(NodeError::at(&SIZE, message));
    }
    let seed = cx.seed(&SEED);
    let stamp_size = stamp_size(cx, side);
    // Each copy is listed a texel beyond its sides, for the pixels that it covers in part.
    let margin = side / stamp_size.width as f32;
    let numbers = [side, shrink, rotation, darken, rotation_variation, margin];
    let key = KeyBuilder::default().with((key, seed)).with_numbers(&numbers);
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
        bin(&copies, (3.0 / side).clamp(1.0, 256.0) as usize, margin)
    });
    let stamp = cx.field_at(&STAMP, stamp_size);
    let mask = cx.convert(cx.field_at(&MASK, Size::square(256)), FieldType::Scalar);
    let mask = cx.render(mask, Size::square(if cx.known_value(mask).is_some() { 1 } else { 256 }));
    let weighted = |function| cx.call(FieldType::Vector4, &STAMPS, function, &[cx.convert(stamp, FieldType::Vector4)]);
    let (content, texels) = match stamp.ty {
        _ if cx.is_normal(stamp) => ("STAMP_NORMAL", weighted("premultiplied_lean")),
        FieldType::Scalar => ("STAMP_SCALAR", stamp),
        FieldType::Vector => ("STAMP_VECTOR", stamp),
        FieldType::Vector4 | FieldType::Color => ("STAMP_COLOR", weighted("premultiply")),
    };
    let mode = cx.scalar_of(cx.choice::<Mode>(&MODE) as usize as f32);
    let args = [table, cx.render(texels, stamp_size).texture, mask.texture, mode, cx.scalar_of(margin)];
    let body = format!("return stamps_value(p, span, $0, $1, $2, $3, {content}, $4){};", stamp.ty.swizzle());
    let taps = Vec2::splat(if margin > 0.0 { 0.5 / margin } else { 0.0 });
    let value = averaged_pattern(cx, stamp.ty, taps, Vec2::ONE, &Tap { shader: &STAMPS, body: &body, args: &args });
    let template = format!("pile_up($0, vec4f(0.0), $1, $2, $3, $4, {content}).random");
    let random = cx.formula_in(FieldType::Scalar, &STAMPS, template, &[&[cx.coordinate()], &args[..4]].concat());
    fields([cx.like(stamp, value), cx.repeating(random, true)])
}

/// The stamp is drawn about as large as it appears, so that small copies do not shimmer and large ones are sharp.
fn stamp_size(cx: &Lowering, side: f32) -> Size {
    let unscaled = side * cx.size().longer_side() as f32;
    let pixels = (unscaled * cx.magnification()).min(unscaled.max(MAGNIFIED_SIDE_LIMIT));
    Size::square((pixels.ceil().clamp(4.0, SIDE_LIMIT) as u32).next_multiple_of(4))
}

fn bin(copies: &[Copy], cells: usize, margin: f32) -> Result<Vec<Vec4>, TaskError> {
    let (mut lists, mut entries) = (vec![Vec::new(); cells * cells], 0);
    for copy in copies.iter().filter(|copy| copy.axis.length() > 1e-9) {
        let reach = copy.axis.abs().element_sum() / 2.0 + margin;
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
